//! `hither compare` runs every hidden-surface method on one view, and tabulates them.

use serde_json::{Value, json};
use strum::VariantArray;

use crate::cli::flags::{FileFlags, ViewFlags, values};
use crate::cli::framed_model::{FrameCount, FramedModel};
use crate::cli::output::{CommandError, print_json, print_lines};
use crate::geometry::PixelRect;
use crate::parallel::NEVER_CANCELLED;
use crate::render::{self, MethodResult};
use crate::visibility::Count;
use crate::words::{comparison_notes, comparison_table};

const COLUMN_GAP: usize = 3;

#[derive(clap::Args)]
pub(crate) struct CompareArgs {
    #[command(flatten)]
    files: FileFlags,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", value_parser = values::size, default_value = values::TERMINAL_SIZE)]
    size: PixelRect,
    /// Print one JSON object, with all that each method counted
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    view: ViewFlags,
}

pub(crate) fn run(args: CompareArgs) -> Result<(), CommandError> {
    let framed = FramedModel::load(&args.files.request()?, args.view.preset()?, args.size, FrameCount::Many)?;
    let frame_request = framed.frame_job().request;
    let results = render::compare(&framed.model.world, &frame_request, &NEVER_CANCELLED);
    if args.json {
        let methods: Value = results.iter().map(as_json).collect();
        print_json(&json!({ "methods": methods }))
    } else {
        let mut lines = comparison_table(&results, COLUMN_GAP);
        lines.push(String::new());
        lines.extend(comparison_notes(frame_request.settings.visibility.depth_bits).map(str::to_owned));
        print_lines(lines)
    }
}

fn as_json(result: &MethodResult) -> Value {
    let mut method = json!({
        "method": result.method.to_string(),
        "ms": result.time.as_secs_f64() * 1e3,
        "culled": result.culled(),
        "overdraw": result.overdraw,
        "wrong_pixels": result.wrong_pixels,
    });
    for &count in Count::VARIANTS {
        method[count.to_string()] = json!(result.counts[count]);
    }
    method
}
