//! Follows a 3MF's build items and components, to list each use of an object.

use glam::{DAffine3, DVec3};

use super::package::Parts;
use super::part::{Extruder, Object, Part, Reference, ResourceId};
use super::slicers::{ObjectSettings, Role, SlicerSettings};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;

pub(super) struct Instance<'a> {
    /// The part that holds the object.
    pub part: &'a Part,
    pub id: ResourceId,
    pub object: &'a Object,
    /// The parent's index among the instances. A parent comes before its children.
    pub parent: Option<usize>,
    depth: usize,
    /// This transform takes the object's coordinates to the parent's, with any change of unit between their parts.
    pub transform: DAffine3,
    /// A slicer's settings for the object.
    pub settings: Option<&'a ObjectSettings>,
    /// The object's own name, or else the one that a slicer gives it.
    pub name: Option<&'a str>,
    /// The instance's own extruder, or else the one that it inherits.
    pub extruder: Option<Extruder>,
    pub has_negative_volume: bool,
}

/// A reference that is still to be followed.
struct Pending<'a> {
    reference: &'a Reference,
    parent: Option<usize>,
    /// The reference's index among its parent's components.
    place: usize,
}

/// Lists the instances depth first. A small file can use a mesh a billion times, so the limits are checked here, before
/// any mesh is built.
pub(super) fn traverse<'a>(
    parts: &'a Parts,
    slicer: &'a SlicerSettings,
    source: &mut Source,
) -> Result<Vec<Instance<'a>>, Fault> {
    let mut instances: Vec<Instance> = Vec::new();
    let last_first = |references: &'a [Reference], parent| {
        references.iter().enumerate().rev().map(move |(place, reference)| Pending { reference, parent, place })
    };
    let mut pending: Vec<_> = last_first(&parts.root.build, None).collect();
    if pending.is_empty() {
        source.warn("its build is empty");
    }
    let [mut vertices, mut triangles, mut references, mut slicer_parts] = [0; 4];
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
        let settings = slicer.objects.get(&reference.object).filter(|_| std::ptr::eq(part, &parts.root));
        vertices += object.vertices.len();
        triangles += object.triangles.len();
        references += object.components.len();
        slicer_parts += settings.map_or(0, |settings| settings.ranges.len().saturating_sub(1));
        limits::VERTICES.check(vertices)?;
        limits::PRIMITIVES.check(triangles)?;
        limits::OBJECTS.check(references.max(instances.len() + slicer_parts))?;

        let change_of_unit = DAffine3::from_scale(DVec3::splat(part.unit / referrer.unit));
        let transform = reference.transform * change_of_unit;
        let as_component = above.and_then(|above| above.settings?.of_component(place, reference.object));
        if as_component.is_some_and(|part| part.role != Role::Printed) {
            continue;
        }
        let mut own_settings = as_component.into_iter().chain(settings.map(|settings| &settings.own));
        let name = object.name.as_deref().or_else(|| own_settings.clone().next()?.name.as_deref());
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
            transform,
            settings,
            name,
            extruder,
            has_negative_volume,
        });
    }
    Ok(instances)
}
