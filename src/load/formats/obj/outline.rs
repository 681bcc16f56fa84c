//! A quick first pass over an OBJ file, which notes what tobj does not keep: the nesting of `o` and `g`, smoothing
//! groups, which elements are lines or points, and line numbers. It also finds what tobj would misread.

use std::borrow::Cow;
use std::sync::Arc;

use rayon::prelude::*;

use crate::data::Smoothing;
use crate::load::limits;
use crate::load::text::{self, BYTE_ORDER_MARK, END_PADDING, TextLines};

/// tobj holds about a hundred bytes for each face of the model that it is reading, so chunks are kept short.
pub(super) const LINES_IN_A_CHUNK: usize = 8000;

#[derive(Default)]
pub(super) struct Outline<'a> {
    /// The whole file. A chunk holds the elements of one batch, or no elements.
    pub chunks: Vec<Chunk<'a>>,
    pub batches: Vec<Batch>,
    /// The batch that an element after the last statement would belong to.
    pub current: Batch,
    pub libraries: Vec<Reference>,
    pub counts: Counts,
    pub coloured_vertices: usize,
    pub corners: usize,
    /// This is true if tobj would misread a statement without reporting an error.
    pub needs_repair: bool,
    is_batch_open: bool,
    library_list: usize,
}

pub(super) struct Chunk<'a> {
    pub text: &'a str,
    pub first_line: usize,
    /// The counts of the statements before the chunk.
    pub seen: Counts,
}

/// What a run of elements has in common. tobj returns one model for each batch.
#[derive(Clone, Default)]
pub(super) struct Batch {
    pub kind: ElementKind,
    pub attributes: Attributes,
    pub object: Option<Arc<str>>,
    pub group: Option<Arc<str>>,
    pub material: Option<Reference>,
    pub smoothing: Smoothing,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum ElementKind {
    #[default]
    Face,
    Line,
    Points,
    /// All the vertices of a point cloud. Those that no other element uses are shown as points.
    Cloud,
}

/// The indices that a corner has besides its vertex. tobj makes up the missing ones, so its output does not tell.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Attributes {
    pub uv: bool,
    pub normal: bool,
}

/// The numbers of `v`, `vt` and `vn` statements.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub positions: usize,
    pub uvs: usize,
    pub normals: usize,
}

/// The name of a material or a library, and the line that gave it.
#[derive(Clone)]
pub(super) struct Reference {
    pub name: Arc<str>,
    pub line: usize,
    /// Libraries that are named with no `usemtl` between them are one list, which holds until the next list. Files that
    /// were joined end to end have one list each.
    pub list: usize,
}

impl<'a> Outline<'a> {
    pub fn of(text: &'a str) -> Self {
        let text = text.trim_end_matches(END_PADDING);
        // tobj ends lines only at an LF, and takes the byte-order mark of a joined file for part of a keyword.
        let has_lone_cr = memchr::memchr_iter(b'\r', text.as_bytes()).any(|at| !text[at..].starts_with("\r\n"));
        let needs_repair = has_lone_cr || text.contains(BYTE_ORDER_MARK);
        let mut outline = Self {
            chunks: vec![Chunk { text, first_line: 1, seen: Counts::default() }],
            needs_repair,
            ..Self::default()
        };
        for statement in statements(text, 1) {
            if outline.chunks.last().is_some_and(|chunk| statement.line >= chunk.first_line + LINES_IN_A_CHUNK) {
                outline.begin_chunk(&statement);
            }
            outline.note(&statement);
        }
        let census = outline.chunks.par_iter().map(Census::of).reduce(Census::default, Census::plus);
        outline.coloured_vertices = census.coloured_vertices;
        outline.corners = census.corners;
        outline.needs_repair |= census.needs_repair;
        outline.needs_repair |= ![0, outline.counts.positions].contains(&outline.coloured_vertices);
        outline
    }

    #[inline]
    fn note(&mut self, statement: &Statement) {
        let (keyword, arguments) = statement.parts();
        let is_respelled = matches!(keyword, Cow::Owned(_)) || matches!(statement.text, Cow::Owned(_));
        self.needs_repair |= is_respelled && !keyword.starts_with('#');
        match &*keyword {
            "v" => self.counts.positions += 1,
            "vt" => self.counts.uvs += 1,
            "vn" => self.counts.normals += 1,
            "f" => self.note_element(ElementKind::Face, arguments, statement),
            "l" => self.note_element(ElementKind::Line, arguments, statement),
            "fo" | "p" => {
                let kind = if keyword == "p" { ElementKind::Points } else { ElementKind::Face };
                self.note_element(kind, arguments, statement);
                self.needs_repair = true;
            }
            "o" => {
                self.next_batch().object = name_in(arguments);
                self.next_batch().group = None;
            }
            "g" => self.next_batch().group = name_in(arguments).filter(|name| &**name != "(null)"),
            "s" if smoothing_in(arguments) == self.current.smoothing => {}
            "s" => self.next_batch().smoothing = smoothing_in(arguments),
            "usemtl" => self.next_batch().material = self.reference(arguments, statement),
            "mtllib" => {
                let is_used = self.current.material.as_ref().is_some_and(|used| used.list == self.library_list);
                self.library_list += usize::from(is_used);
                self.libraries.extend(self.reference(arguments, statement));
            }
            other => self.needs_repair |= other == "#mrgb" || !other.starts_with('#'),
        }
    }

    #[inline]
    fn note_element(&mut self, kind: ElementKind, corners: &str, statement: &Statement) {
        let attributes = attributes_of(text::first_word(corners), self.counts).unwrap_or_default();
        if !self.is_batch_open || (kind, attributes) != (self.current.kind, self.current.attributes) {
            self.begin_chunk(statement);
            self.current.kind = kind;
            self.current.attributes = attributes;
            self.batches.push(self.current.clone());
            self.is_batch_open = true;
        }
    }

    fn begin_chunk(&mut self, first: &Statement) {
        let last = self.chunks.last_mut().expect("the first chunk began as the whole file");
        let (before, text) = last.text.split_at(last.text.len() - first.bytes_to_end);
        last.text = before;
        self.chunks.push(Chunk { text, first_line: first.line, seen: self.counts });
        self.is_batch_open = false;
    }

    fn next_batch(&mut self) -> &mut Batch {
        self.is_batch_open = false;
        &mut self.current
    }

    fn reference(&self, arguments: &str, statement: &Statement) -> Option<Reference> {
        Some(Reference { name: name_in(arguments)?, line: statement.line, list: self.library_list })
    }
}

/// What the words of vertices and elements show. Reading them is most of the outline's work, so it is done for all
/// chunks in parallel.
#[derive(Default)]
struct Census {
    coloured_vertices: usize,
    corners: usize,
    needs_repair: bool,
}

impl Census {
    fn of(chunk: &Chunk) -> Self {
        let mut census = Self::default();
        let mut seen = chunk.seen;
        for statement in statements(chunk.text, chunk.first_line) {
            let (keyword, arguments) = statement.parts();
            match &*keyword {
                "v" => census.note_vertex(count_words(arguments)),
                "vt" => seen.uvs += 1,
                "vn" => seen.normals += 1,
                "f" | "fo" => census.note_element(ElementKind::Face, arguments, seen),
                "l" => census.note_element(ElementKind::Line, arguments, seen),
                "p" => census.note_element(ElementKind::Points, arguments, seen),
                _ => {}
            }
        }
        census
    }

    fn note_vertex(&mut self, numbers: u32) {
        self.coloured_vertices += usize::from(numbers >= 6);
        // tobj would divide the position by a fourth number, which is only a weight for curves.
        self.needs_repair |= numbers != 3 && numbers != 6;
    }

    #[inline]
    fn note_element(&mut self, kind: ElementKind, corners: &str, seen: Counts) {
        let count = count_words(corners) as usize;
        self.corners += count;
        self.needs_repair |= kind.check_corners(count).is_err();
        if corners.contains('/') {
            let mut forms = corners.split_ascii_whitespace().map(|corner| attributes_of(corner, seen));
            let first = forms.next().flatten();
            self.needs_repair |= first.is_none() || forms.any(|form| form != first);
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            coloured_vertices: self.coloured_vertices + other.coloured_vertices,
            corners: self.corners + other.corners,
            needs_repair: self.needs_repair || other.needs_repair,
        }
    }
}

impl ElementKind {
    #[inline]
    pub fn check_corners(self, count: usize) -> Result<(), String> {
        match (self, count) {
            (Self::Face, ..3) | (Self::Line, ..2) | (_, 0) => Err("it has too few corners".to_owned()),
            (Self::Face, _) => limits::FACE_CORNERS.check(count).map_err(|exceeded| exceeded.to_string()),
            _ => Ok(()),
        }
    }
}

/// Tells `v`, `v/vt`, `v//vn` and `v/vt/vn` apart. Returns `None` for an index that tobj might not catch as wrong: one
/// that overflows its bounds check, or one that comes before any `vt` or `vn`.
#[inline]
fn attributes_of(corner: &str, seen: Counts) -> Option<Attributes> {
    let is_given = |field: Option<&[u8]>, seen: usize| match field.unwrap_or_default() {
        [] | [b'0'] => Some(false),
        [b'-', back @ ..] => (1..=seen).contains(&str::from_utf8(back).ok()?.parse().ok()?).then_some(true),
        digits => (seen > 0 && digits.len() < 10 && digits[0] != b'0' && digits.iter().all(u8::is_ascii_digit))
            .then_some(true),
    };
    let mut fields = corner.as_bytes().split(|&byte| byte == b'/').skip(1);
    Some(Attributes { uv: is_given(fields.next(), seen.uvs)?, normal: is_given(fields.next(), seen.normals)? })
}

/// Counts the words of a trimmed text without a branch, which is much faster than splitting it.
#[inline]
fn count_words(text: &str) -> u32 {
    let pairs = text.bytes().zip(text.bytes().skip(1));
    1 + pairs.map(|(before, byte)| u32::from((before <= b' ') & (byte > b' '))).sum::<u32>()
}

fn name_in(arguments: &str) -> Option<Arc<str>> {
    Some(without_comment(arguments)).filter(|name| !name.is_empty()).map(Arc::from)
}

/// A name may hold a `#`, as 3ds Max's `Material #25` does, so only a `#` between spaces begins a comment.
pub(super) fn without_comment(name: &str) -> &str {
    name.split(" # ").next().unwrap_or(name).trim()
}

fn smoothing_in(arguments: &str) -> Smoothing {
    match text::words(arguments).next() {
        Some(group) if group != "0" && !group.eq_ignore_ascii_case("off") => {
            Smoothing::Group(group.parse().unwrap_or(1))
        }
        _ => Smoothing::Flat,
    }
}

/// A line of an OBJ or MTL file, joined to the lines that continue it after a backslash.
pub(super) struct Statement<'a> {
    pub line: usize,
    pub text: Cow<'a, str>,
    /// The number of bytes from the start of this statement to the end of the text.
    bytes_to_end: usize,
}

impl Statement<'_> {
    /// Returns the keyword in lower case, and its arguments.
    #[inline]
    pub fn parts(&self) -> (Cow<'_, str>, &str) {
        let (keyword, arguments) = text::split_first_word(&self.text);
        let has_capitals = keyword.bytes().any(|byte| byte.is_ascii_uppercase());
        (if has_capitals { keyword.to_ascii_lowercase().into() } else { keyword.into() }, arguments)
    }
}

#[inline]
pub(super) fn statements(text: &str, first_line: usize) -> impl Iterator<Item = Statement<'_>> {
    let mut lines = TextLines::after(text, first_line - 1);
    let all = std::iter::from_fn(move || {
        let bytes_to_end = lines.bytes_left();
        let first = lines.next()?;
        let mut text = Cow::Borrowed(first.text);
        let mut last = first.text;
        while is_continued(last) {
            last = lines.next().map_or("", |line| line.text);
            text.to_mut().pop();
            text.to_mut().extend([" ", last]);
        }
        Some(Statement { line: first.number, text, bytes_to_end })
    });
    all.filter(|statement| !statement.text.is_empty())
}

/// A backslash that ends a Windows folder's name, or a comment, does not continue its line.
#[inline]
fn is_continued(line: &str) -> bool {
    let Some(before) = line.strip_suffix('\\') else { return false };
    let ends_a_name = before.ends_with(|last: char| !last.is_ascii_whitespace() && !last.is_ascii_digit());
    let is_in_comment = line.starts_with('#') || line.contains(" #");
    !ends_a_name && !is_in_comment
}
