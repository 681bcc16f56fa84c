//! Numbers as text. In Fortran's fixed columns they may touch, and then only a sign parts them.

use crate::load::text;

/// The number that begins a word, and the rest of the word.
#[inline]
pub(super) fn first_number(word: &str) -> Option<(f64, &str)> {
    match fast_float2::parse(word) {
        Ok(number) => Some((number, "")),
        Err(_) => first_of_touching(word),
    }
}

#[cold]
fn first_of_touching(word: &str) -> Option<(f64, &str)> {
    let bytes = word.as_bytes();
    let follows_a_number =
        |&at: &usize| matches!(bytes[at], b'+' | b'-') && matches!(bytes[at - 1], b'0'..=b'9' | b'.');
    let mut ends = (1..word.len()).filter(follows_a_number);
    let first = ends.next().unwrap_or(word.len());
    let second = ends.next().unwrap_or(word.len());
    // The first sign may be that of an exponent without its `E`.
    [second, first].into_iter().find_map(|end| Some((text::number(&word[..end])?, &word[end..])))
}
