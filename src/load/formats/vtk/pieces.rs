//! Joins the pieces of a parallel run, so that no wall stands between them.

use super::dataset::{Attributes, Dataset, GHOSTS, Geometry};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::scene::{Lattice, NodeGrid};

const UNFILLED: u32 = u32::MAX;

/// A lattice made of others. For each of its nodes and cells, which it is of all theirs, counted piece after piece.
struct Mosaic {
    lattice: Lattice,
    nodes: Vec<u32>,
    cells: Vec<u32>,
}

/// None if they are all empty.
pub(super) fn join(mut pieces: Vec<Dataset>, source: &mut Source) -> Result<Option<Dataset>, Fault> {
    pieces.retain(|piece| !matches!(&piece.geometry, Geometry::Listed { points, .. } if points.is_empty()));
    let mosaic = if pieces.len() > 1 { Mosaic::of(&pieces) } else { None };
    let mut pieces = pieces.into_iter();
    let Some(mut whole) = pieces.next() else { return Ok(None) };
    for piece in pieces {
        whole.point_data.append(piece.point_data, source);
        whole.cell_data.append(piece.cell_data, source);
        if mosaic.is_none() {
            let (mut points, mut cells) = whole.geometry.into_listed()?;
            let (more_points, more_cells) = piece.geometry.into_listed()?;
            limits::VERTICES.check(points.len() + more_points.len())?;
            cells.append(&more_cells, points.len() as u32)?;
            points.extend(more_points);
            whole.geometry = Geometry::Listed { points, cells };
        }
    }
    if let Some(Mosaic { lattice, nodes, cells }) = mosaic {
        whole.geometry = Geometry::Lattice(lattice);
        whole.point_data.arrays.iter_mut().for_each(|array| *array = array.gathered(&nodes));
        whole.cell_data.arrays.iter_mut().for_each(|array| *array = array.gathered(&cells));
    }
    Ok(Some(whole))
}

impl Mosaic {
    /// None unless the pieces are lattices that fill one box between them.
    fn of(pieces: &[Dataset]) -> Option<Self> {
        let lattices: Vec<_> = pieces.iter().map(|piece| piece.geometry.as_lattice()).collect::<Option<_>>()?;
        let planes = [0, 1, 2].map(|axis| {
            let mut all: Vec<_> = lattices.iter().flat_map(|lattice| lattice.planes[axis].iter().copied()).collect();
            all.sort_by(f64::total_cmp);
            all.dedup();
            all
        });
        let lattice = Lattice { planes, to_file_space: lattices[0].to_file_space };
        let grid = lattice.grid();
        let given: usize = lattices.iter().map(|piece| piece.grid().node_count()).sum();
        if grid.node_count() > given || given > limits::VERTICES.most {
            return None;
        }

        let mut nodes = Filler::new(grid);
        let mut cells = Filler::new(grid.cell_grid());
        for (piece, own) in pieces.iter().zip(lattices) {
            let first = place_in(&lattice, own)?;
            nodes.paste(own.grid(), first, &piece.point_data);
            cells.paste(own.grid().cell_grid(), first, &piece.cell_data);
        }
        let is_filled = !nodes.origins.contains(&UNFILLED) && !cells.origins.contains(&UNFILLED);
        is_filled.then_some(Self { lattice, nodes: nodes.origins, cells: cells.origins })
    }
}

/// Of a piece's first node. None unless its planes follow each other there, and it is flat only as the whole is.
fn place_in(whole: &Lattice, piece: &Lattice) -> Option<[usize; 3]> {
    let along = |axis: usize| {
        let [all, own] = [&whole.planes[axis], &piece.planes[axis]];
        let first = all.partition_point(|&plane| plane < own[0]);
        (all[first..].starts_with(own) && (own.len() == 1) == (all.len() == 1)).then_some(first)
    };
    Some([along(0)?, along(1)?, along(2)?]).filter(|_| piece.to_file_space == whole.to_file_space)
}

struct Filler {
    grid: NodeGrid,
    origins: Vec<u32>,
    pasted: u32,
}

impl Filler {
    fn new(grid: NodeGrid) -> Self {
        Self { grid, origins: vec![UNFILLED; grid.node_count()], pasted: 0 }
    }

    /// A ghost gives way to the piece that owns it.
    fn paste(&mut self, piece: NodeGrid, [x, y, z]: [usize; 3], data: &Attributes) {
        let ghosts = data.arrays.iter().find(|array| array.name == GHOSTS);
        for index in 0..piece.node_count() as u32 {
            let [i, j, k] = piece.place(index);
            let origin = &mut self.origins[self.grid.index([x + i, y + j, z + k]) as usize];
            if *origin == UNFILLED || ghosts.is_none_or(|ghosts| ghosts.get(index as usize, 0) as u8 & 1 == 0) {
                *origin = self.pasted + index;
            }
        }
        self.pasted += piece.node_count() as u32;
    }
}
