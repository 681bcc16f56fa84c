//! Axis-aligned bounding boxes (AABBs).

use glam::{BVec3, Vec3, Vec3A};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aabb {
    pub min: Vec3,
    pub max: Vec3,
}

impl Aabb {
    /// The empty box. Its union with any box is that box.
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    #[inline]
    pub fn around(points: impl IntoIterator<Item: Into<Vec3A>>) -> Self {
        let mut min = Vec3A::INFINITY;
        let mut max = Vec3A::NEG_INFINITY;
        for point in points {
            let point = point.into();
            min = min.min(point);
            max = max.max(point);
        }
        Self { min: min.into(), max: max.into() }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    pub fn shifted(self, offset: Vec3) -> Self {
        Self { min: self.min + offset, max: self.max + offset }
    }

    pub fn grown(self, margin: f32) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Grows the box by its rounding error, so that it [overlaps](Self::overlaps) the boxes that it only touched.
    #[inline]
    pub fn grown_by_rounding(self) -> Self {
        self.grown(self.magnitude() * 2.0 * f32::EPSILON)
    }

    pub fn is_empty(self) -> bool {
        self.min.x > self.max.x
    }

    /// Returns true if the boxes overlap. Boxes that only touch do not.
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        let [min, max, other_min, other_max] = [self.min, self.max, other.min, other.max].map(Vec3A::from);
        (min.cmplt(other_max) & other_min.cmplt(max)).all()
    }

    /// Returns the largest absolute coordinate, which sets the size of rounding errors.
    pub fn magnitude(self) -> f32 {
        self.min.abs().max(self.max.abs()).max_element()
    }

    pub fn contains(self, point: Vec3) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }

    pub fn encloses(self, other: Self) -> bool {
        self.contains(other.min) && self.contains(other.max)
    }

    /// Returns the distance from a point to the box, which is zero for a point inside.
    pub fn distance_to(self, point: Vec3) -> f32 {
        point.clamp(self.min, self.max).distance(point)
    }

    pub fn centre(self) -> Vec3 {
        self.min * 0.5 + self.max * 0.5
    }

    pub fn size(self) -> Vec3 {
        self.max - self.min
    }

    /// Returns half the length of the diagonal.
    pub fn radius(self) -> f64 {
        self.size().as_dvec3().length() / 2.0
    }

    /// Returns the corners. Bit `i` of a corner's index is set if it has the greater coordinate along axis `i`.
    pub fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|i| Vec3::select(BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min))
    }

    /// Returns each edge once, even if the box is flat.
    pub fn edges(self) -> impl Iterator<Item = [Vec3; 2]> {
        let corners = self.corners();
        let flat_axes = self.min.cmpeq(self.max).bitmask() as usize;
        // An edge joins two corners whose indices differ in one bit.
        let starts = (0..corners.len()).filter(move |corner| corner & flat_axes == 0);
        starts.flat_map(move |corner| {
            let axes = [1, 2, 4].into_iter().filter(move |axis| corner & axis == 0);
            axes.map(move |axis| [corners[corner], corners[corner | axis]])
        })
    }
}
