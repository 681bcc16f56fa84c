//! Checks the geometry and the arrays that a legacy or an XML file gives, and makes a grid of them.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};

use super::cell_types::{Flaw, Unstructured, point_at};
use crate::data::{Array, Attributes, Cells, Ghosts, Grid, GridFields, Lattice, NodeGrid, Numbers};
use crate::load::common::scalar::Scalar;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::load::text::excerpt;

/// The name of the array of bit flags that marks ghost points and ghost cells. The flags follow.
const GHOSTS: &str = "vtkGhostType";
/// The point or cell belongs to another piece.
pub(super) const DUPLICATE: u8 = 1;
/// The cell is a duplicate, is replaced by finer cells, or is hidden.
const CELL_NOT_SHOWN: u8 = DUPLICATE | 8 | 32;
const POINT_HIDDEN: u8 = 2;

/// A block of a multiblock file, or the whole of any other file. It becomes one node of the asset.
pub(super) struct Block {
    pub name: String,
    /// The index of the enclosing block, which comes earlier.
    pub parent: Option<usize>,
    /// A block that only holds other blocks has no grid.
    pub grid: Option<Grid>,
}

/// The geometry as a file describes it. Its counts have not been checked, so nothing is allocated from them yet.
pub(super) enum Geometry {
    Image {
        grid: NodeGrid,
        /// The indices of the first node, which may be other than zero.
        first: DVec3,
        spacing: DVec3,
        to_file_space: DAffine3,
    },
    Rectilinear([Numbers; 3]),
    Curvilinear {
        grid: NodeGrid,
        points: Numbers,
    },
    Unstructured(Unstructured),
}

/// The number of cells that have each flaw, in all pieces of a model.
pub(super) type FlawCounts = BTreeMap<Flaw, usize>;

impl Geometry {
    /// Returns the numbers of points and of cells.
    pub fn counts(&self) -> (usize, usize) {
        let grid = match self {
            Self::Image { grid, .. } | Self::Curvilinear { grid, .. } => *grid,
            Self::Rectilinear(coordinates) => NodeGrid(coordinates.each_ref().map(Numbers::len)),
            Self::Unstructured(cells) => return (cells.points.len() / 3, cells.list.len()),
        };
        (grid.node_count(), grid.cell_count())
    }

    /// The ghost flags stay among the arrays, so that they are joined with them, until [`mark_ghosts`] takes them out.
    pub fn into_grid(self, mut fields: GridFields, flaws: &mut FlawCounts, source: &mut Source) -> Result<Grid, Fault> {
        let (point_count, cell_count) = self.counts();
        drop_misfits(&mut fields.on_nodes, point_count, "points", source);
        drop_misfits(&mut fields.on_cells, cell_count, "cells", source);
        // Only its arrays prove a lattice's size. Without any, it looks the same with a single cell.
        let is_bare = fields.on_nodes.arrays.is_empty() && fields.on_cells.arrays.is_empty();
        let planes = |count: usize| (0..count).step_by(if is_bare { count.saturating_sub(1).max(1) } else { 1 });
        if !is_bare {
            limits::VERTICES.check(point_count)?;
        }

        Ok(match self {
            _ if point_count == 0 => Grid::Cells(Cells { fields, ..Cells::default() }),
            Self::Image { grid, first, spacing, to_file_space } => {
                let along =
                    |axis: usize| planes(grid.0[axis]).map(|i| (first[axis] + i as f64) * spacing[axis]).collect();
                Grid::Lattice(Lattice { planes: [0, 1, 2].map(along), to_file_space, fields })
            }
            Self::Rectilinear(coordinates) => {
                let planes = coordinates.map(|along| planes(along.len()).map(|i| along.get(i)).collect());
                Grid::Lattice(Lattice { planes, to_file_space: DAffine3::IDENTITY, fields })
            }
            Self::Curvilinear { grid, points } => {
                let given = points.len() / 3;
                if given != point_count {
                    return Err(Fault::damaged(format_args!("it has {given} points for a grid of {point_count}")));
                }
                let nodes = nodes_of(&points)?;
                limits::CELLS.check(cell_count)?;
                Grid::Cells(Cells { nodes, list: grid.cell_list(), fields })
            }
            Self::Unstructured(cells) => {
                let is_ghost = ghost_test(&fields.on_cells, CELL_NOT_SHOWN);
                for (_, flaw) in cells.flaws.into_iter().filter(move |&(cell, _)| !is_ghost(cell as usize)) {
                    *flaws.entry(flaw).or_default() += 1;
                }
                Grid::Cells(Cells { nodes: nodes_of(&cells.points)?, list: cells.list, fields })
            }
        })
    }
}

/// Takes the first and last index along each axis. Returns the first node's indices, and the numbers of nodes.
pub(super) fn split_extent([x, x_end, y, y_end, z, z_end]: [f64; 6]) -> (DVec3, NodeGrid) {
    let first = DVec3::new(x, y, z);
    (first, NodeGrid((DVec3::new(x_end, y_end, z_end) - first + 1.0).to_array().map(|count| count as usize)))
}

fn nodes_of(coordinates: &Numbers) -> Result<Vec<DVec3>, Fault> {
    limits::VERTICES.check(coordinates.len() / 3)?;
    Ok((0..coordinates.len() / 3).map(|point| point_at(point, coordinates)).collect())
}

/// An array of three or four bytes is taken as colours if its name suggests that, or if it is the active one.
pub(super) fn add_array(array: Array, stored_as: Scalar, attributes: &mut Attributes) {
    let name = array.name.to_lowercase();
    let is_meant = name.contains("rgb") || name.contains("colo") || attributes.active.as_ref() == Some(&array.name);
    if is_meant && stored_as == Scalar::U8 && matches!(array.components, 3 | 4) {
        attributes.colours.get_or_insert_with(|| array.name.clone());
    }
    attributes.arrays.push(array);
}

/// Drops the arrays that do not have `count` tuples, with a warning for each.
fn drop_misfits(attributes: &mut Attributes, count: usize, what: &str, source: &mut Source) {
    attributes.arrays.retain(|array| {
        let fits = Some(array.numbers.len()) == count.checked_mul(array.components);
        if !fits {
            let name = excerpt(&array.name);
            source.warn(format_args!("ignored {name}: it has {} values for {count} {what}", array.len()));
        }
        fits
    });
}

/// Returns a test for whether a point or a cell has any of the ghost `flags`.
pub(super) fn ghost_test(attributes: &Attributes, flags: u8) -> impl Fn(usize) -> bool {
    let ghosts = attributes.arrays.iter().find(|array| array.name == GHOSTS);
    move |index| ghosts.is_some_and(|ghosts| ghosts.get(index, 0) as u8 & flags != 0)
}

/// Turns the arrays of ghost flags into the grid's [`Ghosts`].
pub(super) fn mark_ghosts(fields: &mut GridFields) {
    let take = |attributes: &mut Attributes, flags: u8| {
        let flagged = |array: Array| Vec::from_iter((0..array.len()).map(|i| array.get(i, 0) as u8 & flags != 0));
        attributes.take(GHOSTS, 1).map(flagged).filter(|flagged| flagged.contains(&true)).unwrap_or_default()
    };
    fields.ghosts =
        Ghosts { nodes: take(&mut fields.on_nodes, POINT_HIDDEN), cells: take(&mut fields.on_cells, CELL_NOT_SHOWN) };
}
