//! Adds a dataset to the scene: the boundary of its solid cells, its other cells, and its arrays as fields.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::dataset::Attributes;
use super::shape::{Shape, Sorted};
use crate::colour::Rgba;
use crate::load::limits;
use crate::load::source::Source;
use crate::scene::{Array, Boundary, Builder, Corner, Element, ElementId, Facet, FacetNodes, PackedNormal, VolumeMesh};

/// Returns the index of its volume, if it has one.
pub(super) fn add(shape: Shape, source: &mut Source, builder: &mut Builder) -> Option<usize> {
    let Shape { mesh, boundary, mut sorted, ghosts, mut point_data, mut cell_data } = shape;
    let is_lattice = matches!(mesh, VolumeMesh::Lattice(_));
    let has_solids = boundary.is_some();
    let object = builder.object;

    let mut assembler = Assembler::new(&mesh, &mut point_data, &mut cell_data, builder);
    if let Some(boundary) = boundary {
        assembler.add_boundary(&boundary, &mut sorted);
    }
    // In an object of their own they can be hidden, and leave the boundary closed.
    if has_solids && !(sorted.faces.is_empty() && sorted.lines.is_empty() && sorted.points.is_empty()) {
        assembler.builder.begin_object("surfaces and lines", Some(object));
    }
    assembler.add_others(&sorted);
    assembler.add_fields(&point_data, &cell_data, source);

    let volume = has_solids.then(|| builder.add_volume(object, mesh));
    if let Some(volume) = volume {
        ghosts.blank(&mut point_data);
        for array in point_data.arrays {
            builder.add_field(Element::Node(volume).at(0), array);
        }
        for array in cell_data.arrays {
            let array = if is_lattice { array } else { array.gathered(&sorted.solid_numbers) };
            builder.add_field(Element::Cell(volume).at(0), array);
        }
    }
    if let Some(name) = point_data.scalars.or(cell_data.scalars) {
        builder.make_field_active(&name);
    }
    volume
}

/// Makes vertices of the nodes that are drawn, and remembers where each thing came from.
struct Assembler<'a> {
    builder: &'a mut Builder,
    mesh: &'a VolumeMesh,
    point_colours: Option<Array>,
    cell_colours: Option<Array>,
    normals: Option<Array>,
    uvs: Option<Array>,
    /// For each node, 0 or else one more than its place in `corners`.
    places: Vec<u32>,
    corners: Vec<Corner>,
    /// The node of each vertex, and the cell of each face, line and point.
    vertices: Origins,
    faces: Origins,
    lines: Origins,
    points: Origins,
    skipped: usize,
}

struct Origins {
    first: ElementId,
    numbers: Vec<u32>,
}

impl<'a> Assembler<'a> {
    fn new(
        mesh: &'a VolumeMesh,
        point_data: &mut Attributes,
        cell_data: &mut Attributes,
        builder: &'a mut Builder,
    ) -> Self {
        let origins = |element| Origins { first: builder.next(element), numbers: Vec::new() };
        let [vertices, faces, lines, points] =
            [Element::Vertex, Element::Face, Element::Line, Element::Point].map(origins);
        Self {
            point_colours: point_data.take(point_data.colours.clone().as_deref(), 3),
            cell_colours: cell_data.take(cell_data.colours.clone().as_deref(), 3),
            normals: point_data.take(point_data.normals.clone().as_deref(), 3),
            uvs: point_data.take(point_data.uvs.clone().as_deref(), 2),
            places: vec![0; mesh.node_count()],
            corners: Vec::new(),
            skipped: 0,
            builder,
            mesh,
            vertices,
            faces,
            lines,
            points,
        }
    }

    /// A mesher lists the boundary's faces as cells too, for their tags. Each is drawn once, with that cell's values.
    fn add_boundary(&mut self, boundary: &Boundary, sorted: &mut Sorted) {
        let in_order = |mut nodes: FacetNodes| {
            nodes.sort_unstable();
            nodes
        };
        let key_of = |face: &Facet| in_order(boundary.with_hanging_nodes(face.nodes.clone()));
        let mut listed: HashMap<_, _> = sorted.faces.iter().map(|face| (key_of(face), face.cell)).collect();
        let has_listed = !listed.is_empty();
        for Facet { cell, nodes } in &boundary.facets {
            let own = if has_listed { listed.remove(&in_order(nodes.clone())) } else { None };
            self.add_face(own.unwrap_or(sorted.number_of_solid(*cell)), nodes);
        }
        sorted.faces.retain(|face| listed.contains_key(&key_of(face)));
    }

    fn add_others(&mut self, sorted: &Sorted) {
        for Facet { cell, nodes } in &sorted.faces {
            self.add_face(*cell, nodes);
        }
        for (cell, nodes) in &sorted.lines {
            if let Some(corners) = self.corners_of(*cell, nodes) {
                self.builder.polyline(&corners);
                self.lines.numbers.push(*cell);
            }
        }
        for &(cell, node) in &sorted.points {
            if let Some(corners) = self.corners_of(cell, &[node]) {
                self.builder.point(corners[0]);
                self.points.numbers.push(cell);
            }
        }
    }

    fn add_face(&mut self, cell: u32, nodes: &[u32]) {
        if nodes.len() > limits::FACE_CORNERS.most {
            self.skipped += 1;
        } else if self.builder.primitive_count() <= limits::PRIMITIVES.most
            && let Some(corners) = self.corners_of(cell, nodes)
        {
            self.builder.face(&corners);
            self.faces.numbers.push(cell);
        }
    }

    fn corners_of(&mut self, cell: u32, nodes: &[u32]) -> Option<SmallVec<[Corner; 4]>> {
        let of_cell = self.cell_colours.as_ref().filter(|colours| (cell as usize) < colours.len());
        let colour = of_cell.map(|colours| colour_at(colours, cell));
        let corner = |&node: &u32| self.corner(node).map(|own| Corner { colour: own.colour.or(colour), ..own });
        let corners: Option<_> = nodes.iter().map(corner).collect();
        self.skipped += usize::from(corners.is_none());
        corners
    }

    fn corner(&mut self, node: u32) -> Option<Corner> {
        if let Some(place) = self.places[node as usize].checked_sub(1) {
            return Some(self.corners[place as usize]);
        }
        let index = node as usize;
        let mut corner = Corner::from(self.builder.vertex(self.mesh.node(node))?);
        corner.colour = self.point_colours.as_ref().map(|colours| colour_at(colours, node));
        corner.uv = self.uvs.as_ref().map(|uvs| uvs.vector(index).truncate().as_vec2());
        if let Some(normals) = &self.normals {
            corner.normal = PackedNormal::new(normals.vector(index).as_vec3());
        }
        self.corners.push(corner);
        self.places[index] = self.corners.len() as u32;
        self.vertices.numbers.push(node);
        Some(corner)
    }

    fn add_fields(self, point_data: &Attributes, cell_data: &Attributes, source: &mut Source) {
        if self.skipped > 0 {
            source.warn(format_args!("skipped {} faces, lines or points whose vertices are unusable", self.skipped));
        }
        for array in &point_data.arrays {
            self.builder.add_field(self.vertices.first, array.gathered(&self.vertices.numbers));
        }
        for array in cell_data.arrays.iter().filter(|array| array.len() > 0) {
            for origins in [&self.faces, &self.lines, &self.points] {
                self.builder.add_field(origins.first, array.gathered(&origins.numbers));
            }
        }
    }
}

fn colour_at(colours: &Array, index: u32) -> Rgba {
    let [red, green, blue] = [0, 1, 2].map(|channel| colours.get(index as usize, channel) as u8);
    [red, green, blue, 255]
}
