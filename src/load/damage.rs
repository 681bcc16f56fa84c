//! The signs that a file was damaged in transit: truncated, shifted, or rewritten as if it were text.
//!
//! Nothing is repaired. Whatever is left whole is read with a warning, and anything else is refused with its cause.

use glam::DVec3;

use crate::data::LARGEST_COORDINATE;
use crate::load::error::Fault;
use crate::load::source::{FileRange, Source};

pub(super) const CUT_SHORT: &str = "the file is cut short";
pub(super) const ENDS_IN_ZEROS: &str = "the file is cut short, and ends in zeros";
pub(super) const SHIFTED: &str = "its binary data is shifted: an array does not end where its size says";
pub(super) const BYTES_LOST_OR_ADDED: &str = "it is not as long as its header says, and bytes have been lost or added";
pub(super) const LINE_ENDS_CHANGED: &str =
    "its binary data was written or copied as text, and each LF became CR LF; do that again in binary mode";

/// A run of fewer zeros than this is padding, or the end of a sound record.
pub(super) const FEWEST_TELLING_ZEROS: usize = 16;
/// Writers mark a missing value with a number above this, such as the greatest float.
const LEAST_MARK_OF_NO_VALUE: f64 = 1e30;
/// Only this many positions are checked in a file whose length is right.
const POSITIONS_SAMPLED: usize = 1000;
/// A few coordinates may be absurd in any file. Shifted bytes give one in every third position.
const LEAST_ABSURD_SHARE: f64 = 0.15;
const FEWEST_ABSURD: usize = 3;

/// A file's length, compared with what its header says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Length {
    Right,
    Wrong,
}

impl Length {
    pub fn of(bytes: usize, records: usize, record_bytes: usize) -> Self {
        if records.checked_mul(record_bytes) == Some(bytes) { Self::Right } else { Self::Wrong }
    }
}

pub(super) fn trailing_zeros(bytes: &[u8]) -> usize {
    bytes.iter().rev().take_while(|&&byte| byte == 0).count()
}

/// Tests a file that should end in text. Fewer zeros may be padding, or the end of a binary number.
pub(super) fn ends_in_zeros(bytes: &[u8]) -> bool {
    bytes.ends_with(&[0; 4])
}

pub(super) fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace())
}

/// Takes a run of zeros off the end of some records, together with the record that it begins in. A copy that reserves
/// its space first, and is then interrupted, ends in such a run. A single record of zeros is kept, since it may be a
/// point at the origin.
pub(super) fn without_zero_tail<'a>(records: &'a [u8], record_bytes: usize, source: &mut Source) -> &'a [u8] {
    &records[..length_without_zero_tail(records, records.len(), trailing_zeros(records), record_bytes, source)]
}

/// Returns how many of `length` bytes of records to keep, if they end in `zeros` zeros. `start` holds at least the
/// first `POSITIONS_SAMPLED` records.
fn length_without_zero_tail(
    start: &[u8],
    length: usize,
    zeros: usize,
    record_bytes: usize,
    source: &mut Source,
) -> usize {
    if zeros < FEWEST_TELLING_ZEROS.max(record_bytes.saturating_mul(2)) {
        return length;
    }
    warn_of_zero_tail(zeros, source);
    // Sound records may end in zeros too, as a flat cloud's do. The last is whole if an earlier one has as many.
    let mut whole_records = (length - zeros) / record_bytes;
    let zeros_in_next = (whole_records + 1) * record_bytes - (length - zeros);
    let mut earlier = start.chunks(record_bytes).take(whole_records.min(POSITIONS_SAMPLED));
    if zeros_in_next < record_bytes && earlier.any(|record| trailing_zeros(record) >= zeros_in_next) {
        whole_records += 1;
    }
    whole_records * record_bytes
}

pub(super) fn warn_of_zero_tail(zeros: usize, source: &mut Source) {
    source.warn(format_args!("left out the {zeros} zero bytes that it ends in; it may have been cut short"));
}

/// Fails if a transfer or an editor has treated binary data as text. Readers call it when the length is wrong.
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

/// Returns true if there is at least one LF, and a CR stands before each.
pub(super) fn has_only_crlf(bytes: &[u8]) -> bool {
    let mut line_feeds = memchr::memchr_iter(b'\n', bytes).peekable();
    line_feeds.peek().is_some() && line_feeds.all(|at| bytes[..at].ends_with(b"\r"))
}

/// Fails if the records are longer or shorter than the header says, as they are when it lists too few or too many
/// properties. The sign is that the data has the wrong length, but divides evenly among the records.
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

/// Fails if the positions were read from bytes that are not the floats that the header describes. If the length is
/// wrong, bytes may have been lost or added anywhere, so every position is checked and one absurd coordinate is enough.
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

/// Returns a coordinate that suggests shifted bytes. Those give floats with any exponent, and subnormal floats if the
/// numbers were round. A single tiny coordinate means nothing, since a height may well decay that far.
fn absurd_coordinate(position: DVec3) -> Option<f64> {
    let is_huge = |coordinate: &f64| (LARGEST_COORDINATE..LEAST_MARK_OF_NO_VALUE).contains(&coordinate.abs());
    let is_tiny = |coordinate: &f64| *coordinate != 0.0 && coordinate.abs() < f64::from(f32::MIN_POSITIVE);
    let coordinates = position.to_array().into_iter();
    coordinates.clone().find(is_huge).or_else(|| coordinates.filter(is_tiny).nth(1))
}

/// These methods do what the functions of the same names do, for a file that is read in parts.
impl FileRange<'_> {
    pub fn trailing_zeros(self) -> Result<usize, Fault> {
        let mut zeros = 0;
        loop {
            let block = self.part(..self.len() - zeros).last(1 << 16).read()?;
            let in_block = trailing_zeros(&block);
            zeros += in_block;
            if in_block < block.len() || zeros == self.len() {
                return Ok(zeros);
            }
        }
    }

    pub fn is_padding(self) -> Result<bool, Fault> {
        for batch in self.batches(1) {
            if !is_padding(&batch?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn without_zero_tail(self, record_bytes: usize, source: &mut Source) -> Result<Self, Fault> {
        let zeros = self.trailing_zeros()?;
        let start = self.part(..record_bytes.saturating_mul(POSITIONS_SAMPLED)).read()?;
        Ok(self.part(..length_without_zero_tail(&start, self.len(), zeros, record_bytes, source)))
    }

    /// A rewrite changes a file from end to end, so only the first megabyte is looked at.
    pub fn check_not_rewritten(self) -> Result<(), Fault> {
        let start = self.part(..1 << 20).read()?;
        // The sample must not end within a character of UTF-8.
        let last_ascii = start.iter().rposition(u8::is_ascii).filter(|_| start.len() < self.len());
        check_not_rewritten(&start[..last_ascii.unwrap_or(start.len())])
    }
}

/// The run of zero bytes that a file ends in. A long one is the likely cause of any fault that a reader finds.
#[derive(Clone, Copy)]
pub(super) struct ZeroTail(usize);

impl ZeroTail {
    const SHORTEST_NAMED: usize = 64;
    /// Counting stops here, since a huge sparse file may be nothing but zeros.
    const LONGEST_COUNTED: usize = 1 << 24;

    pub fn of(file: FileRange) -> Result<Self, Fault> {
        file.last(Self::LONGEST_COUNTED).trailing_zeros().map(Self)
    }

    /// Adds the zeros to the message of a fault that they may have caused.
    pub fn explain(self, fault: Fault) -> Fault {
        let Self(zeros) = self;
        if zeros < Self::SHORTEST_NAMED || !matches!(fault, Fault::Damaged(_) | Fault::Unknown) {
            return fault;
        }
        let at_least = if zeros == Self::LONGEST_COUNTED { "at least " } else { "" };
        Fault::damaged(format_args!("{fault}; it ends in {at_least}{zeros} zero bytes, so it may have been cut short"))
    }
}
