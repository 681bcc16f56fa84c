//! The BSP tree method. See Fuchs, Kedem and Naylor, "On Visible Surface Generation by A Priori Tree Structures"
//! (1980).
//!
//! Nothing on the far side of a plane can hide anything on the eye's side. So at each node of the binary space
//! partitioning tree, draw the far side, then the node's own polygons, then the near side. This back-to-front order is
//! right from every viewpoint, and no depths are ever compared. `partition/tree/bsp.rs` builds the tree.

use smallvec::SmallVec;

use super::target::{RenderTarget, project};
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

/// The callbacks of a BSP tree's traversal. In each, `path` leads from the root to the node.
pub(crate) trait BspVisitor {
    /// Returns false to skip a node and its whole subtree.
    fn enters(&mut self, node: &Node, path: &[Branch]) -> bool;
    /// Handles a node's own polygons, after its far side and before its near side.
    fn visit(&mut self, division: &Division, path: &[Branch]);
}

enum Task<'a> {
    /// Go down one side of the node at the end of the current path.
    Descend(&'a Division, Side),
    Visit(&'a Division),
    Ascend,
}

/// Visits a tree's nodes from back to front. This is the textbook's recursion with an explicit stack, because a tree
/// may be very deep.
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

/// Schedules the far side, the node and then the near side. They are pushed in reverse, since `tasks` is a stack.
fn plan<'a>(node: &'a Division, view: &View, tasks: &mut Vec<Task<'a>>) {
    let near_side = side_of_eye(node, view);
    let far_side = near_side.opposite();
    let order = [Task::Descend(node, far_side), Task::Visit(node), Task::Descend(node, near_side)];
    tasks.extend(order.into_iter().rev());
}

/// Returns the side of a node's plane on which the eye is. An eye on the plane sees neither side through the other, so
/// either answer will do.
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
        // Among coplanar polygons, the first in the file is painted last, so that it wins as it does in the z-buffer.
        let painted: usize = division.kept.iter().rev().map(|piece| self.paint(piece)).sum();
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
    /// Paints a piece, and returns the number of pixels painted.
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

/// Draws the objects that have been moved, since the tree knows only their old places. Painting has left depths in the
/// buffer, so the z-buffer can merge them in.
fn merge_moved_objects(stage: &GeometryStage, target: &mut RenderTarget) {
    for &run in &stage.scene().triangles.runs {
        if stage.pose.has_moved(run.object) {
            zbuffer::draw_triangles(stage, stage.triangles_of(run), target);
        }
    }
}
