//! Numbered lines, whichever system ended them.

use std::ops::Range;

/// DOS ends a file with Ctrl-Z, and some transfers pad it with zeros.
pub(in crate::load) const END_PADDING: [char; 2] = ['\0', '\x1a'];

#[derive(Clone, Copy)]
pub(in crate::load) struct TextLine<'a> {
    /// From 1.
    pub number: usize,
    /// Without white space at either end, unless that is asked for.
    pub text: &'a str,
}

/// The lines of a text, which may end in LF, CR LF or CR.
#[derive(Clone)]
pub(in crate::load) struct TextLines<'a> {
    rest: &'a str,
    total_bytes: usize,
    lines_read: usize,
}

impl<'a> TextLines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::after(text, 0)
    }

    /// For a text that begins after so many lines of its file.
    pub fn after(text: &'a str, lines_read: usize) -> Self {
        Self { rest: text.trim_end_matches(END_PADDING), total_bytes: text.len(), lines_read }
    }

    pub fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    pub fn fraction_read(&self) -> f64 {
        1.0 - self.rest.len() as f64 / self.total_bytes.max(1) as f64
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

impl<'a> TextLines<'a> {
    /// For a table, in which a tab at either end stands for an empty cell.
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
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        Some(TextLine { number: self.lines_read, text })
    }
}

/// The number of the last line, if it has no ending.
pub(in crate::load) fn unfinished_line(text: &str) -> Option<usize> {
    (!text.ends_with(['\n', '\r'])).then(|| TextLines::new(text).count())
}

/// The bytes of the line that holds one byte, without its ending.
pub(in crate::load) fn line_around(text: &str, at: usize) -> Range<usize> {
    let (before, after) = text.as_bytes().split_at(at);
    let start = memchr::memrchr2(b'\n', b'\r', before).map_or(0, |ending| ending + 1);
    start..at + memchr::memchr2(b'\n', b'\r', after).unwrap_or(after.len())
}
