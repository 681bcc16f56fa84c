//! The `.splat` files of web viewers: no header, and 32 bytes for each Gaussian.

use glam::{DVec3, DVec4, Vec3};

use crate::data::{Asset, Dataset, Splat, Splats};
use crate::load::damage::{self, Length};
use crate::load::error::Fault;
use crate::load::formats::signatures::SPLAT_BYTES;
use crate::load::limits;
use crate::load::source::{FileBytes, Source};

/// Where the parts of a record begin, in words of four bytes.
const CENTRE: usize = 0;
const DEVIATIONS: usize = 3;
const COLOUR: usize = 6;
const ROTATION: usize = 7;

pub(in crate::load::formats) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    let length = Length::of(&bytes, bytes.len() / SPLAT_BYTES, SPLAT_BYTES);
    if length == Length::Wrong {
        damage::check_not_rewritten(&bytes)?;
        source.warn("the file ends within a splat; it may have been cut short");
    }
    let (records, _) = damage::without_zero_tail(&bytes, SPLAT_BYTES, source).as_chunks::<SPLAT_BYTES>();
    limits::PRIMITIVES.check(records.len())?;
    damage::check_positions(records.iter().map(|record| vector_in(record, CENTRE).into()), length)?;
    let mut splats = Splats::default();
    for (index, record) in records.iter().enumerate() {
        source.progress.report(index, || index as f64 / records.len() as f64);
        if splat_in(record).and_then(|(centre, splat)| splats.push(centre, splat)).is_none() {
            source.warn(format_args!("skipped splat {index}: its numbers are not usable"));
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
