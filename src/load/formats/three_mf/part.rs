//! One XML part: its objects, the properties that colour them, and its build.

use std::collections::HashMap;

use glam::{DAffine3, DVec3, Vec2};

use super::paint::Paint;
use crate::colour::Rgba;
use crate::load::common::xml::{Tag, XmlEvent, XmlReader};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;

/// That of an object or of a group of properties. Each part has its own.
pub(super) type ResourceId = u32;

#[derive(Default)]
pub(super) struct Part {
    /// In millimetres.
    pub unit: f64,
    pub objects: HashMap<ResourceId, Object>,
    pub groups: HashMap<ResourceId, Group>,
    /// The names of pictures in the package.
    pub textures: HashMap<ResourceId, String>,
    pub build: Vec<Reference>,
}

#[derive(Default)]
pub(super) struct Object {
    pub name: Option<String>,
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<Triangle>,
    pub components: Vec<Reference>,
    /// For the triangles that name none.
    properties: Option<Properties>,
}

pub(super) struct Triangle {
    pub vertices: [u32; 3],
    pub properties: Option<Properties>,
    pub paint: Paint,
}

/// For each corner, an entry of one group.
#[derive(Clone, Copy)]
pub(super) struct Properties {
    pub group: ResourceId,
    pub indices: [u32; 3],
}

pub(super) enum Group {
    /// None for one that cannot be read.
    Colours(Vec<Option<Rgba>>),
    Texture {
        texture: ResourceId,
        uvs: Vec<Vec2>,
    },
    /// Other groups, laid over each other. Each entry has an index into each.
    Layers {
        groups: Vec<ResourceId>,
        entries: Vec<Vec<u32>>,
    },
}

pub(super) struct Reference {
    pub object: ResourceId,
    /// The key of another part that holds it.
    pub part: Option<String>,
    pub transform: DAffine3,
}

/// Names in a package differ neither by letter case nor by a leading slash.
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

    /// Makes the references that name this very part plain ones, and returns the keys that the others name.
    pub fn forget_own_name(&mut self, own: &str) -> Vec<String> {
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
    /// Those that were begun last.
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

/// Each instance has a copy of it.
pub(super) fn usable_name(name: &str) -> Option<String> {
    const LONGEST: usize = 200;

    Some(name.chars().take(LONGEST).collect()).filter(|_| !name.is_empty())
}

fn number(tag: &Tag, name: &str) -> Option<f64> {
    crate::load::text::number(tag.attribute(name)?.trim())
}

fn integers(tag: &Tag, name: &str) -> Vec<u32> {
    tag.attribute(name)
        .unwrap_or_default()
        .split_ascii_whitespace()
        .map(|word| word.parse().unwrap_or(u32::MAX))
        .collect()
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
            _ if matches!(name, "mmu_segmentation" | "paint_color") => paint = Paint::of(value).unwrap_or_default(),
            _ => {}
        }
    });
    // The first corner's index stands for the others, unless they have their own.
    let properties = match indices[0] {
        Some(first) => group.map(|group| Properties { group, indices: indices.map(|index| index.unwrap_or(first)) }),
        None => of_object,
    };
    Triangle { vertices, properties, paint }
}

/// Its twelve numbers are where the three axes go, and then the origin.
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

/// `#RRGGBB`. An alpha after it is left alone: writers give 0 as often as they mean it.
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
