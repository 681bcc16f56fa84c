//! The open model, and everything that means something only for that model. It is replaced whole when another opens.

mod defect_browser;
mod list;
mod object_browser;
mod posing;
mod selection;
mod tree_browser;
mod update;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use defect_browser::{DefectBrowser, DefectRow};
pub(crate) use list::{ListAction, ListPosition};
pub(crate) use object_browser::{ObjectBrowser, ObjectRow, SearchAction};
pub(crate) use selection::{Click, Selection, Tape};
pub(crate) use tree_browser::TreeBrowser;
pub(crate) use update::DocumentAction;

use super::screen::{ListKind, Overlay, Panel, Staleness};
use crate::api::Model;
use crate::app::jobs::{CheckJob, Comparison, DrawnFrame, MeasureJob, Picture, Shared};
use crate::camera::View;
use crate::geometry::Pixel;
use crate::inspect::{DefectCounts, Measures};
use crate::medium::Medium;
use crate::partition::{TreeKind, World};
use crate::render::{Frame, FrameRequest};
use crate::scene::{NamedPose, ObjectId, Pose, Scene};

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
        Some(match panel.list()? {
            ListKind::Tree => self.tree.position(),
            ListKind::Objects => self.objects.position(self.selection.object()),
            ListKind::Defects => self.defects.position(),
        })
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
            None => inspection.total,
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

/// It may be a little behind the camera, so whatever is drawn over it goes by its own request.
#[derive(Clone, Copy)]
pub(crate) struct ShownFrame<'a> {
    pub request: &'a FrameRequest,
    /// In slow motion, as much of it as has been played.
    pub frame: &'a Frame,
    pub picture: &'a Picture,
}

impl<'a> ShownFrame<'a> {
    fn of(picture: &'a Picture) -> Self {
        Self { request: &picture.job.drawn.job.request, frame: picture.frame(), picture }
    }

    pub fn medium(self) -> Medium {
        self.request.medium
    }

    pub fn view(self) -> &'a View {
        &self.request.view
    }

    /// Of what shows at a pixel, along the view axis.
    pub fn distance_at(self, pixel: Pixel) -> Option<f64> {
        Some(self.view().distance_at(self.frame.buffer.front(pixel)?.depth))
    }
}
