//! `hither bench` times frames from a camera that circles the model.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;

use crate::cli::flags::{FileFlags, ViewFlags, values};
use crate::cli::framed_model::{Extras, FrameCount, FramedModel};
use crate::cli::output::{CommandError, OutputFile, print_json, print_lines, save};
use crate::compose::{Centres, FrameRenderer, PictureComposer, export};
use crate::geometry::PixelRect;
use crate::parallel::{NEVER_CANCELLED, own_thread_pool};
use crate::render::DefectMarks;

#[derive(clap::Args)]
pub(crate) struct BenchArgs {
    #[command(flatten)]
    files: FileFlags,
    /// How many frames to time. The camera circles the target in equal steps, and ends at the given view
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// Save the last frame
    #[arg(short, long, value_name = "OUT.png", value_parser = values::output(&["png"]))]
    output: Option<PathBuf>,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", value_parser = values::size, default_value = values::TERMINAL_SIZE)]
    size: PixelRect,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    view: ViewFlags,
}

pub(crate) fn run(args: BenchArgs) -> Result<(), CommandError> {
    let start = Instant::now();
    let mut preset = args.view.preset()?;
    // The viewer takes one sample for each pixel while it moves, so that is the default.
    let is_moving = *preset.settings.samples.get_or_insert(1) == 1;
    if is_moving {
        preset.defects = DefectMarks::Off;
    }
    // At rest the viewer already has the pixels' centres, from its last moving frame.
    let centres = if is_moving { Centres::Needed } else { Centres::NotNeeded };
    let framed = FramedModel::load(&args.files.request()?, preset, args.size, FrameCount::Many)?;
    let load_ms = milliseconds_since(start);

    let _pool = own_thread_pool();
    let mut renderer = FrameRenderer::default();
    let mut composer = PictureComposer::default();
    let mut times = Vec::new();
    let mut last = None;
    for camera in framed.camera.circle(args.frames) {
        // This frees the last frame's buffers for the next one.
        drop(last.take());
        let start = Instant::now();
        let job = framed.draw(&mut renderer, &camera, Extras::default(), centres);
        if framed.marks_defects() {
            composer.compose(job.clone(), &NEVER_CANCELLED);
        }
        times.push(milliseconds_since(start));
        last = Some(job);
    }
    let frame_ms = median(times);

    if let Some((path, job)) = args.output.as_ref().zip(last) {
        let picture = composer.compose(job, &NEVER_CANCELLED);
        save(&[OutputFile::new(path, export::png(&picture.pane.image))?], &framed.model)?;
    }
    if args.json {
        print_json(&json!({ "frame_ms": frame_ms, "load_ms": load_ms }))
    } else {
        print_lines([format!("{frame_ms:.3} ms a frame, the median of {}; loaded in {load_ms:.0} ms", args.frames)])
    }
}

fn milliseconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1e3
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    let lower = values[(values.len() - 1) / 2];
    let upper = values[values.len() / 2];
    lower.midpoint(upper)
}
