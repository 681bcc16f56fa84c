//! The limits on a model's size. Each is far above real use, and is checked before the memory is allocated.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub most: usize,
    pub of: &'static str,
}

#[derive(Debug, thiserror::Error)]
#[error("it is over the limit of {} {}", .0.most, .0.of)]
pub(crate) struct LimitExceeded(Limit);

/// This bounds what is held in memory at once. A file that is read in parts may be longer.
pub(crate) const FILE_BYTES: Limit = Limit { most: 4_000_000_000, of: "bytes in a file" };
/// This bounds data that is decompressed in batches and never held all at once, such as the records of a LAZ file.
pub(crate) const UNPACKED_BYTES: Limit = Limit { most: 8_000_000_000, of: "bytes of unpacked points" };
pub(crate) const CELLS: Limit = Limit { most: 100_000_000, of: "cells" };
pub(crate) const PRIMITIVES: Limit = Limit { most: 100_000_000, of: "triangles, lines and points" };
pub(crate) const VERTICES: Limit = Limit { most: 300_000_000, of: "vertices" };
pub(crate) const FACE_CORNERS: Limit = Limit { most: 50_000, of: "corners in a face" };
pub(crate) const OBJECTS: Limit = Limit { most: 1_000_000, of: "objects and instances" };
pub(crate) const NODE_DEPTH: Limit = Limit { most: 1000, of: "levels of nodes" };
#[cfg(feature = "textures")]
pub(crate) const TEXTURE_SIDE: Limit = Limit { most: 16_384, of: "pixels along a texture's side" };
pub(crate) const PICTURE_SIDE: Limit = Limit { most: 8192, of: "pixels along a picture's side" };

impl Limit {
    pub fn check(self, count: usize) -> Result<(), LimitExceeded> {
        if count <= self.most { Ok(()) } else { Err(LimitExceeded(self)) }
    }
}
