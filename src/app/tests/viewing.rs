//! Tests of the plain viewer: the camera, picking, panels and reloading.

use super::*;
use crate::words;

fn in_ascii(name: &str, columns: u16, rows: u16) -> Driver {
    let format = CellFormat { colours: ColorDepth::None, ..CellFormat::default() };
    let mut driver = Driver::with(&Config { format, ..config(vec![built_in(name)]) }, columns, rows);
    driver.rest();
    driver
}

#[test]
fn the_first_screen_and_a_pick_at_80_by_24() {
    let mut driver = in_ascii("snowmen", 80, 24);
    insta::assert_snapshot!("first_screen", driver.screen());
    insta::assert_snapshot!("picked", driver.click(27, 13).screen());
    assert!(driver.screen().is_ascii());
}

#[test]
fn the_help_is_the_only_place_that_says_keys_and_keeps_the_lab_for_last() {
    insta::assert_snapshot!("help", in_ascii("cycle", 80, 24).press("?").screen());
    let mut driver = Driver::small([built_in("cycle")]);
    driver.does_not_see("Keys");
    driver.press("?").sees(" Keys ").does_not_see("slow motion");
    driver.press("\t\t").sees("slow motion");
    driver.press("⎋").does_not_see("Keys");
    assert_eq!(driver.effects, []);
}

#[test]
fn the_status_row_hints_at_the_keys_of_each_mode() {
    let mut driver = Driver::with(&config(vec![built_in("layers")]), 140, 30);
    driver.sees("←→↑↓ orbit  +- zoom  click pick  : commands  Tab panels  m method  r reset  ? keys  q quit");
    driver.press("v").sees("wasd walk  ←→↑↓ look  Esc land  PgUp/Dn rise");
    driver.press("x").sees("←→↑↓ aim  Enter pick  t tape  Shift faster  Esc back");
    driver.press("\ng").sees("←→↑↓ws move  r put back  Esc done");
    driver.press("⎋l").sees("Space pause  ,. step  <> speed  l leave  M method");
    driver.press("l\t").sees("↑↓ select  ←→ fold  z enlarge  Esc back");
}

#[test]
fn arrows_orbit_by_five_degrees_and_reset_returns() {
    let mut driver = Driver::showing("walls");
    let first = driver.camera();
    let turn = driver.press("→→→").camera().basis().right.angle_between(first.basis().right);
    assert!((turn.to_degrees() - 15.0).abs() < 1e-9);
    assert!(driver.press(&"↓".repeat(40)).camera().basis().forward.y < -0.999);
    assert_eq!(driver.press("+wd r").camera(), first);
}

#[test]
fn standard_views_the_up_axis_and_the_projection_have_keys() {
    let mut driver = Driver::showing("rooms");
    for (key, forward) in [("F", DVec3::NEG_Z), ("S", DVec3::NEG_X), ("T", DVec3::NEG_Y), ("uF", DVec3::Y)] {
        assert!(driver.press(key).camera().basis().forward.abs_diff_eq(forward, 1e-4), "{key}");
    }
    assert!(!driver.press("o").view().is_perspective());
}

#[test]
fn flying_walks_through_a_wall_and_looks_around_in_place() {
    let mut driver = Driver::showing("rooms");
    let eye = driver.press("Fv").press(&"w".repeat(50)).camera().eye;
    assert!(driver.scene().bounds.contains(eye.as_vec3()), "{eye}");
    let camera = driver.press("→→").camera();
    assert!(camera.eye.abs_diff_eq(eye, 1e-9));
    assert!(camera.basis().forward.x > 0.1);
}

#[test]
fn the_model_spins_until_it_is_stopped_and_then_no_job_is_wanted() {
    let mut driver = Driver::showing("cycle");
    let before = driver.picture();
    assert_ne!(driver.press(" ").rest().picture(), before);
    assert!(driver.state().deadline().is_some());
    driver.press(" ").rest();
    assert_eq!(driver.state().deadline(), None);
    assert_eq!(driver.wanted().frame.unwrap().request.samples(), 3);
}

#[test]
fn a_drag_orbits_without_picking() {
    let mut driver = Driver::showing("snowmen");
    let first = driver.camera();
    driver.mouse(MouseEventKind::Down(MouseButton::Left), 30, 15);
    driver.mouse(MouseEventKind::Drag(MouseButton::Left), 36, 15);
    driver.mouse(MouseEventKind::Up(MouseButton::Left), 36, 15);
    assert_ne!(driver.camera().eye, first.eye);
    assert_eq!(driver.camera().target, first.target);
    assert_eq!(driver.selected(), "");
}

#[test]
fn the_wheel_zooms_towards_the_cursor() {
    let mut driver = Driver::showing("snowmen");
    let distance = driver.camera().distance();
    let point = driver.click(20, 18).document().selection.point().unwrap();
    let before = driver.view().project(point).unwrap();
    driver.mouse(MouseEventKind::ScrollUp, 20, 18).mouse(MouseEventKind::ScrollUp, 20, 18);
    assert!(driver.view().project(point).unwrap().distance(before) < 0.01);
    assert!(driver.camera().distance() < distance * 0.8);
}

#[test]
fn picking_again_steps_behind_and_the_tree_jumps_to_the_face() {
    let mut driver = Driver::showing("layers");
    driver.press("F");
    for plate in ["plate 12", "plate 11", "plate 10"] {
        assert_eq!(driver.click(32, 14).selected(), plate);
    }
    driver.sees("behind plate 9, plate 8").sees("stored 0.");

    let browser = &driver.document().tree;
    let node = browser.tree.as_ref().unwrap().node(&browser.cursor).unwrap();
    assert!(words::divider(driver.scene(), node).starts_with("plate 10"));

    assert_eq!(driver.press("⎋").selected(), "");
    assert_eq!(driver.press("x→↑\n").selected(), "plate 12");
}

#[test]
fn the_tree_folds_tints_its_node_and_follows_the_eye() {
    let mut driver = Driver::showing("walls");
    let plain = driver.picture();
    assert_ne!(driver.press("\t").picture(), plain);
    assert_eq!(driver.press("↓↓↓").document().tree.cursor, [Branch::Back]);
    driver.press("←").does_not_see("wall 5");
    driver.press("→").sees("wall 5");

    let eye_side = |driver: &Driver| driver.screen().lines().find(|line| line.contains("wall 3"))?.chars().last();
    assert_eq!(eye_side(driver.press("⎋")), Some('F'));
    assert_eq!(eye_side(driver.press(&"→".repeat(36))), Some('B'));
}

#[test]
fn panels_hide_and_enlarge_and_no_tree_is_built_unseen() {
    let mut driver = Driver::showing("walls");
    assert!(driver.press("1").does_not_see("BSP").wanted().tree.is_none());
    driver.press("z").sees("Depth").does_not_see("Pick");
    driver.press("0").does_not_see("Depth");
    driver.press("0").sees("Pick");
    driver.press("D").sees("stored");
    driver.press("m").sees(" bsp ");
}

#[test]
fn no_tree_is_built_for_a_panel_that_has_no_room() {
    let mut driver = Driver::with(&config(vec![built_in("walls")]), 40, 30);
    assert!(driver.wanted().tree.is_none());
    assert!(driver.document().tree.tree.is_none());
    assert!(driver.resize(100, 30).sees("wall 3").wanted().tree.is_some());
    assert!(driver.press("\t\tz").sees("Depth").does_not_see("BSP").wanted().tree.is_none());
}

#[test]
fn shading_glyphs_and_colours_each_change_the_picture() {
    let mut driver = Driver::showing("showcase");
    let mut seen = vec![driver.picture()];
    // At this size, the wireframe gives way to the same creases that hidden-line does.
    for keys in ["O", "e", "e", "e", "ee", "G", "G", "G", "C", "C"] {
        let picture = driver.press(keys).rest().picture();
        assert!(!seen.contains(&picture), "{:?}", driver.state().screen.message.as_ref());
        seen.push(picture);
    }
}

#[test]
fn a_reload_keeps_the_camera_and_a_half_written_file_keeps_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.obj");
    let square = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n";
    std::fs::write(&path, &square[..40]).unwrap();
    let mut driver = Driver::with(&config(vec![from_file(&path)]), 100, 30);
    let camera = driver.press("→+").camera();
    for (written, triangles) in [("", 1), (&square[..20], 1), (&square[..32], 1), (square, 2), (&square[..45], 2)] {
        std::fs::write(&path, written).unwrap();
        driver.change_files(FileChange::Paused);
        assert_eq!(driver.document().model.triangle_count(), triangles, "{written}");
        assert_eq!(driver.camera(), camera, "{written}");
    }
    driver.sees("kept the last good model");
    driver.press("!").sees("L loads it anyway");
    driver.press("⎋L!").sees("Warnings").sees("line 6").does_not_see("anyway");
}

#[test]
fn a_file_that_has_settled_is_shown_whatever_it_warns_of_and_keeps_what_was_isolated() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.obj");
    let whole = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\no body\nf 1 2 3\ng lid\nf 1 3 4\n";
    std::fs::write(&path, whole).unwrap();
    let mut driver = Driver::with(&config(vec![from_file(&path)]), 100, 30);
    let isolated = driver.press("/lid\ni").covered();

    std::fs::write(&path, format!("{whole}f 1 3 4\nf 1 2 9\n")).unwrap();
    assert_eq!(driver.change_files(FileChange::Paused).document().model.triangle_count(), 2);
    assert_eq!(driver.change_files(FileChange::Settled).document().model.triangle_count(), 3);
    assert_eq!(driver.sees("reloaded").covered(), isolated);
}

#[test]
fn outliers_are_left_out_of_the_first_view_until_all_is_framed() {
    let scan: String = (0..900).map(|i| format!("v {} {} 1\n", i % 30, i / 30)).collect();
    let mut driver = Driver::small([from_obj(format!("{scan}v 9000 0 0\n"))]);
    let bulk = driver.sees("the framing leaves out 1 far point; f frames all").covered();
    assert!(driver.press("f").covered() < bulk / 50);
    assert_eq!(driver.press("r").covered(), bulk);
}

#[test]
fn stepping_passes_over_a_model_that_does_not_load() {
    let mut driver = Driver::with(&config(vec![built_in("cycle"), from_file("gone.obj"), built_in("walls")]), 100, 30);
    driver.sees("cycle 1/3");
    driver.press("n").sees("gone.obj: no such file");
    driver.press("n").sees("walls 3/3");
    driver.press("n").sees("cycle 1/3");
    driver.press("nN").sees("3 triangles");
}

#[test]
fn nothing_moves_or_changes_unseen_over_a_model_that_did_not_load() {
    let mut driver = Driver::with(&config(vec![built_in("cycle"), from_file("gone.obj")]), 100, 30);
    driver.press(" vlnM").rest().sees("no such file").does_not_see("walk");
    assert_eq!(driver.state().deadline(), None);
    driver.press("nl").sees("zbuffer");
}
