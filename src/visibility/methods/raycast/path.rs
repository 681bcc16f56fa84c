//! One ray's path through the BVH, box by box, for explaining the method. Recording every ray's path would take too
//! much memory, so the ray that is asked for is cast again.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{EnteredNode, PrimaryPacket, RayCaster};
use crate::data::ObjectId;
use crate::geometry::{Aabb, Pixel, Ray};
use crate::partition::Link;
use crate::raster::{GeometryStage, sample_point};
use crate::simd::LANES;

#[derive(Debug)]
pub(crate) struct RayPath {
    pub pixel: Pixel,
    pub ray: Ray,
    /// The boxes in the order in which they were visited. The first is that of the whole scene.
    pub boxes: Vec<EnteredBox>,
    /// The distance to the nearest hit.
    pub hit: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct EnteredBox {
    pub bounds: Aabb,
    /// The number of boxes that enclose this one.
    pub level: usize,
    /// The distance at which the ray enters the box.
    pub entry: f64,
    /// The object, if this is the box of one part of the BVH.
    pub object: Option<ObjectId>,
    pub outcome: BoxOutcome,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum BoxOutcome {
    /// The box begins beyond an opaque hit.
    Skipped,
    /// The ray enters some of the box's children.
    Opened,
    /// The ray enters none of the box's children.
    Missed,
    /// The box is a leaf, and its triangles were tested. `hit` is the distance to the nearest hit among them.
    Tested { triangles: usize, hit: Option<f64> },
}

impl RayPath {
    pub fn through(pixel: Pixel, stage: &GeometryStage) -> Self {
        let ray = stage.view.ray(sample_point(pixel));
        let boxes = dispatch!(Level::baseline(), simd => follow(simd, ray, stage));
        let hit_in = |entered: &EnteredBox| match entered.outcome {
            BoxOutcome::Tested { hit, .. } => hit,
            BoxOutcome::Skipped | BoxOutcome::Opened | BoxOutcome::Missed => None,
        };
        Self { pixel, ray, hit: boxes.iter().filter_map(hit_in).reduce(f64::min), boxes }
    }
}

/// Traverses the BVH as `cast` does, with the same ray in every lane. `waiting` mirrors the caster's stack, with a box
/// for each of its nodes.
#[inline(always)]
fn follow<S: Simd>(simd: S, ray: Ray, stage: &GeometryStage) -> Vec<EnteredBox> {
    let mut rays = PrimaryPacket::of(simd, [ray; LANES], stage.view);
    let mut caster = RayCaster::new(stage);
    caster.restart();
    let unopened = |bounds, level, node: &EnteredNode| EnteredBox {
        bounds,
        level,
        entry: node.distance,
        object: None,
        outcome: BoxOutcome::Skipped,
    };
    let whole_scene = stage.pose.bounds(stage.scene());
    let mut waiting: Vec<_> = caster.stack.iter().map(|root| unopened(whole_scene, 0, root)).collect();
    let mut boxes = Vec::new();

    while let Some((node, mut entered)) = caster.stack.pop().zip(waiting.pop()) {
        if let Link::Part(index) = node.link {
            entered.object = Some(caster.nodes.bvh.parts[index as usize].run.object);
        }
        if rays.packet.reaching(node.distance) == 0 {
            boxes.push(entered);
            continue;
        }
        caster.findings[0].hits.clear();
        caster.findings[0].triangles_tested = 0;
        caster.look_into(simd, node, &mut rays);

        let newly_entered = &caster.stack[waiting.len()..];
        match node.link {
            // A part's root has the part's own box.
            Link::Part(_) => waiting.extend(newly_entered.iter().map(|_| entered)),
            Link::Interior(index) => {
                let interior = caster.nodes.interior(index);
                for child in newly_entered {
                    let lane = interior.lanes().find(|&lane| interior.child(lane) == child.link).unwrap_or(0);
                    let inner = unopened(interior.bounds(lane).shifted(node.state.offset), entered.level + 1, child);
                    // A stored box is rounded outwards, and may stick out of its parent.
                    waiting.push(EnteredBox { entry: inner.entry.max(entered.entry), ..inner });
                }
                let outcome = if newly_entered.is_empty() { BoxOutcome::Missed } else { BoxOutcome::Opened };
                boxes.push(EnteredBox { outcome, ..entered });
            }
            Link::Leaf(_) => {
                let found = &caster.findings[0];
                let hit = found.hits.iter().map(|hit| stage.view.distance_at(hit.fragment.depth)).reduce(f64::min);
                let outcome = BoxOutcome::Tested { triangles: found.triangles_tested, hit };
                boxes.push(EnteredBox { outcome, ..entered });
            }
        }
    }
    boxes
}
