//! What a surface is made of.

use glam::{Vec3, Vec4};

use super::texture_map::TextureMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct MaterialId(pub u32);

impl MaterialId {
    /// Every scene's first material, for surfaces that name none.
    pub const DEFAULT: Self = Self(0);
}

#[derive(Clone, Debug)]
pub(crate) struct Material {
    pub name: String,
    /// Linear light, and alpha.
    pub colour: Vec4,
    /// Multiplies the colour.
    pub colour_map: Option<TextureMap>,
    pub emission: Vec3,
    /// Multiplies the emission.
    pub emission_map: Option<TextureMap>,
    /// What the colour's alpha means.
    pub alpha: Alpha,
    /// These two multiply the alpha that is left after that, so even a cut-out may be of glass.
    pub alpha_factor: f32,
    pub alpha_map: Option<TextureMap>,
    pub sides: Sides,
    pub finish: Finish,
    pub vertex_colours: VertexColours,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Alpha {
    /// Alpha is ignored.
    Opaque,
    /// The surface is absent where alpha is below this, and opaque elsewhere.
    Mask(f32),
    /// What is behind shows through.
    Blend,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sides {
    /// The file does not say, so the back shows unless the user culls it.
    Unstated,
    /// The back is not meant to be seen.
    Single,
    /// Both sides count as fronts.
    Double,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finish {
    Lit,
    /// The colours already hold their lighting, as a photographed scan's do.
    Unlit,
}

/// What colours on the vertices do to the material's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VertexColours {
    /// They stand in its place, and a texture stands in theirs.
    Replace,
    Multiply,
}

/// Whether a surface hides what is behind it.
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

impl Default for Material {
    /// A warm clay, which stands out from a black terminal and from a white one.
    fn default() -> Self {
        Self {
            name: String::new(),
            colour: Vec4::new(0.72, 0.6, 0.46, 1.0),
            colour_map: None,
            emission: Vec3::ZERO,
            emission_map: None,
            alpha: Alpha::Opaque,
            alpha_factor: 1.0,
            alpha_map: None,
            sides: Sides::Unstated,
            finish: Finish::Lit,
            vertex_colours: VertexColours::Replace,
        }
    }
}
