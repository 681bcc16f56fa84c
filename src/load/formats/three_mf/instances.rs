//! Each use of an object, with its place in the world.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};

use super::package::{Package, Parts};
use super::part::{Group, Object, Part, Properties, Reference, ResourceId};
use super::slicers::{SlicerSettings, Subject};
use crate::load::error::Fault;
use crate::load::source::Source;
use crate::load::{images, limits};
use crate::scene::{Builder, Corner, MaterialId};

pub(super) struct Instance<'a> {
    part: &'a Part,
    id: ResourceId,
    object: &'a Object,
    /// Its index among the instances, where it comes before its children.
    parent: Option<usize>,
    depth: usize,
    to_world: DAffine3,
}

/// Depth first. A small file can use a mesh a billion times, so all is counted before any of it is made.
pub(super) fn flatten<'a>(parts: &'a Parts, source: &mut Source) -> Result<Vec<Instance<'a>>, Fault> {
    let mut instances: Vec<Instance> = Vec::new();
    let mut pending: Vec<(&Reference, Option<usize>)> =
        parts.root.build.iter().rev().map(|item| (item, None)).collect();
    if pending.is_empty() {
        source.warn("its build is empty");
    }
    let [mut vertices, mut triangles, mut references] = [0; 3];
    while let Some((reference, parent)) = pending.pop() {
        let above = parent.map(|parent| &instances[parent]);
        let referrer = above.map_or(&parts.root, |above| above.part);
        let part = reference.part.as_ref().map_or(Some(referrer), |name| parts.others.get(name));
        let Some((part, object)) = part.and_then(|part| Some((part, part.objects.get(&reference.object)?))) else {
            source.warn(format_args!("there is no object {}", reference.object));
            continue;
        };
        let depth = above.map_or(1, |above| above.depth + 1);
        if limits::NODE_DEPTH.check(depth).is_err() {
            return Err(Fault::damaged(format_args!("object {} is a component of itself", reference.object)));
        }
        vertices += object.vertices.len();
        triangles += object.triangles.len();
        references += object.components.len();
        limits::VERTICES.check(vertices)?;
        limits::PRIMITIVES.check(triangles)?;
        limits::OBJECTS.check(references.max(instances.len()))?;

        let change_of_unit = DAffine3::from_scale(DVec3::splat(part.unit / referrer.unit));
        let to_world = above.map_or(DAffine3::IDENTITY, |above| above.to_world) * reference.transform * change_of_unit;
        pending.extend(object.components.iter().rev().map(|component| (component, Some(instances.len()))));
        instances.push(Instance { part, id: reference.object, object, parent, depth, to_world });
    }
    Ok(instances)
}

pub(super) fn add(
    instances: &[Instance],
    settings: &SlicerSettings,
    package: &mut Package,
    source: &mut Source,
    builder: &mut Builder,
) {
    let has_one_root = instances.iter().filter(|instance| instance.parent.is_none()).count() == 1;
    let mut textures = Textures { package, materials: HashMap::new() };
    let mut objects = Vec::new();
    for instance in instances {
        let subject = match instance.parent {
            Some(parent) => Subject { object: instances[parent].id, component: Some(instance.id) },
            None => Subject { object: instance.id, component: None },
        };
        let name = match instance.object.name.as_ref().or(settings.name_of(subject)) {
            Some(name) => name.clone(),
            None if has_one_root && instance.parent.is_none() => source.stem.clone(),
            None => format!("object {}", instance.id),
        };
        objects.push(builder.begin_object(&name, instance.parent.map(|parent| objects[parent])));
        if !settings.is_modifier(subject) {
            instance.add_mesh(settings, &mut textures, source, builder);
        }
    }
}

impl Instance<'_> {
    fn add_mesh(&self, settings: &SlicerSettings, textures: &mut Textures, source: &mut Source, builder: &mut Builder) {
        let place = |&vertex| builder.vertex(self.to_world.transform_point3(vertex));
        let vertices: Vec<_> = self.object.vertices.iter().map(place).collect();
        let is_mirrored = self.to_world.matrix3.determinant() < 0.0;
        for (index, triangle) in self.object.triangles.iter().enumerate() {
            if settings.is_in_a_modifier(self.id, index) {
                builder.skip_faces(1);
                continue;
            }
            let [Some(a), Some(b), Some(c)] = triangle.vertices.map(|vertex| *vertices.get(vertex as usize)?) else {
                builder.skip_faces(1);
                source.warn(format_args!(
                    "object {}: skipped triangle {index}, which uses a vertex that is not there",
                    self.id
                ));
                continue;
            };
            let mut corners = [a, b, c].map(Corner::from);
            let texture = triangle.properties.and_then(|properties| self.paint(&mut corners, properties));
            builder.material = texture.map_or(MaterialId::DEFAULT, |name| textures.material(name, source, builder));
            if is_mirrored {
                corners.swap(1, 2);
            }
            builder.face(&corners);
        }
    }

    /// Gives the corners colours, or else texture coordinates, and then returns that texture's name.
    fn paint(&self, corners: &mut [Corner; 3], properties: Properties) -> Option<&str> {
        let Properties { group, indices } = self.top_layer(properties)?;
        let indices = indices.map(|index| index as usize);
        match self.part.groups.get(&group)? {
            Group::Colours(colours) => {
                for (corner, index) in corners.iter_mut().zip(indices) {
                    corner.colour = colours.get(index).copied().flatten();
                }
                None
            }
            Group::Texture { texture, uvs } => {
                for (corner, index) in corners.iter_mut().zip(indices) {
                    corner.uv = uvs.get(index).copied();
                }
                self.part.textures.get(texture).map(String::as_str)
            }
            Group::Layers { .. } => None,
        }
    }

    fn top_layer(&self, properties: Properties) -> Option<Properties> {
        let Group::Layers { groups, entries } = self.part.groups.get(&properties.group)? else {
            return Some(properties);
        };
        let top = groups.len().checked_sub(1)?;
        let index_in_top =
            |entry: u32| entries.get(entry as usize).and_then(|entry| entry.get(top).copied()).unwrap_or(0);
        Some(Properties { group: groups[top], indices: properties.indices.map(index_in_top) })
    }
}

/// Reads each when it is first used.
struct Textures<'a, 'p> {
    package: &'a mut Package<'p>,
    materials: HashMap<String, MaterialId>,
}

impl Textures<'_, '_> {
    fn material(&mut self, name: &str, source: &mut Source, builder: &mut Builder) -> MaterialId {
        if let Some(&known) = self.materials.get(name) {
            return known;
        }
        let image = self
            .package
            .read(name)
            .and_then(|bytes| images::decode(&bytes, source.purpose).map_err(|it| it.in_companion(name)));
        let material = match image {
            Ok(image) => builder.add_material(image.into_opaque_material(name)),
            Err(fault) => {
                source.warn(fault);
                MaterialId::DEFAULT
            }
        };
        self.materials.insert(name.to_owned(), material);
        material
    }
}
