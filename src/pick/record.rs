//! What a pick finds.

use glam::DVec3;

use crate::geometry::{Pixel, Plane, nearest_on_segment};
use crate::raster::{Fragment, GeometryStage};
use crate::scene::{ObjectId, Primitive, PrimitiveId};

/// One object that was hit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HitRecord {
    pub object: ObjectId,
    /// Along the view axis.
    pub distance: f64,
    /// Picking by bounds never looks at a surface.
    pub surface: Option<SurfacePoint>,
    /// From a region: the least and greatest window depth, scaled to 2³² − 1.
    pub window_depths: Option<[u32; 2]>,
}

/// A point on a primitive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SurfacePoint {
    pub primitive: PrimitiveId,
    /// In scene space.
    pub point: DVec3,
    /// That of the face's front. A line or a point has none.
    pub normal: Option<DVec3>,
    /// On a section's cap, the primitive is only one that borders it.
    pub is_on_cap: bool,
}

impl HitRecord {
    pub(super) fn of_fragment(stage: &GeometryStage, pixel: Pixel, Fragment { depth, primitive }: Fragment) -> Self {
        Self::at(stage, primitive, stage.view.unproject(pixel, depth), stage.view.distance_at(depth))
    }

    /// None unless a section's cap shows at the pixel.
    pub(super) fn of_cap(stage: &GeometryStage, pixel: Pixel) -> Option<Self> {
        let caps = crate::raster::Caps::of(stage)?;
        let mut record = Self::of_fragment(stage, pixel, caps.fragment_at(pixel)?);
        let surface = record.surface.as_mut()?;
        surface.point -= caps.plane.normal * caps.plane.height(surface.point);
        surface.normal = Some(caps.plane.normal);
        surface.is_on_cap = true;
        Some(record)
    }

    /// A line or a point is drawn wider than it is, so `point` is moved onto the real thing.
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
                let ends = scene.positions_of(scene.lines.corners[index]).map(|end| end.as_dvec3() + offset);
                surface.point = nearest_on_segment(point, ends);
            }
            Primitive::Point(index) => {
                let [position] = scene.positions_of(scene.points.corners[index]);
                surface.point = position.as_dvec3() + offset;
            }
        }
        Self { object, distance, surface: Some(surface), window_depths: None }
    }
}
