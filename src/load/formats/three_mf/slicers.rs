//! Reads the settings that slicers store beside the model: the parts of each object, with their names, extruders and
//! roles, and the colours of the filaments.

use std::collections::HashMap;
use std::ops::Range;

use super::package::Package;
use super::part::{Extruder, ResourceId, hex_colour, usable_name};
use crate::colour::Rgba;
use crate::load::common::xml::{Tag, XmlEvent, XmlReader};
use crate::load::error::Fault;
use crate::load::text;

/// PrusaSlicer writes the first of these files. Bambu Studio and OrcaSlicer write the second.
const OBJECT_SETTINGS: [&str; 2] = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];
const PRUSA_SETTINGS: &str = "Metadata/Slic3r_PE.config";
const BAMBU_SETTINGS: &str = "Metadata/project_settings.config";

pub(super) struct SlicerSettings {
    /// The settings of the root part's objects.
    pub objects: HashMap<ResourceId, ObjectSettings>,
    pub filaments: Filaments,
}

#[derive(Default)]
pub(super) struct ObjectSettings {
    pub own: Settings,
    /// Bambu Studio's parts are components. They are kept in order, since several may use the same object.
    components: Vec<(Option<ResourceId>, Settings)>,
    /// PrusaSlicer's parts are ranges of triangles. They are sorted by their first triangle.
    pub ranges: Vec<(Range<usize>, Settings)>,
}

/// The settings of an object, or of one of its parts.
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
    /// The part is subtracted from the object's other parts.
    Negative,
    /// The part only marks a region, for other print settings or for supports.
    Modifier,
}

impl SlicerSettings {
    pub fn read(package: &mut Package) -> Result<Self, Fault> {
        let mut objects = HashMap::new();
        for name in OBJECT_SETTINGS {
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
    /// Reads to the end of an `<object>`, or as far as the XML is sound.
    fn read(reader: &mut XmlReader) -> Self {
        let mut object = Self::default();
        while let Some(tag) = reader.next_child() {
            match tag.name() {
                "part" => {
                    let role = tag.attribute("subtype").map_or(Role::Printed, |name| Role::named(&name));
                    object.components.push((tag.parsed("id"), Settings::read(role, reader)));
                }
                "volume" => {
                    let settings = Settings::read(Role::Printed, reader);
                    let ends = tag.parsed::<u32>("firstid").zip(tag.parsed::<u32>("lastid"));
                    object.ranges.extend(ends.map(|(first, last)| (first as usize..last as usize + 1, settings)));
                }
                _ => object.own.read_entry(&tag, reader),
            }
        }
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

    /// Returns the settings of the object's component at index `place`, which uses the object `id`.
    pub fn of_component(&self, place: usize, id: ResourceId) -> Option<&Settings> {
        let mut candidates = self.components.get(place).into_iter().chain(&self.components);
        candidates.find(|(own, _)| *own == Some(id)).map(|(_, part)| part)
    }
}

impl Settings {
    fn read(role: Role, reader: &mut XmlReader) -> Self {
        let mut settings = Self { role, ..Self::default() };
        while let Some(tag) = reader.next_child() {
            settings.read_entry(&tag, reader);
        }
        settings
    }

    /// Applies one `<metadata>` element, and skips to its end.
    fn read_entry(&mut self, tag: &Tag, reader: &mut XmlReader) {
        let value = tag.attribute("value").unwrap_or_default();
        match tag.attribute("key").as_deref() {
            Some("name") => self.name = usable_name(&value),
            Some("extruder") => self.extruder = tag.parsed("value"),
            Some("volume_type") => self.role = Role::named(&value),
            // Older slicers have this flag in place of `volume_type`.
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

/// The colour of each extruder, or `None` where the project gives none.
pub(super) struct Filaments(Vec<Option<Rgba>>);

impl Filaments {
    fn read(package: &mut Package) -> Result<Self, Fault> {
        if let Some(bytes) = package.read_if_there(BAMBU_SETTINGS)? {
            let settings: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
            let listed = settings["filament_colour"].as_array().into_iter().flatten();
            return Ok(Self(listed.map(|colour| hex_colour(colour.as_str()?)).collect()));
        }
        let bytes = package.read_if_there(PRUSA_SETTINGS)?.unwrap_or_default();
        let settings = text::decode(&bytes);
        let [of_extruders, of_filaments] =
            ["extruder_colour", "filament_colour"].map(|key| prusa_colours(&settings, key));
        // An extruder without a colour of its own uses its filament's.
        let colour =
            |index: usize| [&of_extruders, &of_filaments].into_iter().find_map(|colours| *colours.get(index)?);
        Ok(Self((0..of_extruders.len().max(of_filaments.len())).map(colour).collect()))
    }

    /// Returns an extruder's colour. As in a slicer, the first extruder is used if none is named, or if the named one
    /// does not exist.
    pub fn colour_of(&self, extruder: Option<Extruder>) -> Option<Rgba> {
        let named = extruder.and_then(|extruder| self.0.get(usize::from(extruder.get()) - 1));
        *named.or(self.0.first())?
    }
}

/// Reads the colours from a line such as `; extruder_colour = #FF8000;""`.
fn prusa_colours(settings: &str, key: &str) -> Vec<Option<Rgba>> {
    let mut entries = settings.lines().filter_map(|line| line.trim_start_matches(';').split_once('='));
    let list = entries.find(|(own, _)| own.trim() == key).map_or("", |(_, list)| list);
    list.split(';').map(|colour| hex_colour(colour.trim().trim_matches('"'))).collect()
}
