//! The flags that several commands share: which files, which view, and which kind of terminal.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};
use glam::DVec3;

use super::{Failure, values};
use crate::builtin;
use crate::camera::{Framing, Projection};
use crate::cells::{CellFormat, ColorDepth, Glyphs, USUAL_CELL_ASPECT};
use crate::colour::Rgb;
use crate::load::{Input, Request};
use crate::render::{Preset, RenderSettings};
use crate::scene::{FileSection, Move, NamedPose};
use crate::shade::{BackFaces, Shading, ShadingSettings};
use crate::terminal::{Capabilities, Charset};
use crate::visibility::{BlendOrder, Cull, DepthBits, Method, VisibilitySettings};

#[derive(Args)]
pub(super) struct Files {
    /// OBJ, STL, PLY, glTF or GLB, gzipped or not; - for stdin. Several make one scene
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// A picture for the surfaces that have no texture
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub texture: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "The view")]
pub(super) struct ViewFlags {
    /// Where the camera is, in the file's own coordinates [default: a three-quarter view that the model fills]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::vector, allow_hyphen_values = true)]
    eye: Option<DVec3>,
    /// What it looks at
    #[arg(long, value_name = "X,Y,Z", value_parser = values::vector, allow_hyphen_values = true)]
    target: Option<DVec3>,
    /// Which way is up; also y, z, -y, -z [default: z for STL, y for the others]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::up, allow_hyphen_values = true)]
    up: Option<DVec3>,
    /// The vertical field of view [default: 45]
    #[arg(long, value_name = "DEG", value_parser = values::between(0.01, 179.0))]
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
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// Which faces are dropped; counter-clockwise is front
    #[arg(long, value_enum, default_value_t)]
    cull: Cull,
    /// The depth buffer's precision
    #[arg(long, value_enum, default_value_t, value_name = "BITS")]
    depth_bits: DepthBits,
    /// The order in which translucent surfaces are blended
    #[arg(long, value_enum, default_value_t, value_name = "ORDER")]
    blend_order: BlendOrder,
    /// How surfaces are coloured
    #[arg(long, value_enum, default_value_t)]
    shading: Shading,
    /// How back faces are coloured
    #[arg(long, value_enum, default_value_t, value_name = "HOW")]
    back_faces: BackFaces,
    /// Take N×N samples of colour for each pixel [default: up to 3, by the picture's size; 1 in motion]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i32).range(1..=8))]
    samples: Option<i32>,
    /// [default: the terminal's own; transparent in a PNG]
    #[arg(long, value_name = "#RRGGBB", value_parser = values::colour)]
    background: Option<Rgb>,
    /// Cut the model open, and keep one side, as in 'x<0.5'
    #[arg(long, value_name = "KEEP", value_parser = values::section)]
    section: Option<FileSection>,
    /// Hide an object, by its name or its path
    #[arg(long, value_name = "NAME")]
    hide: Vec<String>,
    /// Shift an object
    #[arg(long = "move", value_name = "NAME=X,Y,Z", value_parser = values::moved)]
    moves: Vec<Move>,
    #[command(flatten)]
    pub terminal: TerminalFlags,
}

#[derive(Args)]
#[command(next_help_heading = "The terminal")]
pub(super) struct TerminalFlags {
    /// How many colours it has
    #[arg(long, default_value = "auto", value_parser = colour_depths())]
    color: Guessed,
    /// What pictures are made of [default: half; ascii without UTF-8]
    #[arg(long, value_enum)]
    glyphs: Option<Glyphs>,
    /// A cell's width over its height [default: what the terminal says, or 0.5]
    #[arg(long, value_name = "RATIO", value_parser = values::between(0.1, 4.0))]
    pub cell_aspect: Option<f64>,
}

/// None for `auto`.
type Guessed = Option<ColorDepth>;

fn colour_depths() -> impl TypedValueParser<Value = Guessed> {
    let depths = ColorDepth::value_variants().iter().filter_map(ValueEnum::to_possible_value);
    PossibleValuesParser::new(std::iter::once("auto".into()).chain(depths))
        .map(|name| ColorDepth::from_str(&name, false).ok())
}

impl TerminalFlags {
    /// What the environment suggests, unless a flag knows better.
    pub fn capabilities(&self) -> Capabilities {
        let guessed = Capabilities::of_this_process();
        let wants_unicode = self.glyphs.is_some_and(|glyphs| glyphs != Glyphs::Ascii);
        Capabilities {
            colours: self.color.unwrap_or(guessed.colours),
            charset: if wants_unicode { Charset::Unicode } else { guessed.charset },
            ..guessed
        }
    }

    pub fn format(&self) -> CellFormat {
        let Capabilities { colours, charset, .. } = self.capabilities();
        let glyphs = self.glyphs.unwrap_or(if charset == Charset::Ascii { Glyphs::Ascii } else { Glyphs::Half });
        CellFormat { glyphs, colours, background: None, cell_aspect: self.cell_aspect.unwrap_or(USUAL_CELL_ASPECT) }
    }
}

impl ViewFlags {
    pub fn preset(&self) -> Result<Preset, Failure> {
        let &Self {
            eye,
            target,
            up,
            fov,
            near,
            far,
            method,
            cull,
            depth_bits,
            blend_order,
            shading,
            back_faces,
            background,
            ..
        } = self;
        let faults = [
            (
                eye.zip(target).is_some_and(|(eye, target)| eye.distance(target) < 1e-25),
                "--eye and --target are the same point",
            ),
            (
                !self.ortho && near.into_iter().chain(far).any(|distance| distance < 1e-30),
                "--near and --far must be above 0, unless --ortho is given",
            ),
            (near.zip(far).is_some_and(|(near, far)| near >= far), "--near must be less than --far"),
        ];
        if let Some((_, fault)) = faults.into_iter().find(|(applies, _)| *applies) {
            return Err(Failure::Usage(fault.to_owned()));
        }
        let projection = if self.ortho { Projection::Orthographic } else { Projection::Perspective };
        Ok(Preset {
            framing: Framing { eye, target, up, fov, projection, near, far },
            pose: NamedPose { hidden: self.hide.clone(), moves: self.moves.clone(), section: self.section },
            settings: RenderSettings {
                visibility: VisibilitySettings {
                    method,
                    cull,
                    depth_bits,
                    blend_order,
                    ..VisibilitySettings::default()
                },
                shading: ShadingSettings { mode: shading, back_faces, background },
                samples: self.samples,
            },
        })
    }
}

impl Files {
    pub fn request(&self) -> Result<Request, Failure> {
        Ok(Request {
            inputs: self.files.iter().map(|path| input(path)).collect::<Result<_, _>>()?,
            texture: self.texture.clone(),
        })
    }
}

fn input(path: &Path) -> Result<Input, Failure> {
    match path.to_str().and_then(|name| name.strip_prefix(builtin::PREFIX)) {
        Some(name) => builtin::named(name).ok_or_else(|| {
            Failure::file(path, format!("the built-in scenes are {}", builtin::names().collect::<Vec<_>>().join(", ")))
        }),
        None if path == Path::new("-") => Ok(Input::Stdin),
        None => Ok(Input::File(path.to_owned())),
    }
}
