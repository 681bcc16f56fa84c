//! The camera, and the ways of moving it.

use std::time::Duration;

use glam::{DVec2, DVec3};
use smart_default::SmartDefault;

use super::document::Document;
use super::screen::{Message, PicturePoint, Screen};
use super::step::{Direction, Step};
use crate::camera::{Camera, Fit, Framing, Projection, View, Viewpoint};
use crate::geometry::{AXIS_NAMES, Pixel, PixelRect};
use crate::inspect::Defect;
use crate::render::overlay::marks::dimensions;
use crate::scene::{Pose, Scene, Section};

const DEGREES_PER_PRESS: f64 = 5.0;
/// A drag as long as the picture is tall turns the model by this many degrees.
const DEGREES_PER_HEIGHT: f64 = 180.0;
const SPIN_DEGREES_PER_SECOND: f64 = 40.0;
/// One key pans by this fraction of the view's height.
const PAN_PER_PRESS: f64 = 0.05;
const ZOOM_PER_PRESS: f64 = 1.15;
/// One key flies by this fraction of the scene's radius.
const STRIDE: f64 = 0.04;
const FAST_AIM_STEPS: f64 = 8.0;
const UP_AXES: [DVec3; 6] = [DVec3::Y, DVec3::Z, DVec3::X, DVec3::NEG_Y, DVec3::NEG_Z, DVec3::NEG_X];

#[derive(SmartDefault)]
pub(crate) struct Navigation {
    #[default(Camera::new([0.0, 0.0, 1.0], [0.0; 3], [0.0, 1.0, 0.0]))]
    pub camera: Camera,
    /// The framing of the first view, to which a reset returns.
    framing: Framing,
    first_view: Option<FirstView>,
    pub mode: Mode,
    crosshair: PicturePoint,
    pub is_spinning: bool,
    /// A view that goes on doing the culling, while the camera moves away from it.
    pub frozen_view: Option<View>,
}

/// The camera as it was last framed. Until the user moves it, it is framed again when the picture changes shape.
#[derive(Clone, Copy)]
struct FirstView {
    camera: Camera,
    aspect: f64,
}

/// The model that the camera looks at, and the screen that shows it.
pub(super) struct NavigationContext<'a> {
    pub document: &'a Document,
    pub screen: &'a Screen,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NavigationAction {
    /// The model turns, or slides, the way that the arrow points.
    Orbit(Direction),
    Pan(Direction),
    Zoom(Step),
    /// `Look`, `Walk` and `Climb` are for flying.
    Look(Direction),
    Walk(Direction),
    Climb(Step),

    /// A drag is measured in heights of the picture, to the right and upwards.
    DragToTurn(DVec2),
    DragToPan(DVec2),
    /// Zooms towards the pixel under the mouse, if that is over the picture.
    Wheel(Step, Option<PicturePoint>),

    LookFrom(Viewpoint),
    Reset,
    FrameSelection,
    CentreOnPick,
    /// Looks at the defect that is chosen in the list.
    ShowDefect,
    FaceSection,
    ToggleSpin,
    NextUpAxis,

    MoveNearPlane(Step),
    MoveFarPlane(Step),
    ToggleFrozenCulling,

    Enter(Mode),
    Aim(Direction),
    AimFaster(Direction),
}

/// What the arrow keys do in the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    #[default]
    Orbit,
    Fly,
    Crosshair,
    /// The arrows move the selected object.
    Move,
}

impl Navigation {
    /// Returns the navigation for a model that has just been opened. Only the spin carries over.
    pub(super) fn first_view(&self, framing: Framing, document: &Document, aspect: f64) -> Self {
        let mut navigation = Self { framing, is_spinning: self.is_spinning, ..Self::default() };
        navigation.frame(document, aspect);
        navigation
    }

    /// Returns the settings that describe the camera where it is now.
    pub(super) fn current_framing(&self) -> Framing {
        let Camera { eye, target, up, projection, near, far, .. } = self.camera;
        Framing { eye: Some(eye), target: Some(target), up: Some(up), projection, near, far, ..self.framing }
    }

    /// Moves the camera to a changed [`Self::current_framing`]. The fit and the field of view outlast a reset.
    pub(super) fn set_framing(&mut self, framing: Framing, document: &Document, aspect: f64) {
        self.camera = framing.camera(document.scene(), &document.pose, aspect);
        if framing.fit != self.framing.fit {
            self.camera.fit(document.scene(), &document.pose, aspect, framing.fit, |_| true);
        }
        self.framing = Framing { fit: framing.fit, fov: framing.fov, ..self.framing };
    }

    /// Returns the framing without its positions and distances, which mean nothing in another model.
    pub(super) fn framing_for_another(&self) -> Framing {
        Framing { eye: None, target: None, near: None, far: None, ..self.framing }
    }

    pub fn crosshair(&self) -> Option<PicturePoint> {
        (self.mode == Mode::Crosshair).then_some(self.crosshair)
    }

    /// Returns where a key picks: at the crosshair, or else in the middle.
    pub(super) fn aim(&self, picture: PixelRect) -> PicturePoint {
        self.crosshair().unwrap_or(middle_of(picture))
    }

    pub(super) fn update(&mut self, action: NavigationAction, context: &NavigationContext) -> Option<Message> {
        let document = context.document;
        let aspect = context.screen.aspect();
        let radius = document.scene().radius();
        let stride = radius * STRIDE;
        match action {
            NavigationAction::Orbit(direction) => self.orbit(direction.vector() * DEGREES_PER_PRESS),
            NavigationAction::Pan(direction) => self.pan(direction.vector() * PAN_PER_PRESS),
            NavigationAction::Zoom(step) => self.zoom(step, self.crosshair(), context),
            NavigationAction::Look(direction) => self.look(direction.vector() * DEGREES_PER_PRESS),
            NavigationAction::Walk(direction) => self.walk(direction.vector(), stride),
            NavigationAction::Climb(step) => self.camera.shift(self.camera.up * step.sign() * stride),

            NavigationAction::DragToTurn(drag) if self.mode == Mode::Fly => self.look(-drag * self.camera.fov),
            NavigationAction::DragToTurn(drag) => self.orbit(drag * DEGREES_PER_HEIGHT),
            NavigationAction::DragToPan(drag) => self.pan(drag),
            NavigationAction::Wheel(step, _) if self.mode == Mode::Fly => self.walk(DVec2::Y * step.sign(), stride),
            NavigationAction::Wheel(step, point) => self.zoom(step, point, context),

            NavigationAction::LookFrom(viewpoint) => {
                self.camera.look_from(viewpoint);
                self.camera.fit(document.scene(), &document.pose, aspect, self.framing.fit, |_| true);
            }
            NavigationAction::Reset => {
                self.is_spinning = false;
                self.frame(document, aspect);
            }
            NavigationAction::FrameSelection => self.frame_selection(document, aspect),
            NavigationAction::CentreOnPick => match document.selection.point() {
                Some(point) => self.centre_on(document.scene().origin + point),
                None => return Some(Message::text("pick a point first")),
            },
            NavigationAction::ShowDefect => {
                let defect = document.defects.chosen()?;
                self.camera = camera_on_defect(self.camera, defect, document.scene(), &document.pose, aspect);
            }
            NavigationAction::FaceSection => self.camera = camera_facing_section(self.camera, document.pose.section?),
            NavigationAction::ToggleSpin => self.is_spinning = !self.is_spinning,
            NavigationAction::NextUpAxis => return Some(self.next_up_axis(document, aspect)),

            // Neither plane goes more than half way to the other, so they never meet.
            NavigationAction::MoveNearPlane(step) => {
                let View { near, far, .. } = self.view(context)?;
                let near = moved_plane(near, step, &self.camera, radius).min(far - (far - near) / 2.0);
                self.camera.near = Some(near);
                return Some(Message::NearPlane(near));
            }
            NavigationAction::MoveFarPlane(step) => {
                let View { near, far, .. } = self.view(context)?;
                let far = moved_plane(far, step, &self.camera, radius).max(near + (far - near) / 2.0);
                self.camera.far = Some(far);
                return Some(Message::FarPlane(far));
            }
            NavigationAction::ToggleFrozenCulling if self.frozen_view.is_some() => {
                self.frozen_view = None;
                return Some(Message::text("culling follows the camera"));
            }
            NavigationAction::ToggleFrozenCulling => {
                self.frozen_view = Some(self.view(context)?);
                return Some(Message::text("culling is frozen: orbit to see what it kept"));
            }

            NavigationAction::Enter(mode) => self.enter(mode, context),
            NavigationAction::Aim(direction) => self.move_crosshair(direction.vector(), context),
            NavigationAction::AimFaster(direction) => self.move_crosshair(direction.vector() * FAST_AIM_STEPS, context),
        }
        None
    }

    pub(super) fn spin(&mut self, elapsed: Duration) {
        if self.is_spinning && !elapsed.is_zero() {
            self.camera.orbit(-SPIN_DEGREES_PER_SECOND * elapsed.as_secs_f64(), 0.0);
        }
    }

    pub(super) fn follow_aspect(&mut self, document: &Document, aspect: f64) {
        if self.first_view.is_some_and(|first| first.camera == self.camera && first.aspect != aspect) {
            self.frame(document, aspect);
        }
    }

    /// Returns the camera's view, or `None` while the picture has no room on the screen.
    fn view(&self, context: &NavigationContext) -> Option<View> {
        let scene = context.document.scene();
        Some(View::new(&self.camera, scene, context.document.pose.bounds(scene), context.screen.grid()?))
    }

    fn frame(&mut self, document: &Document, aspect: f64) {
        self.camera = self.framing.camera(document.scene(), &document.pose, aspect);
        self.first_view = Some(FirstView { camera: self.camera, aspect });
    }

    /// Frames the selected object. With nothing selected, it frames everything, outliers too.
    fn frame_selection(&mut self, document: &Document, aspect: f64) {
        let scene = document.scene();
        let selected = document.chosen_object();
        let is_included = |object| selected.is_none_or(|selected| scene.is_within(object, selected));
        let fit = if selected.is_none() { Fit::All } else { self.framing.fit };
        self.camera.fit(scene, &document.pose, aspect, fit, is_included);
    }

    /// Turns the model to the right and upwards, by moving the eye the other way.
    fn orbit(&mut self, degrees: DVec2) {
        self.camera.orbit_about(self.camera.target, -degrees);
    }

    fn pan(&mut self, heights: DVec2) {
        self.camera.pan(-heights.x, -heights.y);
    }

    /// Turns the camera about its eye, to the right and upwards.
    fn look(&mut self, degrees: DVec2) {
        self.camera.orbit_about(self.camera.eye, -degrees);
    }

    /// Moves the camera. The x of `heading` is to the right, and its y is ahead.
    fn walk(&mut self, heading: DVec2, stride: f64) {
        let basis = self.camera.basis();
        self.camera.shift((basis.right * heading.x + basis.forward * heading.y) * stride);
    }

    /// Zooms so that what shows at `point`, or else the target, stays in its place.
    fn zoom(&mut self, step: Step, point: Option<PicturePoint>, context: &NavigationContext) {
        let fixed_point = point.and_then(|point| self.point_under(point, context)).unwrap_or(self.camera.target);
        self.camera.zoom_towards(fixed_point, ZOOM_PER_PRESS.powf(step.sign()));
    }

    /// Returns the point that shows here, in file space. Over the background, it is as far away as the target.
    fn point_under(&self, point: PicturePoint, context: &NavigationContext) -> Option<DVec3> {
        let view = self.view(context)?;
        let picture = context.document.shown().map_or(view.rect(), |shown| shown.view().rect());
        let pixel = point.pixel_in(picture);
        let ray = view.ray(PicturePoint::at(pixel.centre(), picture).position_in(view.rect()));
        let distance =
            context.document.shown().and_then(|shown| shown.distance_at(pixel)).unwrap_or(self.camera.distance());
        Some(context.document.scene().origin + ray.at(distance))
    }

    /// Makes a point the target, and keeps its distance along the view axis where that would show.
    fn centre_on(&mut self, point: DVec3) {
        let forward = self.camera.basis().forward;
        let ahead = (point - self.camera.eye).dot(forward);
        let keeps_distance = ahead > 0.0 && self.camera.projection == Projection::Perspective;
        let distance = if keeps_distance { ahead } else { self.camera.distance() };
        self.camera.eye = point - forward * distance;
        self.camera.target = point;
    }

    fn next_up_axis(&mut self, document: &Document, aspect: f64) -> Message {
        let up = Step::Forward.through(&UP_AXES, self.camera.up);
        self.framing = Framing { up: Some(up), eye: None, target: None, ..self.framing };
        self.frame(document, aspect);
        let sign = if up.element_sum() < 0.0 { "-" } else { "" };
        Message::Text(format!("up is {sign}{}", AXIS_NAMES[up.abs().max_position()]))
    }

    fn enter(&mut self, mode: Mode, context: &NavigationContext) {
        self.mode = mode;
        if mode == Mode::Fly {
            self.camera.projection = Projection::Perspective;
        }
        if mode == Mode::Crosshair
            && let Some(view) = self.view(context)
        {
            let picked = context.document.selection.position_in(&view);
            self.crosshair = picked.map_or(middle_of(view.rect()), |position| PicturePoint::at(position, view.rect()));
        }
    }

    /// Moves the crosshair right and up. A step is a pixel of the moving picture, or half of one in a finer picture.
    fn move_crosshair(&mut self, steps: DVec2, context: &NavigationContext) {
        let Some(picture) = context.screen.grid().map(|grid| grid.rect) else { return };
        let step = if context.document.shown().is_some_and(|shown| shown.medium().is_fine()) { 0.5 } else { 1.0 };
        let position = self.crosshair.position_in(picture) + DVec2::new(steps.x, -steps.y) * step;
        let margin = DVec2::splat(step / 2.0);
        self.crosshair = PicturePoint::at(position.clamp(margin, dimensions(picture) - margin), picture);
    }
}

fn middle_of(picture: PixelRect) -> PicturePoint {
    PicturePoint::at(Pixel { x: picture.width() / 2, y: picture.height() / 2 }.centre(), picture)
}

/// Moves a plane in even steps close to the model, to slice it, and elsewhere by a ratio, as depth precision goes.
fn moved_plane(distance: f64, step: Step, camera: &Camera, radius: f64) -> f64 {
    let is_at_the_model = (distance - camera.distance()).abs() < radius && distance > radius / 5.0;
    if is_at_the_model || distance <= 0.0 {
        distance + step.sign() * radius / 10.0
    } else {
        (distance * 1.5_f64.powf(step.sign())).clamp(radius * 1e-9, radius * 1e9)
    }
}

/// The view of a defect is this many times as wide as the defect, clamped to these shares of its object's width.
const DEFECT_MARGIN: f64 = 2.5;
const SHARE_OF_THE_OBJECT: [f64; 2] = [0.2, 0.5];
const LEAST_DEFECT_MARGIN: f64 = 1.4;
/// A defect whose mean normal is shorter than this has no best side to look from.
const SHORTEST_NORMAL: f64 = 0.2;
/// How far a head-on view of a defect is turned towards the previous view, so that it shows some depth.
const SLANT: f64 = 0.3;
/// If the sine of the angle between the line of sight and a section's plane is below the first, it becomes the second.
const LEAST_SINE: f64 = 0.25;
const GOOD_SINE: f64 = 0.6;

fn camera_on_defect(camera: Camera, defect: &Defect, scene: &Scene, pose: &Pose, aspect: f64) -> Camera {
    let bounds = defect.bounds.shifted(pose.offset(defect.object));
    let object = pose.bounds_of(scene, defect.object);
    let centre = bounds.centre().as_dvec3();
    let backwards = -camera.basis().forward;
    let normal = defect.normal.as_dvec3();
    let outwards = (centre - object.centre().as_dvec3()) / object.radius();
    let best = [normal, outwards].into_iter().find(|direction| direction.length() > SHORTEST_NORMAL);
    let direction = (best.map_or(backwards, DVec3::normalize) + backwards * SLANT).normalize();

    let [least, most] = SHARE_OF_THE_OBJECT.map(|share| share * object.radius());
    let radius = (bounds.radius() * DEFECT_MARGIN).clamp(least, most).max(bounds.radius() * LEAST_DEFECT_MARGIN);
    let radius = if radius > 0.0 { radius } else { scene.radius() };
    let fitting = radius / (camera.tan_half_fov() * aspect.min(1.0));
    // The camera backs out of the model, because nothing could be made out from inside.
    let model = pose.bounds_shown(scene, scene.object_ids());
    let far_corner = DVec3::select(direction.cmpgt(DVec3::ZERO), model.max.into(), model.min.into());
    let way_out = ((far_corner - centre).abs() / direction.abs().max(DVec3::splat(1e-9))).min_element();
    let target = scene.origin + centre;
    Camera { eye: target + direction * fitting.max(way_out + radius / 2.0), target, ..camera }
}

/// Returns the camera unchanged if it can see the cut, and otherwise orbited to the open side.
fn camera_facing_section(camera: Camera, section: Section) -> Camera {
    let open_side = section.plane().normal;
    let backwards = -camera.basis().forward;
    let sine = backwards.dot(open_side);
    if sine >= LEAST_SINE {
        return camera;
    }
    let sine = if sine < -LEAST_SINE { -sine } else { GOOD_SINE };
    let along_plane = backwards.reject_from_normalized(open_side).normalize_or_zero();
    let direction = open_side * sine + along_plane * (1.0 - sine * sine).max(0.0).sqrt();
    Camera { eye: camera.target + direction * camera.distance(), ..camera }
}
