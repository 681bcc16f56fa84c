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

    /// The keyword in lower case, and what follows it.
    #[inline]
    pub fn parts(&self) -> (Cow<'_, str>, &str) {
        let (keyword, rest) = text::split_first_word(&self.text);
        let is_lower = !keyword.bytes().any(|byte| byte.is_ascii_uppercase());
        (if is_lower { keyword.into() } else { keyword.to_ascii_lowercase().into() }, rest)
    }
}

pub(super) struct Statements<'a>(pub TextLines<'a>);

impl<'a> Iterator for Statements<'a> {
    type Item = Statement<'a>;

    #[inline]
    fn next(&mut self) -> Option<Statement<'a>> {
        let first = self.0.find(|line| !line.text.is_empty())?;
        let mut text = Cow::Borrowed(first.text);
        let mut last = first.text;
        while is_continued(last) {
            last = self.0.next().map_or("", |line| line.text);
            let joined = text.to_mut();
            joined.pop();
            joined.extend([" ", last]);
        }
        Some(Statement { line: first.number, text })
    }
}

/// The backslash that ends a Windows folder's name, or a comment, does not swallow the next line.
#[inline]
fn is_continued(line: &str) -> bool {
    let follows_a_number =
        |before: &str| before.bytes().last().is_none_or(|byte| byte.is_ascii_whitespace() || byte.is_ascii_digit());
    line.strip_suffix('\\')
        .is_some_and(|before| follows_a_number(before) && !line.starts_with('#') && !line.contains(" #"))
}

/// A name may hold a `#`, as 3ds Max's `Material #25` does, so only one between spaces begins a comment.
pub(super) fn without_comment(name: &str) -> &str {
    name.split(" # ").next().unwrap_or(name).trim()
}
