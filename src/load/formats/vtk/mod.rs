//! VTK's `legacy` and `xml` files. Either gives a `dataset`, whose `cell_types` say what to draw of it, and `assembly`
//! adds that to the scene.

mod assembly;
mod cell_types;
mod dataset;
mod ghosts;
mod legacy;
mod pieces;
mod xml;

pub(super) use xml::pieces_named_by;

use self::dataset::Block;
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};
use crate::scene::Builder;

pub(super) fn read(bytes: FileBytes, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let blocks = if bytes.trim_ascii_start().starts_with(b"<") {
        xml::read(&bytes, source)?
    } else {
        vec![Block { name: source.stem.clone(), dataset: legacy::read(&bytes, source)? }]
    };
    drop(bytes);
    let parent = (blocks.len() > 1).then(|| builder.begin_object(&source.stem, None));
    for Block { name, dataset } in blocks {
        source.progress.check_wanted()?;
        builder.begin_object(&name, parent);
        assembly::add(dataset, source, builder)?;
    }
    Ok(())
}
