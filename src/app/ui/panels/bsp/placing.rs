//! Where the nodes of a drawn tree go. Each has columns of its own, with all that is in front of it to its left.

use ratatui::layout::{Rect, Size};
use unicode_width::UnicodeWidthStr;

use crate::compose::{SmallNode, SmallTree};
use crate::partition::Branch;

/// A node's name, and under that its place in the drawing order.
const FEWEST_ROWS_A_LEVEL: u16 = 2;
const MOST_ROWS_A_LEVEL: u16 = 5;
/// With room for "1st".
const NARROWEST_NODE: usize = 3;
const WIDEST_GAP: u16 = 9;
/// On a shorter screen, a tree asks for no more rows than it must have.
const SHORTEST_ROOMY_SCREEN: u16 = 40;

/// How many it would like.
pub(in crate::app::ui::panels) fn rows_for(tree: &SmallTree, screen: Size) -> u16 {
    if screen.height < SHORTEST_ROOMY_SCREEN { levels(tree) * FEWEST_ROWS_A_LEVEL } else { levels(tree) * 3 + 3 }
}

fn levels(tree: &SmallTree) -> u16 {
    tree.nodes.iter().map(|node| node.path.len() as u16 + 1).max().unwrap_or(0)
}

/// The cells of each node's name, in the order of the tree's nodes. None if they do not fit.
pub(in crate::app::ui) fn place_tree_nodes(tree: &SmallTree, area: Rect) -> Option<Vec<Rect>> {
    let count = tree.nodes.len() as u16;
    let least = if count < 10 { NARROWEST_NODE } else { NARROWEST_NODE + 1 };
    let widths_with =
        |padding: usize| tree.nodes.iter().map(move |node| (node.name().width() + padding).max(least) as u16);
    // The eye may stand beside the outermost node.
    let room = area.width.checked_sub(2)?;
    let padding = [2, 0].into_iter().find(|&padding| widths_with(padding).sum::<u16>() <= room)?;
    let widths: Vec<_> = widths_with(padding).collect();
    let spare = room - widths.iter().sum::<u16>();
    let gap = (spare / count).min(WIDEST_GAP);

    let levels = levels(tree);
    if area.height < levels * FEWEST_ROWS_A_LEVEL {
        return None;
    }
    let rows_a_level = (area.height.saturating_sub(3) / levels).clamp(FEWEST_ROWS_A_LEVEL, MOST_ROWS_A_LEVEL);
    let top = area.y + u16::from(rows_a_level > FEWEST_ROWS_A_LEVEL);

    let mut left_to_right: Vec<_> = (0..tree.nodes.len()).collect();
    left_to_right.sort_by_key(|&index| in_order_key(&tree.nodes[index]));
    let mut places = vec![Rect::ZERO; tree.nodes.len()];
    let mut x = area.x + 1 + (spare - gap * (count - 1)) / 2;
    for index in left_to_right {
        places[index] = Rect::new(x, top + tree.nodes[index].path.len() as u16 * rows_a_level, widths[index], 1);
        x += widths[index] + gap;
    }
    Some(places)
}

/// It sorts a node after its front side and before its back side.
fn in_order_key(node: &SmallNode) -> Vec<i8> {
    node.path.iter().map(|&branch| if branch == Branch::Front { -1 } else { 1 }).chain([0]).collect()
}
