//! What slicers keep beside the model: the names of its objects, and which of its meshes are not to be printed.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use super::package::Package;
use super::part::{ResourceId, usable_name};
use crate::load::common::xml::{Tag, XmlEvent, XmlReader};
use crate::load::text;
use crate::sort::IndirectSort;

/// PrusaSlicer's, and Bambu Studio's and OrcaSlicer's.
const SETTINGS: [&str; 2] = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];

/// A *modifier* only marks out a region: for other settings, for supports, or to be cut away.
#[derive(Default)]
pub(super) struct SlicerSettings {
    names: HashMap<Subject, String>,
    modifier_components: HashSet<Subject>,
    /// In order.
    modifier_triangles: HashMap<ResourceId, Vec<RangeInclusive<usize>>>,
}

/// An object of the root part, or one of its components.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Subject {
    pub object: ResourceId,
    pub component: Option<ResourceId>,
}

impl SlicerSettings {
    /// As much of them as can be read.
    pub fn read(package: &mut Package) -> Self {
        let mut settings = Self::default();
        for bytes in SETTINGS.into_iter().filter_map(|name| package.read(name).ok()) {
            let xml = text::decode(&bytes);
            let mut reader = XmlReader::new(&xml);
            let mut subject = None;
            let mut triangles = None;
            while let Ok(Some(event)) = reader.next() {
                if let XmlEvent::Start(tag) = event {
                    settings.take(&tag, &mut subject, &mut triangles);
                }
            }
        }
        for ranges in settings.modifier_triangles.values_mut() {
            ranges.sort_indirectly_by_key(|range| *range.start());
        }
        settings
    }

    /// `subject` and `triangles` are what was begun last.
    fn take(&mut self, tag: &Tag, subject: &mut Option<Subject>, triangles: &mut Option<RangeInclusive<usize>>) {
        let value = || tag.attribute("value").unwrap_or_default();
        match (tag.name(), *subject, tag.attribute("key").as_deref()) {
            ("object", ..) => {
                *subject = tag.parsed("id").map(|object| Subject { object, component: None });
                *triangles = None;
            }
            ("part", Some(whole), _) => {
                let part = Subject { component: tag.parsed("id"), ..whole };
                *subject = Some(part);
                if tag.attribute("subtype").is_some_and(|kind| kind != "normal_part") {
                    self.modifier_components.insert(part);
                }
            }
            ("volume", ..) => *triangles = tag.parsed("firstid").zip(tag.parsed("lastid")).map(|(a, b)| a..=b),
            ("metadata", Some(subject), Some("name")) if triangles.is_none() => {
                self.names.extend(usable_name(&value()).map(|name| (subject, name)));
            }
            ("metadata", Some(subject), Some("volume_type")) if value() != "ModelPart" => {
                self.modifier_triangles.entry(subject.object).or_default().extend(triangles.clone());
            }
            ("plate" | "assemble", ..) => *subject = None,
            _ => {}
        }
    }

    pub fn name_of(&self, subject: Subject) -> Option<&String> {
        self.names.get(&subject)
    }

    pub fn has_modifiers(&self) -> bool {
        !self.modifier_components.is_empty() || !self.modifier_triangles.is_empty()
    }

    pub fn is_modifier(&self, subject: Subject) -> bool {
        self.modifier_components.contains(&subject)
    }

    pub fn is_in_a_modifier(&self, object: ResourceId, triangle: usize) -> bool {
        let Some(ranges) = self.modifier_triangles.get(&object) else { return false };
        let begun = ranges.partition_point(|range| *range.start() <= triangle);
        ranges[..begun].last().is_some_and(|range| range.contains(&triangle))
    }
}
