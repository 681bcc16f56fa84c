//! Derives from the state which background jobs should be running.

use super::State;
use crate::app::jobs::{Attention, CheckJob, SortJob, WantedJobs};
use crate::app::model::document::{Document, Selection};
use crate::app::model::lab::Subject;
use crate::app::model::screen::Panel;
use crate::compose::{MarkedDefects, Overlays, PictureJob, Shared};
use crate::geometry::Pixel;
use crate::render::DefectMarks;
use crate::visibility::Method;

impl State {
    /// Returns the check for defects, if their marks or the Objects panel's counts of them need it.
    pub fn wanted_check(&self) -> Option<CheckJob> {
        let is_wanted = self.screen.defect_marks() == DefectMarks::On || self.screen.layout.shows(Panel::Objects);
        let document = self.document().filter(|_| is_wanted && !self.playlist.is_loading())?;
        document.defects.wanted_check(document.world())
    }

    fn marked_defects(&self) -> Option<MarkedDefects> {
        let browser = &self.document()?.defects;
        match self.screen.defect_marks() {
            _ if self.screen.layout.shows(Panel::Defects) => browser.in_focus(),
            DefectMarks::On => browser.inspection.clone().map(MarkedDefects::all),
            DefectMarks::Off => None,
        }
    }

    pub(super) fn wanted_picture(&self, document: &Document) -> Option<PictureJob> {
        let drawn = document.drawn.as_ref()?;
        let view = &drawn.job.request.view;
        let probe = Pixel::containing(self.cursor_in(view).unwrap_or(view.middle()));
        Some(PictureJob {
            drawn: drawn.clone().into(),
            stand_in: document.stand_in.clone().map(Shared::from),
            steps: self.lab.playback.as_ref().and_then(|playback| playback.steps_played_of(drawn)),
            overlays: self.overlays(document),
            heatmap: self.screen.layout.shows(Panel::Depth).then_some(self.lab.options.quantity),
            probe: self.screen.layout.shows(Panel::Precision).then_some(probe),
        })
    }

    fn browses_tree(&self) -> bool {
        self.panels.focus == Some(Panel::Bsp) || self.lab.is_playing_back(Subject::Tree)
    }

    fn overlays(&self, document: &Document) -> Overlays {
        let tree = &document.tree;
        // The selection's outlines would lie on the very edges that the tape snaps to.
        let is_outlined = document.selection.tape.is_none() && self.lab.options.outlines_selection;
        let selection = Some(&document.selection).filter(|_| is_outlined);
        Overlays {
            node: tree.region(document.scene()).filter(|_| self.browses_tree()),
            cells: if self.screen.layout.shows_tree() { tree.cells() } else { Vec::new() },
            names: tree.polygon_names().filter(|_| self.names_polygons()),
            selected: selection.and_then(Selection::object),
            face: selection
                .filter(|_| !self.lab.options.compares_picks)
                .and_then(|selection| selection.triangle(document.scene())),
            defects: self.marked_defects(),
            shows_quadtree: self.lab.shows_quadtree(),
            hints_at_undrawn: self.lab.shows_quadtree() || self.lab.method() == Method::Fragments,
        }
    }

    /// Returns the jobs that should run now. Nothing is computed for a panel that is not on the screen.
    pub fn wanted_jobs(&self) -> WantedJobs {
        let mut jobs = WantedJobs {
            load: self.playlist.wanted_load(),
            watch: self.playlist.wanted_watch(),
            check: self.wanted_check(),
            save: self.saving.clone(),
            ..WantedJobs::default()
        };
        let Some(document) = self.document() else { return jobs };
        let layout = &self.screen.layout;
        jobs.sort = Some(SortJob { world: document.world() });
        jobs.picture = self.wanted_picture(document);
        jobs.frame = self.schedule.wanted_frame(document.drawn.as_deref());
        if layout.shows_tree() || self.names_polygons() {
            let attention = if self.browses_tree() { Attention::Browsed } else { Attention::Glanced };
            jobs.tree = Some(document.tree.job(document.world(), attention));
        }
        if layout.shows(Panel::Table) {
            jobs.compare = self.schedule.wanted_comparison();
        }
        if layout.shows(Panel::Objects) {
            jobs.measure = document.wanted_measures();
        }
        jobs
    }
}
