//! Drawing through a BSP tree (Fuchs, Kedem and Naylor, 1980).
//!
//! Nothing on the far side of a plane can hide anything on the eye's side. So at each node, draw the side away from
//! the eye, then the node's own polygons, then the eye's side. That order is right from every viewpoint, and no depth
//! is ever compared.

use smallvec::SmallVec;

use super::projection::project;
use super::target::RenderTarget;
use super::zbuffer;
use crate::camera::View;
use crate::geometry::Side;
use crate::partition::{Branch, Cut, Division, Node, Piece, Tree, TreeKind};
use crate::raster::{GeometryStage, HalfPlane, SNAP_MARGIN};
use crate::scene::{PrimitiveId, Scene};
use crate::visibility::trace::{Event, PieceId};

pub(super) fn draw(stage: &GeometryStage, target: &mut RenderTarget) {
    let tree = stage.world.tree(TreeKind::Bsp);
    traverse_far_to_near(&tree, stage.scene(), stage.view, &mut NodePainter { stage, target });
    merge_moved_objects(stage, target);
}

/// What is done on the way through a tree. `path` leads from the root to the node.
pub(crate) trait BspVisitor {
    /// Whether to go into a subtree at all.
    fn enters(&mut self, node: &Node, path: &[Branch]) -> bool;
    /// It is the turn of a node's own polygons.
    fn visit(&mut self, division: &Division, path: &[Branch]);
}

enum Task<'a> {
    /// Go down one side of the node at the end of the path.
    Descend(&'a Division, Side),
    Visit(&'a Division),
    Ascend,
}

/// The textbook's recursion, with a stack of its own because a tree may be very deep.
pub(crate) fn traverse_far_to_near(tree: &Tree, scene: &Scene, view: &View, visitor: &mut impl BspVisitor) {
    let mut path = Vec::new();
    let mut tasks = Vec::new();
    if visitor.enters(&tree.root, &path) {
        plan(tree.divide(&tree.root, scene), view, &mut tasks);
    }
    while let Some(task) = tasks.pop() {
        match task {
            Task::Descend(division, side) => {
                let Some(child) = division.child(side.into()) else { continue };
                path.push(side.into());
                tasks.push(Task::Ascend);
                if visitor.enters(child, &path) {
                    plan(tree.divide(child, scene), view, &mut tasks);
                }
            }
            Task::Visit(division) => visitor.visit(division, &path),
            Task::Ascend => _ = path.pop(),
        }
    }
}

/// The far side, the node, the near side. A stack takes them last to first.
fn plan<'a>(node: &'a Division, view: &View, tasks: &mut Vec<Task<'a>>) {
    let near_side = side_of_eye(node, view);
    let far_side = near_side.opposite();
    let order = [Task::Descend(node, far_side), Task::Visit(node), Task::Descend(node, near_side)];
    tasks.extend(order.into_iter().rev());
}

/// An eye on the plane sees neither side through the other, so either will do.
fn side_of_eye(node: &Division, view: &View) -> Side {
    if node.divider.branch_of_eye(view) == Some(Branch::Back) { Side::Back } else { Side::Front }
}

struct NodePainter<'a, 'b> {
    stage: &'a GeometryStage<'a>,
    target: &'a mut RenderTarget<'b>,
}

impl BspVisitor for NodePainter<'_, '_> {
    fn enters(&mut self, node: &Node, path: &[Branch]) -> bool {
        if self.target.is_cancelled() {
            return false;
        }
        let view = self.stage.view;
        if view.pixels_under(node.bounds, SNAP_MARGIN).is_some_and(|pixels| !pixels.is_empty()) {
            return true;
        }
        self.target.record(match view.pixels_under(node.bounds, 0.0) {
            None => Event::SubtreeOutsideFrustum { path: path.to_vec(), polygons: node.polygons },
            Some(_) => Event::SubtreeBetweenPixels,
        });
        false
    }

    fn visit(&mut self, division: &Division, path: &[Branch]) {
        self.target.record(Event::NodeVisited { splits: division.splits as usize });
        let mut painted = 0;
        // Among polygons in one plane, the first in the file is painted last and so shows, as under the z-buffer.
        for piece in division.kept.iter().rev() {
            painted += self.paint(piece);
        }
        if painted > 0 {
            let eye_side = side_of_eye(division, self.stage.view);
            let triangle = division.kept[0].triangle;
            let cuts = division.cuts_of(triangle, self.stage.scene());
            let first = cuts.iter().fold(PieceId::whole(PrimitiveId(triangle)), |id, cut| id.cut_to(cut.keeps));
            self.target.record(Event::NodePainted { path: path.to_vec(), eye_side, first });
        }
    }
}

impl NodePainter<'_, '_> {
    /// Returns how many pixels it painted.
    fn paint(&mut self, piece: &Piece) -> usize {
        let stage = self.stage;
        let index = piece.triangle as usize;
        let has_moved = stage.pose.has_moved(stage.scene().triangles.run_of(index).object);
        if has_moved {
            return 0;
        }
        let Some(triangle) = stage.triangle(index) else { return 0 };
        let mut painted = 0;
        for whole in &project(stage, &triangle, self.target) {
            let mut kept_sides = SmallVec::<[_; 4]>::new();
            for &Cut { plane, keeps } in piece.cuts() {
                kept_sides.push(HalfPlane::of(whole, Cut { plane: stage.view.screen_plane(plane), keeps }));
            }
            painted += self.target.paint_triangle(whole, &kept_sides);
        }
        painted
    }
}

/// The tree knows an object only where it was. The rest has written its depths, so the z-buffer can add it.
fn merge_moved_objects(stage: &GeometryStage, target: &mut RenderTarget) {
    for &run in &stage.scene().triangles.runs {
        if stage.pose.has_moved(run.object) {
            zbuffer::draw_triangles(stage, stage.triangles_of(run), target);
        }
    }
}
