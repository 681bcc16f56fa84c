//! glTF materials: base colour, emission, alpha and sidedness. Their colours are already linear.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};

use super::buffers::{GltfFile, fetch};
use super::document::schema::{self, TextureTransform, TextureUse, item};
use crate::load::error::Fault;
use crate::load::images;
use crate::load::source::Source;
use crate::scene::{Alpha, Builder, Finish, Material, MaterialId, Sides, Texture, TextureMap, VertexColours, Wrap};

/// OpenGL's codes for wrap modes.
const CLAMP_TO_EDGE: u32 = 33071;
const MIRRORED_REPEAT: u32 = 33648;

/// Makes each material, and reads each image, when it is first used.
#[derive(Default)]
pub(super) struct MaterialCache {
    materials: HashMap<usize, MaterialBinding>,
    /// None for one that could not be read.
    images: HashMap<usize, Option<Arc<Texture>>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct MaterialBinding {
    pub id: MaterialId,
    /// Which `TEXCOORD_n` its textures follow.
    pub uv_set: u32,
}

impl MaterialCache {
    pub fn get(
        &mut self,
        index: Option<usize>,
        file: &GltfFile,
        source: &mut Source,
        builder: &mut Builder,
    ) -> MaterialBinding {
        let Some(index) = index else { return MaterialBinding::default() };
        if let Some(&binding) = self.materials.get(&index) {
            return binding;
        }
        let binding = match item(&file.document.materials, index, "material") {
            Ok(material) => {
                let id = builder.add_material(self.convert(material, file, source));
                MaterialBinding { id, uv_set: uv_set_of(material) }
            }
            Err(fault) => {
                source.warn(fault);
                MaterialBinding::default()
            }
        };
        self.materials.insert(index, binding);
        binding
    }

    fn convert(&mut self, material: &schema::Material, file: &GltfFile, source: &mut Source) -> Material {
        let surface = surface_of(material);
        let mut colour = surface.base_color_factor.map_or(Vec4::ONE, Vec4::from_array).clamp(Vec4::ZERO, Vec4::ONE);
        let mut alpha = alpha_mode_of(material);
        // Without refraction, a faint translucent surface is the nearest thing to glass.
        let transmission = material.extensions.transmission.transmission_factor.clamp(0.0, 1.0);
        if transmission > 0.0 && alpha == Alpha::Opaque {
            alpha = Alpha::Blend;
            colour.w = 1.0 - 0.75 * transmission;
        }
        let colour_map = self.map(surface.base_color_texture.as_ref(), file, source);
        let emission_map = self.map(material.emissive_texture.as_ref(), file, source);
        // Without its texture, the whole surface would glow.
        let has_lost_emission_map = material.emissive_texture.is_some() && emission_map.is_none();
        Material {
            name: material.name.clone().unwrap_or_default(),
            colour,
            colour_map,
            emission: if has_lost_emission_map { Vec3::ZERO } else { emission_of(material) },
            emission_map,
            alpha,
            sides: if material.double_sided { Sides::Double } else { Sides::Single },
            finish: if material.extensions.unlit.is_some() { Finish::Unlit } else { Finish::Lit },
            vertex_colours: VertexColours::Multiply,
        }
    }

    fn map(&mut self, used: Option<&TextureUse>, file: &GltfFile, source: &mut Source) -> Option<TextureMap> {
        let used = used?;
        let texture = match item(&file.document.textures, used.index, "texture") {
            Ok(texture) => texture,
            Err(fault) => {
                source.warn(fault);
                return None;
            }
        };
        let Some(image) = texture.source else {
            source.warn(format_args!("texture {} has no PNG or JPEG picture", used.index));
            return None;
        };
        let wrap = match texture.sampler.and_then(|index| file.document.samplers.get(index)) {
            Some(sampler) => [wrap_mode(sampler.wrap_s), wrap_mode(sampler.wrap_t)],
            None => [Wrap::Repeat; 2],
        };
        let transform = to_affine(&used.extensions.transform);
        Some(TextureMap { texture: self.image(image, file, source)?, transform, wrap })
    }

    fn image(&mut self, index: usize, file: &GltfFile, source: &mut Source) -> Option<Arc<Texture>> {
        if let Some(known) = self.images.get(&index) {
            return known.clone();
        }
        let texture = match read_image(index, file, source) {
            Ok(texture) => Some(texture),
            Err(fault) => {
                source.warn(format_args!("image {index}: {fault}"));
                None
            }
        };
        self.images.insert(index, texture.clone());
        texture
    }
}

fn read_image(index: usize, file: &GltfFile, source: &mut Source) -> Result<Arc<Texture>, Fault> {
    let image = item(&file.document.images, index, "image")?;
    let bytes = match (image.buffer_view, &image.uri) {
        (Some(view), _) => file.view(view)?.into(),
        (None, Some(uri)) => fetch(uri, source)?,
        (None, None) => return Err(Fault::Empty),
    };
    Ok(images::decode(&bytes)?.into_texture())
}

/// The older specular-glossiness model keeps the base colour in its extension.
fn surface_of(material: &schema::Material) -> &schema::Surface {
    material.extensions.specular_glossiness.as_ref().unwrap_or(&material.pbr_metallic_roughness)
}

fn alpha_mode_of(material: &schema::Material) -> Alpha {
    match material.alpha_mode.to_ascii_uppercase().as_str() {
        "BLEND" => Alpha::Blend,
        "MASK" => Alpha::Mask(material.alpha_cutoff.unwrap_or(0.5)),
        _ => Alpha::Opaque,
    }
}

fn emission_of(material: &schema::Material) -> Vec3 {
    let strength = material.extensions.emission.as_ref().and_then(|emission| emission.emissive_strength);
    Vec3::from_array(material.emissive_factor) * strength.unwrap_or(1.0)
}

/// A vertex has one pair of texture coordinates here, so the first texture chooses the set for both.
fn uv_set_of(material: &schema::Material) -> u32 {
    match surface_of(material).base_color_texture.as_ref().or(material.emissive_texture.as_ref()) {
        Some(used) => used.extensions.transform.tex_coord.unwrap_or(used.tex_coord),
        None => 0,
    }
}

fn wrap_mode(code: u32) -> Wrap {
    match code {
        CLAMP_TO_EDGE => Wrap::Clamp,
        MIRRORED_REPEAT => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}

fn to_affine(transform: &TextureTransform) -> Affine2 {
    let scale = transform.scale.map_or(Vec2::ONE, Vec2::from_array);
    Affine2::from_scale_angle_translation(scale, -transform.rotation, transform.offset.into())
}
