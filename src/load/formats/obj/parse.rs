//! Gives the chunks of an OBJ file to tobj.

use std::borrow::Cow;
use std::fmt::Write;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use tobj::{LoadError, Mesh};

use super::outline::{Attributes, Batch, Counts, ElementKind, LINES_IN_A_CHUNK, Outline, statements};
use super::repair::repair;
use crate::data::LARGEST_COORDINATE;
use crate::load::common::loose_vertices::is_mostly_a_cloud;
use crate::load::error::Fault;
use crate::load::progress::Progress;
use crate::load::source::Source;
use crate::load::text;

/// A file with fewer vertices loads quickly enough without the fast path for scans.
const FEWEST_VERTICES_IN_A_SCAN: usize = 100_000;

pub(super) struct Geometry {
    /// There is one mesh for each batch of the outline.
    pub meshes: Vec<Mesh>,
    /// The positions of a scan, chunk by chunk. Its meshes have only indices into these, while other meshes have their
    /// own.
    pub shared_positions: Vec<Vec<f64>>,
}

/// Parses the file's own lines, or else a repaired copy of them. A point cloud gains batches for its points.
pub(super) fn parse(outline: &mut Outline, source: &mut Source) -> Result<Geometry, Fault> {
    let cloud = list_cloud(outline);
    if !outline.needs_repair {
        let own_lines = outline.chunks.iter().map(|chunk| Cow::Borrowed(chunk.text));
        let chunks = own_lines.chain(cloud.clone().map(Cow::Owned)).collect();
        if let Some(geometry) = parse_chunks(chunks, outline, source.progress).ok().filter(has_usable_positions) {
            return Ok(geometry);
        }
    }
    let mut chunks = repair(outline, source);
    chunks.extend(cloud.map(Cow::Owned));
    parse_chunks(chunks, outline, source.progress).map_err(Fault::damaged)
}

/// If the file is a point cloud, adds batches for all its vertices and returns their chunks. tobj returns only the
/// vertices that faces use, so each chunk is one long face.
fn list_cloud(outline: &mut Outline) -> impl Iterator<Item = String> + Clone + use<> {
    let Counts { positions, normals, .. } = outline.counts;
    let has = |kind| outline.batches.iter().any(|batch| batch.kind == kind);
    // Lines hide nothing, so there may be any number of them. A file that lists its points means no others.
    let corners = if has(ElementKind::Face) { outline.corners } else { 0 };
    let is_cloud = outline.batches.is_empty() || (is_mostly_a_cloud(positions, corners) && !has(ElementKind::Points));

    let attributes = Attributes { uv: false, normal: normals == positions };
    let firsts = (0..if is_cloud { positions } else { 0 }).step_by(LINES_IN_A_CHUNK);
    let batch = Batch { kind: ElementKind::Cloud, attributes, ..outline.current.clone() };
    outline.batches.extend(std::iter::repeat_n(batch, firsts.len()));
    firsts.map(move |first| face_of(first..positions.min(first + LINES_IN_A_CHUNK), attributes))
}

fn face_of(vertices: std::ops::Range<usize>, attributes: Attributes) -> String {
    let mut face = "f".to_owned();
    for number in vertices.start + 1..=vertices.end {
        _ = if attributes.normal { write!(face, " {number}//{number}") } else { write!(face, " {number}") };
    }
    face
}

/// tobj accepts NaN and any magnitude. Only a repair can name the line of such a vertex.
fn has_usable_positions(geometry: &Geometry) -> bool {
    let positions = geometry.meshes.iter().map(|mesh| &mesh.positions).chain(&geometry.shared_positions);
    positions.flatten().all(|number| number.abs() < LARGEST_COORDINATE)
}

fn parse_chunks(mut chunks: Vec<Cow<str>>, outline: &Outline, progress: &Progress) -> Result<Geometry, LoadError> {
    if let Some(scan) = parse_scan(&chunks, outline, progress) {
        return Ok(scan);
    }
    if outline.coloured_vertices > 0 {
        // tobj drops a colour that it cannot parse, and shifts the later ones. Using the last vertex makes that an
        // error.
        chunks.push("f -1".into());
    }
    let total = chunks.len() as f64;
    let chunks = chunks.into_iter().enumerate().flat_map(|(index, chunk)| {
        progress.reach(index as f64 / total);
        // The `g` makes tobj end its model.
        [chunk, "\ng\n".into()]
    });
    let mut meshes = load(BufReader::new(Joined { chunks, chunk: Cursor::default() }))?;
    meshes.truncate(outline.batches.len());
    Ok(Geometry { meshes, shared_positions: Vec::new() })
}

fn load(mut reader: impl BufRead) -> Result<Vec<Mesh>, LoadError> {
    // The libraries are read later, by `mtl`.
    let open_no_library = |_: &_| Err(LoadError::OpenFileFailed);
    let (models, _) = tobj::load_obj_buf(&mut reader, &tobj::LoadOptions::default(), open_no_library)?;
    Ok(models.into_iter().map(|model| model.mesh).collect())
}

/// Reads chunks one after another, and frees each when it has been read.
struct Joined<'a, I> {
    chunks: I,
    chunk: Cursor<Cow<'a, [u8]>>,
}

impl<'a, I: Iterator<Item = Cow<'a, str>>> Read for Joined<'a, I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.fill_buf()?.is_empty() {
            self.chunk = Cursor::new(match self.chunks.next() {
                Some(Cow::Borrowed(chunk)) => chunk.as_bytes().into(),
                Some(Cow::Owned(chunk)) => chunk.into_bytes().into(),
                None => return Ok(0),
            });
        }
        self.chunk.read(buffer)
    }
}

/// The fast path for a scan: a large file of bare positions, and faces of bare vertex numbers. Returns `None` for any
/// other.
///
/// tobj parses the vertices, a chunk at a time on all threads. It cannot do that with the faces, because it needs all
/// their vertices in the same call, and then copies them into every model.
fn parse_scan(chunks: &[Cow<str>], outline: &Outline, progress: &Progress) -> Option<Geometry> {
    let Counts { positions, uvs, normals } = outline.counts;
    let is_bare = uvs + normals + outline.coloured_vertices == 0;
    let has_only_faces = outline.batches.iter().all(|batch| batch.kind == ElementKind::Face);
    if positions < FEWEST_VERTICES_IN_A_SCAN || !is_bare || !has_only_faces {
        return None;
    }
    let begun = AtomicUsize::new(0);
    let parsed = chunks.par_iter().map(|chunk| {
        progress.reach(begun.fetch_add(1, Ordering::Relaxed) as f64 / chunks.len() as f64);
        parse_scan_chunk(chunk, positions as u32)
    });
    let (mut meshes, shared_positions): (Vec<_>, _) = parsed.collect::<Option<_>>()?;
    meshes.retain(|mesh| !mesh.indices.is_empty() || !mesh.face_arities.is_empty());
    Some(Geometry { meshes, shared_positions })
}

/// Returns the chunk's faces and its positions.
fn parse_scan_chunk(chunk: &str, vertices_in_file: u32) -> Option<(Mesh, Vec<f64>)> {
    let mut faces = Mesh::default();
    let mut vertex_lines = String::new();
    let mut vertices = 0;
    for statement in statements(chunk, 1) {
        let (keyword, corners) = text::split_first_word(&statement.text);
        if keyword == "v" {
            vertex_lines.extend([&statement.text, "\n"]);
            vertices += 1;
        } else if keyword == "f" {
            let start = faces.indices.len();
            for corner in corners.split_ascii_whitespace() {
                let number = corner.parse().ok().filter(|number| (1..=vertices_in_file).contains(number))?;
                faces.indices.push(number - 1);
            }
            faces.face_arities.push((faces.indices.len() - start) as u32);
        }
    }
    if faces.face_arities.iter().all(|&corners| corners == 3) {
        faces.face_arities = Vec::new();
    }
    faces.indices.shrink_to_fit();
    vertex_lines += &face_of(0..vertices, Attributes::default());
    Some((faces, load(vertex_lines.as_bytes()).ok()?.pop()?.positions))
}
