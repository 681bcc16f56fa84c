//! The fields that a file adds to each point, after those of its format.

use std::collections::HashSet;

use super::header::{Header, ORDER};
use crate::load::common::scalar::Scalar;
use crate::scene::Array;

const DESCRIPTOR_BYTES: usize = 192;

pub(super) struct ExtraField {
    pub array: Array,
    scalar: Scalar,
    /// Among the extra bytes.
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

/// Each program that adds some may describe them in a record of its own, and may repeat the earlier descriptions.
pub(super) fn extra_fields(header: &Header, extra_bytes: usize) -> Vec<ExtraField> {
    use Scalar::*;
    const BY_CODE: [Scalar; 10] = [U8, I8, U16, I16, U32, I32, U64, I64, F32, F64];

    let mut fields = Vec::new();
    let mut start = 0;
    let mut seen = HashSet::new();
    let descriptors = header.records(b"LASF_Spec", 4).flat_map(|record| record.chunks_exact(DESCRIPTOR_BYTES));
    for descriptor in descriptors {
        let [code, options] = [descriptor[2], descriptor[3]].map(usize::from);
        // Bytes of no type, whose number stands in place of the options.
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
                fields.push(ExtraField {
                    array: Array::empty(
                        if components == 1 { name.to_string() } else { format!("{name}{component}") },
                        1,
                    ),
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
