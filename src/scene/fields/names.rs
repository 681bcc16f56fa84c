//! Guesses from a field's name whether it holds labels, a program's bookkeeping, or a result.

const LABEL_WORDS: &str = "id ids label labels class classification category semantic instance segment cluster \
    region zone domain subdomain block part group material tag tags physical";

/// These words mark the fields that a program keeps for its own use.
const BOOKKEEPING_WORDS: &str = "vtk global batchid feature flags index normal normals tangent gps timestamp longitude \
    latitude confidence geometrical dim";

/// These words mark the fields that people mostly want to see.
const RESULT_WORDS: &str = "temperature pressure stress mises velocity displacement density solution error \
    distance intensity quality u p t";

/// The last word of a name says what the field is: `cluster_size` is a size.
pub(super) fn suggests_labels(name: &str) -> bool {
    words_of(name).last().is_some_and(|word| is_among(word, LABEL_WORDS))
}

pub(super) fn suggests_bookkeeping(name: &str) -> bool {
    words_of(name).iter().any(|word| is_among(word, BOOKKEEPING_WORDS))
}

pub(super) fn suggests_a_result(name: &str) -> bool {
    words_of(name).iter().any(|word| is_among(word, RESULT_WORDS))
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}

/// Splits a name into words, at punctuation and digits, and where a capital follows a small letter.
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
