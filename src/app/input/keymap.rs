//! Each action's keys and its name in the command palette, and the help's lines about them. The key handling, the
//! hints and the messages all look their keys up here.

use std::fmt;
use std::sync::LazyLock;

use crossterm::event::KeyCode::{BackTab, Backspace, End, Enter, Esc, Home, PageDown, PageUp, Tab};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use itertools::Itertools;

use self::HelpSection::{LabPage, Main, Unlisted};
use self::Key::{Char, Code, Ctrl, Shift};
use crate::app::model::Action::{self, Document, Lab, List, Navigation, Panels, Playlist, Screen};
use crate::app::model::Direction::{self, Down, Left, Right, Up};
use crate::app::model::Step::{Back, Forward};
use crate::app::model::{
    Change, DocumentAction, FieldAction, LabAction, ListAction, Mode, NavigationAction, PaletteAction, Panel,
    PanelAction, PlaybackAction, PlaylistAction, ScreenAction, SearchAction,
};
use crate::camera::Viewpoint;
use crate::options;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    Char(char),
    Ctrl(char),
    Code(KeyCode),
    Shift(KeyCode),
}

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        match event.code {
            KeyCode::Char(character) if event.modifiers.contains(KeyModifiers::CONTROL) => Self::Ctrl(character),
            KeyCode::Char(character) => Self::Char(character),
            code if event.modifiers.contains(KeyModifiers::SHIFT) && code != KeyCode::BackTab => Self::Shift(code),
            code => Self::Code(code),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Char(' ') => write!(formatter, "Space"),
            Self::Char(character) => write!(formatter, "{character}"),
            Self::Ctrl(character) => write!(formatter, "^{}", character.to_ascii_uppercase()),
            Self::Shift(code) => write!(formatter, "Shift {}", Self::Code(code)),
            Self::Code(KeyCode::Left) => write!(formatter, "←"),
            Self::Code(KeyCode::Right) => write!(formatter, "→"),
            Self::Code(KeyCode::Up) => write!(formatter, "↑"),
            Self::Code(KeyCode::Down) => write!(formatter, "↓"),
            Self::Code(KeyCode::PageUp) => write!(formatter, "PgUp"),
            Self::Code(KeyCode::PageDown) => write!(formatter, "PgDn"),
            // crossterm would call this key Return on a Mac, but the docs call it Enter.
            Self::Code(KeyCode::Enter) => write!(formatter, "Enter"),
            Self::Code(code) => write!(formatter, "{code}"),
        }
    }
}

/// The situation in which a key applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum KeyContext {
    Always,
    Mode(Mode),
    List,
    SlowMotion,
    Search,
    Palette,
    Help,
}

/// A command's name in the palette, its keys, and its action.
type Named = (&'static str, &'static [Key], Action);

/// The likeliest commands come first, because the order decides between equal matches.
const ALWAYS: &[Named] = &[
    ("check for defects: holes, flipped faces", &[Char('8')], Action::ToggleDefects),
    ("measure: tape", &[Char('t')], Document(DocumentAction::ToggleTape)),
    ("section: cut it open, next axis", &[Char('k')], Document(DocumentAction::NextSectionAxis)),
    ("objects panel: size, area, volume", &[Char('4')], Panels(PanelAction::Toggle(Panel::Objects))),
    ("search the objects", &[Char('/')], Action::BeginSearch),
    ("isolate the object", &[Char('i')], Document(DocumentAction::Isolate)),
    ("hide the object", &[Char('h')], Document(DocumentAction::ToggleHidden)),
    ("show all objects", &[Char('H')], Document(DocumentAction::ShowAll)),
    ("save a picture as PNG", &[Char('p')], Action::SavePicture),
    ("save a drawing as SVG", &[], Action::SaveDrawing),
    ("help: all the keys", &[Char('?')], Screen(ScreenAction::ToggleHelp)),
    ("field: next", &[Char('j')], Action::Field(FieldAction::Step(Forward))),
    ("field: previous", &[], Action::Field(FieldAction::Step(Back))),
    ("field: none, its own colours", &[], Action::Field(FieldAction::UseOwnColours)),
    ("component of a vector: next", &[Char('J')], Action::Field(FieldAction::NextComponent)),
    ("range: fit to this model", &[], Action::Field(FieldAction::FitRange)),
    ("range: all values, outliers too", &[], Action::Field(FieldAction::RangeOverAll)),
    ("section across x", &[], Document(DocumentAction::Section(Some(0)))),
    ("section across y", &[], Document(DocumentAction::Section(Some(1)))),
    ("section across z", &[], Document(DocumentAction::Section(Some(2)))),
    ("section off", &[], Document(DocumentAction::Section(None))),
    ("section: flip to the other side", &[Char('K')], Document(DocumentAction::FlipSection)),
    ("section: slide forward", &[Char(']')], Document(DocumentAction::SlideSection(Forward))),
    ("section: slide back", &[Char('[')], Document(DocumentAction::SlideSection(Back))),
    ("pick", &[Code(Enter)], Action::Pick),
    ("aim: crosshair", &[Char('x')], Action::ToggleMode(Mode::Crosshair)),
    ("frame the selection", &[Char('f')], Navigation(NavigationAction::FrameSelection)),
    ("centre the orbit on the picked point", &[Char('c')], Navigation(NavigationAction::CentreOnPick)),
    ("move the picked object", &[Char('g')], Action::ToggleMode(Mode::Move)),
    ("deselect", &[Code(Esc)], Action::Escape),
    ("reset the view, or a lesson", &[Char('r')], Action::Reset),
    ("front view", &[Char('F')], Navigation(NavigationAction::LookFrom(Viewpoint::Front))),
    ("back view", &[], Navigation(NavigationAction::LookFrom(Viewpoint::Back))),
    ("right side view", &[Char('S')], Navigation(NavigationAction::LookFrom(Viewpoint::Side))),
    ("left side view", &[], Navigation(NavigationAction::LookFrom(Viewpoint::OtherSide))),
    ("top view", &[Char('T')], Navigation(NavigationAction::LookFrom(Viewpoint::Top))),
    ("bottom view", &[], Navigation(NavigationAction::LookFrom(Viewpoint::Bottom))),
    ("up axis", &[Char('u')], Navigation(NavigationAction::NextUpAxis)),
    ("spin", &[Char(' ')], Navigation(NavigationAction::ToggleSpin)),
    ("fly", &[Char('v')], Action::ToggleMode(Mode::Fly)),
    ("zoom in", &[Char('+'), Char('=')], Navigation(NavigationAction::Zoom(Forward))),
    ("zoom out", &[Char('-')], Navigation(NavigationAction::Zoom(Back))),
    ("glyphs or real pixels", &[Char('G')], Screen(ScreenAction::NextGlyphs)),
    ("colours: how many", &[Char('C')], Screen(ScreenAction::NextColours)),
    ("axes in the corner", &[Char('A')], Screen(ScreenAction::ToggleGizmo)),
    ("next model", &[Char('n')], Playlist(PlaylistAction::Step(Forward))),
    ("previous model", &[Char('N')], Playlist(PlaylistAction::Step(Back))),
    ("reload the file", &[Char('L')], Playlist(PlaylistAction::Reload)),
    ("warnings", &[Char('!')], Action::ToggleWarnings),
    ("copy this view's command line", &[Char('y')], Action::CopyCommandLine),
    ("redraw the screen", &[Ctrl('l')], Action::Redraw),
    ("suspend", &[Ctrl('z')], Action::Suspend),
    ("quit", &[Char('q'), Ctrl('c')], Action::Quit),
    ("tree panel: BSP", &[Char('1')], Panels(PanelAction::Toggle(Panel::Bsp))),
    ("depth panel", &[Char('2')], Panels(PanelAction::Toggle(Panel::Depth))),
    ("pick panel", &[Char('3')], Panels(PanelAction::Toggle(Panel::Pick))),
    ("map panel", &[Char('5')], Panels(PanelAction::Toggle(Panel::Map))),
    ("lab panel: counts", &[Char('6')], Panels(PanelAction::Toggle(Panel::Lab))),
    ("table panel: compare the methods", &[Char('7')], Panels(PanelAction::Toggle(Panel::Table))),
    ("precision panel: stored depth by distance", &[], Panels(PanelAction::Toggle(Panel::Precision))),
    ("hide or show all panels", &[Char('0')], Panels(PanelAction::ToggleAll)),
    ("go to the next panel", &[Code(Tab)], Panels(PanelAction::MoveFocus(Forward))),
    ("go to the previous panel", &[Code(BackTab)], Panels(PanelAction::MoveFocus(Back))),
    ("enlarge the panel", &[Char('z')], Panels(PanelAction::ToggleEnlarged)),
    ("heatmap: distance, stored, overdraw", &[Char('D')], Lab(LabAction::NextQuantity)),
    ("method: z-buffer or BSP", &[Char('m')], Lab(LabAction::SwitchMethod)),
    ("rival method, side by side", &[Char('V')], Lab(LabAction::NextRival)),
    ("slow motion", &[Char('l')], Lab(LabAction::ToggleSlowMotion)),
    ("build the tree, step by step", &[Char('Y')], Lab(LabAction::ToggleBuilding)),
    ("outside view: eye and frustum", &[Char('9')], Lab(LabAction::ToggleOutsideView)),
    ("octree or BSP tree", &[Char('B')], Lab(LabAction::NextTreeKind)),
    ("enlarge the picture's middle: pixels or pieces", &[Char('@')], Lab(LabAction::NextEnlargement)),
    ("Warnock's squares", &[Char('#')], Lab(LabAction::ToggleQuadtree)),
    ("near plane in", &[Char('(')], Navigation(NavigationAction::MoveNearPlane(Back))),
    ("near plane out", &[Char(')')], Navigation(NavigationAction::MoveNearPlane(Forward))),
    ("far plane in", &[Char('{')], Navigation(NavigationAction::MoveFarPlane(Back))),
    ("far plane out", &[Char('}')], Navigation(NavigationAction::MoveFarPlane(Forward))),
    ("freeze the culling", &[Char('Z')], Navigation(NavigationAction::ToggleFrozenCulling)),
    ("compare the ways to pick", &[Char('P')], Lab(LabAction::TogglePickComparison)),
];

const IN_SLOW_MOTION: &[Named] = &[
    ("play or pause", &[Char(' ')], Lab(LabAction::Playback(PlaybackAction::PlayOrPause))),
    ("step on", &[Char('.')], Lab(LabAction::Playback(PlaybackAction::Step(Forward)))),
    ("step back", &[Char(',')], Lab(LabAction::Playback(PlaybackAction::Step(Back)))),
    ("play faster", &[Char('>')], Lab(LabAction::Playback(PlaybackAction::Speed(Forward)))),
    ("play slower", &[Char('<')], Lab(LabAction::Playback(PlaybackAction::Speed(Back)))),
    ("rewind", &[Code(Home)], Lab(LabAction::Playback(PlaybackAction::Rewind))),
    ("finish the frame", &[Code(End)], Lab(LabAction::Playback(PlaybackAction::Finish))),
];

const WHILE_MOVING: &[Named] = &[("put the object back", &[Char('r')], Document(DocumentAction::PutBack))];

impl KeyContext {
    /// Returns the commands that the palette offers in this context, apart from those of the settings and the model.
    pub(super) fn commands(self) -> &'static [Named] {
        match self {
            Self::Always => ALWAYS,
            Self::SlowMotion => IN_SLOW_MOTION,
            Self::Mode(Mode::Move) => WHILE_MOVING,
            _ => &[],
        }
    }

    /// Returns the keys that steer a mode, a list or a window, and so have no row among the commands.
    fn steering_keys(self) -> Vec<(Key, Action)> {
        let directed = |keys: [Key; 4], action: fn(Direction) -> Action| {
            Vec::from_iter(keys.into_iter().zip([Left, Right, Up, Down].map(action)))
        };
        let arrows = [KeyCode::Left, KeyCode::Right, KeyCode::Up, KeyCode::Down];
        let wasd = ['a', 'd', 'w', 's'].map(Char);
        match self {
            Self::Always => [
                directed(arrows.map(Code), |way| Navigation(NavigationAction::Orbit(way))),
                directed(wasd, |way| Navigation(NavigationAction::Pan(way))),
                vec![(Char(':'), Screen(ScreenAction::OpenPalette))],
            ]
            .concat(),
            Self::Mode(Mode::Fly) => [
                directed(wasd, |way| Navigation(NavigationAction::Walk(way))),
                directed(arrows.map(Code), |way| Navigation(NavigationAction::Look(way))),
                vec![(Code(PageUp), Navigation(NavigationAction::Climb(Forward)))],
                vec![(Code(PageDown), Navigation(NavigationAction::Climb(Back)))],
            ]
            .concat(),
            Self::Mode(Mode::Crosshair) => [
                directed(arrows.map(Code), |way| Navigation(NavigationAction::Aim(way))),
                directed(arrows.map(Shift), |way| Navigation(NavigationAction::AimFaster(way))),
            ]
            .concat(),
            Self::Mode(Mode::Move) => [
                directed(arrows.map(Code), |way| Document(DocumentAction::Nudge(way))),
                vec![(Char('w'), Document(DocumentAction::Push(Forward)))],
                vec![(Char('s'), Document(DocumentAction::Push(Back)))],
            ]
            .concat(),
            Self::List => vec![
                (Code(KeyCode::Up), List(ListAction::Move(-1))),
                (Code(KeyCode::Down), List(ListAction::Move(1))),
                (Code(PageUp), List(ListAction::Move(-10))),
                (Code(PageDown), List(ListAction::Move(10))),
                (Code(KeyCode::Left), List(ListAction::Close)),
                (Code(KeyCode::Right), List(ListAction::Open)),
                (Code(Enter), List(ListAction::Toggle)),
            ],
            Self::Search => vec![
                (Code(Enter), Document(DocumentAction::Search(SearchAction::Accept))),
                (Code(Esc), Document(DocumentAction::Search(SearchAction::Cancel))),
                (Code(Backspace), Document(DocumentAction::Search(SearchAction::Erase))),
            ],
            Self::Palette => vec![
                (Code(KeyCode::Up), Screen(ScreenAction::Palette(PaletteAction::Move(Back)))),
                (Code(KeyCode::Down), Screen(ScreenAction::Palette(PaletteAction::Move(Forward)))),
                (Code(Enter), Action::RunCommand),
                (Code(Esc), Screen(ScreenAction::CloseOverlay)),
                (Code(Backspace), Screen(ScreenAction::Palette(PaletteAction::Erase))),
            ],
            Self::Help => vec![
                (Code(Tab), Screen(ScreenAction::TurnPage(Forward))),
                (Code(BackTab), Screen(ScreenAction::TurnPage(Back))),
            ],
            Self::Mode(Mode::Orbit) | Self::SlowMotion => Vec::new(),
        }
    }

    pub(super) fn keys(self) -> Vec<(Key, Action)> {
        let mut bound = self.steering_keys();
        for &(_, keys, action) in self.commands() {
            bound.extend(keys.iter().map(|&key| (key, action)));
        }
        for (setting, row) in options::rows().filter(|_| self == Self::Always) {
            let keys = row.keys.map_or("", |keys| keys.names).chars().filter(|&key| key != ' ').map(Char);
            bound.extend(keys.zip([Forward, Back].map(|step| Action::Setting(setting, Change::Step(step)))));
        }
        bound
    }
}

/// Every key, with the context in which it applies and its action.
static KEYMAP: LazyLock<Vec<(KeyContext, Key, Action)>> = LazyLock::new(|| {
    let contexts = GROUPS.iter().map(|group| group.context).unique();
    contexts.flat_map(|context| context.keys().into_iter().map(move |(key, action)| (context, key, action))).collect()
});

/// Returns what a key does in the first of these contexts that binds it.
pub(super) fn action_for(key: Key, contexts: &[KeyContext]) -> Option<Action> {
    let in_context = |&wanted| KEYMAP.iter().find(|&&(context, bound, _)| context == wanted && bound == key);
    contexts.iter().find_map(in_context).map(|&(_, _, action)| action)
}

/// Returns the name of the first key that is bound to an action.
pub(crate) fn key_if_any(action: Action) -> Option<String> {
    KEYMAP.iter().find(|&&(_, _, bound)| bound == action).map(|(_, key, _)| key.to_string())
}

/// Returns the name of the key for an action that is known to have one.
pub(crate) fn key_for(action: Action) -> String {
    let key = key_if_any(action);
    debug_assert!(key.is_some(), "{action:?} has no key");
    key.unwrap_or_default()
}

/// Returns the keys of some actions, run together to save room: `←→`, `wasd`.
pub(crate) fn keys_for(actions: impl IntoIterator<Item = Action>) -> String {
    let keys: String = actions.into_iter().map(key_for).collect();
    keys.replace("PgUpPgDn", "PgUp/Dn")
}

/// Where the help lists a group of keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HelpSection {
    Main,
    /// The group is listed after the main ones, from a new page.
    LabPage,
    /// The group is not listed, because the screen names its keys while they apply.
    Unlisted,
}

/// A group of lines in the help and in `docs/keys.md`. A test holds their keys to those that are bound.
pub(crate) struct KeyGroup {
    pub title: &'static str,
    context: KeyContext,
    pub section: HelpSection,
    lines: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
pub(crate) const GROUPS: &[KeyGroup] = &[
    KeyGroup { title: "Look", context: KeyContext::Always, section: Main, lines: &[
        ("←→↑↓", "orbit, or drag"),
        ("w a s d", "pan, or right- or Alt-drag"),
        ("+ -", "zoom, or the wheel"),
        ("r", "reset the view, or a lesson"),
        ("F S T u", "front, side, top, up axis"),
        ("Space", "spin"),
        ("v", "fly"),
        ("G C A", "glyphs, colours, axes"),
    ]},
    KeyGroup { title: "Panels", context: KeyContext::Always, section: Main, lines: &[
        ("1 2 3 4", "tree, depth, pick, objects"),
        ("8", "defects"),
        ("0", "hide or show all"),
        ("Tab", "go to the next panel"),
        ("z", "enlarge that panel"),
        ("m", "z-buffer or BSP"),
        ("D", "distance, stored, overdraw"),
    ]},
    KeyGroup { title: "Inspect", context: KeyContext::Always, section: Main, lines: &[
        ("Enter", "pick, or click; again: behind"),
        ("x", "aim with a crosshair"),
        ("t", "measure between two picks"),
        ("f c", "frame it, orbit about it"),
        ("h i H", "hide, isolate, show all"),
        ("/", "search the objects"),
        ("k K [ ]", "section: axis, side, slide"),
        ("j J", "field, component"),
        ("Esc", "close or deselect"),
    ]},
    KeyGroup { title: "Files", context: KeyContext::Always, section: Main, lines: &[
        ("n N", "next, previous model"),
        ("L !", "reload, warnings"),
        ("p", "save a PNG"),
        ("y", "this view's command line"),
        ("^L ^Z", "redraw, suspend"),
        (":", "find any command by name"),
        ("?", "this help"),
        ("q", "quit, or Ctrl-C"),
    ]},
    KeyGroup { title: "The picture", context: KeyContext::Always, section: Main, lines: &[]},
    KeyGroup { title: "While flying", context: KeyContext::Mode(Mode::Fly), section: Main, lines: &[
        ("w a s d", "walk"),
        ("←→↑↓", "look"),
        ("PgUp PgDn", "rise, sink"),
    ]},
    KeyGroup { title: "With the crosshair", context: KeyContext::Mode(Mode::Crosshair), section: Main, lines: &[
        ("←→↑↓", "aim"),
        ("Shift ←→", "aim faster"),
    ]},
    KeyGroup { title: "In a tree", context: KeyContext::List, section: Main, lines: &[
        ("↑↓", "select"),
        ("PgUp PgDn", "ten at a time"),
        ("←→ Enter", "fold, unfold"),
    ]},
    KeyGroup { title: "While searching", context: KeyContext::Search, section: Unlisted, lines: &[
        ("Enter Esc", "done, cancel"),
        ("Backspace", "erase a letter"),
    ]},
    KeyGroup { title: "In the palette", context: KeyContext::Palette, section: Unlisted, lines: &[
        ("↑↓", "select"),
        ("Enter Esc", "run, cancel"),
        ("Backspace", "erase a letter"),
    ]},
    KeyGroup { title: "In the help", context: KeyContext::Help, section: Unlisted, lines: &[
        ("Tab", "next page"),
    ]},
    KeyGroup { title: "The lab", context: KeyContext::Always, section: LabPage, lines: &[
        ("5 6 7", "map, lab, table of methods"),
        ("V", "a rival, side by side"),
        ("l", "slow motion"),
        ("Y", "build the tree, step by step"),
        ("9", "the view from outside"),
        ("B", "BSP tree or octree"),
        ("# @", "Warnock's squares, enlarge"),
        ("( )", "near plane in, out"),
        ("{ }", "far plane in, out"),
        ("Z", "freeze the culling"),
        ("P", "compare the ways to pick"),
        ("g", "move the picked object"),
    ]},
    KeyGroup { title: "In slow motion", context: KeyContext::SlowMotion, section: LabPage, lines: &[
        ("Space", "play or pause"),
        (", .", "one step back, on"),
        ("< >", "slower, faster"),
        ("Home End", "rewind, finish"),
    ]},
    KeyGroup { title: "While moving an object", context: KeyContext::Mode(Mode::Move), section: LabPage, lines: &[
        ("←→↑↓", "across the view"),
        ("w s", "away, nearer"),
        ("r", "put it back"),
    ]},
];

impl KeyGroup {
    /// Returns the names of some keys and what they do, for each line. The table in `options` adds its settings' lines.
    pub fn lines(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let of_settings = options::rows().filter_map(|(_, row)| row.keys).filter(|keys| keys.group == self.title);
        self.lines.iter().copied().chain(of_settings.map(|keys| (keys.names, keys.does)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice_in_one_context() {
        for &(context, key, action) in KEYMAP.iter() {
            assert_eq!(action_for(key, &[context]), Some(action), "{key:?}");
        }
    }

    #[test]
    fn the_help_names_exactly_the_keys_that_are_bound() {
        let unnamed = [Char('='), Code(BackTab), Ctrl('c'), Shift(KeyCode::Up), Shift(KeyCode::Down)];
        for &KeyGroup { context, .. } in GROUPS {
            let lines = GROUPS.iter().filter(|group| group.context == context).flat_map(KeyGroup::lines);
            let labels = lines.map(|(label, _)| label).join(" ").replace("←→", "← → ").replace("↑↓", "↑ ↓");
            let named = labels.split_whitespace().filter(|&name| name != "Shift").sorted();
            let keys = context.keys().into_iter().filter(|(key, _)| !unnamed.contains(key));
            let bound = keys.map(|(key, _)| key.to_string().replace("Shift ", "")).sorted();
            assert_eq!(named.collect_vec(), bound.collect_vec(), "{context:?}");
        }
    }

    #[test]
    fn the_docs_list_every_key() {
        let table = |group: &KeyGroup| {
            let rows: String = group.lines().map(|(keys, does)| format!("| `{keys}` | {does} |\n")).collect();
            format!("## {}\n\n| Key | Does |\n|---|---|\n{rows}", group.title)
        };
        options::tests::assert_page_holds("keys.md", &GROUPS.iter().map(table).join("\n"));
    }
}
