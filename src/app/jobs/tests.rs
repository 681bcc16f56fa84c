//! Tests which jobs a worker runs, and that the real jobs stop when they are cancelled.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use glam::DVec3;
use strum::VariantArray;

use super::*;
use crate::compose::{Beside, BesideFrame, Rival, Shared};
use crate::fixtures::{built_in, draw, frame_request, looking, world_of};
use crate::load::{Input, Progress, Purpose, Request};
use crate::parallel::CancelToken;
use crate::partition::{Tree, TreeKind, World};
use crate::render::Frame;
use crate::render::overlay::Pen;
use crate::shade::Shading;
use crate::visibility::{Count, Detail, Method};

/// This timeout only makes a broken worker fail the test instead of hanging it.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Debug, PartialEq)]
enum Seen {
    Began(u32),
    Finished(u32),
    Cancelled(u32),
}

/// A job that runs until the test lets it end, and then says whether it had been cancelled.
#[derive(Clone, PartialEq)]
struct GatedJob {
    number: u32,
    outlasts_others: bool,
    gate: Shared<Mutex<Receiver<()>>>,
    log: Shared<Sender<Seen>>,
}

impl Job for GatedJob {
    type Output = ();

    fn run(&self, cancel: &CancelToken, _: &dyn Fn(())) {
        self.log.send(Seen::Began(self.number)).unwrap();
        self.gate.lock().unwrap().recv().unwrap();
        let ending = if cancel.is_cancelled() { Seen::Cancelled } else { Seen::Finished };
        self.log.send(ending(self.number)).unwrap();
    }

    fn outlasts(&self, _: &Self) -> bool {
        self.outlasts_others
    }
}

struct Harness {
    worker: Worker<GatedJob>,
    first: GatedJob,
    gate: Sender<()>,
    log: Receiver<Seen>,
}

impl Harness {
    /// Returns a harness whose worker is in the middle of job 1.
    fn at_work(outlasts_others: bool) -> Self {
        let (gate, gate_end) = channel();
        let (log_end, log) = channel();
        let gate_end = Shared::new(Mutex::new(gate_end));
        let first = GatedJob { number: 1, outlasts_others, gate: gate_end, log: Shared::new(log_end) };
        let mut harness = Self { worker: WorkerThread::start("test").unwrap().add_worker(drop), first, gate, log };
        assert!(harness.want(1));
        assert_eq!(harness.next(), Seen::Began(1));
        harness
    }

    fn want(&mut self, number: u32) -> bool {
        self.worker.want(Some(GatedJob { number, ..self.first.clone() }))
    }

    fn next(&self) -> Seen {
        self.log.recv_timeout(PATIENCE).unwrap()
    }

    fn end_job(&self) -> Seen {
        self.gate.send(()).unwrap();
        self.next()
    }
}

#[test]
fn a_newer_job_cancels_the_running_one_and_only_the_newest_runs_next() {
    let mut harness = Harness::at_work(false);
    harness.want(2);
    harness.want(3);
    assert_eq!(harness.end_job(), Seen::Cancelled(1));
    assert_eq!(harness.next(), Seen::Began(3));
    assert_eq!(harness.end_job(), Seen::Finished(3));
}

#[test]
fn wanting_the_same_job_again_neither_cancels_nor_repeats_it() {
    let mut harness = Harness::at_work(false);
    assert!(!harness.want(1));
    assert_eq!(harness.end_job(), Seen::Finished(1));
    harness.want(2);
    assert_eq!(harness.next(), Seen::Began(2));
    assert_eq!(harness.end_job(), Seen::Finished(2));
}

#[test]
fn a_job_that_outlasts_a_newer_one_is_finished_first() {
    let mut harness = Harness::at_work(true);
    harness.want(2);
    assert_eq!(harness.end_job(), Seen::Finished(1));
    assert_eq!(harness.next(), Seen::Began(2));
    assert_eq!(harness.end_job(), Seen::Finished(2));
}

#[test]
fn wanting_nothing_cancels_even_a_job_that_outlasts_others() {
    let mut harness = Harness::at_work(true);
    harness.worker.want(None);
    assert_eq!(harness.end_job(), Seen::Cancelled(1));
}

fn frame_job() -> FrameJob {
    let world = built_in("showcase").world;
    let request = frame_request(&world, &looking(DVec3::new(0.0, 3.0, 7.0), DVec3::Y), 60, 40);
    FrameJob { world: world.into(), request, pen: Pen::OnePixel, beside: None, up: glam::DVec3::Y }
}

fn token(is_cancelled: bool) -> CancelToken {
    let token = CancelToken::default();
    if is_cancelled {
        token.cancel();
    }
    token
}

fn reports(job: &impl Job, is_cancelled: bool) -> usize {
    let count = Cell::new(0);
    job.run(&token(is_cancelled), &|_| count.set(count.get() + 1));
    count.get()
}

#[test]
fn a_cancelled_frame_or_comparison_reports_nothing() {
    let frame = frame_job();
    let table = CompareJob { world: frame.world.clone(), request: frame.request.clone() };
    assert_eq!([reports(&frame, false), reports(&table, false)], [1, 1]);
    assert_eq!([reports(&frame, true), reports(&table, true)], [0, 0]);
}

#[test]
fn every_method_gives_up_when_its_frame_is_cancelled() {
    let FrameJob { world, mut request, .. } = frame_job();
    request.settings.visibility.detail = Detail::Counts;
    for &method in Method::VARIANTS {
        request.settings.visibility.method = method;
        let writes = |is_cancelled| {
            let mut frame = Frame::default();
            frame.resolve(&world, &request, &token(is_cancelled));
            frame.trace.counts[Count::Writes]
        };
        assert!(writes(true) * 4 < writes(false), "{method:?}");
    }
}

#[test]
fn a_frame_outlasts_a_move_of_the_camera_but_not_another_size_or_method_nor_its_own_anti_aliasing() {
    let frame = frame_job();
    let mut moved = frame.clone();
    moved.request.view.eye.x += 1.0;
    assert!(frame.outlasts(&moved));

    let mut resized = frame.clone();
    resized.request.view = frame.request.view.magnified(2);
    assert!(!frame.outlasts(&resized));

    let mut anti_aliased = frame.clone();
    anti_aliased.request.settings.samples = Some(3);
    assert!(!anti_aliased.outlasts(&moved));

    moved.request.settings.visibility.method = Method::Bsp;
    assert!(!frame.outlasts(&moved));
}

/// Returns a function that draws one frame after another as a worker does.
fn frame_runner() -> impl FnMut(&FrameJob) -> Arc<DrawnFrame> {
    let mut run = FrameJob::runner();
    move |job| {
        let reported = Cell::new(None);
        run(job, &token(false), &|drawn| reported.set(Some(drawn)));
        reported.take().unwrap()
    }
}

#[test]
fn a_frame_is_drawn_in_the_buffers_of_one_that_is_no_longer_shown_and_in_no_other() {
    let memory_of = |drawn: &DrawnFrame| drawn.frame.image.as_rgba().as_ptr().addr();
    let mut draw = frame_runner();
    let mut job = frame_job();
    let first = draw(&job);
    let first_memory = memory_of(&first);
    job.request.settings.shading.mode = Shading::Flat;
    let second = draw(&job);
    assert_ne!(memory_of(&second), first_memory);
    drop(first);
    // If the first frame's memory had been freed, these copies would take it.
    let _others = [second.frame.image.clone(), second.frame.image.clone()];
    job.request.settings.shading.mode = Shading::Unlit;
    assert_eq!(memory_of(&draw(&job)), first_memory);
}

#[test]
fn a_frame_at_rest_takes_its_centres_from_the_moving_one_and_is_as_if_drawn_afresh() {
    let mut draw = frame_runner();
    let moving = FrameJob { beside: Some(Beside::Rival(Rival::Method(Method::Painter))), ..frame_job() };
    let mut at_rest = moving.clone();
    at_rest.request.settings.samples = Some(3);
    let fresh = draw(&at_rest);
    draw(&FrameJob { beside: None, ..moving.clone() });
    let plain = draw(&moving);
    let refined = draw(&at_rest);
    assert!(refined.frame.image == fresh.frame.image && refined.frame.image != plain.frame.image);
    assert!(refined.frame.buffer.covered().eq(fresh.frame.buffer.covered()));
    let [Some(BesideFrame::Rival(refined)), Some(BesideFrame::Rival(fresh))] = [&refined.beside, &fresh.beside] else {
        panic!("a rival is missing");
    };
    assert_eq!(refined, fresh);
}

#[test]
fn a_model_is_shown_before_it_is_sorted_and_looks_the_same_afterwards() {
    for name in ["showcase", "glass"] {
        let request = Request::of(crate::load::builtin::named(name).unwrap());
        let loaded = Cell::new(None);
        LoadJob { request, progress: Shared::default() }.run(&token(false), &|result| loaded.set(result.model.ok()));
        let sort = SortJob { world: loaded.take().unwrap().world.into() };
        let request = frame_request(&sort.world, &looking(DVec3::new(0.0, 3.0, 7.0), DVec3::Y), 120, 80);
        let before = draw(&sort.world, &request);
        reports(&sort, true);
        assert!(!sort.world.is_sorted());
        reports(&sort, false);
        assert!(sort.world.is_sorted());
        assert!(before.buffer.covered().count() > 300 && draw(&sort.world, &request).image == before.image);
    }
}

fn tree_job(world: &Shared<World>, attention: Attention) -> TreeJob {
    let (browser, folds) = Default::default();
    TreeJob { world: world.clone(), kind: TreeKind::Bsp, browser, folds, attention, point_to_locate: None }
}

#[test]
fn a_cancelled_tree_does_not_grow() {
    let world = frame_job().world;
    let job = tree_job(&world, Attention::Glanced);
    reports(&job, true);
    assert_eq!(world.tree(TreeKind::Bsp).stats().nodes, 1);
    reports(&job, false);
    assert!(world.tree(TreeKind::Bsp).stats().is_complete());
}

/// Returns triangles that are scattered at all angles in a cube of side 1.
fn soup(count: u32, size: f64) -> Shared<World> {
    let scattered = |seed: u32| {
        DVec3::from_array([1.0, 2.0, 3.0].map(|axis| ((f64::from(seed) * axis).sin() * 1e5).rem_euclid(1.0)))
    };
    let triangle = |index| [1, 2, 3].map(|corner| scattered(4 * index) + scattered(4 * index + corner) * size);
    Shared::new(world_of(&(1..=count).map(triangle).collect::<Vec<_>>(), |_| false))
}

/// Returns the tree after a job, and whether the job's last report said that it was still growing.
fn grown(job: &TreeJob) -> (Arc<Tree>, bool) {
    let is_growing = Cell::new(true);
    job.run(&token(false), &|grown| is_growing.set(grown.is_growing));
    (job.world.tree(job.kind), is_growing.get())
}

#[test]
fn a_tree_that_splits_badly_grows_little_until_it_is_browsed() {
    let world = soup(2000, 0.4);
    let (tree, is_growing) = grown(&tree_job(&world, Attention::Glanced));
    assert!(!tree.stats().is_complete() && !is_growing);
    assert!((30_000..31_000).contains(&tree.growth()), "{}", tree.growth());
    assert!(grown(&tree_job(&world, Attention::Browsed)).0.stats().is_complete());
}

#[test]
fn at_a_glance_a_large_soup_has_its_top_levels_or_as_many_as_are_cheap() {
    assert_eq!(grown(&tree_job(&soup(40_000, 0.01), Attention::Glanced)).0.stats().nodes, 31);
    let nodes = grown(&tree_job(&soup(40_000, 5.0), Attention::Glanced)).0.stats().nodes;
    assert!((3..9).contains(&nodes), "{nodes}");
}

#[test]
fn a_cancelled_watch_ends_and_a_cancelled_load_fails() {
    let watch = WatchJob::before_loading(&Request::of(Input::File("gone.obj".into())));
    assert_eq!(reports(&watch, true), 0);

    let progress = Progress::default();
    let request = Request::of(crate::load::builtin::named("cycle").unwrap());
    assert!(request.read(Purpose::Drawing, &progress).is_ok());
    progress.cancel();
    assert!(request.read(Purpose::Drawing, &progress).is_err());
}
