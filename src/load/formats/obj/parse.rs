//! Gives the chunks of an OBJ file to tobj.

use std::borrow::Cow;
use std::fmt::Write;
use std::io::{self, BufRead, BufReader, Cursor, Read};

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

/// A smaller file loads in a blink without the fast path for scans.
const FEWEST_VERTICES_IN_A_SCAN: usize = 100_000;

pub(super) struct Geometry {
    /// One mesh for each batch.
    pub meshes: Vec<Mesh>,
    /// The vertices of a scan, whose meshes have only indices into these. Any other file's meshes have their own.
    pub shared_vertices: Vec<Mesh>,
}

/// Parses the file's own lines, or else a repaired copy of them. A point cloud gains batches for its points.
pub(super) fn parse(text: &str, outline: &mut Outline, source: &mut Source) -> Result<Geometry, Fault> {
    let cloud = list_cloud(outline);
    if !outline.needs_repair {
        let own_lines = outline.chunks.iter().map(|chunk| Cow::Borrowed(chunk.text));
        if let Ok(geometry) =
            parse_chunks(own_lines.chain(cloud.clone().map(Cow::Owned)).collect(), outline, source.progress)
            && geometry.meshes.iter().chain(&geometry.shared_vertices).all(has_usable_positions)
        {
            return Ok(geometry);
        }
    }
    let mut chunks = repair(text, outline, source);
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
fn has_usable_positions(mesh: &Mesh) -> bool {
    mesh.positions.iter().all(|number| number.abs() < LARGEST_COORDINATE)
}

fn parse_chunks(mut chunks: Vec<Cow<str>>, outline: &Outline, progress: &Progress) -> Result<Geometry, LoadError> {
    if let Some(scan) = parse_scan(&chunks, outline) {
        return Ok(scan);
    }
    if outline.coloured_vertices > 0 {
        // tobj drops a colour that it cannot parse, and shifts the later ones. Using the last vertex makes that an error.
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
    Ok(Geometry { meshes, shared_vertices: Vec::new() })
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

/// The fast path for a scan: a large file of bare positions, and faces of bare vertex numbers. Returns `None` for any other.
///
/// tobj parses the vertices, a chunk at a time on all threads. It cannot do that with the faces, because it needs all
/// their vertices in the same call, and then copies them into every model.
fn parse_scan(chunks: &[Cow<str>], outline: &Outline) -> Option<Geometry> {
    let Counts { positions, uvs, normals } = outline.counts;
    let is_bare = uvs + normals + outline.coloured_vertices == 0;
    let has_only_faces = outline.batches.iter().all(|batch| batch.kind == ElementKind::Face);
    if positions < FEWEST_VERTICES_IN_A_SCAN || !is_bare || !has_only_faces {
        return None;
    }
    let mut meshes: Vec<_> = chunks.par_iter().map(|chunk| scan_faces(chunk, positions)).collect::<Option<_>>()?;
    meshes.retain(|mesh| mesh.indices.len() + mesh.face_arities.len() > 0);
    let with_vertices = chunks.par_iter().filter(|chunk| chunk.contains('v'));
    let shared_vertices = with_vertices.map(|chunk| scan_vertices(chunk)).collect::<Option<_>>()?;
    Some(Geometry { meshes, shared_vertices })
}

fn scan_faces(chunk: &str, vertices: usize) -> Option<Mesh> {
    let mut mesh = Mesh::default();
    for statement in statements(chunk, 1) {
        let ("f", corners) = text::split_first_word(&statement.text) else { continue };
        let start = mesh.indices.len();
        for corner in corners.split_ascii_whitespace() {
            let number = corner.parse().ok().filter(|number| (1..=vertices as u32).contains(number))?;
            mesh.indices.push(number - 1);
        }
        mesh.face_arities.push((mesh.indices.len() - start) as u32);
    }
    if mesh.face_arities.iter().all(|&corners| corners == 3) {
        mesh.face_arities = Vec::new();
    }
    mesh.indices.shrink_to_fit();
    Some(mesh)
}

fn scan_vertices(chunk: &str) -> Option<Mesh> {
    let mut lines = String::with_capacity(chunk.len());
    let mut count = 0;
    for statement in statements(chunk, 1).filter(|statement| text::first_word(&statement.text) == "v") {
        lines.extend([&statement.text, "\n"]);
        count += 1;
    }
    lines += &face_of(0..count, Attributes::default());
    Some(Mesh { positions: load(lines.as_bytes()).ok()?.pop()?.positions, ..Mesh::default() })
}
