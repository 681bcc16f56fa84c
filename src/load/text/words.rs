//! The words of a line, and the numbers that they spell.

use glam::DVec3;
use smallvec::SmallVec;

const EXCERPT_CHARACTERS: usize = 40;

/// The words of a line, up to a comment.
#[inline]
pub(in crate::load) fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split_ascii_whitespace().take_while(|word| !word.starts_with('#'))
}

#[inline]
pub(in crate::load) fn first_word(line: &str) -> &str {
    let length = line.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(line.len());
    &line[..length]
}

/// The first word of a line, and the rest.
#[inline]
pub(in crate::load) fn split_first_word(line: &str) -> (&str, &str) {
    let word = first_word(line);
    (word, line[word.len()..].trim_ascii_start())
}

#[inline]
pub(in crate::load) fn number(word: &str) -> Option<f64> {
    match fast_float2::parse(word) {
        Ok(number) => Some(number),
        Err(_) => with_decimal_comma(word).or_else(|| unusual_number(word)),
    }
}

/// None unless it has a comma where a plain number has its point.
#[inline]
pub(in crate::load) fn with_decimal_comma(word: &str) -> Option<f64> {
    let mut bytes = SmallVec::<[u8; 32]>::from_slice(word.as_bytes());
    *bytes.iter_mut().find(|byte| **byte == b',')? = b'.';
    fast_float2::parse(bytes).ok()
}

/// Commas between numbers, Fortran's exponent, and the old Microsoft spellings of NaN.
#[cold]
fn unusual_number(word: &str) -> Option<f64> {
    if word.contains(".#") || word.contains(",#") || word.to_ascii_lowercase().contains("nan(") {
        return Some(f64::NAN);
    }
    let before_comment = word.split('#').next()?;
    let bare = before_comment.trim_end_matches([',', ';']);
    let usual = bare.replace(',', ".").replace(['d', 'D'], "e").replace('\u{2212}', "-");
    fast_float2::parse(&usual).ok().or_else(|| with_bare_exponent(&usual))
}

/// Fortran leaves out the `E` before three digits: `0.1234-100`.
fn with_bare_exponent(word: &str) -> Option<f64> {
    let (mantissa, exponent) = word.split_at_checked(word.len().checked_sub(4)?)?;
    let is_bare = mantissa.contains('.') && exponent.starts_with(['+', '-']);
    fast_float2::parse(format!("{mantissa}e{exponent}")).ok().filter(|_| is_bare)
}

/// The first three words, as numbers.
pub(in crate::load) fn vector<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<DVec3> {
    let x = number(words.next()?)?;
    let y = number(words.next()?)?;
    let z = number(words.next()?)?;
    Some(DVec3::new(x, y, z))
}

/// A piece of a file, short enough to quote in a message.
pub(in crate::load) fn excerpt(text: &str) -> String {
    let shown: String = text.chars().take(EXCERPT_CHARACTERS).collect();
    if shown.len() < text.len() { format!("`{shown}…`") } else { format!("`{shown}`") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_in_any_spelling() {
        for word in ["-1.5", "-1,5", "-1.5,", "-15E-1", "-0.15D+01", "−1.5", "-1.5#note"] {
            assert_eq!(number(word), Some(-1.5), "{word}");
        }
        assert!(number("-1.#IND00").is_some_and(f64::is_nan));
        assert_eq!(number("1,2,3"), None);
    }
}
