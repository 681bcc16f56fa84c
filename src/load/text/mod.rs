//! Text as editors and exporters really save it: in any encoding, with any line ending, and numbers in any locale.

mod encoding;
mod lines;
mod spelling;
mod words;

use std::borrow::Cow;

pub(super) use encoding::{decode, is_text, narrow};
pub(super) use lines::{END_PADDING, TextLine, TextLines, line_around, unfinished_line};
pub(super) use words::{excerpt, first_word, number, split_first_word, vector, with_decimal_comma, words};

use self::spelling::Labels;
use super::damage;
use super::source::Source;

/// The text of a table, whose cells may be labels, and may be parted by commas.
pub(super) fn decode_table<'a>(bytes: &'a [u8], source: &mut Source) -> Cow<'a, str> {
    spelling::part_touching_numbers(decode(without_zero_tail(bytes, source)), Labels::Possible)
}

/// Lines whose numbers are parted by white space. They come without the marks of any locale.
pub(super) fn decode_numbers<'a>(bytes: &'a [u8], source: &mut Source) -> Cow<'a, str> {
    let text = spelling::part_touching_numbers(decode(without_zero_tail(bytes, source)), Labels::Absent);
    spelling::with_plain_marks(text)
}

/// A text that ends in zeros was cut short, and so ends with its last whole line.
fn without_zero_tail<'a>(bytes: &'a [u8], source: &mut Source) -> &'a [u8] {
    let zeros = damage::trailing_zeros(bytes);
    if zeros < damage::FEWEST_TELLING_ZEROS {
        return bytes;
    }
    damage::warn_of_zero_tail(zeros, source);
    &bytes[..memchr::memrchr2(b'\n', b'\r', bytes).map_or(0, |last| last + 1)]
}
