//! Text as editors and exporters really save it: in any encoding, with any line ending, and numbers in any locale.

mod encoding;
mod lines;
mod words;

pub(super) use encoding::{decode, is_text, narrow};
pub(super) use lines::{END_PADDING, TextLine, TextLines};
pub(super) use words::{excerpt, first_word, number, split_first_word, vector, words};
