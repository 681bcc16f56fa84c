//! What one pick found.

use glam::DVec3;
use strum::VariantArray;

use crate::app::jobs::DrawnFrame;
use crate::app::model::screen::PicturePoint;
use crate::camera::View;
use crate::geometry::{Pixel, PixelRect};
use crate::pick::{Aim, FieldValue, HitRecord, PickMethod, Snap, pick, pick_by_id, snap, values_at};
use crate::scene::{Colouring, Variable};

/// In heights of a cell: how far away the tape finds a vertex or an edge.
const SNAP_REACH: f64 = 1.5;
/// Hits this fraction of their distance apart are on surfaces in one plane.
const SAME_DISTANCE: f64 = 1e-4;

pub(crate) struct Click {
    aim: Aim,
    view: View,
    /// What showed, and then each object behind it.
    stack: Vec<HitRecord>,
    /// Which of those is selected.
    chosen: usize,
    /// Whether it is in the place of the one before.
    is_repeated: bool,
    /// What each way of picking found, in the order of [`PickMethod`].
    found: Vec<Vec<HitRecord>>,
    /// Where a tape would begin or end.
    snap: Option<Snap>,
    /// At the selected hit.
    values: Vec<FieldValue>,
}

impl Click {
    /// None on the background. In the place of the `last` one, it steps to the next object behind.
    pub(super) fn new(drawn: &DrawnFrame, point: PicturePoint, last: Option<&Self>) -> Option<Self> {
        let stage = drawn.job.request.geometry_stage(&drawn.job.world);
        let aim = aim_at(point, drawn);
        let pixel = Pixel::containing(aim.position);
        let slop = slop(aim);
        let pick_by = |&method: &PickMethod| pick(method, &stage, &drawn.frame.buffer, pixel, slop);
        let found: Vec<_> = PickMethod::VARIANTS.iter().map(pick_by).collect();
        let front = *found[PickMethod::Id as usize].first()?;
        let mut stack = vec![front];
        stack.extend(found[PickMethod::Ray as usize].iter().filter(|record| record.object != front.object));

        let is_repeated = |last: &&Self| {
            let is_in_its_place = PixelRect::around(Pixel::containing(last.aim.position), slop / 3).contains(pixel);
            is_in_its_place && last.stack[0].object == front.object && last.view == *stage.view
        };
        let last = last.filter(is_repeated);
        let chosen = last.map_or(0, |last| (last.chosen + 1) % stack.len());
        let snap =
            if chosen == 0 { snap(&stage, &front, aim) } else { Snap::unsnapped(&stack[chosen], stage.view, aim) };
        let values = values_at(&stack[chosen], &stage);
        Some(Self { aim, view: stage.view.clone(), stack, chosen, is_repeated: last.is_some(), found, snap, values })
    }

    pub fn record(&self) -> HitRecord {
        self.stack[self.chosen]
    }

    pub(super) fn has_found_nothing_behind(&self) -> bool {
        self.is_repeated && self.stack.len() == 1
    }

    /// Those that the ray meets before what shows. There are some only where the picture is wrong.
    pub fn nearer(&self) -> &[HitRecord] {
        let along_ray = self.found_by(PickMethod::Ray);
        let Some(shown) = along_ray.iter().find(|record| record.object == self.stack[0].object) else { return &[] };
        let is_nearer = |record: &HitRecord| record.distance < shown.distance - shown.distance.abs() * SAME_DISTANCE;
        if self.chosen == 0 { &along_ray[..along_ray.partition_point(is_nearer)] } else { &[] }
    }

    pub fn behind(&self) -> &[HitRecord] {
        &self.stack[self.chosen + 1..]
    }

    /// That of the field which colours the model comes first.
    pub fn values(&self, colouring: Option<Colouring>) -> Vec<&FieldValue> {
        let shown = colouring.and_then(|colouring| match colouring.variable {
            Variable::Field { index, .. } => Some(index),
            Variable::Coordinate(_) => None,
        });
        let mut values = Vec::from_iter(&self.values);
        values.sort_by_key(|value| Some(value.field) != shown);
        values
    }

    pub fn found_by(&self, method: PickMethod) -> &[HitRecord] {
        &self.found[method as usize]
    }

    pub(super) fn snap(&self) -> Option<Snap> {
        self.snap
    }

    /// Keeps it on an object that has moved.
    pub(super) fn shift(&mut self, by: DVec3) {
        if let Some(surface) = &mut self.stack[self.chosen].surface {
            surface.point += by;
        }
        if let Some(snap) = &mut self.snap {
            snap.shift(by);
        }
    }
}

/// What a click there would snap to.
pub(super) fn snap_at(point: PicturePoint, drawn: &DrawnFrame) -> Option<Snap> {
    let stage = drawn.job.request.geometry_stage(&drawn.job.world);
    let aim = aim_at(point, drawn);
    snap(&stage, &pick_by_id(&stage, &drawn.frame.buffer, Pixel::containing(aim.position), slop(aim))?, aim)
}

/// People aim badly, but better at a sharp picture.
fn aim_at(point: PicturePoint, drawn: &DrawnFrame) -> Aim {
    let cell_height = f64::from(drawn.job.request.medium.pixels_in_a_cell().height());
    let error = if drawn.job.request.medium.is_fine() { cell_height / 4.0 } else { cell_height / 2.0 };
    let position = point.pixel_in(drawn.job.request.view.rect()).centre();
    Aim { position, error, reach: (cell_height * SNAP_REACH).min(4.0 * error) }
}

/// A near miss still finds a thin object.
fn slop(aim: Aim) -> i32 {
    (2.0 * aim.error) as i32
}
