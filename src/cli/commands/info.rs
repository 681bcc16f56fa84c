//! `hither info` prints a model's counts, measures, fields and objects.

use std::fmt::Display;

use serde_json::{Value, json};

use crate::cli::flags::FileFlags;
use crate::cli::output::{CommandError, print_json, print_lines, print_warnings};
use crate::data::ObjectId;
use crate::evaluate::{self, Loaded};
use crate::inspect::Measures;
use crate::load::{Progress, Purpose};
use crate::scene::{Field, Scene};
use crate::words::{self, counted, grouped, number};

/// The text lists at most this many fields or objects. JSON lists them all.
const MOST_LISTED: usize = 200;

#[derive(clap::Args)]
pub(crate) struct InfoArgs {
    #[command(flatten)]
    files: FileFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: InfoArgs) -> Result<(), CommandError> {
    let Loaded { draft, warnings, .. } =
        evaluate::open(&args.files.request()?, Purpose::Measuring, &Progress::default())?;
    print_warnings(&warnings);
    let scene = draft.into_shape();
    if args.json { print_json(&as_json(&scene, &warnings)) } else { print_lines(as_text(&scene)) }
}

fn as_json(scene: &Scene, warnings: &[String]) -> Value {
    let Measures { size, area, volume, .. } = scene.measures();
    let [min, max] = scene.file_bounds;
    let objects: Value = scene.drawn_objects().map(|id| object_as_json(scene, id)).collect();
    json!({
        "triangles": scene.triangles.len(),
        "lines": scene.lines.len(),
        "points": scene.points.len(),
        "area": area,
        "volume": volume.ok(),
        "watertight": volume.is_ok(),
        "why_not_watertight": volume.err().map(words::leak),
        "dimensions": size.to_array(),
        "bounds": { "min": min.to_array(), "max": max.to_array() },
        "objects": objects,
        "fields": Value::from_iter(scene.fields.all.iter().map(field_as_json)),
        "warnings": warnings,
    })
}

fn field_as_json(field: &Field) -> Value {
    let range = field.summary(None).extremes;
    json!({
        "name": field.name,
        "on": field.on.to_string(),
        "components": field.components,
        "min": range.map(|range| range.low),
        "max": range.map(|range| range.high),
    })
}

pub(super) fn object_as_json(scene: &Scene, id: ObjectId) -> Value {
    let object = scene.object(id);
    json!({ "name": object.name, "names": scene.path(id), "triangles": object.triangles })
}

fn as_text(scene: &Scene) -> Vec<String> {
    [primitive_counts(scene), measurements(scene), field_list(scene), object_list(scene)].concat()
}

fn primitive_counts(scene: &Scene) -> Vec<String> {
    let counts = [("triangles", scene.triangles.len()), ("lines", scene.lines.len()), ("points", scene.points.len())];
    counts.into_iter().filter(|&(_, count)| count > 0).map(|(kind, count)| labelled(kind, grouped(count))).collect()
}

fn measurements(scene: &Scene) -> Vec<String> {
    let Measures { size, area, volume, .. } = scene.measures();
    let [min, max] = scene.file_bounds.map(|corner| words::vector(corner, scene.radius()));
    let mut lines = vec![
        labelled("dimensions", words::dimensions(size).replace('×', "x")),
        labelled("bounds", format!("{min}  to  {max}")),
    ];
    if scene.triangles.is_empty() {
        return lines;
    }
    lines.push(labelled("area", number(area)));
    match volume {
        Ok(volume) => lines.extend([labelled("watertight", "yes"), labelled("volume", number(volume))]),
        Err(leak) if leak.is_closed() => lines.push(labelled("volume", format!("unknown: {}", words::leak(leak)))),
        Err(leak) => lines.push(labelled("watertight", format!("no: {}", words::leak(leak)))),
    }
    lines
}

fn field_list(scene: &Scene) -> Vec<String> {
    let fields = &scene.fields.all;
    let mut lines = Vec::from_iter((!fields.is_empty()).then(|| labelled("fields", grouped(fields.len()))));
    for field in fields.iter().take(MOST_LISTED) {
        let kind =
            if field.components == 1 { String::new() } else { format!("{} components, length ", field.components) };
        let range = match field.summary(None).extremes {
            Some(range) => [range.low, range.high].map(|end| words::field_value(field, &[end])).join(" to "),
            None => "NaN".to_owned(),
        };
        lines.push(format!("  {}  on each {}  {kind}{range}", field.unique_name, field.on));
    }
    lines.extend(left_out_of(fields.len(), MOST_LISTED));
    lines
}

/// Returns the line that ends a list of `count` things, if only the first `listed` of them were printed.
pub(super) fn left_out_of(count: usize, listed: usize) -> Option<String> {
    (count > listed).then(|| format!("  and {} more; --json lists them all", grouped(count - listed)))
}

fn object_list(scene: &Scene) -> Vec<String> {
    let count = scene.drawn_objects().count();
    let mut lines = vec![labelled("objects", grouped(count))];
    for id in scene.drawn_objects().take(MOST_LISTED) {
        let path = scene.path(id).join("/");
        lines.push(match scene.object(id).triangles {
            0 => format!("  {path}"),
            triangles => format!("  {path}  {}", counted(triangles, "triangle")),
        });
    }
    lines.extend(left_out_of(count, MOST_LISTED));
    lines
}

fn labelled(label: &str, value: impl Display) -> String {
    format!("{label:<12}{value}")
}
