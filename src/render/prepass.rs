//! A quick look at a view before its frame is drawn. It is always the z-buffer's, so it is the same for every method.

use crate::camera::{Destination, View};
use crate::raster::GeometryStage;
use crate::shade::{Edges, OcclusionMap, Shading, ShadingSettings, edge_density};
use crate::visibility::{Resolver, VisibilityBuffer, VisibilitySettings};

/// With a greater [density](edge_density), there is more edge than face to see. In real pixels that still reads as a
/// fine mesh, for a while.
const DENSEST_IN_GLYPHS: f64 = 0.36;
const DENSEST_IN_REAL_PIXELS: f64 = 0.62;
/// A wireframe shows the far side's edges too.
const WIRES_PER_EDGE: f64 = 1.5;

#[derive(Default)]
pub(super) struct Prepass {
    buffer: VisibilityBuffer,
    occlusion: OcclusionMap,
}

impl Prepass {
    pub fn edges_would_merge(&mut self, frame: &Resolver, shading: ShadingSettings, destination: Destination) -> bool {
        let densest = match (shading.edges_drawn(), destination) {
            (Edges::All, Destination::Glyphs) => DENSEST_IN_GLYPHS,
            (Edges::All, Destination::RealPixels) => DENSEST_IN_REAL_PIXELS,
            _ => return false,
        };
        self.resolve(frame, frame.stage.view);
        let density = edge_density(frame.stage.scene(), frame.stage.view, self.buffer.view());
        density * if shading.mode == Shading::Wire { WIRES_PER_EDGE } else { 1.0 } > densest
    }

    /// None if there is nothing to occlude.
    pub fn find_occlusion(&mut self, frame: &Resolver) -> Option<&OcclusionMap> {
        let scene = frame.stage.scene();
        if scene.triangles.is_empty() || frame.stage.view.rect().is_empty() {
            return None;
        }
        let view = OcclusionMap::view_for(frame.stage.view);
        self.resolve(frame, &view);
        if frame.cancel.is_cancelled() {
            return None;
        }
        self.occlusion.find(frame.level, scene, &view, self.buffer.view());
        Some(&self.occlusion)
    }

    fn resolve(&mut self, frame: &Resolver, view: &View) {
        let settings = VisibilitySettings { frozen: frame.settings.frozen.clone(), ..VisibilitySettings::default() };
        let stage = GeometryStage { view, ..frame.stage };
        Resolver { stage, settings: &settings, ..*frame }.resolve(&mut self.buffer);
    }
}

impl std::fmt::Debug for Prepass {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Prepass").finish_non_exhaustive()
    }
}
