//! The status row: what is shown on the left, and the keys that matter now on the right.

use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::messages::wording;
use super::theme;
use crate::app::input::keymap::{key_for, keys_for};
use crate::app::model::Action::{Document, Lab, List, Navigation, Panels, Playlist, Screen};
use crate::app::model::Direction::{self, Down, Left, Right, Up};
use crate::app::model::Step::{Back, Forward};
use crate::app::model::{
    Action, DocumentAction, FieldAction, LabAction, ListAction, Message, Mode, NavigationAction, PaletteAction, Panel,
    PanelAction, Playback, PlaybackAction, PlaylistAction, ScreenAction, SearchAction, State, Subject,
};
use crate::options::Setting;
use crate::scene::Scene;
use crate::words::{briefly_counted, counted, shortened};

/// The least gap between the facts and the hints.
const GAP: usize = 2;

pub(super) fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let width = usize::from(area.width);
    let mut facts = match state.screen.message.as_ref() {
        Some(message) => vec![wording(message).bold()],
        None => facts(state, width),
    };
    if state.shown().is_some_and(|shown| shown.frame.has_fewer_edges) {
        let is_news =
            matches!(state.screen.message.as_ref(), Some(Message::Setting(Setting::Shading | Setting::Edges, _)));
        let note = if is_news { "edges merge here: outlines and creases only" } else { "creases only" };
        facts.insert(1, Span::styled(note, theme::ACCENT));
    }
    if state.shown().is_some_and(|shown| shown.frame.has_open_cut) {
        facts.insert(1, Span::styled("open, so no cap", theme::ACCENT));
    }
    let mut hints = hints_for_now(state);
    // In an unusual mode, the mode's keys matter more than the figures do.
    let hints_matter_more = state.navigation.mode != Mode::Orbit
        || state.panels.focus.is_some()
        || state.screen.palette().is_some()
        || state.lab.playback.is_some();

    while facts_line(&facts).width() + GAP + hints_line(&hints).width() > width {
        if hints_matter_more && facts.len() > 1 {
            facts.pop();
        } else if !hints.is_empty() {
            hints.pop();
        } else {
            return facts_line(&facts).render(area, buffer);
        }
    }
    hints_line(&hints).right_aligned().render(area, buffer);
    facts_line(&facts).render(area, buffer);
}

fn facts_line(facts: &[Span<'static>]) -> Line<'static> {
    facts.iter().flat_map(|fact| [Span::raw(" "), fact.clone(), Span::raw(" ")]).collect()
}

fn hints_line(hints: &[Hint]) -> Line<'static> {
    let mut line = Line::default();
    let always = [hint([Screen(ScreenAction::ToggleHelp)], "keys"), hint([Action::Quit], "quit")];
    for hint in hints.iter().chain(&always) {
        line.push_span(Span::styled(hint.keys.clone(), theme::ACCENT));
        line.push_span(Span::styled(format!(" {}  ", hint.does), theme::LABEL));
    }
    line
}

/// Returns the facts about the model and its frame, the most important first.
fn facts(state: &State, width: usize) -> Vec<Span<'static>> {
    let title = shortened(&state.playlist.title(), width / 3);
    let mut facts = vec![title.bold()];
    let Some(document) = state.document() else { return facts };
    facts.push(Span::raw(size(document.scene())));
    facts.push(Span::raw(state.lab.method().to_string()));
    facts.push(Span::styled(milliseconds(document.frame_time), theme::LABEL));
    if let Some(progress) = state.playlist.progress() {
        facts.push(Span::styled(format!("{}…", progress.phase().name.to_lowercase()), theme::ACCENT));
    }
    if state.wanted_check().is_some() && !state.screen.layout.shows(Panel::Defects) {
        facts.push(Span::styled("checking…", theme::ACCENT));
    }
    if let Some(bytes_per_second) = state.screen.link_rate {
        facts.push(Span::styled(format!("{:.1} Mbit/s", bytes_per_second * 8e-6), theme::WARNING));
    }
    let warnings = document.model.warnings().len();
    if warnings > 0 {
        let text = format!("{} {}", key_for(Action::ToggleWarnings), counted(warnings, "warning"));
        facts.push(Span::styled(text, theme::WARNING));
    }
    facts
}

/// Returns the count of the first kind of primitive that the scene has.
fn size(scene: &Scene) -> String {
    let point = scene.passes().next().map_or("point", |(_, kind)| kind.noun());
    let kinds = [(scene.triangles.len(), "triangle"), (scene.points.len(), point), (scene.lines.len(), "line")];
    match kinds.into_iter().find(|&(count, _)| count > 0) {
        Some((count, kind)) => briefly_counted(count, kind),
        None => String::new(),
    }
}

fn milliseconds(time: Duration) -> String {
    let milliseconds = time.as_secs_f64() * 1e3;
    let decimals = if milliseconds < 10.0 { 1 } else { 0 };
    format!("{milliseconds:.decimals$} ms")
}

const ARROWS: [Direction; 4] = [Left, Right, Up, Down];
const WASD: [Direction; 4] = [Up, Left, Down, Right];

/// Some keys, and a word or two for what they do.
struct Hint {
    keys: String,
    does: &'static str,
}

fn hint(actions: impl IntoIterator<Item = Action>, does: &'static str) -> Hint {
    Hint { keys: keys_for(actions), does }
}

/// Returns the hints for the present mode, the most useful first.
fn hints_for_now(state: &State) -> Vec<Hint> {
    if state.screen.palette().is_some() {
        let moves = [Back, Forward].map(PaletteAction::Move).map(ScreenAction::Palette);
        return vec![
            hint([Action::RunCommand], "run"),
            hint([Action::Escape], "cancel"),
            hint(moves.map(Screen), "select"),
        ];
    }
    if state.is_typing() {
        let search = |action| [Document(DocumentAction::Search(action))];
        return vec![hint(search(SearchAction::Accept), "done"), hint(search(SearchAction::Cancel), "cancel")];
    }
    if let Some(panel) = state.panels.focus {
        return hints_in_panel(panel);
    }
    match (state.navigation.mode, state.lab.playback.as_ref()) {
        (Mode::Fly, _) => vec![
            hint(WASD.map(NavigationAction::Walk).map(Navigation), "walk"),
            hint(ARROWS.map(NavigationAction::Look).map(Navigation), "look"),
            hint([Action::Escape], "land"),
            hint([Forward, Back].map(NavigationAction::Climb).map(Navigation), "rise"),
        ],
        (Mode::Crosshair, _) => vec![
            hint(ARROWS.map(NavigationAction::Aim).map(Navigation), "aim"),
            hint([Action::Pick], "pick"),
            hint([Document(DocumentAction::ToggleTape)], "tape"),
            Hint { keys: "Shift".to_owned(), does: "faster" },
            hint([Action::Escape], "back"),
        ],
        (Mode::Move, _) => {
            let across = ARROWS.map(DocumentAction::Nudge);
            let along = [Forward, Back].map(DocumentAction::Push);
            vec![
                hint(across.into_iter().chain(along).map(Document), "move"),
                hint([Document(DocumentAction::PutBack)], "put back"),
                hint([Action::Escape], "done"),
            ]
        }
        (Mode::Orbit, Some(playback)) => hints_in_slow_motion(playback, state),
        (Mode::Orbit, None) => usual_hints(state),
    }
}

fn usual_hints(state: &State) -> Vec<Hint> {
    let mut hints = vec![
        hint(ARROWS.map(NavigationAction::Orbit).map(Navigation), "orbit"),
        hint([Forward, Back].map(NavigationAction::Zoom).map(Navigation), "zoom"),
        Hint { keys: "click".to_owned(), does: "pick" },
        hint([Screen(ScreenAction::OpenPalette)], "commands"),
        hint([Panels(PanelAction::MoveFocus(Forward))], "panels"),
        hint([Lab(LabAction::SwitchMethod)], "method"),
        hint([Action::Reset], "reset"),
    ];
    let has_fields = state.document().is_some_and(|document| !document.scene().fields.all.is_empty());
    if has_fields {
        hints.insert(0, hint([Action::Field(FieldAction::Step(Forward))], "field"));
    }
    if state.playlist.has_others() {
        let place = if state.playlist.lesson().is_some() || has_fields { 0 } else { hints.len() };
        hints.insert(place, hint([Playlist(PlaylistAction::Step(Forward))], "next"));
    }
    hints
}

fn hints_in_panel(panel: Panel) -> Vec<Hint> {
    let enlarge = hint([Panels(PanelAction::ToggleEnlarged)], "enlarge");
    let mut hints = match panel {
        Panel::Bsp => vec![
            hint([List(ListAction::Move(-1)), List(ListAction::Move(1))], "select"),
            hint([List(ListAction::Close), List(ListAction::Open)], "fold"),
            enlarge,
        ],
        Panel::Objects => vec![
            hint([Action::BeginSearch], "search"),
            hint([Document(DocumentAction::ToggleHidden)], "hide"),
            hint([Document(DocumentAction::Isolate)], "isolate"),
            hint([Navigation(NavigationAction::FrameSelection)], "frame"),
        ],
        Panel::Defects => vec![
            hint([List(ListAction::Move(-1)), List(ListAction::Move(1))], "go to"),
            hint([List(ListAction::Close), List(ListAction::Open)], "fold"),
            hint([Document(DocumentAction::Isolate)], "isolate"),
        ],
        _ => vec![enlarge, hint([Panels(PanelAction::MoveFocus(Forward))], "next")],
    };
    hints.push(hint([Action::Escape], "back"));
    hints
}

fn hints_in_slow_motion(playback: &Playback, state: &State) -> Vec<Hint> {
    let leave = match playback.subject {
        Subject::Frame => LabAction::ToggleSlowMotion,
        Subject::Tree => LabAction::ToggleBuilding,
    };
    let control = |action| Lab(LabAction::Playback(action));
    let mut hints = vec![
        hint([control(PlaybackAction::PlayOrPause)], if playback.is_playing { "pause" } else { "play" }),
        hint([Back, Forward].map(PlaybackAction::Step).map(control), "step"),
        hint([Back, Forward].map(PlaybackAction::Speed).map(control), "speed"),
        hint([Lab(leave)], "leave"),
        hint([Action::next(Setting::Method)], "method"),
    ];
    if state.playlist.lesson().is_some() && state.playlist.has_others() {
        hints.insert(2, hint([Playlist(PlaylistAction::Step(Forward))], "next"));
    }
    hints
}
