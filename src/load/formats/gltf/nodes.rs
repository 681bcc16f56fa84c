//! glTF's hierarchy, flattened: each node of the scene with its place in the world.

use std::collections::HashSet;

use glam::{DMat4, DQuat, DVec3, DVec4};

use super::data::Data;
use super::schema::{Document, Node, item};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;

pub(super) struct Placed<'a> {
    pub index: usize,
    pub node: &'a Node,
    /// Its place in the flattened list, which is before its children's.
    pub parent: Option<usize>,
    pub depth: usize,
    pub to_world: DMat4,
}

pub(super) fn flatten<'a>(document: &'a Document, source: &mut Source) -> Result<Vec<Placed<'a>>, Fault> {
    let mut placed: Vec<Placed> = Vec::new();
    let mut pending: Vec<_> = roots(document).into_iter().rev().map(|root| (root, None)).collect();
    while let Some((index, parent)) = pending.pop() {
        let Ok(node) = item(&document.nodes, index, "node").map_err(|fault| source.warn(fault)) else { continue };
        let above = parent.map(|parent: usize| &placed[parent]);
        let depth = above.map_or(1, |above| above.depth + 1);
        if depth > document.nodes.len() {
            return Err(Fault::damaged(format_args!("node {index} is its own ancestor")));
        }
        limits::NODE_DEPTH.check(depth)?;
        limits::OBJECTS.check(placed.len() + pending.len() + 1)?;
        let to_world = above.map_or(DMat4::IDENTITY, |above| above.to_world) * local_transform(node);
        pending.extend(node.children.iter().rev().map(|&child| (child, Some(placed.len()))));
        placed.push(Placed { index, node, parent, depth, to_world });
    }
    Ok(placed)
}

/// The default scene's nodes; in a file without scenes, all that are no node's child.
fn roots(document: &Document) -> Vec<usize> {
    let scenes = document.scene.and_then(|index| document.scenes.get(index)).into_iter().chain(&document.scenes);
    scenes.map(|scene| scene.nodes.clone()).find(|nodes| !nodes.is_empty()).unwrap_or_else(|| {
        let children: HashSet<_> = document.nodes.iter().flat_map(|node| &node.children).collect();
        (0..document.nodes.len()).filter(|index| !children.contains(index)).collect()
    })
}

fn local_transform(node: &Node) -> DMat4 {
    node.matrix.as_ref().map_or_else(|| compose(node.translation, node.rotation, node.scale), DMat4::from_cols_array)
}

fn compose(translation: Option<[f64; 3]>, rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> DMat4 {
    let rotation =
        rotation.and_then(|parts| DVec4::from_array(parts).try_normalize()).map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DMat4::from_scale_rotation_translation(
        scale.map_or(DVec3::ONE, DVec3::from_array),
        rotation,
        translation.unwrap_or_default().into(),
    )
}

impl Placed<'_> {
    /// How many times the node's mesh is drawn.
    pub fn instance_count(&self, document: &Document) -> usize {
        let tables = self.node.extensions.instancing.iter().flat_map(|instancing| instancing.attributes.values());
        tables.filter_map(|&index| document.accessors.get(index)).map(|table| table.count).max().unwrap_or(1)
    }

    pub fn instances(&self, data: &Data) -> Result<Vec<DMat4>, Fault> {
        let Some(instancing) = &self.node.extensions.instancing else { return Ok(vec![self.to_world]) };
        let [translations, rotations, scales] =
            ["TRANSLATION", "ROTATION", "SCALE"].map(|name| data.attribute(&instancing.attributes, name));
        let (translations, rotations, scales) = (translations?, rotations?, scales?);
        let instance = |i| {
            compose(
                translations.as_ref().map(|table| table.get(i)),
                rotations.as_ref().map(|table| table.get(i)),
                scales.as_ref().map(|table| table.get(i)),
            )
        };
        Ok((0..self.instance_count(data.document)).map(|i| self.to_world * instance(i)).collect())
    }

    /// What each joint of the node's skin does to a vertex, in the pose that the nodes stand in.
    /// `to_world` gives a node's place by its index.
    pub fn joints(&self, data: &Data, to_world: &[DMat4]) -> Result<Vec<DMat4>, Fault> {
        let Some(skin) = self.node.skin else { return Ok(Vec::new()) };
        let skin = item(&data.document.skins, skin, "skin")?;
        let unbinding = skin.inverse_bind_matrices.map(|index| data.table(index)).transpose()?;
        let unbind = |i| unbinding.as_ref().map_or(DMat4::IDENTITY, |table| DMat4::from_cols_array(&table.get(i)));
        skin.joints.iter().enumerate().map(|(i, &joint)| Ok(*item(to_world, joint, "node")? * unbind(i))).collect()
    }
}
