//! The commands, as a script uses them.

use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

const AHEAD: &str = "--eye 0,0,5 --target 0,0,0 --size 33x21";

/// Runs in `folder`, with no terminal.
fn hither_in(folder: &Path, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hither"));
    command
        .args(arguments.split(' '))
        .current_dir(folder)
        .stdin(Stdio::null())
        .env_clear()
        .envs([("COLUMNS", "40"), ("LINES", "12")]);
    command.output().unwrap()
}

fn hither(arguments: &str) -> Output {
    hither_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments)
}

fn text(arguments: &str) -> String {
    let output = hither(arguments);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn query(arguments: &str) -> Value {
    serde_json::from_str(&text(&format!("{arguments} --json"))).unwrap()
}

#[test]
fn text_fits_the_cells_that_it_is_given_and_only_sets_colours() {
    for (flags, columns, rows) in [
        ("render builtin:snowmen", 40, 12),
        ("builtin:snowmen", 40, 12),
        ("render builtin:snowmen --cells 30x8 --glyphs braille", 30, 8),
    ] {
        let printed = text(flags);
        let plain: String = printed
            .split('\x1b')
            .enumerate()
            .map(|(i, part)| if i == 0 { part } else { part.split_once('m').unwrap().1 })
            .collect();
        let widest = plain.lines().map(|line| line.chars().count()).max().unwrap();
        assert!(plain.lines().count() == rows && (columns * 2 / 3..=columns).contains(&widest), "{flags}:\n{plain}");
    }
    assert!(
        text("render builtin:cycle --color 256").contains("38;5;")
            && !text("render builtin:cycle --color none").contains('\x1b')
    );
}

#[test]
fn render_writes_a_png_and_arrays_and_bench_ends_on_the_same_picture() {
    let folder = tempfile::tempdir().unwrap();
    assert!(
        hither_in(
            folder.path(),
            &format!("render builtin:poster {AHEAD} --samples 1 -o a.png --depth d.npy --faces f.npy")
        )
        .status
        .success()
    );
    let timed =
        hither_in(folder.path(), &format!("bench builtin:poster {AHEAD} --frames 3 -o b.png --threads 3 --json"));
    assert!(serde_json::from_slice::<Value>(&timed.stdout).unwrap()["frame_ms"].is_f64());
    let read = |name| std::fs::read(folder.path().join(name)).unwrap();
    assert_eq!(read("a.png"), read("b.png"));
    let picture = image::load_from_memory(&read("a.png")).unwrap().into_rgba8();
    assert_eq!((picture.dimensions(), picture[(0, 0)][3], picture[(16, 10)][3]), ((33, 21), 0, 255));
    let (depths, faces) = (read("d.npy"), read("f.npy"));
    let (depths, faces) = (npyz::NpyFile::new(&depths[..]).unwrap(), npyz::NpyFile::new(&faces[..]).unwrap());
    assert_eq!(depths.shape(), [21, 33]);
    let (depths, faces, middle) = (depths.into_vec::<f32>().unwrap(), faces.into_vec::<i32>().unwrap(), 10 * 33 + 16);
    assert!(depths[0].is_infinite() && (depths[middle] - 4.99).abs() < 1e-5 && (faces[0], faces[middle]) == (-1, 1));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn a_turntable_is_a_gif_of_different_frames() {
    use image::AnimationDecoder;
    for flags in ["--turntable t.gif", "--turntable -o t.gif"] {
        let folder = tempfile::tempdir().unwrap();
        assert!(
            hither_in(folder.path(), &format!("render builtin:snowmen --size 40x30 --frames 4 {flags}"))
                .status
                .success()
        );
        let gif = std::io::Cursor::new(std::fs::read(folder.path().join("t.gif")).unwrap());
        let frames = image::codecs::gif::GifDecoder::new(gif).unwrap().into_frames().collect_frames().unwrap();
        assert!(frames.len() == 4 && frames[0].buffer() != frames[1].buffer());
    }
}

#[test]
fn each_way_to_pick_gives_its_own_fields() {
    let hits = |flags: &str| query(&format!("pick builtin:poster {AHEAD} {flags}"))["hits"].clone();
    let hit = &hits("--at 16,10")[0];
    assert_eq!((&hit["names"], &hit["face"], &hit["normal"]), (&json!(["poster"]), &json!(1), &json!([0.0, 0.0, 1.0])));
    assert!((hit["point"][2].as_f64().unwrap() - 0.01).abs() < 1e-5);
    assert_eq!(hits("--at 16,10 --by ray")[1]["names"], json!(["wall"]));
    assert_eq!(hits("--at 16,10 --by bounds")[0].as_object().unwrap().keys().collect::<Vec<_>>(), ["names", "depth"]);
    // The wall is 5 away, so its window depth is 10·(5 − 1) / (5·(10 − 1)), which is 8/9.
    let wall = &hits("--at 16,10 --by region --near 1 --far 10")[1];
    assert!(
        (wall["z_min"].as_f64().unwrap() / f64::from(u32::MAX) - 8.0 / 9.0).abs() < 1e-6
            && wall["z_min"] == wall["z_max"]
    );
    assert_eq!(
        [hits("--at 0,0"), hits("--at 16,10 --hide poster --move wall=9,0,0"), hits("--at 16,10 --section x>1")],
        [json!([]), json!([]), json!([])]
    );
    assert_eq!(hits("--at 4,10 --slop 2")[0]["names"], json!(["wall"]));
}

#[test]
fn info_measures_the_model() {
    let info = query("info models/poster.obj");
    assert_eq!((&info["triangles"], &info["watertight"], &info["volume"]), (&json!(4), &json!(false), &Value::Null));
    assert!((info["area"].as_f64().unwrap() - 14.82).abs() < 1e-5 && info["dimensions"][0] == 4.0);
    assert_eq!(query("info builtin:snowmen")["objects"][2]["names"], json!(["snowman1", "head"]));
    assert!(text("info builtin:showcase").contains("watertight  yes"));
}

#[test]
fn bsp_gives_figures_an_outline_and_graphviz() {
    let figures = query("bsp builtin:walls");
    assert_eq!(
        ["polygons_in", "polygons_out", "nodes", "depth"].map(|key| figures[key].as_u64().unwrap()),
        [14, 16, 8, 4]
    );
    assert!(text("bsp builtin:walls --eye -1,1,8").contains("   1      F wall 5: z = -3"));
    assert_eq!(text("bsp builtin:walls --dot").matches(" -> ").count(), 7);
    assert!(query("bsp builtin:showcase --octree")["nodes"].as_u64().unwrap() > 8);
}

#[test]
fn compare_finds_only_the_painter_wrong() {
    let methods = query("compare builtin:piercing")["methods"].as_array().unwrap().clone();
    let wrong: Vec<_> = methods.iter().filter(|row| row["wrong_pixels"] != 0).map(|row| &row["method"]).collect();
    assert_eq!(
        (methods.len(), wrong, text("compare builtin:piercing").lines().count()),
        (7, vec![&json!("painter")], 8)
    );
}

#[test]
fn lessons_completions_and_the_manual_come_with_the_binary() {
    assert_eq!(text("--threads 1 lesson --list").lines().count(), 9);
    assert!(text("lesson glass").contains("A glass ball") && text("completions bash").contains("--depth-bits"));
    assert!(text("man").contains("HITHER RENDER") && text("man").contains(r"\-\-turntable"));
}

#[test]
fn a_file_error_is_status_1_and_wrong_usage_is_2() {
    for (arguments, status, words) in [
        ("info gone.obj", 1, "gone.obj: no such file"),
        ("info -", 1, "stdin: the file is empty"),
        ("rendr part.obj", 1, "rendr: no such file; did you mean `hither render`?"),
        ("render builtin:cycle -o no/such/folder.png", 1, "folder.png: no such file"),
        ("render builtin:cycle --texture Cargo.toml", 1, "Cargo.toml: it is not a PNG"),
        ("render builtin:cycle --size 99999x2", 2, "limit"),
        ("render builtin:cycle -o a.jpg", 2, ".png"),
        ("render builtin:cycle --near 2 --far 1", 2, "--near"),
        ("render builtin:cycle --hide purple", 2, "purple"),
        ("--method bsp render builtin:cycle", 2, "after `render`"),
        ("pick builtin:cycle --at 800,0", 2, "outside"),
    ] {
        let output = hither(arguments);
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && complaint.contains(words) && output.stdout.is_empty(),
            "{arguments}: {complaint}"
        );
        assert!(status == 2 || complaint.lines().count() == 1);
    }
}

#[test]
fn a_texture_can_be_given_by_flag_and_no_file_of_the_model_is_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.obj"), "v -9 -9 0\nv 9 -9 0\nv 0 9 0\nvt 0 0\nf 1/1 2/1 3/1\n").unwrap();
    image::RgbImage::from_pixel(2, 2, [10, 200, 90].into()).save(folder.path().join("t.png")).unwrap();
    let render = |output: &str| {
        hither_in(folder.path(), &format!("render m.obj --texture t.png --shading unlit {AHEAD} -o {output}"))
    };
    assert_eq!(image::load_from_memory(&render("-").stdout).unwrap().into_rgba8()[(16, 10)].0, [10, 200, 90, 255]);
    assert_eq!(
        (render("./t.png").status.code(), image::open(folder.path().join("t.png")).unwrap().width()),
        (Some(1), 2)
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hither"));
    let mut child = command
        .args(["render", "builtin:showcase", "--cells", "300x100"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
