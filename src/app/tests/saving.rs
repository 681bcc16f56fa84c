//! Tests that a saved picture has what the screen has.

use super::*;
use crate::app::jobs::Saved;
use crate::colour::opaque;
use crate::compose::lettering::PLATE;
use crate::shade::Image;

const RING: Rgb = [255, 0, 255];

fn saved(driver: &mut Driver) -> Image {
    let job = driver.rest().press("p").wanted().save.unwrap();
    let Saved::Picture(screen) = job.what else { panic!("it is no picture") };
    screen.image(&job.frame)
}

fn count(image: &Image, within: PixelRect, colour: Rgb) -> usize {
    within.pixels().filter(|&pixel| image.get(pixel) == Some(opaque(colour))).count()
}

#[test]
fn the_palette_saves_the_view_as_a_drawing() {
    let job = Driver::showing("snowmen").rest().press(":svg\n").wanted().save.unwrap();
    assert!(job.what == Saved::Drawing);
    let svg = crate::compose::export::drawing(&job.frame, None).unwrap().to_string();
    assert!(svg.contains("width=\"800\"") && svg.contains("<title>snowman1/hat</title>"));
}

#[test]
fn a_saved_picture_has_the_rival_with_the_ring_on_the_wrong_side() {
    let image = saved(&mut Driver::in_lesson("cycle"));
    assert_eq!(image.width(), 1600);
    let left = PixelRect { right: 800, ..image.rect() };
    let right = PixelRect { left: 800, ..image.rect() };
    assert!(count(&image, left, RING) > 500 && count(&image, right, RING) == 0);
    assert!(count(&image, right, PLATE) > 500, "it has a name");
}

#[test]
fn a_saved_picture_has_the_step_with_its_sentence() {
    for name in ["bsp", "scanline", "warnock"] {
        let mut driver = Driver::in_lesson(name);
        if name == "bsp" {
            driver.press("l..");
        }
        let image = saved(&mut driver);
        let on_screen = &driver.state().shown().unwrap().picture.pane.image;
        let share = |image: &Image, rect: PixelRect| {
            rect.pixels().filter(|&pixel| image.get(pixel).unwrap()[3] > 0).count() as f64 / rect.area() as f64
        };
        let picture = PixelRect::sized(1600, 1600 * on_screen.height() as i32 / on_screen.width() as i32);
        assert!((share(&image, picture) / share(on_screen, on_screen.rect()) - 1.0).abs() < 0.2, "{name}");
        assert_eq!(share(&image, PixelRect { top: picture.bottom + 1, ..image.rect() }), 1.0, "{name}");
    }
}

#[test]
fn a_saved_picture_has_the_selection_the_marker_and_the_axes() {
    let mut driver = Driver::showing("snowmen");
    let colours = [palette::SELECTED, palette::MARKER, palette::AXES[2]];
    let plain = saved(&mut driver);
    let marked = saved(driver.press("\nA"));
    for colour in colours {
        assert!(count(&plain, plain.rect(), colour) == 0 && count(&marked, marked.rect(), colour) > 20, "{colour:?}");
    }
}

#[test]
fn a_step_among_triangles_smaller_than_the_screens_pixels_is_saved_sharp() {
    let image = saved(Driver::showing("snowmen").press("l⇲,,,"));
    let is_an_edge = |&pixel: &Pixel| image.get(pixel) != image.get(Pixel { x: pixel.x + 1, ..pixel });
    let middle_row = PixelRect { top: 500, bottom: 501, ..image.rect() };
    assert!(middle_row.pixels().filter(is_an_edge).count() > 200);
}
