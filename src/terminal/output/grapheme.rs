//! What one cell of text holds. It is small and `Copy`, since the encoder copies the screen for each frame that it tries.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// In characters. The longest emoji have ten; any more are a pile of combining marks, and are dropped.
const LONGEST_CLUSTER: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grapheme {
    Character(char),
    Cluster(&'static Cluster),
}

/// Several characters that show as one.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cluster(String);

impl Grapheme {
    /// The last guard before the wire: no control character gets past it.
    pub fn new(text: &str) -> Self {
        if text.width() == 0 || text.contains(char::is_control) {
            return Self::Character('?');
        }
        match text.parse() {
            Ok(character) => Self::Character(character),
            Err(_) => Self::Cluster(intern(Cluster(text.chars().take(LONGEST_CLUSTER).collect()))),
        }
    }

    pub fn write(self, out: &mut Vec<u8>) {
        match self {
            Self::Character(character) => out.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            Self::Cluster(Cluster(text)) => out.extend(text.bytes()),
        }
    }

    /// In columns.
    pub fn width(self) -> usize {
        let width = match self {
            Self::Character(character) => character.width().unwrap_or(1),
            Self::Cluster(Cluster(text)) => text.width(),
        };
        width.max(1)
    }

    /// The columns that it covers on a terminal that draws each of its characters apart.
    pub fn widest(self) -> usize {
        match self {
            Self::Character(_) => self.width(),
            Self::Cluster(Cluster(text)) => self.width().max(text.chars().filter_map(char::width).sum()),
        }
    }

    /// Braille is used only for pictures.
    pub fn is_braille(self) -> bool {
        matches!(self, Self::Character('\u{2800}'..='\u{28ff}'))
    }
}

/// Each different cluster that is ever shown is kept, once.
fn intern(cluster: Cluster) -> &'static Cluster {
    static KNOWN: Mutex<BTreeSet<&Cluster>> = Mutex::new(BTreeSet::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&interned) = known.get(&cluster) {
        return interned;
    }
    let interned = Box::leak(Box::new(cluster));
    known.insert(interned);
    interned
}
