//! Finds which texels of each texture the faces cover, so that a texture atlas's unused background does not bleed into
//! its mipmap.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use crate::data::{Coverage, Primitives, Run, TextureMap, UvSet};
use crate::scene::Scene;

/// A texture map, and the triangles that use it.
struct Use<'a> {
    map: &'a mut TextureMap,
    runs: &'a [Run],
}

pub(super) fn leave_out_backgrounds(scene: &mut Scene) {
    if !scene.materials.iter().any(|material| material.is_textured()) {
        return;
    }
    let mut runs_by_material = vec![Vec::new(); scene.materials.len()];
    for &run in &scene.triangles.runs {
        runs_by_material[run.material.0 as usize].push(run);
    }
    let mut uses_by_texture: HashMap<_, Vec<Use>> = HashMap::new();
    for (material, runs) in scene.materials.iter_mut().zip(&runs_by_material) {
        for map in material.maps_mut() {
            uses_by_texture.entry(Arc::as_ptr(&map.texture).addr()).or_default().push(Use { map, runs });
        }
    }
    uses_by_texture.into_par_iter().for_each(|(_, mut uses)| {
        let Some(coverage) = coverage_of(&uses, &scene.triangles) else { return };
        let [first, others @ ..] = &mut uses[..] else { return };
        Arc::make_mut(&mut first.map.texture).leave_out_background(coverage);
        for other in others {
            other.map.texture = Arc::clone(&first.map.texture);
        }
    });
}

/// Returns `None` unless the texture is an atlas with some unused background.
fn coverage_of(uses: &[Use], triangles: &Primitives<3>) -> Option<Coverage> {
    if uses.iter().all(|used| used.runs.is_empty()) {
        return None;
    }
    let mut coverage = Coverage::of(&uses.first()?.map.texture);
    for Use { map, runs } in uses {
        let uvs = match map.uv_set {
            UvSet::First => &triangles.uvs,
            UvSet::Second => &triangles.second_uvs,
        };
        for triangle in runs.iter().flat_map(|run| run.range()) {
            coverage
                .add(uvs.at_three_corners(triangle).map(|uv| map.transform.transform_point2(uv)), map.sampler.wrap)?;
        }
    }
    (!coverage.is_whole()).then_some(coverage)
}
