//! What a method counts as it works.

use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    /// Triangles wholly outside the frustum, or cut away by the section.
    OutsideFrustum,
    /// Triangles dropped for the way they face.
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
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts([u64; Count::ALL.len()]);

impl Count {
    pub const ALL: [Self; 13] = [
        Self::OutsideFrustum,
        Self::FacesCulled,
        Self::BetweenPixels,
        Self::Splits,
        Self::DepthComparisons,
        Self::Writes,
        Self::NodesVisited,
        Self::NodesSkipped,
        Self::OverlapTests,
        Self::Swaps,
        Self::Spans,
        Self::Areas,
        Self::TriangleTests,
    ];

    /// With underscores for spaces, these are also the keys of `hither compare --json`.
    pub fn name(self) -> &'static str {
        match self {
            Self::OutsideFrustum => "outside frustum",
            Self::FacesCulled => "faces culled",
            Self::BetweenPixels => "between pixels",
            Self::Splits => "splits",
            Self::DepthComparisons => "depth comparisons",
            Self::Writes => "writes",
            Self::NodesVisited => "nodes visited",
            Self::NodesSkipped => "nodes skipped",
            Self::OverlapTests => "overlap tests",
            Self::Swaps => "swaps",
            Self::Spans => "spans",
            Self::Areas => "areas",
            Self::TriangleTests => "triangle tests",
        }
    }
}

impl Counts {
    #[inline]
    pub fn add(&mut self, count: Count, more: usize) {
        self.0[count as usize] += more as u64;
    }

    pub fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Index<Count> for Counts {
    type Output = u64;

    fn index(&self, count: Count) -> &u64 {
        &self.0[count as usize]
    }
}
