//! Ambient occlusion, from depths alone.
//!
//! Each pixel looks at others in a disc around it. One that rises above the pixel's own plane hides some of its sky,
//! and the more steeply, the more. One that is far in front hides none, so nothing gets a dark halo. Every pixel looks
//! in the same directions, so there is no noise, and a blur along each surface smooths the steps between those.

mod disc;
mod map;
mod padded;
mod surroundings;

pub(crate) use map::OcclusionMap;
