//! The slow work that the state asks for.

use super::State;
use crate::app::jobs::{CheckJob, CompareJob, MarkedDefects, PictureJob, Shared, SortJob, WantedJobs};
use crate::app::model::document::{Document, Selection};
use crate::app::model::screen::{Need, Panel};
use crate::render::DefectMarks;

impl State {
    pub fn wanted_comparison(&self) -> Option<CompareJob> {
        self.schedule.wanted_comparison()
    }

    pub fn wanted_check(&self) -> Option<CheckJob> {
        let is_wanted = self.screen.defect_marks() == DefectMarks::On || self.screen.layout().needs(Need::Measures);
        self.document().filter(|_| is_wanted && !self.playlist.is_loading())?.wanted_check()
    }

    pub(super) fn marked_defects(&self) -> Option<MarkedDefects> {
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
