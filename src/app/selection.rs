//! What the user has picked.

use glam::DVec3;

use super::Panel;
use super::state::State;
use crate::camera::View;
use crate::geometry::Pixel;
use crate::pick::{self, HitRecord, PickMethod};
use crate::scene::ObjectId;
use crate::words;

/// In cells: people aim badly, so a click this near to a thin object still finds it.
const SLOP: i32 = 1;

#[derive(Clone, Debug)]
pub(super) struct Selection {
    pub object: ObjectId,
    /// None if it was chosen in the list of objects.
    pub click: Option<Click>,
}

#[derive(Clone, Debug)]
pub(super) struct Click {
    pixel: Pixel,
    view: View,
    /// What showed, and then each object behind it.
    pub stack: Vec<HitRecord>,
    /// Which of those is selected.
    pub chosen: usize,
    /// What each of the ways to pick found.
    pub by_way: [Vec<HitRecord>; 4],
}

impl Click {
    pub fn record(&self) -> HitRecord {
        self.stack[self.chosen]
    }
}

impl State {
    pub fn selected_object(&self) -> Option<ObjectId> {
        self.selection.as_ref().map(|selection| selection.object)
    }

    pub fn click(&self) -> Option<&Click> {
        self.selection.as_ref()?.click.as_ref()
    }

    /// In scene space.
    pub fn picked_point(&self) -> Option<DVec3> {
        Some(self.click()?.record().surface?.point)
    }

    /// From where the tape begins to the picked point.
    pub fn taped(&self) -> Option<DVec3> {
        Some(self.picked_point()? - self.tape?).filter(|&span| span != DVec3::ZERO)
    }

    /// Where the picked point is now, though the camera may have moved.
    pub fn picked_pixel(&self, view: &View) -> Option<Pixel> {
        Some(Pixel::containing(view.project(self.picked_point()?)?)).filter(|&pixel| view.rect().contains(pixel))
    }

    /// Picks in the frame that the user sees. Picking the same place again steps to the next object behind.
    pub fn pick_at(&mut self, pixel: Pixel) {
        let Some(drawn) = self.drawn.clone() else { return };
        let (stage, slop) =
            (drawn.job.shot.geometry_stage(&drawn.job.world.0), SLOP * self.format.pixels_in_a_cell().height());
        let by_way = [PickMethod::Id, PickMethod::Ray, PickMethod::Bounds, PickMethod::Region]
            .map(|way| pick::pick(way, &stage, &drawn.rendering.buffer, pixel, slop));
        let [showing, along_ray, ..] = &by_way;
        let Some(&front) = showing.first() else { return self.selection = None };
        let stack: Vec<_> = std::iter::once(front)
            .chain(along_ray.iter().copied().filter(|record| record.object != front.object))
            .collect();
        let last = self.click().filter(|last| last.pixel == pixel && last.view == *stage.view);
        let chosen = last.map_or(0, |last| (last.chosen + 1) % stack.len());
        let HitRecord { object, surface, .. } = stack[chosen];
        self.objects.reveal(stage.scene(), object);
        // The tree knows the object where it stood before it was moved.
        let unmoved = surface.map(|surface| pick::SurfacePoint {
            point: surface.point - self.pose.offset(object).as_dvec3(),
            ..surface
        });
        unmoved.into_iter().for_each(|surface| self.tree.seek(surface));
        self.selection =
            Some(Selection { object, click: Some(Click { pixel, view: stage.view.clone(), stack, chosen, by_way }) });
        if !self.is_on_screen(Panel::Pick) {
            let tape = self.taped().map(|span| format!(", {} from the first point", words::number(span.length())));
            self.say(stage.scene().path(object).join(" › ") + &tape.unwrap_or_default());
        }
    }
}
