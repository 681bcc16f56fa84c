//! Writes a drawing as SVG 1.1. There is a group for each kind of path, and within it a named group for each object.

use std::collections::HashSet;
use std::fmt::{self, Write};
use std::io;

use quick_xml::Writer;
use quick_xml::events::BytesText;
use rayon::prelude::*;

use super::document::{Annotation, Drawing, PathKind, Tag};
use crate::colour::Rgb;
use crate::render::lines::{PaperPoint, Path};

/// A line's width is the picture's longer side divided by this. The other strokes' widths are fractions of it.
const LINES_ALONG: f64 = 800.0;
/// XML parsers refuse very long attributes, so a path of more strokes than this is written in parts.
const MOST_STROKES_IN_A_PATH: usize = 10_000;

type XmlWriter = Writer<Vec<u8>>;
type Attributes = Vec<(&'static str, String)>;

impl fmt::Display for Drawing {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut writer = Writer::new_with_indent(Vec::new(), ' ', 0);
        self.write_svg(&mut writer).map_err(|_| fmt::Error)?;
        writeln!(formatter, "{}", String::from_utf8_lossy(&writer.into_inner()))
    }
}

impl Drawing {
    fn write_svg(&self, writer: &mut XmlWriter) -> io::Result<()> {
        let (width, height) = (self.size.width().to_string(), self.size.height().to_string());
        let root = vec![
            ("xmlns", "http://www.w3.org/2000/svg".to_owned()),
            ("xmlns:xlink", "http://www.w3.org/1999/xlink".to_owned()),
            ("width", width.clone()),
            ("height", height.clone()),
            ("viewBox", format!("0 0 {width} {height}")),
        ];
        parent(writer, "svg", &root, |writer| {
            if let Some(colour) = self.background {
                leaf(writer, "rect", &[("width", width), ("height", height), ("fill", hexadecimal(colour))])?;
            }
            let mut ids = Ids::default();
            for paths in self.paths.chunk_by(|a, b| a.tag.kind == b.tag.kind).rev() {
                self.write_kind(paths, &mut ids, writer)?;
            }
            self.write_annotations(writer)
        })
    }

    fn write_kind(&self, paths: &[Path<Tag>], ids: &mut Ids, writer: &mut XmlWriter) -> io::Result<()> {
        let kind = paths[0].tag.kind;
        let id = ids.unique(kind.name());
        if kind == PathKind::Faces {
            // Anti-aliasing lets the paper through where two areas meet (conflation). A copy that is not anti-aliased
            // fills those seams from below. Unlike the usual thin strokes, it widens nothing.
            leaf(writer, "use", &[("xlink:href", format!("#{id}")), ("shape-rendering", "crispEdges".to_owned())])?;
        }
        let line_width = f64::from(self.size.longer_side()) / LINES_ALONG;
        parent(writer, "g", &[vec![("id", id)], kind.attributes(line_width)].concat(), |writer| {
            for paths in paths.chunk_by(|a, b| a.tag.object == b.tag.object) {
                let name = &self.names[&paths[0].tag.object];
                let elements: Vec<_> = paths.par_iter().flat_map_iter(|path| self.elements_of(path)).collect();
                parent(writer, "g", &[("id", ids.unique(name))], |writer| {
                    text(writer, "title", &[], name)?;
                    elements.iter().try_for_each(|attributes| leaf(writer, "path", attributes))
                })?;
            }
            Ok(())
        })
    }

    fn elements_of(&self, Path { tag, polylines }: &Path<Tag>) -> Vec<Attributes> {
        let [red, green, blue, alpha] = tag.colour;
        let is_filled = matches!(tag.kind, PathKind::Faces | PathKind::Glass);
        let mut paint = vec![(if is_filled { "fill" } else { "stroke" }, hexadecimal([red, green, blue]))];
        if alpha < u8::MAX {
            paint.push((if is_filled { "fill-opacity" } else { "stroke-opacity" }, rounded(f64::from(alpha) / 255.0)));
        }
        // A filled path cannot be divided, because one of its outlines may be a hole in another.
        let parts = polylines.chunks(if is_filled { polylines.len() } else { MOST_STROKES_IN_A_PATH });
        parts.map(|polylines| [paint.clone(), vec![("d", self.path_data(polylines))]].concat()).collect()
    }

    /// Each polyline starts at an absolute point, and goes on by relative steps, which are shorter to write.
    fn path_data(&self, polylines: &[Vec<PaperPoint>]) -> String {
        let mut data = String::new();
        let push = |data: &mut String, steps: i32| {
            if steps >= 0 && !data.ends_with(char::is_alphabetic) {
                data.push(' ');
            }
            _ = write!(data, "{}", f64::from(steps) / self.steps_per_pixel);
        };
        for points in polylines {
            let is_closed = points.len() > 2 && points.first() == points.last();
            data.push('M');
            push(&mut data, points[0].x);
            push(&mut data, points[0].y);
            // A stroke of no length is a dot.
            data.push_str(if points.len() == 1 { "h0" } else { "l" });
            for step in points[..points.len() - usize::from(is_closed)].windows(2) {
                push(&mut data, step[1].x - step[0].x);
                push(&mut data, step[1].y - step[0].y);
            }
            data.extend(is_closed.then_some('z'));
        }
        data
    }

    fn write_annotations(&self, writer: &mut XmlWriter) -> io::Result<()> {
        if self.annotations.all.is_empty() {
            return Ok(());
        }
        let scale = f64::from(self.size.height()) / f64::from(self.annotations.picture.height());
        let group = [
            ("id", "legend".to_owned()),
            ("transform", format!("scale({scale})")),
            ("font-family", "monospace".to_owned()),
            ("shape-rendering", "crispEdges".to_owned()),
        ];
        parent(writer, "g", &group, |writer| {
            self.annotations.all.iter().try_for_each(|it| write_annotation(it, writer))
        })
    }
}

fn write_annotation(Annotation { area, colour, text: words }: &Annotation, writer: &mut XmlWriter) -> io::Result<()> {
    let mut attributes = vec![("fill", hexadecimal(*colour)), ("x", area.left.to_string())];
    let Some(words) = words else {
        let sizes = [("y", area.top), ("width", area.width()), ("height", area.height())];
        attributes.extend(sizes.map(|(name, number)| (name, number.to_string())));
        return leaf(writer, "rect", &attributes);
    };
    // A monospaced character is about 0.6 of the font's size wide, and its baseline is a quarter of the way up the line.
    let font_size = f64::from(area.width()) / words.chars().count().max(1) as f64 / 0.6;
    attributes.push(("y", rounded(f64::from(area.bottom) - f64::from(area.height()) / 4.0)));
    attributes.push(("font-size", rounded(font_size)));
    text(writer, "text", &attributes, words)
}

impl PathKind {
    fn name(self) -> &'static str {
        match self {
            Self::Points(_) => "points",
            Self::Lines => "lines",
            Self::Edges => "edges",
            Self::HiddenLines => "hidden-lines",
            Self::Hatching => "hatching",
            Self::Glass => "glass",
            Self::Faces => "faces",
        }
    }

    /// Returns what all the paths of this kind inherit from their group.
    fn attributes(self, line_width: f64) -> Attributes {
        let named =
            |pairs: &[(&'static str, &str)]| pairs.iter().map(|&(name, value)| (name, value.to_owned())).collect();
        let stroke = |width: f64, cap: &str| -> Attributes {
            let width = rounded(width);
            named(&[("fill", "none"), ("stroke-width", &width), ("stroke-linecap", cap), ("stroke-linejoin", "round")])
        };
        match self {
            Self::Points(diameter) => stroke(f64::from(diameter) * std::f64::consts::SQRT_2, "round"),
            Self::Lines => stroke(line_width, "round"),
            Self::Edges => stroke(line_width * 0.5, "round"),
            Self::HiddenLines => {
                let dashes = format!("{} {}", rounded(line_width * 6.0), rounded(line_width * 4.0));
                [stroke(line_width * 0.6, "butt"), vec![("stroke-dasharray", dashes)]].concat()
            }
            Self::Hatching => stroke(line_width * 0.6, "butt"),
            // Glass would show a copy beneath it, so it is kept from seams by having no anti-aliasing.
            Self::Glass => named(&[("fill-rule", "evenodd"), ("shape-rendering", "crispEdges")]),
            Self::Faces => named(&[("fill-rule", "evenodd")]),
        }
    }
}

/// The ids that a document has used.
struct Ids(HashSet<String>);

impl Default for Ids {
    fn default() -> Self {
        Self(HashSet::from(["legend".to_owned()]))
    }
}

impl Ids {
    /// Makes a name into an XML id that no other element has. Drawing programs list a group by its id.
    fn unique(&mut self, name: &str) -> String {
        let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || (letter >= 'À' && letter.is_alphabetic());
        let mut id = name.replace(|letter: char| letter != '-' && !is_allowed(letter), "_");
        if !id.starts_with(char::is_alphabetic) {
            id.insert(0, '_');
        }
        if self.0.contains(&id) {
            // This suffix is unique, because full stops have been replaced and the count only grows.
            id = format!("{id}.{}", self.0.len());
        }
        self.0.insert(id.clone());
        id
    }
}

fn hexadecimal([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn rounded(number: f64) -> String {
    ((number * 1e4).round() / 1e4).to_string()
}

fn pairs<'a>(attributes: &'a [(&'static str, String)]) -> impl Iterator<Item = (&'a str, &'a str)> {
    attributes.iter().map(|(name, value)| (*name, value.as_str()))
}

fn leaf(writer: &mut XmlWriter, name: &str, attributes: &[(&'static str, String)]) -> io::Result<()> {
    writer.create_element(name).with_attributes(pairs(attributes)).write_empty().map(drop)
}

/// XML has no way to write a control character, or the two code points that end the basic plane.
fn text(writer: &mut XmlWriter, name: &str, attributes: &[(&'static str, String)], words: &str) -> io::Result<()> {
    let words =
        words.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    writer.create_element(name).with_attributes(pairs(attributes)).write_text_content(BytesText::new(&words)).map(drop)
}

fn parent(
    writer: &mut XmlWriter,
    name: &str,
    attributes: &[(&'static str, String)],
    children: impl FnOnce(&mut XmlWriter) -> io::Result<()>,
) -> io::Result<()> {
    writer.create_element(name).with_attributes(pairs(attributes)).write_inner_content(children).map(drop)
}
