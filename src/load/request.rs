//! A load from start to end: read each input, tell its format, and hand it to that format's reader.

use std::path::{Path, PathBuf};

use glam::Vec4;

use super::error::{Conversion, Error, Fault};
use super::formats;
use super::progress::Progress;
use super::source::{Input, Purpose, Source};
use super::{Aliases, format_names, images, limits};
use crate::data::{Asset, Dataset, TextureMap, printable, shell_quoted};

/// The inputs that are to be shown together as one scene.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Request {
    pub inputs: Vec<Input>,
    /// An image for the surfaces that have no texture of their own.
    pub texture: Option<PathBuf>,
}

/// What a request's files hold.
#[derive(Default)]
pub(crate) struct Contents {
    /// There is one asset for each input.
    pub assets: Vec<Asset>,
    /// These warnings are about the request's own texture, and begin with its name.
    pub texture_warnings: Vec<String>,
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

    pub fn read(&self, purpose: Purpose, progress: &Progress) -> Result<Contents, Error> {
        let mut contents = Contents::default();
        let mut primitives = 0;
        for input in &self.inputs {
            let mut source = Source::new(input, purpose, progress);
            let asset = read(&mut source).map_err(|fault| explain(&fault, &source))?;
            primitives += asset.datasets().map(Dataset::primitive_count).sum::<usize>();
            limits::PRIMITIVES.check(primitives).map_err(|limit| Error::of(&asset.name, &limit.into()))?;
            contents.assets.push(asset);
            contents.files.extend(source.files);
        }
        if let Some(path) = &self.texture {
            contents.apply_texture(path, purpose)?;
        }
        Ok(contents)
    }
}

impl Contents {
    /// Gives the image at `path` to every material that has no texture.
    fn apply_texture(&mut self, path: &Path, purpose: Purpose) -> Result<(), Error> {
        let name = printable(&path.to_string_lossy());
        let mut warn = |what: &str| self.texture_warnings.push(format!("{name}: {what}"));
        let image = images::read(path, purpose, &mut warn).map_err(|fault| Error::of(&name, &fault))?;
        self.files.push(path.to_owned());
        if !self.assets.iter().flat_map(Asset::datasets).any(Dataset::has_texture_coordinates) {
            warn("not shown, because the model has no texture coordinates");
            return Ok(());
        }
        let map = TextureMap::upright(image.into_texture());
        let materials = self.assets.iter_mut().flat_map(|asset| &mut asset.materials);
        for material in materials.filter(|material| material.colour_map.is_none()) {
            material.colour = Vec4::ONE.with_w(material.colour.w);
            material.colour_map = Some(map.clone());
        }
        Ok(())
    }
}

fn read(source: &mut Source) -> Result<Asset, Fault> {
    let progress = source.progress;
    progress.check_wanted()?;
    progress.begin(Progress::READING);
    let asset = formats::read(source)?;
    progress.check_wanted()?;
    Ok(Asset { name: source.input.name(), warnings: source.warnings(), ..asset })
}

/// Puts the file's name to a fault, and whatever else may help.
fn explain(fault: &Fault, source: &Source) -> Error {
    let name = source.input.name();
    let message = match fault {
        Fault::Unknown | Fault::Foreign(_) => {
            format!("{name}: {fault}; hither reads {}", format_names("and", Aliases::Omitted))
        }
        // No converter unpacks a file first.
        &Fault::Convertible { conversion: Conversion { command, result }, .. } if !source.is_gzipped() => {
            let caveat = result.map(|result| format!("for {result}, ")).unwrap_or_default();
            format!("{name}: {fault}; {caveat}convert it with: {}", command.replace("FILE", &for_a_shell(source.input)))
        }
        _ => format!("{name}: {fault}"),
    };
    Error::new(fault.kind(), &message)
}

fn for_a_shell(input: &Input) -> String {
    let Input::File(_) = input else { return "FILE".to_owned() };
    shell_quoted(&input.name())
}
