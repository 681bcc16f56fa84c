//! The geometry stage, which comes before any method: it poses, culls, clips and projects the scene's primitives.

use glam::Vec3;
use smallvec::SmallVec;

use super::clipping::clip_and_project;
use super::triangle::facing;
use super::{Cull, DrawState, PosedTriangle, Rejection, ScreenTriangle};
use crate::camera::{ScreenPoint, View};
use crate::data::{ObjectId, Run, Sides};
use crate::geometry::{Pixel, PixelRect, Polygon};
use crate::partition::World;
use crate::scene::{Pose, PrimitiveId, Scene};

/// Clipping can turn one triangle into a polygon, which is then drawn as a fan of triangles.
pub(crate) type ScreenTriangles = SmallVec<[ScreenTriangle; 1]>;

#[derive(Clone, Copy)]
pub(crate) struct GeometryStage<'a> {
    pub world: &'a World,
    pub pose: &'a Pose,
    pub view: &'a View,
    pub cull: Cull,
    /// A view that does the culling in place of the live view.
    pub frozen: Option<&'a View>,
}

impl<'a> GeometryStage<'a> {
    pub fn scene(&self) -> &'a Scene {
        &self.world.scene
    }

    /// Returns the stage of a wireframe, which shows even the back faces of a solid.
    pub fn for_wireframe(self) -> Self {
        if self.cull == Cull::Auto { Self { cull: Cull::None, ..self } } else { self }
    }

    /// Returns the pixels in which there may be something to draw.
    pub fn extent(&self) -> PixelRect {
        // A pass may draw far beyond its object's bounds.
        if self.scene().has_passes() {
            return self.view.rect();
        }
        let margin = 1.0 + f64::from(self.view.point_size);
        self.view.pixels_under(self.pose.bounds(self.scene()), margin).unwrap_or_default()
    }

    /// Returns `None` if the run is hidden, or is left to a pass.
    pub fn draw_state(&self, run: Run) -> Option<DrawState> {
        if !self.pose.shows(run.object) || self.scene().is_drawn_by_pass(run.object) {
            return None;
        }
        let mut cull = self.meant_cull(run);
        if self.cull == Cull::Auto && cull == Cull::None && self.hides_its_back_faces(run.object) {
            cull = Cull::Back;
        }
        let opacity = self.scene().material(run.material).opacity();
        Some(DrawState { offset: self.pose.offset(run.object), opacity, cull })
    }

    /// Returns the culling that the user or the file asks for, without the culling that only saves time.
    pub fn meant_cull(&self, run: Run) -> Cull {
        let cull = match (self.cull, self.scene().material(run.material).sides) {
            // A section is made to look inside, so it turns this culling off.
            (Cull::Auto, Sides::Single) if self.pose.section.is_none() => Cull::Back,
            (Cull::Auto, _) | (Cull::Back, Sides::Double) => Cull::None,
            (asked, _) => asked,
        };
        if cull == Cull::None && self.is_backed_by_twins(run) { Cull::Back } else { cull }
    }

    /// Returns true if the run's twins, the faces in the same place that are wound the other way, still show and have
    /// not moved apart from it.
    fn is_backed_by_twins(&self, run: Run) -> bool {
        run.twin.is_some_and(|twin| self.pose.shows(twin) && self.pose.offset(twin) == self.pose.offset(run.object))
    }

    /// A solid hides its own back faces, unless the near plane or a section lets the eye in.
    fn hides_its_back_faces(&self, object: ObjectId) -> bool {
        if !self.scene().object(object).is_solid || self.pose.section.is_some() {
            return false;
        }
        let view = self.culling_view();
        view.nearest_distance(self.pose.bounds_of(self.scene(), object)) > view.near
    }

    fn culling_view(&self) -> &'a View {
        self.frozen.unwrap_or(self.view)
    }

    /// Lists every triangle that is not hidden, in file order.
    pub fn triangles(&self) -> impl Iterator<Item = PosedTriangle> {
        self.scene().triangles.runs.iter().flat_map(|&run| self.triangles_of(run))
    }

    pub fn triangles_of(&self, run: Run) -> impl Iterator<Item = PosedTriangle> {
        let states = self.draw_state(run).into_iter();
        states.flat_map(move |state| run.range().map(move |index| self.posed(index, state)))
    }

    /// Returns `None` if the triangle is hidden.
    pub fn triangle(&self, index: usize) -> Option<PosedTriangle> {
        let state = self.draw_state(self.scene().triangles.run_of(index))?;
        Some(self.posed(index, state))
    }

    #[inline]
    pub fn posed(&self, index: usize, state: DrawState) -> PosedTriangle {
        let corners = self.scene().triangle(index).map(|corner| corner + state.offset);
        PosedTriangle { primitive: PrimitiveId(index as u32), corners, state }
    }

    /// Returns true if a triangle is culled for the way it faces, judged in scene space.
    pub fn is_culled(&self, triangle: &PosedTriangle) -> bool {
        triangle.state.cull != Cull::None && triangle.rejection_by(self.culling_view()) == Some(Rejection::Culled)
    }

    /// Returns true if a triangle is dropped for the way it faces, or by the frozen view. The methods that do not snap
    /// corners to pixels ask this.
    #[inline]
    pub fn is_dropped_in_scene_space(&self, triangle: &PosedTriangle) -> bool {
        match self.frozen {
            Some(frozen) => triangle.rejection_by(frozen).is_some(),
            None => triangle.state.cull != Cull::None && triangle.state.culls(triangle.side_seen_by(self.view)),
        }
    }

    /// Culls, clips and projects a triangle. The result covers no pixel outside `scissor`.
    #[inline]
    pub fn project(&self, triangle: &PosedTriangle, scissor: PixelRect) -> Result<ScreenTriangles, Rejection> {
        if let Some(frozen) = self.frozen
            && let Some(rejection) = triangle.rejection_by(frozen)
        {
            return Err(rejection);
        }
        let outline = self.visible_part(&triangle.corners, self.view.rect());
        if outline.len() < 3 {
            return Err(Rejection::OutsideFrustum);
        }
        let mut fan = ScreenTriangles::new();
        let mut rejection = Rejection::BetweenPixels;
        for last in 2..outline.len() {
            let corners = [outline[0], outline[last - 1], outline[last]];
            let Some(seen) = facing(corners) else { continue };
            if self.frozen.is_none() && triangle.state.culls(seen) {
                rejection = Rejection::Culled;
            } else if let Some(piece) = ScreenTriangle::new(corners, triangle, scissor) {
                fan.push(piece);
            }
        }
        if fan.is_empty() { Err(rejection) } else { Ok(fan) }
    }

    /// Returns the piece of a triangle that covers a pixel, if there is one.
    pub fn covering(&self, triangle: &PosedTriangle, pixel: Pixel) -> Option<ScreenTriangle> {
        let pieces = self.project(triangle, PixelRect::around(pixel, 0)).ok()?;
        pieces.into_iter().find(|piece| piece.covers(pixel))
    }

    /// Clips a polygon, a line or a point to the section and the frustum. The frustum's sides are those of `window`.
    #[inline]
    pub fn visible_part<const N: usize>(&self, corners: &[Vec3; N], window: PixelRect) -> Polygon<ScreenPoint> {
        clip_and_project(corners, self.view, self.pose.section, window)
    }
}
