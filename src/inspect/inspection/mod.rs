//! What an engineer asks of a mesh: what it `measures`, and what `defects` it has. The `seams` that rounding
//! has left are closed before either is asked.

mod closed_shells;
mod defect;
mod defects;
mod faces;
mod fragments;
mod groups;
mod measures;
mod nesting;
mod overlap;
mod seams;
#[cfg(test)]
mod tests;

pub(crate) use closed_shells::ClosedShells;
pub use defect::DefectKind;
pub(crate) use defect::{Defect, DefectCounts};
pub(crate) use defects::Inspection;
pub(crate) use measures::{Leak, Measures};
