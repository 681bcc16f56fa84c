//! Updates the state for what happens without the user: jobs finish, and time passes.

use std::time::Instant;

use super::State;
use crate::api::Model;
use crate::app::jobs::Outcome;
use crate::app::model::document::{Document, ListAction};
use crate::app::model::lab::Lab;
use crate::app::model::navigation::Mode;
use crate::app::model::playlist::{Lesson, LoadOutcome};
use crate::app::model::schedule::FramePlan;
use crate::app::model::screen::{Message, Panel, Panels};
use crate::camera::Framing;
use crate::compose::FrameJob;
use crate::medium::Medium;
use crate::render::overlay::Pen;
use crate::render::{FrameRequest, RenderSettings};
use crate::scene::NamedPose;
use crate::words;

impl State {
    pub fn receive(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Loaded(result) => {
                let open = self.document().map(|document| document.model.clone());
                if let Some(outcome) = self.playlist.receive(result, open.as_ref()) {
                    self.finish_load(outcome);
                }
            }
            Outcome::FilesChanged(change) => self.playlist.notice(change),
            Outcome::Saved(result) => self.finish_saving(*result),
            Outcome::Checked(_) => self.finish_check(outcome),
            _ => {
                if let Some(document) = self.document_mut() {
                    document.receive(outcome);
                }
            }
        }
    }

    /// Takes in the defects, and replays the cursor keys that were pressed in their list while the check ran.
    fn finish_check(&mut self, outcome: Outcome) {
        let Some(document) = self.document_mut().filter(|document| document.defects.inspection.is_none()) else {
            return;
        };
        document.receive(outcome);
        let moves = ListAction::Move(document.defects.early_moves);
        if document.defects.inspection.is_some() && self.panels.focus == Some(Panel::Defects) {
            self.browse(moves);
        }
    }

    fn finish_load(&mut self, outcome: LoadOutcome) {
        match outcome {
            LoadOutcome::First(model, preset) => self.open(model, preset.framing, &preset.pose),
            LoadOutcome::TimeStep(model) => {
                if let Some(Ok(document)) = &self.document {
                    self.fields.hold(document.scene());
                }
                self.screen.message = None;
                self.reopen(model);
            }
            LoadOutcome::Another(model) => {
                self.fields.start_again();
                self.open(model, self.navigation.framing_for_another(), &NamedPose::default())
            }
            LoadOutcome::Lesson(model, preset, lesson) => {
                let lacks_faces = model.triangle_count() == 0 && lesson.needs_faces();
                self.set_up_lesson(lesson, preset.settings);
                self.open(model, preset.framing, &preset.pose);
                if lacks_faces {
                    self.screen.say(Message::NoFaces);
                }
            }
            LoadOutcome::Reloaded(model) => {
                self.screen.say(Message::text("reloaded"));
                self.reopen(model);
            }
            LoadOutcome::Refused(staleness) => {
                if let Some(Ok(document)) = &mut self.document {
                    document.staleness = Some(staleness);
                    self.screen.say(Message::KeptLastModel);
                }
            }
            LoadOutcome::Failed(error) => {
                self.document = Some(Err(error));
                self.navigation.mode = Mode::Orbit;
            }
        }
    }

    pub(super) fn set_up_lesson(&mut self, lesson: &Lesson, settings: RenderSettings) {
        self.lab = Lab::new(settings, lesson.lab);
        self.fields.start_again();
        self.panels = Panels::new(lesson.panels);
        self.adapt_panels_to_lab();
    }

    fn open(&mut self, model: Model, framing: Framing, pose: &NamedPose) {
        let document = Document::new(model, pose, self.lab.options.tree_kind);
        self.navigation = self.navigation.first_view(framing, &document, self.screen.aspect());
        self.screen.message = None;
        self.panels.adapt_to(document.scene());
        if let Some(error) = pose.unknown_name(document.scene()) {
            self.screen.say(Message::Text(error.to_string()));
        } else if framing.leaves_out_outliers(document.scene(), &document.pose) {
            self.screen.say(Message::OutliersLeftOut(document.scene().outliers));
        }
        self.document = Some(Ok(document));
        self.report_missing_field();
    }

    /// Opens the same model, reloaded or at another time step, and keeps the camera and the pose.
    fn reopen(&mut self, model: Model) {
        let pose = self.document().map(Document::named_pose).unwrap_or_default();
        self.panels.adapt_to(model.scene());
        self.document = Some(Ok(Document::new(model, &pose, self.lab.options.tree_kind)));
        // No object is selected now, so there is none to move.
        if self.navigation.mode == Mode::Move {
            self.navigation.mode = Mode::Orbit;
        }
        self.report_missing_field();
    }

    fn report_missing_field(&mut self) {
        let Some(scene) = self.document().map(Document::scene) else { return };
        if let Some(name) = self.fields.choice.unknown_name(scene) {
            self.screen.say(Message::Text(words::no_such_field(name, scene)));
        }
    }

    /// Lets time pass, and settles whatever follows from the updates since the last call.
    pub fn advance(&mut self, now: Instant) {
        let elapsed = self.schedule.tick(now);
        let drawn = self.document().and_then(|document| document.drawn.clone());
        let node_reached = self.lab.play(drawn, elapsed);
        if let Some(Ok(document)) = &mut self.document {
            self.navigation.follow_aspect(document, self.screen.aspect());
            self.navigation.spin(elapsed);
            if let Some(path) = node_reached {
                document.tree.reveal(&path);
            }
            let built = self.lab.build_tree(document.tree.steps_of_building(), elapsed);
            document.tree.show_built(built);
            document.aim_tape(self.navigation.crosshair());
            document.scroll_lists(&self.screen.layout);
        }
        self.schedule.follow(self.frame_plan());
    }

    fn frame_plan(&self) -> Option<FramePlan> {
        let job = self.frame_job(self.screen.medium_in_motion())?;
        let medium =
            Some(self.screen.medium_at_rest()).filter(|medium| medium.is_fine() && !self.lab.needs_big_pixels());
        let finer = medium.and_then(|medium| self.frame_job(medium));
        Some(FramePlan::new(job, finer, &self.lab, &self.screen.layout))
    }

    fn frame_job(&self, medium: Medium) -> Option<FrameJob> {
        self.job_for(self.frame_request(self.screen.grid_in(medium)?)?)
    }

    pub(super) fn job_for(&self, request: FrameRequest) -> Option<FrameJob> {
        let beside = self.screen.layout.beside.and(self.lab.options.beside);
        let pen = Pen::for_cells_of(request.medium);
        Some(FrameJob { world: self.document()?.world(), request, pen, beside, up: self.navigation.camera.up })
    }

    /// Returns when [`Self::advance`] next has something to do, or `None` at rest.
    pub fn deadline(&self) -> Option<Instant> {
        let is_playing = self.lab.playback.as_ref().is_some_and(|playback| playback.is_playing);
        let is_moving = self.document().is_some() && (self.navigation.is_spinning || is_playing);
        let is_animated = is_moving || self.playlist.is_loading() || self.wanted_check().is_some();
        let tick = is_animated.then(|| self.schedule.next_tick());
        [tick, self.schedule.rest_due()].into_iter().flatten().min()
    }
}
