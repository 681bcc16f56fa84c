//! Names a panel. What each looks like, and which there are, is in the table in `ui/panels`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Panel {
    name: &'static str,
}

/// Only a panel that a key or a lesson opens needs a constant here.
impl Panel {
    pub const BSP: Self = Self::named("bsp");
    pub const DATA: Self = Self::named("data");
    pub const MAP: Self = Self::named("map");
    pub const DEPTH: Self = Self::named("depth");
    pub const OBJECTS: Self = Self::named("objects");
    pub const DEFECTS: Self = Self::named("defects");
    pub const PICK: Self = Self::named("pick");
    pub const LAB: Self = Self::named("lab");
    pub const TABLE: Self = Self::named("table");

    /// Those of the first screen.
    pub const USUAL: [Self; 3] = [Self::BSP, Self::DEPTH, Self::PICK];

    pub const fn named(name: &'static str) -> Self {
        Self { name }
    }

    pub fn name(self) -> &'static str {
        self.name
    }

    /// Whether it has nothing to say of points and lines.
    pub fn needs_faces(self) -> bool {
        matches!(self, Self::BSP | Self::MAP | Self::DEFECTS | Self::TABLE)
    }

    /// Returns the list in which the arrow keys move a cursor, if the panel has one.
    pub fn list(self) -> Option<ListKind> {
        match self {
            Self::BSP => Some(ListKind::Tree),
            Self::OBJECTS => Some(ListKind::Objects),
            Self::DEFECTS => Some(ListKind::Defects),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListKind {
    Tree,
    Objects,
    Defects,
}
