//! As much of Python's literals as NumPy writes in a header.

/// Records nest two levels for each of their own. The limit also bounds the recursion.
const DEEPEST: usize = 32;

#[derive(Debug, PartialEq)]
pub(super) enum Literal {
    Text(String),
    Integer(usize),
    Boolean(bool),
    /// A list or a tuple.
    Sequence(Vec<Literal>),
    /// Its keys and values, in turn.
    Dictionary(Vec<Literal>),
}

impl Literal {
    pub fn parse(text: &str) -> Option<Self> {
        let mut parser = Parser { rest: text };
        let literal = parser.literal(0)?;
        parser.rest.trim().is_empty().then_some(literal)
    }

    pub fn get(&self, wanted: &str) -> Option<&Self> {
        let Self::Dictionary(entries) = self else { return None };
        let [_, value] =
            entries.as_chunks().0.iter().find(|[key, _]| matches!(key, Self::Text(key) if key == wanted))?;
        Some(value)
    }
}

struct Parser<'a> {
    rest: &'a str,
}

impl Parser<'_> {
    fn literal(&mut self, depth: usize) -> Option<Literal> {
        if depth > DEEPEST {
            return None;
        }
        // Python 2 marks its texts so.
        self.skip("u");
        if self.skip("{") {
            self.items("}", depth).map(Literal::Dictionary)
        } else if self.skip("[") {
            self.items("]", depth).map(Literal::Sequence)
        } else if self.skip("(") {
            self.items(")", depth).map(Literal::Sequence)
        } else if self.skip("'") {
            self.text('\'').map(Literal::Text)
        } else if self.skip("\"") {
            self.text('"').map(Literal::Text)
        } else if self.skip("True") {
            Some(Literal::Boolean(true))
        } else if self.skip("False") {
            Some(Literal::Boolean(false))
        } else {
            self.integer().map(Literal::Integer)
        }
    }

    fn items(&mut self, closing: &str, depth: usize) -> Option<Vec<Literal>> {
        let mut items = Vec::new();
        while !self.skip(closing) {
            items.push(self.literal(depth + 1)?);
            let is_parted = self.skip(",") || self.skip(":");
            if !is_parted && !self.rest.starts_with(closing) {
                return None;
            }
        }
        Some(items)
    }

    /// An escaped quote or backslash is itself. Other escapes stand for control characters, and stay as they are spelt.
    fn text(&mut self, quote: char) -> Option<String> {
        let mut text = String::new();
        let mut characters = self.rest.chars();
        loop {
            match characters.next()? {
                '\\' => match characters.next()? {
                    escaped @ ('\\' | '\'' | '"') => text.push(escaped),
                    other => text.extend(['\\', other]),
                },
                character if character == quote => break,
                character => text.push(character),
            }
        }
        self.rest = characters.as_str();
        Some(text)
    }

    fn integer(&mut self) -> Option<usize> {
        let after = self.rest.trim_start_matches(|character: char| character.is_ascii_digit());
        let integer = self.rest[..self.rest.len() - after.len()].parse().ok()?;
        self.rest = after;
        // Python 2 marks its long integers so.
        self.skip("L");
        Some(integer)
    }

    /// Passes over spaces, and then over `wanted` if that comes next.
    fn skip(&mut self, wanted: &str) -> bool {
        self.rest = self.rest.trim_start();
        let Some(after) = self.rest.strip_prefix(wanted) else { return false };
        self.rest = after;
        true
    }
}
