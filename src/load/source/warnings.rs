//! Collects a file's warnings. A million bad lines must not bury the terminal, so many of one kind become one with a count.

use std::fmt::{Display, Write};
use std::panic::Location;

/// Up to this many warnings of one kind are listed one by one.
const MOST_LISTED: usize = 3;
const MOST_KINDS: usize = 20;

#[derive(Default)]
pub(super) struct Warnings {
    kinds: Vec<WarningKind>,
    /// The number of warnings that were dropped because there were already `MOST_KINDS` kinds.
    left_out: usize,
    /// `text` and `cause` are reused, which saves two allocations for each warning.
    text: String,
    cause: String,
}

/// The warnings that one place in a reader gives for one cause.
struct WarningKind {
    place: &'static Location<'static>,
    cause: String,
    first: Vec<String>,
    count: usize,
}

impl Warnings {
    #[track_caller]
    pub fn add(&mut self, what: impl Display) {
        let place = Location::caller();
        self.text.clear();
        write!(self.text, "{what}").ok();
        find_cause(&self.text, &mut self.cause);
        let is_full = self.kinds.len() == MOST_KINDS;
        match self.kinds.iter_mut().find(|kind| kind.place == place && kind.cause == self.cause) {
            Some(kind) => kind.add(&self.text),
            None if is_full => self.left_out += 1,
            None => {
                let first = vec![self.text.clone()];
                self.kinds.push(WarningKind { place, cause: self.cause.clone(), first, count: 1 });
            }
        }
    }

    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for WarningKind { first, count, .. } in &self.kinds {
            if *count <= MOST_LISTED {
                lines.extend_from_slice(first);
            } else {
                lines.push(format!("{} (the first of {count} like it)", first[0]));
            }
        }
        if self.left_out > 0 {
            lines.push(format!("and {} more warnings", self.left_out));
        }
        lines
    }
}

impl WarningKind {
    fn add(&mut self, text: &str) {
        // Each instance of a mesh repeats that mesh's warnings word for word.
        if self.first.iter().any(|listed| listed == text) {
            return;
        }
        self.count += 1;
        if self.first.len() < MOST_LISTED {
            self.first.push(text.to_owned());
        }
    }
}

/// Sets `cause` to what follows the warning's last colon, without numbers and without quotations from the file.
fn find_cause(text: &str, cause: &mut String) {
    cause.clear();
    let mut is_quoted = false;
    for character in text.chars() {
        match character {
            '`' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            ':' => cause.clear(),
            '0'..='9' => {}
            _ => cause.push(character),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_of_a_kind_are_counted_and_bury_no_other() {
        let mut warnings = Warnings::default();
        let bad_faces = (0..1000).map(|line| format!("line {line}: `x{}: y` is no vertex", "y".repeat(line % 7)));
        let others = ["a.png: gone", "b.png: gone", "a.png: gone", "c.png: too large"].map(str::to_owned);
        for warning in bad_faces.chain(others) {
            warnings.add(warning);
        }
        let counted = "line 0: `x: y` is no vertex (the first of 1000 like it)";
        assert_eq!(warnings.lines(), [counted, "a.png: gone", "b.png: gone", "c.png: too large"]);
    }
}
