//! Reads binary and text STL, which is a list of triangles. Its normals are so often zero, NaN or stale that they are
//! ignored.

use glam::{DVec3, Vec3};

use super::signatures::{STL_FACET_BYTES, STL_HEADER_BYTES, stl_facets_claimed, stl_length_claimed};
use crate::colour::Rgba;
use crate::data::{Asset, Corner, SurfaceBuilder};
use crate::load::damage::{self, Length};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileBytes, Source};
use crate::load::text::{self, TextLine, TextLines, excerpt};

pub(super) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    if stl_length_claimed(&bytes) == Some(bytes.len()) || !text::is_text(&bytes) {
        read_binary(&bytes, source)
    } else {
        read_text(&text::decode_numbers(&bytes, source), source)
    }
}

/// A facet is a normal and three vertices, each of three little-endian floats, and then 16 spare bits.
type FacetBytes = [u8; STL_FACET_BYTES];

const TOP_BIT: u16 = 0x8000;

/// Reads 80 bytes of anything, a count, and then that many facets.
fn read_binary(bytes: &[u8], source: &mut Source) -> Result<Asset, Fault> {
    let Some(claimed) = stl_facets_claimed(bytes) else {
        return Err(Fault::damaged("it is too short to be a binary STL"));
    };
    let facets = facets_in(bytes, claimed, source)?;
    limits::PRIMITIVES.check(facets.len())?;

    let mut builder = SurfaceBuilder::default();
    let convention = ColourConvention::of(&bytes[..STL_HEADER_BYTES], facets);
    let colour_of = |facet: &FacetBytes| convention.colour(spare_bits_of(facet));
    let progress = source.progress;
    let report = |index: usize| progress.report(index, || index as f64 / facets.len() as f64);
    let already_read = builder.spelt_out_triangles(facets, positions_of, colour_of, report);
    for (index, facet) in facets.iter().enumerate().skip(already_read) {
        report(index);
        let colour = colour_of(facet);
        let vertices = positions_of(facet).map(|position| builder.shared_vertex(position.as_dvec3()));
        if let [Some(a), Some(b), Some(c)] = vertices {
            builder.face(&[a, b, c].map(|vertex| Corner { colour, ..vertex.into() }));
        } else {
            source.warn(format_args!("skipped triangle {index}: a coordinate is not a usable number"));
            builder.skip_faces(1);
        }
    }
    Ok(Asset::of(&source.stem, builder.finish()))
}

/// Returns the facets that can be trusted.
fn facets_in<'a>(bytes: &'a [u8], claimed: usize, source: &mut Source) -> Result<&'a [FacetBytes], Fault> {
    let body = &bytes[STL_HEADER_BYTES..];
    let length = Length::of(body.len(), claimed, STL_FACET_BYTES);
    let mut facets = body.as_chunks().0;
    if length == Length::Wrong {
        damage::check_not_rewritten(&bytes[STL_HEADER_BYTES - size_of::<u32>()..])?;
        facets = facets_if_miscounted(body, claimed, source);
    }
    if let Err(fault) = damage::check_positions(facets.iter().flat_map(positions_of).map(DVec3::from), length) {
        // A wrong record size is the likelier cause, if it fits the length.
        damage::check_record_size(body, claimed, STL_FACET_BYTES)?;
        return Err(fault);
    }
    Ok(damage::without_zero_tail(facets.as_flattened(), STL_FACET_BYTES, source).as_chunks().0)
}

/// Decides whether to believe the header's count or the file's length, where they disagree.
fn facets_if_miscounted<'a>(body: &'a [u8], claimed: usize, source: &mut Source) -> &'a [FacetBytes] {
    let (facets, leftover) = body.as_chunks();
    if claimed == facets.len() {
        return facets;
    }
    if claimed > 0 && claimed < facets.len() {
        let (counted, surplus) = facets.split_at(claimed);
        if damage::is_padding(surplus.as_flattened()) || !leftover.is_empty() {
            source.warn(format_args!("skipped {} bytes after the last triangle", body.len() - size_of_val(counted)));
            return counted;
        }
    }
    let unit = if claimed == 1 { "triangle" } else { "triangles" };
    let cause = if claimed > facets.len() { "; it may have been cut short" } else { "" };
    source.warn(format_args!("the header counts {claimed} {unit}, but the file holds {}{cause}", facets.len()));
    facets
}

#[inline(always)]
fn positions_of(facet: &FacetBytes) -> [Vec3; 3] {
    let (floats, _) = facet.as_chunks();
    let float = |index: usize| f32::from_le_bytes(floats[index]);
    let position = |x: usize| Vec3::new(float(x), float(x + 1), float(x + 2));
    [position(3), position(6), position(9)]
}

fn spare_bits_of(&[.., low, high]: &FacetBytes) -> u16 {
    u16::from_le_bytes([low, high])
}

/// The ways of keeping a colour in a facet's spare bits, five to a channel.
#[derive(Clone, Copy)]
enum ColourConvention {
    /// The header gives a colour, and a facet with its top bit clear has its own, red lowest.
    Materialise { default: Rgba },
    /// MeshLab writes Materialise's header, but a facet with its top bit *set* has a colour, red lowest.
    MeshLab,
    /// In VisCAM and SolidView, a facet with its top bit set has a colour, blue lowest.
    VisCam,
}

impl ColourConvention {
    fn of(header: &[u8], facets: &[FacetBytes]) -> Self {
        const KEY: &[u8] = b"COLOR=";
        const MESHLAB_GREY: [u8; 3] = [0x7f; 3];
        let Some(&[red, green, blue]) = header.windows(KEY.len() + 3).find_map(|window| window.strip_prefix(KEY))
        else {
            return Self::VisCam;
        };
        let all_bits = || facets.iter().map(spare_bits_of);
        let has_materialise_colours = all_bits().any(|bits| (1..TOP_BIT).contains(&bits));
        // Under Materialise the bits below a set top bit mean nothing, and so do not vary.
        let flagged = || all_bits().filter(|&bits| bits >= TOP_BIT);
        let flagged_facets_differ = flagged().min() != flagged().max();
        if !has_materialise_colours && (flagged_facets_differ || [red, green, blue] == MESHLAB_GREY) {
            return Self::MeshLab;
        }
        Self::Materialise { default: [red, green, blue, 255] }
    }

    #[inline]
    fn colour(self, bits: u16) -> Option<Rgba> {
        let channel = |shift: u32| ((bits >> shift & 31) * 255 / 31) as u8;
        let [low, middle, high] = [channel(0), channel(5), channel(10)];
        let is_top_bit_set = bits >= TOP_BIT;
        match self {
            Self::Materialise { default } if is_top_bit_set || bits == 0 => Some(default),
            Self::Materialise { .. } => Some([low, middle, high, 255]),
            Self::MeshLab if is_top_bit_set => Some([low, middle, high, 255]),
            Self::VisCam if is_top_bit_set => Some([high, middle, low, 255]),
            Self::MeshLab | Self::VisCam => None,
        }
    }
}

/// Reads word by word, since a whole solid may stand on one line.
fn read_text(text: &str, source: &mut Source) -> Result<Asset, Fault> {
    // Facets that come before any `solid` belong to this first node.
    let mut asset = Asset::default();
    asset.add_node(&source.stem, None);
    let mut reader =
        TextReader { source, asset, builder: SurfaceBuilder::default(), facet: Facet::default(), open_solid: None };
    let mut lines = TextLines::new(text);
    let mut last_line = 0;
    while let Some(line) = lines.next() {
        reader.source.progress.report(line.number, || lines.fraction_read());
        reader.read_line(line)?;
        last_line = line.number;
    }
    reader.finish_facet()?;
    if reader.open_solid.is_some() {
        reader.source.warn_at(last_line, "the file ends without `endsolid`, so it may be cut short");
    }
    Ok(reader.asset.with_shared_dataset(reader.builder.finish()))
}

struct TextReader<'a, 's> {
    source: &'a mut Source<'s>,
    asset: Asset,
    builder: SurfaceBuilder,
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

impl<'a> TextReader<'a, '_> {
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
        const FACET: &[u8] = b"facet normal";
        let name_length = text.as_bytes().windows(FACET.len()).position(|it| it.eq_ignore_ascii_case(FACET));
        let (name, rest) = text.split_at(name_length.unwrap_or(text.len()));
        let name = name.trim();
        self.open_solid = Some(name);
        let unquoted = name.trim_matches('"');
        self.builder.object = self.asset.add_node(if unquoted.is_empty() { &self.source.stem } else { unquoted }, None);
        rest
    }

    /// Returns what is left of the line. Files that were joined end to end have the next `solid` right after the name.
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
