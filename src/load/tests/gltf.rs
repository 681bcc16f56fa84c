use base64::Engine;
use glam::{DAffine3, Vec3, dvec3};
use serde_json::{Value, json};

use super::*;
use crate::Cull;
use crate::data::{Asset, Dataset, PackedNormal};
use crate::evaluate::evaluate;

/// Returns a unit square's corners in strip order as floats, then the bytes 3, 0, 0, 0, then the floats 1, 3, 0.
fn buffer() -> Vec<u8> {
    let corners = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0].map(f32::to_le_bytes);
    let vector = [1.0, 3.0, 0.0].map(f32::to_le_bytes);
    [corners.as_flattened(), &[3, 0, 0, 0], vector.as_flattened()].concat()
}

pub(super) fn data_uri(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))
}

fn document() -> Value {
    json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "name": "Tür", "children": [1] }, { "mesh": 0 }],
        "meshes": [{
            "name": "square",
            "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 0 }, "mode": 5, "material": 0 }],
        }],
        "materials": [{ "pbrMetallicRoughness": { "baseColorFactor": [1, 0, 0, 0.2] } }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3" }],
        "bufferViews": [{ "buffer": 0, "byteLength": 64 }],
        "buffers": [{ "byteLength": 64, "uri": data_uri(&buffer()) }],
    })
}

pub(super) fn sample() -> String {
    format!("{:#}\n", document())
}

pub(super) fn glb() -> Vec<u8> {
    let mut document = document();
    document["buffers"][0] = json!({ "byteLength": 64 });
    let chunk = |kind: &[u8], data: &[u8]| [&(data.len() as u32).to_le_bytes(), kind, data].concat();
    [&b"glTF\x02\0\0\0\0\0\0\0"[..], &chunk(b"JSON", document.to_string().as_bytes()), &chunk(b"BIN\0", &buffer())]
        .concat()
}

/// Loads the sample document after a change that must leave it readable.
pub(super) fn changed(change: impl FnOnce(&mut Value)) -> Model {
    try_changed(change).unwrap()
}

pub(super) fn primitive(document: &mut Value) -> &mut Value {
    &mut document["meshes"][0]["primitives"][0]
}

/// Adds an entry to one of the document's lists, and returns its index.
pub(super) fn push(document: &mut Value, list: &str, entry: Value) -> usize {
    let list = document[list].as_array_mut().unwrap();
    list.push(entry);
    list.len() - 1
}

fn try_changed(change: impl FnOnce(&mut Value)) -> Result<Model, Error> {
    let mut document = document();
    change(&mut document);
    Model::from_bytes("m.gltf", document.to_string())
}

#[test]
fn nodes_give_names_and_a_glb_reads_as_its_json_does() {
    for model in [read("m", &sample()), Model::from_bytes("m", glb()).unwrap()] {
        assert_eq!(names(&model), ["Tür/square"]);
        assert_eq!(area(&model), 1.0);
        assert_eq!(colour_at(&model, 0.5, 0.25), RED);
    }
}

#[test]
fn each_primitive_mode_gives_the_right_number_of_primitives() {
    let counts = |mode: usize| {
        let model = changed(|document| primitive(document)["mode"] = json!(mode));
        [model.scene().points.len(), model.scene().lines.len(), model.triangle_count()]
    };
    let wanted = [[4, 0, 0], [0, 2, 0], [0, 4, 0], [0, 3, 0], [0, 0, 1], [0, 0, 2], [0, 0, 2]];
    assert_eq!(std::array::from_fn(counts), wanted);
    assert_refused("there is no primitive mode 7", |document| primitive(document)["mode"] = json!(7));
}

#[test]
fn a_mirrored_node_keeps_its_front_and_a_double_sided_one_has_no_back() {
    let shows = |scale: [f64; 3], double_sided: bool| {
        let model = changed(|document| {
            document["nodes"][0]["scale"] = json!(scale);
            document["materials"][0]["doubleSided"] = json!(double_sided);
        });
        let middle = 0.5 * scale[0];
        let camera = Camera::new([middle, 0.5, 3.0], [middle, 0.5, 0.0], [0.0, 1.0, 0.0]);
        let image = Renderer::new().with_cull(Cull::Back).render(&model, &camera, 9, 9).clone();
        image.pixel(4, 4).unwrap()[3] > 0
    };
    assert!(shows([-1.0, 1.0, 1.0], false));
    assert!(!shows([1.0, 1.0, -1.0], false));
    assert!(shows([1.0, 1.0, -1.0], true));
}

#[test]
fn a_single_sided_sheet_is_first_seen_from_its_front() {
    let model = changed(|document| document["nodes"][0]["scale"] = json!([1, 1, -1]));
    assert!(model.camera(9, 9).eye()[2] < 0.0);
    let ceiling = changed(|document| document["nodes"][0]["rotation"] = json!([1, 0, 0, 1]));
    assert!(ceiling.camera(9, 9).eye()[1] < 0.0);
}

#[test]
fn sparse_and_quantised_accessors_are_decoded() {
    let sparse = json!({
        "count": 1,
        "indices": { "bufferView": 0, "byteOffset": 48, "componentType": 5121 },
        "values": { "bufferView": 0, "byteOffset": 52 },
    });
    assert_eq!(changed(|document| document["accessors"][0]["sparse"] = sparse).bounds()[1], [1.0, 3.0, 0.0]);
    let quantised = changed(|document| {
        document["buffers"][0]["uri"] = json!(data_uri(&[0, 0, 0, 9, 127, 0, 0, 9, 0, 0x80, 0, 9]));
        document["bufferViews"][0] = json!({ "buffer": 0, "byteLength": 12, "byteStride": 4 });
        document["accessors"][0] =
            json!({ "bufferView": 0, "componentType": 5120, "normalized": true, "count": 3, "type": "VEC3" });
    });
    assert_eq!(quantised.bounds(), [[0.0, -1.0, 0.0], [1.0, 0.0, 0.0]]);
}

#[test]
fn morphs_skins_and_instances_stand_in_their_default_pose() {
    let morphed = changed(|document| {
        primitive(document)["targets"] = json!([{ "POSITION": 0 }]);
        document["meshes"][0]["weights"] = json!([0.5]);
    });
    assert_eq!(morphed.bounds()[1], [1.5, 1.5, 0.0]);
    let instancing = json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": 0 } } });
    let instanced = changed(|document| document["nodes"][1]["extensions"] = instancing);
    assert_eq!(instanced.bounds()[1], [2.0, 2.0, 0.0]);
    let skinned = changed(|document| {
        document["nodes"] = json!([
            { "children": [1], "translation": [4_500_000.25, 0, 0] },
            { "mesh": 0, "skin": 0, "translation": [0, 9, 0] },
        ]);
        document["skins"] = json!([{ "joints": [0] }]);
        let all_zeros = json!({ "componentType": 5121, "count": 4, "type": "VEC4" });
        push(document, "accessors", all_zeros);
        *primitive(document) = json!({ "attributes": { "POSITION": 0, "JOINTS_0": 1, "WEIGHTS_0": 0 }, "mode": 5 });
    });
    assert_eq!(skinned.bounds()[1][0], 4_500_001.25);
}

fn asset_of(change: impl FnOnce(&mut Value)) -> Asset {
    let mut document = document();
    change(&mut document);
    read_asset("m.gltf", document.to_string().as_bytes())
}

/// Adds an accessor of floats in a buffer of its own, and returns its index.
fn add_floats(document: &mut Value, shape: &str, elements: &[&[f32]]) -> Value {
    let bytes = Vec::from_iter(elements.concat().into_iter().flat_map(f32::to_le_bytes));
    let buffer = push(document, "buffers", json!({ "uri": data_uri(&bytes) }));
    let view = push(document, "bufferViews", json!({ "buffer": buffer, "byteLength": bytes.len() }));
    let accessor = json!({ "bufferView": view, "componentType": 5126, "count": elements.len(), "type": shape });
    push(document, "accessors", accessor).into()
}

#[test]
fn a_mesh_is_read_once_in_its_own_coordinates() {
    let asset = asset_of(|document| {
        let instancing = json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": 0 } } });
        document["nodes"][0] = json!({ "mesh": 0, "children": [1], "scale": [2, 2, 2], "extensions": instancing });
    });
    assert_eq!(instances_and_datasets(&asset), [5, 1]);
    let Some(Dataset::Surface(surface)) = asset.datasets().next() else { panic!("the square is a surface") };
    assert_eq!(surface.positions.get(3), dvec3(1.0, 1.0, 0.0));
    assert!(surface.deformation.is_none() && surface.vertex_normals.is_empty());
}

#[test]
fn changing_weights_and_joints_and_evaluating_again_gives_a_new_pose() {
    // Only the last corner moves. The morph lifts it, and it follows the two joints equally.
    let mut asset = asset_of(|document| {
        let lift = add_floats(document, "VEC3", &[&[0.0; 3], &[0.0; 3], &[0.0; 3], &[0.0, 0.0, 4.0]]);
        let joints = add_floats(document, "VEC4", &[&[0.0, 1.0, 0.0, 0.0][..]; 4]);
        let weights = add_floats(document, "VEC4", &[&[0.0; 4], &[0.0; 4], &[0.0; 4], &[0.5, 0.5, 0.0, 0.0]]);
        *primitive(document) = json!({
            "attributes": { "POSITION": 0, "JOINTS_0": joints, "WEIGHTS_0": weights },
            "targets": [{ "POSITION": lift }],
            "mode": 5,
        });
        document["nodes"] = json!([{ "children": [2, 1] }, {}, { "mesh": 0, "skin": 0 }]);
        document["skins"] = json!([{ "joints": [0, 1] }]);
    });
    let last_corner =
        |asset: &Asset| evaluate(vec![asset.clone()], &Progress::default()).unwrap().draft.scene().position(3);
    assert_eq!(last_corner(&asset), Vec3::new(1.0, 1.0, 0.0));
    asset.nodes[1].morph_weights = vec![0.5];
    assert_eq!(last_corner(&asset), Vec3::new(1.0, 1.0, 2.0));
    asset.nodes[2].transform = DAffine3::from_scale(DVec3::splat(3.0));
    assert_eq!(last_corner(&asset), Vec3::new(2.0, 2.0, 4.0));
}

#[test]
fn an_uneven_scale_costs_a_normal_no_precision() {
    let model = changed(|document| {
        let normals = add_floats(document, "VEC3", &[&[0.0005, 0.0, 1.0][..]; 4]);
        primitive(document)["attributes"]["NORMAL"] = normals;
        document["nodes"][0]["scale"] = json!([1, 1, 2000]);
    });
    assert_eq!(model.scene().triangles.normals.values, [[PackedNormal::new(Vec3::new(1.0, 0.0, 1.0)); 3]; 2]);
}

#[test]
fn an_unusable_vertex_does_not_shift_the_morphs_of_the_others() {
    let model = changed(|document| {
        let positions = add_floats(document, "VEC3", &[&[f32::NAN; 3], &[1.0, 0.0, 0.0], &[0.0, 1.0, 0.0], &[1.0; 3]]);
        document["meshes"][0] = json!({
            "primitives": [{ "attributes": { "POSITION": positions }, "targets": [{ "POSITION": 0 }], "mode": 5 }],
            "weights": [1],
        });
    });
    assert_eq!(model.scene().triangle(0), [Vec3::X * 2.0, Vec3::new(2.0, 2.0, 1.0), Vec3::Y * 2.0]);
    assert_warns(&model, "skipped a face");
}

#[test]
fn instances_that_overflow_give_one_warning_and_keep_their_face_numbers() {
    let model = changed(|document| {
        document["nodes"][0]["children"] = json!([2, 2, 1]);
        push(document, "nodes", json!({ "mesh": 0, "scale": [1e30, 1, 1] }));
    });
    assert_eq!((model.triangle_count(), model.scene().triangles.face_of(0), model.warnings().len()), (2, 4, 1));
    assert_warns(&model, "the first of 2");
}

#[test]
fn a_damaged_morph_target_spoils_its_primitive_only_if_it_has_weight() {
    let with_weight = |weight: f64| {
        try_changed(|document| {
            primitive(document)["targets"] = json!([{ "POSITION": 9 }]);
            document["meshes"][0]["weights"] = json!([weight]);
        })
    };
    assert!(with_weight(0.0).unwrap().warnings().is_empty());
    assert!(with_weight(1.0).unwrap_err().to_string().contains("there is no accessor 9"));
}

#[track_caller]
fn assert_refused(phrase: &str, change: impl FnOnce(&mut Value)) {
    let message = try_changed(change).unwrap_err().to_string();
    assert!(message.contains(phrase), "{message}");
}

/// Returns a chain of nodes, each of which lists the next as its child `repeats` times.
fn chain_of_nodes(length: usize, repeats: usize) -> Value {
    let mut nodes: Vec<Value> = (1..length).map(|next| json!({ "children": vec![next; repeats] })).collect();
    nodes.push(json!({}));
    Value::Array(nodes)
}

#[test]
fn an_unreadable_or_oversized_file_is_refused_at_once() {
    let unknown = "VENDOR_mesh_compression";
    assert_refused(unknown, |document| document["extensionsRequired"] = json!([unknown]));
    assert_refused("its own ancestor", |document| document["nodes"][1]["children"] = json!([0]));
    assert_refused("over the limit", |document| document["accessors"][0]["count"] = json!(4_000_000_000_u64));
    assert_refused("past the end", |document| document["accessors"][0]["count"] = json!(400));
    assert_refused("no positions", |document| document["accessors"][0]["bufferView"] = Value::Null);
    assert_refused("objects and instances", |document| document["nodes"] = chain_of_nodes(60, 2));
    assert_refused("levels of nodes", |document| document["nodes"] = chain_of_nodes(2000, 1));
}

#[test]
fn a_fault_outside_the_mesh_does_not_lose_the_mesh() {
    let odd_json = sample()
        .replace("\"count\": 4", "\"count\": 4.0, \"min\": [NaN], \"sparse\": null")
        .replace("\"material\": 0", "\"material\": -1");
    assert_eq!(area(&read("m", &odd_json)), 1.0);

    let whole_glb = glb();
    for model in [
        changed(|document| _ = push(document, "buffers", json!({ "uri": "animation.bin" }))),
        changed(|document| document["nodes"][0]["children"] = json!([9, 1])),
        changed(|document| primitive(document)["attributes"]["NORMAL"] = json!(9)),
        Model::from_bytes("m", &whole_glb[..whole_glb.len() - 10]).unwrap(),
    ] {
        assert_eq!(area(&model), 1.0, "{:?}", model.warnings());
        assert_eq!(model.warnings().len(), 1, "{:?}", model.warnings());
    }
}

#[test]
fn repairing_a_bare_nan_leaves_strings_alone() {
    let name = r#"NaN \" -Infinity \\"#;
    let text = sample().replace("Tür", name).replace("\"count\": 4", "\"count\": 4, \"min\": [NaN,-inf, Infinity]");
    assert_eq!(names(&read("m", &text)), [r#"NaN " -Infinity \/square"#]);

    let model = read("m", &sample().replace("\"mesh\": 0", "\"mesh\": 0, \"scale\": [2, -nan(ind), 2]"));
    assert_eq!(area(&model), 1.0);
    assert_warns(&model, "ignored a `scale`");
}

#[test]
fn only_a_version_that_cannot_be_read_is_refused() {
    let later = json!({ "version": "2.1", "minVersion": "2.1" });
    assert_refused("minVersion asks for glTF 2.1", |document| document["asset"] = later);
    assert_refused("later version", |document| document["asset"]["version"] = json!("10.0"));
    for asset in
        [json!({ "version": "2.9" }), json!({ "version": "2.1", "minVersion": "2.0" }), json!({ "version": 2 })]
    {
        assert_eq!(area(&changed(|document| document["asset"] = asset)), 1.0);
    }
}

#[test]
fn a_required_extension_is_refused_only_if_it_may_change_the_geometry() {
    let requiring = |extension: &str, used_in: &str| {
        try_changed(|document| {
            document["extensionsRequired"] = json!([extension]);
            document[used_in][0]["extensions"] = json!({ extension: {} });
        })
    };
    assert!(requiring("KHR_materials_unlit", "materials").unwrap().warnings().is_empty());
    for (extension, used_in) in [("KHR_lights_punctual", "nodes"), ("EXT_texture_avif", "nodes"), ("A_b", "materials")]
    {
        assert_warns(&requiring(extension, used_in).unwrap(), extension);
    }
    for used_in in ["bufferViews", "meshes", "nodes"] {
        assert_eq!(requiring("A_b", used_in).unwrap_err().kind(), ErrorKind::Unsupported);
    }
}

#[test]
fn other_scenes_and_hidden_nodes_are_left_out_with_a_warning() {
    let two_scenes =
        changed(|document| document["scenes"] = json!([{ "nodes": [0] }, { "name": "Night", "nodes": [1] }]));
    assert_eq!(two_scenes.warnings(), ["m.gltf: left out scene 1 `Night`: only scene 0 is shown"]);

    let visibility = |visible: bool| json!({ "KHR_node_visibility": { "visible": visible } });
    let model = changed(|document| {
        document["nodes"][0]["extensions"] = visibility(false);
        document["nodes"][1]["extensions"] = visibility(true);
        push(document, "nodes", json!({ "name": "shown", "mesh": 0 }));
        document["scenes"][0]["nodes"] = json!([0, 2]);
    });
    assert_eq!(names(&model), ["shown"]);
    assert_warns(&model, "left out node `square`");
}

#[test]
fn faces_without_normals_are_flat() {
    let corners = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.2].map(f32::to_le_bytes);
    let model = changed(|document| document["buffers"][0]["uri"] = json!(data_uri(corners.as_flattened())));
    let [first, second] = [0, 1].map(|id| model.scene().corner_normals(crate::scene::PrimitiveId(id)));
    assert_eq!([first, second], [[first[0]; 3], [second[0]; 3]]);
    assert_ne!(first, second);
}

#[test]
fn a_glb_chunk_length_may_omit_the_padding() {
    let mut bytes = glb();
    let end_of_json = bytes.len() - 64 - 8;
    for spaces in 0..4 {
        let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) + 1;
        bytes.splice(12..16, length.to_le_bytes());
        bytes.insert(end_of_json, b' ');
        let mut padded = bytes.clone();
        let end = end_of_json + spaces + 1;
        padded.splice(end..end, vec![0; end.next_multiple_of(4) - end]);
        assert_eq!(area(&Model::from_bytes("m", padded).unwrap()), 1.0);
    }
}

#[test]
fn a_map_tile_stands_at_its_place_on_the_earth() {
    let model = changed(|document| {
        document["extensionsRequired"] = json!(["CESIUM_RTC"]);
        document["extensions"] = json!({ "CESIUM_RTC": { "center": [0, 6_378_137, 0] } });
    });
    assert_eq!((model.bounds()[0], model.scene().up.as_vec3()), ([0.0, 0.0, -6_378_137.0], glam::Vec3::NEG_Z));
}

#[test]
fn a_splat_has_linear_scales_an_xyzw_rotation_and_the_transform_of_its_node() {
    let root = 0.5_f32.sqrt();
    let numbers = [1.0, 2.0, 3.0, 2.0, 1.0, 1.0, 0.0, 0.0, root, root, 0.8, 5.3174, 0.0, -9.0];
    let model = changed(|document| {
        let accessor = |(start, shape)| json!({ "bufferView": 0, "byteOffset": 4 * start, "componentType": 5126, "count": 1, "type": shape });
        document["accessors"] =
            [(0, "VEC3"), (3, "VEC3"), (6, "VEC4"), (10, "SCALAR"), (11, "VEC3")].map(accessor).into();
        document["buffers"][0] = json!({ "uri": data_uri(numbers.map(f32::to_le_bytes).as_flattened()) });
        document["nodes"][0]["scale"] = json!([1, 3, 1]);
        let mut splats =
            json!({ "mode": 0, "attributes": { "POSITION": 0 }, "extensions": { "KHR_gaussian_splatting": {} } });
        for (name, accessor) in ["SCALE", "ROTATION", "OPACITY", "SH_DEGREE_0_COEF_0"].into_iter().zip(1..) {
            splats["attributes"][format!("KHR_gaussian_splatting:{name}")] = json!(accessor);
        }
        *primitive(document) = splats;
    });
    let splat = model.scene().splat_clouds[0].splats[0];
    assert_eq!((model.bounds()[0], splat.colour, splat.opacity), ([1.0, 6.0, 3.0], [510, 128, 0], 204));
    assert!(splat.covariance[0].abs_diff_eq([1.0, 36.0, 1.0].into(), 1e-4), "{splat:?}");
}

#[test]
fn the_tip_of_a_cone_may_end_its_buffer_in_zeros() {
    let rim = (0..8).map(|step| DVec3::new(f64::from(step).cos(), f64::from(step).sin(), 1.0));
    let positions = float_bytes(&Vec::from_iter(rim.chain([DVec3::ZERO; 8])));
    let indices = Vec::from_iter((0..8).flat_map(|step| [step, (step + 1) % 8, step + 8]));
    let model = changed(|document| {
        document["accessors"] = json!([
            { "bufferView": 0, "byteOffset": 24, "componentType": 5126, "count": 16, "type": "VEC3" },
            { "bufferView": 0, "componentType": 5121, "count": 24, "type": "SCALAR" },
        ]);
        document["bufferViews"][0]["byteLength"] = json!(216);
        document["buffers"][0] = json!({ "uri": data_uri(&[indices, positions].concat()) });
        *primitive(document) = json!({ "attributes": { "POSITION": 0 }, "indices": 1 });
    });
    assert_eq!((model.triangle_count(), model.warnings()), (8, &[][..]));
}
