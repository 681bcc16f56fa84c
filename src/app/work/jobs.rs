//! The jobs, and what comes of them.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Job, Shared, WatchJob};
use crate::app::tree_browser::Folds;
use crate::load::{self, Progress, Request};
use crate::parallel::{CancelToken, NEVER_CANCELLED, own_thread_pool};
use crate::partition::{Branch, Tree, TreeKind, World};
use crate::pick::SurfacePoint;
use crate::render::{self, Frame, FrameRequest, MethodResult, Model, export};
use crate::scene::{Measures, Primitive, printable};
use crate::visibility::{Detail, Method};

/// The tree of a larger model is grown only where it is looked at.
pub(in crate::app) const MOST_TRIANGLES_GROWN_WHOLE: usize = 200_000;
const PROGRESS_EVERY: Duration = Duration::from_millis(150);

pub(in crate::app) enum Outcome {
    Loaded(LoadJob, Opened),
    FilesChanged,
    Drawn(Arc<Drawn>),
    /// The tree has grown. With it may come the path to the node that was sought.
    Grown(TreeJob, Arc<Tree>, Option<Vec<Branch>>),
    Compared(Box<TableJob>, Vec<MethodResult>),
    Measured(MeasureJob, Measures),
    Saved(Box<SaveJob>, String),
}

#[derive(Clone, PartialEq)]
pub(in crate::app) struct LoadJob {
    pub request: Request,
    /// Also tells one load of a file from the next.
    pub progress: Shared<Progress>,
}

pub(in crate::app) struct Opened {
    pub model: Result<Model, load::Error>,
    pub watch: WatchJob,
}

impl Job for LoadJob {
    fn run(&self, _: &CancelToken, report: &dyn Fn(Outcome)) {
        let mut watch = WatchJob::before_loading(&self.request);
        let model = Model::load(&self.request, &self.progress.0);
        model.iter().for_each(|model| watch.include(&model.files));
        report(Outcome::Loaded(self.clone(), Opened { model, watch }));
    }
}

#[derive(Clone, PartialEq)]
pub(in crate::app) struct FrameJob {
    pub world: Shared<World>,
    pub shot: FrameRequest,
    pub rival: Option<Method>,
}

pub(in crate::app) struct Drawn {
    pub job: FrameJob,
    pub rendering: Frame,
    pub rival: Option<Frame>,
    pub time: Duration,
}

impl FrameJob {
    /// Whether the two differ at most in what is added at rest: anti-aliasing and counts.
    pub fn is_same_view(&self, other: &Self) -> bool {
        let mut other = other.clone();
        other.shot.settings.samples = self.shot.settings.samples;
        if self.shot.settings.visibility.detail.max(other.shot.settings.visibility.detail) <= Detail::Counts {
            other.shot.settings.visibility.detail = self.shot.settings.visibility.detail;
        }
        *self == other
    }
}

impl Job for FrameJob {
    fn run(&self, stop: &CancelToken, report: &dyn Fn(Outcome)) {
        let draw = |shot: &FrameRequest| {
            let mut rendering = Frame::default();
            rendering.draw(&self.world.0, shot, stop);
            rendering
        };
        let start = Instant::now();
        let (rendering, time) = (draw(&self.shot), start.elapsed());
        let rival = self.rival.map(|method| {
            let mut shot = self.shot.clone();
            (shot.settings.visibility.method, shot.settings.visibility.detail) = (method, Detail::Picture);
            draw(&shot)
        });
        if !stop.is_cancelled() {
            report(Outcome::Drawn(Arc::new(Drawn { job: self.clone(), rendering, rival, time })));
        }
    }

    fn prepare() -> impl Sized {
        own_thread_pool()
    }

    /// While the camera moves, each frame that was begun is shown. Otherwise a slow method would show none.
    fn outlasts(&self, newer: &Self) -> bool {
        self.world == newer.world
            && self.rival == newer.rival
            && self.shot.settings.visibility == newer.shot.settings.visibility
            && self.shot.samples() <= newer.shot.samples()
    }
}

#[derive(Clone, PartialEq)]
pub(in crate::app) struct TreeJob {
    pub world: Shared<World>,
    pub kind: TreeKind,
    /// Tells a browser that has just been opened, and has yet to be given the tree, from the one before it.
    pub browser: Shared<()>,
    pub folds: Folds,
    pub sought: Option<SurfacePoint>,
}

impl Job for TreeJob {
    fn run(&self, stop: &CancelToken, report: &dyn Fn(Outcome)) {
        let (scene, tree) = (&self.world.0.scene, self.world.0.tree(self.kind));
        let tell = |located| report(Outcome::Grown(self.clone(), tree.clone(), located));
        let mut told_at = Instant::now();
        let mut go_on = || {
            if told_at.elapsed() > PROGRESS_EVERY {
                told_at = Instant::now();
                tell(None);
            }
            !stop.is_cancelled()
        };
        self.folds.rows(&tree, |node| {
            if go_on() {
                tree.divide(node, scene);
            }
        });
        tell(self.sought.and_then(|surface| match scene.primitive(surface.primitive) {
            Primitive::Triangle(index) => tree.locate(index as u32, surface.point, scene),
            _ => None,
        }));
        if scene.triangles.len() <= MOST_TRIANGLES_GROWN_WHOLE && !tree.stats().is_complete() {
            tree.grow(scene, go_on);
            tell(None);
        }
    }
}

#[derive(Clone, PartialEq)]
pub(in crate::app) struct TableJob {
    pub world: Shared<World>,
    pub shot: FrameRequest,
}

impl Job for TableJob {
    fn run(&self, stop: &CancelToken, report: &dyn Fn(Outcome)) {
        let results = render::compare(&self.world.0, &self.shot, stop);
        if !stop.is_cancelled() {
            report(Outcome::Compared(Box::new(self.clone()), results));
        }
    }
}

#[derive(Clone, PartialEq)]
pub(in crate::app) struct MeasureJob(pub Shared<World>);

impl Job for MeasureJob {
    fn run(&self, _: &CancelToken, report: &dyn Fn(Outcome)) {
        report(Outcome::Measured(self.clone(), self.0.0.scene.measures()));
    }
}

#[derive(Clone, PartialEq)]
pub(in crate::app) struct SaveJob {
    pub world: Shared<World>,
    pub shot: FrameRequest,
    /// Also tells two saves of one view apart.
    pub stem: Shared<String>,
}

impl Job for SaveJob {
    fn run(&self, _: &CancelToken, report: &dyn Fn(Outcome)) {
        let mut rendering = Frame::default();
        rendering.draw(&self.world.0, &self.shot, &NEVER_CANCELLED);
        report(Outcome::Saved(
            Box::new(self.clone()),
            match export::write_new_png(Path::new(""), &self.stem.0, &rendering.image) {
                Ok(path) => format!("saved {}", printable(&path.to_string_lossy())),
                Err(error) => format!("cannot save a picture in this folder: {}", load::describe_io_error(&error)),
            },
        ));
    }
}
