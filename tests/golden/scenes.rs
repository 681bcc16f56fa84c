//! Small models, each of which shows one thing.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;
use std::path::Path;

use hither::Model;
use image::{ImageFormat, RgbaImage};
use serde_json::json;

pub fn from_models(name: &str) -> Model {
    Model::open(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("models/{name}.obj"))).unwrap()
}

/// Writes some files, and opens the first.
fn from_files(files: &[(&str, &[u8])]) -> Model {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let model = Model::open(folder.path().join(files[0].0)).unwrap();
    assert_eq!(model.warnings(), [""; 0]);
    model
}

fn png(side: u32, colour: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let image = RgbaImage::from_fn(side, side, |x, y| colour(x, y).into());
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// A smooth shape and a creased one, with faces so large that their edges stay apart.
pub fn ball_and_box() -> Model {
    const AROUND: u32 = 14;
    const DOWN: u32 = 8;
    let mut obj = "mtllib m.mtl\nusemtl blue\n".to_owned();
    for ring in 0..=DOWN {
        let (radius, y) = (PI * f64::from(ring) / f64::from(DOWN)).sin_cos();
        for step in 0..AROUND {
            let (sine, cosine) = (TAU * f64::from(step) / f64::from(AROUND)).sin_cos();
            writeln!(obj, "v {:.5} {y:.5} {:.5}", radius * sine - 0.7, radius * cosine).unwrap();
        }
    }
    for ring in 0..DOWN {
        for step in 0..AROUND {
            let here = ring * AROUND + step + 1;
            let next = ring * AROUND + (step + 1) % AROUND + 1;
            writeln!(obj, "f {here} {} {} {next}", here + AROUND, next + AROUND).unwrap();
        }
    }
    obj += "usemtl orange\n\
            v 0.1 -1 -0.6\nv 1.5 -1 -0.6\nv 1.5 0.2 -0.6\nv 0.1 0.2 -0.6\n\
            v 0.1 -1 0.8\nv 1.5 -1 0.8\nv 1.5 0.2 0.8\nv 0.1 0.2 0.8\n\
            f -4 -3 -2 -1\nf -5 -6 -7 -8\nf -3 -7 -6 -2\nf -8 -4 -1 -5\nf -1 -2 -6 -5\nf -8 -7 -3 -4\n";
    from_files(&[("m.obj", obj.as_bytes()), ("m.mtl", b"newmtl blue\nKd 0.3 0.6 0.9\nnewmtl orange\nKd 0.9 0.5 0.2\n")])
}

/// One quad that runs from under the eye far into the distance. Each quarter of its texture has its own colour.
pub fn textured_floor() -> Model {
    let obj = "mtllib m.mtl\nusemtl tiles\nv -6 0 6\nv 6 0 6\nv 6 0 -42\nv -6 0 -42\n\
               vt 0 0\nvt 6 0\nvt 6 24\nvt 0 24\nf 1/1 2/2 3/3 4/4\n";
    let quarters = [[240, 240, 240, 255], [200, 30, 30, 255], [30, 60, 200, 255], [10, 10, 10, 255]];
    let tiles = png(64, |x, y| quarters[(y / 32 * 2 + x / 32) as usize]);
    from_files(&[("m.obj", obj.as_bytes()), ("m.mtl", b"newmtl tiles\nKd 1 1 1\nmap_Kd t.png\n"), ("t.png", &tiles)])
}

/// A green fence with round holes, before a red wall.
pub fn cut_out() -> Model {
    let positions = [[-1.0_f32, -1.0, 0.0], [1.0, -1.0, 0.0], [-1.0, 1.0, 0.0], [1.0, 1.0, 0.0]];
    let uvs = [[0.0_f32, 3.0], [3.0, 3.0], [0.0, 0.0], [3.0, 0.0]];
    let numbers = positions.as_flattened().iter().chain(uvs.as_flattened());
    let buffer: Vec<u8> = numbers.flat_map(|number| number.to_le_bytes()).collect();
    let fence = png(32, |x, y| {
        let is_hole = (f64::from(x) - 15.5).hypot(f64::from(y) - 15.5) < 11.0;
        [60, 200, 90, if is_hole { 0 } else { 255 }]
    });
    let quad = |material| json!({ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "mode": 5, "material": material }] });
    let gltf = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0, 1] }],
        "nodes": [{ "name": "fence", "mesh": 0 }, { "name": "wall", "mesh": 1, "translation": [0.2, 0, -0.8] }],
        "meshes": [quad(0), quad(1)],
        "materials": [
            { "alphaMode": "MASK", "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } },
            { "pbrMetallicRoughness": { "baseColorFactor": [1, 0, 0, 1] } },
        ],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": "t.png" }],
        "buffers": [{ "uri": "m.bin", "byteLength": buffer.len() }],
        "bufferViews": [{ "buffer": 0, "byteLength": buffer.len() }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3" },
            { "bufferView": 0, "byteOffset": 48, "componentType": 5126, "count": 4, "type": "VEC2" },
        ],
    });
    from_files(&[("m.gltf", gltf.to_string().as_bytes()), ("m.bin", &buffer), ("t.png", &fence)])
}

/// The shape leans far back, so that its colours are right only with perspective-correct interpolation.
pub fn coloured_triangle() -> Model {
    Model::from_bytes("m.obj", "v -1 -0.5 0.3 1 0 0\nv 1 -0.5 0.3 0 1 0\nv 0 0.8 -5 0 0 1\nf 1 2 3\n").unwrap()
}

/// Hills, with neither normals nor colours.
pub fn point_cloud() -> Model {
    let mut obj = String::new();
    for row in -60..60 {
        for column in -60..60 {
            let (x, z) = (f64::from(column) / 60.0, f64::from(row) / 60.0);
            writeln!(obj, "v {x:.4} {:.4} {z:.4}", (x * 5.0).sin() * (z * 4.0).cos() * 0.25).unwrap();
        }
    }
    Model::from_bytes("m.obj", obj).unwrap()
}

/// A helix through a square, and a line that lies in the square.
pub fn lines() -> Model {
    let mut obj = "mtllib m.mtl\nusemtl grey\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n\
                   usemtl yellow\nl 1 3\n"
        .to_owned();
    for step in 0..=60 {
        let (sine, cosine) = (f64::from(step) * 0.3).sin_cos();
        writeln!(obj, "v {:.4} {:.4} {:.4}", f64::from(step) / 20.0 - 1.5, sine * 0.6, cosine * 0.6).unwrap();
        if step > 0 {
            obj += "l -2 -1\n";
        }
    }
    from_files(&[("m.obj", obj.as_bytes()), ("m.mtl", b"newmtl grey\nKd 0.4 0.4 0.5\nnewmtl yellow\nKd 1 0.9 0.1\n")])
}
