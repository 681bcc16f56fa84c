//! Materials, and the texture maps by which they lay textures over a surface.

mod atlas;
mod sampler;
mod texture;

use std::sync::Arc;

pub(crate) use atlas::Coverage;
use glam::{Affine2, Vec3, Vec4};
pub(crate) use sampler::{Filter, Sampler, Taps, TexturePoints, Wrap};
use smart_default::SmartDefault;
pub(crate) use texture::Texture;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct MaterialId(pub u32);

impl MaterialId {
    /// The first material of every scene, for surfaces that name none.
    pub const DEFAULT: Self = Self(0);
}

#[derive(Clone, Debug, SmartDefault)]
pub(crate) struct Material {
    pub name: String,
    /// The base colour in linear light, with its alpha. The default is a warm clay, which stands out on both black and
    /// white terminals.
    #[default(Vec4::new(0.72, 0.6, 0.46, 1.0))]
    pub colour: Vec4,
    /// The texture that multiplies `colour`.
    pub colour_map: Option<TextureMap>,
    pub emission: Vec3,
    /// The texture that multiplies `emission`.
    pub emission_map: Option<TextureMap>,
    #[default(Alpha::Opaque)]
    pub alpha: Alpha,
    /// This factor and `alpha_map` apply after the `alpha` mode has, so even a cut-out can be glass.
    #[default(1.0)]
    pub alpha_factor: f32,
    pub alpha_map: Option<TextureMap>,
    #[default(Sides::Unstated)]
    pub sides: Sides,
    #[default(Finish::Lit)]
    pub finish: Finish,
    #[default(VertexColours::Replace)]
    pub vertex_colours: VertexColours,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Alpha {
    /// Alpha is ignored.
    Opaque,
    /// The surface is absent where alpha is below this, and opaque elsewhere.
    Mask(f32),
    /// The surface is alpha-blended over what is behind it.
    Blend,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sides {
    /// The file does not say, so back faces show unless the user culls them.
    Unstated,
    /// Back faces are not meant to be seen.
    Single,
    /// Both sides count as front faces.
    Double,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finish {
    Lit,
    /// The colours already hold their lighting, as a photographed scan's do.
    Unlit,
}

/// How vertex colours combine with a material's base colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VertexColours {
    /// Vertex colours replace the base colour, and a texture replaces them in turn.
    Replace,
    Multiply,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Opacity {
    Opaque,
    Translucent,
}

impl Material {
    pub fn is_textured(&self) -> bool {
        self.colour_map.is_some() || self.emission_map.is_some() || self.alpha_map.is_some()
    }

    pub fn maps_mut(&mut self) -> impl Iterator<Item = &mut TextureMap> {
        [&mut self.colour_map, &mut self.emission_map, &mut self.alpha_map].into_iter().flatten()
    }

    pub fn may_have_holes(&self) -> bool {
        match self.alpha {
            _ if self.alpha_map.is_some() => true,
            Alpha::Opaque => false,
            Alpha::Mask(_) => true,
            Alpha::Blend => self.colour_map.is_some() || self.colour.w == 0.0,
        }
    }

    #[inline]
    pub fn opacity(&self) -> Opacity {
        let is_opaque = self.alpha == Alpha::Opaque && self.alpha_factor == 1.0 && self.alpha_map.is_none();
        if is_opaque { Opacity::Opaque } else { Opacity::Translucent }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TextureMap {
    pub texture: Arc<Texture>,
    /// Maps a corner's UVs to image coordinates, in which (0, 0) is top left and (1, 1) is bottom right.
    pub transform: Affine2,
    pub sampler: Sampler,
    pub uv_set: UvSet,
}

/// Selects one of a corner's two pairs of UVs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UvSet {
    First,
    Second,
}

impl TextureMap {
    /// Returns a map for formats such as OBJ and PLY, whose `v` coordinate runs upwards.
    pub fn upright(texture: Arc<Texture>) -> Self {
        let flip_v = Affine2::from_cols_array(&[1.0, 0.0, 0.0, -1.0, 0.0, 1.0]);
        Self { texture, transform: flip_v, sampler: Sampler::default(), uv_set: UvSet::First }
    }
}
