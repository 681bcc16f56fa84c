//! Chooses the actions that the status row hints at. Their keys come from the keymap.

use crate::app::input::keymap::keys_for;
use crate::app::model::Action::{self, Document, Lab, List, Navigation, Panels, Playlist, Screen};
use crate::app::model::Direction::{self, Down, Left, Right, Up};
use crate::app::model::Step::{Back, Forward};
use crate::app::model::{
    DocumentAction, FieldAction, LabAction, ListAction, Mode, NavigationAction, PaletteAction, Panel, PanelAction,
    Playback, PlaybackAction, PlaylistAction, ScreenAction, SearchAction, State, Subject,
};
use crate::options::Setting;

const ARROWS: [Direction; 4] = [Left, Right, Up, Down];
const WASD: [Direction; 4] = [Up, Left, Down, Right];

pub(super) struct Hint {
    pub keys: String,
    pub does: &'static str,
}

fn hint(actions: impl IntoIterator<Item = Action>, does: &'static str) -> Hint {
    Hint { keys: keys_for(actions), does }
}

pub(super) fn always() -> [Hint; 2] {
    [hint([Screen(ScreenAction::ToggleHelp)], "keys"), hint([Action::Quit], "quit")]
}

/// Returns the hints for the present mode, the most useful first.
pub(super) fn for_now(state: &State) -> Vec<Hint> {
    if state.screen().palette().is_some() {
        return in_the_palette();
    }
    if state.is_typing() {
        return while_searching();
    }
    if let Some(panel) = state.panels().focus() {
        return in_panel(panel);
    }
    match (state.navigation().mode(), state.lab().playback()) {
        (Mode::Fly, _) => while_flying(),
        (Mode::Crosshair, _) => with_the_crosshair(),
        (Mode::Move, _) => while_moving(),
        (Mode::Orbit, Some(playback)) => in_slow_motion(playback, state),
        (Mode::Orbit, None) => usual(state),
    }
}

fn usual(state: &State) -> Vec<Hint> {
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
    if state.playlist().has_others() {
        let place = if state.playlist().lesson().is_some() || has_fields { 0 } else { hints.len() };
        hints.insert(place, hint([Playlist(PlaylistAction::Step(Forward))], "next"));
    }
    hints
}

fn in_the_palette() -> Vec<Hint> {
    let moves = [Back, Forward].map(PaletteAction::Move).map(ScreenAction::Palette);
    vec![hint([Action::RunCommand], "run"), hint([Action::Escape], "cancel"), hint(moves.map(Screen), "select")]
}

fn while_searching() -> Vec<Hint> {
    let search = |action| [Document(DocumentAction::Search(action))];
    vec![hint(search(SearchAction::Accept), "done"), hint(search(SearchAction::Cancel), "cancel")]
}

fn in_panel(panel: Panel) -> Vec<Hint> {
    let enlarge = hint([Panels(PanelAction::ToggleEnlarged)], "enlarge");
    let mut hints = match panel {
        Panel::BSP => vec![
            hint([List(ListAction::Move(-1)), List(ListAction::Move(1))], "select"),
            hint([List(ListAction::Close), List(ListAction::Open)], "fold"),
            enlarge,
        ],
        Panel::OBJECTS => vec![
            hint([Action::BeginSearch], "search"),
            hint([Document(DocumentAction::ToggleHidden)], "hide"),
            hint([Document(DocumentAction::Isolate)], "isolate"),
            hint([Navigation(NavigationAction::FrameSelection)], "frame"),
        ],
        Panel::DEFECTS => vec![
            hint([List(ListAction::Move(-1)), List(ListAction::Move(1))], "go to"),
            hint([List(ListAction::Close), List(ListAction::Open)], "fold"),
            hint([Document(DocumentAction::Isolate)], "isolate"),
        ],
        _ => vec![enlarge, hint([Panels(PanelAction::MoveFocus(Forward))], "next")],
    };
    hints.push(hint([Action::Escape], "back"));
    hints
}

fn while_flying() -> Vec<Hint> {
    vec![
        hint(WASD.map(NavigationAction::Walk).map(Navigation), "walk"),
        hint(ARROWS.map(NavigationAction::Look).map(Navigation), "look"),
        hint([Action::Escape], "land"),
        hint([Forward, Back].map(NavigationAction::Climb).map(Navigation), "rise"),
    ]
}

fn with_the_crosshair() -> Vec<Hint> {
    vec![
        hint(ARROWS.map(NavigationAction::Aim).map(Navigation), "aim"),
        hint([Action::Pick], "pick"),
        hint([Document(DocumentAction::ToggleTape)], "tape"),
        Hint { keys: "Shift".to_owned(), does: "faster" },
        hint([Action::Escape], "back"),
    ]
}

fn while_moving() -> Vec<Hint> {
    let across = ARROWS.map(DocumentAction::Nudge);
    let along = [Forward, Back].map(DocumentAction::Push);
    vec![
        hint(across.into_iter().chain(along).map(Document), "move"),
        hint([Document(DocumentAction::PutBack)], "put back"),
        hint([Action::Escape], "done"),
    ]
}

fn in_slow_motion(playback: &Playback, state: &State) -> Vec<Hint> {
    let leave = match playback.subject() {
        Subject::Frame => LabAction::ToggleSlowMotion,
        Subject::Tree => LabAction::ToggleBuilding,
    };
    let control = |action| Lab(LabAction::Playback(action));
    let mut hints = vec![
        hint([control(PlaybackAction::PlayOrPause)], if playback.is_playing() { "pause" } else { "play" }),
        hint([Back, Forward].map(PlaybackAction::Step).map(control), "step"),
        hint([Back, Forward].map(PlaybackAction::Speed).map(control), "speed"),
        hint([Lab(leave)], "leave"),
        hint([Action::next(Setting::Method)], "method"),
    ];
    if state.playlist().lesson().is_some() && state.playlist().has_others() {
        hints.insert(2, hint([Playlist(PlaylistAction::Step(Forward))], "next"));
    }
    hints
}
