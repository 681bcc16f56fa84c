//! The windows that cover the screen: the help, the command palette, and a few lines of text.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect, Size};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Paragraph, Widget};

use super::text::{below, draw_ends, draw_lines, draw_placeholder, wrapped};
use super::theme;
use crate::app::input::keymap::{GROUPS, HelpSection, KeyGroup, key_for, key_if_any};
use crate::app::input::{Command, commands_found};
use crate::app::model::{Action, Overlay, Palette, PlaylistAction, ScreenAction, Staleness, State, Step};
use crate::terminal::Clipboard;

const WIDEST_TEXT: u16 = 120;
/// No screen holds this many lines.
const MOST_LINES: usize = 1000;

/// Draws an overlay, and returns the area that it covers.
pub(super) fn draw(overlay: &Overlay, state: &State, buffer: &mut Buffer) -> Rect {
    let screen = state.screen.size;
    match overlay {
        Overlay::Palette(palette) => draw_palette(palette, &commands_found(palette, state), buffer),
        Overlay::Help { pages_turned } => draw_help(*pages_turned, screen, buffer),
        Overlay::Warnings { staleness, warnings } => {
            let staleness = staleness.as_ref().map(explain);
            let paragraphs: Vec<_> = staleness.iter().chain(warnings).map(String::as_str).collect();
            draw_text("Warnings", &paragraphs, screen, buffer)
        }
        Overlay::CommandLine { command, clipboard } => {
            draw_text("This view", &[command, "", where_it_went(*clipboard)], screen, buffer)
        }
    }
}

fn where_it_went(clipboard: Clipboard) -> &'static str {
    match clipboard {
        Clipboard::Unknown => "It is on the clipboard if your terminal allows that, and is printed when you quit.",
        Clipboard::DroppedByTmux => {
            "It is printed when you quit. tmux keeps it off the clipboard, until you run:\ntmux set -g set-clipboard on"
        }
    }
}

fn explain(staleness: &Staleness) -> String {
    match staleness {
        Staleness::Unreadable { error } => error.clone(),
        Staleness::HalfWritten { new_warning } => {
            let sign = new_warning.as_deref().unwrap_or("it has no faces");
            let reload = key_for(Action::Playlist(PlaylistAction::Reload));
            format!("{sign}; it may be half written, so it is left to settle, but {reload} loads it anyway")
        }
    }
}

fn draw_text(title: &str, paragraphs: &[&str], screen: Size, buffer: &mut Buffer) -> Rect {
    let room = room_on(screen).width.min(WIDEST_TEXT);
    let lines: Vec<_> = paragraphs.iter().flat_map(|text| wrapped(text, room.into())).map(Line::from).collect();
    let width = lines.iter().map(Line::width).max().unwrap_or(0);
    let size = Size::new(width as u16, lines.len().min(MOST_LINES) as u16);
    let footer = format!(" {} closes ", key_for(Action::Escape));
    let Window { outer, inner } = open_window(title, &footer, size, buffer);
    Paragraph::new(lines).render(inner, buffer);
    outer
}

/// The cells that a window's border and padding take.
const FRAME: Size = Size::new(4, 2);
const STATUS_ROWS: u16 = 1;

/// A window's area with its frame, and without.
struct Window {
    outer: Rect,
    inner: Rect,
}

/// Returns the size of the largest contents that a window can hold.
fn room_on(screen: Size) -> Size {
    Size::new(screen.width.saturating_sub(FRAME.width), screen.height.saturating_sub(FRAME.height + STATUS_ROWS))
}

/// Clears and frames room for `content`.
fn open_window(title: &str, footer: &str, content: Size, buffer: &mut Buffer) -> Window {
    let screen = Rect { height: buffer.area.height.saturating_sub(STATUS_ROWS), ..buffer.area };
    let width = Constraint::Length(content.width + FRAME.width);
    let height = Constraint::Length(content.height + FRAME.height);
    let area = screen.centered(width, height);
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(theme::ACCENT)
        .padding(Padding::horizontal(1))
        .title(format!(" {title} ").bold())
        .title_bottom(Line::styled(footer, theme::LABEL).right_aligned());
    let inner = block.inner(area);
    Clear.render(area, buffer);
    block.render(area, buffer);
    Window { outer: area, inner }
}

/// The palette keeps its size as its list grows shorter, so that the typed text stays in place.
const PALETTE_SIZE: Size = Size::new(48, 11);

fn draw_palette(palette: &Palette, commands: &[Command], buffer: &mut Buffer) -> Rect {
    let Window { outer, inner } = open_window("Commands", "", PALETTE_SIZE, buffer);
    draw_lines([Line::styled(format!(":{}_", palette.query), theme::ACCENT)], inner, buffer);
    let list = below(inner, 1);
    let Some(cursor) = palette.cursor(commands.len()) else {
        draw_placeholder("no command matches", list, buffer);
        return outer;
    };
    let top = (cursor + 1).saturating_sub(list.height.into());
    for ((index, command), row) in commands.iter().enumerate().skip(top).zip(list.rows()) {
        let key = Line::styled(key_if_any(command.action).unwrap_or_default(), theme::ACCENT);
        draw_ends(command.name.as_str().into(), key, row, buffer);
        if index == cursor {
            buffer.set_style(row, theme::CURSOR);
        }
    }
    outer
}

const COLUMN_WIDTH: u16 = 38;
const MOST_COLUMNS: u16 = 3;
const TALLEST_COLUMN: u16 = 21;
const NARROWEST_LABEL: usize = 7;

type HelpColumn = Vec<Line<'static>>;

fn draw_help(pages_turned: isize, screen: Size, buffer: &mut Buffer) -> Rect {
    let pages = help_pages(screen);
    let page = pages_turned.rem_euclid(pages.len() as isize) as usize;
    let turn = key_for(Action::Screen(ScreenAction::TurnPage(Step::Forward)));
    let footer = format!(" page {} of {}: {turn} turns it, and the lab is at the end ", page + 1, pages.len());

    let columns = &pages[page];
    let width = (columns.len() as u16 * COLUMN_WIDTH).max(footer.len() as u16);
    let height = columns.iter().map(Vec::len).max().unwrap_or(0) as u16;
    let Window { outer, inner } = open_window("Keys", &footer, Size::new(width, height), buffer);
    for (column, x) in columns.iter().zip((inner.x..inner.right()).step_by(COLUMN_WIDTH.into())) {
        let area = Rect { x, width: COLUMN_WIDTH.min(inner.right() - x), ..inner };
        Paragraph::new(column.clone()).render(area, buffer);
    }
    outer
}

/// Lays out the keymap in pages of columns. The lab's keys begin on a page of their own.
fn help_pages(screen: Size) -> Vec<Vec<HelpColumn>> {
    let room = room_on(screen);
    let columns_per_page = (room.width / COLUMN_WIDTH).clamp(1, MOST_COLUMNS);
    let height = room.height.clamp(2, TALLEST_COLUMN);
    let mut pages = Vec::new();
    for section in [HelpSection::Main, HelpSection::LabPage] {
        let columns = help_columns(section, height.into());
        pages.extend(columns.chunks(columns_per_page.into()).map(<[_]>::to_vec));
    }
    pages
}

/// A group of keys is split only if it is taller than a column.
fn help_columns(section: HelpSection, height: usize) -> Vec<HelpColumn> {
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
    let label_widths = group.lines().map(|(keys, _)| keys.chars().count());
    let indent = label_widths.fold(NARROWEST_LABEL, usize::max);
    let mut lines = vec![Line::from(group.title).bold()];
    for (keys, does) in group.lines() {
        let label = Span::styled(format!("{keys:<indent$} "), theme::ACCENT);
        lines.push(Line::from(vec![label, Span::raw(does)]));
    }
    lines
}
