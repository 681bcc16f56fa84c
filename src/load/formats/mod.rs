//! The table of formats, and the choice of a reader from it. The help and the messages list formats from the table.
//!
//! The content decides a file's format, and its name settles only what the content leaves open.
//!
//! To add a format, write a module with a `read` function, declare it here, and give it a row.

mod clouds;
#[cfg(feature = "draco")]
mod draco;
#[cfg(feature = "gltf")]
mod gltf;
#[cfg(feature = "obj")]
mod obj;
#[cfg(feature = "off")]
mod off;
#[cfg(feature = "ply")]
mod ply;
#[cfg(feature = "stl")]
mod stl;
#[cfg(feature = "3mf")]
mod three_mf;
#[cfg(feature = "vtk")]
mod vtk;

mod foreign;
mod signatures;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};
use glam::DVec3;

use self::Reader::{InFolder, InParts, Whole};
use self::signatures::{Evidence, FileHead};
use super::damage::ZeroTail;
use super::error::Fault;
use super::source::{FileBytes, FileRange, Folder, Input, OpenFile, Source, entries_of, extension_of};
use crate::data::{Asset, FileConventions};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";

struct Format {
    /// The format's own name comes first, and then others that people know its files by.
    names: &'static [&'static str],
    extensions: &'static [&'static str],
    /// The up axis that the format has by convention.
    up: DVec3,
    readers: &'static [Reader],
}

/// A function that recognises a model, and one that reads it. A reader owns its file, so that it can free the bytes as
/// soon as it has parsed them.
#[derive(Clone, Copy)]
enum Reader {
    /// The whole file is read into memory first, which `limits::FILE_BYTES` bounds.
    Whole(RecogniseFile, fn(FileBytes, &mut Source) -> Result<Asset, Fault>),
    /// The reader takes only the ranges that it needs, so the file may be of any length.
    InParts(RecogniseFile, fn(OpenFile, &mut Source) -> Result<Asset, Fault>),
    /// The model is a folder, in which the reader opens the files that it needs.
    InFolder(fn(&Path) -> bool, ReadFolder),
}

type RecogniseFile = fn(&FileHead) -> Option<Evidence>;
type ReadFolder = fn(&mut Folder, &mut Source) -> Result<Asset, Fault>;

/// Expands to a reader if its Cargo feature is on, and otherwise to a stand-in that names the feature.
macro_rules! with_feature {
    ($feature:literal, $read:path) => {{
        #[cfg(feature = $feature)]
        {
            $read
        }
        #[cfg(not(feature = $feature))]
        {
            |_, _| Err(Fault::FeatureOff($feature))
        }
    }};
}

const fn format(
    names: &'static [&'static str],
    extensions: &'static [&'static str],
    up: DVec3,
    readers: &'static [Reader],
) -> Format {
    Format { names, extensions, up, readers }
}

/// Where two formats have equal evidence the later one wins, so the loosest comes first.
static FORMATS: &[Format] = &[
    format(&["OBJ"], &["obj"], DVec3::Y, &[Whole(signatures::obj, with_feature!("obj", obj::read))]),
    format(&["STL"], &["stl"], DVec3::Z, &[Whole(signatures::stl, with_feature!("stl", stl::read))]),
    format(&["PLY"], &["ply"], DVec3::Y, &[Whole(signatures::ply, with_feature!("ply", ply::read))]),
    format(&["glTF", "GLB"], &["gltf", "glb"], DVec3::Y, &[Whole(signatures::gltf, with_feature!("gltf", gltf::read))]),
    format(
        &["3MF"],
        &["3mf"],
        DVec3::Z,
        &[
            InParts(signatures::three_mf, with_feature!("3mf", three_mf::read)),
            InFolder(signatures::three_mf_folder, with_feature!("3mf", three_mf::read_folder)),
        ],
    ),
    format(&["OFF"], &["off"], DVec3::Y, &[Whole(signatures::off, with_feature!("off", off::read))]),
    format(&["Draco"], &["drc"], DVec3::Y, &[Whole(signatures::draco, with_feature!("draco", draco::read))]),
    format(
        &["VTK", "VTU", "VTP", "VTI"],
        &["vtk", "vtu", "vtp", "vti", "vts", "vtr", "pvtu", "pvtp", "pvti", "pvts", "pvtr", "vtm", "vtpd", "vtpc"],
        DVec3::Y,
        &[Whole(signatures::vtk, with_feature!("vtk", vtk::read))],
    ),
    format(
        &["LAS", "LAZ"],
        &["las", "laz"],
        DVec3::Z,
        &[InParts(signatures::las, with_feature!("las", clouds::las::read))],
    ),
    format(&["PCD"], &["pcd"], DVec3::Z, &[Whole(signatures::pcd, with_feature!("pcd", clouds::pcd::read))]),
    format(&["NumPy"], &["npy"], DVec3::Z, &[InParts(signatures::npy, with_feature!("npy", clouds::npy::read))]),
    format(
        &["XYZ", "PTS", "CSV"],
        &["xyz", "pts", "csv"],
        DVec3::Z,
        &[Whole(signatures::point_text, with_feature!("xyz", clouds::text::read))],
    ),
    format(
        &["splat"],
        &["splat"],
        DVec3::NEG_Y,
        &[InParts(signatures::splat, with_feature!("splat", clouds::splat::read))],
    ),
];

/// Tells the format of a source, and runs that format's reader on it.
pub(super) fn read(source: &mut Source) -> Result<Asset, Fault> {
    let (format, mut asset) = match source.input {
        Input::File(path) if path.is_dir() => read_folder(path, source)?,
        input => {
            let file = input.open()?;
            let zero_tail = ZeroTail::of(file.all())?;
            read_file(file, source).map_err(|fault| zero_tail.explain(fault))?
        }
    };
    asset.conventions.get_or_insert(FileConventions { usual_up: format.up, is_geographic: false });
    Ok(asset)
}

fn read_file(file: OpenFile, source: &mut Source) -> Result<(&'static Format, Asset), Fault> {
    let file = unpack(file)?;
    let (format, reader) = sniff(&FileHead::read(file.all(), &source.extension)?)?;
    let asset = match reader {
        Whole(_, read) => {
            let bytes = file.read_whole()?;
            begin_parsing(source)?;
            read(bytes, source)?
        }
        InParts(_, read) => {
            begin_parsing(source)?;
            read(file, source)?
        }
        InFolder(..) => return Err(Fault::Unknown),
    };
    Ok((format, asset))
}

fn read_folder(path: &Path, source: &mut Source) -> Result<(&'static Format, Asset), Fault> {
    let (format, read) = sniff_folder(path).ok_or(Fault::Unreadable(
        "this is a folder, not a model; only the viewer steps through one, if it is given alone",
    ))?;
    begin_parsing(source)?;
    let mut folder = Folder::new(path);
    let asset = read(&mut folder, source)?;
    source.files.append(&mut folder.opened);
    Ok((format, asset))
}

fn begin_parsing(source: &Source) -> Result<(), Fault> {
    source.progress.begin("Parsing");
    source.progress.check_wanted()
}

fn readers() -> impl Iterator<Item = (&'static Format, Reader)> {
    FORMATS.iter().flat_map(|format| format.readers.iter().map(move |&reader| (format, reader)))
}

/// Returns the format with the strongest evidence, or else fails with what the file is instead.
fn sniff(head: &FileHead) -> Result<(&'static Format, Reader), Fault> {
    // An OpenFOAM case is opened by an empty file.
    if head.text.is_empty() && head.extension != "foam" {
        return Err(Fault::Empty);
    }
    let candidates = readers().filter_map(|(format, reader)| match reader {
        Whole(recognise, _) | InParts(recognise, _) => Some((recognise(head)?, (format, reader))),
        InFolder(..) => None,
    });
    let best = candidates.max_by_key(|&(evidence, _)| evidence);
    foreign::refuse(head, best.map(|(evidence, _)| evidence))?;
    best.map(|(_, found)| found).ok_or(Fault::Unknown)
}

fn sniff_folder(path: &Path) -> Option<(&'static Format, ReadFolder)> {
    readers().find_map(|(format, reader)| match reader {
        InFolder(recognise, read) => recognise(path).then_some((format, read)),
        Whole(..) | InParts(..) => None,
    })
}

/// Takes off what may be wrapped around any format: gzip, and a byte-order mark with its encoding. A file that has
/// either is held in memory afterwards.
fn unpack(mut file: OpenFile) -> Result<OpenFile, Fault> {
    let first_bytes = |file: &OpenFile| file.all().part(..GZIP_MAGIC.len()).read().map(|bytes| bytes.to_vec());
    if first_bytes(&file)? == GZIP_MAGIC {
        file = gunzip(file.all())?;
    }
    let Some((encoding, mark_bytes)) = Encoding::for_bom(&first_bytes(&file)?) else { return Ok(file) };
    if FileHead::read(file.all(), "")?.is_stl_or_splats() {
        return Ok(file);
    }
    let bytes = file.read_whole()?;
    // What follows a UTF-8 mark is not decoded, because a text header may be followed by binary data.
    let unmarked =
        if encoding == UTF_8 { bytes[mark_bytes..].to_vec() } else { encoding.decode(&bytes).0.into_owned().into() };
    Ok(OpenFile::InMemory(FileBytes::Grown(unmarked)))
}

#[cfg(feature = "gzip")]
fn gunzip(packed: FileRange) -> Result<OpenFile<'static>, Fault> {
    use std::io::ErrorKind::{InvalidData, InvalidInput, OutOfMemory, UnexpectedEof};

    OpenFile::of_stream(flate2::read::MultiGzDecoder::new(packed.reader())).map_err(|fault| {
        let Fault::Io(error) = &fault else { return fault };
        match error.kind() {
            OutOfMemory => Fault::OutOfMemory,
            UnexpectedEof => Fault::damaged("its gzip data is cut short"),
            InvalidData | InvalidInput => Fault::damaged(format_args!("its gzip data is damaged: {error}")),
            _ => fault,
        }
    })
}

#[cfg(not(feature = "gzip"))]
fn gunzip(_: FileRange) -> Result<OpenFile<'static>, Fault> {
    Err(Fault::FeatureOff("gzip"))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aliases {
    Listed,
    Omitted,
}

/// Lists the formats as prose, with `conjunction` before the last: "OBJ, STL, PLY or glTF".
pub(crate) fn format_names(conjunction: &str, aliases: Aliases) -> String {
    let most_names = if aliases == Aliases::Listed { usize::MAX } else { 1 };
    let mut names: Vec<_> = FORMATS.iter().flat_map(|format| format.names.iter().copied().take(most_names)).collect();
    let last = names.pop().unwrap_or_default();
    format!("{} {conjunction} {last}", names.join(", "))
}

pub(crate) fn has_model_extension(path: &Path) -> bool {
    let extension = extension_of(path);
    FORMATS.iter().any(|format| format.extensions.contains(&extension.as_str()))
}

/// Returns true for a folder that is one model, such as an unzipped 3MF package. It is false if other models lie at the
/// folder's top, as they do when a package was unzipped among them, since they would otherwise be hidden.
pub(crate) fn is_model_folder(path: &Path) -> bool {
    sniff_folder(path).is_some() && !entries_of(path).any(|entry| has_model_extension(&entry))
}

/// Removes the files that are pieces of other models. Tables (CSV and NumPy) go too unless all the files are tables,
/// because those that lie beside models seldom hold points.
#[cfg(feature = "cli")]
pub(crate) fn keep_whole_models(paths: &mut Vec<PathBuf>) {
    let pieces: HashSet<_> = paths.iter().flat_map(|path| vtk::pieces_named_by(path)).collect();
    paths.retain(|path| !pieces.contains(path));
    let is_table = |path: &PathBuf| matches!(extension_of(path).as_str(), "csv" | "npy");
    if !paths.iter().all(is_table) {
        paths.retain(|path| !is_table(path));
    }
}
