//! The things that a method can do or decide.

use crate::camera::ScreenPoint;
use crate::geometry::{Pixel, PixelRect, Side};
use crate::partition::Branch;
use crate::raster::{Fragment, Rejection, ScreenTriangle};
use crate::scene::PrimitiveId;

#[derive(Clone, Debug)]
#[rustfmt::skip]
pub(crate) enum Event {
    /// The geometry stage left nothing of a triangle.
    Rejected(Rejection),
    /// While sorting, or finding the nearest of several.
    DepthsCompared { times: usize },

    /// The z-buffer kept a triangle at `pixels` of those that it covers.
    Kept { face: Face, pixels: usize, covered: usize },
    /// The z-buffer kept it nowhere.
    Hidden { face: Face, covered: usize },

    /// The painter painted the farthest polygon that was left.
    PaintedFarthest { face: Face, distance: f64 },

    /// Depth sorting asked whether one polygon can be painted before another. With no test passed, it cannot.
    OverlapTested { passed: Option<OverlapTest> },
    Swapped { face: Face, with: Face },
    Split { face: Face, by: Face },
    /// A polygon passed a test against each that was left.
    PaintedAfterTests { face: Face },

    /// The walk of a BSP tree came to a node, whose plane had split so many polygons.
    NodeVisited { splits: usize },
    /// Some of a node's polygons showed. `first` is the first of them in the file.
    NodePainted { path: Vec<Branch>, eye_side: Side, first: PrimitiveId },
    SubtreeOutsideFrustum { path: Vec<Branch>, polygons: usize },
    SubtreeBetweenPixels,

    /// `edges` has the column of each active edge.
    RowScanned { y: i32, edges: Vec<i32>, spans: usize, comparisons: usize },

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

/// Each shows that a polygon P cannot hide a polygon Q. The last five are Newell's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
}

impl Event {
    /// Whether slow motion stops at it. The others are only counted.
    #[inline(always)]
    pub(super) fn is_a_step(&self) -> bool {
        !matches!(
            self,
            Self::Rejected(_)
                | Self::DepthsCompared { .. }
                | Self::OverlapTested { .. }
                | Self::NodeVisited { .. }
                | Self::SubtreeBetweenPixels
                | Self::RayCast { first_hit: None, .. }
        )
    }
}
