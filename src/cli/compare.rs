//! `hither compare`.

use serde_json::{Value, json};

use super::bench::TERMINAL_SIZE;
use super::output::{print_json, print_lines};
use super::subject::{Frames, Subject};
use super::view::{Files, ViewFlags};
use super::{Failure, values};
use crate::camera::PixelGrid;
use crate::geometry::PixelRect;
use crate::parallel::NEVER_CANCELLED;
use crate::render::{self, MethodResult};
use crate::visibility::Count;
use crate::words::comparison_table;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", value_parser = values::size, default_value = TERMINAL_SIZE)]
    size: PixelRect,
    /// Print one JSON object, with all that each method counted
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    view: ViewFlags,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let subject =
        Subject::load(&args.files.request()?, args.view.preset()?, PixelGrid::square(args.size), Frames::Many)?;
    let results = render::compare(&subject.model.world, &subject.frame_request(), &NEVER_CANCELLED);
    if args.json {
        print_json(&json!({ "methods": results.iter().map(as_json).collect::<Value>() }))
    } else {
        print_lines(comparison_table(&results, 3))
    }
}

fn as_json(result: &MethodResult) -> Value {
    let mut row = json!({
        "method": result.method.to_string(),
        "ms": result.time.as_secs_f64() * 1e3,
        "culled": result.culled(),
        "overdraw": result.overdraw,
        "wrong_pixels": result.wrong_pixels,
    });
    Count::ALL.into_iter().for_each(|count| row[count.name().replace(' ', "_")] = json!(result.counts[count]));
    row
}
