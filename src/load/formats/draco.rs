//! Decodes Draco's compressed meshes and point clouds, both as `.drc` files and for glTF's primitives.

use draco_core::{
    DataType, DecodeLimits, DecoderBuffer, GeometryAttributeType, Mesh, MeshDecoder, PointAttribute, PointCloudDecoder,
    PointIndex,
};

use crate::data::{Array, Asset, Corner, Element, PackedNormal, SurfaceBuilder};
use crate::load::common::colour_range::{White, nearest_bytes};
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileBytes, Source};

/// The header byte at this offset is 0 for a point cloud and 1 for a mesh.
const GEOMETRY_TYPE_OFFSET: usize = 7;

pub(super) struct Decoded(Mesh);

/// An attribute's values, as one tuple for each point, little-endian and tightly packed.
pub(super) struct AttributeBytes {
    pub bytes: Vec<u8>,
    pub scalar: Scalar,
    pub components: usize,
}

pub(super) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    let decoded = Decoded::new(&bytes)?;
    let named =
        |kind, components| decoded.array(decoded.0.named_attribute(kind)?).filter(|it| it.components >= components);
    let positions = named(GeometryAttributeType::Position, 3).ok_or(Fault::damaged("it has no positions"))?;
    let normals = named(GeometryAttributeType::Normal, 3);
    let uvs = named(GeometryAttributeType::TexCoord, 2);
    let colours = named(GeometryAttributeType::Color, 3);
    let brightest = colours.iter().flat_map(|it| (0..it.len()).map(|index| it.vector(index).max_element()));
    let white = White::among(brightest);

    let mut builder = SurfaceBuilder::default();
    let first = builder.next(Element::Vertex);
    let scale = white.scale_to_bytes();
    let mut corners = Vec::new();
    for index in 0..positions.len() {
        let vertex = builder.vertex(positions.vector(index)).ok_or(Fault::damaged("a position is not a number"))?;
        corners.push(Corner {
            vertex,
            normal: normals.as_ref().map_or(PackedNormal::NONE, |it| PackedNormal::new(it.vector(index).as_vec3())),
            uv: uvs.as_ref().map(|uvs| uvs.vector(index).truncate().as_vec2()),
            second_uv: None,
            colour: colours.as_ref().map(|colours| nearest_bytes(colours.vector(index) * scale)),
        });
    }
    for field in decoded.fields() {
        builder.add_field(first, field);
    }

    if decoded.faces().len() == 0 {
        for &corner in &corners {
            builder.point(corner);
        }
    }
    for face in decoded.faces() {
        let [Some(&a), Some(&b), Some(&c)] = face.map(|index| corners.get(index as usize)) else {
            return Err(Fault::damaged("a face uses a vertex that is not there"));
        };
        builder.face(&[a, b, c]);
    }
    Ok(Asset::of(&source.stem, builder.finish()))
}

impl Decoded {
    pub fn new(bytes: &[u8]) -> Result<Self, Fault> {
        let limits = DecodeLimits::default()
            .with_max_points(limits::PRIMITIVES.most as u64)
            .with_max_faces(limits::PRIMITIVES.most as u64)
            .with_max_decoded_bytes(limits::FILE_BYTES.most as u64);
        let mut buffer = DecoderBuffer::new(bytes).with_limits(limits);
        let mut mesh = Mesh::new();
        let outcome = match bytes.get(GEOMETRY_TYPE_OFFSET) {
            Some(0) => PointCloudDecoder::new().decode(&mut buffer, &mut mesh),
            _ => MeshDecoder::new().decode(&mut buffer, &mut mesh),
        };
        outcome.map_err(|error| Fault::damaged(format_args!("its Draco data cannot be read: {error}")))?;
        Ok(Self(mesh))
    }

    pub fn faces(&self) -> impl ExactSizeIterator<Item = [u32; 3]> {
        self.0.faces().iter().map(|face| face.map(|point| point.0))
    }

    pub fn attribute(&self, unique_id: u32) -> Option<AttributeBytes> {
        self.bytes_of(self.0.attribute_by_unique_id(unique_id)?)
    }

    fn bytes_of(&self, attribute: &PointAttribute) -> Option<AttributeBytes> {
        let scalar = match attribute.data_type() {
            DataType::Int8 => Scalar::I8,
            DataType::Uint8 | DataType::Bool => Scalar::U8,
            DataType::Int16 => Scalar::I16,
            DataType::Uint16 => Scalar::U16,
            DataType::Int32 => Scalar::I32,
            DataType::Uint32 => Scalar::U32,
            DataType::Int64 => Scalar::I64,
            DataType::Uint64 => Scalar::U64,
            DataType::Float32 => Scalar::F32,
            DataType::Float64 => Scalar::F64,
            DataType::Invalid => return None,
        };
        let components = Some(usize::from(attribute.num_components())).filter(|&components| components > 0)?;
        let size = components * scalar.bytes();
        let mut bytes = Vec::new();
        for point in 0..self.0.num_points() as u32 {
            let start = attribute.mapped_index(PointIndex(point)).0 as usize * size;
            bytes.extend_from_slice(attribute.buffer().data().get(start..start + size)?);
        }
        Some(AttributeBytes { bytes, scalar, components })
    }

    fn array(&self, attribute: &PointAttribute) -> Option<Array> {
        let AttributeBytes { bytes, scalar, components } = self.bytes_of(attribute)?;
        Some(Array { numbers: scalar.read_all(&bytes, ByteOrder::LittleEndian), ..Array::empty("", components) })
    }

    /// Returns the generic attributes that have a name.
    fn fields(&self) -> impl Iterator<Item = Array> {
        let attributes = (0..self.0.num_attributes()).map(|index| self.0.attribute(index));
        let generic = attributes.filter(|attribute| attribute.attribute_type() == GeometryAttributeType::Generic);
        generic.filter_map(|attribute| {
            let name = self.0.attribute_metadata_by_unique_id(attribute.unique_id())?.metadata().get_string("name")?;
            Some(Array { name: name.to_owned(), ..self.array(attribute)? })
        })
    }
}
