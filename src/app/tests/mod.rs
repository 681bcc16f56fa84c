//! The real state and drawing, with keys for input, a buffer for output, a made-up clock, and jobs run on the surface.

mod inspecting;
mod lab;
mod viewing;

use std::cell::RefCell;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::state::State;
use super::work::{Job, Outcome};
use super::{Config, Entry, Panel, Reloading};
use crate::cells::{CellFormat, ColorDepth};
use crate::load::Request;
use crate::parallel::NEVER_CANCELLED;
use crate::render::Preset;
use crate::terminal::{Capabilities, Charset, RateLimits, Window};

struct Driver {
    state: State,
    now: Instant,
}

fn config(entries: Vec<Entry>) -> Config {
    Config {
        entries,
        first: 0,
        reloading: Reloading::WhenFilesChange,
        preset: Preset::default(),
        panels: Panel::USUAL.into(),
        format: CellFormat::default(),
        cell_aspect: None,
        capabilities: Capabilities {
            colours: ColorDepth::TrueColor,
            charset: Charset::Unicode,
            tells_background: false,
        },
        caps: RateLimits { frames_a_second: 60.0, bytes_a_second: None },
        command_line: |bookmark| {
            format!("{} {:?}", bookmark.request.title(), (bookmark.camera, &bookmark.pose, &bookmark.settings))
        },
    }
}

fn entry(name: &str) -> Entry {
    Entry { request: Request::of(crate::load::builtin::named(name).unwrap()), lesson: None }
}

impl Driver {
    fn with(config: &Config, columns: u16, rows: u16) -> Self {
        let now = Instant::now();
        let mut driver = Self { state: State::new(config, now), now };
        driver.resize(columns, rows);
        driver
    }

    fn showing(name: &str) -> Self {
        Self::with(&config(vec![entry(name)]), 100, 30)
    }

    fn resize(&mut self, columns: u16, rows: u16) {
        self.state.fit_window(Window { size: Size::new(columns, rows), cell_aspect: None });
        self.wait(Duration::ZERO);
    }

    fn run(&mut self, job: Option<impl Job>) {
        let outcomes = RefCell::new(Vec::new());
        job.inspect(|job| job.run(&NEVER_CANCELLED, &|outcome| outcomes.borrow_mut().push(outcome)));
        outcomes.take().into_iter().for_each(|outcome: Outcome| self.state.receive(outcome));
        self.state.advance(self.now);
    }

    /// Lets time pass, and does all the work that is then wanted.
    fn wait(&mut self, time: Duration) -> &mut Self {
        self.now += time;
        self.run(self.state.shelf.wanted_load());
        self.run(
            self.state.wanted_frame().filter(|job| self.state.drawn.as_ref().is_none_or(|drawn| drawn.job != *job)),
        );
        self.run(self.state.wanted_tree());
        self.run(self.state.wanted_table());
        self.run(self.state.wanted_measures());
        self.state.frame_time = Duration::from_millis(1);
        self
    }

    fn rest(&mut self) -> &mut Self {
        self.wait(Duration::from_secs(1))
    }

    /// Arrows stand for themselves; tab, newline and ⎋ for Tab, Enter and Esc; ⇱ and ⇲ for Home and End.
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
                '⇱' => KeyCode::Home,
                '⇲' => KeyCode::End,
                _ => KeyCode::Char(key),
            };
            self.state.handle(&Event::Key(code.into()));
            self.wait(Duration::ZERO);
        }
        self
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut Self {
        self.state.handle(&Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
        self.wait(Duration::ZERO)
    }

    fn click(&mut self, column: u16, row: u16) -> &mut Self {
        self.mouse(MouseEventKind::Down(MouseButton::Left), column, row).mouse(
            MouseEventKind::Up(MouseButton::Left),
            column,
            row,
        )
    }

    fn buffer(&self) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.state.size.width, self.state.size.height));
        super::draw::draw(&self.state, &mut buffer);
        buffer
    }

    fn screen(&self) -> String {
        let buffer = self.buffer();
        let rows = buffer.content.chunks(buffer.area.width.max(1).into());
        rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>().trim_end().to_owned() + "\n").collect()
    }

    /// The cells left of the panels and above the status row, colours and all.
    fn picture(&self) -> Vec<ratatui::buffer::Cell> {
        let buffer = self.buffer();
        super::layout::Layout::of(&self.state).picture.positions().map(|at| buffer[at].clone()).collect()
    }

    /// The cells within a panel's frame.
    fn panel(&self, panel: Panel) -> Vec<ratatui::buffer::Cell> {
        let buffer = self.buffer();
        let place = super::layout::Layout::of(&self.state).panels.into_iter().find(|place| place.panel == panel);
        place.unwrap().inner.positions().map(|at| buffer[at].clone()).collect()
    }

    fn covered(&self) -> usize {
        self.state.shown().unwrap().1.buffer.covered().count()
    }

    fn selected(&self) -> String {
        self.state
            .selected_object()
            .map(|object| self.state.scene().unwrap().path(object).join("/"))
            .unwrap_or_default()
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        assert!(self.screen().contains(text), "no `{text}` in:\n{}", self.screen());
        self
    }
}

#[test]
fn no_run_of_keys_clicks_and_sizes_panics() {
    let keys: Vec<_> = (' '..='~').filter(|key| !"pL".contains(*key)).chain("←→↑↓←→↑↓\t\t\n\n⎋⇱⇲".chars()).collect();
    for seed in 0..12 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut driver = Driver::with(
            &Config { panels: Panel::value_variants()[..6].into(), ..config(["walls", "glass"].map(entry).into()) },
            70,
            20,
        );
        for _ in 0..250 {
            let (column, row) = (random.u16(..80), random.u16(..40));
            match random.u8(..24) {
                0 => driver.resize(random.u16(..90), random.u16(..40)),
                1 => driver.resize(random.u16(..4), random.u16(..4)),
                2 => driver.resize(70, 20),
                3..7 => _ = driver.click(column, row),
                7 => _ = driver.mouse(MouseEventKind::ScrollUp, column, row).wait(Duration::from_millis(50)),
                _ => _ = driver.press(&keys[random.usize(..keys.len())].to_string()),
            }
            assert!(!driver.screen().contains(|character: char| character.is_control() && character != '\n'));
        }
    }
}
