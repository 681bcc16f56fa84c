//! Finding what is at a pixel, in four ways that do not always agree.

mod region;

use std::collections::HashSet;

use glam::{DVec3, Vec3};

use crate::geometry::{Pixel, PixelRect, Plane};
use crate::scene::{ObjectId, Primitive, PrimitiveId};
use crate::visibility::{Fragment, GeometryStage, VisibilityBuffer, fragments_at};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum PickMethod {
    /// Read the visibility buffer: exactly what shows
    #[default]
    Id,
    /// Follow the pixel's ray: also what is hidden behind
    Ray,
    /// Test each object's screen rectangle: cheap, and gives false hits
    Bounds,
    /// Clip to a small rectangle, as OpenGL's select mode does
    Region,
}

/// One object that a pick found.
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
}

impl PickMethod {
    pub const ALL: [Self; 4] = [Self::Id, Self::Ray, Self::Bounds, Self::Region];
}

/// What is at a pixel, nearest first. `slop` forgives a miss by so many pixels.
pub(crate) fn pick(
    way: PickMethod,
    stage: &GeometryStage,
    buffer: &VisibilityBuffer,
    pixel: Pixel,
    slop: i32,
) -> Vec<HitRecord> {
    let region = PixelRect::about(pixel, slop).intersection(stage.view.rect());
    let aim = || nearest_covered(buffer, pixel, slop);
    let mut records = match way {
        PickMethod::Id => {
            aim().and_then(|pixel| Some(record(stage, pixel, buffer.front(pixel)?))).into_iter().collect()
        }
        PickMethod::Ray => by_ray(stage, aim().unwrap_or(pixel)),
        PickMethod::Bounds => by_bounds(stage, region),
        PickMethod::Region => region::select(stage, region),
    };
    records.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    records
}

/// The pixel itself if it shows something, or else the closest one within reach that does.
pub(crate) fn nearest_covered(buffer: &VisibilityBuffer, pixel: Pixel, reach: i32) -> Option<Pixel> {
    let covered = PixelRect::about(pixel, reach)
        .intersection(buffer.rect)
        .pixels()
        .filter(|&other| buffer.front(other).is_some());
    covered.min_by_key(|other| (other.x - pixel.x).pow(2) + (other.y - pixel.y).pow(2))
}

fn by_ray(stage: &GeometryStage, pixel: Pixel) -> Vec<HitRecord> {
    let mut seen = HashSet::new();
    let records = fragments_at(stage, pixel).into_iter().map(|fragment| record(stage, pixel, fragment));
    records.filter(|record| seen.insert(record.object)).collect()
}

fn by_bounds(stage: &GeometryStage, region: PixelRect) -> Vec<HitRecord> {
    let hit = |object| {
        let bounds = stage.pose.bounds_of(stage.scene(), object);
        let is_hit = !stage.view.pixels_under(bounds, 0.5)?.intersection(region).is_empty();
        let distance = stage.view.nearest_of(bounds).max(stage.view.near);
        is_hit.then_some(HitRecord { object, distance, surface: None, window_depths: None })
    };
    stage.scene().drawn_objects().filter(|&object| stage.pose.shows(object)).filter_map(hit).collect()
}

fn record(stage: &GeometryStage, pixel: Pixel, Fragment { depth, primitive }: Fragment) -> HitRecord {
    record_at(stage, primitive, stage.view.unproject(pixel, depth), stage.view.distance_at(depth))
}

fn record_at(stage: &GeometryStage, primitive: PrimitiveId, point: DVec3, distance: f64) -> HitRecord {
    let scene = stage.scene();
    let object = scene.run_of(primitive).object;
    let offset = stage.pose.offset(object).as_dvec3();
    // A mark is wider than the line or point that it stands for, so the surface is moved onto the real thing.
    let (point, normal) = match scene.primitive(primitive) {
        Primitive::Triangle(index) => {
            (point, Plane::through(scene.triangle(index).map(Vec3::as_dvec3)).map(|plane| plane.normal + 0.0))
        }
        Primitive::Line(index) => {
            let [from, to] = scene.positions_of(scene.lines.corners[index]).map(|end| end.as_dvec3() + offset);
            let share = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
            (from.lerp(to, share.clamp(0.0, 1.0)), None)
        }
        Primitive::Point(index) => (scene.positions_of(scene.points.corners[index])[0].as_dvec3() + offset, None),
    };
    HitRecord { object, distance, surface: Some(SurfacePoint { primitive, point, normal }), window_depths: None }
}
