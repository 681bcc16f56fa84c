//! Tests `render`: text, pictures, arrays, animations and drawings.

use super::*;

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
fn text_says_when_it_leaves_out_edges_and_a_file_never_does() {
    let complaint = |arguments| String::from_utf8(run_in(Path::new(REPOSITORY), arguments).stderr).unwrap();
    assert!(complaint("render builtin:showcase --shading wire").contains("only outlines and creases"));
    assert_eq!(complaint("render builtin:cycle --shading wire"), "");
    assert_eq!(complaint("render builtin:showcase --shading wire --size 40x24 -o -"), "");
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
