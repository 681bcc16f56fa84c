//! Drawing to an image, and reading back what it shows.

use std::sync::OnceLock;

use super::hit::Hit;
use super::model::{Model, aspect_of};
use super::pose::Pose;
use crate::camera::{Camera, Framing, PixelGrid};
use crate::geometry::{Pixel, PixelRect};
use crate::load::limits::PICTURE_SIDE;
use crate::parallel::{self, NEVER_CANCELLED};
use crate::pick::pick_by_id;
use crate::raster::Cull;
use crate::render::{Frame, FrameRequest, RenderSettings};
use crate::scene::FieldChoice;
use crate::shade::{Image, Shading};
use crate::visibility::{Method, VisibilityBuffer};

/// Draws models into images, and says what is at a pixel of the last one.
///
/// It keeps its buffers from one frame to the next, and shares the work among the threads of rayon's current pool.
///
/// ```
/// use hither::{Model, Renderer};
///
/// let model = Model::open("models/snowmen.obj")?;
/// let mut renderer = Renderer::new();
/// renderer.render(&model, &model.camera(320, 200), 320, 200);
///
/// let (depths, faces) = (renderer.depths(), renderer.faces());
/// assert_eq!((depths[0], faces[0]), (f32::INFINITY, None));
/// assert_eq!(faces[130 * 320 + 160], renderer.pick(160, 130).map(|hit| hit.face));
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Renderer {
    settings: RenderSettings,
    pose: Pose,
    frame: Frame,
    last: Option<(Model, FrameRequest)>,
    /// If the last picture was not shaded at its pixels' centres, the first to ask resolves those.
    centres: OnceLock<VisibilityBuffer>,
}

impl Renderer {
    /// A smooth-shading, anti-aliasing z-buffer, with a transparent background.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the way in which hidden surfaces are removed.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        self.set_method(method);
        self
    }

    /// Sets which faces are dropped.
    #[must_use]
    pub fn with_cull(mut self, cull: Cull) -> Self {
        self.set_cull(cull);
        self
    }

    /// Sets how surfaces are shaded.
    #[must_use]
    pub fn with_shading(mut self, shading: Shading) -> Self {
        self.set_shading(shading);
        self
    }

    /// Sets which field colours them.
    #[must_use]
    pub fn with_field(mut self, choice: FieldChoice) -> Self {
        self.set_field(choice);
        self
    }

    /// Takes `samples` × `samples` colours for each pixel, from 1 to 8. Otherwise the number follows the picture's size.
    /// With more than one, a lit picture has ambient occlusion too.
    #[must_use]
    pub fn with_samples(mut self, samples: u8) -> Self {
        self.set_samples(Some(samples));
        self
    }

    /// Fills the background with an sRGB colour.
    #[must_use]
    pub fn with_background(mut self, colour: [u8; 3]) -> Self {
        self.set_background(Some(colour));
        self
    }

    /// As [`with_method`](Self::with_method), from the next picture on.
    pub fn set_method(&mut self, method: Method) {
        self.settings.visibility.method = method;
    }

    /// As [`with_cull`](Self::with_cull), from the next picture on.
    pub fn set_cull(&mut self, cull: Cull) {
        self.settings.visibility.cull = cull;
    }

    /// As [`with_shading`](Self::with_shading), from the next picture on.
    pub fn set_shading(&mut self, shading: Shading) {
        self.settings.shading.mode = shading;
    }

    /// As [`with_field`](Self::with_field), from the next picture on.
    pub fn set_field(&mut self, choice: FieldChoice) {
        self.settings.field = choice;
    }

    /// As [`with_samples`](Self::with_samples), from the next picture on. With `None` it follows the size again.
    pub fn set_samples(&mut self, samples: Option<u8>) {
        self.settings.samples = samples.map(|samples| i32::from(samples).clamp(1, RenderSettings::MOST_SAMPLES));
    }

    /// As [`with_background`](Self::with_background), from the next picture on. With `None` it is transparent.
    pub fn set_background(&mut self, colour: Option<[u8; 3]>) {
        self.settings.shading.background = colour;
    }

    /// What the next pictures hide, move and cut away.
    pub fn pose_mut(&mut self) -> &mut Pose {
        &mut self.pose
    }

    /// As [`Model::camera`], but filled by what the pose shows, where it has been moved to.
    pub fn camera(&self, model: &Model, width: u32, height: u32) -> Camera {
        self.camera_of_aspect(model, aspect_of(width, height))
    }

    /// Draws a picture. A side longer than 8,192 pixels is cut to that.
    pub fn render(&mut self, model: &Model, camera: &Camera, width: u32, height: u32) -> &Image {
        let [width, height] = [width, height].map(|side| side.min(PICTURE_SIDE.most as u32) as i32);
        self.render_grid(model, camera, PixelGrid::square(PixelRect::sized(width, height)))
    }

    /// What shows at a pixel of the last picture.
    pub fn pick(&self, x: u32, y: u32) -> Option<Hit> {
        let [x, y] = [x, y].map(|coordinate| coordinate.min(PICTURE_SIDE.most as u32) as i32);
        self.pick_near(Pixel { x, y }, 0)
    }

    /// The last picture's depth buffer, top row first: the distance along the view axis to what is at each pixel's
    /// centre, or infinity for the background.
    pub fn depths(&self) -> Vec<f32> {
        let Some((model, request)) = &self.last else { return Vec::new() };
        self.centres_of(model, request).distances(&request.view).collect()
    }

    /// The last picture's face buffer, in the same order: the [face](Hit::face) at each pixel's centre.
    pub fn faces(&self) -> Vec<Option<usize>> {
        let Some((model, request)) = &self.last else { return Vec::new() };
        self.centres_of(model, request).faces(model.scene()).collect()
    }

    /// The values at the two ends of the last picture's colour map, for a legend. `None` if no field coloured it.
    pub fn field_range(&self) -> Option<[f64; 2]> {
        let (_, request) = self.last.as_ref()?;
        let range = request.colouring?.range;
        Some([range.low, range.high])
    }

    pub(super) fn camera_of_aspect(&self, model: &Model, aspect: f64) -> Camera {
        Framing::default().camera(model.scene(), &self.pose.resolve(model.scene()), aspect)
    }

    pub(super) fn render_grid(&mut self, model: &Model, camera: &Camera, grid: PixelGrid) -> &Image {
        let scene = model.scene();
        let mut settings = self.settings.clone();
        // The viewer shows another field then, but it can say so.
        if settings.field.unknown_name(scene).is_some() {
            settings.field = FieldChoice::none();
        }
        let request = FrameRequest::new(scene, camera, self.pose.resolve(scene), grid, settings);
        self.frame.draw_image(&model.world, &request, &NEVER_CANCELLED);
        self.centres = OnceLock::new();
        self.last = Some((model.clone(), request));
        &self.frame.image
    }

    pub(super) fn pick_near(&self, pixel: Pixel, slop: i32) -> Option<Hit> {
        let (model, request) = self.last.as_ref()?;
        let stage = request.geometry_stage(&model.world);
        Hit::of(&pick_by_id(&stage, self.centres_of(model, request), pixel, slop)?, &stage)
    }

    fn centres_of(&self, model: &Model, request: &FrameRequest) -> &VisibilityBuffer {
        if request.is_shaded_at_centres(model.scene()) {
            return &self.frame.buffer;
        }
        parallel::get_or_make(&self.centres, || {
            let mut frame = Frame::default();
            frame.resolve(&model.world, request, &NEVER_CANCELLED);
            frame.buffer
        })
    }
}
