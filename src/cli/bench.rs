//! `hither bench`.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;

use super::output::{print_json, print_lines, save};
use super::subject::{Frames, Subject};
use super::view::{Files, ViewFlags};
use super::{Failure, values};
use crate::camera::PixelGrid;
use crate::geometry::PixelRect;
use crate::parallel::{NEVER_CANCELLED, own_thread_pool};
use crate::render::{Frame, export};

/// The pixels of a terminal of 200×50 cells.
pub(super) const TERMINAL_SIZE: &str = "200x100";

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// How many frames to time. They circle the target in equal steps, and end at the given camera
    #[arg(long, value_name = "N", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// Save the last frame
    #[arg(short, long, value_name = "OUT.png", value_parser = values::output(&["png"]))]
    output: Option<PathBuf>,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", value_parser = values::size, default_value = TERMINAL_SIZE)]
    size: PixelRect,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    view: ViewFlags,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let milliseconds_since = |start: Instant| start.elapsed().as_secs_f64() * 1e3;
    let (start, mut preset) = (Instant::now(), args.view.preset()?);
    // A moving viewer takes one sample.
    preset.settings.samples.get_or_insert(1);
    let subject = Subject::load(&args.files.request()?, preset, PixelGrid::square(args.size), Frames::Many)?;
    let load_ms = milliseconds_since(start);

    let _helpers = own_thread_pool();
    let mut frame = Frame::default();
    let time_frame = |camera| {
        let start = Instant::now();
        frame.draw(&subject.model.world, &subject.frame_request_from(&camera), &NEVER_CANCELLED);
        milliseconds_since(start)
    };
    let mut times: Vec<_> = subject.circle(args.frames).map(time_frame).collect();
    times.sort_by(f64::total_cmp);
    let frame_ms = times[(times.len() - 1) / 2].midpoint(times[times.len() / 2]);
    if let Some(path) = &args.output {
        save(path, export::png(&frame.image), &subject.model)?;
    }
    if args.json {
        return print_json(&json!({ "frame_ms": frame_ms, "load_ms": load_ms }));
    }
    print_lines([format!("{frame_ms:.3} ms a frame, the median of {}; loaded in {load_ms:.0} ms", times.len())])
}
