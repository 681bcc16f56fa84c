//! What the panel is handed.

use crate::app::model::{ShownFrame, TreeBrowser};
use crate::scene::Scene;

pub(in crate::app::ui::panels) struct ShownTree<'a> {
    pub scene: &'a Scene,
    pub browser: &'a TreeBrowser,
    /// None until a frame has been drawn.
    pub shown: Option<ShownFrame<'a>>,
    /// Whether the cursor follows a pick or slow motion, and so is worth showing without the focus.
    pub is_following: bool,
}
