//! What is laid over everything: the help, or a few lines of text.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect, Size};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Paragraph, Widget};

use super::{theme, wrapped};
use crate::app::keymap::{Context, GROUPS, Group};
use crate::app::state::{Overlay, State};

const COLUMN_WIDTH: u16 = 38;
const MOST_COLUMNS: u16 = 3;
/// What the border and the padding take from the width, and the border and the status row from the height.
const FRAME: Size = Size::new(4, 3);

type Column = Vec<Line<'static>>;

pub(super) fn draw(state: &State, buffer: &mut Buffer) {
    match &state.overlay {
        None => {}
        Some(Overlay::Help { page }) => {
            let pages = pages(state.size);
            let columns = &pages[page % pages.len()];
            let footer = format!(
                " page {} of {}: Tab turns it, and the lab is at the end ",
                page % pages.len() + 1,
                pages.len()
            );
            let size =
                Size::new(columns.len() as u16 * COLUMN_WIDTH, columns.iter().map(Vec::len).max().unwrap_or(0) as u16);
            let inner =
                open_window("Keys", &footer, Size { width: size.width.max(footer.len() as u16), ..size }, buffer);
            for (column, x) in columns.iter().zip((inner.x..inner.right()).step_by(COLUMN_WIDTH.into())) {
                Paragraph::new(column.clone())
                    .render(Rect { x, width: COLUMN_WIDTH.min(inner.right() - x), ..inner }, buffer);
            }
        }
        Some(Overlay::Text { title, lines }) => {
            let width = state.size.width.saturating_sub(FRAME.width).min(120);
            let lines: Column = lines.iter().flat_map(|line| wrapped(line, width.into())).map(Line::from).collect();
            let size = Size::new(lines.iter().map(Line::width).max().unwrap_or(0) as u16, lines.len().min(1000) as u16);
            Paragraph::new(lines).render(open_window(title, " Esc closes ", size, buffer), buffer);
        }
    }
}

/// Clears and frames room for `content` in the middle of the screen, and returns that room.
fn open_window(title: &str, footer: &str, content: Size, buffer: &mut Buffer) -> Rect {
    let screen = Rect { height: buffer.area.height.saturating_sub(1), ..buffer.area };
    let area = screen.centered(Constraint::Length(content.width + FRAME.width), Constraint::Length(content.height + 2));
    let block =
        Block::bordered().border_type(BorderType::Rounded).border_style(theme::ACCENT).padding(Padding::horizontal(1));
    let block =
        block.title(format!(" {title} ").bold()).title_bottom(Line::styled(footer, theme::LABEL).right_aligned());
    let inner = block.inner(area);
    Clear.render(area, buffer);
    block.render(area, buffer);
    inner
}

pub(in crate::app) fn help_pages(screen: Size) -> usize {
    pages(screen).len()
}

/// Flows the groups of keys into columns, and the columns into pages. The lab's begin on a page of their own.
fn pages(screen: Size) -> Vec<Vec<Column>> {
    let across = (screen.width.saturating_sub(FRAME.width) / COLUMN_WIDTH).clamp(1, MOST_COLUMNS).into();
    let height = usize::from(screen.height.saturating_sub(FRAME.height).clamp(2, 21));
    let mut pages = Vec::new();
    for groups in GROUPS.chunk_by(|a, b| a.audience == b.audience) {
        let mut columns: Vec<Column> = Vec::new();
        for lines in groups.iter().filter(|group| group.context != Context::Overlay).map(lines_of) {
            match columns.last_mut().filter(|column| column.len() + 1 + lines.len() <= height) {
                Some(column) => column.extend([Line::default()].into_iter().chain(lines)),
                None => columns.extend(lines.chunks(height).map(<[_]>::to_vec)),
            }
        }
        pages.extend(columns.chunks(across).map(<[_]>::to_vec));
    }
    pages
}

fn lines_of(group: &Group) -> Column {
    let indent = group.bindings.iter().map(|binding| binding.label.chars().count()).max().unwrap_or(0).max(7);
    let rows = group.bindings.iter().map(|binding| {
        Line::from(vec![Span::styled(format!("{:<indent$} ", binding.label), theme::ACCENT), binding.does.into()])
    });
    std::iter::once(Line::from(group.title).bold()).chain(rows).collect()
}
