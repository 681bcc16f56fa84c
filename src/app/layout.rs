//! Where everything goes on the screen. Drawing and the mouse both ask here.

use ratatui::layout::{Constraint, Margin, Rect};

use super::Panel;
use super::draw::caption_height;
use super::state::State;

/// A narrower terminal gives all its width to the picture.
const NARROWEST_WITH_PANELS: u16 = 50;
/// A shorter one cannot spare two rows for each panel's box.
const SHORTEST_WITH_BOXES: u16 = 34;

const TABLE_WIDTH: u16 = 60;

pub(super) struct Layout {
    pub picture: Rect,
    /// The second method's picture, of the same size. Each of the two has a row above it for its name.
    pub rival: Option<Rect>,
    pub panels: Vec<PanelPlace>,
    pub caption: Rect,
    pub status: Rect,
}

#[derive(Clone, Copy)]
pub(super) struct PanelPlace {
    pub panel: Panel,
    pub outer: Rect,
    pub inner: Rect,
    pub is_boxed: bool,
}

impl PanelPlace {
    /// A tree's rows, below its figures.
    pub fn list(&self) -> Rect {
        let figures = self.inner.height.min(if self.panel == Panel::Objects { 2 } else { 1 });
        Rect { y: self.inner.y + figures, height: self.inner.height - figures, ..self.inner }
    }
}

impl Layout {
    pub fn of(state: &State) -> Self {
        let screen = Rect::new(0, 0, state.size.width, state.size.height);
        let rows = [
            Constraint::Fill(1),
            Constraint::Length(caption_height(state).min(screen.height / 2)),
            Constraint::Length(1),
        ];
        let [body, caption, status] = screen.layout(&ratatui::layout::Layout::vertical(rows));

        let is_boxed = screen.height >= SHORTEST_WITH_BOXES;
        let mut listed = state.panels.listed();
        // The table is too wide for the side, so it goes along the bottom.
        let has_table = !state.panels.is_enlarged && listed.pop_if(|last| *last == Panel::Table).is_some();
        let table_rows = if has_table { Panel::Table.height(state, is_boxed).rows().min(body.height) } else { 0 };
        let side_width = match screen.width {
            _ if listed.is_empty() => 0,
            width if state.panels.is_enlarged => (width * 3 / 5).max(width.min(56)),
            ..NARROWEST_WITH_PANELS => 0,
            width => (width / 4 + 11).min(54),
        };
        let stage = Rect { width: body.width - side_width, height: body.height - table_rows, ..body };
        let table_width = if stage.width >= TABLE_WIDTH { stage.width } else { body.width };
        let table = Rect { y: stage.bottom(), width: table_width, height: table_rows, ..body };
        let side = Rect {
            x: stage.right(),
            width: side_width,
            height: if table_width == body.width { stage.height } else { body.height },
            ..body
        };
        let heights: Vec<_> = listed.iter().map(|&panel| panel.height(state, is_boxed)).collect();
        let favourite = listed.iter().position(|&panel| Some(panel) == state.panels.favourite());
        let place = |(&panel, &outer): (&Panel, &Rect)| {
            let under_title =
                Rect { y: outer.y + outer.height.min(1), height: outer.height.saturating_sub(1), ..outer };
            let inner = if is_boxed { outer.inner(Margin::new(2, 1)) } else { under_title.inner(Margin::new(1, 0)) };
            PanelPlace { panel, outer, inner, is_boxed }
        };
        let areas = ratatui::layout::Layout::vertical(share_out(&heights, favourite, side.height)).split(side);
        let all = listed.iter().zip(areas.iter()).chain([(&Panel::Table, &table)]);
        let panels = all.filter(|(_, area)| !area.is_empty()).map(place).collect();

        let (picture, rival) = match state.lab.rival {
            Some(_) => {
                let half = Rect {
                    y: stage.y + stage.height.min(1),
                    width: stage.width / 2,
                    height: stage.height.saturating_sub(1),
                    ..stage
                };
                (half, Some(Rect { x: half.right(), ..half }))
            }
            None => (stage, None),
        };
        Self { picture, rival, panels, caption, status }
    }
}

/// How tall a panel would like to be, with its frame.
#[derive(Clone, Copy)]
pub(super) enum Height {
    /// Text, which has no use for more.
    Exactly(u16),
    /// A list or a picture, which takes what is left.
    AtLeast(u16),
}

impl Height {
    fn rows(self) -> u16 {
        let (Self::Exactly(rows) | Self::AtLeast(rows)) = self;
        rows
    }
}

/// Gives each its wish, and the flexible ones the rest. If that is too much, all but the favourite shrink in proportion.
fn share_out(wishes: &[Height], favourite: Option<usize>, available: u16) -> Vec<Constraint> {
    let has_flexible = wishes.iter().any(|wish| matches!(wish, Height::AtLeast(_)));
    let all_fit = wishes.iter().map(|wish| wish.rows()).sum::<u16>() <= available;
    let constraint = |(index, &wish): (usize, &Height)| match wish {
        Height::Exactly(rows) if all_fit && has_flexible => Constraint::Length(rows),
        _ if !all_fit && Some(index) == favourite => Constraint::Length(wish.rows()),
        _ => Constraint::Fill(wish.rows()),
    };
    wishes.iter().enumerate().map(constraint).collect()
}
