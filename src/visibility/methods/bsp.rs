//! Drawing through a BSP tree (Fuchs, Kedem and Naylor, 1980).
//!
//! Nothing on the far side of a plane can hide anything on the eye's side. So at each node, draw the side away from
//! the eye, then the node's own polygons, then the eye's side. That order is right from every viewpoint, and no depth
//! is ever compared.

use smallvec::SmallVec;

use super::zbuffer;
use crate::camera::View;
use crate::partition::{Branch, Cut, Node, Tree, TreeKind};
use crate::scene::Scene;
use crate::visibility::canvas::Canvas;
use crate::visibility::triangle::SNAP_MARGIN;
use crate::visibility::{Count, Counts, Focus, GeometryStage};

pub(super) fn draw(stage: &GeometryStage, canvas: &mut Canvas) {
    let tree = stage.world.tree(TreeKind::Bsp);
    let mut walk = Walk::new(&tree, stage.scene(), stage.view);
    while let Some(visit) = walk.next_within(|node| shows(stage, node)).filter(|_| canvas.is_wanted()) {
        match visit {
            Visit::Own(node) => paint(stage, node, walk.path(), canvas),
            Visit::Skipped(node) => {
                canvas.counts.add(Count::NodesSkipped, 1);
                if stage.view.pixels_under(node.bounds, 0.0).is_none() {
                    canvas.counts.add(Count::OutsideFrustum, node.polygons);
                    let note =
                        || format!("a subtree of {} polygons is outside the frustum, and is skipped", node.polygons);
                    canvas.step(|| (Focus::Node(walk.path().to_vec()), note()));
                }
            }
        }
    }
    merge_moved_objects(stage, canvas);
}

/// Whether anything below a node can cover a pixel centre. Snapping may move a corner by a little.
fn shows(stage: &GeometryStage, node: &Node) -> bool {
    stage.view.pixels_under(node.bounds, SNAP_MARGIN).is_some_and(|pixels| !pixels.is_empty())
}

fn paint(stage: &GeometryStage, node: &Node, path: &[Branch], canvas: &mut Canvas) {
    let Some(division) = node.division() else { return };
    let (mut dropped, mut painted) = (Counts::default(), 0);
    // Among polygons in one plane, the first in the file is painted last and so shows, as under the z-buffer.
    for piece in division.kept.iter().rev() {
        let index = piece.triangle as usize;
        if stage.pose.moved.contains_key(&stage.scene().triangles.run_of(index).object) {
            continue;
        }
        stage.project_one(index, stage.view.rect(), &mut dropped, |triangle| {
            let on_screen = |cut: &Cut| triangle.trim(Cut { plane: stage.view.screen_plane(cut.plane), ..*cut });
            painted +=
                canvas.paint_triangle(&triangle, &piece.cuts().iter().map(on_screen).collect::<SmallVec<[_; 4]>>());
        });
    }
    dropped.add(Count::NodesVisited, 1);
    dropped.add(Count::Splits, division.splits);
    canvas.counts = canvas.counts.plus(dropped);
    if painted > 0 {
        canvas.step(|| {
            let (eye, done) = if division.divider.branch_of_eye(stage.view) != Some(Branch::Back) {
                ("in front of", "back")
            } else {
                ("behind", "front")
            };
            let name =
                &stage.scene().object(stage.scene().triangles.run_of(division.kept[0].triangle as usize).object).name;
            (
                Focus::Node(path.to_vec()),
                format!("{name}: the eye is {eye} this plane and its {done} side is done, so its polygons are painted"),
            )
        });
    }
}

/// The tree knows an object only where it was. The rest has written its depths, so the z-buffer can add it.
fn merge_moved_objects(stage: &GeometryStage, canvas: &mut Canvas) {
    let moved = stage.scene().triangles.runs.iter().filter(|run| stage.pose.moved.contains_key(&run.object));
    let mut dropped = Counts::default();
    for index in moved.flat_map(|run| run.range()) {
        stage.project_one(index, stage.view.rect(), &mut dropped, |triangle| zbuffer::merge(stage, &triangle, canvas));
    }
    canvas.counts = canvas.counts.plus(dropped);
}

/// The nodes of a BSP tree from far to near. It keeps its own stack, since a tree may be very deep.
pub(crate) struct Walk<'a> {
    tree: &'a Tree,
    scene: &'a Scene,
    view: &'a View,
    pending: Vec<Task<'a>>,
    path: Vec<Branch>,
}

pub(crate) enum Visit<'a> {
    /// It is the turn of this node's own polygons.
    Own(&'a Node),
    /// This whole subtree was turned down.
    Skipped(&'a Node),
}

enum Task<'a> {
    Enter(&'a Node, Option<Branch>),
    Draw(&'a Node),
}

impl<'a> Walk<'a> {
    pub fn new(tree: &'a Tree, scene: &'a Scene, view: &'a View) -> Self {
        Self { tree, scene, view, pending: vec![Task::Enter(&tree.root, None)], path: Vec::new() }
    }

    /// The way from the root to the node of the last visit.
    pub fn path(&self) -> &[Branch] {
        &self.path
    }

    pub fn next_within(&mut self, is_of_interest: impl Fn(&Node) -> bool) -> Option<Visit<'a>> {
        loop {
            let (node, branch) = match self.pending.pop()? {
                Task::Enter(node, branch) => (node, branch),
                Task::Draw(node) => {
                    self.path.truncate(node.depth - 1);
                    return Some(Visit::Own(node));
                }
            };
            self.path.truncate(node.depth.saturating_sub(2));
            self.path.extend(branch);
            if !is_of_interest(node) {
                return Some(Visit::Skipped(node));
            }
            let division = self.tree.divide(node, self.scene);
            // An eye on the plane sees neither side through the other, so either order will do.
            let [near, far] = match division.divider.branch_of_eye(self.view) {
                Some(Branch::Back) => [Branch::Back, Branch::Front],
                _ => [Branch::Front, Branch::Back],
            };
            let enter = |branch| division.child(branch).map(|child| Task::Enter(child, Some(branch)));
            self.pending.extend([enter(near), Some(Task::Draw(node)), enter(far)].into_iter().flatten());
        }
    }
}
