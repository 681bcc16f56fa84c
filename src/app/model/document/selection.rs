//! What the user has picked, and the tape that measures between two picks.

use glam::{DVec2, DVec3};

use super::click::{Click, snap_at};
use crate::app::jobs::{DrawnFrame, Shared};
use crate::app::model::screen::PicturePoint;
use crate::camera::View;
use crate::pick::{Reading, Snap};
use crate::scene::{ObjectId, Pose, Primitive, Scene};

#[derive(Default)]
pub(crate) struct Selection {
    selected: Option<Selected>,
    tape: Option<Tape>,
}

enum Selected {
    InTheList(ObjectId),
    InThePicture(Box<Click>),
}

/// It ends at the last pick.
#[derive(Default)]
pub(crate) struct Tape {
    /// None until the first pick.
    pub start: Option<Snap>,
    /// What the crosshair would snap to.
    pub aimed: Option<Snap>,
    /// Where that was found, and in which frame.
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

    /// The picked point, in scene space.
    pub fn point(&self) -> Option<DVec3> {
        Some(self.click()?.record().surface?.point)
    }

    /// A triangle of the picked face.
    pub fn triangle(&self, scene: &Scene) -> Option<usize> {
        let surface = self.click()?.record().surface.filter(|surface| !surface.is_on_cap)?;
        let Primitive::Triangle(index) = scene.primitive(surface.primitive) else { return None };
        Some(index)
    }

    /// Where the picked point is now, though the camera may have moved.
    pub fn position_in(&self, view: &View) -> Option<DVec2> {
        view.project_in_picture(self.point()?)
    }

    pub fn tape(&self) -> Option<&Tape> {
        self.tape.as_ref()
    }

    /// From where the tape begins to the picked point, or until there is one, to the crosshair.
    pub fn reading(&self) -> Option<Reading> {
        let tape = self.tape.as_ref()?;
        let to = |end: Option<Snap>| Reading::between(tape.start?, end?);
        to(self.click().and_then(Click::snap)).or_else(|| to(tape.aimed))
    }

    /// Leaves the tape where it is.
    pub(super) fn select(&mut self, object: Option<ObjectId>) {
        self.selected = object.map(Selected::InTheList);
    }

    /// Picks in a frame that the user has seen.
    pub(super) fn pick(&mut self, drawn: &DrawnFrame, point: PicturePoint) {
        let click = Click::new(drawn, point, self.click());
        if let Some(tape) = &mut self.tape {
            tape.start = tape.start.or(click.as_ref().and_then(Click::snap));
        }
        self.selected = click.map(|click| Selected::InThePicture(Box::new(click)));
    }

    /// It begins at the picked point, or at the next. Where it already begins, it is taken away.
    pub(super) fn toggle_tape(&mut self) {
        let start = self.click().and_then(Click::snap);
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
