//! The vertices of one glTF primitive: morphed, skinned and placed in the world.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};

use super::accessor::AccessorData;
use super::buffers::GltfFile;
use super::document::schema;
use super::textures::UvSets;
use crate::colour::{Rgba, to_srgb};
use crate::load::error::Fault;
use crate::scene::{Array, Builder, Corner, Element, PackedNormal};

/// All that moves a mesh's vertices.
pub(super) struct VertexTransform<'a> {
    pub morph_weights: &'a [f64],
    /// A skinned vertex follows these, and not `to_world`.
    pub joint_matrices: &'a [DMat4],
    pub to_world: DMat4,
}

pub(super) struct VertexAttributes<'a> {
    transform: &'a VertexTransform<'a>,
    positions: AccessorData<'a>,
    normals: Option<AccessorData<'a>>,
    /// The first set and the second.
    uvs: [Option<AccessorData<'a>>; 2],
    colours: Option<AccessorData<'a>>,
    /// The attributes whose names begin with an underscore, in the order of those.
    fields: Vec<(&'a str, AccessorData<'a>)>,
    morph_targets: Vec<MorphTarget<'a>>,
    joint_sets: Vec<JointSet<'a>>,
}

/// Displacements, and how much of them to add.
struct MorphTarget<'a> {
    weight: f64,
    positions: Option<AccessorData<'a>>,
    normals: Option<AccessorData<'a>>,
}

/// Four joints for each vertex, and how much it follows each.
struct JointSet<'a> {
    joints: AccessorData<'a>,
    weights: AccessorData<'a>,
}

impl<'a> VertexAttributes<'a> {
    pub fn of(
        primitive: &'a schema::Primitive,
        transform: &'a VertexTransform,
        uv_sets: UvSets,
        file: &'a GltfFile,
    ) -> Result<Self, Fault> {
        let positions = file.positions(primitive)?;
        let if_readable = |name: &str| optional_attribute(primitive, name, file).unwrap_or(None);
        let is_skinned = !transform.joint_matrices.is_empty();
        let names = primitive.attributes.keys().filter(|name| name.starts_with('_'));
        let mut fields: Vec<_> = names.filter_map(|name| Some((name.as_str(), if_readable(name)?))).collect();
        fields.sort_by_key(|&(name, _)| name);
        Ok(Self {
            fields,
            transform,
            positions,
            normals: if_readable("NORMAL"),
            uvs: uv_sets.attribute_names().map(|name| if_readable(&name?)),
            colours: if_readable("COLOR_0").map(AccessorData::normalised),
            morph_targets: morph_targets(primitive, transform.morph_weights, file)?,
            joint_sets: if is_skinned { joint_sets(primitive, file)? } else { Vec::new() },
        })
    }

    pub fn has_normals(&self) -> bool {
        self.normals.is_some()
    }

    /// None for each vertex whose position is not usable.
    pub fn add_all(&self, builder: &mut Builder) -> Vec<Option<Corner>> {
        let first = builder.next(Element::Vertex);
        let corners: Vec<_> = (0..self.positions.count).map(|index| self.add(index, builder)).collect();
        for (name, data) in &self.fields {
            let usable = (0..corners.len()).filter(|&index| corners[index].is_some());
            let numbers = usable.flat_map(|index| data.get::<16>(index).into_iter().take(data.components)).collect();
            builder.add_field(first, Array { numbers, ..Array::empty(*name, data.components) });
        }
        corners
    }

    fn add(&self, index: usize, builder: &mut Builder) -> Option<Corner> {
        let mut position = self.positions.vector(index);
        let mut normal = vector_or_zero(&self.normals, index);
        for target in &self.morph_targets {
            position += vector_or_zero(&target.positions, index) * target.weight;
            normal += vector_or_zero(&target.normals, index) * target.weight;
        }
        let to_world = self.skin_matrix(index).unwrap_or(self.transform.to_world);
        let [uv, second_uv] =
            self.uvs.each_ref().map(|uvs| Some(DVec2::from_array(uvs.as_ref()?.get(index)).as_vec2()));
        Some(Corner {
            vertex: builder.vertex((to_world * position.extend(1.0)).truncate())?,
            normal: PackedNormal::new(transform_normal(to_world, normal).as_vec3()),
            uv,
            second_uv,
            colour: self.colours.as_ref().map(|colours| colour_at(colours, index)),
        })
    }

    /// Linear blend skinning: the weighted mean of the joints' matrices. None for a vertex that follows no joint.
    fn skin_matrix(&self, index: usize) -> Option<DMat4> {
        let mut sum: Option<DMat4> = None;
        let mut total_weight = 0.0;
        for set in &self.joint_sets {
            let joints: [f64; 4] = set.joints.get(index);
            let weights: [f64; 4] = set.weights.get(index);
            for (joint, weight) in joints.into_iter().zip(weights) {
                let Some(&matrix) = self.transform.joint_matrices.get(joint as usize) else { continue };
                let weighted = matrix * weight;
                sum = Some(sum.map_or(weighted, |sum| sum + weighted));
                total_weight += weight;
            }
        }
        if total_weight > 0.0 { Some(sum? * total_weight.recip()) } else { None }
    }
}

/// An attribute that a primitive can be drawn without. One that runs out before the vertices do is damaged.
pub(super) fn optional_attribute<'a>(
    primitive: &schema::Primitive,
    name: &str,
    file: &'a GltfFile,
) -> Result<Option<AccessorData<'a>>, Fault> {
    let Some(data) = file.attribute(&primitive.attributes, name)? else { return Ok(None) };
    let positions = primitive.attributes.get("POSITION").and_then(|&index| file.document.accessors.get(index));
    if positions.is_some_and(|positions| positions.count > data.count) {
        return Err(Fault::damaged("it has fewer elements than there are vertices"));
    }
    Ok(Some(data))
}

/// Those that have any effect.
fn morph_targets<'a>(
    primitive: &schema::Primitive,
    weights: &[f64],
    file: &'a GltfFile,
) -> Result<Vec<MorphTarget<'a>>, Fault> {
    let mut targets = Vec::new();
    for (attributes, &weight) in primitive.targets.iter().zip(weights) {
        if weight != 0.0 {
            let positions = file.attribute(attributes, "POSITION")?;
            let normals = file.attribute(attributes, "NORMAL")?;
            targets.push(MorphTarget { weight, positions, normals });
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

fn vector_or_zero(data: &Option<AccessorData>, index: usize) -> DVec3 {
    data.as_ref().map_or(DVec3::ZERO, |data| data.vector(index))
}

/// The cofactor matrix turns normals as the inverse transpose does, and exists even when a scale is zero.
fn transform_normal(matrix: DMat4, normal: DVec3) -> DVec3 {
    let DMat3 { x_axis, y_axis, z_axis } = DMat3::from_mat4(matrix);
    let cofactors = DMat3::from_cols(y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis));
    let determinant = x_axis.dot(cofactors.x_axis);
    (cofactors * normal * determinant.signum()).normalize_or_zero()
}

fn colour_at(colours: &AccessorData, index: usize) -> Rgba {
    let has_alpha = colours.components == 4;
    let linear = if has_alpha { DVec4::from_array(colours.get(index)) } else { colours.vector(index).extend(1.0) };
    to_srgb(linear.as_vec4())
}
