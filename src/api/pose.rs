//! Hiding and moving objects, and cutting a model open.

use glam::DVec3;

use crate::geometry::Side;
use crate::scene::{self, Builder, FileSection, LARGEST_COORDINATE, Move, NamedPose, Scene, Visibility};

/// What is hidden, what is moved, and where the model is cut open. The model itself never changes.
///
/// Objects go by [name](crate::Model::find), so a pose holds for any model, and for each step of a simulation. A name
/// stands for its object and all that it holds, and the last word on an object decides whether it shows. A name that a model
/// lacks does nothing, and neither does a number that is not finite or is 10¹⁸ or more.
///
/// ```
/// let mut renderer = hither::Renderer::new();
/// let pose = renderer.pose_mut();
/// pose.hide("snowman1");
/// pose.show("snowman1/hat");
/// pose.move_by("snowman1/hat", [0.0, 0.5, 0.0]);
///
/// *renderer.pose_mut() = hither::Pose::default();
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pose {
    /// Of the objects that are not named.
    usual: Visibility,
    /// In the order in which they were given.
    named: Vec<(String, Visibility)>,
    moves_and_section: NamedPose,
}

/// A cut across one axis. What is cut of a closed shell is capped and hatched, and a volume shows its field there.
///
/// ```
/// use hither::{Axis, Renderer, Section};
///
/// let mut renderer = Renderer::new();
/// renderer.pose_mut().set_section(Some(Section::keeping_below(Axis::X, 0.5)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section(FileSection);

/// An axis of the model's coordinates.
///
/// ```
/// assert_eq!("z".parse(), Ok(hither::Axis::Z));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Axis {
    /// The first.
    X,
    /// The second.
    Y,
    /// The third.
    Z,
}

impl Pose {
    /// Hides an object.
    pub fn hide(&mut self, name: &str) {
        self.set_visibility(name, Visibility::Hidden);
    }

    /// Shows an object again, even if what holds it is hidden.
    pub fn show(&mut self, name: &str) {
        self.set_visibility(name, Visibility::Shown);
    }

    /// Shows an object, and hides all others.
    pub fn isolate(&mut self, name: &str) {
        self.usual = Visibility::Hidden;
        self.named.clear();
        self.show(name);
    }

    /// Shows every object. Moves and the section stay.
    pub fn show_all(&mut self) {
        self.usual = Visibility::Shown;
        self.named.clear();
    }

    /// Shifts an object. Moves add up, a part's to those of what holds it.
    pub fn move_by(&mut self, name: &str, offset: [f64; 3]) {
        let moves = &mut self.moves_and_section.moves;
        let earlier = moves.iter().find(|moved| moved.name == name).map_or(DVec3::ZERO, |moved| moved.by);
        let by = earlier + DVec3::from(offset);
        if Builder::can_hold(by) {
            moves.retain(|moved| moved.name != name);
            moves.push(Move { name: name.to_owned(), by });
        }
    }

    /// Cuts the model open, or with `None` makes it whole again.
    pub fn set_section(&mut self, section: Option<Section>) {
        if section.is_none_or(|Section(cut)| cut.at.abs() < LARGEST_COORDINATE) {
            self.moves_and_section.section = section.map(|Section(cut)| cut);
        }
    }

    pub(super) fn resolve(&self, scene: &Scene) -> scene::Pose {
        let mut pose = self.moves_and_section.resolve(scene);
        if self.named.is_empty() {
            return pose;
        }
        // For each object, the last entry that names it or what holds it.
        let mut last_entries = vec![None; scene.objects.len()];
        let found = scene.objects_named(self.named.iter().map(|(name, _)| name.as_str()));
        for (entry, (name, _)) in self.named.iter().enumerate() {
            for object in &found[name.as_str()] {
                last_entries[object.index()] = Some(entry);
            }
        }
        for object in scene.object_ids() {
            let inherited = scene.object(object).parent.and_then(|parent| last_entries[parent.index()]);
            let entry = last_entries[object.index()].max(inherited);
            last_entries[object.index()] = entry;
            if entry.map_or(self.usual, |entry| self.named[entry].1) == Visibility::Hidden {
                pose.hidden.insert(object);
            }
        }
        pose
    }

    fn set_visibility(&mut self, name: &str, visibility: Visibility) {
        self.named.retain(|(other, _)| other != name);
        self.named.push((name.to_owned(), visibility));
    }
}

impl Section {
    /// Keeps what lies at lesser coordinates than `at`.
    pub fn keeping_below(axis: Axis, at: f64) -> Self {
        Self(FileSection { axis: axis as usize, at, keeps: Side::Back })
    }

    /// Keeps what lies at greater coordinates than `at`.
    pub fn keeping_above(axis: Axis, at: f64) -> Self {
        Self(FileSection { axis: axis as usize, at, keeps: Side::Front })
    }
}
