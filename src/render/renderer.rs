//! Drawing to an image, for programs that use hither as a library.

use std::sync::OnceLock;

use super::{Frame, FrameRequest, Model, RenderSettings};
use crate::camera::{Camera, PixelGrid};
use crate::geometry::{Pixel, PixelRect};
use crate::load::limits::PICTURE_SIDE;
use crate::parallel::NEVER_CANCELLED;
use crate::pick::pick_by_id;
use crate::raster::Cull;
use crate::scene::Pose;
use crate::shade::{Image, Shading};
use crate::visibility::{Method, VisibilityBuffer};

/// Draws models into images, and says what is at a pixel of the last one.
///
/// It keeps its buffers from one frame to the next, and shares the work among the threads of rayon's current pool.
#[derive(Debug, Default)]
pub struct Renderer {
    settings: RenderSettings,
    frame: Frame,
    last: Option<(Model, FrameRequest)>,
    /// If the last picture was not shaded at its pixels' centres, the first pick resolves those.
    centres: OnceLock<VisibilityBuffer>,
}

/// What is at a pixel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The path to the object through the model's hierarchy, outermost name first.
    pub names: Vec<String>,
    /// The face's place in the file, from 0. Lines and points are each counted by themselves.
    pub face: usize,
    /// The distance along the view axis, in the model's units.
    pub depth: f64,
    /// The point, in the model's coordinates.
    pub point: [f64; 3],
    /// The unit normal of the face's front. A line or a point has none.
    pub normal: Option<[f64; 3]>,
}

impl Renderer {
    /// A smooth-shading, anti-aliasing z-buffer, with a transparent background.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the way in which hidden surfaces are removed.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        self.settings.visibility.method = method;
        self
    }

    /// Sets which faces are dropped.
    #[must_use]
    pub fn with_cull(mut self, cull: Cull) -> Self {
        self.settings.visibility.cull = cull;
        self
    }

    /// Sets how surfaces are coloured.
    #[must_use]
    pub fn with_shading(mut self, shading: Shading) -> Self {
        self.settings.shading.mode = shading;
        self
    }

    /// Takes `samples` × `samples` colours for each pixel, from 1 to 8. Otherwise the number follows the picture's size.
    /// With more than one, a lit picture has ambient occlusion too.
    #[must_use]
    pub fn with_samples(mut self, samples: u8) -> Self {
        self.settings.samples = Some(samples.clamp(1, 8).into());
        self
    }

    /// Fills the background with an sRGB colour.
    #[must_use]
    pub fn with_background(mut self, colour: [u8; 3]) -> Self {
        self.settings.shading.background = Some(colour);
        self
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

    pub(crate) fn render_grid(&mut self, model: &Model, camera: &Camera, grid: PixelGrid) -> &Image {
        let request = FrameRequest::new(model.scene(), camera, Pose::default(), grid, self.settings.clone());
        self.frame.draw_image(&model.world, &request, &NEVER_CANCELLED);
        self.centres = OnceLock::new();
        self.last = Some((model.clone(), request));
        &self.frame.image
    }

    pub(crate) fn pick_near(&self, pixel: Pixel, slop: i32) -> Option<Hit> {
        let (model, request) = self.last.as_ref()?;
        let record = pick_by_id(&request.geometry_stage(&model.world), self.centres_of(model, request), pixel, slop)?;
        let (scene, surface) = (model.scene(), record.surface?);
        Some(Hit {
            names: scene.path(record.object),
            face: scene.face_of(surface.primitive) as usize,
            depth: record.distance,
            point: (scene.origin + surface.point).into(),
            normal: surface.normal.map(Into::into),
        })
    }

    fn centres_of(&self, model: &Model, request: &FrameRequest) -> &VisibilityBuffer {
        if request.is_shaded_at_centres(model.scene()) {
            return &self.frame.buffer;
        }
        // Not `get_or_init`: a thread of the pool that waits within it could be given another pick, and wait for itself.
        if let Some(resolved) = self.centres.get() {
            return resolved;
        }
        let mut frame = Frame::default();
        frame.resolve(&model.world, request, &NEVER_CANCELLED);
        self.centres.get_or_init(|| frame.buffer)
    }
}
