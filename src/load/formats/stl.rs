//! STL, binary and text: a list of triangles. Its normals are so often zero, NaN or stale that they are not read.

use glam::{DVec3, Vec3};

use super::signatures::{STL_FACET_BYTES as STL_FACET, STL_HEADER_BYTES as STL_HEADER, stl_facets_claimed};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::load::text::excerpt;
use crate::load::text::{self, TextLines};
use crate::scene::colour::Rgba;
use crate::scene::{Builder, Corner};

pub(super) fn read(bytes: std::borrow::Cow<[u8]>, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    if super::signatures::has_binary_stl_length(&bytes) || !text::is_text(&bytes) {
        read_binary(&bytes, source, builder)
    } else {
        read_text(&bytes, source, builder)
    }
}

fn read_binary(bytes: &[u8], source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let claimed = stl_facets_claimed(bytes).ok_or_else(|| Fault::damaged("it is too short to be a binary STL"))?;
    let (header, body) = bytes.split_at(STL_HEADER);
    let (mut facets, leftover) = body.as_chunks::<STL_FACET>();
    let is_padded = facets.get(claimed..).is_some_and(|surplus| surplus.as_flattened().iter().all(|&byte| byte == 0));
    if claimed < facets.len() && claimed > 0 && (is_padded || !leftover.is_empty()) {
        source.warn(format_args!("skipped {} bytes after the last triangle", body.len() - claimed * STL_FACET));
        facets = &facets[..claimed];
    } else if claimed != facets.len() {
        if !looks_like_facets(facets) {
            return Err(Fault::damaged("it is neither a text STL nor a binary one"));
        }
        source.warn(format_args!("the header counts {claimed} triangles, but the file holds {}", facets.len()));
    }
    limits::PRIMITIVES.check(facets.len())?;
    builder.begin_object(&source.stem, None);
    let palette = Palette::of(header);
    for (index, facet) in facets.iter().enumerate() {
        source.progress.report(index, || index as f64 / facets.len() as f64);
        let colour = palette.colour(u16::from_le_bytes([facet[48], facet[49]]));
        if let [Some(a), Some(b), Some(c)] = corners_of(facet).map(|corner| builder.shared_vertex(corner)) {
            builder.face(&[a, b, c].map(|vertex| Corner { colour, ..vertex.into() }));
        } else {
            source.warn(format_args!("skipped triangle {index}: a coordinate is not a usable number"));
            builder.skip_faces(1);
        }
    }
    Ok(())
}

fn corners_of(facet: &[u8; STL_FACET]) -> [DVec3; 3] {
    let floats = facet.as_chunks().0;
    [3, 6, 9].map(|first| Vec3::from_array([0, 1, 2].map(|axis| f32::from_le_bytes(floats[first + axis]))).as_dvec3())
}

/// When the count is wrong, only the numbers show that this is an STL at all: other bytes make wild floats.
fn looks_like_facets(facets: &[[u8; STL_FACET]]) -> bool {
    let sample = &facets[..facets.len().min(100)];
    let is_tame =
        |facet: &&[u8; STL_FACET]| corners_of(facet).iter().all(|corner| corner.abs().cmplt(DVec3::splat(1e10)).all());
    sample.iter().filter(is_tame).count() * 10 >= sample.len() * 9
}

/// The two customs for keeping a colour in a facet's spare 16 bits.
enum Palette {
    /// Materialise: the header gives a colour, and a facet with its top bit clear has its own, red lowest.
    Magics(Rgba),
    /// VisCAM and SolidView: a facet with its top bit set has a colour, blue lowest.
    VisCam,
}

impl Palette {
    fn of(header: &[u8]) -> Self {
        match header.windows(9).find_map(|window| window.strip_prefix(b"COLOR=")) {
            Some(&[red, green, blue]) => Self::Magics([red, green, blue, 255]),
            _ => Self::VisCam,
        }
    }

    fn colour(&self, bits: u16) -> Option<Rgba> {
        let [low, middle, high] = [0, 5, 10].map(|shift| ((bits >> shift & 31) * 255 / 31) as u8);
        match (self, bits >> 15) {
            (Self::Magics(_), 0) if bits != 0 => Some([low, middle, high, 255]),
            (Self::Magics(whole), _) => Some(*whole),
            (Self::VisCam, 0) => None,
            (Self::VisCam, _) => Some([high, middle, low, 255]),
        }
    }
}

fn read_text(bytes: &[u8], source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let text = text::decode(bytes);
    let (mut lines, mut facet, mut last_line) = (TextLines::new(&text), Facet::default(), 0);
    // The name of the solid that has begun and not yet ended.
    let mut open = None;
    builder.begin_object(&source.stem, None);
    while let Some(line) = lines.next() {
        source.progress.report(line.number, || lines.fraction_read());
        last_line = line.number;
        let mut rest = line.text;
        while !rest.is_empty() && !rest.starts_with('#') {
            let (is_first, (word, after)) = (rest.len() == line.text.len(), text::split_first_word(rest));
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            rest = after;
            if is("vertex") {
                let point = text::vector(text::words(rest));
                facet.add(point.and_then(|at| builder.shared_vertex(at)).map(Corner::from), line.number);
            } else if is("facet") || is("endloop") || is("endfacet") {
                facet.finish(source, builder)?;
            } else if is("solid") {
                // A whole solid may stand on one line, so the name ends where its first facet begins.
                let name;
                (name, rest) = rest.split_at(rest.to_ascii_lowercase().find("facet normal").unwrap_or(rest.len()));
                builder.begin_object(
                    Some(name.trim().trim_matches('"')).filter(|name| !name.is_empty()).unwrap_or(&source.stem),
                    None,
                );
                open = Some(name.trim());
            } else if is("endsolid") || (is("end") && text::split_first_word(rest).0.eq_ignore_ascii_case("solid")) {
                // Files that were joined end to end may have the next `solid` right after this one's name.
                let after_name = rest.strip_prefix(open.take().unwrap_or_default()).filter(|_| is("endsolid"));
                rest = after_name
                    .map(str::trim_ascii_start)
                    .filter(|next| text::split_first_word(next).0.eq_ignore_ascii_case("solid"))
                    .unwrap_or_default();
            } else if is_first && !["outer", "end", "color"].into_iter().any(is) {
                source.warn_at(line.number, format_args!("skipped {}, which is not STL", excerpt(line.text)));
                break;
            }
        }
    }
    facet.finish(source, builder)?;
    if open.is_some() {
        source.warn_at(last_line, "the file ends without `endsolid`, so it may be cut short");
    }
    Ok(())
}

#[derive(Default)]
struct Facet {
    corners: Vec<Corner>,
    first_bad_line: Option<usize>,
    last_line: usize,
}

impl Facet {
    fn add(&mut self, corner: Option<Corner>, line: usize) {
        self.corners.push(corner.unwrap_or_default());
        self.first_bad_line = self.first_bad_line.or(corner.is_none().then_some(line));
        self.last_line = line;
    }

    fn finish(&mut self, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
        limits::FACE_CORNERS.check(self.corners.len())?;
        match (self.corners.len(), self.first_bad_line.take()) {
            (0, _) => {}
            (3.., None) => builder.face(&self.corners),
            (_, bad_line) => {
                source.warn_at(bad_line.unwrap_or(self.last_line), "skipped a facet that lacks three usable vertices");
                builder.skip_faces(1);
            }
        }
        self.corners.clear();
        Ok(())
    }
}
