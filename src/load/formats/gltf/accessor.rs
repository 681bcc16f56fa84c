//! An *accessor* reads a buffer view as *elements*, each of a few numbers, which are its *components*.

use std::collections::HashMap;

use glam::DVec3;

use super::buffers::GltfFile;
use super::document::schema::{Sparse, SparsePart, item};
use crate::load::error::Fault;

/// An accessor without a buffer view may count this many elements, however small the file.
const ELEMENTS_ALWAYS_ALLOWED: usize = 1 << 16;

/// An accessor whose every element has been seen to lie within its buffer.
pub(super) struct AccessorData<'a> {
    pub count: usize,
    /// How many an element has.
    pub components: usize,
    component_type: ComponentType,
    is_normalised: bool,
    /// Empty if the accessor is all zeros but for its sparse elements.
    bytes: &'a [u8],
    stride: usize,
    /// Those that replace the stored ones, by index.
    sparse_elements: HashMap<usize, &'a [u8]>,
}

#[derive(Clone, Copy)]
enum ComponentType {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl GltfFile<'_> {
    pub fn accessor(&self, index: usize) -> Result<AccessorData<'_>, Fault> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        let Some(components) = components_in(&accessor.shape) else {
            return Err(damaged(index, "has a type that hither does not read"));
        };
        let component_type = component_type(index, accessor.component_type)?;
        let size = components * component_type.size();
        let mut data = AccessorData {
            count: accessor.count,
            components,
            component_type,
            is_normalised: accessor.normalized,
            bytes: &[],
            stride: size,
            sparse_elements: HashMap::new(),
        };
        if let Some(view) = accessor.buffer_view {
            let declared_stride = item(&self.document.buffer_views, view, "buffer view")?.byte_stride;
            data.stride = declared_stride.unwrap_or(0).max(size);
            let bytes = elements_within(self.view(view)?, accessor.byte_offset, data.count, data.stride, size);
            data.bytes = bytes.ok_or_else(|| overrun(index))?;
        } else if data.count > self.total_bytes().max(ELEMENTS_ALWAYS_ALLOWED) {
            return Err(damaged(index, "counts more elements than the file could describe"));
        }
        if let Some(sparse) = &accessor.sparse {
            data.sparse_elements = self.sparse_elements(index, sparse, size)?;
        }
        Ok(data)
    }

    pub fn optional_accessor(&self, index: Option<usize>) -> Result<Option<AccessorData<'_>>, Fault> {
        index.map(|index| self.accessor(index)).transpose()
    }

    pub fn attribute(
        &self,
        attributes: &HashMap<String, usize>,
        name: &str,
    ) -> Result<Option<AccessorData<'_>>, Fault> {
        self.optional_accessor(attributes.get(name).copied())
    }

    fn sparse_elements(&self, accessor: usize, sparse: &Sparse, size: usize) -> Result<HashMap<usize, &[u8]>, Fault> {
        let index_type = component_type(accessor, sparse.indices.component_type)?;
        let indices = self.sparse_part(accessor, &sparse.indices, sparse.count, index_type.size())?;
        let values = self.sparse_part(accessor, &sparse.values, sparse.count, size)?;
        let indices = indices.chunks(index_type.size()).map(|bytes| index_type.read(bytes) as usize);
        Ok(indices.zip(values.chunks(size)).collect())
    }

    /// Sparse indices and values are tightly packed, so their stride is their size.
    fn sparse_part(&self, accessor: usize, part: &SparsePart, count: usize, size: usize) -> Result<&[u8], Fault> {
        let view = self.view(part.buffer_view)?;
        elements_within(view, part.byte_offset, count, size, size).ok_or_else(|| overrun(accessor))
    }
}

/// The bytes from the first element's start to the last one's end. None if the view does not hold them all.
fn elements_within(view: &[u8], offset: usize, count: usize, stride: usize, size: usize) -> Option<&[u8]> {
    let length = match count {
        0 => 0,
        _ => (count - 1).checked_mul(stride)?.checked_add(size)?,
    };
    view.get(offset..)?.get(..length)
}

fn components_in(shape: &str) -> Option<usize> {
    match shape.to_ascii_uppercase().as_str() {
        "SCALAR" => Some(1),
        "VEC2" => Some(2),
        "VEC3" => Some(3),
        "VEC4" => Some(4),
        "MAT4" => Some(16),
        _ => None,
    }
}

fn component_type(accessor: usize, code: u32) -> Result<ComponentType, Fault> {
    ComponentType::from_code(code).ok_or_else(|| damaged(accessor, "has an unknown component type"))
}

fn overrun(accessor: usize) -> Fault {
    damaged(accessor, "runs past the end of its buffer view")
}

fn damaged(accessor: usize, how: &str) -> Fault {
    Fault::damaged(format_args!("accessor {accessor} {how}"))
}

impl AccessorData<'_> {
    /// The first `N` components of an element. What the accessor lacks is zero.
    pub fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let component_type = self.component_type;
        let stored = self.bytes_from(index).chunks_exact(component_type.size()).take(self.components);
        let mut values = [0.0; N];
        for (value, bytes) in values.iter_mut().zip(stored) {
            let raw = component_type.read(bytes);
            *value = if self.is_normalised { component_type.normalise(raw) } else { raw };
        }
        values
    }

    /// The bytes that begin with an element. Empty if it is not stored.
    fn bytes_from(&self, index: usize) -> &[u8] {
        if let Some(bytes) = self.sparse_elements.get(&index) {
            return bytes;
        }
        if index >= self.count {
            return &[];
        }
        self.bytes.get(index.saturating_mul(self.stride)..).unwrap_or_default()
    }

    pub fn vector(&self, index: usize) -> DVec3 {
        self.get(index).into()
    }

    pub fn is_all_zeros(&self) -> bool {
        self.bytes.is_empty() && self.sparse_elements.is_empty()
    }

    /// Colours and weights are fractions even when an exporter forgets to say so.
    pub fn normalised(self) -> Self {
        Self { is_normalised: true, ..self }
    }
}

impl ComponentType {
    fn from_code(code: u32) -> Option<Self> {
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
        // Little-endian, so the last byte is the highest.
        let mut bits = 0;
        for &byte in bytes.iter().rev() {
            bits = bits << 8 | u32::from(byte);
        }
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
