//! Outlines, open edges and sharp folds: wherever two samples side by side are not of one smooth surface.

use glam::DVec3;

use crate::camera::View;
use crate::geometry::{Pixel, PixelRect};
use crate::parallel;
use crate::raster::{Batch, Channel, Fragment};
use crate::scene::{CREASE_DEGREES, ObjectId, PrimitiveId, Scene};
use crate::visibility::BufferView;

/// In samples. A smaller step between two surfaces is no outline.
const LEAST_STEP: f64 = 0.75;
const ROWS_PER_TASK: usize = 16;

/// Which of two samples side by side has a line between them drawn on it. That is the nearer one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Owner {
    #[default]
    Neither,
    First,
    Second,
}

/// Between a sample and the next one to the right, and the next one down.
#[derive(Clone, Copy, Default)]
struct Borders {
    right: Owner,
    below: Owner,
}

pub(crate) struct CreaseMap {
    rect: PixelRect,
    line_width: i32,
    borders: Vec<Borders>,
}

/// What one sample shows.
#[derive(Clone, Copy)]
struct Sample {
    pixel: Pixel,
    fragment: Option<Fragment>,
    face: Option<Face>,
}

#[derive(Clone, Copy)]
struct Face {
    primitive: PrimitiveId,
    object: ObjectId,
    /// On the eye's side.
    normal: DVec3,
}

impl CreaseMap {
    pub fn find(scene: &Scene, view: &View, buffer: BufferView) -> Self {
        let rect = view.rect();
        let width = rect.columns().len().max(1);
        let finder = Finder { scene, view, buffer, least_cosine: f64::from(CREASE_DEGREES).to_radians().cos() };
        let mut borders = vec![Borders::default(); rect.area()];
        parallel::for_each(borders.chunks_mut(ROWS_PER_TASK * width).enumerate(), |(task, rows)| {
            let top = (task * ROWS_PER_TASK) as i32;
            let mut samples = finder.row(top);
            for (y, row) in (top..).zip(rows.chunks_mut(width)) {
                let below = finder.row(y + 1);
                for (x, borders) in row.iter_mut().enumerate() {
                    borders.right = finder.owner(&samples[x], samples.get(x + 1));
                    borders.below = finder.owner(&samples[x], below.get(x));
                }
                samples = below;
            }
        });
        Self { rect, line_width: view.line_width, borders }
    }

    /// Gives 1 to each fragment that is on a line, and 0 to the others.
    pub(in crate::shade) fn look_up(&self, batch: Batch, on_line: &mut Channel) {
        for span in batch.spans {
            for (x, place) in (span.first.x..).zip(span.places()) {
                on_line.set(place, if self.is_on_a_line(Pixel { x, ..span.first }) { 1.0 } else { 0.0 });
            }
        }
    }

    fn is_on_a_line(&self, Pixel { x, y }: Pixel) -> bool {
        (0..self.line_width).any(|step| {
            self.borders_at(x + step, y).right == Owner::First
                || self.borders_at(x - step - 1, y).right == Owner::Second
                || self.borders_at(x, y + step).below == Owner::First
                || self.borders_at(x, y - step - 1).below == Owner::Second
        })
    }

    #[inline]
    fn borders_at(&self, x: i32, y: i32) -> Borders {
        if self.rect.contains(Pixel { x, y }) {
            self.borders[y as usize * self.rect.width() as usize + x as usize]
        } else {
            Borders::default()
        }
    }
}

struct Finder<'a> {
    scene: &'a Scene,
    view: &'a View,
    buffer: BufferView<'a>,
    /// Of the angle between two faces of a smooth surface.
    least_cosine: f64,
}

impl Finder<'_> {
    /// Empty below the picture.
    fn row(&self, y: i32) -> Vec<Sample> {
        let width = if y < self.view.height { self.view.width } else { 0 };
        let mut samples = Vec::with_capacity(width as usize);
        let mut face: Option<Face> = None;
        for x in 0..width {
            let pixel = Pixel { x, y };
            let fragment = self.buffer.front(pixel);
            let primitive = fragment.map(|fragment| fragment.primitive);
            if primitive != face.map(|face| face.primitive) {
                face = primitive.and_then(|primitive| self.face(primitive, pixel));
            }
            samples.push(Sample { pixel, fragment, face });
        }
        samples
    }

    /// None for a line or a point.
    fn face(&self, primitive: PrimitiveId, pixel: Pixel) -> Option<Face> {
        if primitive.index() >= self.scene.triangles.len() {
            return None;
        }
        let [a, b, c] = self.scene.triangle(primitive.index()).map(DVec3::from);
        let normal = (b - a).cross(c - a).normalize_or_zero();
        let faces_away = normal.dot(self.view.ray(pixel.centre()).direction) > 0.0;
        let object = self.scene.run_of(primitive).object;
        Some(Face { primitive, object, normal: if faces_away { -normal } else { normal } })
    }

    /// The picture's own border is no outline.
    #[inline]
    fn owner(&self, first: &Sample, second: Option<&Sample>) -> Owner {
        let Some(second) = second else { return Owner::Neither };
        match (first.fragment, second.fragment) {
            (Some(_), None) => Owner::First,
            (None, Some(_)) => Owner::Second,
            (Some(one), Some(other)) if one.primitive != other.primitive => {
                let points =
                    [self.view.unproject(first.pixel, one.depth), self.view.unproject(second.pixel, other.depth)];
                let Some(faces) = first.face.zip(second.face) else { return Owner::Neither };
                self.owner_between(faces.into(), points, one.depth < other.depth)
            }
            _ => Owner::Neither,
        }
    }

    /// Across a fold, neither point is farther from the other's plane than the fold's own angle accounts for.
    fn owner_between(&self, [one, other]: [Face; 2], [from, to]: [DVec3; 2], first_is_nearer: bool) -> Owner {
        let gap = to - from;
        let step = one.normal.dot(gap).abs().max(other.normal.dot(gap).abs());
        let of_the_fold = gap.length() * one.normal.cross(other.normal).length();
        let distance = (from - self.view.eye).dot(self.view.basis.forward);
        let sample_size = if self.view.is_perspective() { distance } else { 1.0 } / self.view.scale.y;
        if step > of_the_fold + LEAST_STEP * sample_size {
            if first_is_nearer { Owner::First } else { Owner::Second }
        } else if one.normal.dot(other.normal) < self.least_cosine || one.object != other.object {
            // Which is nearer changes by chance along a fold, and would make its line ragged.
            Owner::First
        } else {
            Owner::Neither
        }
    }
}
