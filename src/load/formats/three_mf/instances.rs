//! Each use of an object, with its place in the world.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DAffine3, DVec3};

use super::package::{Package, Parts};
use super::part::{Extruder, Group, Object, Part, Properties, Reference, ResourceId};
use super::slicers::{Filaments, ObjectSettings, Role, Settings, SlicerSettings};
use crate::load::error::Fault;
use crate::load::source::Source;
use crate::load::{images, limits};
use crate::scene::{Builder, Corner, MaterialId, VertexId};

pub(super) struct Instance<'a> {
    part: &'a Part,
    id: ResourceId,
    object: &'a Object,
    /// Its index among the instances, where it comes before its children.
    parent: Option<usize>,
    depth: usize,
    to_world: DAffine3,
    /// What a slicer says of its object, and of it as a component.
    settings: Option<&'a ObjectSettings>,
    as_component: Option<&'a Settings>,
    extruder: Option<Extruder>,
    has_negative_volume: bool,
}

/// A reference that is still to be followed.
struct Pending<'a> {
    reference: &'a Reference,
    parent: Option<usize>,
    /// Among its parent's components.
    place: usize,
}

/// Depth first. A small file can use a mesh a billion times, so all is counted before any of it is made.
/// `scene_unit` is in millimetres.
pub(super) fn flatten<'a>(
    parts: &'a Parts,
    slicer: &'a SlicerSettings,
    scene_unit: f64,
    source: &mut Source,
) -> Result<Vec<Instance<'a>>, Fault> {
    let mut instances: Vec<Instance> = Vec::new();
    let last_first = |references: &'a [Reference], parent| {
        references.iter().enumerate().rev().map(move |(place, reference)| Pending { reference, parent, place })
    };
    let mut pending: Vec<_> = last_first(&parts.root.build, None).collect();
    let to_scene_unit = DAffine3::from_scale(DVec3::splat(parts.root.unit / scene_unit));
    if pending.is_empty() {
        source.warn("its build is empty");
    }
    let [mut vertices, mut triangles, mut references] = [0; 3];
    while let Some(Pending { reference, parent, place }) = pending.pop() {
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
        let to_world = above.map_or(to_scene_unit, |above| above.to_world) * reference.transform * change_of_unit;
        let settings = slicer.objects.get(&reference.object).filter(|_| std::ptr::eq(part, &parts.root));
        let as_component = above.and_then(|above| above.settings?.of_component(place, reference.object));
        if as_component.is_some_and(|part| part.role != Role::Printed) {
            continue;
        }
        let mut own_settings = as_component.into_iter().chain(settings.map(|settings| &settings.own));
        let extruder = own_settings.find_map(|settings| settings.extruder).or(above.and_then(|above| above.extruder));
        let has_negative_volume = settings.is_some_and(ObjectSettings::has_negative_volume)
            || above.is_some_and(|above| above.has_negative_volume);
        pending.extend(last_first(&object.components, Some(instances.len())));
        let id = reference.object;
        instances.push(Instance {
            part,
            id,
            object,
            parent,
            depth,
            to_world,
            settings,
            as_component,
            extruder,
            has_negative_volume,
        });
    }
    Ok(instances)
}

pub(super) fn add(
    instances: &[Instance],
    filaments: &Filaments,
    package: &mut Package,
    source: &mut Source,
    builder: &mut Builder,
) {
    let has_one_root = instances.iter().filter(|instance| instance.parent.is_none()).count() == 1;
    let mut palette = Palette { package, filaments, materials: HashMap::new() };
    let mut objects = Vec::new();
    for instance in instances {
        let settings = instance.as_component.or(instance.settings.map(|settings| &settings.own));
        let name = match instance.object.name.as_ref().or(settings.and_then(|settings| settings.name.as_ref())) {
            Some(name) => name.clone(),
            None if has_one_root && instance.parent.is_none() => source.stem.clone(),
            None => format!("object {}", instance.id),
        };
        objects.push(builder.begin_object(&name, instance.parent.map(|parent| objects[parent])));
        instance.add_mesh(&mut palette, source, builder);
    }
}

/// Some triangles of an instance, and what they are drawn with.
struct Stretch<'a> {
    triangles: Range<usize>,
    vertices: &'a [Option<VertexId>],
    extruder: Option<Extruder>,
}

impl Instance<'_> {
    /// If a slicer has several parts in it to print, each becomes an object below the present one.
    fn add_mesh(&self, palette: &mut Palette, source: &mut Source, builder: &mut Builder) {
        let place = |&vertex| builder.vertex(self.to_world.transform_point3(vertex));
        let vertices: Vec<_> = self.object.vertices.iter().map(place).collect();
        let stretch = |triangles, extruder: Option<_>| Stretch {
            triangles,
            vertices: &vertices,
            extruder: extruder.or(self.extruder),
        };
        let ranges = self.settings.map_or(&[][..], |settings| &settings.ranges);
        let has_several = ranges.iter().filter(|(_, part)| part.role == Role::Printed).count() > 1;
        let whole = builder.object;
        let count = self.object.triangles.len();
        let mut done = 0;
        for ((range, part), number) in ranges.iter().zip(1..) {
            let start = range.start.clamp(done, count);
            self.add_triangles(stretch(done..start, None), palette, source, builder);
            done = range.end.clamp(start, count);
            if part.role != Role::Printed {
                builder.skip_faces((done - start) as u32);
                continue;
            }
            if has_several && start < done {
                builder.begin_object(&part.name.clone().unwrap_or_else(|| format!("part {number}")), Some(whole));
            }
            self.add_triangles(stretch(start..done, part.extruder), palette, source, builder);
            builder.object = whole;
        }
        self.add_triangles(stretch(done..count, None), palette, source, builder);
    }

    fn add_triangles(&self, stretch: Stretch, palette: &mut Palette, source: &mut Source, builder: &mut Builder) {
        if self.has_negative_volume {
            builder.mark_negative_volume(builder.object);
        }
        let is_mirrored = self.to_world.matrix3.determinant() < 0.0;
        for index in stretch.triangles {
            let triangle = &self.object.triangles[index];
            let [Some(a), Some(b), Some(c)] = triangle.vertices.map(|vertex| *stretch.vertices.get(vertex as usize)?)
            else {
                builder.skip_faces(1);
                source.warn(format_args!(
                    "object {}: skipped triangle {index}, which uses a vertex that is not there",
                    self.id
                ));
                continue;
            };
            let colour = palette.filaments.colour_of(triangle.paint.extruder.or(stretch.extruder));
            if triangle.paint.is_mixed && colour.is_some() {
                source.warn("a triangle that is painted in several colours is drawn in its main one");
            }
            let mut corners = [a, b, c].map(|vertex| Corner { colour, ..vertex.into() });
            let is_painted = triangle.paint.extruder.is_some() && colour.is_some();
            let properties = triangle.properties.filter(|_| !is_painted);
            let texture = properties.and_then(|properties| self.paint(&mut corners, properties));
            builder.material = texture.map_or(MaterialId::DEFAULT, |name| palette.material(name, source, builder));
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
                    corner.colour = None;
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

/// The colours and the textures that triangles may have. A texture is read when it is first used.
struct Palette<'a, 'p> {
    package: &'a mut Package<'p>,
    filaments: &'a Filaments,
    materials: HashMap<String, MaterialId>,
}

impl Palette<'_, '_> {
    fn material(&mut self, name: &str, source: &mut Source, builder: &mut Builder) -> MaterialId {
        if let Some(&known) = self.materials.get(name) {
            return known;
        }
        let image = self.package.read(name).and_then(|bytes| images::decode_companion(&bytes, name, source));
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
