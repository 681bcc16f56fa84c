//! What the viewer has to tell the user. `ui` puts it in words, with the keys that the keymap has.

use std::path::PathBuf;

use glam::DVec3;

use super::palette::Palette;
use crate::cells::{ColorDepth, Glyphs};
use crate::options::Setting;
use crate::render::DefectMarks;
use crate::scene::{FileSection, Outliers};
use crate::terminal::{Clipboard, Protocol};

/// For the status row.
#[derive(Clone, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum Message {
    /// A setting has a new value, or has none and follows its default.
    Setting(Setting, Option<String>),
    BadValue(String),
    Glyphs(Glyphs),
    RealPixels(Protocol),
    Colours(ColorDepth),
    UpAxis(DVec3),
    OutliersLeftOut(Outliers),

    OwnColours,
    NoField,
    NoComponents,
    NoSuchField(String),

    NearPlane(f64),
    FarPlane(f64),
    CullingFrozen,
    CullingLive,
    PickingInAllWays,
    PickingWhatShows,
    NoQuadtree,
    NoFaces,
    NoRoomForRival,
    LessonRestored,

    /// `path` runs from the outermost object to the picked one.
    Picked { path: Vec<String>, tape_length: Option<String> },
    PickedValue { field: String, value: String },
    NothingBehind,
    NoObjectPicked,
    NoPointPicked,
    TapeBegun,
    TapeNeedsPoint,
    Hidden,
    Isolated,
    /// `radius` is the model's, which says how many digits matter.
    Section { section: FileSection, radius: f64 },
    NoSection,
    DefectMarks(DefectMarks),

    PasteIgnored,
    OnlyOneModel,
    PipeCannotBeReloaded,
    Reloaded,
    KeptLastModel,
    NoSuchObject(String),
    NoWarnings,
    Saving,
    Saved(PathBuf),
    NotSaved { cause: String },
}

/// Laid over everything, until it is closed.
#[derive(Clone, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum Overlay {
    /// How many pages there are depends on the screen, so the count goes on past either end.
    Help { pages_turned: isize },
    Palette(Palette),
    Warnings { staleness: Option<Staleness>, warnings: Vec<String> },
    CommandLine { command: String, clipboard: Clipboard },
}

/// Why the open model is not what its file holds now.
#[derive(Clone, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum Staleness {
    Unreadable { error: String },
    /// With no new warning, it is that its faces are gone.
    HalfWritten { new_warning: Option<String> },
}
