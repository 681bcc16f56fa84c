//! Gaussian splats (Kerbl and others, 2023): points that are drawn as soft, translucent ellipsoids.

use glam::{Mat3, Quat, Vec3, Vec4};

use super::{ObjectId, Scene};
use crate::colour::Rgba;

/// An object's points, each of which is a splat's centre.
#[derive(Debug)]
pub(crate) struct SplatCloud {
    pub object: ObjectId,
    pub first_point: usize,
    /// The centres are vertices in a row.
    pub first_vertex: usize,
    pub splats: Vec<Splat>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Splat {
    /// Of the Gaussian, which is symmetric: xx, yy, zz, and then xy, yz, zx.
    pub covariance: [Vec3; 2],
    /// Its alpha is that at the centre.
    pub colour: Rgba,
}

impl Splat {
    /// `deviations` are along its own axes, and `rotation` is a quaternion of any length, with its real part first.
    /// None unless they are usable numbers.
    pub fn new(deviations: Vec3, [w, x, y, z]: [f32; 4], colour: Rgba) -> Option<Self> {
        let rotation = Vec4::new(x, y, z, w).try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4);
        let axes = Mat3::from_quat(rotation) * Mat3::from_diagonal(deviations);
        let Mat3 { x_axis, y_axis, z_axis } = axes * axes.transpose();
        let covariance = [Vec3::new(x_axis.x, y_axis.y, z_axis.z), Vec3::new(x_axis.y, y_axis.z, z_axis.x)];
        (covariance[0].is_finite() && covariance[1].is_finite()).then_some(Self { covariance, colour })
    }
}

impl Scene {
    #[inline]
    pub fn is_splat_cloud(&self, object: ObjectId) -> bool {
        self.splat_clouds.iter().any(|cloud| cloud.object == object)
    }
}
