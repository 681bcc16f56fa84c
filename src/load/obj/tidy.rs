//! Rewrites an OBJ file as the plain text that tobj cannot misread.
//!
//! All vertex data comes first, so a face may refer forwards. Every corner gets absolute indices of each kind that the
//! file uses. Names, materials and smoothing stay on this side, in [`Batch`]es: one for each model that tobj returns.

use std::io::Write;
use std::rc::Rc;

use glam::DVec3;

use super::pipe::Writer;
use super::statements::Statements;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{Source, excerpt};
use crate::load::text::{self, Lines};
use crate::scene::colour::Rgb;
use crate::scene::{Builder, Smoothing};

/// tobj holds a hundred bytes for each face of the model that it is reading, so models are kept short.
const MOST_IN_A_BATCH: usize = 20_000;
/// Statements that are valid, and mean nothing to a viewer.
const IGNORED: &str = "vp mg lod bevel c_interp d_interp shadow_obj trace_obj maplib usemap ctech stech \
                       cstype deg bmat step parm trim hole scrv sp end con curv2";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Element {
    #[default]
    Face,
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
}

#[derive(Default)]
pub(super) struct Outline {
    pub batches: Vec<Batch>,
    pub libraries: Vec<Mention>,
}

/// How many there are of `v`, `vt` and `vn`.
type Counts = [usize; 3];

pub(super) fn rewrite(text: &str, mut out: Writer, source: &mut Source) -> Result<Outline, Fault> {
    let totals = write_vertex_data(text, &mut out, source);
    limits::VERTICES.check(totals[0])?;
    let mut elements = Elements {
        out,
        totals,
        seen: [0; 3],
        outline: Outline::default(),
        next: Batch::default(),
        room: 0,
        tidy: Vec::new(),
    };
    let (mut statements, mut has_elements) = (Statements(Lines::new(text)), false);
    while let Some(statement) = statements.next() {
        source.progress.step(statement.line, || 0.35 + 0.65 * statements.0.share_read());
        let ((keyword, rest), line) = (statement.parts(), statement.line);
        let name = || Some(rest).filter(|name| !name.is_empty()).map(Rc::<str>::from);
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

/// Writes each `v`, `vt` and `vn`. One that cannot be read becomes NaN, so that the later ones keep their numbers.
fn write_vertex_data(text: &str, out: &mut Writer, source: &mut Source) -> Counts {
    let (colours, mut totals, mut tidy) = (vertex_colours(text), [0; 3], Vec::new());
    let mut statements = Statements(Lines::new(text));
    while let Some(statement) = statements.next() {
        source.progress.step(statement.line, || 0.35 * statements.0.share_read());
        let (keyword, rest) = statement.parts();
        let Some(kind) = ["v", "vt", "vn"].iter().position(|&known| known == keyword) else { continue };
        tidy.clear();
        tidy.extend(keyword.bytes());
        let mut words = text::words(rest);
        let mut is_usable = true;
        for axis in 0..[3, 2, 3][kind] {
            let word = words.next().unwrap_or(if kind == 1 && axis == 1 { "0" } else { "" });
            let plain = fast_float2::parse::<f64, _>(word).ok();
            let value = plain.or_else(|| text::number(word)).filter(|&value| Builder::can_hold(DVec3::splat(value)));
            is_usable &= value.is_some();
            match value {
                Some(_) if plain.is_some() => tidy.extend(b" ".iter().chain(word.as_bytes())),
                _ => put(&mut tidy, format_args!(" {}", value.unwrap_or(f64::NAN))),
            }
        }
        if kind == 0 && !is_usable {
            source.warn_at(statement.line, format_args!("skipped the vertex {} and what uses it", excerpt(rest)));
        }
        if kind == 0 && !colours.is_empty() {
            match colours.get(totals[0]).copied().flatten() {
                Some([red, green, blue]) => put(&mut tidy, format_args!(" {red} {green} {blue}")),
                None => tidy.extend(b" NaN NaN NaN"),
            }
        }
        out.line(&tidy);
        totals[kind] += 1;
    }
    // One more of each, for the corners that have none.
    out.line(b"vt NaN NaN\nvn 0 0 0");
    totals
}

/// Colours follow a vertex's coordinates, from 0 to 1 or to 255; ZBrush keeps them in comments of its own.
fn vertex_colours(text: &str) -> Vec<Option<Rgb>> {
    let (mut inline, mut painted, mut vertex) = (Vec::new(), Vec::new(), 0);
    for statement in Statements(Lines::new(text)) {
        let (keyword, rest) = statement.parts();
        if keyword == "v" {
            let could_hold_six = rest.bytes().filter(u8::is_ascii_whitespace).count() >= 5;
            if let Some(colour) = could_hold_six.then(|| text::point(&mut text::words(rest).skip(3))).flatten() {
                inline.resize(vertex, None);
                inline.push(Some(colour.as_vec3()));
            }
            vertex += 1;
        } else if keyword == "#mrgb" {
            let packed = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
            let colours = rest.as_bytes().chunks_exact(8).map(|digits| packed(digits).map(u32::to_be_bytes));
            painted.extend(colours.map(|colour| colour.map(|[_, red, green, blue]| [red, green, blue])));
        }
    }
    let scale = if inline.iter().flatten().any(|colour| colour.max_element() > 1.5) { 1.0 } else { 255.0 };
    let to_bytes = |colour: glam::Vec3| (colour * scale).round().to_array().map(|channel| channel as u8);
    if inline.is_empty() { painted } else { inline.into_iter().map(|colour| colour.map(to_bytes)).collect() }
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
}

impl Elements {
    fn change(&mut self, change: impl FnOnce(&mut Batch)) {
        change(&mut self.next);
        self.room = 0;
    }

    fn write(&mut self, element: Element, corners: &str) -> Result<(), String> {
        let (name, fewest) = match element {
            Element::Face => ("a face", 3),
            Element::Line => ("a line", 2),
            Element::Points => ("points", 1),
        };
        self.tidy.clear();
        self.tidy.push(b'f');
        let count = text::words(corners).try_fold(0, |count, corner| self.tidy_corner(corner).map(|()| count + 1));
        let why = match count {
            Ok(count) if count < fewest => "it has too few corners".to_owned(),
            Ok(count) if element == Element::Face && count > limits::FACE_CORNERS.most => {
                Fault::TooLarge(limits::FACE_CORNERS).to_string()
            }
            Ok(_) => {
                self.send(element);
                return Ok(());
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
                None => put(&mut self.tidy, format_args!("{}", self.totals[kind] + 1)),
            }
        }
        Ok(())
    }

    fn send(&mut self, element: Element) {
        if self.room == 0 || element != self.next.element {
            self.next.element = element;
            self.outline.batches.push(self.next.clone());
            (self.next.faces_skipped_before, self.room) = (0, MOST_IN_A_BATCH);
            self.out.line(b"g");
        }
        self.room -= 1;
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

fn put(out: &mut Vec<u8>, text: std::fmt::Arguments) {
    out.write_fmt(text).expect("writing to memory cannot fail");
}
