//! Tests each reader on files as they are really written, and on files that are damaged.

mod broken_copies;
mod bulk;
mod clouds;
mod conventions;
mod damage;
mod gltf;
mod gltf_materials;
mod las;
mod obj;
mod off;
mod ply;
mod sources;
mod stl;
mod tables;
mod textures;
mod three_mf;
mod vtk;

use std::io::Write;

use glam::DVec3;

use super::{Aliases, Error, ErrorKind, Input, Progress, Purpose, Request, format_names};
use crate::{Camera, Model, Renderer, Shading};

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];

/// Writes the files into a new folder, and opens the first.
fn open(files: &[(&str, &[u8])]) -> Result<Model, Error> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    Model::open(folder.path().join(files[0].0))
}

fn read(name: &str, text: &str) -> Model {
    read_bytes(name, text)
}

fn read_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Model {
    Model::from_bytes(name, bytes).unwrap()
}

/// Loads several texts, each with its name, as one scene.
fn read_together(files: [(&str, &str); 2]) -> Model {
    let input = |(name, text): (&str, &str)| Input::Memory {
        name: name.into(),
        bytes: Vec::from(text).into(),
        companions: &[],
    };
    Model::load(&Request { inputs: files.map(input).into(), texture: None }, &Progress::default()).unwrap()
}

/// Reads a file without evaluating it.
fn read_asset(name: &str, bytes: &[u8]) -> crate::data::Asset {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    Request::of(Input::File(path)).read(Purpose::Drawing, &Progress::default()).unwrap().assets.remove(0)
}

/// Counts an asset's instances, and the distinct datasets that they show.
fn instances_and_datasets(asset: &crate::data::Asset) -> [usize; 2] {
    let distinct: std::collections::HashSet<_> = asset.datasets().map(std::ptr::from_ref).collect();
    [asset.datasets().count(), distinct.len()]
}

fn area(model: &Model) -> f64 {
    (model.scene().measures().area * 1e4).round() / 1e4
}

fn names(model: &Model) -> Vec<String> {
    model.scene().drawn_objects().map(|object| model.scene().path(object).join("/")).collect()
}

/// Lists the fields with their ranges, as in `heat 0..10, tag 1..2`.
fn fields_of(model: &Model) -> String {
    let spelled = |field: &crate::scene::Field| {
        let range = field.summary(None).extremes.unwrap();
        format!("{} {}..{}", field.unique_name, range.low, range.high)
    };
    model.scene().fields.all.iter().map(spelled).collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn assert_warns(model: &Model, phrase: &str) {
    assert!(model.warnings()[0].contains(phrase), "{:?}", model.warnings());
}

#[track_caller]
fn assert_refused(name: &str, bytes: impl Into<Vec<u8>>, cause: &str) {
    match Model::from_bytes(name, bytes) {
        Ok(model) => panic!("{name} was read, with {:?}", model.warnings()),
        Err(error) => assert!(error.to_string().contains(cause), "{error}"),
    }
}

/// Returns 20×20 points of land that is 300 wide and 24 high.
fn hills() -> Vec<DVec3> {
    let point = |x: f64, y: f64| DVec3::new(300.0 * x, 300.0 * y, 20.0 + 12.0 * (7.0 * x).sin() * (5.0 * y).cos());
    (0..400).map(|index| point(f64::from(index / 20) / 19.0, f64::from(index % 20) / 19.0)).collect()
}

/// Returns the 722 triangles between the points of `hills`, with indices counted from 0.
fn faces_of_hills() -> Vec<[u32; 3]> {
    (0..380).filter(|a| a % 20 < 19).flat_map(|a| [[a, a + 20, a + 21], [a, a + 21, a + 1]]).collect()
}

fn rows(points: &[DVec3]) -> String {
    points.iter().map(|DVec3 { x, y, z }| format!("{x} {y} {z}\n")).collect()
}

fn float_bytes(points: &[DVec3]) -> Vec<u8> {
    points.iter().flat_map(|point| point.as_vec3().to_array()).flat_map(f32::to_le_bytes).collect()
}

/// Returns a `.splat` file with a grey Gaussian at each point.
fn splat_file(points: &[DVec3]) -> Vec<u8> {
    let splat = |point: &DVec3| [float_bytes(&[*point, DVec3::ONE]), vec![9, 9, 9, 200, 255, 128, 128, 128]].concat();
    points.iter().flat_map(splat).collect()
}

/// Returns the unlit colour of the surface at this point, seen from +z.
fn colour_at(model: &Model, x: f64, y: f64) -> [u8; 4] {
    let camera = Camera::new([x, y, 10.0], [x, y, 0.0], [0.0, 1.0, 0.0]).with_fov(0.1);
    Renderer::new().with_shading(Shading::Unlit).with_samples(1).render(model, &camera, 1, 1).pixel(0, 0).unwrap()
}

/// Returns the lit colour near the middle of the unit square.
fn lit_colour(model: &Model) -> [u8; 4] {
    let camera = Camera::new([0.5, 0.25, 10.0], [0.5, 0.25, 0.0], [0.0, 1.0, 0.0]).with_fov(0.1);
    Renderer::new().with_samples(1).render(model, &camera, 1, 1).pixel(0, 0).unwrap()
}

fn png(width: u32, height: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let image = image::RgbaImage::from_fn(width, height, |x, y| texel(x, y).into());
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// Returns a 64×64 image that is red in its upper half and green in its lower.
fn image_file(format: image::ImageFormat) -> Vec<u8> {
    let image = image::RgbImage::from_fn(64, 64, |_, y| image::Rgb(if y < 32 { [255, 0, 0] } else { [0, 255, 0] }));
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

/// Returns the same text, as other editors and systems would save it.
fn resavings(text: &str) -> Vec<Vec<u8>> {
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into_bytes(),
        wide(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', " \t\r\n\r\n").into_bytes(),
        text.trim_end().into(),
        gzipped(text.as_bytes()),
    ]
}

#[track_caller]
fn assert_alike(one: &Model, other: &Model, context: &str) {
    assert_eq!(area(one), area(other), "{context}");
    assert_eq!(names(one), names(other), "{context}");
    assert_eq!(one.bounds(), other.bounds(), "{context}");
    assert_eq!(one.warnings(), other.warnings(), "{context}");
    assert_eq!(colour_at(one, 0.25, 0.25), colour_at(other, 0.25, 0.25), "{context}");
}

#[test]
fn resaving_a_text_file_changes_nothing_even_without_its_name() {
    for text in [obj::SAMPLE, stl::SAMPLE, ply::SAMPLE, &gltf::sample()] {
        let plain = read("model", text);
        for (index, bytes) in resavings(text).into_iter().enumerate() {
            let resaved = read_bytes("model", bytes);
            assert_alike(&resaved, &plain, &format!("way {index} of {text}"));
        }
    }
}

#[test]
fn utf_32_and_utf_16_without_a_byte_order_mark_are_refused() {
    for (name, text) in [("m.obj", obj::SAMPLE), ("m.stl", stl::SAMPLE), ("m.ply", ply::SAMPLE), ("m.csv", "1,2,3\n")] {
        let utf_16 = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
        let utf_32 = Vec::from_iter(format!("\u{feff}{text}").chars().flat_map(|it| u32::from(it).to_le_bytes()));
        for bytes in [utf_16(u16::to_le_bytes), utf_16(u16::to_be_bytes), utf_32] {
            assert_refused(name, bytes, "UTF-16 without");
        }
    }
}

#[test]
fn a_file_that_is_not_a_model_is_named_for_what_it_is() {
    for (bytes, cause, kind) in [
        (&b" \n"[..], "empty", ErrorKind::Invalid),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\n", "LFS", ErrorKind::Invalid),
        (b"\n<!DOCTYPE html><title>404</title>", "HTML", ErrorKind::Invalid),
        (b"Kaydara FBX Binary  \0\x1a\0", "FBX", ErrorKind::Unsupported),
        (b"{\"name\": 1}", "not glTF", ErrorKind::Unsupported),
        (b"# only a comment\n", "no faces", ErrorKind::Invalid),
        (b"v 0 0 0\nf 1 2 3\n", "line 2", ErrorKind::Invalid),
        (b"\x1f\x8b\x08 cut short", "gzip", ErrorKind::Invalid),
    ] {
        let error = Model::from_bytes("a\x1b.obj", bytes).unwrap_err();
        assert!(error.to_string().starts_with("a�.obj: "), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(error.kind(), kind, "{error}");
    }
    assert_eq!(Model::open("no such file.obj").unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn the_formats_are_listed_as_prose() {
    assert!(format_names("or", Aliases::Listed).starts_with("OBJ, STL, PLY, glTF, GLB, 3MF"));
    let error = Model::from_bytes("m", b"%PDF").unwrap_err().to_string();
    assert!(error.starts_with("m: this is a PDF document; hither reads OBJ, STL") && error.ends_with("XYZ and splat"));
}

#[test]
fn a_refused_format_is_named_with_a_command_that_converts_it() {
    let error = open(&[("my part.msh", b"$MeshFormat\n4.1 0 8\n0 0 0\n1 1 1\n")]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    let message = error.to_string();
    assert!(message.contains("this is a Gmsh mesh") && message.contains("convert it with: gmsh '/"), "{message}");
    assert!(message.ends_with("my part.msh' -save -o out.vtk"), "{message}");
}

#[test]
fn no_command_is_given_where_it_would_fail() {
    let gmsh = b"$MeshFormat\n4.1 0 8\n".to_vec();
    for (name, bytes, what) in [
        ("a.urdf", b"<?xml version='1.0'?><robot name='r'/>".to_vec(), "a URDF robot"),
        ("a.xml", b"<settings/>".to_vec(), "an XML file"),
        ("a.inp", b"*NODE\n1, 0, 0, 0\n".to_vec(), "an Abaqus mesh"),
        ("a.msh", b"(0 \"grid\")\n".to_vec(), "a Fluent mesh"),
        ("a.txt", gmsh.clone(), "a Gmsh mesh"),
        ("a.msh.gz", gzipped(&gmsh), "a Gmsh mesh"),
    ] {
        let message = Model::from_bytes(name, bytes).unwrap_err().to_string();
        assert!(message.contains(what) && !message.contains("convert"), "{message}");
    }
    assert_refused("a.ifc", "ISO-10303-21;", "an IFC building");
    assert_refused("a.stp", "ISO-10303-21;", "for a mesh in millimetres, convert it with: gmsh");
}

#[test]
fn several_files_make_one_scene_and_the_first_says_which_way_is_up() {
    let model = read_together([("a.stl", stl::SAMPLE), ("b.ply", ply::SAMPLE)]);
    assert_eq!(names(&model), ["Tür", "b"]);
    assert_eq!(model.scene().up, DVec3::Z);
}

#[test]
fn a_cancelled_load_stops() {
    let progress = Progress::default();
    progress.cancel();
    assert!(Request::of(crate::load::builtin::named("cycle").unwrap()).read(Purpose::Drawing, &progress).is_err());
}

#[test]
fn a_cube_in_loose_faces_is_watertight_and_keeps_its_creases() {
    // A corner's number has a bit for each axis.
    let faces = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]].map(|corners| {
        let vertices = corners.map(|i| format!("v {} {} {}\n", (i & 1) * 2, i & 2, (i & 4) / 2));
        vertices.concat() + "f -4 -3 -2 -1\n"
    });
    let closed = read("cube.obj", &faces.concat());
    assert!((closed.scene().measures().volume.unwrap() - 8.0).abs() < 1e-9);
    assert!(closed.scene().objects[0].is_solid);

    let open = read("cube.obj", &faces[1..].concat());
    assert!(open.scene().measures().volume.is_err());
    assert!(!open.scene().objects[0].is_solid);

    let camera = closed.camera(30, 30);
    let shaded = |shading| Renderer::new().with_shading(shading).render(&closed, &camera, 30, 30).clone();
    assert_eq!(shaded(Shading::Smooth), shaded(Shading::Flat));
}
