//! The public API, as a program that depends on hither sees it.

mod meshes;
mod odd_numbers;
mod viewing;

use hither::{Camera, Mesh, Model, Projection, Renderer};

/// A corner's number has a bit for each axis.
const CUBE_FACES: [[u32; 4]; 6] = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
/// The one at greatest z.
const FRONT: usize = 5;
const SIDE: u32 = 21;
const MIDDLE: u32 = SIDE / 2;

/// Of a cube with a side of 2.
fn corners([x, y, z]: [f64; 3]) -> [[f64; 3]; 8] {
    let sign = |corner: usize, bit: usize| if corner & bit == 0 { -1.0 } else { 1.0 };
    std::array::from_fn(|corner| [x + sign(corner, 1), y + sign(corner, 2), z + sign(corner, 4)])
}

fn cube(name: &str, centre: [f64; 3]) -> Mesh {
    Mesh::new(name, corners(centre)).with_faces(CUBE_FACES)
}

/// It stands at z = 10.
fn from_the_front() -> Camera {
    Camera::new([0.0, 0.0, 10.0], [0.0; 3], [0.0, 1.0, 0.0]).with_projection(Projection::Orthographic)
}

/// Returns the colour in the middle.
fn draw(renderer: &mut Renderer, model: &Model) -> [u8; 3] {
    let [red, green, blue, _] = renderer.render(model, &from_the_front(), SIDE, SIDE).pixel(MIDDLE, MIDDLE).unwrap();
    [red, green, blue]
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() < 1e-4, "{value} is not {expected}");
}
