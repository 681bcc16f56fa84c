//! A node's mesh: each of its primitives, once for each instance. A primitive that cannot be read costs only itself.

use glam::DMat4;

use super::buffers::GltfFile;
use super::document::schema::{self, item};
use super::materials::MaterialCache;
use super::nodes::PlacedNode;
use super::textures::UvSets;
use super::vertices::{VertexTransform, optional_attribute};
use super::{primitive, splats};
use crate::load::error::Fault;
use crate::load::source::Source;
use crate::scene::Builder;

pub(super) fn add(
    placed: &PlacedNode,
    world_transforms: &[DMat4],
    file: &GltfFile,
    materials: &mut MaterialCache,
    source: &mut Source,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let Some(index) = placed.mesh() else { return Ok(()) };
    let mesh = item(&file.document.meshes, index, "mesh")?;
    let joint_matrices = placed.joint_matrices(file, world_transforms)?;
    let morph_weights = placed.node.weights.as_ref().unwrap_or(&mesh.weights);
    let are_all_splats = mesh.primitives.iter().all(|primitive| splatting_of(primitive).is_some());
    if !are_all_splats && mesh.primitives.iter().any(|primitive| primitive.extensions.splatting.is_some()) {
        source.warn(format_args!(
            "mesh {index}: its splats are shown as points, since it lacks their shapes or has other primitives"
        ));
    }
    for to_world in placed.instance_transforms(file)? {
        let transform = VertexTransform { morph_weights, joint_matrices: &joint_matrices, to_world };
        for primitive in &mesh.primitives {
            let material = materials.get(primitive.material, file, source, builder);
            builder.material = material.id;
            warn_if_cut_short(index, primitive, file, source);
            warn_of_damaged_attributes(index, primitive, material.uv_sets, file, source);
            let added = match splatting_of(primitive) {
                Some(splatting) if are_all_splats => splats::add(primitive, splatting, to_world, file, builder),
                _ => primitive::add(primitive, &transform, material.uv_sets, file, builder),
            };
            match added {
                Ok(0) => {}
                Ok(1) => {
                    source.warn(format_args!("mesh {index}: skipped a face, line or point whose vertices are unusable"))
                }
                Ok(skipped) => source.warn(format_args!(
                    "mesh {index}: skipped {skipped} faces, lines or points whose vertices are unusable"
                )),
                Err(fault) => source.warn(format_args!("mesh {index}: skipped a primitive: {fault}")),
            }
        }
    }
    Ok(())
}

/// Drafts of the extension had other attributes.
fn splatting_of(primitive: &schema::Primitive) -> Option<&schema::Splatting> {
    primitive
        .extensions
        .splatting
        .as_ref()
        .filter(|_| primitive.attributes.contains_key("KHR_gaussian_splatting:OPACITY"))
}

/// Other data, such as a morph's displacements, may well end in zeros.
fn warn_if_cut_short(mesh: usize, primitive: &schema::Primitive, file: &GltfFile, source: &mut Source) {
    let has_lost_indices = primitive.indices.is_some_and(|indices| file.elements_in_zero_tail(indices) > 0);
    // Some exporters write zeros for all of them.
    let has_lost_normals = primitive.attributes.get("NORMAL").is_some_and(|&normals| {
        let zeros = file.elements_in_zero_tail(normals);
        zeros > 0 && zeros < file.document.accessors[normals].count
    });
    if has_lost_indices || has_lost_normals || file.positions_lost(primitive) > 0 {
        source.warn(format_args!("mesh {mesh}: its data ends in zeros; the file may have been cut short"));
    }
}

/// A primitive is drawn without any of these that cannot be read.
fn warn_of_damaged_attributes(
    mesh: usize,
    primitive: &schema::Primitive,
    uv_sets: UvSets,
    file: &GltfFile,
    source: &mut Source,
) {
    let [first_uvs, second_uvs] = uv_sets.attribute_names();
    for name in [Some("NORMAL"), Some("COLOR_0"), first_uvs.as_deref(), second_uvs.as_deref()].into_iter().flatten() {
        if let Err(fault) = optional_attribute(primitive, name, file) {
            source.warn(format_args!("mesh {mesh}: ignored {name}: {fault}"));
        }
    }
}
