//! Tells the parts of a model from stray points, tiny parts and a sky dome.
//!
//! The primitives beyond the median ball are put in the cells of a grid, and neighbouring cells form a connected
//! *component*. So a mast stays joined to the rest of its ship. Each component that is not joined to the ball is judged
//! by itself.

use std::collections::HashMap;

use glam::{I64Vec3, Vec3};

use super::median::Directions;
use crate::data::Primitives;
use crate::geometry::{Aabb, DisjointSets};
use crate::scene::Scene;

// These lengths are in radii of the median ball.
const CELL_SIZE: f32 = 0.5;
const LARGEST_TINY_PART: f32 = 0.1;
/// A component with few of the primitives must be about as large as the model to be a part of it.
const SMALLEST_COARSE_PART: f32 = 1.5;
const NEAREST_SKY: f32 = 4.0;
/// A nearer shell that faces outwards is a housing.
const NEAREST_OUTWARD_SKY: f32 = 10.0;
/// A longer line, or a longer needle of a triangle, leads to a vertex that has gone astray.
const LONGEST_NEEDLE: f32 = 100.0;
const LONGEST_EDGE: f32 = 1000.0;

/// The least solid angle of a sky, in steradians. A dome fills 2π, and walls without a roof much less.
const LEAST_SKY_ANGLE: f32 = 5.0;

/// The index of the component that holds the median ball.
const MAIN: usize = 0;

/// Returns the bounds of the primitives `within` a box, without the outliers. `centre` and `radius` are the median
/// ball's.
pub(super) fn bounds_of_parts(scene: &Scene, within: Aabb, centre: Vec3, radius: f32) -> Aabb {
    let mut grid =
        Grid { centre, radius, cells: HashMap::new(), contents: vec![Component::EMPTY], sets: DisjointSets::new(1) };
    grid.add_all(scene, &scene.triangles, within);
    grid.add_all(scene, &scene.lines, within);
    grid.add_all(scene, &scene.points, within);
    let components = grid.into_components();
    let total = components.iter().map(|component| component.primitives).sum();
    let parts = components[MAIN + 1..].iter().filter(|component| !component.is_outlier(radius, total));
    parts.fold(components[MAIN].bounds, |bounds, part| bounds.union(part.bounds))
}

#[derive(Clone, Copy)]
struct Component {
    bounds: Aabb,
    /// A lower bound on the distance from the ball's centre.
    distance: f32,
    primitives: usize,
    cells: usize,
    is_only_points: bool,
    /// The directions of the component's points, as seen from the ball's centre.
    directions: Directions,
    /// The solid angle that its faces fill, as seen from there. Front faces count as negative.
    solid_angle: f32,
}

impl Component {
    const EMPTY: Self = Self {
        bounds: Aabb::EMPTY,
        distance: f32::INFINITY,
        primitives: 0,
        cells: 0,
        is_only_points: true,
        directions: Directions::NONE,
        solid_angle: 0.0,
    };

    fn merge(&mut self, other: Self) {
        self.bounds = self.bounds.union(other.bounds);
        self.distance = self.distance.min(other.distance);
        self.primitives += other.primitives;
        self.cells += other.cells;
        self.is_only_points &= other.is_only_points;
        self.directions = self.directions.union(other.directions);
        self.solid_angle += other.solid_angle;
    }

    fn is_outlier(&self, radius: f32, total: usize) -> bool {
        let size = self.bounds.size().length();
        let share = self.primitives as f32 / total as f32;
        let is_tiny = size < LARGEST_TINY_PART * radius;
        let is_small_and_far =
            share < 0.01 && size < SMALLEST_COARSE_PART * radius && self.distance > NEAREST_SKY * radius;
        let is_lone_face = self.primitives < 4 && size < self.distance / 2.0;
        let is_noise = share < 0.05 && self.is_only_points && self.primitives < 100 + 3 * self.cells;
        let is_too_far_to_see = share < 0.03 && size < self.distance / 25.0;
        is_tiny || is_small_and_far || is_lone_face || is_noise || is_too_far_to_see || self.is_sky(radius)
    }

    /// Returns whether the component is a hollow shell, all around the model and far from it.
    fn is_sky(&self, radius: f32) -> bool {
        let is_hollow = self.distance > self.bounds.size().length() / 8.0;
        let surrounds = self.directions.surround() || self.solid_angle.abs() > LEAST_SKY_ANGLE;
        let nearest = if self.solid_angle > 0.0 { NEAREST_OUTWARD_SKY } else { NEAREST_SKY };
        is_hollow && surrounds && self.distance > nearest * radius
    }
}

/// Returns the solid angle that a triangle fills as seen from zero, which is positive from behind (Van Oosterom and
/// Strackee, 1983).
fn solid_angle(corners: [Vec3; 3]) -> f32 {
    let [a, b, c] = corners.map(Vec3::normalize_or_zero);
    2.0 * a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
}

struct Grid {
    centre: Vec3,
    radius: f32,
    /// Maps each cell that holds anything to its index in `contents` and `sets`.
    cells: HashMap<I64Vec3, usize>,
    contents: Vec<Component>,
    sets: DisjointSets,
}

impl Grid {
    fn add_all<const N: usize>(&mut self, scene: &Scene, primitives: &Primitives<N>, within: Aabb) {
        for &vertices in primitives.corners.iter() {
            let corners = scene.positions_of(vertices);
            if !corners.iter().all(|&corner| within.contains(corner)) {
                continue;
            }
            if self.has_a_corner_astray(corners) {
                for corner in corners {
                    self.add([corner]);
                }
            } else {
                self.add(corners);
            }
        }
    }

    fn has_a_corner_astray<const N: usize>(&self, corners: [Vec3; N]) -> bool {
        let length = Aabb::around(corners).size().max_element();
        let width = match corners[..] {
            [a, b, c] => a.distance(b).min(b.distance(c)).min(c.distance(a)),
            _ => 0.0,
        };
        let longest = if width < self.radius { LONGEST_NEEDLE } else { LONGEST_EDGE };
        length > longest * self.radius
    }

    fn add<const N: usize>(&mut self, corners: [Vec3; N]) {
        let cells = corners.map(|corner| self.cell_at(corner));
        for &cell in &cells[1..] {
            self.sets.unite(cells[0], cell);
        }
        let bounds = Aabb::around(corners);
        let distance = bounds.distance_to(self.centre);
        let mut added = Component { bounds, distance, primitives: 1, is_only_points: N == 1, ..Component::EMPTY };
        match corners.map(|corner| corner - self.centre)[..] {
            _ if cells[0] == MAIN => {}
            [point] => added.directions = Directions::of(point.as_dvec3()),
            [a, b, c] => {
                // The box of a large, slanted face reaches much nearer than the face does.
                added.distance = distance.max((b - a).cross(c - a).normalize_or_zero().dot(a).abs());
                added.solid_angle = solid_angle([a, b, c]);
            }
            _ => {}
        }
        self.contents[cells[0]].merge(added);
    }

    fn cell_at(&mut self, position: Vec3) -> usize {
        if position.distance(self.centre) <= self.radius {
            return MAIN;
        }
        let place = ((position - self.centre) / (CELL_SIZE * self.radius)).floor().as_i64vec3();
        *self.cells.entry(place).or_insert_with(|| {
            self.contents.push(Component { cells: 1, ..Component::EMPTY });
            self.sets.add()
        })
    }

    /// Returns the connected components, with the main one first.
    fn into_components(mut self) -> Vec<Component> {
        for (&place, &cell) in &self.cells {
            if self.contents[cell].distance <= (1.0 + CELL_SIZE) * self.radius {
                self.sets.unite(MAIN, cell);
            }
            // Of the 26 neighbours, the other 13 find this cell in their turn.
            for number in 0..13 {
                let step = I64Vec3::new(number % 3, number / 3 % 3, number / 9) - 1;
                if let Some(&neighbour) = self.cells.get(&place.saturating_add(step)) {
                    self.sets.unite(cell, neighbour);
                }
            }
        }
        for cell in 0..self.contents.len() {
            let contents = std::mem::replace(&mut self.contents[cell], Component::EMPTY);
            self.contents[self.sets.root(cell)].merge(contents);
        }
        let main = self.contents[MAIN];
        let others = self.contents.into_iter().skip(1).filter(|component| component.primitives > 0);
        std::iter::once(main).chain(others).collect()
    }
}
