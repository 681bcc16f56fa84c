//! Tests binary files that are long enough to be read on several threads, with one odd record among the rest.

use super::ply::{INDICES, LITTLE_ENDIAN, XYZ, header};
use super::*;

const TRIANGLES: usize = 20_000;
/// The odd record is the first, the last, one in the middle, or one on either side of where a thread's share ends.
const ODD_ONES: [usize; 5] = [0, 8191, 8192, 12_345, TRIANGLES - 1];

/// The vertices make a ribbon of triangles, each with an area of one.
fn vertex(index: usize) -> [f32; 3] {
    [index as f32, (index % 2) as f32, 0.0]
}

fn ply(face: impl Fn(usize) -> Vec<usize>) -> Model {
    let mut bytes = header(LITTLE_ENDIAN, &[("vertex", TRIANGLES + 3, XYZ), ("face", TRIANGLES, INDICES)]).into_bytes();
    bytes.extend((0..TRIANGLES + 3).flat_map(vertex).flat_map(f32::to_le_bytes));
    for corners in (0..TRIANGLES).map(face) {
        bytes.push(corners.len() as u8);
        bytes.extend(corners.into_iter().flat_map(|index| (index as u32).to_le_bytes()));
    }
    read_bytes("m.ply", bytes)
}

/// Returns each triangle's face number and the least x of its corners.
fn faces(model: &Model) -> Vec<(usize, usize)> {
    let scene = model.scene();
    let least_x = |index| scene.triangle(index).map(|corner| scene.to_file_space(corner).x as usize).into_iter().min();
    (0..scene.triangles.len()).map(|index| (scene.triangles.face_of(index) as usize, least_x(index).unwrap())).collect()
}

fn all_faces_but(skipped: usize) -> Vec<(usize, usize)> {
    (0..TRIANGLES).filter(|&face| face != skipped).map(|face| (face, face)).collect()
}

#[test]
fn a_ply_face_that_names_no_vertex_is_skipped_and_the_others_keep_their_numbers() {
    for odd in ODD_ONES {
        let model = ply(|face| vec![face, face + 1, if face == odd { 999_999 } else { face + 2 }]);
        assert!(faces(&model) == all_faces_but(odd), "{odd}");
        assert_eq!(model.warnings().len(), 1);
    }
}

#[test]
fn a_quad_among_ply_triangles_is_one_face() {
    for odd in ODD_ONES {
        let quad = vec![odd, odd + 1, odd + 3, odd + 2];
        let model = ply(|face| if face == odd { quad.clone() } else { vec![face, face + 1, face + 2] });
        let mut numbers: Vec<_> = faces(&model).into_iter().map(|(face, _)| face).collect();
        assert_eq!((numbers.remove(odd), area(&model)), (odd, TRIANGLES as f64 + 1.0));
        assert!(numbers.into_iter().eq(0..TRIANGLES), "{odd}");
    }
}

#[test]
fn an_stl_triangle_with_no_place_is_skipped_and_the_others_still_share_their_vertices() {
    for odd in ODD_ONES {
        let mut bytes = vec![0; 80];
        bytes.extend((TRIANGLES as u32).to_le_bytes());
        for face in 0..TRIANGLES {
            let last = if face == odd { [f32::NAN; 3] } else { vertex(face + 2) };
            let vectors = [[0.0; 3], vertex(face), vertex(face + 1), last];
            bytes.extend(vectors.into_iter().flatten().flat_map(f32::to_le_bytes));
            bytes.extend([0, 0]);
        }
        let model = read_bytes("m.stl", bytes);
        assert!(faces(&model) == all_faces_but(odd), "{odd}");
        assert!(model.scene().positions.len() <= TRIANGLES + 2);
        assert_warns(&model, &format!("skipped triangle {odd}"));
    }
}
