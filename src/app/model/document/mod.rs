//! The open model, and everything that means something only for that model. It is replaced whole when another opens.

mod action;
mod click;
mod defect_browser;
mod list;
mod object_browser;
mod posing;
mod selection;
mod shown;
mod tree_browser;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use glam::DVec3;

pub(crate) use action::{DocumentAction, SearchAction};
pub(crate) use click::Click;
pub(crate) use defect_browser::{DefectBrowser, DefectRow};
pub(crate) use list::{ListAction, ListPosition};
pub(crate) use object_browser::{ObjectBrowser, ObjectRow};
pub(crate) use selection::{Selection, Tape};
pub(crate) use shown::ShownFrame;
pub(crate) use tree_browser::TreeBrowser;

use super::screen::{Layout, Message, Overlay, Panel, PicturePoint, Staleness};
use crate::app::jobs::{CheckJob, Comparison, DrawnFrame, MeasureJob, Outcome, Picture, Shared};
use crate::app::paint::Medium;
use crate::camera::Camera;
use crate::partition::{Branch, TreeKind, World};
use crate::render::Model;
use crate::scene::{DefectCounts, FileSection, Measures, NamedPose, ObjectId, Pose, Scene, Section};
use crate::words;

/// How far one key moves an object, as a fraction of the view's height.
const NUDGE: f64 = 0.025;

pub(crate) struct Document {
    model: Model,
    staleness: Option<Staleness>,
    pose: Pose,
    selection: Selection,
    tree: TreeBrowser,
    objects: ObjectBrowser,
    defects: DefectBrowser,

    /// The newest finished frame, which may be a little behind the camera.
    drawn: Option<Arc<DrawnFrame>>,
    /// If that is in real pixels, the last frame that was in cells.
    stand_in: Option<Arc<DrawnFrame>>,
    /// What is on the screen, which may be a little behind those.
    picture: Option<Box<Picture>>,
    /// What the last frame without anti-aliasing took.
    frame_time: Duration,
    /// Of the whole model, and of each part that has been selected.
    measures: BTreeMap<Option<ObjectId>, Measures>,
    comparison: Option<Box<Comparison>>,
}

/// To read.
impl Document {
    pub(super) fn new(model: Model, pose: &NamedPose, tree_kind: TreeKind) -> Self {
        Self {
            staleness: None,
            pose: pose.resolve(model.scene()),
            selection: Selection::default(),
            tree: TreeBrowser::new(tree_kind),
            objects: ObjectBrowser::new(model.scene()),
            defects: DefectBrowser::default(),
            drawn: None,
            stand_in: None,
            picture: None,
            frame_time: Duration::ZERO,
            measures: BTreeMap::new(),
            comparison: None,
            model,
        }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn scene(&self) -> &Scene {
        self.model.scene()
    }

    pub(super) fn world(&self) -> Shared<World> {
        self.model.world.clone().into()
    }

    pub fn pose(&self) -> &Pose {
        &self.pose
    }

    /// The pose in a form that holds for another load of the same file.
    pub(super) fn named_pose(&self) -> NamedPose {
        NamedPose::of(&self.pose, self.scene())
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    pub(super) fn has_anything_selected(&self) -> bool {
        self.chosen_object().is_some() || self.selection.tape().is_some() || !self.objects.search().is_empty()
    }

    /// What is hidden, isolated or framed: the selected object, or else that of the chosen defect.
    pub fn chosen_object(&self) -> Option<ObjectId> {
        self.selection.object().or(self.defects.chosen().map(|defect| defect.object))
    }

    pub fn defects(&self) -> &DefectBrowser {
        &self.defects
    }

    pub fn tree(&self) -> &TreeBrowser {
        &self.tree
    }

    pub fn objects(&self) -> &ObjectBrowser {
        &self.objects
    }

    /// None for a panel that has no list.
    pub fn list_position(&self, panel: Panel) -> Option<ListPosition> {
        match panel {
            Panel::BSP => Some(self.tree.position()),
            Panel::OBJECTS => Some(self.objects.position(self.scene(), self.selection.object())),
            Panel::DEFECTS => Some(self.defects.position()),
            _ => None,
        }
    }

    pub fn drawn(&self) -> Option<&Arc<DrawnFrame>> {
        self.drawn.as_ref()
    }

    pub(super) fn stand_in(&self) -> Option<&Arc<DrawnFrame>> {
        self.stand_in.as_ref()
    }

    pub(super) fn shown(&self) -> Option<ShownFrame<'_>> {
        self.picture.as_deref().map(ShownFrame::of)
    }

    pub(super) fn shown_in_cells(&self) -> Option<ShownFrame<'_>> {
        let picture = self.picture.as_deref()?;
        Some(ShownFrame::of(picture.stand_in.as_deref().unwrap_or(picture)))
    }

    pub fn frame_time(&self) -> Duration {
        self.frame_time
    }

    /// The selected object, unless that is all there is.
    fn part(&self) -> Option<ObjectId> {
        self.selection.object().filter(|_| self.scene().has_several_parts())
    }

    /// Of the selected part, or else of the whole model.
    pub fn measures(&self) -> Option<Measures> {
        self.measures.get(&self.part()).copied()
    }

    /// The same.
    pub fn defect_counts(&self) -> Option<DefectCounts> {
        let inspection = self.defects.inspection()?;
        Some(match self.part() {
            Some(part) => inspection.counts(self.scene().subtree(part)),
            None => inspection.counts(self.scene().object_ids()),
        })
    }

    pub(super) fn wanted_check(&self) -> Option<CheckJob> {
        self.defects.wanted_check(self.world())
    }

    pub(super) fn wanted_measures(&self) -> Option<MeasureJob> {
        self.measures().is_none().then(|| MeasureJob { world: self.world(), part: self.part() })
    }

    /// The last comparison of all methods, which may be of an earlier view.
    pub fn comparison(&self) -> Option<&Comparison> {
        self.comparison.as_deref()
    }

    /// None if there is nothing to warn of.
    pub(super) fn warnings(&self) -> Option<Overlay> {
        let warnings = self.model.warnings().to_vec();
        if self.staleness.is_none() && warnings.is_empty() {
            return None;
        }
        Some(Overlay::Warnings { staleness: self.staleness.clone(), warnings })
    }
}

/// To change.
impl Document {
    pub(super) fn update(&mut self, action: DocumentAction, camera: &Camera) -> Option<Message> {
        let scene = self.model.scene();
        let basis = camera.basis();
        let nudge = camera.height_at_target() * NUDGE;
        match action {
            DocumentAction::Pick(point) => return self.pick(point),
            DocumentAction::ToggleTape => return self.toggle_tape(),
            DocumentAction::Deselect => {
                self.selection = Selection::default();
                self.objects.edit_search(SearchAction::Cancel);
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

            DocumentAction::Tree(action) => self.tree.update(action),
            DocumentAction::Objects(action) => {
                let moved_to = self.objects.update(action, scene, self.selection.object())?;
                self.selection.select(Some(moved_to));
            }
            DocumentAction::Defects(action) => self.browse_defects(action),
            DocumentAction::Search(action) => self.search(action),
        }
        None
    }

    /// The two lists follow the pick.
    fn pick(&mut self, point: PicturePoint) -> Option<Message> {
        let scene = self.model.scene();
        let drawn = self.shown()?.picture.job.drawn.clone();
        self.selection.pick(&drawn, point);
        let record = self.selection.click()?.record();
        self.objects.reveal(scene, record.object);
        if let Some(mut surface) = record.surface {
            // The tree knows the object where it stood before it was moved.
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

    pub(super) fn aim_tape(&mut self, crosshair: Option<PicturePoint>) {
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

    /// Through the middle of the selected object, or else of all that shows.
    fn cut_across(&mut self, axis: Option<usize>, forward: DVec3) -> Message {
        let scene = self.scene();
        let bounds = match self.chosen_object() {
            Some(object) => self.pose.bounds_shown(scene, scene.subtree(object)),
            None => self.pose.bounds_shown(scene, scene.object_ids()),
        };
        self.cut(axis.map(|axis| posing::section_across(axis, bounds, forward)))
    }

    /// A picked point that is cut away is no longer selected.
    fn cut(&mut self, section: Option<Section>) -> Message {
        self.pose.section = section;
        let Some(section) = section else { return Message::NoSection };
        if self.selection.point().is_some_and(|point| section.height(point.as_vec3()) < 0.0) {
            self.selection.select(None);
        }
        Message::Section { section: FileSection::of(section, self.scene()), radius: self.scene().radius() }
    }

    /// A chosen defect takes the selection's place.
    fn browse_defects(&mut self, action: ListAction) {
        self.defects.update(action);
        if let Some(defect) = self.defects.chosen() {
            self.selection.select(None);
            posing::reveal(&mut self.pose, self.model.scene(), defect);
        }
    }

    /// Each letter selects the first match.
    fn search(&mut self, action: SearchAction) {
        self.objects.edit_search(action);
        if matches!(action, SearchAction::Type(_) | SearchAction::Erase) {
            self.select_first_match();
        }
    }

    pub(super) fn paste_into_search(&mut self, text: &str) {
        self.objects.paste(text);
        self.select_first_match();
    }

    fn select_first_match(&mut self) {
        let matches = self.objects.rows(self.scene());
        self.selection.select(matches.first().map(|row| row.object));
    }

    pub(super) fn browse_tree_of(&mut self, kind: TreeKind) {
        if kind != self.tree.kind() {
            self.tree = TreeBrowser::new(kind);
        }
    }

    pub(super) fn reveal_node(&mut self, path: &[Branch]) {
        self.tree.reveal(path);
    }

    /// Keeps each list's cursor in sight.
    pub(super) fn scroll_lists(&mut self, layout: &Layout) {
        let height_of = |panel| Some(usize::from(layout.place_of(panel)?.list?.height));
        if let Some(height) = height_of(Panel::BSP) {
            self.tree.scroll(height);
        }
        if let Some(height) = height_of(Panel::OBJECTS) {
            self.objects.scroll(height, self.model.scene(), self.selection.object());
        }
        if let Some(height) = height_of(Panel::DEFECTS) {
            self.defects.scroll(height);
        }
    }

    pub(super) fn mark_stale(&mut self, staleness: Staleness) {
        self.staleness = Some(staleness);
    }

    /// Takes in what a worker has finished, unless it is about another model.
    pub(super) fn receive(&mut self, outcome: Outcome) {
        let world = self.world();
        match outcome {
            Outcome::Drawn(drawn) if drawn.job.world == world => {
                let is_refinement = self.drawn.as_ref().is_some_and(|last| last.job.is_same_view(&drawn.job));
                if !is_refinement && !drawn.job.medium.is_fine() {
                    self.frame_time = drawn.time;
                }
                let last_in_cells = self.stand_in.take().or(self.drawn.take());
                self.stand_in = last_in_cells.filter(|_| matches!(drawn.job.medium, Medium::Pixels(_)));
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
