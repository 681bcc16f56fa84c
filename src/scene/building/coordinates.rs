//! The coordinates, as fields.

use crate::scene::{Scene, Summary, ValueRange};

/// A mesh's vertices are as dense as its author liked, so only a cloud's have percentiles that mean something.
pub(super) fn summarise_coordinates(scene: &Scene, sample: &[usize]) -> [Summary; 3] {
    let sample = if scene.triangles.is_empty() { sample } else { &[] };
    let of_bulk = [scene.bulk.min, scene.bulk.max].map(|corner| scene.to_file_space(corner));
    let [low, high] = scene.file_bounds;
    [0, 1, 2].map(|axis| {
        let coordinates = sample.iter().map(|&vertex| scene.to_file_space(scene.positions[vertex])[axis]).collect();
        let mut summary = Summary::between(ValueRange { low: low[axis], high: high[axis] }, coordinates);
        if scene.has_outliers() && sample.is_empty() {
            summary.usual = Some(ValueRange { low: of_bulk[0][axis], high: of_bulk[1][axis] });
        }
        summary
    })
}
