//! A view of the viewer's, as the flags that would bring it back.

use std::fmt::Display;

use glam::DVec3;

use crate::app::Bookmark;
use crate::camera::{Camera, Projection};
use crate::geometry::{AXIS_NAMES, Side};
use crate::load::builtin;
use crate::load::{Input, Request};
use crate::render::{DefectMarks, RenderSettings};
use crate::scene::{FieldChoice, FieldName, FileSection, Move, NamedPose, ValueRange, shell_quoted};

/// For a vector of unit length.
const DECIMALS_OF_DIRECTION: usize = 9;

/// For a POSIX shell.
pub(crate) fn command_line(bookmark: &Bookmark) -> String {
    let words: Vec<_> = words(bookmark).iter().map(|word| shell_quoted(word)).collect();
    words.join(" ")
}

fn words(bookmark: &Bookmark) -> Vec<String> {
    let Bookmark { request, camera, fov, pose, settings, defects, glyphs, radius } = bookmark;
    // A millionth of the distance to the target is far less than a pixel.
    let magnitude = camera.distance().min(*radius).log10().floor();
    let decimals = (6.0 - magnitude).clamp(0.0, 40.0) as usize;

    let mut line = CommandLine { words: vec!["hither".to_owned()], decimals };
    line.add_files(request);
    line.add_camera(camera, *fov);
    line.add_modes(settings);
    line.add_field(&settings.field);
    line.add_unless_default("glyphs", *glyphs);
    line.add_if_given("samples", settings.samples);
    if let Some([red, green, blue]) = settings.shading.background {
        line.add("background", format!("#{red:02x}{green:02x}{blue:02x}"));
    }
    line.add_pose(pose);
    if *defects == DefectMarks::On {
        line.words.push("--defects".to_owned());
    }
    if camera.projection == Projection::Orthographic {
        line.words.push("--ortho".to_owned());
    }
    line.words
}

struct CommandLine {
    words: Vec<String>,
    /// How many a coordinate gets.
    decimals: usize,
}

impl CommandLine {
    fn add_files(&mut self, request: &Request) {
        self.words.extend(request.inputs.iter().map(file_argument));
        if let Some(path) = &request.texture {
            self.add("texture", Input::File(path.clone()).name());
        }
    }

    fn add_camera(&mut self, camera: &Camera, fov: Option<f64>) {
        self.add("eye", vector(camera.eye, self.decimals));
        self.add("target", vector(camera.target, self.decimals));
        self.add("up", vector(camera.up, DECIMALS_OF_DIRECTION));
        self.add_if_given("fov", fov);
        self.add_if_given("near", camera.near);
        self.add_if_given("far", camera.far);
    }

    fn add_modes(&mut self, settings: &RenderSettings) {
        self.add_unless_default("method", settings.visibility.method);
        self.add_unless_default("cull", settings.visibility.cull);
        self.add_unless_default("depth-bits", settings.visibility.depth_bits);
        self.add_unless_default("blend-order", settings.visibility.blend_order);
        self.add_unless_default("shading", settings.shading.mode);
        self.add_unless_default("occlusion", settings.shading.occlusion);
        self.add_unless_default("edges", settings.shading.edges);
        self.add_unless_default("back-faces", settings.shading.back_faces);
    }

    fn add_field(&mut self, field: &FieldChoice) {
        match &field.name {
            FieldName::Auto => {}
            FieldName::None => self.add("field", "none"),
            FieldName::Named(name) => self.add("field", name),
        }
        self.add_if_given("colormap", field.colormap);
        if let Some(ValueRange { low, high }) = field.range.filter(|range| range.low < range.high) {
            self.add("range", format!("{low:?},{high:?}"));
        }
    }

    fn add_pose(&mut self, pose: &NamedPose) {
        if let Some(FileSection { axis, at, keeps }) = pose.section {
            let relation = if keeps == Side::Front { '>' } else { '<' };
            self.add("section", format!("{}{relation}{}", AXIS_NAMES[axis], rounded(at, self.decimals)));
        }
        for (flag, names) in [("isolate", &pose.isolated), ("hide", &pose.hidden), ("show", &pose.shown)] {
            for name in names {
                self.add(flag, name);
            }
        }
        for Move { name, by } in &pose.moves {
            self.add("move", format!("{name}={}", vector(*by, self.decimals)));
        }
    }

    fn add(&mut self, flag: &str, value: impl Display) {
        self.words.push(format!("--{flag}={value}"));
    }

    fn add_if_given(&mut self, flag: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.add(flag, value);
        }
    }

    fn add_unless_default<T: Display + Default + PartialEq>(&mut self, flag: &str, choice: T) {
        if choice != T::default() {
            self.add(flag, choice);
        }
    }
}

fn file_argument(input: &Input) -> String {
    match input {
        // Or it would be taken for a flag.
        Input::File(_) if input.name().starts_with('-') => format!("./{}", input.name()),
        Input::File(_) => input.name(),
        Input::Stdin => "-".to_owned(),
        Input::Memory { name, .. } => format!("{}{name}", builtin::PREFIX),
    }
}

fn vector(vector: DVec3, decimals: usize) -> String {
    vector.to_array().map(|value| rounded(value, decimals).to_string()).join(",")
}

fn rounded(value: f64, decimals: usize) -> f64 {
    let rounded = format!("{value:.decimals$}").parse().unwrap_or(value);
    // Adding zero turns −0 into +0.
    rounded + 0.0
}

#[cfg(test)]
mod tests {
    use clap::Parser;
    use glam::dvec3;

    use super::*;
    use crate::app::GlyphChoice;
    use crate::cells::Glyphs;
    use crate::cli::definition::Cli;
    use crate::cli::flags::FileFlags;
    use crate::fixtures::built_in;
    use crate::raster::Cull;
    use crate::render::Preset;
    use crate::scene::Pose;
    use crate::shade::{BackFaces, Edges, Occlusion, Shading, ShadingSettings};
    use crate::visibility::{BlendOrder, DepthBits, Method, VisibilitySettings};

    /// Nothing in it has its default.
    fn bookmark() -> Bookmark {
        let inputs = vec![builtin::named("snowmen").unwrap(), Input::File("my hat.obj".into()), Input::Stdin];
        let camera = Camera::new([-3.5, 2.25, 8.0], [0.0, 1.0, -0.125], [0.0, 0.0, -1.0]);
        let camera = camera.with_fov(30.0).with_projection(Projection::Orthographic);
        let visibility = VisibilitySettings {
            method: Method::DepthSort,
            cull: Cull::Front,
            depth_bits: DepthBits::Sixteen,
            blend_order: BlendOrder::File,
            ..VisibilitySettings::default()
        };
        let shading = ShadingSettings {
            mode: Shading::HiddenLine,
            occlusion: Occlusion::Off,
            edges: Edges::Creases,
            back_faces: BackFaces::Marked,
            background: Some([32, 4, 255]),
        };
        Bookmark {
            request: Request { inputs, texture: Some("wool.png".into()) },
            camera: Camera { near: Some(-1.5), far: Some(40.0), ..camera },
            fov: Some(30.0),
            pose: NamedPose {
                hidden: vec!["Frosty's nose".to_owned()],
                shown: vec!["tip".to_owned()],
                isolated: vec!["snowman1".to_owned()],
                moves: vec![Move { name: "snowman1/head".to_owned(), by: dvec3(0.0, 0.5, -1.0) }],
                section: Some(FileSection { axis: 1, at: -0.75, keeps: Side::Front }),
            },
            settings: RenderSettings {
                visibility,
                shading,
                field: FieldChoice {
                    name: FieldName::Named("wind speed.x".to_owned()),
                    colormap: Some(crate::scene::Colormap::Coolwarm),
                    range: Some(ValueRange { low: -2.5, high: 1e20 }),
                },
                samples: Some(4),
            },
            defects: DefectMarks::On,
            glyphs: GlyphChoice::Cells(Glyphs::Braille),
            radius: 5.0,
        }
    }

    #[test]
    fn every_setting_becomes_a_flag_and_is_quoted_where_a_shell_needs_it() {
        let expected = [
            "hither builtin:snowmen 'my hat.obj' - --texture=wool.png",
            "--eye=-3.5,2.25,8 --target=0,1,-0.125 --up=0,0,-1 --fov=30 --near=-1.5 --far=40",
            "--method=depth-sort --cull=front --depth-bits=16 --blend-order=file",
            "--shading=hidden-line --occlusion=off --edges=creases --back-faces=marked",
            "'--field=wind speed.x' --colormap=coolwarm --range=-2.5,1e20",
            "--glyphs=braille --samples=4 '--background=#2004ff'",
            r"'--section=y>-0.75' --isolate=snowman1 '--hide=Frosty'\''s nose' --show=tip",
            "--move=snowman1/head=0,0.5,-1 --defects --ortho",
        ];
        assert_eq!(command_line(&bookmark()), expected.join(" "));
    }

    #[test]
    fn parsing_the_flags_gives_the_same_view_back() {
        let original = bookmark();
        let args = Cli::try_parse_from(words(&original)).unwrap().viewer;
        let Preset { framing, pose, settings, defects } = args.view.preset().unwrap();
        let parsed = Bookmark {
            request: FileFlags { files: args.files, texture: args.texture }.request().unwrap(),
            camera: framing.camera(built_in("snowmen").scene(), &Pose::default(), 1.0),
            fov: framing.fov,
            pose,
            settings,
            defects,
            glyphs: args.view.terminal.glyphs,
            radius: original.radius,
        };
        assert_eq!(parsed, original);
    }
}
