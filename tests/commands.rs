//! Runs the commands as a script would.

use std::io::Cursor;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use image::AnimationDecoder;
use image::codecs::gif::GifDecoder;
use serde_json::{Value, json};

const HITHER: &str = env!("CARGO_BIN_EXE_hither");
const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");
/// These flags look along −Z, and the middle pixel of the view is 16,10.
const AHEAD: &str = "--eye 0,0,5 --target 0,0,0 --size 33x21";

/// Runs the binary in `folder`, with no terminal.
fn run_in(folder: &Path, arguments: &str) -> Output {
    command_in(folder, arguments).output().unwrap()
}

fn command_in(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(HITHER);
    command.args(arguments.split(' ')).current_dir(folder).stdin(Stdio::null());
    command.env_clear().env("COLUMNS", "40").env("LINES", "12");
    command
}

/// Returns the output of a command that must succeed.
#[track_caller]
fn stdout_in(folder: &Path, arguments: &str) -> Vec<u8> {
    let output = run_in(folder, arguments);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[track_caller]
fn text(arguments: &str) -> String {
    String::from_utf8(stdout_in(Path::new(REPOSITORY), arguments)).unwrap()
}

#[track_caller]
fn query(arguments: &str) -> Value {
    serde_json::from_str(&text(&format!("{arguments} --json"))).unwrap()
}

/// Returns the error message of a command that must fail with this status and print nothing else.
#[track_caller]
fn complaint(arguments: &str, status: i32) -> String {
    let output = run_in(Path::new(REPOSITORY), arguments);
    let complaint = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{arguments}: {complaint}");
    assert!(output.stdout.is_empty(), "{arguments}");
    complaint
}

#[track_caller]
fn poster_hits(flags: &str) -> Value {
    query(&format!("pick builtin:poster {AHEAD} {flags}"))["hits"].take()
}

#[track_caller]
fn assert_near(actual: &Value, expected: f64) {
    assert!((actual.as_f64().unwrap() - expected).abs() < 1e-5, "{actual} is not near {expected}");
}

/// Removes the escape sequences. Each must be an SGR sequence, which sets colours and ends in `m`.
fn without_colours(printed: &str) -> String {
    let mut parts = printed.split('\x1b');
    let mut plain = parts.next().unwrap().to_owned();
    for part in parts {
        let (_, text) = part.split_once('m').unwrap();
        plain += text;
    }
    plain
}

/// Returns the rows of a 21×33 NumPy array, whose header must be byte for byte what `numpy.save` writes.
fn read_array<T>(path: &Path, element_type: &str, from_bytes: fn([u8; 4]) -> T) -> Vec<Vec<T>> {
    let bytes = std::fs::read(path).unwrap();
    let (header, data) = bytes.split_at(128);
    let dictionary = format!("{{'descr': '{element_type}', 'fortran_order': False, 'shape': (21, 33), }}");
    assert_eq!(header, [b"\x93NUMPY\x01\x00v\x00", format!("{dictionary:117}\n").as_bytes()].concat());
    data.as_chunks().0.chunks(33).map(|row| row.iter().copied().map(from_bytes).collect()).collect()
}

#[test]
fn text_fits_the_cells_that_it_is_given_and_only_sets_colours() {
    for (arguments, columns, rows) in [
        ("render builtin:snowmen", 40, 12),
        ("builtin:snowmen", 40, 12),
        ("render builtin:snowmen --cells 30x8 --glyphs braille", 30, 8),
    ] {
        let plain = without_colours(&text(arguments));
        let widest = plain.lines().map(|line| line.chars().count()).max().unwrap();
        assert_eq!(plain.lines().count(), rows, "{arguments}:\n{plain}");
        assert!((columns * 2 / 3..=columns).contains(&widest), "{arguments}:\n{plain}");
    }
}

#[test]
fn text_has_the_colours_that_are_asked_for() {
    assert!(text("render builtin:cycle --color 256").contains("38;5;"));
    assert!(!text("render builtin:cycle --color none").contains('\x1b'));
}

#[test]
fn render_writes_a_png_and_arrays_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    stdout_in(folder, &format!("render builtin:poster {AHEAD} --samples 1 -o a.png --depth d.npy --faces f.npy"));
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), 3);

    let picture = image::open(folder.join("a.png")).unwrap().into_rgba8();
    let alpha = |x, y| picture[(x, y)][3];
    assert_eq!(picture.dimensions(), (33, 21));
    assert_eq!(alpha(0, 0), 0);
    assert_eq!(alpha(16, 10), 255);

    let depths = read_array(&folder.join("d.npy"), "<f4", f32::from_le_bytes);
    assert_eq!(depths.len(), 21);
    assert_eq!(depths[0].len(), 33);
    assert_eq!(depths[0][0], f32::INFINITY);
    assert!((depths[10][16] - 4.99).abs() < 1e-5);

    let faces = read_array(&folder.join("f.npy"), "<i4", i32::from_le_bytes);
    assert_eq!(faces[0][0], -1);
    assert_eq!(faces[10][16], 1);
}

#[test]
fn bench_ends_on_the_picture_that_render_draws() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let rendered = stdout_in(folder, &format!("render builtin:poster {AHEAD} --samples 1 -o -"));
    let report = stdout_in(folder, &format!("bench builtin:poster {AHEAD} --frames 3 -o b.png --threads 3 --json"));
    let report: Value = serde_json::from_slice(&report).unwrap();
    assert!(report["frame_ms"].is_f64());
    assert_eq!(std::fs::read(folder.join("b.png")).unwrap(), rendered);
}

#[test]
fn a_turntable_is_a_gif_of_different_frames() {
    for flags in ["--turntable t.gif", "--turntable -o t.gif"] {
        let folder = tempfile::tempdir().unwrap();
        stdout_in(folder.path(), &format!("render builtin:snowmen --size 40x30 --frames 4 {flags}"));
        let gif = Cursor::new(std::fs::read(folder.path().join("t.gif")).unwrap());
        let frames = GifDecoder::new(gif).unwrap().into_frames().collect_frames().unwrap();
        assert_eq!(frames.len(), 4);
        assert_ne!(frames[0].buffer(), frames[1].buffer());
    }
}

#[test]
fn picking_by_id_gives_the_surface_that_shows() {
    let hit = &poster_hits("--at 16,10")[0];
    assert_eq!(hit["names"], json!(["poster"]));
    assert_eq!(hit["face"], 1);
    assert_eq!(hit["normal"], json!([0.0, 0.0, 1.0]));
    assert_near(&hit["point"][2], 0.01);
}

#[test]
fn picking_by_ray_gives_what_is_behind_too() {
    assert_eq!(poster_hits("--at 16,10 --by ray")[1]["names"], json!(["wall"]));
}

#[test]
fn picking_by_bounds_gives_no_surface() {
    let hit = &poster_hits("--at 16,10 --by bounds")[0];
    let keys: Vec<_> = hit.as_object().unwrap().keys().collect();
    assert_eq!(keys, ["names", "depth"]);
}

#[test]
fn picking_by_region_gives_window_depths() {
    let wall = &poster_hits("--at 16,10 --by region --near 1 --far 10")[1];
    // The wall is 5 away, so its window depth is 10·(5 − 1) / (5·(10 − 1)), which is 8/9.
    let window_depth = wall["z_min"].as_f64().unwrap() / f64::from(u32::MAX);
    assert!((window_depth - 8.0 / 9.0).abs() < 1e-6);
    assert_eq!(wall["z_min"], wall["z_max"]);
}

#[test]
fn picking_misses_what_is_hidden_moved_or_cut_away() {
    for flags in ["--at 0,0", "--at 16,10 --hide poster --move wall=9,0,0", "--at 16,10 --section x>1"] {
        assert_eq!(poster_hits(flags), json!([]), "{flags}");
    }
}

#[test]
fn picking_with_slop_finds_what_is_near() {
    assert_eq!(poster_hits("--at 4,10 --slop 2")[0]["names"], json!(["wall"]));
}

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

fn png_of(arguments: &str) -> image::RgbaImage {
    let bytes = stdout_in(Path::new(REPOSITORY), &format!("render {arguments} -o -"));
    image::load_from_memory(&bytes).unwrap().into_rgba8()
}

#[test]
fn a_step_is_the_frame_so_far_and_past_the_last_it_is_the_whole() {
    let covered = |image: &image::RgbaImage| image.pixels().filter(|pixel| pixel[3] > 0).count();
    for method in ["zbuffer", "bsp", "painter", "depth-sort", "scanline", "warnock", "raycast"] {
        let view = format!("builtin:walls --method {method} --size 160x120");
        let whole = png_of(&format!("{view} --samples 1"));
        assert_eq!(covered(&png_of(&format!("{view} --step 0"))), 0, "{method}");
        assert!((1..covered(&whole)).contains(&covered(&png_of(&format!("{view} --step 2")))), "{method}");
        assert!(png_of(&format!("{view} --step 9999999")) == whole, "{method}");
    }
    let said = run_in(Path::new(REPOSITORY), "render builtin:walls --method bsp --eye -1,1,8 --step 2").stderr;
    assert!(String::from_utf8(said).unwrap().contains("step 2 of 8: wall 6a: the eye is"));
}

#[test]
fn a_rival_stands_to_the_right_as_it_would_be_alone() {
    let pair = png_of("builtin:piercing --method painter --rival zbuffer --size 640x240 --no-legend");
    let half = |x| image::imageops::crop_imm(&pair, x, 0, 320, 240).to_image();
    assert_eq!(pair.dimensions(), (640, 240));
    assert!(half(320) == png_of("builtin:piercing --size 320x240") && half(0) != half(320));
    assert!(png_of("builtin:piercing --method painter --rival zbuffer --size 640x240") != pair);
}

#[test]
fn slow_motion_as_a_gif_has_each_step_or_as_many_as_are_asked_for() {
    let frames_of = |flags: &str| {
        let bytes =
            stdout_in(Path::new(REPOSITORY), &format!("render builtin:walls --size 240x160 {flags} --slow-motion -"));
        GifDecoder::new(Cursor::new(bytes)).unwrap().into_frames().collect_frames().unwrap()
    };
    let frames = frames_of("--method bsp --eye -1,5,9");
    assert_eq!(frames.len(), 9);
    assert!(frames.windows(2).all(|pair| pair[0].buffer() != pair[1].buffer()));
    assert!(frames[8].delay() > frames[7].delay());
    assert_eq!(frames_of("--method raycast --frames 5").len(), 5);
    assert_eq!(frames_of("--method raycast --frames 1").len(), 1);
    assert!(complaint("render builtin:walls --slow-motion", 2).contains("--slow-motion needs the name of one GIF"));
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

#[test]
fn lessons_completions_and_the_manual_come_with_the_binary() {
    assert_eq!(text("--threads 1 lesson --list").lines().count(), 14);
    assert!(text("lesson glass").contains("Blending glass"));
    assert!(text("lesson bsp").contains("The root, 3, splits") && !text("lesson bsp").contains('`'));
    assert!(text("lesson bsp models/rooms.obj").contains("Each node's plane"));
    assert!(complaint("lesson bsp gone.obj", 1).contains("gone.obj: no such file"));
    assert!(text("completions bash").contains("--depth-bits"));
    let manual = text("man");
    assert!(manual.contains("HITHER RENDER") && manual.contains(".SH EXAMPLES\n.nf\n  hither "));
    assert!(manual.contains(r"\-\-turntable"));
}

#[test]
fn a_file_error_is_status_1_and_one_line() {
    for (arguments, words) in [
        ("info gone.obj", "gone.obj: no such file"),
        ("info -", "stdin: the file is empty"),
        ("rendr part.obj", "rendr: no such file; did you mean `hither render`?"),
        ("render builtin:cycle -o no/such/folder.png", "folder.png: no such file"),
        ("render builtin:cycle --texture Cargo.toml", "Cargo.toml: it is not a PNG"),
    ] {
        let complaint = complaint(arguments, 1);
        assert!(complaint.contains(words), "{arguments}: {complaint}");
        assert_eq!(complaint.lines().count(), 1, "{arguments}: {complaint}");
    }
}

#[test]
fn wrong_usage_is_status_2() {
    for (arguments, words) in [
        ("render builtin:cycle --size 99999x2", "limit"),
        ("render builtin:cycle -o a.jpg", ".png"),
        ("render builtin:cycle --near 2 --far 1", "--near"),
        ("render builtin:cycle --hide purple", "purple"),
        ("--method bsp render builtin:cycle", "after `render`"),
        ("pick builtin:cycle --at 800,0", "outside"),
    ] {
        let complaint = complaint(arguments, 2);
        assert!(complaint.contains(words), "{arguments}: {complaint}");
    }
}

#[test]
fn a_texture_can_be_given_by_flag_and_no_file_of_the_model_is_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    std::fs::write(folder.join("m.obj"), "v -9 -9 0\nv 9 -9 0\nv 0 9 0\nvt 0 0\nf 1/1 2/1 3/1\n").unwrap();
    image::RgbImage::from_pixel(2, 2, [10, 200, 90].into()).save(folder.join("t.png")).unwrap();
    let render = format!("render m.obj --texture t.png --shading unlit {AHEAD}");

    let png = stdout_in(folder, &format!("{render} -o -"));
    let picture = image::load_from_memory(&png).unwrap().into_rgba8();
    assert_eq!(picture[(16, 10)].0, [10, 200, 90, 255]);

    let over_the_texture = run_in(folder, &format!("{render} -o ./t.png"));
    assert_eq!(over_the_texture.status.code(), Some(1));
    assert_eq!(image::open(folder.join("t.png")).unwrap().width(), 2);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = Command::new(HITHER);
    command.args(["render", "builtin:showcase", "--cells", "300x100"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    assert!(output.stderr.is_empty());
}

fn with_options(options: &str, arguments: &str) -> Output {
    command_in(Path::new(REPOSITORY), arguments).env("HITHER_OPTS", options).output().unwrap()
}

#[test]
fn hither_opts_go_before_the_command_line_and_only_to_the_commands_that_have_them() {
    let render = "render builtin:snowmen";
    for (options, arguments, same_as) in [
        ("--glyphs blocks --panels none", "", " --glyphs=blocks"),
        ("--glyphs blocks --ortho", " --glyphs=ascii --ortho", " --glyphs=ascii --ortho"),
        ("--edges all --edges=creases --eye -1,2,9", "", " --edges=creases --eye=-1,2,9"),
        ("--hide 'snowman1/hat'", " --hide=snowman2", " --hide=snowman1/hat --hide=snowman2"),
        ("--size 20x20", " --cells=9x4", " --cells=9x4"),
        ("--background #203040 --ortho", "", " --background=#203040 --ortho"),
        (" ", "", ""),
    ] {
        let output = with_options(options, &format!("{render}{arguments}"));
        assert_eq!(String::from_utf8(output.stdout).unwrap(), text(&format!("{render}{same_as}")), "{options}");
    }
    assert!(with_options("--glyphs blocks --threads 1", "--threads 2 info builtin:cycle").status.success());
    assert_eq!(with_options("--glyphs ascii", "builtin:cycle").stdout, text("builtin:cycle --glyphs=ascii").as_bytes());
}

#[test]
fn a_fault_in_hither_opts_is_blamed_on_it() {
    for (options, cause) in [
        ("--glyph half", "`--glyph`"),
        ("--glyphs hlaf", "hlaf"),
        ("a.obj", "`a.obj`"),
        ("'a", "quote"),
        ("--turntable", "needs a value"),
    ] {
        let output = with_options(options, "render builtin:cycle");
        let complaint = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(complaint.starts_with("hither: HITHER_OPTS: ") && complaint.contains(cause), "{complaint}");
    }
}

#[test]
fn text_says_when_it_leaves_out_edges_and_a_file_never_does() {
    let complaint = |arguments| String::from_utf8(run_in(Path::new(REPOSITORY), arguments).stderr).unwrap();
    assert!(complaint("render builtin:showcase --shading wire").contains("only outlines and creases"));
    assert_eq!(complaint("render builtin:cycle --shading wire"), "");
    assert_eq!(complaint("render builtin:showcase --shading wire --size 40x24 -o -"), "");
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

#[test]
fn an_svg_has_a_fields_colours_and_its_legend_unless_that_is_left_out() {
    let folder = tempfile::tempdir().unwrap();
    let svg = |flags: &str| {
        stdout_in(folder.path(), &format!("render {REPOSITORY}/tests/files/grid.vti --section z<0.5 -o a.SVG{flags}"));
        std::fs::read_to_string(folder.path().join("a.SVG")).unwrap()
    };
    let unlit = svg(" --shading unlit");
    assert!(unlit.contains(">temperature</text>") && unlit.matches("<path fill").count() == 65, "{unlit}");
    assert!(!svg(" --no-legend").contains("<text"));
}

#[test]
fn what_cannot_be_a_drawing_is_refused_and_nothing_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let one_splat = [0.0_f32, 0.0, 0.0, 1.0, 1.0, 1.0].map(f32::to_le_bytes).concat();
    std::fs::write(folder.path().join("a.splat"), [&one_splat[..], &[255; 5], &[128; 3]].concat()).unwrap();
    let output = run_in(folder.path(), "render a.splat -o a.svg");
    assert!(String::from_utf8_lossy(&output.stderr).contains("a.svg: Gaussian splats"));
    assert_eq!((output.status.code(), folder.path().join("a.svg").exists()), (Some(1), false));
    assert!(complaint("render builtin:cycle --rival painter -o a.svg", 2).contains("need a PNG"));
}
