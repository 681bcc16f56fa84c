//! Finds the *bulk* of a model: all but the stray points, specks and sky that would shrink it to a dot if they were
//! framed with it.
//!
//! What lies beyond the ball that holds most of the model is put in the cells of a grid, and neighbouring cells make a
//! *cluster*. A mast hangs together with the rest. Each cluster that does not is judged by itself.

use std::collections::HashMap;

use glam::{I64Vec3, Vec3};

use super::median::MedianBall;
use crate::geometry::Aabb;
use crate::scene::topology::DisjointSets;
use crate::scene::{Outliers, Primitives, Scene};

/// Outliers are left in unless they would make the picture this many times smaller.
const LEAST_SHRINKING: f64 = 2.5;

// These are in radii of the median ball.
const CELL_SIZE: f32 = 0.5;
const LARGEST_SPECK: f32 = 0.1;
const NEAREST_SKY: f32 = 4.0;
/// A longer edge leads to a vertex that has gone astray.
const LONGEST_EDGE: f32 = 1000.0;

/// The cluster of the median ball.
const MAIN: usize = 0;

/// Sets the scene's bulk, and counts what is outside it. `most` is in scene space.
pub(super) fn mark_outliers(scene: &mut Scene, most: MedianBall, sample: &[usize]) {
    scene.bulk = find_bulk(scene, most, sample);
    if scene.bulk != scene.bounds {
        scene.outliers = Outliers {
            triangles: count_outside_bulk(scene, &scene.triangles),
            lines: count_outside_bulk(scene, &scene.lines),
            points: count_outside_bulk(scene, &scene.points),
        };
    }
}

fn count_outside_bulk<const N: usize>(scene: &Scene, primitives: &Primitives<N>) -> usize {
    let is_outside = |&vertex: &u32| !scene.bulk.contains(scene.position(vertex));
    primitives.corners.iter().filter(|vertices| vertices.iter().any(is_outside)).count()
}

/// Without outliers, it is the scene's bounds.
fn find_bulk(scene: &Scene, most: MedianBall, sample: &[usize]) -> Aabb {
    let centre = most.centre.as_vec3();
    let radius = most.radius as f32;
    let is_worth_framing = |bulk: Aabb| !bulk.is_empty() && scene.bounds.radius() > LEAST_SHRINKING * bulk.radius();

    // The bulk is at least this, which settles nearly every model.
    let sampled = sample.iter().map(|&vertex| scene.positions[vertex]);
    let least_bulk = Aabb::around(sampled.filter(|position| position.distance(centre) <= radius * 1.001));
    if !radius.is_normal() || !is_worth_framing(least_bulk) {
        return scene.bounds;
    }

    let mut grid = Grid::new(centre, radius);
    grid.add_all(scene, &scene.triangles);
    grid.add_all(scene, &scene.lines);
    grid.add_all(scene, &scene.points);
    let clusters = grid.into_clusters();
    let total = scene.triangles.len() + scene.lines.len() + scene.points.len();
    let mut bulk = clusters[MAIN].bounds;
    for cluster in &clusters[MAIN + 1..] {
        if !cluster.is_outlier(centre, radius, total) {
            bulk = bulk.union(cluster.bounds);
        }
    }
    if is_worth_framing(bulk) { bulk } else { scene.bounds }
}

#[derive(Clone, Copy)]
struct Cluster {
    bounds: Aabb,
    /// From the ball's centre. It may be too little.
    distance: f32,
    primitives: usize,
    cells: usize,
    is_only_points: bool,
}

impl Cluster {
    const EMPTY: Self =
        Self { bounds: Aabb::EMPTY, distance: f32::INFINITY, primitives: 0, cells: 0, is_only_points: true };

    fn merge(&mut self, other: Self) {
        self.bounds = self.bounds.union(other.bounds);
        self.distance = self.distance.min(other.distance);
        self.primitives += other.primitives;
        self.cells += other.cells;
        self.is_only_points &= other.is_only_points;
    }

    fn is_outlier(&self, centre: Vec3, radius: f32, total: usize) -> bool {
        let size = self.bounds.size().length();
        let share = self.primitives as f32 / total as f32;

        let is_speck = size < LARGEST_SPECK * radius;
        let is_hollow = self.distance > (NEAREST_SKY * radius).max(size / 8.0);
        let is_sky = is_hollow && self.bounds.grown(size / 20.0).contains(centre);
        let is_noise = self.is_only_points && self.primitives < 20 + 3 * self.cells && share < 0.05;
        let is_too_far_to_see = size < self.distance / 50.0 && (share < 0.01 || self.primitives < 4);
        is_speck || is_sky || is_noise || is_too_far_to_see
    }
}

struct Grid {
    centre: Vec3,
    radius: f32,
    /// The cells that hold anything, each with its index in the two fields below.
    cells: HashMap<I64Vec3, usize>,
    contents: Vec<Cluster>,
    sets: DisjointSets,
}

impl Grid {
    fn new(centre: Vec3, radius: f32) -> Self {
        Self { centre, radius, cells: HashMap::new(), contents: vec![Cluster::EMPTY], sets: DisjointSets::new(1) }
    }

    fn add_all<const N: usize>(&mut self, scene: &Scene, primitives: &Primitives<N>) {
        for &vertices in &primitives.corners {
            let corners = scene.positions_of(vertices);
            if Aabb::around(corners).size().max_element() <= LONGEST_EDGE * self.radius {
                self.add(corners);
            } else {
                for corner in corners {
                    self.add([corner]);
                }
            }
        }
    }

    fn add<const N: usize>(&mut self, corners: [Vec3; N]) {
        let cells = corners.map(|corner| self.cell_at(corner));
        for &cell in &cells[1..] {
            self.sets.unite(cells[0], cell);
        }
        let bounds = Aabb::around(corners);
        let mut distance = bounds.distance_to(self.centre);
        if let [a, b, c] = corners[..] {
            // The box of a large, slanted face reaches much nearer than the face does.
            let normal = (b - a).cross(c - a).normalize_or_zero();
            distance = distance.max(normal.dot(self.centre - a).abs());
        }
        self.contents[cells[0]].merge(Cluster { bounds, distance, primitives: 1, cells: 0, is_only_points: N == 1 });
    }

    fn cell_at(&mut self, position: Vec3) -> usize {
        if position.distance(self.centre) <= self.radius {
            return MAIN;
        }
        let place = ((position - self.centre) / (CELL_SIZE * self.radius)).floor().as_i64vec3();
        *self.cells.entry(place).or_insert_with(|| {
            self.contents.push(Cluster { cells: 1, ..Cluster::EMPTY });
            self.sets.add()
        })
    }

    /// The main one comes first.
    fn into_clusters(mut self) -> Vec<Cluster> {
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
            let contents = std::mem::replace(&mut self.contents[cell], Cluster::EMPTY);
            self.contents[self.sets.root(cell)].merge(contents);
        }
        let main = self.contents[MAIN];
        let others = self.contents.into_iter().skip(1).filter(|cluster| cluster.primitives > 0);
        std::iter::once(main).chain(others).collect()
    }
}
