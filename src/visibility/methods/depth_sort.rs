//! Depth sorting (Newell, Newell and Sancha, 1972): the painter's algorithm, made right.
//!
//! Before the farthest polygon P is painted, it is tested against each Q whose depth range overlaps its own. If P may
//! hide Q, then Q must go first, and P waits. If Q is itself waiting, the order would loop, and a polygon is split.
//! It all happens in screen space, where the eye looks straight down the depth axis from infinitely far away.

use crate::geometry::{Halves, PixelRect, Placement, Plane, Polygon, Side, split};
use crate::partition::Cut;
use crate::visibility::canvas::Canvas;
use crate::visibility::triangle::{ScreenTriangle, Trim, widen};
use crate::visibility::{Count, Focus, GeometryStage};

/// Depths closer than this share of their size are the same depth.
const THICKNESS: f64 = 1e-6;

pub(super) fn draw(stage: &GeometryStage, canvas: &mut Canvas) {
    // The farthest is last.
    let mut sorted: Vec<_> = canvas.gather().into_iter().filter_map(Sheet::whole).collect();
    sorted.sort_by(|a, b| a.farthest.total_cmp(&b.farthest));
    // Each waits for the one after it.
    let mut waiting: Vec<Box<Sheet>> = Vec::new();

    while let Some(p) = waiting.pop().or_else(|| sorted.pop()).filter(|_| canvas.is_wanted()) {
        let name = |sheet: &Sheet| Canvas::name(stage, &sheet.triangle);
        let overlapping = sorted.iter().rev().take_while(|q| q.farthest > p.nearest);
        if let Some(start) = waiting.iter().rposition(|q| p.may_hide(q, canvas)) {
            let mut cycle = waiting.split_off(start);
            cycle.push(p);
            break_cycle(stage, &mut cycle, canvas);
            for sheet in cycle {
                sorted.insert(sorted.partition_point(|other| other.farthest < sheet.farthest), sheet);
            }
        } else if let Some(from_end) = { overlapping }.position(|q| p.may_hide(q, canvas)) {
            let q = sorted.remove(sorted.len() - 1 - from_end);
            canvas.counts.add(Count::Swaps, 1);
            let note = || format!("{} fails all five tests against {}, so the two swap places", name(&p), name(&q));
            canvas.step(|| (Focus::on(&[&p.triangle, &q.triangle]), note()));
            waiting.extend([p, q]);
        } else {
            canvas.paint_triangle(&p.triangle, &p.trims);
            canvas.step(|| {
                (Focus::on(&[&p.triangle]), format!("{} is painted: it can hide nothing that is left", name(&p)))
            });
        }
    }
}

/// Splits one polygon of a cycle by another's plane. A piece never crosses that plane again, so splitting ends.
#[expect(clippy::vec_box, reason = "sheets are large, and pass from list to list")]
fn break_cycle(stage: &GeometryStage, cycle: &mut Vec<Box<Sheet>>, canvas: &mut Canvas) {
    let mut pairs = (0..cycle.len()).rev().flat_map(|cut| (0..cycle.len()).map(move |knife| (cut, knife)));
    let crosses = |&(cut, knife): &(usize, usize)| {
        cut != knife && cycle[cut].placement(cycle[knife].plane) == Placement::Crossing
    };
    let Some((cut, knife)) = pairs.find(crosses) else {
        // Polygons that cross no plane can loop only through rounding, so their order does not matter.
        if let Some(sheet) = cycle.pop() {
            canvas.paint_triangle(&sheet.triangle, &sheet.trims);
        }
        return;
    };
    let (knife, plane) = (cycle[knife].triangle, cycle[knife].plane);
    let sheet = cycle.swap_remove(cut);
    canvas.counts.add(Count::Splits, 1);
    canvas.step(|| {
        let [cut, by] = [&sheet.triangle, &knife].map(|triangle| Canvas::name(stage, triangle));
        (Focus::on(&[&sheet.triangle, &knife]), format!("the order would loop, so {cut} is split by the plane of {by}"))
    });
    cycle.extend(sheet.halves(plane).into_iter().flatten());
}

/// A triangle on the screen, or a piece of one.
struct Sheet {
    triangle: ScreenTriangle,
    trims: Vec<Trim>,
    outline: Polygon,
    /// Its front is towards the eye.
    plane: Plane,
    pixels: PixelRect,
    nearest: f64,
    farthest: f64,
}

impl Sheet {
    fn whole(triangle: ScreenTriangle) -> Option<Box<Self>> {
        Self::new(triangle, Vec::new(), triangle.corners.map(widen).into_iter().collect())
    }

    /// None if it covers no pixel.
    fn new(triangle: ScreenTriangle, trims: Vec<Trim>, outline: Polygon) -> Option<Box<Self>> {
        let spans =
            triangle.bounds.rows().map(|y| (y, triangle.trimmed_span(y, &trims))).filter(|(_, span)| !span.is_empty());
        let rows = spans.map(|(y, span)| PixelRect { left: span.start, top: y, right: span.end, bottom: y + 1 });
        let pixels = rows.reduce(PixelRect::union)?;
        let depths = || outline.iter().map(|corner| corner.z);
        let (nearest, farthest) = (depths().reduce(f64::min)?, depths().reduce(f64::max)?);
        Some(Box::new(Self { plane: triangle.depth.plane(), triangle, trims, outline, pixels, nearest, farthest }))
    }

    /// Newell's five tests, cheapest first. Passing any one shows that `self` can be painted before `q`.
    fn may_hide(&self, q: &Self, canvas: &mut Canvas) -> bool {
        canvas.counts.add(Count::OverlapTests, 1);
        let apart_in_x = self.pixels.right <= q.pixels.left || q.pixels.right <= self.pixels.left;
        let apart_in_y = self.pixels.bottom <= q.pixels.top || q.pixels.bottom <= self.pixels.top;
        if apart_in_x || apart_in_y || q.farthest <= self.nearest {
            return false;
        }
        canvas.counts.add(Count::DepthComparisons, 1);
        let is_behind_q = matches!(self.placement(q.plane), Placement::Back | Placement::On);
        let q_is_in_front = || matches!(q.placement(self.plane), Placement::Front | Placement::On);
        !is_behind_q && !q_is_in_front() && self.shares_a_pixel_with(q)
    }

    fn shares_a_pixel_with(&self, q: &Self) -> bool {
        self.pixels.intersection(q.pixels).rows().any(|y| {
            let [ours, theirs] = [self, q].map(|sheet| sheet.triangle.trimmed_span(y, &sheet.trims));
            ours.start.max(theirs.start) < ours.end.min(theirs.end)
        })
    }

    fn thickness(&self) -> f64 {
        f64::from(self.triangle.depth.nearest.abs().max(self.triangle.depth.farthest.abs())) * THICKNESS
    }

    fn placement(&self, plane: Plane) -> Placement {
        plane.place(&self.outline, self.thickness())
    }

    fn halves(&self, plane: Plane) -> [Option<Box<Self>>; 2] {
        let Halves { front, back } = split(&self.outline, plane, self.thickness());
        [(front, Side::Front), (back, Side::Back)].map(|(outline, keeps)| {
            Self::new(self.triangle, [&self.trims[..], &[self.triangle.trim(Cut { plane, keeps })]].concat(), outline)
        })
    }
}
