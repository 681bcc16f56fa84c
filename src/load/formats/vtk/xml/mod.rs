//! Reads VTK's XML files. A *serial* file holds pieces, a *parallel* file names serial files, and a *multiblock* file
//! has a tree of blocks that name files of either kind.

mod arrays;
mod document;
mod piece;

use std::cell::Cell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use self::arrays::ArrayReader;
use self::document::{Document, XmlElement};
use super::dataset::{Block, FlawCounts};
use super::pieces::join;
use crate::data::Grid;
use crate::load::damage::{CUT_SHORT, ENDS_IN_ZEROS, ends_in_zeros};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;

/// A file may name only files of an earlier kind, which rules out cycles.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum FileKind {
    Serial,
    Parallel,
    Multiblock,
}

/// The state that all files of one model share.
struct Files<'a, 's> {
    source: &'a mut Source<'s>,
    flaws: &'a mut FlawCounts,
    bytes_unpacked: Cell<usize>,
    opened: HashSet<PathBuf>,
}

pub(super) fn read(bytes: &[u8], flaws: &mut FlawCounts, source: &mut Source) -> Result<Vec<Block>, Fault> {
    let mut files = Files { source, flaws, bytes_unpacked: Cell::new(0), opened: HashSet::new() };
    files.read(bytes, None, FileKind::Multiblock)
}

impl Files<'_, '_> {
    /// `path` is `None` for the model's own file. A file of a later kind than `greatest` is refused.
    fn read(&mut self, bytes: &[u8], path: Option<&Path>, greatest: FileKind) -> Result<Vec<Block>, Fault> {
        if document::is_whole(bytes) {
            return self.read_document(bytes, path, greatest);
        }
        if ends_in_zeros(bytes) {
            return Err(Fault::EndsInZeros(ENDS_IN_ZEROS));
        }
        // Appended data is read as far as it goes, since the geometry may be complete.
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
                let parent = root.child(&dataset_type).ok_or(Fault::damaged("it holds no dataset of its type"))?;
                for piece in parent.children().filter(|child| child.tag().name() == "Piece") {
                    pieces.push(piece::read(piece, parent, &reader, self.flaws, self.source)?);
                }
            }
        }
        let grid = join(pieces, self.source)?;
        Ok(Vec::from_iter(grid.map(|grid| Block { name: self.source.stem.clone(), parent: None, grid: Some(grid) })))
    }

    /// Lists the blocks depth first. A `Block` element only holds others, while the datasets in a `Piece` or in
    /// `Partitions` are joined into one.
    fn read_blocks(&mut self, top: XmlElement) -> Result<Vec<Block>, Fault> {
        if top.tag().name() == "vtkPartitionedDataSet" {
            let name = self.source.stem.clone();
            return Ok(vec![Block { name, parent: None, grid: self.read_partitions(top)? }]);
        }
        let mut blocks = Vec::new();
        let mut pending: Vec<_> = top.children().rev().map(|element| (element, None, 1)).collect();
        while let Some((element, parent, depth)) = pending.pop() {
            limits::NODE_DEPTH.check(depth)?;
            let tag = element.tag();
            let grid = match tag.name() {
                "DataSet" | "Piece" | "Partitions" => self.read_partitions(element)?,
                "Block" => {
                    pending.extend(element.children().rev().map(|child| (child, Some(blocks.len()), depth + 1)));
                    None
                }
                _ => continue,
            };
            if grid.is_some() || (tag.name() == "Block" && element.children().next().is_some()) {
                let given = tag.attribute("name").filter(|name| !name.is_empty()).or_else(|| tag.attribute("file"));
                let name = given.map_or_else(|| format!("block {}", tag.parsed("index").unwrap_or(0)), String::from);
                blocks.push(Block { name, parent, grid });
            }
        }
        Ok(blocks)
    }

    /// Joins the files that an element and its children name.
    fn read_partitions(&mut self, element: XmlElement) -> Result<Option<Grid>, Fault> {
        let mut pieces = Vec::new();
        for named in std::iter::once(element).chain(element.children()) {
            if let Some(file) = named.tag().attribute("file") {
                pieces.extend(self.read_named(&file, None, FileKind::Parallel)?);
            }
        }
        join(pieces, self.source)
    }

    /// Reads a file that another one names. If it cannot be read, it is left out with a warning.
    fn read_named(&mut self, name: &str, referrer: Option<&Path>, greatest: FileKind) -> Result<Option<Grid>, Fault> {
        self.source.progress.check_wanted()?;
        let outcome = self.source.open(name, referrer).and_then(|file| {
            if !self.opened.insert(file.path.canonicalize().unwrap_or_else(|_| file.path.clone())) {
                return Ok(None);
            }
            let blocks =
                self.read(&file.bytes, Some(&file.path), greatest).map_err(|fault| fault.in_companion(name))?;
            Ok(blocks.into_iter().find_map(|block| block.grid))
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

/// Returns the files that a parallel or multiblock file names as its parts.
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
