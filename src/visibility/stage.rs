//! All that decides one frame's visibility, and the steps that come before any method: culling, clipping, projecting.

use glam::{DVec3, DVec4, Vec3};

use super::triangle::{ScreenTriangle, facing};
use super::{Count, Counts, Cull, VisibilitySettings};
use crate::camera::{ClipPoint, ScreenPoint, View};
use crate::geometry::{PixelRect, Plane, Polygon, Side, clip};
use crate::partition::World;
use crate::scene::{Opacity, Pose, PrimitiveId, Run, Scene, Sides};

#[derive(Clone, Copy)]
pub(crate) struct GeometryStage<'a> {
    pub world: &'a World,
    pub view: &'a View,
    pub pose: &'a Pose,
    pub options: &'a VisibilitySettings,
}

/// What happens to every primitive of one run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Treatment {
    pub offset: Vec3,
    pub opacity: Opacity,
    /// Never [`Cull::Auto`].
    pub cull: Cull,
}

impl Treatment {
    pub const PLAIN: Self = Self { offset: Vec3::ZERO, opacity: Opacity::Opaque, cull: Cull::None };

    #[inline]
    pub fn culls(self, facing: Side) -> bool {
        matches!((self.cull, facing), (Cull::Both, _) | (Cull::Back, Side::Back) | (Cull::Front, Side::Front))
    }
}

impl<'a> GeometryStage<'a> {
    pub fn scene(&self) -> &'a Scene {
        &self.world.scene
    }

    /// How many pixels wide a point is drawn. Those of a sparse cloud are larger, or they would be lost.
    pub fn dot_size(&self) -> i32 {
        let pixels_a_point =
            self.view.rect().area() / (self.view.line_width.pow(2) as usize) / self.scene().points.len().max(1);
        self.view.line_width * if pixels_a_point > 40 { 2 } else { 1 }
    }

    /// None if the run is hidden.
    pub(super) fn treatment(&self, run: Run) -> Option<Treatment> {
        let material = self.scene().material(run.material);
        let cull = match (self.options.cull, material.sides) {
            (Cull::Auto, _) if self.is_solid_and_whole(run) => Cull::Back,
            (Cull::Auto, _) | (Cull::Back, Sides::Double) => Cull::None,
            (asked, _) => asked,
        };
        self.pose.shows(run.object).then(|| Treatment {
            offset: self.pose.offset(run.object),
            opacity: material.opacity(),
            cull,
        })
    }

    /// A solid hides all its back faces, unless the near plane or a section lets the eye in.
    fn is_solid_and_whole(&self, run: Run) -> bool {
        let view = self.options.frozen.as_ref().unwrap_or(self.view);
        self.scene().object(run.object).is_solid
            && self.pose.section.is_none()
            && view.nearest_of(self.pose.bounds_of(self.scene(), run.object)) > view.near
    }

    /// Whether a triangle is dropped for the way it faces.
    pub fn culls(&self, index: usize) -> bool {
        self.treatment(self.scene().triangles.run_of(index)).is_some_and(|treatment| self.culls_under(treatment, index))
    }

    /// The same, for a caller that has the triangle's treatment at hand.
    pub(super) fn culls_under(&self, treatment: Treatment, index: usize) -> bool {
        if treatment.cull == Cull::None {
            return false;
        }
        let corners = self.scene().triangle(index).map(|corner| corner + treatment.offset);
        reason_to_drop(corners, treatment, self.options.frozen.as_ref().unwrap_or(self.view))
            == Some(Count::FacesCulled)
    }

    /// Projects every triangle in file order, until `take` answers `false`.
    pub(super) fn project_all(&self, mut take: impl FnMut(ScreenTriangle) -> bool) -> Counts {
        let (mut counts, mut goes_on) = (Counts::default(), true);
        for &run in &self.scene().triangles.runs {
            let Some(treatment) = self.treatment(run) else { continue };
            for index in run.range() {
                self.project(index, treatment, self.view.rect(), &mut counts, |triangle| goes_on &= take(triangle));
                if !goes_on {
                    return counts;
                }
            }
        }
        counts
    }

    /// Projects one triangle of any run.
    pub(super) fn project_one(
        &self,
        index: usize,
        within: PixelRect,
        counts: &mut Counts,
        take: impl FnMut(ScreenTriangle),
    ) {
        if let Some(treatment) = self.treatment(self.scene().triangles.run_of(index)) {
            self.project(index, treatment, within, counts, take);
        }
    }

    /// Culls, clips and projects a triangle. Clipping can leave a polygon, which is handed on as several triangles.
    #[inline]
    pub(super) fn project(
        &self,
        index: usize,
        mut treatment: Treatment,
        within: PixelRect,
        counts: &mut Counts,
        mut take: impl FnMut(ScreenTriangle),
    ) {
        let corners = self.scene().triangle(index).map(|corner| corner + treatment.offset);
        if let Some(frozen) = &self.options.frozen {
            if let Some(reason) = reason_to_drop(corners, treatment, frozen) {
                return counts.add(reason, 1);
            }
            treatment.cull = Cull::None;
        }
        let outline = self.visible_part(&corners, self.view.rect());
        let mut fate = Some(if outline.len() < 3 { Count::OutsideFrustum } else { Count::BetweenPixels });
        for fan in 2..outline.len() {
            let corners = [outline[0], outline[fan - 1], outline[fan]];
            if facing(corners).is_some_and(|side| treatment.culls(side)) {
                fate = fate.and(Some(Count::FacesCulled));
            } else if let Some(triangle) =
                ScreenTriangle::new(corners, PrimitiveId(index as u32), treatment.opacity, within)
            {
                fate = None;
                take(triangle);
            }
        }
        fate.into_iter().for_each(|reason| counts.add(reason, 1));
    }

    /// What the section and the frustum leave of a polygon, a line or a point, with the frustum's sides at `window`.
    #[inline]
    pub fn visible_part<const N: usize>(&self, corners: &[Vec3; N], window: PixelRect) -> Polygon<ScreenPoint> {
        let transform = &self.view.transform;
        let in_clip_space = corners.map(|corner| transform.to_clip(corner));
        let heights = corners.map(|corner| self.pose.section.map_or(0.0, |section| section.height(corner)));
        let outcodes: [u8; N] =
            std::array::from_fn(|i| transform.outcode(in_clip_space[i]) << 1 | u8::from(heights[i] < 0.0));
        if outcodes.iter().fold(u8::MAX, |all, code| all & code) != 0 {
            Polygon::new()
        } else if outcodes == [0; N] && window == self.view.rect() {
            in_clip_space.iter().map(|&point| transform.to_screen(point)).collect()
        } else {
            let widened =
                |(point, &height): (&ClipPoint, &f32)| glam::vec4(point.x, point.y, point.distance, height).as_dvec4();
            self.clipped(in_clip_space.iter().zip(&heights).map(widened).collect(), window)
        }
    }

    /// Each corner is a clip point with its height above the section as `w`, so that every boundary is linear in it.
    #[inline(never)]
    fn clipped(&self, outline: Polygon<DVec4>, window: PixelRect) -> Polygon<ScreenPoint> {
        let transform = &self.view.transform;
        let low = glam::dvec2(window.left.into(), window.top.into()) - self.view.middle();
        let high = glam::dvec2(window.right.into(), window.bottom.into()) - self.view.middle();
        let divisor = |point: DVec4| if transform.is_perspective() { point.z } else { 1.0 };
        let boundaries: [&dyn Fn(DVec4) -> f64; 7] = [
            &|point| point.w,
            &|point| point.z - f64::from(transform.near),
            &|point| f64::from(transform.far) - point.z,
            &|point| point.x - low.x * divisor(point),
            &|point| high.x * divisor(point) - point.x,
            &|point| point.y - low.y * divisor(point),
            &|point| high.y * divisor(point) - point.y,
        ];
        let narrowed = |point: DVec4| {
            let at = (glam::dvec2(point.x, point.y) / divisor(point)).clamp(low, high) + self.view.middle();
            let whole =
                ClipPoint { x: point.x as f32, y: point.y as f32, distance: (point.z as f32).max(transform.near) };
            // A corner that was not cut must land exactly where its uncut neighbours put it.
            let direct = transform.to_screen(whole);
            if transform.outcode(whole) == 0 {
                direct
            } else {
                ScreenPoint { x: at.x as f32, y: at.y as f32, ..direct }
            }
        };
        boundaries.iter().fold(outline, |outline, height| clip(&outline, height)).into_iter().map(narrowed).collect()
    }
}

/// Why a view would drop a triangle without drawing it, if it would.
fn reason_to_drop(corners: [Vec3; 3], treatment: Treatment, view: &View) -> Option<Count> {
    if corners.iter().fold(u8::MAX, |all, &corner| all & view.transform.outcode(view.transform.to_clip(corner))) != 0 {
        return Some(Count::OutsideFrustum);
    }
    let eye_is_in_front = view.eye_height(Plane::through(corners.map(DVec3::from))?) > 0.0;
    treatment.culls(if eye_is_in_front { Side::Front } else { Side::Back }).then_some(Count::FacesCulled)
}
