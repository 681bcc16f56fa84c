//! A face of a cell, or a flat cell. If it is quadratic, it has nodes halfway along its edges too.

use smallvec::SmallVec;

pub(super) type Nodes = SmallVec<[u32; 8]>;
pub(crate) type FacetNodes = SmallVec<[u32; 4]>;

/// A flat piece of a cell's face, or of a flat cell.
#[derive(Clone, Debug)]
pub(crate) struct Facet {
    pub cell: u32,
    pub nodes: FacetNodes,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct CurvedPolygon {
    pub corners: Nodes,
    /// Of the edge that follows each corner. Empty if it has none at all.
    pub midpoints: SmallVec<[Option<u32>; 4]>,
    pub centre: Option<u32>,
}

impl CurvedPolygon {
    pub fn linear(corners: &[u32]) -> Self {
        Self { corners: corners.into(), ..Self::default() }
    }

    /// The nodes around it, in order. A collapsed edge counts once.
    pub(super) fn outline(&self) -> Nodes {
        let mut outline = Nodes::new();
        for (edge, &corner) in self.corners.iter().enumerate() {
            outline.push(corner);
            outline.extend(self.midpoints.get(edge).copied().flatten());
        }
        outline.dedup();
        if outline.len() > 1 && outline.first() == outline.last() {
            outline.pop();
        }
        outline
    }

    /// Visits flat pieces that pass through all of its nodes.
    pub fn visit_pieces(&self, mut visit: impl FnMut(&[u32])) {
        let outline = self.outline();
        let count = outline.len();
        if let Some(centre) = self.centre {
            for i in 0..count {
                visit(&[outline[i], outline[(i + 1) % count], centre]);
            }
        } else if count == 2 * self.corners.len() {
            for corner in (0..count).step_by(2) {
                visit(&[outline[(corner + count - 1) % count], outline[corner], outline[corner + 1]]);
            }
            visit(&Nodes::from_iter(self.midpoints.iter().flatten().copied()));
        } else if count >= 3 {
            visit(&outline);
        }
    }
}
