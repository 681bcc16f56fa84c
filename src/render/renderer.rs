//! Drawing to an image, for programs that use hither as a library.

use super::{Model, Rendering, Scratch, Setup, Shot};
use crate::camera::Camera;
use crate::geometry::{Pixel, PixelRect};
use crate::load::limits::PICTURE_SIDE;
use crate::parallel::NEVER_CANCELLED;
use crate::pick::{self, Way};
use crate::scene::Pose;
use crate::shade::{Image, Shading};
use crate::visibility::{Cull, Method};

/// Draws models into images, and says what is at a pixel of the last one.
///
/// It keeps its buffers from one frame to the next, and shares the work among the threads of rayon's current pool.
#[derive(Debug, Default)]
pub struct Renderer {
    setup: Setup,
    rendering: Rendering,
    scratch: Scratch,
    last: Option<(Model, Shot)>,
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
        self.setup.options.method = method;
        self
    }

    /// Sets which faces are dropped.
    #[must_use]
    pub fn with_cull(mut self, cull: Cull) -> Self {
        self.setup.options.cull = cull;
        self
    }

    /// Sets how surfaces are coloured.
    #[must_use]
    pub fn with_shading(mut self, shading: Shading) -> Self {
        self.setup.look.shading = shading;
        self
    }

    /// Takes `samples` × `samples` colours for each pixel, from 1 to 8. Otherwise the number follows the picture's size.
    #[must_use]
    pub fn with_samples(mut self, samples: u8) -> Self {
        self.setup.samples = Some(samples.clamp(1, 8).into());
        self
    }

    /// Fills the background with an sRGB colour.
    #[must_use]
    pub fn with_background(mut self, colour: [u8; 3]) -> Self {
        self.setup.look.background = Some(colour);
        self
    }

    /// Draws a picture. A side longer than 8,192 pixels is cut to that.
    pub fn render(&mut self, model: &Model, camera: &Camera, width: u32, height: u32) -> &Image {
        let [width, height] = [width, height].map(|side| side.min(PICTURE_SIDE.most as u32) as i32);
        self.render_pixels(model, camera, PixelRect::sized(width, height), 1.0)
    }

    /// What shows at a pixel of the last picture.
    pub fn pick(&self, x: u32, y: u32) -> Option<Hit> {
        let [x, y] = [x, y].map(|coordinate| coordinate.min(PICTURE_SIDE.most as u32) as i32);
        self.pick_near(Pixel { x, y }, 0)
    }

    pub(crate) fn render_pixels(
        &mut self,
        model: &Model,
        camera: &Camera,
        size: PixelRect,
        pixel_aspect: f64,
    ) -> &Image {
        let shot = self.setup.shot(model.scene(), camera, &Pose::default(), size, pixel_aspect);
        self.rendering.draw(&model.world, &shot, &mut self.scratch, &NEVER_CANCELLED);
        self.last = Some((model.clone(), shot));
        &self.rendering.image
    }

    pub(crate) fn pick_near(&self, pixel: Pixel, slop: i32) -> Option<Hit> {
        let (model, shot) = self.last.as_ref()?;
        let record = pick::pick(Way::Id, &shot.stage(&model.world), &self.rendering.buffer, pixel, slop).pop()?;
        let (scene, spot) = (model.scene(), record.spot?);
        Some(Hit {
            names: scene.names(record.object),
            face: scene.face_of(spot.primitive) as usize,
            depth: record.distance,
            point: (scene.origin + spot.point).into(),
            normal: spot.normal.map(Into::into),
        })
    }
}
