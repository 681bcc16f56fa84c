//! The readers of point clouds. Each makes columns of numbers, `meanings` finds what those are, and `cloud` turns them
//! into points.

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
