//! Parses one model part of a 3MF: its objects, the property groups that colour them, and its build.

use std::collections::HashMap;
use std::num::NonZeroU8;

use glam::{DAffine3, DVec3, Vec2};

use crate::colour::Rgba;
use crate::load::common::xml::{Tag, XmlEvent, XmlReader};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;

/// The id of an object, a property group or a texture. It is unique only within one part.
pub(super) type ResourceId = u32;

#[derive(Default)]
pub(super) struct Part {
    /// The length of the part's unit, in millimetres.
    pub unit: f64,
    pub objects: HashMap<ResourceId, Object>,
    pub groups: HashMap<ResourceId, Group>,
    /// The name of each texture's image in the package.
    pub textures: HashMap<ResourceId, String>,
    pub build: Vec<Reference>,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: Option<String>,
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<Triangle>,
    pub components: Vec<Reference>,
    /// The default for triangles that name no properties.
    properties: Option<Properties>,
}

pub(super) struct Triangle {
    pub vertices: [u32; 3],
    pub properties: Option<Properties>,
    pub paint: Paint,
}

/// The entries of one property group that a triangle's three corners use.
#[derive(Clone, Copy)]
pub(super) struct Properties {
    pub group: ResourceId,
    pub indices: [u32; 3],
}

pub(super) enum Group {
    /// A colour that cannot be read is `None`.
    Colours(Vec<Option<Rgba>>),
    Texture {
        texture: ResourceId,
        uvs: Vec<Vec2>,
    },
    /// A `<multiproperties>` group, which layers other groups. Each entry has one index for each layer.
    Layers {
        groups: Vec<ResourceId>,
        entries: Vec<Vec<u32>>,
    },
}

pub(super) struct Reference {
    pub object: ResourceId,
    /// The [`key`] of the part that holds the object, if that is another part.
    pub part: Option<String>,
    pub transform: DAffine3,
}

/// Normalises the name of a part, in which letter case and a leading slash do not matter.
pub(super) fn key(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').replace("%20", " ").to_lowercase()
}

impl Part {
    pub fn parse(xml: &str, source: &mut Source) -> Result<Self, Fault> {
        let mut reader = XmlReader::new(xml);
        let mut parser = Parser { part: Self { unit: 1.0, ..Self::default() }, object: None, group: None };
        let mut depth = 0_usize;
        for count in 0.. {
            source.progress.report(count, || reader.fraction_read());
            match reader.next()? {
                Some(XmlEvent::Start(tag)) => {
                    depth += 1;
                    parser.read(&tag, source)?;
                }
                Some(XmlEvent::End) => depth = depth.saturating_sub(1),
                Some(XmlEvent::Text(_)) => {}
                None if depth > 0 => return Err(Fault::damaged("it is cut short")),
                None => break,
            }
        }
        parser.end_object();
        Ok(parser.part)
    }

    /// Makes references to this part's own name local, and returns the keys of the other parts that it refers to.
    pub fn resolve_own_name(&mut self, own: &str) -> Vec<String> {
        let components = self.objects.values_mut().flat_map(|object| &mut object.components);
        let mut others = Vec::new();
        for reference in components.chain(&mut self.build) {
            reference.part.take_if(|part| part == own);
            others.extend(reference.part.clone());
        }
        others
    }
}

struct Parser {
    part: Part,
    /// The object and the property group that were opened last.
    object: Option<(ResourceId, Object)>,
    group: Option<ResourceId>,
}

impl Parser {
    fn read(&mut self, tag: &Tag, source: &mut Source) -> Result<(), Fault> {
        let group = self.group.and_then(|id| self.part.groups.get_mut(&id));
        match (tag.name(), &mut self.object, group) {
            ("vertex", Some((_, object)), _) => {
                object.vertices.push(["x", "y", "z"].map(|axis| number(tag, axis).unwrap_or(f64::NAN)).into());
                limits::VERTICES.check(object.vertices.len())?;
            }
            ("triangle", Some((_, object)), _) => {
                object.triangles.push(triangle(tag, object.properties));
                limits::PRIMITIVES.check(object.triangles.len())?;
            }
            ("component", Some((_, object)), _) => object.components.push(reference(tag)?),
            ("item", ..) => self.part.build.push(reference(tag)?),
            ("model", ..) => self.part.unit = millimetres_in(tag.attribute("unit").as_deref()),
            ("object", ..) => self.begin_object(tag),
            ("beamlattice" | "slicestack" | "booleanshape" | "levelset", ..) => {
                source.warn(format_args!("left out a {}, which hither does not draw", tag.name()));
            }

            ("base", _, Some(Group::Colours(colours))) => colours.push(colour(tag, "displaycolor")),
            ("color", _, Some(Group::Colours(colours))) => colours.push(colour(tag, "color")),
            ("tex2coord", _, Some(Group::Texture { uvs, .. })) => {
                uvs.push(["u", "v"].map(|name| number(tag, name).unwrap_or(0.0) as f32).into());
            }
            ("multi", _, Some(Group::Layers { entries, .. })) => entries.push(integers(tag, "pindices")),
            ("basematerials" | "colorgroup", ..) => self.begin_group(tag, Group::Colours(Vec::new())),
            ("texture2dgroup", ..) => {
                self.begin_group(tag, Group::Texture { texture: tag.parsed("texid").unwrap_or(0), uvs: Vec::new() });
            }
            ("multiproperties", ..) => {
                self.begin_group(tag, Group::Layers { groups: integers(tag, "pids"), entries: Vec::new() });
            }
            ("texture2d", ..) => {
                self.part.textures.extend(tag.parsed("id").zip(tag.attribute("path").map(String::from)))
            }
            _ => {}
        }
        Ok(())
    }

    fn begin_object(&mut self, tag: &Tag) {
        self.end_object();
        let name = tag.attribute("name").and_then(|name| usable_name(&name));
        let properties =
            tag.parsed("pid").map(|group| Properties { group, indices: [tag.parsed("pindex").unwrap_or(0); 3] });
        self.object = tag.parsed("id").map(|id| (id, Object { name, properties, ..Object::default() }));
    }

    fn end_object(&mut self) {
        self.part.objects.extend(self.object.take());
    }

    fn begin_group(&mut self, tag: &Tag, group: Group) {
        self.group = tag.parsed("id");
        self.part.groups.extend(self.group.map(|id| (id, group)));
    }
}

/// Rejects an empty name, and shortens a long one, since each instance has a copy of it.
pub(super) fn usable_name(name: &str) -> Option<String> {
    const LONGEST: usize = 200;

    Some(name.chars().take(LONGEST).collect()).filter(|_| !name.is_empty())
}

fn number(tag: &Tag, name: &str) -> Option<f64> {
    crate::load::text::number(tag.attribute(name)?.trim())
}

fn integers(tag: &Tag, name: &str) -> Vec<u32> {
    let words = tag.attribute(name).unwrap_or_default();
    words.split_ascii_whitespace().map(|word| word.parse().unwrap_or(u32::MAX)).collect()
}

fn triangle(tag: &Tag, of_object: Option<Properties>) -> Triangle {
    let mut vertices = [u32::MAX; 3];
    let mut indices = [None; 3];
    let mut group = of_object.map(|properties| properties.group);
    let mut paint = Paint::default();
    tag.visit_attributes(|name, value| {
        let number = || value.trim().parse().ok();
        match *name.as_bytes() {
            [b'v' | b'V', corner @ b'1'..=b'3'] => vertices[usize::from(corner - b'1')] = number().unwrap_or(u32::MAX),
            [b'p' | b'P', corner @ b'1'..=b'3'] => indices[usize::from(corner - b'1')] = number(),
            _ if name.eq_ignore_ascii_case("pid") => group = number().or(group),
            _ if matches!(name, "mmu_segmentation" | "paint_color") => paint = Paint::decode(value).unwrap_or_default(),
            _ => {}
        }
    });
    // A corner without its own index uses the first corner's.
    let properties = match indices[0] {
        Some(first) => group.map(|group| Properties { group, indices: indices.map(|index| index.unwrap_or(first)) }),
        None => of_object,
    };
    Triangle { vertices, properties, paint }
}

/// Reads an `<item>` or a `<component>`. Its transform is twelve numbers: the three axes, and then the translation.
fn reference(tag: &Tag) -> Result<Reference, Fault> {
    let transform = match (tag.attribute("transform"), tag.numbers("transform")) {
        (_, Some(numbers)) => DAffine3::from_cols_array(&numbers),
        (Some(text), None) if !text.trim().is_empty() => {
            return Err(Fault::damaged("a transform is not twelve numbers"));
        }
        _ => DAffine3::IDENTITY,
    };
    let object = tag.parsed("objectid").ok_or(Fault::damaged("an item or a component has no objectid"))?;
    Ok(Reference { object, part: tag.attribute("path").map(|path| key(&path)), transform })
}

fn colour(tag: &Tag, name: &str) -> Option<Rgba> {
    hex_colour(&tag.attribute(name)?)
}

/// Parses `#RRGGBB`. An alpha after it is ignored, since writers often give 0 without meaning transparent.
pub(super) fn hex_colour(digits: &str) -> Option<Rgba> {
    let [_, red, green, blue] = u32::from_str_radix(digits.trim().strip_prefix('#')?.get(..6)?, 16).ok()?.to_be_bytes();
    Some([red, green, blue, 255])
}

fn millimetres_in(unit: Option<&str>) -> f64 {
    match unit {
        Some("micron") => 0.001,
        Some("centimeter") => 10.0,
        Some("inch") => 25.4,
        Some("foot") => 304.8,
        Some("meter") => 1000.0,
        _ => 1.0,
    }
}

/// An extruder's number, from 1. A slicer writes 0 for a part that uses its object's extruder.
pub(super) type Extruder = NonZeroU8;

/// The colour that a slicer's multi-material painting gave to a triangle.
#[derive(Clone, Copy, Default)]
pub(super) struct Paint {
    /// The extruder that covers most of the triangle, or `None` if most is unpainted.
    pub extruder: Option<Extruder>,
    pub is_mixed: bool,
}

impl Paint {
    /// Decodes a triangle's subdivision tree, which is written depth first in hexadecimal digits, from the last digit
    /// to the first. A digit's low two bits say how many sides of a triangle are split. If none is, its high two bits
    /// are the extruder, where 3 means that the next digit is added.
    fn decode(code: &str) -> Option<Self> {
        /// The relative areas of a triangle's children, last child first, by the number of sides that are split.
        const PARTS: [&[f32]; 4] = [&[], &[0.5, 0.5], &[0.25, 0.25, 0.5], &[0.25; 4]];

        let mut digits = code.chars().rev().map_while(|digit| digit.to_digit(16)).map(|digit| digit as usize);
        let mut areas: Vec<f32> = Vec::new();
        let mut pending = vec![1.0];
        while let Some(area) = pending.pop() {
            let digit = digits.next()?;
            if digit & 3 != 0 {
                pending.extend(PARTS[digit & 3].iter().map(|part| part * area));
                continue;
            }
            let mut extruder = digit >> 2;
            let mut goes_on = extruder == 3;
            while goes_on {
                let more = digits.next()?;
                extruder += more;
                goes_on = more == 15;
            }
            areas.resize(areas.len().max(extruder + 1), 0.0);
            areas[extruder] += area;
        }
        let (greatest, _) = areas.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        let is_mixed = areas.iter().filter(|&&area| area > 0.0).count() > 1;
        Some(Self { extruder: Extruder::new(greatest.try_into().ok()?), is_mixed })
    }
}
