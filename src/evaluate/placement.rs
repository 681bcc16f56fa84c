//! Takes an instance of a dataset from its own coordinates to file space.

use glam::{DAffine3, DMat3, Mat3A};

use crate::data::{Attribute, PackedNormal, Positions, Primitives, Splats, Surface, is_usable};

/// Returns `None` if the transform makes a coordinate unusable.
pub(super) fn place_surface(mut surface: Surface, to_world: DAffine3) -> Option<Surface> {
    if to_world == DAffine3::IDENTITY {
        return Some(surface);
    }
    surface.positions = transformed(&surface.positions, to_world)?;
    if to_world.matrix3 != DMat3::IDENTITY {
        let matrix = normal_matrix(to_world.matrix3);
        turn_normals(&mut surface.triangles, matrix);
        turn_normals(&mut surface.lines, matrix);
        turn_normals(&mut surface.points, matrix);
    }
    // A mirror turns counter-clockwise into clockwise, so the winding is turned back.
    if to_world.matrix3.determinant() < 0.0 {
        reverse_winding(&mut surface.triangles);
    }
    Some(surface)
}

/// Returns `None` if the transform makes a centre or a shape unusable.
pub(super) fn place_splats(mut cloud: Splats, to_world: DAffine3) -> Option<Splats> {
    if to_world == DAffine3::IDENTITY {
        return Some(cloud);
    }
    cloud.centres = transformed(&cloud.centres, to_world)?;
    let matrix = to_world.matrix3.as_mat3();
    for splat in &mut cloud.splats {
        *splat = splat.with_covariance(matrix * splat.covariance_matrix() * matrix.transpose())?;
    }
    Some(cloud)
}

fn transformed(positions: &Positions, to_world: DAffine3) -> Option<Positions> {
    let mut moved = Positions::default();
    moved.reserve(positions.len());
    for position in positions.iter() {
        moved.push(Some(to_world.transform_point3(position)).filter(|&position| is_usable(position))?);
    }
    Some(moved)
}

/// The cofactor matrix turns normals as the inverse transpose does, and exists even when a scale is zero.
fn normal_matrix(DMat3 { x_axis, y_axis, z_axis }: DMat3) -> Mat3A {
    let cofactors = DMat3::from_cols(y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis));
    let sign = x_axis.dot(cofactors.x_axis).signum();
    // Only directions matter, so the matrix is scaled to fit an `f32`.
    let greatest = cofactors.abs().to_cols_array().into_iter().fold(f64::MIN_POSITIVE, f64::max);
    (cofactors * (sign / greatest)).as_mat3().into()
}

fn turn_normals<const N: usize>(primitives: &mut Primitives<N>, matrix: Mat3A) {
    for normal in primitives.normals.values.as_flattened_mut() {
        *normal = PackedNormal::new(matrix * normal.direction());
    }
}

fn reverse_winding(triangles: &mut Primitives<3>) {
    fn swap_corners<T>(attribute: &mut Attribute<[T; 3]>) {
        attribute.values.iter_mut().for_each(|corners| corners.swap(1, 2));
    }

    triangles.corners.iter_mut().for_each(|corners| corners.swap(1, 2));
    swap_corners(&mut triangles.normals);
    swap_corners(&mut triangles.uvs);
    swap_corners(&mut triangles.second_uvs);
    swap_corners(&mut triangles.colours);
    for bits in &mut triangles.diagonals.values {
        *bits = *bits & 0b001 | (*bits & 0b010) << 1 | (*bits & 0b100) >> 1;
    }
}
