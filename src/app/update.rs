//! Turns events and outcomes into changes of state.

use std::sync::Arc;

use clap::ValueEnum;
use crossterm::event::{Event, KeyCode};

use super::Panel;
use super::action::{Action, Mode, Step};
use super::keymap::{self, Context, Key};
use super::state::{Effect, Overlay, State};
use super::work::{Outcome, SaveJob, Shared};
use crate::cells::{ColorDepth, Glyphs};
use crate::geometry::{Pixel, PixelRect};
use crate::shade::Shading;
use crate::terminal::Charset;

/// The longer side of a saved picture.
const SAVED_SIDE: f64 = 1600.0;

impl State {
    pub fn handle(&mut self, event: &Event) {
        match *event {
            Event::Key(key) => self.press(key.into()),
            Event::Mouse(mouse) => self.handle_mouse(mouse),
            _ => {}
        }
    }

    fn press(&mut self, key: Key) {
        self.message = None;
        if self.objects.is_typing && self.type_in_search(key) {
            return;
        }
        let contexts = [
            matches!(self.overlay, Some(Overlay::Help { .. })).then_some(Context::Overlay),
            matches!(self.panels.focus, Some(Panel::Bsp | Panel::Objects)).then_some(Context::List),
            Some(Context::Mode(self.mode)),
            self.lab.playback.is_some().then_some(Context::Playback),
            Some(Context::Always),
        ];
        if let Some(action) = keymap::action_for(key, contexts.into_iter().flatten()) {
            self.apply(action);
        }
    }

    /// Returns whether the key belonged to the search.
    fn type_in_search(&mut self, key: Key) -> bool {
        match key {
            Key::Char(character) => self.objects.search.push(character),
            Key::Code(KeyCode::Backspace) => drop(self.objects.search.pop()),
            Key::Code(KeyCode::Enter) => self.objects.is_typing = false,
            Key::Code(KeyCode::Esc) => (self.objects.is_typing, self.objects.search) = Default::default(),
            _ => return false,
        }
        if self.objects.is_typing {
            self.select_first_match();
        }
        true
    }

    pub fn apply(&mut self, action: Action) {
        match action {
            Action::Camera(action) => self.move_camera(action),
            Action::Inspect(action) => self.inspect(action),
            Action::Lab(action) => self.experiment(action),
            Action::Playback(action) => self.lab.playback.iter_mut().for_each(|playback| playback.control(action)),
            Action::List(action) if self.panels.focus == Some(Panel::Objects) => self.browse_objects(action),
            Action::List(action) => self.tree.browse(action),
            Action::Mode(mode) => self.enter(if self.mode == mode { Mode::Orbit } else { mode }),
            Action::Toggle(panel) => self.panels.toggle(panel),
            Action::ToggleAllPanels => self.panels.toggle_all(),
            Action::Focus(step) => self.panels.move_focus(step),
            Action::Enlarge => self.panels.toggle_enlarged(),
            Action::Shading(step) => {
                self.preset.settings.shading.mode =
                    step.through(Shading::value_variants(), self.preset.settings.shading.mode);
                let draws_edges = matches!(self.preset.settings.shading.mode, Shading::Wire | Shading::HiddenLine);
                let advice = if draws_edges { "; if the edges merge, zoom in or press G for finer glyphs" } else { "" };
                self.say(format!("shading: {}{advice}", self.preset.settings.shading.mode.to_string()));
            }
            Action::Glyphs => {
                self.format.glyphs = Step::On.through(Glyphs::value_variants(), self.format.glyphs);
                self.charset = Charset::Unicode;
                self.say(format!("glyphs: {}", self.format.glyphs.to_string()));
            }
            Action::Colours => {
                self.format.colours = Step::On.through(ColorDepth::value_variants(), self.format.colours);
                self.say(format!("colours: {}", self.format.colours.to_string()));
            }
            Action::Gizmo => self.shows_gizmo ^= true,
            Action::Model(_) if !self.shelf.has_others() => {
                self.say("there is only one model; open a folder to step through it")
            }
            Action::Reload if self.shelf.is_piped() => self.say("a model from a pipe cannot be read again"),
            Action::Model(step) => self.shelf.step(step),
            Action::Reload => self.shelf.reload(),
            Action::SavePicture => self.save_picture(),
            Action::CommandLine => self.offer_command_line(),
            Action::Warnings => {
                match self.model.as_ref().map(|model| [self.shelf.stale_because.as_slice(), model.warnings()].concat())
                {
                    Some(lines) if !lines.is_empty() => {
                        self.overlay = self.overlay.is_none().then_some(Overlay::Text { title: "Warnings", lines })
                    }
                    _ => self.say("there are no warnings"),
                }
            }
            Action::Help => {
                self.overlay =
                    (!matches!(self.overlay, Some(Overlay::Help { .. }))).then_some(Overlay::Help { page: 0 })
            }
            Action::Page(step) => {
                if let Some(Overlay::Help { page }) = &mut self.overlay {
                    *page = step.around(*page, super::draw::help_pages(self.size));
                }
            }
            Action::Back => self.back_out(),
            Action::Redraw => self.effects.push(Effect::Redraw),
            Action::Suspend => self.effects.push(Effect::Suspend),
            Action::Quit => self.effects.push(Effect::Quit),
        }
    }

    fn enter(&mut self, mode: Mode) {
        match (mode, self.shot()) {
            (Mode::Move, _) if self.selection.is_none() => return self.say("pick an object first"),
            (Mode::Crosshair, Some(shot)) => {
                self.crosshair = self.picked_pixel(&shot.view).unwrap_or(Pixel::containing(shot.view.middle()));
            }
            (Mode::Fly, _) => self.camera.projection = crate::camera::Projection::Perspective,
            _ => {}
        }
        self.mode = mode;
        self.panels.leave();
    }

    /// Undoes the one thing that is most in the way.
    fn back_out(&mut self) {
        if self.overlay.take().is_some() {
        } else if self.panels.focus.is_some() {
            self.panels.leave();
        } else if self.mode != Mode::Orbit {
            self.mode = Mode::Orbit;
        } else if self.selection.is_some() || self.tape.is_some() || !self.objects.search.is_empty() {
            (self.selection, self.tape, self.objects.search) = Default::default();
        } else if self.lab.playback.take().is_none() {
            self.lab.rival = None;
        }
    }

    fn save_picture(&mut self) {
        let Some(model) = &self.model else { return };
        let aspect = self.aspect();
        let [width, height] =
            [aspect.min(1.0), aspect.recip().min(1.0)].map(|share| ((SAVED_SIDE * share) as i32).max(1));
        let shot = crate::render::FrameRequest::new(
            model.scene(),
            &self.camera,
            self.pose.clone(),
            crate::camera::PixelGrid::square(PixelRect::sized(width, height)),
            self.preset.settings.clone(),
        );
        self.saving =
            Some(SaveJob { world: Shared(model.world.clone()), shot, stem: Shared(Arc::new(self.shelf.stem())) });
        self.say("saving…");
    }

    fn offer_command_line(&mut self) {
        if let Some(command) = self.command_line() {
            let note = "It is on the clipboard if your terminal allows that, and is printed when you quit.";
            self.overlay = Some(Overlay::Text {
                title: "This view",
                lines: vec![command.clone(), String::new(), note.to_owned()],
            });
            self.effects.push(Effect::Copy(command));
        }
    }

    /// Takes in what a worker has finished. Whatever is about another model than the present one is dropped.
    pub fn receive(&mut self, outcome: Outcome) {
        let is_current =
            |world: &Shared<_>| self.model.as_ref().is_some_and(|model| Arc::ptr_eq(&model.world, &world.0));
        match outcome {
            Outcome::Loaded(job, result) => self.open(&job, result),
            Outcome::FilesChanged => self.shelf.reload_by_itself(),
            Outcome::Drawn(drawn) if is_current(&drawn.job.world) => {
                if !self.drawn.as_ref().is_some_and(|last| last.job.is_same_view(&drawn.job)) {
                    self.frame_time = drawn.time;
                }
                self.drawn = Some(drawn);
            }
            Outcome::Grown(job, tree, located) if is_current(&job.world) => self.tree.receive(&job, tree, located),
            Outcome::Compared(job, results) if is_current(&job.world) => self.lab.table = Some((*job, results)),
            Outcome::Measured(job, measures) if is_current(&job.0) => self.objects.measures = Some(measures),
            Outcome::Saved(job, message) => {
                self.saving.take_if(|wanted| *wanted == *job);
                self.say(message);
            }
            Outcome::Drawn(_) | Outcome::Grown(..) | Outcome::Compared(..) | Outcome::Measured(..) => {}
        }
    }
}
