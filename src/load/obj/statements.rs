//! The statements of an OBJ or MTL file: its lines, with those that end in a backslash joined to the next.

use std::borrow::Cow;

use crate::load::text::{self, Lines};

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
        let (keyword, rest) = text::first_word(&self.text);
        let is_lower = !keyword.bytes().any(|byte| byte.is_ascii_uppercase());
        (if is_lower { keyword.into() } else { keyword.to_ascii_lowercase().into() }, rest)
    }
}

pub(super) struct Statements<'a>(pub Lines<'a>);

impl<'a> Iterator for Statements<'a> {
    type Item = Statement<'a>;

    #[inline]
    fn next(&mut self) -> Option<Statement<'a>> {
        let first = self.0.find(|line| !line.text.is_empty())?;
        let mut text = Cow::Borrowed(first.text);
        // A comment that ends with a Windows folder's name does not swallow the next line.
        let mut last = first.text;
        while last.ends_with('\\') && !(last.starts_with('#') || last.contains(" #")) {
            last = self.0.next().map_or("", |line| line.text);
            let joined = text.to_mut();
            joined.pop();
            joined.extend([" ", last]);
        }
        Some(Statement { line: first.number, text })
    }
}
