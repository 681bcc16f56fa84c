//! Decompresses the points of a LAZ file. They are compressed in chunks, which threads read and decode in parallel.
//!
//! The laz crate allocates as much memory as a file tells it to, so the sizes that it will read are checked first.

use std::io::{BufReader, Cursor};
use std::ops::Range;

use laz::laszip::ChunkTable;
use laz::{LasZipDecompressor, LazItem, LazItemRecordBuilder, LazItemType, LazVlr};
use rayon::prelude::*;

use super::header::ORDER;
use crate::load::common::scalar::Scalar;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileRange, Source};

/// The point data begins with the offset of the chunk table, which takes this many bytes.
const OFFSET_BYTES: usize = 8;
/// These are ranges of bytes in the LASzip record. A chunk size of `u32::MAX` means that the size varies.
const COMPRESSOR: Range<usize> = 0..2;
const CHUNK_SIZE: Range<usize> = 12..16;
const UNCHUNKED: [u8; 2] = [1, 0];
const BYTES_AT_A_TIME: usize = 1 << 20;

pub(super) struct Packed<'a> {
    pub file: FileRange<'a>,
    /// The offset of the point data in the file.
    pub start: usize,
    /// The contents of the LASzip record.
    pub settings: &'a [u8],
    /// The header's count of points.
    pub claimed: usize,
    pub record_bytes: usize,
}

struct Chunk<'a> {
    bytes: FileRange<'a>,
    points: usize,
}

impl Packed<'_> {
    /// Passes the records to `take` in order, as far as they can be read, with how many there should be in all.
    pub fn unpack(
        &self,
        source: &mut Source,
        mut take: impl FnMut(&[u8], usize, &Source) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let settings = self.checked_settings()?;
        let chunks = self.chunks(&settings, source)?;
        let total = chunks.iter().map(|chunk| chunk.points).fold(0, usize::saturating_add);
        limits::PRIMITIVES.check(total)?;
        limits::UNPACKED_BYTES.check(total.saturating_mul(self.record_bytes))?;
        let alone = self.settings_for_one_chunk().map_err(Fault::damaged)?;
        for some in chunks.chunks(8 * rayon::current_num_threads()) {
            let unpack = |chunk: &Chunk| Ok(self.unpack_chunk(&chunk.bytes.read()?, chunk.points, &alone));
            for records in some.par_iter().map(unpack).collect::<Result<Vec<_>, Fault>>()? {
                let Some(records) = records else { return Ok(()) };
                take(&records, total, source)?;
            }
        }
        Ok(())
    }

    fn checked_settings(&self) -> Result<LazVlr, Fault> {
        let settings = LazVlr::from_buffer(self.settings).map_err(Fault::damaged)?;
        let sizes = || settings.items().iter().map(|item| usize::from(item.size()));
        let usual_size = |item: &LazItem| LazItemRecordBuilder::new().add_item(item.item_type()).build()[0].size();
        let have_their_sizes = settings.items().iter().all(|item| item.size() == usual_size(item));
        if !have_their_sizes || sizes().any(|size| size == 0) || sizes().sum::<usize>() != self.record_bytes {
            return Err(Fault::damaged("its compression does not suit its points"));
        }
        Ok(settings)
    }

    /// Returns the settings of a file without chunks, so that the decoder takes one chunk alone and seeks no table. The
    /// items still say how each point is compressed.
    fn settings_for_one_chunk(&self) -> laz::Result<LazVlr> {
        let mut settings = self.settings.to_vec();
        settings[COMPRESSOR].copy_from_slice(&UNCHUNKED);
        settings[CHUNK_SIZE].copy_from_slice(&(u32::MAX - 1).to_le_bytes());
        LazVlr::from_buffer(settings)
    }

    fn chunks(&self, settings: &LazVlr, source: &mut Source) -> Result<Vec<Chunk<'_>>, Fault> {
        let damaged = || Fault::damaged("its table of chunks is damaged, or cut off");
        let mut rest = self.file;
        rest.split_off(self.start).ok_or_else(damaged)?;
        let has_no_chunks = self.settings[COMPRESSOR] == UNCHUNKED;
        if has_no_chunks {
            return Ok(vec![Chunk { bytes: rest, points: self.claimed }]);
        }
        let at_start = number_in(rest.split_off(OFFSET_BYTES).ok_or_else(damaged)?, Scalar::I64)?;
        // A writer that could not seek back has put the offset at the very end of the file.
        let offset =
            if at_start > self.start as f64 { at_start } else { number_in(self.file.last(OFFSET_BYTES), Scalar::I64)? };
        let table = self.file.part(offset as usize..);
        let claimed = number_in(table.part(4..), Scalar::U32)? as usize;
        if claimed > self.file.len() / self.record_bytes + 1 {
            return Err(damaged());
        }
        // The laz crate allocates for every chunk that is claimed, and a huge file allows a huge claim.
        limits::PRIMITIVES.check(claimed)?;
        let sizes_vary = settings.uses_variable_size_chunks();
        let table = ChunkTable::read(&mut BufReader::new(table.reader()), sizes_vary).map_err(|_| damaged())?;

        let has_layers = settings.items().iter().any(|item| layers_of(item) > 0);
        let chunk_size = settings.chunk_size() as usize;
        let mut chunks = Vec::new();
        for (number, entry) in table.as_ref().iter().enumerate() {
            let bytes = rest.split_off(entry.byte_count as usize).ok_or_else(damaged)?;
            let points = if sizes_vary {
                entry.point_count as usize
            } else if number + 1 < table.len() {
                chunk_size
            } else if has_layers {
                (number_in(bytes.part(self.record_bytes..), Scalar::U32)? as usize).min(chunk_size)
            } else {
                // Nothing but the header tells how many the last chunk has.
                let left = self.claimed.saturating_sub(number.saturating_mul(chunk_size)).min(chunk_size);
                if left == 0 && bytes.len() > self.record_bytes {
                    source.warn("left out its last chunk of points, since the header does not count them");
                }
                left
            };
            chunks.push(Chunk { bytes, points });
        }
        Ok(chunks)
    }

    fn unpack_chunk(&self, chunk: &[u8], points: usize, settings: &LazVlr) -> Option<Vec<u8>> {
        let mut records = Vec::new();
        if points == 0 {
            return Some(records);
        }
        self.check_layers(chunk, settings)?;
        let mut decoder = LasZipDecompressor::new(Cursor::new(chunk), settings.clone()).ok()?;
        let length = points * self.record_bytes;
        while records.len() < length {
            let start = records.len();
            records.resize(length.min(start + BYTES_AT_A_TIME.next_multiple_of(self.record_bytes)), 0);
            decoder.decompress_many(&mut records[start..]).ok()?;
        }
        Some(records)
    }

    /// Checks the sizes of the layers in which point formats 6 to 10 are compressed. A chunk gives those sizes after
    /// its first point and its count of points.
    fn check_layers(&self, chunk: &[u8], settings: &LazVlr) -> Option<()> {
        let layers: usize = settings.items().iter().map(layers_of).sum();
        let sizes = chunk.get(self.record_bytes + 4..).unwrap_or_default().get(..4 * layers)?;
        (Scalar::U32.read_all(sizes, ORDER).iter().sum::<f64>() <= chunk.len() as f64).then_some(())
    }
}

/// Returns the number at the start of the range, or NaN if the range is too short.
fn number_in(range: FileRange, scalar: Scalar) -> Result<f64, Fault> {
    Ok(scalar.read(&range.part(..scalar.bytes()).read()?, ORDER))
}

fn layers_of(item: &LazItem) -> usize {
    match item.item_type() {
        LazItemType::Point14 => 9,
        LazItemType::RGB14 | LazItemType::WavePacket14 => 1,
        LazItemType::RGBNIR14 => 2,
        LazItemType::Byte14(count) => usize::from(count),
        _ => 0,
    }
}
