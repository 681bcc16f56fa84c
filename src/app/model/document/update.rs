//! Everything that changes a document: its actions, and the finished jobs that come back for it.

use glam::DVec3;

use super::{Document, ListAction, ObjectBrowser, SearchAction, Selection, TreeBrowser, posing};
use crate::app::jobs::Outcome;
use crate::app::model::screen::{Layout, ListKind, Message, PicturePoint, Staleness};
use crate::app::model::step::{Direction, Step};
use crate::camera::Camera;
use crate::medium::Medium;
use crate::partition::{Branch, TreeKind};
use crate::scene::{FileSection, NamedPose, Section};
use crate::words;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DocumentAction {
    Pick(PicturePoint),
    /// Measures from the picked point, or else from the next pick.
    ToggleTape,
    Deselect,

    ToggleHidden,
    Isolate,
    ShowAll,

    /// Moves the selected object across the view. `Push` moves it along the view axis.
    Nudge(Direction),
    Push(Step),
    PutBack,

    NextSectionAxis,
    /// Cuts across this axis, or removes the section.
    Section(Option<usize>),
    FlipSection,
    SlideSection(Step),

    List(ListKind, ListAction),
    Search(SearchAction),
}

impl DocumentAction {
    /// Returns whether there may be a new cut to look at.
    pub(in crate::app::model) fn opens_a_section(self) -> bool {
        matches!(self, Self::NextSectionAxis | Self::Section(_) | Self::FlipSection)
    }
}

/// How far one key moves an object, as a fraction of the view's height.
const NUDGE: f64 = 0.025;

impl Document {
    pub(in crate::app::model) fn update(&mut self, action: DocumentAction, camera: &Camera) -> Option<Message> {
        let scene = self.model.scene();
        let basis = camera.basis();
        let nudge = camera.height_at_target() * NUDGE;
        match action {
            DocumentAction::Pick(point) => return self.pick(point),
            DocumentAction::ToggleTape => return self.toggle_tape(),
            DocumentAction::Deselect => {
                self.selection = Selection::default();
                self.objects.edit_search(SearchAction::Cancel, self.model.scene());
                self.defects.leave_defect();
            }

            DocumentAction::ToggleHidden => return self.toggle_hidden(),
            DocumentAction::Isolate => return Some(self.isolate()),
            DocumentAction::ShowAll => self.pose.hidden.clear(),

            DocumentAction::Nudge(direction) => {
                let across = direction.vector();
                self.shift_selected((basis.right * across.x + basis.up * across.y) * nudge);
            }
            DocumentAction::Push(step) => self.shift_selected(basis.forward * step.sign() * nudge),
            DocumentAction::PutBack => self.put_back(),

            DocumentAction::NextSectionAxis => {
                return Some(self.cut_across(posing::next_section_axis(&self.pose, basis.forward), basis.forward));
            }
            DocumentAction::Section(axis) => return Some(self.cut_across(axis, basis.forward)),
            DocumentAction::FlipSection => return Some(self.cut(posing::flipped_section(&self.pose))),
            DocumentAction::SlideSection(step) => {
                return Some(self.cut(posing::slid_section(&self.pose, scene, step, camera.height_at_target())));
            }

            DocumentAction::List(ListKind::Tree, action) => self.tree.update(action),
            DocumentAction::List(ListKind::Objects, action) => {
                let moved_to = self.objects.update(action, scene, self.selection.object())?;
                self.selection.select(Some(moved_to));
            }
            DocumentAction::List(ListKind::Defects, action) => self.browse_defects(action),
            DocumentAction::Search(action) => self.search(action),
        }
        None
    }

    /// Picks at a point, and moves the cursors of the objects' list and the tree to what was hit.
    fn pick(&mut self, point: PicturePoint) -> Option<Message> {
        let scene = self.model.scene();
        let drawn = self.shown()?.picture.job.drawn.clone();
        self.selection.pick(&drawn, point);
        let click = self.selection.click()?;
        if click.has_found_nothing_behind() && self.selection.tape().is_none() {
            return Some(Message::NothingBehind);
        }
        let record = click.record();
        self.objects.reveal(scene, record.object);
        if let Some(mut surface) = record.surface {
            // The tree was built from the objects as they stood before any move.
            surface.point -= self.pose.offset(record.object).as_dvec3();
            self.tree.seek(surface);
        }
        let length = self.selection.reading().map(|reading| words::estimate(reading.length(), scene));
        Some(Message::Picked { path: scene.path(record.object), tape_length: length })
    }

    fn toggle_tape(&mut self) -> Option<Message> {
        self.selection.toggle_tape();
        let has_begun = self.selection.tape()?.start.is_some();
        Some(if has_begun { Message::TapeBegun } else { Message::TapeNeedsPoint })
    }

    pub(in crate::app::model) fn aim_tape(&mut self, crosshair: Option<PicturePoint>) {
        if let Some(picture) = &self.picture {
            self.selection.aim_tape(crosshair, &picture.job.drawn);
        }
    }

    fn toggle_hidden(&mut self) -> Option<Message> {
        let scene = self.model.scene();
        let Some(selected) = self.chosen_object() else { return Some(Message::NoObjectPicked) };
        if posing::is_wholly_hidden(&self.pose, scene, selected) {
            posing::show(&mut self.pose, scene, selected);
            None
        } else {
            posing::hide(&mut self.pose, scene, selected);
            Some(Message::Hidden)
        }
    }

    fn isolate(&mut self) -> Message {
        let Some(selected) = self.chosen_object() else { return Message::NoObjectPicked };
        posing::isolate(&mut self.pose, self.model.scene(), selected);
        Message::Isolated
    }

    fn shift_selected(&mut self, by: DVec3) {
        let Some(selected) = self.selection.object() else { return };
        let before = self.pose.clone();
        posing::shift(&mut self.pose, self.model.scene(), selected, by.as_vec3());
        self.selection.follow(&before, &self.pose);
    }

    fn put_back(&mut self) {
        let Some(selected) = self.selection.object() else { return };
        let before = self.pose.clone();
        posing::put_back(&mut self.pose, self.model.scene(), selected);
        self.selection.follow(&before, &self.pose);
    }

    /// Cuts through the middle of the selected object, or else of all that shows.
    fn cut_across(&mut self, axis: Option<usize>, forward: DVec3) -> Message {
        let scene = self.scene();
        let bounds = match self.chosen_object() {
            Some(object) => self.pose.bounds_shown(scene, scene.subtree(object)),
            None => self.pose.bounds_shown(scene, scene.object_ids()),
        };
        self.cut(axis.map(|axis| posing::section_across(axis, bounds, forward)))
    }

    /// Sets the section, and deselects a picked point that it cuts away.
    fn cut(&mut self, section: Option<Section>) -> Message {
        self.pose.section = section;
        let Some(section) = section else { return Message::NoSection };
        if self.selection.point().is_some_and(|point| section.height(point.as_vec3()) < 0.0) {
            self.selection.select(None);
        }
        Message::Section { section: FileSection::of(section, self.scene()), radius: self.scene().radius() }
    }

    /// Acts on the list of defects. Choosing a defect clears the selection.
    fn browse_defects(&mut self, action: ListAction) {
        self.defects.update(action);
        if let Some(defect) = self.defects.chosen() {
            self.selection.select(None);
            posing::reveal(&mut self.pose, self.model.scene(), defect);
        }
    }

    /// Edits the search, and selects the first match whenever its text changes.
    fn search(&mut self, action: SearchAction) {
        self.objects.edit_search(action, self.model.scene());
        if matches!(action, SearchAction::Type(_) | SearchAction::Erase) {
            self.select_first_match();
        }
    }

    pub(in crate::app::model) fn set_pose(&mut self, pose: &NamedPose) {
        let pose = pose.resolve(self.scene());
        self.selection.follow(&self.pose, &pose);
        self.pose = pose;
        self.cut(self.pose.section);
    }

    pub(in crate::app::model) fn paste_into_search(&mut self, text: &str) {
        self.objects.paste(text, self.model.scene());
        self.select_first_match();
    }

    fn select_first_match(&mut self) {
        let matches = self.objects.rows();
        self.selection.select(matches.first().map(|row| row.object));
    }

    pub(in crate::app::model) fn browse_tree_of(&mut self, kind: TreeKind) {
        if kind != self.tree.kind() {
            self.tree = TreeBrowser::new(kind);
        }
    }

    pub(in crate::app::model) fn reveal_node(&mut self, path: &[Branch]) {
        self.tree.reveal(path);
    }

    pub(in crate::app::model) fn show_tree_built(&mut self, built: Option<usize>) {
        self.tree.show_built(built);
    }

    /// Restores the document to how it opened, but keeps the results of finished jobs.
    pub(in crate::app::model) fn start_again(&mut self, pose: &NamedPose, tree_kind: TreeKind) {
        self.pose = pose.resolve(self.scene());
        self.selection = Selection::default();
        self.tree = TreeBrowser::new(tree_kind);
        self.objects = ObjectBrowser::new(self.scene());
        self.defects.leave_defect();
    }

    /// Keeps each list's cursor in sight.
    pub(in crate::app::model) fn scroll_lists(&mut self, layout: &Layout) {
        for (list, area) in layout.panels.iter().filter_map(|place| place.panel.list().zip(place.list)) {
            let height = usize::from(area.height);
            match list {
                ListKind::Tree => self.tree.scroll(height),
                ListKind::Objects => self.objects.scroll(height, self.selection.object()),
                ListKind::Defects => self.defects.scroll(height),
            }
        }
    }

    pub(in crate::app::model) fn mark_stale(&mut self, staleness: Staleness) {
        self.staleness = Some(staleness);
    }

    /// Takes in what a worker has finished, unless it is about another model.
    pub(in crate::app::model) fn receive(&mut self, outcome: Outcome) {
        let world = self.world();
        match outcome {
            Outcome::Drawn(drawn) if drawn.job.world == world => {
                let is_refinement = self.drawn.as_ref().is_some_and(|last| last.job.is_same_view(&drawn.job));
                if !is_refinement && !drawn.job.request.medium.is_fine() {
                    self.frame_time = drawn.time;
                }
                let last_in_cells = self.stand_in.take().or(self.drawn.take());
                self.stand_in = last_in_cells.filter(|_| matches!(drawn.job.request.medium, Medium::Pixels(_)));
                self.drawn = Some(drawn);
            }
            Outcome::Painted(picture) if picture.job.drawn.job.world == world => self.picture = Some(picture),
            Outcome::Grown(grown) if grown.job.world == world => self.tree.receive(grown),
            Outcome::Compared(comparison) if comparison.job.world == world => self.comparison = Some(comparison),
            Outcome::Measured(measured) if measured.job.world == world => {
                self.measures.insert(measured.job.part, measured.measures);
            }
            Outcome::Checked(checked) if checked.job.world == world => self.defects.receive(checked.inspection),
            _ => {}
        }
    }
}
