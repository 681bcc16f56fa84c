//! A short cut for scans: millions of faces that are three vertex numbers and nothing else.
//!
//! Each face has to be checked before tobj sees it, and checking such a one is all of reading it. So these stay on this
//! side, and tobj is asked only to list the vertices, in models that come before all the others.

use super::pipe::{Writer, put};
use super::vertices::VertexData;
use crate::scene::{Builder, VertexId};

/// A smaller file loads in a blink without the short cut.
const FEWEST_VERTICES: usize = 100_000;
const VERTICES_A_MODEL: usize = 8000;

/// Vertex numbers, from 0.
pub(super) type Triangle = [u32; 3];

/// If the file is a scan, asks for its vertices, and returns how many models they will fill.
pub(super) fn list_vertices(data: &VertexData, out: &mut Writer) -> usize {
    let [vertices, others @ ..] = data.totals;
    if vertices < FEWEST_VERTICES || others != [0; 2] || data.has_colours || !data.is_followed_by_faces {
        return 0;
    }
    for first in (0..vertices).step_by(VERTICES_A_MODEL) {
        let mut line = b"g\nf".to_vec();
        (first..vertices.min(first + VERTICES_A_MODEL))
            .for_each(|vertex| put(&mut line, format_args!(" {}", vertex + 1)));
        out.line(&line);
    }
    vertices.div_ceil(VERTICES_A_MODEL)
}

/// None unless this is three good vertex numbers and nothing else.
#[inline]
pub(super) fn triangle(corners: &[u8], vertices: usize) -> Option<Triangle> {
    let (mut numbers, mut corner, mut number) = ([0; 3], 0, 0_usize);
    for &byte in corners {
        match byte {
            b'0'..=b'9' if number <= vertices => number = number * 10 + usize::from(byte - b'0'),
            b' ' if corner < 2 => (numbers[corner], corner, number) = (number, corner + 1, 0),
            _ => return None,
        }
    }
    numbers[corner] = number;
    let index = |corner: usize| (1..=vertices).contains(&numbers[corner]).then(|| numbers[corner] as u32 - 1);
    Some([index(0)?, index(1)?, index(2)?])
}

pub(super) fn add_triangles(triangles: &[Triangle], vertices: &[Option<VertexId>], builder: &mut Builder) {
    for &[a, b, c] in triangles {
        match [vertices[a as usize], vertices[b as usize], vertices[c as usize]] {
            [Some(a), Some(b), Some(c)] => builder.bare_triangle([a, b, c]),
            _ => builder.skip_faces(1),
        }
    }
}
