//! Adds the records of a binary file to a surface by the million, on all threads.
//!
//! Each function stops at the first record that is out of the ordinary, and returns how many it has added. Its caller
//! takes the rest one by one.

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::{Corner, SurfaceBuilder, VertexRange, stored_uv};
use crate::colour::Rgba;
use crate::data::positions::LARGEST_COORDINATE;
use crate::data::primitives::{Attribute, NO_COLOUR, PackedNormal, Primitives, stored_colour};
use crate::data::surface::Smoothing;
use crate::data::vertex_table::{PositionHash, VertexTable};
use crate::simd::looking_ahead;

const RECORDS_PER_TASK: usize = 1 << 13;

impl SurfaceBuilder {
    /// Adds a vertex for each record, which is `record_bytes` long.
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
        let first = self.surface.positions.len() as u32;
        self.surface.positions.extend(count, |index| position(&bytes[index * record_bytes..][..record_bytes]));
        VertexRange { first, count: count as u32 }
    }

    /// Adds a triangle for each record, whose `indices` count from the start of `vertices`. `attributes` is either
    /// empty, or has a corner for each of those vertices.
    pub fn indexed_triangles<R: Sync>(
        &mut self,
        records: &[R],
        indices: impl Fn(&R) -> Option<[u32; 3]> + Sync,
        vertices: VertexRange,
        attributes: &[Corner],
    ) -> usize {
        let first = self.surface.triangles.len();
        let places = self.surface.triangles.corners.extend_zeroed(records.len()).par_chunks_mut(RECORDS_PER_TASK);
        let filled = places.zip(records.par_chunks(RECORDS_PER_TASK)).map(|(places, records)| {
            let triangles = records.iter().map_while(|record| vertices.triangle(indices(record)?));
            places.iter_mut().zip(triangles).map(|(place, triangle)| *place = triangle).count()
        });
        let count = leading_records(filled.collect::<Vec<_>>());
        self.finish_triangles(first, count);
        copy_attributes(&mut self.surface.triangles, first, attributes, vertices);
        count
    }

    /// Adds a triangle for each record that gives three positions, as if by [`Self::shared_vertex`].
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
        let first = self.surface.triangles.len();
        let places = self.surface.triangles.corners.extend_zeroed(records.len()).par_chunks_mut(RECORDS_PER_TASK);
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
        self.surface.positions.reserve(count);
        for (patch, start) in patches.into_iter().zip((first..).step_by(RECORDS_PER_TASK)) {
            report_added(start - first);
            self.join_patch(&patch, start);
        }
        self.finish_triangles(first, count);
        for (index, record) in (first..).zip(&records[..count]) {
            if let Some(colour) = colour(record) {
                self.surface.triangles.colours.push(index, [colour; 3], [NO_COLOUR; 3]);
            }
        }
        count
    }

    /// Adds a patch's vertices, and makes its triangles, which begin at `first`, index the surface's vertices.
    fn join_patch(&mut self, patch: &Patch, first: usize) {
        let hashed: Vec<_> = patch.positions.iter().map(|&position| (position, PositionHash::from(position))).collect();
        let mut vertices = Vec::with_capacity(hashed.len());
        for (&(position, hash), &(_, later)) in looking_ahead(&hashed) {
            self.shared_vertices.prefetch(later);
            vertices.push(self.share(position.as_dvec3(), hash).0);
        }
        for vertex in self.surface.triangles.corners[first..first + patch.triangles].as_flattened_mut() {
            *vertex = vertices[*vertex as usize];
        }
    }

    /// Keeps `count` triangles from `first` on, and makes each a face of the current object and material.
    fn finish_triangles(&mut self, first: usize, count: usize) {
        let added = first..first + count;
        self.surface.triangles.corners.truncate(added.end);
        if count > 0 {
            self.surface.triangles.extend_runs(added.clone(), self.object, self.material);
        }
        if self.surface.face_count as usize != first {
            for (index, face) in added.clone().zip(self.surface.face_count..) {
                self.surface.triangles.faces.push(index, Some(face), None);
            }
        }
        if self.smoothing != Smoothing::ByAngle {
            added.for_each(|index| self.note_smoothing(index));
        }
        self.surface.face_count += count as u32;
    }
}

impl VertexRange {
    #[inline]
    fn triangle(self, [a, b, c]: [u32; 3]) -> Option<[u32; 3]> {
        (a.max(b).max(c) < self.count).then(|| [self.first + a, self.first + b, self.first + c])
    }
}

/// Gives the triangles from `first` on the attributes of their vertices. `corners` has one entry for each vertex.
fn copy_attributes(triangles: &mut Primitives<3>, first: usize, corners: &[Corner], vertices: VertexRange) {
    const LEAST_PER_TASK: usize = 1 << 14;

    let added = triangles.corners[first..].par_iter().with_min_len(LEAST_PER_TASK);
    let added = added.map(|triangle| triangle.map(|vertex| &corners[(vertex - vertices.first) as usize]));
    if corners.iter().any(|corner| corner.normal != PackedNormal::NONE) {
        copy_attribute(&mut triangles.normals, first, added.clone(), |corner| corner.normal);
    }
    if corners.iter().any(|corner| corner.uv.is_some()) {
        copy_attribute(&mut triangles.uvs, first, added.clone(), |corner| stored_uv(corner.uv));
    }
    if corners.iter().any(|corner| corner.second_uv.is_some()) {
        copy_attribute(&mut triangles.second_uvs, first, added.clone(), |corner| stored_uv(corner.second_uv));
    }
    if corners.iter().any(|corner| corner.colour.is_some()) {
        copy_attribute(&mut triangles.colours, first, added.clone(), |corner| stored_colour(corner.colour));
    }
}

fn copy_attribute<'a, T: Copy + Default + Send>(
    attribute: &mut Attribute<[T; 3]>,
    first: usize,
    triangles: impl IndexedParallelIterator<Item = [&'a Corner; 3]>,
    value: impl Fn(&Corner) -> T + Sync,
) {
    attribute.values.resize(first, [T::default(); 3]);
    attribute.values.par_extend(triangles.map(|corners| corners.map(&value)));
}

/// One task's triangles, which index a list of vertices of their own.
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

/// Takes the number of records that each task accepted, and counts those before the first that was refused.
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
