//! What a surface is made of.

use glam::{Vec3, Vec4};

use super::texture_map::TextureMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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
    pub alpha: Alpha,
    pub sides: Sides,
    pub finish: Finish,
    pub vertex_colours: VertexColours,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "gltf"), expect(dead_code, reason = "only glTF has every mode"))]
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
    /// The back may be culled.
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
    Replace,
    #[cfg_attr(not(feature = "gltf"), expect(dead_code, reason = "only glTF asks for it"))]
    Multiply,
}

/// Whether a surface hides what is behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Opacity {
    Opaque,
    Translucent,
}

impl Material {
    /// One opaque colour under the lights, and nothing more.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.alpha == Alpha::Opaque
            && self.finish == Finish::Lit
            && self.colour_map.is_none()
            && self.emission == Vec3::ZERO
    }

    pub fn may_have_holes(&self) -> bool {
        match self.alpha {
            Alpha::Opaque => false,
            Alpha::Mask(_) => true,
            Alpha::Blend => self.colour_map.is_some() || self.colour.w == 0.0,
        }
    }

    pub fn opacity(&self) -> Opacity {
        if self.alpha == Alpha::Opaque { Opacity::Opaque } else { Opacity::Translucent }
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
            sides: Sides::Single,
            finish: Finish::Lit,
            vertex_colours: VertexColours::Replace,
        }
    }
}
