//! Reads a glTF mesh into one dataset, in the mesh's own coordinates. A primitive that cannot be read is skipped with a
//! warning.

use glam::DVec4;

use super::accessor::AccessorData;
use super::buffers::GltfFile;
use super::materials::{MaterialBinding, MaterialCache};
use super::primitive::{PrimitiveMode, assemble};
use super::schema::{self, Splatting};
use super::vertices::{MeshBuilder, Pose, VertexAttributes, optional_attribute};
use crate::colour::to_srgb;
use crate::data::{Asset, Dataset, Splat, Splats};
use crate::load::error::Fault;
use crate::load::source::Source;

pub(super) struct MeshReader<'a, 's> {
    /// The mesh's index in the document.
    pub index: usize,
    pub mesh: &'a schema::Mesh,
    pub file: &'a GltfFile<'a>,
    pub source: &'a mut Source<'s>,
    pub materials: &'a mut MaterialCache,
    /// The asset that receives the mesh's materials.
    pub asset: &'a mut Asset,
}

impl MeshReader<'_, '_> {
    pub fn read(mut self, pose: Pose) -> Dataset {
        let Self { index, mesh, file, .. } = self;
        if let Some(splattings) = mesh.primitives.iter().map(splatting_of).collect::<Option<Vec<_>>>() {
            let mut splats = Splats::default();
            for (primitive, splatting) in mesh.primitives.iter().zip(splattings) {
                self.read_primitive(primitive, |_| add_splats(primitive, splatting, file, &mut splats));
            }
            return Dataset::Splats(splats);
        }
        if mesh.primitives.iter().any(|primitive| primitive.extensions.splatting.is_some()) {
            self.source.warn(format_args!(
                "mesh {index}: its splats are shown as points, since it lacks their shapes or has other primitives"
            ));
        }
        let mut builder = MeshBuilder::default();
        for primitive in &mesh.primitives {
            self.read_primitive(primitive, |material| {
                let mode = PrimitiveMode::of(primitive)?;
                let indices = file.optional_accessor(primitive.indices)?;
                let vertices = VertexAttributes::of(primitive, pose, material.uv_sets, file)?.add_to(&mut builder);
                builder.surface.material = material.id;
                Ok(assemble(mode, &vertices, indices, &mut builder.surface))
            });
        }
        builder.finish()
    }

    /// Reads a primitive's material, calls `add`, and warns of any damage. `add` returns how many faces, lines or
    /// points it skipped.
    fn read_primitive(
        &mut self,
        primitive: &schema::Primitive,
        add: impl FnOnce(MaterialBinding) -> Result<usize, Fault>,
    ) {
        let Self { index, file, source, .. } = self;
        let material = self.materials.get(primitive.material, file, source, self.asset);
        if is_cut_short(primitive, file) {
            source.warn(format_args!("mesh {index}: its data ends in zeros; the file may have been cut short"));
        }
        let [first_uvs, second_uvs] = material.uv_sets.attribute_names();
        let optional = [Some("NORMAL"), Some("COLOR_0"), first_uvs.as_deref(), second_uvs.as_deref()];
        for name in optional.into_iter().flatten() {
            if let Err(fault) = optional_attribute(primitive, name, file) {
                source.warn(format_args!("mesh {index}: ignored {name}: {fault}"));
            }
        }
        match add(material) {
            Ok(0) => {}
            Ok(1) => {
                source.warn(format_args!("mesh {index}: skipped a face, line or point whose vertices are unusable"))
            }
            Ok(skipped) => source.warn(format_args!(
                "mesh {index}: skipped {skipped} faces, lines or points whose vertices are unusable"
            )),
            Err(fault) => source.warn(format_args!("mesh {index}: skipped a primitive: {fault}")),
        }
    }
}

/// Returns whether a primitive's indices, normals or positions run into zeros at the end of their buffer. Other data,
/// such as a morph target's displacements, may well end in zeros.
fn is_cut_short(primitive: &schema::Primitive, file: &GltfFile) -> bool {
    let has_lost_indices = primitive.indices.is_some_and(|indices| file.elements_in_zero_tail(indices) > 0);
    // Some exporters write zeros for all the normals.
    let has_lost_normals = primitive.attributes.get("NORMAL").is_some_and(|&normals| {
        let zeros = file.elements_in_zero_tail(normals);
        zeros > 0 && zeros < file.document.accessors[normals].count
    });
    has_lost_indices || has_lost_normals || file.positions_lost(primitive) > 0
}

/// Returns a primitive's `KHR_gaussian_splatting`, unless it follows a draft of the extension with other attributes.
fn splatting_of(primitive: &schema::Primitive) -> Option<&Splatting> {
    let has_opacity = primitive.attributes.contains_key("KHR_gaussian_splatting:OPACITY");
    primitive.extensions.splatting.as_ref().filter(|_| has_opacity)
}

/// Adds a primitive's Gaussian splats, and returns how many were skipped because their numbers were not usable.
fn add_splats(
    primitive: &schema::Primitive,
    splatting: &Splatting,
    file: &GltfFile,
    splats: &mut Splats,
) -> Result<usize, Fault> {
    let required = |name: &str| {
        let name = format!("KHR_gaussian_splatting:{name}");
        optional_attribute(primitive, &name, file)?.ok_or_else(|| Fault::damaged(format_args!("it lacks {name}")))
    };
    let attributes = SplatAttributes {
        centres: file.positions(primitive)?,
        scales: required("SCALE")?,
        rotations: required("ROTATION")?,
        opacities: required("OPACITY")?.normalised(),
        harmonics: required("SH_DEGREE_0_COEF_0")?,
        is_linear_light: splatting.color_space.starts_with("lin_"),
    };
    let indices = file.optional_accessor(primitive.indices)?;
    let mut skipped = 0;
    for number in 0..indices.as_ref().unwrap_or(&attributes.centres).count {
        let index = indices.as_ref().map_or(number, |indices| indices.integer(number));
        skipped += usize::from(attributes.add(index, splats).is_none());
    }
    Ok(skipped)
}

/// glTF's scales and opacities are linear, unlike those of a PLY file.
struct SplatAttributes<'a> {
    centres: AccessorData<'a>,
    scales: AccessorData<'a>,
    rotations: AccessorData<'a>,
    opacities: AccessorData<'a>,
    harmonics: AccessorData<'a>,
    is_linear_light: bool,
}

impl SplatAttributes<'_> {
    fn add(&self, index: usize, splats: &mut Splats) -> Option<()> {
        if index >= self.centres.count {
            return None;
        }
        let [x, y, z, w] = self.rotations.get(index).map(|part| part as f32);
        let splat = Splat::new(self.scales.vector(index).as_vec3(), [w, x, y, z], self.colour(index))?;
        splats.push(self.centres.vector(index) + 0.0, splat)
    }

    /// Returns a splat's colour in sRGB, with its opacity. White is 255.
    fn colour(&self, index: usize) -> DVec4 {
        let [opacity] = self.opacities.get(index);
        let colour = Splat::colour_of_harmonic(self.harmonics.vector(index)).extend(255.0 * opacity);
        if self.is_linear_light { to_srgb((colour / 255.0).as_vec4()).map(f64::from).into() } else { colour }
    }
}
