//! The lab and the lessons.

use super::*;
use crate::app::lessons::{LESSONS, Lesson};
use crate::load::Input;
use crate::visibility::{Count, Method};

fn lesson(name: &str) -> Driver {
    let first = LESSONS.iter().position(|lesson| lesson.name == name).unwrap();
    Driver::with(&Config { first, ..config(LESSONS.iter().map(Lesson::entry).collect()) }, 120, 40)
}

fn counted(driver: &Driver, count: Count) -> u64 {
    driver.state.shown().unwrap().1.trace.counts[count]
}

#[test]
fn every_lesson_opens_with_its_text_and_its_scene() {
    let mut driver = lesson("cycle");
    for lesson in &LESSONS {
        assert!(driver.sees(lesson.title).sees(&lesson.text[..30]).press("⇲").covered() > 100, "{}", lesson.name);
        driver.press("n");
    }
}

#[test]
fn a_rival_shows_where_the_painter_is_wrong_and_so_does_the_table() {
    let mut driver = lesson("cycle");
    driver.sees("zbuffer (differs in").press("7").rest().sees("z tests");
    let wrong: Vec<_> = driver
        .state
        .lab
        .table
        .as_ref()
        .unwrap()
        .1
        .iter()
        .filter(|result| result.wrong_pixels > 0)
        .map(|result| result.method)
        .collect();
    assert_eq!(wrong, [Method::Painter]);
    driver.press("M").sees("zbuffer (the same)").press("V").sees("bsp (the same)");
}

#[test]
fn the_whole_table_fits_a_small_terminal_beside_the_usual_panels() {
    Driver::with(&config(vec![entry("cycle")]), 80, 24).press("7").rest().sees("raycast").sees("wrong").sees("Pick");
}

#[test]
fn a_large_model_is_counted_only_at_rest() {
    let obj = format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1e-6 0 0\nv 0 1e-6 0\nf 1 2 3\n{}", "f 1 4 5\n".repeat(100_000));
    let input = Input::Memory { name: "large.obj".into(), bytes: obj.into_bytes().into(), companions: &[] };
    let entries = vec![Entry { request: Request::of(input), lesson: None }];
    let mut driver = Driver::with(&Config { panels: vec![Panel::Depth, Panel::Lab], ..config(entries) }, 120, 40);
    assert_eq!(counted(driver.press("←").sees("at rest"), Count::Writes), 0);
    assert_eq!(counted(driver.rest().sees("writes"), Count::BetweenPixels), 100_000);
    assert_eq!(driver.press("DD←").screen().matches("at rest").count(), 2);
    assert!(!driver.rest().screen().contains("at rest"));
}

#[test]
fn slow_motion_plays_steps_and_rewinds_while_the_tree_follows() {
    let mut driver = lesson("bsp");
    assert_eq!(driver.press("l").sees("step 0 of 8").covered(), 0);
    let whole = driver.state.drawn.as_ref().unwrap().rendering.buffer.covered().count();
    let first = driver.press(".").sees("wall 5: the eye is in front of this plane").covered();
    assert_eq!(driver.state.tree.cursor.len(), 2);
    assert!(driver.press("..").covered() > first && driver.press(",,").covered() == first);
    driver.press(" >>>>");
    (0..8).for_each(|_| _ = driver.rest());
    assert_eq!(driver.sees("paused  step 8 of 8").covered(), whole);
    assert_eq!(driver.press("⇱").covered(), 0);
    assert_eq!(
        driver.press("l").state.wanted_frame().unwrap().shot.settings.visibility.detail,
        crate::visibility::Detail::Picture
    );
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
    let poster = |driver: &Driver| {
        let (scene, rendering) = (driver.state.scene().unwrap(), driver.state.shown().unwrap().1);
        rendering.buffer.covered().filter(|(_, fragment)| scene.run_of(fragment.primitive).object.index() == 1).count()
    };
    let (mut driver, whole) = (lesson("z-fighting"), poster(lesson("z-fighting").press("bb")));
    assert!((whole / 10..whole * 9 / 10).contains(&poster(&driver)), "{} of {whole}", poster(&driver));
    driver.press("\n").sees("stored 654").sees("16 bits");
    assert_eq!(poster(driver.press("))))))")), whole);
    assert!(driver.press("{").state.camera.far < Some(100.0));
}

#[test]
fn culling_is_counted_marked_and_frozen() {
    let mut driver = lesson("culling");
    let (culled, holed) = (counted(&driver, Count::FacesCulled), driver.covered());
    assert!(culled > 100 && counted(driver.press("Z→→→→→→+++"), Count::FacesCulled) == culled);
    assert!(counted(driver.press("Z+++"), Count::OutsideFrustum) > 0);
    assert!(driver.press("rUUU").sees("cull auto").covered() > holed && counted(&driver, Count::FacesCulled) == 0);
    let plain = driver.picture();
    assert_ne!(driver.press("R").picture(), plain);
}

#[test]
fn the_wrong_blending_order_and_overdraw_can_be_seen() {
    let mut glass = lesson("glass");
    let right = glass.picture();
    assert_ne!(glass.press("W").picture(), right);
    let deepest = |driver: &Driver| {
        let frame = driver.state.shown().unwrap().1;
        frame.buffer.rect().pixels().filter_map(|pixel| frame.trace.overdraw(pixel)).max()
    };
    let mut layers = lesson("overdraw");
    assert_eq!([deepest(&layers), deepest(layers.press(&"→".repeat(36)))], [Some(12), Some(1)]);
}

#[test]
fn the_pick_panel_marks_a_way_that_disagrees() {
    let mut driver = lesson("picking");
    assert!((20..60).any(|column| driver.press("⎋").click(column, 16).screen().contains(", differs")));
    driver.sees("region ").sees("z      ");
}

#[test]
fn a_moved_object_is_merged_into_the_bsp_picture_without_a_new_tree() {
    let mut driver = Driver::showing("walls");
    let tree = driver.press("m/wall 7\n").state.tree.tree.clone().unwrap();
    let before = driver.picture();
    assert_ne!(driver.press("g←←←←←←wwww").picture(), before);
    assert!(
        counted(&driver, Count::DepthComparisons) > 0
            && std::sync::Arc::ptr_eq(&tree, driver.state.tree.tree.as_ref().unwrap())
    );
    driver.press("V").sees("zbuffer (the same)").press("r");
    assert!(driver.state.pose.moved.is_empty());
}

#[test]
fn the_octree_the_map_and_warnocks_squares_show_when_asked_for() {
    let mut driver = Driver::showing("showcase");
    driver.press("B").sees("Octree").sees("+++").press("B5\t");
    let root = driver.sees("Map").panel(Panel::Map);
    assert_ne!(driver.press("↓").panel(Panel::Map), root);
    assert_eq!(driver.press("↑").panel(Panel::Map), root);
    let squares = driver.press("⎋MMMMM").sees("warnock").picture();
    assert_ne!(driver.press("#").picture(), squares);
}
