//! Makes what is shown of a frame: its state in slow motion, its tints and outlines, and its heatmap.

use std::sync::Arc;

use super::check::MarkedDefects;
use super::frame::{BesideFrame, DrawnFrame};
use super::worker::{Job, Recycler, Shared};
use crate::app::paint::{NodeRegion, palette, tints};
use crate::diagram::{Moment, Pane, SmallTree, TitlePart, Tone, mark_ray_from_outside};
use crate::geometry::Aabb;
use crate::parallel::{CancelToken, own_thread_pool};
use crate::render::overlay::mark_defects;
use crate::render::{Frame, Heatmap, Quantity};
use crate::scene::ObjectId;
use crate::visibility::RayPath;

#[derive(Clone, PartialEq)]
pub(crate) struct PictureJob {
    pub drawn: Shared<DrawnFrame>,
    /// If that is in real pixels: the same view, for the cells that stand in for them.
    pub stand_in: Option<Shared<DrawnFrame>>,
    /// How many have been played, in slow motion.
    pub steps: Option<usize>,
    pub overlays: Overlays,
    pub heatmap: Option<Quantity>,
}

/// Those that need the frame's buffer or its trace.
#[derive(Clone, PartialEq)]
pub(crate) struct Overlays {
    pub node: Option<NodeRegion>,
    /// Of the octree.
    pub cells: Vec<Aabb>,
    pub names: Option<PolygonNames>,
    pub selected: Option<ObjectId>,
    /// A triangle of the picked face.
    pub face: Option<usize>,
    pub defects: Option<MarkedDefects>,
    /// Warnock's.
    pub shows_quadtree: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) struct PolygonNames {
    pub tree: Shared<SmallTree>,
    /// How many of its nodes have been divided.
    pub built: usize,
}

pub(crate) struct Picture {
    pub job: PictureJob,
    partial: Option<Arc<Frame>>,
    pub pane: Pane,
    pub beside: Option<Pane>,
    /// Whether anything of the selected object is in sight.
    pub selection_shows: bool,
    /// That of the last step of slow motion, if it cast one.
    pub ray: Option<RayPath>,
    /// None if none was asked for, or if nothing is in view.
    pub heatmap: Option<Heatmap>,
    pub stand_in: Option<Box<Self>>,
}

impl Picture {
    /// In slow motion, as much of it as has been played.
    pub fn frame(&self) -> &Frame {
        self.partial.as_deref().unwrap_or(&self.job.drawn.frame)
    }
}

impl PictureJob {
    pub fn moment(&self) -> Moment<'_> {
        Moment { whole: &self.drawn.frame, played: self.steps }
    }

    pub(super) fn make(&self, partial_frames: &mut Recycler<Frame>, cancel: &CancelToken) -> Picture {
        let DrawnFrame { job, frame: whole, .. } = &*self.drawn;
        let partial = self.steps.and_then(|steps| {
            let mut partial = partial_frames.take_back().unwrap_or_default();
            partial.replay(whole, steps, &job.world, &job.request, cancel)?;
            Some(partial_frames.give_out(partial))
        });
        let frame = partial.as_deref().unwrap_or(whole);
        let mut pane = Pane::of(frame.image.clone());
        self.mark_tree(&mut pane, frame);
        let selection_shows = self.mark_selection(&mut pane, frame);
        let ray = self.moment().ray(&job.request.geometry_stage(&job.world));
        self.mark_method(&mut pane, ray.as_ref());
        let beside = self.pane_beside(&mut pane, ray.as_ref());

        let heatmap = self.heatmap.and_then(|quantity| Heatmap::new(quantity, frame, &job.request.view));
        let stand_in = self.stand_in.clone().map(|drawn| {
            let job = Self { drawn, stand_in: None, heatmap: None, ..self.clone() };
            Box::new(job.make(partial_frames, cancel))
        });
        Picture { job: self.clone(), partial, pane, beside, selection_shows, ray, heatmap, stand_in }
    }

    fn mark_tree(&self, pane: &mut Pane, frame: &Frame) {
        let job = &self.drawn.job;
        let Overlays { node, cells, names, .. } = &self.overlays;
        if let Some(region) = node {
            // Named polygons are known by their own colours.
            let colour_at = |point| match region.colour_at(point) {
                Some(_) if names.is_some() => None,
                side => side.or(Some(palette::OUTSIDE_NODE)),
            };
            tints::recolour(&mut pane.image, &frame.buffer, &job.request, colour_at);
        }
        for ends in cells.iter().flat_map(|cell| cell.edges()) {
            let (view, ends) = (&job.request.view, ends.map(Into::into));
            job.medium.pen().line_unless_hidden(&mut pane.image, view, &frame.buffer, ends, palette::OUTSIDE_NODE);
        }
        if let Some(PolygonNames { tree, built }) = names {
            tree.label(pane, *built, &frame.buffer, &job.request.geometry_stage(&job.world));
        }
    }

    /// Returns whether anything of the selected object shows.
    fn mark_selection(&self, Pane { image, .. }: &mut Pane, Frame { buffer, .. }: &Frame) -> bool {
        let job = &self.drawn.job;
        let (request, scene, pen) = (&job.request, &job.world.scene, job.medium.pen());
        let Overlays { selected, face, defects, .. } = &self.overlays;
        let shows = selected.is_some_and(|object| tints::outline_object(image, object, buffer, request, scene, pen));
        if let Some(triangle) = *face {
            tints::mark_face(image, triangle, buffer, request, scene, pen);
        }
        if let Some(marked) = defects {
            mark_defects(image, marked.defects(), request, buffer);
        }
        shows
    }

    fn mark_method(&self, pane: &mut Pane, ray: Option<&RayPath>) {
        let job = &self.drawn.job;
        if self.overlays.shows_quadtree {
            self.moment().mark_quadtree(&mut pane.image);
        }
        self.moment().mark_step(pane, ray, &job.request.geometry_stage(&job.world), job.medium.pen());
    }

    /// Gives the first pane its title too.
    fn pane_beside(&self, first: &mut Pane, ray: Option<&RayPath>) -> Option<Pane> {
        let job = &self.drawn.job;
        match self.drawn.beside.as_ref()? {
            BesideFrame::Rival(rival) => Some(rival.beside(first, self.moment(), &job.request, job.medium.pen())),
            BesideFrame::Outside(outside) => {
                first.title = vec![TitlePart::new("from the eye", Tone::Name)];
                let mut second = outside.pane.clone();
                if let Some(ray) = ray {
                    mark_ray_from_outside(&mut second.image, ray, &outside.view, job.medium.pen());
                }
                Some(second)
            }
        }
    }

    fn run_with(&self, partial_frames: &mut Recycler<Frame>, cancel: &CancelToken, report: &dyn Fn(Box<Picture>)) {
        let picture = self.make(partial_frames, cancel);
        if !cancel.is_cancelled() {
            report(Box::new(picture));
        }
    }
}

impl Job for PictureJob {
    type Output = Box<Picture>;

    fn run(&self, cancel: &CancelToken, report: &dyn Fn(Self::Output)) {
        self.run_with(&mut Recycler::default(), cancel, report);
    }

    fn runner() -> impl FnMut(&Self, &CancelToken, &dyn Fn(Self::Output)) + 'static {
        // For slow motion's shading, which must wait for no load. It is made when that first begins.
        let mut pool = None;
        let mut partial_frames = Recycler::default();
        move |job, cancel, report| {
            if job.steps.is_some() {
                pool.get_or_insert_with(own_thread_pool);
            }
            job.run_with(&mut partial_frames, cancel, report);
        }
    }

    /// Otherwise frames that come faster than their pictures are made would never be shown.
    fn outlasts(&self, newer: &Self) -> bool {
        self.drawn.job.world == newer.drawn.job.world
    }
}
