//! The second stage of composing: a drawn frame becomes one or two panes. Slow motion is replayed to its present step,
//! and then tints, outlines, defects, titles and labels are added.

use std::ops::Range;
use std::sync::Arc;

use super::diagram::narration::narrate_frame;
use super::diagram::step::{Moment, mark_ray_from_outside};
use super::diagram::tree::SmallTree;
use super::frame::{BesideFrame, Centres, DrawnFrame, FrameJob, FrameRenderer};
use super::pane::{Pane, TitlePart, Tone};
use super::region::NodeRegion;
use super::shared::{Recycler, Shared};
use super::{palette, tints};
use crate::data::ObjectId;
use crate::geometry::{Aabb, Pixel};
use crate::inspect::Inspection;
use crate::parallel::CancelToken;
use crate::partition::TreeKind;
use crate::pick::{HitRecord, PickMethod, pick};
use crate::render::overlay::mark_defects;
use crate::render::{Frame, Heatmap, Quantity};
use crate::visibility::{Method, RayPath};

#[derive(Clone, PartialEq)]
pub(crate) struct PictureJob {
    pub drawn: Shared<DrawnFrame>,
    /// If `drawn` is in real pixels, this is the same view in glyphs, for the cells that stand in for those pixels.
    pub stand_in: Option<Shared<DrawnFrame>>,
    /// The number of steps played, or `None` outside slow motion.
    pub steps: Option<usize>,
    pub overlays: Overlays,
    pub heatmap: Option<Quantity>,
    /// The pixel whose surfaces are wanted, for a plot of their depths.
    pub probe: Option<Pixel>,
}

/// The overlays that read the frame's visibility buffer or its trace. Any other is a [`Mark`](super::Mark).
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Overlays {
    pub node: Option<NodeRegion>,
    /// The octree cells to outline.
    pub cells: Vec<Aabb>,
    pub names: Option<PolygonNames>,
    pub selected: Option<ObjectId>,
    /// A triangle of the picked face.
    pub face: Option<usize>,
    pub defects: Option<MarkedDefects>,
    /// If this is set, the squares that Warnock's method divided are drawn.
    pub shows_quadtree: bool,
    /// If this is set, what slow motion has yet to draw shows faintly. It is the reason for a cut or a division.
    pub hints_at_undrawn: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) struct PolygonNames {
    pub tree: Shared<SmallTree>,
    /// The number of the tree's nodes that have been divided so far.
    pub built: usize,
}

/// Some of a model's defects, to mark on a picture.
#[derive(Clone, PartialEq)]
pub(crate) struct MarkedDefects {
    pub inspection: Shared<Inspection>,
    pub range: Range<usize>,
}

impl MarkedDefects {
    pub fn all(inspection: Shared<Inspection>) -> Self {
        Self { range: 0..inspection.defects.len(), inspection }
    }
}

pub(crate) struct Picture {
    pub job: PictureJob,
    partial: Option<Arc<Frame>>,
    pub pane: Pane,
    pub beside: Option<Pane>,
    /// This is true if any pixel shows the selected object.
    pub selection_shows: bool,
    /// The ray that the last step of slow motion cast, if it cast one.
    pub ray: Option<RayPath>,
    /// There is no heatmap if none was asked for, or if nothing is in view.
    pub heatmap: Option<Heatmap>,
    /// The objects that the ray through the probed pixel meets, nearest first.
    pub probed: Vec<HitRecord>,
    pub stand_in: Option<Box<Self>>,
}

impl Picture {
    /// Returns the frame, or in slow motion as much of it as has been played.
    pub fn frame(&self) -> &Frame {
        self.partial.as_deref().unwrap_or(&self.job.drawn.frame)
    }

    pub fn into_panes(self) -> Vec<Pane> {
        [self.pane].into_iter().chain(self.beside).collect()
    }
}

/// Composes one picture after another, and reuses the buffers in which it replays slow motion.
#[derive(Default)]
pub(crate) struct PictureComposer {
    partial_frames: Recycler<Frame>,
}

impl PictureComposer {
    /// Composes a picture, which is left unfinished if `cancel` fires.
    pub fn compose(&mut self, job: PictureJob, cancel: &CancelToken) -> Picture {
        let DrawnFrame { job: FrameJob { world, request, pen, .. }, frame: whole, .. } = &*job.drawn;
        let partial = job.steps.and_then(|steps| {
            let mut partial = self.partial_frames.take_back().unwrap_or_default();
            partial.replay(whole, steps, world, request, cancel)?;
            Some(self.partial_frames.give_out(partial))
        });
        let frame = partial.as_deref().unwrap_or(whole);
        let mut pane = Pane::of(frame.image.clone());
        job.mark_tree(&mut pane, frame);
        let selection_shows = job.mark_selection(&mut pane, frame);
        let stage = request.geometry_stage(world);
        let ray = job.moment().ray(&stage);
        if job.overlays.hints_at_undrawn && !job.moment().is_finished() {
            job.moment().hint_at_undrawn(&mut pane.image, &frame.buffer);
        }
        if job.overlays.shows_quadtree {
            job.moment().mark_quadtree(&mut pane.image);
        }
        job.moment().mark_step(&mut pane, ray.as_ref(), &stage, *pen);
        let mut beside = job.pane_beside(&mut pane, ray.as_ref());
        if let Some(beside) = &mut beside {
            job.name_enlargement([&mut pane, beside]);
        }

        let heatmap = job.heatmap.and_then(|quantity| Heatmap::new(quantity, frame, &request.view));
        let probed = job.probe.map(|pixel| pick(PickMethod::Ray, &stage, &whole.buffer, pixel, 0)).unwrap_or_default();
        let stand_in = job.stand_in.clone().map(|drawn| {
            let in_cells = PictureJob { drawn, stand_in: None, heatmap: None, probe: None, ..job.clone() };
            Box::new(self.compose(in_cells, cancel))
        });
        Picture { job, partial, pane, beside, selection_shows, ray, heatmap, probed, stand_in }
    }
}

impl PictureJob {
    pub fn moment(&self) -> Moment<'_> {
        Moment { whole: &self.drawn.frame, played: self.steps }
    }

    /// Puts the factor in the titles of two enlarged rivals, in place of the verdict on their sharp buffers.
    fn name_enlargement(&self, panes: [&mut Pane; 2]) {
        let factor = self.drawn.job.request.view.enlargement;
        if factor > 1 && matches!(self.drawn.beside, Some(BesideFrame::Rival(_))) {
            for Pane { title, .. } in panes {
                title.truncate(1);
                title.push(TitlePart::new(format!("enlarged ×{factor}"), Tone::Remark));
            }
        }
    }

    /// Returns what the last step of slow motion decided, or `None` outside slow motion.
    pub fn sentence(&self) -> Option<String> {
        let FrameJob { world, request, .. } = &self.drawn.job;
        Some(narrate_frame(self.moment().steps(), self.steps?, &world.scene, &request.view))
    }

    /// Adds the method's own structure to the overlays: Warnock's quadtree, or the names of a small BSP tree's polygons.
    pub fn with_method_marks(mut self) -> Self {
        let job = &self.drawn.job;
        let tree = (job.method() == Method::Bsp).then(|| job.world.tree(TreeKind::Bsp));
        let small = tree.and_then(|tree| SmallTree::of(&tree, &job.world.scene));
        self.overlays.names = small.map(|tree| PolygonNames { built: tree.nodes.len(), tree: Shared::new(tree) });
        self.overlays.shows_quadtree = true;
        self
    }

    /// Returns the same picture of a frame in other pixels, or `None` if that frame's slow motion has no such step.
    pub fn redrawn(&self, frame: FrameJob) -> Option<Self> {
        let drawn = FrameRenderer::default().draw_to_the_end(frame, Centres::Needed);
        let steps = match self.steps {
            Some(_) => Some(self.moment().same_in(&drawn.frame)?),
            None => None,
        };
        Some(Self { drawn: drawn.into(), steps, ..self.clone() })
    }

    fn mark_tree(&self, pane: &mut Pane, frame: &Frame) {
        let job = &self.drawn.job;
        let Overlays { node, cells, names, .. } = &self.overlays;
        if let Some(region) = node {
            // Named polygons are not tinted, because they are recognised by their own colours.
            let colour_at = |point| match region.colour_at(point) {
                Some(_) if names.is_some() => None,
                side => side.or(Some(palette::OUTSIDE_NODE)),
            };
            tints::recolour(&mut pane.image, &frame.buffer, &job.request, colour_at);
        }
        for ends in cells.iter().flat_map(|cell| cell.edges()) {
            let (view, ends) = (&job.request.view, ends.map(Into::into));
            job.pen.line_unless_hidden(&mut pane.image, view, &frame.buffer, ends, palette::OUTSIDE_NODE);
        }
        if let Some(PolygonNames { tree, built }) = names {
            tree.label(pane, *built, &frame.buffer, &job.stage());
        }
    }

    /// Marks the selected object, the picked face and the defects. Returns whether any of the selected object shows.
    fn mark_selection(&self, Pane { image, .. }: &mut Pane, Frame { buffer, .. }: &Frame) -> bool {
        let job = &self.drawn.job;
        let Overlays { selected, face, defects, .. } = &self.overlays;
        let shows = selected.is_some_and(|object| tints::outline_object(image, object, buffer, job));
        if let Some(triangle) = *face {
            tints::mark_face(image, triangle, buffer, job);
        }
        if let Some(MarkedDefects { inspection, range }) = defects {
            mark_defects(image, &inspection.defects[range.clone()], &job.request, buffer);
        }
        shows
    }

    /// Returns the second pane, if there is one, and gives the first pane its title.
    fn pane_beside(&self, first: &mut Pane, ray: Option<&RayPath>) -> Option<Pane> {
        let job = &self.drawn.job;
        match self.drawn.beside.as_ref()? {
            BesideFrame::Rival(rival) => Some(rival.beside(first, self.moment(), &job.request, job.pen)),
            BesideFrame::Outside(outside) => {
                first.title = vec![TitlePart::new("from the eye", Tone::Name)];
                let mut second = outside.pane.clone();
                if let Some(ray) = ray {
                    mark_ray_from_outside(&mut second.image, ray, &outside.view, job.pen);
                }
                Some(second)
            }
        }
    }
}
