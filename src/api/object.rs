//! The named parts of a model.

use std::fmt;

use super::measures::Measures;
use crate::scene::{ObjectId, Scene};

/// A named part of a [`Model`](crate::Model), such as an OBJ's `o` or `g`, or a glTF's node. It may hold others.
///
/// ```
/// let model = hither::Model::open("models/snowmen.obj")?;
/// for object in model.objects() {
///     println!("{}", object.names().join("/"));
/// }
/// let hat = model.find("snowman1/hat").next().expect("it has one");
/// assert_eq!(hat.parent().map(|parent| parent.name()), Some("snowman1"));
/// println!("its area is {}", hat.measures().area);
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Object<'a> {
    pub(super) scene: &'a Scene,
    pub(super) id: ObjectId,
}

impl<'a> Object<'a> {
    /// Its place among [the model's objects](crate::Model::objects), from 0.
    pub fn index(&self) -> usize {
        self.id.index()
    }

    /// Its own name, which others may share. It holds no control characters.
    pub fn name(&self) -> &'a str {
        &self.scene.object(self.id).name
    }

    /// The path to it through the model's hierarchy, outermost name first.
    pub fn names(&self) -> Vec<String> {
        self.scene.path(self.id)
    }

    /// The object that holds it.
    pub fn parent(&self) -> Option<Self> {
        let id = self.scene.object(self.id).parent?;
        Some(Self { id, ..*self })
    }

    /// The least and the greatest coordinates of it and all that it holds. `None` if nothing of that is drawn.
    pub fn bounds(&self) -> Option<[[f64; 3]; 2]> {
        let bounds = self.scene.bounds_of_subtree(self.id);
        let corners = [bounds.min, bounds.max].map(|corner| self.scene.to_file_space(corner).into());
        (!bounds.is_empty()).then_some(corners)
    }

    /// Measures it and all that it holds, as if there were nothing else. Each call also goes over all the model's vertices.
    pub fn measures(&self) -> Measures {
        Measures::of(self.scene.measures_of(self.id))
    }
}

impl fmt::Debug for Object<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Object").field("index", &self.index()).field("names", &self.names()).finish()
    }
}
