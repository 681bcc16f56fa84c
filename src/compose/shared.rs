//! Large values that several threads hold at once: comparing them by identity, and reusing their memory.

use std::ops::Deref;
use std::sync::Arc;

/// An `Arc` that equals only its own clones, so that comparing two jobs is quick however large their inputs are.
#[derive(Debug, Default)]
pub(crate) struct Shared<T>(Arc<T>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T> From<Arc<T>> for Shared<T> {
    fn from(value: Arc<T>) -> Self {
        Self(value)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// Keeps track of the values that it has handed out, so that their memory can be reused once nobody holds them.
pub(super) struct Recycler<T> {
    /// The newest value is last.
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

    /// Returns a value that nobody else holds any longer, if there is one, and drops any others like it.
    pub fn take_back(&mut self) -> Option<T> {
        let unused = self.given_out.extract_if(.., |shared| Arc::strong_count(shared) == 1);
        unused.last().and_then(Arc::into_inner)
    }
}
