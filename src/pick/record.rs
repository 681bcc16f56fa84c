//! The result of a pick: the object, the point on its surface, and the fields' values there.

use glam::DVec3;

use crate::data::ObjectId;
use crate::geometry::{Pixel, Plane, nearest_on_segment};
use crate::raster::{Caps, Fragment, GeometryStage};
use crate::scene::{Primitive, PrimitiveId, Stencil};

/// One object that was hit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HitRecord {
    pub object: ObjectId,
    /// The distance along the view axis.
    pub distance: f64,
    /// This is `None` for a pick by bounds, which never looks at a surface.
    pub surface: Option<SurfacePoint>,
    /// A pick by region gives the least and greatest window depths, scaled to 2³² − 1.
    pub window_depths: Option<[u32; 2]>,
}

/// A point on a primitive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SurfacePoint {
    pub primitive: PrimitiveId,
    /// The position in scene space.
    pub point: DVec3,
    /// The normal of the face's front. A line or a point has none.
    pub normal: Option<DVec3>,
    /// True on a section's cap, where `primitive` is merely a face that borders the cap.
    pub is_on_cap: bool,
}

impl HitRecord {
    pub(super) fn of_fragment(stage: &GeometryStage, pixel: Pixel, Fragment { depth, primitive }: Fragment) -> Self {
        Self::at(stage, primitive, stage.view.unproject(pixel, depth), stage.view.distance_at(depth))
    }

    /// Returns the hit on a section's cap, if one shows at the pixel.
    pub(super) fn of_cap(stage: &GeometryStage, pixel: Pixel) -> Option<Self> {
        let caps = Caps::of(stage)?;
        let mut record = Self::of_fragment(stage, pixel, caps.fragment_at(pixel)?);
        let surface = record.surface.as_mut()?;
        surface.point -= caps.plane.normal * caps.plane.height(surface.point);
        surface.normal = Some(caps.plane.normal);
        surface.is_on_cap = true;
        Some(record)
    }

    /// A line or a point is drawn wider than it is, so `point` is moved onto the primitive itself.
    pub(super) fn at(stage: &GeometryStage, primitive: PrimitiveId, point: DVec3, distance: f64) -> Self {
        let scene = stage.scene();
        let object = scene.run_of(primitive).object;
        let offset = stage.pose.offset(object).as_dvec3();
        let mut surface = SurfacePoint { primitive, point, normal: None, is_on_cap: false };
        match scene.primitive(primitive) {
            Primitive::Triangle(index) => {
                let plane = Plane::through(scene.triangle(index).map(DVec3::from));
                // Adding zero turns −0 into 0.
                surface.normal = plane.map(|plane| plane.normal + 0.0);
            }
            Primitive::Line(index) => {
                let ends = scene.line(index).map(|end| end.as_dvec3() + offset);
                surface.point = nearest_on_segment(point, ends);
            }
            Primitive::Point(index) => surface.point = scene.point(index).as_dvec3() + offset,
        }
        Self { object, distance, surface: Some(surface), window_depths: None }
    }
}

/// A field's value at one point.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FieldValue {
    /// The index among the scene's fields.
    pub field: usize,
    pub components: Vec<f64>,
}

/// Returns the value of each field that has one at the picked point.
pub(crate) fn values_at(record: &HitRecord, stage: &GeometryStage) -> Vec<FieldValue> {
    let fields = &stage.scene().fields.all;
    let Some(stencil) = stencil_of(record, stage) else { return Vec::new() };
    let value_of = |field| Some(FieldValue { field, components: stencil.values(&fields[field])?.into_vec() });
    (0..fields.len()).filter_map(value_of).collect()
}

/// A cap has values only where it cuts a volume.
fn stencil_of(record: &HitRecord, stage: &GeometryStage) -> Option<Stencil> {
    let scene = stage.scene();
    let surface = record.surface?;
    let point = surface.point - stage.pose.offset(record.object).as_dvec3();
    if surface.is_on_cap {
        return stage.world.cross_section(stage.pose)?.slice_of(surface.primitive, scene)?.stencil_at(point, scene);
    }
    Some(Stencil::on_primitive(surface.primitive, point, scene))
}
