//! The name of every action, for the palette. Only those that are used daily also have a key.

use strum::VariantArray;

use super::keymap::KeyContext;
use crate::app::model::Action::{self, Document, Lab, Navigation, Panels, Playlist, Screen};
use crate::app::model::Direction::{Down, Left, Right, Up};
use crate::app::model::Step::{Back, Forward};
use crate::app::model::{
    Direction, DocumentAction, FieldAction, LabAction, Mode, NavigationAction, Panel, PanelAction, PlaybackAction,
    PlaylistAction, ScreenAction,
};
use crate::camera::Viewpoint;
use crate::scene::{Colormap, Scene, Variable};
use crate::shade::Shading;
use crate::visibility::Method;

pub(crate) struct Command {
    pub name: String,
    pub action: Action,
}

/// The likeliest come first, since that decides between equal matches.
#[rustfmt::skip]
const ALWAYS: &[(&str, Action)] = &[
    ("check for defects: holes, flipped faces", Action::ToggleDefects),
    ("measure: tape", Document(DocumentAction::ToggleTape)),
    ("section: cut it open, next axis", Document(DocumentAction::NextSectionAxis)),
    ("objects panel: size, area, volume", Panels(PanelAction::Toggle(Panel::OBJECTS))),
    ("search the objects", Action::BeginSearch),
    ("isolate the object", Document(DocumentAction::Isolate)),
    ("hide the object", Document(DocumentAction::ToggleHidden)),
    ("show all objects", Document(DocumentAction::ShowAll)),
    ("save a picture as PNG", Action::SavePicture),
    ("help: all the keys", Screen(ScreenAction::ToggleHelp)),
    ("field: next", Action::Field(FieldAction::Step(Forward))),
    ("field: previous", Action::Field(FieldAction::Step(Back))),
    ("field: none, its own colours", Action::Field(FieldAction::UseOwnColours)),
    ("component of a vector: next", Action::Field(FieldAction::NextComponent)),
    ("colour map: next", Action::Field(FieldAction::NextColormap)),
    ("range: fit to this model", Action::Field(FieldAction::FitRange)),
    ("range: all values, outliers too", Action::Field(FieldAction::RangeOverAll)),
    ("mark the defects, on or off", Screen(ScreenAction::ToggleDefectMarks)),
    ("section across x", Document(DocumentAction::Section(Some(0)))),
    ("section across y", Document(DocumentAction::Section(Some(1)))),
    ("section across z", Document(DocumentAction::Section(Some(2)))),
    ("section off", Document(DocumentAction::Section(None))),
    ("section: flip to the other side", Document(DocumentAction::FlipSection)),
    ("section: slide forward", Document(DocumentAction::SlideSection(Forward))),
    ("section: slide back", Document(DocumentAction::SlideSection(Back))),
    ("pick", Action::Pick),
    ("aim: crosshair", Action::ToggleMode(Mode::Crosshair)),
    ("frame the selection", Navigation(NavigationAction::FrameSelection)),
    ("centre the orbit on the picked point", Navigation(NavigationAction::CentreOnPick)),
    ("move the picked object", Action::ToggleMode(Mode::Move)),
    ("deselect", Action::Escape),

    ("reset the view, or a lesson", Action::Reset),
    ("front view", Navigation(NavigationAction::LookFrom(Viewpoint::Front))),
    ("back view", Navigation(NavigationAction::LookFrom(Viewpoint::Back))),
    ("right side view", Navigation(NavigationAction::LookFrom(Viewpoint::Side))),
    ("left side view", Navigation(NavigationAction::LookFrom(Viewpoint::OtherSide))),
    ("top view", Navigation(NavigationAction::LookFrom(Viewpoint::Top))),
    ("bottom view", Navigation(NavigationAction::LookFrom(Viewpoint::Bottom))),
    ("orthographic or perspective", Navigation(NavigationAction::ToggleProjection)),
    ("up axis", Navigation(NavigationAction::NextUpAxis)),
    ("spin", Navigation(NavigationAction::ToggleSpin)),
    ("fly", Action::ToggleMode(Mode::Fly)),
    ("zoom in", Navigation(NavigationAction::Zoom(Forward))),
    ("zoom out", Navigation(NavigationAction::Zoom(Back))),
    ("shading: next", Lab(LabAction::Shading(Forward))),
    ("shading: previous", Lab(LabAction::Shading(Back))),
    ("edges: creases, all, none", Lab(LabAction::NextEdges)),
    ("glyphs or real pixels", Screen(ScreenAction::NextGlyphs)),
    ("colours: how many", Screen(ScreenAction::NextColours)),
    ("axes in the corner", Screen(ScreenAction::ToggleGizmo)),

    ("next model", Playlist(PlaylistAction::Step(Forward))),
    ("previous model", Playlist(PlaylistAction::Step(Back))),
    ("reload the file", Playlist(PlaylistAction::Reload)),
    ("warnings", Action::ToggleWarnings),
    ("copy this view's command line", Action::CopyCommandLine),
    ("redraw the screen", Action::Redraw),
    ("suspend", Action::Suspend),
    ("quit", Action::Quit),

    ("tree panel: BSP", Panels(PanelAction::Toggle(Panel::BSP))),
    ("depth panel", Panels(PanelAction::Toggle(Panel::DEPTH))),
    ("pick panel", Panels(PanelAction::Toggle(Panel::PICK))),
    ("map panel", Panels(PanelAction::Toggle(Panel::MAP))),
    ("lab panel: counts", Panels(PanelAction::Toggle(Panel::LAB))),
    ("table panel: compare the methods", Panels(PanelAction::Toggle(Panel::TABLE))),
    ("hide or show all panels", Panels(PanelAction::ToggleAll)),
    ("go to the next panel", Panels(PanelAction::MoveFocus(Forward))),
    ("go to the previous panel", Panels(PanelAction::MoveFocus(Back))),
    ("enlarge the panel", Panels(PanelAction::ToggleEnlarged)),
    ("heatmap: distance, stored, overdraw", Lab(LabAction::NextQuantity)),

    ("method: z-buffer or BSP", Lab(LabAction::SwitchMethod)),
    ("method: next", Lab(LabAction::NextMethod)),
    ("rival method, side by side", Lab(LabAction::NextRival)),
    ("slow motion", Lab(LabAction::ToggleSlowMotion)),
    ("build the tree, step by step", Lab(LabAction::ToggleBuilding)),
    ("outside view: eye and frustum", Lab(LabAction::ToggleOutsideView)),
    ("octree or BSP tree", Lab(LabAction::NextTreeKind)),
    ("Warnock's squares", Lab(LabAction::ToggleQuadtree)),
    ("depth bits", Lab(LabAction::NextDepthBits)),
    ("near plane in", Navigation(NavigationAction::MoveNearPlane(Back))),
    ("near plane out", Navigation(NavigationAction::MoveNearPlane(Forward))),
    ("far plane in", Navigation(NavigationAction::MoveFarPlane(Back))),
    ("far plane out", Navigation(NavigationAction::MoveFarPlane(Forward))),
    ("cull mode", Lab(LabAction::NextCull)),
    ("colour the back faces", Lab(LabAction::ToggleBackFaces)),
    ("freeze the culling", Navigation(NavigationAction::ToggleFrozenCulling)),
    ("blend in the wrong order", Lab(LabAction::NextBlendOrder)),
    ("compare the ways to pick", Lab(LabAction::TogglePickComparison)),
];

const IN_SLOW_MOTION: &[(&str, Action)] = &[
    ("play or pause", Lab(LabAction::Playback(PlaybackAction::PlayOrPause))),
    ("step on", Lab(LabAction::Playback(PlaybackAction::Step(Forward)))),
    ("step back", Lab(LabAction::Playback(PlaybackAction::Step(Back)))),
    ("play faster", Lab(LabAction::Playback(PlaybackAction::Speed(Forward)))),
    ("play slower", Lab(LabAction::Playback(PlaybackAction::Speed(Back)))),
    ("rewind", Lab(LabAction::Playback(PlaybackAction::Rewind))),
    ("finish the frame", Lab(LabAction::Playback(PlaybackAction::Finish))),
];

const WHILE_MOVING: &[(&str, Action)] = &[("put the object back", Document(DocumentAction::PutBack))];

const DIRECTIONS: [(&str, Direction); 4] = [("left", Left), ("right", Right), ("up", Up), ("down", Down)];

/// Those of a mode come first. The keys that only steer within a mode or a list are left to the status row.
fn commands(contexts: &[KeyContext], scene: Option<&Scene>) -> Vec<Command> {
    let named = contexts.iter().flat_map(|context| match context {
        KeyContext::Always => ALWAYS,
        KeyContext::SlowMotion => IN_SLOW_MOTION,
        KeyContext::Mode(Mode::Move) => WHILE_MOVING,
        _ => &[],
    });
    let mut commands: Vec<_> = named.map(|&(name, action)| Command { name: name.to_owned(), action }).collect();
    let mut add = |name, action| commands.push(Command { name, action });
    for &shading in Shading::VARIANTS {
        add(format!("shading: {shading}"), Lab(LabAction::UseShading(shading)));
    }
    if let Some(scene) = scene {
        for variable in Variable::all(scene) {
            add(format!("field: {}", variable.name(scene)), Action::Field(FieldAction::Use(variable)));
        }
    }
    for &colormap in Colormap::VARIANTS {
        add(format!("colour map: {colormap}"), Action::Field(FieldAction::UseColormap(colormap)));
    }
    for &method in Method::VARIANTS {
        add(format!("method: {method}"), Lab(LabAction::UseMethod(method)));
    }
    for (name, direction) in DIRECTIONS {
        add(format!("orbit {name}"), Navigation(NavigationAction::Orbit(direction)));
        add(format!("pan {name}"), Navigation(NavigationAction::Pan(direction)));
    }
    commands
}

/// How well a word of a query is found in a name. The best is first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Closeness {
    StartsIt,
    StartsAWord,
    Within,
    /// Its letters come in order, from the start of a word.
    Scattered,
    /// A word starts it, as `wire` does `wireframe`.
    Longer,
}

/// Those whose names hold every word of a query, the best first.
pub(super) fn matching(query: &str, contexts: &[KeyContext], scene: Option<&Scene>) -> Vec<Command> {
    let query = query.trim().to_lowercase();
    let mut close = Vec::new();
    let mut loose = Vec::new();
    for command in commands(contexts, scene) {
        let name = command.name.to_lowercase();
        let Some(fits) = query.split_whitespace().map(|word| fit(word, &name)).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let rank = if name == query { 0 } else { 1 + fits.iter().map(|&fit| fit as usize).sum::<usize>() };
        let found = if fits.iter().all(|&fit| fit <= Closeness::Within) { &mut close } else { &mut loose };
        found.push((rank, command));
    }
    // Beside close matches, loose ones are only noise.
    let mut ranked = if close.is_empty() { loose } else { close };
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, command)| command).collect()
}

fn fit(word: &str, name: &str) -> Option<Closeness> {
    const SHORTEST_STEM: usize = 4;

    let from_each_word = || std::iter::once(name).chain(name.match_indices(' ').map(|(space, _)| &name[space + 1..]));
    let is_scattered_in = |rest: &str| {
        let mut letters = rest.chars();
        rest.chars().next() == word.chars().next() && word.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    if name.starts_with(word) {
        Some(Closeness::StartsIt)
    } else if from_each_word().any(|rest| rest.starts_with(word)) {
        Some(Closeness::StartsAWord)
    } else if name.contains(word) {
        Some(Closeness::Within)
    } else if from_each_word().any(is_scattered_in) {
        Some(Closeness::Scattered)
    } else {
        name.split([' ', ':', ','])
            .any(|stem| stem.len() >= SHORTEST_STEM && word.starts_with(stem))
            .then_some(Closeness::Longer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::input::keymap::GROUPS;

    #[test]
    fn every_action_that_has_a_key_has_a_name() {
        let contexts = [KeyContext::SlowMotion, KeyContext::Always];
        let named: Vec<_> = commands(&contexts, None).iter().map(|command| command.action).collect();
        for (key, action) in
            GROUPS.iter().filter(|group| contexts.contains(&group.context)).flat_map(|group| group.keys())
        {
            assert!(named.contains(&action) || action == Screen(ScreenAction::OpenPalette), "{key}");
        }
    }

    #[test]
    fn its_own_name_finds_each_command_first() {
        let contexts = [KeyContext::SlowMotion, KeyContext::Always];
        for command in commands(&contexts, None) {
            assert_eq!(matching(&command.name, &contexts, None)[0].name, command.name);
        }
    }

    #[test]
    fn a_few_letters_find_what_was_meant() {
        let first = |query| matching(query, &[KeyContext::Always], None).swap_remove(0).name;
        assert_eq!(first("ORTH"), "orthographic or perspective");
        assert_eq!(first("sec y"), "section across y");
        assert_eq!(first("btm"), "bottom view");
        assert_eq!(first("wireframe"), "shading: wire");
        assert_eq!(first("volume"), "objects panel: size, area, volume");
        assert!(matching("xyzzy", &[KeyContext::Always], None).is_empty());
    }
}
