//! From any character encoding to UTF-8.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

const UTF_8_MARK: &[u8] = "\u{feff}".as_bytes();
const NO_BREAK_SPACE: char = '\u{a0}';
/// How much of a file is looked at to tell text from binary, and wide text from narrow.
const SAMPLE_BYTES: usize = 1024;

/// Whether there are no more control characters than a stray one in a name, and some padding at the end.
pub(in crate::load) fn is_text(bytes: &[u8]) -> bool {
    let sample = sample_of(bytes.trim_ascii_start());
    let Some(last) = sample.iter().rposition(|&byte| byte != 0) else { return false };
    let controls = sample[..=last].iter().filter(|&&byte| byte < 7).count();
    controls < 3
}

fn sample_of(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SAMPLE_BYTES)]
}

/// Turns UTF-16 and UTF-32 into UTF-8, and drops a byte-order mark. None for anything else.
pub(in crate::load) fn narrow(bytes: &[u8]) -> Option<Vec<u8>> {
    if let Some(text) = decode_wide(bytes) {
        return Some(text.trim_start_matches('\u{feff}').as_bytes().to_vec());
    }
    bytes.strip_prefix(UTF_8_MARK).map(<[u8]>::to_vec)
}

/// None unless this is UTF-16 or UTF-32.
fn decode_wide(bytes: &[u8]) -> Option<String> {
    let encoding = match bytes {
        [0xff, 0xfe, 0, 0, ..] => return Some(decode_utf_32(bytes, u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, ..] => return Some(decode_utf_32(bytes, u32::from_be_bytes)),
        [0xff, 0xfe, ..] => UTF_16LE,
        [0xfe, 0xff, ..] => UTF_16BE,
        _ if is_mostly_wide_ascii(bytes, u16::from_le_bytes) => UTF_16LE,
        _ if is_mostly_wide_ascii(bytes, u16::from_be_bytes) => UTF_16BE,
        _ => return None,
    };
    let (text, _, _) = encoding.decode(bytes);
    Some(text.into_owned())
}

fn decode_utf_32(bytes: &[u8], code_point: fn([u8; 4]) -> u32) -> String {
    let (units, _) = bytes.as_chunks();
    units.iter().map(|&unit| char::from_u32(code_point(unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Whether this is UTF-16 without a mark, in the byte order of `code_unit`.
fn is_mostly_wide_ascii(bytes: &[u8], code_unit: fn([u8; 2]) -> u16) -> bool {
    let (units, _) = sample_of(bytes).as_chunks();
    let letters = units.iter().filter(|&&unit| (9..127).contains(&code_unit(unit))).count();
    letters * 4 > units.len() * 3
}

/// Reads UTF-8, and any line that is not UTF-8 in the code page that suits the file best.
pub(in crate::load) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => Cow::Owned(decode_line_by_line(bytes)),
    };
    if text.contains(NO_BREAK_SPACE) { text.replace(NO_BREAK_SPACE, " ").into() } else { text }
}

fn decode_line_by_line(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let legacy_lines = lines.clone().filter(|line| str::from_utf8(line).is_err());
    let code_page = guess_code_page(legacy_lines);
    let mut text = String::new();
    for line in lines {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.push_str(&code_page.decode_without_bom_handling(line).0),
        }
    }
    text
}

fn guess_code_page<'a>(lines: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
    let sample: Vec<u8> = lines.take(1000).flatten().copied().take(1 << 16).collect();
    // A few accents among Latin letters are too little for the detector, and are nearly always Western.
    let has_non_latin_word = sample.windows(3).any(|three| three.iter().all(|byte| !byte.is_ascii()));
    if !has_non_latin_word {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    detector.guess(None, Utf8Detection::Deny)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_read_in_their_code_page() {
        for (code_page, line) in [
            (WINDOWS_1252, "o Größe\n"),
            (encoding_rs::WINDOWS_1251, "o деревянный стол\n"),
            (encoding_rs::SHIFT_JIS, "o 木のテーブル\n"),
        ] {
            let (bytes, _, _) = code_page.encode(line);
            assert_eq!(decode(&bytes), line);
        }
    }
}
