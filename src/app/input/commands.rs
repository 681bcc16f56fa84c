//! Gathers the palette's commands from the keymap, the table of settings and the model's fields, and searches them.

use std::cmp::Reverse;

use itertools::Itertools;
use nucleo_matcher::{Matcher, Utf32String};

use super::keymap::KeyContext;
use crate::app::model::Action::{self, Navigation};
use crate::app::model::Direction::{self, Down, Left, Right, Up};
use crate::app::model::Step::{Back, Forward};
use crate::app::model::{Change, FieldAction, NavigationAction};
use crate::options::{self, Row, Setting};
use crate::scene::{Scene, Variable};

pub(crate) struct Command {
    pub name: String,
    pub action: Action,
}

const DIRECTIONS: [(&str, Direction); 4] = [("left", Left), ("right", Right), ("up", Up), ("down", Down)];

/// Returns every command, starting with the current mode's. Keys that only steer within a mode or a list have none.
fn commands(contexts: &[KeyContext], scene: Option<&Scene>) -> Vec<Command> {
    let named = contexts.iter().flat_map(|context| context.commands());
    let mut commands: Vec<_> = named.map(|&(name, _, action)| Command { name: name.to_owned(), action }).collect();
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
    let mut matcher = Matcher::default();
    // Names and words are both in lower case already, and the matcher may panic if it folds only the names further.
    matcher.config.ignore_case = false;
    matcher.config.normalize = false;
    matcher.config.prefer_prefix = true;
    let rank = |command: Command| {
        let name = command.name.to_lowercase();
        let score: Option<u32> = words.iter().map(|word| score(&mut matcher, &name, word).map(u32::from)).sum();
        Some((Reverse((name == query, score?)), command))
    };
    commands.into_iter().filter_map(rank).sorted_by_key(|&(rank, _)| rank).map(|(_, command)| command).collect()
}

/// Scores one word of a query. A word of the name may also be its stem, so that `wireframe` finds `wire`.
fn score(matcher: &mut Matcher, name: &str, word: &str) -> Option<u16> {
    const SHORTEST_STEM: usize = 4;

    let is_stem = |stem: &str| stem.len() >= SHORTEST_STEM && word.starts_with(stem);
    let score = matcher.fuzzy_match(Utf32String::from(name).slice(..), Utf32String::from(word).slice(..));
    score.or_else(|| name.split([' ', ':', ',']).any(is_stem).then_some(0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::model::ScreenAction;

    #[test]
    fn every_action_that_has_a_key_has_a_name() {
        let contexts = [KeyContext::SlowMotion, KeyContext::Always];
        let named: Vec<_> = commands(&contexts, None).iter().map(|command| command.action).collect();
        for (key, action) in contexts.into_iter().flat_map(KeyContext::keys) {
            assert!(named.contains(&action) || action == Action::Screen(ScreenAction::OpenPalette), "{key}");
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
