//! From what an MTL file says to what its exporter meant.

use std::path::PathBuf;

use glam::{DVec3, Vec3};

use super::textures::{MapStatement, TextureCache};
use crate::colour::linear_from_fractions;
use crate::load::source::Source;
use crate::load::text;
use crate::scene::{Alpha, Material};

/// One `newmtl` and what follows it.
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
        let colour_map = textures.map(map_kd.as_ref(), map_d.as_ref(), &self.file, source);
        let emission_map = textures.map(map_ke.as_ref(), None, &self.file, source);

        // Beside a texture, exporters write black or their own default grey when they mean the texture alone.
        let is_textured = map_kd.is_some() && colour_map.is_some();
        let colour = match parsed.diffuse.map(to_linear) {
            _ if is_textured && parsed.diffuse.is_none_or(is_grey) => Vec3::ONE,
            Some(colour) if colour != Vec3::ZERO || map_kd.is_none() => colour,
            _ => Material::default().colour.truncate(),
        };
        let emission = match parsed.emissive {
            Some(emissive) => to_linear(emissive),
            None if emission_map.is_some() => Vec3::ONE,
            None => Vec3::ZERO,
        };
        let opacity = self.partial_opacity();
        let is_masked = map_d.is_some() && colour_map.is_some();
        Material {
            name: parsed.name.clone(),
            colour: colour.extend(opacity.unwrap_or(1.0) as f32),
            colour_map,
            emission,
            emission_map,
            alpha: if opacity.is_some() || is_masked { Alpha::Blend } else { Alpha::Opaque },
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

fn to_linear(colour: [f64; 3]) -> Vec3 {
    linear_from_fractions(DVec3::from_array(colour).as_vec3())
}

fn is_grey(colour: [f64; 3]) -> bool {
    let colour = DVec3::from_array(colour);
    colour.max_element() - colour.min_element() < 0.1
}
