//! The extruder that a slicer's brush has given to a triangle.

use std::num::NonZeroU8;

/// Extruders are numbered from 1. A slicer writes 0 for a part that has its object's.
pub(super) type Extruder = NonZeroU8;

/// What a slicer's brush has left on a triangle.
#[derive(Clone, Copy, Default)]
pub(super) struct Paint {
    /// The one that has most of its area. None if that is its part's own.
    pub extruder: Option<Extruder>,
    pub is_mixed: bool,
}

impl Paint {
    /// The code is a tree, depth first, in hexadecimal digits from the last to the first. A digit's low two bits say how
    /// many sides of a triangle are split. If none is, its high two are the extruder, where 3 adds the next digit.
    pub fn of(code: &str) -> Option<Self> {
        /// The areas of a triangle's parts, by the number of its sides that are split. The last is listed first.
        const PARTS: [&[f32]; 4] = [&[], &[0.5, 0.5], &[0.25, 0.25, 0.5], &[0.25; 4]];

        let mut digits = code.chars().rev().map_while(|digit| digit.to_digit(16)).map(|digit| digit as usize);
        let mut areas: Vec<f32> = Vec::new();
        let mut pending = vec![1.0];
        while let Some(area) = pending.pop() {
            let digit = digits.next()?;
            if digit & 3 != 0 {
                pending.extend(PARTS[digit & 3].iter().map(|part| part * area));
                continue;
            }
            let mut extruder = digit >> 2;
            let mut goes_on = extruder == 3;
            while goes_on {
                let more = digits.next()?;
                extruder += more;
                goes_on = more == 15;
            }
            areas.resize(areas.len().max(extruder + 1), 0.0);
            areas[extruder] += area;
        }
        let (greatest, _) = areas.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        let is_mixed = areas.iter().filter(|&&area| area > 0.0).count() > 1;
        Some(Self { extruder: Extruder::new(greatest.try_into().ok()?), is_mixed })
    }
}
