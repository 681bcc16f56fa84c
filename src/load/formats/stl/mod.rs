//! STL, binary and text: a list of triangles. Its normals are so often zero, NaN or stale that they are not read.

mod ascii;
mod binary;

use super::signatures::has_binary_stl_length;
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};
use crate::load::text;
use crate::scene::Builder;

pub(super) fn read(bytes: FileBytes, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    if has_binary_stl_length(&bytes) || !text::is_text(&bytes) {
        binary::read(&bytes, source, builder)
    } else {
        ascii::read(&text::decode_numbers(&bytes, source), source, builder)
    }
}
