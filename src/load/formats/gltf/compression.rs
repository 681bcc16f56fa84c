//! Decompresses Draco and meshopt data into new buffers, and points the document at them. The rest of the reader then
//! sees plain glTF.

use super::schema::{self, Document, item};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileBytes, Source};

/// Appends decompressed buffers to the file's own, within the limit on a file's size.
struct Unpacker<'a, 'b> {
    buffers: &'a mut Vec<FileBytes<'b>>,
    unpacked_bytes: usize,
}

/// Data that cannot be decompressed is left as it is, so only the primitives that use it are lost.
pub(super) fn unpack(document: &mut Document, buffers: &mut Vec<FileBytes>, source: &mut Source) -> Result<(), Fault> {
    let mut unpacker = Unpacker { buffers, unpacked_bytes: 0 };
    for (index, view) in document.buffer_views.iter_mut().enumerate() {
        let Some(packed) = view.extensions.meshopt.take() else { continue };
        match meshopt(&packed, unpacker.buffers) {
            Ok(bytes) => *view = schema::BufferView { byte_stride: view.byte_stride, ..unpacker.add(bytes)? },
            Err(fault) => warn_or_fail(fault, format_args!("buffer view {index}"), source)?,
        }
    }
    let Document { meshes, buffer_views, accessors, .. } = document;
    for (index, mesh) in meshes.iter_mut().enumerate() {
        for primitive in mesh.primitives.iter_mut().filter(|primitive| primitive.extensions.draco.is_some()) {
            source.progress.check_wanted()?;
            if let Err(fault) = unpacker.draco(primitive, buffer_views, accessors) {
                warn_or_fail(fault, format_args!("mesh {index}"), source)?;
            }
        }
    }
    Ok(())
}

fn warn_or_fail(fault: Fault, place: std::fmt::Arguments, source: &mut Source) -> Result<(), Fault> {
    if fault.is_fatal() {
        return Err(fault);
    }
    source.warn(format_args!("{place}: {fault}"));
    Ok(())
}

fn byte_range<'a>(buffers: &'a [FileBytes], buffer: usize, offset: usize, length: usize) -> Result<&'a [u8], Fault> {
    let bytes = item(buffers, buffer, "buffer")?.get(offset..).and_then(|rest| rest.get(..length));
    bytes.ok_or_else(|| Fault::damaged("its compressed data runs past the end of its buffer"))
}

impl Unpacker<'_, '_> {
    /// Adds a buffer, and returns a view of the whole of it.
    fn add(&mut self, bytes: Vec<u8>) -> Result<schema::BufferView, Fault> {
        self.unpacked_bytes += bytes.len();
        limits::FILE_BYTES.check(self.unpacked_bytes)?;
        let view = schema::BufferView { buffer: self.buffers.len(), byte_length: bytes.len(), ..Default::default() };
        self.buffers.push(FileBytes::Grown(bytes));
        Ok(view)
    }

    #[cfg(feature = "draco")]
    fn draco(
        &mut self,
        primitive: &mut schema::Primitive,
        views: &mut Vec<schema::BufferView>,
        accessors: &mut Vec<schema::Accessor>,
    ) -> Result<(), Fault> {
        use super::accessor::{COMPONENT_TYPES, SHAPES};
        use crate::load::common::scalar::Scalar;
        use crate::load::formats::draco::{AttributeBytes, Decoded};

        let Some(packed) = primitive.extensions.draco.take() else { return Ok(()) };
        let view = item(views, packed.buffer_view, "buffer view")?;
        let decoded = Decoded::new(byte_range(self.buffers, view.buffer, view.byte_offset, view.byte_length)?)?;
        let mut add_accessor = |AttributeBytes { bytes, scalar, components }, replaced: Option<usize>| {
            let code = COMPONENT_TYPES.into_iter().find(|&(_, known)| known == scalar);
            let lacking = || Fault::damaged("a Draco attribute has a type that glTF lacks");
            let (component_type, _) = code.ok_or_else(lacking)?;
            let (shape, _) = SHAPES[..4].get(components - 1).ok_or_else(lacking)?;
            accessors.push(schema::Accessor {
                buffer_view: Some(views.len()),
                component_type,
                normalized: replaced.and_then(|index| accessors.get(index)).is_some_and(|old| old.normalized),
                count: bytes.len() / (components * scalar.bytes()),
                shape: (*shape).to_owned(),
                ..Default::default()
            });
            views.push(self.add(bytes)?);
            Ok::<_, Fault>(accessors.len() - 1)
        };

        for (name, id) in packed.attributes {
            let attribute =
                decoded.attribute(id).ok_or_else(|| Fault::damaged(format_args!("its Draco data lacks {name}")))?;
            let accessor = add_accessor(attribute, primitive.attributes.get(&name).copied())?;
            primitive.attributes.insert(name, accessor);
        }
        if decoded.faces().len() > 0 {
            let bytes = decoded.faces().flatten().flat_map(u32::to_le_bytes).collect();
            primitive.indices = Some(add_accessor(AttributeBytes { bytes, scalar: Scalar::U32, components: 1 }, None)?);
            // A strip is decoded as its triangles.
            primitive.mode = None;
        }
        Ok(())
    }

    #[cfg(not(feature = "draco"))]
    fn draco(
        &mut self,
        _: &mut schema::Primitive,
        _: &[schema::BufferView],
        _: &[schema::Accessor],
    ) -> Result<(), Fault> {
        Err(Fault::FeatureOff("draco"))
    }
}

#[cfg(feature = "meshopt")]
fn meshopt(packed: &schema::Meshopt, buffers: &[FileBytes]) -> Result<Vec<u8>, Fault> {
    use meshoptimizer_rs::{Limits, Workspace, codec};

    /// No meshopt codec compresses more than this, so a count that implies more is not trusted.
    const GREATEST_RATIO: usize = 1100;

    let &schema::Meshopt { buffer, byte_offset, byte_length, byte_stride: stride, count, .. } = packed;
    let bytes = byte_range(buffers, buffer, byte_offset, byte_length)?;
    if count.saturating_mul(stride) > bytes.len() * GREATEST_RATIO {
        return Err(Fault::damaged(format_args!("it is too short for the {count} elements that it claims")));
    }
    limits::FILE_BYTES.check(count * stride)?;
    let workspace = &mut Workspace::new(Limits { max_bytes: limits::FILE_BYTES.most, max_work: u64::MAX });
    let damaged = |error| Fault::damaged(format_args!("its meshopt data cannot be read: {error}"));
    let unknown = |name: &str| Fault::damaged(format_args!("meshopt has no {}", crate::load::text::excerpt(name)));

    let mut unpacked = match packed.mode.as_str() {
        "ATTRIBUTES" => codec::decode_vertex_buffer(count, stride, bytes, workspace).map_err(damaged)?,
        "TRIANGLES" => codec::decode_index_buffer(count, stride, bytes, workspace).map_err(damaged)?,
        "INDICES" => codec::decode_index_sequence(count, stride, bytes, workspace).map_err(damaged)?,
        mode => return Err(unknown(mode)),
    };
    let filter = match packed.filter.as_str() {
        "" | "NONE" => return Ok(unpacked),
        "OCTAHEDRAL" => codec::decode_filter_oct,
        "QUATERNION" => codec::decode_filter_quat,
        "EXPONENTIAL" => codec::decode_filter_exp,
        "COLOR" => codec::decode_filter_color,
        filter => return Err(unknown(filter)),
    };
    filter(&mut unpacked, count, stride, workspace).map_err(damaged)?;
    Ok(unpacked)
}

#[cfg(not(feature = "meshopt"))]
fn meshopt(_: &schema::Meshopt, _: &[FileBytes]) -> Result<Vec<u8>, Fault> {
    Err(Fault::FeatureOff("meshopt"))
}
