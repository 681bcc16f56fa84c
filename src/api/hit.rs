//! What a pick finds.

use std::collections::BTreeMap;

use crate::pick::{FieldValue, HitRecord, values_at};
use crate::raster::GeometryStage;

/// What is at a pixel.
///
/// ```
/// use hither::{Model, Renderer};
///
/// let model = Model::open("models/snowmen.obj")?;
/// let mut renderer = Renderer::new();
/// renderer.render(&model, &model.camera(320, 200), 320, 200);
///
/// let hit = renderer.pick(160, 130).expect("the model fills the view");
/// let object = model.object(hit.object).expect("it is of this model");
/// assert_eq!(object.names(), hit.names);
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The object's [index](crate::Object::index).
    pub object: usize,
    /// The path to the object through the model's hierarchy, outermost name first.
    pub names: Vec<String>,
    /// The face's place in the file, from 0. Lines and points are each counted by themselves. On a section's cap, it
    /// is a face that the cut passes through.
    pub face: usize,
    /// The distance along the view axis, in the model's units.
    pub depth: f64,
    /// The point, in the model's coordinates.
    pub point: [f64; 3],
    /// The unit normal of the face's front. A line or a point has none.
    pub normal: Option<[f64; 3]>,
    /// The components of each [field](crate::Field) that has a value at the point, by the field's name.
    pub values: BTreeMap<String, Vec<f64>>,
}

impl Hit {
    pub(super) fn of(record: &HitRecord, stage: &GeometryStage) -> Option<Self> {
        let scene = stage.scene();
        let surface = record.surface?;
        let named = |FieldValue { field, components }| (scene.fields.all[field].unique_name.clone(), components);
        Some(Self {
            object: record.object.index(),
            names: scene.path(record.object),
            face: scene.face_of(surface.primitive) as usize,
            depth: record.distance,
            point: (scene.origin + surface.point).into(),
            normal: surface.normal.map(Into::into),
            values: values_at(record, stage).into_iter().map(named).collect(),
        })
    }
}
