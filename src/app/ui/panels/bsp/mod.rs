//! The BSP tree or the octree: a `drawing` of nodes and branches if it is small and there is room, or else an `outline`.

mod drawing;
mod outline;
mod placing;
mod shown_tree;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

pub(in crate::app::ui) use placing::place_tree_nodes;
pub(super) use placing::rows_for;
pub(super) use shown_tree::ShownTree;

use super::area::{PanelArea, Title};
use crate::app::model::{Document, Layout};
use crate::app::ui::text::draw_placeholder;
use crate::partition::TreeKind;
use crate::words::counted;

pub(super) fn title(kind: TreeKind, document: Option<&Document>, layout: &Layout) -> Title {
    let name = match kind {
        TreeKind::Bsp => "BSP",
        TreeKind::Octree => "Octree",
    };
    let drawn = document.and_then(|document| document.tree().tree()).filter(|_| !layout.tree_nodes.is_empty());
    let note = match drawn.map(|tree| tree.stats()) {
        Some(stats) => format!("{}, {}", counted(stats.polygons_in, "polygon"), counted(stats.splits, "split")),
        None => "polygons, ●eye's side".to_owned(),
    };
    Title { name, note: Some(note) }
}

/// `places` are those of a drawn tree's nodes.
pub(super) fn draw(panel: &ShownTree, places: &[Rect], area: PanelArea, buffer: &mut Buffer) {
    let Some((tree, shown)) = panel.browser.tree().zip(panel.shown) else {
        return draw_placeholder("building…", area.inner(), buffer);
    };
    match panel.browser.small_tree().filter(|small| small.nodes.len() == places.len()) {
        Some(small) => drawing::Drawing::new(panel, tree, small, shown, places, area).draw(buffer),
        None => outline::draw(panel, tree, shown.view(), area, buffer),
    }
}
