//! The Point Cloud Library's PCD: a header that names the fields of a point, and then the points as text, as binary
//! records, or compressed with LZF.

use std::collections::HashMap;

use super::meanings;
use crate::data::{Array, Asset, Numbers};
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::damage::{self, Length};
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::{FileBytes, Source};
use crate::load::text::{self, TextLines, excerpt};

const ORDER: ByteOrder = ByteOrder::LittleEndian;

struct Header {
    fields: Vec<PcdField>,
    points: usize,
    height: usize,
    encoding: String,
    lines: usize,
}

struct PcdField {
    name: String,
    scalar: Scalar,
    count: usize,
}

impl PcdField {
    fn bytes(&self) -> usize {
        self.count * self.scalar.bytes()
    }

    /// Tests for four bytes of colour, which the header may declare as one float.
    fn is_packed_colour(&self) -> bool {
        matches!(self.name.as_str(), "rgb" | "rgba") && self.bytes() == 4 && self.count == 1
    }

    fn read(&self, bytes: &[u8], array: &mut Array) {
        let scalar = if self.is_packed_colour() { Scalar::U32 } else { self.scalar };
        array.numbers.extend(bytes[..self.bytes()].chunks_exact(scalar.bytes()).map(|bytes| scalar.read(bytes, ORDER)));
    }

    fn parse(&self, word: &str) -> Option<f64> {
        let number = text::number(word)?;
        let is_colour_as_float = self.is_packed_colour() && !word.bytes().all(|byte| byte.is_ascii_digit());
        Some(match self.scalar {
            Scalar::F32 if is_colour_as_float => (number as f32).to_bits().into(),
            _ if self.is_packed_colour() => f64::from(number as i64 as u32),
            scalar => scalar.rounded(number),
        })
    }
}

pub(in crate::load::formats) fn read(bytes: FileBytes, source: &mut Source) -> Result<Asset, Fault> {
    let (header, body) = read_header(&bytes)?;
    let mut arrays: Vec<_> = header.fields.iter().map(|field| Array::empty(&field.name, field.count)).collect();
    let mut length = None;
    match header.encoding.as_str() {
        "ascii" => read_text(&header, body, &mut arrays, source)?,
        "binary" => length = Some(read_binary(&header, body, &mut arrays, source)?),
        // pypcd also writes the misspelt name.
        "binary_compressed" | "binaryscompressed" => read_compressed(&header, body, &mut arrays)?,
        other => return Err(Fault::damaged(format_args!("its DATA is {}, which is no PCD encoding", excerpt(other)))),
    }
    drop(bytes);

    let mut colour = None;
    let mut columns = Vec::new();
    for (field, array) in header.fields.iter().zip(arrays) {
        if field.is_packed_colour() {
            let channel = |shift: u32| array.numbers.iter().map(|bits| (bits as u32 >> shift) as u8).collect();
            colour = Some([16, 8, 0].map(|shift| Numbers::Bytes(channel(shift))));
        } else if field.name != "_" {
            columns.push(array);
        }
    }
    let mut cloud = meanings::by_names(columns, source)?;
    cloud.colour = colour.or(cloud.colour);
    cloud.is_organised = header.height > 1;
    if let Some(length) = length {
        cloud.check_positions(length)?;
    }
    cloud.into_asset(source)
}

fn read_header(bytes: &[u8]) -> Result<(Header, &[u8]), Fault> {
    let mut entries = HashMap::<String, Vec<String>>::new();
    let mut lines = 0;
    let mut rest = bytes;
    while !entries.contains_key("data") {
        let Some(end) = memchr::memchr(b'\n', rest) else {
            return Err(Fault::damaged("its PCD header has no DATA line"));
        };
        let line = String::from_utf8_lossy(&rest[..end]);
        let mut words = text::words(&line).map(str::to_owned);
        entries.entry(words.next().unwrap_or_default().to_lowercase()).or_insert(words.collect());
        lines += 1;
        rest = &rest[end + 1..];
    }
    let words_of = |key: &str| entries.get(key).map_or(&[][..], Vec::as_slice);
    let number_of = |key: &str| words_of(key).first()?.parse::<usize>().ok();

    let names = if words_of("fields").is_empty() { words_of("columns") } else { words_of("fields") };
    let mut fields = Vec::new();
    let mut point_bytes = 0;
    for (index, name) in names.iter().enumerate() {
        let entry = |key, default| words_of(key).get(index).map_or(default, String::as_str);
        // ROS describes padding of no bytes.
        if entry("count", "1") == "0" || entry("size", "4") == "0" {
            continue;
        }
        let scalar = entry("type", "F").parse().ok().zip(entry("size", "4").parse().ok());
        let scalar = scalar.and_then(|(letter, size)| Scalar::of_kind(letter, size));
        let count = entry("count", "1").parse().ok().filter(|count| (1..=limits::FILE_BYTES.most).contains(count));
        let (Some(scalar), Some(count)) = (scalar, count) else {
            return Err(Fault::damaged(format_args!("its field {} has no usable TYPE, SIZE or COUNT", excerpt(name))));
        };
        point_bytes += count * scalar.bytes();
        limits::FILE_BYTES.check(point_bytes)?;
        fields.push(PcdField { name: name.clone(), scalar, count });
    }
    let height = number_of("height").unwrap_or(1);
    let points = number_of("points").or_else(|| number_of("width")?.checked_mul(height));
    let Some(points) = points.filter(|_| !fields.is_empty()) else {
        return Err(Fault::damaged("its PCD header lacks FIELDS or POINTS"));
    };
    let encoding = words_of("data").first().cloned().unwrap_or_default().to_lowercase();
    Ok((Header { fields, points, height, encoding, lines }, rest))
}

fn read_text(header: &Header, body: &[u8], arrays: &mut [Array], source: &mut Source) -> Result<(), Fault> {
    let text = text::decode_numbers(body, source);
    let mut lines = TextLines::after(&text, header.lines);
    let values_in_a_point: usize = header.fields.iter().map(|field| field.count).sum();
    let mut values = Vec::new();
    let mut found = 0;
    while let Some(line) = lines.find(|line| text::words(line.text).next().is_some()) {
        source.progress.report(found, || lines.fraction_read());
        found += 1;
        let mut words = text::words(line.text);
        let of_each_value = header.fields.iter().flat_map(|field| std::iter::repeat_n(field, field.count));
        values.clear();
        values.extend(of_each_value.map_while(|field| field.parse(words.next()?)));
        if values.len() < values_in_a_point || words.next().is_some() {
            source.warn_at(line.number, "skipped a point: it does not have one number for each field");
            continue;
        }
        let mut values = values.iter().copied();
        for array in arrays.iter_mut() {
            array.numbers.extend(values.by_ref().take(array.components));
        }
    }
    warn_unless_all(found, header, source);
    Ok(limits::PRIMITIVES.check(found)?)
}

/// Returns whether the body was as long as the header says.
fn read_binary(header: &Header, body: &[u8], arrays: &mut [Array], source: &mut Source) -> Result<Length, Fault> {
    let record_bytes: usize = header.fields.iter().map(PcdField::bytes).sum();
    // PCL pads a file with zeros, up to a whole page.
    let (counted, surplus) = body.split_at(body.len().min(header.points.saturating_mul(record_bytes)));
    let data = if damage::is_padding(surplus) { counted } else { body };
    let length = Length::of(data.len(), header.points, record_bytes);
    if length == Length::Wrong {
        damage::check_not_rewritten(body)?;
        damage::check_record_size(body, header.points, record_bytes)?;
    }
    warn_unless_all(data.len() / record_bytes, header, source);
    let records = damage::without_zero_tail(data, record_bytes, source).chunks_exact(record_bytes);
    let found = records.len();
    for (index, mut record) in records.enumerate() {
        source.progress.report(index, || index as f64 / found as f64);
        for (field, array) in header.fields.iter().zip(&mut *arrays) {
            field.read(record, array);
            record = &record[field.bytes()..];
        }
    }
    Ok(length)
}

/// Reads a compressed body, which holds all the values of one field, and then all those of the next.
fn read_compressed(header: &Header, mut body: &[u8], arrays: &mut [Array]) -> Result<(), Fault> {
    let damaged = || Fault::damaged("its compressed points are damaged, or cut short");
    let [packed, unpacked] = [(); 2].map(|()| Scalar::U32.take(&mut body, ORDER).unwrap_or(0.0) as usize);
    limits::FILE_BYTES.check(unpacked)?;
    let data = body.get(..packed).and_then(|packed| unpack_lzf(packed, unpacked)).ok_or_else(damaged)?;

    let all_bytes = header.fields.iter().map(PcdField::bytes).sum::<usize>().saturating_mul(header.points);
    let mut rest = &data[..];
    // PCL leaves its padding out.
    for (field, array) in
        header.fields.iter().zip(arrays).filter(|(field, _)| field.name != "_" || all_bytes == unpacked)
    {
        let values = rest.split_off(..field.bytes().saturating_mul(header.points)).ok_or_else(damaged)?;
        for bytes in values.chunks_exact(field.bytes()) {
            field.read(bytes, array);
        }
    }
    if rest.is_empty() { Ok(()) } else { Err(damaged()) }
}

/// Decompresses LZF, in which each control byte begins either some literal bytes or a copy of earlier ones. Returns
/// `None` unless the result is `length` bytes long.
fn unpack_lzf(mut packed: &[u8], length: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some(&control) = packed.split_off_first()
        && bytes.len() < length
    {
        let control = usize::from(control);
        if control < 32 {
            bytes.extend_from_slice(packed.split_off(..control + 1)?);
            continue;
        }
        let extra = if control >> 5 == 7 { *packed.split_off_first()? } else { 0 };
        let distance = (control & 31) << 8 | usize::from(*packed.split_off_first()?);
        let start = bytes.len().checked_sub(distance + 1)?;
        // The copy goes a byte at a time, since it may overlap itself.
        for index in start..start + (control >> 5) + usize::from(extra) + 2 {
            bytes.push(bytes[index]);
        }
    }
    (bytes.len() == length).then_some(bytes)
}

fn warn_unless_all(found: usize, header: &Header, source: &mut Source) {
    if found != header.points {
        source.warn(format_args!("it holds {found} points, and its header says {}", header.points));
    }
}
