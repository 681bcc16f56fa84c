//! Some of a scene's triangles, numbered from 0.

use glam::{DVec3, Vec3};

use crate::geometry::Aabb;
use crate::scene::{ObjectId, Run, Scene};

pub(super) struct Surface<'a> {
    pub scene: &'a Scene,
    /// For each triangle: its number in the scene, its object and its vertices.
    pub indices: Vec<u32>,
    pub objects: Vec<ObjectId>,
    pub vertices: Vec<[u32; 3]>,
}

impl<'a> Surface<'a> {
    /// Its vertices are as loading left them, which is apart where two closed parts only touch.
    pub fn of(scene: &'a Scene, runs: &[Run]) -> Self {
        let mut surface = Self { scene, indices: Vec::new(), objects: Vec::new(), vertices: Vec::new() };
        for run in runs {
            surface.indices.extend(run.start..run.end);
            surface.objects.resize(surface.indices.len(), run.object);
            surface.vertices.extend_from_slice(&scene.triangles.corners[run.range()]);
        }
        surface
    }

    /// All the corners at one position are one vertex.
    pub fn welded(scene: &'a Scene, runs: &[Run]) -> Self {
        let mut surface = Self::of(scene, runs);
        crate::scene::topology::weld_everywhere(&mut surface.vertices, &scene.positions);
        surface
    }

    pub fn len(&self) -> usize {
        self.indices.len()
    }

    #[inline]
    pub fn positions(&self, triangle: usize) -> [Vec3; 3] {
        self.scene.positions_of(self.vertices[triangle])
    }

    #[inline]
    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        let [a, b, c] = self.positions(triangle);
        [a.into(), b.into(), c.into()]
    }

    #[inline]
    pub fn bounds(&self, triangle: usize) -> Aabb {
        Aabb::around(self.positions(triangle))
    }

    /// The face of the file that it came from.
    #[inline]
    pub fn face(&self, triangle: usize) -> u32 {
        self.scene.triangles.face_of(self.indices[triangle] as usize)
    }

    /// A bit for each of its edges that is no face's: a polygon's diagonals, and all three of a triangle that has
    /// collapsed to a line.
    #[inline]
    pub fn false_edges(&self, triangle: usize) -> u8 {
        let [a, b, c] = self.vertices[triangle];
        match self.scene.triangles.diagonals.get(self.indices[triangle] as usize) {
            None | Some(0) if a == b || b == c || c == a => 0b111,
            diagonals => diagonals.unwrap_or(0),
        }
    }
}
