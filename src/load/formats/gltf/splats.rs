//! `KHR_gaussian_splatting`: a primitive whose points are Gaussians.

use glam::{DMat3, DMat4, DVec4};

use super::accessor::AccessorData;
use super::buffers::GltfFile;
use super::document::schema::{self, Splatting};
use super::vertices::optional_attribute;
use crate::colour::to_srgb;
use crate::load::error::Fault;
use crate::scene::{Builder, Splat};

/// Scales and opacities are linear here, unlike those of a PLY file.
struct SplatAttributes<'a> {
    centres: AccessorData<'a>,
    scales: AccessorData<'a>,
    rotations: AccessorData<'a>,
    opacities: AccessorData<'a>,
    harmonics: AccessorData<'a>,
    is_linear_light: bool,
}

/// Returns how many were left out because their numbers were not usable.
pub(super) fn add(
    primitive: &schema::Primitive,
    splatting: &Splatting,
    to_world: DMat4,
    file: &GltfFile,
    builder: &mut Builder,
) -> Result<usize, Fault> {
    let of_splats = |name: &str| {
        let name = format!("KHR_gaussian_splatting:{name}");
        optional_attribute(primitive, &name, file)?.ok_or_else(|| Fault::damaged(format_args!("it lacks {name}")))
    };
    let attributes = SplatAttributes {
        centres: file.positions(primitive)?,
        scales: of_splats("SCALE")?,
        rotations: of_splats("ROTATION")?,
        opacities: of_splats("OPACITY")?.normalised(),
        harmonics: of_splats("SH_DEGREE_0_COEF_0")?,
        is_linear_light: splatting.color_space.starts_with("lin_"),
    };
    let indices = file.optional_accessor(primitive.indices)?;
    let mut skipped = 0;
    for number in 0..indices.as_ref().unwrap_or(&attributes.centres).count {
        let index = indices.as_ref().map_or(number, |indices| indices.get::<1>(number)[0] as usize);
        skipped += usize::from(attributes.add(index, to_world, builder).is_none());
    }
    Ok(skipped)
}

impl SplatAttributes<'_> {
    fn add(&self, index: usize, to_world: DMat4, builder: &mut Builder) -> Option<()> {
        if index >= self.centres.count {
            return None;
        }
        let [x, y, z, w] = self.rotations.get(index).map(|part| part as f32);
        let deviations = self.scales.vector(index).as_vec3();
        let matrix = DMat3::from_mat4(to_world).as_mat3();
        let splat = Splat::transformed(matrix, deviations, [w, x, y, z], self.colour(index))?;
        builder.splat(to_world.transform_point3(self.centres.vector(index)), splat)
    }

    /// In sRGB and with its opacity, where white is 255.
    fn colour(&self, index: usize) -> DVec4 {
        let [opacity] = self.opacities.get(index);
        let colour = Splat::colour_of_harmonic(self.harmonics.vector(index)).extend(255.0 * opacity);
        if self.is_linear_light { to_srgb((colour / 255.0).as_vec4()).map(f64::from).into() } else { colour }
    }
}
