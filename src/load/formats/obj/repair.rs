//! Rewrites an OBJ file that tobj cannot read as it is, and warns of each statement that is left out. tobj gives up at
//! the first fault, and does not name the line. An ordinary file never comes here.

use std::borrow::Cow;
use std::fmt::Write;

use glam::DVec3;
use rayon::prelude::*;

use super::outline::{Attributes, Chunk, Counts, ElementKind, Outline, Statement, statements};
use crate::data::LARGEST_COORDINATE;
use crate::load::source::Source;
use crate::load::text::{self, excerpt};

/// These statements mean nothing to a viewer, or have been read into the outline.
const PASSED_OVER: &str = "o g s usemtl mtllib vp mg lod bevel c_interp d_interp shadow_obj trace_obj maplib usemap \
                           ctech stech cstype deg bmat step parm trim hole scrv sp end con curv2";

/// The warnings of these chunks are held in memory together, and every line may have one.
const CHUNKS_AT_ONCE: usize = 32;

/// Returns the chunks to give to tobj. All the vertices come first, so that a face may refer forwards. Every element is
/// an `f` with absolute indices, and one that is left out is an `f` without corners, so that the others keep their
/// numbers.
pub(super) fn repair(outline: &mut Outline, source: &mut Source) -> Vec<Cow<'static, str>> {
    let totals = outline.counts;
    let first_index = first_index(&outline.chunks, totals.positions);
    if first_index == 0 {
        source.warn("its vertices are counted from 0, and not from 1 as OBJ asks; other programs will scramble it");
    }
    let zbrush_colours = if outline.coloured_vertices == 0 { zbrush_colours(&outline.chunks) } else { Vec::new() };
    outline.coloured_vertices += zbrush_colours.len();
    for batch in outline.batches.iter_mut().filter(|batch| batch.kind != ElementKind::Cloud) {
        batch.attributes = Attributes { uv: true, normal: true };
    }

    let rewriter = Rewriter { totals, first_index, has_colours: outline.coloured_vertices > 0, zbrush_colours };
    let (mut vertex_chunks, mut element_chunks) = (Vec::new(), Vec::new());
    for chunks in outline.chunks.chunks(CHUNKS_AT_ONCE) {
        let rewritten: Vec<_> = chunks.par_iter().map(|chunk| rewriter.rewrite(chunk)).collect();
        for Rewritten { vertices, elements, warnings } in rewritten {
            vertex_chunks.push(vertices.into());
            element_chunks.push(elements.into());
            for (line, warning) in warnings {
                source.warn_at(line, warning);
            }
        }
    }
    if totals.uvs + totals.normals > 0 {
        // A corner that has no UV or no normal refers to these.
        vertex_chunks.push("vt NaN NaN\nvn 0 0 0".into());
    }
    vertex_chunks.append(&mut element_chunks);
    vertex_chunks
}

struct Rewriter {
    totals: Counts,
    first_index: i64,
    has_colours: bool,
    zbrush_colours: Vec<Option<DVec3>>,
}

#[derive(Default)]
struct Rewritten {
    vertices: String,
    elements: String,
    /// Each warning comes after the number of its line.
    warnings: Vec<(usize, String)>,
}

impl Rewriter {
    fn rewrite(&self, chunk: &Chunk) -> Rewritten {
        let &Self { totals, first_index, .. } = self;
        let mut indices = Indices { totals, seen: chunk.seen, first_index, has_lost_an_attribute: false };
        let Rewritten { mut vertices, mut elements, mut warnings } = Rewritten::default();
        for statement in statements(chunk.text, chunk.first_line) {
            let (keyword, arguments) = statement.parts();
            let mut words = text::words(arguments);
            let mut outcome = Ok(());
            match &*keyword {
                "v" => {
                    vertices += "\nv";
                    if !append_numbers(&mut vertices, &mut words, 3) {
                        outcome = Err(format!("skipped the vertex {} and what uses it", excerpt(arguments)));
                    }
                    if let Some(Some(DVec3 { x, y, z })) = self.zbrush_colours.get(indices.seen.positions) {
                        _ = write!(vertices, " {x} {y} {z}");
                    } else if self.has_colours {
                        append_numbers(&mut vertices, &mut words, 3);
                    }
                    indices.seen.positions += 1;
                }
                "vt" => {
                    vertices += "\nvt";
                    // The second coordinate is optional.
                    append_numbers(&mut vertices, &mut words.chain(["0"]), 2);
                    indices.seen.uvs += 1;
                }
                "vn" => {
                    vertices += "\nvn";
                    append_numbers(&mut vertices, &mut words, 3);
                    indices.seen.normals += 1;
                }
                "f" | "fo" => outcome = indices.append_element(&mut elements, ElementKind::Face, "a face", arguments),
                "l" => outcome = indices.append_element(&mut elements, ElementKind::Line, "a line", arguments),
                "p" => outcome = indices.append_element(&mut elements, ElementKind::Points, "points", arguments),
                "curv" | "surf" => outcome = Err("skipped a free-form curve or surface; export it as polygons".into()),
                other if other.starts_with('#') || PASSED_OVER.split(' ').any(|known| known == other) => {}
                unknown => outcome = Err(format!("skipped the unknown statement {}", excerpt(unknown))),
            }
            if let Err(warning) = outcome {
                warnings.push((statement.line, warning));
            }
        }
        Rewritten { vertices, elements, warnings }
    }
}

/// Appends the next `count` words as plain numbers, and NaN for any that is unusable. Returns true if all were usable.
fn append_numbers<'a>(out: &mut String, words: &mut impl Iterator<Item = &'a str>, count: usize) -> bool {
    let mut are_usable = true;
    for word in words.chain(std::iter::repeat("")).take(count) {
        let number = text::number(word).filter(|number| number.abs() < LARGEST_COORDINATE);
        are_usable &= number.is_some();
        match number {
            Some(_) if word.parse::<f64>().is_ok() => out.extend([" ", word]),
            _ => _ = write!(out, " {}", number.unwrap_or(f64::NAN)),
        }
    }
    are_usable
}

/// ZBrush keeps vertex colours in `#MRGB` comments, as eight hexadecimal digits each: a mask, red, green and blue.
fn zbrush_colours(chunks: &[Chunk]) -> Vec<Option<DVec3>> {
    let colour = |digits: &[u8]| {
        let [_, channels @ ..] = u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?.to_be_bytes();
        Some(DVec3::from(channels.map(f64::from)) / 255.0)
    };
    let comments = all_statements(chunks).filter(|statement| statement.parts().0 == "#mrgb");
    comments.flat_map_iter(|comment| Vec::from_iter(comment.parts().1.as_bytes().chunks_exact(8).map(colour))).collect()
}

fn all_statements<'a>(chunks: &'a [Chunk]) -> impl ParallelIterator<Item = Statement<'a>> {
    chunks.par_iter().flat_map_iter(|chunk| statements(chunk.text, chunk.first_line))
}

/// OBJ counts from 1, but scripts often forget to. A file counts from 0 if it uses vertex 0, and uses neither a
/// negative index nor the index that would be its last vertex's.
fn first_index(chunks: &[Chunk], vertices: usize) -> i64 {
    let uses = |is_wanted: &(dyn Fn(i64) -> bool + Sync)| {
        all_statements(chunks).any(|statement| {
            let (keyword, corners) = statement.parts();
            let corners = text::words(corners).take_while(|_| keyword == "f" || keyword == "l");
            corners.filter_map(|corner| corner.split('/').next()?.parse().ok()).any(is_wanted)
        })
    };
    let counts_from_zero = uses(&|index| index == 0) && !uses(&|index| index < 0 || index == vertices as i64);
    if counts_from_zero { 0 } else { 1 }
}

struct Indices {
    totals: Counts,
    /// The counts of the statements so far, from which a negative index counts back.
    seen: Counts,
    first_index: i64,
    /// This is true if the element that is being written names a UV or a normal that is not there.
    has_lost_an_attribute: bool,
}

impl Indices {
    /// Appends an element as an `f`. An error is a warning that says what was skipped or ignored.
    fn append_element(&mut self, out: &mut String, kind: ElementKind, what: &str, corners: &str) -> Result<(), String> {
        *out += "\nf";
        let start = out.len();
        self.has_lost_an_attribute = false;
        let count =
            text::words(corners).try_fold(0, |count, corner| self.append_corner(out, corner).map(|()| count + 1));
        if let Err(reason) = count.and_then(|count| kind.check_corners(count)) {
            out.truncate(start);
            return Err(format!("skipped {what}: {reason}"));
        }
        if self.has_lost_an_attribute {
            return Err("ignored a texture coordinate or a normal that is not there".to_owned());
        }
        Ok(())
    }

    fn append_corner(&mut self, out: &mut String, corner: &str) -> Result<(), String> {
        let Counts { positions, uvs, normals } = self.totals;
        let mut fields = corner.split('/');
        let Some(vertex) = self.resolve(fields.next().unwrap_or(""), self.seen.positions, positions) else {
            return Err(format!("{} is not one of the {positions} vertices", excerpt(corner)));
        };
        _ = write!(out, " {vertex}");
        if uvs + normals == 0 {
            return Ok(());
        }
        for (seen, total) in [(self.seen.uvs, uvs), (self.seen.normals, normals)] {
            let field = fields.next().unwrap_or("");
            let index = self.resolve(field, seen, total);
            self.has_lost_an_attribute |= index.is_none() && total > 0 && !matches!(field, "" | "0");
            _ = write!(out, "/{}", index.unwrap_or(total as i64 + 1));
        }
        Ok(())
    }

    /// Returns the absolute index, counted from 1, if it is no more than `total`.
    fn resolve(&self, field: &str, seen: usize, total: usize) -> Option<i64> {
        let given = i64::from(field.parse::<i32>().ok()?);
        let index = if given < 0 { seen as i64 + 1 + given } else { given + 1 - self.first_index };
        (1..=total as i64).contains(&index).then_some(index)
    }
}
