//! Keeps track of the vertices that no element uses, for as long as they may be a point cloud.

use std::collections::HashSet;

use crate::load::common::loose_vertices::{is_mostly_a_cloud, warn_if_many_are_loose};
use crate::load::formats::obj::contents::ElementKind;
use crate::load::source::Source;

#[derive(Default)]
pub(super) struct LooseVertices {
    vertices: usize,
    corners: usize,
    has_faces: bool,
    /// By their numbers, from 1. None once the file has shown that it is no cloud.
    used: Option<Vec<usize>>,
}

impl LooseVertices {
    pub fn among(vertices: usize) -> Self {
        Self { vertices, corners: 0, has_faces: false, used: Some(Vec::new()) }
    }

    /// A file that lists its points means no others.
    #[inline]
    pub fn note_element(&mut self, kind: ElementKind) {
        self.has_faces |= kind == ElementKind::Face;
        if kind == ElementKind::Points || !self.may_be_a_cloud() {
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

    /// Lines hide nothing, so there may be any number of them.
    #[inline]
    fn may_be_a_cloud(&self) -> bool {
        is_mostly_a_cloud(self.vertices, if self.has_faces { self.corners } else { 0 })
    }

    /// The numbers of the vertices to show as points.
    pub fn into_cloud(self, source: &mut Source) -> Vec<usize> {
        let is_cloud = self.corners == 0 || self.may_be_a_cloud();
        let Some(used) = self.used.filter(|_| is_cloud) else {
            warn_if_many_are_loose(self.vertices, self.corners, source);
            return Vec::new();
        };
        let used = HashSet::<usize>::from_iter(used);
        (1..=self.vertices).filter(|vertex| !used.contains(vertex)).collect()
    }
}
