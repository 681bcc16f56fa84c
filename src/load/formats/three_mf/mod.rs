//! 3MF: a ZIP `package` of XML `part`s. A part's objects are meshes, or are made of other objects, and its *build* says
//! which to show. Each use of one is an `instance`, and becomes an object of the scene.

mod instances;
mod package;
mod part;

use self::package::Package;
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};
use crate::scene::Builder;

pub(super) fn read(bytes: FileBytes, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let mut package = Package::open(&bytes)?;
    let parts = package.read_parts(source)?;
    let instances = instances::flatten(&parts, source)?;
    instances::add(&instances, &mut package, source, builder);
    Ok(())
}
