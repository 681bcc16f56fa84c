//! Makes what is shown of a frame: its state in slow motion, its tints and outlines, and its heatmap.

use std::sync::Arc;

use super::check::MarkedDefects;
use super::frame::DrawnFrame;
use super::worker::{Job, Recycler, Shared};
use crate::app::paint::{NodeRegion, tints};
use crate::parallel::{CancelToken, own_thread_pool};
use crate::render::overlay::mark_defects;
use crate::render::{Frame, Heatmap, Quantity};
use crate::scene::ObjectId;
use crate::shade::Image;

#[derive(Clone, PartialEq)]
pub(crate) struct PictureJob {
    pub drawn: Shared<DrawnFrame>,
    /// If that is in real pixels: the same view, for the cells that stand in for them.
    pub stand_in: Option<Shared<DrawnFrame>>,
    /// How many have been played, in slow motion.
    pub steps: Option<usize>,
    pub node: Option<NodeRegion>,
    pub selected: Option<ObjectId>,
    /// A triangle of the picked face.
    pub face: Option<usize>,
    pub defects: Option<MarkedDefects>,
    pub heatmap: Option<Quantity>,
}

pub(crate) struct Picture {
    pub job: PictureJob,
    partial: Option<Arc<Frame>>,
    /// None if it has no tint.
    tinted: Option<Image>,
    pub rival: Option<Image>,
    /// Whether anything of the selected object is in sight.
    pub selection_shows: bool,
    /// None if none was asked for, or if nothing is in view.
    pub heatmap: Option<Heatmap>,
    pub stand_in: Option<Box<Self>>,
}

impl Picture {
    /// In slow motion, as much of it as has been played.
    pub fn frame(&self) -> &Frame {
        self.partial.as_deref().unwrap_or(&self.job.drawn.frame)
    }

    pub fn image(&self) -> &Image {
        self.tinted.as_ref().unwrap_or(&self.frame().image)
    }
}

impl PictureJob {
    fn make(&self, partial_frames: &mut Recycler<Frame>, cancel: &CancelToken) -> Picture {
        let DrawnFrame { job, frame: whole, rival, .. } = &*self.drawn;
        let partial = self.steps.and_then(|steps| {
            let mut partial = partial_frames.take_back().unwrap_or_default();
            partial.replay(whole, steps, &job.world, &job.request, cancel)?;
            Some(partial_frames.give_out(partial))
        });
        let frame = partial.as_deref().unwrap_or(whole);
        let view = &job.request.view;
        let pen = job.medium.pen();

        let mut tinted = None;
        let untinted = || frame.image.clone();
        if let Some(region) = &self.node {
            tints::colour_node(tinted.get_or_insert_with(untinted), region, &frame.buffer, view);
        }
        let selection_shows = self.selected.is_some_and(|object| {
            tints::outline_object(
                tinted.get_or_insert_with(untinted),
                object,
                &frame.buffer,
                &job.request,
                &job.world.scene,
                pen,
            )
        });
        if let Some(triangle) = self.face {
            tints::mark_face(
                tinted.get_or_insert_with(untinted),
                triangle,
                &frame.buffer,
                &job.request,
                &job.world.scene,
                pen,
            );
        }
        if let Some(marked) = &self.defects {
            mark_defects(tinted.get_or_insert_with(untinted), marked.defects(), &job.request, &frame.buffer);
        }
        let rival = rival.as_ref().map(|rival| {
            let mut image = rival.image.clone();
            tints::outline_differences([tinted.get_or_insert_with(untinted), &mut image], &rival.differences, pen);
            image
        });
        let heatmap = self.heatmap.and_then(|quantity| Heatmap::new(quantity, frame, view));
        let stand_in = self.stand_in.clone().map(|drawn| {
            let job = Self { drawn, stand_in: None, heatmap: None, ..self.clone() };
            Box::new(job.make(partial_frames, cancel))
        });
        Picture { job: self.clone(), partial, tinted, rival, selection_shows, heatmap, stand_in }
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

    fn runner() -> impl FnMut(&Self, &CancelToken, &dyn Fn(Self::Output)) {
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
