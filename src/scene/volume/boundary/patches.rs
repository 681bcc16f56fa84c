//! A solver saves the named parts of a boundary, its *patches*, as surfaces of their own that lie on the volume's faces.
//! There the boundary gives way to them, so that each face is drawn once, under its patch's name and with its values.

use std::collections::HashMap;

use glam::DVec3;

use super::Boundary;
use super::chain::{Chain, Splits};
use super::interfaces::{Owners, find_interfaces};
use super::remainder::remainder;
use super::skin::{Precision, Skin};
use crate::geometry::area_vector;
use crate::scene::volume::mesh::VolumeMesh;
use crate::scene::volume::polygon::{Facet, FacetNodes};

/// A surface that may lie on a boundary.
pub(crate) struct Patch<'a> {
    pub nodes: &'a mut Vec<DVec3>,
    pub facets: &'a mut Vec<Facet>,
}

/// The part of a patch that does lie on a boundary.
#[derive(Default)]
pub(crate) struct Footprint {
    /// They are taken out of the patch, and turned outwards.
    pub facets: Vec<Facet>,
    /// For each of those, the volume's cell behind it.
    pub cells: Vec<u32>,
    /// For each node of the patch, the volume's node at its place.
    pub nodes: Vec<Option<u32>>,
    /// The patch gains the nodes that hang on its edges. For each of those, this has a node of its own beside it.
    pub neighbours_of_added: Vec<u32>,
}

/// A boundary and its patches in one list of nodes and one of facets. The boundary's come first in each.
#[derive(Default)]
struct Union {
    nodes: Vec<DVec3>,
    facets: Vec<Facet>,
    /// The number in the volume of each node that the boundary has.
    volume_nodes: Vec<u32>,
    volume_facets: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Unchanged,
    /// It is the boundary's and has given way, or it is a patch's and repeats another.
    Dropped,
    Laid {
        cell: u32,
        is_turned: bool,
    },
}

struct Matching {
    fates: Vec<Fate>,
    /// What stays bare of the boundary's facets that are covered in part.
    remainders: Vec<Facet>,
    splits: Splits,
}

impl Boundary {
    /// Returns a footprint for each patch.
    pub fn give_way_to(&mut self, patches: &mut [Patch], mesh: &VolumeMesh) -> Vec<Footprint> {
        let union = Union::of(self, patches, mesh);
        let of_patches = patches.iter().map(|patch| Precision::of(patch.nodes));
        let precision = of_patches.fold(Precision::of(&union.nodes[..union.volume_nodes.len()]), Precision::min);
        let skin = Skin::new(&union.facets, &union.nodes, precision);
        let mut matching = Matching::of_whole_facets(&skin, union.volume_facets);
        matching.add_interfaces(&skin, &union, precision);

        let bare = union.facets.iter().zip(&matching.fates).take(union.volume_facets);
        let bare = bare.filter(|&(_, &fate)| fate == Fate::Unchanged).map(|(facet, _)| facet);
        let in_volume = |facet: &Facet| {
            let mut outline = facet.nodes.clone();
            matching.splits.apply_to(&mut outline, |node| skin.place_of(node));
            let nodes = outline.into_iter().filter_map(|node| union.volume_nodes.get(node as usize).copied());
            Facet { cell: facet.cell, nodes: nodes.collect() }
        };
        self.facets = bare.chain(&matching.remainders).map(in_volume).collect();

        let mut first_node = union.volume_nodes.len() as u32;
        let mut fates = &matching.fates[union.volume_facets..];
        let mut footprints = Vec::new();
        for patch in patches {
            let own_fates = fates.split_off(..patch.facets.len()).unwrap_or_default();
            let places: Vec<_> = (first_node..).take(patch.nodes.len()).map(|node| skin.place_of(node)).collect();
            first_node += places.len() as u32;
            footprints.push(patch.take_footprint(own_fates, &places, &matching.splits, &union));
        }
        footprints
    }
}

impl Union {
    fn of(boundary: &Boundary, patches: &[Patch], mesh: &VolumeMesh) -> Self {
        let mut union = Self { volume_facets: boundary.facets.len(), ..Self::default() };
        let mut numbers: HashMap<u32, u32> = HashMap::new();
        for facet in &boundary.facets {
            let renumbered = |&node: &u32| {
                *numbers.entry(node).or_insert_with(|| {
                    union.volume_nodes.push(node);
                    union.volume_nodes.len() as u32 - 1
                })
            };
            let nodes = facet.nodes.iter().map(renumbered).collect();
            union.facets.push(Facet { cell: facet.cell, nodes });
        }
        union.nodes.extend(union.volume_nodes.iter().map(|&node| mesh.node(node)));
        for patch in patches {
            let first = union.nodes.len() as u32;
            let moved = |facet: &Facet| Facet {
                cell: facet.cell,
                nodes: facet.nodes.iter().map(|node| first + node).collect(),
            };
            union.facets.extend(patch.facets.iter().map(moved));
            union.nodes.extend_from_slice(patch.nodes);
        }
        union
    }
}

impl Matching {
    /// Most of a patch's facets have the very corners of one of the boundary's.
    fn of_whole_facets(skin: &Skin, volume_facets: usize) -> Self {
        let corners_of = |facet: usize| {
            let mut places = skin.outline(facet);
            places.sort_unstable();
            places
        };
        let by_corners: HashMap<FacetNodes, usize> =
            (0..volume_facets).map(|facet| (corners_of(facet), facet)).collect();
        let mut fates = vec![Fate::Unchanged; skin.facets.len()];
        for facet in volume_facets..skin.facets.len() {
            let Some(&beneath) = by_corners.get(&corners_of(facet)) else { continue };
            let is_turned = area_vector(&skin.corners(facet)).dot(area_vector(&skin.corners(beneath))) < 0.0;
            fates[facet] = match std::mem::replace(&mut fates[beneath], Fate::Dropped) {
                Fate::Unchanged => Fate::Laid { cell: skin.facets[beneath].cell, is_turned },
                // It may be a patch of the volume on the other side.
                _ if is_turned => Fate::Unchanged,
                _ => Fate::Dropped,
            };
        }
        Self { fates, remainders: Vec::new(), splits: Splits::default() }
    }

    /// The others are divided differently from the boundary's, if they lie on it at all.
    fn add_interfaces(&mut self, whole: &Skin, union: &Union, precision: Precision) {
        let mut left: Vec<_> = (0..self.fates.len()).filter(|&facet| self.fates[facet] == Fate::Unchanged).collect();
        let first_of_patches = left.partition_point(|&facet| facet < union.volume_facets);
        let first_turned = left.len();
        if first_of_patches == 0 || first_of_patches == first_turned {
            return;
        }
        // A patch may face either way, so each of its facets is tried both as it is and turned over.
        left.extend_from_within(first_of_patches..);
        let mut facets: Vec<_> =
            left.iter().map(|&facet| Facet { cell: whole.facets[facet].cell, nodes: whole.outline(facet) }).collect();
        facets[first_turned..].iter_mut().for_each(|facet| facet.nodes.reverse());
        let skin = Skin::new(&facets, whole.nodes, precision);

        let mut cracks = Chain::default();
        for interface in find_interfaces(&skin, Owners::PatchesFrom(first_of_patches)) {
            let (beneath, laid) = interface.split_at(interface.partition_point(|&facet| facet < first_of_patches));
            let Some(bare) = remainder(&interface, &skin) else { continue };
            let faces_outwards = |bare: &Facet| {
                area_vector(&skin.positions(&bare.nodes)).dot(area_vector(&skin.corners(beneath[0]))) >= 0.0
            };
            let has_volume_nodes =
                |bare: &Facet| bare.nodes.iter().all(|&node| (node as usize) < union.volume_nodes.len());
            if !bare.iter().all(|bare| faces_outwards(bare) && has_volume_nodes(bare)) {
                continue;
            }
            for &facet in &interface {
                cracks.add(&skin.outline(facet));
                self.fates[left[facet]] = Fate::Dropped;
            }
            for &facet in laid {
                // The copy that is in the interface faces inwards.
                let cell = skin.cell_nearest(&facets[facet].nodes, beneath);
                self.fates[left[facet]] = Fate::Laid { cell, is_turned: facet < first_turned };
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
    /// `places` are those of its nodes in the union.
    fn take_footprint(&mut self, fates: &[Fate], places: &[u32], splits: &Splits, union: &Union) -> Footprint {
        let volume_node_at = |place: u32| union.volume_nodes.get(place as usize).copied();
        let mut footprint =
            Footprint { nodes: places.iter().copied().map(volume_node_at).collect(), ..Default::default() };
        for (facet, &fate) in std::mem::take(self.facets).into_iter().zip(fates) {
            let Fate::Laid { cell, is_turned } = fate else {
                self.facets.extend((fate == Fate::Unchanged).then_some(facet));
                continue;
            };
            let outline: FacetNodes = facet.nodes.iter().map(|&node| places[node as usize]).collect();
            let mut split_outline = outline.clone();
            splits.apply_to(&mut split_outline, |place| place);
            let mut nodes = FacetNodes::new();
            for place in split_outline {
                let position = union.nodes[place as usize];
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
            if is_turned {
                nodes[1..].reverse();
            }
            footprint.facets.push(Facet { cell: facet.cell, nodes });
            footprint.cells.push(cell);
        }
        footprint
    }
}
