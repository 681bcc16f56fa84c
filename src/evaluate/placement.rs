//! Takes an instance of a dataset from its own coordinates to file space: first by its morph targets, and then by linear
//! blend skinning or by its node's transform.

use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3};
use rayon::prelude::*;

use crate::data::{
    Attribute, Deformation, Displacement, Grid, JointInfluence, ObjectId, PackedNormal, Positions, Primitives, Skin,
    Splats, Surface, is_usable,
};

const LEAST_PER_TASK: usize = 1 << 14;

/// Everything that moves the vertices of one instance.
#[derive(Clone, Copy)]
pub(super) struct Placement<'a> {
    pub to_world: DAffine3,
    pub morph_weights: &'a [f64],
    /// The [`joint_matrices`] of the node's skin, if it has one.
    pub joint_matrices: &'a [DMat4],
}

/// Returns the matrix by which each joint takes a vertex to file space, given the world transform of every node.
pub(super) fn joint_matrices(skin: &Skin, world_transforms: &[DAffine3]) -> Vec<DMat4> {
    let to_world = |node: Option<ObjectId>| node.map_or(DAffine3::IDENTITY, |node| world_transforms[node.index()]);
    skin.joints.iter().map(|joint| DMat4::from(to_world(joint.node) * joint.inverse_bind)).collect()
}

/// Returns a surface in file space, with no deformation left and with all its normals at its corners. Returns `None` if
/// the placement makes a coordinate unusable.
pub(super) fn place_surface(mut surface: Surface, placement: Placement) -> Option<Surface> {
    let to_world = placement.to_world;
    if let Some(deformation) = surface.deformation.take() {
        surface.positions = deformed(&surface.positions, &mut surface.vertex_normals, &deformation, placement)?;
    } else if to_world != DAffine3::IDENTITY {
        surface.positions = usable(surface.positions.iter().map(|it| to_world.transform_point3(it)))?;
        let matrix = NormalMatrix::of(to_world.matrix3);
        let normals = surface.vertex_normals.par_iter_mut().with_min_len(LEAST_PER_TASK);
        normals.for_each(|normal| *normal = matrix.turn(*normal));
    }
    let normals = std::mem::take(&mut surface.vertex_normals).into_par_iter().with_min_len(LEAST_PER_TASK);
    let normals: Vec<_> = normals.map(PackedNormal::new).collect();
    set_corner_normals(&mut surface.triangles, &normals, to_world.matrix3);
    set_corner_normals(&mut surface.lines, &normals, to_world.matrix3);
    set_corner_normals(&mut surface.points, &normals, to_world.matrix3);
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
    cloud.centres = usable(cloud.centres.iter().map(|it| to_world.transform_point3(it)))?;
    let matrix = to_world.matrix3.as_mat3();
    for splat in &mut cloud.splats {
        *splat = splat.with_covariance(matrix * splat.covariance_matrix() * matrix.transpose())?;
    }
    Some(cloud)
}

pub(super) fn place_grid(grid: &mut Grid, to_world: DAffine3) {
    match grid {
        _ if to_world == DAffine3::IDENTITY => {}
        Grid::Cells(cells) => cells.nodes.iter_mut().for_each(|node| *node = to_world.transform_point3(*node)),
        Grid::Lattice(lattice) => lattice.to_file_space = to_world * lattice.to_file_space,
    }
}

/// Returns `None` unless every position is usable.
fn usable(positions: impl ExactSizeIterator<Item = DVec3>) -> Option<Positions> {
    let mut all = Positions::default();
    all.reserve(positions.len());
    for position in positions {
        all.push(is_usable(position).then_some(position)?);
    }
    Some(all)
}

/// Returns the positions after morphing and skinning, and changes the vertex normals to match.
fn deformed(
    positions: &Positions,
    normals: &mut [Vec3],
    deformation: &Deformation,
    Placement { to_world, morph_weights, joint_matrices }: Placement,
) -> Option<Positions> {
    let mut morphed: Vec<DVec3> = positions.iter().collect();
    for (target, &weight) in deformation.morph_targets.iter().zip(morph_weights).filter(|&(_, &weight)| weight != 0.0) {
        for &Displacement { vertex, offset } in &target.positions {
            morphed[vertex as usize] += offset.as_dvec3() * weight;
        }
        for &Displacement { vertex, offset } in &target.normals {
            normals[vertex as usize] += offset * weight as f32;
        }
    }

    let mut influences = deformation.influences.chunk_by(|a, b| a.vertex == b.vertex).peekable();
    usable(morphed.into_iter().enumerate().map(|(vertex, position)| {
        let own = influences.next_if(|own| own[0].vertex as usize == vertex).unwrap_or_default();
        let to_world = skin_matrix(own, joint_matrices).unwrap_or(to_world);
        if let Some(normal) = normals.get_mut(vertex) {
            *normal = NormalMatrix::of(to_world.matrix3).turn(*normal);
        }
        to_world.transform_point3(position)
    }))
}

/// Returns the weighted mean of the matrices of a vertex's joints, or `None` if the vertex follows no joint.
fn skin_matrix(influences: &[JointInfluence], joint_matrices: &[DMat4]) -> Option<DAffine3> {
    let mut sum = DMat4::ZERO;
    let mut total_weight = 0.0;
    for influence in influences {
        let Some(&matrix) = joint_matrices.get(influence.joint as usize) else { continue };
        sum += matrix * f64::from(influence.weight);
        total_weight += f64::from(influence.weight);
    }
    (total_weight > 0.0).then(|| DAffine3::from_mat4(sum * total_weight.recip()))
}

/// A cofactor matrix, which turns normals as the inverse transpose does, but exists even when a scale is zero.
#[derive(Clone, Copy)]
struct NormalMatrix(DMat3);

impl NormalMatrix {
    fn of(DMat3 { x_axis, y_axis, z_axis }: DMat3) -> Self {
        let cofactors = DMat3::from_cols(y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis));
        let determinant = x_axis.dot(cofactors.x_axis);
        Self(cofactors * determinant.signum())
    }

    fn turn(self, normal: Vec3) -> Vec3 {
        (self.0 * normal.as_dvec3()).normalize_or_zero().as_vec3()
    }
}

/// Gives each corner the normal of its vertex, which has already been placed. Where there are no vertex normals, the
/// corners' own are turned by `linear`.
fn set_corner_normals<const N: usize>(primitives: &mut Primitives<N>, normals: &[PackedNormal], linear: DMat3) {
    if linear != DMat3::IDENTITY {
        let matrix = NormalMatrix::of(linear);
        for normal in primitives.normals.values.as_flattened_mut() {
            *normal = PackedNormal::new(matrix.turn(normal.direction().into()));
        }
    }
    if normals.is_empty() {
        return;
    }
    let normals_at =
        |corners: &[u32; N]| corners.map(|vertex| normals.get(vertex as usize).copied().unwrap_or_default());
    // The primitives after the last one that has a normal store none.
    let last = primitives.corners.iter().rposition(|corners| normals_at(corners) != [PackedNormal::NONE; N]);
    let Some(last) = last else { return };
    let corners = primitives.corners[..=last].par_iter().with_min_len(LEAST_PER_TASK);
    primitives.normals.values = corners.map(normals_at).collect();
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
