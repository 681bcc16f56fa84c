//! Slow motion's sentences, written from the events that a method recorded.

use crate::camera::View;
use crate::geometry::{Pixel, Side};
use crate::scene::{PrimitiveId, Scene};
use crate::visibility::{AreaVerdict, Event};
use crate::words::{counted, grouped};

/// What was decided, and why. None for an event that is only counted.
pub(super) fn narrate(event: &Event, scene: &Scene, view: &View) -> Option<String> {
    let name = |primitive| face_name(primitive, scene);
    let sentence = match *event {
        Event::Kept { face, pixels, covered } if pixels == covered => {
            format!("{} is kept: it is everywhere nearer than the stored depth", name(face.primitive))
        }
        Event::Kept { face, pixels, covered } => {
            let face = name(face.primitive);
            let covered = counted(covered, "pixel");
            format!("{face} is kept where it is nearer than the stored depth: at {} of its {covered}", grouped(pixels))
        }
        Event::Hidden { face, .. } => {
            format!("{} is hidden: it is nowhere nearer than the stored depth", name(face.primitive))
        }
        Event::PaintedFarthest { face, distance } => {
            let face = name(face.primitive);
            format!("{face} is painted over all so far: its middle, at {distance:.3}, is the farthest left")
        }
        Event::Swapped { face, with } => {
            let (face, with) = (name(face.primitive), name(with.primitive));
            format!("{face} fails all five tests against {with}, so the two swap places")
        }
        Event::Split { face, by } => {
            let (face, by) = (name(face.primitive), name(by.primitive));
            format!("the order would loop, so {face} is split by the plane of {by}")
        }
        Event::PaintedAfterTests { face } => {
            format!("{} is painted: it can hide nothing that is left", name(face.primitive))
        }
        Event::NodePainted { eye_side, first, .. } => node_painted(eye_side, first, scene),
        Event::SubtreeOutsideFrustum { polygons, .. } => {
            format!("a subtree of {} is outside the frustum, and is skipped", counted(polygons, "polygon"))
        }
        Event::RowScanned { y, ref edges, spans, comparisons } => {
            let made = format!("{} make {}", counted(edges.len(), "active edge"), counted(spans, "span"));
            let comparisons = counted(comparisons, "depth comparison");
            format!("row {y}: {made}; where polygons overlap, they are settled by {comparisons}")
        }
        Event::AreaExamined { area, verdict, .. } => {
            format!("{}×{} area: {}", area.width(), area.height(), area_verdict(verdict, scene))
        }
        Event::RayCast { pixel: Pixel { x, y }, boxes, triangles, first_hit } => {
            let hit = first_hit?;
            let face = scene.face_of(hit.primitive);
            let distance = view.distance_at(hit.depth);
            let tests = format!("{} and {}", counted(boxes, "box"), counted(triangles, "triangle"));
            format!("ray {x},{y} tests {tests}; the first hit is face {face}, at {distance:.3}")
        }
        Event::Rejected(_)
        | Event::DepthsCompared { .. }
        | Event::OverlapTested { .. }
        | Event::NodeVisited { .. }
        | Event::SubtreeBetweenPixels => return None,
    };
    Some(sentence)
}

fn node_painted(eye_side: Side, first: PrimitiveId, scene: &Scene) -> String {
    let object = &scene.object(scene.run_of(first).object).name;
    let (eye, far_side) = match eye_side {
        Side::Front => ("in front of", "back"),
        Side::Back => ("behind", "front"),
    };
    format!("{object}: the eye is {eye} this plane and its {far_side} side is done, so its polygons are painted")
}

fn area_verdict(verdict: AreaVerdict, scene: &Scene) -> String {
    match verdict {
        AreaVerdict::Empty => "it is empty, so the background shows".to_owned(),
        AreaVerdict::OnePolygon { face } => format!("only {} is in it, and is drawn", face_name(face, scene)),
        AreaVerdict::OnePixel { polygons } => {
            format!("it cannot be divided, so the nearest of {} is drawn", counted(polygons, "polygon"))
        }
        AreaVerdict::Surrounded { face, others } => {
            format!("{} surrounds it in front of {}, and fills it", face_name(face, scene), counted(others, "other"))
        }
        AreaVerdict::Divided { polygons } => {
            format!("it is met by {} and none hides the rest, so it is divided", counted(polygons, "polygon"))
        }
    }
}

/// "face 12 of snowman/hat".
fn face_name(primitive: PrimitiveId, scene: &Scene) -> String {
    let path = scene.path(scene.run_of(primitive).object);
    format!("face {} of {}", scene.face_of(primitive), path.join("/"))
}
