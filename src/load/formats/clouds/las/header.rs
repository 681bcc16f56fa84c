//! A LAS file's header, and the variable length records (VLRs) that describe its coordinate system, its compression
//! and the extra bytes of its points.

use std::collections::HashSet;

use glam::DVec3;
use las::raw;

use crate::data::Array;
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::error::Fault;
use crate::load::source::FileRange;

pub(super) const ORDER: ByteOrder = ByteOrder::LittleEndian;
const MINOR_VERSION_AT: usize = 25;
/// A real file has a few records. The limit keeps a damaged count from causing a small read for every 54 bytes.
const MOST_RECORDS: u32 = 100_000;
const DESCRIPTOR_BYTES: usize = 192;

/// The kinds of record that are read. Others, such as waveforms, may be larger than the points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RecordKind {
    ExtraBytes,
    WellKnownText,
    GeoTiffKeys,
    LasZip,
}

impl RecordKind {
    fn of(user_id: &[u8], record_id: u16) -> Option<Self> {
        let (owner, kind) = match record_id {
            4 => ("LASF_Spec", Self::ExtraBytes),
            2112 => ("LASF_Projection", Self::WellKnownText),
            34735 => ("LASF_Projection", Self::GeoTiffKeys),
            22204 => ("laszip encoded", Self::LasZip),
            _ => return None,
        };
        user_id.starts_with(owner.as_bytes()).then_some(kind)
    }
}

pub(super) struct Header {
    pub raw: raw::Header,
    records: Vec<(RecordKind, Vec<u8>)>,
}

impl Header {
    pub fn read(file: FileRange) -> Result<Self, Fault> {
        // The las crate knows versions up to 1.4. Later ones only add to the end of the header.
        let mut start = file.part(..usize::from(u16::MAX)).read()?.to_vec();
        if let Some(minor) = start.get_mut(MINOR_VERSION_AT) {
            *minor = (*minor).min(4);
        }
        let raw = raw::Header::read_from(&start[..]).map_err(damaged)?;
        let rest = file.part(usize::from(raw.header_size)..);
        let mut records = read_records(rest, raw.number_of_variable_length_records, Scalar::U16)?;
        if let Some(extended) = raw.evlr {
            let rest = file.part(extended.start_of_first_evlr as usize..);
            records.extend(read_records(rest, extended.number_of_evlrs, Scalar::U64)?);
        }
        Ok(Self { raw, records })
    }

    pub fn points_claimed(&self) -> usize {
        let in_64_bits = self.raw.large_file.map_or(0, |large| large.number_of_point_records);
        in_64_bits.max(self.raw.number_of_point_records.into()) as usize
    }

    /// Returns the least and the greatest coordinates that the header claims.
    pub fn bounds(&self) -> [DVec3; 2] {
        let raw = &self.raw;
        [DVec3::new(raw.min_x, raw.min_y, raw.min_z), DVec3::new(raw.max_x, raw.max_y, raw.max_z)]
    }

    /// Returns the range that holds the points. It ends where the waveforms or the first extended record begin.
    pub fn points_in<'a>(&self, file: FileRange<'a>) -> FileRange<'a> {
        let start = self.raw.offset_to_point_data as usize;
        let later = [self.raw.start_of_waveform_data_packet_record, self.raw.evlr.map(|it| it.start_of_first_evlr)];
        let ends = later.into_iter().flatten().map(|end| end as usize).filter(|&end| end > start);
        file.part(start..ends.fold(file.len(), usize::min))
    }

    pub fn records(&self, wanted: RecordKind) -> impl Iterator<Item = &[u8]> {
        self.records.iter().filter(move |(kind, _)| *kind == wanted).map(|(_, contents)| &contents[..])
    }

    /// Returns true if the coordinate system, in well-known text (WKT) or GeoTIFF keys, is longitude and latitude.
    pub fn is_geographic(&self) -> bool {
        /// The key GTModelTypeGeoKey, with its one value held in the key itself, and that value ModelTypeGeographic.
        const GEOGRAPHIC_KEY: [u16; 4] = [1024, 0, 1, 2];

        match self.records(RecordKind::WellKnownText).next().map(String::from_utf8_lossy) {
            // A projection names the geographic system that it is made from.
            Some(text) => text.contains("GEOGC") && !text.contains("PROJC"),
            None => {
                let key = GEOGRAPHIC_KEY.map(u16::to_le_bytes).concat();
                self.records(RecordKind::GeoTiffKeys).any(|keys| keys.chunks(key.len()).any(|found| found == key))
            }
        }
    }
}

pub(super) fn damaged(error: las::Error) -> Fault {
    Fault::damaged(format_args!("its LAS header is damaged: {error}"))
}

/// An extended record (EVLR) differs from a plain one only in the type of its length.
fn read_records(mut rest: FileRange, count: u32, length: Scalar) -> Result<Vec<(RecordKind, Vec<u8>)>, Fault> {
    const LENGTH_AT: usize = 20;
    const DESCRIPTION_BYTES: usize = 32;

    let mut records = Vec::new();
    for _ in 0..count.min(MOST_RECORDS) {
        let Some(head) = rest.split_off(LENGTH_AT + length.bytes() + DESCRIPTION_BYTES) else { break };
        let head = head.read()?;
        let Some(contents) = rest.split_off(length.read(&head[LENGTH_AT..], ORDER) as usize) else { break };
        if let Some(kind) = RecordKind::of(&head[2..18], u16::from_le_bytes([head[18], head[19]])) {
            records.push((kind, contents.read()?.to_vec()));
        }
    }
    Ok(records)
}

/// A field that a file adds to each point, after those of its point format.
pub(super) struct ExtraField {
    pub array: Array,
    scalar: Scalar,
    /// The field's offset within a point's extra bytes.
    start: usize,
    no_data: Option<f64>,
    scale: f64,
    offset: f64,
}

impl ExtraField {
    #[inline]
    pub fn add_point(&mut self, extra_bytes: &[u8]) {
        let stored = self.scalar.read(&extra_bytes[self.start..], ORDER);
        let value = if Some(stored) == self.no_data { f64::NAN } else { stored * self.scale + self.offset };
        self.array.numbers.push(value);
    }
}

/// Returns the fields in a point's extra bytes. Each program that adds some may describe them in a record of its own,
/// and may repeat the earlier descriptions.
pub(super) fn extra_fields(header: &Header, extra_bytes: usize) -> Vec<ExtraField> {
    use Scalar::*;
    const BY_CODE: [Scalar; 10] = [U8, I8, U16, I16, U32, I32, U64, I64, F32, F64];

    let mut fields = Vec::new();
    let mut start = 0;
    let mut seen = HashSet::new();
    let descriptors = header.records(RecordKind::ExtraBytes).flat_map(|record| record.chunks_exact(DESCRIPTOR_BYTES));
    for descriptor in descriptors {
        let [code, options] = [descriptor[2], descriptor[3]].map(usize::from);
        // Code 0 means undocumented bytes, whose count stands in place of the options.
        if code == 0 {
            start += options;
            continue;
        }
        let scalar = BY_CODE[(code - 1) % BY_CODE.len()];
        let components = (code - 1) / BY_CODE.len() + 1;
        let name = String::from_utf8_lossy(descriptor[4..36].split(|&byte| byte == 0).next().unwrap_or_default());
        if !name.is_empty() && !seen.insert((name.clone(), code)) {
            continue;
        }
        for component in 0..components.min(3) {
            let option = |bit: usize, scalar: Scalar, at: usize| {
                (options >> bit & 1 == 1).then(|| scalar.read(&descriptor[at + 8 * component..], ORDER))
            };
            let widest = match scalar {
                U8 | U16 | U32 | U64 => U64,
                I8 | I16 | I32 | I64 => I64,
                F16 | F32 | F64 => F64,
            };
            if start + scalar.bytes() <= extra_bytes {
                let name = if components == 1 { name.to_string() } else { format!("{name}{component}") };
                fields.push(ExtraField {
                    array: Array::empty(name, 1),
                    scalar,
                    start,
                    no_data: option(0, widest, 40).map(|no_data| scalar.rounded(no_data)),
                    scale: option(3, F64, 112).unwrap_or(1.0),
                    offset: option(4, F64, 136).unwrap_or(0.0),
                });
            }
            start += scalar.bytes();
        }
    }
    fields
}
