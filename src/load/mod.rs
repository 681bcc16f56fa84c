//! Bytes become a scene, and warnings about whatever was skipped.
//!
//! Each format has a reader that feeds one shared [`Builder`], so several files make one scene. A reader shows what
//! it can: a bad face is a warning, and only a file with nothing to show is an [`Error`].

mod error;
mod files;
#[cfg(feature = "gltf")]
mod gltf;
pub(crate) mod limits;
#[cfg(feature = "obj")]
mod obj;
mod picture;
#[cfg(feature = "ply")]
mod ply;
mod progress;
mod sniff;
mod source;
#[cfg(feature = "stl")]
mod stl;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod text;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use glam::{DVec3, Vec4};

pub(crate) use error::describe;
pub use error::{Error, ErrorKind};
pub(crate) use progress::Progress;
pub(crate) use sniff::has_model_extension;

use self::error::Fault;
use self::sniff::Format;
use self::source::Source;
use crate::scene::{Builder, Draft, MaterialId, Smoothing, TextureMap, printable};

/// Where a model's bytes come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    File(PathBuf),
    Stdin,
    Memory { name: String, bytes: Cow<'static, [u8]>, companions: Companions },
}

/// Files that a model in memory may refer to, by name.
pub(crate) type Companions = &'static [(&'static str, &'static [u8])];

/// All that makes one scene.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Request {
    pub inputs: Vec<Input>,
    /// A picture for the surfaces that have no texture of their own.
    pub texture: Option<PathBuf>,
}

#[derive(Debug)]
pub(crate) struct Loaded {
    pub draft: Draft,
    pub warnings: Vec<String>,
    /// Every file that was read: models, material libraries, buffers and textures.
    pub files: Vec<PathBuf>,
}

impl Input {
    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => printable(&path.to_string_lossy()),
            Self::Stdin => "stdin".to_owned(),
            Self::Memory { name, .. } => printable(name),
        }
    }

    pub fn file_name(&self) -> String {
        let name = self.name();
        Path::new(&name).file_name().map_or(name.clone(), |file| file.to_string_lossy().into_owned())
    }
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

    pub fn load(&self, progress: &Progress) -> Result<Loaded, Error> {
        let (mut builder, mut warnings, mut files, mut up) = (Builder::new(), Vec::new(), Vec::new(), None);
        for input in &self.inputs {
            let mut source = Source::new(input, progress);
            let format = read(input, &mut source, &mut builder).map_err(|fault| source.explain(fault))?;
            up.get_or_insert(format.up());
            source.finish(&mut warnings, &mut files);
        }
        if let Some(path) = &self.texture {
            apply_texture(path, &mut builder, &mut warnings)?;
            files.push(path.clone());
        }
        progress.begin("Joining vertices");
        Ok(Loaded { draft: builder.finish(up.unwrap_or(DVec3::Y)), warnings, files })
    }
}

fn read(input: &Input, source: &mut Source, builder: &mut Builder) -> Result<Format, Fault> {
    source.progress.begin(Progress::READING);
    let bytes = match input {
        Input::File(path) => Cow::Owned(files::read_model(path)?),
        Input::Stdin => Cow::Owned(files::read_stream(std::io::stdin().lock())?),
        Input::Memory { bytes, .. } => Cow::Borrowed(&**bytes),
    };
    let bytes = sniff::unwrap(bytes)?;
    let format = sniff::format(&bytes, &source.extension)?;
    (builder.material, builder.smoothing) = (MaterialId::DEFAULT, Smoothing::ByAngle);
    let before = builder.primitive_count();
    source.progress.check_wanted()?;
    source.progress.begin("Parsing");
    match format {
        #[cfg(feature = "obj")]
        Format::Obj => obj::read(bytes, source, builder)?,
        #[cfg(feature = "stl")]
        Format::TextStl => stl::read_text(&bytes, source, builder)?,
        #[cfg(feature = "stl")]
        Format::BinaryStl => stl::read_binary(&bytes, source, builder)?,
        #[cfg(feature = "ply")]
        Format::Ply => ply::read(&bytes, source, builder)?,
        #[cfg(feature = "gltf")]
        Format::Gltf => gltf::read(&bytes, source, builder)?,
        #[allow(unreachable_patterns, reason = "reached when a format's feature is off")]
        other => return Err(Fault::LeftOut(other.feature())),
    }
    source.progress.check_wanted()?;
    limits::PRIMITIVES.check(builder.primitive_count())?;
    limits::OBJECTS.check(builder.object_count())?;
    if builder.primitive_count() == before { Err(Fault::NothingToDraw) } else { Ok(format) }
}

fn apply_texture(path: &Path, builder: &mut Builder, warnings: &mut Vec<String>) -> Result<(), Error> {
    let name = printable(&path.to_string_lossy());
    let picture = files::read_regular(path).and_then(|bytes| picture::decode(&bytes));
    let map = TextureMap::upright(picture.map_err(|fault| Error::new(&name, &fault, None))?.into_texture());
    if !builder.has_texture_coordinates() {
        warnings.push(format!("{name}: not shown, because the model has no texture coordinates"));
        return Ok(());
    }
    for material in builder.materials_mut().iter_mut().filter(|material| material.colour_map.is_none()) {
        (material.colour, material.colour_map) = (Vec4::ONE.with_w(material.colour.w), Some(map.clone()));
    }
    Ok(())
}
