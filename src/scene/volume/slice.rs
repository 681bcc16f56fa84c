//! The values on a plane through a volume.
//!
//! The plane leaves a polygon in each cell that it cuts, which tells the cell that a point is in. There the cell's
//! `shape_functions` blend its nodes' values. If it has none, the polygon's corners take theirs from the cell's edges,
//! and are blended by mean value coordinates (Floater, 2003), which suit any number of corners.

use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::boundary::{faces_of, turn_alike};
use super::cells::Cells;
use super::mesh::VolumeMesh;
use super::shape_functions::ShapeFunctions;
use crate::geometry::{Aabb, BoxTree, edges_of, fraction_nearest};
use crate::parallel::NEVER_CANCELLED;
use crate::scene::{Element, Scene, Section, Stencil};

type NodeWeights = SmallVec<[(u32, f64); 32]>;

pub(crate) struct Slice {
    /// Among the scene's.
    pub volume: usize,
    section: Section,
    rounding: f64,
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
    /// If they do not, the polygon is taken to be convex.
    run_one_way: bool,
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
    /// `section` is where the volume's object has not been moved.
    pub fn new(volume: usize, section: Section, scene: &Scene) -> Self {
        let origin = scene.origin;
        // The faces are in `f32`, so a plane that was put through some nodes misses them by so much.
        let rounding = f64::from(section.at.abs() * f32::EPSILON) + scene.radius() * 1e-12;
        let index = match &scene.volumes[volume].mesh {
            VolumeMesh::Lattice(lattice) => SliceIndex::Lattice(lattice.to_file_space.inverse()),
            VolumeMesh::Unstructured { nodes, cells } => {
                let cutter = Cutter { nodes, cells, section, rounding, origin };
                let all = (0..cells.len()).into_par_iter().with_min_len(1 << 12);
                let cut: Vec<_> = all.filter_map(|cell| cutter.cut(cell)).collect();
                let numbers = Vec::from_iter(0..cut.len() as u32);
                let tree = BoxTree::new(&numbers, |number| cut[number as usize].bounds(), &NEVER_CANCELLED);
                SliceIndex::Cells { cut, tree }
            }
        };
        Self { volume, section, rounding, index }
    }

    /// For a point of scene space on the plane. Between two cells, it is in the one that is kept. None if it is in no
    /// cell, and beside none.
    pub fn stencil_at(&self, mut point: DVec3, scene: &Scene) -> Option<Stencil> {
        let axis = self.section.axis;
        point[axis] = self.section.at.into();
        let (cell, weights) = match (&self.index, &scene.volumes[self.volume].mesh) {
            (SliceIndex::Lattice(to_lattice), VolumeMesh::Lattice(lattice)) => {
                let inwards = DVec3::AXES[axis] * f64::from(self.section.sign()) * self.rounding;
                let [point, kept] = [point, point + inwards].map(|it| to_lattice.transform_point3(scene.origin + it));
                let (cell, weights) = lattice.locate(point, kept);
                (cell, weights.into_iter().collect())
            }
            (SliceIndex::Cells { cut, tree }, VolumeMesh::Unstructured { nodes, cells }) => {
                let nearest = nearest_cell(in_plane(point, axis), cut, tree)?;
                let exact = by_shape_functions(nearest.cell as usize, scene.origin + point, nodes, cells);
                (nearest.cell, exact.unwrap_or_else(|| nearest.weights_at(in_plane(point, axis))))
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

fn by_shape_functions(cell: usize, point: DVec3, nodes: &[DVec3], cells: &Cells) -> Option<NodeWeights> {
    let listed = cells.listed(cell);
    let functions = ShapeFunctions::of(cells.shape(cell), listed.len())?;
    let weights = functions.weights(point, listed.iter().map(|&node| nodes[node as usize]))?;
    Some(listed.iter().copied().zip(weights).collect())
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
    section: Section,
    rounding: f64,
    origin: DVec3,
}

impl Cutter<'_> {
    /// Positive on the side that is kept.
    fn height(&self, node: u32) -> f64 {
        let Section { axis, at, .. } = self.section;
        let height = self.nodes[node as usize][axis] - self.origin[axis] - f64::from(at);
        if height.abs() <= self.rounding { 0.0 } else { height * f64::from(self.section.sign()) }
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
        (!sides.is_empty()).then(|| CutCell { cell: cell as u32, sides, run_one_way: turn_alike(&faces) })
    }

    /// Those that one flat face leaves. Each runs from where its outline leaves the kept side.
    fn add_sides(&self, outline: &[u32], sides: &mut Vec<[Crossing; 2]>) {
        let mut last = None;
        for [from, to] in edges_of(outline) {
            let leaves = self.height(from) > 0.0;
            if leaves == (self.height(to) > 0.0) {
                continue;
            }
            // From the end that is cut away, so that the two faces of an edge find the very same point.
            let nodes = if leaves { [to, from] } else { [from, to] };
            let [start, end] = nodes.map(|node| self.height(node));
            let fraction = start / (start - end);
            let [from, to] = nodes.map(|node| in_plane(self.nodes[node as usize] - self.origin, self.section.axis));
            let crossing = Crossing { point: from.lerp(to, fraction), nodes, fraction };
            match last.take() {
                Some(last) => sides.push(if leaves { [crossing, last] } else { [last, crossing] }),
                None => last = Some(crossing),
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

    fn weights_at(&self, point: DVec2) -> NodeWeights {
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
            let sine = if self.run_one_way { a.perp_dot(b) } else { a.perp_dot(b).abs() };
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
