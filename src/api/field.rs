//! A model's fields, and the choice of one to colour it by.

use crate::scene::{self, Association, Colormap, FieldChoice, FieldName, ValueRange};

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
    /// The name that [`Coloring::field`] takes. If the file has it on both vertices and faces, the second is `NAME@face`.
    pub name: String,
    /// What has the values.
    pub on: Association,
    /// How many numbers each value has.
    pub components: usize,
    /// The least and the greatest value, or length of a vector. `None` if no value is finite.
    pub range: Option<[f64; 2]>,
}

/// Which field colours a model, and how.
///
/// By default it is the likeliest one, if the model has no colours of its own. Its range, without outliers, is mapped
/// to viridis. The default also stands in where a model lacks the field that is named.
///
/// ```
/// use hither::{Coloring, Colormap, Renderer};
///
/// let coloring = Coloring::field("velocity.x").with_colormap(Colormap::Coolwarm).with_range(-2.0, 2.0);
/// let renderer = Renderer::new().with_coloring(coloring);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coloring(pub(super) FieldChoice);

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

impl Coloring {
    /// By a field, or the length of a vector; by a component, such as `velocity.x`; or by `x`, `y` or `z`.
    pub fn field(name: &str) -> Self {
        Self(FieldChoice { name: FieldName::Named(name.to_owned()), ..FieldChoice::default() })
    }

    /// By no field: the model has its own colours.
    pub fn none() -> Self {
        Self(FieldChoice { name: FieldName::None, ..FieldChoice::default() })
    }

    /// Sets the colour map.
    #[must_use]
    pub fn with_colormap(mut self, colormap: Colormap) -> Self {
        self.0.colormap = Some(colormap);
        self
    }

    /// Fixes the values at the map's two ends, so that a colour means the same in each frame. It does nothing unless
    /// both are finite, and `low` is the lesser.
    #[must_use]
    pub fn with_range(mut self, low: f64, high: f64) -> Self {
        if low < high && (high - low).is_finite() {
            self.0.range = Some(ValueRange { low, high });
        }
        self
    }
}
