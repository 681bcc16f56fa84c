//! Slow motion's sentences, written from the events that a method recorded and from the nodes of a tree.

use super::names::Names;
use super::tree::SmallTree;
use crate::camera::View;
use crate::geometry::{Pixel, Side};
use crate::partition::{Branch, Divider, Node};
use crate::scene::{PrimitiveId, Scene};
use crate::visibility::{AreaVerdict, Event, Overlap, PieceId, RecordedStep};
use crate::words::{self, counted, grouped};

/// Returns the sentence for the last step that has been played.
pub(crate) fn narrate_frame(steps: &[RecordedStep], played: usize, scene: &Scene, view: &View) -> String {
    let sentence = steps[..played.min(steps.len())].last().and_then(|step| narrate(step, scene, view));
    let has_strokes = scene.lines.len() + scene.points.len() > 0;
    sentence.unwrap_or_else(|| match (steps.is_empty(), has_strokes) {
        (true, _) => "No polygon shows in this view, so the method has no step to take.".to_owned(),
        (false, true) => "No polygon is drawn yet. Lines and points are merged in by depth at every step.".to_owned(),
        (false, false) => "The buffer has been cleared, and nothing is drawn yet.".to_owned(),
    })
}

/// Says what a step decided, and why. An event that is only counted has no sentence.
fn narrate(step: &RecordedStep, scene: &Scene, view: &View) -> Option<String> {
    let names = Names::of(scene);
    let name = |primitive| names.triangle(primitive) + &names.owner(primitive);
    let piece_name = |id: PieceId| names.piece(id) + &names.owner(id.primitive);
    let sentence = match step.event {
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
            let distance = words::number(distance);
            format!("{face} is painted over all so far: its middle, at {distance}, is the farthest left")
        }
        Event::Swapped { ref piece, ref with } => {
            let piece = piece_name(piece.id);
            let with = piece_name(with.id);
            format!("{piece} fails all five tests against {with}, so the two swap places")
        }
        Event::Split { last, piece, ref by, ref halves } => {
            let last = names.piece(last);
            let waiting = names.piece(step.tests.as_ref()?.failed?);
            let piece = names.piece(piece);
            let by = names.piece(by.id);
            let [back, front] = halves.each_ref().map(|half| names.piece(half.id));
            let remedy = format!("the plane of {by} splits {piece} into {back} and {front}");
            format!("{last} fails against {waiting}, which is already waiting its turn: a loop. So {remedy}")
        }
        Event::PaintedAfterTests { ref piece } => {
            format!("{} is painted: it can hide nothing that is left", piece_name(piece.id))
        }
        Event::NodePainted { eye_side, first, .. } => node_painted(eye_side, first, names),
        Event::SubtreeOutsideFrustum { polygons, .. } => {
            format!("a subtree of {} is outside the frustum, and is skipped", counted(polygons, "polygon"))
        }
        Event::RowScanned { y, ref edges, spans, comparisons } => {
            let made = format!("{} make {}", counted(edges.len(), "active edge"), counted(spans, "span"));
            if comparisons == 0 {
                format!("row {y}: {made}; no polygons overlap, so no depth is compared")
            } else {
                format!("row {y}: {made}; overlaps take {}", counted(comparisons, "depth comparison"))
            }
        }
        Event::AreaExamined { area, verdict, .. } => {
            format!("{}×{} area: {}", area.width(), area.height(), area_verdict(verdict, name))
        }
        Event::RayCast { pixel: Pixel { x, y }, first_hit, .. } => {
            let hit = first_hit?;
            let distance = words::number(view.distance_at(hit.depth));
            format!("ray {x},{y}: the first hit is {}, at {distance}", name(hit.primitive))
        }
        Event::CutAway { from, ref by, overlap, ref left } => {
            let [from, by] = [from, by.id].map(piece_name);
            let reason = match overlap {
                Overlap::Crossing => format!("{by} crosses the plane of {from}, and cuts it on one side of that line"),
                Overlap::Coplanar => format!("{by} is earlier in the same plane as {from}, and is cut out of it"),
                Overlap::InFront | Overlap::Behind => format!("{by} is in front of {from}, and is cut out of it"),
            };
            let left = if left.count == 0 { "nothing".to_owned() } else { counted(left.count, "piece") };
            format!("{reason}, which leaves {left}")
        }
        Event::PiecesDrawn { ref whole, ref pieces } if pieces.count == 0 => {
            format!("{} is wholly hidden, so no other polygon need be tested", piece_name(whole.id))
        }
        Event::PiecesDrawn { ref whole, ref pieces } => {
            let pieces = counted(pieces.count, "piece");
            format!("{} is drawn in {pieces}, with no depth test: nothing hides what is left", piece_name(whole.id))
        }
        Event::DepthsCompared { .. }
        | Event::PairTested { .. }
        | Event::OverlapTested { .. }
        | Event::NodeVisited { .. }
        | Event::SubtreeBetweenPixels => return None,
    };
    Some(sentence)
}

fn node_painted(eye_side: Side, first: PieceId, names: Names) -> String {
    let polygon = words::piece(&names.polygon(first.primitive), first.sides()) + &names.owner(first.primitive);
    let (eye, far_side) = match eye_side {
        Side::Front => ("in front of", "back"),
        Side::Back => ("behind", "front"),
    };
    format!("{polygon}: the eye is {eye} this plane and its {far_side} side is done: paint it")
}

fn area_verdict(verdict: AreaVerdict, name: impl Fn(PrimitiveId) -> String) -> String {
    match verdict {
        AreaVerdict::Empty => "it is empty, so the background shows".to_owned(),
        AreaVerdict::OnePolygon { face } => format!("only {} is in it, and is drawn", name(face)),
        AreaVerdict::OnePixel { polygons } => {
            format!("it cannot be divided, so the nearest of {} is drawn", counted(polygons, "polygon"))
        }
        AreaVerdict::Surrounded { face, others } => {
            format!("{} surrounds it in front of {}, and fills it", name(face), counted(others, "other"))
        }
        AreaVerdict::Divided { polygons } => {
            format!("it is met by {} and none hides the rest, so it is divided", counted(polygons, "polygon"))
        }
    }
}

/// Says how the node at the end of a path was divided. In a small tree the polygons are named, and otherwise counted.
pub(crate) fn narrate_division(node: &Node, path: &[Branch], small: Option<&SmallTree>, scene: &Scene) -> String {
    let divider = words::divider(scene, node);
    let Some(division) = node.division() else { return divider };
    if division.children.is_empty() {
        return match division.divider {
            Divider::Plane { .. } => format!("{divider} has nothing left to divide, so it is a leaf"),
            _ => format!("this node is a leaf, and keeps its {}", counted(node.polygons, "polygon")),
        };
    }
    let built = small.and_then(|tree| tree.index_of(path)).map(|index| index + 1);
    let mut clauses = Vec::new();
    if let Divider::Octants { .. } = division.divider {
        clauses.push(format!("{} of the eight cubes get polygons", division.children.len()));
    }
    for (branch, child) in &division.children {
        let polygons = match small.zip(built) {
            Some((tree, built)) => tree.names_below(&[path, &[*branch]].concat(), built).join(", "),
            None => counted(child.polygons, "polygon"),
        };
        match branch {
            Branch::Front => clauses.push(format!("in front: {polygons}")),
            Branch::Back => clauses.push(format!("behind: {polygons}")),
            Branch::Octant(_) => {}
        }
    }
    let split = small.zip(built).map(|(tree, built)| tree.names_split_by(built - 1)).unwrap_or_default();
    if !split.is_empty() {
        clauses.push(format!("it splits {}", split.join(", ")));
    } else if division.splits > 0 {
        clauses.push(format!("it makes {}", counted(division.splits as usize, "split")));
    }
    format!("{divider} divides {}; {}", counted(node.polygons, "polygon"), clauses.join("; "))
}
