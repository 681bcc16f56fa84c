//! The statements of an OBJ or MTL file: its lines, with those that end in a backslash joined to the next.

use std::borrow::Cow;

use crate::load::text::{self, TextLines};

pub(super) struct Statement<'a> {
    /// Where it begins.
    pub line: usize,
    text: Cow<'a, str>,
}

impl Statement<'_> {
    /// A quick way past most of a file, for those who have no use for faces.
    #[inline]
    pub fn is_face(&self) -> bool {
        self.text.starts_with("f ")
    }

    /// The keyword in lower case, and its arguments.
    #[inline]
    pub fn parts(&self) -> (Cow<'_, str>, &str) {
        let (keyword, arguments) = text::split_first_word(&self.text);
        if keyword.bytes().any(|byte| byte.is_ascii_uppercase()) {
            (Cow::Owned(keyword.to_ascii_lowercase()), arguments)
        } else {
            (Cow::Borrowed(keyword), arguments)
        }
    }
}

pub(super) struct Statements<'a> {
    lines: TextLines<'a>,
}

impl<'a> Statements<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { lines: TextLines::new(text) }
    }

    pub fn fraction_read(&self) -> f64 {
        self.lines.fraction_read()
    }
}

impl<'a> Iterator for Statements<'a> {
    type Item = Statement<'a>;

    #[inline]
    fn next(&mut self) -> Option<Statement<'a>> {
        let first = self.lines.find(|line| !line.text.is_empty())?;
        let mut text = Cow::Borrowed(first.text);
        let mut last = first.text;
        while is_continued(last) {
            last = self.lines.next().map_or("", |line| line.text);
            // A space takes the backslash's place.
            let joined = text.to_mut();
            joined.pop();
            joined.push(' ');
            joined.push_str(last);
        }
        Some(Statement { line: first.number, text })
    }
}

/// The backslash that ends a Windows folder's name, or a comment, does not swallow the next line.
#[inline]
fn is_continued(line: &str) -> bool {
    let Some(before) = line.strip_suffix('\\') else { return false };
    let ends_a_name = before.ends_with(|last: char| !last.is_ascii_whitespace() && !last.is_ascii_digit());
    let is_in_comment = line.starts_with('#') || line.contains(" #");
    !ends_a_name && !is_in_comment
}

/// A name may hold a `#`, as 3ds Max's `Material #25` does, so only one between spaces begins a comment.
pub(super) fn without_comment(name: &str) -> &str {
    name.split(" # ").next().unwrap_or(name).trim()
}
