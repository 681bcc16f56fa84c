//! Tests the commands that describe a model: `info`, `check`, `bsp` and `compare`.

use super::*;

#[test]
fn info_measures_the_model() {
    let info = query("info models/poster.obj");
    assert_eq!(info["triangles"], 4);
    assert_eq!(info["watertight"], false);
    assert_eq!(info["volume"], Value::Null);
    assert_eq!(info["dimensions"][0], 4.0);
    assert_near(&info["area"], 14.82);
    assert_eq!(query("info builtin:snowmen")["objects"][2]["names"], json!(["snowman1", "head"]));
    assert!(text("info builtin:showcase").contains("watertight  yes"));
    assert!(!text("info tests/files/plain.xyz").contains("watertight"));
}

#[test]
fn bsp_gives_figures_an_outline_and_graphviz() {
    let figures = query("bsp builtin:walls");
    assert_eq!(figures["polygons_in"], 7);
    assert_eq!(figures["polygons_out"], 8);
    assert_eq!(figures["nodes"], 8);
    assert_eq!(figures["depth"], 4);
    assert!(text("bsp builtin:walls --eye -1,1,8").contains("   1      F wall 5: z = -3"));
    assert_eq!(text("bsp builtin:walls --dot").matches(" -> ").count(), 7);
    assert!(query("bsp builtin:showcase --octree")["nodes"].as_u64().unwrap() > 8);
}

#[test]
fn compare_finds_only_the_painter_wrong() {
    let comparison = query("compare builtin:piercing");
    let results = comparison["methods"].as_array().unwrap();
    assert_eq!(results.len(), 8);
    let wrong: Vec<_> = results.iter().filter(|result| result["wrong_pixels"] != 0).collect();
    assert_eq!(wrong.len(), 1);
    assert_eq!(wrong[0]["method"], "painter");
    assert!(text("compare builtin:piercing").contains("The painter's z tests"));
}

#[test]
fn what_is_culled_is_the_same_for_every_method() {
    let comparison = query("compare builtin:showcase --eye 0,2,3 --target 0,1,0");
    let results = comparison["methods"].as_array().unwrap();
    for count in ["culled", "faces_culled", "outside_frustum", "between_pixels"] {
        assert_ne!(results[0][count], 0, "{count}");
        assert!(results.iter().all(|result| result[count] == results[0][count]), "{count}");
    }
}

/// The model is far from zero, and has one sound tetrahedron and one that lacks its base.
fn two_tetrahedra() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let sides = "f -4 -3 -1\nf -3 -2 -1\nf -2 -4 -1\n";
    let sound = format!("o sound\nv 5e6 0 0\nv 5e6 2 0\nv 5e6 0 2\nv 5000002 0 0\n{sides}f -4 -2 -3\n");
    let open = format!("o open\nv 5e6 4 0\nv 5e6 6 0\nv 5e6 4 2\nv 5000002 4 0\n{sides}");
    std::fs::write(folder.path().join("sound.obj"), &sound).unwrap();
    std::fs::write(folder.path().join("both.obj"), sound + &open).unwrap();
    folder
}

#[test]
fn check_says_what_is_wrong_and_where_and_fails_a_pipeline() {
    let folder = two_tetrahedra();
    assert_eq!(stdout_in(folder.path(), "check sound.obj"), b"sound.obj: no defects in 4 triangles\n");

    let output = run_in(folder.path(), "check both.obj");
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(3), &b""[..]));
    let report = String::from_utf8(output.stdout).unwrap();
    for part in ["both.obj: 1 hole\n", "3 edges at 5000000, 5, 1 in open\n", "in 1 of 2 objects\n"] {
        assert!(report.contains(part), "{report}");
    }

    let output = run_in(folder.path(), "check both.obj --json");
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert_eq!([&report["holes"], &report["open_edges"], &report["inverted_shells"]], [1, 3, 0]);
    assert_eq!([&report["objects"][0]["holes"], &report["objects"][1]["holes"]], [0, 1]);
    let hole = json!({ "kind": "holes", "names": ["open"], "point": [5e6, 5.0, 1.0], "faces": [4, 5, 6] });
    assert_eq!(report["defects"], json!([hole]));
    assert!(complaint("check missing.obj", 1).contains("missing.obj"));
}

#[test]
fn info_says_why_a_model_is_not_watertight_and_a_picture_shows_where() {
    let folder = two_tetrahedra();
    let info = String::from_utf8(stdout_in(folder.path(), "info both.obj")).unwrap();
    assert!(info.contains("watertight  no: 1 hole\n"), "{info}");
    for (file, is_marked) in [("sound.obj", false), ("both.obj", true)] {
        let picture = |flags| stdout_in(folder.path(), &format!("render {file} --size 60x60 -o -{flags}"));
        assert_eq!(picture(" --defects") != picture(""), is_marked);
    }
}
