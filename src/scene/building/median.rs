//! Where most of a model is, by figures that no outlier can move.

use glam::DVec3;

use crate::scene::Primitives;

const MOST_SAMPLED: usize = 4096;

/// The ball about a model's median that holds two thirds of its corners.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct MedianBall {
    pub centre: DVec3,
    pub radius: f64,
}

impl MedianBall {
    /// A scanner writes 0,0,0 where it saw nothing, and may do so for most of its points. Those are not counted.
    pub fn of(points: impl Iterator<Item = DVec3>) -> Self {
        let points: Vec<DVec3> = points.filter(|&point| point != DVec3::ZERO).collect();
        if points.is_empty() {
            return Self::default();
        }
        let centre = DVec3::from_array([0, 1, 2].map(|axis| quantile(points.iter().map(|point| point[axis]), 0.5)));
        Self { centre, radius: quantile(points.iter().map(|point| point.distance(centre)), 2.0 / 3.0) }
    }
}

fn quantile(values: impl Iterator<Item = f64>, fraction: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let place = (values.len() as f64 * fraction) as usize;
    *values.select_nth_unstable_by(place, f64::total_cmp).1
}

/// The vertices of an even sample of all corners. It steps by the golden ratio, which no pattern in a file keeps time
/// with.
pub(super) fn sample_vertices(triangles: &Primitives<3>, lines: &Primitives<2>, points: &Primitives<1>) -> Vec<usize> {
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

    let lists = [triangles.corners.as_flattened(), lines.corners.as_flattened(), points.corners.as_flattened()];
    let total: usize = lists.iter().map(|corners| corners.len()).sum();
    let mut sample = Vec::new();
    for corners in lists {
        if total <= MOST_SAMPLED {
            sample.extend(corners.iter().map(|&vertex| vertex as usize));
            continue;
        }
        for step in 0..corners.len() * MOST_SAMPLED / total {
            let fraction = (step as f64 * GOLDEN_RATIO).fract();
            sample.push(corners[(fraction * corners.len() as f64) as usize] as usize);
        }
    }
    sample
}
