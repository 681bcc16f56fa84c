//! What the viewer has to tell the user. `ui` puts it in words, with the keys that the keymap has.

use std::path::PathBuf;

use glam::DVec3;

use super::palette::Palette;
use crate::camera::Projection;
use crate::cells::{ColorDepth, Glyphs};
use crate::raster::Cull;
use crate::render::DefectMarks;
use crate::scene::{Colormap, FileSection, Outliers};
use crate::shade::{Edges, Shading};
use crate::terminal::{Clipboard, Protocol};
use crate::visibility::{BlendOrder, DepthBits};

/// For the status row.
#[derive(Clone, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum Message {
    Shading(Shading),
    Glyphs(Glyphs),
    RealPixels(Protocol),
    Edges(Edges),
    Colours(ColorDepth),
    Projection(Projection),
    UpAxis(DVec3),
    OutliersLeftOut(Outliers),

    Colormap(Colormap),
    OwnColours,
    NoField,
    NoComponents,
    NoSuchField(String),

    NearPlane(f64),
    FarPlane(f64),
    DepthBits(DepthBits),
    Cull(Cull),
    CullingFrozen,
    CullingLive,
    BlendOrder(BlendOrder),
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
