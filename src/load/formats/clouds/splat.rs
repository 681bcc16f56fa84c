//! The `.splat` files of web viewers: no header, and 32 bytes for each Gaussian.

use glam::{DVec3, Vec3};

use crate::load::error::Fault;
use crate::load::formats::signatures::SPLAT_BYTES;
use crate::load::limits;
use crate::load::source::{FileBytes, Source};
use crate::scene::{Builder, Splat};

pub(in crate::load::formats) fn read(
    bytes: FileBytes,
    source: &mut Source,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let (records, rest) = bytes.as_chunks::<SPLAT_BYTES>();
    limits::PRIMITIVES.check(builder.primitive_count() + records.len())?;
    if !rest.is_empty() {
        source.warn("the file ends within a splat");
    }
    builder.begin_object(&source.stem, None);
    for (index, record) in records.iter().enumerate() {
        source.progress.report(index, || index as f64 / records.len() as f64);
        if splat_in(record).and_then(|(centre, splat)| builder.splat(centre, splat)).is_none() {
            source.warn(format_args!("skipped splat {index}: its numbers are not usable"));
        }
    }
    Ok(())
}

/// Three floats for the centre and three for the deviations, then four bytes of colour and four of rotation.
fn splat_in(record: &[u8; SPLAT_BYTES]) -> Option<(DVec3, Splat)> {
    let (words, _) = record.as_chunks::<4>();
    let vector_from = |first: usize| Vec3::from_array([0, 1, 2].map(|axis| f32::from_le_bytes(words[first + axis])));
    let rotation = words[7].map(|byte| f32::from(byte) - 128.0);
    Some((vector_from(0).into(), Splat::new(vector_from(3), rotation, words[6])?))
}
