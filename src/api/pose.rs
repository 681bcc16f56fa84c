//! Hiding and moving objects, and cutting a model open.

use glam::DVec3;

use crate::geometry::Side;
use crate::scene::{Builder, FileSection, Move, NamedPose};

/// What is hidden, what is moved, and where the model is cut open. The model itself never changes.
///
/// Objects go by [name](crate::Model::find), so a pose holds for any model, and for each step of a simulation. A name
/// stands for its object and all that it holds; where names disagree, the innermost counts. One that a model lacks
/// does nothing, and neither does a number that is not finite or is 10¹⁸ or more.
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
pub struct Pose(pub(super) NamedPose);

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::VariantArray)]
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
        self.forget_visibility(name);
        self.0.hidden.push(name.to_owned());
    }

    /// Shows an object again, even if what holds it is hidden.
    pub fn show(&mut self, name: &str) {
        self.forget_visibility(name);
        self.0.shown.push(name.to_owned());
    }

    /// Shows this object alone, whatever was hidden or shown before.
    pub fn isolate(&mut self, name: &str) {
        self.show_all();
        self.0.isolated.push(name.to_owned());
    }

    /// Shows every object. Moves and the section stay.
    pub fn show_all(&mut self) {
        self.0.hidden.clear();
        self.0.shown.clear();
        self.0.isolated.clear();
    }

    /// Shifts an object. Moves add up, a part's to those of what holds it.
    pub fn move_by(&mut self, name: &str, offset: [f64; 3]) {
        let by = DVec3::from(offset);
        if !Builder::can_hold(by) {
            return;
        }
        match self.0.moves.iter_mut().find(|moved| moved.name == name) {
            Some(earlier) => earlier.by += by,
            None => self.0.moves.push(Move { name: name.to_owned(), by }),
        }
    }

    /// Cuts the model open, or with `None` makes it whole again.
    pub fn set_section(&mut self, section: Option<Section>) {
        if section.is_none_or(|Section(cut)| Builder::can_hold(DVec3::splat(cut.at))) {
            self.0.section = section.map(|Section(cut)| cut);
        }
    }

    /// An isolated name is left, since it also hides all the others. Hiding wins over it.
    fn forget_visibility(&mut self, name: &str) {
        self.0.hidden.retain(|other| other != name);
        self.0.shown.retain(|other| other != name);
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
