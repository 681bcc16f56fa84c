//! The second half of the tidy text: faces, lines and points, all written as `f`, with a `g` before each batch.

use std::rc::Rc;

use super::fast_path;
use super::indices::{FirstIndex, parse_integer};
use super::loose::LooseVertices;
use super::vertices::VertexCounts;
use crate::load::formats::obj::contents::{Contents, ElementBatch, ElementKind, Reference};
use crate::load::formats::obj::pipe::{PipeWriter, append};
use crate::load::limits;
use crate::load::source::Source;
use crate::load::text::{self, excerpt};
use crate::scene::Smoothing;

/// tobj holds a hundred bytes for each face of the model that it is reading, so models are kept short.
const MOST_IN_A_BATCH: usize = 8000;

pub(super) struct ElementWriter {
    out: PipeWriter,
    totals: VertexCounts,
    first_index: FirstIndex,
    /// What a negative index counts back from.
    pub seen: VertexCounts,
    contents: Contents,
    /// What the next batch will be.
    next_batch: ElementBatch,
    /// How many more elements the last batch takes.
    room: usize,
    /// The statement that is being put together.
    line: Vec<u8>,
    /// Whether it named a texture coordinate or a normal that is not there.
    has_lost_an_attribute: bool,
    library_list: usize,
    loose: LooseVertices,
}

impl ElementWriter {
    pub fn new(out: PipeWriter, totals: VertexCounts, first_index: FirstIndex, vertex_lists: usize) -> Self {
        Self {
            out,
            totals,
            first_index,
            seen: VertexCounts::default(),
            contents: Contents { vertex_lists, ..Contents::default() },
            next_batch: ElementBatch::default(),
            room: 0,
            line: Vec::new(),
            library_list: 0,
            loose: LooseVertices::among(totals.positions),
            has_lost_an_attribute: false,
        }
    }

    pub fn set_object(&mut self, name: Option<Rc<str>>) {
        self.end_batch();
        self.next_batch.object = name;
        self.next_batch.group = None;
    }

    pub fn set_group(&mut self, name: Option<Rc<str>>) {
        self.end_batch();
        self.next_batch.group = name;
    }

    pub fn set_material(&mut self, name: Option<Rc<str>>, line: usize) {
        self.end_batch();
        self.next_batch.material = name.map(|name| Reference { name, line, list: self.library_list });
    }

    pub fn set_smoothing(&mut self, smoothing: Smoothing) {
        if smoothing != self.next_batch.smoothing {
            self.end_batch();
            self.next_batch.smoothing = smoothing;
        }
    }

    pub fn add_library(&mut self, name: Rc<str>, line: usize) {
        if self.next_batch.material.as_ref().is_some_and(|material| material.list == self.library_list) {
            self.library_list += 1;
        }
        self.contents.libraries.push(Reference { name, line, list: self.library_list });
    }

    /// An error says what was skipped or ignored.
    #[inline]
    pub fn write(&mut self, kind: ElementKind, corners: &str) -> Result<(), String> {
        self.loose.note_element(kind);
        if kind == ElementKind::Face
            && self.contents.vertex_lists > 0
            && self.first_index == FirstIndex::One
            && let Some(triangle) = fast_path::parse_triangle(corners.as_bytes(), self.totals.positions)
        {
            for vertex in triangle {
                self.loose.note_corner(vertex as usize + 1);
            }
            self.batch_for(ElementKind::PlainTriangle).plain_triangles.push(triangle);
            return Ok(());
        }
        if let Err(reason) = self.tidy_element(kind, corners) {
            return Err(self.skip(kind, &reason));
        }
        self.send_line(kind);
        if self.has_lost_an_attribute {
            return Err("ignored a texture coordinate or a normal that is not there".to_owned());
        }
        Ok(())
    }

    pub fn finish(mut self, source: &mut Source) -> Contents {
        self.write_loose_points(source);
        self.contents
    }

    /// A file of little but vertices is a point cloud. Its normals, if it has one for each, go with them.
    fn write_loose_points(&mut self, source: &mut Source) {
        for vertex in std::mem::take(&mut self.loose).into_cloud(source) {
            self.line.clear();
            append(&mut self.line, format_args!("f {vertex}"));
            // Without an index, tobj would give it the file's first.
            let VertexCounts { positions, uvs, normals } = self.totals;
            if uvs > 0 || normals > 0 {
                self.tidy_attribute(b"", 0, uvs);
            }
            if normals == positions {
                append(&mut self.line, format_args!("/{vertex}"));
            } else if normals > 0 {
                self.tidy_attribute(b"", 0, normals);
            }
            self.send_line(ElementKind::Points);
        }
    }

    /// Leaves an element out, and returns the warning. It is counted, so that the later ones keep their numbers.
    fn skip(&mut self, kind: ElementKind, reason: &str) -> String {
        match kind {
            ElementKind::Face | ElementKind::PlainTriangle => {
                self.end_batch();
                self.next_batch.faces_skipped_before += 1;
                format!("skipped a face: {reason}")
            }
            ElementKind::Line => {
                self.end_batch();
                self.next_batch.lines_skipped_before += 1;
                format!("skipped a line: {reason}")
            }
            ElementKind::Points => format!("skipped points: {reason}"),
        }
    }

    /// Puts the element's statement together, or says why it cannot be.
    fn tidy_element(&mut self, kind: ElementKind, corners: &str) -> Result<(), String> {
        self.has_lost_an_attribute = false;
        self.line.clear();
        self.line.push(b'f');
        let mut count = 0;
        for corner in text::words(corners) {
            self.tidy_corner(corner)?;
            count += 1;
        }
        let fewest = match kind {
            ElementKind::Face | ElementKind::PlainTriangle => 3,
            ElementKind::Line => 2,
            ElementKind::Points => 1,
        };
        if count < fewest {
            return Err("it has too few corners".to_owned());
        }
        if kind == ElementKind::Face {
            limits::FACE_CORNERS.check(count).map_err(|exceeded| exceeded.to_string())?;
        }
        Ok(())
    }

    /// A corner is `v`, `v/vt`, `v//vn` or `v/vt/vn`.
    #[inline]
    fn tidy_corner(&mut self, corner: &str) -> Result<(), String> {
        let VertexCounts { positions, uvs, normals } = self.totals;
        let mut fields = corner.as_bytes().split(|&byte| byte == b'/');
        let field = fields.next().unwrap_or_default();
        let Some(index) = self.first_index.resolve(field, self.seen.positions, positions) else {
            return Err(format!("{} is not one of the {positions} vertices", excerpt(corner)));
        };
        self.loose.note_corner(index as usize);
        self.line.push(b' ');
        self.append_index(index, field);
        if uvs > 0 || normals > 0 {
            self.tidy_attribute(fields.next().unwrap_or_default(), self.seen.uvs, uvs);
        }
        if normals > 0 {
            self.tidy_attribute(fields.next().unwrap_or_default(), self.seen.normals, normals);
        }
        Ok(())
    }

    /// The index of a texture coordinate or a normal. A corner that has none gets the placeholder after the last.
    #[inline]
    fn tidy_attribute(&mut self, field: &[u8], seen: usize, total: usize) {
        self.line.push(b'/');
        if total == 0 {
            return;
        }
        if let Some(index) = self.first_index.resolve(field, seen, total) {
            self.append_index(index, field);
        } else {
            let says_none = field.is_empty() || parse_integer(field) == Some(0);
            self.has_lost_an_attribute |= !says_none;
            append(&mut self.line, format_args!("{}", total + 1));
        }
    }

    /// Most fields are absolute already, and copying one is quicker than formatting its number.
    #[inline]
    fn append_index(&mut self, index: i64, field: &[u8]) {
        if self.first_index == FirstIndex::One && field.iter().all(u8::is_ascii_digit) {
            self.line.extend_from_slice(field);
        } else {
            append(&mut self.line, format_args!("{index}"));
        }
    }

    fn send_line(&mut self, kind: ElementKind) {
        self.batch_for(kind);
        self.out.write_line(&self.line);
    }

    /// Takes a place in the last batch, or in a new one if that is full or of another kind.
    #[inline]
    fn batch_for(&mut self, kind: ElementKind) -> &mut ElementBatch {
        if self.room == 0 || kind != self.next_batch.kind {
            self.begin_batch(kind);
        }
        self.room -= 1;
        self.contents.batches.last_mut().expect("a batch was begun when there was no room")
    }

    fn begin_batch(&mut self, kind: ElementKind) {
        self.next_batch.kind = kind;
        self.contents.batches.push(self.next_batch.clone());
        self.next_batch.faces_skipped_before = 0;
        self.next_batch.lines_skipped_before = 0;
        self.room = MOST_IN_A_BATCH;
        self.out.write_line(b"g");
    }

    fn end_batch(&mut self) {
        self.room = 0;
    }
}
