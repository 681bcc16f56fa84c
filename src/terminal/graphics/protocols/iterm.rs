//! iTerm2's inline images: a file in OSC 1337.

use ratatui::layout::Size;

use super::png::Png;

/// Without `cells`, it is shown at its own size.
pub(super) fn write(Png { length, base64 }: Png, cells: Option<Size>, out: &mut Vec<u8>) {
    let size = match cells {
        Some(Size { width, height }) => format!(";width={width};height={height};preserveAspectRatio=0"),
        None => String::new(),
    };
    out.extend(format!("\x1b]1337;File=inline=1;size={length}{size}:{base64}\x07").bytes());
}
