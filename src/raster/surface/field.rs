//! The colours that a field gives to fragments. Its value is blended across a primitive, and only then mapped.

use fearless_simd::prelude::*;
use glam::DVec3;

use super::barycentrics::Barycentrics;
use super::batch::{Batch, Channel, VectorChannels};
use super::chunk::Chunk;
use super::planes::Planes;
use crate::colour::{opaque, to_linear};
use crate::scene::{Colouring, CornerValues, Scene};

#[derive(Default)]
pub(crate) struct FieldStage {
    /// For each slot of the chunk. They stay `f64`, since a field may vary by little about a great value.
    corners: Vec<CornerValues>,
    barycentrics: Planes<3>,
    homogeneous: [Channel; 3],
    colours: VectorChannels,
}

impl FieldStage {
    pub fn set_up(&mut self, colouring: &Colouring, chunk: &Chunk, barycentrics: &Barycentrics, scene: &Scene) {
        self.corners.clear();
        self.corners.extend(chunk.primitives.as_flattened().iter().map(|&id| colouring.corner_values(id, scene)));
        self.barycentrics.restart(barycentrics);
        for eight in &barycentrics.eights {
            self.barycentrics.push([eight.of_b, eight.of_c, eight.whole]);
        }
    }

    pub fn run<S: Simd>(&mut self, simd: S, colouring: &Colouring, scene: &Scene, batch: Batch) -> &VectorChannels {
        self.barycentrics.interpolate(simd, batch, &mut self.homogeneous);
        for span in batch.spans {
            let corners = &self.corners[usize::from(span.slot)];
            for place in span.places() {
                let [of_b, of_c, whole] = self.homogeneous.each_ref().map(|channel| f64::from(channel.get(place)));
                // A pixel's centre may lie just outside its primitive.
                let areas = DVec3::new(whole - of_b - of_c, of_b, of_c).max(DVec3::ZERO);
                let value = corners.at(areas / areas.element_sum().max(f64::MIN_POSITIVE));
                self.colours.set(place, to_linear(opaque(colouring.colour(value, scene))).truncate());
            }
        }
        &self.colours
    }
}
