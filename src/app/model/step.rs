//! The directions that actions take: four across the picture, and two through a list or along a line.

use glam::DVec2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Left,
    Right,
    Up,
    Down,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Back,
    Forward,
}

impl Direction {
    /// Returns a unit vector whose x is to the right and whose y is upwards.
    pub fn vector(self) -> DVec2 {
        match self {
            Self::Left => DVec2::NEG_X,
            Self::Right => DVec2::X,
            Self::Up => DVec2::Y,
            Self::Down => DVec2::NEG_Y,
        }
    }
}

impl Step {
    pub fn sign(self) -> f64 {
        match self {
            Self::Back => -1.0,
            Self::Forward => 1.0,
        }
    }

    /// Returns the neighbour of an index in a ring of `count`.
    pub fn around(self, index: usize, count: usize) -> usize {
        match self {
            Self::Back => (index + count - 1) % count,
            Self::Forward => (index + 1) % count,
        }
    }

    /// Returns the neighbour of `current` in a ring of choices, or the first choice if `current` is not among them.
    pub fn through<T: Copy + PartialEq>(self, choices: &[T], current: T) -> T {
        match choices.iter().position(|&choice| choice == current) {
            Some(index) => choices[self.around(index, choices.len())],
            None => choices[0],
        }
    }
}

/// Returns the enum's next variant, and after the last one the first.
pub(super) fn next_variant<T: strum::VariantArray + Copy + PartialEq>(current: T) -> T {
    Step::Forward.through(T::VARIANTS, current)
}
