//! Finding what is at a pixel, in four ways that do not always agree.

#[cfg(feature = "cli")]
mod bounds;
mod id;
#[cfg(feature = "cli")]
mod method;
#[cfg(feature = "cli")]
mod ray;
mod record;
#[cfg(feature = "cli")]
mod region;
#[cfg(feature = "cli")]
mod snap;
#[cfg(feature = "cli")]
mod values;

pub(crate) use id::pick_by_id;
#[cfg(all(test, feature = "cli"))]
pub(crate) use ray::fragments_at;
#[cfg(feature = "cli")]
pub(crate) use {
    method::{PickMethod, pick},
    record::{HitRecord, SurfacePoint},
    snap::{Aim, Estimate, Feature, Reading, Snap, snap},
    values::{FieldValue, values_at},
};
