//! The open model, and everything that means something only for that model. It is replaced whole when another opens.

mod defect_browser;
mod list;
mod object_browser;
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

use super::screen::{Overlay, Panel, Staleness};
use crate::api::Model;
use crate::app::jobs::{Comparison, MeasureJob};
use crate::camera::View;
use crate::compose::{DrawnFrame, Picture, Shared};
use crate::data::ObjectId;
use crate::geometry::Pixel;
use crate::inspect::{DefectCounts, Measures};
use crate::medium::Medium;
use crate::partition::{TreeKind, World};
use crate::render::{Frame, FrameRequest};
use crate::scene::{NamedPose, Pose, Scene};

pub(crate) struct Document {
    pub model: Model,
    pub staleness: Option<Staleness>,
    pub pose: Pose,
    pub selection: Selection,
    pub tree: TreeBrowser,
    pub objects: ObjectBrowser,
    pub defects: DefectBrowser,

    /// The newest finished frame, which may be a little behind the camera.
    pub drawn: Option<Arc<DrawnFrame>>,
    /// The last frame that was drawn for cells, while `drawn` is in real pixels.
    pub stand_in: Option<Arc<DrawnFrame>>,
    /// The picture on the screen, which may be a little behind `drawn`.
    picture: Option<Box<Picture>>,
    /// How long the last frame without anti-aliasing took.
    pub frame_time: Duration,
    /// The measures of the whole model, under `None`, and of each object that has been selected.
    measures: BTreeMap<Option<ObjectId>, Measures>,
    /// The last comparison of all methods, which may be of an earlier view.
    pub comparison: Option<Box<Comparison>>,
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

    pub fn scene(&self) -> &Scene {
        self.model.scene()
    }

    pub(super) fn world(&self) -> Shared<World> {
        self.model.world.clone().into()
    }

    /// Returns the pose in a form that holds for another load of the same file.
    pub(super) fn named_pose(&self) -> NamedPose {
        NamedPose::of(&self.pose, self.scene())
    }

    pub(super) fn has_anything_selected(&self) -> bool {
        self.chosen_object().is_some() || self.selection.tape.is_some() || !self.objects.search.is_empty()
    }

    /// Returns the object to hide, isolate or frame: the selected one, or else the one with the chosen defect.
    pub fn chosen_object(&self) -> Option<ObjectId> {
        self.selection.object().or(self.defects.chosen().map(|defect| defect.object))
    }

    /// Returns where the cursor and the window of a panel's list are, or `None` if it has no list.
    pub fn list_position(&self, panel: Panel) -> Option<ListPosition> {
        match panel {
            Panel::Bsp => Some(self.tree.position()),
            Panel::Objects => Some(self.objects.position(self.selection.object())),
            Panel::Defects => Some(self.defects.position()),
            _ => None,
        }
    }

    pub fn shown(&self) -> Option<ShownFrame<'_>> {
        self.picture.as_deref().map(ShownFrame::of)
    }

    pub(super) fn shown_in_cells(&self) -> Option<ShownFrame<'_>> {
        let picture = self.picture.as_deref()?;
        Some(ShownFrame::of(picture.stand_in.as_deref().unwrap_or(picture)))
    }

    /// Returns the selected object, unless it is the model's only part.
    fn part(&self) -> Option<ObjectId> {
        self.selection.object().filter(|_| self.scene().has_several_parts())
    }

    /// Returns the measures of the selected part, or else of the whole model.
    pub fn measures(&self) -> Option<Measures> {
        self.measures.get(&self.part()).copied()
    }

    /// Counts the defects of the selected part, or else of the whole model.
    pub fn defect_counts(&self) -> Option<DefectCounts> {
        let inspection = self.defects.inspection.as_ref()?;
        Some(match self.part() {
            Some(part) => inspection.counts(self.scene().subtree(part)),
            None => inspection.total,
        })
    }

    pub(super) fn wanted_measures(&self) -> Option<MeasureJob> {
        self.measures().is_none().then(|| MeasureJob { world: self.world(), part: self.part() })
    }

    /// Returns the overlay that lists the warnings, if there are any.
    pub(super) fn warnings(&self) -> Option<Overlay> {
        let warnings = self.model.warnings().to_vec();
        if self.staleness.is_none() && warnings.is_empty() {
            return None;
        }
        Some(Overlay::Warnings { staleness: self.staleness.clone(), warnings })
    }
}

/// The frame on the screen. It may be a little behind the camera, so whatever is drawn over it uses its `request`.
#[derive(Clone, Copy)]
pub(crate) struct ShownFrame<'a> {
    pub request: &'a FrameRequest,
    /// In slow motion, this holds only the steps that have been played.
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

    /// Returns the distance along the view axis to what shows at a pixel.
    pub fn distance_at(self, pixel: Pixel) -> Option<f64> {
        Some(self.view().distance_at(self.frame.buffer.front(pixel)?.depth))
    }
}
