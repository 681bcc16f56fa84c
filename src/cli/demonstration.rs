//! What a command draws for one camera: a frame, perhaps only so far into its slow motion, and perhaps with a rival.

use super::framed_model::FramedModel;
use crate::camera::Camera;
use crate::diagram::{Moment, Pane, Rival, RivalFrame, SmallTree, narrate_frame};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::TreeKind;
use crate::render::overlay::Pen;
use crate::render::{Frame, FrameRequest};
use crate::visibility::Method;

/// What is asked for beyond the plain picture.
#[derive(Clone, Copy, Default)]
pub(super) struct Extras {
    pub rival: Option<Rival>,
    /// How many steps of slow motion have been played.
    pub step: Option<usize>,
}

impl Extras {
    pub fn panes(self) -> usize {
        1 + usize::from(self.rival.is_some())
    }
}

/// It keeps its buffers from one camera or step to the next.
pub(super) struct Demonstration<'a> {
    framed: &'a FramedModel,
    extras: Extras,
    request: FrameRequest,
    whole: Frame,
    partial: Frame,
    rival: Option<RivalFrame>,
}

impl<'a> Demonstration<'a> {
    /// Nothing is drawn yet.
    pub fn new(framed: &'a FramedModel, extras: Extras) -> Self {
        let request = framed.frame_request();
        Self { framed, extras, request, whole: Frame::default(), partial: Frame::default(), rival: None }
    }

    pub fn draw_from(&mut self, camera: &Camera) {
        let world = &self.framed.model.world;
        self.request = self.framed.frame_request_from(camera);
        if self.extras.step.is_some() {
            self.request.record_steps();
        }
        if self.needs_centres() {
            self.whole.draw(world, &self.request, &NEVER_CANCELLED);
        } else {
            self.whole.draw_image(world, &self.request, &NEVER_CANCELLED);
        }
        let draw_rival =
            |rival: Rival| rival.draw(world, &self.request, &self.whole, &mut self.partial, &NEVER_CANCELLED);
        self.rival = self.extras.rival.map(draw_rival);
        if let Some(step) = self.extras.step {
            self.go_to_step(step);
        }
    }

    fn needs_centres(&self) -> bool {
        self.extras.step.is_some() || self.extras.rival.is_some() || self.framed.marks_defects()
    }

    pub fn go_to_step(&mut self, step: usize) {
        self.extras.step = Some(step);
        self.partial.replay(&self.whole, step, &self.framed.model.world, &self.request, &NEVER_CANCELLED);
    }

    pub fn moment(&self) -> Moment<'_> {
        Moment { whole: &self.whole, played: self.extras.step }
    }

    pub fn frame(&self) -> &Frame {
        if self.extras.step.is_some() { &self.partial } else { &self.whole }
    }

    /// Whether the frame's buffer holds what is at the pixels' centres.
    pub fn is_resolved(&self) -> bool {
        self.needs_centres() || self.request.is_shaded_at_centres(self.framed.model.scene())
    }

    /// Which step it is at, and what that decided. None outside slow motion.
    pub fn sentence(&self) -> Option<String> {
        self.extras.step?;
        let steps = self.moment().steps();
        let played = self.moment().steps_played().len();
        let sentence = narrate_frame(steps, played, self.framed.model.scene(), &self.request.view);
        Some(format!("step {played} of {}: {sentence}", steps.len()))
    }

    /// A finished frame is the plain picture.
    pub fn panes(&self) -> Vec<Pane> {
        if self.moment().is_finished() { self.with_rival(self.plain_pane()) } else { self.panes_at_work() }
    }

    /// For the frames of an animation, whose squares and names stay to the end.
    pub fn panes_at_work(&self) -> Vec<Pane> {
        let mut pane = self.plain_pane();
        self.mark_work(&mut pane, Pen::for_frame(&self.request));
        self.with_rival(pane)
    }

    fn plain_pane(&self) -> Pane {
        let mut pane = Pane::of(self.frame().image.clone());
        self.framed.mark_defects(&mut pane.image, &self.request, &self.frame().buffer);
        pane
    }

    fn with_rival(&self, mut pane: Pane) -> Vec<Pane> {
        let pen = Pen::for_frame(&self.request);
        let beside = self.rival.as_ref().map(|rival| rival.beside(&mut pane, self.moment(), &self.request, pen));
        [pane].into_iter().chain(beside).collect()
    }

    fn mark_work(&self, pane: &mut Pane, pen: Pen) {
        let world = &self.framed.model.world;
        let moment = self.moment();
        let stage = self.request.geometry_stage(world);
        if self.request.settings.visibility.method == Method::Bsp
            && let Some(tree) = SmallTree::of(&world.tree(TreeKind::Bsp), &world.scene)
        {
            tree.label(pane, tree.nodes.len(), &self.frame().buffer, &stage);
        }
        moment.mark_quadtree(&mut pane.image);
        moment.mark_step(pane, moment.ray(&stage).as_ref(), &stage, pen);
    }
}
