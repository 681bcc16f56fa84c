//! The signs that a file was damaged on its way, and the words for them.

/// Fewer may be padding, or the end of a number.
const FEWEST_ZEROS: usize = 4;

pub(super) const CUT_SHORT: &str = "the file is cut short";
pub(super) const ENDS_IN_ZEROS: &str = "the file is cut short, and ends in zeros";
pub(super) const SHIFTED: &str = "its binary data is shifted: an array does not end where its size says";

pub(super) fn ends_in_zeros(bytes: &[u8]) -> bool {
    bytes.ends_with(&[0; FEWEST_ZEROS])
}
