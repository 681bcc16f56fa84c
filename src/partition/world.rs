//! A scene with its partitions.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, TryLockError};
use std::time::Duration;

use super::cross_section::CrossSection;
use super::hierarchy::{Hierarchy, Nodes, Packing};
use super::tree::{Tree, TreeKind};
use crate::geometry::Aabb;
use crate::inspect::ClosedShells;
use crate::parallel::{self, CancelToken, NEVER_CANCELLED};
use crate::scene::{Draft, Pose, PrimitiveId, Scene};

pub(crate) struct World {
    pub scene: Scene,
    /// Those that it was made with.
    first: Hierarchies,
    /// Those that take their place, once it has been sorted.
    sorted: OnceLock<Hierarchies>,
    /// Held by the thread that is sorting it.
    sorting: Mutex<()>,
    /// One of each kind. None is made until something asks for it.
    trees: [Mutex<Option<Arc<Tree>>>; 2],
    sections: Sections,
}

/// What is kept from one frame with a section to the next.
#[derive(Default)]
struct Sections {
    shells: OnceLock<ClosedShells>,
    last: Mutex<Option<(Pose, Arc<CrossSection>)>>,
}

#[derive(Default)]
struct Hierarchies {
    triangles: Hierarchy<3>,
    lines: Hierarchy<2>,
    points: Hierarchy<1>,
}

impl Hierarchies {
    fn new(scene: &Scene, packing: Packing, cancel: &CancelToken) -> Option<Self> {
        Some(Self {
            triangles: Hierarchy::new(scene, &scene.triangles, packing, cancel)?,
            lines: Hierarchy::new(scene, &scene.lines, packing, cancel)?,
            points: Hierarchy::new(scene, &scene.points, packing, cancel)?,
        })
    }
}

impl World {
    pub fn new(draft: Draft, packing: Packing) -> Self {
        let (scene, made) =
            draft.complete(|scene| Hierarchies::new(scene, packing, &NEVER_CANCELLED).unwrap_or_default());
        let (first, sorted) = match packing {
            Packing::File => (made, OnceLock::new()),
            Packing::Spatial => (Hierarchies::default(), OnceLock::from(made)),
        };
        Self {
            scene,
            first,
            sorted,
            sorting: Mutex::default(),
            trees: Default::default(),
            sections: Sections::default(),
        }
    }

    pub fn is_sorted(&self) -> bool {
        self.sorted.get().is_some()
    }

    /// Repacks it [spatially](Packing::Spatial), unless that is done. Other threads may go on drawing it meanwhile.
    /// If one of them is sorting it, this waits for that, or until it is cancelled.
    pub fn sort(&self, cancel: &CancelToken) {
        let _sorting = loop {
            match self.sorting.try_lock() {
                Err(TryLockError::WouldBlock) if cancel.is_cancelled() => return,
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(2)),
                held => break held,
            }
        };
        if !self.is_sorted()
            && let Some(sorted) = Hierarchies::new(&self.scene, Packing::Spatial, cancel)
        {
            self.sorted.get_or_init(|| sorted);
        }
    }

    fn hierarchies(&self) -> &Hierarchies {
        self.sorted.get().unwrap_or(&self.first)
    }

    pub fn triangles(&self) -> Nodes<'_, 3> {
        Nodes::new(&self.hierarchies().triangles, &self.scene, &self.scene.triangles)
    }

    pub fn lines(&self) -> Nodes<'_, 2> {
        Nodes::new(&self.hierarchies().lines, &self.scene, &self.scene.lines)
    }

    pub fn points(&self) -> Nodes<'_, 1> {
        Nodes::new(&self.hierarchies().points, &self.scene, &self.scene.points)
    }

    /// One that has outgrown its budget starts again from the root, to be regrown only where it is still needed.
    pub fn tree(&self, kind: TreeKind) -> Arc<Tree> {
        let mut slot = self.trees[kind as usize].lock().unwrap_or_else(PoisonError::into_inner);
        if slot.as_ref().is_some_and(|tree| tree.is_overgrown()) {
            *slot = None;
        }
        slot.get_or_insert_with(|| Arc::new(Tree::new(kind, &self.scene))).clone()
    }

    /// None if the pose has no section. The first one waits for the scene's topology.
    pub fn cross_section(&self, pose: &Pose) -> Option<Arc<CrossSection>> {
        let section = pose.section?;
        let last = || self.sections.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = last().as_ref().filter(|(of_pose, _)| of_pose == pose) {
            return Some(known.clone());
        }
        let shells = parallel::get_or_make(&self.sections.shells, || ClosedShells::of(&self.scene));
        let found = Arc::new(CrossSection::new(section, pose, &self.scene, self.triangles(), shells));
        *last() = Some((pose.clone(), found.clone()));
        Some(found)
    }

    /// Visits every triangle, line and point whose boxes pass a test.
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
