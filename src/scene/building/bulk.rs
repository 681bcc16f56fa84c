//! Adds the records of a binary file to a builder by the million, on all threads.
//!
//! Each function stops at the first record that is out of the ordinary, and says how many it has added. Its caller
//! takes the rest one by one.

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::builder::{Builder, LARGEST_COORDINATE};
use super::corner::{Corner, VertexRange};
use super::normals::Smoothing;
use crate::colour::Rgba;
use crate::scene::NO_COLOUR;
use crate::scene::topology::{PositionHash, VertexTable};
use crate::simd::looking_ahead;

const RECORDS_PER_TASK: usize = 1 << 13;

impl Builder {
    /// Adds a vertex for each record of so many bytes.
    pub fn vertices(
        &mut self,
        bytes: &[u8],
        record_bytes: usize,
        position: impl Fn(&[u8]) -> Vec3 + Sync + Send,
    ) -> VertexRange {
        let tasks = bytes.par_chunks(record_bytes * RECORDS_PER_TASK);
        let usable =
            tasks.map(|task| task.chunks_exact(record_bytes).take_while(|record| is_usable(position(record))).count());
        let count = leading_records(usable.collect::<Vec<_>>());
        let first = self.positions.len() as u32;
        self.positions.extend(count, |index| position(&bytes[index * record_bytes..][..record_bytes]));
        VertexRange { first, count: count as u32 }
    }

    /// Adds a triangle for each record, whose `indices` count among `vertices`. `attributes` is empty, or has a corner
    /// for each of those.
    pub fn indexed_triangles<R: Sync>(
        &mut self,
        records: &[R],
        indices: impl Fn(&R) -> Option<[u32; 3]> + Sync,
        vertices: VertexRange,
        attributes: &[Corner],
    ) -> usize {
        let first = self.triangles.len();
        let places = self.triangles.corners.extend_zeroed(records.len()).par_chunks_mut(RECORDS_PER_TASK);
        let filled = places.zip(records.par_chunks(RECORDS_PER_TASK)).map(|(places, records)| {
            let triangles = records.iter().map_while(|record| vertices.triangle(indices(record)?));
            places.iter_mut().zip(triangles).map(|(place, triangle)| *place = triangle).count()
        });
        let count = leading_records(filled.collect::<Vec<_>>());
        self.finish_triangles(first, count);
        self.triangles.take_attributes(first, attributes, vertices);
        count
    }

    /// Adds a triangle for each record, as of three [shared vertices](Self::shared_vertex).
    ///
    /// Neighbours in a file are mostly neighbours in space. So each task first finds the corners that its own records
    /// share, with a table that stays in the cache, and few are left to look up among all the others.
    pub fn spelt_out_triangles<R: Sync>(
        &mut self,
        records: &[R],
        corners: impl Fn(&R) -> [Vec3; 3] + Sync,
        colour: impl Fn(&R) -> Option<Rgba>,
        report_added: impl Fn(usize),
    ) -> usize {
        let first = self.triangles.len();
        let places = self.triangles.corners.extend_zeroed(records.len()).par_chunks_mut(RECORDS_PER_TASK);
        let tasks = places.zip(records.par_chunks(RECORDS_PER_TASK));
        let mut patches: Vec<_> = tasks
            .map_init(VertexTable::default, |table, (places, records)| {
                Patch::of(records.iter().map(&corners), places, table)
            })
            .collect();
        let count = leading_records(patches.iter().map(|patch| patch.triangles));
        patches.truncate(count.div_ceil(RECORDS_PER_TASK));

        // A closed surface has half as many vertices as triangles.
        self.shared_vertices.reserve(count / 2);
        self.positions.reserve(count);
        for (patch, start) in patches.into_iter().zip((first..).step_by(RECORDS_PER_TASK)) {
            report_added(start - first);
            self.join_patch(&patch, start);
        }
        self.finish_triangles(first, count);
        for (index, record) in (first..).zip(&records[..count]) {
            if let Some(colour) = colour(record) {
                self.triangles.colours.append(index, [colour; 3], [NO_COLOUR; 3]);
            }
        }
        count
    }

    /// Makes the triangles from `first` on count among all vertices, and not among the patch's own.
    fn join_patch(&mut self, patch: &Patch, first: usize) {
        let hashed: Vec<_> = patch.positions.iter().map(|&position| (position, PositionHash::from(position))).collect();
        let mut vertices = Vec::with_capacity(hashed.len());
        for (&(position, hash), &(_, later)) in looking_ahead(&hashed) {
            self.shared_vertices.prefetch(later);
            vertices.push(self.share(position.as_dvec3(), hash).0);
        }
        for vertex in self.triangles.corners[first..first + patch.triangles].as_flattened_mut() {
            *vertex = vertices[*vertex as usize];
        }
    }

    /// Keeps so many triangles from `first` on, each as a face of the present object and material.
    fn finish_triangles(&mut self, first: usize, count: usize) {
        self.triangles.corners.truncate(first + count);
        if count > 0 {
            self.triangles.extend_run(first, self.object, self.material);
        }
        if self.smoothing != Smoothing::ByAngle || self.faces_read as usize != first {
            for (index, face) in (first..first + count).zip(self.faces_read..) {
                self.triangles.faces.append(index, Some(face), None);
                self.note_smoothing(index);
            }
        }
        self.faces_read += count as u32;
    }
}

/// Some triangles that count among vertices of their own.
struct Patch {
    positions: Vec<Vec3>,
    triangles: usize,
}

impl Patch {
    fn of(triangles: impl Iterator<Item = [Vec3; 3]>, places: &mut [[u32; 3]], table: &mut VertexTable) -> Self {
        table.clear();
        table.reserve(2 * places.len());
        let mut patch = Self { positions: Vec::with_capacity(places.len()), triangles: 0 };
        for (place, corners) in places.iter_mut().zip(triangles) {
            if !(is_usable(corners[0]) && is_usable(corners[1]) && is_usable(corners[2])) {
                break;
            }
            for (vertex, position) in place.iter_mut().zip(corners) {
                let new = patch.positions.len() as u32;
                *vertex = table.original(new, position.into(), |known| patch.positions[known as usize] == position);
                if *vertex == new {
                    patch.positions.push(position);
                }
            }
            patch.triangles += 1;
        }
        patch
    }
}

#[inline(always)]
fn is_usable(position: Vec3) -> bool {
    Vec3A::from(position).abs().cmplt(Vec3A::splat(LARGEST_COORDINATE as f32)).all()
}

/// How many records come before the first that stopped a task, given how many each task took.
fn leading_records(taken: impl IntoIterator<Item = usize>) -> usize {
    let mut total = 0;
    for count in taken {
        total += count;
        if count < RECORDS_PER_TASK {
            break;
        }
    }
    total
}
