//! The properties that mean nothing to the reader are fields.

use super::body::{Body, PlyRecord};
use super::header::Element;
use crate::scene::{Array, Builder, ElementId};

const CHANNELS: [&str; 5] = ["red", "green", "blue", "alpha", "power"];
const KINDS_OF_COLOUR: [&str; 3] = ["ambient_", "diffuse_", "specular_"];

fn is_no_field(name: &str, has_colour: bool) -> bool {
    let channel = KINDS_OF_COLOUR.iter().find_map(|kind| name.strip_prefix(kind));
    let is_of_a_colour = channel.is_some_and(|it| CHANNELS.contains(&it)) || (name == "alpha" && has_colour);
    is_of_a_colour || name.starts_with("f_rest_") || matches!(name, "texnumber" | "nx" | "ny" | "nz")
}

/// Gives the values of each record that `is_kept` to the elements from `first` on. `known` are the properties that mean
/// something else. `body` stands at the first record.
pub(super) fn read(
    element: &Element,
    body: &Body,
    known: &[usize],
    is_kept: impl Fn(Option<&PlyRecord>) -> bool,
    (builder, first): (&mut Builder, ElementId),
) {
    let has_colour = element.find(&["red", "r"]).is_some();
    let mut fields = Vec::new();
    for (index, property) in element.properties.iter().enumerate() {
        let is_other = is_no_field(&property.name, has_colour);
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
