//! Shading by depth alone, for what has no normal to be lit by: wires, and the points of a bare scan.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::camera::View;
use crate::geometry::Pixel;
use crate::raster::{Batch, Channel, VectorChannels};
use crate::scene::PrimitiveKind;
use crate::simd::{Floats, LANES, Vectors, exp};
use crate::visibility::BufferView;

/// A wireframe hides nothing, so distance is shown by dimming.
#[simd]
pub(in crate::shade) fn dim_by_depth<'a, S: Simd>(
    simd: S,
    view: &View,
    batch: Batch,
    colours: &VectorChannels,
    light: &'a mut VectorChannels,
) -> &'a VectorChannels {
    let mut depths = Channel::default();
    fill_with_depths(simd, batch, &mut depths);
    let per_distance = (view.far - view.near).recip() as f32;
    for start in batch.eights() {
        let way_back = (distances_at(depths.load(simd, start), view) - view.transform.near) * per_distance;
        let nearness = -way_back.max(0.0).min(1.0) + 1.0;
        light.store(start, colours.load(simd, start) * (nearness * nearness * 1.3 + 0.06));
    }
    light
}

/// Eye-dome lighting (Boucheny, 2009): darkens a point that lies behind its neighbours.
#[derive(Default)]
pub(in crate::shade) struct EyeDome {
    depths: Channel,
    neighbours: [Channel; 4],
    brightness: Channel,
}

impl EyeDome {
    /// A step across, a step down and a weight. The upper left counts for more, as if the light came from there.
    const NEIGHBOURS: [(i32, i32, f32); 4] = [(-1, 0, 1.5), (0, -1, 1.5), (1, 0, 0.5), (0, 1, 0.5)];

    /// Finds how bright each fragment is. A line keeps its colour.
    #[simd]
    pub fn find<S: Simd>(&mut self, simd: S, kind: PrimitiveKind, view: &View, buffer: BufferView, batch: Batch) {
        if kind != PrimitiveKind::Point {
            self.brightness.fill(1.0);
            return;
        }
        fill_with_depths(simd, batch, &mut self.depths);
        self.read_neighbours(view.point_size, buffer, batch);
        let per_spacing = (view.scale.y / f64::from(view.point_size)) as f32;
        for start in batch.eights() {
            let distance = distances_at(self.depths.load(simd, start), view);
            let w = if view.is_perspective() { distance } else { Floats::splat(simd, 1.0) };
            let mut obscurance = Floats::splat(simd, 0.0);
            for (depths, (.., weight)) in self.neighbours.iter().zip(Self::NEIGHBOURS) {
                let slope = (distance - distances_at(depths.load(simd, start), view)) * per_spacing / w;
                obscurance += slope.max(0.0).min(3.0) * weight;
            }
            self.brightness.store(start, exp(obscurance * -0.4) * 0.88 + 0.12);
        }
    }

    /// Where there is none, a point is its own neighbour.
    fn read_neighbours(&mut self, spacing: i32, buffer: BufferView, batch: Batch) {
        for span in batch.spans {
            for (depths, (across, down, _)) in self.neighbours.iter_mut().zip(Self::NEIGHBOURS) {
                let y = span.first.y + down * spacing;
                for (x, place) in (span.first.x + across * spacing..).zip(span.places()) {
                    depths.set(place, buffer.front(Pixel { x, y }).map_or(span.depth, |neighbour| neighbour.depth));
                }
            }
        }
    }

    #[simd]
    pub fn light_those_without_normals<S: Simd>(
        &self,
        simd: S,
        batch: Batch,
        normals: &VectorChannels,
        colours: &VectorChannels,
        light: &mut VectorChannels,
    ) {
        for start in batch.eights() {
            let has_normal = normals.load(simd, start).has_direction();
            let dimmed = colours.load(simd, start) * self.brightness.load(simd, start);
            light.store(start, Vectors::select(has_normal, light.load(simd, start), dimmed));
        }
    }
}

/// Gives each fragment the depth of its span.
#[inline(always)]
fn fill_with_depths<S: Simd>(simd: S, batch: Batch, depths: &mut Channel) {
    for span in batch.spans {
        for start in span.places().step_by(LANES) {
            depths.store(start, Floats::splat(simd, span.depth));
        }
    }
}

/// As [`View::distance_at`].
#[inline(always)]
fn distances_at<S: Simd>(depths: Floats<S>, view: &View) -> Floats<S> {
    if view.is_perspective() { -depths.recip() } else { depths }
}
