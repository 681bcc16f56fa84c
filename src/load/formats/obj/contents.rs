//! What a file holds that does not go through tobj: names, materials, smoothing, and the plain triangles of a scan.

use std::rc::Rc;

use crate::scene::Smoothing;

#[derive(Default)]
pub(super) struct Contents {
    /// How many of tobj's models come first, and only list the vertices for plain triangles.
    pub vertex_lists: usize,
    pub batches: Vec<ElementBatch>,
    pub libraries: Vec<Reference>,
}

/// A stretch of elements, and what they have in common. tobj returns one model for it.
#[derive(Clone, Debug, Default)]
pub(super) struct ElementBatch {
    pub kind: ElementKind,
    pub object: Option<Rc<str>>,
    pub group: Option<Rc<str>>,
    pub material: Option<Reference>,
    pub smoothing: Smoothing,
    pub faces_skipped_before: u32,
    pub lines_skipped_before: u32,
    /// If there are any, they are the whole batch, and tobj has no model for it.
    pub plain_triangles: Vec<PlainTriangle>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum ElementKind {
    #[default]
    Face,
    /// A face that took the fast path.
    PlainTriangle,
    Line,
    Points,
}

/// Three vertex indices, from 0.
pub(super) type PlainTriangle = [u32; 3];

/// The name of a material or a library, and the line that gave it.
#[derive(Clone, Debug)]
pub(super) struct Reference {
    pub name: Rc<str>,
    pub line: usize,
    /// Libraries that are named with no `usemtl` between them are one list, which holds until the next. Files that
    /// were joined end to end have one each.
    pub list: usize,
}
