//! Reads the vertices of a glTF primitive, with their attributes, fields, morph targets and joint weights.

use std::sync::Arc;

use glam::{DVec2, DVec4, Vec3};
use rayon::prelude::*;

use super::accessor::AccessorData;
use super::buffers::GltfFile;
use super::schema;
use super::textures::UvSets;
use crate::colour::{Rgba, to_srgb};
use crate::data::{
    Array, Corner, Dataset, Deformation, Displacement, Element, JointInfluence, MorphTarget, Smoothing, Surface,
    SurfaceBuilder, VertexRange, is_usable,
};
use crate::load::error::Fault;

const LEAST_VERTICES_PER_TASK: usize = 1 << 14;

/// Collects the primitives of one mesh.
#[derive(Default)]
pub(super) struct MeshBuilder {
    pub surface: SurfaceBuilder,
    vertex_normals: Vec<Vec3>,
    deformation: Deformation,
}

impl MeshBuilder {
    pub fn finish(self) -> Dataset {
        let Self { surface, vertex_normals, deformation } = self;
        let deformation = (!deformation.is_empty()).then(|| Arc::new(deformation));
        Dataset::Surface(Surface { vertex_normals, deformation, ..surface.into_surface() })
    }
}

/// How the first node that shows a mesh deforms it. A damaged morph target or set of joints spoils its primitive only
/// if this pose uses it.
#[derive(Clone, Copy)]
pub(super) struct Pose<'a> {
    pub morph_weights: &'a [f64],
    pub is_skinned: bool,
}

/// The vertices of one primitive that have been added to a surface.
pub(super) struct Vertices {
    /// How many vertices the file gives, usable or not.
    pub count_in_file: usize,
    pub range: VertexRange,
    /// The file's index of each vertex of `range`. It is `None` if no vertex was left out.
    pub file_indices: Option<Vec<usize>>,
    /// The UVs and colour of each vertex of `range`. It is empty if the primitive has neither.
    pub corners: Vec<Corner>,
}

impl Vertices {
    /// Returns the vertex that has this index in the file, or `None` if it is missing or unusable.
    pub fn corner(&self, index: usize) -> Option<Corner> {
        let number = match &self.file_indices {
            Some(indices) => indices.binary_search(&index).ok()?,
            None => index,
        };
        Some(Corner { vertex: self.range.get(number)?, ..self.corners.get(number).copied().unwrap_or_default() })
    }

    fn file_index(&self, number: usize) -> usize {
        self.file_indices.as_ref().map_or(number, |indices| indices[number])
    }

    /// Lists the file's index of each vertex of `range`.
    fn iter(&self) -> impl Iterator<Item = usize> {
        (0..self.range.len()).map(|number| self.file_index(number))
    }

    fn par_iter(&self) -> impl IndexedParallelIterator<Item = usize> {
        let numbers = (0..self.range.len()).into_par_iter().with_min_len(LEAST_VERTICES_PER_TASK);
        numbers.map(|number| self.file_index(number))
    }
}

pub(super) struct VertexAttributes<'a> {
    positions: AccessorData<'a>,
    normals: Option<AccessorData<'a>>,
    uvs: [Option<AccessorData<'a>>; 2],
    colours: Option<AccessorData<'a>>,
    /// The attributes whose names begin with an underscore, sorted by name.
    fields: Vec<(&'a str, AccessorData<'a>)>,
    morph_targets: Vec<TargetAttributes<'a>>,
    joint_sets: Vec<JointSet<'a>>,
}

/// The displacements of one morph target.
#[derive(Default)]
struct TargetAttributes<'a> {
    positions: Option<AccessorData<'a>>,
    normals: Option<AccessorData<'a>>,
}

/// Four joints for each vertex, and their weights.
struct JointSet<'a> {
    joints: AccessorData<'a>,
    weights: AccessorData<'a>,
}

impl<'a> VertexAttributes<'a> {
    pub fn of(
        primitive: &'a schema::Primitive,
        pose: Pose,
        uv_sets: UvSets,
        file: &'a GltfFile,
    ) -> Result<Self, Fault> {
        let positions = file.positions(primitive)?;
        let if_readable = |name: &str| optional_attribute(primitive, name, file).unwrap_or(None);
        let names = primitive.attributes.keys().filter(|name| name.starts_with('_'));
        let mut fields: Vec<_> = names.filter_map(|name| Some((name.as_str(), if_readable(name)?))).collect();
        fields.sort_by_key(|&(name, _)| name);
        Ok(Self {
            fields,
            positions,
            normals: if_readable("NORMAL"),
            uvs: uv_sets.attribute_names().map(|name| if_readable(&name?)),
            colours: if_readable("COLOR_0").map(AccessorData::normalised),
            morph_targets: morph_targets(primitive, pose, file)?,
            joint_sets: match joint_sets(primitive, file) {
                Err(fault) if pose.is_skinned => return Err(fault),
                sets => sets.unwrap_or_default(),
            },
        })
    }

    /// Adds the vertices whose positions are usable, and sets the smoothing for the faces that will use them.
    pub fn add_to(&self, builder: &mut MeshBuilder) -> Vertices {
        let first = builder.surface.next(Element::Vertex);
        let mut vertices = self.add_positions(&mut builder.surface);
        if self.colours.is_some() || self.uvs.iter().any(Option::is_some) {
            vertices.corners = vertices.par_iter().map(|index| self.corner(index)).collect();
        }
        builder.surface.smoothing = if self.normals.is_some() { Smoothing::ByAngle } else { Smoothing::Flat };
        if let Some(normals) = &self.normals {
            builder.vertex_normals.resize(first.index as usize, Vec3::ZERO);
            builder.vertex_normals.par_extend(vertices.par_iter().map(|index| normals.vector(index).as_vec3()));
        }
        for (name, data) in &self.fields {
            let numbers = vertices.iter().flat_map(|index| data.get::<16>(index).into_iter().take(data.components));
            let array = Array { numbers: numbers.collect(), ..Array::empty(*name, data.components) };
            builder.surface.add_field(first, array);
        }
        self.add_morph_targets(&vertices, first.index, &mut builder.deformation.morph_targets);
        self.add_influences(&vertices, first.index, &mut builder.deformation.influences);
        vertices
    }

    /// Adding zero to a position turns −0 into 0, so that no bound is printed as −0.
    fn add_positions(&self, surface: &mut SurfaceBuilder) -> Vertices {
        let positions = &self.positions;
        let mut range = match positions.float_vectors() {
            Some((bytes, stride)) => surface.vertices(bytes, stride, |record| float_vector(record) + 0.0),
            None => VertexRange::default(),
        };
        for index in range.len()..positions.count {
            if let Some(vertex) = surface.vertex(positions.vector(index) + 0.0) {
                range.extend(vertex);
            }
        }
        let usable = (0..positions.count).filter(|&index| is_usable(positions.vector(index)));
        let file_indices = (range.len() < positions.count).then(|| usable.collect());
        Vertices { count_in_file: positions.count, range, file_indices, corners: Vec::new() }
    }

    fn corner(&self, index: usize) -> Corner {
        let [uv, second_uv] =
            self.uvs.each_ref().map(|uvs| Some(DVec2::from_array(uvs.as_ref()?.get(index)).as_vec2()));
        let colour = self.colours.as_ref().map(|colours| colour_at(colours, index));
        Corner { uv, second_uv, colour, ..Corner::default() }
    }

    /// All the primitives of a mesh share its morph targets. `first` is the surface's index of the first vertex.
    fn add_morph_targets(&self, vertices: &Vertices, first: u32, targets: &mut Vec<MorphTarget>) {
        let add = |from: Option<&AccessorData>, displacements: &mut Vec<Displacement>| {
            let Some(from) = from else { return };
            let offsets = vertices.par_iter().map(|index| from.vector(index).as_vec3()).enumerate();
            let moving = offsets.filter(|&(_, offset)| offset != Vec3::ZERO && offset.is_finite());
            displacements
                .par_extend(moving.map(|(number, offset)| Displacement { vertex: first + number as u32, offset }));
        };
        targets.resize_with(targets.len().max(self.morph_targets.len()), MorphTarget::default);
        for (from, target) in self.morph_targets.iter().zip(targets) {
            add(from.positions.as_ref(), &mut target.positions);
            add(from.normals.as_ref().filter(|_| self.normals.is_some()), &mut target.normals);
        }
    }

    fn add_influences(&self, vertices: &Vertices, first: u32, influences: &mut Vec<JointInfluence>) {
        for (index, vertex) in vertices.iter().zip(first..) {
            for JointSet { joints, weights } in &self.joint_sets {
                for (joint, weight) in joints.get::<4>(index).into_iter().zip(weights.get::<4>(index)) {
                    if weight != 0.0 {
                        influences.push(JointInfluence { vertex, joint: joint as u32, weight: weight as f32 });
                    }
                }
            }
        }
    }
}

/// Returns an attribute that a primitive can be drawn without. It is damaged if it ends before the positions do.
pub(super) fn optional_attribute<'a>(
    primitive: &schema::Primitive,
    name: &str,
    file: &'a GltfFile,
) -> Result<Option<AccessorData<'a>>, Fault> {
    let Some(data) = file.attribute(&primitive.attributes, name)? else { return Ok(None) };
    if file.document.vertex_count(primitive).is_some_and(|vertices| vertices > data.count) {
        return Err(Fault::damaged("it has fewer elements than there are vertices"));
    }
    Ok(Some(data))
}

fn morph_targets<'a>(
    primitive: &schema::Primitive,
    pose: Pose,
    file: &'a GltfFile,
) -> Result<Vec<TargetAttributes<'a>>, Fault> {
    let read = |target| {
        let positions = file.attribute(target, "POSITION")?;
        Ok(TargetAttributes { positions, normals: file.attribute(target, "NORMAL")? })
    };
    let mut targets = Vec::new();
    for (number, target) in primitive.targets.iter().enumerate() {
        let is_used = pose.morph_weights.get(number).is_some_and(|&weight| weight != 0.0);
        match read(target) {
            Err(fault) if is_used => return Err(fault),
            target => targets.push(target.unwrap_or_default()),
        }
    }
    Ok(targets)
}

fn joint_sets<'a>(primitive: &schema::Primitive, file: &'a GltfFile) -> Result<Vec<JointSet<'a>>, Fault> {
    let mut sets = Vec::new();
    loop {
        let number = sets.len();
        let joints = file.attribute(&primitive.attributes, &format!("JOINTS_{number}"))?;
        let weights = file.attribute(&primitive.attributes, &format!("WEIGHTS_{number}"))?;
        let (Some(joints), Some(weights)) = (joints, weights) else { return Ok(sets) };
        sets.push(JointSet { joints, weights: weights.normalised() });
    }
}

/// Reads the three little-endian floats at the start of a record.
#[inline]
fn float_vector(record: &[u8]) -> Vec3 {
    let (floats, _) = record.as_chunks();
    Vec3::from_array([0, 1, 2].map(|axis| f32::from_le_bytes(floats[axis])))
}

fn colour_at(colours: &AccessorData, index: usize) -> Rgba {
    let has_alpha = colours.components == 4;
    let linear = if has_alpha { DVec4::from_array(colours.get(index)) } else { colours.vector(index).extend(1.0) };
    to_srgb(linear.as_vec4())
}
