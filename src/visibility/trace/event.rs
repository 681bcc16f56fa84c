//! The things that a method can do or decide.

use glam::DVec2;

use crate::camera::ScreenPoint;
use crate::geometry::{Pixel, PixelRect, Side};
use crate::partition::Branch;
use crate::raster::{Fragment, ScreenTriangle};
use crate::scene::PrimitiveId;

#[derive(Clone, Debug)]
#[rustfmt::skip]
pub(crate) enum Event {
    /// While sorting, or finding the nearest of several.
    DepthsCompared { times: usize },

    /// The z-buffer kept a triangle at `pixels` of those that it covers.
    Kept { face: Face, pixels: usize, covered: usize },
    /// The z-buffer kept it nowhere.
    Hidden { face: Face, covered: usize },

    /// The painter painted the farthest polygon that was left.
    PaintedFarthest { face: Face, distance: f64 },

    /// Depth sorting asked whether one polygon can be painted before another. With no test passed, it cannot.
    OverlapTested { against: PieceId, passed: Option<OverlapTest> },
    Swapped { piece: ScreenPiece, with: ScreenPiece },
    /// `last` closed the loop that this breaks. The back half comes first.
    Split { last: PieceId, piece: PieceId, by: ScreenPiece, halves: Box<[ScreenPiece; 2]> },
    /// A polygon passed a test against each that was left.
    PaintedAfterTests { piece: ScreenPiece },

    /// The walk of a BSP tree came to a node, whose plane had split so many polygons.
    NodeVisited { splits: usize },
    /// Some of a node's polygons showed. `first` is the first of them in the file.
    NodePainted { path: Vec<Branch>, eye_side: Side, first: PieceId },
    SubtreeOutsideFrustum { path: Vec<Branch>, polygons: usize },
    SubtreeBetweenPixels,

    RowScanned { y: i32, edges: Vec<ActiveEdge>, spans: usize, comparisons: usize },

    /// Warnock's method tested so many polygons against an area.
    AreaExamined { area: PixelRect, tested: usize, verdict: AreaVerdict },

    RayCast { pixel: Pixel, boxes: usize, triangles: usize, first_hit: Option<Fragment> },
}

/// A triangle, and where it lies on the screen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Face {
    pub primitive: PrimitiveId,
    pub corners: [ScreenPoint; 3],
}

/// Which piece of which triangle a polygon is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PieceId {
    pub primitive: PrimitiveId,
    /// Clipping may leave several triangles of one. They count from 1, and an only one has no number.
    pub fan_number: Option<u8>,
    /// After a leading 1, a bit for each cut, which is set where the piece lay in front.
    cuts: u32,
}

/// A triangle or a piece of one, and where it lies on the screen.
#[derive(Clone, Debug)]
pub(crate) struct ScreenPiece {
    pub id: PieceId,
    pub outline: Box<[DVec2]>,
}

/// An edge where it crosses a scan line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ActiveEdge {
    pub primitive: PrimitiveId,
    pub x: i32,
    /// dx/dy.
    pub slope: f32,
    pub first_row: i32,
    pub last_row: i32,
    /// The nearest polygon where the span to its right begins, if there is such a span.
    pub shows: Option<PrimitiveId>,
}

/// Each shows that a polygon P cannot hide a polygon Q. The last five are Newell's.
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

#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(crate) enum AreaVerdict {
    Empty,
    OnePolygon { face: PrimitiveId },
    OnePixel { polygons: usize },
    /// A polygon surrounds the area, in front of so many others.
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
        Self { primitive, fan_number: None, cuts: 1 }
    }

    pub fn of_fan(primitive: PrimitiveId, number: u8) -> Self {
        Self { fan_number: Some(number), ..Self::whole(primitive) }
    }

    /// Cuts after the thirty-first are not told apart.
    pub fn cut_to(self, side: Side) -> Self {
        let cuts = self.cuts.checked_mul(2).map(|cuts| cuts + u32::from(side == Side::Front));
        Self { cuts: cuts.unwrap_or(self.cuts), ..self }
    }

    /// The side of each cut on which it lay, the earliest first.
    pub fn sides(self) -> impl Iterator<Item = Side> {
        (0..self.cuts.ilog2()).rev().map(move |bit| if self.cuts >> bit & 1 == 1 { Side::Front } else { Side::Back })
    }
}

impl Event {
    /// Whether slow motion stops at it. The others are only counted.
    #[inline(always)]
    pub(super) fn is_a_step(&self) -> bool {
        !matches!(
            self,
            Self::DepthsCompared { .. }
                | Self::OverlapTested { .. }
                | Self::NodeVisited { .. }
                | Self::SubtreeBetweenPixels
                | Self::RayCast { first_hit: None, .. }
        )
    }
}
