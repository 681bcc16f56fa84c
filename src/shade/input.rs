//! What the shader is given.

use crate::camera::View;
use crate::colour::{Rgb, Rgba, opaque};
use crate::scene::{Pose, Scene};
use crate::visibility::VisibilityBuffer;

/// How surfaces are coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Shading {
    /// Lit, with normals blended across each face
    #[default]
    Smooth,
    /// Lit, with one normal for each face
    Flat,
    /// The surface's own colour
    Unlit,
    /// The normal's x, y and z as red, green and blue
    Normals,
    /// Every edge, hidden or not
    Wire,
    /// The edges that can be seen
    HiddenLine,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum BackFaces {
    /// Lit as the fronts are.
    #[default]
    Alike,
    /// In a colour of their own, to show which way each face is turned.
    Marked,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ShadingSettings {
    pub mode: Shading,
    pub back_faces: BackFaces,
    /// Without one, the background is transparent.
    pub background: Option<Rgb>,
}

impl ShadingSettings {
    /// The colour of a pixel that shows nothing.
    pub(super) fn clear_colour(self) -> Rgba {
        self.background.map_or([0; 4], opaque)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ShaderInput<'a> {
    pub scene: &'a Scene,
    pub pose: &'a Pose,
    /// The view that the buffer was filled from. Each of its pixels is one sample.
    pub view: &'a View,
    pub buffer: &'a VisibilityBuffer,
    /// Along each side of one of the image's pixels.
    pub samples: i32,
    pub settings: ShadingSettings,
}
