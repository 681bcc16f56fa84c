//! Replaces parts of a boundary with its *patches*.
//!
//! A solver saves the named parts of a boundary, such as an inlet, as separate surfaces that lie on the volume's faces.
//! The boundary leaves those faces out, so that each is drawn once, with its patch's name and values.

use std::collections::HashMap;

use glam::DVec3;

use super::Boundary;
use super::chain::{Chain, Splits};
use super::interfaces::{Owners, find_interfaces};
use super::remainder::remainder;
use super::skin::{Precision, Skin};
use crate::data::Grid;
use crate::derive::faces::{Facet, FacetNodes};
use crate::geometry::area_vector;

/// A surface that may lie on a boundary.
pub(in crate::derive) struct Patch<'a> {
    pub nodes: &'a mut Vec<DVec3>,
    pub facets: &'a mut Vec<Facet>,
}

/// The part of a patch that does lie on a boundary.
#[derive(Default)]
pub(in crate::derive) struct Footprint {
    /// These facets are removed from the patch, and wound to face outwards.
    pub facets: Vec<Facet>,
    /// This holds the volume's cell behind each facet.
    pub cells: Vec<u32>,
    /// This holds, for each node of the patch, the volume's node at the same position.
    pub nodes: Vec<Option<u32>>,
    /// The patch gains the hanging nodes on its edges. This holds the nearest of its original nodes to each.
    pub neighbours_of_added: Vec<u32>,
}

/// A boundary and its patches, in one list of nodes and one list of facets. The boundary comes first in both.
#[derive(Default)]
struct Combined {
    nodes: Vec<DVec3>,
    facets: Vec<Facet>,
    /// This holds the volume's index of each of the boundary's nodes.
    volume_nodes: Vec<u32>,
    volume_facets: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Unchanged,
    /// The facet is a boundary facet that a patch covers, or a patch facet that repeats another.
    Dropped,
    Laid {
        cell: u32,
        is_flipped: bool,
    },
}

struct Matching {
    outcomes: Vec<Outcome>,
    /// The uncovered parts of the boundary facets that patches cover partly.
    remainders: Vec<Facet>,
    splits: Splits,
}

impl Boundary {
    /// Removes the parts of the boundary that the patches cover, and returns a footprint for each patch.
    pub fn replace_with(&mut self, patches: &mut [Patch], grid: &Grid) -> Vec<Footprint> {
        let combined = Combined::of(self, patches, grid);
        let of_patches = patches.iter().map(|patch| Precision::of(patch.nodes));
        let precision = of_patches.fold(Precision::of(&combined.nodes[..combined.volume_nodes.len()]), Precision::min);
        let skin = Skin::new(&combined.facets, &combined.nodes, precision);
        let mut matching = Matching::of_whole_facets(&skin, combined.volume_facets);
        matching.add_interfaces(&skin, &combined, precision);

        let bare = combined.facets.iter().zip(&matching.outcomes).take(combined.volume_facets);
        let bare = bare.filter(|&(_, &outcome)| outcome == Outcome::Unchanged).map(|(facet, _)| facet);
        let in_volume = |facet: &Facet| {
            let mut outline = facet.nodes.clone();
            matching.splits.apply_to(&mut outline, |node| skin.place_of(node));
            let nodes = outline.into_iter().filter_map(|node| combined.volume_nodes.get(node as usize).copied());
            Facet { cell: facet.cell, nodes: nodes.collect() }
        };
        self.facets = bare.chain(&matching.remainders).map(in_volume).collect();

        let mut first_node = combined.volume_nodes.len() as u32;
        let mut outcomes = &matching.outcomes[combined.volume_facets..];
        let mut footprints = Vec::new();
        for patch in patches {
            let own_outcomes = outcomes.split_off(..patch.facets.len()).unwrap_or_default();
            let places: Vec<_> = (first_node..).take(patch.nodes.len()).map(|node| skin.place_of(node)).collect();
            first_node += places.len() as u32;
            footprints.push(patch.take_footprint(own_outcomes, &places, &matching.splits, &combined));
        }
        footprints
    }
}

impl Combined {
    fn of(boundary: &Boundary, patches: &[Patch], grid: &Grid) -> Self {
        let mut combined = Self { volume_facets: boundary.facets.len(), ..Self::default() };
        let mut numbers: HashMap<u32, u32> = HashMap::new();
        for facet in &boundary.facets {
            let renumbered = |&node: &u32| {
                *numbers.entry(node).or_insert_with(|| {
                    combined.volume_nodes.push(node);
                    combined.volume_nodes.len() as u32 - 1
                })
            };
            let nodes = facet.nodes.iter().map(renumbered).collect();
            combined.facets.push(Facet { cell: facet.cell, nodes });
        }
        combined.nodes.extend(combined.volume_nodes.iter().map(|&node| grid.node(node)));
        for patch in patches {
            let first = combined.nodes.len() as u32;
            let moved = |facet: &Facet| Facet {
                cell: facet.cell,
                nodes: facet.nodes.iter().map(|node| first + node).collect(),
            };
            combined.facets.extend(patch.facets.iter().map(moved));
            combined.nodes.extend_from_slice(patch.nodes);
        }
        combined
    }
}

impl Matching {
    /// Matches the patch facets that have exactly the corners of a boundary facet, as most do.
    fn of_whole_facets(skin: &Skin, volume_facets: usize) -> Self {
        let corners_of = |facet: usize| {
            let mut places = skin.outline(facet);
            places.sort_unstable();
            places
        };
        let by_corners: HashMap<FacetNodes, usize> =
            (0..volume_facets).map(|facet| (corners_of(facet), facet)).collect();
        let mut outcomes = vec![Outcome::Unchanged; skin.facets.len()];
        for facet in volume_facets..skin.facets.len() {
            let Some(&beneath) = by_corners.get(&corners_of(facet)) else { continue };
            let is_flipped = area_vector(&skin.corners(facet)).dot(area_vector(&skin.corners(beneath))) < 0.0;
            outcomes[facet] = match std::mem::replace(&mut outcomes[beneath], Outcome::Dropped) {
                Outcome::Unchanged => Outcome::Laid { cell: skin.facets[beneath].cell, is_flipped },
                // The facet may belong to a patch of the volume on the other side.
                _ if is_flipped => Outcome::Unchanged,
                _ => Outcome::Dropped,
            };
        }
        Self { outcomes, remainders: Vec::new(), splits: Splits::default() }
    }

    /// Matches the remaining patch facets, which are tessellated differently from the boundary or do not lie on it.
    fn add_interfaces(&mut self, whole: &Skin, combined: &Combined, precision: Precision) {
        let mut left: Vec<_> =
            (0..self.outcomes.len()).filter(|&facet| self.outcomes[facet] == Outcome::Unchanged).collect();
        let first_of_patches = left.partition_point(|&facet| facet < combined.volume_facets);
        let first_flipped = left.len();
        if first_of_patches == 0 || first_of_patches == first_flipped {
            return;
        }
        // A patch may face either way, so each of its facets is tried both as it is and flipped.
        left.extend_from_within(first_of_patches..);
        let mut facets: Vec<_> =
            left.iter().map(|&facet| Facet { cell: whole.facets[facet].cell, nodes: whole.outline(facet) }).collect();
        facets[first_flipped..].iter_mut().for_each(|facet| facet.nodes.reverse());
        let skin = Skin::new(&facets, whole.nodes, precision);

        let mut cracks = Chain::default();
        for interface in find_interfaces(&skin, Owners::PatchesFrom(first_of_patches)) {
            let (beneath, laid) = interface.split_at(interface.partition_point(|&facet| facet < first_of_patches));
            let Some(bare) = remainder(&interface, &skin) else { continue };
            let faces_outwards = |bare: &Facet| {
                area_vector(&skin.positions(&bare.nodes)).dot(area_vector(&skin.corners(beneath[0]))) >= 0.0
            };
            let has_volume_nodes =
                |bare: &Facet| bare.nodes.iter().all(|&node| (node as usize) < combined.volume_nodes.len());
            if !bare.iter().all(|bare| faces_outwards(bare) && has_volume_nodes(bare)) {
                continue;
            }
            for &facet in &interface {
                cracks.add(&skin.outline(facet));
                self.outcomes[left[facet]] = Outcome::Dropped;
            }
            for &facet in laid {
                // The copy that is in the interface faces inwards.
                let cell = skin.cell_nearest(&facets[facet].nodes, beneath);
                self.outcomes[left[facet]] = Outcome::Laid { cell, is_flipped: facet < first_flipped };
            }
            for facet in bare {
                cracks.subtract(&facet.nodes);
                self.remainders.push(facet);
            }
        }
        self.splits = cracks.zip(whole.nodes).unwrap_or_default();
    }
}

impl Patch<'_> {
    /// `places` are the places of the patch's nodes in `combined`.
    fn take_footprint(
        &mut self,
        outcomes: &[Outcome],
        places: &[u32],
        splits: &Splits,
        combined: &Combined,
    ) -> Footprint {
        let volume_node_at = |place: u32| combined.volume_nodes.get(place as usize).copied();
        let mut footprint =
            Footprint { nodes: places.iter().copied().map(volume_node_at).collect(), ..Default::default() };
        for (facet, &outcome) in std::mem::take(self.facets).into_iter().zip(outcomes) {
            let Outcome::Laid { cell, is_flipped } = outcome else {
                self.facets.extend((outcome == Outcome::Unchanged).then_some(facet));
                continue;
            };
            let outline: FacetNodes = facet.nodes.iter().map(|&node| places[node as usize]).collect();
            let mut split_outline = outline.clone();
            splits.apply_to(&mut split_outline, |place| place);
            let mut nodes = FacetNodes::new();
            for place in split_outline {
                let position = combined.nodes[place as usize];
                let node =
                    outline.iter().position(|&own| own == place).map_or(self.nodes.len() as u32, |i| facet.nodes[i]);
                if let Some(own) = self.nodes.get_mut(node as usize) {
                    *own = position;
                } else {
                    let distance = |&own: &u32| self.nodes[own as usize].distance_squared(position).to_bits();
                    footprint.neighbours_of_added.extend(facet.nodes.iter().copied().min_by_key(distance));
                    footprint.nodes.push(volume_node_at(place));
                    self.nodes.push(position);
                }
                nodes.push(node);
            }
            if is_flipped {
                nodes[1..].reverse();
            }
            footprint.facets.push(Facet { cell: facet.cell, nodes });
            footprint.cells.push(cell);
        }
        footprint
    }
}
