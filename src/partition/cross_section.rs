//! Cross-sections: the outline that a section's plane cuts from the faces.
//!
//! Each triangle that crosses the plane leaves one edge in it. The edges of a closed shell join into loops, which bound
//! a *cap*: the cut surface of the solid. A cavity's loop winds the opposite way, so a cap is filled by winding number.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DVec3, Vec3};

use super::bvh::BvhNodes;
use crate::geometry::{Aabb, bits_of};
use crate::inspect::ClosedShells;
use crate::scene::{Pose, PrimitiveId, Scene, Section, Slice};

/// The edges that close a body's loops across cracks may add at most this fraction to the length of its outline.
const MOST_BRIDGED: f64 = 0.1;
/// The most cracks that are closed in one body. The cost is quadratic, since each is compared with all the others.
const MOST_GAPS: usize = 2000;

#[derive(Debug)]
pub(crate) struct CrossSection {
    /// One cap for each body. The largest comes first, so that a part inside another is drawn over it. The caps of
    /// volumes come last.
    pub caps: Vec<Cap>,
    /// The edges cut from open surfaces, which bound no cap.
    pub open_edges: Vec<CutEdge>,
    /// One slice for each visible volume.
    slices: Vec<Slice>,
}

#[derive(Debug)]
pub(crate) struct Cap {
    /// The edges of the cap's loops, in no particular order.
    pub edges: Vec<CutEdge>,
    /// The triangle that gave the cap its longest edge. It represents the cap wherever a face is needed.
    pub face: PrimitiveId,
    pub fill_rule: FillRule,
    /// The area of the cap's bounding rectangle.
    area: f64,
}

/// The rule that says which winding numbers are inside a cap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FillRule {
    NonZero,
    /// The even-odd rule. It is used where flipped faces have reversed some of a loop's edges.
    Odd,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CutEdge {
    pub ends: [DVec3; 2],
    pub triangle: PrimitiveId,
}

impl CrossSection {
    pub(super) fn new(
        section: Section,
        pose: &Pose,
        scene: &Scene,
        triangles: BvhNodes<3>,
        shells: &ClosedShells,
    ) -> Self {
        let is_divided = |bounds: Aabb| (bounds.min[section.axis]..=bounds.max[section.axis]).contains(&section.at);
        let mut edges = Vec::new();
        triangles.visit_within(pose, &is_divided, &mut |triangle| {
            let offset = pose.offset(scene.triangles.run_of(triangle.index()).object);
            let corners = scene.triangle(triangle.index()).map(|corner| corner + offset);
            edges.extend(edge_in_plane(corners, section).map(|ends| CutEdge { ends, triangle }));
        });
        let body_of = |edge: &CutEdge| shells.body_of(edge.triangle.index());
        edges.sort_unstable_by_key(|edge| (body_of(edge), edge.triangle));

        let mut found = Self { caps: Vec::new(), open_edges: Vec::new(), slices: slices(section, pose, scene) };
        for edges in edges.chunk_by(|a, b| body_of(a) == body_of(b)) {
            match body_of(&edges[0]).and_then(|_| Cap::within(edges, section.axis)) {
                Some(cap) => found.caps.push(cap),
                None => found.open_edges.extend(edges),
            }
        }
        found.caps.sort_by(|a, b| b.area.total_cmp(&a.area));
        // Volumes go last, because a closed surface inside a volume has a cap too, and that cap has no field values.
        let is_of_a_volume = |object| scene.volumes.iter().any(|volume| volume.is_bounded_by(object));
        found.caps.sort_by_key(|cap| is_of_a_volume(scene.run_of(cap.face).object));
        found
    }

    /// Returns the slice of the volume whose boundary contains a cap's `face`, if there is such a volume.
    pub fn slice_of(&self, face: PrimitiveId, scene: &Scene) -> Option<&Slice> {
        let object = scene.run_of(face).object;
        self.slices.iter().find(|slice| scene.volumes[slice.volume].is_bounded_by(object))
    }

    /// Returns the edges of both the caps and the open surfaces.
    pub fn edges(&self) -> impl Iterator<Item = &CutEdge> {
        self.caps.iter().flat_map(|cap| &cap.edges).chain(&self.open_edges)
    }
}

fn slices(section: Section, pose: &Pose, scene: &Scene) -> Vec<Slice> {
    let mut slices = Vec::new();
    for (index, volume) in scene.volumes.iter().enumerate().filter(|(_, volume)| pose.shows(volume.object)) {
        let at = section.at - pose.offset(volume.object)[section.axis];
        slices.push(Slice::new(index, Section { at, ..section }, scene));
    }
    slices
}

impl Cap {
    /// Builds the cap that a body's edges bound. Returns `None` if they are too far from closing, as when one of the
    /// body's objects is hidden.
    fn within(edges: &[CutEdge], axis: usize) -> Option<Self> {
        let mut edges = edges.to_vec();
        let mut loose = loose_points(&edges);
        if !loose.is_empty() {
            // A duplicate face leaves its edge twice.
            let mut seen = BTreeSet::new();
            edges.retain(|edge| seen.insert(edge.ends.map(bits_of)));
            loose = loose_points(&edges);
        }
        let is_only_flipped = !loose.is_empty() && loose.iter().all(|point| point.surplus % 2 == 0);
        let fill_rule = if is_only_flipped { FillRule::Odd } else { FillRule::NonZero };
        let face = edges.iter().max_by(|a, b| a.length().total_cmp(&b.length()))?.triangle;
        if !is_only_flipped {
            edges.extend(bridges(&loose, &edges)?);
        }
        let size = Aabb::around(edges.iter().map(|edge| edge.ends[0].as_vec3())).size().as_dvec3();
        Some(Self { edges, face, fill_rule, area: size[(axis + 1) % 3] * size[(axis + 2) % 3] })
    }
}

impl CutEdge {
    pub fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }
}

/// Returns the edge that the plane cuts from a triangle. It runs from where the triangle's outline leaves the kept side
/// to where it comes back. A corner in the plane counts as kept.
fn edge_in_plane([a, b, c]: [Vec3; 3], section: Section) -> Option<[DVec3; 2]> {
    let is_kept = |corner| section.height(corner) >= 0.0;
    // Interpolating from the kept end makes the two triangles of an edge find exactly the same point.
    let crossing = |kept: Vec3, lost: Vec3| {
        let [kept, lost] = [kept, lost].map(DVec3::from);
        let at = f64::from(section.at);
        let mut point = kept + (lost - kept) * ((at - kept[section.axis]) / (lost[section.axis] - kept[section.axis]));
        point[section.axis] = at;
        point
    };
    let sides = [[a, b], [b, c], [c, a]];
    let [kept, lost] = sides.into_iter().find(|&[from, to]| is_kept(from) && !is_kept(to))?;
    let start = crossing(kept, lost);
    let [lost, kept] = sides.into_iter().find(|&[from, to]| !is_kept(from) && is_kept(to))?;
    let end = crossing(kept, lost);
    (start != end).then_some([start, end])
}

/// A point where the loops are broken.
struct LoosePoint {
    point: DVec3,
    /// The number of edges that end at the point, less the number that begin there.
    surplus: isize,
}

fn loose_points(edges: &[CutEdge]) -> Vec<LoosePoint> {
    let mut surpluses: BTreeMap<_, isize> = BTreeMap::new();
    for edge in edges {
        *surpluses.entry(bits_of(edge.ends[0])).or_default() -= 1;
        *surpluses.entry(bits_of(edge.ends[1])).or_default() += 1;
    }
    let loose = surpluses.into_iter().filter(|&(_, surplus)| surplus != 0);
    loose.map(|(bits, surplus)| LoosePoint { point: bits.map(f64::from_bits).into(), surplus }).collect()
}

/// Returns extra edges that close the loops across cracks, or `None` if they would be too many or too long.
fn bridges(loose: &[LoosePoint], edges: &[CutEdge]) -> Option<Vec<CutEdge>> {
    let mut loose_ends = Vec::new();
    let mut loose_starts = Vec::new();
    for &LoosePoint { point, surplus } in loose {
        let points = if surplus > 0 { &mut loose_ends } else { &mut loose_starts };
        points.extend(std::iter::repeat_n(point, surplus.unsigned_abs()));
    }
    if loose_ends.len() > MOST_GAPS {
        return None;
    }

    let mut bridges = Vec::new();
    for end in loose_ends {
        let distance = |&index: &usize| end.distance_squared(loose_starts[index]);
        let nearest = (0..loose_starts.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        bridges.push(CutEdge { ends: [end, loose_starts.swap_remove(nearest)], ..edges[0] });
    }
    let length = |edges: &[CutEdge]| edges.iter().map(CutEdge::length).sum::<f64>();
    (length(&bridges) <= length(edges) * MOST_BRIDGED).then_some(bridges)
}
