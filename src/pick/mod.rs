//! Finding what is at a pixel, in four ways that do not always agree.

mod bounds;
mod id;
mod method;
mod ray;
mod record;
mod region;
mod snap;
mod values;

pub(crate) use id::pick_by_id;
pub(crate) use method::{PickMethod, pick};
#[cfg(all(test, feature = "cli"))]
pub(crate) use ray::fragments_at;
pub(crate) use record::{HitRecord, SurfacePoint};
pub(crate) use snap::{Aim, Estimate, Feature, Reading, Snap, snap};
pub(crate) use values::{FieldValue, values_at};
