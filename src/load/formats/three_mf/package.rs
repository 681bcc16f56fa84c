//! Opens a 3MF's ZIP archive, and finds the parts in it.

use std::collections::HashMap;
use std::io::Read;

use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use super::part::{Part, key};
use crate::load::common::xml::{XmlEvent, XmlReader};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::load::text;

const USUAL_ROOT: &str = "3d/3dmodel.model";

pub(super) struct Package<'a> {
    archive: ZipSliceArchive<&'a [u8]>,
    /// The archive's entries, by the [`key`] of each name.
    entries: HashMap<String, ZipEntry>,
    bytes_unpacked: usize,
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
    pub fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let archive = ZipArchive::from_slice(bytes).map_err(|error| unopened(bytes, error))?;
        let mut entries = HashMap::new();
        let mut directory = archive.entries();
        while let Some(record) = directory.next_entry().map_err(damaged)? {
            let name = String::from_utf8_lossy(record.file_path().as_bytes());
            entries
                .insert(key(&name), ZipEntry { place: record.wayfinder(), compression: record.compression_method() });
        }
        Ok(Self { archive, entries, bytes_unpacked: 0 })
    }

    pub fn read(&mut self, name: &str) -> Result<Vec<u8>, Fault> {
        let unpacked = match self.entries.get(&key(name)) {
            Some(&entry) => self.unpack(entry),
            None => Err(Fault::damaged("the archive has no such part")),
        };
        unpacked.map_err(|fault| fault.in_companion(name))
    }

    pub fn read_if_there(&mut self, name: &str) -> Result<Option<Vec<u8>>, Fault> {
        self.entries.contains_key(&key(name)).then(|| self.read(name)).transpose()
    }

    fn unpack(&mut self, entry: ZipEntry) -> Result<Vec<u8>, Fault> {
        let packed = self.archive.get_entry(entry.place).map_err(damaged)?;
        let reader: Box<dyn Read> = match entry.compression {
            CompressionMethod::STORE => Box::new(packed.data()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed.data())),
            _ => return Err(Fault::damaged("it is compressed in a way that 3MF does not allow")),
        };
        let mut bytes = Vec::new();
        let allowed = limits::FILE_BYTES.most.saturating_sub(self.bytes_unpacked) as u64;
        let outcome = packed.verifying_reader(reader).take(allowed + 1).read_to_end(&mut bytes);
        self.bytes_unpacked += bytes.len();
        limits::FILE_BYTES.check(self.bytes_unpacked)?;
        match outcome {
            Ok(_) => Ok(bytes),
            Err(error) if error.kind() == std::io::ErrorKind::OutOfMemory => Err(Fault::OutOfMemory),
            Err(error) => Err(damaged(error)),
        }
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

/// Explains why an archive did not open. A ZIP's directory is at its end, so a truncated file loses that first.
fn unopened(bytes: &[u8], error: rawzip::Error) -> Fault {
    const END_RECORD: &[u8] = b"PK\x05\x06";
    const END_RECORD_BYTES: usize = 22;

    match memchr::memmem::rfind(bytes, END_RECORD) {
        Some(start) if start + END_RECORD_BYTES <= bytes.len() => damaged(error),
        _ if bytes.ends_with(&[0; END_RECORD_BYTES]) => {
            Fault::damaged("the file ends in zeros where its ZIP directory should be")
        }
        _ => Fault::damaged("the file is cut short: its ZIP archive has no directory"),
    }
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::damaged(format_args!("its ZIP archive is damaged: {error}"))
}
