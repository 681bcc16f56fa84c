//! Where a section's plane meets the faces.
//!
//! Each triangle that the plane divides leaves one edge in it. Those of a closed shell join into loops, which bound a
//! *cap*: the material that has been laid open. A cavity's loop runs the other way round.

use std::collections::BTreeMap;

use glam::{DVec3, Vec3};

use super::hierarchy::Nodes;
use crate::geometry::Aabb;
use crate::scene::{ClosedShells, Pose, PrimitiveId, Scene, Section};

/// As a fraction of the length of a body's edges: how much may be added to them, to close its loops across cracks.
const MOST_BRIDGED: f64 = 0.1;
/// Each gap is compared with all the others.
const MOST_GAPS: usize = 2000;

#[derive(Debug)]
pub(crate) struct CrossSection {
    /// One for each body. The largest is first, so that a part within another is drawn over it.
    pub caps: Vec<Cap>,
    /// What open surfaces leave, which bounds nothing.
    pub open_edges: Vec<CutEdge>,
}

#[derive(Debug)]
pub(crate) struct Cap {
    /// In no order.
    pub edges: Vec<CutEdge>,
    /// The triangle that leaves its longest edge. It stands for the cap wherever a face is asked for.
    pub face: PrimitiveId,
    area: f64,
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
        triangles: Nodes<3>,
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

        let mut found = Self { caps: Vec::new(), open_edges: Vec::new() };
        for edges in edges.chunk_by(|a, b| body_of(a) == body_of(b)) {
            match body_of(&edges[0]).and_then(|_| bridges_for(edges)) {
                Some(bridges) => found.caps.push(Cap::within([edges, &bridges].concat(), section.axis)),
                None => found.open_edges.extend(edges),
            }
        }
        found.caps.sort_by(|a, b| b.area.total_cmp(&a.area));
        found
    }

    /// Of the caps and of open surfaces alike.
    pub fn edges(&self) -> impl Iterator<Item = &CutEdge> {
        self.caps.iter().flat_map(|cap| &cap.edges).chain(&self.open_edges)
    }
}

impl Cap {
    fn within(edges: Vec<CutEdge>, axis: usize) -> Self {
        let anchor = edges[0].ends[0];
        let mut area = 0.0;
        let mut longest = edges[0];
        for &edge in &edges {
            area += (edge.ends[0] - anchor).cross(edge.ends[1] - anchor)[axis] / 2.0;
            if edge.length() > longest.length() {
                longest = edge;
            }
        }
        Self { edges, face: longest.triangle, area: area.abs() }
    }
}

impl CutEdge {
    pub fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }
}

/// From where the triangle's outline leaves the kept side to where it comes back. A corner in the plane is kept.
fn edge_in_plane([a, b, c]: [Vec3; 3], section: Section) -> Option<[DVec3; 2]> {
    let is_kept = |corner| section.height(corner) >= 0.0;
    // Measured from the kept end, so that the two triangles of an edge find the very same point.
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

/// The edges that close the loops. None if those are too far open, as when one of a body's objects is hidden.
fn bridges_for(edges: &[CutEdge]) -> Option<Vec<CutEdge>> {
    // At each point, how many more edges end there than begin.
    let mut surpluses: BTreeMap<[u64; 3], isize> = BTreeMap::new();
    for edge in edges {
        // Adding zero turns −0 into +0.
        let [start, end] = edge.ends.map(|point| (point + 0.0).to_array().map(f64::to_bits));
        *surpluses.entry(start).or_default() -= 1;
        *surpluses.entry(end).or_default() += 1;
    }
    let mut loose_ends = Vec::new();
    let mut loose_starts = Vec::new();
    for (bits, surplus) in surpluses {
        let loose = if surplus > 0 { &mut loose_ends } else { &mut loose_starts };
        loose.extend(std::iter::repeat_n(DVec3::from_array(bits.map(f64::from_bits)), surplus.unsigned_abs()));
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
