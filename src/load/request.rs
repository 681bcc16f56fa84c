//! A load from start to end: read each input, tell its format, hand it to that format's reader, and finish the scene.

use std::path::{Path, PathBuf};

use glam::{DVec3, Vec4};

use super::common::cloud_conventions::CloudConventions;
use super::damage;
use super::error::{Conversion, Error, Fault};
use super::formats::{self, Format};
use super::progress::Progress;
use super::source::{FileBytes, Input, Purpose, Source};
use super::{Aliases, format_names, images, limits};
use crate::scene::{Builder, Draft, MaterialId, Smoothing, TextureMap, printable, shell_quoted};

/// All that makes one scene.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Request {
    pub inputs: Vec<Input>,
    /// An image for the surfaces that have no texture of their own.
    pub texture: Option<PathBuf>,
}

#[derive(Debug)]
pub(crate) struct Loaded {
    pub draft: Draft,
    pub warnings: Vec<String>,
    /// Every file that was read: models, material libraries, buffers and textures.
    pub files: Vec<PathBuf>,
}

impl Request {
    pub fn of(input: Input) -> Self {
        Self { inputs: vec![input], texture: None }
    }

    pub fn title(&self) -> String {
        match &self.inputs[..] {
            [] => String::new(),
            [only] => only.file_name(),
            [first, others @ ..] => format!("{} +{}", first.file_name(), others.len()),
        }
    }

    pub fn load(&self, purpose: Purpose, progress: &Progress) -> Result<Loaded, Error> {
        let mut builder = Builder::new();
        let mut conventions = CloudConventions::default();
        let mut warnings = Vec::new();
        let mut files = Vec::new();
        let mut up = None;
        for input in &self.inputs {
            let mut source = Source::new(input, purpose, progress);
            let start = builder.mark();
            let format = read(&mut source, &mut builder).map_err(|fault| explain(&fault, &source))?;
            if let Some(cloud) = builder.cloud_since(start) {
                conventions.apply(cloud, &mut source);
            }
            up.get_or_insert(source.up.unwrap_or(format.up));
            warnings.extend(source.warnings());
            files.extend(source.into_files());
            builder.layer.0 += 1;
        }
        if let Some(path) = &self.texture {
            apply_texture(path, purpose, &mut builder, &mut warnings)?;
            files.push(path.clone());
        }
        progress.begin("Joining vertices");
        let draft = builder.finish(up.unwrap_or(DVec3::Y));
        let names: Vec<_> = self.inputs.iter().map(Input::name).collect();
        warnings.extend(rounding_warning(&draft, &names.join(", ")));
        Ok(Loaded { draft, warnings, files })
    }
}

pub(super) fn rounding_warning(draft: &Draft, name: &str) -> Option<String> {
    let rounding = draft.rounding?;
    Some(printable(&format!("{name}: parts lie so far apart that some are rounded by up to {rounding:.1e}")))
}

/// Adds one model to the scene, and returns the format that it was in.
fn read(source: &mut Source, builder: &mut Builder) -> Result<&'static Format, Fault> {
    let progress = source.progress;
    progress.check_wanted()?;
    progress.begin(Progress::READING);
    let bytes = source.input.read()?;
    let zeros = damage::trailing_zeros(&bytes);
    parse(bytes, source, builder).map_err(|fault| fault.ending_in_zeros(zeros))
}

fn parse(bytes: FileBytes, source: &mut Source, builder: &mut Builder) -> Result<&'static Format, Fault> {
    let progress = source.progress;
    let bytes = formats::unpack(bytes)?;
    let format = formats::sniff(&bytes, &source.extension)?;
    progress.check_wanted()?;

    progress.begin("Parsing");
    builder.material = MaterialId::DEFAULT;
    builder.smoothing = Smoothing::ByAngle;
    let primitives_before = builder.primitive_count();
    (format.read)(bytes, source, builder)?;
    progress.check_wanted()?;

    limits::PRIMITIVES.check(builder.primitive_count())?;
    limits::OBJECTS.check(builder.object_count())?;
    if builder.primitive_count() == primitives_before {
        return Err(Fault::NothingToDraw);
    }
    Ok(format)
}

/// Puts the file's name to a fault, and whatever else may help.
fn explain(fault: &Fault, source: &Source) -> Error {
    let name = source.input.name();
    let message = match (fault, source.first_warning()) {
        (Fault::Unknown | Fault::Foreign(_), _) => {
            format!("{name}: {fault}; hither reads {}", format_names("and", Aliases::Omitted))
        }
        // No converter unpacks a file first.
        (&Fault::Convertible { conversion: Conversion { command, result }, .. }, _) if !source.is_gzipped() => {
            let caveat = result.map(|result| format!("for {result}, ")).unwrap_or_default();
            format!("{name}: {fault}; {caveat}convert it with: {}", command.replace("FILE", &for_a_shell(source.input)))
        }
        // The first warning often says why there was nothing.
        (Fault::NothingToDraw, Some(warning)) => format!("{name}: {fault} ({warning})"),
        _ => format!("{name}: {fault}"),
    };
    Error::new(fault.kind(), &message)
}

fn for_a_shell(input: &Input) -> String {
    let Input::File(_) = input else { return "FILE".to_owned() };
    shell_quoted(&input.name())
}

/// Gives the image at `path` to every material that has no texture.
fn apply_texture(
    path: &Path,
    purpose: Purpose,
    builder: &mut Builder,
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let name = printable(&path.to_string_lossy());
    let warn = |what: &str| warnings.push(format!("{name}: {what}"));
    let image = images::read(path, purpose, warn).map_err(|fault| Error::of(&name, &fault))?;
    if !builder.has_texture_coordinates() {
        warnings.push(format!("{name}: not shown, because the model has no texture coordinates"));
        return Ok(());
    }
    let map = TextureMap::upright(image.into_texture());
    for material in builder.materials_mut() {
        if material.colour_map.is_none() {
            material.colour = Vec4::ONE.with_w(material.colour.w);
            material.colour_map = Some(map.clone());
        }
    }
    Ok(())
}
