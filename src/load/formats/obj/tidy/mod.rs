//! Rewrites an OBJ file as the plain text that tobj cannot misread.
//!
//! All vertex data comes first, so a face may refer forwards. Every corner gets absolute indices of each kind that the
//! file uses. Names, materials and smoothing stay on this side, in the [`Contents`].

mod colours;
mod elements;
mod fast_path;
mod indices;
mod loose;
mod vertices;

use std::rc::Rc;

use self::elements::ElementWriter;
use self::indices::FirstIndex;
use self::vertices::VERTEX_PASS_FRACTION;
use super::contents::{Contents, ElementKind};
use super::pipe::PipeWriter;
use super::statements::{Statement, Statements, without_comment};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::load::text::{self, excerpt};
use crate::scene::Smoothing;

/// Statements that are valid, and mean nothing to a viewer.
const IGNORED: &str = "vp mg lod bevel c_interp d_interp shadow_obj trace_obj maplib usemap ctech stech \
                       cstype deg bmat step parm trim hole scrv sp end con curv2";

pub(super) fn rewrite(text: &str, mut out: PipeWriter, source: &mut Source) -> Result<Contents, Fault> {
    let vertex_data = vertices::write(text, &mut out, source);
    limits::VERTICES.check(vertex_data.totals.positions)?;
    let vertex_lists = fast_path::write_vertex_lists(&vertex_data, &mut out);

    let first_index = FirstIndex::of(text, vertex_data.totals.positions);
    if first_index == FirstIndex::Zero {
        source.warn("its vertices are counted from 0, and not from 1 as OBJ asks; other programs will scramble it");
    }

    let mut writer = ElementWriter::new(out, vertex_data.totals, first_index, vertex_lists);
    let mut statements = Statements::new(text);
    while let Some(statement) = statements.next() {
        let fraction_done = || VERTEX_PASS_FRACTION + (1.0 - VERTEX_PASS_FRACTION) * statements.fraction_read();
        source.progress.report(statement.line, fraction_done);
        if let Err(warning) = apply(&statement, &mut writer) {
            source.warn_at(statement.line, warning);
        }
    }
    Ok(writer.finish(source))
}

/// An error is a warning about this one statement.
#[inline]
fn apply(statement: &Statement, writer: &mut ElementWriter) -> Result<(), String> {
    let (keyword, arguments) = statement.parts();
    match &*keyword {
        "f" | "fo" => writer.write(ElementKind::Face, arguments)?,
        "l" => writer.write(ElementKind::Line, arguments)?,
        "p" => writer.write(ElementKind::Points, arguments)?,
        "v" => writer.seen.positions += 1,
        "vt" => writer.seen.uvs += 1,
        "vn" => writer.seen.normals += 1,
        "o" => writer.set_object(name_in(arguments)),
        "g" => writer.set_group(name_in(arguments).filter(|name| &**name != "(null)")),
        "s" => writer.set_smoothing(smoothing_in(arguments)),
        "usemtl" => writer.set_material(name_in(arguments), statement.line),
        "mtllib" => {
            if let Some(names) = name_in(arguments) {
                writer.add_library(names, statement.line);
            }
        }
        "curv" | "surf" => return Err("skipped a free-form curve or surface; export it as polygons".to_owned()),
        other if other.starts_with('#') || IGNORED.split(' ').any(|ignored| ignored == other) => {}
        unknown => return Err(format!("skipped the unknown statement {}", excerpt(unknown))),
    }
    Ok(())
}

fn name_in(arguments: &str) -> Option<Rc<str>> {
    match without_comment(arguments) {
        "" => None,
        name => Some(name.into()),
    }
}

fn smoothing_in(arguments: &str) -> Smoothing {
    let group = text::words(arguments).next().unwrap_or("off");
    if group == "0" || group.eq_ignore_ascii_case("off") {
        Smoothing::Flat
    } else {
        Smoothing::Group(group.parse().unwrap_or(1))
    }
}
