//! The `.splat` files of web viewers: no header, and 32 bytes for each Gaussian.

use glam::{DVec3, DVec4, Vec3};

use crate::data::{Asset, Dataset, Splat, Splats};
use crate::load::damage::{self, Length};
use crate::load::error::Fault;
use crate::load::formats::signatures::SPLAT_BYTES;
use crate::load::limits;
use crate::load::source::{OpenFile, Source};

/// These say where the parts of a record begin, in words of four bytes.
const CENTRE: usize = 0;
const DEVIATIONS: usize = 3;
const COLOUR: usize = 6;
const ROTATION: usize = 7;

pub(in crate::load::formats) fn read(file: OpenFile, source: &mut Source) -> Result<Asset, Fault> {
    let length = if file.all().len().is_multiple_of(SPLAT_BYTES) { Length::Right } else { Length::Wrong };
    if length == Length::Wrong {
        file.all().check_not_rewritten()?;
        source.warn("the file ends within a splat; it may have been cut short");
    }
    let data = file.all().without_zero_tail(SPLAT_BYTES, source)?;
    let count = data.len() / SPLAT_BYTES;
    limits::PRIMITIVES.check(count)?;
    let mut splats = Splats::default();
    let mut index = 0;
    for batch in data.batches(SPLAT_BYTES) {
        let batch = batch?;
        let (records, _) = batch.as_chunks();
        // Only the first positions of a file of the right length are checked.
        if index == 0 || length == Length::Wrong {
            damage::check_positions(records.iter().map(|record| vector_in(record, CENTRE).into()), length)?;
        }
        source.progress.reach(index as f64 / count as f64);
        for record in records {
            if splat_in(record).and_then(|(centre, splat)| splats.push(centre, splat)).is_none() {
                source.warn(format_args!("skipped splat {index}: its numbers are not usable"));
            }
            index += 1;
        }
    }
    Ok(Asset::of(&source.stem, Dataset::Splats(splats)))
}

fn splat_in(record: &[u8; SPLAT_BYTES]) -> Option<(DVec3, Splat)> {
    let (words, _) = record.as_chunks::<4>();
    let rotation = words[ROTATION].map(|byte| f32::from(byte) - 128.0);
    let colour = DVec4::from_array(words[COLOUR].map(f64::from));
    Some((vector_in(record, CENTRE).into(), Splat::new(vector_in(record, DEVIATIONS), rotation, colour)?))
}

fn vector_in(record: &[u8; SPLAT_BYTES], first: usize) -> Vec3 {
    let (words, _) = record.as_chunks();
    Vec3::from_array([0, 1, 2].map(|axis| f32::from_le_bytes(words[first + axis])))
}
