//! The one table of keys. It feeds the key handling, the help overlay and `docs/keys.md`.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::Panel;
use super::action::Action::{self, Camera, Inspect, Lab, List, Playback};
use super::action::Direction::{Down, Left, Right, Up};
use super::action::Step::{Back, On};
use super::action::{CameraAction as C, InspectAction as I, LabAction as L, ListAction, Mode, PlaybackAction as P};
use crate::camera::Viewpoint;
use Key::{Char, Code, Ctrl, Shift};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Char(char),
    Ctrl(char),
    Code(KeyCode),
    Shift(KeyCode),
}

/// When a group of keys applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    Always,
    Mode(Mode),
    List,
    Playback,
    Overlay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Audience {
    Everyone,
    /// Kept to a later page of the help.
    Lab,
}

pub(super) struct Group {
    pub title: &'static str,
    pub context: Context,
    pub audience: Audience,
    pub bindings: &'static [Binding],
}

pub(super) struct Binding {
    pub label: &'static str,
    pub does: &'static str,
    pub keys: &'static [(Key, Action)],
}

const fn bind(label: &'static str, does: &'static str, keys: &'static [(Key, Action)]) -> Binding {
    Binding { label, does, keys }
}

/// Binds the four arrows, plain or shifted, or else w, a, s and d, to one action in each direction.
macro_rules! four {
    (wasd, $($action:tt)*) => { four!([Char('a'), Char('d'), Char('w'), Char('s')], $($action)*) };
    ($key:ident, $($action:tt)*) => {
        four!([$key(KeyCode::Left), $key(KeyCode::Right), $key(KeyCode::Up), $key(KeyCode::Down)], $($action)*)
    };
    ([$left:expr, $right:expr, $up:expr, $down:expr], $kind:path, $action:path) => {
        &[($left, $kind($action(Left))), ($right, $kind($action(Right))), ($up, $kind($action(Up))), ($down, $kind($action(Down)))]
    };
}

#[rustfmt::skip]
pub(super) const GROUPS: &[Group] = &[
    Group { title: "Look", context: Context::Always, audience: Audience::Everyone, bindings: &[
        bind("←→↑↓", "orbit, or drag", four!(Code, Camera, C::Orbit)),
        bind("w a s d", "pan, or right-drag", four!(wasd, Camera, C::Pan)),
        bind("+ -", "zoom, or the wheel", &[(Char('+'), Camera(C::Zoom(On))), (Char('='), Camera(C::Zoom(On))), (Char('-'), Camera(C::Zoom(Back)))]),
        bind("r", "reset the view", &[(Char('r'), Camera(C::Reset))]),
        bind("F S T", "front, side, top", &[
            (Char('F'), Camera(C::From(Viewpoint::Front))), (Char('S'), Camera(C::From(Viewpoint::Side))), (Char('T'), Camera(C::From(Viewpoint::Top))),
        ]),
        bind("Space", "spin", &[(Char(' '), Camera(C::Spin))]),
        bind("v", "fly", &[(Char('v'), Action::Mode(Mode::Fly))]),
        bind("o u", "orthographic, up axis", &[(Char('o'), Camera(C::Projection)), (Char('u'), Camera(C::UpAxis))]),
        bind("e E", "next, previous shading", &[(Char('e'), Action::Shading(On)), (Char('E'), Action::Shading(Back))]),
        bind("G C A", "glyphs, colours, axes", &[(Char('G'), Action::Glyphs), (Char('C'), Action::Colours), (Char('A'), Action::Gizmo)]),
    ]},
    Group { title: "Panels", context: Context::Always, audience: Audience::Everyone, bindings: &[
        bind("1 2 3 4", "tree, depth, pick, objects", &[
            (Char('1'), Action::Toggle(Panel::Bsp)), (Char('2'), Action::Toggle(Panel::Depth)),
            (Char('3'), Action::Toggle(Panel::Pick)), (Char('4'), Action::Toggle(Panel::Objects)),
        ]),
        bind("0", "hide or show all", &[(Char('0'), Action::ToggleAllPanels)]),
        bind("Tab", "go to the next panel", &[(Code(KeyCode::Tab), Action::Focus(On)), (Code(KeyCode::BackTab), Action::Focus(Back))]),
        bind("z", "enlarge that panel", &[(Char('z'), Action::Enlarge)]),
        bind("m", "z-buffer or BSP", &[(Char('m'), Lab(L::SwitchMethod))]),
        bind("D", "distance, stored, overdraw", &[(Char('D'), Lab(L::Heatmap))]),
    ]},
    Group { title: "Inspect", context: Context::Always, audience: Audience::Everyone, bindings: &[
        bind("Enter", "pick, or click; again: behind", &[(Code(KeyCode::Enter), Inspect(I::Pick))]),
        bind("x", "aim with a crosshair", &[(Char('x'), Action::Mode(Mode::Crosshair))]),
        bind("t", "measure from the picked point", &[(Char('t'), Inspect(I::Measure))]),
        bind("f c", "frame it, orbit about it", &[(Char('f'), Camera(C::FrameSelection)), (Char('c'), Camera(C::CentreOnPick))]),
        bind("h i H", "hide, isolate, show all", &[(Char('h'), Inspect(I::Hide)), (Char('i'), Inspect(I::Isolate)), (Char('H'), Inspect(I::ShowAll))]),
        bind("/", "search the objects", &[(Char('/'), Inspect(I::Search))]),
        bind("k K", "section axis, other side", &[(Char('k'), Inspect(I::Section)), (Char('K'), Inspect(I::FlipSection))]),
        bind("[ ]", "slide the section", &[(Char('['), Inspect(I::Slide(Back))), (Char(']'), Inspect(I::Slide(On)))]),
        bind("Esc", "close or deselect", &[(Code(KeyCode::Esc), Action::Back)]),
    ]},
    Group { title: "Files", context: Context::Always, audience: Audience::Everyone, bindings: &[
        bind("n N", "next, previous model", &[(Char('n'), Action::Model(On)), (Char('N'), Action::Model(Back))]),
        bind("L !", "reload, warnings", &[(Char('L'), Action::Reload), (Char('!'), Action::Warnings)]),
        bind("p", "save a PNG", &[(Char('p'), Action::SavePicture)]),
        bind("y", "this view's command line", &[(Char('y'), Action::CommandLine)]),
        bind("^L ^Z", "redraw, suspend", &[(Ctrl('l'), Action::Redraw), (Ctrl('z'), Action::Suspend)]),
        bind("?", "this help", &[(Char('?'), Action::Help)]),
        bind("q", "quit, or Ctrl-C", &[(Char('q'), Action::Quit), (Ctrl('c'), Action::Quit)]),
    ]},
    Group { title: "While flying", context: Context::Mode(Mode::Fly), audience: Audience::Everyone, bindings: &[
        bind("w a s d", "walk", four!(wasd, Camera, C::Walk)),
        bind("←→↑↓", "look", four!(Code, Camera, C::Look)),
        bind("PgUp PgDn", "rise, sink", &[(Code(KeyCode::PageUp), Camera(C::Climb(On))), (Code(KeyCode::PageDown), Camera(C::Climb(Back)))]),
    ]},
    Group { title: "With the crosshair", context: Context::Mode(Mode::Crosshair), audience: Audience::Everyone, bindings: &[
        bind("←→↑↓", "aim", four!(Code, Inspect, I::Aim)),
        bind("Shift ←→", "aim faster", four!(Shift, Inspect, I::AimFaster)),
    ]},
    Group { title: "In a tree", context: Context::List, audience: Audience::Everyone, bindings: &[
        bind("↑↓", "select", &[(Code(KeyCode::Up), List(ListAction::Move(-1))), (Code(KeyCode::Down), List(ListAction::Move(1)))]),
        bind("PgUp PgDn", "ten at a time", &[(Code(KeyCode::PageUp), List(ListAction::Move(-10))), (Code(KeyCode::PageDown), List(ListAction::Move(10)))]),
        bind("←→ Enter", "fold, unfold", &[
            (Code(KeyCode::Left), List(ListAction::Close)), (Code(KeyCode::Right), List(ListAction::Open)), (Code(KeyCode::Enter), List(ListAction::Toggle)),
        ]),
    ]},
    Group { title: "In the help", context: Context::Overlay, audience: Audience::Everyone, bindings: &[
        bind("Tab", "next page", &[(Code(KeyCode::Tab), Action::Page(On)), (Code(KeyCode::BackTab), Action::Page(Back))]),
    ]},
    Group { title: "The lab", context: Context::Always, audience: Audience::Lab, bindings: &[
        bind("5 6 7", "map, lab, table of methods", &[
            (Char('5'), Action::Toggle(Panel::Map)), (Char('6'), Action::Toggle(Panel::Lab)), (Char('7'), Action::Toggle(Panel::Table)),
        ]),
        bind("M", "next of the seven methods", &[(Char('M'), Lab(L::NextMethod))]),
        bind("V", "a rival, side by side", &[(Char('V'), Lab(L::Rival))]),
        bind("l", "slow motion", &[(Char('l'), Lab(L::SlowMotion))]),
        bind("B", "BSP tree or octree", &[(Char('B'), Lab(L::TreeKind))]),
        bind("#", "Warnock's squares", &[(Char('#'), Lab(L::Quadtree))]),
        bind("b", "depth bits", &[(Char('b'), Lab(L::DepthBits))]),
        bind("( )", "near plane in, out", &[(Char('('), Lab(L::Near(Back))), (Char(')'), Lab(L::Near(On)))]),
        bind("{ }", "far plane in, out", &[(Char('{'), Lab(L::Far(Back))), (Char('}'), Lab(L::Far(On)))]),
        bind("U", "cull mode", &[(Char('U'), Lab(L::Cull))]),
        bind("R", "colour the back faces", &[(Char('R'), Lab(L::MarkBackFaces))]),
        bind("Z", "freeze the culling", &[(Char('Z'), Lab(L::Freeze))]),
        bind("W", "blend in the wrong order", &[(Char('W'), Lab(L::BlendOrder))]),
        bind("P", "compare the ways to pick", &[(Char('P'), Lab(L::PickWays))]),
        bind("g", "move the picked object", &[(Char('g'), Action::Mode(Mode::Move))]),
    ]},
    Group { title: "In slow motion", context: Context::Playback, audience: Audience::Lab, bindings: &[
        bind("Space", "play or pause", &[(Char(' '), Playback(P::PlayOrPause))]),
        bind(", .", "one step back, on", &[(Char(','), Playback(P::Step(Back))), (Char('.'), Playback(P::Step(On)))]),
        bind("< >", "slower, faster", &[(Char('<'), Playback(P::Speed(Back))), (Char('>'), Playback(P::Speed(On)))]),
        bind("Home End", "rewind, finish", &[(Code(KeyCode::Home), Playback(P::Jump(Back))), (Code(KeyCode::End), Playback(P::Jump(On)))]),
    ]},
    Group { title: "While moving an object", context: Context::Mode(Mode::Move), audience: Audience::Lab, bindings: &[
        bind("←→↑↓", "across the view", four!(Code, Inspect, I::Nudge)),
        bind("w s", "away, nearer", &[(Char('w'), Inspect(I::Push(On))), (Char('s'), Inspect(I::Push(Back)))]),
        bind("r", "put it back", &[(Char('r'), Inspect(I::PutBack))]),
    ]},
];

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        match event.code {
            KeyCode::Char(character) if event.modifiers.contains(KeyModifiers::CONTROL) => Ctrl(character),
            KeyCode::Char(character) => Char(character),
            code if event.modifiers.contains(KeyModifiers::SHIFT) && code != KeyCode::BackTab => Shift(code),
            code => Code(code),
        }
    }
}

/// What a key does in the first of these contexts that knows it.
pub(super) fn action_for(key: Key, contexts: impl IntoIterator<Item = Context>) -> Option<Action> {
    let groups = contexts.into_iter().flat_map(|context| GROUPS.iter().filter(move |group| group.context == context));
    let mut keys = groups.flat_map(|group| group.bindings).flat_map(|binding| binding.keys);
    keys.find(|(bound, _)| *bound == key).map(|&(_, action)| action)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_is_bound_twice_in_one_context() {
        for group in GROUPS {
            for &(key, action) in group.bindings.iter().flat_map(|binding| binding.keys) {
                assert_eq!(action_for(key, [group.context]), Some(action), "{key:?}");
            }
        }
    }

    #[test]
    fn the_manual_lists_every_key() {
        let table = |group: &Group| {
            let rows: String =
                group.bindings.iter().map(|binding| format!("| `{}` | {} |\n", binding.label, binding.does)).collect();
            format!("## {}\n\n| Key | Does |\n|---|---|\n{rows}", group.title)
        };
        let tables = GROUPS.iter().map(table).collect::<Vec<_>>().join("\n");
        assert!(include_str!("../../docs/keys.md").contains(&tables), "docs/keys.md should hold:\n\n{tables}");
    }
}
