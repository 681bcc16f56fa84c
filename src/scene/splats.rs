//! A scene's Gaussian splats, and the questions that other modules ask about objects that a pass draws.

use super::Scene;
use crate::data::{ObjectId, Splat};

/// The splats of one object. Each splat's centre is one of the scene's points.
#[derive(Debug)]
pub(crate) struct SplatCloud {
    pub object: ObjectId,
    pub first_point: usize,
    /// The centres are consecutive vertices, from this one on.
    pub first_vertex: usize,
    pub splats: Vec<Splat>,
}

/// The render pass that draws an object which is not rasterised. See `render::passes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PassKind {
    Splats,
}

impl PassKind {
    /// Returns the user's word for one of the things that the pass draws.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Splats => "splat",
        }
    }
}

impl Scene {
    /// Lists the objects that are drawn by a pass.
    pub fn passes(&self) -> impl Iterator<Item = (ObjectId, PassKind)> {
        self.splat_clouds.iter().map(|cloud| (cloud.object, PassKind::Splats))
    }

    pub fn has_passes(&self) -> bool {
        self.passes().next().is_some()
    }

    #[inline]
    pub fn pass_of(&self, object: ObjectId) -> Option<PassKind> {
        self.object(object).pass
    }

    #[inline]
    pub fn is_drawn_by_pass(&self, object: ObjectId) -> bool {
        self.pass_of(object).is_some()
    }
}
