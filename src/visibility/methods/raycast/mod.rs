//! Ray casting. See Appel, "Some Techniques for Shading Machine Renderings of Solids" (1968).
//!
//! For each pixel, follow a ray from the eye and find the first surface that it hits. The ray descends the bounding
//! volume hierarchy (BVH), nearest box first, and skips every box that begins beyond an opaque hit. Nothing is
//! projected, clipped or rasterised: the near and far planes only limit the ray's length.
//!
//! Neighbouring rays meet much the same boxes, so eight descend together as a *ray packet*. See Wald, Slusallek,
//! Benthin and Wagner, "Interactive Rendering with Coherent Ray Tracing" (2001).

mod path;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;
use glam::{DMat3, DVec3};
pub(crate) use path::{BoxOutcome, EnteredBox, RayPath};

use super::target::{Layer, RenderTarget};
use crate::camera::View;
use crate::data::Opacity;
use crate::geometry::{Pixel, Ray, RayPacket, RaySet, TriangleHits};
use crate::partition::{BvhNodes, InteriorNode, Leaf, Link};
use crate::raster::{DrawState, Fragment, GeometryStage, PosedTriangle, sample_point};
use crate::scene::Section;
use crate::simd::{LANES, Lanes, SetLanes};
use crate::visibility::trace::Event;

/// A ray runs on past an opaque hit by this fraction of its distance. Hits so close may round to the same depth, and
/// then the one that is earlier in the file must win.
const TIE: f64 = 1e-6;

pub(super) fn draw(stage: &GeometryStage, target: &mut RenderTarget) {
    // The BVH must be sorted, because in file order a ray might enter every box.
    stage.world.sort(target.cancel);
    let mut caster = RayCaster::new(stage);
    let level = Level::new();
    let rect = target.rect();
    for y in rect.rows() {
        for left in rect.columns().step_by(LANES) {
            if target.is_cancelled() {
                return;
            }
            dispatch!(level, simd => cast(simd, Pixel { x: left, y }, &mut caster));
            for (x, ray) in (left..rect.right).zip(&mut caster.findings) {
                paint(Pixel { x, y }, ray, target);
            }
        }
    }
}

/// The hits that one ray has found so far, and the work that it took.
#[derive(Default)]
struct Findings {
    /// The nearest opaque hit, all the hits in front of it, and perhaps some behind it.
    hits: Vec<Layer>,
    boxes_tested: usize,
    triangles_tested: usize,
}

fn paint(pixel: Pixel, ray: &mut Findings, target: &mut RenderTarget) {
    if ray.hits.len() > 1 {
        target.record(Event::DepthsCompared { times: ray.hits.len() - 1 });
    }
    target.paint_nearest(pixel, &mut ray.hits);
    let first_hit = ray.hits.first().map(|hit| hit.fragment);
    target.record(Event::RayCast { pixel, boxes: ray.boxes_tested, triangles: ray.triangles_tested, first_hit });
}

/// Casts the rays of eight pixels in a row through the BVH.
#[simd]
fn cast<S: Simd>(simd: S, first: Pixel, caster: &mut RayCaster) {
    let mut rays = PrimaryPacket::starting_at(simd, first, caster.stage);
    caster.restart();
    while let Some(mut node) = caster.stack.pop() {
        node.rays &= rays.packet.reaching(node.distance);
        if node.rays != 0 {
            caster.look_into(simd, node, &mut rays);
        }
    }
}

struct RayCaster<'a> {
    stage: &'a GeometryStage<'a>,
    nodes: BvhNodes<'a, 3>,
    /// The nodes at which every ray starts: the root of the BVH, and the root of each part that has been moved.
    roots: Vec<EnteredNode>,
    /// The draw state of each part, or `None` if it is hidden or has been moved.
    part_states: Vec<Option<DrawState>>,
    /// The nodes that are still to be visited, with the nearest on top.
    stack: Vec<EnteredNode>,
    findings: Lanes<Findings>,
}

#[derive(Clone, Copy)]
struct EnteredNode {
    link: Link,
    state: DrawState,
    /// The rays that enter the node's box. `distance` is the least at which one of them does.
    rays: RaySet,
    distance: f64,
}

impl<'a> RayCaster<'a> {
    fn new(stage: &'a GeometryStage) -> Self {
        let nodes = stage.world.triangles();
        let bvh = nodes.bvh;
        let root = |link, state| EnteredNode { link, state, rays: RaySet::MAX, distance: stage.view.near };
        let mut roots = Vec::from_iter(bvh.root.map(|link| root(link, DrawState::PLAIN)));
        let mut part_states = Vec::new();
        for part in &bvh.parts {
            let state = stage.draw_state(part.run);
            if stage.pose.has_moved(part.run.object) {
                roots.extend(state.map(|state| root(part.root, state)));
                part_states.push(None);
            } else {
                part_states.push(state);
            }
        }
        Self { stage, nodes, roots, part_states, stack: Vec::new(), findings: Default::default() }
    }

    fn restart(&mut self) {
        self.stack.clone_from(&self.roots);
        for ray in &mut self.findings {
            ray.hits.clear();
            ray.boxes_tested = 0;
            ray.triangles_tested = 0;
        }
    }

    #[inline(always)]
    fn look_into<S: Simd>(&mut self, simd: S, node: EnteredNode, rays: &mut PrimaryPacket<S>) {
        let nodes = self.nodes;
        match node.link {
            Link::Part(index) => {
                if let Some(state) = self.part_states[index as usize] {
                    self.stack.push(EnteredNode { link: nodes.bvh.parts[index as usize].root, state, ..node });
                }
            }
            Link::Interior(index) => self.test_boxes(simd, nodes.interior(index), node, rays),
            Link::Leaf(index) => self.test_triangles(simd, &nodes.leaf(index), node, rays),
        }
    }

    #[inline(always)]
    fn test_boxes<S: Simd>(&mut self, simd: S, interior: &InteriorNode, node: EnteredNode, rays: &PrimaryPacket<S>) {
        let below = self.stack.len();
        let lanes = interior.lanes();
        for lane in lanes.clone() {
            if let Some(entry) = rays.packet.enter(simd, interior.bounds(lane).shifted(node.state.offset)) {
                let link = interior.child(lane);
                self.stack.push(EnteredNode { link, rays: entry.rays, distance: entry.t, ..node });
            }
        }
        self.stack[below..].sort_unstable_by(|a, b| b.distance.total_cmp(&a.distance));
        for ray in SetLanes(node.rays) {
            self.findings[ray].boxes_tested += lanes.len();
        }
    }

    #[inline(always)]
    fn test_triangles<S: Simd>(&mut self, simd: S, leaf: &Leaf<3>, node: EnteredNode, rays: &mut PrimaryPacket<S>) {
        let state = node.state;
        let mut tested = 0;
        for (primitive, corners) in leaf.primitives(state.offset) {
            if self.stage.is_dropped_in_scene_space(&PosedTriangle { primitive, corners, state }) {
                continue;
            }
            tested += 1;
            let Some(hits) = rays.packet.hit(simd, corners.map(DVec3::from)) else { continue };
            let showing = rays.not_cut_away(&hits, self.stage.pose.section);
            for ray in SetLanes(showing) {
                let fragment = Fragment { depth: self.stage.view.depth_at(hits.t[ray]) as f32, primitive };
                self.findings[ray].hits.push(Layer { fragment, opacity: state.opacity });
            }
            if state.opacity == Opacity::Opaque {
                rays.packet.shorten(simd, showing, hits.t + hits.t.abs() * TIE);
            }
        }
        for ray in SetLanes(node.rays) {
            self.findings[ray].triangles_tested += tested;
        }
    }
}

/// The primary rays from the eye through eight pixels in a row. Their parameter `t` is the distance along the view
/// axis.
struct PrimaryPacket<S: Simd> {
    each: Lanes<Ray>,
    packet: RayPacket<S>,
}

impl<S: Simd> PrimaryPacket<S> {
    #[inline(always)]
    fn starting_at(simd: S, first: Pixel, stage: &GeometryStage) -> Self {
        let view = stage.view;
        let each = std::array::from_fn(|lane| view.ray(sample_point(Pixel { x: first.x + lane as i32, ..first })));
        Self::of(simd, each, view)
    }

    #[inline(always)]
    fn of(simd: S, each: Lanes<Ray>, view: &View) -> Self {
        let to_view = DMat3::from_cols(view.basis.right, -view.basis.up, view.basis.forward).transpose();
        Self { each, packet: RayPacket::new(simd, &each, to_view, view.near, view.far) }
    }

    /// Returns the rays whose hit is on the side that the section keeps.
    #[inline(always)]
    fn not_cut_away(&self, hits: &TriangleHits<S>, section: Option<Section>) -> RaySet {
        let mut rays = hits.rays;
        let Some(section) = section else { return rays };
        for ray in SetLanes(rays) {
            if section.height(self.each[ray].at(hits.t[ray]).as_vec3()) < 0.0 {
                rays &= !(1 << ray);
            }
        }
        rays
    }
}
