//! Text as editors and exporters really save it: in any encoding, with any line ending, and numbers in any locale.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use glam::DVec3;

const UTF_8_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// From 1.
    pub number: usize,
    pub text: &'a str,
}

/// The lines of a text, which may end in LF, CR LF or CR.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: &'a str,
    length: usize,
    number: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::after(text, 0)
    }

    /// For a text that begins after so many lines of its file.
    pub fn after(text: &'a str, lines: usize) -> Self {
        // DOS ends a file with Ctrl-Z, and some transfers pad it with zeros.
        Self { rest: text.trim_end_matches(['\0', '\x1a']), length: text.len(), number: lines }
    }

    pub fn share_read(&self) -> f64 {
        1.0 - self.rest.len() as f64 / self.length.max(1) as f64
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let (text, ending) =
            self.rest.split_at(memchr::memchr2(b'\n', b'\r', self.rest.as_bytes()).unwrap_or(self.rest.len()));
        self.rest = match ending.as_bytes() {
            [] => ending,
            [b'\r', b'\r', b'\n', ..] => &ending[3..],
            [b'\r', b'\n', ..] => &ending[2..],
            _ => &ending[1..],
        };
        self.number += 1;
        Some(Line { number: self.number, text: text.strip_prefix('\u{feff}').unwrap_or(text).trim_ascii() })
    }
}

/// Turns UTF-16 and UTF-32 into UTF-8, and drops a byte-order mark. Anything else is left alone.
pub(super) fn narrow(bytes: Cow<'_, [u8]>) -> Cow<'_, [u8]> {
    let from_utf_32 = |decode: fn([u8; 4]) -> u32| -> String {
        bytes.as_chunks().0.iter().map(|&unit| char::from_u32(decode(unit)).unwrap_or('\u{fffd}')).collect()
    };
    let text = match *bytes {
        [0xff, 0xfe, 0, 0, ..] => from_utf_32(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => from_utf_32(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => UTF_16LE.decode(&bytes).0.into_owned(),
        _ if is_mostly_wide_ascii(&bytes, 0) => UTF_16LE.decode(&bytes).0.into_owned(),
        _ if is_mostly_wide_ascii(&bytes, 1) => UTF_16BE.decode(&bytes).0.into_owned(),
        _ if bytes.starts_with(UTF_8_MARK) => return bytes[UTF_8_MARK.len()..].to_vec().into(),
        _ => return bytes,
    };
    text.trim_start_matches('\u{feff}').as_bytes().to_vec().into()
}

/// Whether this is UTF-16 without a mark, whose letters are at byte `low` of each pair.
fn is_mostly_wide_ascii(bytes: &[u8], low: usize) -> bool {
    let pairs = bytes[..bytes.len().min(1024)].as_chunks::<2>().0;
    let letters = pairs.iter().filter(|pair| pair[1 - low] == 0 && (9..127).contains(&pair[low])).count();
    letters * 4 > pairs.len() * 3
}

/// Reads UTF-8, and any line that is not UTF-8 in the code page that suits the file best.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
        let lines = || bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
        let page = code_page(lines().filter(|line| str::from_utf8(line).is_err()).take(1000));
        let decoded =
            |line| str::from_utf8(line).map_or_else(|_| page.decode_without_bom_handling(line).0, Cow::Borrowed);
        Cow::Owned(lines().map(decoded).collect())
    });
    if text.contains('\u{a0}') { text.replace('\u{a0}', " ").into() } else { text }
}

fn code_page<'a>(lines: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
    let sample: Vec<u8> = lines.flatten().copied().take(1 << 16).collect();
    // A few accents among Latin letters are too little for the detector, and are nearly always Western.
    if !sample.windows(3).any(|three| three.iter().all(|byte| !byte.is_ascii())) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// The words of a line, up to a comment.
#[inline]
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split_ascii_whitespace().take_while(|word| !word.starts_with('#'))
}

/// The first word of a line, and the rest.
#[inline]
pub(super) fn first_word(line: &str) -> (&str, &str) {
    let (word, rest) = line.split_at(line.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(line.len()));
    (word, rest.trim_ascii_start())
}

#[inline]
pub(super) fn number(word: &str) -> Option<f64> {
    fast_float2::parse(word).ok().or_else(|| unusual_number(word))
}

/// Decimal commas, commas between numbers, Fortran's exponent, and the old Microsoft spellings of NaN.
#[cold]
fn unusual_number(word: &str) -> Option<f64> {
    if word.contains(".#") || word.contains(",#") || word.to_ascii_lowercase().contains("nan(") {
        return Some(f64::NAN);
    }
    let word = word.split('#').next()?.trim_end_matches([',', ';']);
    fast_float2::parse(word.replace(',', ".").replace(['d', 'D'], "e").replace('\u{2212}', "-")).ok()
}

pub(super) fn point<'a>(words: &mut impl Iterator<Item = &'a str>) -> Option<DVec3> {
    let mut next = || number(words.next()?);
    Some(DVec3::new(next()?, next()?, next()?))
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

    #[test]
    fn names_are_read_in_their_code_page() {
        for (page, line) in [
            (WINDOWS_1252, "o Größe\n"),
            (encoding_rs::WINDOWS_1251, "o деревянный стол\n"),
            (encoding_rs::SHIFT_JIS, "o 木のテーブル\n"),
        ] {
            assert_eq!(decode(&page.encode(line).0), line);
        }
    }
}
