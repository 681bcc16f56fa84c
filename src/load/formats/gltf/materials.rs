//! glTF materials: base colour, emission, alpha and sidedness. Their colours are already linear.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};

use super::data::{Data, fetch};
use super::schema::{self, TextureUse, item};
use crate::load::error::Fault;
use crate::load::images;
use crate::load::source::Source;
use crate::scene::{Alpha, Builder, Finish, Material, MaterialId, Sides, Texture, TextureMap, VertexColours, Wrap};

/// Makes each material, and reads each picture, when it is first used.
#[derive(Default)]
pub(super) struct Materials {
    made: HashMap<usize, Made>,
    pictures: HashMap<usize, Option<Arc<Texture>>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Made {
    pub id: MaterialId,
    /// Which `TEXCOORD_n` its textures follow.
    pub uv_set: u32,
}

impl Materials {
    pub fn get(&mut self, index: Option<usize>, data: &Data, source: &mut Source, builder: &mut Builder) -> Made {
        let Some(index) = index else { return Made::default() };
        if !self.made.contains_key(&index) {
            let material = item(&data.document.materials, index, "material").map_err(|fault| source.warn(fault));
            let made = material.map(|material| self.make(material, data, source, builder)).unwrap_or_default();
            self.made.insert(index, made);
        }
        self.made[&index]
    }

    fn make(&mut self, material: &schema::Material, data: &Data, source: &mut Source, builder: &mut Builder) -> Made {
        let extensions = &material.extensions;
        let surface = extensions.specular_glossiness.as_ref().unwrap_or(&material.pbr_metallic_roughness);
        let mut colour = surface.base_color_factor.map_or(Vec4::ONE, Vec4::from_array).clamp(Vec4::ZERO, Vec4::ONE);
        let mut alpha = match &*material.alpha_mode.to_ascii_uppercase() {
            "BLEND" => Alpha::Blend,
            "MASK" => Alpha::Mask(material.alpha_cutoff.unwrap_or(0.5)),
            _ => Alpha::Opaque,
        };
        // Without refraction, a faint veil is the nearest thing to glass.
        let transmission = extensions.transmission.transmission_factor.clamp(0.0, 1.0);
        if transmission > 0.0 && alpha == Alpha::Opaque {
            (alpha, colour.w) = (Alpha::Blend, 1.0 - 0.75 * transmission);
        }
        let [colour_map, emission_map] = [&surface.base_color_texture, &material.emissive_texture]
            .map(|used| self.map(used.as_ref()?, data, source));
        let strength = extensions.emission.as_ref().and_then(|emission| emission.emissive_strength).unwrap_or(1.0);
        let has_lost_its_glow = material.emissive_texture.is_some() && emission_map.is_none();
        let id = builder.add_material(Material {
            name: material.name.clone().unwrap_or_default(),
            emission: if has_lost_its_glow {
                Vec3::ZERO
            } else {
                Vec3::from_array(material.emissive_factor) * strength
            },
            sides: if material.double_sided { Sides::Double } else { Sides::Single },
            finish: if extensions.unlit.is_some() { Finish::Unlit } else { Finish::Lit },
            vertex_colours: VertexColours::Multiply,
            colour,
            colour_map,
            emission_map,
            alpha,
        });
        let used = surface.base_color_texture.as_ref().or(material.emissive_texture.as_ref());
        Made { id, uv_set: used.map_or(0, |used| used.extensions.transform.tex_coord.unwrap_or(used.tex_coord)) }
    }

    fn map(&mut self, used: &TextureUse, data: &Data, source: &mut Source) -> Option<TextureMap> {
        let texture = item(&data.document.textures, used.index, "texture").map_err(|fault| source.warn(fault)).ok()?;
        let Some(image) = texture.source else {
            source.warn(format_args!("texture {} has no PNG or JPEG picture", used.index));
            return None;
        };
        let picture = self.pictures.entry(image).or_insert_with(|| {
            read_picture(image, data, source).map_err(|fault| source.warn(format_args!("image {image}: {fault}"))).ok()
        });
        let sampler = texture.sampler.and_then(|index| data.document.samplers.get(index));
        let wrap = sampler.map_or([0; 2], |sampler| [sampler.wrap_s, sampler.wrap_t]).map(|code| match code {
            33071 => Wrap::Clamp,
            33648 => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        let placed = &used.extensions.transform;
        let scale = placed.scale.map_or(Vec2::ONE, Vec2::from_array);
        let transform = Affine2::from_scale_angle_translation(scale, -placed.rotation, placed.offset.into());
        Some(TextureMap { texture: picture.clone()?, transform, wrap })
    }
}

fn read_picture(index: usize, data: &Data, source: &mut Source) -> Result<Arc<Texture>, Fault> {
    let image = item(&data.document.images, index, "image")?;
    let bytes = match (image.buffer_view, &image.uri) {
        (Some(view), _) => data.view(view)?.into(),
        (None, Some(uri)) => fetch(uri, source)?,
        (None, None) => return Err(Fault::Empty),
    };
    Ok(images::decode(&bytes)?.into_texture())
}
