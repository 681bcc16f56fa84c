//! The named parts of a scene.

mod tree;

use crate::geometry::Aabb;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ObjectId(pub u32);

impl ObjectId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Names one layer of a scene. A layer is a group of objects that share a style, and each input is one layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LayerId(pub u32);

/// A named node of the object tree. Its figures are of its own primitives, without its children's.
#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub name: String,
    /// Other names that find it, and that other objects may share.
    pub aliases: Vec<String>,
    pub parent: Option<ObjectId>,
    pub layer: LayerId,
    pub bounds: Aabb,
    pub triangles: usize,
    /// Whether it is known that from outside none of its back faces can be seen.
    pub is_solid: bool,
    /// Whether a slicer will cut something away from it, so that its faces enclose more than is printed.
    pub has_negative_volume: bool,
}
