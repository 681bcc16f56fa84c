//! The three axes as the camera sees them, in the picture's bottom left corner.

use glam::{DVec3, dvec2};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::{pencil, theme};
use crate::camera::Basis;
use crate::cells::CellFormat;
use crate::geometry::Pixel;
use crate::shade::Image;
use crate::words::AXES;

const COLUMNS: u16 = 15;
const ROWS: u16 = 7;

pub(super) fn draw(format: CellFormat, basis: Basis, picture: Rect, buffer: &mut Buffer) {
    if picture.width < COLUMNS || picture.height < ROWS {
        return;
    }
    let area = Rect::new(picture.x, picture.bottom() - ROWS, COLUMNS, ROWS);
    let rect = format.pixels_in(area.as_size());
    let (mut image, middle) =
        (Image::from_fn(rect, |_| [0; 4]), dvec2(rect.width().into(), rect.height().into()) / 2.0);
    let heading = |axis: usize| dvec2(basis.right.dot(DVec3::AXES[axis]), -basis.up.dot(DVec3::AXES[axis]));
    let mut far_to_near = [0, 1, 2];
    far_to_near.sort_by(|&a, &b| basis.forward[b].total_cmp(&basis.forward[a]));
    for axis in far_to_near {
        pencil::line(&mut image, middle, middle + heading(axis) * middle * 0.65, theme::AXES[axis]);
    }
    let mut own = Buffer::empty(area);
    format.paint(&image, area, &mut own);
    for axis in far_to_near {
        let tip = (heading(axis) * 0.92 + 1.0) * dvec2(COLUMNS.into(), ROWS.into()) / 2.0;
        let cell = &mut own[(area.x + tip.x as u16, area.y + tip.y as u16)];
        cell.reset();
        cell.set_symbol(AXES[axis]).set_fg(format.colour(theme::AXES[axis], Pixel::default()));
    }
    area.positions().filter(|&at| own[at] != ratatui::buffer::Cell::EMPTY).for_each(|at| buffer[at] = own[at].clone());
}
