//! The 256 indexed colours of a terminal: sixteen ANSI colours, a cube of 6×6×6, and a ramp of greys.

use crate::colour::Rgb;

/// What xterm shows for the first sixteen. A user's theme will differ a little.
const ANSI: [u32; 16] = [
    0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5, //
    0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
];

/// The colour of a palette entry.
pub(crate) fn entry(index: u8) -> Rgb {
    match index {
        0..16 => {
            let [_, red, green, blue] = ANSI[usize::from(index)].to_be_bytes();
            [red, green, blue]
        }
        16..232 => {
            let in_cube = index - 16;
            [in_cube / 36, in_cube / 6 % 6, in_cube % 6].map(cube_level)
        }
        232.. => [8 + 10 * (index - 232); 3],
    }
}

fn cube_level(step: u8) -> u8 {
    if step == 0 { 0 } else { 55 + 40 * step }
}
