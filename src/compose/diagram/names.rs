//! What polygons and their pieces are called.

use crate::colour::{Rgb, to_srgb};
use crate::raster::mean_colour;
use crate::scene::{PrimitiveId, Run, Scene};
use crate::visibility::PieceId;
use crate::words::{self, shortened};

const MOST_NAMED_POLYGONS: usize = 64;
const LONGEST_NAME: usize = 12;

#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    scene: &'a Scene,
    naming: Naming,
}

#[derive(Clone, Copy, PartialEq)]
enum Naming {
    /// By their places in the file.
    Faces,
    /// Each polygon is an object, and has its name.
    Objects,
    /// And those differ only by a number at the end.
    NumberedObjects,
}

impl<'a> Names<'a> {
    pub fn of(scene: &'a Scene) -> Self {
        let runs = &scene.triangles.runs;
        let is_one_polygon = |run: &Run| {
            let [first, last] = [run.start, run.end - 1].map(|index| scene.triangles.face_of(index as usize));
            first == last && scene.object(run.object).triangles == run.range().len()
        };
        if !(2..=MOST_NAMED_POLYGONS).contains(&runs.len()) || !runs.iter().all(is_one_polygon) {
            return Self { scene, naming: Naming::Faces };
        }
        let stem_of = |run: &Run| numbered(&scene.object(run.object).name).map(|(stem, _)| stem);
        let share_a_stem = runs.iter().all(|run| stem_of(run).is_some() && stem_of(run) == stem_of(&runs[0]));
        Self { scene, naming: if share_a_stem { Naming::NumberedObjects } else { Naming::Objects } }
    }

    pub fn are_of_objects(self) -> bool {
        self.naming != Naming::Faces
    }

    /// For a label: 6, red, 12.
    pub fn brief(self, primitive: PrimitiveId) -> String {
        let name = self.object_name(primitive);
        match (self.naming, numbered(name)) {
            (Naming::Faces, _) => self.scene.face_of(primitive).to_string(),
            (Naming::NumberedObjects, Some((_, number))) => number.to_owned(),
            _ => shortened(name, LONGEST_NAME),
        }
    }

    /// Wall 6, red, face 12.
    pub fn polygon(self, primitive: PrimitiveId) -> String {
        match self.naming {
            Naming::Faces => format!("face {}", self.scene.face_of(primitive)),
            Naming::Objects | Naming::NumberedObjects => shortened(self.object_name(primitive), LONGEST_NAME),
        }
    }

    /// Where a polygon has several, it says which: wall 6/1.
    pub fn triangle(self, primitive: PrimitiveId) -> String {
        let of_polygon = self.scene.triangles.of_same_face(primitive.index());
        let polygon = self.polygon(primitive);
        if of_polygon.len() == 1 { polygon } else { format!("{polygon}/{}", primitive.index() - of_polygon.start + 1) }
    }

    /// Of a triangle: red a, wall 6/1b. Clipping may first have made several: red#2.
    pub fn piece(self, id: PieceId) -> String {
        let fan_number = id.fan_number.map(|number| format!("#{number}")).unwrap_or_default();
        words::piece(&(self.triangle(id.primitive) + &fan_number), id.sides())
    }

    /// What follows a face's name in a sentence, to say where it is: " of snowman/hat".
    pub fn owner(self, primitive: PrimitiveId) -> String {
        if self.naming != Naming::Faces || !self.scene.has_several_parts() {
            return String::new();
        }
        format!(" of {}", self.scene.path(self.scene.run_of(primitive).object).join("/"))
    }

    fn object_name(self, primitive: PrimitiveId) -> &'a str {
        &self.scene.object(self.scene.run_of(primitive).object).name
    }
}

/// A name's stem, and the digits that end it.
fn numbered(name: &str) -> Option<(&str, &str)> {
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
    (1..=4).contains(&(name.len() - stem.len())).then(|| name.split_at(stem.len()))
}

/// Unlit.
pub(crate) fn own_colour(primitive: PrimitiveId, scene: &Scene) -> Rgb {
    let [red, green, blue, _] = to_srgb(mean_colour(primitive, scene).extend(1.0));
    [red, green, blue]
}
