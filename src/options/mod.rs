//! The settings that users choose by name.

mod choice;

pub use choice::ParseError;
pub(crate) use choice::{Choice, Variant};
