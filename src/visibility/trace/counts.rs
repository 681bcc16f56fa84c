//! Counts of the work that a method did, summed from its events.

use std::ops::{AddAssign, Index};

use strum::EnumCount;

use super::event::{Event, OverlapTest};
use crate::parallel::CancelToken;
use crate::raster::{GeometryStage, Rejection, ScreenTriangle};

/// A kind of work. It is displayed as its key in `hither compare --json`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumCount, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Count {
    /// Triangles wholly outside the frustum, or cut away by the section.
    OutsideFrustum,
    /// Triangles dropped by back-face or front-face culling.
    FacesCulled,
    /// Triangles that fall between pixel centres.
    BetweenPixels,
    Splits,
    DepthComparisons,
    Writes,
    NodesVisited,
    NodesSkipped,
    OverlapTests,
    Swaps,
    Spans,
    Areas,
    TriangleTests,
    PairsTested,
    /// The visible pieces that the exact method found.
    Pieces,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts([u64; Count::COUNT]);

impl Count {
    pub fn label(self) -> String {
        self.to_string().replace('_', " ")
    }
}

impl Counts {
    #[inline]
    pub(super) fn add(&mut self, count: Count, more: usize) {
        self.0[count as usize] += more as u64;
    }

    /// Counts the triangles that the geometry stage drops. This is a pass of its own, so that the counts are the same
    /// for every method, even one that never looks at some triangles.
    pub fn add_rejections(&mut self, stage: &GeometryStage, cancel: &CancelToken) {
        for triangle in stage.triangles().take_while(|_| !cancel.is_cancelled()) {
            match stage.project(&triangle, stage.view.rect()) {
                Ok(pieces) if pieces.iter().any(ScreenTriangle::covers_a_pixel) => {}
                Ok(_) | Err(Rejection::BetweenPixels) => self.add(Count::BetweenPixels, 1),
                Err(Rejection::OutsideFrustum) => self.add(Count::OutsideFrustum, 1),
                Err(Rejection::Culled) => self.add(Count::FacesCulled, 1),
            }
        }
    }

    #[inline(always)]
    pub(super) fn add_event(&mut self, event: &Event) {
        match *event {
            Event::DepthsCompared { times } => self.add(Count::DepthComparisons, times),
            Event::Kept { covered, .. } | Event::Hidden { covered, .. } => self.add(Count::DepthComparisons, covered),
            Event::OverlapTested { passed, .. } => {
                self.add(Count::OverlapTests, 1);
                let extents_settled_it =
                    matches!(passed, Some(OverlapTest::ApartInDepth | OverlapTest::ApartInX | OverlapTest::ApartInY));
                if !extents_settled_it {
                    self.add(Count::DepthComparisons, 1);
                }
            }
            Event::Swapped { .. } => self.add(Count::Swaps, 1),
            Event::Split { .. } | Event::CutAway { .. } => self.add(Count::Splits, 1),
            Event::NodeVisited { splits } => {
                self.add(Count::NodesVisited, 1);
                self.add(Count::Splits, splits);
            }
            Event::SubtreeOutsideFrustum { .. } | Event::SubtreeBetweenPixels => self.add(Count::NodesSkipped, 1),
            Event::RowScanned { spans, comparisons, .. } => {
                self.add(Count::Spans, spans);
                self.add(Count::DepthComparisons, comparisons);
            }
            Event::AreaExamined { tested, .. } => {
                self.add(Count::Areas, 1);
                self.add(Count::OverlapTests, tested);
            }
            Event::RayCast { boxes, triangles, .. } => {
                self.add(Count::NodesVisited, boxes);
                self.add(Count::TriangleTests, triangles);
            }
            Event::PairTested { overlap } => {
                self.add(Count::PairsTested, 1);
                self.add(Count::DepthComparisons, overlap.is_some().into());
            }
            Event::PiecesDrawn { ref pieces, .. } => self.add(Count::Pieces, pieces.count),
            Event::PaintedFarthest { .. } | Event::PaintedAfterTests { .. } | Event::NodePainted { .. } => {}
        }
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        for (count, more) in self.0.iter_mut().zip(other.0) {
            *count += more;
        }
    }
}

impl Index<Count> for Counts {
    type Output = u64;

    fn index(&self, count: Count) -> &u64 {
        &self.0[count as usize]
    }
}
