//! A LAS file's header, and the *variable length records* in which it says more about itself.

use glam::DVec3;
use las::raw;

use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::error::Fault;

pub(super) const ORDER: ByteOrder = ByteOrder::LittleEndian;
const MINOR_VERSION_AT: usize = 25;

pub(super) struct Header<'a> {
    pub raw: raw::Header,
    records: Vec<Record<'a>>,
}

struct Record<'a> {
    owner: &'a [u8],
    id: u16,
    contents: &'a [u8],
}

impl<'a> Header<'a> {
    pub fn of(file: &'a [u8]) -> Result<Self, Fault> {
        // The crate knows versions up to 1.4. Later ones only add to the end of its header.
        let mut start = file[..file.len().min(u16::MAX.into())].to_vec();
        if let Some(minor) = start.get_mut(MINOR_VERSION_AT) {
            *minor = (*minor).min(4);
        }
        let raw = raw::Header::read_from(&start[..]).map_err(damaged)?;
        let after = |start: u64| file.get(start as usize..).unwrap_or_default();
        let mut records = Vec::from_iter(records_in(
            after(raw.header_size.into()),
            raw.number_of_variable_length_records,
            Scalar::U16,
        ));
        if let Some(extended) = raw.evlr {
            records.extend(records_in(after(extended.start_of_first_evlr), extended.number_of_evlrs, Scalar::U64));
        }
        Ok(Self { raw, records })
    }

    pub fn points_claimed(&self) -> usize {
        let in_64_bits = self.raw.large_file.map_or(0, |large| large.number_of_point_records);
        in_64_bits.max(self.raw.number_of_point_records.into()) as usize
    }

    /// The least and the greatest coordinates that it claims.
    pub fn bounds(&self) -> [DVec3; 2] {
        let raw = &self.raw;
        [DVec3::new(raw.min_x, raw.min_y, raw.min_z), DVec3::new(raw.max_x, raw.max_y, raw.max_z)]
    }

    /// Where the points are. They end where the waveforms or the first extended record begins.
    pub fn point_bytes(&self, file: &'a [u8]) -> &'a [u8] {
        let start = self.raw.offset_to_point_data as usize;
        let later = [self.raw.start_of_waveform_data_packet_record, self.raw.evlr.map(|it| it.start_of_first_evlr)];
        let ends = later.into_iter().flatten().map(|end| end as usize).filter(|&end| end > start);
        file.get(start..ends.fold(file.len(), usize::min)).unwrap_or_default()
    }

    /// The contents of each record of one kind.
    pub fn records(&self, owner: &[u8], id: u16) -> impl Iterator<Item = &'a [u8]> {
        self.records.iter().filter(move |it| it.owner.starts_with(owner) && it.id == id).map(|record| record.contents)
    }

    /// Whether its coordinate system is one of longitudes and latitudes, as well-known text or in GeoTIFF's keys.
    pub fn is_geographic(&self) -> bool {
        const OWNER: &[u8] = b"LASF_Projection";
        /// The model's type, that its value is in the key itself, their count, and that value.
        const GEOGRAPHIC_KEY: [u16; 4] = [1024, 0, 1, 2];

        match self.records(OWNER, 2112).next().map(String::from_utf8_lossy) {
            // A projection names the geographic system that it is made from.
            Some(text) => text.contains("GEOGC") && !text.contains("PROJC"),
            None => {
                let key = GEOGRAPHIC_KEY.map(u16::to_le_bytes).concat();
                self.records(OWNER, 34735).any(|keys| keys.chunks(key.len()).any(|found| found == key))
            }
        }
    }
}

pub(super) fn damaged(error: las::Error) -> Fault {
    Fault::damaged(format_args!("its LAS header is damaged: {error}"))
}

/// An extended record differs only in the type of its length.
fn records_in(mut rest: &[u8], count: u32, length: Scalar) -> impl Iterator<Item = Record<'_>> {
    const LENGTH_AT: usize = 20;
    const DESCRIPTION_BYTES: usize = 32;

    (0..count).map_while(move |_| {
        let head = rest.split_off(..LENGTH_AT + length.bytes() + DESCRIPTION_BYTES)?;
        let contents = rest.split_off(..length.read(&head[LENGTH_AT..], ORDER) as usize)?;
        Some(Record { owner: &head[2..18], id: u16::from_le_bytes([head[18], head[19]]), contents })
    })
}
