//! Everything that changes a document: its actions, and the finished jobs that come back for it. Hiding
//! or moving an object applies to its descendants too.

use glam::DVec3;

use super::{Document, ListAction, ObjectBrowser, SearchAction, Selection, TreeBrowser};
use crate::app::jobs::Outcome;
use crate::app::model::screen::{Layout, Message, Panel, PicturePoint};
use crate::app::model::step::{Direction, Step};
use crate::camera::{Basis, Camera};
use crate::data::ObjectId;
use crate::geometry::Side;
use crate::inspect::Defect;
use crate::medium::Medium;
use crate::partition::TreeKind;
use crate::scene::{FileSection, NamedPose, Pose, Scene, Section};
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

    List(Panel, ListAction),
    Search(SearchAction),
}

impl DocumentAction {
    /// Returns whether there may be a new cut to look at.
    pub fn opens_a_section(self) -> bool {
        matches!(self, Self::NextSectionAxis | Self::Section(_) | Self::FlipSection)
    }
}

/// How far one key moves an object, as a fraction of the view's height.
const NUDGE: f64 = 0.025;
/// How many presses take the section from one end of the model to the other.
const SECTION_STEPS: f32 = 50.0;

impl Document {
    pub fn update(&mut self, action: DocumentAction, camera: &Camera) -> Option<Message> {
        let scene = self.model.scene();
        let Basis { right, up, forward } = camera.basis();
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
                self.shift_selected((right * across.x + up * across.y) * nudge);
            }
            DocumentAction::Push(step) => self.shift_selected(forward * step.sign() * nudge),
            DocumentAction::PutBack => {
                self.move_selected(|pose, scene, root| pose.moved.retain(|&object, _| !scene.is_within(object, root)))
            }

            DocumentAction::NextSectionAxis => return Some(self.cut_across(self.next_axis(forward), forward)),
            DocumentAction::Section(axis) => return Some(self.cut_across(axis, forward)),
            DocumentAction::FlipSection => {
                let flip = |section: Section| Section { keeps: section.keeps.opposite(), ..section };
                return Some(self.cut(self.pose.section.map(flip)));
            }
            DocumentAction::SlideSection(step) => return Some(self.cut(self.slid_section(step, camera))),

            DocumentAction::List(Panel::Bsp, action) => self.tree.update(action),
            DocumentAction::List(Panel::Objects, action) => {
                let moved_to = self.objects.update(action, scene, self.selection.object())?;
                self.selection.select(Some(moved_to));
            }
            DocumentAction::List(Panel::Defects, action) => self.browse_defects(action),
            DocumentAction::List(..) => {}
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
        if click.has_found_nothing_behind() && self.selection.tape.is_none() {
            return Some(Message::NothingBehind);
        }
        let record = click.record();
        self.objects.reveal(scene, record.object);
        if let Some(mut surface) = record.surface {
            // The tree was built from the objects as they stood before any move.
            surface.point -= self.pose.offset(record.object).as_dvec3();
            self.tree.point_to_locate = Some(surface);
        }
        let path = scene.path(record.object).join(" › ");
        Some(Message::Text(match self.selection.reading() {
            Some(reading) => format!("{} from the first point, on {path}", words::estimate(reading.length(), scene)),
            None => path,
        }))
    }

    fn toggle_tape(&mut self) -> Option<Message> {
        self.selection.toggle_tape();
        let has_begun = self.selection.tape.as_ref()?.start.is_some();
        Some(Message::text(if has_begun { "now pick the other point" } else { "pick a point to measure from" }))
    }

    pub fn aim_tape(&mut self, crosshair: Option<PicturePoint>) {
        if let Some(picture) = &self.picture {
            self.selection.aim_tape(crosshair, &picture.job.drawn);
        }
    }

    fn toggle_hidden(&mut self) -> Option<Message> {
        let scene = self.model.scene();
        let Some(root) = self.chosen_object() else { return Some(Message::NoObjectPicked) };
        if scene.subtree(root).any(|object| self.pose.shows(object)) {
            self.pose.hidden.extend(scene.subtree(root));
            return Some(Message::Hidden);
        }
        self.pose.hidden.retain(|&object| !scene.is_within(object, root));
        None
    }

    fn isolate(&mut self) -> Message {
        let Some(root) = self.chosen_object() else { return Message::NoObjectPicked };
        isolate(&mut self.pose, self.model.scene(), root);
        Message::Isolated
    }

    fn shift_selected(&mut self, by: DVec3) {
        self.move_selected(|pose, scene, root| {
            for object in scene.subtree(root) {
                *pose.moved.entry(object).or_default() += by.as_vec3();
            }
        });
    }

    /// Changes the pose of the selected object, and takes the picked point and the tape along.
    fn move_selected(&mut self, change: impl FnOnce(&mut Pose, &Scene, ObjectId)) {
        let Some(selected) = self.selection.object() else { return };
        let before = self.pose.clone();
        change(&mut self.pose, self.model.scene(), selected);
        self.selection.follow(&before, &self.pose);
    }

    /// Cycles the section through the axis that most faces the eye, then the other two, and then none.
    fn next_axis(&self, forward: DVec3) -> Option<usize> {
        let first = forward.abs().max_position();
        match self.pose.section {
            None => Some(first),
            Some(section) => Some((section.axis + 1) % 3).filter(|&next| next != first),
        }
    }

    /// Cuts through the middle of the selected object, or else of all that shows. The half that is towards the eye is
    /// removed, so that the cut can be seen.
    fn cut_across(&mut self, axis: Option<usize>, forward: DVec3) -> Message {
        let Some(axis) = axis else { return self.cut(None) };
        let scene = self.scene();
        let bounds = match self.chosen_object() {
            Some(object) => self.pose.bounds_shown(scene, scene.subtree(object)),
            None => self.pose.bounds_shown(scene, scene.object_ids()),
        };
        let keeps = if forward[axis] > 0.0 { Side::Front } else { Side::Back };
        self.cut(Some(Section { axis, at: bounds.centre()[axis], keeps }))
    }

    /// Returns the section moved by one step. The steps are finer in a close view.
    fn slid_section(&self, step: Step, camera: &Camera) -> Option<Section> {
        let section = self.pose.section?;
        let (axis, scene) = (section.axis, self.scene());
        let bounds = self.pose.bounds(scene);
        let span = self.pose.bounds_shown(scene, scene.object_ids()).size()[axis].min(camera.height_at_target() as f32);
        let at = section.at + span * step.sign() as f32 / SECTION_STEPS;
        Some(Section { at: at.clamp(bounds.min[axis], bounds.max[axis]), ..section })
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
            reveal(&mut self.pose, self.model.scene(), defect);
        }
    }

    /// Edits the search, and selects the first match whenever its text changes.
    fn search(&mut self, action: SearchAction) {
        self.objects.edit_search(action, self.model.scene());
        if matches!(action, SearchAction::Type(_) | SearchAction::Erase) {
            self.select_first_match();
        }
    }

    pub fn set_pose(&mut self, pose: &NamedPose) {
        let pose = pose.resolve(self.scene());
        self.selection.follow(&self.pose, &pose);
        self.pose = pose;
        self.cut(self.pose.section);
    }

    pub fn paste_into_search(&mut self, text: &str) {
        self.objects.paste(text, self.model.scene());
        self.select_first_match();
    }

    fn select_first_match(&mut self) {
        self.selection.select(self.objects.rows.first().map(|row| row.object));
    }

    pub fn browse_tree_of(&mut self, kind: TreeKind) {
        if kind != self.tree.kind {
            self.tree = TreeBrowser::new(kind);
        }
    }

    /// Restores the document to how it opened, but keeps the results of finished jobs.
    pub fn start_again(&mut self, pose: &NamedPose, tree_kind: TreeKind) {
        self.pose = pose.resolve(self.scene());
        self.selection = Selection::default();
        self.tree = TreeBrowser::new(tree_kind);
        self.objects = ObjectBrowser::new(self.scene());
        self.defects.leave_defect();
    }

    /// Keeps each list's cursor in sight.
    pub fn scroll_lists(&mut self, layout: &Layout) {
        let top_of = |panel| {
            let height = layout.place_of(panel)?.list?.height;
            Some(self.list_position(panel)?.top_for(height.into()))
        };
        let [tree, objects, defects] = [Panel::Bsp, Panel::Objects, Panel::Defects].map(top_of);
        self.tree.top = tree.unwrap_or(self.tree.top);
        self.objects.top = objects.unwrap_or(self.objects.top);
        self.defects.top = defects.unwrap_or(self.defects.top);
    }

    /// Takes in what a worker has finished, unless it is about another model.
    pub fn receive(&mut self, outcome: Outcome) {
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

fn isolate(pose: &mut Pose, scene: &Scene, root: ObjectId) {
    pose.hidden = scene.object_ids().filter(|&object| !scene.is_within(object, root)).collect();
    for patch in scene.patches_within(root) {
        pose.hidden.remove(&patch);
    }
}

/// Undoes the hiding or the section that keeps a defect out of sight. An isolation moves to the defect's object.
fn reveal(pose: &mut Pose, scene: &Scene, defect: &Defect) {
    if !pose.shows(defect.object) && 2 * pose.hidden.len() >= scene.objects.len() {
        isolate(pose, scene, defect.object);
    }
    pose.hidden.remove(&defect.object);
    let point = defect.point + pose.offset(defect.object);
    pose.section.take_if(|section| section.height(point) < 0.0);
}
