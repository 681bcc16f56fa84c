//! ASPRS LAS 1.0 to 1.5 with all its point formats, and LAZ, which is LAS compressed by LASzip.
//!
//! The points are read in batches, so a survey's file is never in memory beside them.

mod header;
mod laz;

use glam::{DAffine3, DVec3};
use las::point::Format;
use las::raw;

use self::header::{ExtraField, Header, RecordKind, extra_fields};
use super::{Cloud, Triple, vector_at};
use crate::data::{Array, Asset, Numbers};
use crate::load::common::scalar::Scalar;
use crate::load::damage::BYTES_LOST_OR_ADDED;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileRange, OpenFile, Source};

/// The standard fields of a point. The first two are always kept, and the others only if they vary.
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

#[derive(Default)]
struct Columns {
    format: Format,
    record_bytes: usize,
    /// This maps the stored integers to file space.
    transform: DAffine3,
    position: Triple,
    colour: Triple,
    infrared: Numbers,
    fields: [Numbers; FIELDS.len()],
    extras: Vec<ExtraField>,
    withheld: usize,
}

pub(in crate::load::formats) fn read(file: OpenFile, source: &mut Source) -> Result<Asset, Fault> {
    let header = Header::read(file.all())?;
    let mut columns = Columns::new(&header)?;
    let claimed = header.points_claimed();
    let record_bytes = columns.record_bytes;

    if columns.format.is_compressed {
        let Some(settings) = header.records(RecordKind::LasZip).next() else {
            return Err(Fault::damaged("it is compressed, and does not say how"));
        };
        let start = header.raw.offset_to_point_data as usize;
        let packed = laz::Packed { file: file.all(), start, settings, claimed, record_bytes };
        packed.unpack(source, |records, total, source| columns.add(records, total, source))?;
    } else {
        let data = header.points_in(file.all());
        let records = columns.plain_records(data, &header, source)?;
        let total = records.len() / record_bytes;
        limits::PRIMITIVES.check(total)?;
        for batch in records.batches(record_bytes) {
            columns.add(&batch?, total, source)?;
        }
        if claimed > 0 && !data.len().is_multiple_of(record_bytes) {
            columns.check_not_shifted(&header)?;
        }
    }
    let found = columns.position[0].len() + columns.withheld;
    if found < claimed {
        source.warn(format_args!("only {found} of its {claimed} points can be read; it may have been cut short"));
    } else if found > claimed {
        source.warn(format_args!("it holds {found} points, and its header says {claimed}"));
    }
    if columns.withheld > 0 {
        source.warn(format_args!("left out {} of its points, which are marked as withheld", columns.withheld));
    }
    drop(file);
    Cloud { is_geographic: header.is_geographic(), ..columns.into_cloud() }.into_asset(source)
}

impl Columns {
    fn new(header: &Header) -> Result<Self, Fault> {
        let raw = &header.raw;
        let mut format = Format::new(raw.point_data_record_format).map_err(header::damaged)?;
        let Some(extra_bytes) = raw.point_data_record_length.checked_sub(format.len()) else {
            return Err(Fault::damaged("its points are too short for their format"));
        };
        // The extra bytes are read here and not by the las crate, which would allocate for each point.
        format.extra_bytes = 0;
        let scale = DVec3::new(raw.x_scale_factor, raw.y_scale_factor, raw.z_scale_factor);
        let offset = DVec3::new(raw.x_offset, raw.y_offset, raw.z_offset);
        Ok(Self {
            format,
            record_bytes: raw.point_data_record_length.into(),
            transform: DAffine3::from_translation(offset) * DAffine3::from_scale(scale),
            extras: extra_fields(header, extra_bytes.into()),
            ..Self::default()
        })
    }

    fn add(&mut self, records: &[u8], total: usize, source: &Source) -> Result<(), Fault> {
        for mut record in records.chunks_exact(self.record_bytes) {
            let index = self.position[0].len() + self.withheld;
            source.progress.report(index, || index as f64 / total as f64);
            let point = raw::Point::read_from(&mut record, &self.format).map_err(Fault::damaged)?;
            // The specification counts such a point as deleted.
            if point.flags.is_withheld() {
                self.withheld += 1;
                continue;
            }
            self.position[0].push(point.x.into());
            self.position[1].push(point.y.into());
            self.position[2].push(point.z.into());
            if let Some(colour) = point.color {
                for (channel, value) in self.colour.iter_mut().zip([colour.red, colour.green, colour.blue]) {
                    channel.push(value.into());
                }
            }
            // The las crate gives `None` for an infrared value of zero.
            self.infrared.push(point.nir.unwrap_or(0).into());
            for (numbers, value) in self.fields.iter_mut().zip(field_values(&point)) {
                numbers.push(value);
            }
            for extra in &mut self.extras {
                extra.add_point(record);
            }
        }
        source.progress.check_wanted()
    }

    /// Returns the uncompressed records that can be trusted. A writer fills in the count last, so one that was
    /// interrupted leaves more records than the header counts.
    fn plain_records<'a>(
        &self,
        data: FileRange<'a>,
        header: &Header,
        source: &mut Source,
    ) -> Result<FileRange<'a>, Fault> {
        let claimed = header.points_claimed();
        let claimed_bytes = claimed.saturating_mul(self.record_bytes);
        if data.len() != claimed_bytes {
            data.check_not_rewritten()?;
        }
        let mut records = data.part(..claimed_bytes);
        let surplus = data.part(claimed_bytes..);
        if !surplus.is_padding()? {
            let next = surplus.part(..self.record_bytes).read()?;
            let next = [0, 4, 8].map(|at| Scalar::I32.read(next.get(at..).unwrap_or_default(), header::ORDER));
            let goes_on = surplus.len().is_multiple_of(self.record_bytes) && !self.is_far_out(next.into(), header);
            if claimed == 0 || goes_on {
                records = data;
            } else {
                source.warn(format_args!("skipped {} bytes after the last point that it counts", surplus.len()));
            }
        }
        records.without_zero_tail(self.record_bytes, source)
    }

    fn check_not_shifted(&self, header: &Header) -> Result<(), Fault> {
        match (0..self.position[0].len()).find(|&index| self.is_far_out(vector_at(&self.position, index), header)) {
            Some(point) => Err(Fault::damaged(format_args!(
                "{BYTES_LOST_OR_ADDED}: its points leave the header's bounds from number {point} on"
            ))),
            None => Ok(()),
        }
    }

    /// Tests for a position far outside the header's bounds, which may be a little stale. Any three integers make a
    /// position, so nothing else shows that some bytes are not a point.
    fn is_far_out(&self, stored: DVec3, header: &Header) -> bool {
        let [low, high] = header.bounds();
        let margin = low.distance(high);
        let position = self.transform.transform_point3(stored);
        margin > 0.0 && position.distance(position.max(low).min(high)) > margin
    }

    fn into_cloud(self) -> Cloud {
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
            transform: self.transform,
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
