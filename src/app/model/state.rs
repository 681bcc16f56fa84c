//! Holds the parts, and routes each action and each outcome to those that it concerns.

use std::time::Instant;

use super::action::{Action, Effect};
use super::document::{Document, DocumentAction, ListAction, SearchAction, Selection, ShownFrame};
use super::export::{Bookmark, Exports, saved_grid};
use super::lab::{Lab, LabAction, LabOptions};
use super::navigation::{Mode, Navigation, NavigationAction, NavigationContext};
use super::playlist::{Entry, LoadOutcome, Playlist, Reloading};
use super::schedule::{FramePlan, Schedule};
use super::screen::{
    GlyphChoice, Layout, Message, Need, Overlay, Panel, PanelAction, Panels, PicturePoint, Screen, ScreenAction,
};
use crate::app::jobs::{
    CheckJob, CompareJob, FrameJob, MarkedDefects, Outcome, PictureJob, SaveJob, Shared, SortJob, WantedJobs,
};
use crate::app::paint::Medium;
use crate::camera::{Framing, PixelGrid};
use crate::cells::CellFormat;
use crate::load;
use crate::render::{DefectMarks, FrameRequest, Model, Preset};
use crate::scene::NamedPose;
use crate::terminal::{Capabilities, RateLimits};

/// All that the command line says about the viewer.
pub(crate) struct Config {
    /// The models that the user can step through, and the one to begin with.
    pub entries: Vec<Entry>,
    pub first: usize,
    pub reloading: Reloading,
    pub preset: Preset,
    pub panels: Vec<Panel>,
    pub format: CellFormat,
    pub glyphs: GlyphChoice,
    /// Overrides what the terminal says.
    pub cell_aspect: Option<f64>,
    pub capabilities: Capabilities,
    pub rate_limits: RateLimits,
    /// Spells the command that brings a view back.
    pub command_line: fn(&Bookmark) -> String,
}

pub(crate) struct State {
    playlist: Playlist,
    /// None until the first load has ended.
    document: Option<Result<Document, load::Error>>,
    navigation: Navigation,
    lab: Lab,
    panels: Panels,
    screen: Screen,
    schedule: Schedule,
    exports: Exports,
}

/// The parts, to read.
impl State {
    /// `all_panels` is every panel that there is, from the top of the screen.
    pub fn new(config: &Config, all_panels: Vec<Panel>, now: Instant) -> Self {
        Self {
            playlist: Playlist::new(config.entries.clone(), config.first, config.reloading, config.preset.clone()),
            document: None,
            navigation: Navigation::default(),
            lab: Lab::new(config.preset.settings.clone(), LabOptions::USUAL),
            panels: Panels::new(all_panels, &config.panels),
            screen: Screen::new(
                config.format,
                config.glyphs,
                config.capabilities,
                config.cell_aspect,
                config.preset.defects,
            ),
            schedule: Schedule::new(now),
            exports: Exports::new(config.command_line),
        }
    }

    pub fn playlist(&self) -> &Playlist {
        &self.playlist
    }

    pub fn document(&self) -> Option<&Document> {
        self.document.as_ref()?.as_ref().ok()
    }

    /// Why there is no document.
    pub fn failure(&self) -> Option<&load::Error> {
        self.document.as_ref()?.as_ref().err()
    }

    pub fn navigation(&self) -> &Navigation {
        &self.navigation
    }

    pub fn lab(&self) -> &Lab {
        &self.lab
    }

    pub fn panels(&self) -> &Panels {
        &self.panels
    }

    pub fn screen(&self) -> &Screen {
        &self.screen
    }

    /// Whether letters go to the search, and are no commands.
    pub fn is_typing(&self) -> bool {
        self.document().is_some_and(|document| document.objects().is_typing())
    }

    pub fn shown(&self) -> Option<ShownFrame<'_>> {
        self.document()?.shown()
    }

    /// While there are real pixels, this is what stands in for them.
    pub fn shown_in_cells(&self) -> Option<ShownFrame<'_>> {
        self.document()?.shown_in_cells()
    }

    /// None from the moment that the view changes, so that no more of them are sent.
    pub fn shown_in_pixels(&self) -> Option<ShownFrame<'_>> {
        let shown = self.shown().filter(|shown| matches!(shown.medium(), Medium::Pixels(_)))?;
        self.schedule.is_resting_on(&shown.picture.job.drawn.job).then_some(shown)
    }

    /// The present view, which may not have been drawn yet.
    fn frame_request(&self, grid: PixelGrid) -> Option<FrameRequest> {
        let document = self.document()?;
        let mut settings = self.lab.settings().clone();
        settings.visibility.frozen = self.navigation.frozen_view().cloned();
        Some(FrameRequest::new(document.scene(), self.navigation.camera(), document.pose().clone(), grid, settings))
    }
}

/// Actions.
impl State {
    pub fn apply(&mut self, action: Action) -> Option<Effect> {
        let message = match action {
            Action::Playlist(action) => self.playlist.update(action),
            Action::Document(action) => self.update_document(action),
            Action::Navigation(action) => self.update_navigation(action),
            Action::Lab(action) => self.update_lab(action),
            Action::Panels(action) => self.update_panels(action),
            Action::Screen(action) => self.screen.update(action),
            Action::List(action) => self.browse(action),
            Action::ToggleMode(mode) => self.toggle_mode(mode),
            Action::Pick => self.pick_at_aim(),
            Action::PickAt(point) => self.pick(point),
            Action::BeginSearch => self.begin_search(),
            Action::ToggleDefects => self.toggle_defects(),
            Action::RunCommand => None,
            Action::ToggleWarnings => self.toggle_warnings(),
            Action::SavePicture => self.save_picture(),
            Action::Escape => self.escape(),
            Action::CopyCommandLine => return self.copy_command_line(),
            Action::Redraw => return Some(Effect::Redraw),
            Action::Suspend => return Some(Effect::Suspend),
            Action::Quit => return Some(Effect::Quit),
        };
        if let Some(message) = message {
            self.screen.say(message);
        }
        None
    }

    pub fn paste(&mut self, text: &str) {
        if let Some(palette) = self.screen.palette_mut() {
            palette.paste(text);
        } else if !self.is_typing() {
            self.screen.say(Message::PasteIgnored);
        } else if let Some(document) = self.document_mut() {
            document.paste_into_search(text);
        }
    }

    fn document_mut(&mut self) -> Option<&mut Document> {
        self.document.as_mut()?.as_mut().ok()
    }

    fn update_document(&mut self, action: DocumentAction) -> Option<Message> {
        let camera = *self.navigation.camera();
        let message = self.document_mut()?.update(action, &camera);
        if action.opens_a_section() {
            self.update_navigation(NavigationAction::FaceSection);
        }
        message
    }

    fn update_navigation(&mut self, action: NavigationAction) -> Option<Message> {
        let Some(Ok(document)) = &self.document else { return None };
        let context = NavigationContext { document, screen: &self.screen, shown: document.shown() };
        self.navigation.update(action, &context)
    }

    fn update_lab(&mut self, action: LabAction) -> Option<Message> {
        if self.document().is_none() && action.needs_a_model() {
            return None;
        }
        let message = self.lab.update(action);
        if let Some(panel) = action.panel_affected() {
            self.panels.update(PanelAction::Show(panel));
        }
        let kind = self.lab.options().tree_kind;
        if let Some(document) = self.document_mut() {
            document.browse_tree_of(kind);
        }
        message
    }

    fn update_panels(&mut self, action: PanelAction) -> Option<Message> {
        let layout = self.screen.layout();
        match action {
            // Others have crowded it out, so its key brings it back.
            PanelAction::Toggle(panel) if layout.crowded_out.contains(&panel) => {
                self.panels.update(PanelAction::Show(panel))
            }
            _ => self.panels.update(action),
        }
    }

    fn browse(&mut self, action: ListAction) -> Option<Message> {
        match self.panels.focus()? {
            Panel::BSP => self.update_document(DocumentAction::Tree(action)),
            Panel::OBJECTS => self.update_document(DocumentAction::Objects(action)),
            Panel::DEFECTS => {
                self.update_document(DocumentAction::Defects(action));
                self.update_navigation(NavigationAction::ShowDefect)
            }
            _ => None,
        }
    }

    fn toggle_defects(&mut self) -> Option<Message> {
        if self.panels.focus() == Some(Panel::DEFECTS) {
            return self.panels.update(PanelAction::Toggle(Panel::DEFECTS));
        }
        self.panels.update(PanelAction::Show(Panel::DEFECTS));
        self.panels.update(PanelAction::Focus(Panel::DEFECTS))
    }

    fn toggle_mode(&mut self, mode: Mode) -> Option<Message> {
        let mode = if self.navigation.mode() == mode { Mode::Orbit } else { mode };
        if mode == Mode::Move && self.document().and_then(|document| document.selection().object()).is_none() {
            return Some(Message::NoObjectPicked);
        }
        self.panels.update(PanelAction::Leave);
        self.update_navigation(NavigationAction::Enter(mode))
    }

    fn pick_at_aim(&mut self) -> Option<Message> {
        let picture = self.screen.grid()?.rect;
        self.pick(self.navigation.aim(picture))
    }

    fn pick(&mut self, point: PicturePoint) -> Option<Message> {
        let message = self.update_document(DocumentAction::Pick(point));
        if self.screen.layout().shows(Panel::PICK) { None } else { message }
    }

    fn begin_search(&mut self) -> Option<Message> {
        self.document()?;
        self.panels.update(PanelAction::Show(Panel::OBJECTS));
        self.panels.update(PanelAction::Focus(Panel::OBJECTS));
        self.update_document(DocumentAction::Search(SearchAction::Begin))
    }

    fn toggle_warnings(&mut self) -> Option<Message> {
        match self.document().and_then(Document::warnings) {
            Some(warnings) => self.screen.toggle_overlay(warnings),
            None => return Some(Message::NoWarnings),
        }
        None
    }

    fn save_picture(&mut self) -> Option<Message> {
        let request = self.frame_request(saved_grid(self.screen.aspect()))?;
        let job = SaveJob {
            world: self.document()?.world(),
            request,
            defects: self.marked_defects(),
            stem: Shared::new(self.playlist.opened_entry()?.stem()),
        };
        Some(self.exports.save(job))
    }

    fn copy_command_line(&mut self) -> Option<Effect> {
        let document = self.document()?;
        let command = self.exports.command_line(&Bookmark {
            request: self.playlist.opened_entry()?.request.clone(),
            camera: *self.navigation.camera(),
            fov: self.navigation.framing().fov,
            pose: document.named_pose(),
            settings: self.lab.settings().clone(),
            defects: self.screen.defect_marks(),
            glyphs: self.screen.glyphs(),
            radius: document.scene().radius(),
        });
        self.screen.open_overlay(Overlay::CommandLine { command: command.clone(), clipboard: self.screen.clipboard() });
        Some(Effect::Copy(command))
    }

    fn escape(&mut self) -> Option<Message> {
        if self.screen.overlay().is_some() {
            self.screen.update(ScreenAction::CloseOverlay)
        } else if self.panels.focus().is_some() {
            self.panels.update(PanelAction::Leave)
        } else if self.navigation.mode() != Mode::Orbit {
            self.navigation.leave_mode();
            None
        } else if self.document().is_some_and(Document::has_anything_selected) {
            self.update_document(DocumentAction::Deselect)
        } else {
            self.lab.update(LabAction::Leave)
        }
    }
}

/// Outcomes, time, and the work that is wanted.
impl State {
    pub fn receive(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Loaded(result) => {
                let open = self.document().map(|document| document.model().clone());
                if let Some(outcome) = self.playlist.receive(result, open.as_ref()) {
                    self.finish_load(outcome);
                }
            }
            Outcome::FilesChanged(change) => self.playlist.notice(change),
            Outcome::Saved(result) => {
                let message = self.exports.receive(*result);
                self.screen.say(message);
            }
            Outcome::Checked(_) => self.finish_check(outcome),
            Outcome::Drawn(_)
            | Outcome::Painted(_)
            | Outcome::Grown(_)
            | Outcome::Compared(_)
            | Outcome::Measured(_) => {
                if let Some(document) = self.document_mut() {
                    document.receive(outcome);
                }
            }
        }
    }

    /// The list now obeys the keys that were pressed in it meanwhile.
    fn finish_check(&mut self, outcome: Outcome) {
        let Some(document) = self.document_mut().filter(|document| document.defects().inspection().is_none()) else {
            return;
        };
        document.receive(outcome);
        let moves = document.defects().early_moves();
        if document.defects().inspection().is_some() && self.panels.focus() == Some(Panel::DEFECTS) {
            self.browse(moves);
        }
    }

    fn finish_load(&mut self, outcome: LoadOutcome) {
        match outcome {
            LoadOutcome::First(model, preset) => self.open(model, preset.framing, &preset.pose),
            LoadOutcome::Another(model) => {
                self.open(model, self.navigation.framing_for_another(), &NamedPose::default())
            }
            LoadOutcome::Lesson(model, preset, lesson) => {
                self.lab = Lab::new(preset.settings, lesson.lab);
                self.panels = self.panels.with_only(lesson.panels);
                self.open(model, preset.framing, &preset.pose);
            }
            LoadOutcome::Reloaded(model) => self.reopen(model),
            LoadOutcome::Refused(staleness) => {
                if let Some(Ok(document)) = &mut self.document {
                    document.mark_stale(staleness);
                    self.screen.say(Message::KeptLastModel);
                }
            }
            LoadOutcome::Failed(error) => {
                self.document = Some(Err(error));
                self.navigation.leave_mode();
            }
        }
    }

    fn open(&mut self, model: Model, framing: Framing, pose: &NamedPose) {
        let document = Document::new(model, pose, self.lab.options().tree_kind);
        self.navigation = self.navigation.first_view(framing, &document, self.screen.aspect());
        self.screen.clear_message();
        self.panels.suit(document.scene());
        if let Some(error) = pose.unknown_name(document.scene()) {
            self.screen.say(Message::NoSuchObject(error.to_string()));
        } else if framing.leaves_out_outliers(document.scene(), document.pose()) {
            self.screen.say(Message::OutliersLeftOut(document.scene().outliers));
        }
        self.document = Some(Ok(document));
    }

    /// The same model as its file now has it, under the same camera and in the same pose.
    fn reopen(&mut self, model: Model) {
        let pose = self.document().map(Document::named_pose).unwrap_or_default();
        self.panels.suit(model.scene());
        self.document = Some(Ok(Document::new(model, &pose, self.lab.options().tree_kind)));
        // No object is selected now, so there is none to move.
        if self.navigation.mode() == Mode::Move {
            self.navigation.leave_mode();
        }
        self.screen.say(Message::Reloaded);
    }

    /// Takes the place that each thing has been given on the screen.
    pub fn set_layout(&mut self, layout: Layout) {
        self.screen.set_layout(layout);
    }

    /// Lets time pass, and settles whatever follows from the updates since the last call.
    pub fn advance(&mut self, now: Instant) {
        let elapsed = self.schedule.tick(now);
        let drawn = self.document().and_then(Document::drawn).cloned();
        let node_reached = self.lab.play(drawn, elapsed);
        if let Some(Ok(document)) = &mut self.document {
            self.navigation.follow_aspect(document, self.screen.aspect());
            self.navigation.spin(elapsed);
            if let Some(path) = node_reached {
                document.reveal_node(&path);
            }
            document.aim_tape(self.navigation.crosshair());
            document.scroll_lists(self.screen.layout());
        }
        self.schedule.follow(self.frame_plan());
    }

    fn frame_plan(&self) -> Option<FramePlan> {
        let job = self.frame_job(self.screen.medium_in_motion())?;
        let medium =
            Some(self.screen.medium_at_rest()).filter(|medium| medium.is_fine() && !self.lab.needs_big_pixels());
        let finer = medium.and_then(|medium| self.frame_job(medium));
        Some(FramePlan::new(job, finer, &self.lab, self.screen.layout()))
    }

    fn frame_job(&self, medium: Medium) -> Option<FrameJob> {
        let request = self.frame_request(self.screen.grid_in(medium)?)?;
        Some(FrameJob { world: self.document()?.world(), request, medium, rival: self.lab.options().rival })
    }

    /// When [`Self::advance`] next has something to do. At rest, never.
    pub fn deadline(&self) -> Option<Instant> {
        let is_moving = self.document().is_some() && (self.navigation.is_spinning() || self.lab.is_playing());
        let is_animated = is_moving || self.playlist.is_loading() || self.wanted_check().is_some();
        let tick = is_animated.then(|| self.schedule.next_tick());
        [tick, self.schedule.rest_due()].into_iter().flatten().min()
    }

    pub fn wanted_comparison(&self) -> Option<CompareJob> {
        self.schedule.wanted_comparison()
    }

    pub fn wanted_check(&self) -> Option<CheckJob> {
        let is_wanted = self.screen.defect_marks() == DefectMarks::On || self.screen.layout().needs(Need::Measures);
        self.document().filter(|_| is_wanted && !self.playlist.is_loading())?.wanted_check()
    }

    fn marked_defects(&self) -> Option<MarkedDefects> {
        let browser = self.document()?.defects();
        match self.screen.defect_marks() {
            _ if self.screen.layout().needs(Need::Defects) => browser.in_focus(),
            DefectMarks::On => browser.inspection().cloned().map(MarkedDefects::all),
            DefectMarks::Off => None,
        }
    }

    fn wanted_picture(&self, document: &Document) -> Option<PictureJob> {
        let drawn = document.drawn()?;
        let browses_tree = self.panels.focus() == Some(Panel::BSP);
        // Their outlines would lie on the very edges that the tape snaps to.
        let selection = Some(document.selection()).filter(|selection| selection.tape().is_none());
        Some(PictureJob {
            drawn: drawn.clone().into(),
            stand_in: document.stand_in().cloned().map(Shared::from),
            steps: self.lab.playback().and_then(|playback| playback.steps_played_of(drawn)),
            node: document.tree().region(document.scene()).filter(|_| browses_tree),
            selected: selection.and_then(Selection::object),
            face: selection.and_then(|selection| selection.triangle(document.scene())),
            defects: self.marked_defects(),
            heatmap: self.screen.layout().shows(Panel::DEPTH).then_some(self.lab.options().quantity),
        })
    }

    /// Nothing is worked out for a panel that is not on the screen.
    pub fn wanted_jobs(&self) -> WantedJobs {
        let mut jobs = WantedJobs {
            load: self.playlist.wanted_load(),
            watch: self.playlist.wanted_watch(),
            check: self.wanted_check(),
            save: self.exports.wanted_save(),
            ..WantedJobs::NONE
        };
        let Some(document) = self.document() else { return jobs };
        let layout = self.screen.layout();
        jobs.sort = Some(SortJob { world: document.world() });
        jobs.picture = self.wanted_picture(document);
        jobs.frame = self.schedule.wanted_frame(document.drawn().map(|drawn| &**drawn));
        if layout.needs(Need::Tree) {
            jobs.tree = Some(document.tree().job(document.world()));
        }
        if layout.needs(Need::Comparison) {
            jobs.compare = self.wanted_comparison();
        }
        if layout.needs(Need::Measures) {
            jobs.measure = document.wanted_measures();
        }
        jobs
    }
}
