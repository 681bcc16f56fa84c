//! Each layer of a scene is drawn in a style of its own.

use super::{Colouring, FieldChoice, LayerId, Scene};
use crate::data::ObjectId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Style {
    /// A colouring replaces the layer's own colours.
    pub colouring: Option<Colouring>,
}

/// The style of each layer in one frame.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Styles(Vec<Style>);

impl Styles {
    pub fn new(field: &FieldChoice, scene: &Scene) -> Self {
        let shared = field.resolve(scene);
        let style_of = |layer| Style { colouring: shared.filter(|shared| shared.applies_to(layer, scene)) };
        Self((0..scene.layers.len() as u32).map(LayerId).map(style_of).collect())
    }

    /// Returns the same styles, with each field's colours in this many steps.
    pub fn in_bands(&self, count: u8) -> Self {
        let in_bands = |colouring: Colouring| colouring.in_bands(count);
        Self(self.0.iter().map(|style| Style { colouring: style.colouring.map(in_bands) }).collect())
    }

    #[inline]
    pub fn of_layer(&self, layer: LayerId) -> &Style {
        &self.0[layer.index()]
    }

    #[inline]
    pub fn of_object(&self, object: ObjectId, scene: &Scene) -> &Style {
        self.of_layer(scene.object(object).layer)
    }

    /// Returns the colouring that the legend explains. All the layers that a field colours share it.
    pub fn shared_colouring(&self) -> Option<Colouring> {
        self.0.iter().find_map(|style| style.colouring)
    }
}
