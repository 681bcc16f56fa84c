//! Where the camera is, what is hidden or moved, and how the picture is drawn.

use clap::Args;
use glam::DVec3;

use super::terminal::TerminalFlags;
use super::values;
use crate::camera::{Camera, Fit, Framing, Projection};
use crate::cli::error::CommandError;
use crate::colour::Rgb;
use crate::raster::Cull;
use crate::render::{DefectMarks, Preset, RenderSettings};
use crate::scene::{Colormap, FieldChoice, FieldName, FileSection, Move, NamedPose, ValueRange};
use crate::shade::{BackFaces, Edges, Occlusion, Shading, ShadingSettings};
use crate::visibility::{BlendOrder, DepthBits, Method, VisibilitySettings};

#[derive(Args)]
#[command(next_help_heading = "The view")]
pub(crate) struct ViewFlags {
    /// Where the camera is, in the file's own coordinates [default: a three-quarter view that the model fills]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::vector, allow_hyphen_values = true)]
    eye: Option<DVec3>,
    /// What it looks at
    #[arg(long, value_name = "X,Y,Z", value_parser = values::vector, allow_hyphen_values = true)]
    target: Option<DVec3>,
    /// Which way is up; also y, z, -y, -z [default: by the format's convention]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::up, allow_hyphen_values = true)]
    up: Option<DVec3>,
    /// What the first view holds
    #[arg(long, value_parser = values::one_of::<Fit>(), default_value_t, value_name = "WHAT")]
    fit: Fit,
    /// The vertical field of view [default: 45]
    #[arg(long, value_name = "DEG", value_parser = values::between(Camera::NARROWEST_FOV, Camera::WIDEST_FOV))]
    fov: Option<f64>,
    /// The distance of the near plane [default: follows the scene]
    #[arg(long, value_name = "D", value_parser = values::number, allow_hyphen_values = true)]
    near: Option<f64>,
    /// The distance of the far plane [default: follows the scene]
    #[arg(long, value_name = "D", value_parser = values::number, allow_hyphen_values = true)]
    far: Option<f64>,
    /// Project in parallel
    #[arg(long)]
    ortho: bool,
    /// How hidden surfaces are removed
    #[arg(long, value_parser = values::one_of::<Method>(), default_value_t)]
    method: Method,
    /// Which faces are dropped; counter-clockwise is front
    #[arg(long, value_parser = values::one_of::<Cull>(), default_value_t)]
    cull: Cull,
    /// The depth buffer's precision
    #[arg(long, value_parser = values::one_of::<DepthBits>(), default_value_t, value_name = "BITS")]
    depth_bits: DepthBits,
    /// The order in which translucent surfaces are blended
    #[arg(long, value_parser = values::one_of::<BlendOrder>(), default_value_t, value_name = "ORDER")]
    blend_order: BlendOrder,
    /// How surfaces are coloured
    #[arg(long, value_parser = values::one_of::<Shading>(), default_value_t)]
    shading: Shading,
    /// Colour by a field, a component such as velocity.x, a coordinate such as z, or none [default: the likeliest,
    /// if the model has no colours]
    #[arg(long, value_name = "NAME", value_parser = values::field)]
    field: Option<FieldName>,
    /// The field's colours; coolwarm diverges from zero [default: viridis; categorical for labels]
    #[arg(long, value_parser = values::one_of::<Colormap>(), value_name = "NAME")]
    colormap: Option<Colormap>,
    /// The values at the two ends of the colour map [default: the field's own, without outliers]
    #[arg(long, value_name = "MIN,MAX", value_parser = values::range, allow_hyphen_values = true)]
    range: Option<ValueRange>,
    /// When hollows and corners are darkened by ambient occlusion
    #[arg(long, value_parser = values::one_of::<Occlusion>(), default_value_t, value_name = "WHEN")]
    occlusion: Occlusion,
    /// Which edges are drawn over the shading
    #[arg(long, value_parser = values::one_of::<Edges>(), default_value_t, value_name = "WHICH")]
    edges: Edges,
    /// How back faces are coloured
    #[arg(long, value_parser = values::one_of::<BackFaces>(), default_value_t, value_name = "HOW")]
    back_faces: BackFaces,
    /// Take N×N samples of colour for each pixel [default: up to 3, by the picture's size; 1 in motion]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i32).range(1..=RenderSettings::MOST_SAMPLES.into()))]
    samples: Option<i32>,
    /// [default: the terminal's own; transparent in a PNG]
    #[arg(long, value_name = "#RRGGBB", value_parser = values::colour)]
    background: Option<Rgb>,
    /// Cut the model open, and keep one side, as in 'x<0.5'
    #[arg(long, value_name = "KEEP", value_parser = values::section)]
    section: Option<FileSection>,
    /// Mark what `check` finds, hidden or not
    #[arg(long)]
    defects: bool,
    /// Hide an object, by its name or its path
    #[arg(long, value_name = "NAME")]
    hide: Vec<String>,
    /// Show an object although what holds it is hidden
    #[arg(long, value_name = "NAME")]
    show: Vec<String>,
    /// Show an object, and hide all that is not named
    #[arg(long, value_name = "NAME")]
    isolate: Vec<String>,
    /// Shift an object, and all that it holds; moves add up
    #[arg(long = "move", value_name = "NAME=X,Y,Z", value_parser = values::moved)]
    moves: Vec<Move>,
    #[command(flatten)]
    pub terminal: TerminalFlags,
}

impl ViewFlags {
    pub fn preset(&self) -> Result<Preset, CommandError> {
        self.check_camera()?;
        let defects = if self.defects { DefectMarks::On } else { DefectMarks::Off };
        Ok(Preset { framing: self.framing(), pose: self.pose(), settings: self.settings(), defects })
    }

    fn check_camera(&self) -> Result<(), CommandError> {
        if let (Some(eye), Some(target)) = (self.eye, self.target)
            && eye.distance(target) < 1e-25
        {
            return Err(CommandError::usage("--eye and --target are the same point"));
        }
        let is_not_ahead = |plane: Option<f64>| plane.is_some_and(|distance| distance < 1e-30);
        if !self.ortho && (is_not_ahead(self.near) || is_not_ahead(self.far)) {
            return Err(CommandError::usage("--near and --far must be above 0, unless --ortho is given"));
        }
        if let (Some(near), Some(far)) = (self.near, self.far)
            && near >= far
        {
            return Err(CommandError::usage("--near must be less than --far"));
        }
        Ok(())
    }

    fn framing(&self) -> Framing {
        let &Self { eye, target, up, fit, fov, near, far, .. } = self;
        let projection = if self.ortho { Projection::Orthographic } else { Projection::Perspective };
        Framing { eye, target, up, fit, fov, projection, near, far, ..Framing::default() }
    }

    fn pose(&self) -> NamedPose {
        NamedPose {
            hidden: self.hide.clone(),
            shown: self.show.clone(),
            isolated: self.isolate.clone(),
            moves: self.moves.clone(),
            section: self.section,
        }
    }

    fn settings(&self) -> RenderSettings {
        let &Self { method, cull, depth_bits, blend_order, .. } = self;
        let visibility = VisibilitySettings { method, cull, depth_bits, blend_order, ..VisibilitySettings::default() };
        let &Self { shading: mode, occlusion, edges, back_faces, background, .. } = self;
        let shading = ShadingSettings { mode, occlusion, edges, back_faces, background };
        let field =
            FieldChoice { name: self.field.clone().unwrap_or_default(), colormap: self.colormap, range: self.range };
        RenderSettings { visibility, shading, field, samples: self.samples }
    }
}
