//! The alpha test. A fragment in a hole of a cut-out texture is discarded, so that depths and picks pass through it
//! too. A fragment that lets no light through is treated as opaque from then on.

use fearless_simd::{Level, Simd, dispatch};

use super::buffer::Band;
use crate::data::{Material, Opacity};
use crate::geometry::Pixel;
use crate::raster::{AlphaStage, Barycentrics, Chunker, Fragment, GeometryStage, Span, SurfaceInput, sort_by_material};
use crate::scene::PrimitiveId;

/// A smaller alpha would round to zero in a byte.
const LEAST_ALPHA: f32 = 1.0 / 512.0;

/// A batch of fragments that take the alpha test together.
#[derive(Default)]
pub(super) struct AlphaTest {
    spans: Vec<Span>,
    /// Each fragment's opacity, or `None` if it is in a hole.
    verdicts: Vec<Option<Opacity>>,
    chunker: Chunker,
    barycentrics: Barycentrics,
    alpha: AlphaStage,
}

impl AlphaTest {
    #[inline]
    pub fn add(&mut self, pixel: Pixel, fragment: Fragment) {
        Span::append(&mut self.spans, pixel, fragment, self.verdicts.len());
        self.verdicts.push(Some(Opacity::Translucent));
    }

    /// Tests the fragments that were added, and empties the batch. Returns their opacities in order, with `None` for
    /// each one in a hole.
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        stage: &GeometryStage,
    ) -> impl Iterator<Item = Option<Opacity>> + use<'_, S> {
        let scene = stage.scene();
        let input = SurfaceInput { scene, pose: stage.pose, view: stage.view, filter_width: 1.0, is_wireframe: false };
        sort_by_material(&mut self.spans, scene);
        let mut waiting = &mut self.spans[..];
        while let Some(chunk) = self.chunker.next(&mut waiting, scene) {
            let material = scene.material(chunk.kind.material);
            if !material.may_have_holes() {
                continue;
            }
            self.barycentrics.set_up(simd, &chunk, &input);
            self.alpha.set_up(simd, &chunk, &self.barycentrics, &input);
            for batch in chunk.batches() {
                let alphas = self.alpha.run_with_holes(simd, material, batch);
                for span in batch.spans {
                    for (verdict, place) in self.verdicts[span.indices()].iter_mut().zip(span.places()) {
                        *verdict = opacity_of(alphas.get(place));
                    }
                }
            }
        }
        self.spans.clear();
        self.verdicts.drain(..)
    }
}

/// Returns `None` for an alpha so small that there is a hole.
#[inline]
pub(crate) fn opacity_of(alpha: f32) -> Option<Opacity> {
    let opacity = if alpha < 1.0 - LEAST_ALPHA { Opacity::Translucent } else { Opacity::Opaque };
    (alpha > LEAST_ALPHA).then_some(opacity)
}

pub(super) fn has_cut_outs(stage: &GeometryStage) -> bool {
    stage.scene().materials.iter().any(Material::may_have_holes)
}

/// Applies the alpha test to all the translucent fragments of a band, after a method has drawn them without it.
pub(super) fn test_layers(level: Level, stage: &GeometryStage, band: &mut Band) {
    if !has_cut_outs(stage) {
        return;
    }
    let mut test = AlphaTest::default();
    band.edit_layers(|pixel, _, layers| {
        for layer in layers {
            test.add(pixel, *layer);
        }
    });
    let verdicts: Vec<_> = dispatch!(level, simd => test.run(simd, stage).collect());
    let mut verdicts = verdicts.into_iter();
    band.edit_layers(|_, opaque, layers| {
        for (layer, verdict) in std::mem::take(layers).into_iter().zip(&mut verdicts) {
            match verdict {
                None => {}
                Some(Opacity::Translucent) => layers.push(layer),
                Some(Opacity::Opaque) => {
                    *opaque = layer;
                    layers.clear();
                }
            }
        }
    });
}

/// Returns false if the primitive has a hole at this pixel.
pub(crate) fn passes_alpha_test(stage: &GeometryStage, pixel: Pixel, primitive: PrimitiveId) -> bool {
    let scene = stage.scene();
    if !scene.material(scene.run_of(primitive).material).may_have_holes() {
        return true;
    }
    let mut test = AlphaTest::default();
    test.add(pixel, Fragment { depth: 0.0, primitive });
    dispatch!(Level::new(), simd => test.run(simd, stage).all(|verdict| verdict.is_some()))
}
