//! A vector drawing of one view, made from the exact method's pieces and written as SVG.
//!
//! ```text
//! triangles → caps, colours → ExactView ┬ patches → contours → fills     neighbours of one colour are merged
//!                                       └ lines → strokes                segments are joined into long paths
//! ```

mod caps;
mod colours;
mod contours;
mod document;
mod dots;
mod fills;
mod strokes;
mod svg;
#[cfg(all(test, feature = "cli"))]
mod tests;

use std::collections::BTreeSet;

use glam::Vec4;

use super::lines::{LineFinder, Paper, project_all};
use super::request::FrameRequest;
use crate::data::Opacity;
use crate::parallel::NEVER_CANCELLED;
use crate::partition::World;
use crate::raster::GeometryStage;
use crate::shade::{Shading, ShadingSettings};
use crate::visibility::{ExactView, Grid, GridTriangle};
use caps::DrawnCaps;
use colours::{Paint, Palette};

pub(crate) use colours::BANDS;
pub(crate) use document::{Annotation, Annotations};
pub use document::{Drawing, DrawingError};

impl Drawing {
    pub(crate) fn of(world: &World, request: &FrameRequest) -> Result<Self, DrawingError> {
        let scene = &world.scene;
        if scene.object_ids().any(|object| scene.is_drawn_by_pass(object) && request.pose.shows(object)) {
            return Err(DrawingError::Splats);
        }
        let request = &FrameRequest { styles: request.styles.in_bands(BANDS), ..request.clone() };
        let settings = request.settings.shading;
        let has_fills = settings.has_fills();
        let is_wireframe = settings.mode == Shading::Wire;
        let stage = request.geometry_stage(world);
        let stage = if is_wireframe { stage.for_wireframe() } else { stage };
        let paper = Paper::over(Grid::of(&request.view));
        let palette = Palette::new(world, request, paper.grid);

        let caps = DrawnCaps::of(&stage, request, paper.grid);
        let painted = if is_wireframe {
            PaintedTriangles::default()
        } else {
            PaintedTriangles::of(&stage, settings, &palette, &caps)
        };
        let PaintedTriangles { triangles, paints } = painted;
        let exact = ExactView::new(triangles, paper.grid, scene.file_precision, &NEVER_CANCELLED);

        let mut paths = dots::of_points(world, request, paper);
        let dot_count: usize = paths.iter().map(|path| path.polylines.len()).sum();
        let finder = LineFinder::new(stage, &exact, settings, &NEVER_CANCELLED);
        paths.append(&mut strokes::Strokes { finder, palette: &palette, caps: &caps, paper }.paths()?);
        paths.append(&mut caps.hatching(&exact, &paints, paper));
        if has_fills {
            let fills = fills::Fills { exact: &exact, paints: &paints, palette: &palette, caps: &caps, paper };
            paths.append(&mut fills.paths(settings.background)?);
        }

        let mut warnings = Vec::new();
        if has_fills && palette.flattens_textures() {
            warnings.push("an SVG has no textures, so each textured face has its mean colour".to_owned());
        }
        if (1..scene.points.len()).contains(&dot_count) {
            warnings.push("an SVG has a dot only for each point that shows in a picture of its size".to_owned());
        }
        let objects = BTreeSet::from_iter(paths.iter().map(|path| path.tag.object));
        Ok(Self {
            size: request.view.rect(),
            steps_per_pixel: paper.steps_per_pixel,
            background: settings.background,
            names: objects.into_iter().map(|object| (object, scene.path(object).join("/"))).collect(),
            paths,
            annotations: Annotations::default(),
            warnings,
        })
    }
}

/// All that hides or shows in a drawing: the caps, the faces, and a backdrop if there is glass.
#[derive(Default)]
struct PaintedTriangles {
    triangles: Vec<GridTriangle>,
    /// There is one paint for each triangle. A line drawing may have only the caps'.
    paints: Vec<Paint>,
}

impl PaintedTriangles {
    fn of(stage: &GeometryStage, settings: ShadingSettings, palette: &Palette, caps: &DrawnCaps) -> Self {
        let grid = Grid::of(stage.view);
        let mut triangles = project_all(stage, &grid);
        // A line drawing needs the faces' paints only to learn which of them are glass.
        let needs_paints = settings.has_fills() || stage.scene().has_translucency();
        let mut paints = if needs_paints { palette.paint(&mut triangles) } else { Vec::new() };

        // The caps come first, so that they win over any face in the section's plane.
        let (of_caps, paints_of_caps): (Vec<_>, Vec<_>) = caps.triangles().into_iter().unzip();
        triangles.splice(..0, of_caps);
        paints.splice(..0, paints_of_caps);
        if settings.has_fills() && triangles.iter().any(|triangle| triangle.opacity == Opacity::Translucent) {
            triangles.extend(fills::backdrop(grid));
            paints.resize(triangles.len(), Paint::Flat(Vec4::ZERO));
        }
        Self { triangles, paints }
    }
}
