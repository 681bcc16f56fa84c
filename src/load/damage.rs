//! The signs that a file was damaged on its way: broken off, shifted, or rewritten as if it were text.
//!
//! None of this is mended. What is left whole is read with a warning, and anything else is refused with its cause.

use glam::DVec3;

use crate::load::error::Fault;
use crate::load::source::Source;
use crate::scene::LARGEST_COORDINATE;

pub(super) const CUT_SHORT: &str = "the file is cut short";
pub(super) const ENDS_IN_ZEROS: &str = "the file is cut short, and ends in zeros";
pub(super) const SHIFTED: &str = "its binary data is shifted: an array does not end where its size says";
pub(super) const BYTES_LOST_OR_ADDED: &str = "it is not as long as its header says, and bytes have been lost or added";
pub(super) const LINE_ENDS_CHANGED: &str =
    "its binary data was written or copied as text, and each LF became CR LF; do that again in binary mode";

/// A shorter run of zeros is padding, or the end of a sound record.
pub(super) const FEWEST_TELLING_ZEROS: usize = 16;
/// Writers put a number above this, such as the greatest float, where they have no value.
const LEAST_MARK_OF_NO_VALUE: f64 = 1e30;
/// Of a file whose length is right, so many positions are looked at.
const POSITIONS_SAMPLED: usize = 1000;
/// A few coordinates may be absurd in any file. Shifted bytes give one in every third position.
const LEAST_ABSURD_SHARE: f64 = 0.15;
const FEWEST_ABSURD: usize = 3;

/// Whether a file is as long as its header says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Length {
    Right,
    Wrong,
}

impl Length {
    pub fn of(bytes: &[u8], records: usize, record_bytes: usize) -> Self {
        if records.checked_mul(record_bytes) == Some(bytes.len()) { Self::Right } else { Self::Wrong }
    }
}

pub(super) fn trailing_zeros(bytes: &[u8]) -> usize {
    bytes.iter().rev().take_while(|&&byte| byte == 0).count()
}

/// This test is for a file that should end in text. Fewer zeros may be padding, or the end of a binary number.
pub(super) fn ends_in_zeros(bytes: &[u8]) -> bool {
    bytes.ends_with(&[0; 4])
}

pub(super) fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace())
}

/// A copy that reserves its room first, and is then broken off, ends in zeros. This takes those off some records,
/// together with the record that they spoil. One record of zeros is kept, since it may be a point at the origin.
pub(super) fn without_zero_tail<'a>(records: &'a [u8], record_bytes: usize, source: &mut Source) -> &'a [u8] {
    let zeros = trailing_zeros(records);
    if zeros < FEWEST_TELLING_ZEROS.max(2 * record_bytes) {
        return records;
    }
    warn_of_zero_tail(zeros, source);
    // Sound records may end in zeros too, as a flat cloud's do. The last is whole if an earlier one has as many.
    let mut whole_records = (records.len() - zeros) / record_bytes;
    let zeros_in_next = (whole_records + 1) * record_bytes - (records.len() - zeros);
    let mut earlier = records.chunks(record_bytes).take(whole_records.min(POSITIONS_SAMPLED));
    if zeros_in_next < record_bytes && earlier.any(|record| trailing_zeros(record) >= zeros_in_next) {
        whole_records += 1;
    }
    &records[..whole_records * record_bytes]
}

pub(super) fn warn_of_zero_tail(zeros: usize, source: &mut Source) {
    source.warn(format_args!("left out the {zeros} zero bytes that it ends in; it may have been cut short"));
}

/// For binary data of the wrong length. Fails if a transfer or an editor has treated it as text.
pub(super) fn check_not_rewritten(data: &[u8]) -> Result<(), Fault> {
    let data = data.trim_ascii_end();
    if has_only_crlf(data) {
        return Err(Fault::damaged(LINE_ENDS_CHANGED));
    }
    if !data.is_ascii() && str::from_utf8(data).is_ok() {
        return Err(Fault::damaged("its binary data was saved as UTF-8 text, which has changed its bytes"));
    }
    Ok(())
}

/// Whether there is an LF, and a CR stands before each.
pub(super) fn has_only_crlf(bytes: &[u8]) -> bool {
    let mut line_feeds = memchr::memchr_iter(b'\n', bytes).peekable();
    line_feeds.peek().is_some() && line_feeds.all(|at| bytes[..at].ends_with(b"\r"))
}

/// Fails if the records are longer or shorter than the header says, as they are when it lists too few or too many
/// properties. The sign is that the bytes, which are too many or too few, divide evenly among the records.
pub(super) fn check_record_size(data: &[u8], records: usize, record_bytes: usize) -> Result<(), Fault> {
    const FEWEST_RECORDS: usize = 3;

    if records < FEWEST_RECORDS || data.is_empty() || !data.len().is_multiple_of(records) {
        return Ok(());
    }
    let actual = data.len() / records;
    let is_wrong = if actual < record_bytes {
        !data.len().is_multiple_of(record_bytes)
    } else {
        !is_padding(&data[records * record_bytes..])
    };
    if is_wrong {
        return Err(Fault::damaged(format_args!(
            "it has {actual} bytes for each of the {records} records that it counts, but its header describes {record_bytes}"
        )));
    }
    Ok(())
}

/// Fails if these were read from bytes that are not the floats that the header describes. If the length is wrong,
/// bytes may have been lost or added anywhere, so then all are looked at and one absurd coordinate is enough.
pub(super) fn check_positions(positions: impl Iterator<Item = DVec3>, length: Length) -> Result<(), Fault> {
    let most_looked_at = if length == Length::Right { POSITIONS_SAMPLED } else { usize::MAX };
    let mut looked_at = 0;
    let mut absurd = 0;
    let mut example = None;
    for position in positions.take(most_looked_at) {
        looked_at += 1;
        if let Some(coordinate) = absurd_coordinate(position) {
            absurd += 1;
            example.get_or_insert(coordinate);
        }
    }
    let Some(example) = example else { return Ok(()) };
    let are_many = absurd >= FEWEST_ABSURD && absurd as f64 > LEAST_ABSURD_SHARE * f64::from(looked_at);
    let cause = match length {
        Length::Wrong => BYTES_LOST_OR_ADDED,
        Length::Right if are_many => "its numbers are not of the type or the byte order that it should have",
        Length::Right => return Ok(()),
    };
    Err(Fault::damaged(format_args!("{cause}: it has coordinates such as {example:.1e}")))
}

/// Shifted bytes give floats with any exponent, and those of round numbers give subnormal ones. One tiny coordinate
/// means nothing, since a height may well fall off so far.
fn absurd_coordinate(position: DVec3) -> Option<f64> {
    let is_huge = |coordinate: &f64| (LARGEST_COORDINATE..LEAST_MARK_OF_NO_VALUE).contains(&coordinate.abs());
    let is_tiny = |coordinate: &f64| *coordinate != 0.0 && coordinate.abs() < f64::from(f32::MIN_POSITIVE);
    let coordinates = position.to_array().into_iter();
    coordinates.clone().find(is_huge).or_else(|| coordinates.filter(is_tiny).nth(1))
}
