//! Reads text as editors and exporters really save it: with any line ending, and with numbers in any locale.

mod spelling;

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use glam::DVec3;
use smallvec::SmallVec;

use self::spelling::Labels;
use super::damage;
use super::source::Source;

pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';
/// DOS ends a file with Ctrl-Z, and some transfers pad it with zeros.
pub(super) const END_PADDING: [char; 2] = ['\0', '\x1a'];
const NO_BREAK_SPACE: char = '\u{a0}';
const EXCERPT_CHARACTERS: usize = 40;

/// Tells text from binary data by the start of a file. Text may have a stray control character, and zeros at its end.
pub(super) fn is_text(bytes: &[u8]) -> bool {
    const SAMPLE_BYTES: usize = 1024;

    let bytes = bytes.trim_ascii_start();
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let Some(last) = sample.iter().rposition(|&byte| byte != 0) else { return false };
    let controls = sample[..=last].iter().filter(|&&byte| byte < 7).count();
    controls < 3
}

/// Decodes text in the encoding that its byte-order mark or chardetng names. Valid UTF-8 is borrowed. No-break spaces,
/// which come with text that is pasted from a web page, become plain spaces.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // chardetng is slow, so it gets only a sample. That begins where the ASCII ends, with two bytes of context.
    const SAMPLE_BYTES: usize = 1 << 13;
    let ascii_bytes = Encoding::ascii_valid_up_to(bytes);
    let sample_end = bytes.len().min(ascii_bytes + SAMPLE_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[ascii_bytes.saturating_sub(2)..sample_end], sample_end == bytes.len());

    let (text, ..) = detector.guess(None, Utf8Detection::Allow).decode(bytes);
    if text[ascii_bytes..].contains(NO_BREAK_SPACE) { text.replace(NO_BREAK_SPACE, " ").into() } else { text }
}

/// Decodes a table, whose cells may be labels and may be separated by commas.
pub(super) fn decode_table<'a>(bytes: &'a [u8], source: &mut Source) -> Cow<'a, str> {
    spelling::part_touching_numbers(decode(without_zero_tail(bytes, source)), Labels::Possible)
}

/// Decodes lines whose numbers are separated by white space, and takes out a locale's thousands separators.
pub(super) fn decode_numbers<'a>(bytes: &'a [u8], source: &mut Source) -> Cow<'a, str> {
    let text = spelling::part_touching_numbers(decode(without_zero_tail(bytes, source)), Labels::Absent);
    spelling::with_plain_marks(text)
}

/// Returns a text up to its last whole line if it ends in zeros, which means that it was cut short.
fn without_zero_tail<'a>(bytes: &'a [u8], source: &mut Source) -> &'a [u8] {
    let zeros = damage::trailing_zeros(bytes);
    if zeros < damage::FEWEST_TELLING_ZEROS {
        return bytes;
    }
    damage::warn_of_zero_tail(zeros, source);
    &bytes[..memchr::memrchr2(b'\n', b'\r', bytes).map_or(0, |last| last + 1)]
}

#[derive(Clone, Copy)]
pub(super) struct TextLine<'a> {
    /// Lines are numbered from 1.
    pub number: usize,
    /// The text is trimmed, unless it comes from [`TextLines::next_untrimmed`].
    pub text: &'a str,
}

/// The lines of a text, which may end in LF, CR LF or CR.
#[derive(Clone, Default)]
pub(super) struct TextLines<'a> {
    rest: &'a str,
    total_bytes: usize,
    lines_read: usize,
}

impl<'a> TextLines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::after(text, 0)
    }

    /// Returns the lines of a text that follows the first `lines_read` lines of its file.
    pub fn after(text: &'a str, lines_read: usize) -> Self {
        Self { rest: text.trim_end_matches(END_PADDING), total_bytes: text.len(), lines_read }
    }

    pub fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    pub fn fraction_read(&self) -> f64 {
        1.0 - self.rest.len() as f64 / self.total_bytes.max(1) as f64
    }

    /// Returns the next line with its white space. In a table, a tab at either end stands for an empty cell.
    #[inline]
    pub fn next_untrimmed(&mut self) -> Option<TextLine<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let length = memchr::memchr2(b'\n', b'\r', self.rest.as_bytes()).unwrap_or(self.rest.len());
        let (text, ending) = self.rest.split_at(length);
        self.rest = match ending.as_bytes() {
            [] => ending,
            [b'\r', b'\r', b'\n', ..] => &ending[3..],
            [b'\r', b'\n', ..] => &ending[2..],
            _ => &ending[1..],
        };
        self.lines_read += 1;
        // Files that were joined end to end have byte-order marks in the middle.
        let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        Some(TextLine { number: self.lines_read, text })
    }
}

impl<'a> Iterator for TextLines<'a> {
    type Item = TextLine<'a>;

    #[inline]
    fn next(&mut self) -> Option<TextLine<'a>> {
        let line = self.next_untrimmed()?;
        Some(TextLine { text: line.text.trim_ascii(), ..line })
    }
}

/// Tells the source if the last line has no line ending, since a fault in that line is likely to be a cut.
pub(super) fn note_unfinished_line(text: &str, source: &mut Source) {
    if !text.ends_with(['\n', '\r']) {
        source.unfinished_line = Some(TextLines::new(text).count());
    }
}

/// Returns the words of a line, up to a `#` comment.
#[inline]
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split_ascii_whitespace().take_while(|word| !word.starts_with('#'))
}

#[inline]
pub(super) fn first_word(line: &str) -> &str {
    let length = line.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(line.len());
    &line[..length]
}

/// Returns the first word of a line, and the rest.
#[inline]
pub(super) fn split_first_word(line: &str) -> (&str, &str) {
    let word = first_word(line);
    (word, line[word.len()..].trim_ascii_start())
}

#[inline]
pub(super) fn number(word: &str) -> Option<f64> {
    match fast_float2::parse(word) {
        Ok(number) => Some(number),
        Err(_) => with_decimal_comma(word).or_else(|| unusual_number(word)),
    }
}

/// Returns the number that begins a word, and the rest of the word. In Fortran's fixed columns, numbers may touch so
/// that only a sign separates them. This function is for files that hold binary data too, which `spelling` cannot
/// rewrite.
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
    [second, first].into_iter().find_map(|end| Some((number(&word[..end])?, &word[end..])))
}

/// Parses a number with a decimal comma. Returns `None` for a word that has no comma.
#[inline]
pub(super) fn with_decimal_comma(word: &str) -> Option<f64> {
    let mut bytes = SmallVec::<[u8; 32]>::from_slice(word.as_bytes());
    *bytes.iter_mut().find(|byte| **byte == b',')? = b'.';
    fast_float2::parse(bytes).ok()
}

/// Parses a number with a trailing comma or comment, Fortran's `D` exponent, or an old Microsoft spelling of NaN.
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

/// Parses a number such as `0.1234-100`. Fortran leaves out the `E` before an exponent of three digits.
fn with_bare_exponent(word: &str) -> Option<f64> {
    let (mantissa, exponent) = word.split_at_checked(word.len().checked_sub(4)?)?;
    let is_bare = mantissa.contains('.') && exponent.starts_with(['+', '-']);
    fast_float2::parse(format!("{mantissa}e{exponent}")).ok().filter(|_| is_bare)
}

/// Parses the next three words as numbers.
pub(super) fn vector<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<DVec3> {
    let x = number(words.next()?)?;
    let y = number(words.next()?)?;
    let z = number(words.next()?)?;
    Some(DVec3::new(x, y, z))
}

/// Quotes a piece of a file for a message, and shortens it if it is long.
pub(super) fn excerpt(text: &str) -> String {
    let shown: String = text.chars().take(EXCERPT_CHARACTERS).collect();
    if shown.len() < text.len() { format!("`{shown}…`") } else { format!("`{shown}`") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_in_their_code_page() {
        for (code_page, line) in [
            (encoding_rs::WINDOWS_1252, "o Größe\n"),
            (encoding_rs::WINDOWS_1252, "# Würfel\no Tür\n"),
            (encoding_rs::WINDOWS_1252, "densité"),
            (encoding_rs::UTF_8, "o Größe\n"),
            (encoding_rs::WINDOWS_1251, "o деревянный стол\n"),
            (encoding_rs::SHIFT_JIS, "o 木のテーブル\n"),
        ] {
            let (bytes, _, _) = code_page.encode(line);
            assert_eq!(decode(&bytes), line);
        }
    }

    #[test]
    fn a_bad_byte_far_into_utf_8_spoils_no_earlier_name() {
        let text = format!("o Größe\n{}", "v 0 0 0\n".repeat(9999));
        assert!(matches!(decode(text.as_bytes()), Cow::Borrowed(_)));
        assert!(decode(&[text.as_bytes(), b"\xff"].concat()).starts_with(&text));
    }

    #[test]
    fn numbers_are_read_in_any_spelling() {
        for word in ["-1.5", "-1,5", "-1.5,", "-15E-1", "-0.15D+01", "−1.5", "-1.5#note"] {
            assert_eq!(number(word), Some(-1.5), "{word}");
        }
        assert!(number("-1.#IND00").is_some_and(f64::is_nan));
        assert_eq!(number("1,2,3"), None);
    }
}
