//! From what an MTL file says to what its exporter meant.

use std::path::PathBuf;

use glam::{DVec3, Vec3, Vec4};

use super::textures::{Channel, MapStatement, TextureCache, TextureRole};
use crate::colour::to_srgb;
use crate::load::source::Source;
use crate::load::text;
use crate::scene::{Alpha, Finish, Material};

/// One `newmtl` and what follows it. Its colours are linear light.
pub(super) struct Definition {
    pub parsed: tobj::Material,
    /// Its textures are looked for beside this.
    pub file: PathBuf,
}

impl Definition {
    pub fn to_material(&self, textures: &mut TextureCache, source: &mut Source) -> Material {
        let parsed = &self.parsed;
        let map_kd = parsed.diffuse_texture.as_deref().map(MapStatement::parse);
        let map_d = parsed.dissolve_texture.as_deref().map(MapStatement::parse);
        let map_ke = parsed.unknown_param.get("map_Ke").map(|arguments| MapStatement::parse(arguments));
        let mut map = |statement: &MapStatement, role| textures.map(statement, role, &self.file, source);

        // The usual cut-out names one picture twice, and needs only one texture.
        let is_its_own_mask = map_d == map_kd && map_d.as_ref().is_some_and(|map_d| map_d.channel.is_none());
        let colour_role = if is_its_own_mask { TextureRole::ColourAndAlpha } else { TextureRole::Colour };
        let colour_map = map_kd.as_ref().and_then(|map_kd| map(map_kd, colour_role));
        let alpha_map = match &map_d {
            Some(map_d) if !is_its_own_mask => map(map_d, mask_role(map_d, map_kd.as_ref())),
            _ => None,
        };
        let emission_map = map_ke.as_ref().and_then(|map_ke| map(map_ke, TextureRole::Colour));

        // Beside a texture, exporters write black or their own default grey when they mean the texture alone.
        let diffuse = parsed.diffuse.map(to_vector);
        let colour = match diffuse {
            _ if colour_map.is_some() && diffuse.is_none_or(is_grey) => Vec3::ONE,
            Some(colour) if colour != Vec3::ZERO || map_kd.is_none() => colour,
            _ => Material::default().colour.truncate(),
        };
        let emission = match parsed.emissive {
            // Without its texture, the whole surface would glow.
            _ if map_ke.is_some() && emission_map.is_none() => Vec3::ZERO,
            Some(emissive) => to_vector(emissive),
            None if emission_map.is_some() => Vec3::ONE,
            None => Vec3::ZERO,
        };
        let opacity = self.partial_opacity();
        let is_masked = is_its_own_mask && colour_map.is_some();
        Material {
            name: parsed.name.clone(),
            colour: colour.extend(opacity.unwrap_or(1.0) as f32),
            colour_map,
            emission,
            emission_map,
            alpha: if opacity.is_some() || is_masked { Alpha::Blend } else { Alpha::Opaque },
            alpha_map,
            finish: if parsed.illumination_model == Some(0) { Finish::Unlit } else { Finish::Lit },
            ..Material::default()
        }
    }

    /// `Tr` is 1 − `d`, but some write it with the sense of `d`. Nobody means a surface to vanish, so 0 is opaque too.
    fn partial_opacity(&self) -> Option<f64> {
        let opacity = match self.parsed.dissolve {
            Some(dissolve) => dissolve,
            None => 1.0 - text::number(self.parsed.unknown_param.get("Tr")?)?,
        };
        (opacity > 0.0 && opacity < 1.0).then_some(opacity)
    }
}

/// A mask that names the colours' own picture means that picture's alpha.
fn mask_role(map_d: &MapStatement, map_kd: Option<&MapStatement>) -> TextureRole {
    let is_same_picture =
        map_kd.is_some_and(|map_kd| map_kd.file.trim_start_matches("./") == map_d.file.trim_start_matches("./"));
    TextureRole::Mask(map_d.channel.or(is_same_picture.then_some(Channel::Alpha)))
}

fn to_vector(colour: [f64; 3]) -> Vec3 {
    DVec3::from_array(colour).as_vec3()
}

fn is_grey(colour: Vec3) -> bool {
    let [least, ..] = to_srgb(colour.min_element() * Vec4::ONE);
    let [most, ..] = to_srgb(colour.max_element() * Vec4::ONE);
    most.abs_diff(least) <= 25
}
