//! `hither compare`.

use serde_json::{Value, json};

use super::bench::TERMINAL_SIZE;
use super::output::{print_json, print_lines};
use super::subject::{Frames, Subject};
use super::view::{Files, ViewFlags};
use super::{Failure, values};
use crate::geometry::PixelRect;
use crate::parallel::NEVER_CANCELLED;
use crate::render::{self, Trial};
use crate::visibility::Count;
use crate::words::{name_of, table_of_trials};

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
    let subject = Subject::load(&args.files.request()?, args.view.setup()?, args.size, 1.0, Frames::Many)?;
    let trials = render::compare(&subject.model.world, &subject.shot(), &NEVER_CANCELLED);
    if args.json {
        print_json(&json!({ "methods": trials.iter().map(as_json).collect::<Value>() }))
    } else {
        print_lines(table_of_trials(&trials, 3))
    }
}

fn as_json(trial: &Trial) -> Value {
    let mut row = json!({
        "method": name_of(&trial.method),
        "ms": trial.time.as_secs_f64() * 1e3,
        "culled": trial.culled(),
        "overdraw": trial.overdraw,
        "wrong_pixels": trial.wrong_pixels,
    });
    Count::ALL.into_iter().for_each(|count| row[count.name().replace(' ', "_")] = json!(trial.counts[count]));
    row
}
