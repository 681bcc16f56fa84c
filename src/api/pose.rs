//! Hiding and moving objects, and cutting a model open.

use glam::DVec3;

use crate::data::{LARGEST_COORDINATE, is_usable};
use crate::geometry::Side;
use crate::scene::{FileSection, Move, NamedPose};

/// A cut across one axis. The cut through a closed shell is capped and hatched, and a volume shows its field there.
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
    /// The first coordinate.
    X,
    /// The second coordinate.
    Y,
    /// The third coordinate.
    Z,
}

impl NamedPose {
    /// Hides an object, as `--hide` does.
    pub fn hide(&mut self, name: &str) {
        add_once(&mut self.hidden, name);
    }

    /// Shows an object although its parent is hidden, as `--show` does. To undo [`Self::hide`], use [`Self::forget`].
    pub fn show(&mut self, name: &str) {
        add_once(&mut self.shown, name);
    }

    /// Shows an object and hides all that is neither isolated nor shown, as `--isolate` does.
    pub fn isolate(&mut self, name: &str) {
        add_once(&mut self.isolated, name);
    }

    /// Undoes every [`Self::hide`], [`Self::show`] and [`Self::isolate`] that was given exactly this name.
    pub fn forget(&mut self, name: &str) {
        for names in [&mut self.hidden, &mut self.shown, &mut self.isolated] {
            names.retain(|other| other != name);
        }
    }

    /// Shows every object. Moves and the section stay.
    pub fn show_all(&mut self) {
        *self = Self { moves: std::mem::take(&mut self.moves), section: self.section, ..Self::default() };
    }

    /// Shifts an object. Moves add up, and a child's are added to its parent's.
    pub fn move_by(&mut self, name: &str, offset: [f64; 3]) {
        let earlier = self.moves.iter().find(|moved| moved.name == name).map_or(DVec3::ZERO, |moved| moved.by);
        let by = earlier + DVec3::from(offset);
        if is_usable(by) {
            self.moves.retain(|moved| moved.name != name);
            self.moves.push(Move { name: name.to_owned(), by });
        }
    }

    /// Cuts the model open, or with `None` makes it whole again.
    pub fn set_section(&mut self, section: Option<Section>) {
        if section.is_none_or(|Section(cut)| cut.at.abs() < LARGEST_COORDINATE) {
            self.section = section.map(|Section(cut)| cut);
        }
    }
}

/// Keeps the list from growing in a program that repeats a call for every frame.
fn add_once(names: &mut Vec<String>, name: &str) {
    if !names.iter().any(|other| other == name) {
        names.push(name.to_owned());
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
