//! Which way a key points.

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
    /// To the right and upwards.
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

    /// The neighbour of an index in a ring of `count`.
    pub fn around(self, index: usize, count: usize) -> usize {
        match self {
            Self::Back => (index + count - 1) % count,
            Self::Forward => (index + 1) % count,
        }
    }

    /// The neighbour of one choice in a ring of them. From a value that is none of them, it is the first.
    pub fn through<T: Copy + PartialEq>(self, choices: &[T], current: T) -> T {
        match choices.iter().position(|&choice| choice == current) {
            Some(index) => choices[self.around(index, choices.len())],
            None => choices[0],
        }
    }
}

/// The enum's next variant, or after the last its first.
pub(super) fn next_variant<T: strum::VariantArray + Copy + PartialEq>(current: T) -> T {
    Step::Forward.through(T::VARIANTS, current)
}
