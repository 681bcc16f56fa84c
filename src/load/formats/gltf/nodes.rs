//! glTF's hierarchy, flattened: each node of the scene with its place in the world.

use std::collections::HashSet;

use glam::{DMat4, DQuat, DVec3, DVec4};

use super::buffers::GltfFile;
use super::document::schema::{self, Document, item};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::load::text::excerpt;

pub(super) struct PlacedNode<'a> {
    /// In the document.
    pub index: usize,
    pub node: &'a schema::Node,
    /// Its index in the flattened list, where it comes before its children.
    pub parent: Option<usize>,
    /// False if it is hidden, or is below a node that is.
    is_visible: bool,
    depth: usize,
    to_world: DMat4,
}

/// Depth first, in the file's order.
pub(super) fn flatten<'a>(document: &'a Document, source: &mut Source) -> Result<Vec<PlacedNode<'a>>, Fault> {
    let mut placed: Vec<PlacedNode> = Vec::new();
    let mut pending: Vec<(usize, Option<usize>)> = Vec::new();
    for root in roots(document, source).into_iter().rev() {
        pending.push((root, None));
    }
    while let Some((index, parent)) = pending.pop() {
        let node = match item(&document.nodes, index, "node") {
            Ok(node) => node,
            Err(fault) => {
                source.warn(fault);
                continue;
            }
        };
        let depth = parent.map_or(1, |parent| placed[parent].depth + 1);
        if depth > document.nodes.len() {
            return Err(Fault::damaged(format_args!("node {index} is its own ancestor")));
        }
        limits::NODE_DEPTH.check(depth)?;
        limits::OBJECTS.check(placed.len() + pending.len() + 1)?;
        for &child in node.children.iter().rev() {
            pending.push((child, Some(placed.len())));
        }
        let parent_to_world =
            parent.map_or(DMat4::from_translation(origin(document)), |parent| placed[parent].to_world);
        let to_world = parent_to_world * local_transform(node);
        let is_parent_visible = parent.is_none_or(|parent| placed[parent].is_visible);
        let is_visible = is_parent_visible && node.extensions.visibility.visible != Some(false);
        placed.push(PlacedNode { index, node, parent, is_visible, depth, to_world });
    }
    Ok(placed)
}

/// Where the roots stand. A map tile gives its place on the Earth with z through the pole, while glTF has y there.
fn origin(document: &Document) -> DVec3 {
    let [x, y, z] = document.extensions.relative_to_centre.center;
    DVec3::new(x, z, -y)
}

/// It is y, but on a map tile it is away from the Earth's centre.
pub(super) fn up(document: &Document) -> DVec3 {
    const EARTH_RADII: std::ops::Range<f64> = 6.3e6..6.4e6;

    let origin = origin(document);
    if EARTH_RADII.contains(&origin.length()) { origin.normalize() } else { DVec3::Y }
}

/// The nodes of the default scene, or of the first that has any. Failing that, all that are no node's child.
fn roots(document: &Document, source: &mut Source) -> Vec<usize> {
    let has_nodes = |&index: &usize| document.scenes.get(index).is_some_and(|scene| !scene.nodes.is_empty());
    if let Some(shown) = document.scene.into_iter().chain(0..document.scenes.len()).find(has_nodes) {
        warn_of_other_scenes(shown, document, source);
        return document.scenes[shown].nodes.clone();
    }
    let children: HashSet<&usize> = document.nodes.iter().flat_map(|node| &node.children).collect();
    (0..document.nodes.len()).filter(|index| !children.contains(index)).collect()
}

fn warn_of_other_scenes(shown: usize, document: &Document, source: &mut Source) {
    let label = |index: usize| match &document.scenes[index].name {
        Some(name) => format!("scene {index} {}", excerpt(name)),
        None => format!("scene {index}"),
    };
    let shown_nodes: HashSet<&usize> = document.scenes[shown].nodes.iter().collect();
    for (index, scene) in document.scenes.iter().enumerate() {
        if !scene.nodes.iter().all(|node| shown_nodes.contains(node)) {
            source.warn(format_args!("left out {}: only {} is shown", label(index), label(shown)));
        }
    }
}

pub(super) fn warn_of_hidden(nodes: &[PlacedNode], document: &Document, source: &mut Source) {
    for placed in nodes.iter().filter(|placed| !placed.is_visible && placed.node.mesh.is_some()) {
        let name = placed.name(document).map_or(placed.index.to_string(), excerpt);
        source.warn(format_args!("left out node {name}: the file hides it"));
    }
}

/// By index in the document. A node that is not in the scene stays at the origin.
pub(super) fn world_transforms(nodes: &[PlacedNode], document: &Document) -> Vec<DMat4> {
    let mut transforms = vec![DMat4::IDENTITY; document.nodes.len()];
    for node in nodes {
        transforms[node.index] = node.to_world;
    }
    transforms
}

fn local_transform(node: &schema::Node) -> DMat4 {
    match &node.matrix {
        Some(columns) => DMat4::from_cols_array(columns),
        None => compose(node.translation, node.rotation, node.scale),
    }
}

fn compose(translation: Option<[f64; 3]>, rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> DMat4 {
    let translation = translation.map_or(DVec3::ZERO, DVec3::from_array);
    let unit_quaternion = rotation.and_then(|parts| DVec4::from_array(parts).try_normalize());
    let rotation = unit_quaternion.map_or(DQuat::IDENTITY, DQuat::from_vec4);
    let scale = scale.map_or(DVec3::ONE, DVec3::from_array);
    DMat4::from_scale_rotation_translation(scale, rotation, translation)
}

impl<'a> PlacedNode<'a> {
    /// Whether it is a root, and more than a lone camera or light.
    pub fn is_model_root(&self) -> bool {
        self.parent.is_none() && (self.node.mesh.is_some() || !self.node.children.is_empty())
    }

    /// Its own name, or else its mesh's.
    pub fn name(&self, document: &'a Document) -> Option<&'a str> {
        let mesh = self.node.mesh.and_then(|index| document.meshes.get(index));
        let names = [self.node.name.as_deref(), mesh.and_then(|mesh| mesh.name.as_deref())];
        names.into_iter().flatten().find(|name| !name.is_empty())
    }

    /// None if it has none to show.
    pub fn mesh(&self) -> Option<usize> {
        if self.is_visible { self.node.mesh } else { None }
    }

    /// How many times the node's mesh is drawn.
    pub fn instance_count(&self, document: &Document) -> usize {
        let Some(instancing) = &self.node.extensions.instancing else { return 1 };
        let accessors = instancing.attributes.values().filter_map(|&index| document.accessors.get(index));
        accessors.map(|accessor| accessor.count).max().unwrap_or(1)
    }

    /// From the mesh to the world, for each time that it is drawn.
    pub fn instance_transforms(&self, file: &GltfFile) -> Result<Vec<DMat4>, Fault> {
        let Some(instancing) = &self.node.extensions.instancing else { return Ok(vec![self.to_world]) };
        let translations = file.attribute(&instancing.attributes, "TRANSLATION")?;
        let rotations = file.attribute(&instancing.attributes, "ROTATION")?;
        let scales = file.attribute(&instancing.attributes, "SCALE")?;
        let count = self.instance_count(file.document);
        let mut transforms = Vec::with_capacity(count);
        for instance in 0..count {
            let translation = translations.as_ref().map(|data| data.get(instance));
            let rotation = rotations.as_ref().map(|data| data.get(instance));
            let scale = scales.as_ref().map(|data| data.get(instance));
            transforms.push(self.to_world * compose(translation, rotation, scale));
        }
        Ok(transforms)
    }

    /// What each joint of the node's skin does to a vertex, in the pose that the nodes stand in.
    pub fn joint_matrices(&self, file: &GltfFile, world_transforms: &[DMat4]) -> Result<Vec<DMat4>, Fault> {
        let Some(skin) = self.node.skin else { return Ok(Vec::new()) };
        let skin = item(&file.document.skins, skin, "skin")?;
        let inverse_bind_matrices = file.optional_accessor(skin.inverse_bind_matrices)?;
        let mut matrices = Vec::new();
        for (joint, &node) in skin.joints.iter().enumerate() {
            let to_world = *item(world_transforms, node, "node")?;
            let inverse_bind = match &inverse_bind_matrices {
                Some(data) => DMat4::from_cols_array(&data.get(joint)),
                None => DMat4::IDENTITY,
            };
            matrices.push(to_world * inverse_bind);
        }
        Ok(matrices)
    }
}
