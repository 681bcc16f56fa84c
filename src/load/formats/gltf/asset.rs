//! Makes an asset of a glTF scene's nodes. Each mesh becomes one dataset, in the mesh's own coordinates. A primitive
//! that cannot be read is skipped with a warning.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DMat4};

use super::buffers::GltfFile;
use super::materials;
use super::nodes::{self, SceneNode};
use super::primitive::{Assembler, PrimitiveMode};
use super::schema::{self, Splatting, item};
use super::textures::{TextureCache, TextureReader, UvSets};
use super::vertices::{MeshBuilder, Pose, VertexAttributes, optional_attribute};
use crate::colour::to_srgb;
use crate::data::{Asset, Dataset, Instance, Joint, MaterialId, ObjectId, Skin, Splat, Splats};
use crate::load::error::Fault;
use crate::load::source::Source;

pub(super) fn read(nodes: &[SceneNode], file: &GltfFile, source: &mut Source) -> Asset {
    let mut reader = AssetReader {
        file,
        source,
        asset: Asset { up: Some(nodes::up(file.document)), ..Asset::default() },
        node_ids: nodes.iter().zip(0..).map(|(node, id)| (node.index, ObjectId(id))).collect(),
        bindings: HashMap::new(),
        textures: HashMap::new(),
        meshes: HashMap::new(),
        skins: HashMap::new(),
    };
    let has_one_model = nodes.iter().filter(|node| node.is_model_root()).count() == 1;
    for node in nodes {
        let name = match node.name(file.document) {
            Some(name) => name.to_owned(),
            None if has_one_model && node.is_model_root() => reader.source.stem.clone(),
            None => format!("node {}", node.index),
        };
        let id = reader.asset.add_node(&name, node.parent);
        reader.asset.node_mut(id).transform = node.transform(file.document);
        if let Err(fault) = reader.attach_mesh(node, id) {
            reader.source.warn(format_args!("skipped node {}: {fault}", node.index));
        }
    }
    reader.asset
}

#[derive(Clone, Copy, Default)]
struct MaterialBinding {
    id: MaterialId,
    uv_sets: UvSets,
}

/// Reads each mesh, skin, material and texture when it is first used. The numeric keys are indices in the document.
struct AssetReader<'a, 's> {
    file: &'a GltfFile<'a>,
    source: &'a mut Source<'s>,
    asset: Asset,
    node_ids: HashMap<usize, ObjectId>,
    bindings: HashMap<usize, MaterialBinding>,
    textures: TextureCache,
    meshes: HashMap<usize, Arc<Dataset>>,
    skins: HashMap<usize, Arc<Skin>>,
}

impl AssetReader<'_, '_> {
    /// Gives the asset's node `id` the instances, the morph weights and the skin of the file's node.
    fn attach_mesh(&mut self, from: &SceneNode, id: ObjectId) -> Result<(), Fault> {
        let Some(index) = from.mesh() else { return Ok(()) };
        let mesh = item(&self.file.document.meshes, index, "mesh")?;
        let skin = from.node.skin.map(|skin| self.skin(skin)).transpose()?;
        let transforms = from.instance_transforms(self.file)?;
        // A mesh without instances has not been counted against the limits.
        if transforms.is_empty() {
            return Ok(());
        }
        let weights = from.node.weights.as_ref().unwrap_or(&mesh.weights);
        let targets = mesh.primitives.iter().map(|primitive| primitive.targets.len()).max().unwrap_or(0);
        let morph_weights = &weights[..weights.len().min(targets)];

        if !self.meshes.contains_key(&index) {
            let dataset = self.read_mesh(index, Pose { morph_weights, is_skinned: skin.is_some() });
            self.meshes.insert(index, Arc::new(dataset));
        }
        let instance = |transform| Instance { dataset: Arc::clone(&self.meshes[&index]), transform };
        let node = self.asset.node_mut(id);
        node.instances = transforms.into_iter().map(instance).collect();
        node.morph_weights = morph_weights.to_vec();
        node.skin = skin;
        Ok(())
    }

    fn skin(&mut self, index: usize) -> Result<Arc<Skin>, Fault> {
        if let Some(skin) = self.skins.get(&index) {
            return Ok(Arc::clone(skin));
        }
        let document = self.file.document;
        let skin = item(&document.skins, index, "skin")?;
        let matrices = self.file.optional_accessor(skin.inverse_bind_matrices)?;
        let mut joints = Vec::new();
        for (joint, &node) in skin.joints.iter().enumerate() {
            item(&document.nodes, node, "node")?;
            let matrix = matrices.as_ref().map_or(DMat4::IDENTITY, |data| DMat4::from_cols_array(&data.get(joint)));
            joints.push(Joint { node: self.node_ids.get(&node).copied(), inverse_bind: DAffine3::from_mat4(matrix) });
        }
        let skin = Arc::new(Skin { joints });
        self.skins.insert(index, Arc::clone(&skin));
        Ok(skin)
    }

    fn material(&mut self, index: Option<usize>) -> MaterialBinding {
        let Some(index) = index else { return MaterialBinding::default() };
        let Self { file, source, asset, bindings, textures, .. } = self;
        *bindings.entry(index).or_insert_with(|| match item(&file.document.materials, index, "material") {
            Ok(material) => {
                let mut textures = TextureReader { file, source, cache: textures, uv_sets: UvSets::default() };
                let id = asset.add_material(materials::convert(material, &mut textures));
                MaterialBinding { id, uv_sets: textures.uv_sets }
            }
            Err(fault) => {
                source.warn(fault);
                MaterialBinding::default()
            }
        })
    }

    fn read_mesh(&mut self, index: usize, pose: Pose) -> Dataset {
        let file = self.file;
        let mesh = &file.document.meshes[index];
        if let Some(splattings) = mesh.primitives.iter().map(splatting_of).collect::<Option<Vec<_>>>() {
            let mut splats = Splats::default();
            for (primitive, splatting) in mesh.primitives.iter().zip(splattings) {
                self.read_primitive(index, primitive, |_| add_splats(primitive, splatting, file, &mut splats));
            }
            return Dataset::Splats(splats);
        }
        if mesh.primitives.iter().any(|primitive| primitive.extensions.splatting.is_some()) {
            self.source.warn(format_args!(
                "mesh {index}: its splats are shown as points, since it lacks their shapes or has other primitives"
            ));
        }
        let mut builder = MeshBuilder::default();
        for primitive in &mesh.primitives {
            self.read_primitive(index, primitive, |material| {
                let mode = PrimitiveMode::of(primitive)?;
                let indices = file.optional_accessor(primitive.indices)?;
                let vertices = VertexAttributes::of(primitive, pose, material.uv_sets, file)?.add_to(&mut builder);
                builder.surface.material = material.id;
                Ok(Assembler { vertices, indices, builder: &mut builder.surface }.assemble(mode))
            });
        }
        builder.finish()
    }

    /// Reads a primitive's material, calls `add`, and warns of any damage to the mesh with this index. `add` returns
    /// how many faces, lines or points it skipped.
    fn read_primitive(
        &mut self,
        index: usize,
        primitive: &schema::Primitive,
        add: impl FnOnce(MaterialBinding) -> Result<usize, Fault>,
    ) {
        let material = self.material(primitive.material);
        let Self { file, source, .. } = self;
        if is_cut_short(primitive, file) {
            source.warn(format_args!("mesh {index}: its data ends in zeros; the file may have been cut short"));
        }
        let [first_uvs, second_uvs] = material.uv_sets.attribute_names();
        let optional = [Some("NORMAL"), Some("COLOR_0"), first_uvs.as_deref(), second_uvs.as_deref()];
        for name in optional.into_iter().flatten() {
            if let Err(fault) = optional_attribute(primitive, name, file) {
                source.warn(format_args!("mesh {index}: ignored {name}: {fault}"));
            }
        }
        match add(material) {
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

/// Returns whether a primitive's indices, normals or positions run into zeros at the end of their buffer. Other data,
/// such as a morph target's displacements, may well end in zeros.
fn is_cut_short(primitive: &schema::Primitive, file: &GltfFile) -> bool {
    let has_lost_indices = primitive.indices.is_some_and(|indices| file.elements_in_zero_tail(indices) > 0);
    // Some exporters write zeros for all the normals.
    let has_lost_normals = primitive.attributes.get("NORMAL").is_some_and(|&normals| {
        let zeros = file.elements_in_zero_tail(normals);
        zeros > 0 && zeros < file.document.accessors[normals].count
    });
    has_lost_indices || has_lost_normals || file.positions_lost(primitive) > 0
}

/// Returns a primitive's `KHR_gaussian_splatting`, unless it follows a draft of the extension with other attributes.
fn splatting_of(primitive: &schema::Primitive) -> Option<&Splatting> {
    let has_opacity = primitive.attributes.contains_key("KHR_gaussian_splatting:OPACITY");
    primitive.extensions.splatting.as_ref().filter(|_| has_opacity)
}

/// Adds a primitive's Gaussian splats, and returns how many were skipped because their numbers were not usable.
fn add_splats(
    primitive: &schema::Primitive,
    splatting: &Splatting,
    file: &GltfFile,
    splats: &mut Splats,
) -> Result<usize, Fault> {
    let required = |name: &str| {
        let name = format!("KHR_gaussian_splatting:{name}");
        optional_attribute(primitive, &name, file)?.ok_or_else(|| Fault::damaged(format_args!("it lacks {name}")))
    };
    let centres = file.positions(primitive)?;
    // glTF's scales and opacities are linear, unlike those of a PLY file.
    let scales = required("SCALE")?;
    let rotations = required("ROTATION")?;
    let opacities = required("OPACITY")?.normalised();
    let harmonics = required("SH_DEGREE_0_COEF_0")?;
    let is_linear_light = splatting.color_space.starts_with("lin_");
    let mut add = |index: usize| {
        let [opacity] = opacities.get(index);
        let mut colour = Splat::colour_of_harmonic(harmonics.vector(index)).extend(255.0 * opacity);
        if is_linear_light {
            colour = to_srgb((colour / 255.0).as_vec4()).map(f64::from).into();
        }
        let [x, y, z, w] = rotations.get(index).map(|part| part as f32);
        splats.push(centres.vector(index) + 0.0, Splat::new(scales.vector(index).as_vec3(), [w, x, y, z], colour)?)
    };
    let indices = file.optional_accessor(primitive.indices)?;
    let mut skipped = 0;
    for number in 0..indices.as_ref().unwrap_or(&centres).count {
        let index = indices.as_ref().map_or(number, |indices| indices.integer(number));
        skipped += usize::from(index >= centres.count || add(index).is_none());
    }
    Ok(skipped)
}
