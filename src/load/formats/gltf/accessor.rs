//! Reads glTF's accessors. An *accessor* presents a buffer view as *elements*, each made of a few numbers called
//! *components*.

use std::collections::HashMap;

use glam::DVec3;

use super::buffers::GltfFile;
use super::schema::{Primitive, Sparse, SparsePart, item};
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::error::Fault;

/// An accessor without a buffer view may have this many elements, however small the file is.
const ELEMENTS_ALWAYS_ALLOWED: usize = 1 << 16;

/// The component types, by their OpenGL codes. glTF forbids 5124, but exporters write it.
pub(super) const COMPONENT_TYPES: [(u32, Scalar); 7] = [
    (5120, Scalar::I8),
    (5121, Scalar::U8),
    (5122, Scalar::I16),
    (5123, Scalar::U16),
    (5124, Scalar::I32),
    (5125, Scalar::U32),
    (5126, Scalar::F32),
];

/// The types of element that hither reads, with their numbers of components.
pub(super) const SHAPES: [(&str, usize); 5] = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];

/// An accessor whose elements are all known to lie within its buffer.
pub(super) struct AccessorData<'a> {
    pub count: usize,
    /// The number of components in each element.
    pub components: usize,
    component_type: Scalar,
    is_normalised: bool,
    /// This is empty if the accessor has no buffer view, and so is all zeros apart from its sparse elements.
    bytes: &'a [u8],
    stride: usize,
    /// The elements that override the stored ones, by index.
    sparse_elements: HashMap<usize, &'a [u8]>,
}

impl GltfFile<'_> {
    pub fn accessor(&self, index: usize) -> Result<AccessorData<'_>, Fault> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        let shape = SHAPES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(&accessor.shape));
        let (_, components) = shape.ok_or_else(|| damaged(index, "has a type that hither does not read"))?;
        let component_type = component_type(index, accessor.component_type)?;
        let size = components * component_type.bytes();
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

    /// Counts an accessor's elements that lie in the run of zeros at the end of its buffer, which is the sign of an
    /// unfinished download. Returns 0 if there are only a few.
    pub fn elements_in_zero_tail(&self, index: usize) -> usize {
        const FEWEST_ELEMENTS: usize = 6;

        let Ok(data) = self.accessor(index) else { return 0 };
        let accessor = &self.document.accessors[index];
        let Some(view) = accessor.buffer_view.filter(|_| accessor.sparse.is_none()) else { return 0 };
        let view = &self.document.buffer_views[view];
        let zeros_start = self.buffers[view.buffer].len() - self.zero_tails[view.buffer];
        let before_zeros = zeros_start.saturating_sub(view.byte_offset + accessor.byte_offset).div_ceil(data.stride);
        Some(data.count.saturating_sub(before_zeros)).filter(|&count| count >= FEWEST_ELEMENTS).unwrap_or(0)
    }

    /// Returns a primitive's positions, without any that were lost to zeros at the end of a broken copy.
    pub fn positions(&self, primitive: &Primitive) -> Result<AccessorData<'_>, Fault> {
        let missing = || Fault::damaged("it has no positions");
        let &index = primitive.attributes.get("POSITION").ok_or_else(missing)?;
        let mut positions = Some(self.accessor(index)?).filter(|data| !data.is_all_zeros()).ok_or_else(missing)?;
        let lost = self.positions_lost(primitive);
        if lost > 0 {
            // The position in which the zeros begin is damaged too.
            positions.count = positions.count.saturating_sub(lost + 1);
        }
        Ok(positions)
    }

    /// Counts a primitive's positions that were lost to zeros at the end of the buffer. The tip of a cone may really be
    /// at the origin many times over, so the zeros count only if all three corners of some face are among them.
    pub fn positions_lost(&self, primitive: &Primitive) -> usize {
        let Some(&positions) = primitive.attributes.get("POSITION") else { return 0 };
        let zeros = self.elements_in_zero_tail(positions);
        let indices = primitive.indices.filter(|&indices| zeros > 0 && self.elements_in_zero_tail(indices) == 0);
        let Ok(Some(indices)) = self.optional_accessor(indices) else { return zeros };
        let first_zero = self.document.accessors[positions].count - zeros;
        let is_zero = |corner: usize| indices.integer(corner) >= first_zero;
        if (0..indices.count / 3).any(|face| (3 * face..3 * face + 3).all(is_zero)) { zeros } else { 0 }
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
        // Sparse indices and values are tightly packed, so their stride is their size.
        let bytes_of = |part: &SparsePart, size: usize| {
            let view = self.view(part.buffer_view)?;
            elements_within(view, part.byte_offset, sparse.count, size, size).ok_or_else(|| overrun(accessor))
        };
        let indices = bytes_of(&sparse.indices, index_type.bytes())?;
        let values = bytes_of(&sparse.values, size)?;
        let indices =
            indices.chunks(index_type.bytes()).map(|bytes| index_type.read(bytes, ByteOrder::LittleEndian) as usize);
        Ok(indices.zip(values.chunks(size)).collect())
    }
}

/// Returns the bytes from the start of the first element to the end of the last, if the view holds them all.
fn elements_within(view: &[u8], offset: usize, count: usize, stride: usize, size: usize) -> Option<&[u8]> {
    let length = if count == 0 { 0 } else { (count - 1).checked_mul(stride)?.checked_add(size)? };
    view.get(offset..)?.get(..length)
}

fn component_type(accessor: usize, code: u32) -> Result<Scalar, Fault> {
    let known = COMPONENT_TYPES.into_iter().find(|&(known, _)| known == code);
    known.map(|(_, scalar)| scalar).ok_or_else(|| damaged(accessor, "has an unknown component type"))
}

fn overrun(accessor: usize) -> Fault {
    damaged(accessor, "runs past the end of its buffer view")
}

fn damaged(accessor: usize, how: &str) -> Fault {
    Fault::damaged(format_args!("accessor {accessor} {how}"))
}

impl AccessorData<'_> {
    /// Returns the first `N` components of an element. A missing element or component is zero.
    pub fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let component_type = self.component_type;
        let stored = self.bytes_from(index).chunks_exact(component_type.bytes()).take(self.components);
        let mut values = [0.0; N];
        for (value, bytes) in values.iter_mut().zip(stored) {
            let raw = component_type.read(bytes, ByteOrder::LittleEndian);
            *value = if self.is_normalised { as_fraction(raw, component_type) } else { raw };
        }
        values
    }

    /// Returns the bytes from the start of an element on, or no bytes if the element is not stored.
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

    /// Returns an element that is an index.
    pub fn integer(&self, index: usize) -> usize {
        let [value] = self.get(index);
        value as usize
    }

    /// Returns the stored bytes and their stride, if the elements are vectors of three floats that can be read in bulk.
    pub fn float_vectors(&self) -> Option<(&[u8], usize)> {
        let is_plain = self.component_type == Scalar::F32 && self.components == 3 && self.sparse_elements.is_empty();
        // The count may have been lowered, to leave out a damaged end.
        let bytes = &self.bytes[..self.bytes.len().min(self.count.saturating_mul(self.stride))];
        (is_plain && self.stride <= bytes.len()).then_some((bytes, self.stride))
    }

    /// Returns the stored bytes and their type, if the elements are tightly packed scalars that can be read in bulk.
    pub fn packed_scalars(&self) -> Option<(&[u8], Scalar)> {
        let is_plain = self.stride == self.component_type.bytes() && !self.is_normalised;
        (is_plain && self.sparse_elements.is_empty()).then_some((self.bytes, self.component_type))
    }

    fn is_all_zeros(&self) -> bool {
        self.bytes.is_empty() && self.sparse_elements.is_empty()
    }

    /// Reads integers as fractions. Colours and weights are fractions even when an exporter forgets to say so.
    pub fn normalised(self) -> Self {
        Self { is_normalised: true, ..self }
    }
}

fn as_fraction(value: f64, scalar: Scalar) -> f64 {
    match scalar {
        Scalar::I8 => (value / 127.0).max(-1.0),
        Scalar::I16 => (value / 32767.0).max(-1.0),
        Scalar::U8 => value / 255.0,
        Scalar::U16 => value / 65535.0,
        _ => value,
    }
}
