//! What the user has picked, and the tape that measures between two picks.

use glam::{DVec2, DVec3};
use strum::VariantArray;

use crate::app::model::screen::PicturePoint;
use crate::camera::View;
use crate::compose::{DrawnFrame, Shared};
use crate::data::ObjectId;
use crate::geometry::{Pixel, PixelRect};
use crate::pick::{Aim, FieldValue, HitRecord, PickMethod, Reading, Snap, pick, pick_by_id, snap, values_at};
use crate::scene::{Colouring, Pose, Primitive, Scene, Variable};

#[derive(Default)]
pub(crate) struct Selection {
    selected: Option<Selected>,
    pub tape: Option<Tape>,
}

enum Selected {
    InTheList(ObjectId),
    InThePicture(Box<Click>),
}

/// A tape measure, which runs from `start` to the last pick.
#[derive(Default)]
pub(crate) struct Tape {
    /// The tape has no start until the first pick.
    pub start: Option<Snap>,
    /// What the crosshair would snap to.
    pub aimed: Option<Snap>,
    /// The point and the frame for which `aimed` was found.
    aimed_at: Option<(PicturePoint, Shared<DrawnFrame>)>,
}

impl Selection {
    pub fn object(&self) -> Option<ObjectId> {
        match self.selected.as_ref()? {
            Selected::InTheList(object) => Some(*object),
            Selected::InThePicture(click) => Some(click.record().object),
        }
    }

    pub fn click(&self) -> Option<&Click> {
        match self.selected.as_ref()? {
            Selected::InTheList(_) => None,
            Selected::InThePicture(click) => Some(click),
        }
    }

    /// Returns the picked point, in scene space.
    pub fn point(&self) -> Option<DVec3> {
        Some(self.click()?.record().surface?.point)
    }

    /// Returns a triangle of the picked face.
    pub fn triangle(&self, scene: &Scene) -> Option<usize> {
        let surface = self.click()?.record().surface.filter(|surface| !surface.is_on_cap)?;
        let Primitive::Triangle(index) = scene.primitive(surface.primitive) else { return None };
        Some(index)
    }

    /// Returns where the picked point is now, though the camera may have moved.
    pub fn position_in(&self, view: &View) -> Option<DVec2> {
        view.project_in_picture(self.point()?)
    }

    /// Measures from the tape's start to the picked point, or to the crosshair until a point is picked.
    pub fn reading(&self) -> Option<Reading> {
        let tape = self.tape.as_ref()?;
        let to = |end: Option<Snap>| Reading::between(tape.start?, end?);
        to(self.click().and_then(|click| click.snap)).or_else(|| to(tape.aimed))
    }

    /// Selects an object without a picked point, and leaves the tape where it is.
    pub(super) fn select(&mut self, object: Option<ObjectId>) {
        self.selected = object.map(Selected::InTheList);
    }

    /// Picks in a frame that the user has seen.
    pub(super) fn pick(&mut self, drawn: &DrawnFrame, point: PicturePoint) {
        let click = Click::new(drawn, point, self.click());
        if let Some(tape) = &mut self.tape {
            tape.start = tape.start.or(click.as_ref().and_then(|click| click.snap));
        }
        self.selected = click.map(|click| Selected::InThePicture(Box::new(click)));
    }

    /// Starts the tape at the picked point, or else at the next pick. A tape that starts there already is removed.
    pub(super) fn toggle_tape(&mut self) {
        let start = self.click().and_then(|click| click.snap);
        let is_already_there = self.tape.as_ref().is_some_and(|tape| start.is_none() || tape.start == start);
        self.tape = if is_already_there { None } else { Some(Tape { start, ..Tape::default() }) };
    }

    pub(super) fn aim_tape(&mut self, crosshair: Option<PicturePoint>, drawn: &Shared<DrawnFrame>) {
        let Some(tape) = &mut self.tape else { return };
        let aimed_at = crosshair.map(|point| (point, drawn.clone()));
        if tape.aimed_at != aimed_at {
            tape.aimed = crosshair.and_then(|point| snap_at(point, drawn));
            tape.aimed_at = aimed_at;
        }
    }

    /// Keeps the picked point and the tape on their objects, when those move.
    pub(super) fn follow(&mut self, before: &Pose, after: &Pose) {
        let move_of = |object| after.offset(object).as_dvec3() - before.offset(object).as_dvec3();
        if let Some(Selected::InThePicture(click)) = &mut self.selected {
            click.shift(move_of(click.record().object));
        }
        if let Some(start) = self.tape.as_mut().and_then(|tape| tape.start.as_mut()) {
            start.shift(move_of(start.object));
        }
    }
}

/// The tape snaps to a vertex or an edge that is within this many cell heights.
const SNAP_REACH: f64 = 1.5;
/// Two hits are on coplanar surfaces if their distances differ by less than this fraction.
const SAME_DISTANCE: f64 = 1e-4;

pub(crate) struct Click {
    aim: Aim,
    view: View,
    /// The hit that showed, and then a hit on each object behind it.
    stack: Vec<HitRecord>,
    /// The index of the selected hit in `stack`.
    chosen: usize,
    /// Whether this click is in the same place as the one before.
    is_repeated: bool,
    /// What each way of picking found, in the order of [`PickMethod`].
    found: Vec<Vec<HitRecord>>,
    /// Where a tape would begin or end.
    snap: Option<Snap>,
    /// The fields' values at the selected hit.
    values: Vec<FieldValue>,
}

impl Click {
    /// Picks at a point, or returns `None` on the background. A click that repeats `last` selects the next object
    /// behind.
    fn new(drawn: &DrawnFrame, point: PicturePoint, last: Option<&Self>) -> Option<Self> {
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

    /// Returns the hits that the ray meets before the one that shows. There are some only where the picture is wrong.
    pub fn nearer(&self) -> &[HitRecord] {
        let along_ray = self.found_by(PickMethod::Ray);
        let Some(shown) = along_ray.iter().find(|record| record.object == self.stack[0].object) else { return &[] };
        let is_nearer = |record: &HitRecord| record.distance < shown.distance - shown.distance.abs() * SAME_DISTANCE;
        if self.chosen == 0 { &along_ray[..along_ray.partition_point(is_nearer)] } else { &[] }
    }

    pub fn behind(&self) -> &[HitRecord] {
        &self.stack[self.chosen + 1..]
    }

    /// Returns the fields' values, starting with the field that colours the model.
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

    /// Moves the selected hit along with its object.
    fn shift(&mut self, by: DVec3) {
        if let Some(surface) = &mut self.stack[self.chosen].surface {
            surface.point += by;
        }
        if let Some(snap) = &mut self.snap {
            snap.shift(by);
        }
    }
}

/// Returns what a click at this point would snap to.
fn snap_at(point: PicturePoint, drawn: &DrawnFrame) -> Option<Snap> {
    let stage = drawn.job.request.geometry_stage(&drawn.job.world);
    let aim = aim_at(point, drawn);
    snap(&stage, &pick_by_id(&stage, &drawn.frame.buffer, Pixel::containing(aim.position), slop(aim))?, aim)
}

/// Returns the pixel that a click aims at, and how far it may miss. A user aims better at a sharp picture.
fn aim_at(point: PicturePoint, drawn: &DrawnFrame) -> Aim {
    let cell_height = f64::from(drawn.job.request.medium.pixels_in_a_cell().height());
    let error = if drawn.job.request.medium.is_fine() { cell_height / 4.0 } else { cell_height / 2.0 };
    let position = point.pixel_in(drawn.job.request.view.rect()).centre();
    Aim { position, error, reach: (cell_height * SNAP_REACH).min(4.0 * error) }
}

/// Returns by how many pixels a click may miss and still find a thin object.
fn slop(aim: Aim) -> i32 {
    (2.0 * aim.error) as i32
}
