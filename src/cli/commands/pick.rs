//! `hither pick` says what is at a pixel.

use serde_json::{Value, json};

use crate::cli::flags::{FileFlags, ViewFlags, values};
use crate::cli::framed_model::{FrameCount, FramedModel};
use crate::cli::output::{CommandError, print_json, print_lines};
use crate::geometry::{Pixel, PixelRect};
use crate::load::limits::PICTURE_SIDE;
use crate::pick::{self, FieldValue, HitRecord, PickMethod};
use crate::raster::GeometryStage;
use crate::words;

#[derive(clap::Args)]
pub(crate) struct PickArgs {
    #[command(flatten)]
    files: FileFlags,
    /// The pixel to pick; 0,0 is the top left
    #[arg(long, value_name = "X,Y", value_parser = values::pixel)]
    at: Pixel,
    /// The picking method
    #[arg(long, value_parser = values::one_of::<PickMethod>(), default_value_t, value_name = "WAY")]
    by: PickMethod,
    /// Also pick within this many pixels to each side
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(i32).range(0..=PICTURE_SIDE.most as i64))]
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
    let framed = FramedModel::load(&args.files.request()?, args.view.preset()?, args.size, FrameCount::One)?;
    let job = framed.frame_job();
    let stage = job.stage();
    let records = pick::pick(args.by, &stage, &job.resolve(), args.at, args.slop);
    if args.json {
        let hits: Value = records.iter().map(|record| as_json(&stage, record)).collect();
        print_json(&json!({ "hits": hits }))
    } else if records.is_empty() {
        print_lines(["nothing is there".to_owned()])
    } else {
        print_lines(records.iter().map(|record| as_text(&stage, record)))
    }
}

fn as_json(stage: &GeometryStage, record: &HitRecord) -> Value {
    let scene = stage.scene();
    let mut hit = json!({ "names": scene.path(record.object), "depth": record.distance });
    if let Some(surface) = record.surface {
        hit["face"] = json!(scene.face_of(surface.primitive));
        hit["point"] = json!((scene.origin + surface.point).to_array());
        hit["normal"] = json!(surface.normal.unwrap_or_default().to_array());
        hit["values"] = json!({});
        for FieldValue { field, components } in pick::values_at(record, stage) {
            let value = if let [scalar] = components[..] { json!(scalar) } else { json!(components) };
            hit["values"][&scene.fields.all[field].unique_name] = value;
        }
    }
    if let Some([least, most]) = record.window_depths {
        hit["z_min"] = json!(least);
        hit["z_max"] = json!(most);
    }
    hit
}

fn as_text(stage: &GeometryStage, record: &HitRecord) -> String {
    let scene = stage.scene();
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
    for FieldValue { field, components } in pick::values_at(record, stage) {
        let field = &scene.fields.all[field];
        parts.push(format!("{} {}", field.unique_name, words::field_value(field, &components)));
    }
    parts.join("  ")
}
