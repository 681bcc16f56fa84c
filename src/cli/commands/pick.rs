//! `hither pick`.

use serde_json::{Value, json};

use crate::camera::PixelGrid;
use crate::cli::error::CommandError;
use crate::cli::flags::{FileFlags, ViewFlags, values};
use crate::cli::framed_model::{FrameCount, FramedModel};
use crate::cli::output::{print_json, print_lines};
use crate::geometry::{Pixel, PixelRect};
use crate::parallel::NEVER_CANCELLED;
use crate::pick::{self, HitRecord, PickMethod};
use crate::render::Frame;
use crate::scene::Scene;
use crate::words;

#[derive(clap::Args)]
pub(crate) struct PickArgs {
    #[command(flatten)]
    files: FileFlags,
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
    #[arg(long, value_name = "WxH", value_parser = values::size, default_value = values::USUAL_SIZE)]
    size: PixelRect,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    view: ViewFlags,
}

pub(crate) fn run(args: PickArgs) -> Result<(), CommandError> {
    if !args.size.contains(args.at) {
        let size = format!("{}x{}", args.size.width(), args.size.height());
        return Err(CommandError::usage(format!("--at is outside the picture, which is {size}")));
    }
    let request = args.files.request()?;
    let framed = FramedModel::load(&request, args.view.preset()?, PixelGrid::square(args.size), FrameCount::One)?;
    let records = hit_records(&framed, &args);

    let scene = framed.model.scene();
    if args.json {
        let hits: Value = records.iter().map(|record| as_json(scene, record)).collect();
        print_json(&json!({ "hits": hits }))
    } else if records.is_empty() {
        print_lines(["nothing is there".to_owned()])
    } else {
        print_lines(records.iter().map(|record| as_text(scene, record)))
    }
}

fn hit_records(framed: &FramedModel, args: &PickArgs) -> Vec<HitRecord> {
    let world = &framed.model.world;
    let request = framed.frame_request();
    let mut frame = Frame::default();
    frame.resolve(world, &request, &NEVER_CANCELLED);
    pick::pick(args.by, &request.geometry_stage(world), &frame.buffer, args.at, args.slop)
}

fn as_json(scene: &Scene, record: &HitRecord) -> Value {
    let mut hit = json!({ "names": scene.path(record.object), "depth": record.distance });
    if let Some(surface) = record.surface {
        hit["face"] = json!(scene.face_of(surface.primitive));
        hit["point"] = json!((scene.origin + surface.point).to_array());
        hit["normal"] = json!(surface.normal.unwrap_or_default().to_array());
    }
    if let Some([least, most]) = record.window_depths {
        hit["z_min"] = json!(least);
        hit["z_max"] = json!(most);
    }
    hit
}

fn as_text(scene: &Scene, record: &HitRecord) -> String {
    let mut parts = vec![scene.path(record.object).join("/"), format!("depth {}", words::number(record.distance))];
    if let Some(surface) = record.surface {
        parts.push(format!("face {}", scene.face_of(surface.primitive)));
        parts.push(format!("point {}", words::point(scene, surface.point)));
        if let Some(normal) = surface.normal {
            parts.push(format!("normal {}", words::vector(normal, 1.0)));
        }
    }
    if let Some([least, most]) = record.window_depths {
        parts.push(format!("z {least} to {most}"));
    }
    parts.join("  ")
}
