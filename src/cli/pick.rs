//! `hither pick`.

use serde_json::{Value, json};

use super::output::{print_json, print_lines};
use super::render::USUAL_SIZE;
use super::subject::{Frames, Subject};
use super::view::{Files, ViewFlags};
use super::{Failure, values};
use crate::camera::PixelGrid;
use crate::geometry::{Pixel, PixelRect};
use crate::parallel::NEVER_CANCELLED;
use crate::pick::{self, HitRecord, PickMethod};
use crate::render::Frame;
use crate::scene::Scene;
use crate::words;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// The pixel; 0,0 is top left
    #[arg(long, value_name = "X,Y", value_parser = values::pixel)]
    at: Pixel,
    /// How to look
    #[arg(long, value_enum, default_value_t, value_name = "WAY")]
    by: PickMethod,
    /// Also look this many pixels to each side
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(i32).range(0..=8192))]
    slop: i32,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", value_parser = values::size, default_value = USUAL_SIZE)]
    size: PixelRect,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    view: ViewFlags,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    if !args.size.contains(args.at) {
        return Err(Failure::Usage(format!(
            "--at is outside the picture, which is {}x{}",
            args.size.width(),
            args.size.height()
        )));
    }
    let subject =
        Subject::load(&args.files.request()?, args.view.preset()?, PixelGrid::square(args.size), Frames::One)?;
    let (world, frame_request, mut frame) = (&subject.model.world, subject.frame_request(), Frame::default());
    frame.resolve(world, &frame_request, &NEVER_CANCELLED);
    let records = pick::pick(args.by, &frame_request.stage(world), &frame.buffer, args.at, args.slop);
    if args.json {
        print_json(&json!({ "hits": records.iter().map(|record| as_json(&world.scene, record)).collect::<Value>() }))
    } else if records.is_empty() {
        print_lines(["nothing is there".to_owned()])
    } else {
        print_lines(records.iter().map(|record| as_text(&world.scene, record)))
    }
}

fn as_json(scene: &Scene, record: &HitRecord) -> Value {
    let mut hit = json!({ "names": scene.names(record.object), "depth": record.distance });
    if let Some(surface) = record.surface {
        hit["face"] = json!(scene.face_of(surface.primitive));
        hit["point"] = json!((scene.origin + surface.point).to_array());
        hit["normal"] = json!(surface.normal.unwrap_or_default().to_array());
    }
    if let Some([least, most]) = record.window_depths {
        (hit["z_min"], hit["z_max"]) = (json!(least), json!(most));
    }
    hit
}

fn as_text(scene: &Scene, record: &HitRecord) -> String {
    let parts = [
        Some(scene.names(record.object).join("/")),
        Some(format!("depth {}", words::number(record.distance))),
        record.surface.map(|surface| {
            format!("face {}  point {}", scene.face_of(surface.primitive), words::point(scene, surface.point))
        }),
        record
            .surface
            .and_then(|surface| surface.normal)
            .map(|normal| format!("normal {}", words::vector(normal, 1.0))),
        record.window_depths.map(|[least, most]| format!("z {least} to {most}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("  ")
}
