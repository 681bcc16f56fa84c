//! The models that the user can step through, and what happens when one has been loaded.

use std::sync::Arc;

use super::Config;
use super::action::{Mode, Step};
use super::lab::Lab;
use super::lessons::Lesson;
use super::object_browser::ObjectBrowser;
use super::panels::Panels;
use super::state::State;
use super::tree_browser::TreeBrowser;
use super::work::{LoadJob, Opened, Shared, WatchJob};
use crate::camera::Framing;
use crate::load::{Error, Input, Progress, Request};
use crate::render::{Model, Preset};

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub request: Request,
    pub lesson: Option<&'static Lesson>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reloading {
    ByKey,
    WhenFilesChange,
}

pub(super) struct Shelf {
    entries: Vec<Entry>,
    current: usize,
    reloading: Reloading,
    /// What the command line asked for, on which each lesson builds.
    asked: Preset,
    /// The entry that the model on show came from.
    open: Option<usize>,
    loading: Option<(LoadJob, Reason)>,
    watching: Option<WatchJob>,
    /// Why there is no model.
    pub failure: Option<Error>,
    /// Why the model on show is not what its file holds now.
    pub stale_because: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reason {
    Asked,
    FilesChanged,
}

impl Shelf {
    pub fn new(config: &Config) -> Self {
        let (entries, asked) = (config.entries.clone(), config.preset.clone());
        let mut shelf = Self {
            entries,
            current: config.first,
            reloading: config.reloading,
            asked,
            open: None,
            loading: None,
            watching: None,
            failure: None,
            stale_because: None,
        };
        shelf.reload();
        shelf
    }

    pub fn entry(&self) -> &Entry {
        &self.entries[self.current]
    }

    /// The lesson that is on show.
    pub fn lesson(&self) -> Option<&'static Lesson> {
        self.entries[self.open?].lesson
    }

    pub fn is_piped(&self) -> bool {
        self.entry().request.inputs.contains(&Input::Stdin)
    }

    pub fn has_others(&self) -> bool {
        self.entries.len() > 1
    }

    pub fn title(&self) -> String {
        let name = self.entry().lesson.map_or_else(|| self.entry().request.title(), |lesson| lesson.name.to_owned());
        if self.has_others() { format!("{name} {}/{}", self.current + 1, self.entries.len()) } else { name }
    }

    /// What a saved picture is named after.
    pub fn stem(&self) -> String {
        let name = self.entry().request.inputs.first().map(|input| input.file_name()).unwrap_or_default();
        name.split('.').find(|part| !part.is_empty()).unwrap_or("hither").to_owned()
    }

    pub fn step(&mut self, step: Step) {
        self.current = step.around(self.current, self.entries.len());
        self.reload();
    }

    pub fn reload(&mut self) {
        self.load(Reason::Asked);
    }

    pub fn reload_by_itself(&mut self) {
        self.load(Reason::FilesChanged);
    }

    fn load(&mut self, reason: Reason) {
        self.progress().into_iter().for_each(Progress::abandon);
        self.loading =
            Some((LoadJob { request: self.entry().request.clone(), progress: Shared(Arc::default()) }, reason));
    }

    pub fn is_loading(&self) -> bool {
        self.loading.is_some()
    }

    pub fn progress(&self) -> Option<&Progress> {
        self.loading.as_ref().map(|(job, _)| &*job.progress.0)
    }

    pub fn wanted_load(&self) -> Option<LoadJob> {
        self.loading.as_ref().map(|(job, _)| job.clone())
    }

    pub fn wanted_watch(&self) -> Option<WatchJob> {
        self.watching.clone().filter(|_| self.reloading == Reloading::WhenFilesChange)
    }
}

impl State {
    pub fn open(&mut self, job: &LoadJob, Opened { model, watch }: Opened) {
        let Some((_, reason)) = self.shelf.loading.take_if(|(wanted, _)| wanted == job) else { return };
        let on_show = self.model.clone().filter(|_| self.shelf.open == Some(self.shelf.current));
        match (model, on_show) {
            (Err(error), Some(_)) => self.keep_the_model(error.to_string()),
            (Ok(new), Some(old)) if reason == Reason::FilesChanged && looks_half_written(&new, &old) => {
                let why = new
                    .warnings()
                    .iter()
                    .find(|warning| !old.warnings().contains(warning))
                    .map_or("it has no faces", String::as_str);
                self.keep_the_model(format!("{why}; it may be half written, and L loads it anyway"));
            }
            (Ok(new), Some(_)) => {
                let edits = self.preset_as_it_stands();
                self.install(new, edits);
                self.shelf.watching = Some(watch);
                self.say("reloaded");
            }
            (Ok(new), None) => {
                self.begin_with(new);
                self.shelf.watching = Some(watch);
            }
            (Err(error), None) => {
                (self.model, self.drawn, self.shelf.failure, self.shelf.watching) =
                    (None, None, Some(error), Some(watch))
            }
        }
    }

    fn keep_the_model(&mut self, why: String) {
        self.shelf.stale_because = Some(why);
        self.say("kept the last good model; ! says why");
    }

    fn begin_with(&mut self, model: Model) {
        if let Some(lesson) = self.shelf.entry().lesson {
            self.preset = lesson.preset(&self.shelf.asked);
            self.panels = Panels::showing(lesson.panels);
            self.lab = Lab::default();
            (lesson.equip)(&mut self.lab);
        } else if self.shelf.open.is_some() {
            // A place, or the name of an object, means nothing in another model.
            let framing = Framing { eye: None, target: None, near: None, far: None, ..self.preset.framing };
            self.preset = Preset { framing, pose: Default::default(), ..self.preset.clone() };
        }
        (self.shelf.open, self.mode, self.preset.settings.visibility.frozen) =
            (Some(self.shelf.current), Mode::Orbit, None);
        self.install(model, self.preset.clone());
        self.frame_first_view();
    }

    /// Puts a model on show, posed as `edits` says.
    fn install(&mut self, model: Model, edits: Preset) {
        self.pose = edits.pose.resolve(model.scene());
        (self.tree, self.objects) = (TreeBrowser::of(self.tree.kind), ObjectBrowser::of(model.scene()));
        (self.selection, self.tape, self.drawn, self.lab.table, self.shelf.failure, self.shelf.stale_because) =
            Default::default();
        self.mode = if self.mode == Mode::Move { Mode::Orbit } else { self.mode };
        self.message = edits.pose.unknown_name(model.scene()).map(|fault| fault.to_string());
        self.model = Some(model);
    }
}

/// A file that is still being saved usually loads, but with a new complaint, or with its vertices and no faces yet.
fn looks_half_written(new: &Model, old: &Model) -> bool {
    new.warnings().len() > old.warnings().len() || (new.triangle_count() == 0 && old.triangle_count() > 0)
}
