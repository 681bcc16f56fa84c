//! Splits a GLB into its chunks, checks the version and the extensions that a file requires, and parses its JSON. JSON
//! that the strict parser refuses is repaired and parsed again, since exporters often get it slightly wrong.

use serde::de::DeserializeOwned;
use serde_json::{Map, Number, Value};

use super::schema::{self, Document, Preamble};
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::damage::{Length, check_not_rewritten};
use crate::load::error::Fault;
use crate::load::source::Source;
use crate::load::text;

/// A GLB's header holds the magic number, the version and the length.
const GLB_HEADER_BYTES: usize = 12;

const VERSION_1: &str = "glTF 1.0, which was superseded by 2.0";
const LATER_VERSION: &str = "a later version of glTF than 2.0";

const SUPPORTED_EXTENSIONS: [&str; 14] = [
    "KHR_draco_mesh_compression",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "EXT_texture_webp",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_node_visibility",
    "KHR_materials_unlit",
    "KHR_materials_emissive_strength",
    "KHR_materials_transmission",
    "KHR_materials_pbrSpecularGlossiness",
    "EXT_mesh_gpu_instancing",
    "KHR_gaussian_splatting",
    "CESIUM_RTC",
];

/// Extensions whose names start with one of these, after the vendor's prefix, do not affect geometry.
const NOT_GEOMETRY: [&str; 18] = [
    "materials_",
    "texture_",
    "techniques_",
    "packing_",
    "lights_",
    "animation_",
    "audio",
    "xmp",
    "interactivity",
    "node_hoverability",
    "node_selectability",
    "physics_",
    "implicit_shapes",
    "lod",
    "mesh_features",
    "mesh_manifold",
    "instance_features",
    "structural_metadata",
];

/// The top-level lists from which geometry is read.
const GEOMETRY_LISTS: [&str; 7] = ["buffers", "bufferViews", "accessors", "meshes", "skins", "nodes", "scenes"];
const OTHER_LISTS: [&str; 6] = ["materials", "textures", "images", "samplers", "animations", "cameras"];

/// The prefixes with which programming languages print NaN and infinity.
const NON_NUMBERS: [&str; 3] = ["nan", "inf", "1.#"];
/// The arrays of numbers that hither uses, and that have a default to fall back on.
const VECTORS: [&str; 10] = [
    "matrix",
    "translation",
    "rotation",
    "scale",
    "weights",
    "offset",
    "baseColorFactor",
    "emissiveFactor",
    "diffuseFactor",
    "specularFactor",
];

pub(super) struct GlbChunks<'a> {
    pub json: &'a [u8],
    pub binary: &'a [u8],
    pub length: Length,
}

/// Returns the JSON and binary chunks. A file that is not a GLB is all JSON.
pub(super) fn split<'a>(bytes: &'a [u8], source: &mut Source) -> Result<GlbChunks<'a>, Fault> {
    if !bytes.starts_with(b"glTF") {
        return Ok(GlbChunks { json: bytes, binary: &[], length: Length::Right });
    }
    match bytes.get(4) {
        Some(1) => return Err(Fault::Foreign(VERSION_1)),
        Some(3..) => return Err(Fault::Foreign(LATER_VERSION)),
        _ => {}
    }
    let claimed_length = Scalar::U32.read(bytes.get(8..).unwrap_or_default(), ByteOrder::LittleEndian);
    let length = if claimed_length == bytes.len() as f64 { Length::Right } else { Length::Wrong };
    if length == Length::Wrong {
        // Only the binary chunk can show a text-mode transfer, since JSON may have any line endings and is UTF-8.
        let binary_start = memchr::memmem::find(bytes, b"BIN\0").unwrap_or(bytes.len());
        check_not_rewritten(&bytes[binary_start..])?;
    }
    let mut json = None;
    let mut binary = None;
    let mut rest = bytes.get(GLB_HEADER_BYTES..).unwrap_or_default();
    while let Some((&[a, b, c, d, ref kind @ ..], after_header)) = rest.split_first_chunk::<8>() {
        let length = u32::from_le_bytes([a, b, c, d]) as usize;
        if length > after_header.len() {
            source.warn("the file is cut short");
        }
        let (chunk, after_chunk) = after_header.split_at(length.min(after_header.len()));
        match kind {
            b"JSON" if json.is_none() => json = Some(chunk),
            b"BIN\0" if binary.is_none() => binary = Some(chunk),
            _ => {}
        }
        // A chunk's length should include its padding. Some writers leave the padding out of the length, and some write
        // none.
        let is_unpadded = after_chunk.get(4..8) == Some(b"BIN\0");
        let padding = if is_unpadded { 0 } else { chunk.len().next_multiple_of(4) - chunk.len() };
        rest = after_chunk.get(padding..).unwrap_or_default();
    }
    let Some(json) = json else { return Err(Fault::damaged("the GLB has no JSON chunk")) };
    Ok(GlbChunks { json, binary: binary.unwrap_or_default(), length })
}

pub(super) fn parse(json: &[u8], source: &mut Source) -> Result<Document, Fault> {
    let decoded = text::decode(json);
    let json = decoded.trim_end_matches(text::END_PADDING);

    // The preamble is read first, since another version or an extension may give the rest another structure.
    let preamble: Preamble = from_json(json, |_| {})?;
    if let Some(asset) = &preamble.asset {
        check_version(asset)?;
    }
    check_extensions(preamble.extensions_required, json, source)?;

    let warn_of_lost = |name: &str| source.warn(format_args!("ignored a `{name}` that is not all numbers"));
    let mut document: Document = from_json(json, warn_of_lost)?;
    if preamble.asset.is_none() && document.meshes.is_empty() {
        return Err(Fault::Foreign("JSON, but not glTF"));
    }
    // A file that is only a library of meshes has no nodes, so each mesh is given one.
    if document.nodes.is_empty() {
        document.scenes.clear();
        for mesh in 0..document.meshes.len() {
            document.nodes.push(schema::Node { mesh: Some(mesh), ..schema::Node::default() });
        }
    }
    Ok(document)
}

/// Parses strictly, and then leniently. The strict parser's error is reported, since it has a line and a column.
fn from_json<T: DeserializeOwned>(json: &str, report_lost: impl FnMut(&str)) -> Result<T, Fault> {
    serde_json::from_str(json).or_else(|error| {
        let repaired = parse_leniently(json, report_lost);
        repaired.ok_or_else(|| Fault::damaged(format_args!("its JSON is not valid glTF: {error}")))
    })
}

/// Refuses other major versions. A later minor version only adds features, so it is read unless `minVersion` forbids
/// that.
fn check_version(asset: &schema::Asset) -> Result<(), Fault> {
    match (version_in(&asset.version), version_in(&asset.min_version)) {
        (Some([1, _]), _) => Err(Fault::Foreign(VERSION_1)),
        (_, Some([major, minor])) if [major, minor] > [2, 0] => Err(Fault::Version { major, minor }),
        (Some([major, _]), None) if major > 2 => Err(Fault::Foreign(LATER_VERSION)),
        _ => Ok(()),
    }
}

/// Returns the major and minor numbers of a version, which should be a string but is sometimes a number.
fn version_in(value: &Value) -> Option<[u32; 2]> {
    let text = value.to_string();
    let mut numbers = text.trim_matches('"').split('.').map(|number| number.trim().parse().ok());
    Some([numbers.next()??, numbers.next().flatten().unwrap_or(0)])
}

fn check_extensions(required: Vec<String>, json: &str, source: &mut Source) -> Result<(), Fault> {
    let mut whole_document = None;
    let mut ignored = Vec::new();
    for extension in required {
        if SUPPORTED_EXTENSIONS.contains(&extension.as_str()) {
            continue;
        }
        let (_, subject) = extension.split_once('_').unwrap_or_default();
        let is_known = NOT_GEOMETRY.iter().any(|start| subject.starts_with(start));
        if !is_known {
            let document = whole_document.get_or_insert_with(|| parse_leniently(json, |_| {}).unwrap_or(Value::Null));
            if !is_used_only_outside_geometry(&extension, document) {
                return Err(Fault::Extension(extension));
            }
        }
        ignored.push(extension);
    }
    if !ignored.is_empty() {
        source.warn(format_args!("shown without {}, which the file requires", ignored.join(", ")));
    }
    Ok(())
}

/// Returns false also for an extension that appears nowhere, since it may change what the numbers mean, as quantisation
/// does.
fn is_used_only_outside_geometry(extension: &str, document: &Value) -> bool {
    let is_used_in = |lists: &[&str]| lists.iter().any(|list| has_key(&document[list], extension));
    is_used_in(&OTHER_LISTS) && !is_used_in(&GEOMETRY_LISTS)
}

/// Searches for `key` at any depth.
fn has_key(value: &Value, key: &str) -> bool {
    let mut pending = vec![value];
    while let Some(value) = pending.pop() {
        match value {
            Value::Object(fields) if fields.contains_key(key) => return true,
            Value::Object(fields) => pending.extend(fields.values()),
            Value::Array(items) => pending.extend(items),
            _ => {}
        }
    }
    false
}

/// Parses a document without its nulls, NaNs and indices of −1, and with `3.0` read as `3`. The name of each vector
/// that is dropped is passed to `report_lost`.
fn parse_leniently<T: DeserializeOwned>(json: &str, mut report_lost: impl FnMut(&str)) -> Option<T> {
    let mut document: Value =
        serde_json::from_str(json).or_else(|_| serde_json::from_str(&with_nulls_for_non_numbers(json))).ok()?;
    let mut pending = vec![&mut document];
    while let Some(value) = pending.pop() {
        match value {
            Value::Object(fields) => {
                drop_broken_vectors(fields, &mut report_lost);
                repair_object(fields);
                pending.extend(fields.values_mut());
            }
            Value::Array(items) => pending.extend(items),
            Value::Number(number) => repair_number(number),
            _ => {}
        }
    }
    // The value goes back through text, so that the schema's deserialisers are compiled only once.
    serde_json::from_str(&document.to_string()).ok()
}

/// Replaces NaN and infinity with `null`. Strings are left alone, since a name or a data URI may contain `NaN`.
fn with_nulls_for_non_numbers(json: &str) -> String {
    let mut repaired = String::with_capacity(json.len());
    let mut rest = json;
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        let unsigned = token.trim_start_matches(['-', '+']);
        let is_non_number = NON_NUMBERS
            .iter()
            .any(|start| unsigned.get(..start.len()).is_some_and(|word| word.eq_ignore_ascii_case(start)));
        repaired.push_str(if is_non_number { "null" } else { token });
        rest = after;
    }
    repaired
}

/// Returns the length in bytes of the string, bare word or punctuation at the start of `json`.
fn token_length(json: &str) -> usize {
    if !json.starts_with('"') {
        let ends_a_word = |character: char| character.is_ascii_whitespace() || "\"[]{},:".contains(character);
        return json.find(ends_a_word).unwrap_or(json.len()).max(1);
    }
    let mut is_escaped = false;
    for (index, byte) in json.bytes().enumerate().skip(1) {
        if byte == b'"' && !is_escaped {
            return index + 1;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    json.len()
}

fn drop_broken_vectors(fields: &mut Map<String, Value>, report_lost: &mut impl FnMut(&str)) {
    for name in VECTORS {
        if fields.get(name).and_then(Value::as_array).is_some_and(|numbers| numbers.contains(&Value::Null)) {
            fields.remove(name);
            report_lost(name);
        }
    }
}

fn repair_object(fields: &mut Map<String, Value>) {
    // Exporters write −1 for a missing index, but a texture may really be rotated by that angle.
    fields.retain(|name, value| !value.is_null() && (*value != -1 || name == "rotation"));
    if let Some(Value::Array(colour)) = fields.get_mut("baseColorFactor") {
        colour.resize(4, 1.into());
    }
}

fn repair_number(number: &mut Number) {
    let Some(float) = number.as_f64() else { return };
    if float.fract() == 0.0 && float.abs() < 1e15 {
        *number = (float as i64).into();
    }
}
