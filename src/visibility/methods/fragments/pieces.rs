//! The algorithm itself: cut from a triangle what each other triangle hides of it.

use std::sync::OnceLock;

use smallvec::SmallVec;

use super::bounds::Gauge;
use super::grid::Grid;
use super::search::{Fate, Parts, Search};
use super::triangle::{DepthOrder, GridTriangle};
use crate::data::Opacity;
use crate::geometry::{ConvexPolygon, Line};
use crate::parallel::CancelToken;
use crate::visibility::trace::Overlap;

/// The triangles of one view, ready to be asked what can be seen. Any number of threads may ask at once.
pub(crate) struct ExactView<'a> {
    pub grid: Grid<'a>,
    /// Of two coplanar triangles, the one that is earlier in this list shows.
    pub triangles: Vec<GridTriangle>,
    pub(super) file_precision: f64,
    pub(super) gauge: Gauge,
    pub(super) opaque: Search<'a>,
    pub(super) glass: Search<'a>,
    /// What earlier coplanar triangles leave of each triangle, once that is known. `None` stands for the whole.
    uncovered: Vec<OnceLock<Option<Box<[ConvexPolygon]>>>>,
}

/// One pair that was tested.
pub(super) struct Test<'a> {
    pub other: &'a GridTriangle,
    /// This is `None` if the two triangles do not overlap.
    pub overlap: Option<Overlap>,
    /// The pieces that are left, if the other triangle cut something away.
    pub left: Option<&'a [ConvexPolygon]>,
}

impl<'a> ExactView<'a> {
    pub fn new(triangles: Vec<GridTriangle>, grid: Grid<'a>, file_precision: f64, cancel: &'a CancelToken) -> Self {
        let gauge = Gauge::for_triangles(&triangles, &grid, file_precision);
        let is_opaque = |&index: &u32| triangles[index as usize].opacity == Opacity::Opaque;
        let (opaque, glass) = (0..triangles.len() as u32).partition(is_opaque);
        let [opaque, glass] = [opaque, glass].map(|indices| Search::among(indices, &triangles, gauge, cancel));
        let uncovered = triangles.iter().map(|_| OnceLock::new()).collect();
        Self { grid, triangles, file_precision, gauge, opaque, glass, uncovered }
    }

    /// Returns the parts of a triangle that no opaque triangle hides, as convex pieces.
    pub fn visible_pieces(&self, index: usize) -> Vec<ConvexPolygon> {
        self.find_pieces(index, |_| {})
    }

    pub(super) fn find_pieces(&self, index: usize, mut report: impl FnMut(Test)) -> Vec<ConvexPolygon> {
        let triangle = &self.triangles[index];
        let mut pieces = vec![triangle.shape()];
        self.opaque.run(&self.gauge.reach_of(triangle).towards_the_eye(), &mut pieces, &mut |other, mut pieces| {
            if other == index {
                return;
            }
            let order = triangle.overlaps(&self.triangles[other]).then(|| self.order(other, index));
            let has_cut = match order {
                None | Some(Order::Apart(DepthOrder::Farther) | Order::Coplanar { is_earlier: false }) => false,
                Some(Order::Coplanar { is_earlier: true }) => cut_away(&mut pieces, &self.triangles[other].edges()),
                Some(Order::Apart(DepthOrder::Nearer)) => self.cut_by(other, None, &mut pieces),
                Some(Order::Apart(DepthOrder::Crossing(line))) => self.cut_by(other, Some(line), &mut pieces),
            };
            let overlap = order.map(Order::overlap);
            report(Test { other: &self.triangles[other], overlap, left: has_cut.then_some(pieces.all()) });
        });
        pieces
    }

    /// Says where one triangle lies, compared with another that it overlaps.
    pub(super) fn order(&self, index: usize, other: usize) -> Order {
        let depth_order = if self.are_coplanar(index, other) {
            None
        } else {
            self.triangles[index].depth_order(&self.triangles[other])
        };
        depth_order.map_or(Order::Coplanar { is_earlier: index < other }, Order::Apart)
    }

    fn are_coplanar(&self, index: usize, other: usize) -> bool {
        let [one, other] = [index, other].map(|index| &self.triangles[index]);
        // Both of the searches that ask this must agree, and they find only the pairs whose boxes overlap.
        one.is_coplanar_with(other, self.file_precision) && self.gauge.box_of(one).overlaps(self.gauge.box_of(other))
    }

    /// Cuts away what a triangle hides, or only what it hides in front of `line`. Returns whether anything was cut.
    ///
    /// A triangle hides nothing where a coplanar one has replaced it. Coplanar triangles differ slightly in depth, so
    /// otherwise three triangles could each hide the next, and leave a hole.
    fn cut_by(&self, index: usize, line: Option<Line>, pieces: &mut Parts<ConvexPolygon>) -> bool {
        let whole = [self.triangles[index].shape()];
        let mut has_cut = false;
        for part in self.uncovered[index].get_or_init(|| self.find_uncovered(index)).as_deref().unwrap_or(&whole) {
            let region: SmallVec<[Line; 8]> = part.lines().chain(line).collect();
            has_cut |= cut_away(pieces, &region);
        }
        has_cut
    }

    fn find_uncovered(&self, index: usize) -> Option<Box<[ConvexPolygon]>> {
        let triangle = &self.triangles[index];
        let mut pieces = vec![triangle.shape()];
        let mut is_whole = true;
        self.opaque.run(&self.gauge.reach_of(triangle), &mut pieces, &mut |other, mut pieces| {
            if other < index && triangle.overlaps(&self.triangles[other]) && self.are_coplanar(other, index) {
                is_whole &= !cut_away(&mut pieces, &self.triangles[other].edges());
            }
        });
        (!is_whole).then(|| pieces.into())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Coplanar { is_earlier: bool },
    Apart(DepthOrder),
}

impl Order {
    fn overlap(self) -> Overlap {
        match self {
            Self::Coplanar { .. } => Overlap::Coplanar,
            Self::Apart(DepthOrder::Nearer) => Overlap::InFront,
            Self::Apart(DepthOrder::Farther) => Overlap::Behind,
            Self::Apart(DepthOrder::Crossing(_)) => Overlap::Crossing,
        }
    }
}

/// Removes a convex region from the pieces. Returns whether any of them had a part in it.
fn cut_away(pieces: &mut Parts<ConvexPolygon>, region: &[Line]) -> bool {
    pieces.replace(|piece, rest| if piece.cut_out(region, rest).is_some() { Fate::Replaced } else { Fate::Kept })
}
