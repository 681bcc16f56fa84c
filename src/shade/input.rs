//! The shader's settings and its input.

use fearless_simd::Level;

use super::edges::CreaseMap;
use super::occlusion::OcclusionMap;
use crate::camera::View;
use crate::colour::{Rgb, Rgba, brightness, opaque};
use crate::data::Material;
use crate::parallel::CancelToken;
use crate::raster::SurfaceInput;
use crate::scene::{Pose, Scene, Styles};

/// Chooses how surfaces are coloured.
///
/// ```
/// use hither::{Renderer, Shading};
///
/// let mut renderer = Renderer::new().with_shading(Shading::Flat);
/// renderer.set_shading("hidden-line".parse()?);
/// # Ok::<(), hither::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Shading {
    /// Lights surfaces with normals that are blended across each face.
    #[default]
    Smooth,
    /// Lights surfaces with one normal for each face.
    Flat,
    /// Shows each surface's own colour, with no light.
    Unlit,
    /// Shows the normal's x, y and z as red, green and blue.
    Normals,
    /// Draws every edge, hidden or not.
    Wire,
    /// Draws only the edges that can be seen.
    HiddenLine,
}

/// Chooses how the faces that are turned away from the eye are coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum BackFaces {
    /// Back faces are lit as front faces are.
    #[default]
    Alike,
    /// Back faces have a colour of their own, to show which way each face is turned.
    Marked,
}

/// Chooses when screen-space ambient occlusion (SSAO) darkens the hollows and corners of a lit picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Occlusion {
    /// Darkens lit pictures that have more than one sample a pixel, so not those in motion.
    #[default]
    Auto,
    /// Darkens all lit pictures.
    On,
    /// Darkens no picture.
    Off,
}

/// Chooses which edges are drawn over the shading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Edges {
    /// Draws no edges over the shading.
    #[default]
    None,
    /// Draws outlines, open edges and sharp folds. Hidden-line shading then draws only those.
    Creases,
    /// Draws the edges of every face.
    All,
}

/// Chooses how [hidden-line](Shading::HiddenLine) shading draws the edges that cannot be seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum HiddenEdges {
    /// Leaves hidden edges out.
    #[default]
    None,
    /// Draws hidden edges as thin dashes, as an engineering drawing does.
    Dashed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ShadingSettings {
    pub mode: Shading,
    pub occlusion: Occlusion,
    pub edges: Edges,
    pub hidden_edges: HiddenEdges,
    /// A fold of more degrees than this is a crease. `None` means the angle at which generated normals are split.
    pub crease_angle: Option<f64>,
    pub back_faces: BackFaces,
    /// The background is transparent if this is `None`.
    pub background: Option<Rgb>,
}

impl ShadingSettings {
    /// Returns the colour of a background pixel.
    pub fn clear_colour(self) -> Rgba {
        self.background.map_or([0; 4], opaque)
    }

    pub fn has_occlusion(self, samples: i32) -> bool {
        let is_wanted = match self.occlusion {
            Occlusion::Auto => samples > 1,
            Occlusion::On => true,
            Occlusion::Off => false,
        };
        is_wanted && matches!(self.mode, Shading::Smooth | Shading::Flat)
    }

    /// Returns the edges that the picture shows, either over its shading or in place of it.
    pub fn edges_drawn(self) -> Edges {
        match (self.mode, self.edges) {
            (Shading::Wire, _) | (Shading::HiddenLine, Edges::None) => Edges::All,
            (_, edges) => edges,
        }
    }

    pub fn hidden_edges_drawn(self) -> HiddenEdges {
        if self.mode == Shading::HiddenLine { self.hidden_edges } else { HiddenEdges::None }
    }

    /// Says if lines are drawn on a light background, or returns `None` if the background is not known.
    pub fn is_on_paper(self) -> Option<bool> {
        self.background.map(|colour| brightness(colour) > 0.5)
    }

    /// Says if the faces are coloured, and not only their edges.
    pub fn has_fills(self) -> bool {
        !matches!(self.mode, Shading::Wire | Shading::HiddenLine)
    }

    /// Reduces the edges to outlines and creases. Those are found in the visibility buffer, so a wireframe becomes
    /// hidden-line.
    pub fn with_creases_only(self) -> Self {
        let mode = if self.mode == Shading::Wire { Shading::HiddenLine } else { self.mode };
        Self { mode, edges: Edges::Creases, hidden_edges: self.hidden_edges_drawn(), ..self }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ShaderInput<'a> {
    pub scene: &'a Scene,
    pub pose: &'a Pose,
    /// The image's view.
    pub view: &'a View,
    /// The view that the buffer was filled from. Each of its pixels is one sample.
    pub sample_view: &'a View,
    pub settings: ShadingSettings,
    pub styles: &'a Styles,
    pub occlusion: Option<&'a OcclusionMap>,
    /// The creases, at the resolution of `sample_view`.
    pub creases: Option<&'a CreaseMap>,
    pub cancel: &'a CancelToken,
    pub level: Level,
}

impl<'a> ShaderInput<'a> {
    /// Returns the number of samples along each side of a pixel.
    pub fn samples(&self) -> i32 {
        (self.sample_view.width / self.view.width.max(1)).max(1)
    }

    /// Returns true if a pixel's colour may depend on other rows of the buffer, which must then be resolved first.
    pub fn reads_neighbours(&self) -> bool {
        let lights_points =
            !self.scene.points.is_empty() && !matches!(self.settings.mode, Shading::Unlit | Shading::Wire);
        lights_points || self.settings.edges_drawn() == Edges::Creases
    }

    /// Returns the shortest run of one triangle's pixels that is multisampled (MSAA), that is, shaded once for each
    /// pixel. Shorter runs are supersampled (SSAA): shaded for each sample. `None` means that every pixel is
    /// supersampled.
    ///
    /// In a small picture every pixel counts. Supersampling makes a texture much sharper, and the light may change a
    /// lot within one pixel of a small triangle.
    pub(super) fn fewest_shaded_once(&self) -> Option<usize> {
        const FEW_PIXELS: usize = 100_000;

        if self.settings.edges_drawn() != Edges::None {
            return None;
        }
        if self.samples() == 1 || self.view.rect().area() > FEW_PIXELS {
            return Some(1);
        }
        if self.scene.materials.iter().any(Material::is_textured) { None } else { Some(4) }
    }

    pub(super) fn for_pixels(&self) -> SurfaceInput<'a> {
        let is_wireframe = self.settings.mode == Shading::Wire;
        SurfaceInput { scene: self.scene, pose: self.pose, view: self.view, filter_width: 1.0, is_wireframe }
    }

    /// Widens the texture filter, so that a supersampled pixel is no sharper than its multisampled neighbours.
    pub(super) fn for_samples(&self) -> SurfaceInput<'a> {
        let filter_width = if self.fewest_shaded_once().is_some() { self.samples() as f32 } else { 1.0 };
        SurfaceInput { view: self.sample_view, filter_width, ..self.for_pixels() }
    }
}
