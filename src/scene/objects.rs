//! The named parts of a scene, the tree that they form, and the paths that name them.

use std::collections::{HashMap, HashSet};

use super::{PassKind, Scene};
use crate::data::ObjectId;
use crate::geometry::Aabb;

/// Names one layer of a scene. A layer is a group of objects that share a style, and each input is one layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LayerId(pub u32);

impl LayerId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The facts about a layer that its style depends on.
#[derive(Debug)]
pub(crate) struct Layer {
    /// True if the layer has a texture, a coloured material, vertex colours or splats.
    pub has_own_colours: bool,
}

/// A named node of the object tree. Its bounds and its count cover its own primitives, and not its children's.
#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub name: String,
    /// Other names that find the object. Several objects may share one.
    pub aliases: Vec<String>,
    pub parent: Option<ObjectId>,
    pub layer: LayerId,
    /// The render pass that draws the object, or `None` if it is rasterised.
    pub pass: Option<PassKind>,
    pub bounds: Aabb,
    pub triangles: usize,
    /// Whether the object is known to be closed, so that none of its back faces can be seen from outside.
    pub is_solid: bool,
    /// Whether a slicer will cut something away from the object, so that its faces enclose more than is printed.
    pub has_negative_volume: bool,
}

impl Scene {
    pub fn object_ids(&self) -> impl DoubleEndedIterator<Item = ObjectId> + ExactSizeIterator + Clone + use<> {
        (0..self.objects.len() as u32).map(ObjectId)
    }

    /// Lists an object, then its parent, and so on up to its root.
    pub fn ancestry(&self, id: ObjectId) -> impl Iterator<Item = ObjectId> {
        std::iter::successors(Some(id), |&id| self.object(id).parent)
    }

    /// Returns the names on the path to an object, with the root's first.
    pub fn path(&self, id: ObjectId) -> Vec<String> {
        let mut names: Vec<_> = self.ancestry(id).map(|id| self.object(id).name.clone()).collect();
        names.reverse();
        names
    }

    /// Lists the objects that have primitives of their own.
    pub fn drawn_objects(&self) -> impl Iterator<Item = ObjectId> {
        self.object_ids().filter(|&id| !self.object(id).bounds.is_empty())
    }

    pub fn has_several_parts(&self) -> bool {
        self.drawn_objects().nth(1).is_some()
    }

    /// Returns whether an object is `root` or one of its descendants.
    pub fn is_within(&self, object: ObjectId, root: ObjectId) -> bool {
        self.ancestry(object).any(|ancestor| ancestor == root)
    }

    /// Lists an object and all its descendants.
    pub fn subtree(&self, root: ObjectId) -> impl Iterator<Item = ObjectId> + Clone {
        self.object_ids().skip(root.index()).filter(move |&id| self.is_within(id, root))
    }

    /// Lists the patches of the volumes at or below `root`. A patch is an object that draws a part of a volume's
    /// boundary.
    pub fn patches_within(&self, root: ObjectId) -> impl Iterator<Item = ObjectId> {
        let volumes = self.volumes.iter().filter(move |volume| self.is_within(volume.object, root));
        volumes.flat_map(|volume| volume.patches.iter().copied())
    }

    pub fn bounds_of_subtree(&self, root: ObjectId) -> Aabb {
        self.subtree(root).map(|id| self.object(id).bounds).fold(Aabb::EMPTY, Aabb::union)
    }

    /// Finds the objects that each name stands for. A name is a path such as `snowman/head`, the end of a path, or `#`
    /// and an index.
    ///
    /// Only whole names count: `snowman/head` ends with `head`, but not with `man/head`.
    pub fn objects_named<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> HashMap<&'a str, Vec<ObjectId>> {
        let mut found: HashMap<&str, Vec<ObjectId>> = names.into_iter().map(|name| (name, Vec::new())).collect();
        let ends: HashSet<&str> = found.keys().flat_map(|&name| ends_of(name)).collect();
        for id in self.object_ids() {
            let object = self.object(id);
            for name in std::iter::once(&object.name).chain(&object.aliases) {
                // The object's path is extended towards the root only while some name ends that way.
                let mut path = name.clone();
                let mut ancestors = self.ancestry(id).skip(1);
                while ends.contains(path.as_str()) {
                    if let Some(objects) = found.get_mut(path.as_str()) {
                        objects.push(id);
                    }
                    let Some(ancestor) = ancestors.next() else { break };
                    path = format!("{}/{path}", self.object(ancestor).name);
                }
            }
        }
        for (name, objects) in &mut found {
            objects.extend(object_numbered(name).filter(|id| id.index() < self.objects.len()));
            objects.sort_unstable();
            objects.dedup();
        }
        found
    }
}

/// Lists a path, and what follows each slash in it.
fn ends_of(path: &str) -> impl Iterator<Item = &str> {
    std::iter::once(path).chain(path.match_indices('/').map(|(slash, _)| &path[slash + 1..]))
}

/// Parses a name such as `#3`.
fn object_numbered(name: &str) -> Option<ObjectId> {
    let number = name.strip_prefix('#')?.parse().ok()?;
    Some(ObjectId(number))
}
