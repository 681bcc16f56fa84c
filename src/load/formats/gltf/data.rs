//! glTF's binary data. A *buffer* is bytes, a *view* is a stretch of one, and an *accessor* reads a view as numbers.

use std::borrow::Cow;
use std::collections::HashMap;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use glam::DVec3;

use super::schema::{Document, SparsePart, item};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;

pub(super) struct Data<'a> {
    pub document: &'a Document,
    buffers: Vec<Cow<'a, [u8]>>,
}

/// An accessor whose every element has been seen to lie within its buffer.
pub(super) struct Table<'a> {
    pub count: usize,
    pub width: usize,
    component: Component,
    is_normalised: bool,
    /// Empty if the accessor is all zeros but for its replacements.
    bytes: &'a [u8],
    stride: usize,
    replacements: HashMap<usize, &'a [u8]>,
}

#[derive(Clone, Copy)]
enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl<'a> Data<'a> {
    /// `embedded` is a GLB's binary chunk.
    pub fn open(document: &'a Document, embedded: &'a [u8], source: &mut Source) -> Result<Self, Fault> {
        let (mut buffers, mut faults, mut total) = (Vec::new(), Vec::new(), 0);
        for buffer in &document.buffers {
            let fetched = buffer.uri.as_ref().map_or(Ok(embedded.into()), |uri| fetch(uri, source));
            buffers.push(fetched.map_err(|fault| faults.push(fault)).unwrap_or_default());
            total += buffers.last().map_or(0, |buffer: &Cow<[u8]>| buffer.len());
            limits::FILE_BYTES.check(total)?;
        }
        // While any buffer is there, the missing one may hold only an animation.
        if !faults.is_empty() && faults.len() == buffers.len() {
            return Err(faults.swap_remove(0));
        }
        faults.into_iter().for_each(|fault| source.warn(fault));
        Ok(Self { document, buffers })
    }

    pub fn view(&self, index: usize) -> Result<&[u8], Fault> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let rest = item(&self.buffers, view.buffer, "buffer")?.get(view.byte_offset..);
        let bytes = rest.map(|rest| &rest[..view.byte_length.min(rest.len())]);
        bytes.ok_or_else(|| Fault::damaged(format_args!("buffer view {index} runs past the end of its buffer")))
    }

    pub fn table(&self, index: usize) -> Result<Table<'_>, Fault> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        let bad = |why: &str| Fault::damaged(format_args!("accessor {index} {why}"));
        let component = |code| Component::coded(code).ok_or_else(|| bad("has an unknown component type"));
        let stretch = |view: usize, offset: usize, count: usize, stride: usize, size: usize| {
            let length = count.checked_sub(1).map_or(Some(0), |gaps| gaps.checked_mul(stride)?.checked_add(size));
            let bytes = self.view(view)?.get(offset..).zip(length).and_then(|(rest, length)| rest.get(..length));
            bytes.ok_or_else(|| bad("runs past the end of its buffer view"))
        };
        let width = match &*accessor.shape.to_ascii_uppercase() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            _ => return Err(bad("has a type that hither does not read")),
        };
        let (count, kind) = (accessor.count, component(accessor.component_type)?);
        let size = width * kind.size();
        let mut table = Table {
            count,
            width,
            component: kind,
            is_normalised: accessor.normalized,
            bytes: &[],
            stride: size,
            replacements: HashMap::new(),
        };
        if let Some(view) = accessor.buffer_view {
            table.stride = item(&self.document.buffer_views, view, "buffer view")?.byte_stride.unwrap_or(0).max(size);
            table.bytes = stretch(view, accessor.byte_offset, count, table.stride, size)?;
        } else if count > self.buffers.iter().map(|buffer| buffer.len()).sum::<usize>().max(1 << 16) {
            return Err(bad("counts more elements than the file could describe"));
        }
        if let Some(sparse) = &accessor.sparse {
            let packed = |part: &SparsePart, size| {
                Ok::<_, Fault>(stretch(part.buffer_view, part.byte_offset, sparse.count, size, size)?.chunks(size))
            };
            let place = component(sparse.indices.component_type)?;
            let places = packed(&sparse.indices, place.size())?.map(|bytes| place.read(bytes) as usize);
            table.replacements = places.zip(packed(&sparse.values, size)?).collect();
        }
        Ok(table)
    }

    pub fn attribute(&self, attributes: &HashMap<String, usize>, name: &str) -> Result<Option<Table<'_>>, Fault> {
        attributes.get(name).map(|&index| self.table(index)).transpose()
    }
}

impl Table<'_> {
    /// The first `N` numbers of an element. What the table lacks is zero.
    pub fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let stored = || self.bytes.get(index.checked_mul(self.stride)?..).filter(|_| index < self.count);
        let bytes = self.replacements.get(&index).copied().or_else(stored).unwrap_or_default();
        let mut components = bytes.chunks_exact(self.component.size()).take(self.width);
        std::array::from_fn(|_| {
            let value = components.next().map_or(0.0, |bytes| self.component.read(bytes));
            if self.is_normalised { self.component.normalise(value) } else { value }
        })
    }

    pub fn vector(&self, index: usize) -> DVec3 {
        self.get(index).into()
    }

    pub fn is_all_zeros(&self) -> bool {
        self.bytes.is_empty() && self.replacements.is_empty()
    }

    /// Colours and weights are fractions even when an exporter forgets to say so.
    pub fn into_fractions(self) -> Self {
        Self { is_normalised: true, ..self }
    }
}

impl Component {
    fn coded(code: u32) -> Option<Self> {
        Some(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5124 | 5125 => Self::U32,
            5126 => Self::F32,
            _ => return None,
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    fn read(self, bytes: &[u8]) -> f64 {
        let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
        match self {
            Self::I8 => (bits as i8).into(),
            Self::I16 => (bits as i16).into(),
            Self::U8 | Self::U16 | Self::U32 => bits.into(),
            Self::F32 => f32::from_bits(bits).into(),
        }
    }

    fn normalise(self, value: f64) -> f64 {
        match self {
            Self::I8 => (value / 127.0).max(-1.0),
            Self::I16 => (value / 32767.0).max(-1.0),
            Self::U8 => value / 255.0,
            Self::U16 => value / 65535.0,
            Self::U32 | Self::F32 => value,
        }
    }
}

/// The bytes that a URI holds, or those of the file that it names.
pub(super) fn fetch(uri: &str, source: &mut Source) -> Result<Cow<'static, [u8]>, Fault> {
    const BASE64: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        GeneralPurposeConfig::new()
            .with_decode_padding_mode(DecodePaddingMode::Indifferent)
            .with_decode_allow_trailing_bits(true),
    );
    let unescaped = percent_encoding::percent_decode_str;
    match uri
        .split_once(',')
        .filter(|(kind, _)| kind.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:")))
    {
        Some((kind, data)) if kind.to_ascii_lowercase().ends_with(";base64") => {
            let digits: Vec<_> = unescaped(data).filter(|byte| !byte.is_ascii_whitespace()).collect();
            BASE64.decode(digits).map(Cow::Owned).map_err(|_| Fault::damaged("a data URI is not valid base64"))
        }
        Some((_, data)) => Ok(unescaped(data).collect()),
        // Some exporters do not escape, so a name with a per cent sign in it is also tried as written.
        None => {
            let file = source.open(&unescaped(uri).decode_utf8_lossy(), None);
            Ok(file.or_else(|fault| source.open(uri, None).map_err(|_| fault))?.bytes)
        }
    }
}
