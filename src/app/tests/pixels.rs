//! Tests of the picture at rest, in real pixels and in blocks.

use super::*;
use crate::app::model::Lesson;
use crate::cells::Glyphs;
use crate::medium::Medium;

const PIXELS: Medium = Medium::Pixels(PixelRect { left: 0, top: 0, right: 8, bottom: 16 });
const HALF: Medium = Medium::Glyphs(Glyphs::Half);

fn on_a_pixel_terminal(entry: Entry) -> Driver {
    let mut driver = Driver::small([entry]);
    driver.give_pixels().rest();
    driver
}

fn medium(driver: &Driver) -> Medium {
    driver.state().shown().unwrap().medium()
}

#[test]
fn pixels_come_at_rest_over_the_same_view_and_go_with_the_first_key() {
    let mut driver = on_a_pixel_terminal(built_in("snowmen"));
    let cells = driver.state().shown_in_cells().unwrap().view().clone();
    assert_eq!(driver.view().rect(), cells.rect().magnified(8));
    assert_eq!(driver.view().scale, cells.scale * 8.0);
    assert!(driver.state().shown_in_pixels().is_some() && driver.state().deadline().is_none());

    driver.press("→");
    assert!(driver.state().shown_in_pixels().is_none());
    assert_eq!(medium(&driver), HALF);
    assert_eq!(medium(driver.rest()), PIXELS);
}

#[test]
fn marks_and_overlays_keep_the_pixels() {
    let mut driver = on_a_pixel_terminal(built_in("snowmen"));
    for keys in ["x", "→→", "\n", "t", "t", "A", "?"] {
        assert!(driver.press(keys).state().shown_in_pixels().is_some(), "{keys}");
    }
    assert!(driver.state().shown_in_cells().unwrap().picture.selection_shows, "the cells beneath keep up");
}

#[test]
fn g_offers_blocks_first_and_pixels_only_where_there_are_any() {
    let ring = |driver: &mut Driver, presses| Vec::from_iter((0..presses).map(|_| medium(driver.press("G").rest())));
    let glyphs = |all: &[Glyphs]| Vec::from_iter(all.iter().copied().map(Medium::Glyphs));
    use Glyphs::{Ascii, Blocks, Braille, Half, Quadrant};

    let mut plain = Driver::showing("cycle");
    assert_eq!(ring(&mut plain, 5), glyphs(&[Blocks, Quadrant, Braille, Ascii, Half]));
    assert_eq!(medium(plain.press("G").rest().press("→")), HALF);
    assert_eq!(ring(plain.press("CCC"), 3), glyphs(&[Braille, Ascii, Braille]));

    let mut sharp = on_a_pixel_terminal(built_in("cycle"));
    assert_eq!(ring(&mut sharp, 6), [glyphs(&[Blocks, Half, Quadrant, Braille, Ascii]), vec![PIXELS]].concat());
    sharp.sees("real pixels at rest (sixel)");
}

#[test]
fn a_click_picks_the_exact_bar_under_it_though_a_cell_holds_two() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bars.obj");
    let bar = |number: i32| {
        let [left, right] = [number, number + 1];
        format!("o bar{number}\nv {left} 0 0\nv {right} 0 0\nv {right} 60 0\nv {left} 60 0\nf -4 -3 -2 -1\n")
    };
    std::fs::write(&path, (0..100).map(bar).collect::<String>()).unwrap();
    let mut driver = on_a_pixel_terminal(from_file(path));
    driver.press("F").rest();

    let mut picked = Vec::new();
    for x in (190..214).step_by(3) {
        let shown = driver.frame().buffer.front(Pixel { x, y: 180 }).unwrap();
        let name = driver.scene().path(driver.scene().run_of(shown.primitive).object).join("/");
        // A hand that slips by a pixel still clicks.
        driver.mouse(MouseEventKind::Down(MouseButton::Left), x as u16, 179);
        driver.mouse(MouseEventKind::Drag(MouseButton::Left), x as u16, 180);
        driver.mouse(MouseEventKind::Up(MouseButton::Left), x as u16, 180);
        assert_eq!(driver.selected(), name);
        picked.push(name);
    }
    picked.dedup();
    assert!(picked.len() > 5, "{picked:?}");
}

#[test]
fn slow_motion_warnocks_squares_and_the_ways_to_pick_keep_their_big_pixels() {
    let mut driver = on_a_pixel_terminal(built_in("cycle"));
    assert_eq!(medium(driver.press("l").wait(Duration::from_millis(10)).rest()), HALF);
    assert_eq!(medium(driver.press("l").rest()), PIXELS);
    assert_eq!(medium(driver.press("MMMMM").rest().sees("warnock")), HALF);

    let keeps_them = |lesson: &&'static Lesson| medium(&on_a_pixel_terminal(Entry::of_lesson(lesson, None))) == HALF;
    let coarse: Vec<_> = LESSONS.iter().filter(keeps_them).map(|lesson| lesson.name).collect();
    assert_eq!(coarse, ["scanline", "warnock", "raycast", "picking", "double-buffering"]);
}

#[test]
fn edges_that_would_merge_give_way_to_creases_and_the_viewer_says_so() {
    let mut driver = Driver::small([built_in("showcase")]);
    driver.press("E").sees("outlines and creases only").press("→").sees("creases only");
    let painted = driver.frame().image.as_rgba().chunks(4).filter(|pixel| pixel[3] > 0).count();
    assert!(painted * 10 < driver.covered() * 6, "{painted} of {}", driver.covered());

    Driver::showing("cycle").press("E").sees("hidden-line").does_not_see("creases");
}
