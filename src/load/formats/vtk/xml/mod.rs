//! VTK's XML files. A *serial* one holds pieces, a *parallel* one names files that do, and a *multiblock* one names
//! files of either kind.

mod arrays;
mod document;
mod piece;

use std::cell::Cell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use self::arrays::ArrayReader;
use self::document::Document;
use super::dataset::Block;
use super::pieces::join;
use crate::load::error::Fault;
use crate::load::source::Source;

/// Each may name only files of a lesser kind, so none can name itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum FileKind {
    Serial,
    Parallel,
    Multiblock,
}

/// What all the files of one model share.
struct Files<'a, 's> {
    source: &'a mut Source<'s>,
    bytes_unpacked: Cell<usize>,
    opened: HashSet<PathBuf>,
}

pub(super) fn read(bytes: &[u8], source: &mut Source) -> Result<Vec<Block>, Fault> {
    Files { source, bytes_unpacked: Cell::new(0), opened: HashSet::new() }.read(bytes, None, FileKind::Multiblock)
}

impl Files<'_, '_> {
    /// `path` is None for the model's own file.
    fn read(&mut self, bytes: &[u8], path: Option<&Path>, greatest: FileKind) -> Result<Vec<Block>, Fault> {
        let (xml, appended) = document::split(bytes);
        let document = Document::parse(&xml)?;
        let root = document.all("VTKFile").next().ok_or(Fault::damaged("it has no VTKFile element"))?;
        let dataset_type = root.tag().attribute("type").unwrap_or_default();
        let kind = match &*dataset_type {
            "Collection" => {
                return Err(Fault::Unreadable("this is a list of time steps; open the folder that holds them"));
            }
            name if name.ends_with("AMR") => {
                return Err(Fault::Unreadable("this is an adaptive grid; open the files of one of its levels"));
            }
            "vtkMultiBlockDataSet" | "vtkPartitionedDataSet" | "vtkPartitionedDataSetCollection" => {
                FileKind::Multiblock
            }
            name if name.starts_with('P') && name != "PolyData" => FileKind::Parallel,
            _ => FileKind::Serial,
        };
        if kind > greatest {
            return Err(Fault::damaged("it names other files, where it should hold a piece"));
        }

        let mut pieces = Vec::new();
        match kind {
            FileKind::Multiblock => return self.read_blocks(&document),
            FileKind::Parallel => {
                let names: Vec<_> = document.all("Piece").filter_map(|piece| piece.tag().attribute("Source")).collect();
                for (number, name) in names.iter().enumerate() {
                    self.source.progress.reach(number as f64 / names.len() as f64);
                    pieces
                        .extend(self.read_named(name, path, FileKind::Serial)?.into_iter().map(|block| block.dataset));
                }
            }
            FileKind::Serial => {
                let reader = ArrayReader::new(&document, root, appended, &self.bytes_unpacked)?;
                let Some(parent) = root.child(&dataset_type) else {
                    return Err(Fault::damaged("it holds no dataset of its type"));
                };
                for piece in parent.children().filter(|child| child.tag().name() == "Piece") {
                    pieces.push(piece::read(piece, parent, &reader, self.source)?);
                }
            }
        }
        let dataset = join(pieces, self.source)?;
        Ok(Vec::from_iter(dataset.map(|dataset| Block { name: self.source.stem.clone(), dataset })))
    }

    fn read_blocks(&mut self, document: &Document) -> Result<Vec<Block>, Fault> {
        let mut blocks = Vec::new();
        for tag in document.all("DataSet").map(|block| block.tag()) {
            let Some(file) = tag.attribute("file") else { continue };
            let name = tag.attribute("name").unwrap_or_else(|| file.clone());
            let datasets = self.read_named(&file, None, FileKind::Parallel)?;
            blocks.extend(datasets.into_iter().map(|block| Block { name: name.to_string(), ..block }));
        }
        Ok(blocks)
    }

    /// One that cannot be read leaves a gap, and a warning.
    fn read_named(&mut self, name: &str, referrer: Option<&Path>, greatest: FileKind) -> Result<Vec<Block>, Fault> {
        self.source.progress.check_wanted()?;
        let outcome = self.source.open(name, referrer).and_then(|file| {
            if !self.opened.insert(file.path.canonicalize().unwrap_or_else(|_| file.path.clone())) {
                return Ok(Vec::new());
            }
            let blocks = self.read(&file.bytes, Some(&file.path), greatest);
            blocks.map_err(|fault| fault.in_companion(name))
        });
        match outcome {
            Err(fault) if !fault.is_fatal() => {
                self.source.warn(fault);
                Ok(Vec::new())
            }
            outcome => outcome,
        }
    }
}

/// The files that are only parts of this one, if it is parallel or multiblock.
pub(in crate::load::formats) fn pieces_named_by(path: &Path) -> Vec<PathBuf> {
    let extension = crate::load::source::extension_of(path);
    let names_others = extension.starts_with("pvt") || extension == "vtm";
    let Some(Ok(bytes)) = names_others.then(|| crate::load::source::files::read_regular(path)) else {
        return Vec::new();
    };
    let (xml, _) = document::split(&bytes);
    let Ok(document) = Document::parse(&xml) else { return Vec::new() };
    let pieces = document.all("Piece").filter_map(|piece| piece.tag().attribute("Source"));
    let blocks = document.all("DataSet").filter_map(|block| block.tag().attribute("file"));
    pieces.chain(blocks).map(|name| path.with_file_name(&*name)).filter(|piece| piece != path).collect()
}
