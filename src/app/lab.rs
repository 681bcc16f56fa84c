//! The lab's switches. None of them shows until it is asked for.

use clap::ValueEnum;

use super::Panel;
use super::action::{LabAction, Step};
use super::playback::Playback;
use super::state::State;
use super::tree_browser::TreeBrowser;
use super::work::TableJob;
use crate::partition::TreeKind;
use crate::raster::Cull;
use crate::render::MethodResult;
use crate::render::Quantity;
use crate::shade::BackFaces;
use crate::visibility::{BlendOrder, DepthBits, Detail, Method};
use crate::words::number;

const MOST_TRIANGLES_COUNTED_IN_MOTION: usize = 100_000;

#[derive(Default)]
pub(super) struct Lab {
    /// A second method, drawn beside the first.
    pub rival: Option<Method>,
    pub playback: Option<Playback>,
    pub quantity: Quantity,
    pub hides_quadtree: bool,
    /// Whether the Pick panel lists what each of the four ways found.
    pub compares_picks: bool,
    /// The last comparison of all methods, and the view that it was of.
    pub table: Option<(TableJob, Vec<MethodResult>)>,
}

impl State {
    pub fn experiment(&mut self, action: LabAction) {
        fn next<T: ValueEnum + Copy + PartialEq + ToString>(choice: &mut T) -> String {
            *choice = Step::On.through(T::value_variants(), *choice);
            choice.to_string()
        }
        let Some(view) = self.shot().map(|shot| shot.view) else { return };
        let options = &mut self.preset.settings.visibility;
        match action {
            LabAction::SwitchMethod => {
                options.method = if options.method == Method::ZBuffer { Method::Bsp } else { Method::ZBuffer }
            }
            LabAction::NextMethod => drop(next(&mut options.method)),
            LabAction::Rival => {
                let rivals = <Method as strum::VariantArray>::VARIANTS
                    .iter()
                    .copied()
                    .filter(|&method| method != options.method)
                    .map(Some);
                self.lab.rival = Step::On.through(&rivals.chain([None]).collect::<Vec<_>>(), self.lab.rival);
            }
            LabAction::SlowMotion => self.lab.playback = self.lab.playback.is_none().then(Playback::default),
            LabAction::Heatmap => {
                self.lab.quantity =
                    Step::On.through(&[Quantity::Distance, Quantity::Stored, Quantity::Overdraw], self.lab.quantity);
                self.panels.show(Panel::Depth);
            }
            LabAction::TreeKind => {
                self.tree = TreeBrowser::of(Step::On.through(&[TreeKind::Bsp, TreeKind::Octree], self.tree.kind));
                self.panels.show(Panel::Bsp);
            }
            LabAction::DepthBits => {
                self.message = Some(format!("depth bits: {}", next::<DepthBits>(&mut options.depth_bits)))
            }
            LabAction::Cull => self.message = Some(format!("cull: {}", next::<Cull>(&mut options.cull))),
            LabAction::BlendOrder => {
                self.message = Some(format!("blending in {} order", next::<BlendOrder>(&mut options.blend_order)))
            }
            LabAction::Near(step) => {
                let near = self.moved_plane(view.near, step).min(view.far - (view.far - view.near) / 2.0);
                self.camera.near = Some(near);
                self.say(format!("near plane: {}; r resets it", number(near)));
            }
            LabAction::Far(step) => {
                let far = self.moved_plane(view.far, step).max(view.near + (view.far - view.near) / 2.0);
                self.camera.far = Some(far);
                self.say(format!("far plane: {}; r resets it", number(far)));
            }
            LabAction::MarkBackFaces => {
                self.preset.settings.shading.back_faces =
                    Step::On.through(BackFaces::value_variants(), self.preset.settings.shading.back_faces)
            }
            LabAction::Freeze => {
                options.frozen = options.frozen.is_none().then_some(view);
                self.message = Some(
                    if options.frozen.is_some() {
                        "culling is frozen: orbit to see what it kept"
                    } else {
                        "culling follows the camera"
                    }
                    .into(),
                );
            }
            LabAction::PickWays => {
                self.lab.compares_picks ^= true;
                self.panels.show(Panel::Pick);
                self.say(if self.lab.compares_picks {
                    "a click is picked in all four ways"
                } else {
                    "a click picks what shows"
                });
            }
            LabAction::Quadtree if options.method != Method::Warnock => {
                self.say("only warnock has squares; M goes through the methods")
            }
            LabAction::Quadtree => self.lab.hides_quadtree ^= true,
        }
    }

    /// Close to the model a plane moves in small steps, to slice it. Far from it, precision goes by ratios.
    fn moved_plane(&self, distance: f64, step: Step) -> f64 {
        let radius = self.scene().map_or(1.0, |scene| scene.radius());
        let is_at_the_model = (distance - self.camera.distance()).abs() < radius && distance > radius / 5.0;
        if is_at_the_model || distance <= 0.0 {
            distance + step.sign() * radius / 10.0
        } else {
            (distance * 1.5_f64.powf(step.sign())).clamp(radius * 1e-9, radius * 1e9)
        }
    }

    /// Counting costs time, so it is done only while something shows the counts.
    pub fn detail_at_rest(&self) -> Detail {
        if self.lab.playback.is_some() {
            Detail::Steps
        } else if self.is_on_screen(Panel::Lab)
            || (self.lab.quantity == Quantity::Overdraw && self.is_on_screen(Panel::Depth))
        {
            Detail::Counts
        } else {
            Detail::Picture
        }
    }

    /// To count is to give up the z-buffer's short cuts, which a large model cannot turn without.
    pub fn detail_in_motion(&self) -> Detail {
        let is_large = self.scene().is_some_and(|scene| scene.triangles.len() > MOST_TRIANGLES_COUNTED_IN_MOTION);
        match self.detail_at_rest() {
            Detail::Counts if is_large && self.preset.settings.visibility.allows_tuned_z_buffer() => Detail::Picture,
            detail => detail,
        }
    }
}
