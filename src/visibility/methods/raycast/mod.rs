//! Ray casting (Appel, 1968). For each pixel, follow a ray from the eye and find the first thing that it meets.
//!
//! The ray goes down the bounding hierarchy, into the nearest box first, and skips every box that begins beyond an
//! opaque hit. Nothing is projected, clipped or rasterised: the near and far planes only limit the ray.
//!
//! Neighbouring rays meet much the same boxes, so eight go down together as a *ray packet* (Wald and others, 2001).

mod path;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use fearless_simd_macros::simd;
use glam::{DMat3, DVec3};
pub(crate) use path::{BoxOutcome, EnteredBox, RayPath};

use super::target::{Layer, RenderTarget};
use crate::camera::View;
use crate::geometry::{Pixel, Ray, RayPacket, RaySet, TriangleHits};
use crate::partition::{Cluster, Link, Nodes, Packet};
use crate::raster::{DrawState, Fragment, GeometryStage, PosedTriangle, sample_point};
use crate::scene::{Opacity, Section};
use crate::simd::{LANES, Lanes, SetLanes};
use crate::visibility::trace::Event;

/// Hits this fraction of their distance apart may round to one depth, and then the earlier in the file must win.
const TIE: f64 = 1e-6;

pub(super) fn draw(stage: &GeometryStage, target: &mut RenderTarget) {
    // In file order, a ray might enter every box.
    stage.world.sort(target.cancel_token());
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

/// What one ray has found so far.
#[derive(Default)]
struct Findings {
    /// The nearest opaque hit and all in front of it, and perhaps some behind.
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

/// Follows the rays of eight pixels in a row.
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
    nodes: Nodes<'a, 3>,
    /// Where every ray starts: the whole hierarchy, and each part that has been moved out of it.
    roots: Vec<EnteredNode>,
    /// How each part is drawn, unless it is hidden or has been moved.
    part_states: Vec<Option<DrawState>>,
    /// The nodes that are yet to be looked into, with the nearest on top.
    stack: Vec<EnteredNode>,
    findings: Lanes<Findings>,
}

#[derive(Clone, Copy)]
struct EnteredNode {
    link: Link,
    state: DrawState,
    /// The rays that enter its box, and the least distance at which one does.
    rays: RaySet,
    distance: f64,
}

impl<'a> RayCaster<'a> {
    fn new(stage: &'a GeometryStage) -> Self {
        let nodes = stage.world.triangles();
        let hierarchy = nodes.hierarchy;
        let root = |link, state| EnteredNode { link, state, rays: RaySet::MAX, distance: stage.view.near };
        let mut roots = Vec::from_iter(hierarchy.root.map(|link| root(link, DrawState::PLAIN)));
        let mut part_states = Vec::new();
        for part in &hierarchy.parts {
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
                    self.stack.push(EnteredNode { link: nodes.hierarchy.parts[index as usize].root, state, ..node });
                }
            }
            Link::Cluster(index) => self.test_boxes(simd, nodes.cluster(index), node, rays),
            Link::Packet(index) => self.test_triangles(simd, &nodes.packet(index), node, rays),
        }
    }

    #[inline(always)]
    fn test_boxes<S: Simd>(&mut self, simd: S, cluster: &Cluster, node: EnteredNode, rays: &PrimaryPacket<S>) {
        let below = self.stack.len();
        let lanes = cluster.lanes();
        for lane in lanes.clone() {
            if let Some(entry) = rays.packet.enter(simd, cluster.bounds(lane).shifted(node.state.offset)) {
                self.stack.push(EnteredNode { link: cluster.child(lane), rays: entry.rays, distance: entry.t, ..node });
            }
        }
        self.stack[below..].sort_unstable_by(|a, b| b.distance.total_cmp(&a.distance));
        for ray in SetLanes(node.rays) {
            self.findings[ray].boxes_tested += lanes.len();
        }
    }

    #[inline(always)]
    fn test_triangles<S: Simd>(&mut self, simd: S, packet: &Packet<3>, node: EnteredNode, rays: &mut PrimaryPacket<S>) {
        let state = node.state;
        let mut tested = 0;
        for (primitive, corners) in packet.primitives(state.offset) {
            if self.stage.is_skipped_by_rays(&PosedTriangle { primitive, corners, state }) {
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

/// The rays from the eye through eight pixels in a row. Their parameter is the distance along the view axis.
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

    /// Those whose hit is on the side that a section keeps.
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

/// Whether a pixel's ray hits a triangle, whatever is in front of it.
pub(in crate::visibility) fn ray_hits(stage: &GeometryStage, pixel: Pixel, triangle: &PosedTriangle) -> bool {
    if stage.is_skipped_by_rays(triangle) {
        return false;
    }
    dispatch!(Level::baseline(), simd => {
        let rays = PrimaryPacket::starting_at(simd, pixel, stage);
        let hits = rays.packet.hit(simd, triangle.corners.map(DVec3::from));
        hits.is_some_and(|hits| rays.not_cut_away(&hits, stage.pose.section) & 1 == 1)
    })
}
