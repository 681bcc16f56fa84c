//! Objects, sections, measuring, and what the viewer hands back.

use super::driver::{Driver, built_in, config};
use crate::app::model::{Effect, Panel};

#[test]
fn the_list_of_objects_is_in_step_with_picking() {
    let mut driver = Driver::showing("snowmen");
    driver.press("124").sees("6 × 2.57 × 4.8").sees("volume");
    assert_eq!(driver.press("\t↓↓↓").selected(), "snowman1/body");
    driver.sees("▾ snowman1").sees("· body");
    assert_eq!(driver.press("←").selected(), "snowman1");

    let screen = driver.press("←").sees("▸ snowman1").screen();
    let row_below = screen.lines().skip_while(|row| !row.contains("▸ snowman1")).nth(1).unwrap();
    assert!(row_below.contains("▾ snowman2"), "{screen}");

    assert_eq!(driver.press("T").click(32, 14).selected(), "ground");
    assert_eq!(driver.document().list_position(Panel::OBJECTS).unwrap().cursor, Some(0));
}

#[test]
fn a_search_selects_its_first_match_as_it_is_typed() {
    let mut driver = Driver::showing("snowmen");
    driver.press("12/NOS").sees("Enter done").sees("Esc cancel");
    assert_eq!(driver.press("↓\n").sees("snowman4 › nose").selected(), "snowman2/nose");
    assert_eq!(driver.press("/hatq").sees("no name matches").selected(), "");
    assert_eq!(driver.press("⌫").selected(), "snowman1/hat");
    driver.press("⎋").does_not_see("/hat").sees("▾ snowman1");
    assert_eq!(driver.effects, []);
}

#[test]
fn hiding_isolating_and_framing_act_on_the_whole_family() {
    let mut driver = Driver::showing("snowmen");
    let all = driver.press("/snowman2\n").covered();
    let isolated = driver.press("i").covered();
    assert!((1..all / 3).contains(&isolated));
    assert!(driver.press("f").covered() > isolated * 2);
    assert_eq!(driver.press("h").sees("hidden; H shows all").covered(), 0);
    assert_eq!(driver.press("Hr").covered(), all);
}

#[test]
fn a_section_opens_the_model_slides_and_flips() {
    let mut driver = Driver::showing("layers");
    let front = |driver: &mut Driver| driver.press("⎋\n").selected();
    assert_eq!(front(driver.press("Fkkk").sees("section keeps z ≤ 1.375")), "plate 6");
    assert_eq!(front(driver.press("]]]]]")), "plate 7");
    assert_eq!(front(driver.press("K")), "plate 12");
    assert_eq!(driver.press("k").document().pose().section, None);
}

#[test]
fn the_tape_measures_between_two_picked_points() {
    let mut driver = Driver::showing("layers");
    driver.press("Fo\nt\n\n").sees("tape   0.5").sees("dz     -0.5");
    driver.press("0⎋x\nt\n\n").sees("0.5 from the first point");
}

#[test]
fn a_click_that_misses_leaves_the_tape_waiting() {
    let mut driver = Driver::showing("layers");
    driver.press("Fo\nt").click(0, 0).sees("Pick a point to measure to");
    driver.press("⎋").sees("Click the model");
}

#[test]
fn the_orbit_can_be_centred_on_the_picked_point() {
    let mut driver = Driver::showing("snowmen");
    let point = driver.click(20, 18).document().selection().point().unwrap();
    let view = driver.press("c→→↑").view();
    assert!(view.project(point).unwrap().distance(view.middle()) < 0.01);
}

#[test]
fn the_gizmo_names_the_axes() {
    let mut driver = Driver::showing("cycle");
    let letters = |driver: &Driver| driver.picture().iter().filter(|cell| "xyz".contains(cell.symbol())).count();
    assert_eq!(letters(&driver), 0);
    assert_eq!(letters(driver.press("A")), 3);
}

#[test]
fn the_command_line_names_all_that_was_changed() {
    let mut driver = Driver::showing("snowmen");
    driver.press("Fomek/snowman2\nh/hat\ng→y").sees("This view");
    let [Effect::Copy(command)] = &driver.effects[..] else { panic!("nothing was copied") };
    for part in [
        "snowmen",
        "method: Bsp",
        "mode: Flat",
        "axis: 0, at: 0.0, keeps: Back",
        r#"hidden: ["snowman2"]"#,
        "snowman1/hat",
        "Orthographic",
    ] {
        assert!(command.contains(part), "{command}");
    }
}

#[test]
fn nothing_that_was_done_to_one_model_shows_on_the_next() {
    let config = config(vec![built_in("snowmen"), built_in("layers")]);
    let untouched = Driver::with(&config, 100, 30).press("4n").buffer();
    let mut driver = Driver::with(&config, 100, 30);
    driver.press("4→+\ntkZ(/snowman2\nh/hat\ng→");
    assert_eq!(driver.press("n").buffer(), untouched);
}
