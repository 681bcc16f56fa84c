//! Tests that images sent in pieces come out right in the emulator.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use ratatui::Terminal;
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Color;

use super::emulator::{CELL_HEIGHT, CELL_WIDTH, Emulator};
use crate::colour::{Rgb, Rgba, flatten};
use crate::fixtures::seeded;
use crate::geometry::{Pixel, PixelRect};
use crate::shade::Image;
use crate::terminal::graphics::{Graphics, PixelLayer, Protocol, Survey, TmuxPixels, WantedPixels};
use crate::terminal::output::backend::BackBuffer;
use crate::terminal::window::Window;

const SIZE: Size = Size::new(40, 10);
/// The picture ends above the last row, as the viewer's does.
const PICTURE: Rect = Rect::new(2, 1, 36, 8);
const BACKGROUND: Rgb = [10, 20, 30];
/// The error allowed in a sixel, out of 255. Sixels have 101 levels, and on a slow link neighbouring ones may merge.
const SIXEL_ERROR: u8 = 14;

/// A shaded disc with a translucent rim, and a box of text over it.
#[derive(Clone, Copy, Debug)]
struct Scene {
    /// The disc's centre and radius, or `None` while the picture moves.
    disc: Option<(Pixel, i32)>,
    mark: Pixel,
    text: Rect,
}

impl Scene {
    fn colour_at(self, pixel: Pixel) -> Rgba {
        let Some((centre, radius)) = self.disc else { return [0; 4] };
        let distance = ((pixel.x - centre.x).pow(2) + (pixel.y - centre.y).pow(2)).isqrt();
        if PixelRect::around(self.mark, 2).contains(pixel) {
            [255, 0, 0, 255]
        } else if distance <= radius {
            [200 - distance as u8, 180 - distance as u8, 90, if distance == radius { 128 } else { 255 }]
        } else {
            [0; 4]
        }
    }

    fn shows_pixels_in(self, cell: Position) -> bool {
        self.disc.is_some() && PICTURE.contains(cell) && !self.text.contains(cell)
    }
}

fn scenes() -> impl Strategy<Value = Scene> {
    let pixel = || (0..288, 0..128).prop_map(|(x, y)| Pixel { x, y });
    let usual = Just(Some((Pixel { x: 140, y: 70 }, 66)));
    let disc = prop_oneof![1 => Just(None), 3 => usual, 2 => (pixel(), 3..150).prop_map(Some)];
    let text =
        (0..30_u16, 0..7_u16, 0..10_u16, 0..3_u16).prop_map(|(x, y, width, height)| Rect::new(x, y, width, height));
    (disc, pixel(), text).prop_map(|(disc, mark, text)| Scene { disc, mark, text })
}

fn graphics(protocol: Protocol, is_in_tmux: bool) -> Graphics {
    let tmux = is_in_tmux.then_some(TmuxPixels { protocol: Some(protocol) });
    Survey::new(WantedPixels::By(protocol), tmux).graphics(Window::of_cells(SIZE)).unwrap()
}

fn every_way() -> Vec<Graphics> {
    let direct = [Protocol::Kitty, Protocol::Sixel, Protocol::Iterm].map(|protocol| graphics(protocol, false));
    [&direct[..], &[graphics(Protocol::Kitty, true), graphics(Protocol::Sixel, true)]].concat()
}

struct Link {
    graphics: Graphics,
    terminal: Terminal<BackBuffer>,
    emulator: Emulator,
}

impl Link {
    fn new(graphics: Graphics) -> Self {
        let mut screen = BackBuffer::new(SIZE);
        screen.set_graphics(Some(graphics));
        screen.background = Some(BACKGROUND);
        Self { graphics, terminal: Terminal::new(screen).unwrap(), emulator: Emulator::new(SIZE.width, SIZE.height) }
    }

    /// Draws one frame, and returns how many bytes it took.
    fn draw(&mut self, scene: Scene, budget: usize) -> usize {
        let Ok(_) = self.terminal.draw(|frame| {
            for cell in PICTURE.positions() {
                frame.buffer_mut()[cell].set_char('▀').set_fg(Color::Rgb(9, 9, 9)).set_bg(Color::Rgb(99, 99, 99));
            }
            for cell in scene.text.positions() {
                frame.buffer_mut()[cell].reset();
                frame.buffer_mut()[cell].set_char('t');
            }
        });
        let mut layer = PixelLayer::default();
        if scene.disc.is_some() {
            let rect = PixelRect::sized(288, 128);
            layer.add(PICTURE, Image::from_fn(rect, |pixel| scene.colour_at(pixel)));
        }
        layer.leave_to_text(scene.text);
        self.terminal.backend_mut().set_layer(layer);
        let bytes = self.terminal.backend_mut().frame(budget);
        self.carry(&bytes)
    }

    /// Refines the picture until it is exact, and returns the size of each write.
    fn finish(&mut self, budget: usize) -> Vec<usize> {
        let mut writes = Vec::new();
        while !self.terminal.backend().is_exact() {
            assert!(writes.len() < 1000, "it never falls silent");
            let bytes = self.terminal.backend_mut().refinement(budget);
            writes.push(self.carry(&bytes));
        }
        writes
    }

    /// Delivers bytes to the emulator, and unwraps passthrough sequences as tmux would.
    fn carry(&mut self, bytes: &[u8]) -> usize {
        let text = str::from_utf8(bytes).unwrap();
        let unwrapped = text.replace("\x1bPtmux;\x1b\x1b_", "\x1b_").replace("\x1b\x1b\\\x1b\\", "\x1b\\");
        self.emulator.process(unwrapped.as_bytes());
        bytes.len()
    }

    fn assert_shows(&self, scene: Scene, is_finished: bool) {
        let is_sixel = self.graphics.protocol == Protocol::Sixel;
        for (x, y, shown) in self.emulator.pixels().enumerate_pixels() {
            let cell = Position::new((x / CELL_WIDTH) as u16, (y / CELL_HEIGHT) as u16);
            if !scene.shows_pixels_in(cell) {
                assert_eq!(shown[3], 0, "an image is left at {cell}");
            } else if is_finished {
                let mut wanted = scene.colour_at(Pixel { x: x as i32 - 16, y: y as i32 - 16 });
                if is_sixel {
                    wanted = flatten(wanted, Some(BACKGROUND)).map_or([0; 4], crate::colour::opaque);
                }
                let may_be_cut_short = is_sixel && y % CELL_HEIGHT > 10 && self.has_no_room_below(scene, cell);
                let error =
                    shown.0.into_iter().zip(wanted).map(|(shown, wanted)| shown.abs_diff(wanted)).max().unwrap();
                let most = if is_sixel { SIXEL_ERROR } else { 0 };
                assert!(error <= most || (may_be_cut_short && shown[3] == 0), "{shown:?} for {wanted:?} at {x},{y}");
                assert!(shown[3] == 255 || self.emulator.is_bare(cell.x, cell.y), "a glyph shows through at {cell}");
            }
        }
        for cell in scene.text.positions() {
            assert_eq!(self.emulator.text.screen().cell(cell.y, cell.x).unwrap().contents(), "t");
        }
    }

    fn has_no_room_below(&self, scene: Scene, cell: Position) -> bool {
        let is_above_text_in_tmux = cell.y + 1 == scene.text.y && self.graphics != graphics(Protocol::Sixel, false);
        cell.y + 1 == PICTURE.bottom() || is_above_text_in_tmux
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_screen_comes_to_show_each_layer_and_text_is_never_covered(
        graphics in select(every_way()),
        steps in vec((scenes(), select(vec![600, 5000, 1 << 30]), any::<bool>()), 1..7),
    ) {
        let mut link = Link::new(graphics);
        for (scene, budget, is_interrupted) in steps {
            link.draw(scene, budget);
            link.assert_shows(scene, false);
            if !is_interrupted {
                link.finish(budget);
                link.assert_shows(scene, true);
            }
        }
    }
}

#[test]
fn each_write_keeps_near_its_budget_and_only_what_changed_is_sent_again() {
    let scene = Scene { disc: Some((Pixel { x: 140, y: 64 }, 140)), mark: Pixel { x: 50, y: 40 }, text: Rect::ZERO };
    for protocol in [Protocol::Kitty, Protocol::Sixel, Protocol::Iterm] {
        let mut link = Link::new(graphics(protocol, false));
        link.draw(scene, 2000);
        let writes = link.finish(2000);
        assert!(writes.len() > 4 && writes.iter().all(|&bytes| bytes <= 3 * 2000), "{protocol}: {writes:?}");

        assert_eq!(link.draw(scene, 2000), 0);
        let again =
            link.draw(Scene { mark: Pixel { x: 60, y: 40 }, ..scene }, 2000) + link.finish(2000).iter().sum::<usize>();
        assert!(again > 0 && again * 5 < writes.iter().sum(), "{protocol}: {again} of {writes:?}");
    }
}

#[test]
fn tmux_gets_one_sixel_for_a_picture_however_scattered() {
    let mut link = Link::new(graphics(Protocol::Sixel, true));
    let stripes = |pixel: Pixel| if pixel.y / 16 % 2 == 0 && pixel.x % 80 < 9 { [255; 4] } else { [0; 4] };
    let mut layer = PixelLayer::default();
    layer.add(PICTURE, Image::from_fn(PixelRect::sized(288, 128), stripes));
    link.terminal.backend_mut().set_layer(layer);
    let bytes = link.terminal.backend_mut().frame(1000);
    assert_eq!(String::from_utf8(bytes).unwrap().matches("\x1bP").count(), 1);
    assert!(link.terminal.backend().is_exact());
}

#[test]
fn sixels_keep_to_the_terminals_colours_and_to_a_level_of_the_truth() {
    let ramp = |pixel: Pixel| [pixel.x as u8, (pixel.x * 9 / 10) as u8, (pixel.x * 7 / 10) as u8, 255];
    let image = Image::from_fn(PixelRect::sized(256, 12), ramp);
    for (colours, most_error) in [(256, 3), (16, 18)] {
        let mut graphics = graphics(Protocol::Sixel, false);
        graphics.sixel_limits.colours = colours;
        let bytes = graphics.print(&image, None, None);
        assert!(!str::from_utf8(&bytes).unwrap().contains(&format!("#{colours};")));
        let mut emulator = Emulator::new(SIZE.width, SIZE.height);
        emulator.process(&bytes);
        let shown = emulator.pixels();
        for pixel in image.rect().pixels() {
            let pairs = shown.get_pixel(pixel.x as u32, pixel.y as u32).0.into_iter().zip(ramp(pixel));
            let error = pairs.map(|(shown, wanted)| shown.abs_diff(wanted)).max().unwrap();
            assert!(error <= most_error, "{error} with {colours} colours at {pixel:?}");
        }
    }
}
