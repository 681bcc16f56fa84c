//! The values of the fields at a picked point.

use super::record::HitRecord;
use crate::raster::GeometryStage;
use crate::scene::Stencil;

/// What a field holds at one point.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FieldValue {
    /// Among the scene's.
    pub field: usize,
    pub components: Vec<f64>,
}

/// Of the fields that have one there.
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
