//! Eight numbers at once.
//!
//! Vector code is `inline(always)`, so that it is compiled anew within each instruction set's copy of its caller. A
//! closure would not be, which is why such code spells out what a `map` could say.

mod lanes;
mod prefetch;
mod vectors;

pub(crate) use lanes::{
    Doubles, Floats, Ids, Integers, LANES, LaneArray, Lanes, Mask, SetLanes, count_set, exp, lane_indices,
};
pub(crate) use prefetch::{looking_ahead, prefetch, prefetch_at};
pub(crate) use vectors::Vectors;
