//! VTK's `legacy` and `xml` files. Either gives a `dataset` for each block, whose `cell_types` say what `shape` it has,
//! and `assembly` adds that to the scene. Some blocks are `patches` on the boundaries of others.

mod assembly;
mod cell_types;
mod dataset;
mod endings;
mod ghosts;
mod legacy;
mod numbers;
mod patches;
mod pieces;
mod shape;
mod xml;

pub(super) use xml::pieces_named_by;

use self::dataset::Block;
use self::shape::Shape;
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};
use crate::scene::Builder;

pub(super) fn read(bytes: FileBytes, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let blocks = if bytes.trim_ascii_start().starts_with(b"<") {
        xml::read(&bytes, source)?
    } else {
        vec![Block { name: source.stem.clone(), parent: None, dataset: Some(legacy::read(&bytes, source)?) }]
    };
    drop(bytes);
    let mut labels = Vec::new();
    let mut shapes = Vec::new();
    for Block { name, parent, dataset } in blocks {
        source.progress.check_wanted()?;
        labels.push((name, parent));
        shapes.push(dataset.map(|dataset| Shape::of(dataset, source)).transpose()?);
    }
    let laid = patches::lay(&mut shapes);

    let has_several_roots = labels.iter().filter(|(_, parent)| parent.is_none()).count() > 1;
    let root = has_several_roots.then(|| builder.begin_object(&source.stem, None));
    let mut objects = Vec::new();
    let mut volumes = Vec::new();
    for ((name, parent), shape) in labels.into_iter().zip(shapes) {
        source.progress.check_wanted()?;
        objects.push(builder.begin_object(&name, parent.map(|parent| objects[parent]).or(root)));
        volumes.push(shape.and_then(|shape| assembly::add(shape, source, builder)));
    }
    for patches::Laid { patch, volume } in laid {
        if let Some(volume) = volumes[volume] {
            builder.add_patch(volume, objects[patch]);
        }
    }
    Ok(())
}
