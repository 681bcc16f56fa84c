//! Line drawings, found in object space: which lines a model has in a view, and which stretches of them are hidden.
//!
//! The lines are the mesh's edges, or only its *feature lines*: outlines (silhouettes), creases, open edges and the
//! curves where faces pierce. An SVG strokes them, and a picture in pixels takes the hidden ones, to dash.

mod paths;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use glam::DVec3;
use rayon::prelude::*;

use crate::data::Run;
use crate::inspect::MeshEdge;
use crate::parallel::CancelToken;
use crate::partition::CutEdge;
use crate::raster::{Cull, DrawState, GeometryStage};
use crate::scene::{CREASE_DEGREES, PrimitiveId};
use crate::shade::{Edges, HiddenEdges, Shading, ShadingSettings};
use crate::visibility::{ExactView, Grid, GridTriangle, Sight, Stretch};

pub(super) use paths::{Paper, PaperPoint, Path, Segment, outlines, strokes};

/// The most pieces of faces, and the most stretches of lines, that one view may have. More would take gigabytes, and no
/// program would open the drawing.
pub(super) const MOST_PIECES: usize = 10_000_000;
const LEAST_PER_TASK: usize = 256;

/// A stretch of a line, and a primitive that the line belongs to.
#[derive(Clone, Copy)]
pub(super) struct FoundLine {
    pub primitive: PrimitiveId,
    pub stretch: Stretch,
    pub weight: Weight,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Weight {
    /// The line shows the model's shape, as a feature line does.
    Heavy,
    /// The line only shows how a surface is divided into faces.
    Light,
}

/// Projects all the triangles that are not culled, in file order.
pub(super) fn project_all(stage: &GeometryStage, grid: &Grid) -> Vec<GridTriangle> {
    let of_run = |&run: &Run| {
        let state = stage.draw_state(run);
        let posed = run.range().into_par_iter().with_min_len(LEAST_PER_TASK);
        let posed = posed.filter_map(move |index| Some(stage.posed(index, state?)));
        posed.flat_map_iter(|triangle| GridTriangle::project(&triangle, stage, grid))
    };
    stage.scene().triangles.runs.par_iter().flat_map(of_run).collect()
}

pub(super) struct LineFinder<'a> {
    stage: GeometryStage<'a>,
    /// The triangles that hide lines.
    exact: &'a ExactView<'a>,
    pub settings: ShadingSettings,
    cancel: &'a CancelToken,
    /// The number of stretches that have been found.
    found: AtomicUsize,
}

impl<'a> LineFinder<'a> {
    pub fn new(
        stage: GeometryStage<'a>,
        exact: &'a ExactView,
        settings: ShadingSettings,
        cancel: &'a CancelToken,
    ) -> Self {
        Self { stage, exact, settings, cancel, found: AtomicUsize::new(0) }
    }

    /// Says if there have been more than [`MOST_PIECES`] stretches. The lists that are found are then incomplete.
    pub fn has_found_too_many(&self) -> bool {
        self.found.load(Relaxed) > MOST_PIECES
    }

    fn goes_on(&self) -> bool {
        !self.has_found_too_many() && !self.cancel.is_cancelled()
    }

    /// Finds the edges that the settings ask for, and the curves where faces pierce.
    pub fn edges(&self) -> Vec<FoundLine> {
        if self.settings.edges_drawn() == Edges::None {
            return Vec::new();
        }
        let scene = self.stage.scene();
        let runs = &scene.triangles.runs;
        let states: Vec<_> = runs.iter().map(|&run| self.stage.draw_state(run)).collect();
        let run_of = |triangle: u32| runs.partition_point(|run| run.end <= triangle);
        let least_cosine = self.settings.crease_angle.map_or(CREASE_DEGREES, |angle| angle as f32).to_radians().cos();

        let edges = self.stage.world.mesh_edges().par_iter().with_min_len(LEAST_PER_TASK);
        let lines_of = |edge: &MeshEdge| {
            let weight = self.weight_of(edge, least_cosine)?;
            let faces = edge.triangles.map(|triangle| (triangle, run_of(triangle)));
            let state = states[faces[0].1]?;
            let is_culled = |&(triangle, run): &(u32, usize)| self.is_culled(triangle, runs[run], states[run]);
            let are_culled = faces.iter().all(is_culled);
            if are_culled && !self.wants_hidden() {
                return None;
            }
            let ends = scene.positions_of(edge.ends).map(|end| (end + state.offset).as_dvec3());
            let lines = self.divide(PrimitiveId(edge.triangles[0]), ends).map(move |line| FoundLine { weight, ..line });
            // The edges of culled faces may be dashed, but they never show as solid lines.
            Some(lines.filter(move |line| !are_culled || line.stretch.sight == Sight::Hidden))
        };
        let mut lines: Vec<_> = edges.filter_map(lines_of).flatten_iter().collect();
        lines.append(&mut self.piercing_curves());
        lines
    }

    /// Finds the lines in which the section's plane cuts the faces.
    pub fn outline_of_section(&self) -> Vec<FoundLine> {
        let Some(cross_section) = self.stage.world.cross_section(self.stage.pose) else { return Vec::new() };
        cross_section.edges().flat_map(|&CutEdge { ends, triangle }| self.divide(triangle, ends)).collect()
    }

    /// Finds the lines that the file has as primitives.
    pub fn lines_of_file(&self) -> Vec<FoundLine> {
        let (scene, pose) = (self.stage.scene(), self.stage.pose);
        let of_line = |index: usize| {
            let object = scene.lines.run_of(index).object;
            let ends = scene.line(index).map(|end| DVec3::from(end + pose.offset(object)));
            pose.shows(object).then(|| self.divide(PrimitiveId((scene.triangles.len() + index) as u32), ends))
        };
        (0..scene.lines.len()).into_par_iter().filter_map(of_line).flatten_iter().collect()
    }

    /// Divides a segment of scene space into its stretches, and leaves out the hidden ones unless they are wanted.
    fn divide(&self, primitive: PrimitiveId, ends: [DVec3; 2]) -> impl Iterator<Item = FoundLine> + use<> {
        let section = self.stage.pose.section;
        let mut stretches = if self.goes_on() { self.exact.stretches_of(ends, section) } else { Vec::new() };
        stretches.retain(|stretch| self.wanted().contains(&stretch.sight));
        self.found.fetch_add(stretches.len(), Relaxed);
        stretches.into_iter().map(move |stretch| FoundLine { primitive, stretch, weight: Weight::Heavy })
    }

    fn wanted(&self) -> &'static [Sight] {
        if self.wants_hidden() { &[Sight::Visible, Sight::Hidden] } else { &[Sight::Visible] }
    }

    fn wants_hidden(&self) -> bool {
        self.settings.hidden_edges_drawn() == HiddenEdges::Dashed
    }

    /// Returns `None` if the edge is not drawn.
    #[inline]
    fn weight_of(&self, edge: &MeshEdge, least_cosine: f32) -> Option<Weight> {
        let view = self.stage.view;
        let eye = view.eye - self.stage.pose.offset(edge.object).as_dvec3();
        let sight_of = |point| if view.is_perspective() { point - eye } else { view.basis.forward };
        let is_feature = || edge.is_crease(least_cosine) || edge.is_outline(self.stage.scene(), sight_of);
        if self.settings.mode != Shading::Wire && is_feature() {
            return Some(Weight::Heavy);
        }
        (self.settings.edges_drawn() == Edges::All && !edge.is_diagonal).then_some(Weight::Light)
    }

    /// A face counts as drawn if it has a twin, a copy that faces the other way, because one of the two always is.
    fn is_culled(&self, triangle: u32, run: Run, state: Option<DrawState>) -> bool {
        let is_dropped = |state| self.stage.is_dropped_in_scene_space(&self.stage.posed(triangle as usize, state));
        run.twin.is_none() && state.is_none_or(is_dropped)
    }

    fn piercing_curves(&self) -> Vec<FoundLine> {
        if !self.wants_hidden() {
            return self.piercing_curves_among(self.exact);
        }
        // Back faces pierce too, and their curves are among the hidden ones.
        let triangles = project_all(&GeometryStage { cull: Cull::None, ..self.stage }, &self.exact.grid);
        let precision = self.stage.scene().file_precision;
        self.piercing_curves_among(&ExactView::new(triangles, self.exact.grid, precision, self.cancel))
    }

    fn piercing_curves_among(&self, faces: &ExactView) -> Vec<FoundLine> {
        let object_of = |triangle: &GridTriangle| self.stage.scene().run_of(triangle.id.primitive).object;
        let curves_on = |index: usize| {
            let triangle = &faces.triangles[index];
            let mut piercings = faces.piercings_of(index, self.wanted());
            // Within one object, faces that meet edge to edge are neighbours, and the mesh's edges include theirs.
            piercings.retain(|(other, piercing)| !piercing.is_edge_to_edge || object_of(triangle) != object_of(other));
            piercings.into_iter().flat_map(|(_, piercing)| self.divide(triangle.id.primitive, piercing.ends))
        };
        (0..faces.triangles.len()).into_par_iter().filter(|_| self.goes_on()).flat_map_iter(curves_on).collect()
    }
}
