//! Walks the node hierarchy of the scene that is shown.

use std::collections::HashSet;

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};

use super::buffers::GltfFile;
use super::schema::{self, Document, item};
use crate::data::ObjectId;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::load::text::excerpt;

pub(super) struct SceneNode<'a> {
    /// The node's index in the document.
    pub index: usize,
    pub node: &'a schema::Node,
    /// The parent's index in the list that [`traverse`] returns, which is also its id in the asset.
    pub parent: Option<ObjectId>,
    /// This is false if `KHR_node_visibility` hides the node or one of its ancestors.
    is_visible: bool,
    depth: usize,
}

/// Lists the scene's nodes depth first, in the file's order. A node that has several parents is listed under each.
pub(super) fn traverse<'a>(document: &'a Document, source: &mut Source) -> Result<Vec<SceneNode<'a>>, Fault> {
    let mut visited: Vec<SceneNode> = Vec::new();
    let mut pending: Vec<(usize, Option<ObjectId>)> =
        roots(document, source).into_iter().rev().map(|root| (root, None)).collect();
    while let Some((index, parent)) = pending.pop() {
        let Ok(node) = item(&document.nodes, index, "node").map_err(|fault| source.warn(fault)) else { continue };
        let depth = parent.map_or(1, |parent| visited[parent.index()].depth + 1);
        if depth > document.nodes.len() {
            return Err(Fault::damaged(format_args!("node {index} is its own ancestor")));
        }
        limits::NODE_DEPTH.check(depth)?;
        limits::OBJECTS.check(visited.len() + pending.len() + 1)?;
        pending.extend(node.children.iter().rev().map(|&child| (child, Some(ObjectId(visited.len() as u32)))));
        let is_parent_visible = parent.is_none_or(|parent| visited[parent.index()].is_visible);
        let is_visible = is_parent_visible && node.extensions.visibility.visible != Some(false);
        visited.push(SceneNode { index, node, parent, is_visible, depth });
    }
    Ok(visited)
}

/// Returns the offset of the root nodes (`CESIUM_RTC`). A map tile gives its place on the Earth with z through the
/// pole, while glTF has y there.
fn origin(document: &Document) -> DVec3 {
    let [x, y, z] = document.extensions.relative_to_centre.center;
    DVec3::new(x, z, -y)
}

/// Returns the up direction. It is +y, except on a map tile, where it points away from the Earth's centre.
pub(super) fn up(document: &Document) -> DVec3 {
    const EARTH_RADII: std::ops::Range<f64> = 6.3e6..6.4e6;

    let origin = origin(document);
    if EARTH_RADII.contains(&origin.length()) { origin.normalize() } else { DVec3::Y }
}

/// Returns the root nodes of the default scene, or of the first scene that has any. If none has, returns every node
/// without a parent.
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

pub(super) fn warn_of_hidden(nodes: &[SceneNode], document: &Document, source: &mut Source) {
    for hidden in nodes.iter().filter(|it| !it.is_visible && it.node.mesh.is_some()) {
        let name = hidden.name(document).map_or(hidden.index.to_string(), excerpt);
        source.warn(format_args!("left out node {name}: the file hides it"));
    }
}

fn compose(translation: Option<[f64; 3]>, rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> DAffine3 {
    let translation = translation.map_or(DVec3::ZERO, DVec3::from_array);
    let unit_quaternion = rotation.and_then(|parts| DVec4::from_array(parts).try_normalize());
    let rotation = unit_quaternion.map_or(DQuat::IDENTITY, DQuat::from_vec4);
    let scale = scale.map_or(DVec3::ONE, DVec3::from_array);
    DAffine3::from_scale_rotation_translation(scale, rotation, translation)
}

impl<'a> SceneNode<'a> {
    /// Returns whether the node is a root, and is more than a lone camera or light.
    pub fn is_model_root(&self) -> bool {
        self.parent.is_none() && (self.node.mesh.is_some() || !self.node.children.is_empty())
    }

    /// Returns the node's own name, or else its mesh's.
    pub fn name(&self, document: &'a Document) -> Option<&'a str> {
        let mesh = self.node.mesh.and_then(|index| document.meshes.get(index));
        let names = [self.node.name.as_deref(), mesh.and_then(|mesh| mesh.name.as_deref())];
        names.into_iter().flatten().find(|name| !name.is_empty())
    }

    /// Returns the transform from the node's coordinates to its parent's, or to file space if it is a root.
    pub fn transform(&self, document: &Document) -> DAffine3 {
        let local = match &self.node.matrix {
            Some(columns) => DAffine3::from_mat4(DMat4::from_cols_array(columns)),
            None => compose(self.node.translation, self.node.rotation, self.node.scale),
        };
        if self.parent.is_some() { local } else { DAffine3::from_translation(origin(document)) * local }
    }

    /// Returns the index of the node's mesh, unless the node is hidden.
    pub fn mesh(&self) -> Option<usize> {
        if self.is_visible { self.node.mesh } else { None }
    }

    /// Returns how many times the node's mesh is drawn, which is once unless it has `EXT_mesh_gpu_instancing`.
    pub fn instance_count(&self, document: &Document) -> usize {
        let Some(instancing) = &self.node.extensions.instancing else { return 1 };
        let accessors = instancing.attributes.values().filter_map(|&index| document.accessors.get(index));
        accessors.map(|accessor| accessor.count).max().unwrap_or(1)
    }

    /// Returns the transform from the mesh's coordinates to the node's, for each instance.
    pub fn instance_transforms(&self, file: &GltfFile) -> Result<Vec<DAffine3>, Fault> {
        let Some(instancing) = &self.node.extensions.instancing else { return Ok(vec![DAffine3::IDENTITY]) };
        let translations = file.attribute(&instancing.attributes, "TRANSLATION")?;
        let rotations = file.attribute(&instancing.attributes, "ROTATION")?;
        let scales = file.attribute(&instancing.attributes, "SCALE")?;
        let transform_of = |instance: usize| {
            let translation = translations.as_ref().map(|data| data.get(instance));
            let rotation = rotations.as_ref().map(|data| data.get(instance));
            compose(translation, rotation, scales.as_ref().map(|data| data.get(instance)))
        };
        Ok((0..self.instance_count(file.document)).map(transform_of).collect())
    }
}
