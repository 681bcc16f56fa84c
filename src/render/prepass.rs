//! A quick look at a view before its frame is drawn. It is always the z-buffer's, so it is the same for every method.

use crate::camera::View;
use crate::medium::Medium;
use crate::raster::GeometryStage;
use crate::shade::{Edges, OcclusionMap, Shading, ShadingSettings, edge_density};
use crate::visibility::{Resolver, VisibilityBuffer, VisibilitySettings};

/// With a greater [density](edge_density), there is more edge than face to see. In real pixels that still reads as a
/// fine mesh, for a while.
const DENSEST_IN_GLYPHS: f64 = 0.36;
const DENSEST_IN_REAL_PIXELS: f64 = 0.62;
/// A wireframe shows the far side's edges too.
const WIRES_PER_EDGE: f64 = 1.5;

pub(super) fn edges_would_merge(frame: &Resolver, shading: ShadingSettings, medium: Medium) -> bool {
    let densest = match (shading.edges_drawn(), medium) {
        (Edges::All, Medium::Glyphs(_)) => DENSEST_IN_GLYPHS,
        (Edges::All, Medium::Pixels(_)) => DENSEST_IN_REAL_PIXELS,
        _ => return false,
    };
    let view = frame.stage.view;
    let density = edge_density(frame.stage.scene(), view, resolve(frame, view).view());
    let lines_per_edge = if shading.mode == Shading::Wire { WIRES_PER_EDGE } else { 1.0 };
    density * lines_per_edge > densest
}

/// None if there is nothing to occlude.
pub(super) fn find_occlusion(frame: &Resolver) -> Option<OcclusionMap> {
    let scene = frame.stage.scene();
    if scene.triangles.is_empty() || frame.stage.view.rect().is_empty() {
        return None;
    }
    let view = OcclusionMap::view_for(frame.stage.view);
    let buffer = resolve(frame, &view);
    if frame.cancel.is_cancelled() { None } else { Some(OcclusionMap::find(frame.level, scene, &view, buffer.view())) }
}

fn resolve(frame: &Resolver, view: &View) -> VisibilityBuffer {
    let settings = VisibilitySettings { frozen: frame.settings.frozen.clone(), ..VisibilitySettings::default() };
    let stage = GeometryStage { view, ..frame.stage };
    let mut buffer = VisibilityBuffer::default();
    Resolver { stage, settings: &settings, ..*frame }.resolve(&mut buffer);
    buffer
}
