//! A scene together with its BVHs, its BSP tree, its octree and its latest cross-section.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, TryLockError};
use std::time::Duration;

use super::bvh::{Bvh, BvhNodes, Packing};
use super::cross_section::CrossSection;
use super::tree::{Tree, TreeKind};
use crate::evaluate::Draft;
use crate::geometry::Aabb;
use crate::inspect::{ClosedShells, MeshEdge};
use crate::parallel::{self, CancelToken, NEVER_CANCELLED};
use crate::scene::{Pose, PrimitiveId, Scene};

pub(crate) struct World {
    pub scene: Scene,
    /// The BVHs in file order. They are empty if the world was sorted from the start.
    first: Bvhs,
    /// The spatially sorted BVHs, which take the place of `first` once they are built.
    sorted: OnceLock<Bvhs>,
    /// The thread that is building the sorted BVHs holds this lock.
    sorting: Mutex<()>,
    /// One tree of each [`TreeKind`], made on first use.
    trees: [Mutex<Option<Arc<Tree>>>; 2],
    /// The shells that a section gives caps to, found on first use.
    closed_shells: OnceLock<ClosedShells>,
    /// The edges that line drawings choose from, found on first use.
    mesh_edges: OnceLock<Vec<MeshEdge>>,
    /// The latest cross-section, with the pose that it was cut from.
    last_section: Mutex<Option<(Pose, Arc<CrossSection>)>>,
}

#[derive(Default)]
struct Bvhs {
    triangles: Bvh<3>,
    lines: Bvh<2>,
    points: Bvh<1>,
}

impl Bvhs {
    fn new(scene: &Scene, packing: Packing, cancel: &CancelToken) -> Option<Self> {
        Some(Self {
            triangles: Bvh::new(scene, &scene.triangles, packing, cancel)?,
            lines: Bvh::new(scene, &scene.lines, packing, cancel)?,
            points: Bvh::new(scene, &scene.points, packing, cancel)?,
        })
    }
}

impl World {
    pub fn new(draft: Draft, packing: Packing) -> Self {
        let (scene, made) = draft.complete(|scene| Bvhs::new(scene, packing, &NEVER_CANCELLED).unwrap_or_default());
        let (first, sorted) = match packing {
            Packing::File => (made, OnceLock::new()),
            Packing::Spatial => (Bvhs::default(), OnceLock::from(made)),
        };
        Self {
            scene,
            first,
            sorted,
            sorting: Mutex::default(),
            trees: Default::default(),
            closed_shells: OnceLock::new(),
            mesh_edges: OnceLock::new(),
            last_section: Mutex::default(),
        }
    }

    pub fn is_sorted(&self) -> bool {
        self.sorted.get().is_some()
    }

    /// Builds the [spatially sorted](Packing::Spatial) BVHs, unless that is done. Other threads may go on drawing
    /// meanwhile. If another thread is already sorting, this waits until it finishes or `cancel` is set.
    pub fn sort(&self, cancel: &CancelToken) {
        let _sorting = loop {
            match self.sorting.try_lock() {
                Err(TryLockError::WouldBlock) if cancel.is_cancelled() => return,
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(2)),
                held => break held,
            }
        };
        if !self.is_sorted()
            && let Some(sorted) = Bvhs::new(&self.scene, Packing::Spatial, cancel)
        {
            self.sorted.get_or_init(|| sorted);
        }
    }

    fn bvhs(&self) -> &Bvhs {
        self.sorted.get().unwrap_or(&self.first)
    }

    pub fn triangles(&self) -> BvhNodes<'_, 3> {
        BvhNodes::new(&self.bvhs().triangles, &self.scene, &self.scene.triangles)
    }

    pub fn lines(&self) -> BvhNodes<'_, 2> {
        BvhNodes::new(&self.bvhs().lines, &self.scene, &self.scene.lines)
    }

    pub fn points(&self) -> BvhNodes<'_, 1> {
        BvhNodes::new(&self.bvhs().points, &self.scene, &self.scene.points)
    }

    /// Returns the tree of one kind. A tree that has outgrown its memory budget starts again from the root, and regrows
    /// only where it is still needed.
    pub fn tree(&self, kind: TreeKind) -> Arc<Tree> {
        let mut slot = self.trees[kind as usize].lock().unwrap_or_else(PoisonError::into_inner);
        if slot.as_ref().is_some_and(|tree| tree.is_overgrown()) {
            *slot = None;
        }
        slot.get_or_insert_with(|| Arc::new(Tree::new(kind, &self.scene))).clone()
    }

    /// Returns the cross-section of a pose, or `None` if the pose has no section. The first call is slow, because it
    /// finds the scene's closed shells.
    pub fn cross_section(&self, pose: &Pose) -> Option<Arc<CrossSection>> {
        let section = pose.section?;
        let last = || self.last_section.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = last().as_ref().filter(|(of_pose, _)| of_pose == pose) {
            return Some(known.clone());
        }
        let shells = parallel::get_or_make(&self.closed_shells, || ClosedShells::of(&self.scene));
        let found = Arc::new(CrossSection::new(section, pose, &self.scene, self.triangles(), shells));
        *last() = Some((pose.clone(), found.clone()));
        Some(found)
    }

    pub fn mesh_edges(&self) -> &[MeshEdge] {
        parallel::get_or_make(&self.mesh_edges, || MeshEdge::all_of(&self.scene)).as_slice()
    }

    /// Visits every triangle, line and point whose enclosing boxes in the BVH all pass a test.
    pub fn primitives_within(&self, pose: &Pose, passes: impl Fn(Aabb) -> bool, mut visit: impl FnMut(PrimitiveId)) {
        self.triangles().visit_within(pose, &passes, &mut visit);
        self.lines().visit_within(pose, &passes, &mut visit);
        self.points().visit_within(pose, &passes, &mut visit);
    }
}

impl std::fmt::Debug for World {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("World").field("triangles", &self.scene.triangles.len()).finish_non_exhaustive()
    }
}
