//! Picking: finds what is at a pixel, and snaps to the vertex or edge near it.

mod methods;
mod record;
mod snap;

#[cfg(all(test, feature = "cli"))]
pub(crate) use methods::fragments_at;
pub(crate) use methods::{PickMethod, pick, pick_by_id};
pub(crate) use record::{FieldValue, HitRecord, SurfacePoint, values_at};
pub(crate) use snap::{Aim, Estimate, Feature, Reading, Snap, snap};
