//! The properties that mean nothing to the reader are fields.

use super::body::{Body, PlyRecord};
use super::header::Element;
use crate::scene::{Array, Builder, ElementId};

/// They belong to a colour, a texture or a splat.
const NOT_FIELDS: [&str; 6] = ["alpha", "diffuse_alpha", "texnumber", "nx", "ny", "nz"];
const STARTS_OF_NOT_FIELDS: [&str; 4] = ["f_rest_", "ambient_", "specular_", "packed_"];

/// Gives the values of each record that `is_kept` to the elements from `first` on. `known` are the properties that mean
/// something else. `body` stands at the first record.
pub(super) fn read(
    element: &Element,
    body: &Body,
    known: &[usize],
    is_kept: impl Fn(Option<&PlyRecord>) -> bool,
    (builder, first): (&mut Builder, ElementId),
) {
    let mut fields = Vec::new();
    for (index, property) in element.properties.iter().enumerate() {
        let name = property.name.as_str();
        let is_other = NOT_FIELDS.contains(&name) || STARTS_OF_NOT_FIELDS.iter().any(|start| name.starts_with(start));
        if let Some(scalar) =
            property.scalar.filter(|_| property.length.is_none() && !is_other && !known.contains(&index))
        {
            fields.push((index, scalar, Array::empty(&property.name_as_written, 1)));
        }
    }
    if fields.is_empty() {
        return;
    }
    // A line that is far shorter than its header says would cost far more memory than it takes.
    let mut values_left = body.bytes_left();
    body.visit_records(element, |record| {
        if is_kept(record)
            && let Some(left) = values_left.checked_sub(fields.len())
        {
            values_left = left;
            for (property, scalar, array) in &mut fields {
                array.numbers.push(record.map_or(f64::NAN, |record| scalar.rounded(record.scalar(*property))));
            }
        }
    });
    for (_, _, array) in fields {
        builder.add_field(first, array);
    }
}
