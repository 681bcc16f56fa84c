//! Joins the pieces of a parallel run into one grid, so that no faces are drawn between them.

use std::collections::HashMap;

use super::dataset::{DUPLICATE, ghost_test};
use crate::data::{Attributes, Cells, Grid, GridFields, Lattice, NodeGrid};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::load::text::excerpt;

const UNFILLED: u32 = u32::MAX;

/// A lattice that is tiled by smaller ones. `nodes` and `cells` say where each of its own comes from, as an index into
/// all the pieces' nodes or cells laid end to end.
struct Mosaic {
    lattice: Lattice,
    nodes: Vec<u32>,
    cells: Vec<u32>,
}

/// Returns `None` if all pieces are empty.
pub(super) fn join(mut pieces: Vec<Grid>, source: &mut Source) -> Result<Option<Grid>, Fault> {
    pieces.retain(|piece| piece.node_count() > 0);
    if pieces.len() <= 1 {
        return Ok(pieces.pop());
    }
    let mosaic = Mosaic::of(&pieces);
    let mut fields = std::mem::take(pieces[0].fields_mut());
    for piece in &mut pieces[1..] {
        let more = std::mem::take(piece.fields_mut());
        append_arrays(&mut fields.on_nodes, &more.on_nodes, source);
        append_arrays(&mut fields.on_cells, &more.on_cells, source);
    }
    if let Some(Mosaic { lattice, nodes, cells }) = mosaic {
        fields.on_nodes.gather(&nodes);
        fields.on_cells.gather(&cells);
        return Ok(Some(Grid::Lattice(Lattice { fields, ..lattice })));
    }

    limits::VERTICES.check(pieces.iter().map(Grid::node_count).sum())?;
    limits::CELLS.check(pieces.iter().map(Grid::cell_count).sum())?;
    let mut pieces = pieces.into_iter().map(Grid::into_cells);
    let mut whole = Cells { fields, ..pieces.next().unwrap_or_default() };
    for piece in pieces {
        limits::FILE_BYTES.check(whole.list.connectivity_len() + piece.list.connectivity_len())?;
        whole.list.append(&piece.list, whole.nodes.len() as u32);
        whole.nodes.extend(piece.nodes);
    }
    Ok(Some(Grid::Cells(whole)))
}

/// An array that `more` lacks is dropped, with a warning.
fn append_arrays(whole: &mut Attributes, more: &Attributes, source: &mut Source) {
    let mut by_name: HashMap<_, _> = more.arrays.iter().rev().map(|array| (&array.name, array)).collect();
    whole.arrays.retain_mut(|array| {
        let more = by_name.remove(&array.name).filter(|more| more.components == array.components);
        match more {
            Some(more) => array.numbers.extend(more.numbers.iter()),
            None => source.warn(format_args!("ignored {}: not every piece has it", excerpt(&array.name))),
        }
        more.is_some()
    });
}

impl Mosaic {
    /// Returns `None` unless the pieces are lattices that together fill one box.
    fn of(pieces: &[Grid]) -> Option<Self> {
        let lattices = pieces.iter().map(|piece| match piece {
            Grid::Lattice(lattice) => Some(lattice),
            Grid::Cells(_) => None,
        });
        let lattices: Vec<_> = lattices.collect::<Option<_>>()?;
        let planes = [0, 1, 2].map(|axis| {
            let mut all: Vec<_> = lattices.iter().flat_map(|lattice| lattice.planes[axis].iter().copied()).collect();
            all.sort_by(f64::total_cmp);
            all.dedup();
            all
        });
        let lattice = Lattice { planes, to_file_space: lattices[0].to_file_space, fields: GridFields::default() };
        let grid = lattice.grid();
        let given: usize = lattices.iter().map(|piece| piece.grid().node_count()).sum();
        if grid.node_count() > given || given > limits::VERTICES.most {
            return None;
        }

        let mut nodes = Filler::new(grid);
        let mut cells = Filler::new(grid.cell_grid());
        for piece in lattices {
            let first = place_in(&lattice, piece)?;
            nodes.paste(piece.grid(), first, &piece.fields.on_nodes);
            cells.paste(piece.grid().cell_grid(), first, &piece.fields.on_cells);
        }
        let is_filled = !nodes.origins.contains(&UNFILLED) && !cells.origins.contains(&UNFILLED);
        is_filled.then_some(Self { lattice, nodes: nodes.origins, cells: cells.origins })
    }
}

/// Returns the indices of a piece's first node in the whole lattice. Returns `None` unless the piece's planes are
/// consecutive there, and it is flat along the same axes.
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

    /// Where pieces overlap, the owner of a node or cell takes priority over a ghost copy.
    fn paste(&mut self, piece: NodeGrid, [x, y, z]: [usize; 3], data: &Attributes) {
        let is_duplicate = ghost_test(data, DUPLICATE);
        for index in 0..piece.node_count() as u32 {
            let [i, j, k] = piece.place(index);
            let origin = &mut self.origins[self.grid.index([x + i, y + j, z + k]) as usize];
            if *origin == UNFILLED || !is_duplicate(index as usize) {
                *origin = self.pasted + index;
            }
        }
        self.pasted += piece.node_count() as u32;
    }
}
