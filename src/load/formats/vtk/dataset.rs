//! A VTK dataset: points, the cells between them, and arrays on both.

use glam::{DAffine3, DVec3};

use super::cell_types::{self, CellList};
use crate::load::common::scalar::Scalar;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::load::text::excerpt;
use crate::scene::{Array, Lattice, NodeGrid, Numbers};

/// The array that marks the cells which are another piece's, or are not to be shown.
pub(super) const GHOSTS: &str = "vtkGhostType";

/// What becomes one object.
pub(super) struct Block {
    pub name: String,
    /// The index of the block that holds it, which comes earlier.
    pub parent: Option<usize>,
    /// None for a block that only holds others.
    pub dataset: Option<Dataset>,
}

pub(super) struct Dataset {
    pub geometry: Geometry,
    pub point_data: Attributes,
    pub cell_data: Attributes,
}

pub(super) enum Geometry {
    Lattice(Lattice),
    Listed { points: Vec<DVec3>, cells: CellList },
}

/// The geometry as a file gives it, whose counts nothing has borne out yet.
pub(super) enum Outline {
    /// Its first node is at `first`, times the spacing.
    Image {
        grid: NodeGrid,
        first: DVec3,
        spacing: DVec3,
        to_file_space: DAffine3,
    },
    Rectilinear([Numbers; 3]),
    Curvilinear {
        grid: NodeGrid,
        points: Numbers,
    },
    Unstructured {
        points: Numbers,
        cells: CellList,
    },
}

/// The arrays on points or on cells. Some have a role, and are known by their names.
#[derive(Default)]
pub(super) struct Attributes {
    pub arrays: Vec<Array>,
    pub scalars: Option<String>,
    pub colours: Option<String>,
    pub normals: Option<String>,
    pub uvs: Option<String>,
}

impl Attributes {
    /// Three or four bytes are a colour, if they are called one or are meant to be shown.
    pub fn add(&mut self, array: Array, stored_as: Scalar) {
        let name = array.name.to_lowercase();
        let is_meant = name.contains("rgb") || name.contains("colo") || self.scalars.as_ref() == Some(&array.name);
        if is_meant && stored_as == Scalar::U8 && matches!(array.components, 3 | 4) {
            self.colours.get_or_insert_with(|| array.name.clone());
        }
        self.arrays.push(array);
    }

    /// Takes out the array of this name, if it has so many components at least.
    pub fn take(&mut self, name: Option<&str>, components: usize) -> Option<Array> {
        let index =
            self.arrays.iter().position(|array| Some(array.name.as_str()) == name && array.components >= components)?;
        Some(self.arrays.remove(index))
    }

    fn keep_those_of(&mut self, count: usize, what: &str, source: &mut Source) {
        self.arrays.retain(|array| {
            let fits = Some(array.numbers.len()) == count.checked_mul(array.components);
            if !fits {
                source.warn(format_args!(
                    "ignored {}: it has {} values for {count} {what}",
                    excerpt(&array.name),
                    array.len()
                ));
            }
            fits
        });
    }

    /// An array that the other lacks is dropped.
    pub fn append(&mut self, other: Self, source: &mut Source) {
        let mut others: std::collections::HashMap<_, _> = other.arrays.iter().rev().map(|it| (&it.name, it)).collect();
        self.arrays.retain_mut(|array| {
            let more = others.remove(&array.name).filter(|more| more.components == array.components);
            match more {
                Some(more) => array.numbers.extend(more.numbers.iter()),
                None => source.warn(format_args!("ignored {}: not every piece has it", excerpt(&array.name))),
            }
            more.is_some()
        });
    }
}

impl Dataset {
    pub fn new(
        outline: Outline,
        mut point_data: Attributes,
        mut cell_data: Attributes,
        source: &mut Source,
    ) -> Result<Self, Fault> {
        let (points, cells) = outline.counts();
        point_data.keep_those_of(points, "points", source);
        cell_data.keep_those_of(cells, "cells", source);
        // Only arrays bear a lattice's size out. Without any, it looks the same with one cell.
        let is_bare = point_data.arrays.is_empty() && cell_data.arrays.is_empty();
        let planes = |count: usize| (0..count).step_by(if is_bare { count.saturating_sub(1).max(1) } else { 1 });
        if !is_bare {
            limits::VERTICES.check(points)?;
        }

        let geometry = match outline {
            _ if points == 0 => Geometry::Listed { points: Vec::new(), cells: CellList::default() },
            Outline::Image { grid, first, spacing, to_file_space } => {
                let along =
                    |axis: usize| planes(grid.0[axis]).map(|i| (first[axis] + i as f64) * spacing[axis]).collect();
                Geometry::Lattice(Lattice { planes: [0, 1, 2].map(along), to_file_space })
            }
            Outline::Rectilinear(coordinates) => {
                let planes = coordinates.map(|along| planes(along.len()).map(|i| along.get(i)).collect());
                Geometry::Lattice(Lattice { planes, to_file_space: DAffine3::IDENTITY })
            }
            Outline::Curvilinear { grid, points: numbers } if numbers.len() / 3 == points => {
                Geometry::Listed { points: points_of(&numbers)?, cells: cell_types::of_grid(grid)? }
            }
            Outline::Curvilinear { points: numbers, .. } => {
                return Err(Fault::damaged(format_args!("it has {} points for a grid of {points}", numbers.len() / 3)));
            }
            Outline::Unstructured { points, mut cells } => {
                cells.drop_nodes_beyond(points.len() / 3);
                Geometry::Listed { points: points_of(&points)?, cells }
            }
        };
        Ok(Self { geometry, point_data, cell_data })
    }
}

impl Outline {
    /// Of its points and of its cells.
    pub fn counts(&self) -> (usize, usize) {
        let grid = match self {
            Self::Image { grid, .. } | Self::Curvilinear { grid, .. } => *grid,
            Self::Rectilinear(coordinates) => NodeGrid(coordinates.each_ref().map(Numbers::len)),
            Self::Unstructured { points, cells } => return (points.len() / 3, cells.len()),
        };
        (grid.node_count(), grid.cell_grid().node_count())
    }
}

impl Geometry {
    pub fn as_lattice(&self) -> Option<&Lattice> {
        match self {
            Self::Lattice(lattice) => Some(lattice),
            Self::Listed { .. } => None,
        }
    }

    pub fn into_listed(self) -> Result<(Vec<DVec3>, CellList), Fault> {
        match self {
            Self::Listed { points, cells } => Ok((points, cells)),
            Self::Lattice(lattice) => {
                let cells = cell_types::of_grid(lattice.grid())?;
                Ok(((0..lattice.grid().node_count() as u32).map(|index| lattice.node(index)).collect(), cells))
            }
        }
    }
}

fn points_of(numbers: &Numbers) -> Result<Vec<DVec3>, Fault> {
    limits::VERTICES.check(numbers.len() / 3)?;
    Ok((0..numbers.len() / 3).map(|point| [0, 1, 2].map(|axis| numbers.get(3 * point + axis)).into()).collect())
}
