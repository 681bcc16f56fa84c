//! The one table of keys. It feeds the key handling, the help, the hints, the messages and `docs/keys.md`.

use std::fmt;

use crossterm::event::KeyCode::{BackTab, Backspace, End, Enter, Esc, Home, PageDown, PageUp, Tab};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use self::Key::{Char, Code, Ctrl, Shift};
use crate::app::model::Action::{self, Document, Lab, List, Navigation, Panels, Playlist, Screen};
use crate::app::model::Direction::{Down, Left, Right, Up};
use crate::app::model::Step::{Back, Forward};
use crate::app::model::{
    Change, DocumentAction, FieldAction, LabAction, ListAction, Mode, NavigationAction, PaletteAction, Panel,
    PanelAction, PlaybackAction, PlaylistAction, ScreenAction, SearchAction,
};
use crate::camera::Viewpoint;
use crate::options::{self, Keys, Setting};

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

/// When a group of keys applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyContext {
    Always,
    Mode(Mode),
    List,
    SlowMotion,
    Search,
    Palette,
    Help,
}

/// Where the help lists a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HelpSection {
    Main,
    /// The group is listed after the main ones, from a new page.
    Lab,
    /// The group is not listed, because the screen names its keys while they apply.
    Unlisted,
}

pub(crate) struct KeyGroup {
    pub title: &'static str,
    pub context: KeyContext,
    pub section: HelpSection,
    /// The table in `options` adds the keys that cycle its settings to these.
    bindings: &'static [Binding],
}

/// One line of the help.
struct Binding {
    label: &'static str,
    does: &'static str,
    keys: &'static [(Key, Action)],
}

const fn bind(label: &'static str, does: &'static str, keys: &'static [(Key, Action)]) -> Binding {
    Binding { label, does, keys }
}

/// Each of these arrays holds the keys for left, right, up and down.
const ARROWS: [Key; 4] = [Code(KeyCode::Left), Code(KeyCode::Right), Code(KeyCode::Up), Code(KeyCode::Down)];
const SHIFTED_ARROWS: [Key; 4] =
    [Shift(KeyCode::Left), Shift(KeyCode::Right), Shift(KeyCode::Up), Shift(KeyCode::Down)];
const WASD: [Key; 4] = [Char('a'), Char('d'), Char('w'), Char('s')];

/// Binds four keys to one action in each direction.
macro_rules! four {
    ($keys:expr, $part:path, $action:path) => {
        &[
            ($keys[0], $part($action(Left))),
            ($keys[1], $part($action(Right))),
            ($keys[2], $part($action(Up))),
            ($keys[3], $part($action(Down))),
        ]
    };
}

#[rustfmt::skip]
pub(crate) const GROUPS: &[KeyGroup] = &[
    KeyGroup { title: "Look", context: KeyContext::Always, section: HelpSection::Main, bindings: &[
        bind("←→↑↓", "orbit, or drag", four!(ARROWS, Navigation, NavigationAction::Orbit)),
        bind("w a s d", "pan, or right- or Alt-drag", four!(WASD, Navigation, NavigationAction::Pan)),
        bind("+ -", "zoom, or the wheel", &[
            (Char('+'), Navigation(NavigationAction::Zoom(Forward))),
            (Char('='), Navigation(NavigationAction::Zoom(Forward))),
            (Char('-'), Navigation(NavigationAction::Zoom(Back))),
        ]),
        bind("r", "reset the view, or a lesson", &[(Char('r'), Action::Reset)]),
        bind("F S T u", "front, side, top, up axis", &[
            (Char('F'), Navigation(NavigationAction::LookFrom(Viewpoint::Front))),
            (Char('S'), Navigation(NavigationAction::LookFrom(Viewpoint::Side))),
            (Char('T'), Navigation(NavigationAction::LookFrom(Viewpoint::Top))),
            (Char('u'), Navigation(NavigationAction::NextUpAxis)),
        ]),
        bind("Space", "spin", &[(Char(' '), Navigation(NavigationAction::ToggleSpin))]),
        bind("v", "fly", &[(Char('v'), Action::ToggleMode(Mode::Fly))]),
        bind("G C A", "glyphs, colours, axes", &[
            (Char('G'), Screen(ScreenAction::NextGlyphs)),
            (Char('C'), Screen(ScreenAction::NextColours)),
            (Char('A'), Screen(ScreenAction::ToggleGizmo)),
        ]),
    ]},
    KeyGroup { title: "Panels", context: KeyContext::Always, section: HelpSection::Main, bindings: &[
        bind("1 2 3 4", "tree, depth, pick, objects", &[
            (Char('1'), Panels(PanelAction::Toggle(Panel::BSP))),
            (Char('2'), Panels(PanelAction::Toggle(Panel::DEPTH))),
            (Char('3'), Panels(PanelAction::Toggle(Panel::PICK))),
            (Char('4'), Panels(PanelAction::Toggle(Panel::OBJECTS))),
        ]),
        bind("8", "defects", &[(Char('8'), Action::ToggleDefects)]),
        bind("0", "hide or show all", &[(Char('0'), Panels(PanelAction::ToggleAll))]),
        bind("Tab", "go to the next panel", &[
            (Code(Tab), Panels(PanelAction::MoveFocus(Forward))),
            (Code(BackTab), Panels(PanelAction::MoveFocus(Back))),
        ]),
        bind("z", "enlarge that panel", &[(Char('z'), Panels(PanelAction::ToggleEnlarged))]),
        bind("m", "z-buffer or BSP", &[(Char('m'), Lab(LabAction::SwitchMethod))]),
        bind("D", "distance, stored, overdraw", &[(Char('D'), Lab(LabAction::NextQuantity))]),
    ]},
    KeyGroup { title: "Inspect", context: KeyContext::Always, section: HelpSection::Main, bindings: &[
        bind("Enter", "pick, or click; again: behind", &[(Code(Enter), Action::Pick)]),
        bind("x", "aim with a crosshair", &[(Char('x'), Action::ToggleMode(Mode::Crosshair))]),
        bind("t", "measure between two picks", &[(Char('t'), Document(DocumentAction::ToggleTape))]),
        bind("f c", "frame it, orbit about it", &[
            (Char('f'), Navigation(NavigationAction::FrameSelection)),
            (Char('c'), Navigation(NavigationAction::CentreOnPick)),
        ]),
        bind("h i H", "hide, isolate, show all", &[
            (Char('h'), Document(DocumentAction::ToggleHidden)),
            (Char('i'), Document(DocumentAction::Isolate)),
            (Char('H'), Document(DocumentAction::ShowAll)),
        ]),
        bind("/", "search the objects", &[(Char('/'), Action::BeginSearch)]),
        bind("k K [ ]", "section: axis, side, slide", &[
            (Char('k'), Document(DocumentAction::NextSectionAxis)),
            (Char('K'), Document(DocumentAction::FlipSection)),
            (Char('['), Document(DocumentAction::SlideSection(Back))),
            (Char(']'), Document(DocumentAction::SlideSection(Forward))),
        ]),
        bind("j J", "field, component", &[
            (Char('j'), Action::Field(FieldAction::Step(Forward))),
            (Char('J'), Action::Field(FieldAction::NextComponent)),
        ]),
        bind("Esc", "close or deselect", &[(Code(Esc), Action::Escape)]),
    ]},
    KeyGroup { title: "Files", context: KeyContext::Always, section: HelpSection::Main, bindings: &[
        bind("n N", "next, previous model", &[
            (Char('n'), Playlist(PlaylistAction::Step(Forward))),
            (Char('N'), Playlist(PlaylistAction::Step(Back))),
        ]),
        bind("L !", "reload, warnings", &[
            (Char('L'), Playlist(PlaylistAction::Reload)),
            (Char('!'), Action::ToggleWarnings),
        ]),
        bind("p", "save a PNG", &[(Char('p'), Action::SavePicture)]),
        bind("y", "this view's command line", &[(Char('y'), Action::CopyCommandLine)]),
        bind("^L ^Z", "redraw, suspend", &[(Ctrl('l'), Action::Redraw), (Ctrl('z'), Action::Suspend)]),
        bind(":", "find any command by name", &[(Char(':'), Screen(ScreenAction::OpenPalette))]),
        bind("?", "this help", &[(Char('?'), Screen(ScreenAction::ToggleHelp))]),
        bind("q", "quit, or Ctrl-C", &[(Char('q'), Action::Quit), (Ctrl('c'), Action::Quit)]),
    ]},
    KeyGroup { title: "The picture", context: KeyContext::Always, section: HelpSection::Main, bindings: &[] },
    KeyGroup { title: "While flying", context: KeyContext::Mode(Mode::Fly), section: HelpSection::Main, bindings: &[
        bind("w a s d", "walk", four!(WASD, Navigation, NavigationAction::Walk)),
        bind("←→↑↓", "look", four!(ARROWS, Navigation, NavigationAction::Look)),
        bind("PgUp PgDn", "rise, sink", &[
            (Code(PageUp), Navigation(NavigationAction::Climb(Forward))),
            (Code(PageDown), Navigation(NavigationAction::Climb(Back))),
        ]),
    ]},
    KeyGroup {
        title: "With the crosshair", context: KeyContext::Mode(Mode::Crosshair), section: HelpSection::Main,
        bindings: &[
        bind("←→↑↓", "aim", four!(ARROWS, Navigation, NavigationAction::Aim)),
        bind("Shift ←→", "aim faster", four!(SHIFTED_ARROWS, Navigation, NavigationAction::AimFaster)),
    ]},
    KeyGroup { title: "In a tree", context: KeyContext::List, section: HelpSection::Main, bindings: &[
        bind("↑↓", "select", &[
            (Code(KeyCode::Up), List(ListAction::Move(-1))),
            (Code(KeyCode::Down), List(ListAction::Move(1))),
        ]),
        bind("PgUp PgDn", "ten at a time", &[
            (Code(PageUp), List(ListAction::Move(-10))),
            (Code(PageDown), List(ListAction::Move(10))),
        ]),
        bind("←→ Enter", "fold, unfold", &[
            (Code(KeyCode::Left), List(ListAction::Close)),
            (Code(KeyCode::Right), List(ListAction::Open)),
            (Code(Enter), List(ListAction::Toggle)),
        ]),
    ]},
    KeyGroup { title: "While searching", context: KeyContext::Search, section: HelpSection::Unlisted, bindings: &[
        bind("Enter Esc", "done, cancel", &[
            (Code(Enter), Document(DocumentAction::Search(SearchAction::Accept))),
            (Code(Esc), Document(DocumentAction::Search(SearchAction::Cancel))),
        ]),
        bind("Backspace", "erase a letter", &[
            (Code(Backspace), Document(DocumentAction::Search(SearchAction::Erase))),
        ]),
    ]},
    KeyGroup { title: "In the palette", context: KeyContext::Palette, section: HelpSection::Unlisted, bindings: &[
        bind("↑↓", "select", &[
            (Code(KeyCode::Up), Screen(ScreenAction::Palette(PaletteAction::Move(Back)))),
            (Code(KeyCode::Down), Screen(ScreenAction::Palette(PaletteAction::Move(Forward)))),
        ]),
        bind("Enter Esc", "run, cancel", &[
            (Code(Enter), Action::RunCommand),
            (Code(Esc), Screen(ScreenAction::CloseOverlay)),
        ]),
        bind("Backspace", "erase a letter", &[(Code(Backspace), Screen(ScreenAction::Palette(PaletteAction::Erase)))]),
    ]},
    KeyGroup { title: "In the help", context: KeyContext::Help, section: HelpSection::Unlisted, bindings: &[
        bind("Tab", "next page", &[
            (Code(Tab), Screen(ScreenAction::TurnPage(Forward))),
            (Code(BackTab), Screen(ScreenAction::TurnPage(Back))),
        ]),
    ]},
    KeyGroup { title: "The lab", context: KeyContext::Always, section: HelpSection::Lab, bindings: &[
        bind("5 6 7", "map, lab, table of methods", &[
            (Char('5'), Panels(PanelAction::Toggle(Panel::MAP))),
            (Char('6'), Panels(PanelAction::Toggle(Panel::LAB))),
            (Char('7'), Panels(PanelAction::Toggle(Panel::TABLE))),
        ]),
        bind("V", "a rival, side by side", &[(Char('V'), Lab(LabAction::NextRival))]),
        bind("l", "slow motion", &[(Char('l'), Lab(LabAction::ToggleSlowMotion))]),
        bind("Y", "build the tree, step by step", &[(Char('Y'), Lab(LabAction::ToggleBuilding))]),
        bind("9", "the view from outside", &[(Char('9'), Lab(LabAction::ToggleOutsideView))]),
        bind("B", "BSP tree or octree", &[(Char('B'), Lab(LabAction::NextTreeKind))]),
        bind("#", "Warnock's squares", &[(Char('#'), Lab(LabAction::ToggleQuadtree))]),
        bind("( )", "near plane in, out", &[
            (Char('('), Navigation(NavigationAction::MoveNearPlane(Back))),
            (Char(')'), Navigation(NavigationAction::MoveNearPlane(Forward))),
        ]),
        bind("{ }", "far plane in, out", &[
            (Char('{'), Navigation(NavigationAction::MoveFarPlane(Back))),
            (Char('}'), Navigation(NavigationAction::MoveFarPlane(Forward))),
        ]),
        bind("Z", "freeze the culling", &[(Char('Z'), Navigation(NavigationAction::ToggleFrozenCulling))]),
        bind("P", "compare the ways to pick", &[(Char('P'), Lab(LabAction::TogglePickComparison))]),
        bind("g", "move the picked object", &[(Char('g'), Action::ToggleMode(Mode::Move))]),
    ]},
    KeyGroup { title: "In slow motion", context: KeyContext::SlowMotion, section: HelpSection::Lab, bindings: &[
        bind("Space", "play or pause", &[(Char(' '), Lab(LabAction::Playback(PlaybackAction::PlayOrPause)))]),
        bind(", .", "one step back, on", &[
            (Char(','), Lab(LabAction::Playback(PlaybackAction::Step(Back)))),
            (Char('.'), Lab(LabAction::Playback(PlaybackAction::Step(Forward)))),
        ]),
        bind("< >", "slower, faster", &[
            (Char('<'), Lab(LabAction::Playback(PlaybackAction::Speed(Back)))),
            (Char('>'), Lab(LabAction::Playback(PlaybackAction::Speed(Forward)))),
        ]),
        bind("Home End", "rewind, finish", &[
            (Code(Home), Lab(LabAction::Playback(PlaybackAction::Rewind))),
            (Code(End), Lab(LabAction::Playback(PlaybackAction::Finish))),
        ]),
    ]},
    KeyGroup {
        title: "While moving an object", context: KeyContext::Mode(Mode::Move), section: HelpSection::Lab,
        bindings: &[
        bind("←→↑↓", "across the view", four!(ARROWS, Document, DocumentAction::Nudge)),
        bind("w s", "away, nearer", &[
            (Char('w'), Document(DocumentAction::Push(Forward))),
            (Char('s'), Document(DocumentAction::Push(Back))),
        ]),
        bind("r", "put it back", &[(Char('r'), Document(DocumentAction::PutBack))]),
    ]},
];

impl KeyGroup {
    /// Returns the group's lines in the help: the names of some keys, and what they do.
    pub fn lines(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let own = self.bindings.iter().map(|binding| (binding.label, binding.does));
        own.chain(self.settings().map(|(_, keys)| (keys.names, keys.does)))
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = (Key, Action)> {
        let of_settings = self.settings().flat_map(|(setting, keys)| {
            let actions = [Forward, Back].map(|step| Action::Setting(setting, Change::Step(step)));
            keys.names.chars().filter(|&key| key != ' ').map(Char).zip(actions)
        });
        self.bindings.iter().flat_map(|binding| binding.keys).copied().chain(of_settings)
    }

    fn settings(&self) -> impl Iterator<Item = (Setting, Keys)> {
        let with_keys = options::rows().filter_map(|(setting, row)| Some((setting, row.keys?)));
        with_keys.filter(|(_, keys)| keys.group == self.title)
    }
}

/// Returns what a key does in the first of these contexts that binds it.
pub(super) fn action_for(key: Key, contexts: &[KeyContext]) -> Option<Action> {
    for &context in contexts {
        let mut keys = GROUPS.iter().filter(|group| group.context == context).flat_map(KeyGroup::keys);
        if let Some((_, action)) = keys.find(|&(bound, _)| bound == key) {
            return Some(action);
        }
    }
    None
}

/// Returns the name of the first key that is bound to an action.
pub(crate) fn key_if_any(action: Action) -> Option<String> {
    let (key, _) = GROUPS.iter().flat_map(KeyGroup::keys).find(|&(_, bound)| bound == action)?;
    Some(key.to_string())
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

#[cfg(test)]
mod tests {

    use super::*;

    #[test]
    fn no_key_is_bound_twice_in_one_context() {
        for group in GROUPS {
            for (key, action) in group.keys() {
                assert_eq!(action_for(key, &[group.context]), Some(action), "{key:?}");
            }
        }
    }

    #[test]
    fn each_label_names_only_keys_of_its_own_binding() {
        for binding in GROUPS.iter().flat_map(|group| group.bindings) {
            let mut rest = binding.label.replace("Shift", "");
            for (key, _) in binding.keys {
                rest = rest.replacen(key.to_string().trim_start_matches("Shift "), "", 1);
            }
            assert_eq!(rest.trim(), "", "in `{}`", binding.label);
        }
    }

    #[test]
    fn every_key_of_a_setting_is_in_a_group() {
        for (setting, row) in options::rows() {
            assert_eq!(key_if_any(Action::next(setting)).is_some(), row.keys.is_some(), "{setting:?}");
        }
    }

    #[test]
    fn the_docs_list_every_key() {
        let table = |group: &KeyGroup| {
            let rows: String = group.lines().map(|(keys, does)| format!("| `{keys}` | {does} |\n")).collect();
            format!("## {}\n\n| Key | Does |\n|---|---|\n{rows}", group.title)
        };
        options::tests::assert_page_holds("keys.md", &GROUPS.iter().map(table).collect::<Vec<_>>().join("\n"));
    }
}
