//! The `Points` and `Splats` datasets: clouds in which nothing joins one point to another.

use glam::{DVec3, DVec4, Mat3, Quat, Vec3, Vec4};

use super::array::{Array, Element};
use super::materials::MaterialId;
use super::positions::{Positions, is_usable};
use super::primitives::{Attribute, NO_COLOUR, ObjectId, PackedNormal, Primitives, stored_colour};
use super::surface::{FieldPiece, Surface};
use crate::colour::Rgba;
use crate::parallel;

/// A point cloud.
#[derive(Clone, Debug, Default)]
pub(crate) struct Points {
    pub positions: Positions,
    pub normals: Attribute<[PackedNormal; 1]>,
    pub colours: Attribute<[Rgba; 1]>,
    /// Each array has a tuple for each point.
    pub fields: Vec<Array>,
}

impl Points {
    /// Adds a point. Returns `None`, and adds nothing, if the position is not usable.
    #[inline]
    pub fn push(&mut self, position: DVec3, normal: PackedNormal, colour: Option<Rgba>) -> Option<()> {
        if !is_usable(position) {
            return None;
        }
        let index = self.positions.len();
        self.positions.push(position);
        if normal != PackedNormal::NONE {
            self.normals.push(index, [normal], [PackedNormal::NONE]);
        }
        if colour.is_some() {
            self.colours.push(index, [stored_colour(colour)], [NO_COLOUR]);
        }
        Some(())
    }

    /// Makes a surface that has a point primitive at each vertex. It takes over the cloud's buffers.
    pub fn into_surface(self) -> Surface {
        let Self { positions, normals, colours, fields } = self;
        let mut points = Primitives { normals, colours, ..Primitives::default() };
        parallel::fill(points.corners.extend_zeroed(positions.len()), |index| [index as u32]);
        if !points.is_empty() {
            points.extend_runs(0..points.len(), ObjectId(0), MaterialId::DEFAULT);
        }
        let fields = fields.into_iter().map(|array| FieldPiece { first: Element::Vertex.at(0), array }).collect();
        Surface { positions, points, fields, ..Surface::default() }
    }
}

/// A cloud of Gaussian splats (Kerbl and others, 2023): points that are drawn as soft, translucent ellipsoids.
#[derive(Clone, Debug, Default)]
pub(crate) struct Splats {
    pub centres: Positions,
    /// There is one splat for each centre.
    pub splats: Vec<Splat>,
    /// Each array has a tuple for each splat.
    pub fields: Vec<Array>,
}

impl Splats {
    /// Adds a splat. Returns `None`, and adds nothing, if its centre is not usable.
    #[inline]
    pub fn push(&mut self, centre: DVec3, splat: Splat) -> Option<()> {
        if !is_usable(centre) {
            return None;
        }
        self.centres.push(centre);
        self.splats.push(splat);
        Some(())
    }
}

/// The shape and colour of one Gaussian.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Splat {
    /// The covariance matrix is symmetric, so it is stored as xx, yy, zz and then xy, yz, zx.
    pub covariance: [Vec3; 2],
    /// The colour is in sRGB, where white is 255. It may be brighter, since colours are clipped only after blending.
    pub colour: [u16; 3],
    /// The opacity at the centre, out of 255.
    pub opacity: u8,
}

impl Splat {
    /// Makes a splat from the standard deviations along its own axes, a quaternion of any length with its real part
    /// first, and an RGBA colour in which white is 255. Returns `None` unless its shape is finite.
    #[inline]
    pub fn new(deviations: Vec3, [w, x, y, z]: [f32; 4], colour: DVec4) -> Option<Self> {
        let rotation = Vec4::new(x, y, z, w).try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4);
        let axes = Mat3::from_quat(rotation) * Mat3::from_diagonal(deviations);
        let rounded = colour + 0.5;
        let colour = rounded.truncate().to_array().map(|channel| channel as u16);
        let splat = Self { covariance: [Vec3::ZERO; 2], colour, opacity: rounded.w as u8 };
        splat.with_covariance(axes * axes.transpose())
    }

    pub fn covariance_matrix(&self) -> Mat3 {
        let [Vec3 { x: xx, y: yy, z: zz }, Vec3 { x: xy, y: yz, z: zx }] = self.covariance;
        Mat3::from_cols_array_2d(&[[xx, xy, zx], [xy, yy, yz], [zx, yz, zz]])
    }

    /// Returns `None` unless the matrix is finite.
    #[inline]
    pub fn with_covariance(self, Mat3 { x_axis, y_axis, z_axis }: Mat3) -> Option<Self> {
        let covariance = [Vec3::new(x_axis.x, y_axis.y, z_axis.z), Vec3::new(x_axis.y, y_axis.z, z_axis.x)];
        (covariance[0].is_finite() && covariance[1].is_finite()).then_some(Self { covariance, ..self })
    }

    /// Returns the colour that the constant term of a splat's spherical harmonics gives, where white is 255.
    #[inline]
    pub fn colour_of_harmonic(coefficients: DVec3) -> DVec3 {
        /// The spherical harmonic of degree zero is 1 / (2√π).
        const HARMONIC: f64 = 0.282_095;

        (0.5 + HARMONIC * coefficients) * 255.0
    }
}
