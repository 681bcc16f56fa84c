//! A *skin* is a set of facets whose nodes are welded wherever they differ only by rounding.

use glam::DVec3;

use crate::derive::faces::{Facet, FacetNodes};
use crate::geometry::{DisjointSets, Polygon, RoundedPoint, edges_of, first_at_each_place, rounding_error};

/// This fraction of the largest coordinate is far above `f64` rounding, and far below the size of any cell.
pub(super) const FINEST_STEP: f64 = 1e-11;

/// The floating-point type in which a file stored its coordinates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precision {
    Single,
    Double,
}

pub(super) struct Skin<'a> {
    pub facets: &'a [Facet],
    pub nodes: &'a [DVec3],
    /// This holds each node's *place*: the first node at the same position.
    pub places: Vec<u32>,
    precision: Precision,
    /// The centre of the facets' bounding box. `size` is its longest side.
    pub centre: DVec3,
    size: f64,
}

impl Precision {
    pub fn of(nodes: &[DVec3]) -> Self {
        if nodes.iter().all(|&node| node.as_vec3().as_dvec3() == node) { Self::Single } else { Self::Double }
    }
}

impl<'a> Skin<'a> {
    pub fn new(facets: &'a [Facet], nodes: &'a [DVec3], precision: Precision) -> Self {
        let mut shortest_edges = vec![f64::INFINITY; nodes.len()];
        for facet in facets {
            for [from, to] in edges_of(&facet.nodes).map(|ends| ends.map(|node| node as usize)) {
                let squared = nodes[from].distance_squared(nodes[to]);
                if squared > 0.0 {
                    shortest_edges[from] = shortest_edges[from].min(squared);
                    shortest_edges[to] = shortest_edges[to].min(squared);
                }
            }
        }
        let used: Vec<_> = (0..nodes.len()).filter(|&node| shortest_edges[node].is_finite()).collect();
        let low = used.iter().map(|&node| nodes[node]).reduce(DVec3::min).unwrap_or_default();
        let high = used.iter().map(|&node| nodes[node]).reduce(DVec3::max).unwrap_or_default();
        let places = Vec::from_iter(0..nodes.len() as u32);
        let mut skin =
            Self { facets, nodes, places, precision, centre: low.midpoint(high), size: (high - low).max_element() };

        let rounded = |&node: &usize| {
            let edge = shortest_edges[node].sqrt();
            let point = RoundedPoint::new(nodes[node], skin.rounding_at(nodes[node], edge), edge);
            RoundedPoint { error: point.error.max(skin.finest_step()), ..point }
        };
        let points: Vec<_> = used.iter().map(rounded).collect();
        for (&node, first) in used.iter().zip(first_at_each_place(&points)) {
            skin.places[node] = used[first as usize] as u32;
        }
        skin
    }

    /// Returns how far rounding may have moved a corner of a facet that is `size` across.
    pub fn rounding_at(&self, point: DVec3, size: f64) -> f64 {
        let magnitude = point.abs().max_element();
        let step = match self.precision {
            Precision::Single => magnitude * f64::from(f32::EPSILON),
            Precision::Double => self.finest_step(),
        };
        rounding_error((magnitude + size).min(self.size), step)
    }

    fn finest_step(&self) -> f64 {
        (self.centre.abs().max_element() + self.size) * FINEST_STEP
    }

    pub fn place_of(&self, node: u32) -> u32 {
        self.places[node as usize]
    }

    /// Returns whether all facets are connected through shared corners.
    pub fn is_connected(&self) -> bool {
        let place = |&node: &u32| self.place_of(node) as usize;
        let mut sets = DisjointSets::new(self.nodes.len());
        for pair in self.facets.iter().flat_map(|facet| facet.nodes.windows(2)) {
            sets.unite(place(&pair[0]), place(&pair[1]));
        }
        let mut roots = self.facets.iter().filter_map(|facet| facet.nodes.first()).map(|node| sets.root(place(node)));
        let first = roots.next();
        roots.all(|root| Some(root) == first)
    }

    /// Returns the places of a facet's nodes.
    pub fn outline(&self, facet: usize) -> FacetNodes {
        self.facets[facet].nodes.iter().map(|&node| self.place_of(node)).collect()
    }

    pub fn corners(&self, facet: usize) -> Polygon {
        self.positions(&self.facets[facet].nodes)
    }

    /// Returns the cell of the facet whose centre is nearest to the centre of `nodes`.
    pub fn cell_nearest(&self, nodes: &[u32], facets: &[usize]) -> u32 {
        const MOST_TRIED: usize = 1000;

        let middle_of = |nodes: &[u32]| self.positions(nodes).iter().sum::<DVec3>() / nodes.len() as f64;
        let middle = middle_of(nodes);
        let tried = facets.iter().take(MOST_TRIED).map(|&facet| &self.facets[facet]);
        tried
            .min_by_key(|facet| middle_of(&facet.nodes).distance_squared(middle).to_bits())
            .map_or(0, |facet| facet.cell)
    }

    #[inline]
    pub fn positions(&self, nodes: &[u32]) -> Polygon {
        let mut positions = Polygon::new();
        for &node in nodes {
            positions.push(self.nodes[node as usize]);
        }
        positions
    }
}
