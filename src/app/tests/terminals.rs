//! Tests of how the viewer copes with pastes, bursts of keys, tmux and mouse reports.

use glam::dvec2;

use super::*;
use crate::terminal::Advice;

#[test]
fn a_paste_goes_into_the_search_as_text_and_nowhere_else() {
    let mut driver = Driver::showing("layers");
    driver.paste("pq").sees("pasted text is ignored");
    assert_eq!(driver.effects, []);
    assert!(driver.wanted().save.is_none());

    driver.press("/pl").paste("ate\x07 1\u{9b}1\r\n").sees("/plate 11_");
    assert_eq!(driver.selected(), "plate 11");
}

#[test]
fn a_burst_that_reads_as_text_is_a_paste() {
    for text in ["cp part.obj old", "help", "https://example.org/", "hello world", "/tmp\rcp a b\r"] {
        let mut driver = Driver::showing("layers");
        let camera = driver.camera();
        driver.burst(text).sees("pasted text is ignored");
        assert_eq!(driver.camera(), camera, "{text}");
        assert!(driver.wanted().save.is_none(), "{text}");
    }
}

#[test]
fn a_burst_of_held_keys_or_fast_typing_is_run() {
    for keys in ["++++++++++++++++++++", "wwwwaaaassssddddw", "Fo+am", "T/plate 11\rf"] {
        let typed = Driver::showing("layers").press(&keys.replace('\r', "\n")).camera();
        assert_eq!(Driver::showing("layers").burst(keys).does_not_see("pasted").camera(), typed, "{keys}");
    }
    Driver::showing("layers").press("/").burst("plate number").sees("/plate number_");
}

#[test]
fn advice_about_tmux_shows_only_when_it_matters() {
    let mut config = config(vec![built_in("cycle"), built_in("walls")]);
    config.capabilities.advice = Some(Advice::GiveTmuxRgb);
    config.capabilities.clipboard = Clipboard::DroppedByTmux;
    let mut driver = Driver::with(&config, 80, 24);
    driver.rest().sees("tmux -T RGB").sees("3 triangles").does_not_see("clipboard");
    driver.press("n").does_not_see("tmux");
    driver.press("y").sees("tmux set -g set-clipboard on");
}

#[test]
fn a_drag_with_alt_pans() {
    let mut driver = Driver::showing("snowmen");
    let first = driver.camera();
    driver.mouse_with(KeyModifiers::ALT, MouseEventKind::Down(MouseButton::Left), 30, 15);
    driver.mouse_with(KeyModifiers::ALT, MouseEventKind::Drag(MouseButton::Left), 36, 15);
    assert_ne!(driver.camera().target, first.target);
    assert!(driver.camera().basis().forward.abs_diff_eq(first.basis().forward, 1e-9));
}

#[test]
fn a_click_in_pixels_lands_in_its_cell_though_cells_have_a_fraction() {
    let config = config(vec![built_in("cycle")]);
    let mut viewer = Viewer::new(&config, Instant::now());
    let graphics = Graphics { exact_cell: dvec2(7.5, 16.5), ..Graphics::of_a_test() };
    viewer.apply(Action::Screen(ScreenAction::FitWindow(Window::of_cells(Size::new(200, 50)), Some(graphics))));
    assert_eq!(viewer.state.screen.locate_mouse(903, 750).floor(), dvec2(120.0, 45.0));
}
