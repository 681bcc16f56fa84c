//! The contents of a file, wherever they are kept.

use std::ops::Deref;

use crate::memory::LargeVec;

pub(in crate::load) enum FileBytes<'a> {
    Borrowed(&'a [u8]),
    /// Of a file whose length was known beforehand.
    Sized(LargeVec<u8>),
    /// Of a stream, or unpacked.
    Grown(Vec<u8>),
}

impl Deref for FileBytes<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Sized(bytes) => bytes,
            Self::Grown(bytes) => bytes,
        }
    }
}
