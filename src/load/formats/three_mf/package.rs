//! Finds the parts of a 3MF package, in its ZIP archive or in the folder that it was unzipped to.

use std::collections::HashMap;
use std::io::{self, Read};

use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder, ZipLocator};

use super::part::{Part, key};
use crate::load::common::xml::{XmlEvent, XmlReader};
use crate::load::error::Fault;
use crate::load::source::{FileRange, Folder, Source};
use crate::load::{limits, text};

const USUAL_ROOT: &str = "3d/3dmodel.model";

pub(super) struct Package<'a> {
    storage: Storage<'a>,
    bytes_unpacked: usize,
}

enum Storage<'a> {
    /// The archive's entries are listed by the [`key`] of each name.
    Zip {
        archive: ZipArchive<FileRange<'a>>,
        entries: HashMap<String, ZipEntry>,
    },
    Folder(&'a mut Folder),
}

#[derive(Clone, Copy)]
struct ZipEntry {
    place: ZipArchiveEntryWayfinder,
    compression: CompressionMethod,
}

pub(super) struct Parts {
    pub root: Part,
    /// The parts that the root refers to, by [`key`].
    pub others: HashMap<String, Part>,
}

impl<'a> Package<'a> {
    pub fn open(file: FileRange<'a>) -> Result<Self, Fault> {
        let mut buffer = vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE];
        let located = ZipLocator::new().locate_in_reader(file, &mut buffer, file.len() as u64);
        let archive = located.map_err(|(_, error)| unopened(file, error))?;
        let mut entries = HashMap::new();
        let mut directory = archive.entries(&mut buffer);
        while let Some(record) = directory.next_entry().map_err(damaged)? {
            let name = String::from_utf8_lossy(record.file_path().as_bytes());
            entries
                .insert(key(&name), ZipEntry { place: record.wayfinder(), compression: record.compression_method() });
        }
        Ok(Self { storage: Storage::Zip { archive, entries }, bytes_unpacked: 0 })
    }

    pub fn in_folder(folder: &'a mut Folder) -> Self {
        Self { storage: Storage::Folder(folder), bytes_unpacked: 0 }
    }

    pub fn read(&mut self, name: &str) -> Result<Vec<u8>, Fault> {
        self.read_if_there(name)?.ok_or_else(|| Fault::damaged("the archive has no such part").in_companion(name))
    }

    pub fn read_if_there(&mut self, name: &str) -> Result<Option<Vec<u8>>, Fault> {
        self.unpack(&key(name)).map_err(|fault| fault.in_companion(name))
    }

    fn unpack(&mut self, key: &str) -> Result<Option<Vec<u8>>, Fault> {
        let mut bytes = Vec::new();
        let allowed = limits::FILE_BYTES.most.saturating_sub(self.bytes_unpacked) as u64;
        let outcome = match &mut self.storage {
            Storage::Zip { archive, entries } => {
                let Some(entry) = entries.get(key) else { return Ok(None) };
                let packed = archive.get_entry(entry.place).map_err(damaged)?;
                let reader: Box<dyn Read> = match entry.compression {
                    CompressionMethod::STORE => Box::new(packed.reader()),
                    CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed.reader())),
                    _ => return Err(Fault::damaged("it is compressed in a way that 3MF does not allow")),
                };
                let outcome = packed.verifying_reader(reader).take(allowed + 1).read_to_end(&mut bytes);
                outcome.map_err(|error| match error.kind() {
                    io::ErrorKind::OutOfMemory => Fault::OutOfMemory,
                    _ => damaged(error),
                })
            }
            Storage::Folder(folder) => {
                // Unzipping leaves the `%20` that a package has for a space in a name.
                let names = [key, &key.replace(' ', "%20")];
                let opened = names.into_iter().find_map(|name| folder.open(name).transpose());
                let Some(file) = opened.transpose()? else { return Ok(None) };
                limits::FILE_BYTES.check(file.all().len().saturating_add(self.bytes_unpacked))?;
                file.all().reader().read_to_end(&mut bytes).map_err(Fault::from)
            }
        };
        self.bytes_unpacked += bytes.len();
        limits::FILE_BYTES.check(self.bytes_unpacked)?;
        outcome.map(|_| Some(bytes))
    }

    /// Reads the root part and the parts that it refers to, which may not refer to further ones. If one of those cannot
    /// be read, only its own objects are lost.
    pub fn read_parts(&mut self, source: &mut Source) -> Result<Parts, Fault> {
        let root_name = self.root_name().unwrap_or(USUAL_ROOT.to_owned());
        let mut root = self.read_part(&root_name, source)?;
        let mut names = root.resolve_own_name(&key(&root_name));
        names.sort_by(String::cmp);
        names.dedup();
        let mut others = HashMap::new();
        for name in names {
            source.progress.check_wanted()?;
            match self.read_part(&name, source) {
                Ok(part) => _ = others.insert(name, part),
                Err(fault) if fault.is_fatal() => return Err(fault),
                Err(fault) => source.warn(fault),
            }
        }
        Ok(Parts { root, others })
    }

    fn read_part(&mut self, name: &str, source: &mut Source) -> Result<Part, Fault> {
        let bytes = self.read(name)?;
        Part::parse(&text::decode(&bytes), source).map_err(|fault| fault.in_companion(name))
    }

    fn root_name(&mut self) -> Option<String> {
        let bytes = self.read("_rels/.rels").ok()?;
        let xml = text::decode(&bytes);
        let mut reader = XmlReader::new(&xml);
        loop {
            if let XmlEvent::Start(tag) = reader.next().ok()??
                && tag.attribute("Type").is_some_and(|kind| kind.ends_with("/3dmodel"))
            {
                return tag.attribute("Target").map(String::from);
            }
        }
    }
}

impl ReaderAt for FileRange<'_> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        self.part(offset as usize..).reader().read(buffer)
    }
}

/// Explains why an archive did not open. A ZIP's directory is at its end, so a truncated file loses that first.
fn unopened(file: FileRange, error: rawzip::Error) -> Fault {
    const END_RECORD: &[u8] = b"PK\x05\x06";
    const END_RECORD_BYTES: usize = 22;

    let Ok(bytes) = file.last(1 << 20).read() else { return damaged(error) };
    match memchr::memmem::rfind(&bytes, END_RECORD) {
        Some(start) if start + END_RECORD_BYTES <= bytes.len() => damaged(error),
        _ if bytes.ends_with(&[0; END_RECORD_BYTES]) => {
            Fault::EndsInZeros("the file ends in zeros where its ZIP directory should be")
        }
        _ => Fault::damaged("the file is cut short: its ZIP archive has no directory"),
    }
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::damaged(format_args!("its ZIP archive is damaged: {error}"))
}
