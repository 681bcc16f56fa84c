//! Reads VTK's `legacy` and `xml` files. Each block of a file becomes one node, with a `Cells` or `Lattice` dataset.

mod cell_types;
mod dataset;
mod legacy;
mod pieces;
mod xml;

pub(super) use xml::pieces_named_by;

use self::dataset::{Block, FlawCounts, mark_ghosts};
use crate::data::{Asset, Dataset};
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};

pub(super) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    let mut flaws = FlawCounts::new();
    let blocks = if bytes.trim_ascii_start().starts_with(b"<") {
        xml::read(&bytes, &mut flaws, source)?
    } else {
        let grid = legacy::read(&bytes, &mut flaws, source)?;
        vec![Block { name: source.stem.clone(), parent: None, grid: Some(grid) }]
    };
    for (flaw, cells) in flaws {
        source.warn(flaw.warning(cells));
    }

    let mut asset = Asset::default();
    let has_several_roots = blocks.iter().filter(|block| block.parent.is_none()).count() > 1;
    let root = has_several_roots.then(|| asset.add_node(&source.stem, None));
    let mut nodes = Vec::new();
    for Block { name, parent, grid } in blocks {
        let node = asset.add_node(&name, parent.map(|parent| nodes[parent]).or(root));
        nodes.push(node);
        if let Some(mut grid) = grid {
            mark_ghosts(grid.fields_mut());
            asset.attach(node, Dataset::Grid(grid));
        }
    }
    Ok(asset)
}
