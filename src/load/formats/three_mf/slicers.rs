//! What slicers keep beside the model: the parts of each object, with their names, their extruders and their roles.

use std::collections::HashMap;
use std::ops::Range;

use super::filaments::Filaments;
use super::package::Package;
use super::paint::Extruder;
use super::part::{ResourceId, usable_name};
use crate::load::common::xml::{Tag, XmlEvent, XmlReader};
use crate::load::error::Fault;
use crate::load::text;

/// PrusaSlicer's, and Bambu Studio's and OrcaSlicer's.
const SETTINGS: [&str; 2] = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];

pub(super) struct SlicerSettings {
    /// Of the root part's objects.
    pub objects: HashMap<ResourceId, ObjectSettings>,
    pub filaments: Filaments,
}

#[derive(Default)]
pub(super) struct ObjectSettings {
    pub own: Settings,
    /// Bambu Studio's parts are components. They are listed in order, since several may use one object.
    components: Vec<(Option<ResourceId>, Settings)>,
    /// PrusaSlicer's parts are ranges of triangles. These are in order.
    pub ranges: Vec<(Range<usize>, Settings)>,
}

/// Of an object, or of one of its parts.
#[derive(Default)]
pub(super) struct Settings {
    pub name: Option<String>,
    pub extruder: Option<Extruder>,
    pub role: Role,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Printed,
    /// It is cut away from the object's other parts.
    Negative,
    /// It only marks out a region, for other settings or for supports.
    Modifier,
}

impl SlicerSettings {
    pub fn read(package: &mut Package) -> Result<Self, Fault> {
        let mut objects = HashMap::new();
        for name in SETTINGS {
            let Some(bytes) = package.read_if_there(name)? else { continue };
            let xml = text::decode(&bytes);
            let mut reader = XmlReader::new(&xml);
            while let Ok(Some(event)) = reader.next() {
                if let XmlEvent::Start(tag) = event
                    && tag.name() == "object"
                    && let Some(id) = tag.parsed("id")
                {
                    objects.insert(id, ObjectSettings::read(&mut reader));
                }
            }
        }
        Ok(Self { objects, filaments: Filaments::read(package)? })
    }

    pub fn has_unprinted_parts(&self) -> bool {
        self.objects.values().flat_map(ObjectSettings::parts).any(|part| part.role != Role::Printed)
    }
}

impl ObjectSettings {
    /// Reads up to the object's end, or as far as the XML is sound.
    fn read(reader: &mut XmlReader) -> Self {
        let mut object = Self::default();
        read_children(reader, |tag, reader| match tag.name() {
            "part" => {
                let role = tag.attribute("subtype").map_or(Role::Printed, |name| Role::named(&name));
                object.components.push((tag.parsed("id"), Settings::read(role, reader)));
            }
            "volume" => {
                let settings = Settings::read(Role::Printed, reader);
                let ends = tag.parsed::<u32>("firstid").zip(tag.parsed::<u32>("lastid"));
                object.ranges.extend(ends.map(|(first, last)| (first as usize..last as usize + 1, settings)));
            }
            _ => object.own.take(tag, reader),
        });
        object.own.role = Role::Printed;
        object.ranges.sort_by_key(|(range, _)| range.start);
        object
    }

    fn parts(&self) -> impl Iterator<Item = &Settings> {
        self.components.iter().map(|(_, part)| part).chain(self.ranges.iter().map(|(_, part)| part))
    }

    pub fn has_negative_volume(&self) -> bool {
        self.parts().any(|part| part.role == Role::Negative)
    }

    /// `place` is that of the component among the object's, and `id` is the object that it uses.
    pub fn of_component(&self, place: usize, id: ResourceId) -> Option<&Settings> {
        let mut candidates = self.components.get(place).into_iter().chain(&self.components);
        candidates.find(|(own, _)| *own == Some(id)).map(|(_, part)| part)
    }
}

impl Settings {
    fn read(role: Role, reader: &mut XmlReader) -> Self {
        let mut settings = Self { role, ..Self::default() };
        read_children(reader, |tag, reader| settings.take(tag, reader));
        settings
    }

    /// Reads one element to its end.
    fn take(&mut self, tag: &Tag, reader: &mut XmlReader) {
        let value = tag.attribute("value").unwrap_or_default();
        match tag.attribute("key").as_deref() {
            Some("name") => self.name = usable_name(&value),
            Some("extruder") => self.extruder = tag.parsed("value"),
            Some("volume_type") => self.role = Role::named(&value),
            // Older versions have no other kind of part.
            Some("modifier") if value == "1" && self.role == Role::Printed => self.role = Role::Modifier,
            _ => {}
        }
        reader.skip_element();
    }
}

impl Role {
    fn named(name: &str) -> Self {
        match name {
            "ModelPart" | "normal_part" => Self::Printed,
            "NegativeVolume" | "negative_part" => Self::Negative,
            _ => Self::Modifier,
        }
    }
}

/// Reads up to the end of the present element. `read` must read each child up to its own end.
fn read_children(reader: &mut XmlReader, mut read: impl FnMut(&Tag, &mut XmlReader)) {
    loop {
        match reader.next() {
            Ok(Some(XmlEvent::Start(tag))) => read(&tag, reader),
            Ok(Some(XmlEvent::Text(_))) => {}
            Ok(Some(XmlEvent::End) | None) | Err(_) => return,
        }
    }
}
