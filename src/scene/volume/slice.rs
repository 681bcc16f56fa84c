//! The values on a plane through a volume.
//!
//! The plane leaves a polygon in each cell that it cuts, whose corners take their values from the cell's edges. Within
//! that polygon they are blended by mean value coordinates (Floater, 2003), which suit any number of corners.

use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::cells::Cells;
use super::{Volume, VolumeMesh};
use crate::geometry::{Aabb, BoxTree};
use crate::parallel::NEVER_CANCELLED;
use crate::scene::{Element, Scene, Stencil};

pub(crate) struct Slice {
    /// Among the scene's.
    pub volume: usize,
    axis: usize,
    origin: DVec3,
    index: SliceIndex,
}

enum SliceIndex {
    /// From file space to the lattice's own.
    Lattice(DAffine3),
    Cells {
        cut: Vec<CutCell>,
        tree: BoxTree,
    },
}

struct CutCell {
    cell: u32,
    /// Of its polygon, in no order.
    sides: Vec<[Crossing; 2]>,
}

/// Where an edge passes through the plane.
#[derive(Clone, Copy)]
struct Crossing {
    /// In the plane's two coordinates, of scene space.
    point: DVec2,
    nodes: [u32; 2],
    /// How far it is from the first node to the second.
    fraction: f64,
}

impl Slice {
    /// Where a coordinate of scene space has this value.
    pub fn new(volume: usize, axis: usize, at: f64, scene: &Scene) -> Self {
        let origin = scene.origin;
        let index = match &scene.volumes[volume].mesh {
            VolumeMesh::Lattice(lattice) => SliceIndex::Lattice(lattice.to_file_space.inverse()),
            VolumeMesh::Unstructured { nodes, cells } => {
                let cutter = Cutter { nodes, cells, axis, at, origin };
                let all = (0..cells.len()).into_par_iter().with_min_len(1 << 12);
                let cut: Vec<_> = all.filter_map(|cell| cutter.cut(cell)).collect();
                let numbers = Vec::from_iter(0..cut.len() as u32);
                let tree = BoxTree::new(&numbers, |number| cut[number as usize].bounds(), &NEVER_CANCELLED);
                SliceIndex::Cells { cut, tree }
            }
        };
        Self { volume, axis, origin, index }
    }

    /// For a point of scene space on the plane. None if it is in no cell, and beside none.
    pub fn stencil_at(&self, point: DVec3, scene: &Scene) -> Option<Stencil> {
        let Volume { mesh, .. } = &scene.volumes[self.volume];
        let (cell, weights) = match (&self.index, mesh) {
            (SliceIndex::Lattice(to_lattice), VolumeMesh::Lattice(lattice)) => {
                let (cell, weights) = lattice.locate(to_lattice.transform_point3(self.origin + point));
                (cell, weights.into_iter().collect())
            }
            (SliceIndex::Cells { cut, tree }, _) => {
                let point = in_plane(point, self.axis);
                let nearest = nearest_cell(point, cut, tree)?;
                (nearest.cell, nearest.weights_at(point))
            }
            _ => return None,
        };
        let of_node = |(node, weight)| (Element::Node(self.volume).at(node), weight);
        Some(Stencil {
            weights: weights.into_iter().map(of_node).collect(),
            within: Element::Cell(self.volume).at(cell),
        })
    }
}

impl std::fmt::Debug for Slice {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Slice").field("volume", &self.volume).finish_non_exhaustive()
    }
}

fn in_plane(point: DVec3, axis: usize) -> DVec2 {
    DVec2::new(point[(axis + 1) % 3], point[(axis + 2) % 3])
}

/// A warped face is drawn as flat pieces, so a cap may reach a little beyond every cell.
fn nearest_cell<'a>(point: DVec2, cut: &'a [CutCell], tree: &BoxTree) -> Option<&'a CutCell> {
    let mut nearest = None;
    let mut least_distance = f64::INFINITY;
    tree.visit_overlapping(Aabb::around([point.as_vec2().extend(0.0)]), |number| {
        if least_distance > 0.0
            && let distance = cut[number].distance_to(point)
            && distance < least_distance
        {
            least_distance = distance;
            nearest = Some(&cut[number]);
        }
    });
    nearest
}

struct Cutter<'a> {
    nodes: &'a [DVec3],
    cells: &'a Cells,
    axis: usize,
    at: f64,
    origin: DVec3,
}

impl Cutter<'_> {
    fn height(&self, node: u32) -> f64 {
        self.nodes[node as usize][self.axis] - self.origin[self.axis] - self.at
    }

    fn cut(&self, cell: usize) -> Option<CutCell> {
        let mut lowest = f64::INFINITY;
        let mut highest = f64::NEG_INFINITY;
        self.cells.visit_nodes(cell, |node| {
            lowest = lowest.min(self.height(node));
            highest = highest.max(self.height(node));
        });
        // The faces are in `f32`, so a cap may lie in a plane that just misses the outermost cells.
        let rounding = self.at.abs() * f64::from(f32::EPSILON) + (highest - lowest) * 1e-9;
        if !(lowest <= rounding && highest >= -rounding && lowest + 2.0 * rounding < highest) {
            return None;
        }
        let level = 0_f64.max(lowest + rounding).min(highest - rounding);
        let mut sides = Vec::new();
        self.cells.visit_faces(cell, |face| {
            if face.midpoints.is_empty() {
                self.add_sides(&face.corners, level, &mut sides);
            } else {
                face.visit_pieces(|piece| self.add_sides(piece, level, &mut sides));
            }
        });
        (!sides.is_empty()).then_some(CutCell { cell: cell as u32, sides })
    }

    /// Those that one face leaves at a height.
    fn add_sides(&self, outline: &[u32], level: f64, sides: &mut Vec<[Crossing; 2]>) {
        let mut entry = None;
        for (i, &from) in outline.iter().enumerate() {
            let to = outline[(i + 1) % outline.len()];
            // In one order, so that the two faces of an edge find the very same point.
            let nodes = [from.min(to), from.max(to)];
            let [start, end] = nodes.map(|node| self.height(node) - level);
            if (start < 0.0) == (end < 0.0) {
                continue;
            }
            let fraction = start / (start - end);
            let [from, to] = nodes.map(|node| in_plane(self.nodes[node as usize] - self.origin, self.axis));
            let crossing = Crossing { point: from.lerp(to, fraction), nodes, fraction };
            match entry.take() {
                Some(entry) => sides.push([entry, crossing]),
                None => entry = Some(crossing),
            }
        }
    }
}

impl CutCell {
    /// With a margin, for the points that are only beside it.
    fn bounds(&self) -> Aabb {
        let tight = Aabb::around(self.sides.as_flattened().iter().map(|end| end.point.as_vec2().extend(0.0)));
        tight.grown(tight.size().truncate().min_element() / 10.0).grown_by_rounding()
    }

    /// Zero for a point within it, from which a ray crosses an odd number of sides.
    fn distance_to(&self, point: DVec2) -> f64 {
        let sides = || self.sides.iter().map(|side| side.map(|end| end.point - point));
        let crosses_ray = |&[a, b]: &[DVec2; 2]| (a.y < 0.0) != (b.y < 0.0) && (a.perp_dot(b) > 0.0) == (b.y > a.y);
        if sides().filter(crosses_ray).count() % 2 == 1 {
            return 0.0;
        }
        sides().map(|[a, b]| a.lerp(b, fraction_nearest_zero(a, b)).length()).fold(f64::INFINITY, f64::min)
    }

    fn weights_at(&self, point: DVec2) -> SmallVec<[(u32, f64); 24]> {
        let mut of_crossings: SmallVec<[(Crossing, f64); 12]> = SmallVec::new();
        for &[from, to] in &self.sides {
            let [a, b] = [from.point - point, to.point - point];
            let lengths = a.length() * b.length();
            let one_plus_cosine = lengths + a.dot(b);
            // On a side, only its ends count.
            if one_plus_cosine <= lengths * 1e-12 {
                let t = fraction_nearest_zero(a, b);
                of_crossings = [(from, 1.0 - t), (to, t)].into_iter().collect();
                break;
            }
            let tangent_of_half_angle = a.perp_dot(b).abs() / one_plus_cosine;
            of_crossings.push((from, tangent_of_half_angle / a.length()));
            of_crossings.push((to, tangent_of_half_angle / b.length()));
        }
        let total: f64 = of_crossings.iter().map(|&(_, weight)| weight).sum();
        let mut weights = SmallVec::new();
        for &(Crossing { nodes, fraction, .. }, weight) in &of_crossings {
            let share = if total > 0.0 { weight / total } else { 1.0 / of_crossings.len() as f64 };
            weights.extend([(nodes[0], share * (1.0 - fraction)), (nodes[1], share * fraction)]);
        }
        weights
    }
}

fn fraction_nearest_zero(from: DVec2, to: DVec2) -> f64 {
    (from.dot(from - to) / from.distance_squared(to).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}
