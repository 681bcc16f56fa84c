//! A view seen from outside: its eye, its frustum, and what becomes of each part of the scene.
//!
//! The observer goes along with the eye, to its right and above it, so the frustum always lies from left to right.

use glam::{DVec2, DVec3, Vec4};
use strum::VariantArray;

use crate::camera::{Camera, PixelGrid, Projection, View};
use crate::colour::{Rgb, opaque, to_linear, to_srgb};
use crate::compose::pane::{Pane, TitlePart, Tone};
use crate::geometry::{Pixel, PixelRect, Plane, edges_of};
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::raster::{Cull, Fragment, GeometryStage, PosedTriangle};
use crate::render::overlay::{Pen, marks};
use crate::render::{Frame, FrameRequest};
use crate::scene::{Primitive, PrimitiveId, Scene};
use crate::shade::Image;
use crate::visibility::{VisibilityBuffer, VisibilitySettings};

/// For each unit that the observer is to the eye's right, it is this far above the eye and this far behind it.
const ABOVE: f64 = 0.6;
const BEHIND: f64 = 0.12;
const MARGIN: f64 = 1.1;
/// Hidden surfaces are found with a z-buffer of at least this many rows.
const FEWEST_ROWS_OF_DEPTHS: i32 = 300;
/// The far plane is left out if it is more than this many times as distant as the scene's far side.
const FARTHEST_SHOWN: f64 = 1.5;
const SHOWING_THROUGH: f32 = 0.8;
const SIDES: Rgb = [120, 100, 30];
const PLANES: Rgb = [255, 205, 0];

/// What happens to a point of a surface in the eye's view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Visibility {
    Seen,
    /// Something opaque is in front of the point.
    Hidden,
    /// The point's triangle is culled for the way that it faces.
    Culled,
    /// The point is outside the frustum.
    Clipped,
}

impl Visibility {
    pub fn colour(self) -> Rgb {
        match self {
            Self::Seen => [60, 215, 110],
            Self::Hidden => [70, 130, 255],
            Self::Culled => [255, 85, 70],
            Self::Clipped => [150; 3],
        }
    }
}

pub(crate) struct OutsideView {
    pub pane: Pane,
    /// The observer's view.
    pub view: View,
}

impl OutsideView {
    /// Draws the view from outside, at the size of the frame that it explains. `up` is the camera's up direction.
    pub fn draw(world: &World, request: &FrameRequest, up: DVec3, pen: Pen, cancel: &CancelToken) -> Self {
        let frustum = Frustum::of(request, &world.scene);
        let view = observer(request, &frustum, up, &world.scene);
        let unculled = VisibilitySettings { cull: Cull::None, ..VisibilitySettings::default() };
        let from_outside =
            |samples| Frame::resolved(world, &in_view(request, view.magnified(samples), unculled.clone()), cancel);

        let samples = request.samples().min(2);
        let buffer = from_outside(samples);
        let classifier = Classifier::new(world, request, cancel);
        let sample_view = view.magnified(samples);
        let light_at = |sample| classifier.light_at(sample, &buffer, &sample_view);
        let image = Image::from_fn(view.rect(), |pixel| {
            let sum: Vec4 = PixelRect::around(pixel, 0).magnified(samples).pixels().filter_map(light_at).sum();
            if sum.w == 0.0 { [0; 4] } else { to_srgb((sum / sum.w).with_w(sum.w / (samples * samples) as f32)) }
        });

        let mut pane = Pane::of(image);
        pane.title = Visibility::VARIANTS.iter().map(|kind| TitlePart::new(kind, Tone::Key(kind.colour()))).collect();
        frustum.draw(&mut pane, &view, &if samples == 1 { buffer } else { from_outside(1) }, pen);
        Self { pane, view }
    }
}

/// Returns the same request for another view, resolved with other settings.
fn in_view(request: &FrameRequest, view: View, visibility: VisibilitySettings) -> FrameRequest {
    let mut request = FrameRequest { view, ..request.clone() };
    request.settings.visibility = visibility;
    request
}

/// Returns an orthographic view that just holds the scene, the eye and the frustum.
fn observer(request: &FrameRequest, frustum: &Frustum, up: DVec3, scene: &Scene) -> View {
    let shown = &request.view;
    let right = shown.basis.right;
    let backwards = (right + up * ABOVE - up.cross(right) * BEHIND).normalize();
    let mut camera = Camera::new(backwards.into(), [0.0; 3], up.into()).with_projection(Projection::Orthographic);
    let basis = camera.basis();

    let bounds = request.pose.bounds(scene);
    let corners = if scene.has_outliers() { scene.bulk } else { bounds }.corners().map(DVec3::from);
    let points = [&corners[..], &frustum.near, &frustum.end, &[frustum.eye]].concat();
    let across = points.iter().map(|point| DVec2::new(point.dot(basis.right), point.dot(basis.up)));
    let low = across.clone().fold(DVec2::INFINITY, DVec2::min);
    let high = across.fold(DVec2::NEG_INFINITY, DVec2::max);
    let middle = low.midpoint(high);
    let centre = scene.bulk.centre().as_dvec3().project_onto(backwards) + basis.right * middle.x + basis.up * middle.y;
    camera.shift(scene.origin + centre);

    let pixel_aspect = shown.scale.y / shown.scale.x;
    let grid = PixelGrid { rect: shown.rect(), pixel_aspect, line_width: shown.line_width, medium: request.medium };
    let height = ((high - low).x / grid.aspect()).max((high - low).y) * MARGIN;
    camera.eye = camera.target + backwards * height / (2.0 * camera.tan_half_fov());
    View::new(&camera, scene, bounds, grid)
}

struct Frustum {
    eye: DVec3,
    /// The corners of the frustum's two ends, each clockwise from the top left of the picture.
    near: [DVec3; 4],
    end: [DVec3; 4],
    ends_at_far_plane: bool,
    /// The points where the frustum's edges begin. All four are the eye, unless the view is orthographic.
    apex: [DVec3; 4],
}

impl Frustum {
    fn of(FrameRequest { view, pose, .. }: &FrameRequest, scene: &Scene) -> Self {
        let distances = pose.bounds(scene).corners().map(|corner| view.distance_to(corner.into()));
        let far_side = distances.into_iter().fold(view.near + scene.radius(), f64::max);
        let ends_at_far_plane = view.far <= far_side.abs() * FARTHEST_SHOWN;
        Self {
            eye: view.eye,
            near: view.section(view.near),
            end: view.section(if ends_at_far_plane { view.far } else { far_side }),
            ends_at_far_plane,
            apex: view.section(view.near.min(0.0)),
        }
    }

    /// Returns the name and the corners of each clipping plane that is shown.
    fn planes(&self) -> impl Iterator<Item = (&'static str, [DVec3; 4])> {
        [("near", self.near)].into_iter().chain(self.ends_at_far_plane.then_some(("far", self.end)))
    }

    fn draw(&self, pane: &mut Pane, view: &View, buffer: &VisibilityBuffer, pen: Pen) {
        let scene = pane.image.clone();
        pane.draw_lines(|image| self.draw_edges(image, view, buffer, pen));
        if pen == Pen::OnePixel {
            show_through(&mut pane.image, &scene, buffer);
        }
        pane.keep_clear_of_surfaces(buffer);
        if let Some(position) = view.project(self.eye) {
            pane.draw_lines(|image| pen.dot(image, position, PLANES));
            pane.label(position - DVec2::Y * pen.marker_width(), "eye", PLANES);
        }
        for (name, corners) in self.planes() {
            let on_screen = corners.into_iter().filter_map(|corner| view.project(corner));
            if let Some(lowest) = on_screen.max_by(|one, other| one.y.total_cmp(&other.y)) {
                pane.label(lowest, name, PLANES);
            }
        }
    }

    fn draw_edges(&self, image: &mut Image, view: &View, buffer: &VisibilityBuffer, pen: Pen) {
        for (from, to) in self.apex.into_iter().zip(self.end) {
            pen.line_unless_hidden(image, view, buffer, [from, to], SIDES);
        }
        for (_, corners) in self.planes() {
            for ends in edges_of(&corners) {
                pen.line_unless_hidden(image, view, buffer, ends, PLANES);
            }
        }
    }
}

/// Lets the scene show through the lines that were drawn over it. Among big pixels, they would hide much of it.
fn show_through(image: &mut Image, scene: &Image, buffer: &VisibilityBuffer) {
    for (pixel, _) in buffer.covered() {
        if let Some([red, green, blue, _]) = scene.get(pixel).filter(|&colour| image.get(pixel) != Some(colour)) {
            marks::tint(image, pixel, [red, green, blue], SHOWING_THROUGH);
        }
    }
}

/// Finds whether a point is seen, hidden, culled or clipped in the eye's view.
struct Classifier<'a> {
    stage: GeometryStage<'a>,
    /// The eye's view, in enough pixels to tell what is hidden.
    fine_view: View,
    depths: VisibilityBuffer,
}

impl<'a> Classifier<'a> {
    fn new(world: &'a World, request: &'a FrameRequest, cancel: &CancelToken) -> Self {
        let factor = (FEWEST_ROWS_OF_DEPTHS / request.view.height.max(request.view.width / 4).max(1)).max(1);
        let fine_view = request.view.magnified(factor);
        let VisibilitySettings { cull, ref frozen, .. } = request.settings.visibility;
        let exact = VisibilitySettings { cull, frozen: frozen.clone(), ..VisibilitySettings::default() };
        let depths = Frame::resolved(world, &in_view(request, fine_view.clone(), exact), cancel);
        Self { stage: request.geometry_stage(world), fine_view, depths }
    }

    /// Returns the linear colour that the observer sees at a pixel, with an alpha of 1.
    fn light_at(&self, pixel: Pixel, buffer: &VisibilityBuffer, observer: &View) -> Option<Vec4> {
        let Fragment { depth, primitive } = buffer.front(pixel)?;
        let visibility = self.classify(observer.unproject(pixel, depth), primitive);
        let towards_light = (observer.basis.up * 0.7 - observer.basis.forward - observer.basis.right * 0.3).normalize();
        let facing = self.plane_of(primitive).map_or(1.0, |plane| plane.normal.dot(towards_light).abs());
        Some((to_linear(opaque(visibility.colour())) * (0.2 + 0.8 * facing as f32)).with_w(1.0))
    }

    fn classify(&self, point: DVec3, primitive: PrimitiveId) -> Visibility {
        let view = &self.fine_view;
        let distance = view.distance_to(point);
        let Some(position) = view.project_in_picture(point).filter(|_| (view.near..=view.far).contains(&distance))
        else {
            return Visibility::Clipped;
        };
        if self.triangle(primitive).is_some_and(|triangle| self.stage.is_dropped_in_scene_space(&triangle)) {
            return Visibility::Culled;
        }
        let Some(front) = self.depths.view().opaque(Pixel::containing(position)) else { return Visibility::Seen };
        // The stored depth belongs to the pixel's centre. On a slanted surface, the depth along the point's own ray
        // differs.
        let stored = view.distance_at(front.depth);
        let on_its_ray = self.plane_of(front.primitive).map_or(stored, |plane| view.ray(position).meets(plane));
        let is_behind = distance > stored.max(on_its_ray) + 2.0 * view.pixel_size_at(point);
        if is_behind && front.primitive != primitive { Visibility::Hidden } else { Visibility::Seen }
    }

    fn triangle(&self, primitive: PrimitiveId) -> Option<PosedTriangle> {
        let Primitive::Triangle(index) = self.stage.scene().primitive(primitive) else { return None };
        self.stage.triangle(index)
    }

    fn plane_of(&self, primitive: PrimitiveId) -> Option<Plane> {
        Plane::through(self.triangle(primitive)?.corners.map(DVec3::from))
    }
}
