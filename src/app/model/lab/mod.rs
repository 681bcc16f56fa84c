//! How the picture is drawn, and how much of that is shown. None of the lab shows until it is asked for.

mod playback;

use std::sync::Arc;
use std::time::Duration;

use strum::VariantArray;

pub(crate) use playback::{Playback, PlaybackAction};

use super::screen::{Layout, Message, Need, Panel};
use super::step::{Step, next_variant};
use crate::app::jobs::DrawnFrame;
use crate::partition::{Branch, TreeKind};
use crate::render::{Quantity, RenderSettings};
use crate::shade::Shading;
use crate::visibility::{DepthBits, Detail, Event, Method};

pub(crate) struct Lab {
    settings: RenderSettings,
    options: LabOptions,
    playback: Option<Playback>,
}

/// The lab's options that are not render settings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LabOptions {
    /// A second method, drawn beside the first.
    pub rival: Option<Method>,
    /// What the heatmap shows.
    pub quantity: Quantity,
    pub tree_kind: TreeKind,
    /// Warnock's.
    pub shows_quadtree: bool,
    /// Whether the Pick panel lists what each of the four ways found.
    pub compares_picks: bool,
    pub starts_in_slow_motion: bool,
}

impl LabOptions {
    pub const USUAL: Self = Self {
        rival: None,
        quantity: Quantity::Distance,
        tree_kind: TreeKind::Bsp,
        shows_quadtree: true,
        compares_picks: false,
        starts_in_slow_motion: false,
    };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LabAction {
    Shading(Step),
    UseShading(Shading),
    NextEdges,
    /// Between the z-buffer and the BSP tree.
    SwitchMethod,
    NextMethod,
    UseMethod(Method),
    NextRival,
    NextDepthBits,
    NextCull,
    NextBlendOrder,
    NextQuantity,
    NextTreeKind,
    ToggleBackFaces,
    ToggleQuadtree,
    TogglePickComparison,
    ToggleSlowMotion,
    Playback(PlaybackAction),
    /// Ends slow motion, or else takes the rival away.
    Leave,
}

impl LabAction {
    /// Without a model, a switch would be thrown unseen.
    pub(super) fn needs_a_model(self) -> bool {
        !matches!(self, Self::Shading(_) | Self::UseShading(_) | Self::NextEdges)
    }

    /// The panel without which nothing would be seen to happen.
    pub(super) fn panel_affected(self) -> Option<Panel> {
        match self {
            Self::NextQuantity => Some(Panel::DEPTH),
            Self::NextTreeKind => Some(Panel::BSP),
            Self::TogglePickComparison => Some(Panel::PICK),
            _ => None,
        }
    }
}

impl Lab {
    pub(super) fn new(settings: RenderSettings, options: LabOptions) -> Self {
        Self { settings, options, playback: options.starts_in_slow_motion.then(Playback::new) }
    }

    pub(super) fn settings(&self) -> &RenderSettings {
        &self.settings
    }

    pub fn method(&self) -> Method {
        self.settings.visibility.method
    }

    pub fn depth_bits(&self) -> DepthBits {
        self.settings.visibility.depth_bits
    }

    pub fn options(&self) -> LabOptions {
        self.options
    }

    pub fn playback(&self) -> Option<&Playback> {
        self.playback.as_ref()
    }

    pub(super) fn is_playing(&self) -> bool {
        self.playback().is_some_and(Playback::is_playing)
    }

    /// Whether what is on show happens pixel by pixel, so that finer ones would hide it.
    pub(super) fn needs_big_pixels(&self) -> bool {
        let shows_squares = self.method() == Method::Warnock && self.options.shows_quadtree;
        self.playback.is_some() || shows_squares || self.options.compares_picks
    }

    /// Counting costs time, so it is done only while something shows the counts.
    pub(super) fn detail(&self, layout: &Layout) -> Detail {
        let shows_overdraw = self.options.quantity == Quantity::Overdraw && layout.shows(Panel::DEPTH);
        if self.playback.is_some() {
            Detail::Steps
        } else if shows_overdraw || layout.needs(Need::Counts) {
            Detail::Counts
        } else {
            Detail::Picture
        }
    }

    pub(super) fn update(&mut self, action: LabAction) -> Option<Message> {
        let RenderSettings { visibility, shading, .. } = &mut self.settings;
        let options = &mut self.options;
        match action {
            LabAction::Shading(step) => {
                let next = step.through(Shading::VARIANTS, shading.mode);
                return self.update(LabAction::UseShading(next));
            }
            LabAction::UseShading(mode) => {
                shading.mode = mode;
                return Some(Message::Shading(shading.mode));
            }
            LabAction::NextEdges => {
                shading.edges = next_variant(shading.edges);
                return Some(Message::Edges(shading.edges));
            }
            LabAction::SwitchMethod if visibility.method == Method::ZBuffer => visibility.method = Method::Bsp,
            LabAction::SwitchMethod => visibility.method = Method::ZBuffer,
            LabAction::NextMethod => visibility.method = next_variant(visibility.method),
            LabAction::UseMethod(method) => visibility.method = method,
            LabAction::NextRival => options.rival = next_rival(visibility.method, options.rival),
            LabAction::NextDepthBits => {
                visibility.depth_bits = next_variant(visibility.depth_bits);
                return Some(Message::DepthBits(visibility.depth_bits));
            }
            LabAction::NextCull => {
                visibility.cull = next_variant(visibility.cull);
                return Some(Message::Cull(visibility.cull));
            }
            LabAction::NextBlendOrder => {
                visibility.blend_order = next_variant(visibility.blend_order);
                return Some(Message::BlendOrder(visibility.blend_order));
            }
            LabAction::NextQuantity => options.quantity = next_variant(options.quantity),
            LabAction::NextTreeKind => {
                options.tree_kind = Step::Forward.through(&[TreeKind::Bsp, TreeKind::Octree], options.tree_kind);
            }
            LabAction::ToggleBackFaces => shading.back_faces = next_variant(shading.back_faces),
            LabAction::ToggleQuadtree if visibility.method != Method::Warnock => return Some(Message::NoQuadtree),
            LabAction::ToggleQuadtree => options.shows_quadtree = !options.shows_quadtree,
            LabAction::TogglePickComparison => {
                options.compares_picks = !options.compares_picks;
                return Some(if options.compares_picks {
                    Message::PickingInAllWays
                } else {
                    Message::PickingWhatShows
                });
            }
            LabAction::ToggleSlowMotion | LabAction::Leave if self.playback.is_some() => self.playback = None,
            LabAction::ToggleSlowMotion => self.playback = Some(Playback::new()),
            LabAction::Leave => options.rival = None,
            LabAction::Playback(action) => self.playback.as_mut()?.update(action),
        }
        None
    }

    /// Lets slow motion move on. Returns the path to a node of the BSP tree, if it has just come to one.
    pub(super) fn play(&mut self, drawn: Option<Arc<DrawnFrame>>, elapsed: Duration) -> Option<Vec<Branch>> {
        let step_reached = self.playback.as_mut()?.advance(drawn, elapsed)?;
        if self.options.tree_kind != TreeKind::Bsp {
            return None;
        }
        match &step_reached.event {
            Event::NodePainted { path, .. } | Event::SubtreeOutsideFrustum { path, .. } => Some(path.clone()),
            _ => None,
        }
    }
}

/// Each of the other methods in turn, and then none.
fn next_rival(method: Method, rival: Option<Method>) -> Option<Method> {
    let mut rivals: Vec<_> = Method::VARIANTS.iter().copied().filter(|&other| other != method).map(Some).collect();
    rivals.push(None);
    Step::Forward.through(&rivals, rival)
}
