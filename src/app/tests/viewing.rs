//! The plain viewer.

use glam::DVec3;

use super::*;
use crate::load::Input;
use crate::partition::Branch;

fn in_ascii(name: &str, columns: u16, rows: u16) -> Driver {
    let format = CellFormat { colours: ColorDepth::None, ..CellFormat::default() };
    let mut driver = Driver::with(&Config { format, ..config(vec![entry(name)]) }, columns, rows);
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
    let mut driver = Driver::with(&config(vec![entry("cycle")]), 80, 24);
    assert!(!driver.screen().contains("Keys"));
    assert!(!driver.press("?").sees(" Keys ").screen().contains("slow motion"));
    insta::assert_snapshot!("help", in_ascii("cycle", 80, 24).press("?").screen());
    driver.press("\t\t").sees("slow motion").press("⎋");
    assert!(!driver.screen().contains("Keys") && driver.state.effects.is_empty());
}

#[test]
fn arrows_orbit_by_five_degrees_and_reset_returns() {
    let mut driver = Driver::showing("walls");
    let first = driver.state.camera;
    let heading = |driver: &Driver| driver.state.camera.basis().right;
    assert!((heading(driver.press("→→→")).angle_between(first.basis().right).to_degrees() - 15.0).abs() < 1e-9);
    driver.press(&"↓".repeat(40));
    assert!(driver.state.camera.basis().forward.y < -0.999);
    assert_eq!(driver.press("+wd r").state.camera, first);
}

#[test]
fn standard_views_the_up_axis_and_the_projection_have_keys() {
    let mut driver = Driver::showing("rooms");
    for (key, forward) in [("F", DVec3::NEG_Z), ("S", DVec3::NEG_X), ("T", DVec3::NEG_Y), ("uF", DVec3::Y)] {
        assert!(driver.press(key).state.camera.basis().forward.abs_diff_eq(forward, 1e-4), "{key}");
    }
    assert!(!driver.press("o").state.shot().unwrap().view.is_perspective());
}

#[test]
fn flying_walks_through_a_wall_and_looks_around_in_place() {
    let mut driver = Driver::showing("rooms");
    driver.press("Fv").press(&"w".repeat(50));
    let eye = driver.state.camera.eye;
    assert!(driver.state.scene().unwrap().bounds.contains(eye.as_vec3()), "{eye}");
    assert!(driver.press("→→").state.camera.eye.abs_diff_eq(eye, 1e-9) && driver.state.camera.basis().forward.x > 0.1);
}

#[test]
fn it_spins_until_told_not_to_and_then_wants_nothing() {
    let mut driver = Driver::showing("cycle");
    let before = driver.picture();
    assert_ne!(driver.press(" ").rest().picture(), before);
    assert!(driver.state.deadline().is_some());
    driver.press(" ").rest();
    assert_eq!((driver.state.deadline(), driver.state.wanted_frame().unwrap().shot.samples()), (None, 3));
}

#[test]
fn a_drag_orbits_without_picking_and_the_wheel_zooms_towards_the_cursor() {
    let mut driver = Driver::showing("snowmen");
    let first = driver.state.camera;
    driver.mouse(MouseEventKind::Down(MouseButton::Left), 30, 15).mouse(
        MouseEventKind::Drag(MouseButton::Left),
        36,
        15,
    );
    driver.mouse(MouseEventKind::Up(MouseButton::Left), 36, 15);
    assert!(
        driver.state.camera.eye != first.eye
            && driver.state.camera.target == first.target
            && driver.selected().is_empty()
    );
    let point = driver.click(20, 18).state.picked_point().unwrap();
    let place = |driver: &Driver| driver.state.shot().unwrap().view.project(point).unwrap();
    let before = place(&driver);
    driver.mouse(MouseEventKind::ScrollUp, 20, 18).mouse(MouseEventKind::ScrollUp, 20, 18);
    assert!(place(&driver).distance(before) < 0.01 && driver.state.camera.distance() < first.distance() * 0.8);
}

#[test]
fn picking_again_steps_behind_and_the_tree_jumps_to_the_face() {
    let mut driver = Driver::showing("layers");
    driver.press("F");
    assert_eq!([(); 3].map(|()| driver.click(32, 14).selected()), ["plate 12", "plate 11", "plate 10"]);
    driver.sees("behind plate 9, plate 8").sees("stored 0.");
    let (tree, scene) = (driver.state.tree.tree.clone().unwrap(), driver.state.scene().unwrap());
    assert!(crate::words::divider(scene, tree.node(&driver.state.tree.cursor).unwrap()).starts_with("plate 10"));
    assert_eq!(driver.press("⎋").selected(), "");
    assert_eq!(driver.press("x→↑\n").selected(), "plate 12");
}

#[test]
fn the_tree_folds_tints_its_node_and_follows_the_eye() {
    let mut driver = Driver::showing("walls");
    let plain = driver.picture();
    assert_ne!(driver.press("\t").picture(), plain);
    driver.press("↓↓↓");
    assert_eq!(driver.state.tree.cursor, [Branch::Back]);
    assert!(!driver.press("←").screen().contains("wall 5") && driver.press("→").screen().contains("wall 5"));
    let root = |driver: &Driver| driver.screen().lines().find(|line| line.contains("wall 3")).unwrap().chars().last();
    assert_eq!([root(driver.press("⎋")), root(driver.press(&"→".repeat(36)))], [Some('F'), Some('B')]);
}

#[test]
fn panels_hide_and_enlarge_and_no_tree_is_built_unseen() {
    let mut driver = Driver::showing("walls");
    assert!(!driver.press("1").screen().contains("BSP") && driver.state.wanted_tree().is_none());
    assert!(!driver.press("z").sees("Depth").screen().contains("Pick"));
    assert!(!driver.press("0").screen().contains("Depth"));
    driver.press("0").sees("Pick").press("D").sees("stored").press("m").sees(" bsp ");
}

#[test]
fn no_tree_is_built_for_a_panel_that_has_no_room() {
    let mut driver = Driver::with(&config(vec![entry("walls")]), 40, 30);
    assert!(driver.state.wanted_tree().is_none() && driver.state.tree.tree.is_none());
    driver.resize(100, 30);
    assert!(driver.sees("wall 3").state.wanted_tree().is_some());
    assert!(!driver.press("\t\tz").sees("Depth").screen().contains("BSP") && driver.state.wanted_tree().is_none());
}

#[test]
fn shading_glyphs_and_colours_each_change_the_picture() {
    let mut driver = Driver::showing("showcase");
    let mut seen = vec![driver.picture()];
    for key in "eeeeeGGGCC".chars() {
        let picture = driver.press(&key.to_string()).picture();
        assert!(!seen.contains(&picture), "{:?}", driver.state.message);
        seen.push(picture);
    }
}

#[test]
fn a_reload_keeps_the_camera_and_a_half_written_file_keeps_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.obj");
    let square = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n";
    std::fs::write(&path, &square[..40]).unwrap();
    let mut driver =
        Driver::with(&config(vec![Entry { request: Request::of(Input::File(path.clone())), lesson: None }]), 100, 30);
    let camera = driver.press("→+").state.camera;
    for (written, triangles) in [("", 1), (&square[..20], 1), (&square[..32], 1), (square, 2), (&square[..45], 2)] {
        std::fs::write(&path, written).unwrap();
        driver.state.receive(Outcome::FilesChanged);
        assert_eq!(
            (driver.rest().state.model.as_ref().unwrap().triangle_count(), driver.state.camera),
            (triangles, camera),
            "{written}"
        );
    }
    driver.sees("kept the last good model").press("L!").sees("Warnings").sees("line 6");
}

#[test]
fn stepping_passes_over_a_model_that_does_not_load() {
    let broken = Entry { request: Request::of(Input::File("gone.obj".into())), lesson: None };
    let mut driver = Driver::with(&config(vec![entry("cycle"), broken, entry("walls")]), 100, 30);
    driver
        .sees("cycle 1/3")
        .press("n")
        .sees("gone.obj: no such file")
        .press("n")
        .sees("walls 3/3")
        .press("n")
        .sees("cycle 1/3");
    driver.press("nN").sees("3 triangles");
}
