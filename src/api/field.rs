//! A model's fields.

use crate::scene::{self, Association};

/// A named number or vector on each vertex or face of a model, such as a temperature.
///
/// ```
/// use hither::{Association, Mesh, Model};
///
/// let probes = Mesh::new("probes", [[0, 0, 0], [1, 0, 0]])
///     .with_vector_field("velocity", Association::Vertex, [[3, 4, 0], [0, 0, 1]]);
/// let fields = Model::from_mesh(&probes)?.fields();
/// assert_eq!((fields[0].name.as_str(), fields[0].range), ("velocity", Some([1.0, 5.0])));
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// The name that [`FieldChoice::named`](crate::FieldChoice::named) takes. If the file has it on both vertices and
    /// faces, the second is `NAME@face`.
    pub name: String,
    /// What has the values.
    pub on: Association,
    /// How many numbers each value has.
    pub components: usize,
    /// The least and the greatest value, or length of a vector. `None` if no value is finite.
    pub range: Option<[f64; 2]>,
}

impl Field {
    pub(super) fn of(field: &scene::Field) -> Self {
        Self {
            name: field.unique_name.clone(),
            on: field.on,
            components: field.components,
            range: field.summary(None).extremes.map(|range| [range.low, range.high]),
        }
    }
}
