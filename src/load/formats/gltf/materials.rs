//! Reads glTF's materials: base colour, emission, alpha, transmission and sidedness. Their colour factors are already
//! linear.

use glam::{Vec3, Vec4, Vec4Swizzles};

use super::schema::{self, MetallicRoughness, SpecularGlossiness};
use super::textures::TextureReader;
use crate::colour::{Rgba, to_linear, to_srgb};
use crate::data::{Alpha, Finish, Material, Sides, VertexColours};

/// Without refraction or reflections, a faint translucent surface is the nearest thing to glass.
const ALPHA_OF_GLASS: f32 = 0.25;
/// The reflectance of a dielectric at normal incidence (F0).
const DIELECTRIC_SPECULAR: f32 = 0.04;
/// A surface with at least this diffuse colour is not a metal, whatever its specular colour.
const LEAST_DIFFUSE_OF_PAINT: f32 = 0.25;
const MOST_DIFFUSE_OF_SILVER: f32 = 0.01;

pub(super) fn convert(from: &schema::Material, textures: &mut TextureReader) -> Material {
    let mut material = Material {
        name: from.name.clone().unwrap_or_default(),
        alpha: alpha_mode_of(from),
        sides: if from.double_sided { Sides::Double } else { Sides::Single },
        vertex_colours: VertexColours::Multiply,
        ..Material::default()
    };
    match &from.extensions.specular_glossiness {
        Some(surface) => set_specular_glossiness_colour(&mut material, surface, textures),
        None => set_base_colour(&mut material, &from.pbr_metallic_roughness, textures),
    }
    if from.extensions.unlit.is_some() {
        material.finish = Finish::Unlit;
    } else {
        set_emission(&mut material, from, textures);
        set_transmission(&mut material, from, textures);
    }
    material
}

fn alpha_mode_of(material: &schema::Material) -> Alpha {
    match material.alpha_mode.to_ascii_uppercase().as_str() {
        "BLEND" => Alpha::Blend,
        "MASK" => Alpha::Mask(material.alpha_cutoff.unwrap_or(0.5)),
        _ => Alpha::Opaque,
    }
}

fn colour_factor(factor: Option<[f32; 4]>) -> Vec4 {
    factor.map_or(Vec4::ONE, Vec4::from_array).clamp(Vec4::ZERO, Vec4::ONE)
}

/// Returns the alpha mode for the colour map's own alpha, before the material's alpha is multiplied in.
fn alpha_of_colour_map(material: &Material) -> Alpha {
    match material.alpha {
        Alpha::Mask(cutoff) => Alpha::Mask(cutoff / material.colour.w.max(f32::MIN_POSITIVE)),
        other => other,
    }
}

fn set_base_colour(material: &mut Material, surface: &MetallicRoughness, textures: &mut TextureReader) {
    material.colour = colour_factor(surface.base_color_factor);
    if let Some(reference) = textures.reference(&surface.base_color_texture) {
        material.colour_map = textures.map(reference, alpha_of_colour_map(material));
    }
}

/// Converts `KHR_materials_pbrSpecularGlossiness`, in which a metal has a black diffuse colour and its own colour is
/// the specular one.
fn set_specular_glossiness_colour(material: &mut Material, surface: &SpecularGlossiness, textures: &mut TextureReader) {
    let diffuse = colour_factor(surface.diffuse_factor);
    let diffuse_texture = textures.reference(&surface.diffuse_texture);
    let specular_texture = textures.reference(&surface.specular_glossiness_texture);
    // The default specular factor makes a mirror, which is not meant by a file that gives only a diffuse colour.
    let is_default_meant = specular_texture.is_some() || diffuse.xyz() == Vec3::ZERO;
    let default_specular = if is_default_meant { Vec3::ONE } else { Vec3::ZERO };
    let specular = surface.specular_factor.map_or(default_specular, Vec3::from_array);

    // Exporters also give paint a white or grey specular factor, so such a factor means metal only if the diffuse
    // colour is black.
    let is_grey_factor = specular_texture.is_none() && specular.min_element() == specular.max_element();
    let is_black = diffuse.xyz().max_element() < MOST_DIFFUSE_OF_SILVER;
    let has_no_metal = specular.max_element() <= DIELECTRIC_SPECULAR || (is_grey_factor && !is_black);
    material.colour = diffuse;
    let alpha = alpha_of_colour_map(material);
    if has_no_metal {
        material.colour_map = diffuse_texture.and_then(|reference| textures.map(reference, alpha));
        return;
    }
    let factors = [diffuse.xyz().to_array(), specular.to_array()].concat();
    let to_base_texel = |diffuse_texel, specular_texel| {
        let texel = to_linear(diffuse_texel);
        let base = base_colour(texel.xyz() * diffuse.xyz(), to_linear(specular_texel).xyz() * specular);
        to_srgb(base.extend(texel.w))
    };
    material.colour_map = textures.combined_map([diffuse_texture, specular_texture], &factors, to_base_texel, alpha);
    let colour = if material.colour_map.is_some() { Vec3::ONE } else { base_colour(diffuse.xyz(), specular) };
    material.colour = colour.extend(diffuse.w);
}

fn base_colour(diffuse: Vec3, specular: Vec3) -> Vec3 {
    let blackness = 1.0 - diffuse.max_element() / LEAST_DIFFUSE_OF_PAINT;
    let shininess = specular.max_element() / DIELECTRIC_SPECULAR - 2.0;
    let metalness = blackness.clamp(0.0, 1.0) * shininess.clamp(0.0, 1.0);
    diffuse.lerp(specular.clamp(Vec3::ZERO, Vec3::ONE), metalness)
}

fn set_emission(material: &mut Material, from: &schema::Material, textures: &mut TextureReader) {
    let strength = from.extensions.emission.as_ref().and_then(|emission| emission.emissive_strength);
    let emission = Vec3::from_array(from.emissive_factor) * strength.unwrap_or(1.0);
    if emission == Vec3::ZERO {
        return;
    }
    if let Some(reference) = textures.reference(&from.emissive_texture) {
        material.emission_map = textures.map(reference, Alpha::Opaque);
    }
    // Without its texture, the whole surface would glow.
    if material.emission_map.is_some() || from.emissive_texture.is_none() {
        material.emission = emission;
    }
}

/// Applies `KHR_materials_transmission`. Light passes only through what is not metal. Transmission is in a texture's
/// red channel, and metalness is in a texture's blue channel.
fn set_transmission(material: &mut Material, from: &schema::Material, textures: &mut TextureReader) {
    let transmission = from.extensions.transmission.transmission_factor.clamp(0.0, 1.0);
    if transmission == 0.0 {
        return;
    }
    let surface = &from.pbr_metallic_roughness;
    let metalness = surface.metallic_factor.unwrap_or(1.0).clamp(0.0, 1.0);
    let alpha_of = |[red, ..]: Rgba, [_, _, blue, _]: Rgba| {
        let passing = transmission * f32::from(red) / 255.0 * (1.0 - metalness * f32::from(blue) / 255.0);
        1.0 - passing * (1.0 - ALPHA_OF_GLASS)
    };
    let to_alpha_texel = |one, other| to_srgb(Vec3::ONE.extend(alpha_of(one, other)));

    let transmission_texture = textures.reference(&from.extensions.transmission.transmission_texture);
    let metalness_texture =
        if metalness > 0.0 { textures.reference(&surface.metallic_roughness_texture) } else { None };
    let references = [transmission_texture, metalness_texture];
    material.alpha_map = textures.combined_map(references, &[transmission, metalness], to_alpha_texel, Alpha::Blend);
    if material.alpha_map.is_none() {
        material.alpha_factor = alpha_of([255; 4], [255; 4]);
    }
}
