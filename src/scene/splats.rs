//! Gaussian splats (Kerbl and others, 2023): points that are drawn as soft, translucent ellipsoids.

use glam::{DVec3, DVec4, Mat3, Quat, Vec3, Vec4};

use super::{ObjectId, Scene};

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
    /// In sRGB, where white is 255. It may be brighter, since colours are clipped only after blending.
    pub colour: [u16; 3],
    /// At the centre, out of 255.
    pub opacity: u8,
}

impl Splat {
    /// `deviations` are along its own axes, and `rotation` is a quaternion of any length, with its real part first.
    /// `colour` ends with the opacity, and white is 255. None unless they are usable numbers.
    pub fn new(deviations: Vec3, rotation: [f32; 4], colour: DVec4) -> Option<Self> {
        Self::transformed(Mat3::IDENTITY, deviations, rotation, colour)
    }

    /// The same, for one that is then turned, stretched or mirrored by a matrix.
    #[inline]
    pub fn transformed(matrix: Mat3, deviations: Vec3, [w, x, y, z]: [f32; 4], colour: DVec4) -> Option<Self> {
        let rotation = Vec4::new(x, y, z, w).try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4);
        let axes = matrix * Mat3::from_quat(rotation) * Mat3::from_diagonal(deviations);
        let Mat3 { x_axis, y_axis, z_axis } = axes * axes.transpose();
        let covariance = [Vec3::new(x_axis.x, y_axis.y, z_axis.z), Vec3::new(x_axis.y, y_axis.z, z_axis.x)];
        let rounded = colour + 0.5;
        let colour = rounded.truncate().to_array().map(|channel| channel as u16);
        let is_usable = covariance[0].is_finite() && covariance[1].is_finite();
        is_usable.then_some(Self { covariance, colour, opacity: rounded.w as u8 })
    }

    /// The colour that the constant term of its spherical harmonics gives, where white is 255.
    #[inline]
    pub fn colour_of_harmonic(coefficients: DVec3) -> DVec3 {
        /// The harmonic of degree zero, 1 / (2√π).
        const HARMONIC: f64 = 0.282_095;

        (0.5 + HARMONIC * coefficients) * 255.0
    }
}

/// The render pass that draws an object which is not rasterised. See `render::passes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PassKind {
    Splats,
}

impl PassKind {
    /// Returns the user's word for one of the things that the pass draws.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Splats => "splat",
        }
    }
}

impl Scene {
    /// Lists the objects that are drawn by a pass.
    #[inline]
    pub fn passes(&self) -> impl Iterator<Item = (ObjectId, PassKind)> {
        self.splat_clouds.iter().map(|cloud| (cloud.object, PassKind::Splats))
    }

    pub fn has_passes(&self) -> bool {
        self.passes().next().is_some()
    }

    #[inline]
    pub fn pass_of(&self, object: ObjectId) -> Option<PassKind> {
        self.passes().find(|&(drawn, _)| drawn == object).map(|(_, kind)| kind)
    }

    #[inline]
    pub fn is_drawn_by_pass(&self, object: ObjectId) -> bool {
        self.pass_of(object).is_some()
    }
}
