//! Unpacks the points of a LAZ file. They are packed in *chunks*, which threads can take side by side.
//!
//! The decoder asks for as much memory as a file tells it to, so the sizes that it will read are checked first.

use std::io::Cursor;
use std::ops::Range;

use laz::laszip::ChunkTable;
use laz::{LasZipDecompressor, LazItem, LazItemRecordBuilder, LazItemType, LazVlr};
use rayon::prelude::*;

use super::header::ORDER;
use crate::load::common::scalar::Scalar;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;

/// Where the table of chunks is, which the points begin with.
const OFFSET_BYTES: usize = 8;
/// Among the settings. The greatest size of all means that it varies.
const COMPRESSOR: Range<usize> = 0..2;
const CHUNK_SIZE: Range<usize> = 12..16;
const UNCHUNKED: [u8; 2] = [1, 0];
const BYTES_AT_A_TIME: usize = 1 << 20;

pub(super) struct Packed<'a> {
    pub file: &'a [u8],
    /// Of the points.
    pub start: usize,
    /// LASzip's own record.
    pub settings: &'a [u8],
    /// The header's count of points.
    pub claimed: usize,
    pub record_bytes: usize,
}

struct Chunk<'a> {
    bytes: &'a [u8],
    points: usize,
}

impl Packed<'_> {
    /// Hands on the records in order, as far as they can be read, with how many there should be in all.
    pub fn unpack(
        &self,
        source: &mut Source,
        mut take: impl FnMut(&[u8], usize, &Source) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let settings = self.checked_settings()?;
        let chunks = self
            .chunks(&settings, source)
            .ok_or_else(|| Fault::damaged("its table of chunks is damaged, or cut off"))?;
        let total = chunks.iter().map(|chunk| chunk.points).fold(0, usize::saturating_add);
        limits::PRIMITIVES.check(total)?;
        limits::UNPACKED_BYTES.check(total.saturating_mul(self.record_bytes))?;
        let alone = self.settings_for_one_chunk().map_err(Fault::damaged)?;
        for some in chunks.chunks(8 * rayon::current_num_threads()) {
            let unpacked: Vec<_> = some.par_iter().map(|chunk| self.unpack_chunk(chunk, &alone)).collect();
            for records in unpacked {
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

    /// As those of a file that has no chunks, and so no table. The items still say how they are packed.
    fn settings_for_one_chunk(&self) -> laz::Result<LazVlr> {
        let mut settings = self.settings.to_vec();
        settings[COMPRESSOR].copy_from_slice(&UNCHUNKED);
        settings[CHUNK_SIZE].copy_from_slice(&(u32::MAX - 1).to_le_bytes());
        LazVlr::from_buffer(settings)
    }

    fn chunks(&self, settings: &LazVlr, source: &mut Source) -> Option<Vec<Chunk<'_>>> {
        let has_no_chunks = self.settings[COMPRESSOR] == UNCHUNKED;
        if has_no_chunks {
            return Some(vec![Chunk { bytes: self.file.get(self.start..)?, points: self.claimed }]);
        }
        let offset_at = |at: usize| Scalar::I64.read(self.file.get(at..).unwrap_or_default(), ORDER);
        // A writer that could not go back has put the offset at the very end.
        let at_start = offset_at(self.start);
        let offset = if at_start > self.start as f64 { at_start } else { offset_at(self.file.len() - OFFSET_BYTES) };
        let table = self.file.get(offset as usize..)?;
        let claimed = Scalar::U32.read(table.get(4..8)?, ORDER) as usize;
        if claimed > self.file.len() / self.record_bytes + 1 {
            return None;
        }
        let sizes_vary = settings.uses_variable_size_chunks();
        let table = ChunkTable::read(&mut Cursor::new(table), sizes_vary).ok()?;

        let mut rest = self.file.get(self.start + OFFSET_BYTES..)?;
        let has_layers = settings.items().iter().any(|item| layers_of(item) > 0);
        let chunk_size = settings.chunk_size() as usize;
        let mut chunks = Vec::new();
        for (number, entry) in table.as_ref().iter().enumerate() {
            let bytes = rest.split_off(..entry.byte_count as usize)?;
            let points = if sizes_vary {
                entry.point_count as usize
            } else if number + 1 < table.len() {
                chunk_size
            } else if has_layers {
                (Scalar::U32.read(bytes.get(self.record_bytes..).unwrap_or_default(), ORDER) as usize).min(chunk_size)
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
        Some(chunks)
    }

    fn unpack_chunk(&self, chunk: &Chunk, settings: &LazVlr) -> Option<Vec<u8>> {
        let mut records = Vec::new();
        if chunk.points == 0 {
            return Some(records);
        }
        self.check_layers(chunk, settings)?;
        let mut decoder = LasZipDecompressor::new(Cursor::new(chunk.bytes), settings.clone()).ok()?;
        let length = chunk.points * self.record_bytes;
        while records.len() < length {
            let start = records.len();
            records.resize(length.min(start + BYTES_AT_A_TIME.next_multiple_of(self.record_bytes)), 0);
            decoder.decompress_many(&mut records[start..]).ok()?;
        }
        Some(records)
    }

    /// The newer point formats are packed in layers. A chunk gives their sizes after its first point and a count.
    fn check_layers(&self, chunk: &Chunk, settings: &LazVlr) -> Option<()> {
        let layers: usize = settings.items().iter().map(layers_of).sum();
        let sizes = chunk.bytes.get(self.record_bytes + 4..).unwrap_or_default().get(..4 * layers)?;
        (Scalar::U32.read_all(sizes, ORDER).iter().sum::<f64>() <= chunk.bytes.len() as f64).then_some(())
    }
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
