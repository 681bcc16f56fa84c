//! The names of polygons and of their pieces, in labels and sentences.

use crate::colour::{Rgb, to_srgb};
use crate::data::Run;
use crate::raster::mean_colour;
use crate::scene::{PrimitiveId, Scene};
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
    /// Polygons are numbered by their order in the file.
    Faces,
    /// Each polygon is an object of its own, and takes that object's name.
    Objects,
    /// Each polygon is an object, and the objects' names differ only by a number at the end.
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

    /// Returns a short name for a label, such as `6`, `red` or `12`.
    pub fn brief(self, primitive: PrimitiveId) -> String {
        let name = self.object_name(primitive);
        match (self.naming, numbered(name)) {
            (Naming::Faces, _) => self.scene.face_of(primitive).to_string(),
            (Naming::NumberedObjects, Some((_, number))) => number.to_owned(),
            _ => shortened(name, LONGEST_NAME),
        }
    }

    /// Returns a polygon's name for a sentence, such as `wall 6`, `red` or `face 12`.
    pub fn polygon(self, primitive: PrimitiveId) -> String {
        match self.naming {
            Naming::Faces => format!("face {}", self.scene.face_of(primitive)),
            Naming::Objects | Naming::NumberedObjects => shortened(self.object_name(primitive), LONGEST_NAME),
        }
    }

    /// Returns a triangle's name. If its polygon has several triangles, the name says which: `wall 6/1`.
    pub fn triangle(self, primitive: PrimitiveId) -> String {
        let of_polygon = self.scene.triangles.of_same_face(primitive.index());
        let polygon = self.polygon(primitive);
        if of_polygon.len() == 1 { polygon } else { format!("{polygon}/{}", primitive.index() - of_polygon.start + 1) }
    }

    /// Returns the name of a piece of a triangle, such as `red a` or `wall 6/1b`. If clipping first made several
    /// triangles of it, the name says which: `red#2`.
    pub fn piece(self, id: PieceId) -> String {
        let fan_number = id.fan_number.map(|number| format!("#{number}")).unwrap_or_default();
        words::piece(&(self.triangle(id.primitive) + &fan_number), id.sides())
    }

    /// Returns the words that follow a face's name to say which object it is in, such as ` of snowman/hat`.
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

/// Splits a name into its stem and the digits that end it.
fn numbered(name: &str) -> Option<(&str, &str)> {
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
    (1..=4).contains(&(name.len() - stem.len())).then(|| name.split_at(stem.len()))
}

/// Returns a primitive's mean colour, unlit.
pub(crate) fn own_colour(primitive: PrimitiveId, scene: &Scene) -> Rgb {
    let [red, green, blue, _] = to_srgb(mean_colour(primitive, scene).extend(1.0));
    [red, green, blue]
}
