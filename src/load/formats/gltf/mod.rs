//! Reads glTF 2.0, as JSON or as GLB. Each node of the file's scene becomes a node of the asset, and each mesh becomes
//! one dataset, however many nodes and GPU instances show it.

mod accessor;
mod buffers;
mod checks;
mod compression;
mod document;
mod materials;
mod mesh;
mod nodes;
mod primitive;
mod schema;
mod textures;
mod vertices;

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DMat4};

use self::buffers::GltfFile;
use self::materials::MaterialCache;
use self::mesh::MeshReader;
use self::nodes::SceneNode;
use self::schema::item;
use self::vertices::Pose;
use crate::data::{Asset, Dataset, Instance, Joint, ObjectId, Skin};
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};

pub(super) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    let chunks = document::split(&bytes, source)?;
    let mut document = document::parse(chunks.json, source)?;
    let mut buffers = buffers::fetch_all(&document, chunks.binary, source)?;
    compression::unpack(&mut document, &mut buffers, source)?;
    let file = GltfFile::new(&document, buffers);
    let nodes = nodes::traverse(&document, source)?;
    nodes::warn_of_hidden(&nodes, &document, source);
    checks::check_limits(&nodes, &document)?;
    checks::check_not_shifted(&nodes, &file, chunks.length)?;

    let mut reader = AssetReader {
        file: &file,
        asset: Asset { up: Some(nodes::up(&document)), ..Asset::default() },
        node_ids: nodes.iter().zip(0..).map(|(node, id)| (node.index, ObjectId(id))).collect(),
        materials: MaterialCache::default(),
        meshes: HashMap::new(),
        skins: HashMap::new(),
    };
    let has_one_model = nodes.iter().filter(|node| node.is_model_root()).count() == 1;
    for node in &nodes {
        let name = match node.name(&document) {
            Some(name) => name.to_owned(),
            None if has_one_model && node.is_model_root() => source.stem.clone(),
            None => format!("node {}", node.index),
        };
        let id = reader.asset.add_node(&name, node.parent);
        reader.asset.node_mut(id).transform = node.transform(&document);
        if let Err(fault) = reader.attach_mesh(node, id, source) {
            source.warn(format_args!("skipped node {}: {fault}", node.index));
        }
    }
    Ok(reader.asset)
}

/// Reads each mesh and each skin when a node first uses it. The keys of the maps are indices in the document.
struct AssetReader<'a> {
    file: &'a GltfFile<'a>,
    asset: Asset,
    node_ids: HashMap<usize, ObjectId>,
    materials: MaterialCache,
    meshes: HashMap<usize, Arc<Dataset>>,
    skins: HashMap<usize, Arc<Skin>>,
}

impl AssetReader<'_> {
    /// Gives the asset's node `id` the instances, the morph weights and the skin of the file's node.
    fn attach_mesh(&mut self, from: &SceneNode, id: ObjectId, source: &mut Source) -> Result<(), Fault> {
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

        let Self { file, asset, materials, meshes, .. } = self;
        let dataset = meshes.entry(index).or_insert_with(|| {
            let pose = Pose { morph_weights, is_skinned: skin.is_some() };
            Arc::new(MeshReader { index, mesh, file, source, materials, asset }.read(pose))
        });
        let node = asset.node_mut(id);
        node.instances =
            transforms.into_iter().map(|transform| Instance { dataset: Arc::clone(dataset), transform }).collect();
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
}
