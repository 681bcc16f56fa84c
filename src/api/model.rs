//! A loaded model, ready to draw.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::contents::{Defect, Field, Measures, Object};
use crate::camera::{Camera, Framing};
use crate::data::ObjectId;
use crate::evaluate::{self, Loaded, evaluate};
use crate::inspect::Inspection;
use crate::load::{Error, Input, Mesh, Progress, Purpose, Request, asset_of_meshes};
use crate::parallel::NEVER_CANCELLED;
use crate::partition::{Packing, World};
use crate::scene::{Pose, Scene};

/// A model, with the bounding volume hierarchy (BVH) that makes it quick to draw. Cloning one is cheap.
///
/// ```
/// let model = hither::Model::from_bytes("corner.obj", "v 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\n")?;
/// assert_eq!(model.bounds(), [[0.0, 0.0, 0.0], [2.0, 1.0, 0.0]]);
/// assert_eq!(model.measures().area, 1.0);
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) world: Arc<World>,
    warnings: Arc<[String]>,
    /// Every file that was read for the model.
    pub(crate) files: Arc<[PathBuf]>,
}

impl Model {
    /// Reads a file in any enabled format, gzipped or not, with the materials, textures and pieces that it names.
    /// The path may also be the folder of an unzipped 3MF package.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read, or holds nothing to draw. Lesser faults become [warnings](Self::warnings).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with_progress(path, &Progress::new())
    }

    /// Reads a file as [`open`](Self::open) does, while another thread may watch `progress` and cancel the load.
    ///
    /// # Errors
    ///
    /// Fails as [`open`](Self::open) does, or if the load is cancelled.
    pub fn open_with_progress(path: impl AsRef<Path>, progress: &Progress) -> Result<Self, Error> {
        Self::load(&Request::of(Input::File(path.as_ref().to_owned())), progress)
    }

    /// Reads a model from memory, and opens no file. `name` is used in messages, and for an object that has none.
    ///
    /// # Errors
    ///
    /// Fails if the bytes hold nothing to draw.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let input = Input::Memory { name: name.to_owned(), bytes: bytes.into().into(), companions: &[] };
        Self::load(&Request::of(input), &Progress::new())
    }

    /// Makes a model of your own vertices and faces. It needs no feature.
    ///
    /// # Errors
    ///
    /// Fails if the mesh is empty, a position is not finite, a face lacks three corners or uses a missing vertex, or
    /// there are too few or too many colours or values.
    pub fn from_mesh(mesh: &Mesh) -> Result<Self, Error> {
        Self::from_meshes(std::slice::from_ref(mesh))
    }

    /// Makes a model with an object for each mesh. Faces are numbered on from one mesh to the next.
    ///
    /// # Errors
    ///
    /// Fails as [`from_mesh`](Self::from_mesh) does, except that some of the meshes may be empty.
    pub fn from_meshes(meshes: &[Mesh]) -> Result<Self, Error> {
        let asset = asset_of_meshes(meshes)?;
        Ok(Self::new(evaluate(vec![asset], &Progress::new())?, Packing::Spatial))
    }

    /// Returns a line for each thing that was skipped while reading. The lines hold no control characters.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Returns how many triangles the model's faces make.
    pub fn triangle_count(&self) -> usize {
        self.scene().triangles.len()
    }

    /// Returns the least and the greatest coordinates of what is drawn.
    pub fn bounds(&self) -> [[f64; 3]; 2] {
        self.scene().file_bounds.map(Into::into)
    }

    /// Returns the model's objects. Each comes after its parent.
    pub fn objects(&self) -> impl ExactSizeIterator<Item = Object<'_>> {
        self.scene().object_ids().map(|id| self.object_with(id))
    }

    /// Returns the object that has this [index](Object::index).
    pub fn object(&self, index: usize) -> Option<Object<'_>> {
        (index < self.scene().objects.len()).then(|| self.object_with(ObjectId(index as u32)))
    }

    /// Returns the objects that a name stands for. A name is a path such as `snowman1/hat`, the end of a path such as
    /// `hat`, or `#` and an [index](Object::index).
    pub fn find(&self, name: &str) -> impl ExactSizeIterator<Item = Object<'_>> + use<'_> {
        let ids = self.scene().objects_named([name]).remove(name).unwrap_or_default();
        ids.into_iter().map(|id| self.object_with(id))
    }

    /// Returns the model's fields.
    pub fn fields(&self) -> Vec<Field> {
        self.scene().fields.all.iter().map(Field::of).collect()
    }

    /// Measures the model, which takes about a second for four million triangles.
    pub fn measures(&self) -> Measures {
        Measures::of(self.scene().measures())
    }

    /// Finds the defects that `hither check` finds, sorted by kind and then the widest first. That takes some seconds
    /// for four million triangles.
    pub fn defects(&self) -> Vec<Defect> {
        self.inspect().defects.iter().map(|defect| Defect::of(defect, self.scene())).collect()
    }

    /// Returns a three-quarter view in which the model fills a picture of this size. Far outliers are not framed.
    pub fn camera(&self, width: u32, height: u32) -> Camera {
        Framing::default().camera(self.scene(), &Pose::default(), aspect_of(width, height))
    }

    pub(crate) fn load(request: &Request, progress: &Progress) -> Result<Self, Error> {
        Self::load_in(Packing::Spatial, request, progress)
    }

    pub(crate) fn load_in(order: Packing, request: &Request, progress: &Progress) -> Result<Self, Error> {
        let loaded = evaluate::open(request, Purpose::Drawing, progress)?;
        progress.begin("Building the BVH");
        Ok(Self::new(loaded, order))
    }

    pub(crate) fn scene(&self) -> &Scene {
        &self.world.scene
    }

    pub(super) fn inspect(&self) -> Inspection {
        Inspection::of(self.scene(), &NEVER_CANCELLED, &|_| ()).unwrap_or_default()
    }

    fn new(Loaded { draft, warnings, files }: Loaded, order: Packing) -> Self {
        Self { world: Arc::new(World::new(draft, order)), warnings: warnings.into(), files: files.into() }
    }

    fn object_with(&self, id: ObjectId) -> Object<'_> {
        Object { scene: self.scene(), id }
    }
}

pub(super) fn aspect_of(width: u32, height: u32) -> f64 {
    f64::from(width.max(1)) / f64::from(height.max(1))
}
