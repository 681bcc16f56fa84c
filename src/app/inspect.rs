//! Looking into a model: aiming, measuring, hiding, moving and cutting.

use glam::DVec3;

use super::Panel;
use super::action::{InspectAction, Mode};
use super::state::State;
use crate::geometry::{Pixel, Side};
use crate::scene::{ObjectId, Scene, Section};
use crate::words;

/// As a share of the view's height.
const NUDGE: f64 = 0.025;
/// How many presses take the section from one end of the model to the other.
const SECTION_STEPS: f32 = 50.0;

impl State {
    pub fn inspect(&mut self, action: InspectAction) {
        let Some((model, shot)) = self.model.clone().zip(self.shot()) else { return };
        let (scene, view) = (model.scene(), &shot.view);
        let head = self.selected_object();
        let is_selected = |object: &ObjectId| head.is_some_and(|head| scene.is_within(*object, head));
        let subtree = scene.object_ids().filter(is_selected);
        let nudge = self.camera.height_at_target() * NUDGE;
        match action {
            InspectAction::Aim(way) | InspectAction::AimFaster(way) => {
                let step = way.vector().as_ivec2() * if action == InspectAction::Aim(way) { 1 } else { 8 };
                let (x, y) = (self.crosshair.x + step.x, self.crosshair.y - step.y);
                self.crosshair = Pixel { x: x.clamp(0, view.width - 1), y: y.clamp(0, view.height - 1) };
            }
            InspectAction::Pick => self.pick_at(if self.mode == Mode::Crosshair {
                self.crosshair
            } else {
                Pixel::containing(view.middle())
            }),
            InspectAction::Measure => {
                self.tape = self.picked_point().filter(|&point| Some(point) != self.tape);
                self.say(if self.tape.is_some() {
                    "now pick the other point"
                } else {
                    "pick a point, then press t to measure from it"
                });
            }
            InspectAction::Hide | InspectAction::Isolate if self.selection.is_none() => {
                self.say("pick an object first")
            }
            InspectAction::Hide if subtree.clone().all(|object| !self.pose.shows(object)) => {
                self.pose.hidden.retain(|object| !is_selected(object))
            }
            InspectAction::Hide => {
                self.pose.hidden.extend(subtree);
                self.say("hidden; H shows all");
            }
            InspectAction::Isolate => {
                self.pose.hidden = scene.object_ids().filter(|object| !is_selected(object)).collect();
                self.say("isolated; H shows all");
            }
            InspectAction::ShowAll => self.pose.hidden.clear(),
            InspectAction::Search => {
                self.panels.visit(Panel::Objects);
                (self.objects.is_typing, self.objects.search) = (true, String::new());
            }
            InspectAction::Nudge(way) => self
                .shift_selection(scene, (view.basis.right * way.vector().x + view.basis.up * way.vector().y) * nudge),
            InspectAction::Push(step) => self.shift_selection(scene, view.basis.forward * step.sign() * nudge),
            InspectAction::PutBack => {
                let offset = self.selected_object().map(|object| self.pose.offset(object)).unwrap_or_default();
                self.shift_selection(scene, -offset.as_dvec3());
                self.pose.moved.retain(|object, _| !is_selected(object));
                // Under a parent that has moved, standing still has to be said.
                if head.is_some_and(|head| scene.ancestry(head).any(|ancestor| self.pose.moved.contains_key(&ancestor)))
                {
                    self.pose.moved.extend(subtree.map(|object| (object, glam::Vec3::ZERO)));
                }
            }
            InspectAction::Section => {
                let axis = self.pose.section.map_or(0, |section| section.axis + 1);
                // The half that is towards the eye goes, so that the cut can be seen.
                let keeps = |axis: usize| if view.basis.forward[axis] > 0.0 { Side::Front } else { Side::Back };
                self.cut(
                    scene,
                    (axis < 3).then(|| Section { axis, at: scene.bounds.centre()[axis], keeps: keeps(axis) }),
                );
            }
            InspectAction::FlipSection => {
                self.cut(scene, self.pose.section.map(|section| Section { keeps: section.keeps.opposite(), ..section }))
            }
            InspectAction::Slide(step) => {
                let (bounds, slid) = (self.pose.bounds(scene), |section: Section| {
                    section.at + scene.bounds.size()[section.axis] * step.sign() as f32 / SECTION_STEPS
                });
                self.cut(
                    scene,
                    self.pose.section.map(|section| Section {
                        at: slid(section).clamp(bounds.min[section.axis], bounds.max[section.axis]),
                        ..section
                    }),
                );
            }
        }
    }

    fn cut(&mut self, scene: &Scene, section: Option<Section>) {
        self.pose.section = section;
        if self.picked_point().zip(section).is_some_and(|(point, section)| section.height(point.as_vec3()) < 0.0) {
            self.selection = None;
        }
        self.say(section.map_or("no section; k makes one".to_owned(), |Section { axis, at, keeps }| {
            let place = words::to_scale(scene.origin[axis] + f64::from(at), scene.radius());
            format!(
                "section keeps {} {} {place}; [ ] slide it, R colours the inside",
                words::AXES[axis],
                if keeps == Side::Front { '≥' } else { '≤' }
            )
        }));
    }

    fn shift_selection(&mut self, scene: &Scene, by: DVec3) {
        let Some(selection) = &mut self.selection else { return };
        scene.subtree(selection.object).for_each(|object| *self.pose.moved.entry(object).or_default() += by.as_vec3());
        if let Some(surface) = selection.click.as_mut().and_then(|click| click.stack[click.chosen].surface.as_mut()) {
            surface.point += by;
        }
    }
}
