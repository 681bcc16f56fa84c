//! What every kind of job needs: a thread, a way to tell its inputs apart, and its memory back.

mod recycler;
mod shared;
mod thread;

pub(super) use recycler::Recycler;
pub(crate) use shared::Shared;
pub(crate) use thread::Job;
pub(super) use thread::{Worker, WorkerThread};
