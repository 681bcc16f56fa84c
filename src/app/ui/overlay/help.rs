//! The keymap, in columns and pages.

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::window::{self, Window};
use crate::app::input::keymap::{GROUPS, HelpSection, KeyGroup, key_for};
use crate::app::model::{Action, ScreenAction, Step};
use crate::app::ui::theme;

const COLUMN_WIDTH: u16 = 38;
const MOST_COLUMNS: u16 = 3;
const TALLEST_COLUMN: u16 = 21;
const NARROWEST_LABEL: usize = 7;

type HelpColumn = Vec<Line<'static>>;

pub(super) fn draw(pages_turned: isize, screen: Size, buffer: &mut Buffer) -> Rect {
    let pages = pages(screen);
    let page = pages_turned.rem_euclid(pages.len() as isize) as usize;
    let turn = key_for(Action::Screen(ScreenAction::TurnPage(Step::Forward)));
    let footer = format!(" page {} of {}: {turn} turns it, and the lab is at the end ", page + 1, pages.len());

    let columns = &pages[page];
    let width = (columns.len() as u16 * COLUMN_WIDTH).max(footer.len() as u16);
    let height = columns.iter().map(Vec::len).max().unwrap_or(0) as u16;
    let Window { outer, inner } = window::open("Keys", &footer, Size::new(width, height), buffer);
    for (column, x) in columns.iter().zip((inner.x..inner.right()).step_by(COLUMN_WIDTH.into())) {
        let area = Rect { x, width: COLUMN_WIDTH.min(inner.right() - x), ..inner };
        Paragraph::new(column.clone()).render(area, buffer);
    }
    outer
}

/// The lab's keys begin on a page of their own.
fn pages(screen: Size) -> Vec<Vec<HelpColumn>> {
    let room = window::room_on(screen);
    let columns_per_page = (room.width / COLUMN_WIDTH).clamp(1, MOST_COLUMNS);
    let height = room.height.clamp(2, TALLEST_COLUMN);
    let mut pages = Vec::new();
    for section in [HelpSection::Main, HelpSection::Lab] {
        let columns = columns(section, height.into());
        pages.extend(columns.chunks(columns_per_page.into()).map(<[_]>::to_vec));
    }
    pages
}

/// A group is broken only if it is taller than a column.
fn columns(section: HelpSection, height: usize) -> Vec<HelpColumn> {
    let mut columns: Vec<HelpColumn> = Vec::new();
    for group in GROUPS.iter().filter(|group| group.section == section) {
        let lines = lines_of(group);
        match columns.last_mut() {
            Some(column) if column.len() + 1 + lines.len() <= height => {
                column.push(Line::default());
                column.extend(lines);
            }
            _ => columns.extend(lines.chunks(height).map(<[_]>::to_vec)),
        }
    }
    columns
}

fn lines_of(group: &KeyGroup) -> HelpColumn {
    let label_widths = group.bindings.iter().map(|binding| binding.label.chars().count());
    let indent = label_widths.fold(NARROWEST_LABEL, usize::max);
    let mut lines = vec![Line::from(group.title).bold()];
    for binding in group.bindings {
        let label = Span::styled(format!("{:<indent$} ", binding.label), theme::ACCENT);
        lines.push(Line::from(vec![label, Span::raw(binding.does)]));
    }
    lines
}
