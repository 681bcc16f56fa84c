//! Whether a binary body can be trusted. Its records have no marks between them, so one byte too many spoils the rest.

use super::body::Body;
use super::header::{Element, Header, POSITION_NAMES};
use crate::load::common::scalar::{ByteOrder, Scalar};
use crate::load::damage::{self, FEWEST_TELLING_ZEROS, Length};
use crate::load::error::Fault;
use crate::load::source::Source;

pub(super) struct BinaryBody<'a> {
    pub header: &'a Header,
    pub bytes: &'a [u8],
    pub order: ByteOrder,
}

impl<'a> BinaryBody<'a> {
    /// Takes off the zeros at its end, if more than one of its vertices or faces is nothing but those.
    pub fn without_zero_tail(self, source: &mut Source) -> Self {
        let zeros = damage::trailing_zeros(self.bytes);
        if zeros < FEWEST_TELLING_ZEROS {
            return self;
        }
        if let Some((cloud, record_bytes)) = self.only_element() {
            let counted = &self.bytes[..self.bytes.len().min(cloud.count.saturating_mul(record_bytes))];
            let whole = damage::without_zero_tail(counted, record_bytes, source);
            return if whole.len() < counted.len() { Self { bytes: whole, ..self } } else { self };
        }
        let mut blank_records = 0;
        for (element, mut body) in self.elements().filter(|(element, _)| matches!(&*element.name, "vertex" | "face")) {
            body.skip_records(element, |bytes_left| blank_records += usize::from(bytes_left <= zeros));
        }
        if blank_records < 2 {
            return self;
        }
        damage::warn_of_zero_tail(zeros, source);
        Self { bytes: &self.bytes[..self.bytes.len() - zeros], ..self }
    }

    /// Fails if its bytes are not those that its header describes.
    pub fn check(&self, length: Length) -> Result<(), Fault> {
        if length == Length::Wrong {
            damage::check_not_rewritten(self.bytes)?;
            self.check_record_size()?;
        }
        for (element, body) in self.elements() {
            if element.name == "face" && length == Length::Wrong {
                self.check_faces(element, &body)?;
            } else if element.name == "vertex" {
                if let Some(position) = element.find_group(&POSITION_NAMES) {
                    damage::check_positions(body.map_records(element, |record| record.vector(position)), length)?;
                }
                // Going on would take a pass over all the vertices.
                if length == Length::Right {
                    break;
                }
            }
        }
        Ok(())
    }

    /// A cloud's, with the bytes in each of its records.
    fn only_element(&self) -> Option<(&'a Element, usize)> {
        let elements: Vec<_> = self.header.stored_elements().filter(|element| element.count > 0).collect();
        let [only] = elements[..] else { return None };
        Some((only, only.record_bytes()?))
    }

    fn check_record_size(&self) -> Result<(), Fault> {
        let Some((only, record_bytes)) = self.only_element() else { return Ok(()) };
        // Two floats make a plausible double, so nothing else would show this.
        let are_doubles = only.properties.iter().all(|property| property.scalar == Some(Scalar::F64));
        if are_doubles && Length::of(self.bytes, only.count, record_bytes / 2) == Length::Right {
            return Err(Fault::damaged(
                "its header says that its numbers are doubles, but it has room only for floats",
            ));
        }
        damage::check_record_size(self.bytes, only.count, record_bytes)
    }

    fn check_faces(&self, faces: &Element, body: &Body) -> Result<(), Fault> {
        let Some(property) = faces.find_indices() else { return Ok(()) };
        let of_vertices = self.header.elements.iter().filter(|element| element.name == "vertex");
        let vertices = 0.0..of_vertices.map(|element| element.count as f64).sum();
        let is_face = |indices: &[f64]| !indices.is_empty() && indices.iter().all(|index| vertices.contains(index));
        match body.map_records(faces, |record| is_face(record.list(property))).position(|is_face| !is_face) {
            None => Ok(()),
            Some(face) => Err(Fault::damaged(format_args!(
                "it is not as long as its header says, and its faces make no sense from number {face} on: \
                 bytes have been lost or added, or the header does not describe them"
            ))),
        }
    }

    /// Each element, with a body that stands at its first record.
    fn elements(&self) -> impl Iterator<Item = (&'a Element, Body<'a>)> + use<'a> {
        let mut body = Body::Binary { rest: self.bytes, order: self.order };
        let mut last = None;
        self.header.stored_elements().map(move |element| {
            if let Some(last) = last.replace(element) {
                body.skip_records(last, |_| {});
            }
            (element, body.clone())
        })
    }
}
