//! Chooses what to snap to: the nearest visible vertex, or else the nearest visible edge, or else the face.

use std::collections::BTreeMap;

use glam::DVec3;

use super::neighbourhood::{Edge, Neighbourhood, is_a_turn};
use super::{Aim, Feature, Snap};
use crate::camera::View;
use crate::data::ObjectId;
use crate::geometry::{Aabb, bits_of, fraction_nearest, nearest_on_segment};
use crate::pick::record::HitRecord;
use crate::raster::GeometryStage;
use crate::scene::Primitive;

/// The candidates are limited, because each is tested against all the faces around it.
const MOST_CANDIDATES_TRIED: usize = 100;
const MOST_CANDIDATES_KEPT: usize = 16;
/// A candidate may lie this many reaches behind the foremost edge.
const DEEPEST_REACH: f64 = 6.0;
/// A face that is in front of a point by less than this fraction of the aim's error is one that the point lies on.
const ON_A_FACE: f64 = 0.1;

#[derive(Clone, Copy)]
struct Candidate {
    object: ObjectId,
    point: DVec3,
    feature: Feature,
}

struct Search<'a> {
    view: &'a View,
    aim: Aim,
    around: Neighbourhood<'a>,
    /// The picked point, with the aim's error and reach at its distance.
    picked: Snap,
}

/// Snaps a pick. `record` is the hit at the aim, or next to it.
pub(crate) fn snap(stage: &GeometryStage, record: &HitRecord, aim: Aim) -> Option<Snap> {
    let surface = record.surface?;
    let mut picked = Snap::unsnapped(record, stage.view, aim)?;
    let primitive = stage.scene().primitive(surface.primitive);
    if let Primitive::Triangle(index) = primitive
        && !surface.is_on_cap
        && Aabb::around(stage.scene().triangle(index)).radius() < picked.error / 2.0
    {
        picked.feature = Feature::Face { normal: DVec3::ZERO };
    }
    let Some(mut around) = Neighbourhood::of(stage, aim, 2.0 * picked.error) else { return Some(picked) };
    if let Primitive::Point(_) = primitive {
        let spread = spread(picked.point, around.points.into_iter(), picked.error);
        return Some(Snap { feature: Feature::Vertex { spread }, ..picked });
    }

    around
        .edges
        .retain(|edge| pixels_from_aim(nearest_to_aim(edge, stage.view, aim), stage.view, aim) <= 2.0 * aim.reach);
    let search = Search { view: stage.view, aim, around, picked };
    let edges = search.visible(search.edges());
    // The user seldom means something that shows through a hole, or past an outline.
    let distance = |found: &Candidate| stage.view.distance_to(found.point);
    let front = edges.iter().map(distance).fold(f64::INFINITY, f64::min);
    let is_in_front = |found: &Candidate| distance(found) <= front + DEEPEST_REACH * picked.reach;

    let vertices = search.vertices();
    let Some(best) = search.visible(vertices.clone()).into_iter().chain(edges).find(is_in_front) else {
        return Some(picked);
    };
    let pixel_size = stage.view.pixel_size_at(best.point);
    let (error, reach) = (aim.error * pixel_size, aim.reach * pixel_size);
    let mut feature = best.feature;
    if let Feature::Vertex { spread: of_best } = &mut feature {
        *of_best = spread(best.point, vertices.iter().map(|vertex| vertex.point), error);
    }
    Some(Snap { object: best.object, point: best.point, feature, error, reach })
}

impl Search<'_> {
    /// Returns the points where edges end, branch or turn.
    fn vertices(&self) -> Vec<Candidate> {
        let mut spokes: BTreeMap<_, Vec<DVec3>> = BTreeMap::new();
        for &Edge { ends: [from, to], object } in &self.around.edges {
            for [end, other] in [[from, to], [to, from]] {
                spokes.entry((object, bits_of(end))).or_default().push(other - end);
            }
        }
        spokes.retain(|_, spokes| match spokes[..] {
            [one, other] => {
                let shorter = one.length().min(other.length());
                is_a_turn(-one.normalize_or_zero(), other.normalize_or_zero(), shorter, 2.0 * self.picked.error)
            }
            _ => true,
        });
        let candidate = |(object, bits): (ObjectId, [u64; 3])| Candidate {
            object,
            point: bits.map(f64::from_bits).into(),
            feature: Feature::Vertex { spread: DVec3::ZERO },
        };
        spokes.into_keys().map(candidate).collect()
    }

    fn edges(&self) -> Vec<Candidate> {
        let candidate = |edge: &Edge| Candidate {
            object: edge.object,
            point: nearest_to_aim(edge, self.view, self.aim),
            feature: Feature::Edge { ends: edge.ends },
        };
        self.around.edges.iter().map(candidate).collect()
    }

    /// Keeps the candidates that are visible and within reach, sorted by their distance from the aim.
    fn visible(&self, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
        let off = |candidate: &Candidate| pixels_from_aim(candidate.point, self.view, self.aim);
        candidates.retain(|candidate| off(candidate) <= self.aim.reach);
        candidates.sort_by(|a, b| off(a).total_cmp(&off(b)));
        let shows = |found: &Candidate| {
            self.is_part_of_a_line(found.point) && self.around.shows(found.point, self.picked.error * ON_A_FACE)
        };
        candidates.into_iter().take(MOST_CANDIDATES_TRIED).filter(shows).take(MOST_CANDIDATES_KEPT).collect()
    }

    /// Returns true if the edges around a point are long enough. A scan's noise makes creases too, but only short ones.
    fn is_part_of_a_line(&self, point: DVec3) -> bool {
        let reach = self.picked.reach;
        let is_near = |&&Edge { ends, .. }: &&Edge| nearest_on_segment(point, ends).distance(point) <= reach / 2.0;
        self.around.edges.iter().filter(is_near).map(|edge| edge.ends[0].distance(edge.ends[1])).sum::<f64>() >= reach
    }
}

/// Returns the greatest distance along each axis from a point to the others that lie within `radius` of it.
fn spread(point: DVec3, others: impl Iterator<Item = DVec3>, radius: f64) -> DVec3 {
    let offsets = others.map(|other| (other - point).abs());
    offsets.filter(|offset| offset.length() <= radius).fold(DVec3::ZERO, DVec3::max)
}

/// Returns a point's distance from the aim, in pixel heights.
fn pixels_from_aim(point: DVec3, view: &View, aim: Aim) -> f64 {
    view.project(point).map_or(f64::INFINITY, |at| ((at - aim.position) / view.scale * view.scale.y).length())
}

/// Returns the point of an edge that is nearest the line of sight.
fn nearest_to_aim(&Edge { ends: [from, to], .. }: &Edge, view: &View, aim: Aim) -> DVec3 {
    let ray = view.ray(aim.position);
    let aside = [from, to].map(|end| (end - ray.origin).reject_from(ray.direction));
    from.lerp(to, fraction_nearest(DVec3::ZERO, aside))
}
