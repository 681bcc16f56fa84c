//! The Data panel: a method's own data structure at the present step of slow motion. The BSP tree has its own panel.

mod depth_sort;
mod fragments;
mod listing;
mod painter;
mod raycast;
mod scanline;
mod warnock;
mod zbuffer;

use glam::DVec2;
use ratatui::buffer::Buffer;

use self::listing::Listing;
use super::area::{PanelArea, Title};
use crate::app::input::keymap::key_for;
use crate::app::model::{Action, LabAction, ShownFrame};
use crate::app::ui::text::{draw_lines, draw_placeholder};
use crate::compose::Names;
use crate::scene::Scene;
use crate::visibility::Method;

pub(super) fn fewest_rows(method: Method) -> u16 {
    if method == Method::DepthSort { depth_sort::ROWS } else { 8 }
}

pub(super) fn title(method: Method) -> Title {
    let (name, note) = match method {
        Method::ZBuffer => ("Stored depths", None),
        Method::Painter => ("Sorted list", Some("far to near")),
        Method::DepthSort => ("Newell's tests", None),
        Method::Scanline => ("Edges", None),
        Method::Warnock => ("Quadtree", Some("polygons")),
        Method::Raycast => ("Boxes", Some("entered at")),
        Method::Fragments => ("Cuts", Some("pieces left")),
        Method::Bsp => ("Data", None),
    };
    Title { name, note: note.map(str::to_owned) }
}

/// Draws the listing. `cursor` is the crosshair or the picked point, in the picture's pixels.
pub(super) fn draw(scene: &Scene, shown: ShownFrame, cursor: Option<DVec2>, area: PanelArea, buffer: &mut Buffer) {
    let inner = area.inner();
    let moment = shown.picture.job.moment();
    if moment.played.is_none() {
        let invitation = format!("{} starts slow motion", key_for(Action::Lab(LabAction::ToggleSlowMotion)));
        return draw_placeholder(&invitation, inner, buffer);
    }
    let (columns, rows) = (inner.width.into(), inner.height.into());
    let listing = Listing { scene, names: Names::of(scene), moment, format: area.format, columns, rows };
    let lines = match shown.request.settings.visibility.method {
        Method::ZBuffer => zbuffer::lines(listing, shown, cursor),
        Method::Painter => painter::lines(listing),
        Method::DepthSort => depth_sort::lines(listing),
        Method::Scanline => scanline::lines(listing),
        Method::Warnock => warnock::lines(listing),
        Method::Raycast => raycast::lines(listing, shown.picture.ray.as_ref()),
        Method::Fragments => fragments::lines(listing),
        Method::Bsp => Vec::new(),
    };
    draw_lines(lines, inner, buffer);
}
