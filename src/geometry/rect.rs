//! Pixels and rectangles of them. Pixel (0, 0) is top left, and is sampled at its centre, (0.5, 0.5).

use std::ops::Range;

use glam::{DVec2, dvec2};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pixel {
    pub x: i32,
    pub y: i32,
}

impl Pixel {
    pub fn centre(self) -> DVec2 {
        dvec2(f64::from(self.x) + 0.5, f64::from(self.y) + 0.5)
    }

    pub fn neighbours(self) -> [Self; 4] {
        [(-1, 0), (1, 0), (0, -1), (0, 1)].map(|(x, y)| Self { x: self.x + x, y: self.y + y })
    }

    pub fn containing(point: DVec2) -> Self {
        Self { x: point.x.floor() as i32, y: point.y.floor() as i32 }
    }
}

/// The pixels from (`left`, `top`) up to, but not including, (`right`, `bottom`).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PixelRect {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl PixelRect {
    /// An inside-out rectangle, whose union with any rectangle is that rectangle.
    pub const NOWHERE: Self = Self { left: i32::MAX, top: i32::MAX, right: i32::MIN, bottom: i32::MIN };

    pub fn sized(width: i32, height: i32) -> Self {
        Self { left: 0, top: 0, right: width, bottom: height }
    }

    /// Returns the square of a pixel and `radius` more pixels on each side.
    pub fn around(Pixel { x, y }: Pixel, radius: i32) -> Self {
        Self { left: x - radius, top: y - radius, right: x + radius + 1, bottom: y + radius + 1 }
    }

    /// Returns the pixels whose centres lie between two points.
    pub fn of_centres_between(low: DVec2, high: DVec2) -> Self {
        let start = (low - 0.5).ceil();
        let end = (high + 0.5).floor();
        Self { left: start.x as i32, top: start.y as i32, right: end.x as i32, bottom: end.y as i32 }
    }

    pub fn width(self) -> i32 {
        self.right - self.left
    }

    pub fn height(self) -> i32 {
        self.bottom - self.top
    }

    pub fn longer_side(self) -> i32 {
        self.width().max(self.height())
    }

    pub fn is_empty(self) -> bool {
        self.left >= self.right || self.top >= self.bottom
    }

    #[inline]
    pub fn is_one_pixel(self) -> bool {
        (self.width() == 1) & (self.height() == 1)
    }

    pub fn area(self) -> usize {
        self.columns().len() * self.rows().len()
    }

    pub fn columns(self) -> Range<i32> {
        self.left..self.right
    }

    pub fn rows(self) -> Range<i32> {
        self.top..self.bottom
    }

    pub fn pixels(self) -> impl Iterator<Item = Pixel> {
        self.rows().flat_map(move |y| self.columns().map(move |x| Pixel { x, y }))
    }

    pub fn contains(self, pixel: Pixel) -> bool {
        self.columns().contains(&pixel.x) && self.rows().contains(&pixel.y)
    }

    pub fn intersection(self, other: Self) -> Self {
        let common = Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        };
        if common.is_empty() { Self::default() } else { common }
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// Returns the same region of a picture that has `factor` × `factor` pixels in place of each.
    pub fn magnified(self, factor: i32) -> Self {
        let Self { left, top, right, bottom } = self;
        Self { left: left * factor, top: top * factor, right: right * factor, bottom: bottom * factor }
    }

    /// Returns the four quarters, in reading order. Some quarters of a thin rectangle may be empty.
    pub fn quarters(self) -> [Self; 4] {
        let x = self.left + self.width() / 2;
        let y = self.top + self.height() / 2;
        [
            Self { right: x, bottom: y, ..self },
            Self { left: x, bottom: y, ..self },
            Self { right: x, top: y, ..self },
            Self { left: x, top: y, ..self },
        ]
    }
}

/// Returns the smallest range that contains two ranges, either of which may be empty.
#[inline]
pub(crate) fn hull(one: &Range<i32>, other: &Range<i32>) -> Range<i32> {
    match (one.is_empty(), other.is_empty()) {
        (true, true) => 0..0,
        (true, false) => other.clone(),
        (false, true) => one.clone(),
        (false, false) => one.start.min(other.start)..one.end.max(other.end),
    }
}
