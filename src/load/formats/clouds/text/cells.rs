//! Lines of text as rows of cells.

use crate::load::text::TextLines;

/// A quoted cell may go on over so many lines.
const MOST_LINES_IN_A_CELL: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Byte(u8),
    WhiteSpace,
}

/// Stands on one row at a time. It passes over those that hold nothing.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    whole: &'a str,
    lines: TextLines<'a>,
    pub separator: Separator,
    /// From 1.
    pub line: usize,
    pub text: &'a str,
    /// Without their quotes, and without white space at either end.
    pub cells: Vec<&'a str>,
    /// Whether comments are rows too, as a header may be.
    pub shows_comments: bool,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: Separator) -> Self {
        Self {
            whole: text,
            lines: TextLines::new(text),
            separator,
            line: 0,
            text: "",
            cells: Vec::new(),
            shows_comments: true,
        }
    }

    /// Lines are counted from 1.
    pub fn from_line(text: &'a str, separator: Separator, line: usize) -> Self {
        let mut rows = Self::new(text, separator);
        rows.lines.by_ref().take(line - 1).for_each(drop);
        rows
    }

    /// Returns whether there was another.
    pub fn advance(&mut self) -> bool {
        while let Some(line) = self.lines.next_untrimmed() {
            self.line = line.number;
            self.text = line.text;
            let start = line.text.trim_ascii_start();
            let is_comment =
                start.starts_with("# ") || start.starts_with("//") || start.starts_with('%') || start == "#";
            if start.starts_with("```") || (is_comment && !self.shows_comments) {
                continue;
            }
            if memchr::memchr(b'"', line.text.as_bytes()).is_some() {
                self.take_in_open_quotes();
                self.split_with_quotes();
            } else {
                self.split();
            }
            if self.cells.iter().any(|cell| !cell.is_empty()) {
                return true;
            }
        }
        false
    }

    /// Not counting empty ones at its end.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// A scanner writes one before each scan's points.
    pub fn count_of_points(&self) -> Option<usize> {
        if self.width() == 1 { self.cells[0].parse().ok() } else { None }
    }

    pub fn fraction_read(&self) -> f64 {
        self.lines.fraction_read()
    }

    /// Up to the end of this row.
    pub fn bytes_read(&self) -> usize {
        self.offset_of(self.text) + self.text.len()
    }

    fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.whole.as_ptr().addr()
    }

    fn split(&mut self) {
        self.cells.clear();
        match self.separator {
            Separator::Byte(byte) => self.cells.extend(self.text.split(char::from(byte)).map(str::trim_ascii)),
            Separator::WhiteSpace => {
                let words = self.text.split_ascii_whitespace().enumerate();
                // A `#` begins a comment, unless it begins the line or is a spreadsheet's `#N/A`.
                self.cells.extend(words.take_while(|&(place, word)| place == 0 || word != "#").map(|(_, word)| word));
            }
        }
    }

    fn split_with_quotes(&mut self) {
        self.cells.clear();
        let mut is_quoted = false;
        let cells = self.text.split(|character: char| {
            is_quoted ^= character == '"';
            !is_quoted
                && match self.separator {
                    Separator::Byte(byte) => character == char::from(byte),
                    Separator::WhiteSpace => character.is_ascii_whitespace(),
                }
        });
        let cells = cells.filter(|cell| self.separator != Separator::WhiteSpace || !cell.is_empty());
        self.cells.extend(cells.map(|cell| cell.trim_ascii().trim_matches('"').trim_ascii()));
    }

    /// If a cell's opening quote is closed a few lines on, the row reaches that far.
    fn take_in_open_quotes(&mut self) {
        let has_odd_quotes = |text: &str| text.matches('"').count() % 2 == 1;
        let before_last_quote = self.text.rsplit_once('"').map_or("", |(before, _)| before);
        // After a digit it stands for inches.
        if !has_odd_quotes(self.text) || before_last_quote.ends_with(|character: char| character.is_ascii_digit()) {
            return;
        }
        let mut ahead = self.lines.clone();
        let mut lines = std::iter::from_fn(|| ahead.next_untrimmed()).take(MOST_LINES_IN_A_CELL);
        if let Some(closing) = lines.find(|line| has_odd_quotes(line.text)) {
            self.text = &self.whole[self.offset_of(self.text)..self.offset_of(closing.text) + closing.text.len()];
            self.lines = ahead;
        }
    }
}
