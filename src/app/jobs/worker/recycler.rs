//! Lets a worker use its results' memory again, once nobody else holds them.

use std::sync::Arc;

pub(in crate::app::jobs) struct Recycler<T> {
    /// The newest is last.
    given_out: Vec<Arc<T>>,
}

impl<T> Default for Recycler<T> {
    fn default() -> Self {
        Self { given_out: Vec::new() }
    }
}

impl<T> Recycler<T> {
    pub fn give_out(&mut self, value: T) -> Arc<T> {
        let shared = Arc::new(value);
        self.given_out.push(shared.clone());
        shared
    }

    pub fn newest(&self) -> Option<Arc<T>> {
        self.given_out.last().cloned()
    }

    /// One that is no longer in use, if there is any. Other such ones are dropped.
    pub fn take_back(&mut self) -> Option<T> {
        let unused = self.given_out.extract_if(.., |shared| Arc::strong_count(shared) == 1);
        unused.last().and_then(Arc::into_inner)
    }
}
