//! Runs the binary on files that other programs wrote, and checks what it reads and how it shows their fields.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

/// These flags look along −x at the middle of the box, which is 2×1×1 and has a temperature of 100 + 10x.
const END_ON: &str = "--eye=5,0.5,0.5 --target=1,0.5,0.5 --up=y --size=101x101";

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files")
}

fn run(arguments: &str, stdin: &[u8]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hither"));
    command.args(arguments.split(' ')).current_dir(folder()).env_remove("HITHER_OPTS").env_remove("NO_COLOR");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(stdin).unwrap();
    child.wait_with_output().unwrap()
}

fn query(arguments: &str, stdin: &[u8]) -> Value {
    let output = run(&format!("{arguments} --json"), stdin);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn picture(arguments: &str) -> image::RgbaImage {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.png");
    assert!(run(&format!("render {arguments} -o {}", path.display()), &[]).status.success(), "{arguments}");
    image::open(path).unwrap().into_rgba8()
}

fn expected() -> serde_json::Map<String, Value> {
    serde_json::from_slice(&std::fs::read(folder().join("expected.json")).unwrap()).unwrap()
}

#[track_caller]
fn assert_near(got: &Value, wanted: &Value, name: &str) {
    match (got.as_array(), wanted.as_array()) {
        (Some(got), Some(wanted)) => got.iter().zip(wanted).for_each(|(got, wanted)| assert_near(got, wanted, name)),
        _ => assert!((got.as_f64().unwrap() - wanted.as_f64().unwrap()).abs() < 2e-3, "{name}: {got}, not {wanted}"),
    }
}

#[test]
fn each_file_has_its_figures_and_its_fields() {
    for (name, wanted) in expected() {
        if let Some(word) = wanted["error"].as_str() {
            assert!(String::from_utf8_lossy(&run(&format!("info {name}"), &[]).stderr).contains(word));
            continue;
        }
        let info = query(&format!("info {name}"), &[]);
        assert_eq!(info["warnings"], json!([]), "{name}");
        assert_near(&info["bounds"]["min"], &wanted["min"], &name);
        assert_near(&info["bounds"]["max"], &wanted["max"], &name);
        if wanted["area"].is_number() {
            assert_near(&info["area"], &wanted["area"], &name);
            assert_eq!(info["watertight"], true, "{name}");
        } else {
            assert_eq!(info["points"], wanted["points"], "{name}");
        }
        for (field_name, range) in wanted["fields"].as_object().into_iter().flatten() {
            let field = info["fields"].as_array().unwrap().iter().find(|field| field["name"] == *field_name).unwrap();
            assert_near(&json!([field["min"], field["max"]]), range, &name);
        }
    }
}

#[test]
fn each_file_has_its_colour() {
    for (name, wanted) in expected().into_iter().filter(|(_, wanted)| wanted["colour"].is_array()) {
        let picture = picture(&format!("{name} --shading=unlit --samples=1 --size=32x32"));
        let shown = picture.pixels().find(|pixel| pixel[3] == 255).unwrap();
        let channels = wanted["colour"].as_array().unwrap().iter().map(|channel| channel.as_u64().unwrap() as u8);
        assert!(channels.zip(shown.0).all(|(wanted, shown)| wanted.abs_diff(shown) <= 3), "{name}: {shown:?}");
    }
}

#[test]
fn each_file_is_the_same_gzipped_on_stdin() {
    for (name, _) in expected().into_iter().filter(|(name, wanted)| wanted["min"].is_array() && !name.ends_with("pvtu"))
    {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&std::fs::read(folder().join(&name)).unwrap()).unwrap();
        let piped = query("info -", &encoder.finish().unwrap());
        let named = query(&format!("info {name}"), &[]);
        for key in ["triangles", "points", "bounds", "fields"] {
            assert_eq!(piped[key], named[key], "{name}");
        }
    }
}

#[test]
fn a_section_of_any_volume_has_the_values_within() {
    let names =
        expected().into_iter().map(|(name, _)| name).filter(|name| name.contains("vt") && !name.ends_with("vtp"));
    for name in names {
        // The second plane runs through nodes.
        for x in [0.7, 1.0] {
            let hit = &query(&format!("pick {name} {END_ON} --section=x<{x} --at=46,53"), &[])["hits"][0];
            let has_inside = name != "legacy-4.2-text.vtk";
            let value = &hit["values"]["temperature"];
            assert_eq!(value.is_number(), has_inside, "{name}");
            if has_inside {
                assert_near(value, &json!(100.0 + 10.0 * x), &name);
            }
        }
    }
    let cut = picture(&format!("tetrahedra-ascii.vtu {END_ON} --section=x<1 --field=temperature --colormap=grey"));
    assert!(cut.get_pixel(46, 53)[0].abs_diff(128) <= 1);
}

#[test]
fn a_pick_gives_scalars_vectors_and_a_face_s_own_values() {
    let hit = &query(&format!("pick surface.vtp {END_ON} --at=50,50"), &[])["hits"][0];
    assert_eq!(hit["values"]["temperature"], 120.0);
    assert_eq!(hit["values"]["region"], 7.0);
    assert_eq!(hit["values"]["velocity"].as_array().unwrap().len(), 3);
}

#[test]
fn a_file_has_a_legend_unless_it_is_small_or_that_is_declined() {
    let has_legend = |flags: &str| {
        let picture = picture(&format!("grid.vti {flags}"));
        picture.get_pixel(9, picture.height() - 10).0 == [24, 24, 28, 255]
    };
    assert!(has_legend("--size=400x300"));
    assert!(!has_legend("--size=400x300 --no-legend"));
    assert!(!has_legend("--size=400x300 --field=none"));
    assert!(!has_legend("--size=100x100"));
}

#[test]
fn printed_text_ends_in_the_legend_and_keeps_its_size() {
    let printed = String::from_utf8(run("render grid.vti --cells=60x12 --range=105,130", &[]).stdout).unwrap();
    assert_eq!(printed.lines().count(), 12);
    let last = printed.lines().last().unwrap();
    assert!(last.contains("temperature") && last.contains("<105") && last.contains(" 130 (min 100)"), "{last}");
}

#[test]
fn an_unknown_field_is_wrong_usage_and_the_known_ones_are_listed() {
    let output = run("render grid.vti --field=heat", &[]);
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("there are temperature, velocity, x, y, z"));
}
