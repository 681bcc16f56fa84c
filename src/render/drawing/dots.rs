//! The points of a drawing. A point has no area to cut, and a scan has millions, so a z-buffer chooses those that show
//! at the drawing's size, and gives them their shading.

use std::collections::BTreeMap;

use glam::DVec2;

use super::document::{PathKind, Tag};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::World;
use crate::raster::Cull;
use crate::render::frame::Frame;
use crate::render::lines::{Paper, PaperPoint, Path};
use crate::render::request::FrameRequest;
use crate::scene::Primitive;
use crate::shade::{Shading, ShadingSettings};
use crate::visibility::{Detail, Method};

/// Returns paths whose polylines are single points. Dots overlap, so they run from far to near, whatever their objects.
pub(super) fn of_points(world: &World, request: &FrameRequest, paper: Paper) -> Vec<Path<Tag>> {
    let scene = &world.scene;
    if scene.points.is_empty() {
        return Vec::new();
    }
    let mut request = request.by(Method::ZBuffer, Detail::Picture);
    let asked = request.settings.shading;
    let mode = if asked.has_fills() { asked.mode } else { Shading::Flat };
    request.settings.shading = ShadingSettings { mode, ..ShadingSettings::default() };
    request.settings.samples = Some(1);
    if asked.mode == Shading::Wire {
        request.settings.visibility.cull = Cull::Both;
    }
    let mut frame = Frame::default();
    frame.draw(world, &request, &NEVER_CANCELLED);

    let view = &request.view;
    let mut dots = BTreeMap::new();
    for (pixel, front) in frame.buffer.covered() {
        for fragment in [Some(front), frame.buffer.view().opaque(pixel)].into_iter().flatten() {
            let Primitive::Point(index) = scene.primitive(fragment.primitive) else { continue };
            dots.entry(index).or_insert((fragment.depth, frame.image.get(pixel).unwrap_or_default()));
        }
    }
    let mut dots = Vec::from_iter(dots.into_iter().map(|(index, (depth, colour))| {
        let object = scene.points.run_of(index).object;
        let place = view.project((scene.point(index) + request.pose.offset(object)).into()).unwrap_or(DVec2::ZERO);
        Dot { tag: Tag { kind: PathKind::Points(view.point_size), object, colour }, depth, place }
    }));
    dots.sort_by(|a, b| b.depth.total_cmp(&a.depth));
    let as_polyline = |dot: &Dot| vec![PaperPoint::from(dot.place * paper.steps_per_pixel)];
    let path_of = |alike: &[Dot]| Path { tag: alike[0].tag, polylines: alike.iter().map(as_polyline).collect() };
    dots.chunk_by(|a, b| a.tag == b.tag).map(path_of).collect()
}

struct Dot {
    tag: Tag,
    depth: f32,
    /// The point's place in pixels.
    place: DVec2,
}
