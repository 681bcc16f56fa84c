//! What a model holds: its objects, fields, measures and defects.

use std::fmt;

use crate::data::{Association, ObjectId};
use crate::inspect::{self, DefectKind};
use crate::scene::{self, Scene};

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
    /// Returns the object's position among [the model's objects](crate::Model::objects), from 0.
    pub fn index(&self) -> usize {
        self.id.index()
    }

    /// Returns the object's own name, which others may share. The name holds no control characters.
    pub fn name(&self) -> &'a str {
        &self.scene.object(self.id).name
    }

    /// Returns the object's path through the model's hierarchy, outermost name first.
    pub fn names(&self) -> Vec<String> {
        self.scene.path(self.id)
    }

    /// Returns the object that holds this one.
    pub fn parent(&self) -> Option<Self> {
        let id = self.scene.object(self.id).parent?;
        Some(Self { id, ..*self })
    }

    /// Returns the least and the greatest coordinates of the object and its descendants, or `None` if they draw
    /// nothing.
    pub fn bounds(&self) -> Option<[[f64; 3]; 2]> {
        let bounds = self.scene.bounds_of_subtree(self.id);
        let corners = [bounds.min, bounds.max].map(|corner| self.scene.to_file_space(corner).into());
        (!bounds.is_empty()).then_some(corners)
    }

    /// Measures the object and its descendants, as if there were nothing else. Each call visits all the model's
    /// vertices.
    pub fn measures(&self) -> Measures {
        Measures::of(self.scene.measures_of(self.id))
    }
}

impl fmt::Debug for Object<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Object").field("index", &self.index()).field("names", &self.names()).finish()
    }
}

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
    /// The name that [`FieldChoice::named`](crate::FieldChoice::named) takes. If the file uses one name on both
    /// vertices and faces, the field on the faces is `NAME@face`.
    pub name: String,
    /// Whether the values belong to vertices or to faces.
    pub on: Association,
    /// How many numbers each value has.
    pub components: usize,
    /// The least and the greatest value, or length for a vector. It is `None` if no value is finite.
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

/// The size of a model or an object, in the model's own units.
///
/// ```
/// use hither::{Mesh, Model};
///
/// let corner = Mesh::new("corner", [[0, 0, 0], [6, 0, 0], [0, 1, 0], [0, 0, 1]])
///     .with_faces([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]);
/// let measures = Model::from_mesh(&corner)?.measures();
/// assert_eq!(measures.dimensions, [6.0, 1.0, 1.0]);
/// assert!(measures.volume.is_some_and(|volume| (volume - 1.0).abs() < 1e-9));
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The extent along each axis.
    pub dimensions: [f64; 3],
    /// How many triangles the faces make.
    pub triangles: usize,
    /// The area of the faces.
    pub area: f64,
    /// The volume that the faces enclose, with overlaps between shells counted once. It is `None` if the faces are not
    /// watertight, if a slicer's negative volume cuts them, or if too many shells overlap to be measured.
    pub volume: Option<f64>,
}

impl Measures {
    pub(super) fn of(inspect::Measures { size, triangles, area, volume }: inspect::Measures) -> Self {
        Self { dimensions: size.into(), triangles, area, volume: volume.ok() }
    }
}

/// One place where a mesh is at fault. Connected edges or faces that are wrong in the same way are one defect.
///
/// ```
/// use hither::{DefectKind, Model};
///
/// let strip = Model::open("models/mobius.obj")?;
/// let defects = strip.defects();
/// for defect in &defects {
///     println!("{} at {:?}", defect.kind, defect.point);
/// }
/// assert_eq!(defects[0].kind, DefectKind::Hole);
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Defect {
    /// What is wrong.
    pub kind: DefectKind,
    /// The [index](crate::Object::index) of the object that has the defect's first face.
    pub object: usize,
    /// The middle of a hole, or a point on any other defect.
    pub point: [f64; 3],
    /// The faces that are at fault or that border the defect, by their positions in the file.
    pub faces: Vec<usize>,
    /// The segments that mark the defect: its edges, the line along which its faces cross, or a shell's bounding box.
    pub lines: Vec<[[f64; 3]; 2]>,
}

impl Defect {
    pub(super) fn of(defect: &inspect::Defect, scene: &Scene) -> Self {
        let in_file = |point| scene.to_file_space(point).into();
        Self {
            kind: defect.kind,
            object: defect.object.index(),
            point: in_file(defect.point),
            faces: defect.faces.iter().map(|&face| face as usize).collect(),
            lines: defect.lines.iter().map(|ends| ends.map(in_file)).collect(),
        }
    }
}
