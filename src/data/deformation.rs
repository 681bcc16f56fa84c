//! The data for morphing (blend shapes) and for linear blend skinning, as section 3.7 of the glTF 2.0 specification
//! describes them.
//!
//! A surface holds what is fixed: its morph targets, and how much each vertex follows each joint. A node that shows the
//! surface holds the pose: the weights of the targets, and a skin whose joints are other nodes.

use glam::{DAffine3, Vec3};

use super::primitives::ObjectId;

/// How a surface's vertices can move. The lists are sparse, so a vertex that does not move takes no memory.
#[derive(Debug, Default)]
pub(crate) struct Deformation {
    pub morph_targets: Vec<MorphTarget>,
    /// The influences are sorted by vertex.
    pub influences: Vec<JointInfluence>,
}

/// The displacements that are added to a surface's positions and vertex normals, in proportion to the target's weight.
#[derive(Debug, Default)]
pub(crate) struct MorphTarget {
    pub positions: Vec<Displacement>,
    pub normals: Vec<Displacement>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Displacement {
    pub vertex: u32,
    pub offset: Vec3,
}

/// Says how much one vertex follows one joint. The weights of a vertex need not add up to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct JointInfluence {
    pub vertex: u32,
    /// An index into the joints of the [`Skin`]. The influence is ignored if the skin has no such joint.
    pub joint: u32,
    pub weight: f32,
}

/// The skeleton that a skinned surface follows.
#[derive(Debug)]
pub(crate) struct Skin {
    pub joints: Vec<Joint>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    /// The node that moves the joint. A joint without one stays at the origin of file space.
    pub node: Option<ObjectId>,
    /// The inverse bind matrix, which takes the surface's coordinates to the joint's.
    pub inverse_bind: DAffine3,
}

impl Deformation {
    pub fn is_empty(&self) -> bool {
        self.morph_targets.is_empty() && self.influences.is_empty()
    }
}
