//! These tests run the real viewer with keys for input, a buffer for output and a fake clock. Jobs run synchronously.

mod fields;
mod inspecting;
mod lab;
mod lessons;
mod pixels;
mod random;
mod saving;
mod structures;
mod terminals;
mod viewing;

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use glam::DVec3;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Rect, Size};
use ratatui::style::Color;

use crate::app::jobs::{FileChange, Job, Outcome, WantedJobs};
use crate::app::model::{
    Action, Config, Document, Effect, Entry, GlyphChoice, LESSONS, Panel, Reloading, ScreenAction, State,
};
use crate::app::{Viewer, input, ui};
use crate::camera::{Camera, View};
use crate::cells::{CellFormat, ColorDepth};
use crate::colour::Rgb;
use crate::compose::{DrawnFrame, palette};
use crate::geometry::{Pixel, PixelRect};
use crate::load::{Input, Request};
use crate::options;
use crate::parallel::NEVER_CANCELLED;
use crate::partition::Branch;
use crate::render::{Frame, Preset};
use crate::scene::Scene;
use crate::terminal::{Capabilities, Charset, Clipboard, Graphics, RateLimits, WantedPixels, Window};

/// Drives the viewer as a user would, and reads its screen.
struct Driver {
    viewer: Viewer,
    now: Instant,
    graphics: Option<Graphics>,
    effects: Vec<Effect>,
}

fn config(entries: Vec<Entry>) -> Config {
    Config {
        entries,
        first: 0,
        reloading: Reloading::WhenFilesChange,
        preset: Preset::default(),
        panels: Panel::USUAL.into(),
        format: CellFormat::default(),
        glyphs: GlyphChoice::Auto,
        cell_aspect: None,
        capabilities: Capabilities {
            colours: ColorDepth::TrueColor,
            doubts_colours: false,
            charset: Charset::Unicode,
            tells_background: false,
            clipboard: Clipboard::Unknown,
            advice: None,
            pixels: WantedPixels::IfAffirmed,
            tmux: None,
        },
        rate_limits: RateLimits { frames_per_second: 60.0, bytes_per_second: None },
        command_line: |bookmark| {
            let flags = options::rows().flat_map(|(_, row)| row.flags(&bookmark.preset));
            format!("{} {}", bookmark.request.title(), Vec::from_iter(flags).join(" "))
        },
    }
}

fn built_in(name: &str) -> Entry {
    Entry::of_model(Request::of(crate::load::builtin::named(name).unwrap()))
}

fn in_memory(name: &str, bytes: impl Into<Vec<u8>>) -> Request {
    Request::of(Input::Memory { name: name.into(), bytes: bytes.into().into(), companions: &[] })
}

fn from_obj(text: impl Into<Vec<u8>>) -> Entry {
    Entry::of_model(in_memory("own.obj", text))
}

fn from_file(path: impl Into<PathBuf>) -> Entry {
    Entry::of_model(Request::of(Input::File(path.into())))
}

/// Returns a configuration for the lessons, on the user's scene if there is one.
fn lessons_from(name: &str, request: Option<Request>) -> Config {
    let first = LESSONS.iter().position(|lesson| lesson.name == name).unwrap();
    Config { first, ..config(LESSONS.iter().map(|lesson| Entry::of_lesson(lesson, request.clone())).collect()) }
}

/// Counts the cells that have a colour which passes a test.
fn count_colours(cells: &[Cell], passes: impl Fn(Rgb) -> bool) -> usize {
    let passes = |colour| matches!(colour, Color::Rgb(red, green, blue) if passes([red, green, blue]));
    cells.iter().filter(|cell| passes(cell.fg) || passes(cell.bg)).count()
}

fn text_of(cells: &[Cell]) -> String {
    cells.iter().map(Cell::symbol).collect()
}

fn rows_of_text(cells: &[Cell], width: u16) -> String {
    cells.chunks(width.max(1).into()).map(|row| text_of(row).trim_end().to_owned() + "\n").collect()
}

/// These methods do what a user does.
impl Driver {
    fn with(config: &Config, columns: u16, rows: u16) -> Self {
        let now = Instant::now();
        let mut driver = Self { viewer: Viewer::new(config, now), now, graphics: None, effects: Vec::new() };
        driver.resize(columns, rows);
        driver
    }

    fn showing(name: &str) -> Self {
        Self::with(&config(vec![built_in(name)]), 100, 30)
    }

    /// Opens some models on a screen of 80×24.
    fn small(entries: impl Into<Vec<Entry>>) -> Self {
        Self::with(&config(entries.into()), 80, 24)
    }

    /// Opens a lesson on its own scene, on a screen of 80×24.
    fn in_lesson(name: &str) -> Self {
        Self::with(&lessons_from(name, None), 80, 24)
    }

    fn resize(&mut self, columns: u16, rows: u16) -> &mut Self {
        let window = Window::of_cells(Size::new(columns, rows));
        self.viewer.apply(Action::Screen(ScreenAction::FitWindow(window, self.graphics)));
        self.wait(Duration::ZERO)
    }

    /// Gives the terminal sixels, and makes it report the mouse in pixels.
    fn give_pixels(&mut self) -> &mut Self {
        self.graphics = Some(Graphics::of_a_test());
        let size = self.state().screen.size;
        self.resize(size.width, size.height)
    }

    /// Presses keys. Arrows stand for themselves; tab, newline and ⎋ for Tab, Enter and Esc; ⇱ and ⇲ for Home and End.
    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            let code = match key {
                '←' => KeyCode::Left,
                '→' => KeyCode::Right,
                '↑' => KeyCode::Up,
                '↓' => KeyCode::Down,
                '\t' => KeyCode::Tab,
                '\n' => KeyCode::Enter,
                '⎋' => KeyCode::Esc,
                '⌫' => KeyCode::Backspace,
                '⇱' => KeyCode::Home,
                '⇲' => KeyCode::End,
                _ => KeyCode::Char(key),
            };
            self.send(&Event::Key(code.into()));
        }
        self
    }

    /// Presses keys with no time for any work between them.
    fn press_at_once(&mut self, keys: &[KeyCode]) -> &mut Self {
        for &key in keys {
            self.effects.extend(self.viewer.handle(&Event::Key(key.into())));
        }
        self.rest()
    }

    fn paste(&mut self, text: &str) -> &mut Self {
        self.send(&Event::Paste(text.to_owned()))
    }

    /// Sends characters that arrive together.
    fn burst(&mut self, text: &str) -> &mut Self {
        for event in input::events_in(text.to_owned(), &self.viewer.state) {
            self.send(&event);
        }
        self
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut Self {
        self.mouse_with(KeyModifiers::NONE, kind, column, row)
    }

    fn mouse_with(&mut self, modifiers: KeyModifiers, kind: MouseEventKind, column: u16, row: u16) -> &mut Self {
        self.send(&Event::Mouse(MouseEvent { kind, column, row, modifiers }))
    }

    fn click(&mut self, column: u16, row: u16) -> &mut Self {
        self.mouse(MouseEventKind::Down(MouseButton::Left), column, row);
        self.mouse(MouseEventKind::Up(MouseButton::Left), column, row)
    }

    fn send(&mut self, event: &Event) -> &mut Self {
        self.effects.extend(self.viewer.handle(event));
        self.wait(Duration::ZERO)
    }

    fn change_files(&mut self, change: FileChange) -> &mut Self {
        self.viewer.receive(Outcome::FilesChanged(change));
        self.rest()
    }

    fn rest(&mut self) -> &mut Self {
        self.wait(Duration::from_secs(1))
    }

    /// Lets time pass, and does all the work that is then wanted.
    fn wait(&mut self, time: Duration) -> &mut Self {
        self.now += time;
        self.run(self.wanted().load, Outcome::Loaded);
        let drawn = self.state().document().and_then(|document| document.drawn.as_ref());
        let new_frame = self.wanted().frame.filter(|job| drawn.is_none_or(|drawn| drawn.job != *job));
        self.run(new_frame, in_one_millisecond);
        self.run(self.wanted().tree, Outcome::Grown);
        self.run(self.wanted().check, Outcome::Checked);
        self.run(self.wanted().picture, Outcome::Painted);
        self.run(self.wanted().compare, Outcome::Compared);
        self.run(self.wanted().measure, Outcome::Measured);
        self
    }

    fn run<J: Job>(&mut self, job: Option<J>, outcome: fn(J::Output) -> Outcome) {
        let outputs = RefCell::new(Vec::new());
        if let Some(job) = job {
            job.run(&NEVER_CANCELLED, &|output| outputs.borrow_mut().push(output));
        }
        for output in outputs.take() {
            self.viewer.receive(outcome(output));
        }
        self.viewer.state.advance(self.now);
    }
}

/// Fixes the frame's time, so that the screen is the same on every run.
fn in_one_millisecond(mut drawn: Arc<DrawnFrame>) -> Outcome {
    Arc::get_mut(&mut drawn).unwrap().time = Duration::from_millis(1);
    Outcome::Drawn(drawn)
}

/// These methods read what a user sees.
impl Driver {
    fn buffer(&self) -> Buffer {
        let size = self.state().screen.size;
        let mut buffer = Buffer::empty(Rect::new(0, 0, size.width, size.height));
        ui::draw(&self.viewer.state, &mut buffer);
        buffer
    }

    fn screen(&self) -> String {
        let buffer = self.buffer();
        rows_of_text(&buffer.content, buffer.area.width)
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        assert!(self.screen().contains(text), "no `{text}` in:\n{}", self.screen());
        self
    }

    #[track_caller]
    fn does_not_see(&mut self, text: &str) -> &mut Self {
        assert!(!self.screen().contains(text), "`{text}` in:\n{}", self.screen());
        self
    }

    /// Returns the picture's cells, with their colours.
    fn picture(&self) -> Vec<Cell> {
        self.cells_in(self.state().screen.layout.picture)
    }

    fn second_picture(&self) -> Vec<Cell> {
        self.cells_in(self.state().screen.layout.beside.unwrap())
    }

    /// Returns the cells within a panel's frame.
    fn panel(&self, panel: Panel) -> Vec<Cell> {
        self.cells_in(self.state().screen.layout.place_of(panel).unwrap().inner)
    }

    /// Returns the text within a panel's frame.
    fn rows_of(&self, panel: Panel) -> String {
        let width = self.state().screen.layout.place_of(panel).unwrap().inner.width;
        rows_of_text(&self.panel(panel), width).trim_end().to_owned()
    }

    fn cells_in(&self, area: Rect) -> Vec<Cell> {
        let buffer = self.buffer();
        area.positions().map(|position| buffer[position].clone()).collect()
    }
}

/// These methods read the state behind the screen.
impl Driver {
    fn state(&self) -> &State {
        &self.viewer.state
    }

    fn wanted(&self) -> WantedJobs {
        self.state().wanted_jobs()
    }

    fn document(&self) -> &Document {
        self.state().document().unwrap()
    }

    fn scene(&self) -> &Scene {
        self.document().scene()
    }

    fn camera(&self) -> Camera {
        self.state().navigation.camera
    }

    fn view(&self) -> &View {
        self.state().shown().unwrap().view()
    }

    fn frame(&self) -> &Frame {
        self.state().shown().unwrap().frame
    }

    /// Counts the pixels that show something.
    fn covered(&self) -> usize {
        self.frame().buffer.covered().count()
    }

    /// Returns the path of the selected object, which is empty if none is selected.
    fn selected(&self) -> String {
        self.document().selection.object().map(|object| self.scene().path(object).join("/")).unwrap_or_default()
    }
}
