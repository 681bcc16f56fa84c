//! Tests of the lab: rivals, counts, slow motion, and the switches for depth and culling.

use super::*;
use crate::visibility::{Count, Detail, Method};

fn lesson(name: &str) -> Driver {
    Driver::with(&lessons_from(name, None), 120, 40)
}

fn counted(driver: &Driver, count: Count) -> u64 {
    driver.frame().trace.counts[count]
}

#[test]
fn a_rival_shows_where_the_painter_is_wrong_and_so_does_the_table() {
    let mut driver = lesson("cycle");
    driver.sees("painter (wrong in").press("7").rest().sees("z tests").sees("odd wrong pixel");
    let results = &driver.document().comparison.as_ref().unwrap().results;
    let wrong: Vec<_> = results.iter().filter(|result| result.wrong_pixels > 0).map(|result| result.method).collect();
    assert_eq!(wrong, [Method::Painter]);
    driver.press("M").sees("depth-sort (the same)");
    driver.press("VV").sees("painter (wrong in").does_not_see("depth-sort (");
}

#[test]
fn the_whole_table_fits_a_small_terminal_beside_the_usual_panels() {
    let mut driver = Driver::small([built_in("cycle")]);
    driver.press("7").rest().sees("raycast").sees("wrong").sees("rounding decides.").sees("Pick");
}

#[test]
fn the_lab_panel_names_the_key_of_each_switch() {
    let mut driver = Driver::showing("cycle");
    driver.press("06").sees("M zbuffer  b float").sees("U cull auto  Z live").sees("() ").sees("{} ");
    driver.press("MbUZ").sees("M bsp  b 24").sees("Z frozen").does_not_see("cull auto");
}

#[test]
fn a_large_model_is_counted_only_at_rest() {
    let vertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1e-6 0 0\nv 0 1e-6 0\nv 1 1e-6 0\nv 1 0 1e-6\n";
    let obj = format!("{vertices}f 1 2 3\n{}", "f 1 4 5\nf 2 6 7\n".repeat(50_000));
    let entries = vec![from_obj(obj)];
    let mut driver = Driver::with(&Config { panels: vec![Panel::Depth, Panel::Lab], ..config(entries) }, 120, 40);
    assert_eq!(counted(driver.press("←").sees("at rest"), Count::Writes), 0);
    assert_eq!(counted(driver.rest().sees("writes"), Count::BetweenPixels), 100_000);
    assert_eq!(driver.press("DD←").screen().matches("at rest").count(), 2);
    driver.rest().does_not_see("at rest");
}

#[test]
fn slow_motion_plays_steps_and_rewinds_while_the_tree_follows() {
    let mut driver = lesson("bsp");
    let whole = driver.covered();
    driver.press("l").sees("step 0 of 8");
    assert_eq!(driver.covered(), 0);

    let first = driver.press(".").sees("wall 5: the eye is in front of this plane").covered();
    assert_eq!(driver.document().tree.cursor.len(), 2);
    assert!(driver.press("..").covered() > first);
    assert_eq!(driver.press(",,").covered(), first);

    driver.press(" >>>>");
    for _ in 0..8 {
        driver.rest();
    }
    let finished = driver.document().drawn.as_ref().unwrap().frame.buffer.covered().count();
    assert_eq!(driver.sees("paused  step 8 of 8").covered(), finished);
    assert_eq!(driver.press("⇱").covered(), 0);

    assert_eq!(driver.press("l").covered(), whole);
    assert_eq!(driver.wanted().frame.unwrap().request.settings.visibility.detail, Detail::Picture);
}

#[test]
fn each_method_says_what_its_step_decided() {
    let mut driver = Driver::showing("piercing");
    driver.press("l");
    for words in
        ["stored depth", "side is done", "farthest left", "five tests", "active edges", "is divided", "first hit"]
    {
        driver.press(".").sees(words).press("M");
    }
}

#[test]
fn z_fighting_goes_when_the_near_plane_moves_out_or_the_bits_go_up() {
    let poster_pixels = |driver: &Driver| {
        let objects =
            driver.frame().buffer.covered().map(|(_, fragment)| driver.scene().run_of(fragment.primitive).object);
        objects.filter(|object| object.index() == 1).count()
    };
    let whole = poster_pixels(lesson("z-fighting").press("bb"));
    let mut driver = lesson("z-fighting");
    let fighting = poster_pixels(&driver);
    assert!((whole / 10..whole * 9 / 10).contains(&fighting), "{fighting} of {whole}");
    driver.press("2\n").sees("stored 653").sees("16 bits");
    assert_eq!(poster_pixels(driver.press("))))))")), whole);
    assert!(driver.press("{").camera().far.unwrap() < 100.0);
}

#[test]
fn culling_is_counted_marked_and_frozen() {
    let mut driver = lesson("culling");
    driver.press("U");
    let culled = counted(&driver, Count::FacesCulled);
    let covered_with_holes = driver.covered();
    assert!(culled > 100);
    assert_eq!(counted(driver.press("Z→→→→→→+++"), Count::FacesCulled), culled);
    assert!(counted(driver.press("Z+++"), Count::OutsideFrustum) > 0);

    assert!(driver.press("rUUUU").sees("cull auto").covered() > covered_with_holes);
    assert_eq!(counted(&driver, Count::FacesCulled), 0);
    let plain = driver.picture();
    assert_ne!(driver.press("R").picture(), plain);
}

#[test]
fn overdraw_depends_on_the_side_that_the_plates_are_seen_from() {
    let deepest = |driver: &Driver| {
        let frame = driver.frame();
        frame.buffer.covered().filter_map(|(pixel, _)| frame.trace.overdraw(pixel)).max()
    };
    let mut driver = lesson("overdraw");
    assert_eq!(deepest(&driver), Some(12));
    assert_eq!(deepest(driver.press(&"→".repeat(36))), Some(1));
}

#[test]
fn a_moved_object_is_merged_into_the_bsp_picture_without_a_new_tree() {
    let mut driver = Driver::showing("walls");
    let tree = driver.press("m/wall 7\n").document().tree.tree.as_ref().unwrap().clone();
    let before = driver.picture();
    assert_ne!(driver.press("g←←←←←←wwww").picture(), before);
    assert!(counted(&driver, Count::DepthComparisons) > 0);
    assert!(Arc::ptr_eq(&tree, driver.document().tree.tree.as_ref().unwrap()));
    driver.press("V").sees("bsp (the same)");
    assert!(driver.press("r").document().pose.moved.is_empty());
}

#[test]
fn the_octree_the_map_and_warnocks_squares_show_when_asked_for() {
    let mut driver = Driver::showing("showcase");
    driver.press("B").sees("Octree").sees("+++");

    let root = driver.press("B5\t").sees("Map").panel(Panel::Map);
    assert_ne!(driver.press("↓").panel(Panel::Map), root);
    assert_eq!(driver.press("↑").panel(Panel::Map), root);

    let squares = driver.press("⎋MMMMM").sees("warnock").picture();
    assert_ne!(driver.press("#").picture(), squares);
}

#[test]
fn the_switch_between_z_buffer_and_tree_leads_back_to_a_third_method() {
    let mut driver = lesson("cycle");
    let methods = [(); 4].map(|()| driver.press("m").state().lab.method());
    assert_eq!(methods, [Method::ZBuffer, Method::Bsp, Method::Painter, Method::ZBuffer]);
    assert_eq!(driver.press("Mm").state().lab.method(), Method::ZBuffer);
}

#[test]
fn a_rival_and_a_click_both_reveal_a_z_buffer_of_too_few_bits() {
    let mut driver = lesson("z-fighting");
    driver.press("3");
    assert!((30..45).any(|column| driver.click(column, 16).screen().contains("nearer poster")));
    driver.does_not_see("behind poster").press("V").sees("zbuffer (wrong in");
}

#[test]
fn keys_that_come_before_the_recording_are_not_lost() {
    let keys = ['l', '.', '.'].map(KeyCode::Char);
    Driver::showing("walls").press_at_once(&keys).sees("paused  step 2 of");
}

#[test]
fn the_table_leaves_a_picture_to_compare_on_in_a_short_terminal() {
    Driver::with(&lessons_from("z-fighting", None), 60, 16).press("7").rest().sees("z tests");
}
