//! Drawing to an image, and reading back what it shows.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::model::{Model, aspect_of};
use crate::camera::{Camera, PixelGrid};
use crate::geometry::{Pixel, PixelRect};
use crate::inspect::Inspection;
use crate::load::limits::PICTURE_SIDE;
use crate::parallel::{self, NEVER_CANCELLED};
use crate::pick::{FieldValue, HitRecord, pick_by_id, values_at};
use crate::raster::GeometryStage;
use crate::render::overlay::mark_defects;
use crate::render::{DefectMarks, Frame, FrameRequest, Preset};
#[cfg(feature = "svg")]
use crate::render::{Drawing, DrawingError};
use crate::scene::{FieldChoice, NamedPose};
use crate::shade::Image;
use crate::visibility::VisibilityBuffer;

/// Draws models into images, and says what is at a pixel of the last one.
///
/// It keeps its buffers from one frame to the next, and shares the work among the threads of rayon's current pool.
///
/// ```
/// use hither::{Edges, Model, Occlusion, Renderer};
///
/// let model = Model::open("models/snowmen.obj")?;
/// let mut renderer = Renderer::new().with_edges(Edges::Creases).with_occlusion(Occlusion::Off);
/// renderer.render(&model, &model.camera(320, 200), 320, 200);
///
/// let (depths, faces) = (renderer.depths(), renderer.faces());
/// assert_eq!((depths[0], faces[0]), (f32::INFINITY, None));
/// assert_eq!(faces[130 * 320 + 160], renderer.pick(160, 130).map(|hit| hit.face));
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Renderer {
    /// The table in `options` generates most of the setters for these values.
    pub(crate) preset: Preset,
    frame: Frame,
    last: Option<(Model, FrameRequest)>,
    /// The visibility buffer at the pixels' centres. If the picture was supersampled, it is made when first needed.
    centres: OnceLock<VisibilityBuffer>,
    /// The defects of the last picture's model, once they have been marked.
    inspection: Option<Inspection>,
}

impl Renderer {
    /// Returns a renderer with a z-buffer, smooth shading, anti-aliasing and a transparent background.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets which field colours the surfaces, with which colour map and over what range.
    #[must_use]
    pub fn with_field(mut self, choice: FieldChoice) -> Self {
        self.set_field(choice);
        self
    }

    /// Does what [`Self::with_field`] does, from the next picture on.
    pub fn set_field(&mut self, choice: FieldChoice) {
        self.preset.settings.field = choice;
    }

    /// Returns what the next pictures hide, move and cut away, for you to change.
    pub fn pose_mut(&mut self) -> &mut NamedPose {
        &mut self.preset.pose
    }

    /// Returns a camera as [`Model::camera`] does, but one that follows this renderer's pose and [`Fit`](crate::Fit).
    pub fn camera(&self, model: &Model, width: u32, height: u32) -> Camera {
        self.camera_of_aspect(model, aspect_of(width, height))
    }

    /// Draws a picture. A side longer than 8,192 pixels is cut to that.
    pub fn render(&mut self, model: &Model, camera: &Camera, width: u32, height: u32) -> &Image {
        self.render_grid(model, camera, grid_of(width, height))
    }

    /// Makes a vector drawing, which is exact at any size and displays as SVG. The size is in its own units. The last
    /// picture stays as it is.
    ///
    /// # Errors
    ///
    /// The view must show no Gaussian splats, and have at most ten million pieces.
    #[cfg(feature = "svg")]
    pub fn draw(&self, model: &Model, camera: &Camera, width: u32, height: u32) -> Result<Drawing, DrawingError> {
        Drawing::of(&model.world, &self.request(model, camera, grid_of(width, height)))
    }

    /// Returns what shows at a pixel of the last picture.
    pub fn pick(&self, x: u32, y: u32) -> Option<Hit> {
        let [x, y] = [x, y].map(|coordinate| coordinate.min(PICTURE_SIDE.most as u32) as i32);
        self.pick_near(Pixel { x, y }, 0)
    }

    /// Returns the last picture's depth buffer, top row first: the distance along the view axis to what is at each
    /// pixel's centre, or infinity for the background.
    pub fn depths(&self) -> Vec<f32> {
        let Some((model, request)) = &self.last else { return Vec::new() };
        self.centres_of(model, request).distances(&request.view).collect()
    }

    /// Returns the last picture's face buffer, in the same order: the [face](Hit::face) at each pixel's centre.
    pub fn faces(&self) -> Vec<Option<usize>> {
        let Some((model, request)) = &self.last else { return Vec::new() };
        self.centres_of(model, request).faces(model.scene()).collect()
    }

    /// Returns the values at the two ends of the last picture's colour map, or `None` if no field coloured it.
    pub fn field_range(&self) -> Option<[f64; 2]> {
        let (_, request) = self.last.as_ref()?;
        let range = request.styles.shared_colouring()?.range;
        Some([range.low, range.high])
    }

    pub(super) fn camera_of_aspect(&self, model: &Model, aspect: f64) -> Camera {
        self.preset.framing.camera(model.scene(), &self.preset.pose.resolve(model.scene()), aspect)
    }

    fn request(&self, model: &Model, camera: &Camera, grid: PixelGrid) -> FrameRequest {
        let scene = model.scene();
        let mut settings = self.preset.settings.clone();
        // The viewer falls back to another field, but it can tell the user so, and the library cannot.
        if settings.field.unknown_name(scene).is_some() {
            settings.field = FieldChoice::none();
        }
        FrameRequest::new(scene, camera, self.preset.pose.resolve(scene), grid, settings)
    }

    pub(super) fn render_grid(&mut self, model: &Model, camera: &Camera, grid: PixelGrid) -> &Image {
        let request = self.request(model, camera, grid);
        if !self.last.as_ref().is_some_and(|(last, _)| Arc::ptr_eq(&last.world, &model.world)) {
            self.inspection = None;
        }
        if self.preset.defects == DefectMarks::On {
            let inspection = self.inspection.get_or_insert_with(|| model.inspect());
            self.frame.draw(&model.world, &request, &NEVER_CANCELLED);
            mark_defects(&mut self.frame.image, &inspection.defects, &request, &self.frame.buffer);
        } else {
            self.frame.draw_image(&model.world, &request, &NEVER_CANCELLED);
        }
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
        parallel::get_or_make(&self.centres, || Frame::resolved(&model.world, request, &NEVER_CANCELLED))
    }
}

fn grid_of(width: u32, height: u32) -> PixelGrid {
    let [width, height] = [width, height].map(|side| side.min(PICTURE_SIDE.most as u32) as i32);
    PixelGrid::square(PixelRect::sized(width, height))
}

/// What is at a pixel.
///
/// ```
/// use hither::{Model, Renderer};
///
/// let model = Model::open("models/snowmen.obj")?;
/// let mut renderer = Renderer::new();
/// renderer.render(&model, &model.camera(320, 200), 320, 200);
///
/// let hit = renderer.pick(160, 130).expect("the model fills the view");
/// let object = model.object(hit.object).expect("it is of this model");
/// assert_eq!(object.names(), hit.names);
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The object's [index](crate::Object::index).
    pub object: usize,
    /// The path to the object through the model's hierarchy, outermost name first.
    pub names: Vec<String>,
    /// The face's position in the file, from 0. Lines and points are each numbered separately. On a section's cap, this
    /// is a face that the cut passes through.
    pub face: usize,
    /// The distance along the view axis, in the model's units.
    pub depth: f64,
    /// The point, in the model's coordinates.
    pub point: [f64; 3],
    /// The unit normal of the face's front. A line or a point has none.
    pub normal: Option<[f64; 3]>,
    /// The components of each [field](crate::Field) that has a value at the point, by the field's name.
    pub values: BTreeMap<String, Vec<f64>>,
}

impl Hit {
    fn of(record: &HitRecord, stage: &GeometryStage) -> Option<Self> {
        let scene = stage.scene();
        let surface = record.surface?;
        let named = |FieldValue { field, components }| (scene.fields.all[field].unique_name.clone(), components);
        Some(Self {
            object: record.object.index(),
            names: scene.path(record.object),
            face: scene.face_of(surface.primitive) as usize,
            depth: record.distance,
            point: (scene.origin + surface.point).into(),
            normal: surface.normal.map(Into::into),
            values: values_at(record, stage).into_iter().map(named).collect(),
        })
    }
}
