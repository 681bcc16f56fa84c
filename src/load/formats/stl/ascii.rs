//! Text STL. It is read word by word, since a whole solid may stand on one line.

use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::load::text::{self, TextLine, TextLines, excerpt};
use crate::scene::{Builder, Corner};

pub(super) fn read(text: &str, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    builder.begin_object(&source.stem, None);
    let mut reader = StlReader { source, builder, facet: Facet::default(), open_solid: None };
    let mut lines = TextLines::new(text);
    let mut last_line = 0;
    while let Some(line) = lines.next() {
        reader.source.progress.report(line.number, || lines.fraction_read());
        reader.read_line(line)?;
        last_line = line.number;
    }
    reader.finish_facet()?;
    if reader.open_solid.is_some() {
        source.warn_at(last_line, "the file ends without `endsolid`, so it may be cut short");
    }
    Ok(())
}

struct StlReader<'a, 's> {
    source: &'a mut Source<'s>,
    builder: &'a mut Builder,
    facet: Facet,
    /// The name of the solid that has begun and not yet ended.
    open_solid: Option<&'a str>,
}

/// The vertices read since the last facet was finished.
#[derive(Default)]
struct Facet {
    corners: Vec<Corner>,
    first_bad_line: Option<usize>,
    last_line: usize,
}

impl<'a> StlReader<'a, '_> {
    fn read_line(&mut self, line: TextLine<'a>) -> Result<(), Fault> {
        let mut rest = line.text;
        while !rest.is_empty() && !rest.starts_with('#') {
            let begins_line = rest.len() == line.text.len();
            let (word, after) = text::split_first_word(rest);
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            rest = after;
            if is("vertex") {
                self.add_vertex(rest, line.number);
            } else if is("facet") || is("endloop") || is("endfacet") {
                self.finish_facet()?;
            } else if is("solid") {
                rest = self.begin_solid(rest);
            } else if is("endsolid") {
                rest = self.end_solid(rest);
            } else if is("end") && begins_with_solid(rest) {
                self.open_solid = None;
                break;
            } else if begins_line && !(is("outer") || is("end") || is("color")) {
                self.source.warn_at(line.number, format_args!("skipped {}, which is not STL", excerpt(line.text)));
                break;
            }
        }
        Ok(())
    }

    /// Returns what follows the solid's name, which ends where its first facet begins.
    fn begin_solid(&mut self, text: &'a str) -> &'a str {
        let name_length = text.to_ascii_lowercase().find("facet normal").unwrap_or(text.len());
        let (name, rest) = text.split_at(name_length);
        let name = name.trim();
        self.open_solid = Some(name);
        let unquoted = name.trim_matches('"');
        self.builder.begin_object(if unquoted.is_empty() { &self.source.stem } else { unquoted }, None);
        rest
    }

    /// Returns what is left to read: files that were joined end to end have the next `solid` right after the name.
    fn end_solid(&mut self, text: &'a str) -> &'a str {
        let name = self.open_solid.take().unwrap_or_default();
        let after_name = text.strip_prefix(name).unwrap_or_default().trim_ascii_start();
        if begins_with_solid(after_name) { after_name } else { "" }
    }

    fn add_vertex(&mut self, coordinates: &str, line: usize) {
        let position = text::vector(text::words(coordinates));
        let vertex = position.and_then(|position| self.builder.shared_vertex(position));
        if vertex.is_none() {
            self.facet.first_bad_line.get_or_insert(line);
        }
        self.facet.corners.push(vertex.unwrap_or_default().into());
        self.facet.last_line = line;
    }

    fn finish_facet(&mut self) -> Result<(), Fault> {
        let facet = &mut self.facet;
        if facet.corners.is_empty() {
            return Ok(());
        }
        limits::FACE_CORNERS.check(facet.corners.len())?;
        if facet.corners.len() >= 3 && facet.first_bad_line.is_none() {
            self.builder.face(&facet.corners);
        } else {
            let line = facet.first_bad_line.unwrap_or(facet.last_line);
            self.source.warn_at(line, "skipped a facet that lacks three usable vertices");
            self.builder.skip_faces(1);
        }
        facet.corners.clear();
        facet.first_bad_line = None;
        Ok(())
    }
}

fn begins_with_solid(text: &str) -> bool {
    text::first_word(text).eq_ignore_ascii_case("solid")
}
