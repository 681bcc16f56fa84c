//! Decodes a `DataArray`. Its numbers are text or binary. Binary numbers are inline or appended, and may be compressed.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::Read;

use base64::Engine;
use rayon::prelude::*;

use super::document::{Document, XmlElement};
use crate::data::Numbers;
use crate::load::common::LENIENT_BASE64;
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::damage::{LINE_ENDS_CHANGED, SHIFTED, has_only_crlf};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::text::{excerpt, first_number};

#[derive(Clone, Copy)]
enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

/// The sizes that precede an array's bytes. An array that is not compressed is one block.
struct Header {
    block_size: usize,
    /// The size of the last block, or zero if it is as large as the others.
    last_size: usize,
    packed_sizes: Vec<usize>,
}

struct Block<'a> {
    packed: &'a [u8],
    /// The block's size after decompression, of which only the first `wanted` bytes are needed.
    size: usize,
    wanted: usize,
}

pub(super) struct ArrayReader<'a> {
    order: ByteOrder,
    header_type: Scalar,
    compressor: Option<Compressor>,
    appended: &'a [u8],
    is_base64: bool,
    /// The sorted offsets of the appended arrays.
    offsets: Vec<usize>,
    /// This counts the bytes of all files of one model, to hold them to one limit.
    bytes_unpacked: &'a Cell<usize>,
}

impl<'a> ArrayReader<'a> {
    pub fn new(
        document: &Document,
        root: XmlElement,
        appended: &'a [u8],
        bytes_unpacked: &'a Cell<usize>,
    ) -> Result<Self, Fault> {
        let says = |name, value: &str| root.tag().attribute(name).is_some_and(|own| own == value);
        let compressor = match root.tag().attribute("compressor").as_deref() {
            None | Some("") => None,
            Some("vtkZLibDataCompressor") => Some(Compressor::Zlib),
            Some("vtkLZ4DataCompressor") => Some(Compressor::Lz4),
            Some("vtkLZMADataCompressor") => Some(Compressor::Lzma),
            Some(other) => return Err(Fault::damaged(format_args!("its compressor {} is not known", excerpt(other)))),
        };
        let is_base64 =
            document.all("AppendedData").any(|data| data.tag().attribute("encoding").is_some_and(|it| it == "base64"));
        let mut offsets: Vec<_> =
            document.all("DataArray").chain(document.all("Array")).filter_map(|it| it.tag().parsed("offset")).collect();
        offsets.sort_unstable();
        Ok(Self {
            order: if says("byte_order", "BigEndian") { ByteOrder::BigEndian } else { ByteOrder::LittleEndian },
            header_type: if says("header_type", "UInt64") { Scalar::U64 } else { Scalar::U32 },
            compressor,
            appended,
            is_base64,
            offsets,
            bytes_unpacked,
        })
    }

    /// Raw data has no checksum, but a byte that is gained or lost anywhere moves its end away from its closing tag.
    pub fn check_appended(&self, xml: &str) -> Result<(), Fault> {
        let end = memchr::memmem::rfind(self.appended, b"</AppendedData");
        let (Some(end), Some(&last), false) = (end, self.offsets.last(), self.is_base64) else { return Ok(()) };
        let data = &self.appended[..end];
        let before_last_line = &data[..memchr::memrchr(b'\n', data).unwrap_or(end)];
        if has_only_crlf(xml.as_bytes()) && has_only_crlf(before_last_line) {
            return Err(Fault::damaged(LINE_ENDS_CHANGED));
        }
        let mut array = data.get(last..).unwrap_or_default();
        // An empty array may have no header at all.
        let size = if array.trim_ascii().is_empty() && last <= end {
            Some(0)
        } else {
            self.take_header(&mut array).and_then(|it| it.packed_sizes.into_iter().try_fold(0, usize::checked_add))
        };
        let size = size.ok_or(Fault::damaged(SHIFTED))?;
        let ends_at = |size: usize| array.get(size..).is_some_and(|rest| rest.trim_ascii().is_empty());
        // Some writers count the header too.
        if ends_at(size) || size.checked_sub(self.header_type.bytes()).is_some_and(ends_at) {
            return Ok(());
        }
        Err(Fault::damaged(SHIFTED))
    }

    /// Reads the header that precedes an array's bytes. Returns `None` if it is cut short.
    fn take_header(&self, stored: &mut &[u8]) -> Option<Header> {
        let mut take_size = || self.header_type.take(stored, self.order).map(|size| size as usize);
        if self.compressor.is_none() {
            return take_size().map(|size| Header { block_size: size, last_size: 0, packed_sizes: vec![size] });
        }
        let block_count = take_size()?;
        let block_size = take_size()?;
        let last_size = take_size()?;
        let packed_sizes = (0..block_count).map(|_| take_size()).collect::<Option<_>>()?;
        Some(Header { block_size, last_size, packed_sizes })
    }

    /// Returns `None` for strings and bits.
    pub fn type_of(array: XmlElement) -> Option<Scalar> {
        Scalar::named(&array.tag().attribute("type")?.to_ascii_lowercase())
    }

    /// Reads at most `most` numbers. Any others are ignored, as VTK does, and are not decompressed.
    pub fn read(&self, array: XmlElement, most: usize) -> Result<Numbers, Fault> {
        let tag = array.tag();
        let damaged = |how: &str| {
            Fault::damaged(format_args!("array {}: {how}", excerpt(&tag.attribute("Name").unwrap_or_default())))
        };
        let scalar = Self::type_of(array).ok_or_else(|| damaged("its type is not one of numbers"))?;
        let stored = match tag.attribute("format").as_deref() {
            Some("binary") => from_base64(array.texts().iter().flat_map(|text| text.bytes())).map(Cow::Owned),
            Some("appended") => tag.parsed("offset").and_then(|offset| self.appended_from(offset)),
            _ => {
                let words = array.texts().iter().flat_map(|text| text.split_ascii_whitespace());
                return from_text(words, scalar, most)
                    .map_err(|word| damaged(&format!("{} is not a number", excerpt(word))));
            }
        };
        let bytes = match &stored {
            Some(stored) => self.unpack(stored, most.saturating_mul(scalar.bytes()))?,
            None => None,
        };
        Ok(scalar.read_all(&bytes.ok_or_else(|| damaged("its data is damaged, or cut short"))?, self.order))
    }

    fn appended_from(&self, offset: usize) -> Option<Cow<'a, [u8]>> {
        if !self.is_base64 {
            return self.appended.get(offset..).map(Cow::Borrowed);
        }
        let next = self.offsets.get(self.offsets.partition_point(|&other| other <= offset)).copied();
        let digits = self.appended.get(offset..next.unwrap_or(usize::MAX).min(self.appended.len()))?;
        self.count_unpacked(digits.len() / 4).ok()?;
        from_base64(digits.iter().copied().take_while(|&byte| byte != b'<')).map(Cow::Owned)
    }

    /// Returns at most `most` of an array's bytes, or `None` if it is damaged.
    fn unpack<'s>(&self, mut stored: &'s [u8], most: usize) -> Result<Option<Cow<'s, [u8]>>, Fault> {
        if stored.is_empty() {
            return Ok(Some(Cow::default()));
        }
        let Some(Header { block_size, last_size, packed_sizes }) = self.take_header(&mut stored) else {
            return Ok(None);
        };
        let Some(compressor) = self.compressor else {
            let bytes = stored.get(..block_size.min(most));
            self.count_unpacked(bytes.map_or(0, <[u8]>::len))?;
            return Ok(bytes.map(Cow::Borrowed));
        };
        let mut blocks = Vec::new();
        let mut left = most;
        for (number, &packed_size) in packed_sizes.iter().enumerate() {
            let Some(packed) = stored.split_off(..packed_size) else { return Ok(None) };
            let size = if number + 1 == packed_sizes.len() && last_size > 0 { last_size } else { block_size };
            let wanted = size.min(left);
            left -= wanted;
            self.count_unpacked(wanted)?;
            blocks.extend((wanted > 0).then_some(Block { packed, size, wanted }));
        }
        let unpacked: Option<Vec<_>> = blocks.into_par_iter().map(|block| compressor.unpack(block)).collect();
        Ok(unpacked.map(|blocks| Cow::Owned(blocks.concat())))
    }

    fn count_unpacked(&self, bytes: usize) -> Result<(), Fault> {
        self.bytes_unpacked.set(self.bytes_unpacked.get().saturating_add(bytes));
        Ok(limits::FILE_BYTES.check(self.bytes_unpacked.get())?)
    }
}

impl Compressor {
    /// Returns `None` unless the block holds all the bytes that are wanted.
    fn unpack(self, Block { packed, size, wanted }: Block) -> Option<Vec<u8>> {
        /// LZ4 cannot compress by more than this ratio.
        const GREATEST_RATIO: usize = 256;
        const GREATEST_ZLIB_RATIO: usize = 1032;
        /// The dictionary size of LZMA's highest level.
        const LARGEST_DICTIONARY: usize = 1 << 26;
        const XZ_HEADER_BYTES: usize = 12;

        // The space is reserved first, because `read_to_end` would report a lack of memory as if it were damage.
        let mut bytes = Vec::with_capacity(wanted.min(packed.len() * GREATEST_ZLIB_RATIO) + 1);
        // Asking for one more byte makes zlib verify its checksum.
        let limit = wanted as u64 + 1;
        match self {
            Self::Zlib => _ = flate2::bufread::ZlibDecoder::new(packed).take(limit).read_to_end(&mut bytes).ok()?,
            Self::Lz4 if size <= packed.len() * GREATEST_RATIO => {
                bytes = lz4_flex::block::decompress(packed, size).ok()?
            }
            Self::Lz4 => return None,
            // The data is an XZ stream of one block. The first byte of the block's header gives that header's length.
            Self::Lzma => {
                let block = packed.strip_prefix(b"\xfd7zXZ\0").and(packed.get(XZ_HEADER_BYTES..))?;
                let data = block.get(4 * (usize::from(*block.first()?) + 1)..)?;
                let dictionary = wanted.clamp(4096, LARGEST_DICTIONARY) as u32;
                lzma_rust2::Lzma2Reader::new(data, dictionary, None).take(limit).read_to_end(&mut bytes).ok()?;
            }
        }
        bytes.truncate(wanted);
        (bytes.len() == wanted).then_some(bytes)
    }
}

/// Fails with the first word that is not a number.
fn from_text<'a>(words: impl Iterator<Item = &'a str>, scalar: Scalar, most: usize) -> Result<Numbers, &'a str> {
    let mut numbers = Numbers::default();
    for mut word in words {
        while !word.is_empty() {
            if numbers.len() == most {
                return Ok(numbers);
            }
            let (number, rest) = first_number(word).ok_or(word)?;
            numbers.push(scalar.rounded(number));
            word = rest;
        }
    }
    Ok(numbers)
}

/// A header is often encoded by itself, so padding may stand in the middle.
fn from_base64(digits: impl Iterator<Item = u8>) -> Option<Vec<u8>> {
    let digits: Vec<_> = digits.filter(|byte| !byte.is_ascii_whitespace()).collect();
    let mut bytes = Vec::new();
    for run in digits.split(|&digit| digit == b'=') {
        LENIENT_BASE64.decode_vec(run, &mut bytes).ok()?;
    }
    Some(bytes)
}
