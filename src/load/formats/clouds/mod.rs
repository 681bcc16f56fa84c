//! Point clouds. Each reader makes columns of numbers, and `cloud` finds what those mean and adds the points.

mod cloud;
#[cfg(feature = "las")]
pub(super) mod las;
mod meanings;
#[cfg(feature = "npy")]
pub(super) mod npy;
#[cfg(feature = "pcd")]
pub(super) mod pcd;
#[cfg(feature = "splat")]
pub(super) mod splat;
#[cfg(feature = "xyz")]
pub(super) mod text;
