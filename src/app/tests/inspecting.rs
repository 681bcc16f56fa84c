//! Tests of objects, sections, measuring, defects, and the command line that the viewer gives.

use glam::dvec3;

use super::*;
use crate::camera::Projection;
use crate::data::ObjectId;
use crate::fixtures::shapes::{Face, changed, cube, inverted, obj_of};

#[test]
fn the_list_of_objects_is_in_sync_with_picking() {
    let mut driver = Driver::showing("snowmen");
    driver.press("124").sees("6 × 2.57 × 4.8").sees("volume");
    assert_eq!(driver.press("\t↓↓↓").selected(), "snowman1/body");
    driver.sees("▾ snowman1").sees("· body");
    assert_eq!(driver.press("←").selected(), "snowman1");

    let screen = driver.press("←").sees("▸ snowman1").screen();
    let row_below = screen.lines().skip_while(|row| !row.contains("▸ snowman1")).nth(1).unwrap();
    assert!(row_below.contains("▾ snowman2"), "{screen}");

    assert_eq!(driver.press("T").click(32, 14).selected(), "ground");
    assert_eq!(driver.document().list_position(Panel::Objects).unwrap().cursor, Some(0));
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
fn hiding_isolating_and_framing_act_on_an_object_and_its_descendants() {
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
    assert_eq!(front(driver.press("Fk").sees("section keeps z ≤ 1.375")), "plate 6");
    assert_eq!(front(driver.press("]]]]]")), "plate 7");
    assert_eq!(front(driver.press("K")), "plate 8");
    assert_eq!(driver.press("kkk").document().pose.section, None);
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
    let point = driver.click(20, 18).document().selection.point().unwrap();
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
    for part in
        ["snowmen", "--method=bsp", "--shading=flat", "--section=z<0", "--hide=snowman2", "snowman1/hat", "--ortho"]
    {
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

/// Opens a model with one object for each part, at 80×24.
fn showing_parts(parts: &[&[Face]]) -> Driver {
    Driver::small([from_obj(obj_of(parts))])
}

#[test]
fn choosing_a_defect_turns_the_camera_to_it_and_marks_it() {
    let faces = cube(2.0, DVec3::ZERO);
    let mut driver = showing_parts(&[&[&faces[..4], &faces[5..]].concat(), &inverted(&cube(1.0, DVec3::X * 4.0))]);
    let unmarked = driver.picture();
    assert_ne!(driver.press("8").sees("▾ 1 hole").sees("▾ 1 inverted shell").picture(), unmarked);

    let camera = driver.press(":section across z\nK↓").sees("4 edges").camera();
    assert_eq!(driver.document().pose.section, None, "it had cut the hole away");
    assert_eq!(camera.target, DVec3::NEG_Z);
    assert!(camera.basis().forward.z > 0.9, "the hole is at the back");
    assert_eq!(driver.press("i").document().pose.hidden, [ObjectId(1)].into());
    assert_eq!(driver.press("↓↓").camera().target, DVec3::X * 4.0);
    assert_eq!(driver.document().pose.hidden, [ObjectId(0)].into());
    assert_eq!(driver.press("8Hr").does_not_see("Defects").picture(), unmarked);
}

#[test]
fn a_key_that_comes_before_the_check_has_ended_is_not_lost() {
    let mut driver = showing_parts(&[&cube(2.0, DVec3::ZERO)[..5]]);
    assert_eq!(driver.press_at_once(&[KeyCode::Char('8'), KeyCode::Down]).camera().target, DVec3::Z);
}

#[test]
fn many_defects_begin_folded_and_a_sound_model_says_so() {
    let lids: Vec<_> = (0..9).map(|step| cube(1.0, DVec3::X * f64::from(2 * step)).swap_remove(5)).collect();
    let mut driver = showing_parts(&[&lids, &inverted(&cube(1.0, DVec3::Y * 4.0))]);
    driver.press("8").sees("▸ 9 holes").sees("▸ 1 inverted shell").does_not_see("4 edges");
    driver.press("→↓↓").sees("4 edges").press("←←").sees("▸ 9 holes");
    showing_parts(&[&cube(1.0, DVec3::ZERO)]).press("8↓").sees("none in 12 triangles");
}

#[test]
fn among_very_many_defects_only_those_of_the_cursor_are_marked() {
    let lids: Vec<_> = (0..50).map(|step| cube(1.0, DVec3::X * f64::from(2 * step)).swap_remove(5)).collect();
    let mut driver = showing_parts(&[&lids, &inverted(&cube(1.0, DVec3::Y * 4.0))]);
    let mut marked = |keys| driver.press(keys).wanted().picture.unwrap().overlays.defects.unwrap().range;
    assert_eq!(["8", "↓", "↑→↓↓", "8:mark\n"].map(&mut marked), [0..50, 50..51, 1..2, 0..51]);
}

#[test]
fn a_selected_part_has_its_own_figures() {
    let mut driver = showing_parts(&[&cube(2.0, DVec3::ZERO), &cube(1.0, DVec3::X * 4.0)[1..]]);
    driver.press("4").sees("22 triangles").sees("5.5 × 2 × 2").sees("not watertight: 1 hole");
    driver.press("/part0\n").sees("12 triangles").sees("2 × 2 × 2").sees("area 24, volume 8");
    driver.sees("no defects").press("/part1\n").sees("area 5").sees("not watertight: 1 hole");
}

#[test]
fn a_box_reads_its_true_width_by_keys_alone() {
    let mut driver = showing_parts(&[&changed(&cube(1.0, DVec3::ZERO), |corner| corner * dvec3(100.0, 60.0, 40.0))]);
    driver.press("Ftx").sees("measure from").press(&"←".repeat(21)).sees("from   edge");
    driver.press("\n").press(&"→".repeat(42)).press("↑↑↑↑").sees("tape   100");
    driver.press("\n←←←←←←←←←").sees("tape   100").sees("dy     0").sees("to     edge");
    driver.press("g→→↑").sees("tape   100").press("rx←←←←←←←←←");
    driver.press("\n").sees("tape   ≈").sees("to     surface").sees("dz     0");
}

#[test]
fn the_picked_face_is_marked() {
    let mut driver = showing_parts(&[&cube(1.0, DVec3::ZERO)]);
    driver.press("\n");
    let shown = driver.state().shown().unwrap();
    let picked = driver.document().selection.triangle(driver.scene()).unwrap();
    let is_blue = |pixel| shown.picture.pane.image.get(pixel).is_some_and(|[red, _, blue, _]| blue > red);
    let [mut on_it, mut elsewhere] = [0, 0];
    for (_, fragment) in shown.frame.buffer.covered().filter(|&(pixel, _)| is_blue(pixel)) {
        *(if fragment.primitive.index() / 2 == picked / 2 { &mut on_it } else { &mut elsewhere }) += 1;
    }
    assert!(on_it > 400 && elsewhere < on_it / 10, "{on_it} {elsewhere}");
}

#[test]
fn a_section_opens_towards_the_eye_whatever_its_axis() {
    let mut driver = showing_parts(&[&cube(1.0, DVec3::ZERO)]);
    assert_eq!(driver.press("Tk").document().pose.section.unwrap().axis, 1);
    for key in ["k", "K", "k", "K"] {
        let plane = driver.press(key).document().pose.section.unwrap().plane();
        assert!(plane.normal.dot(driver.view().basis.forward) < -0.2, "{key}");
    }
    showing_parts(&[&cube(1.0, DVec3::ZERO)[1..]]).press("k").sees("open, so no cap");
}

#[test]
fn the_palette_takes_a_typed_value_for_any_setting() {
    let mut driver = Driver::showing("snowmen");
    assert_eq!(driver.press(":fov\n").sees(":--fov=_").press("30\n").sees("field of view: 30").camera().fov, 30.0);
    assert_eq!(driver.press(":--fov 200\n").sees("expected a number from 0.01 to 179").camera().fov, 30.0);
    assert_eq!(driver.press(":--fov=\n").sees("field of view: the default").camera().fov, 45.0);
    assert!(driver.press(":--hide=sledge\n").sees("no object is named").document().pose.hidden.is_empty());
    assert_eq!(driver.press(":--hide=snowman1/hat\n").document().pose.hidden.len(), 1);
    driver.press(":--near=-1\n").sees("must be above 0");
    driver.press(":--range=0,1\n").sees("no field is shown");
    driver.press(":--field=z\n:--range=0,1\n").sees("range: 0.0,1.0");
    driver.press("I").sees("occlusion: on").press(":occl off\n").sees("occlusion: off").press("%").sees("fit: all");
}

#[test]
fn every_setting_can_be_changed_from_the_palette_and_is_then_in_the_command_line() {
    let typed = "eye=1,2,30 target=1,2,3 up=0,0,1 fov=30 near=0.5 far=90 field=y range=0.0,1.0 crease-angle=20 samples=2 \
        background=#102030 section=x<0.5 hide=ground show=snowman1/hat isolate=snowman2 move=ground=0,1,0";
    for (setting, row) in options::rows() {
        let (command, flag) = match (row.value.variants().pop(), row.placeholder()) {
            (None, _) => {
                let flag = typed.split(' ').find(|flag| flag.starts_with(&format!("{}=", row.name()))).unwrap();
                (format!("--{flag}"), format!("--{flag}"))
            }
            (Some(_), None) => (row.keys.unwrap().does.to_owned(), format!("--{}", row.name())),
            (Some(_), Some(_)) => {
                let mut names = row.value.variants().into_iter().map(|variant| variant.name);
                let name = names.find(|name| Some(name) != row.default_variant().as_ref()).unwrap();
                (format!("{}: {name}", row.label()), format!("--{}={name}", row.name()))
            }
        };
        let mut driver = Driver::with(&config(vec![built_in("snowmen")]), 30, 10);
        for command in ["--field=z", "--hide=snowman1", &command] {
            driver.press(":").paste(command).press("\n");
        }
        driver.press("y");
        let [Effect::Copy(line)] = &driver.effects[..] else { panic!("nothing was copied") };
        assert!(line.split(' ').any(|word| word == flag), "{setting:?}: no {flag} in {line}");
    }
}

#[test]
fn the_palette_finds_a_command_shows_its_key_and_runs_it() {
    let mut driver = Driver::showing("snowmen");
    let screen = driver.press(":orthq").sees("no command matches").press("\n⌫").screen();
    assert!(screen.lines().any(|row| row.contains("orthographic or perspective") && row.contains(" o │")), "{screen}");
    assert_eq!(driver.press("\n").does_not_see("Commands").camera().projection, Projection::Orthographic);
    assert_eq!(driver.burst(":section across\n").document().pose.section.unwrap().axis, 0);
    assert_eq!(driver.press(":").paste("sec acr").press("↑\n").document().pose.section.unwrap().axis, 2);
    driver.press(":quit⎋").does_not_see("Commands");
    driver.burst("then: quit\n").sees("pasted text is ignored");
    assert_eq!(driver.effects, []);
}

#[test]
fn a_panel_with_nothing_to_say_takes_no_room() {
    let mut driver = Driver::small([from_obj("v 0 0 0\nv 1 1 1\np 1 2\n"), built_in("cycle")]);
    driver.does_not_see("BSP").sees("2 points").press("1").sees("this model has none");
    assert_eq!(driver.press("\t").state().panels.focus, Some(Panel::Depth));
    driver.press("n").sees("BSP");
}

#[test]
fn the_oldest_panel_gives_way_to_a_new_one_and_its_key_brings_it_back() {
    let mut driver = Driver::small([built_in("snowmen")]);
    driver.press("4").does_not_see("BSP").sees("Depth").press("1").sees("BSP").does_not_see("Depth");
    driver.press("4").sees("Depth");
}
