//! Interpolates the values of fields at any one point, on a primitive or within a volume.

use glam::DVec3;
use smallvec::SmallVec;

use super::{Association, Colormap, Colouring, Element, ElementId, Field, Variable, length_of};
use crate::geometry::fraction_nearest;
use crate::scene::{Primitive, PrimitiveId, Scene};

/// An interpolation stencil: the elements whose values count at a point.
#[derive(Clone, Debug)]
pub(crate) struct Stencil {
    /// The vertices or nodes, each with its weight. The weights add up to 1, but some may be negative.
    pub weights: SmallVec<[(ElementId, f64); 8]>,
    /// The face or the cell that the point lies in.
    pub within: ElementId,
}

impl Scene {
    /// Returns a primitive's vertices from before welding. A line or a point repeats its first vertex to make three.
    #[inline]
    pub(super) fn vertices_as_read(&self, id: PrimitiveId) -> [u32; 3] {
        match self.primitive(id) {
            Primitive::Triangle(index) => self.fields.unwelded.as_ref().unwrap_or(&self.triangles.corners)[index],
            Primitive::Line(index) => {
                let [from, to] = self.lines.corners[index];
                [from, to, from]
            }
            Primitive::Point(index) => [self.points.corners[index][0]; 3],
        }
    }

    pub(super) fn element_of(&self, id: PrimitiveId) -> ElementId {
        let element = match self.primitive(id) {
            Primitive::Triangle(_) => Element::Face,
            Primitive::Line(_) => Element::Line,
            Primitive::Point(_) => Element::Point,
        };
        element.at(self.face_of(id))
    }
}

impl Stencil {
    /// Makes the stencil of a point in scene space that lies on a primitive.
    pub fn on_primitive(id: PrimitiveId, point: DVec3, scene: &Scene) -> Self {
        let vertices = scene.vertices_as_read(id);
        let barycentrics = barycentrics_of(point, scene.positions_of(vertices).map(DVec3::from));
        let vertices = vertices.into_iter().map(|vertex| Element::Vertex.at(vertex));
        Self { weights: vertices.zip(barycentrics.to_array()).collect(), within: scene.element_of(id) }
    }

    /// Returns a field's components, or `None` where the field has no value.
    pub fn values(&self, field: &Field) -> Option<SmallVec<[f64; 9]>> {
        let tuple_at = |id| field.find(id).map(|(array, index)| array.tuple(index));
        if field.on == Association::Face {
            return Some(tuple_at(self.within)?.collect());
        }
        // Interpolating differences from the nearest value gives exactly that value when all are equal.
        let nearest: SmallVec<_> = tuple_at(self.nearest()?)?.collect();
        let mut values = nearest.clone();
        if !field.holds_labels() {
            for &(id, weight) in &self.weights {
                for (component, value) in tuple_at(id)?.enumerate() {
                    values[component] += (value - nearest[component]) * weight;
                }
            }
        }
        Some(values)
    }

    /// Returns the value that a colouring shows at the stencil's `point`, which is given in file space.
    pub fn value(&self, colouring: &Colouring, point: DVec3, scene: &Scene) -> f64 {
        let (field, component) = match colouring.variable {
            Variable::Coordinate(axis) => return point[axis],
            Variable::Field { index, component } => (&scene.fields.all[index], component),
        };
        let value = if colouring.colormap == Colormap::Categorical && field.on == Association::Vertex {
            self.nearest().and_then(|id| field.find(id)).map(|(array, index)| array.value(index, component))
        } else {
            self.values(field).map(|values| component.map_or_else(|| length_of(values.clone()), |i| values[i]))
        };
        value.unwrap_or(f64::NAN)
    }

    fn nearest(&self) -> Option<ElementId> {
        self.weights.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|&(id, _)| id)
    }
}

/// Returns barycentric coordinates that are never negative. A triangle of no area counts as the line between its first
/// two corners.
fn barycentrics_of(point: DVec3, [a, b, c]: [DVec3; 3]) -> DVec3 {
    let normal = (b - a).cross(c - a);
    let area_opposite = |from: DVec3, to: DVec3| (from - point).cross(to - point).dot(normal).max(0.0);
    let areas = DVec3::new(area_opposite(b, c), area_opposite(c, a), area_opposite(a, b));
    if areas.element_sum() > 0.0 {
        return areas / areas.element_sum();
    }
    let t = fraction_nearest(point, [a, b]);
    DVec3::new(1.0 - t, t, 0.0)
}
