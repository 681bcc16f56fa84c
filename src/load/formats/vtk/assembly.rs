//! Adds a dataset to the scene: the boundary of its solid cells, its other cells, and its arrays as fields.

use std::collections::{BTreeMap, HashMap};

use glam::DVec3;
use smallvec::SmallVec;

use super::cell_types::{Cell, CellList, Complaint};
use super::dataset::{Attributes, Dataset, Geometry};
use super::ghosts::Ghosts;
use crate::colour::Rgba;
use crate::load::error::Fault;
use crate::load::limits;
use crate::load::source::Source;
use crate::scene::{Array, Builder, Cells, Corner, Element, ElementId, PackedNormal, VolumeMesh};

type Nodes = SmallVec<[u32; 4]>;

/// A dataset's cells, by what they are drawn as. Each comes with its number.
#[derive(Default)]
struct Sorted {
    solids: Cells,
    solid_numbers: Vec<u32>,
    faces: Vec<(u32, Nodes)>,
    lines: Vec<(u32, Vec<u32>)>,
    points: Vec<(u32, u32)>,
}

pub(super) fn add(dataset: Dataset, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    source.progress.begin("Finding the boundary");
    let Dataset { geometry, mut point_data, mut cell_data } = dataset;
    let ghosts = Ghosts::take(&mut point_data, &mut cell_data);
    let (mesh, mut sorted) = match geometry {
        Geometry::Lattice(lattice) if ghosts.hide_nothing() && !lattice.grid().0.contains(&1) => {
            limits::PRIMITIVES.check(lattice.boundary_triangles())?;
            (VolumeMesh::Lattice(lattice), Sorted::default())
        }
        geometry => {
            let (nodes, cells) = geometry.into_listed()?;
            let mut sorted = Sorted::of(&cells, &nodes, &ghosts, source);
            (VolumeMesh::Unstructured { nodes, cells: std::mem::take(&mut sorted.solids) }, sorted)
        }
    };
    let is_lattice = matches!(mesh, VolumeMesh::Lattice(_));
    let has_solids = is_lattice || !sorted.solid_numbers.is_empty();
    let object = builder.object;

    let mut assembler = Assembler::new(&mesh, &mut point_data, &mut cell_data, builder);
    if has_solids {
        assembler.add_boundary(&mut sorted);
    }
    // In an object of their own they can be hidden, and leave the boundary closed.
    if has_solids && !(sorted.faces.is_empty() && sorted.lines.is_empty() && sorted.points.is_empty()) {
        assembler.builder.begin_object("surfaces and lines", Some(object));
    }
    assembler.add_others(&sorted);
    assembler.add_fields(&point_data, &cell_data, source);

    if has_solids {
        ghosts.blank(&mut point_data);
        let volume = builder.add_volume(object, mesh);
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
    Ok(())
}

impl Sorted {
    /// Without any cells, the points are a cloud.
    fn of(cells: &CellList, points: &[DVec3], ghosts: &Ghosts, source: &mut Source) -> Self {
        let mut sorted = Self::default();
        let mut complaints: BTreeMap<Complaint, usize> = BTreeMap::new();
        for cell in (0..cells.len()).filter(|&cell| !ghosts.hide(cell, cells)) {
            let mut complain = |complaint| *complaints.entry(complaint).or_default() += 1;
            match cells.get(cell, points, &mut complain) {
                Ok(drawn) => sorted.add(cell as u32, drawn),
                Err(complaint) => complain(complaint),
            }
        }
        for (complaint, count) in complaints {
            source.warn(complaint.replacen("cells", &format!("{count} of its cells"), 1));
        }
        if cells.len() == 0 {
            sorted.points.extend((0..points.len() as u32).map(|point| (0, point)));
        }
        sorted
    }

    fn add(&mut self, number: u32, cell: Cell) {
        match cell {
            Cell::Nothing => {}
            Cell::Points(nodes) => self.points.extend(nodes.iter().map(|&node| (number, node))),
            Cell::Line(nodes) => self.lines.push((number, nodes)),
            Cell::Polygon(polygon) => polygon.visit_pieces(|piece| self.faces.push((number, piece.into()))),
            Cell::Strip(nodes) => {
                // Every other triangle of a strip is wound the other way.
                for (place, triangle) in nodes.windows(3).enumerate() {
                    let order = if place.is_multiple_of(2) { [0, 1, 2] } else { [1, 0, 2] };
                    self.faces.push((number, order.into_iter().map(|i| triangle[i]).collect()));
                }
            }
            Cell::Solid(shape, nodes) => {
                self.solids.push(shape, &nodes);
                self.solid_numbers.push(number);
            }
        }
    }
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
    fn add_boundary(&mut self, sorted: &mut Sorted) {
        let in_order = |nodes: &[u32]| {
            let mut nodes = Nodes::from(nodes);
            nodes.sort_unstable();
            nodes
        };
        let mut listed: HashMap<_, _> = sorted.faces.iter().map(|(cell, nodes)| (in_order(nodes), *cell)).collect();
        let has_listed = !listed.is_empty();
        self.mesh.visit_boundary(|solid, nodes| {
            let own = if has_listed { listed.remove(&in_order(nodes)) } else { None };
            self.add_face(own.or(sorted.solid_numbers.get(solid as usize).copied()).unwrap_or(solid), nodes);
        });
        sorted.faces.retain(|(_, nodes)| listed.contains_key(&in_order(nodes)));
    }

    fn add_others(&mut self, sorted: &Sorted) {
        for (cell, nodes) in &sorted.faces {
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
