//! `hither check` lists a mesh's defects.

use std::process::ExitCode;

use serde_json::{Map, Value, json};
use strum::VariantArray;

use super::info;
use crate::cli::flags::FileFlags;
use crate::cli::output::{CommandError, print, print_lines, print_warnings};
use crate::cli::progress::{inspect, showing_progress};
use crate::data::ObjectId;
use crate::evaluate::{self, Loaded};
use crate::inspect::{Defect, DefectCounts, DefectKind, Inspection};
use crate::load::Purpose;
use crate::scene::Scene;
use crate::words::{self, counted, grouped};

const HAS_DEFECTS: u8 = 3;
/// The text lists at most this many objects, and this many defects of a kind. JSON lists everything.
const MOST_OBJECTS_LISTED: usize = 10;
const MOST_LISTED_OF_A_KIND: usize = 5;
/// A broken scan has millions of defects, which as one JSON value would take gigabytes.
const DEFECTS_PRINTED_AT_ONCE: usize = 10_000;

#[derive(clap::Args)]
#[command(after_help = "The exit status is 0 if nothing is wrong, and 3 if there are defects.")]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    files: FileFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: CheckArgs) -> Result<ExitCode, CommandError> {
    let request = args.files.request()?;
    let Loaded { draft, warnings, .. } =
        showing_progress(&request, |progress| evaluate::open(&request, Purpose::Measuring, progress))?;
    print_warnings(&warnings);
    let scene = draft.scene();
    let inspection = inspect(scene, &request);
    let printed = if args.json {
        print_as_json(scene, &inspection, &warnings)
    } else {
        print_lines(as_text(scene, &inspection, &request.title()))
    };
    // A reader that stops early, as `head` does, must not make a broken mesh pass.
    match printed {
        Ok(()) | Err(CommandError::OutputClosed) if inspection.defects.is_empty() => Ok(ExitCode::SUCCESS),
        Ok(()) | Err(CommandError::OutputClosed) => Ok(ExitCode::from(HAS_DEFECTS)),
        Err(error) => Err(error),
    }
}

fn print_as_json(scene: &Scene, inspection: &Inspection, warnings: &[String]) -> Result<(), CommandError> {
    let mut head = counts_as_json(inspection.total);
    let objects = scene.drawn_objects().map(|object| object_as_json(object, scene, inspection));
    head.insert("objects".to_owned(), objects.collect());
    head.insert("warnings".to_owned(), json!(warnings));
    let head = Value::from(head).to_string();
    print(format!(r#"{},"defects":["#, head.strip_suffix('}').unwrap_or(&head)))?;
    for (number, defects) in inspection.defects.chunks(DEFECTS_PRINTED_AT_ONCE).enumerate() {
        let listed: Vec<_> = defects.iter().map(|defect| defect_as_json(defect, scene).to_string()).collect();
        let separator = if number == 0 { "" } else { "," };
        print(format!("{separator}{}", listed.join(",")))?;
    }
    print("]}\n")
}

fn counts_as_json(counts: DefectCounts) -> Map<String, Value> {
    let mut fields = Map::new();
    fields.insert("open_edges".to_owned(), counts.open_edges.into());
    for &kind in DefectKind::VARIANTS {
        fields.insert(field_name(kind), counts.of(kind).into());
    }
    fields
}

/// Returns the key for a kind of defect in JSON, such as `non_manifold_edges`.
fn field_name(kind: DefectKind) -> String {
    format!("{kind}s").replace('-', "_")
}

fn object_as_json(object: ObjectId, scene: &Scene, inspection: &Inspection) -> Value {
    let mut described = info::object_as_json(scene, object);
    for (name, count) in counts_as_json(inspection.counts([object])) {
        described[name] = count;
    }
    described
}

fn defect_as_json(defect: &Defect, scene: &Scene) -> Value {
    json!({
        "kind": field_name(defect.kind),
        "names": scene.path(defect.object),
        "point": scene.to_file_space(defect.point).to_array(),
        "faces": defect.faces,
    })
}

fn as_text(scene: &Scene, inspection: &Inspection, title: &str) -> Vec<String> {
    if scene.triangles.is_empty() {
        return vec![format!("{title}: no faces to check")];
    }
    let counts = inspection.total;
    if counts.is_sound() {
        return vec![format!("{title}: no defects in {}", counted(scene.triangles.len(), "triangle"))];
    }
    let mut lines = vec![format!("{title}: {}", words::defect_counts(counts))];
    for defects in inspection.defects.chunk_by(|a, b| a.kind == b.kind) {
        lines.push(String::new());
        lines.extend(kind_as_text(defects, counts, scene));
    }
    if scene.has_several_parts() {
        lines.push(String::new());
        lines.extend(objects_as_text(scene, inspection));
    }
    lines
}

fn kind_as_text(defects: &[Defect], counts: DefectCounts, scene: &Scene) -> Vec<String> {
    let kind = defects[0].kind;
    let mut heading = counted(counts.of(kind), words::defect_noun(kind));
    if kind == DefectKind::Hole {
        heading += &format!(", with {}", counted(counts.open_edges, "open edge"));
    }
    let mut lines = vec![heading];
    for defect in defects.iter().take(MOST_LISTED_OF_A_KIND) {
        let mut line = format!("  {} at {}", words::defect_size(defect), words::point(scene, defect.point.into()));
        if scene.has_several_parts() {
            line += &format!(" in {}", scene.path(defect.object).join("/"));
        }
        lines.push(line);
    }
    if defects.len() > MOST_LISTED_OF_A_KIND {
        let rest = counted(defects.len() - MOST_LISTED_OF_A_KIND, "more place");
        lines.push(format!("  and {rest}; --json lists them all"));
    }
    lines
}

fn objects_as_text(scene: &Scene, inspection: &Inspection) -> Vec<String> {
    let unsound: Vec<_> = scene.drawn_objects().filter(|&object| !inspection.counts([object]).is_sound()).collect();
    let mut lines =
        vec![format!("in {} of {}", grouped(unsound.len()), counted(scene.drawn_objects().count(), "object"))];
    for &object in unsound.iter().take(MOST_OBJECTS_LISTED) {
        let counts = words::defect_counts(inspection.counts([object]));
        lines.push(format!("  {}: {counts}", scene.path(object).join("/")));
    }
    lines.extend(info::left_out_of(unsound.len(), MOST_OBJECTS_LISTED));
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_keys_of_the_counts_keep_their_names() {
        let expected = "open_edges holes non_manifold_edges misoriented_edges degenerate_faces duplicate_faces \
                        intersecting_faces inverted_shells";
        assert!(counts_as_json(DefectCounts::default()).keys().eq(expected.split(' ')));
    }
}
