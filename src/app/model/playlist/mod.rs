//! The models that the user can step through, and the loading of them.

mod lessons;

use std::collections::HashSet;
use std::path::Path;

use super::screen::{Message, Staleness};
use super::step::Step;
use crate::api::Model;
use crate::app::jobs::{FileChange, LoadJob, LoadResult, WatchJob};
use crate::compose::Shared;
use crate::data::printable;
use crate::load::{Error, Input, Progress, Request};
use crate::render::Preset;
use crate::scene::Scene;

pub(crate) use lessons::{LESSONS, Lesson};

pub(crate) struct Playlist {
    entries: Vec<Entry>,
    current: usize,
    /// The entry that was opened last. It differs from `current` while another is loading.
    opened: Option<usize>,
    reloading: Reloading,
    /// What the command line asked for, on which each lesson builds.
    asked: Preset,
    load: Option<PendingLoad>,
    watch: Option<WatchJob>,
    /// Whether the last load was kept off the screen because it was worse than the open model.
    has_refused: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PlaylistAction {
    Step(Step),
    Reload,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reloading {
    ByKey,
    WhenFilesChange,
}

struct PendingLoad {
    job: LoadJob,
    cause: LoadCause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LoadCause {
    Requested,
    /// The files have changed, and may still be being written.
    SavePaused,
    SaveFinished,
}

/// What a finished load means for the viewer.
pub(super) enum LoadOutcome {
    /// The model that the command line's preset is meant for.
    First(Model, Preset),
    Another(Model),
    /// The open model at another time.
    TimeStep(Model),
    Lesson(Model, Preset, &'static Lesson),
    /// The open model again, as its file now has it.
    Reloaded(Model),
    /// The open model stays, because its file is now worse.
    Refused(Staleness),
    Failed(Error),
}

impl Playlist {
    pub(super) fn new(entries: Vec<Entry>, first: usize, reloading: Reloading, asked: Preset) -> Self {
        let job = LoadJob { request: entries[first].request.clone(), progress: Shared::default() };
        let load = Some(PendingLoad { job, cause: LoadCause::Requested });
        Self { entries, current: first, opened: None, reloading, asked, load, watch: None, has_refused: false }
    }

    fn entry(&self) -> &Entry {
        &self.entries[self.current]
    }

    pub(super) fn opened_entry(&self) -> Option<&Entry> {
        Some(&self.entries[self.opened?])
    }

    /// Returns the lesson that is on show.
    pub fn lesson(&self) -> Option<&'static Lesson> {
        self.opened_entry()?.lesson
    }

    /// Returns the lesson's text for the scene that it is shown on.
    pub fn lesson_text(&self) -> Option<&'static str> {
        Some(self.lesson()?.text(&self.opened_entry()?.request))
    }

    /// Returns the settings that the lesson starts with.
    pub(super) fn lesson_preset(&self, scene: &Scene) -> Option<Preset> {
        Some(self.lesson()?.preset(&self.asked, &self.opened_entry()?.request, scene))
    }

    pub fn is_piped(&self) -> bool {
        self.entry().request.inputs.contains(&Input::Stdin)
    }

    pub fn has_others(&self) -> bool {
        self.entries.len() > 1
    }

    /// Returns whether any entry has another scene. A list of lessons may all be on one.
    pub fn has_other_scenes(&self) -> bool {
        self.entries.iter().any(|entry| entry.request != self.entry().request)
    }

    pub fn title(&self) -> String {
        let name = self.entry().name.clone();
        if self.has_others() { format!("{name} {}/{}", self.current + 1, self.entries.len()) } else { name }
    }

    pub fn is_loading(&self) -> bool {
        self.load.is_some()
    }

    pub fn progress(&self) -> Option<&Progress> {
        Some(&self.load.as_ref()?.job.progress)
    }

    pub(super) fn wanted_load(&self) -> Option<LoadJob> {
        Some(self.load.as_ref()?.job.clone())
    }

    pub(super) fn wanted_watch(&self) -> Option<WatchJob> {
        self.watch.clone().filter(|_| self.reloading == Reloading::WhenFilesChange)
    }

    pub(super) fn update(&mut self, action: PlaylistAction) -> Option<Message> {
        match action {
            PlaylistAction::Step(_) if !self.has_others() => {
                return Some(Message::text("there is only one model; open a folder to step through it"));
            }
            PlaylistAction::Step(step) => self.current = step.around(self.current, self.entries.len()),
            PlaylistAction::Reload if self.is_piped() => {
                return Some(Message::text("a model from a pipe cannot be read again"));
            }
            PlaylistAction::Reload => {}
        }
        self.begin_load(LoadCause::Requested);
        None
    }

    pub(super) fn notice(&mut self, change: FileChange) {
        match (change, &mut self.load) {
            (FileChange::Paused, _) => self.begin_load(LoadCause::SavePaused),
            (FileChange::Settled, Some(load)) => load.cause = LoadCause::SaveFinished,
            (FileChange::Settled, None) if self.has_refused => self.begin_load(LoadCause::SaveFinished),
            (FileChange::Settled, None) => {}
        }
    }

    fn begin_load(&mut self, cause: LoadCause) {
        if let Some(progress) = self.progress() {
            progress.cancel();
        }
        let job = LoadJob { request: self.entry().request.clone(), progress: Shared::default() };
        self.load = Some(PendingLoad { job, cause });
    }

    /// Takes in a finished load, or returns `None` if it is no longer wanted. `open` is the model on show.
    pub(super) fn receive(&mut self, result: LoadResult, open: Option<&Model>) -> Option<LoadOutcome> {
        let PendingLoad { cause, .. } = self.load.take_if(|load| load.job == result.job)?;
        let outcome = match (result.model, open) {
            (loaded, Some(old)) if self.opened == Some(self.current) => judge_reload(loaded, old, cause),
            (Ok(model), old) => self.open(model, old),
            (Err(error), _) => LoadOutcome::Failed(error),
        };
        self.has_refused = matches!(outcome, LoadOutcome::Refused(_));
        if !self.has_refused {
            self.watch = Some(result.watch);
        }
        Some(outcome)
    }

    fn open(&mut self, model: Model, old: Option<&Model>) -> LoadOutcome {
        let is_series = self.opened_entry().is_some_and(|last| are_one_series(&last.name, &self.entry().name));
        let is_time_step = old.is_some_and(|old| are_time_steps(old.scene(), model.scene(), is_series));
        let is_first = self.opened.is_none();
        self.opened = Some(self.current);
        match self.lesson().zip(self.lesson_preset(model.scene())) {
            Some((lesson, preset)) => LoadOutcome::Lesson(model, preset, lesson),
            None if is_first => LoadOutcome::First(model, self.asked.clone()),
            None if is_time_step => LoadOutcome::TimeStep(model),
            None => LoadOutcome::Another(model),
        }
    }
}

fn judge_reload(loaded: Result<Model, Error>, old: &Model, cause: LoadCause) -> LoadOutcome {
    match loaded {
        Err(error) => LoadOutcome::Refused(Staleness::Unreadable { error: error.to_string() }),
        Ok(new) if cause == LoadCause::SavePaused && looks_half_written(&new, old) => {
            LoadOutcome::Refused(Staleness::HalfWritten { new_warning: new_warning(&new, old).cloned() })
        }
        Ok(new) => LoadOutcome::Reloaded(new),
    }
}

/// A file that is still being saved usually loads, but with a new warning, or with its vertices and no faces yet.
fn looks_half_written(new: &Model, old: &Model) -> bool {
    let has_lost_its_faces = new.triangle_count() == 0 && old.triangle_count() > 0;
    has_lost_its_faces || new_warning(new, old).is_some()
}

fn new_warning<'a>(new: &'a Model, old: &Model) -> Option<&'a String> {
    new.warnings().iter().find(|warning| !old.warnings().contains(warning))
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub request: Request,
    pub lesson: Option<&'static Lesson>,
    name: String,
}

impl Entry {
    pub fn of_model(request: Request) -> Self {
        Self { name: request.title(), request, lesson: None }
    }

    /// Names the entry by its path below `folder`, because files in different subfolders may share a name.
    pub fn in_folder(request: Request, folder: &Path) -> Self {
        let mut entry = Self::of_model(request);
        if let [Input::File(path)] = &entry.request.inputs[..]
            && let Ok(below) = path.strip_prefix(folder)
        {
            entry.name = printable(&below.to_string_lossy());
        }
        entry
    }

    /// Returns a lesson on the user's scene, or else on its own.
    pub fn of_lesson(lesson: &'static Lesson, request: Option<Request>) -> Self {
        let request = request.unwrap_or_else(|| lesson.own_request());
        Self { request, lesson: Some(lesson), name: lesson.name.to_owned() }
    }

    /// Returns what a saved picture is named after.
    pub fn stem(&self) -> String {
        let name = self.request.inputs.first().map(Input::file_name).unwrap_or_default();
        name.split('.').find(|part| !part.is_empty()).unwrap_or("hither").to_owned()
    }
}

/// How many times larger one time step may be than the other: if all else is alike, and if not.
const MOST_GROWTH: f64 = 8.0;
const LITTLE_GROWTH: f64 = 1.5;
/// How many radii the model may move from one time step to the next.
const FARTHEST_MOVE: f64 = 4.0;

/// Tells the time steps of one run from models that only share a folder. It guesses from the scenes' names, fields and
/// numbers of primitives. The weaker that evidence, the less the model may have moved and grown.
fn are_time_steps(last: &Scene, next: &Scene, is_series: bool) -> bool {
    let names: HashSet<_> = last.fields.all.iter().map(|field| &field.name).collect();
    let shares_a_field = next.fields.all.iter().any(|field| names.contains(&field.name));
    let has_as_many = last.triangles.len() == next.triangles.len() && last.points.len() == next.points.len();

    let larger = last.radius().max(next.radius());
    let growth = larger / last.radius().min(next.radius());
    let shift = last.to_file_space(last.bulk.centre()).distance(next.to_file_space(next.bulk.centre())) / larger;
    // The tiles of a survey are numbered too, and lie side by side.
    let may_be_a_tile = next.triangles.is_empty() && !has_as_many;
    match (is_series, shares_a_field) {
        (true, true) => growth < MOST_GROWTH && shift < if may_be_a_tile { 1.0 } else { FARTHEST_MOVE },
        (true, false) => growth < LITTLE_GROWTH && shift < 1.0,
        (false, true) => has_as_many && growth < LITTLE_GROWTH && shift < 1.0,
        (false, false) => false,
    }
}

/// Returns whether two names differ only in their numbers.
fn are_one_series(name: &str, other: &str) -> bool {
    let is_kept = |character: &char| !character.is_ascii_digit() && *character != '.';
    name.chars().filter(is_kept).eq(other.chars().filter(is_kept))
}
