//! Triangles that pass through each other. A box tree finds the pairs that are close enough to try, and
//! `slivers` narrow those down where its boxes are loose.
//!
//! Rounding leaves some pairs in doubt. Culling must count those as crossings, and a report of defects must not.
//! Measuring a volume needs all the `contacts` between shells, even where they only touch.

mod certain;
mod contacts;
mod possible;
mod search;
mod slivers;

#[cfg(all(test, feature = "cli"))]
pub(super) use certain::{line_of_crossing, passes_through};
pub(super) use contacts::{Contacts, find_contacts};
pub(super) use possible::may_cross_itself;
pub(super) use search::{Crossing, find_crossings};
