//! Interpolates a grid's fields on a plane through it.
//!
//! The plane cuts a polygon from each cell that it passes through, and those polygons tell which cell a point is in.
//! The cell's `shape_functions` then interpolate its nodes' values. If it has none, the polygon's corners take their
//! values from the cell's edges, and are interpolated with mean value coordinates (Floater, 2003), which suit any
//! polygon.

use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::boundary::are_consistently_wound;
use super::faces::faces_of;
use super::shape_functions::ShapeFunctions;
use crate::data::{CellList, Cells, Grid, Lattice};
use crate::geometry::{Aabb, BoxTree, edges_of, fraction_nearest};
use crate::parallel::NEVER_CANCELLED;

type NodeWeights = SmallVec<[(u32, f64); 32]>;

/// An axis-aligned plane. The points and the plane are measured from `origin`, which keeps survey coordinates precise.
#[derive(Clone, Copy)]
pub(crate) struct SlicePlane {
    pub origin: DVec3,
    pub axis: usize,
    pub at: f64,
    /// This is 1 if the side above the plane is kept, and −1 if the side below.
    pub sign: f64,
    /// A node that is this close to the plane counts as on it.
    pub rounding: f64,
}

pub(crate) struct Slice {
    plane: SlicePlane,
    index: SliceIndex,
}

/// The cell that holds a point, and the weights that interpolate the values of its nodes there.
pub(crate) struct Sample {
    pub cell: u32,
    pub weights: NodeWeights,
}

enum SliceIndex {
    /// The transform from file space to the lattice's own space.
    Lattice(DAffine3),
    Cells {
        cut: Vec<CutCell>,
        tree: BoxTree,
    },
}

struct CutCell {
    cell: u32,
    /// The sides of the polygon that the plane cuts from the cell, in no particular order.
    sides: Vec<[Crossing; 2]>,
    /// If the sides are not wound consistently, the polygon is assumed to be convex.
    is_consistently_wound: bool,
}

/// The point where a cell's edge passes through the plane.
#[derive(Clone, Copy)]
struct Crossing {
    /// The two coordinates within the plane, measured from the slice's origin.
    point: DVec2,
    nodes: [u32; 2],
    /// The fraction of the way from the first node to the second.
    fraction: f64,
}

impl Slice {
    pub fn new(grid: &Grid, plane: SlicePlane) -> Self {
        let index = match grid {
            Grid::Lattice(lattice) => SliceIndex::Lattice(lattice.to_file_space.inverse()),
            Grid::Cells(Cells { nodes, list: cells, .. }) => {
                let cutter = Cutter { nodes, cells, plane };
                let all = (0..cells.len()).into_par_iter().with_min_len(1 << 12);
                let cut: Vec<_> = all.filter_map(|cell| cutter.cut(cell)).collect();
                let numbers = Vec::from_iter(0..cut.len() as u32);
                let tree = BoxTree::new(&numbers, |number| cut[number as usize].bounds(), &NEVER_CANCELLED);
                SliceIndex::Cells { cut, tree }
            }
        };
        Self { plane, index }
    }

    /// Samples the grid that was sliced, at a point of the plane. A point between two cells belongs to the one that is
    /// kept. Returns `None` if the point is neither in nor near a cell.
    pub fn sample(&self, mut point: DVec3, grid: &Grid) -> Option<Sample> {
        let SlicePlane { origin, axis, at, sign, rounding } = self.plane;
        point[axis] = at;
        match (&self.index, grid) {
            (SliceIndex::Lattice(to_lattice), Grid::Lattice(lattice)) => {
                let inwards = DVec3::AXES[axis] * sign * rounding;
                let [point, kept] = [point, point + inwards].map(|it| to_lattice.transform_point3(origin + it));
                Some(sample_lattice(lattice, point, kept))
            }
            (SliceIndex::Cells { cut, tree }, Grid::Cells(Cells { nodes, list, .. })) => {
                let nearest = nearest_cell(in_plane(point, axis), cut, tree)?;
                let exact = by_shape_functions(nearest.cell as usize, origin + point, nodes, list);
                let weights = exact.unwrap_or_else(|| nearest.weights_at(in_plane(point, axis)));
                Some(Sample { cell: nearest.cell, weights })
            }
            _ => None,
        }
    }
}

/// Finds the cell that holds `beside`, or else the nearest cell, and interpolates it trilinearly at `point`. Both
/// points are in the lattice's own space.
fn sample_lattice(lattice: &Lattice, point: DVec3, beside: DVec3) -> Sample {
    let mut first = [0; 3];
    let mut fractions = [0.0; 3];
    for (axis, planes) in lattice.planes.iter().enumerate() {
        let coordinate = point[axis];
        let rises = planes[0] < planes[1];
        let after = planes.partition_point(|&plane| (plane <= beside[axis]) == rises).clamp(1, planes.len() - 1);
        first[axis] = after - 1;
        fractions[axis] = ((coordinate - planes[after - 1]) / (planes[after] - planes[after - 1])).clamp(0.0, 1.0);
    }
    let corner = |bits: usize| {
        let steps = [0, 1, 2].map(|axis| bits >> axis & 1);
        let weight = |axis: usize| if steps[axis] == 1 { fractions[axis] } else { 1.0 - fractions[axis] };
        (lattice.grid().index([0, 1, 2].map(|axis| first[axis] + steps[axis])), weight(0) * weight(1) * weight(2))
    };
    Sample { cell: lattice.grid().cell_grid().index(first), weights: (0..8).map(corner).collect() }
}

fn by_shape_functions(cell: usize, point: DVec3, nodes: &[DVec3], cells: &CellList) -> Option<NodeWeights> {
    let listed = cells.listed(cell);
    let functions = ShapeFunctions::of(cells.shape(cell), listed.len())?;
    let weights = functions.weights(point, listed.iter().map(|&node| nodes[node as usize]))?;
    Some(listed.iter().copied().zip(weights).collect())
}

impl std::fmt::Debug for Slice {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Slice").finish_non_exhaustive()
    }
}

fn in_plane(point: DVec3, axis: usize) -> DVec2 {
    DVec2::new(point[(axis + 1) % 3], point[(axis + 2) % 3])
}

/// Finds the cell that holds a point, or else the nearest. A warped face is drawn as flat pieces, so a section's cap
/// may reach a little beyond all cells.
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
    cells: &'a CellList,
    plane: SlicePlane,
}

impl Cutter<'_> {
    /// Returns a node's distance from the plane, which is positive on the side that is kept.
    fn height(&self, node: u32) -> f64 {
        let SlicePlane { origin, axis, at, sign, rounding } = self.plane;
        let height = self.nodes[node as usize][axis] - origin[axis] - at;
        if height.abs() <= rounding { 0.0 } else { height * sign }
    }

    fn cut(&self, cell: usize) -> Option<CutCell> {
        let mut has_kept = false;
        let mut has_others = false;
        self.cells.visit_nodes(cell, |node| {
            let is_kept = self.height(node) > 0.0;
            has_kept |= is_kept;
            has_others |= !is_kept;
        });
        if !(has_kept && has_others) {
            return None;
        }
        let faces = faces_of(cell as u32, self.cells);
        let mut sides = Vec::new();
        for face in &faces {
            face.visit_pieces(|piece| self.add_sides(piece, &mut sides));
        }
        (!sides.is_empty()).then(|| CutCell {
            cell: cell as u32,
            sides,
            is_consistently_wound: are_consistently_wound(&faces),
        })
    }

    /// Adds the segments that the plane cuts from one flat face. Each starts where the outline leaves the kept side.
    fn add_sides(&self, outline: &[u32], sides: &mut Vec<[Crossing; 2]>) {
        let mut last = None;
        for [from, to] in edges_of(outline) {
            let leaves = self.height(from) > 0.0;
            if leaves == (self.height(to) > 0.0) {
                continue;
            }
            // Interpolating from the end that is cut away makes both faces of an edge find exactly the same point.
            let nodes = if leaves { [to, from] } else { [from, to] };
            let [start, end] = nodes.map(|node| self.height(node));
            let fraction = start / (start - end);
            let [from, to] = nodes.map(|node| in_plane(self.nodes[node as usize] - self.plane.origin, self.plane.axis));
            let crossing = Crossing { point: from.lerp(to, fraction), nodes, fraction };
            match last.take() {
                Some(last) => sides.push(if leaves { [crossing, last] } else { [last, crossing] }),
                None => last = Some(crossing),
            }
        }
    }
}

impl CutCell {
    /// The box has a margin, so that points just outside the polygon find it.
    fn bounds(&self) -> Aabb {
        let tight = Aabb::around(self.sides.as_flattened().iter().map(|end| end.point.as_vec2().extend(0.0)));
        tight.grown(tight.size().truncate().min_element() / 10.0).grown_by_rounding()
    }

    /// Returns zero for a point inside the polygon, by the even-odd rule.
    fn distance_to(&self, point: DVec2) -> f64 {
        let sides = || self.sides.iter().map(|side| side.map(|end| end.point - point));
        let crosses_ray = |&[a, b]: &[DVec2; 2]| (a.y < 0.0) != (b.y < 0.0) && (a.perp_dot(b) > 0.0) == (b.y > a.y);
        if sides().filter(crosses_ray).count() % 2 == 1 {
            return 0.0;
        }
        sides().map(|[a, b]| a.lerp(b, fraction_nearest_zero(a, b)).length()).fold(f64::INFINITY, f64::min)
    }

    fn weights_at(&self, point: DVec2) -> NodeWeights {
        let mut of_crossings: SmallVec<[(Crossing, f64); 12]> = SmallVec::new();
        for &[from, to] in &self.sides {
            let [a, b] = [from.point - point, to.point - point];
            let lengths = a.length() * b.length();
            let one_plus_cosine = lengths + a.dot(b);
            // For a point on a side, only the ends of that side have weight.
            if one_plus_cosine <= lengths * 1e-12 {
                let t = fraction_nearest_zero(a, b);
                of_crossings = [(from, 1.0 - t), (to, t)].into_iter().collect();
                break;
            }
            let sine = if self.is_consistently_wound { a.perp_dot(b) } else { a.perp_dot(b).abs() };
            let tangent_of_half_angle = sine / one_plus_cosine;
            of_crossings.push((from, tangent_of_half_angle / a.length()));
            of_crossings.push((to, tangent_of_half_angle / b.length()));
        }
        let total: f64 = of_crossings.iter().map(|&(_, weight)| weight).sum();
        let mut weights = SmallVec::new();
        for &(Crossing { nodes, fraction, .. }, weight) in &of_crossings {
            let share = if total != 0.0 { weight / total } else { 1.0 / of_crossings.len() as f64 };
            weights.extend([(nodes[0], share * (1.0 - fraction)), (nodes[1], share * fraction)]);
        }
        weights
    }
}

fn fraction_nearest_zero(from: DVec2, to: DVec2) -> f64 {
    fraction_nearest(DVec3::ZERO, [from.extend(0.0), to.extend(0.0)])
}
