//! VTK's XML files. A *serial* one holds pieces, a *parallel* one names files that do, and a *multiblock* one has a
//! tree of blocks that name files of either kind.

mod arrays;
mod document;
mod piece;

use std::cell::Cell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use self::arrays::ArrayReader;
use self::document::{Document, XmlElement};
use super::dataset::{Block, Dataset};
use super::endings::{CUT_SHORT, ENDS_IN_ZEROS, ends_in_zeros};
use super::pieces::join;
use crate::load::error::Fault;
use crate::load::limits;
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
        if document::is_whole(bytes) {
            return self.read_document(bytes, path, greatest);
        }
        if ends_in_zeros(bytes) {
            return Err(Fault::damaged(ENDS_IN_ZEROS));
        }
        // Appended data is read as far as it goes, and the shape may be all there.
        let blocks = self.read_document(bytes, path, greatest);
        let blocks = blocks
            .map_err(|fault| if matches!(fault, Fault::Damaged(_)) { Fault::damaged(CUT_SHORT) } else { fault })?;
        self.source.warn(path.map_or(CUT_SHORT.to_owned(), |path| format!("{}: {CUT_SHORT}", path.display())));
        Ok(blocks)
    }

    fn read_document(&mut self, bytes: &[u8], path: Option<&Path>, greatest: FileKind) -> Result<Vec<Block>, Fault> {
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
            FileKind::Multiblock => {
                return root.child(&dataset_type).map_or(Ok(Vec::new()), |top| self.read_blocks(top));
            }
            FileKind::Parallel => {
                let names: Vec<_> = document.all("Piece").filter_map(|piece| piece.tag().attribute("Source")).collect();
                for (number, name) in names.iter().enumerate() {
                    self.source.progress.reach(number as f64 / names.len() as f64);
                    pieces.extend(self.read_named(name, path, FileKind::Serial)?);
                }
            }
            FileKind::Serial => {
                let reader = ArrayReader::new(&document, root, appended, &self.bytes_unpacked)?;
                reader.check_appended(&xml)?;
                let Some(parent) = root.child(&dataset_type) else {
                    return Err(Fault::damaged("it holds no dataset of its type"));
                };
                for piece in parent.children().filter(|child| child.tag().name() == "Piece") {
                    pieces.push(piece::read(piece, parent, &reader, self.source)?);
                }
            }
        }
        let dataset = join(pieces, self.source)?;
        Ok(Vec::from_iter(dataset.map(|dataset| Block {
            name: self.source.stem.clone(),
            parent: None,
            dataset: Some(dataset),
        })))
    }

    /// Depth first. A `Block` only holds others, while the datasets in a `Piece` or in `Partitions` are parts of one.
    fn read_blocks(&mut self, top: XmlElement) -> Result<Vec<Block>, Fault> {
        if top.tag().name() == "vtkPartitionedDataSet" {
            let name = self.source.stem.clone();
            return Ok(vec![Block { name, parent: None, dataset: self.read_partitions(top)? }]);
        }
        let mut blocks = Vec::new();
        let mut pending: Vec<_> = top.children().rev().map(|element| (element, None, 1)).collect();
        while let Some((element, parent, depth)) = pending.pop() {
            limits::NODE_DEPTH.check(depth)?;
            let tag = element.tag();
            let dataset = match tag.name() {
                "DataSet" | "Piece" | "Partitions" => self.read_partitions(element)?,
                "Block" => {
                    pending.extend(element.children().rev().map(|child| (child, Some(blocks.len()), depth + 1)));
                    None
                }
                _ => continue,
            };
            if dataset.is_some() || (tag.name() == "Block" && element.children().next().is_some()) {
                let given = tag.attribute("name").filter(|name| !name.is_empty()).or_else(|| tag.attribute("file"));
                let name = given.map_or_else(|| format!("block {}", tag.parsed("index").unwrap_or(0)), String::from);
                blocks.push(Block { name, parent, dataset });
            }
        }
        Ok(blocks)
    }

    /// Joins the files that an element and its children name.
    fn read_partitions(&mut self, element: XmlElement) -> Result<Option<Dataset>, Fault> {
        let mut pieces = Vec::new();
        for named in std::iter::once(element).chain(element.children()) {
            if let Some(file) = named.tag().attribute("file") {
                pieces.extend(self.read_named(&file, None, FileKind::Parallel)?);
            }
        }
        join(pieces, self.source)
    }

    /// One that cannot be read leaves a gap, and a warning.
    fn read_named(
        &mut self,
        name: &str,
        referrer: Option<&Path>,
        greatest: FileKind,
    ) -> Result<Option<Dataset>, Fault> {
        self.source.progress.check_wanted()?;
        let outcome = self.source.open(name, referrer).and_then(|file| {
            if !self.opened.insert(file.path.canonicalize().unwrap_or_else(|_| file.path.clone())) {
                return Ok(None);
            }
            let blocks =
                self.read(&file.bytes, Some(&file.path), greatest).map_err(|fault| fault.in_companion(name))?;
            Ok(blocks.into_iter().find_map(|block| block.dataset))
        });
        match outcome {
            Err(fault) if !fault.is_fatal() => {
                self.source.warn(fault);
                Ok(None)
            }
            outcome => outcome,
        }
    }
}

/// The files that are only parts of this one, if it is parallel or multiblock.
pub(in crate::load::formats) fn pieces_named_by(path: &Path) -> Vec<PathBuf> {
    let extension = crate::load::source::extension_of(path);
    let names_others = extension.starts_with("pvt") || matches!(extension.as_str(), "vtm" | "vtpd" | "vtpc");
    let Some(Ok(bytes)) = names_others.then(|| crate::load::source::files::read_regular(path)) else {
        return Vec::new();
    };
    let (xml, _) = document::split(&bytes);
    let Ok(document) = Document::parse(&xml) else { return Vec::new() };
    let pieces = document.all("Piece").filter_map(|piece| piece.tag().attribute("Source"));
    let blocks = document.all("DataSet").filter_map(|block| block.tag().attribute("file"));
    pieces.chain(blocks).map(|name| path.with_file_name(&*name)).filter(|piece| piece != path).collect()
}
