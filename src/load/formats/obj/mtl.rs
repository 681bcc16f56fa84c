//! Reads MTL material libraries with tobj, and takes them as their exporters meant them.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;

use glam::{DVec3, Vec3, Vec4};

use super::maps::{Channel, MapStatement, TextureCache, TextureRole};
use super::outline::{Batch, Reference, statements, without_comment};
use crate::colour::{linear_from_fractions, to_srgb};
use crate::data::{Alpha, Asset, Finish, Material, MaterialId};
use crate::load::error::Fault;
use crate::load::source::{Companion, Source};
use crate::load::text::{self, excerpt};

/// Exporters give these names to `usemtl` when a face has no material.
const PLACEHOLDER_NAMES: [&str; 3] = ["(null)", "none", "default"];

/// The materials of all the files that a model names.
#[derive(Default)]
pub(super) struct MaterialLibrary {
    definitions: Vec<Definition>,
    /// The indices of the definitions that have each lower-case name, in the order in which they are searched.
    by_name: HashMap<String, Vec<usize>>,
    /// The definitions that each `mtllib` statement of each [list](Reference::list) brought.
    lists: HashMap<usize, Vec<Range<usize>>>,
    /// Only the materials that faces use are made, so only their textures are read.
    made: HashMap<usize, MaterialId>,
    textures: TextureCache,
    /// This is true if libraries were named and all were found. Only then is a missing material worth a warning.
    is_complete: bool,
}

impl MaterialLibrary {
    pub fn read(references: &[Reference], batches: &[Batch], source: &mut Source) -> Self {
        let mut library = Self { is_complete: !references.is_empty(), ..Self::default() };
        let mut read: HashMap<&str, Range<usize>> = HashMap::new();
        for reference in references {
            let defined = read.entry(&reference.name).or_insert_with(|| library.add_libraries(reference, source));
            library.lists.entry(reference.list).or_default().push(defined.clone());
        }
        let uses_materials = batches.iter().any(|batch| batch.material.is_some());
        if references.is_empty()
            && uses_materials
            && let Ok(file) = source.open(&namesake(source), None)
        {
            library.add_file(&file, source);
        }
        library
    }

    /// Reads the files of one `mtllib` statement, and returns the range of their definitions.
    fn add_libraries(&mut self, reference: &Reference, source: &mut Source) -> Range<usize> {
        let first = self.definitions.len();
        match open_files(&reference.name, source) {
            Ok(files) => files.iter().for_each(|file| self.add_file(file, source)),
            Err(fault) => {
                source.warn_at(reference.line, fault);
                self.is_complete = false;
            }
        }
        first..self.definitions.len()
    }

    fn add_file(&mut self, file: &Companion, source: &mut Source) {
        let text = text::decode(&file.bytes);
        let exporter = Exporter::of(&text);
        match tobj::load_mtl_buf(&mut statements_for_tobj(&text, file, source).as_bytes()) {
            Ok((materials, _)) => {
                // Within one file, a later definition replaces an earlier.
                for parsed in materials.into_iter().rev() {
                    self.by_name.entry(parsed.name.to_lowercase()).or_default().push(self.definitions.len());
                    self.definitions.push(Definition { parsed, file: file.path.clone(), exporter });
                }
            }
            Err(error) => source.warn(format_args!("{}: {error}", file.path.display())),
        }
    }

    /// Returns the material for the faces after a `usemtl`, or for those before any.
    pub fn material(&mut self, used: Option<&Reference>, source: &mut Source, asset: &mut Asset) -> MaterialId {
        let found = match used {
            Some(reference) => self.find(reference, source),
            None => self.implied(),
        };
        let Some(index) = found else { return MaterialId::DEFAULT };
        if let Some(&id) = self.made.get(&index) {
            return id;
        }
        let id = asset.add_material(self.definitions[index].to_material(&mut self.textures, source));
        self.made.insert(index, id);
        id
    }

    /// Finds a material in the first library that defines it. The libraries that were named last are searched first.
    fn find(&self, Reference { name, line, list }: &Reference, source: &mut Source) -> Option<usize> {
        let lower_case = name.to_lowercase();
        let candidates = self.by_name.get(&lower_case).map_or(&[][..], Vec::as_slice);
        let named_last = self.lists.get(list).map_or(&[][..], Vec::as_slice);
        let found = candidates.iter().min_by_key(|&index| {
            let differs_in_case = self.definitions[*index].parsed.name != **name;
            let place = named_last.iter().position(|defined| defined.contains(index));
            (differs_in_case, place.unwrap_or(usize::MAX))
        });
        if found.is_none() && self.is_complete && !PLACEHOLDER_NAMES.contains(&lower_case.as_str()) {
            source.warn_at(*line, format_args!("no library defines the material {}", excerpt(name)));
        }
        found.copied()
    }

    /// Scanners often write one textured material, and no `usemtl`.
    fn implied(&self) -> Option<usize> {
        match &self.definitions[..] {
            [only] if only.parsed.diffuse_texture.is_some() => Some(0),
            _ => None,
        }
    }
}

/// `mtllib` takes several names, but exporters also write one name with spaces in it, or the name that the model had
/// before it was renamed.
fn open_files(names: &str, source: &mut Source) -> Result<Vec<Companion>, Fault> {
    let fault = match source.open(names, None) {
        Ok(file) => return Ok(vec![file]),
        Err(fault) => fault,
    };

    let mut found = Vec::new();
    let mut missing = Vec::new();
    for name in text::words(names) {
        match source.open(name, None) {
            Ok(file) => found.push(file),
            Err(fault) => missing.push(fault),
        }
    }
    if !found.is_empty() {
        for fault in missing {
            source.warn(fault);
        }
        return Ok(found);
    }

    let namesake = namesake(source);
    let Ok(file) = source.open(&namesake, None) else { return Err(fault) };
    source.warn(format_args!("{fault}; using {namesake} in its place"));
    Ok(vec![file])
}

/// Returns the name of the library that is called like the model.
fn namesake(source: &Source) -> String {
    format!("{}.mtl", source.stem)
}

/// Returns the statements that hither uses, spelled as tobj wants them. tobj gives up at any statement that it cannot
/// parse, even one that hither ignores, and it panics on a colour of fewer than three numbers.
fn statements_for_tobj(text: &str, file: &Companion, source: &mut Source) -> String {
    const KEYWORDS: [&str; 9] = ["newmtl", "Kd", "Ke", "d", "Tr", "illum", "map_Kd", "map_d", "map_Ke"];

    let mut kept = String::new();
    for statement in statements(text, 1) {
        let (keyword, arguments) = text::split_first_word(&statement.text);
        let Some(keyword) = KEYWORDS.into_iter().find(|known| known.eq_ignore_ascii_case(keyword)) else { continue };
        let is_rgb = !arguments.starts_with(char::is_alphabetic);
        let numbers = Vec::from_iter(text::words(arguments).filter_map(text::number).filter(|it| it.is_finite()));
        kept += &match (keyword, &numbers[..]) {
            ("Kd" | "Ke", [grey]) if is_rgb => format!("{keyword} {grey} {grey} {grey}\n"),
            ("Kd" | "Ke", [red, green, blue, ..]) if is_rgb => format!("{keyword} {red} {green} {blue}\n"),
            ("d" | "Tr", [.., value]) => format!("{keyword} {value}\n"),
            ("Kd" | "Ke" | "d" | "Tr", _) => {
                let name = file.path.file_name().unwrap_or_default().display();
                source.warn(format_args!("{name}: line {}: skipped {}", statement.line, excerpt(&statement.text)));
                continue;
            }
            ("illum", [0.0]) => "illum 0\n".to_owned(),
            ("newmtl", _) if without_comment(arguments).is_empty() => "newmtl (null)\n".to_owned(),
            _ if keyword == "illum" || without_comment(arguments).is_empty() => continue,
            _ => format!("{keyword} {}\n", without_comment(arguments)),
        };
    }
    kept
}

/// The program that wrote a library, according to its first comment.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exporter {
    /// Blender writes colours as linear light. The old versions that call themselves Blender3D do not.
    Blender,
    /// Tinkercad writes `illum 0` on every material, and does not mean it to be unlit.
    Tinkercad,
    Other,
}

impl Exporter {
    fn of(text: &str) -> Self {
        let first_line = text.trim_start().split(['\n', '\r']).next().unwrap_or_default().to_ascii_lowercase();
        match first_line.strip_prefix('#').map(str::trim_start) {
            Some(comment) if text::first_word(comment) == "blender" => Self::Blender,
            Some(comment) if comment.contains("tinkercad") => Self::Tinkercad,
            _ => Self::Other,
        }
    }
}

/// One `newmtl` statement and those that follow it.
struct Definition {
    parsed: tobj::Material,
    /// The library, beside which the textures are looked for.
    file: PathBuf,
    exporter: Exporter,
}

impl Definition {
    fn to_material(&self, textures: &mut TextureCache, source: &mut Source) -> Material {
        let parsed = &self.parsed;
        let map_kd = parsed.diffuse_texture.as_deref().map(MapStatement::parse);
        let map_d = parsed.dissolve_texture.as_deref().map(MapStatement::parse);
        let map_ke = parsed.unknown_param.get("map_Ke").map(|arguments| MapStatement::parse(arguments));
        let mut map = |statement: &MapStatement, role| textures.map(statement, role, &self.file, source);

        // The usual cut-out names one picture twice, and needs only one texture.
        let is_its_own_mask = map_d == map_kd && map_d.as_ref().is_some_and(|map_d| map_d.channel.is_none());
        let colour_role = if is_its_own_mask { TextureRole::ColourAndAlpha } else { TextureRole::Colour };
        let colour_map = map_kd.as_ref().and_then(|map_kd| map(map_kd, colour_role));
        let alpha_map = match &map_d {
            Some(map_d) if !is_its_own_mask => map(map_d, mask_role(map_d, map_kd.as_ref())),
            _ => None,
        };
        let emission_map = map_ke.as_ref().and_then(|map_ke| map(map_ke, TextureRole::Colour));

        // Beside a texture, exporters write black or their own default grey when they mean the texture alone.
        let diffuse = parsed.diffuse.map(|diffuse| self.linear(diffuse_fractions(diffuse.into())));
        let colour = match diffuse {
            _ if colour_map.is_some() && diffuse.is_none_or(is_grey) => Vec3::ONE,
            Some(colour) if colour != Vec3::ZERO || map_kd.is_none() => colour,
            _ => Material::default().colour.truncate(),
        };
        let emission = match parsed.emissive {
            // Without its texture, the whole surface would glow.
            _ if map_ke.is_some() && emission_map.is_none() => Vec3::ZERO,
            Some(emissive) => self.linear(emissive.into()),
            None if emission_map.is_some() => Vec3::ONE,
            None => Vec3::ZERO,
        };
        let opacity = self.partial_opacity();
        let is_masked = is_its_own_mask && colour_map.is_some();
        let is_unlit = parsed.illumination_model == Some(0) && self.exporter != Exporter::Tinkercad;
        Material {
            name: parsed.name.clone(),
            colour: colour.extend(opacity.unwrap_or(1.0) as f32),
            colour_map,
            emission,
            emission_map,
            alpha: if opacity.is_some() || is_masked { Alpha::Blend } else { Alpha::Opaque },
            alpha_map,
            finish: if is_unlit { Finish::Unlit } else { Finish::Lit },
            ..Material::default()
        }
    }

    fn linear(&self, colour: DVec3) -> Vec3 {
        let colour = colour.as_vec3();
        let linear = if self.exporter == Exporter::Blender { colour } else { linear_from_fractions(colour) };
        linear.max(Vec3::ZERO).min(Vec3::ONE)
    }

    /// `Tr` is 1 − `d`, but some exporters write `d` there. Nobody means a surface to vanish, so 0 is opaque too.
    fn partial_opacity(&self) -> Option<f64> {
        let opacity = match self.parsed.dissolve {
            Some(dissolve) => dissolve,
            None => 1.0 - text::number(self.parsed.unknown_param.get("Tr")?)?,
        };
        (opacity > 0.0 && opacity < 1.0).then_some(opacity)
    }
}

/// A `map_d` that names the same picture as `map_Kd` means that picture's alpha.
fn mask_role(map_d: &MapStatement, map_kd: Option<&MapStatement>) -> TextureRole {
    let is_same_picture =
        map_kd.is_some_and(|map_kd| map_kd.file.trim_start_matches("./") == map_d.file.trim_start_matches("./"));
    TextureRole::Mask(map_d.channel.or(is_same_picture.then_some(Channel::Alpha)))
}

/// Some exporters write `Kd` from 0 to 255. `Ke` is not scaled, because an emission may really be above 1.
fn diffuse_fractions(colour: DVec3) -> DVec3 {
    if colour.max_element() > 2.0 { colour / 255.0 } else { colour }
}

fn is_grey(colour: Vec3) -> bool {
    let [least, ..] = to_srgb(colour.min_element() * Vec4::ONE);
    let [most, ..] = to_srgb(colour.max_element() * Vec4::ONE);
    most.abs_diff(least) <= 25
}
