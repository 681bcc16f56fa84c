//! Text as editors and exporters really save it: in any encoding, with any line ending, and numbers in any locale.

mod encoding;
mod lines;
mod spelling;
mod words;

use std::borrow::Cow;

pub(super) use encoding::{decode, is_text, narrow};
pub(super) use lines::{END_PADDING, TextLine, TextLines, line_around, unfinished_line};
pub(super) use words::{excerpt, first_word, number, split_first_word, vector, with_decimal_comma, words};

use super::damage;
use super::source::Source;

/// The text of a table, whose cells may be parted by commas. If it ends in zeros, it ends with its last whole line.
pub(super) fn decode_table<'a>(mut bytes: &'a [u8], source: &mut Source) -> Cow<'a, str> {
    let zeros = damage::trailing_zeros(bytes);
    if zeros >= damage::FEWEST_TELLING_ZEROS {
        damage::warn_of_zero_tail(zeros, source);
        bytes = &bytes[..memchr::memrchr2(b'\n', b'\r', bytes).unwrap_or(0)];
    }
    spelling::part_touching_numbers(decode(bytes))
}

/// The same for lines whose numbers are parted by white space. They come without the marks of any locale.
pub(super) fn decode_numbers<'a>(bytes: &'a [u8], source: &mut Source) -> Cow<'a, str> {
    spelling::with_plain_marks(decode_table(bytes, source))
}
