//! What a field's name says of it.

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
const BOOKKEEPING_WORDS: [&str; 16] = [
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
    "longitude",
    "latitude",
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

/// Its last word says what it is: `cluster_size` is a size.
pub(super) fn suggests_labels(name: &str) -> bool {
    words_of(name).last().is_some_and(|word| LABEL_WORDS.contains(&word.as_str()))
}

pub(super) fn suggests_bookkeeping(name: &str) -> bool {
    words_of(name).iter().any(|word| BOOKKEEPING_WORDS.contains(&word.as_str()))
}

pub(super) fn suggests_a_result(name: &str) -> bool {
    words_of(name).iter().any(|word| RESULT_WORDS.contains(&word.as_str()))
}

/// They end at punctuation and digits, and where a capital follows a small letter.
fn words_of(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_small_letter = false;
    for character in name.chars() {
        if follows_small_letter && character.is_uppercase() {
            spaced.push(' ');
        }
        follows_small_letter = character.is_lowercase();
        spaced.push(if character.is_alphabetic() { character.to_ascii_lowercase() } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}
