//! Builds the dataset of each 3MF object, in the object's own coordinates and with its colours and textures.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::instances::Instance;
use super::package::Package;
use super::part::{Extruder, Group, Object, Part, Properties};
use super::slicers::{Filaments, Role};
use crate::colour::Rgba;
use crate::data::{Asset, Corner, Dataset, MaterialId, ObjectId, SurfaceBuilder, VertexId};
use crate::load::images;
use crate::load::source::Source;

/// Builds each mesh, and reads each texture, when it is first used.
pub(super) struct MeshReader<'a, 'p, 's> {
    pub package: Package<'p>,
    pub filaments: &'a Filaments,
    pub source: &'a mut Source<'s>,
    pub asset: Asset,
    /// The material of each texture, by the name of its image.
    pub materials: HashMap<String, MaterialId>,
    pub meshes: HashMap<MeshKey, Mesh>,
}

/// Instances of one object may be printed in different filaments. Colours are part of a dataset, so only the instances
/// of the same colour share one.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct MeshKey {
    object: *const Object,
    colour: Option<Rgba>,
}

pub(super) struct Mesh {
    dataset: Arc<Dataset>,
    /// If a slicer divides the mesh into several printed parts, each is a child node with one of these names.
    part_names: Vec<String>,
}

/// The mesh of one instance, while it is being built.
struct UnfinishedMesh<'a> {
    instance: &'a Instance<'a>,
    /// A vertex is `None` if its position is not usable.
    vertices: Vec<Option<VertexId>>,
    builder: SurfaceBuilder,
}

impl MeshReader<'_, '_, '_> {
    /// Gives an instance's mesh to its node, which must be the asset's last, and adds a child node for each part.
    pub fn attach(&mut self, instance: &Instance, node: ObjectId) {
        if instance.object.triangles.is_empty() {
            return;
        }
        let key = MeshKey { object: instance.object, colour: self.filaments.colour_of(instance.extruder) };
        let mesh = self.meshes.remove(&key).unwrap_or_else(|| self.build(instance));
        self.asset.attach(node, Arc::clone(&mesh.dataset));
        for name in &mesh.part_names {
            self.asset.add_node(name, Some(node));
        }
        self.meshes.insert(key, mesh);
    }

    fn build(&mut self, instance: &Instance) -> Mesh {
        let mut builder = SurfaceBuilder::default();
        // Adding zero turns −0 into 0, so that no bound is printed as −0.
        let vertices = instance.object.vertices.iter().map(|&position| builder.vertex(position + 0.0)).collect();
        let mut mesh = UnfinishedMesh { instance, vertices, builder };
        let mut part_names = Vec::new();

        let ranges = instance.settings.map_or(&[][..], |settings| &settings.ranges);
        let has_several = ranges.iter().filter(|(_, part)| part.role == Role::Printed).count() > 1;
        let count = instance.object.triangles.len();
        let mut done = 0;
        for ((range, part), number) in ranges.iter().zip(1..) {
            let start = range.start.clamp(done, count);
            self.add_triangles(done..start, None, &mut mesh);
            done = range.end.clamp(start, count);
            if part.role != Role::Printed {
                mesh.builder.skip_faces((done - start) as u32);
                continue;
            }
            if has_several && start < done {
                part_names.push(part.name.clone().unwrap_or_else(|| format!("part {number}")));
                mesh.builder.object = ObjectId(part_names.len() as u32);
            }
            self.add_triangles(start..done, part.extruder, &mut mesh);
            mesh.builder.object = ObjectId(0);
        }
        self.add_triangles(done..count, None, &mut mesh);
        Mesh { dataset: Arc::new(mesh.builder.finish()), part_names }
    }

    /// A triangle's colour comes from the first that it has of these: its paint, its properties, the extruder of its
    /// part, and the extruder of its instance.
    fn add_triangles(&mut self, triangles: Range<usize>, extruder: Option<Extruder>, mesh: &mut UnfinishedMesh) {
        let UnfinishedMesh { instance, vertices, builder } = mesh;
        for index in triangles {
            let triangle = &instance.object.triangles[index];
            let [Some(a), Some(b), Some(c)] = triangle.vertices.map(|vertex| *vertices.get(vertex as usize)?) else {
                builder.skip_faces(1);
                let id = instance.id;
                self.source
                    .warn(format_args!("object {id}: skipped triangle {index}, which uses a vertex that is not there"));
                continue;
            };
            let colour = self.filaments.colour_of(triangle.paint.extruder.or(extruder).or(instance.extruder));
            if triangle.paint.is_mixed && colour.is_some() {
                self.source.warn("a triangle that is painted in several colours is drawn in its main one");
            }
            let mut corners = [a, b, c].map(|vertex| Corner { colour, ..vertex.into() });
            let is_painted = triangle.paint.extruder.is_some() && colour.is_some();
            let properties = triangle.properties.filter(|_| !is_painted);
            let texture = properties.and_then(|properties| apply_properties(instance.part, &mut corners, properties));
            builder.material = texture.map_or(MaterialId::DEFAULT, |name| self.material(name));
            builder.face(&corners);
        }
    }

    fn material(&mut self, name: &str) -> MaterialId {
        if let Some(&known) = self.materials.get(name) {
            return known;
        }
        let image = self.package.read(name).and_then(|bytes| images::decode_companion(&bytes, name, self.source));
        let material = match image {
            Ok(image) => self.asset.add_material(image.into_opaque_material(name)),
            Err(fault) => {
                self.source.warn(fault);
                MaterialId::DEFAULT
            }
        };
        self.materials.insert(name.to_owned(), material);
        material
    }
}

/// Gives the corners either colours or UVs. If it gives UVs, it returns the name of their texture's image.
fn apply_properties<'a>(part: &'a Part, corners: &mut [Corner; 3], properties: Properties) -> Option<&'a str> {
    let Properties { group, indices } = top_layer(part, properties)?;
    let indices = indices.map(|index| index as usize);
    match part.groups.get(&group)? {
        Group::Colours(colours) => {
            for (corner, index) in corners.iter_mut().zip(indices) {
                corner.colour = colours.get(index).copied().flatten();
            }
            None
        }
        Group::Texture { texture, uvs } => {
            for (corner, index) in corners.iter_mut().zip(indices) {
                corner.uv = uvs.get(index).copied();
                corner.colour = None;
            }
            part.textures.get(texture).map(String::as_str)
        }
        Group::Layers { .. } => None,
    }
}

fn top_layer(part: &Part, properties: Properties) -> Option<Properties> {
    let Group::Layers { groups, entries } = part.groups.get(&properties.group)? else {
        return Some(properties);
    };
    let top = groups.len().checked_sub(1)?;
    let index_in_top = |entry: u32| entries.get(entry as usize).and_then(|entry| entry.get(top).copied()).unwrap_or(0);
    Some(Properties { group: groups[top], indices: properties.indices.map(index_in_top) })
}
