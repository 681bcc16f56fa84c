//! LAS 1.0 to 1.4, with all its point formats, and LAZ.

use glam::{DAffine3, DVec3};
use las::point::Format;
use las::raw;

use super::cloud::{Cloud, Triple};
use super::laz;
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileBytes, Source};
use crate::scene::{Array, Builder, Numbers};

const ORDER: ByteOrder = ByteOrder::LittleEndian;
/// Of a *variable length record*, in which a file says more about itself.
const RECORD_HEADER_BYTES: usize = 54;
const DESCRIPTOR_BYTES: usize = 192;

/// The first two are kept even if they are the same everywhere.
const FIELDS: [&str; 8] = [
    "intensity",
    "classification",
    "return_number",
    "number_of_returns",
    "scan_angle",
    "user_data",
    "point_source_id",
    "gps_time",
];

/// A number that a file adds to each point.
struct ExtraField {
    array: Array,
    scalar: Scalar,
    /// Among the extra bytes.
    start: usize,
    no_data: Option<f64>,
    scale: f64,
    offset: f64,
}

struct Columns {
    header: raw::Header,
    format: Format,
    position: Triple,
    colour: Triple,
    infrared: Numbers,
    fields: [Numbers; FIELDS.len()],
    extras: Vec<ExtraField>,
}

pub(in crate::load::formats) fn read(
    bytes: FileBytes,
    source: &mut Source,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let mut columns = Columns::new(&bytes)?;
    let header = &columns.header;
    let in_64_bits = header.large_file.map_or(0, |large| large.number_of_point_records);
    let claimed = in_64_bits.max(header.number_of_point_records.into()) as usize;
    let record_bytes = usize::from(header.point_data_record_length);
    let start = header.offset_to_point_data as usize;

    let found = if columns.format.is_compressed {
        limits::PRIMITIVES.check(claimed)?;
        let Some(settings) = find_record(&bytes, header, b"laszip encoded", 22204) else {
            return Err(Fault::damaged("it is compressed, and does not say how"));
        };
        let packed = laz::Packed { file: &bytes, start, settings, points: claimed, record_bytes };
        packed.unpack(|records| columns.add(records, claimed, source))?
    } else {
        let data = bytes.get(start..).unwrap_or_default();
        let found = claimed.min(data.len() / record_bytes);
        limits::PRIMITIVES.check(found)?;
        columns.add(&data[..found * record_bytes], found, source)?;
        found
    };
    if found < claimed {
        source.warn(format_args!("only {found} of its {claimed} points can be read"));
    }
    drop(bytes);
    columns.into_cloud().add(source, builder)
}

impl Columns {
    fn new(bytes: &[u8]) -> Result<Self, Fault> {
        let damaged = |error: las::Error| Fault::damaged(format_args!("its LAS header is damaged: {error}"));
        let header = raw::Header::read_from(bytes).map_err(damaged)?;
        let mut format = Format::new(header.point_data_record_format).map_err(damaged)?;
        let Some(extra_bytes) = header.point_data_record_length.checked_sub(format.len()) else {
            return Err(Fault::damaged("its points are too short for their format"));
        };
        let descriptors = find_record(bytes, &header, b"LASF_Spec", 4).unwrap_or_default();
        let extras = extra_fields(descriptors, extra_bytes.into());
        // They are read here, which spares an allocation for each point.
        format.extra_bytes = 0;
        let position = Triple::default();
        let colour = Triple::default();
        Ok(Self { header, format, position, colour, infrared: Numbers::default(), fields: Default::default(), extras })
    }

    fn add(&mut self, records: &[u8], total: usize, source: &Source) -> Result<(), Fault> {
        for mut record in records.chunks_exact(self.header.point_data_record_length.into()) {
            let index = self.position[0].len();
            source.progress.report(index, || index as f64 / total as f64);
            let point = raw::Point::read_from(&mut record, &self.format).map_err(Fault::damaged)?;
            self.position[0].push(point.x.into());
            self.position[1].push(point.y.into());
            self.position[2].push(point.z.into());
            if let Some(colour) = point.color {
                for (channel, value) in self.colour.iter_mut().zip([colour.red, colour.green, colour.blue]) {
                    channel.push(value.into());
                }
            }
            // The crate gives None for a zero.
            self.infrared.push(point.nir.unwrap_or(0).into());
            for (numbers, value) in self.fields.iter_mut().zip(field_values(&point)) {
                numbers.push(value);
            }
            for extra in &mut self.extras {
                let stored = extra.scalar.read(&record[extra.start..], ORDER);
                let value = if Some(stored) == extra.no_data { f64::NAN } else { stored * extra.scale + extra.offset };
                extra.array.numbers.push(value);
            }
        }
        source.progress.check_wanted()
    }

    fn into_cloud(self) -> Cloud {
        let scale = DVec3::new(self.header.x_scale_factor, self.header.y_scale_factor, self.header.z_scale_factor);
        let offset = DVec3::new(self.header.x_offset, self.header.y_offset, self.header.z_offset);
        let named = FIELDS.into_iter().zip(self.fields).chain([("infrared", self.infrared)]);
        let mut fields = Vec::new();
        for (index, (name, numbers)) in named.enumerate() {
            if index < 2 || numbers.iter().any(|value| value != numbers.get(0)) {
                fields.push(Array { numbers, ..Array::empty(name, 1) });
            }
        }
        fields.extend(self.extras.into_iter().map(|extra| extra.array));
        Cloud {
            position: self.position,
            transform: DAffine3::from_translation(offset) * DAffine3::from_scale(scale),
            colour: self.format.has_color.then_some(self.colour),
            fields,
            ..Cloud::default()
        }
    }
}

#[inline]
fn field_values(point: &raw::Point) -> [f64; FIELDS.len()] {
    let classification = match point.flags {
        raw::point::Flags::TwoByte(_, class) => class & 31,
        raw::point::Flags::ThreeByte(_, _, class) => class,
    };
    [
        point.intensity.into(),
        classification.into(),
        point.flags.return_number().into(),
        point.flags.number_of_returns().into(),
        f32::from(point.scan_angle).into(),
        point.user_data.into(),
        point.point_source_id.into(),
        point.gps_time.unwrap_or(0.0),
    ]
}

/// The contents of one of the records that follow the header.
fn find_record<'a>(bytes: &'a [u8], header: &raw::Header, owner: &[u8], id: u16) -> Option<&'a [u8]> {
    let mut rest = bytes.get(header.header_size.into()..)?;
    for _ in 0..header.number_of_variable_length_records {
        let head = rest.split_off(..RECORD_HEADER_BYTES)?;
        let contents = rest.split_off(..Scalar::U16.read(&head[20..], ORDER) as usize)?;
        if head[2..].starts_with(owner) && head[18..20] == id.to_le_bytes() {
            return Some(contents);
        }
    }
    None
}

fn extra_fields(descriptors: &[u8], extra_bytes: usize) -> Vec<ExtraField> {
    use Scalar::*;
    const BY_CODE: [Scalar; 10] = [U8, I8, U16, I16, U32, I32, U64, I64, F32, F64];

    let mut fields = Vec::new();
    let mut start = 0;
    for descriptor in descriptors.chunks_exact(DESCRIPTOR_BYTES) {
        let [code, options] = [descriptor[2], descriptor[3]].map(usize::from);
        // Bytes of no type, whose number stands in place of the options.
        if code == 0 {
            start += options;
            continue;
        }
        let scalar = BY_CODE[(code - 1) % BY_CODE.len()];
        let components = (code - 1) / BY_CODE.len() + 1;
        let name = String::from_utf8_lossy(descriptor[4..36].split(|&byte| byte == 0).next().unwrap_or_default());
        for component in 0..components.min(3) {
            let option = |bit: usize, scalar: Scalar, at: usize| {
                (options >> bit & 1 == 1).then(|| scalar.read(&descriptor[at + 8 * component..], ORDER))
            };
            let widest = match scalar {
                U8 | U16 | U32 | U64 => U64,
                I8 | I16 | I32 | I64 => I64,
                F16 | F32 | F64 => F64,
            };
            if start + scalar.bytes() <= extra_bytes {
                fields.push(ExtraField {
                    array: Array::empty(
                        if components == 1 { name.to_string() } else { format!("{name}{component}") },
                        1,
                    ),
                    scalar,
                    start,
                    no_data: option(0, widest, 40),
                    scale: option(3, F64, 112).unwrap_or(1.0),
                    offset: option(4, F64, 136).unwrap_or(0.0),
                });
            }
            start += scalar.bytes();
        }
    }
    fields
}
