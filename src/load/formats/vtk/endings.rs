//! The signs that a file was damaged on its way, and the words for them.

/// Fewer may be padding, or the end of a number.
const FEWEST_ZEROS: usize = 4;

pub(super) const CUT_SHORT: &str = "the file is cut short";
pub(super) const ENDS_IN_ZEROS: &str = "the file is cut short, and ends in zeros";
pub(super) const SHIFTED: &str = "its binary data is shifted: an array does not end where its size says";
pub(super) const LINE_ENDS_CHANGED: &str =
    "its binary data is mangled: each LF became CR LF, as when a file is written or copied as text";

pub(super) fn ends_in_zeros(bytes: &[u8]) -> bool {
    bytes.ends_with(&[0; FEWEST_ZEROS])
}

/// Whether there is an LF, and a CR stands before each.
pub(super) fn has_only_crlf(bytes: &[u8]) -> bool {
    let mut line_feeds = memchr::memchr_iter(b'\n', bytes).peekable();
    line_feeds.peek().is_some() && line_feeds.all(|at| bytes[..at].ends_with(b"\r"))
}
