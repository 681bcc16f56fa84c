//! What the user has picked, and the tape that measures between two picks.

use glam::{DVec2, DVec3};
use strum::VariantArray;

use crate::app::jobs::DrawnFrame;
use crate::app::model::screen::PicturePoint;
use crate::camera::View;
use crate::geometry::{Pixel, PixelRect};
use crate::pick::{HitRecord, PickMethod, pick};
use crate::scene::{ObjectId, Primitive, Scene};

#[derive(Default)]
pub(crate) struct Selection {
    selected: Option<Selected>,
    /// In scene space.
    tape_start: Option<DVec3>,
}

enum Selected {
    InTheList(ObjectId),
    InThePicture(Box<Click>),
}

pub(crate) struct Click {
    pixel: Pixel,
    view: View,
    /// What showed, and then each object behind it.
    stack: Vec<HitRecord>,
    /// Which of those is selected.
    chosen: usize,
    /// What each way of picking found, in the order of [`PickMethod`].
    found: Vec<Vec<HitRecord>>,
}

impl Click {
    /// None on the background.
    fn new(drawn: &DrawnFrame, pixel: Pixel, slop: i32) -> Option<Self> {
        let stage = drawn.job.request.geometry_stage(&drawn.job.world);
        let pick_by = |&method: &PickMethod| pick(method, &stage, &drawn.frame.buffer, pixel, slop);
        let found: Vec<_> = PickMethod::VARIANTS.iter().map(pick_by).collect();
        let front = *found[PickMethod::Id as usize].first()?;
        let mut stack = vec![front];
        stack.extend(found[PickMethod::Ray as usize].iter().filter(|record| record.object != front.object));
        Some(Self { pixel, view: stage.view.clone(), stack, chosen: 0, found })
    }

    pub fn record(&self) -> HitRecord {
        self.stack[self.chosen]
    }

    pub fn behind(&self) -> &[HitRecord] {
        &self.stack[self.chosen + 1..]
    }

    pub fn found_by(&self, method: PickMethod) -> &[HitRecord] {
        &self.found[method as usize]
    }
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
        let position = view.project(self.point()?)?;
        view.rect().contains(Pixel::containing(position)).then_some(position)
    }

    pub fn tape_start(&self) -> Option<DVec3> {
        self.tape_start
    }

    /// From where the tape begins to the picked point, if those are two.
    pub fn tape_vector(&self) -> Option<DVec3> {
        let span = self.point()? - self.tape_start?;
        (span != DVec3::ZERO).then_some(span)
    }

    /// Leaves the tape where it is.
    pub(super) fn select(&mut self, object: Option<ObjectId>) {
        self.selected = object.map(Selected::InTheList);
    }

    /// Picks in a frame that the user has seen. Picking the same place again steps to the next object behind.
    pub(super) fn pick(&mut self, drawn: &DrawnFrame, point: PicturePoint) {
        let pixel = point.pixel_in(drawn.job.request.view.rect());
        // People aim badly, so a near miss still finds a thin object. They aim better at a sharp one.
        let cell_height = drawn.job.medium.pixels_in_a_cell().height();
        let slop = if drawn.job.medium.is_fine() { cell_height / 2 } else { cell_height };
        let Some(mut click) = Click::new(drawn, pixel, slop) else {
            self.selected = None;
            return;
        };
        if let Some(last) = self.click()
            && PixelRect::around(last.pixel, slop / 3).contains(click.pixel)
            && last.stack[0].object == click.stack[0].object
            && last.view == click.view
        {
            click.chosen = (last.chosen + 1) % click.stack.len();
        }
        self.selected = Some(Selected::InThePicture(Box::new(click)));
    }

    /// At the point where it already begins, the tape is taken away.
    pub(super) fn begin_tape(&mut self) {
        self.tape_start = if self.point() == self.tape_start { None } else { self.point() };
    }

    /// Keeps the picked point on an object that has moved.
    pub(super) fn shift_point(&mut self, by: DVec3) {
        if let Some(Selected::InThePicture(click)) = &mut self.selected
            && let Some(surface) = &mut click.stack[click.chosen].surface
        {
            surface.point += by;
        }
    }
}
