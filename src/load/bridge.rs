//! TEMPORARY. The old builder's interface, for the readers that do not yet give an `Asset` themselves.
//!
//! Each reader's owner ports it: `read(bytes, source) -> Result<Asset, Fault>` makes its own `Asset` (`add_node`,
//! `add_material`, `attach`, `Asset::of`, `with_shared_dataset`) and its own `SurfaceBuilder`, `Points` or `Splats`, as
//! `load/mesh.rs` and `formats/clouds` do, and its row in `formats/mod.rs` drops `bridge::read`. A reader sets
//! `asset.up`, and not `source.up`. The lead deletes this file when no reader uses it, and moves it to `fixtures` for
//! the tests that use it.

#![allow(dead_code)]

use std::ops::{Deref, DerefMut};

use glam::DVec3;

use super::error::Fault;
use super::source::{FileBytes, Source};
use crate::data::{Asset, Dataset, Material, MaterialId, ObjectId, Splat, Splats, SurfaceBuilder};

#[derive(Default)]
pub(crate) struct Builder {
    pub asset: Asset,
    surface: SurfaceBuilder,
    splats: Vec<(ObjectId, Splats)>,
    pub unit: Option<f64>,
}

pub(super) fn read(
    old: fn(FileBytes, &mut Source, &mut Builder) -> Result<(), Fault>,
    bytes: FileBytes,
    source: &mut Source,
) -> Result<Asset, Fault> {
    let mut builder = Builder::new();
    old(bytes, source, &mut builder)?;
    Ok(builder.into_asset())
}

impl Deref for Builder {
    type Target = SurfaceBuilder;

    fn deref(&self) -> &SurfaceBuilder {
        &self.surface
    }
}

impl DerefMut for Builder {
    fn deref_mut(&mut self) -> &mut SurfaceBuilder {
        &mut self.surface
    }
}

impl Builder {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn can_hold(position: DVec3) -> bool {
        crate::data::is_usable(position)
    }

    pub fn object_count(&self) -> usize {
        self.asset.nodes.len()
    }

    pub fn begin_object(&mut self, name: &str, parent: Option<ObjectId>) -> ObjectId {
        self.surface.object = self.asset.add_node(name, parent);
        self.surface.object
    }

    pub fn mark_negative_volume(&mut self, object: ObjectId) {
        self.asset.node_mut(object).has_negative_volume = true;
    }

    pub fn add_alias(&mut self, object: ObjectId, alias: &str) {
        self.asset.add_alias(object, alias);
    }

    pub fn add_material(&mut self, material: Material) -> MaterialId {
        self.asset.add_material(material)
    }

    pub fn make_field_active(&mut self, name: &str) {
        self.asset.active_field.get_or_insert(name.to_owned());
    }

    pub fn has_splats(&self) -> bool {
        self.splats.last().is_some_and(|(object, _)| *object == self.surface.object)
    }

    pub fn splat(&mut self, centre: DVec3, splat: Splat) -> Option<()> {
        if !self.has_splats() {
            self.splats.push((self.surface.object, Splats::default()));
        }
        self.splats.last_mut()?.1.push(centre, splat)
    }

    pub fn into_asset(mut self) -> Asset {
        let mut dataset = self.surface.finish();
        if let (Dataset::Surface(surface), [(_, splats)]) = (&mut dataset, &mut self.splats[..])
            && surface.positions.len() == 0
        {
            splats.fields = surface.fields.drain(..).map(|piece| piece.array).collect();
        }
        let mut asset = Asset { unit: self.unit, ..self.asset }.with_shared_dataset(dataset);
        for (object, splats) in self.splats {
            asset.attach(object, Dataset::Splats(splats));
        }
        asset
    }

    #[cfg(test)]
    pub fn finish(self, up: DVec3) -> crate::evaluate::Draft {
        let asset = Asset { up: Some(up), ..self.into_asset() };
        crate::evaluate::evaluate(vec![asset], &super::Progress::default()).unwrap().draft
    }
}
