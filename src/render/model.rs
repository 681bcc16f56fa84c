//! A loaded model, ready to draw.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::camera::{Camera, Framing};
use crate::load::{Error, Input, Loaded, Progress, Request};
use crate::partition::{Packing, World};
use crate::scene::{Pose, Scene};

/// A model, with what makes it quick to draw. Cloning one is cheap.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) world: Arc<World>,
    warnings: Arc<[String]>,
    /// Every file that was read for it.
    pub(crate) files: Arc<[PathBuf]>,
}

impl Model {
    /// Reads a file in any format whose feature is on, gzipped or not, and the materials, textures and pieces that it names.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or holds nothing that can be drawn. Lesser faults become [warnings](Self::warnings).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(&Request::of(Input::File(path.as_ref().to_owned())), &Progress::default())
    }

    /// Reads a model from memory, and opens no file. `name` is used in messages, and for an object that has none.
    ///
    /// # Errors
    ///
    /// If the bytes hold nothing that can be drawn.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let input = Input::Memory { name: name.to_owned(), bytes: bytes.into().into(), companions: &[] };
        Self::load(&Request::of(input), &Progress::default())
    }

    /// What was skipped while reading, a line each. They hold no control characters.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// How many triangles its faces make.
    pub fn triangle_count(&self) -> usize {
        self.scene().triangles.len()
    }

    /// The least and the greatest coordinates of what is drawn.
    pub fn bounds(&self) -> [[f64; 3]; 2] {
        self.scene().file_bounds.map(Into::into)
    }

    /// A three-quarter view in which the model fills a picture of this size. Far outliers are left out of it.
    pub fn camera(&self, width: u32, height: u32) -> Camera {
        Framing::default().camera(self.scene(), &Pose::default(), f64::from(width.max(1)) / f64::from(height.max(1)))
    }

    pub(crate) fn load(request: &Request, progress: &Progress) -> Result<Self, Error> {
        Self::load_in(Packing::Spatial, request, progress)
    }

    pub(crate) fn load_in(order: Packing, request: &Request, progress: &Progress) -> Result<Self, Error> {
        let Loaded { draft, warnings, files } = request.load(progress)?;
        progress.begin("Building the hierarchy");
        Ok(Self { world: Arc::new(World::new(draft, order)), warnings: warnings.into(), files: files.into() })
    }

    pub(crate) fn scene(&self) -> &Scene {
        &self.world.scene
    }
}
