//! Colouring by a field: the user's choice, and the variable, map and range that it resolves to in a scene.

use glam::DVec3;

use super::{Association, Colormap, Element, ElementId, Field, Summary, ValueRange};
use crate::colour::Rgb;
use crate::geometry::AXIS_NAMES;
use crate::scene::{LayerId, PrimitiveId, Scene};

/// Chooses which field colours a model, and how. One choice can be used for any model.
///
/// By default, a model with no colours of its own is coloured by its likeliest field. The field's range, without
/// outliers, is mapped to viridis.
///
/// ```
/// use hither::{Colormap, FieldChoice, Renderer};
///
/// let choice = FieldChoice::named("velocity.x").with_colormap(Colormap::Coolwarm).with_range(-2.0, 2.0);
/// let renderer = Renderer::new().with_field(choice);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FieldChoice {
    pub(crate) name: FieldName,
    pub(crate) colormap: Option<Colormap>,
    pub(crate) range: Option<ValueRange>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum FieldName {
    /// The likeliest field colours the layers that have no colours of their own.
    #[default]
    Auto,
    None,
    /// A name such as `velocity`, `velocity.x` or `z`.
    Named(String),
}

/// A scalar that has a value at each point of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    Coordinate(usize),
    /// One component of a field, or the vector's length if no component is given.
    Field {
        index: usize,
        component: Option<usize>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Colouring {
    pub variable: Variable,
    pub colormap: Colormap,
    pub range: ValueRange,
    /// True if the user did not name the variable. It then leaves a layer its own colours, and the range leaves out
    /// that layer's values.
    is_automatic: bool,
    /// The number of equal steps that the range is rounded to, if its colours are not to be continuous.
    bands: Option<u8>,
}

/// A variable's values at a primitive's corners. The variant says how they are interpolated.
#[derive(Clone, Copy)]
pub(crate) enum CornerValues {
    Scalars(DVec3),
    /// The vectors are interpolated first, and then the length is taken.
    Vectors([DVec3; 3]),
    /// The nearest corner's label is used.
    Labels(DVec3),
    Constant(f64),
}

impl FieldChoice {
    /// Colours by a field or a vector's length; by a component, such as `velocity.x`; or by `x`, `y` or `z`. A model
    /// that has no such field keeps its own colours.
    pub fn named(name: &str) -> Self {
        Self { name: FieldName::Named(name.to_owned()), ..Self::default() }
    }

    /// Uses no field, so that the model keeps its own colours.
    pub fn none() -> Self {
        Self { name: FieldName::None, ..Self::default() }
    }

    /// Sets the colour map.
    #[must_use]
    pub fn with_colormap(mut self, colormap: Colormap) -> Self {
        self.colormap = Some(colormap);
        self
    }

    /// Fixes the values at the map's two ends, so that a colour means the same in every frame. The call is ignored
    /// unless both are finite and `low` is less than `high`.
    #[must_use]
    pub fn with_range(mut self, low: f64, high: f64) -> Self {
        if low < high && (high - low).is_finite() {
            self.range = Some(ValueRange { low, high });
        }
        self
    }

    /// Returns the colouring that the coloured layers share, or `None` if every layer keeps its own colours. A name that
    /// no layer has is treated as the default choice.
    pub(crate) fn resolve(&self, scene: &Scene) -> Option<Colouring> {
        let variable = match &self.name {
            FieldName::None => return None,
            FieldName::Named(name) => match Variable::named(name, scene) {
                Some(variable) => variable,
                None => return Self::default().resolve(scene),
            },
            FieldName::Auto => Variable::of_field(scene.fields.likeliest()?, scene),
        };
        let is_automatic = self.name == FieldName::Auto;
        let is_categorical = self.range.is_none() && variable.field(scene).is_some_and(Field::holds_labels);
        let colormap = self.colormap.unwrap_or(if is_categorical { Colormap::Categorical } else { Colormap::Viridis });
        let usual = variable.summary(is_automatic, scene).usual.unwrap_or(ValueRange { low: 0.0, high: 0.0 });
        // A diverging map's pale middle must lie at zero.
        let reach = usual.high.max(-usual.low);
        let diverges = colormap == Colormap::Coolwarm && usual.low < 0.0 && usual.high > 0.0;
        let fitted = if diverges { ValueRange { low: -reach, high: reach } } else { usual };
        Some(Colouring { variable, colormap, range: self.range.unwrap_or(fitted), is_automatic, bands: None })
    }

    /// Returns the requested name if the model has no such field.
    pub(crate) fn unknown_name(&self, scene: &Scene) -> Option<&str> {
        match &self.name {
            FieldName::Named(name) if Variable::named(name, scene).is_none() => Some(name),
            _ => None,
        }
    }
}

impl Variable {
    pub fn of_field(index: usize, scene: &Scene) -> Self {
        Self::Field { index, component: scene.fields.all[index].usual_component() }
    }

    /// Lists each field as a whole, and then the three coordinates.
    pub fn all(scene: &Scene) -> impl Iterator<Item = Self> {
        (0..scene.fields.all.len()).map(|index| Self::of_field(index, scene)).chain((0..3).map(Self::Coordinate))
    }

    /// Finds a variable by name. Letter case matters only between names that differ in nothing else.
    pub fn named(name: &str, scene: &Scene) -> Option<Self> {
        let fields = &scene.fields.all;
        let find = |name: &str| {
            let exact = fields.iter().position(|field| field.unique_name == name);
            exact.or_else(|| fields.iter().position(|field| field.unique_name.eq_ignore_ascii_case(name)))
        };
        let axis = |name: &str| AXIS_NAMES.iter().position(|axis| axis.eq_ignore_ascii_case(name));
        if let Some(index) = find(name) {
            return Some(Self::of_field(index, scene));
        }
        let Some((name, component)) = name.rsplit_once('.') else { return axis(name).map(Self::Coordinate) };
        let index = find(name)?;
        let component = axis(component).or(component.parse().ok())?;
        (component < fields[index].components).then_some(Self::Field { index, component: Some(component) })
    }

    /// Returns the name by which [`Self::named`] finds the variable.
    pub fn name(self, scene: &Scene) -> String {
        let (index, component) = match self {
            Self::Coordinate(axis) => return AXIS_NAMES[axis].to_owned(),
            Self::Field { index, component } => (index, component),
        };
        let Field { unique_name, components, .. } = &scene.fields.all[index];
        match (component, components) {
            (Some(component), 2..=3) => format!("{unique_name}.{}", AXIS_NAMES[component]),
            (Some(component), 4..) => format!("{unique_name}.{component}"),
            _ => unique_name.clone(),
        }
    }

    pub fn field(self, scene: &Scene) -> Option<&Field> {
        match self {
            Self::Coordinate(_) => None,
            Self::Field { index, .. } => Some(&scene.fields.all[index]),
        }
    }

    fn summary(self, is_automatic: bool, scene: &Scene) -> &Summary {
        match self {
            Self::Coordinate(axis) => &scene.fields.coordinates[axis],
            Self::Field { index, .. } if is_automatic => scene.fields.all[index].automatic_summary(),
            Self::Field { index, component } => scene.fields.all[index].summary(component),
        }
    }
}

impl Colouring {
    pub fn in_bands(self, count: u8) -> Self {
        Self { bands: Some(count), ..self }
    }

    pub fn applies_to(&self, layer: LayerId, scene: &Scene) -> bool {
        let has_variable = self.variable.field(scene).is_none_or(|field| field.layers.binary_search(&layer).is_ok());
        has_variable && !(self.is_automatic && scene.layers[layer.index()].has_own_colours)
    }

    /// Summarises the variable's values in the layers that it colours.
    pub fn summary<'a>(&self, scene: &'a Scene) -> &'a Summary {
        self.variable.summary(self.is_automatic, scene)
    }

    #[inline]
    pub fn colour(&self, value: f64, scene: &Scene) -> Rgb {
        if !value.is_finite() {
            self.colormap.missing()
        } else if self.colormap == Colormap::Categorical {
            Colormap::of_category(self.summary(scene).category_of(value.round() as i64))
        } else if let Some(bands) = self.bands {
            self.colormap.at(f64::from(self.band(value, scene)) / f64::from(bands))
        } else {
            self.colormap.at(self.range.fraction(value))
        }
    }

    /// Numbers the band or the category that a value is in. Values with the same number have the same colour.
    pub fn band(&self, value: f64, scene: &Scene) -> i32 {
        if !value.is_finite() {
            -1
        } else if self.colormap == Colormap::Categorical {
            self.summary(scene).category_of(value.round() as i64) as i32
        } else {
            (self.range.fraction(value) * f64::from(self.bands.unwrap_or(u8::MAX))).round() as i32
        }
    }

    pub fn corner_values(&self, id: PrimitiveId, scene: &Scene) -> CornerValues {
        let vertices = scene.vertices_as_read(id);
        let (field, component) = match self.variable {
            Variable::Field { index, component } => (&scene.fields.all[index], component),
            Variable::Coordinate(axis) => {
                let coordinate = |vertex| scene.to_file_space(scene.position(vertex))[axis];
                return CornerValues::Scalars(vertices.map(coordinate).into());
            }
        };
        let value_at = |id: ElementId| field.find(id).map_or(f64::NAN, |(array, index)| array.value(index, component));
        if field.on == Association::Face {
            return CornerValues::Constant(value_at(scene.element_of(id)));
        }
        let vertices = vertices.map(|vertex| Element::Vertex.at(vertex));
        if component.is_none() && field.components <= 3 {
            let vector_at = |id| field.find(id).map_or(DVec3::NAN, |(array, index)| array.vector(index));
            CornerValues::Vectors(vertices.map(vector_at))
        } else if self.colormap == Colormap::Categorical {
            CornerValues::Labels(vertices.map(value_at).into())
        } else {
            CornerValues::Scalars(vertices.map(value_at).into())
        }
    }
}

impl CornerValues {
    #[inline]
    pub fn at(&self, barycentrics: DVec3) -> f64 {
        match *self {
            // Interpolating from the first corner makes three equal values give exactly that value.
            Self::Scalars(values) => values.x + (values - values.x).dot(barycentrics),
            Self::Vectors([a, b, c]) => (a + (b - a) * barycentrics.y + (c - a) * barycentrics.z).length(),
            Self::Labels(values) => values[barycentrics.max_position()],
            Self::Constant(value) => value,
        }
    }
}
