//! The values of fields: named arrays of numbers, and the kinds of element that they are given for.

use glam::DVec3;
use smart_default::SmartDefault;

/// The kinds of element that values can be given for. Each kind is numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Element {
    Vertex,
    /// Faces, lines and points go by their numbers in the file, before triangulation.
    Face,
    Line,
    Point,
    /// Nodes and cells belong to the volume that has this index.
    Node(usize),
    Cell(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ElementId {
    pub element: Element,
    pub index: u32,
}

/// Says whether a field's values, or a mesh's colours, are given for vertices or for faces.
///
/// ```
/// use hither::{Association, Mesh};
///
/// let triangle = Mesh::new("triangle", [[0, 0, 0], [1, 0, 0], [0, 1, 0]])
///     .with_faces([[0, 1, 2]])
///     .with_field("height", Association::Vertex, [0.0, 0.0, 1.0])
///     .with_colors(Association::Face, [[255, 128, 0]]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Association {
    /// There is a value for each vertex or point. The values are interpolated across a face.
    Vertex,
    /// There is a value for each face, or for each cell of a volume. It holds for the whole face or cell.
    Face,
}

impl Element {
    pub fn at(self, index: u32) -> ElementId {
        ElementId { element: self, index }
    }

    pub fn association(self) -> Association {
        match self {
            Self::Vertex | Self::Node(_) => Association::Vertex,
            Self::Face | Self::Line | Self::Point | Self::Cell(_) => Association::Face,
        }
    }
}

/// A list of numbers, kept exactly in the narrowest type that holds them all. So a scan's labels take a byte each.
#[derive(Clone, Debug, SmartDefault)]
pub(crate) enum Numbers {
    #[default]
    Bytes(Vec<u8>),
    Shorts(Vec<u16>),
    Floats(Vec<f32>),
    Doubles(Vec<f64>),
}

/// An array has one *tuple* of components for each vertex, face or cell.
#[derive(Clone, Debug)]
pub(crate) struct Array {
    pub name: String,
    /// The number of components in a tuple, which is at least one.
    pub components: usize,
    pub numbers: Numbers,
}

impl Numbers {
    pub fn len(&self) -> usize {
        match self {
            Self::Bytes(numbers) => numbers.len(),
            Self::Shorts(numbers) => numbers.len(),
            Self::Floats(numbers) => numbers.len(),
            Self::Doubles(numbers) => numbers.len(),
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> f64 {
        match self {
            Self::Bytes(numbers) => numbers[index].into(),
            Self::Shorts(numbers) => numbers[index].into(),
            Self::Floats(numbers) => numbers[index].into(),
            Self::Doubles(numbers) => numbers[index],
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    #[inline]
    pub fn push(&mut self, number: f64) {
        match self {
            Self::Bytes(numbers) if f64::from(number as u8) == number => numbers.push(number as u8),
            Self::Shorts(numbers) if f64::from(number as u16) == number => numbers.push(number as u16),
            Self::Floats(numbers) if f64::from(number as f32) == number || number.is_nan() => {
                numbers.push(number as f32);
            }
            Self::Doubles(numbers) => numbers.push(number),
            _ => self.widen_and_push(number),
        }
    }

    #[cold]
    fn widen_and_push(&mut self, number: f64) {
        *self = match self {
            Self::Bytes(numbers) => Self::Shorts(numbers.iter().map(|&number| number.into()).collect()),
            Self::Shorts(numbers) => Self::Floats(numbers.iter().map(|&number| number.into()).collect()),
            Self::Floats(_) | Self::Doubles(_) => Self::Doubles(self.iter().collect()),
        };
        self.push(number);
    }
}

impl Extend<f64> for Numbers {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, numbers: I) {
        for number in numbers {
            self.push(number);
        }
    }
}

impl FromIterator<f64> for Numbers {
    fn from_iter<I: IntoIterator<Item = f64>>(numbers: I) -> Self {
        let mut all = Self::default();
        all.extend(numbers);
        all
    }
}

impl Array {
    pub fn empty(name: impl Into<String>, components: usize) -> Self {
        Self { name: name.into(), components, numbers: Numbers::default() }
    }

    /// Returns the number of tuples.
    pub fn len(&self) -> usize {
        self.numbers.len() / self.components
    }

    #[inline]
    pub fn get(&self, index: usize, component: usize) -> f64 {
        self.numbers.get(index * self.components + component)
    }

    #[inline]
    pub fn tuple(&self, index: usize) -> impl Iterator<Item = f64> {
        (0..self.components).map(move |component| self.get(index, component))
    }

    /// Returns a tuple's first three components, with zeros for any that it lacks.
    #[inline]
    pub fn vector(&self, index: usize) -> DVec3 {
        [0, 1, 2].map(|axis| if axis < self.components { self.get(index, axis) } else { 0.0 }).into()
    }

    /// Returns one component of a tuple, or the tuple's length if no component is given.
    #[inline]
    pub fn value(&self, index: usize, component: Option<usize>) -> f64 {
        match component {
            Some(component) => self.get(index, component),
            None => length_of(self.tuple(index)),
        }
    }

    /// Makes an array of the tuples at these indices.
    pub fn gathered(&self, indices: &[u32]) -> Self {
        let numbers = indices.iter().flat_map(|&index| self.tuple(index as usize)).collect();
        Self { name: self.name.clone(), components: self.components, numbers }
    }
}

pub(crate) fn length_of(components: impl IntoIterator<Item = f64>) -> f64 {
    components.into_iter().map(|component| component * component).sum::<f64>().sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_widen_only_as_far_as_they_must_and_stay_exact() {
        let given = [7.0, 300.0, -0.5, 0.1];
        let kept = |count: usize| Numbers::from_iter(given[..count].iter().copied());
        assert!(matches!(kept(1), Numbers::Bytes(_)));
        assert!(matches!(kept(2), Numbers::Shorts(_)));
        assert!(matches!(kept(3), Numbers::Floats(_)));
        assert!(kept(4).iter().eq(given));
    }
}
