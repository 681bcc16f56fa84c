//! Rewrites an OBJ file as the plain text that tobj cannot misread.
//!
//! All vertex data comes first, so a face may refer forwards. Every corner gets absolute indices of each kind that the
//! file uses. Names, materials and smoothing stay on this side, in [`Batch`]es: one for each model that tobj returns.

use std::rc::Rc;

use super::pipe::{Writer, put};
use super::scan;
use super::statements::{Statements, without_comment};
use super::vertices::{self, Counts};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::load::text::excerpt;
use crate::load::text::{self, TextLines};
use crate::scene::Smoothing;

/// tobj holds a hundred bytes for each face of the model that it is reading, so models are kept short.
const MOST_IN_A_BATCH: usize = 8000;
/// Statements that are valid, and mean nothing to a viewer.
const IGNORED: &str = "vp mg lod bevel c_interp d_interp shadow_obj trace_obj maplib usemap ctech stech \
                       cstype deg bmat step parm trim hole scrv sp end con curv2";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Element {
    #[default]
    Face,
    ScannedFace,
    Line,
    Points,
}

/// A name, and the line that gave it.
#[derive(Clone, Debug)]
pub(super) struct Mention {
    pub name: Rc<str>,
    pub line: usize,
}

/// What a stretch of elements has in common.
#[derive(Clone, Debug, Default)]
pub(super) struct Batch {
    pub element: Element,
    pub object: Option<Rc<str>>,
    pub group: Option<Rc<str>>,
    pub material: Option<Mention>,
    pub smoothing: Smoothing,
    pub faces_skipped_before: u32,
    /// If there are any, they are the whole batch, and tobj has no model for it.
    pub scanned: Vec<scan::Triangle>,
}

#[derive(Default)]
pub(super) struct Outline {
    /// How many of tobj's models only list a scan's vertices.
    pub listings: usize,
    pub batches: Vec<Batch>,
    pub libraries: Vec<Mention>,
}

pub(super) fn rewrite(text: &str, mut out: Writer, source: &mut Source) -> Result<Outline, Fault> {
    let data = vertices::write(text, &mut out, source);
    limits::VERTICES.check(data.totals[0])?;
    let (totals, listings) = (data.totals, scan::list_vertices(&data, &mut out));
    let mut elements = Elements {
        out,
        totals,
        seen: [0; 3],
        outline: Outline { listings, ..Outline::default() },
        next: Batch::default(),
        room: 0,
        tidy: Vec::new(),
        has_lost_an_attribute: false,
    };
    let (mut statements, mut has_elements) = (Statements(TextLines::new(text)), false);
    while let Some(statement) = statements.next() {
        source.progress.report(statement.line, || 0.35 + 0.65 * statements.0.fraction_read());
        let ((keyword, rest), line) = (statement.parts(), statement.line);
        let name = || Some(without_comment(rest)).filter(|name| !name.is_empty()).map(Rc::<str>::from);
        let element = match &*keyword {
            "f" | "fo" => Some(Element::Face),
            "l" => Some(Element::Line),
            "p" => Some(Element::Points),
            _ => None,
        };
        has_elements |= element.is_some();
        match (&*keyword, element) {
            (_, Some(element)) => elements.write(element, rest).unwrap_or_else(|why| source.warn_at(line, why)),
            ("v", _) => elements.seen[0] += 1,
            ("vt", _) => elements.seen[1] += 1,
            ("vn", _) => elements.seen[2] += 1,
            ("o", _) => elements.change(|next| (next.object, next.group) = (name(), None)),
            ("g", _) => elements.change(|next| next.group = name().filter(|name| &**name != "(null)")),
            ("usemtl", _) => elements.change(|next| next.material = name().map(|name| Mention { name, line })),
            ("s", _) if smoothing(rest) == elements.next.smoothing => {}
            ("s", _) => elements.change(|next| next.smoothing = smoothing(rest)),
            ("mtllib", _) => elements.outline.libraries.extend(name().map(|name| Mention { name, line })),
            ("curv" | "surf", _) => source.warn_at(line, "skipped a free-form curve or surface; export it as polygons"),
            _ if keyword.starts_with('#') || IGNORED.split(' ').any(|known| known == keyword) => {}
            _ => source.warn_at(line, format_args!("skipped the unknown statement {}", excerpt(&keyword))),
        }
    }
    if !has_elements {
        elements.write_every_vertex_as_a_point();
    }
    Ok(elements.outline)
}

fn smoothing(group: &str) -> Smoothing {
    match text::words(group).next().map(str::to_ascii_lowercase).as_deref() {
        None | Some("off" | "0") => Smoothing::Flat,
        Some(number) => Smoothing::Group(number.parse().unwrap_or(1)),
    }
}

struct Elements {
    out: Writer,
    totals: Counts,
    /// What a negative index counts back from.
    seen: Counts,
    outline: Outline,
    next: Batch,
    /// How many more elements the last batch takes.
    room: usize,
    tidy: Vec<u8>,
    has_lost_an_attribute: bool,
}

impl Elements {
    fn change(&mut self, change: impl FnOnce(&mut Batch)) {
        change(&mut self.next);
        self.room = 0;
    }

    fn write(&mut self, element: Element, corners: &str) -> Result<(), String> {
        let may_be_scanned = self.outline.listings > 0 && element == Element::Face;
        if let Some(triangle) = may_be_scanned.then(|| scan::triangle(corners.as_bytes(), self.totals[0])).flatten() {
            self.batch_for(Element::ScannedFace).scanned.push(triangle);
            return Ok(());
        }
        let (name, fewest) = match element {
            Element::Face | Element::ScannedFace => ("a face", 3),
            Element::Line => ("a line", 2),
            Element::Points => ("points", 1),
        };
        self.tidy.clear();
        self.tidy.push(b'f');
        let count = text::words(corners).try_fold(0, |count, corner| self.tidy_corner(corner).map(|()| count + 1));
        let why = match count {
            Ok(count) if count < fewest => "it has too few corners".to_owned(),
            Ok(count) if element == Element::Face && count > limits::FACE_CORNERS.most => {
                limits::FACE_CORNERS.check(count).unwrap_err().to_string()
            }
            Ok(_) => {
                self.send(element);
                let is_whole = !std::mem::take(&mut self.has_lost_an_attribute);
                return if is_whole {
                    Ok(())
                } else {
                    Err("ignored a texture coordinate or a normal that is not there".to_owned())
                };
            }
            Err(why) => why,
        };
        if element == Element::Face {
            self.change(|next| next.faces_skipped_before += 1);
        }
        Err(format!("skipped {name}: {why}"))
    }

    #[inline]
    fn tidy_corner(&mut self, corner: &str) -> Result<(), String> {
        let mut fields = corner.as_bytes().split(|&byte| byte == b'/');
        let kinds = self.totals.iter().rposition(|&total| total > 0).unwrap_or(0) + 1;
        for kind in 0..kinds {
            let field = fields.next().unwrap_or_default();
            self.tidy.push(if kind == 0 { b' ' } else { b'/' });
            let given = integer(field);
            let index = given.map(|given| if given < 0 { self.seen[kind] as i64 + 1 + given } else { given });
            match index.filter(|index| (1..=self.totals[kind] as i64).contains(index)) {
                Some(_) if field.iter().all(u8::is_ascii_digit) => self.tidy.extend_from_slice(field),
                Some(index) => put(&mut self.tidy, format_args!("{index}")),
                None if kind == 0 => {
                    return Err(format!("{} is not one of the {} vertices", excerpt(corner), self.totals[0]));
                }
                None if self.totals[kind] == 0 => {}
                None => {
                    self.has_lost_an_attribute |= !field.is_empty() && given != Some(0);
                    put(&mut self.tidy, format_args!("{}", self.totals[kind] + 1));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn batch_for(&mut self, element: Element) -> &mut Batch {
        if self.room == 0 || element != self.next.element {
            self.next.element = element;
            self.outline.batches.push(self.next.clone());
            (self.next.faces_skipped_before, self.room) = (0, MOST_IN_A_BATCH);
            self.out.line(b"g");
        }
        self.room -= 1;
        self.outline.batches.last_mut().expect("a batch was begun when there was no room")
    }

    fn send(&mut self, element: Element) {
        self.batch_for(element);
        self.out.line(&self.tidy);
    }

    /// A file of nothing but vertices is a point cloud. Its normals, if it has one for each, go with them.
    fn write_every_vertex_as_a_point(&mut self) {
        for vertex in 1..=self.totals[0] {
            self.tidy.clear();
            put(&mut self.tidy, format_args!("f {vertex}"));
            if self.totals[2] == self.totals[0] {
                put(&mut self.tidy, format_args!("//{vertex}"));
            }
            self.send(Element::Points);
        }
    }
}

#[inline]
fn integer(field: &[u8]) -> Option<i64> {
    let (sign, digits) = match field {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let is_number = (1..=15).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
    is_number.then(|| sign * digits.iter().fold(0, |value, digit| value * 10 + i64::from(digit - b'0')))
}
