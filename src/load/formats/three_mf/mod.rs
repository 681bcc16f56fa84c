//! 3MF: a ZIP `package` of XML `part`s. A part's objects are meshes, or are made of other objects, and its *build* says
//! which to show. Each use of one is an `instance`, and becomes an object of the scene. The settings of
//! `slicers` divide objects into parts, and give those the colours of their `filaments`.

mod instances;
mod package;
mod part;
mod slicers;

use self::package::Package;
use self::slicers::SlicerSettings;
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};
use crate::scene::Builder;

pub(super) fn read(bytes: FileBytes, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let mut package = Package::open(&bytes)?;
    let parts = package.read_parts(source)?;
    let settings = SlicerSettings::read(&mut package)?;
    let scene_unit = *builder.unit.get_or_insert(parts.root.unit);
    let instances = instances::flatten(&parts, &settings, scene_unit, source)?;
    if settings.has_unprinted_parts() {
        source.warn("left out the slicer's modifiers, negative volumes and support blockers");
    }
    instances::add(&instances, &settings.filaments, &mut package, source, builder);
    Ok(())
}
