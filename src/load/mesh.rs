//! A program's own vertices and faces, which become an asset as a file's do.

use glam::DVec3;
use smallvec::SmallVec;

use super::error::{Error, Fault};
use super::limits;
use crate::colour::{Rgb, Rgba};
use crate::data::{Array, Asset, Association, Corner, Element, Numbers, SurfaceBuilder};

/// Your own vertices and faces, with their colours and fields. It becomes one object of a [`Model`](crate::Model).
///
/// Faces are shaded smoothly, with a crease wherever they meet at more than 35°. A mesh without any is a point cloud.
///
/// ```
/// use hither::{Association, Mesh, Model};
///
/// let plate = Mesh::new("plate", [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 1.0, 0.0], [0.0, 1.0, 0.0]])
///     .with_faces([[0, 1, 2, 3]])
///     .with_field("temperature", Association::Vertex, [20.0, 80.0, 80.0, 20.0]);
/// assert_eq!(Model::from_mesh(&plate)?.triangle_count(), 2);
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mesh {
    name: String,
    positions: Vec<DVec3>,
    faces: Vec<SmallVec<[u32; 4]>>,
    colours: Option<(Association, Vec<Rgb>)>,
    fields: Vec<(Association, Array)>,
    up: DVec3,
}

impl Mesh {
    /// Makes a mesh that has only vertices. `name` names its object, and is used in messages.
    pub fn new(name: &str, positions: impl IntoIterator<Item = [impl Into<f64>; 3]>) -> Self {
        Self {
            name: name.to_owned(),
            positions: positions.into_iter().map(|position| position.map(Into::into).into()).collect(),
            faces: Vec::new(),
            colours: None,
            fields: Vec::new(),
            up: DVec3::Y,
        }
    }

    /// Adds faces. Each lists three or more vertices, from 0, counter-clockwise as seen from its front. It may be concave.
    #[must_use]
    pub fn with_faces(mut self, faces: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Self {
        self.faces.extend(faces.into_iter().map(|face| SmallVec::from_slice(face.as_ref())));
        self
    }

    /// Gives each vertex, or each face, an sRGB colour.
    #[must_use]
    pub fn with_colors(mut self, on: Association, colors: impl IntoIterator<Item = [u8; 3]>) -> Self {
        self.colours = Some((on, colors.into_iter().collect()));
        self
    }

    /// Adds a field, with a number for each vertex or each face. It replaces one of that name. NaN stands for a
    /// value that is missing.
    #[must_use]
    pub fn with_field(self, name: &str, on: Association, values: impl IntoIterator<Item = impl Into<f64>>) -> Self {
        self.with_array(name, on, 1, values.into_iter().map(Into::into).collect())
    }

    /// Adds a field, with a vector for each vertex or each face.
    #[must_use]
    pub fn with_vector_field(
        self,
        name: &str,
        on: Association,
        vectors: impl IntoIterator<Item = [impl Into<f64>; 3]>,
    ) -> Self {
        self.with_array(name, on, 3, vectors.into_iter().flatten().map(Into::into).collect())
    }

    /// Says which way is up in the first view, if that is not y. Of several meshes, the first decides.
    #[must_use]
    pub fn with_up(mut self, up: [f64; 3]) -> Self {
        self.up = DVec3::from(up).normalize_or(self.up);
        self
    }

    fn with_array(mut self, name: &str, on: Association, components: usize, numbers: Numbers) -> Self {
        self.fields.retain(|(other_on, other)| *other_on != on || other.name != name);
        self.fields.push((on, Array { name: name.to_owned(), components, numbers }));
        self
    }

    fn add_to(&self, builder: &mut SurfaceBuilder) -> Result<(), Fault> {
        self.check_counts()?;
        for (on, array) in &self.fields {
            let element = match on {
                Association::Vertex => Element::Vertex,
                Association::Face => Element::Face,
            };
            builder.add_field(builder.next(element), array.clone());
        }
        let vertices = self.add_vertices(builder)?;
        if self.faces.is_empty() {
            for &vertex in &vertices {
                builder.point(vertex);
            }
        }
        for face in 0..self.faces.len() {
            builder.face(&self.corners_of(face, &vertices)?);
        }
        limits::PRIMITIVES.check(builder.primitive_count())?;
        Ok(())
    }

    fn check_counts(&self) -> Result<(), Fault> {
        limits::VERTICES.check(self.positions.len())?;
        limits::PRIMITIVES.check(self.faces.len())?;
        if let Some((on, colours)) = &self.colours {
            self.check_count(colours.len(), *on, "colours")?;
        }
        for (on, array) in &self.fields {
            self.check_count(array.len(), *on, &format!("values of `{}`", array.name))?;
        }
        Ok(())
    }

    fn check_count(&self, given: usize, on: Association, what: &str) -> Result<(), Fault> {
        let needed = match on {
            Association::Vertex => self.positions.len(),
            Association::Face => self.faces.len(),
        };
        if given != needed {
            return Err(Fault::damaged(format_args!("it has {given} {what}, and needs {needed}: one for each {on}")));
        }
        Ok(())
    }

    fn add_vertices(&self, builder: &mut SurfaceBuilder) -> Result<Vec<Corner>, Fault> {
        let mut vertices = Vec::with_capacity(self.positions.len());
        for (index, &position) in self.positions.iter().enumerate() {
            let Some(vertex) = builder.vertex(position) else {
                return Err(Fault::damaged(format_args!("vertex {index} lacks three usable coordinates")));
            };
            vertices.push(Corner { colour: self.colour_of(Association::Vertex, index), ..vertex.into() });
        }
        Ok(vertices)
    }

    fn corners_of(&self, face: usize, vertices: &[Corner]) -> Result<SmallVec<[Corner; 4]>, Fault> {
        let indices = &self.faces[face];
        limits::FACE_CORNERS.check(indices.len())?;
        if indices.len() < 3 {
            return Err(Fault::damaged(format_args!("face {face} has fewer than three corners")));
        }
        let colour = self.colour_of(Association::Face, face);
        let mut corners = SmallVec::new();
        for &index in indices {
            let Some(&vertex) = vertices.get(index as usize) else {
                let count = vertices.len();
                return Err(Fault::damaged(format_args!("face {face} uses vertex {index}, of {count} counted from 0")));
            };
            corners.push(Corner { colour: colour.or(vertex.colour), ..vertex });
        }
        Ok(corners)
    }

    fn colour_of(&self, wanted: Association, index: usize) -> Option<Rgba> {
        let (_, colours) = self.colours.as_ref().filter(|(on, _)| *on == wanted)?;
        let [red, green, blue] = colours[index];
        Some([red, green, blue, u8::MAX])
    }
}

/// Makes an asset with a node for each mesh. A fault that would be skipped in a file is an error here, because the
/// program's author can mend it.
pub(crate) fn asset_of_meshes(meshes: &[Mesh]) -> Result<Asset, Error> {
    let Some(first) = meshes.first() else {
        return Err(Error::of("the list of meshes", &Fault::NothingToDraw));
    };
    let mut asset = Asset { name: first.name.clone(), up: Some(first.up), ..Asset::default() };
    let mut builder = SurfaceBuilder::default();
    for mesh in meshes {
        builder.object = asset.add_node(&mesh.name, None);
        mesh.add_to(&mut builder).map_err(|fault| Error::of(&mesh.name, &fault))?;
    }
    Ok(asset.with_shared_dataset(builder.finish()))
}
