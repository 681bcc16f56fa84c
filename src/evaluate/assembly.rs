//! Flattens the scene graphs of assets into one surface, with one list of objects and one of materials.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::cloud_conventions::{AddedCloud, CloudConventions, Counts};
use super::grids::derive_surfaces;
use super::placement::{Placement, joint_matrices, place_grid, place_splats, place_surface};
use crate::data::{Asset, Dataset, Instance, Material, MaterialId, Node, ObjectId, Points, Splats, Surface};
use crate::geometry::Aabb;
use crate::load::{Error, Fault, Progress, limits};
use crate::scene::{Layer, LayerId, Object, PassKind, SplatCloud, Volume};

/// Everything in it is in file space.
#[derive(Default)]
pub(super) struct Assembly {
    pub surface: Surface,
    pub objects: Vec<Object>,
    pub layers: Vec<Layer>,
    /// The layer of each of the surface's field pieces.
    pub field_layers: Vec<LayerId>,
    pub materials: Vec<Material>,
    pub volumes: Vec<Volume>,
    pub splat_clouds: Vec<SplatCloud>,
    /// The first asset decides which way is up.
    pub up: Option<DVec3>,
    pub active_field: Option<String>,
    /// The first unit that an asset names, in millimetres. Later assets that name another unit are scaled to it.
    unit: Option<f64>,
    conventions: CloudConventions,
}

/// Where an instance's own numbering of objects and materials begins in the assembly.
#[derive(Clone, Copy)]
struct Numbering {
    object: ObjectId,
    /// An asset's material `i` becomes material `i` plus this offset, but for the default material, which all share.
    material_offset: u32,
}

impl Assembly {
    /// Adds an asset as a new layer, and returns its warnings.
    pub fn add(&mut self, mut asset: Asset, progress: &Progress) -> Result<Vec<String>, Error> {
        let mut warnings = std::mem::take(&mut asset.warnings);
        let name = asset.name.clone();
        match self.add_layer(asset, &mut warnings, progress) {
            Ok(()) => Ok(warnings),
            // The first warning often says why there is nothing to draw.
            Err(fault @ Fault::NothingToDraw) if !warnings.is_empty() => {
                Err(Error::new(fault.kind(), &format!("{name}: {fault} ({})", warnings[0])))
            }
            Err(fault) => Err(Error::of(&name, &fault)),
        }
    }

    fn add_layer(&mut self, mut asset: Asset, warnings: &mut Vec<String>, progress: &Progress) -> Result<(), Fault> {
        let volumes = derive_surfaces(&mut asset, self.volumes.len(), warnings, progress)?;
        limits::OBJECTS.check(self.objects.len() + asset.nodes.len())?;
        let before = Counts::of(&self.surface);
        let splat_clouds_before = self.splat_clouds.len();
        let first_object = self.objects.len() as u32;
        let transforms = self.transforms_of(&asset);
        let has_coloured_material = has_coloured_material(&asset.materials);
        let coloured_before = self.coloured_count();
        let material_offset = self.add_materials(asset.materials);
        for mut volume in volumes {
            place_grid(&mut volume.grid, transforms[volume.object.index()]);
            volume.object.0 += first_object;
            volume.patches.iter_mut().for_each(|patch| patch.0 += first_object);
            self.volumes.push(volume);
        }

        for node in &mut asset.nodes {
            self.add_object(node, first_object);
        }
        let mut left_out = Vec::new();
        for ((node, &to_world), object) in asset.nodes.into_iter().zip(&transforms).zip(first_object..) {
            let Node { instances, morph_weights, skin, .. } = node;
            let joint_matrices = skin.map(|skin| joint_matrices(&skin, &transforms)).unwrap_or_default();
            let placement = Placement { to_world, morph_weights: &morph_weights, joint_matrices: &joint_matrices };
            let numbering = Numbering { object: ObjectId(object), material_offset };
            for Instance { dataset, transform } in instances {
                progress.check_wanted()?;
                limits::PRIMITIVES.check(self.surface.primitive_count() + dataset.primitive_count())?;
                let placement = Placement { to_world: to_world * transform, ..placement };
                // The last instance of a dataset takes its buffers.
                if self.add_instance(Arc::unwrap_or_clone(dataset), placement, numbering).is_none() {
                    left_out.push(numbering.object);
                }
            }
        }
        if let Some(first) = left_out.first() {
            let name = &self.objects[first.index()].name;
            let count =
                if left_out.len() > 1 { format!(" (the first of {} like it)", left_out.len()) } else { String::new() };
            warnings.push(format!("left out {name}: its transform gives coordinates that are not usable{count}"));
        }
        if self.surface.primitive_count() == before.primitives() {
            return Err(Fault::NothingToDraw);
        }

        let mut up = asset.up;
        if let Some(file) = asset.conventions {
            let cloud = AddedCloud::since(before, &mut self.surface);
            if let Some(cloud) = cloud.filter(|_| self.splat_clouds.len() == splat_clouds_before) {
                self.conventions.apply(cloud, file, &mut up, warnings);
            }
            up.get_or_insert(file.usual_up);
        }
        self.up = self.up.or(up);
        self.active_field = self.active_field.take().or(asset.active_field);
        self.field_layers.resize(self.surface.fields.len(), LayerId(self.layers.len() as u32));
        self.layers.push(Layer { has_own_colours: has_coloured_material || self.coloured_count() > coloured_before });
        Ok(())
    }

    /// Returns a number that grows whenever vertex colours or splats are added.
    fn coloured_count(&self) -> usize {
        let Surface { triangles, lines, points, .. } = &self.surface;
        triangles.colours.values.len()
            + lines.colours.values.len()
            + points.colours.values.len()
            + self.splat_clouds.len()
    }

    /// Returns the transform of each of an asset's nodes to file space, in the assembly's unit.
    fn transforms_of(&mut self, asset: &Asset) -> Vec<DAffine3> {
        let scale = asset.unit.map_or(1.0, |unit| unit / *self.unit.get_or_insert(unit));
        let to_unit = DAffine3::from_scale(DVec3::splat(scale));
        asset.world_transforms().into_iter().map(|to_world| to_unit * to_world).collect()
    }

    /// Returns the offset for the materials' ids.
    fn add_materials(&mut self, materials: Vec<Material>) -> u32 {
        let offset = self.materials.len().saturating_sub(1) as u32;
        let has_default = !self.materials.is_empty();
        self.materials.extend(materials.into_iter().skip(usize::from(has_default)));
        offset
    }

    /// Adds the object that a node becomes. The object takes the node's names.
    fn add_object(&mut self, node: &mut Node, first_object: u32) {
        self.objects.push(Object {
            name: std::mem::take(&mut node.name),
            aliases: std::mem::take(&mut node.aliases),
            parent: node.parent.map(|parent| ObjectId(first_object + parent.0)),
            layer: LayerId(self.layers.len() as u32),
            pass: None,
            bounds: Aabb::EMPTY,
            triangles: 0,
            is_solid: false,
            has_negative_volume: node.has_negative_volume,
        });
    }

    /// Returns `None`, and adds nothing, if the transform makes a coordinate unusable.
    fn add_instance(&mut self, dataset: Dataset, placement: Placement, numbering: Numbering) -> Option<()> {
        let mut surface = match dataset {
            Dataset::Surface(surface) => {
                let face_count = surface.face_count;
                let Some(placed) = place_surface(surface, placement) else {
                    // The later faces keep their numbers.
                    self.surface.face_count += face_count;
                    return None;
                };
                placed
            }
            Dataset::Points(points) => place_surface(points.into_surface(), placement)?,
            Dataset::Splats(splats) => {
                self.add_splat_cloud(place_splats(splats, placement.to_world)?, numbering.object)
            }
            Dataset::Cells(_) | Dataset::Lattice(_) => unreachable!("grids have been replaced with their surfaces"),
        };
        let Surface { triangles, lines, points, .. } = &mut surface;
        for run in [&mut triangles.runs, &mut lines.runs, &mut points.runs].into_iter().flatten() {
            run.object.0 += numbering.object.0;
            if run.material != MaterialId::DEFAULT {
                run.material.0 += numbering.material_offset;
            }
        }
        self.surface.append(surface);
        Some(())
    }

    /// Keeps the splats' shapes, and returns their centres as the points that must be added next.
    fn add_splat_cloud(&mut self, Splats { centres, splats, fields }: Splats, object: ObjectId) -> Surface {
        let first_point = self.surface.points.len();
        let first_vertex = self.surface.positions.len();
        match self.splat_clouds.last_mut() {
            // An object that has splats has nothing else, so its instances make one cloud.
            Some(cloud) if cloud.object == object => cloud.splats.extend(splats),
            _ if splats.is_empty() => {}
            _ => {
                self.objects[object.index()].pass = Some(PassKind::Splats);
                self.splat_clouds.push(SplatCloud { object, first_point, first_vertex, splats });
            }
        }
        Points { positions: centres, fields, ..Points::default() }.into_surface()
    }
}

/// Grey does not count as a colour, because exporters write a grey material when they have been given none.
fn has_coloured_material(materials: &[Material]) -> bool {
    materials.iter().zip(0..).any(|(material, index)| {
        let colour = material.colour.truncate();
        let is_tinted = MaterialId(index) != MaterialId::DEFAULT && colour.min_element() < colour.max_element();
        is_tinted || material.colour_map.is_some()
    })
}
