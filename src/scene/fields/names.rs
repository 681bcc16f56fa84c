//! What a field's name says of it.

use std::collections::HashMap;

use super::{Association, Field, Fields};

const LABEL_WORDS: [&str; 22] = [
    "id",
    "ids",
    "label",
    "labels",
    "class",
    "classification",
    "category",
    "semantic",
    "instance",
    "segment",
    "cluster",
    "region",
    "zone",
    "domain",
    "subdomain",
    "block",
    "part",
    "group",
    "material",
    "tag",
    "tags",
    "physical",
];

/// What a program keeps for its own use.
const BOOKKEEPING_WORDS: [&str; 14] = [
    "vtk",
    "global",
    "batchid",
    "feature",
    "flags",
    "index",
    "normal",
    "normals",
    "tangent",
    "gps",
    "timestamp",
    "confidence",
    "geometrical",
    "dim",
];

/// What people mostly come to see.
const RESULT_WORDS: [&str; 15] = [
    "temperature",
    "pressure",
    "stress",
    "mises",
    "velocity",
    "displacement",
    "density",
    "solution",
    "error",
    "distance",
    "intensity",
    "quality",
    "u",
    "p",
    "t",
];

pub(super) fn suggests_labels(name: &str) -> bool {
    has_any_word(name, &LABEL_WORDS)
}

/// Words end at punctuation and digits, and where a capital follows a small letter.
fn has_any_word(name: &str, words: &[&str]) -> bool {
    let mut spaced = String::new();
    let mut follows_small_letter = false;
    for character in name.chars() {
        if follows_small_letter && character.is_uppercase() {
            spaced.push(' ');
        }
        follows_small_letter = character.is_lowercase();
        spaced.push(character.to_ascii_lowercase());
    }
    spaced.split(|character: char| !character.is_alphabetic()).any(|word| words.contains(&word))
}

/// Of fields with one name, the first on vertices keeps it. The others become `name@face`, or else `name@2`.
pub(super) fn make_unique(fields: &mut [Field]) {
    let mut seen: HashMap<String, usize> = HashMap::new();
    for on in [Association::Vertex, Association::Face] {
        for field in fields.iter_mut().filter(|field| field.on == on) {
            let count = seen.entry(field.name.clone()).or_default();
            *count += 1;
            field.unique_name = match (*count, on) {
                (1, _) => field.name.clone(),
                (2, Association::Face) => format!("{}@face", field.name),
                (count, _) => format!("{}@{count}", field.name),
            };
        }
    }
}

impl Fields {
    /// The index of the one that is most worth seeing. One whose values are all the same is worth nothing.
    pub(super) fn likeliest(&self) -> Option<usize> {
        let is_active = |field: &Field| self.active.as_ref() == Some(&field.name);
        let is_worth_seeing = |field: &Field| {
            let varies = field.summary(None).extremes.is_some_and(|range| range.low < range.high);
            varies && (is_active(field) || !has_any_word(&field.name, &BOOKKEEPING_WORDS))
        };
        let rank = |field: &Field| {
            (!is_active(field), !has_any_word(&field.name, &RESULT_WORDS), field.on == Association::Face)
        };
        let candidates = self.all.iter().enumerate().filter(|(_, field)| is_worth_seeing(field));
        candidates.min_by_key(|(_, field)| rank(field)).map(|(index, _)| index)
    }
}
