//! `hither info`.

use serde_json::{Value, json};

use super::Failure;
use super::output::{complain, print_json, print_lines};
use super::view::Files;
use crate::load::{Loaded, Progress};
use crate::scene::{Draft, Measures, ObjectId, Scene};
use crate::words::{self, counted, grouped, number};

/// JSON lists them all.
const MOST_OBJECTS_LISTED: usize = 200;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let Loaded { draft: Draft { scene, .. }, warnings, .. } = args.files.request()?.load(&Progress::default())?;
    warnings.iter().for_each(|warning| complain(&format_args!("warning: {warning}")));
    if args.json { print_json(&as_json(&scene, &warnings)) } else { print_lines(as_text(&scene)) }
}

fn as_json(scene: &Scene, warnings: &[String]) -> Value {
    let Measures { area, volume } = scene.measures();
    let [min, max] = [scene.bounds.min, scene.bounds.max].map(|corner| scene.to_file_space(corner));
    let object = |id| json!({ "name": scene.object(id).name, "names": scene.names(id), "triangles": scene.object(id).triangles });
    json!({
        "triangles": scene.triangles.len(),
        "lines": scene.lines.len(),
        "points": scene.points.len(),
        "area": area,
        "volume": volume,
        "watertight": volume.is_some(),
        "dimensions": (max - min).to_array(),
        "bounds": { "min": min.to_array(), "max": max.to_array() },
        "objects": scene.drawn_objects().map(object).collect::<Value>(),
        "warnings": warnings,
    })
}

fn as_text(scene: &Scene) -> Vec<String> {
    let (Measures { area, volume }, objects) = (scene.measures(), scene.drawn_objects().count());
    let [min, max] = [scene.bounds.min, scene.bounds.max].map(|corner| words::point(scene, corner.as_dvec3()));
    let counts = [("triangles", scene.triangles.len()), ("lines", scene.lines.len()), ("points", scene.points.len())];
    let counts = counts.into_iter().filter(|(_, count)| *count > 0).map(|(kind, count)| (kind, grouped(count)));
    let facts = [
        ("dimensions", words::dimensions(scene).replace('×', "x")),
        ("bounds", format!("{min}  to  {max}")),
        ("area", number(area)),
        ("watertight", if volume.is_some() { "yes" } else { "no" }.to_owned()),
    ];
    let rest = volume.map(|volume| ("volume", number(volume))).into_iter().chain([("objects", grouped(objects))]);
    let object =
        |id: ObjectId| format!("  {}  {}", scene.names(id).join("/"), counted(scene.object(id).triangles, "triangle"));
    let more = (objects > MOST_OBJECTS_LISTED)
        .then(|| format!("  and {} more; --json lists them all", grouped(objects - MOST_OBJECTS_LISTED)));
    let facts = counts.chain(facts).chain(rest).map(|(label, value)| format!("{label:<12}{value}"));
    facts.chain(scene.drawn_objects().take(MOST_OBJECTS_LISTED).map(object)).chain(more).collect()
}
