//! `hither info`.

use std::fmt::Display;

use serde_json::{Value, json};

use crate::cli::error::CommandError;
use crate::cli::flags::FileFlags;
use crate::cli::output::{print_json, print_lines, print_warnings};
use crate::load::{Loaded, Progress};
use crate::scene::{Measures, ObjectId, Scene};
use crate::words::{self, counted, grouped, number};

/// JSON lists them all.
const MOST_OBJECTS_LISTED: usize = 200;

#[derive(clap::Args)]
pub(crate) struct InfoArgs {
    #[command(flatten)]
    files: FileFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: InfoArgs) -> Result<(), CommandError> {
    let Loaded { draft, warnings, .. } = args.files.request()?.load(&Progress::default())?;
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
        "warnings": warnings,
    })
}

pub(super) fn object_as_json(scene: &Scene, id: ObjectId) -> Value {
    let object = scene.object(id);
    json!({ "name": object.name, "names": scene.path(id), "triangles": object.triangles })
}

fn as_text(scene: &Scene) -> Vec<String> {
    [primitive_counts(scene), measurements(scene), object_list(scene)].concat()
}

fn primitive_counts(scene: &Scene) -> Vec<String> {
    let counts = [("triangles", scene.triangles.len()), ("lines", scene.lines.len()), ("points", scene.points.len())];
    let mut lines = Vec::new();
    for (kind, count) in counts {
        if count > 0 {
            lines.push(labelled(kind, grouped(count)));
        }
    }
    lines
}

fn measurements(scene: &Scene) -> Vec<String> {
    let Measures { size, area, volume, .. } = scene.measures();
    let [min, max] = scene.file_bounds.map(|corner| words::vector(corner, scene.radius()));
    let mut lines = vec![
        labelled("dimensions", words::dimensions(size).replace('×', "x")),
        labelled("bounds", format!("{min}  to  {max}")),
        labelled("area", number(area)),
    ];
    match volume {
        Ok(volume) => lines.extend([labelled("watertight", "yes"), labelled("volume", number(volume))]),
        Err(leak) => lines.push(labelled("watertight", format!("no: {}", words::leak(leak)))),
    }
    lines
}

fn object_list(scene: &Scene) -> Vec<String> {
    let count = scene.drawn_objects().count();
    let mut lines = vec![labelled("objects", grouped(count))];
    for id in scene.drawn_objects().take(MOST_OBJECTS_LISTED) {
        let path = scene.path(id).join("/");
        lines.push(format!("  {path}  {}", counted(scene.object(id).triangles, "triangle")));
    }
    if count > MOST_OBJECTS_LISTED {
        lines.push(format!("  and {} more; --json lists them all", grouped(count - MOST_OBJECTS_LISTED)));
    }
    lines
}

fn labelled(label: &str, value: impl Display) -> String {
    format!("{label:<12}{value}")
}
