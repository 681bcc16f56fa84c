//! Keeps track of the vertices that no element uses, for as long as they may be a point cloud.

use std::collections::HashSet;

use crate::load::formats::loose_vertices::is_mostly_a_cloud;
use crate::load::formats::obj::contents::ElementKind;

#[derive(Default)]
pub(super) struct LooseVertices {
    vertices: usize,
    corners: usize,
    /// By their numbers, from 1. None once the file has shown that it is no cloud.
    used: Option<Vec<usize>>,
}

impl LooseVertices {
    pub fn among(vertices: usize) -> Self {
        Self { vertices, corners: 0, used: Some(Vec::new()) }
    }

    /// A file that lists its points means no others.
    #[inline]
    pub fn note_element(&mut self, kind: ElementKind) {
        if kind == ElementKind::Points || !is_mostly_a_cloud(self.vertices, self.corners) {
            self.used = None;
        }
    }

    #[inline]
    pub fn note_corner(&mut self, vertex: usize) {
        self.corners += 1;
        if let Some(used) = &mut self.used {
            used.push(vertex);
        }
    }

    /// The numbers of the vertices to show as points.
    pub fn into_cloud(self) -> impl Iterator<Item = usize> {
        let is_cloud = self.used.is_some() && (self.corners == 0 || is_mostly_a_cloud(self.vertices, self.corners));
        let last = if is_cloud { self.vertices } else { 0 };
        let used: HashSet<usize> = self.used.into_iter().flatten().collect();
        (1..=last).filter(move |vertex| !used.contains(vertex))
    }
}
