//! Tests files that were damaged in transit. What is left whole is read with a warning, and the rest is refused.

use serde_json::json;

use super::ply::{INDICES, LITTLE_ENDIAN, XYZ};
use super::*;

fn binary_ply(properties: &str, faces: &[[u32; 3]]) -> Vec<u8> {
    let header = ply::header(LITTLE_ENDIAN, &[("vertex", 400, properties), ("face", faces.len(), INDICES)]);
    let faces = faces.iter().flat_map(|face| [&[3], bytemuck::bytes_of(&face.map(u32::to_le))].concat());
    header.into_bytes().into_iter().chain(float_bytes(&hills())).chain(faces).collect()
}

fn binary_stl(spare: &[u8]) -> Vec<u8> {
    let points = hills();
    let facet =
        |[a, b, c]: [u32; 3]| [&[0; 12][..], &float_bytes(&[a, b, c].map(|it| points[it as usize])), spare].concat();
    [&[b' '; 80][..], &722_u32.to_le_bytes(), &Vec::from_iter(faces_of_hills().into_iter().flat_map(facet))].concat()
}

fn glb() -> Vec<u8> {
    let mut json = json!({
        "asset": { "version": "2.0" },
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 0 }] }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 400, "type": "VEC3" }],
        "bufferViews": [{ "buffer": 0, "byteLength": 4800 }],
        "buffers": [{ "byteLength": 4800 }],
    })
    .to_string();
    json += &" ".repeat(json.len().next_multiple_of(4) - json.len());
    let sized = |length: usize, kind: &[u8], data: &[u8]| [&(length as u32).to_le_bytes(), kind, data].concat();
    let chunks = [sized(json.len(), b"JSON", json.as_bytes()), sized(4800, b"BIN\0", &float_bytes(&hills()))].concat();
    [&b"glTF\x02\0\0\0"[..], &sized(12 + chunks.len(), b"", &chunks)].concat()
}

/// Returns the points of `hills` in each binary format.
fn binary_files() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("cloud.ply", binary_ply(XYZ, &[])),
        ("mesh.ply", binary_ply(XYZ, &faces_of_hills())),
        ("a.stl", binary_stl(&[0; 2])),
        ("a.pcd", [&b"FIELDS x y z\nPOINTS 400\nDATA binary\n"[..], &float_bytes(&hills())].concat()),
        ("a.npy", clouds::numpy_of(&hills())),
        ("a.las", las::LasFile::of(&hills()).bytes()),
        ("a.splat", splat_file(&hills())),
        ("a.glb", glb()),
    ]
}

#[test]
fn a_copy_that_ends_in_zeros_says_so_and_keeps_only_what_is_whole() {
    let faces =
        String::from_iter(faces_of_hills().iter().map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1)));
    let obj = rows(&hills()).lines().map(|row| format!("v {row}\n")).collect::<String>() + &faces;
    let text_files = [("a.xyz", rows(&hills()).into_bytes()), ("a.obj", obj.into_bytes())];
    for (name, mut bytes) in binary_files().into_iter().chain(text_files) {
        assert_eq!(read_bytes(name, bytes.clone()).warnings(), [""; 0], "{name}");
        let start = bytes.len() * 4 / 5;
        bytes[start..].fill(0);
        let model = read_bytes(name, bytes);
        assert_warns(&model, "may have been cut short");
        assert!(model.bounds()[0][2] > 7.9, "{name}: {:?}", model.bounds());
    }
}

#[test]
fn padding_and_one_point_at_the_origin_are_no_damage() {
    for (name, bytes) in binary_files().into_iter().filter(|(name, _)| !["a.stl", "a.splat"].contains(name)) {
        for padding in [&b"\r\n"[..], &[0; 500]] {
            assert_eq!(read_bytes(name, [&bytes, padding].concat()).warnings(), [""; 0], "{name}");
        }
    }
    let mut bytes = binary_ply(XYZ, &[]);
    let last_point = bytes.len() - 12;
    bytes[last_point..].fill(0);
    assert_eq!(read_bytes("a.ply", bytes).scene().points.len(), 400);
}

#[test]
fn what_only_looks_like_damage_costs_nothing() {
    let points_in = |points: &[DVec3]| read_bytes("a.npy", clouds::numpy_of(points)).scene().points.len();
    assert_eq!(points_in(&Vec::from_iter(hills().iter().map(|point| point.with_z(1e-40)))), 400);
    assert_eq!(points_in(&[DVec3::X, DVec3::Y, DVec3::X, DVec3::ZERO, DVec3::ZERO]), 3);

    let mut half_counted = binary_stl(&[0; 2]);
    half_counted[80..84].copy_from_slice(&361_u32.to_le_bytes());
    assert_eq!(read_bytes("a.stl", half_counted).triangle_count(), 722);
    let with_junk = [las::LasFile::of(&hills()).bytes(), vec![b'x'; 60]].concat();
    assert_eq!(read_bytes("a.las", with_junk).scene().points.len(), 400);
}

#[test]
fn a_byte_that_is_added_anywhere_is_never_measured_as_noise() {
    for (name, bytes) in binary_files() {
        for fifths in 2..5 {
            let mut bytes = bytes.clone();
            bytes.insert(bytes.len() * fifths / 5, 7);
            assert_refused(name, bytes, "bytes have been lost or added");
        }
    }
}

#[test]
fn binary_data_that_was_treated_as_text_is_refused_with_that_cause() {
    for (name, bytes) in binary_files() {
        let lines: Vec<_> = bytes.split(|&byte| byte == b'\n').collect();
        assert_refused(name, lines.join(&b"\r\n"[..]), "each LF became CR LF");
    }
    assert_refused("a.stl", String::from_utf8_lossy(&binary_stl(&[0; 2])).as_bytes(), "saved as UTF-8");
}

#[test]
fn records_that_are_not_as_the_header_says_are_refused() {
    assert_refused("a.stl", binary_stl(&[]), "48 bytes for each of the 722 records");
    assert_refused("a.ply", binary_ply("double x,double y,double z", &[]), "room only for floats");
    assert_refused("a.ply", binary_ply("float x,float y,float z,uchar red", &[]), "12 bytes for each of the 400");
    let mut swapped = binary_ply(XYZ, &[]);
    swapped.splice(11..24, *b"binary_big");
    assert_refused("a.ply", swapped, "the byte order");
}

#[test]
fn a_cut_is_named_as_the_likely_cause() {
    assert_warns(&read("a.xyz", "0 0 0\n1 1 1\n2 2"), "cut short");
    assert_warns(&read("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nf 1 2"), "cut short");
    let packed = gzipped(rows(&hills()).as_bytes());
    assert_refused("a.xyz.gz", &packed[..500], "cut short");
    assert_refused("a.gltf", [&b"{\"asset\": {"[..], &[0; 100], b"x", &[0; 100]].concat(), "ends in 100 zero bytes");
}
