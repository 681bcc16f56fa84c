//! Tests what all commands share: errors, pipes, `HITHER_OPTS` and the files that are never overwritten.

use super::*;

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
