use image::ImageFormat;

use super::*;
use crate::scene::PrimitiveId;

pub(super) const SAMPLE: &str =
    "# Größe\no Tür\nv 0 0 0\nv 2 0 0\nv 2 1 0\nv 0 1 0\nvt 0 0\nvn 0 0 1\ng a b\nf 1/1/1 2/1/1 3/1/1 4/1/1\n";
/// The positions and UVs of the unit square's corners.
pub(super) const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";

fn with_material(library: &str, others: &[(&str, &[u8])]) -> Model {
    with_library(&format!("newmtl m\n{library}\n"), others)
}

fn with_library(library: &str, others: &[(&str, &[u8])]) -> Model {
    let model = format!("mtllib My Part.MTL\n{SQUARE}usemtl M\nf 1/1 2/2 3/3 4/4\n");
    let mut files = vec![("m.obj", model.as_bytes()), ("my part.mtl", library.as_bytes())];
    files.extend(others);
    open(&files).unwrap()
}

#[test]
fn objects_and_groups_make_a_hierarchy_and_a_name_that_returns_continues() {
    let faces = "f 1 2 3\ng loose\nf 1 2 3\no a\nf 1 2 3\ng x\nf 1 2 3\no b\ng x\nf 1 2 3\no a\ng x\nf 1 3 4\n";
    let model = read("stem.obj", &format!("{SQUARE}{faces}"));
    assert_eq!(names(&model), ["stem", "loose", "a", "a/x", "b/x"]);
}

#[test]
fn every_spelling_of_a_square_has_its_area() {
    for text in [
        "v 0,0 0,0 0\nv 1,0 0 0\nv 1,0 1,0 0\nv 0 1,0 0\nf 1 2 3 4",
        "f 1 2 3 4\nv 0 0 0 1\nv 1 0 0 1\nv 1 1 0 1\nv 0 1 0 1",
        "V 0 0 0 # here\nV 1 0 0\nv 1 1 \\\n 0\n# C:\\art\\\nv 0 1 0\nF -4 -3 \\\n-2 -1 # done",
        &format!("{SQUARE}vn 0 0 1\nf 1// 2//1 3/3\nf 1/0/0 +3/3/1 4\n\x1a"),
    ] {
        let model = read("m.obj", text);
        assert_eq!(area(&model), 1.0, "{text}");
        assert!(model.warnings().is_empty(), "{text}: {:?}", model.warnings());
    }
}

#[test]
fn a_bad_face_is_skipped_with_its_line_and_later_faces_keep_their_numbers() {
    let model = read("m.obj", "v 0 0 0\nv 1 0 0\nv nan 0 0\nv 0 1 0\nf 1 2 9\nf 1 2 3\nf 1 2\nf 1 2 4\n");
    assert_eq!(model.triangle_count(), 1);
    assert_eq!(model.scene().triangles.face_of(0), 3);
    let lines: Vec<_> = model.warnings().iter().map(|warning| &warning[..13]).collect();
    assert_eq!(lines, ["m.obj: line 3", "m.obj: line 5", "m.obj: line 7"]);
}

#[test]
fn a_skipped_faces_bad_texture_index_is_not_blamed_on_the_next_face() {
    let model = read("m.obj", &format!("{SQUARE}f 1/9 2 99\nf 1/1 2/2 3/3\n"));
    assert_eq!(model.warnings(), ["m.obj: line 9: skipped a face: `99` is not one of the 4 vertices"]);
}

#[test]
fn lines_and_points_are_drawn_and_picked_over_the_face_that_they_lie_on() {
    let model = read(
        "m.obj",
        "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nv 0 -1 0\nv 0.5 -0.5 0\no face\nf 1 2 3\no wire\nl 3 4 1\no dots\np 5 2\n",
    );
    assert_eq!(model.scene().lines.len(), 2);
    assert_eq!(model.scene().points.len(), 2);
    let mut renderer = Renderer::new();
    renderer.render(&model, &Camera::new([0.0, 0.0, 1.0], [0.0; 3], [0.0, 1.0, 0.0]).with_fov(90.0), 41, 41);
    assert_eq!(renderer.pick(20, 20).unwrap().names, ["wire"]);
    assert_eq!(renderer.pick(30, 30).unwrap().names, ["dots"]);
    assert_eq!(renderer.pick(24, 24).unwrap().names, ["face"]);
    assert_eq!(renderer.pick(30, 30).unwrap().point, [0.5, -0.5, 0.0]);
}

#[test]
fn vertex_colours_come_as_fractions_as_bytes_or_from_zbrush() {
    for (colour, comment) in [(" 0 1 0", ""), (" 0 255 0 255", ""), ("", "#MRGB ff00ff00ff00ff00ff00ff00\n")] {
        let model =
            read("m.obj", &format!("v 0 0 0{colour}\nv 1 0 0{colour}\nv 0 1 0{colour}\nv 5 5 5\n{comment}f 1 2 3\n"));
        assert_eq!(colour_at(&model, 0.25, 0.25), GREEN);
    }
}

#[test]
fn survey_coordinates_keep_their_millimetres() {
    let model = read("m.obj", "v 4500000.001 600000 0\nv 4500000.004 600000 0\nv 4500000.001 600000.002 0\nf 1 2 3\n");
    assert!((model.scene().measures().area / 3e-6 - 1.0).abs() < 1e-5);
    assert!((model.bounds()[1][0] - 4_500_000.004).abs() < 1e-8);
}

#[test]
fn smoothing_groups_overrule_the_angle() {
    let is_smooth = |height: f64, group: &str| {
        let model =
            read("m.obj", &format!("v 0 0 0\nv 0 1 0\nv 1 0 {height}\nv -1 0 {height}\n{group}\nf 1 3 2\nf 1 2 4\n"));
        model.scene().corner_normals(PrimitiveId(0))[0] == model.scene().corner_normals(PrimitiveId(1))[0]
    };
    assert!(is_smooth(0.1, ""));
    assert!(!is_smooth(1.0, ""));
    assert!(!is_smooth(0.1, "s off"));
    assert!(is_smooth(1.0, "s 1"));
}

#[test]
fn opacity_follows_exporters_habits() {
    for (lines, alpha) in
        [("d 0.2", 51), ("Tr 0.2", 204), ("Tr 1", 255), ("d 0", 255), ("d 1\nTr 0.5", 255), ("D -halo 0,2", 51)]
    {
        let model = with_material(&format!("Kd 1 0 0\n{lines}"), &[]);
        assert_eq!(colour_at(&model, 0.5, 0.25), [255, 0, 0, alpha], "{lines}");
    }
    assert_eq!(colour_at(&with_material("Kd 0.2", &[]), 0.5, 0.25), [51, 51, 51, 255]);
}

#[test]
fn a_texture_is_found_despite_its_path_and_is_not_flipped() {
    for (statement, file, format) in [
        (r"map_Kd C:\art\Maps\My Wood.PNG", "maps/my wood.png", ImageFormat::Png),
        ("Kd 0 0 0\nmap_kd -bm 1 -clamp on \"t.tga\"", "Textures/t.tga", ImageFormat::Tga),
        ("Kd 0.64 0.64 0.64\nmap_Kd -s 1 1 1 -o 0 0 t.jpg", "t.jpg", ImageFormat::Bmp),
    ] {
        let model = with_material(statement, &[(file, &image_file(format))]);
        assert_eq!([colour_at(&model, 0.5, 0.75), colour_at(&model, 0.5, 0.25)], [RED, GREEN], "{statement}");
    }
    let shifted = with_material("map_Kd -o 0 0.5 t.png", &[("t.png", &image_file(ImageFormat::Png))]);
    assert_eq!(colour_at(&shifted, 0.5, 0.75), GREEN);
}

#[test]
fn a_cut_out_is_transparent_to_drawing_and_picking() {
    let model =
        with_material("Kd 1 0 0\nmap_d mask.png", &[("mask.png", &png(1, 64, |_, y| [BLACK, WHITE][y as usize / 32]))]);
    assert_eq!([colour_at(&model, 0.5, 0.75), colour_at(&model, 0.5, 0.25)], [[0; 4], RED]);
    let mut renderer = Renderer::new();
    renderer.render(&model, &Camera::new([0.5, 0.5, 0.5], [0.5, 0.5, 0.0], [0.0, 1.0, 0.0]).with_fov(90.0), 64, 64);
    assert_eq!([16, 48].map(|y| renderer.pick(32, y).is_some()), [false, true]);
}

#[test]
fn only_regular_files_are_opened_and_nothing_is_fetched() {
    for (name, cause) in
        [("folder", "not a regular file"), ("https://example.invalid/t.png", "network"), ("gone.png", "no such file")]
    {
        let model = with_material(&format!("map_Kd {name}"), &[("folder/t.png", b"")]);
        assert_warns(&model, name);
        assert_warns(&model, cause);
    }
}

#[test]
fn a_texture_that_is_its_own_mask_keeps_its_own_alpha() {
    let model =
        with_material("map_Kd -bm 1 01 t.png\nmap_d 01 t.png # linked", &[("01 t.png", &image_file(ImageFormat::Png))]);
    assert_eq!(colour_at(&model, 0.5, 0.75), RED);
}

#[test]
fn comments_and_folders_do_not_run_into_names_and_lost_attributes_are_reported() {
    let model = read("m.obj", &format!("g C:\\art\\\n{SQUARE}f 1/9 2 3\no Box #25 # the lid\nf 1 2 3\n"));
    assert_eq!(names(&model), ["C:\\art\\", "Box #25"]);
    assert_warns(&model, "line 10: ignored a texture coordinate");

    let not_fetched = with_material("map_Kd t", &[("t", b"version https://git-lfs.github.com/spec/v1")]);
    assert_warns(&not_fetched, "LFS");
}

#[test]
fn a_scan_reads_the_same_by_the_fast_path() {
    let vertices = String::from_iter((0..100_001).map(|i| format!("v {} {} 0\n", i / 2, i % 2)));
    let faces = String::from_iter((1..9000).map(|i| format!("f {} {} {}\n", 11 * i, 11 * i + 1, 11 * i + 2)));
    for (more, warnings) in [("", 1), ("v nan 0 0\nf 1 2 100002\nf 1 2 100003\nf -2 -3 -4\n", 3)] {
        let text = format!("{vertices}{faces}f 3 5 6 4\ng end\n{more}f 99999 100001 100000\n");
        let fast = read("m.obj", &text);
        // A normal, even unused, keeps a file off the fast path.
        let slow = read("m.obj", &format!("{text}vn 0 0 1\n"));

        assert_eq!(fast.triangle_count(), 9002 + warnings / 3);
        assert_eq!(slow.triangle_count(), fast.triangle_count());
        for i in 0..fast.triangle_count() {
            assert_eq!(fast.scene().triangle(i), slow.scene().triangle(i));
            assert_eq!(fast.scene().triangles.face_of(i), slow.scene().triangles.face_of(i));
        }
        assert_eq!(names(&fast), names(&slow));
        assert_eq!(fast.warnings().len(), warnings);
        assert_eq!(fast.warnings(), slow.warnings());
    }
}

#[test]
fn a_face_without_uvs_or_normals_borrows_none_from_its_neighbours() {
    for repaired in ["", "vp 0 0\n"] {
        let faces = "vn 1 0 0\nf 1/2/1 2/2/1 3/2/1\nf 1 3 4\nf 1/0/1 2/0/1 4/0/1\n";
        let model = read("m.obj", &format!("{repaired}{SQUARE}{faces}"));
        let triangles = &model.scene().triangles;
        let has_normals = triangles.normals.values.iter().map(|normals| normals[0] != crate::data::PackedNormal::NONE);
        assert_eq!(Vec::from_iter(has_normals), [true, false, true]);
        assert_eq!(triangles.uvs.values.len(), 1);
    }
}

#[test]
fn what_tobj_would_misread_is_repaired() {
    for text in [
        "v 0 0 0 2\nv 1 0 0 2\nv 1 1 0 2\nv 0 1 0 2\nf 1 2 3 4",
        "v 9 9 9\n\u{feff}v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 9 9 9\nf 2 3 4 5",
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nvt 0 0\rv 0 1 0\nv 9 9 9\nf 1 2 3 4",
        "g a\nf 1 2 3\ng b\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nfo 1 3 4",
    ] {
        let model = read("m.obj", text);
        assert_eq!((area(&model), model.warnings()), (1.0, &[][..]), "{text}");
    }
    for index in ["-2", "-9", "6148914691236517206"] {
        let model = read("m.obj", &format!("{SQUARE}vn 0 0 1\nf 1//1 2//1 3//{index}\n"));
        assert_warns(&model, "line 10: ignored a texture coordinate or a normal");
    }
    let damaged_colour =
        read("m.obj", "v 0 0 0 1.0.0 0 0\nv 0 0 0 0 1 0\nv 1 0 0 0 1 0\nv 0 1 0 0 1 0\nv 9 9 9 1 0 0\nf 2 3 4");
    assert_eq!(colour_at(&damaged_colour, 0.25, 0.25), GREEN);
}

#[test]
fn a_face_that_winds_over_itself_thousands_of_times_still_loads() {
    let model =
        read("m.obj", &format!("v 0 0 0\nv 2 0 0\nv 0 2 0\nv 1 0.5 0\nv 2 2 0\nf{}\n", " 1 2 4 5 3".repeat(9000)));
    assert_eq!(model.triangle_count(), 44_998);
}

#[test]
fn a_mask_has_its_own_size_options_and_channel() {
    let files = [("t.png", &png(1, 1, |_, _| RED)[..]), ("d.png", &png(16, 1, |x, _| [RED, GREEN][x as usize / 8]))];
    for (options, alphas) in [
        ("", [54, 182]),
        ("-imfchan r", [255, 0]),
        ("-imfchan g -o 0.5", [255, 0]),
        ("-imfchan g -mm 1 -1", [255, 0]),
        ("-imfchan b -mm 0.2 1", [51, 51]),
        ("-imfchan m", [255, 255]),
    ] {
        let model = with_material(&format!("map_Kd -s 3 3 t.png\nmap_d {options} d.png"), &files);
        assert_eq!([0.25, 0.75].map(|x| colour_at(&model, x, 0.5)[3]), alphas, "{options}");
    }
}

#[test]
fn a_colour_is_srgb_unless_blender_wrote_it() {
    let colour =
        |head, statement| colour_at(&with_library(&format!("{head}\nnewmtl m\n{statement}\n"), &[]), 0.5, 0.25);
    let grey = [128, 128, 128, 255];
    assert_eq!(colour("# Blender 4.2.0 MTL File: 'None'", "Kd 0.216"), grey);
    assert_eq!(colour("# Blender MTL File: 'a.blend'", "Kd 0 0 0\nKe 0.216"), grey);
    assert_eq!(colour("# A kitchen blender", "Kd 0.502"), grey);
    for unsupported in ["Kd xyz 0.4124 0.2126 0.0193", "Kd spectral ident.rfl 1.0"] {
        assert_eq!(colour("", unsupported), colour("", ""));
        assert_warns(&with_material(unsupported, &[]), "line 2: skipped `Kd");
    }
}

#[test]
fn illum_0_is_unlit() {
    assert_eq!(lit_colour(&with_material("Kd 0 1 0\nillum 0", &[])), GREEN);
    assert_ne!(lit_colour(&with_material("Kd 0 1 0\nillum 2", &[])), GREEN);
    assert_ne!(lit_colour(&with_library("# Colours from Tinkercad\nnewmtl m\nKd 0 1 0\nillum 0.0", &[])), GREEN);
}

#[test]
fn the_first_library_wins_among_those_that_were_named_last() {
    for (statements, expected) in [
        ("mtllib red.mtl green.mtl", RED),
        ("mtllib green.mtl\nmtllib red.mtl", GREEN),
        ("mtllib red.mtl\nusemtl m\nmtllib green.mtl", GREEN),
        ("mtllib red.mtl\nusemtl m\nmtllib capital.mtl", RED),
    ] {
        let model = open(&[
            ("m.obj", format!("{statements}\n{SQUARE}usemtl m\nf 1 2 3 4\n").as_bytes()),
            ("red.mtl", b"newmtl m\nKd 1 0 0"),
            ("green.mtl", b"newmtl m\nKd 0 0 1\nnewmtl m\nKd 0 1 0"),
            ("capital.mtl", b"newmtl M\nKd 0 0 1"),
        ]);
        assert_eq!(colour_at(&model.unwrap(), 0.5, 0.25), expected, "{statements}");
    }
}

#[test]
fn a_texture_replaces_vertex_colours_wherever_it_is_laid() {
    let vertices = "v 0 0 0 1 0 0\nv 1 0 0 1 0 0\nv 1 1 0 1 0 0\nv 0 1 0 1 0 0\nvt 0.5 0.5\n";
    let model = open(&[
        ("m.obj", format!("mtllib m.mtl\n{vertices}f 1 3 4\nf 1/1 2/1 3/1\n").as_bytes()),
        ("m.mtl", b"newmtl m\nmap_Kd t.png"),
        ("t.png", &png(1, 1, |_, _| GREEN)),
    ]);
    let model = model.unwrap();
    assert_eq!([colour_at(&model, 0.75, 0.25), colour_at(&model, 0.25, 0.75)], [GREEN, RED]);
}

#[test]
fn a_few_lines_or_faces_do_not_hide_a_cloud() {
    let cloud: String = (0..200).map(|i| format!("v {i} {} 0\n", i * i)).collect();
    let points = |elements: &str| read("m.obj", &format!("{cloud}{elements}")).scene().points.len();
    assert_eq!(
        ["", &"l 1 2\n".repeat(30), "f 1 2 3", "p 7", &"f 1 2 3\n".repeat(9)].map(points),
        [200, 198, 197, 1, 0]
    );
    assert_warns(&read("m.obj", &format!("{cloud}{}", "f 1 2 3\n".repeat(9))), "left out 173 or more vertices");
}

#[test]
fn a_cloud_takes_no_normal_that_is_not_its_own() {
    for attributes in ["vn 1 0 0\n", "vt 1 1\nvn 1 0 0\n"] {
        let model = read("a.obj", &format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{attributes}"));
        assert_eq!((model.scene().points.len(), model.scene().points.normals.values.len()), (3, 0));
    }
    let with_own = read("a.obj", "v 0 0 0\nv 1 0 0\nvt 1 1\nvn 1 0 0\nvn 0 1 0\n");
    assert_eq!(with_own.scene().points.normals.values.len(), 2);
}

#[test]
fn a_skipped_line_leaves_the_others_their_numbers() {
    assert_eq!(read("a.obj", "v 0 0 0\nv 1 0 0\nl 1 9\nl 1 2\n").scene().lines.face_of(0), 1);
}

#[test]
fn faces_that_use_vertex_0_and_never_the_last_are_counted_from_0() {
    let model = read("m.obj", &format!("{SQUARE}f 1/1 2/2 3/3\nf 0/0 1/1 3/3\n"));
    assert_eq!((area(&model), model.warnings().len()), (1.0, 1));
    assert_warns(&model, "counted from 0");
    assert_warns(&read("m.obj", &format!("{SQUARE}f 1 2 4\nf 0 1 3\n")), "`0` is not one of the 4 vertices");
}

#[test]
fn an_index_may_have_thousands_separators() {
    let vertices = "v 9 9 9\n".repeat(999) + "v 0 0 0\nv 2 0 0\nv 0 1 0\n";
    for faces in ["f 1,000 1,001 1,002\n", "vt 0,5 0\nf 1.000/1 1.001/1 1.002/1\n"] {
        assert_eq!(area(&read("m.obj", &format!("{vertices}{faces}"))), 1.0, "{faces}");
    }
}
