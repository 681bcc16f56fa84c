//! The command palette's commands, and the search among them. Every action has a name here, but not all have a key.

use std::cmp::Reverse;

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;

use super::keymap::KeyContext;
use crate::app::model::Action::{self, Document, Lab, Navigation, Panels, Playlist, Screen};
use crate::app::model::Direction::{Down, Left, Right, Up};
use crate::app::model::Step::{Back, Forward};
use crate::app::model::{
    Change, Direction, DocumentAction, FieldAction, LabAction, Mode, NavigationAction, Panel, PanelAction,
    PlaybackAction, PlaylistAction, ScreenAction,
};
use crate::camera::Viewpoint;
use crate::options::{self, Row, Setting};
use crate::scene::{Scene, Variable};

pub(crate) struct Command {
    pub name: String,
    pub action: Action,
}

/// The likeliest commands come first, because the order decides between equal matches.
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
    ("range: fit to this model", Action::Field(FieldAction::FitRange)),
    ("range: all values, outliers too", Action::Field(FieldAction::RangeOverAll)),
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
    ("up axis", Navigation(NavigationAction::NextUpAxis)),
    ("spin", Navigation(NavigationAction::ToggleSpin)),
    ("fly", Action::ToggleMode(Mode::Fly)),
    ("zoom in", Navigation(NavigationAction::Zoom(Forward))),
    ("zoom out", Navigation(NavigationAction::Zoom(Back))),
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
    ("rival method, side by side", Lab(LabAction::NextRival)),
    ("slow motion", Lab(LabAction::ToggleSlowMotion)),
    ("build the tree, step by step", Lab(LabAction::ToggleBuilding)),
    ("outside view: eye and frustum", Lab(LabAction::ToggleOutsideView)),
    ("octree or BSP tree", Lab(LabAction::NextTreeKind)),
    ("Warnock's squares", Lab(LabAction::ToggleQuadtree)),
    ("near plane in", Navigation(NavigationAction::MoveNearPlane(Back))),
    ("near plane out", Navigation(NavigationAction::MoveNearPlane(Forward))),
    ("far plane in", Navigation(NavigationAction::MoveFarPlane(Back))),
    ("far plane out", Navigation(NavigationAction::MoveFarPlane(Forward))),
    ("freeze the culling", Navigation(NavigationAction::ToggleFrozenCulling)),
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

/// Returns every command, starting with the current mode's. Keys that only steer within a mode or a list have none.
fn commands(contexts: &[KeyContext], scene: Option<&Scene>) -> Vec<Command> {
    let named = contexts.iter().flat_map(|context| match context {
        KeyContext::Always => ALWAYS,
        KeyContext::SlowMotion => IN_SLOW_MOTION,
        KeyContext::Mode(Mode::Move) => WHILE_MOVING,
        _ => &[],
    });
    let mut commands: Vec<_> = named.map(|&(name, action)| Command { name: name.to_owned(), action }).collect();
    let mut add = |name, action| commands.push(Command { name, action });
    for (setting, row) in options::rows() {
        for (name, change) in changes_of(row) {
            add(name, Action::Setting(setting, change));
        }
    }
    if let Some(scene) = scene {
        for variable in Variable::all(scene) {
            add(format!("field: {}", variable.name(scene)), Action::Field(FieldAction::Use(variable)));
        }
    }
    for (name, direction) in DIRECTIONS {
        add(format!("orbit {name}"), Navigation(NavigationAction::Orbit(direction)));
        add(format!("pan {name}"), Navigation(NavigationAction::Pan(direction)));
    }
    commands
}

/// Returns the palette's commands for one row of the table of settings.
fn changes_of(row: &Row) -> Vec<(String, Change)> {
    let label = row.label();
    let mut changes = match row.keys {
        None => vec![(format!("{label}: --{}={}", row.name(), row.placeholder().unwrap_or_default()), Change::Ask)],
        Some(keys) if keys.names.contains(' ') => {
            vec![(format!("{label}: next"), Change::Step(Forward)), (format!("{label}: previous"), Change::Step(Back))]
        }
        Some(keys) => vec![(keys.does.to_owned(), Change::Step(Forward))],
    };
    // A switch needs only the command that toggles it.
    let variants = row.value.variants().into_iter().filter(|_| row.placeholder().is_some());
    changes.extend(variants.enumerate().map(|(index, it)| (format!("{label}: {}", it.name), Change::Choose(index))));
    changes
}

/// Returns the one command for a flag that is being typed.
pub(super) fn typed_flag(setting: Setting, value: &str) -> Command {
    let row = setting.row();
    let name = match value {
        "" => format!("{}, or nothing for the default", row.placeholder().unwrap_or_default()),
        _ => format!("{}: {value}", row.label()),
    };
    Command { name, action: Action::ApplyTypedFlag }
}

/// Returns the commands whose names match every word of a query, the best first.
pub(super) fn matching(query: &str, contexts: &[KeyContext], scene: Option<&Scene>) -> Vec<Command> {
    let query = query.trim().to_lowercase();
    let words: Vec<_> = query.split_whitespace().map(|word| word.trim_start_matches("--")).collect();
    let mut commands = commands(contexts, scene);
    // Beside names that contain the words themselves, fuzzy matches are only noise.
    let has_words = |command: &Command| words.iter().all(|word| command.name.to_lowercase().contains(word));
    if commands.iter().any(has_words) {
        commands.retain(has_words);
    }
    let matcher = SkimMatcherV2::default();
    let rank = |command: Command| {
        let name = command.name.to_lowercase();
        let score: Option<i64> = words.iter().map(|word| score(&matcher, &name, word)).sum();
        Some((Reverse((name == query, score?)), command))
    };
    let mut ranked: Vec<_> = commands.into_iter().filter_map(rank).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, command)| command).collect()
}

/// Scores one word of a query. A word of the name may also be its stem, so that `wireframe` finds `wire`.
fn score(matcher: &SkimMatcherV2, name: &str, word: &str) -> Option<i64> {
    const SHORTEST_STEM: usize = 4;

    let is_stem = |stem: &str| stem.len() >= SHORTEST_STEM && word.starts_with(stem);
    matcher.fuzzy_match(name, word).or_else(|| name.split([' ', ':', ',']).any(is_stem).then_some(0))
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
    fn each_command_is_the_first_match_for_its_own_name() {
        let contexts = [KeyContext::SlowMotion, KeyContext::Always];
        for command in commands(&contexts, None) {
            assert_eq!(matching(&command.name, &contexts, None)[0].name, command.name);
        }
    }

    #[test]
    fn a_few_letters_find_the_intended_command() {
        let first = |query| matching(query, &[KeyContext::Always], None).swap_remove(0).name;
        assert_eq!(first("ORTH"), "orthographic or perspective");
        assert_eq!(first("sec y"), "section across y");
        assert_eq!(first("btm"), "bottom view");
        assert_eq!(first("wireframe"), "shading: wire");
        assert_eq!(first("--fov"), "field of view: --fov=DEG");
        assert_eq!(first("hide"), "hide the object");
        assert_eq!(first("sec"), "section: cut it open, next axis");
        assert_eq!(first("volume"), "objects panel: size, area, volume");
        assert!(matching("xyzzy", &[KeyContext::Always], None).is_empty());
    }
}
