//! A fast path for scans: millions of faces that are three vertex numbers and nothing else.
//!
//! Each face has to be checked before tobj sees it, and checking such a one is all of reading it. So these stay on this
//! side, and tobj is asked only to list the vertices, in models that come before all the others.

use super::vertices::{VertexCounts, VertexData};
use crate::load::formats::obj::contents::PlainTriangle;
use crate::load::formats::obj::pipe::{PipeWriter, append};

/// A smaller file loads in a blink without the fast path.
const FEWEST_VERTICES: usize = 100_000;
const VERTICES_IN_A_LIST: usize = 8000;

/// If the file is a scan, asks for its vertices, and returns how many models they will fill.
pub(super) fn write_vertex_lists(data: &VertexData, out: &mut PipeWriter) -> usize {
    let VertexCounts { positions, uvs, normals } = data.totals;
    let has_attributes = uvs > 0 || normals > 0 || data.has_colours;
    if positions < FEWEST_VERTICES || has_attributes || !data.is_followed_by_faces {
        return 0;
    }
    // tobj returns only the vertices that faces use, so each list is one long face.
    for first in (0..positions).step_by(VERTICES_IN_A_LIST) {
        let mut face = b"f".to_vec();
        for vertex in first..positions.min(first + VERTICES_IN_A_LIST) {
            append(&mut face, format_args!(" {}", vertex + 1));
        }
        out.write_line(b"g");
        out.write_line(&face);
    }
    positions.div_ceil(VERTICES_IN_A_LIST)
}

/// None unless this is three good vertex numbers and nothing else.
#[inline]
pub(super) fn parse_triangle(corners: &[u8], vertex_count: usize) -> Option<PlainTriangle> {
    let mut numbers = [0; 3];
    let mut corner = 0;
    let mut number = 0;
    for &byte in corners {
        match byte {
            // A number that is too large already is given up on before it can overflow.
            b'0'..=b'9' if number <= vertex_count => number = number * 10 + usize::from(byte - b'0'),
            b' ' if corner < 2 => {
                numbers[corner] = number;
                corner += 1;
                number = 0;
            }
            _ => return None,
        }
    }
    numbers[corner] = number;
    if !numbers.iter().all(|number| (1..=vertex_count).contains(number)) {
        return None;
    }
    Some(numbers.map(|number| number as u32 - 1))
}
