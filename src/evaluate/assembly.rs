//! Flattens the scene graphs of assets into one surface, with one list of objects and one of materials.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::cloud_conventions;
use super::grids::Grids;
use super::placement::{Placement, joint_matrices, place_splats, place_surface};
use crate::data::{Asset, Dataset, Instance, Material, MaterialId, Node, ObjectId, Points, Splats, Surface};
use crate::geometry::Aabb;
use crate::load::{Error, Fault, Progress, limits};
use crate::scene::{Layer, LayerId, Object, PassKind, SplatCloud, Volume};

/// The assets that have been joined so far, all in file space.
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
    /// The longitude and the latitude from which metres are counted. All tiles of a survey share it, to lie side by side.
    survey_origin: Option<DVec2>,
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
        let transforms = self.transforms_of(&asset);
        let grids = Grids::take(&mut asset, warnings, progress)?;
        let objects = self.add_objects(&mut asset.nodes, &grids.divided_nodes())?;
        grids.put_back(&mut asset, &objects, &transforms, &mut self.volumes);

        let earlier_splat_clouds = self.splat_clouds.len();
        let mut layer = self.join_instances(asset.nodes, &objects, &transforms, warnings, progress)?;
        if layer.primitive_count() == 0 {
            return Err(Fault::NothingToDraw);
        }
        let has_splats = self.splat_clouds.len() > earlier_splat_clouds;
        if let Some(file) = asset.conventions.filter(|_| !has_splats) {
            cloud_conventions::apply(&mut layer, file, &mut asset.up, &mut self.survey_origin, warnings);
        }
        self.up = self.up.or(asset.up).or(asset.conventions.map(|file| file.usual_up));
        self.active_field = self.active_field.take().or(asset.active_field);

        let has_own_colours = has_splats || layer.has_colours() || has_coloured_material(&asset.materials);
        self.add_materials(asset.materials, &mut layer);
        self.surface.append(layer);
        self.field_layers.resize(self.surface.fields.len(), LayerId(self.layers.len() as u32));
        self.layers.push(Layer { has_own_colours });
        Ok(())
    }

    /// Returns the transform of each of an asset's nodes to file space, in the assembly's unit.
    fn transforms_of(&mut self, asset: &Asset) -> Vec<DAffine3> {
        let scale = asset.unit.map_or(1.0, |unit| unit / *self.unit.get_or_insert(unit));
        let to_unit = DAffine3::from_scale(DVec3::splat(scale));
        asset.world_transforms().into_iter().map(|to_world| to_unit * to_world).collect()
    }

    /// Adds an asset's materials, and renumbers them in its layer. All layers share the first one's default material.
    fn add_materials(&mut self, materials: Vec<Material>, layer: &mut Surface) {
        let offset = self.materials.len().saturating_sub(1) as u32;
        for run in layer.runs_mut().filter(|run| run.material != MaterialId::DEFAULT) {
            run.material.0 += offset;
        }
        let has_default = !self.materials.is_empty();
        self.materials.extend(materials.into_iter().skip(usize::from(has_default)));
    }

    /// Adds an object for each node, which takes the node's names, and returns their ids. The object of a `divided`
    /// node is followed by a child.
    fn add_objects(&mut self, nodes: &mut [Node], divided: &HashSet<usize>) -> Result<Vec<ObjectId>, Fault> {
        limits::OBJECTS.check(self.objects.len() + nodes.len() + divided.len())?;
        let mut ids: Vec<ObjectId> = Vec::new();
        for (index, node) in nodes.iter_mut().enumerate() {
            let id = self.add_object(node, node.parent.map(|parent| ids[parent.index()]));
            ids.push(id);
            if divided.contains(&index) {
                self.add_object(&mut Node { name: "surfaces and lines".to_owned(), ..Node::default() }, Some(id));
            }
        }
        Ok(ids)
    }

    fn add_object(&mut self, node: &mut Node, parent: Option<ObjectId>) -> ObjectId {
        self.objects.push(Object {
            name: std::mem::take(&mut node.name),
            aliases: std::mem::take(&mut node.aliases),
            parent,
            layer: LayerId(self.layers.len() as u32),
            pass: None,
            bounds: Aabb::EMPTY,
            triangles: 0,
            is_solid: false,
            has_negative_volume: node.has_negative_volume,
        });
        ObjectId(self.objects.len() as u32 - 1)
    }

    /// Places the nodes' instances, and joins them into the surface of the next layer.
    fn join_instances(
        &mut self,
        nodes: Vec<Node>,
        objects: &[ObjectId],
        transforms: &[DAffine3],
        warnings: &mut Vec<String>,
        progress: &Progress,
    ) -> Result<Surface, Fault> {
        let mut layer = Surface::default();
        let mut left_out = Vec::new();
        // Many nodes may share a skin of many joints, so its matrices are found only once.
        let mut posed_skins = HashMap::new();
        for ((node, &to_world), &object) in nodes.into_iter().zip(transforms).zip(objects) {
            let joint_matrices = node.skin.as_ref().map_or(&[][..], |skin| {
                posed_skins.entry(Arc::as_ptr(skin)).or_insert_with(|| joint_matrices(skin, transforms)).as_slice()
            });
            for Instance { dataset, transform } in node.instances {
                progress.check_wanted()?;
                let primitives = self.surface.primitive_count() + layer.primitive_count() + dataset.primitive_count();
                limits::PRIMITIVES.check(primitives)?;
                let placement =
                    Placement { to_world: to_world * transform, morph_weights: &node.morph_weights, joint_matrices };
                // The last instance of a dataset takes its buffers.
                if self.add_instance(Arc::unwrap_or_clone(dataset), placement, object, &mut layer).is_none() {
                    left_out.push(object);
                }
            }
        }
        if let Some(first) = left_out.first() {
            let name = &self.objects[first.index()].name;
            let count =
                if left_out.len() > 1 { format!(" (the first of {} like it)", left_out.len()) } else { String::new() };
            warnings.push(format!("left out {name}: its transform gives coordinates that are not usable{count}"));
        }
        Ok(layer)
    }

    /// Returns `None`, and adds nothing, if the transform makes a coordinate unusable.
    fn add_instance(&mut self, dataset: Dataset, at: Placement, object: ObjectId, layer: &mut Surface) -> Option<()> {
        let mut surface = match dataset {
            Dataset::Surface(surface) => {
                let face_count = surface.face_count;
                let Some(placed) = place_surface(surface, at) else {
                    // The later faces keep their numbers.
                    layer.face_count += face_count;
                    return None;
                };
                placed
            }
            Dataset::Points(points) => place_surface(points.into_surface(), at)?,
            Dataset::Splats(splats) => self.add_splat_cloud(place_splats(splats, at.to_world)?, object, layer),
            // A grid has no primitives of its own. They are in the surface that `Grids` derives from it.
            Dataset::Grid(_) => Surface::default(),
        };
        surface.runs_mut().for_each(|run| run.object.0 += object.0);
        layer.append(surface);
        Some(())
    }

    /// Keeps the splats' shapes, and returns their centres as the points that must be added to `layer` next.
    fn add_splat_cloud(&mut self, cloud: Splats, object: ObjectId, layer: &Surface) -> Surface {
        let Splats { centres, splats, fields } = cloud;
        let first_point = self.surface.points.len() + layer.points.len();
        let first_vertex = self.surface.positions.len() + layer.positions.len();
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
