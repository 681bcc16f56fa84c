//! The events that a method records: one for each thing that it does or decides.

use glam::DVec2;

use crate::camera::ScreenPoint;
use crate::geometry::{Pixel, PixelRect, Side};
use crate::partition::Branch;
use crate::raster::{Fragment, ScreenTriangle};
use crate::scene::PrimitiveId;

#[derive(Clone, Debug)]
#[rustfmt::skip]
pub(crate) enum Event {
    /// A method compared depths, to sort polygons or to find the nearest of several.
    DepthsCompared { times: usize },

    /// The z-buffer kept a triangle at `pixels` of the `covered` pixels.
    Kept { face: Face, pixels: usize, covered: usize },
    /// A triangle failed the z-buffer's depth test at every pixel that it covers.
    Hidden { face: Face, covered: usize },

    /// The painter painted the farthest polygon that was left.
    PaintedFarthest { face: Face, distance: f64 },

    /// Depth sorting tested whether one polygon can be painted before another. If `passed` is `None`, it cannot.
    OverlapTested { against: PieceId, passed: Option<OverlapTest> },
    Swapped { piece: ScreenPiece, with: ScreenPiece },
    /// Depth sorting split `piece` to break the cycle that `last` closed. The back half comes first in `halves`.
    Split { last: PieceId, piece: PieceId, by: ScreenPiece, halves: Box<[ScreenPiece; 2]> },
    /// Depth sorting painted a polygon that had passed a test against every remaining one.
    PaintedAfterTests { piece: ScreenPiece },

    /// The traversal of a BSP tree reached a node, whose plane had split `splits` polygons.
    NodeVisited { splits: usize },
    /// Some of a BSP node's polygons covered pixels. `first` is the node's earliest polygon in the file.
    NodePainted { path: Vec<Branch>, eye_side: Side, first: PieceId },
    SubtreeOutsideFrustum { path: Vec<Branch>, polygons: usize },
    SubtreeBetweenPixels,

    RowScanned { y: i32, edges: Vec<ActiveEdge>, spans: usize, comparisons: usize },

    /// Warnock's method classified `tested` polygons against an area.
    AreaExamined { area: PixelRect, tested: usize, verdict: AreaVerdict },

    RayCast { pixel: Pixel, boxes: usize, triangles: usize, first_hit: Option<Fragment> },

    /// The exact method tested another triangle against the one that it is cutting.
    PairTested { overlap: Option<Overlap> },
    /// The exact method cut from a triangle what another hides of it.
    CutAway { from: PieceId, by: ScreenPiece, overlap: Overlap, left: Outlines },
    /// The exact method drew what was left of a triangle, which may be nothing.
    PiecesDrawn { whole: ScreenPiece, pieces: Outlines },
}

/// A triangle, and where it lies on the screen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Face {
    pub primitive: PrimitiveId,
    pub corners: [ScreenPoint; 3],
}

/// Identifies a triangle, or one piece of a triangle that has been clipped or split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PieceId {
    pub primitive: PrimitiveId,
    /// Clipping may turn a triangle into a fan of several, which are numbered from 1. This is `None` if there is only
    /// one.
    pub fan_number: Option<u8>,
    /// A leading 1 and then a bit for each cut, which is set if the piece lay in front of that cut.
    cuts: u32,
}

/// A triangle or a piece of one, and where it lies on the screen.
#[derive(Clone, Debug)]
pub(crate) struct ScreenPiece {
    pub id: PieceId,
    pub outline: Box<[DVec2]>,
}

/// The pieces that are left of a triangle, on the screen.
#[derive(Clone, Debug)]
pub(crate) struct Outlines {
    pub count: usize,
    /// The corners of the newest pieces, of which there are at most [`Self::MOST_KEPT`].
    pub kept: Box<[Box<[DVec2]>]>,
}

impl Outlines {
    /// A floor under a scan is cut thousands of times, so every piece of every step would not fit in memory.
    pub const MOST_KEPT: usize = 24;
}

/// Where a triangle lies in depth, compared with one that it overlaps on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlap {
    InFront,
    Behind,
    /// Each passes through the other's plane.
    Crossing,
    Coplanar,
}

/// An edge where it crosses a scan line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ActiveEdge {
    pub primitive: PrimitiveId,
    pub x: i32,
    /// The edge's slope, dx/dy.
    pub slope: f32,
    pub first_row: i32,
    pub last_row: i32,
    /// The nearest polygon at the start of the span to the edge's right, if there is such a span.
    pub shows: Option<PrimitiveId>,
}

/// The tests of depth sorting, each of which shows that a polygon P cannot hide a polygon Q. The last five are
/// Newell's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumCount)]
pub(crate) enum OverlapTest {
    ApartInDepth,
    ApartInX,
    ApartInY,
    /// P is wholly behind Q's plane.
    BehindPlane,
    /// Q is wholly in front of P's plane.
    InFrontOfPlane,
    ApartOnScreen,
}

/// The case that Warnock's method found in an area.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(crate) enum AreaVerdict {
    Empty,
    OnePolygon { face: PrimitiveId },
    OnePixel { polygons: usize },
    /// A polygon surrounds the area, and is in front of all the others.
    Surrounded { face: PrimitiveId, others: usize },
    Divided { polygons: usize },
}

impl Face {
    pub fn of(triangle: &ScreenTriangle) -> Self {
        Self { primitive: triangle.primitive, corners: triangle.corners }
    }

    pub fn outline(self) -> [DVec2; 3] {
        self.corners.map(|corner| DVec2::new(corner.x.into(), corner.y.into()))
    }
}

impl PieceId {
    pub fn whole(primitive: PrimitiveId) -> Self {
        Self::of_fan(primitive, None)
    }

    pub fn of_fan(primitive: PrimitiveId, fan_number: Option<u8>) -> Self {
        Self { primitive, fan_number, cuts: 1 }
    }

    /// Returns the id of the half on one side of a cut. Cuts after the thirty-first are not told apart.
    pub fn cut_to(self, side: Side) -> Self {
        let cuts = self.cuts.checked_mul(2).map(|cuts| cuts + u32::from(side == Side::Front));
        Self { cuts: cuts.unwrap_or(self.cuts), ..self }
    }

    /// Returns the side of each cut on which the piece lay, the earliest first.
    pub fn sides(self) -> impl Iterator<Item = Side> {
        (0..self.cuts.ilog2()).rev().map(move |bit| if self.cuts >> bit & 1 == 1 { Side::Front } else { Side::Back })
    }
}

impl Event {
    /// Returns true if slow motion stops at this event. The other events are only counted.
    #[inline(always)]
    pub(super) fn is_a_step(&self) -> bool {
        !matches!(
            self,
            Self::DepthsCompared { .. }
                | Self::OverlapTested { .. }
                | Self::PairTested { .. }
                | Self::NodeVisited { .. }
                | Self::SubtreeBetweenPixels
                | Self::RayCast { first_hit: None, .. }
        )
    }
}
