//! MTL material libraries, parsed by tobj and read as their exporters meant them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine2, DVec3, Vec2, Vec3};

use super::statements::{Statements, without_comment};
use super::tidy::Mention;
use crate::load::error::Fault;
use crate::load::images;
use crate::load::source::{Companion, Source};
use crate::load::text::excerpt;
use crate::load::text::{self, TextLines};
use crate::scene::colour::linear_from_fractions;
use crate::scene::{Alpha, Builder, Material, MaterialId, Texture, TextureMap, Wrap};

#[derive(Default)]
pub(super) struct Library {
    definitions: Vec<Definition>,
    /// By name, and by name in lower case.
    by_name: HashMap<String, usize>,
    /// Only the materials that faces use are made, so only their textures are read.
    made: HashMap<usize, MaterialId>,
    textures: HashMap<[Option<String>; 2], Option<Arc<Texture>>>,
    is_complete: bool,
}

#[derive(Clone)]
struct Definition {
    parsed: tobj::Material,
    file: PathBuf,
}

impl Library {
    pub fn read(mentions: &[Mention], source: &mut Source) -> Self {
        let mut library = Self { is_complete: !mentions.is_empty(), ..Self::default() };
        let mut seen = std::collections::HashSet::new();
        for mention in mentions.iter().filter(|mention| seen.insert(&mention.name)) {
            match open_libraries(&mention.name, source) {
                Ok(files) => files.iter().for_each(|file| library.add(file, source)),
                Err(fault) => {
                    source.warn_at(mention.line, fault);
                    library.is_complete = false;
                }
            }
        }
        library
    }

    fn add(&mut self, file: &Companion, source: &mut Source) {
        let tidy = tidy(&text::decode(&text::narrow((&*file.bytes).into())), &file.path, source);
        match tobj::load_mtl_buf(&mut tidy.as_bytes()) {
            Ok((materials, _)) => {
                for parsed in materials {
                    self.by_name.entry(parsed.name.to_lowercase()).or_insert(self.definitions.len());
                    self.by_name.insert(parsed.name.clone(), self.definitions.len());
                    self.definitions.push(Definition { parsed, file: file.path.clone() });
                }
            }
            Err(error) => source.warn(format_args!("{}: {error}", file.path.display())),
        }
    }

    pub fn material(&mut self, used: Option<&Mention>, source: &mut Source, builder: &mut Builder) -> MaterialId {
        let found = match used {
            Some(Mention { name, .. }) => self.by_name.get(&**name).or(self.by_name.get(&name.to_lowercase())).copied(),
            // Scanners often write one textured material, and no `usemtl`.
            None => matches!(&self.definitions[..], [only] if only.parsed.diffuse_texture.is_some()).then_some(0),
        };
        let Some(index) = found else {
            let is_placeholder = |name: &str| ["(null)", "none", "default"].contains(&name.to_lowercase().as_str());
            if let Some(used) = used.filter(|used| self.is_complete && !is_placeholder(&used.name)) {
                source.warn_at(used.line, format_args!("no library defines the material {}", excerpt(&used.name)));
            }
            return MaterialId::DEFAULT;
        };
        if !self.made.contains_key(&index) {
            let material = self.make(&self.definitions[index].clone(), source);
            self.made.insert(index, builder.add_material(material));
        }
        self.made[&index]
    }

    fn make(&mut self, Definition { parsed, file }: &Definition, source: &mut Source) -> Material {
        let linear = |colour: [f64; 3]| linear_from_fractions(DVec3::from_array(colour).as_vec3());
        let [colours, mask] =
            [&parsed.diffuse_texture, &parsed.dissolve_texture].map(|map| map.as_deref().map(Map::parse));
        let colour_map = self.map(colours.as_ref(), mask.as_ref(), file, source);
        let glow = parsed.unknown_param.get("map_Ke").map(|map| Map::parse(map));
        let emission_map = self.map(glow.as_ref(), None, file, source);
        let is_textured = colours.is_some() && colour_map.is_some();
        // Beside a texture, exporters write black or their own default grey when they mean the texture alone.
        let is_grey = parsed
            .diffuse
            .map(DVec3::from_array)
            .is_none_or(|colour| colour.max_element() - colour.min_element() < 0.1);
        let colour = match parsed.diffuse.map(linear) {
            _ if is_textured && is_grey => Vec3::ONE,
            Some(colour) if colour != Vec3::ZERO || colours.is_none() => colour,
            _ => Material::default().colour.truncate(),
        };
        // `Tr` is 1 − `d`, but some write it with the sense of `d`. Nobody means a surface to vanish.
        let transparency = parsed.unknown_param.get("Tr").and_then(|word| text::number(word));
        let opacity = parsed.dissolve.or(transparency.map(|tr| 1.0 - tr)).filter(|&d| d > 0.0 && d < 1.0);
        Material {
            name: parsed.name.clone(),
            colour: colour.extend(opacity.unwrap_or(1.0) as f32),
            alpha: if opacity.is_some() || (mask.is_some() && colour_map.is_some()) {
                Alpha::Blend
            } else {
                Alpha::Opaque
            },
            emission: parsed.emissive.map_or(if emission_map.is_some() { Vec3::ONE } else { Vec3::ZERO }, linear),
            emission_map,
            colour_map,
            ..Material::default()
        }
    }

    /// One texture with the colours of one picture and the alpha of another. Either may be absent.
    fn map(
        &mut self,
        colours: Option<&Map>,
        mask: Option<&Map>,
        library: &Path,
        source: &mut Source,
    ) -> Option<TextureMap> {
        let placed = colours.or(mask)?;
        let texture =
            self.textures.entry([colours, mask].map(|map| map.map(|map| map.file.clone()))).or_insert_with(|| {
                let mut open = |map: Option<&Map>| {
                    let picture = images::open(source, &map?.file, Some(library));
                    picture.map_err(|fault| source.warn(format_args!("{}: {fault}", file_name(library)))).ok()
                };
                let is_its_own_mask = colours.zip(mask).is_some_and(|(colours, mask)| colours.file == mask.file);
                let picture = match (open(colours), open(mask.filter(|_| !is_its_own_mask))) {
                    (Some(picture), _) if is_its_own_mask => picture,
                    (Some(picture), Some(mask)) => picture.with_alpha_of(&mask),
                    (Some(picture), None) => picture.without_alpha(),
                    (None, Some(mask)) => mask.clone().whitened().with_alpha_of(&mask),
                    (None, None) => return None,
                };
                Some(picture.into_texture())
            });
        let upright = TextureMap::upright(texture.clone()?);
        Some(TextureMap { transform: upright.transform * placed.transform, wrap: [placed.wrap; 2], ..upright })
    }
}

/// `mtllib` takes several names, but exporters also write one name with spaces in it, or the name that the model had
/// before it was renamed.
fn open_libraries(written: &str, source: &mut Source) -> Result<Vec<Companion>, Fault> {
    let fault = match source.open(written, None) {
        Ok(whole) => return Ok(vec![whole]),
        Err(fault) => fault,
    };
    let (found, missing): (Vec<_>, Vec<_>) =
        text::words(written).map(|name| source.open(name, None)).partition(Result::is_ok);
    if !found.is_empty() {
        missing.into_iter().filter_map(Result::err).for_each(|fault| source.warn(fault));
        return found.into_iter().collect();
    }
    let namesake = format!("{}.mtl", source.stem);
    let Ok(file) = source.open(&namesake, None) else { return Err(fault) };
    source.warn(format_args!("{fault}; using {namesake} in its place"));
    Ok(vec![file])
}

fn file_name(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

/// Keeps the statements that hither uses, spelled as tobj wants them.
fn tidy(text: &str, path: &Path, source: &mut Source) -> String {
    let mut tidy = String::new();
    for statement in Statements(TextLines::new(text)) {
        let (keyword, rest) = statement.parts();
        let numbers: Vec<_> = text::words(rest).filter_map(text::number).filter(|value| value.is_finite()).collect();
        let colour = |name: &str| {
            let colour = match numbers[..] {
                [grey] => DVec3::splat(grey),
                [red, green, blue, ..] => DVec3::new(red, green, blue),
                _ => return None,
            };
            let DVec3 { x, y, z } = if name == "Kd" && colour.max_element() > 2.0 { colour / 255.0 } else { colour };
            Some(format!("{name} {x} {y} {z}"))
        };
        let named = |name: &str| (!rest.trim().is_empty()).then(|| format!("{name} {}", without_comment(rest)));
        let line = match &*keyword {
            "newmtl" => named("newmtl").or_else(|| Some("newmtl (null)".to_owned())),
            "kd" => colour("Kd"),
            "ke" => colour("Ke"),
            "d" => numbers.last().map(|value| format!("d {value}")),
            "tr" => numbers.last().map(|value| format!("Tr {value}")),
            "map_kd" | "map_d" | "map_ke" if rest.trim().is_empty() => continue,
            "map_kd" => named("map_Kd"),
            "map_d" => named("map_d"),
            "map_ke" => named("map_Ke"),
            _ => continue,
        };
        match line {
            Some(line) => tidy.extend([&line, "\n"]),
            None => source.warn(format_args!(
                "{}: line {}: skipped {}",
                file_name(path),
                statement.line,
                excerpt(&format!("{keyword} {rest}"))
            )),
        }
    }
    tidy
}

/// A texture statement: options, then a file name that may hold spaces.
struct Map {
    file: String,
    transform: Affine2,
    wrap: Wrap,
}

impl Map {
    fn parse(mut rest: &str) -> Self {
        let (mut scale, mut offset, mut wrap) = (Vec2::ONE, Vec2::ZERO, Wrap::Repeat);
        loop {
            let (option, after) = text::split_first_word(rest);
            let option = option.to_ascii_lowercase();
            match &*option {
                "-s" | "-o" | "-t" | "-mm" | "-bm" | "-boost" | "-texres" => {
                    let mut values = Vec::new();
                    rest = after;
                    for _ in 0..if option.len() == 2 { 3 } else { 1 + usize::from(option == "-mm") } {
                        let (word, after) = text::split_first_word(rest);
                        let Some(value) = text::number(word) else { break };
                        values.push(value as f32);
                        rest = after;
                    }
                    let pair = |blank| Vec2::from_array([0, 1].map(|axis| values.get(axis).copied().unwrap_or(blank)));
                    scale = if option == "-s" { pair(1.0) } else { scale };
                    offset = if option == "-o" { pair(0.0) } else { offset };
                }
                "-clamp" | "-blendu" | "-blendv" | "-cc" | "-imfchan" | "-type" | "-colorspace" => {
                    let (value, after) = text::split_first_word(after);
                    wrap = if option == "-clamp" && value.eq_ignore_ascii_case("on") { Wrap::Clamp } else { wrap };
                    rest = after;
                }
                _ => break,
            }
        }
        let file = rest.trim().to_owned();
        Self { file, transform: Affine2::from_scale_angle_translation(scale, 0.0, offset), wrap }
    }
}
