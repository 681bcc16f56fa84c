//! What a file asks of its reader: a version, and extensions. Only what could change the shape is a reason to refuse.

use serde_json::Value;

use super::lenient;
use super::schema::Asset;
use crate::load::error::Fault;
use crate::load::source::Source;

pub(super) const VERSION_1: &str = "glTF 1.0, which was superseded by 2.0";
pub(super) const LATER_VERSION: &str = "a later version of glTF than 2.0";

const FOLLOWED: [&str; 14] = [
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

/// How the names begin, after the vendor's prefix, of extensions that are about anything but the shape.
const NOT_OF_THE_SHAPE: [&str; 18] = [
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

/// The lists from which the shape is read.
const SHAPE_LISTS: [&str; 7] = ["buffers", "bufferViews", "accessors", "meshes", "skins", "nodes", "scenes"];
const OTHER_LISTS: [&str; 6] = ["materials", "textures", "images", "samplers", "animations", "cameras"];

/// A later minor version only adds, so it can be read unless `minVersion` says that it cannot.
pub(super) fn check_version(asset: &Asset) -> Result<(), Fault> {
    match (version_in(&asset.version), version_in(&asset.min_version)) {
        (Some([1, _]), _) => Err(Fault::Foreign(VERSION_1)),
        (_, Some(least)) if least > [2, 0] => {
            let [major, minor] = least;
            Err(Fault::Version { major, minor })
        }
        (Some([major, _]), None) if major > 2 => Err(Fault::Foreign(LATER_VERSION)),
        _ => Ok(()),
    }
}

/// The major and the minor number. It should be a string, and is sometimes a number.
fn version_in(value: &Value) -> Option<[u32; 2]> {
    let text = value.to_string();
    let mut numbers = text.trim_matches('"').split('.').map(|number| number.trim().parse().ok());
    Some([numbers.next()??, numbers.next().flatten().unwrap_or(0)])
}

pub(super) fn check_extensions(required: Vec<String>, json: &str, source: &mut Source) -> Result<(), Fault> {
    let mut whole_document = None;
    let mut ignored = Vec::new();
    for extension in required {
        if FOLLOWED.contains(&extension.as_str()) {
            continue;
        }
        let (_, subject) = extension.split_once('_').unwrap_or_default();
        let is_known = NOT_OF_THE_SHAPE.iter().any(|start| subject.starts_with(start));
        if !is_known {
            let document = whole_document.get_or_insert_with(|| lenient::parse(json, |_| {}).unwrap_or(Value::Null));
            if !is_used_only_beside_the_shape(&extension, document) {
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

/// An extension that is used nowhere may still change what the numbers mean, as quantisation does.
fn is_used_only_beside_the_shape(extension: &str, document: &Value) -> bool {
    let is_used_in = |lists: &[&str]| lists.iter().any(|list| has_key(&document[list], extension));
    is_used_in(&OTHER_LISTS) && !is_used_in(&SHAPE_LISTS)
}

/// At any depth.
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
