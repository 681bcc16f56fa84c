//! Builds a [`Surface`] from a grid's facets, and carries the grid's fields over to its vertices and faces.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::boundary::Boundary;
use super::faces::{Facet, FacetNodes};
use super::facets::{GridFacets, LooseCells};
use crate::colour::Rgba;
use crate::data::{
    Array, Attributes, Corner, Element, Grid, GridFields, ObjectId, PackedNormal, Surface, SurfaceBuilder,
};
use crate::load::limits;

pub(crate) struct GridSurface {
    /// If there is a volume, its boundary is object 0 and its other cells are object 1. They can then be hidden, and
    /// leave the boundary closed.
    pub surface: Surface,
    pub has_second_object: bool,
    /// The solid cells with their fields, if the grid has any such cells.
    pub volume: Option<Grid>,
    /// The indices of the other grids that have replaced parts of the boundary.
    pub patches: Vec<usize>,
    /// The number of faces, lines and points that were left out, for an unusable vertex or too many corners.
    pub(super) skipped: usize,
}

/// No more faces are added once the surface is over the limit on primitives, so the caller must then refuse it.
pub(super) fn to_surface(mut facets: GridFacets) -> GridSurface {
    let mut loose = std::mem::take(&mut facets.loose);
    let boundary = facets.boundary.take();
    let has_solids = boundary.is_some();

    let styles = Styles::take(facets.grid.fields_mut());
    let mut assembler = Assembler { places: vec![0; facets.grid.node_count()], facets, styles, ..Assembler::default() };
    if let Some(boundary) = boundary {
        assembler.add_boundary(&boundary, &mut loose.faces);
        assembler.builder.object = ObjectId(1);
    }
    assembler.add_loose_cells(&loose);
    assembler.add_fields();
    let GridFacets { grid, solids, patches, .. } = assembler.facets;
    GridSurface {
        surface: assembler.builder.into_surface(),
        has_second_object: has_solids && !loose.is_empty(),
        volume: has_solids.then(|| into_volume(grid, solids)),
        patches,
        skipped: assembler.skipped,
    }
}

/// Makes the arrays fit the cells that are left.
fn into_volume(mut grid: Grid, solids: Option<Vec<u32>>) -> Grid {
    let fields = grid.fields_mut();
    if let Some(solids) = solids {
        fields.on_cells.gather(&solids);
    }
    // A ghost node's values are often nonsense. It takes those of a visible node, so that they spoil no field's range.
    let ghosts = std::mem::take(&mut fields.ghosts).nodes;
    if let Some(visible) = ghosts.iter().position(|&is_ghost| !is_ghost) {
        let origins = ghosts.iter().zip(0..).map(|(&is_ghost, own)| if is_ghost { visible as u32 } else { own });
        fields.on_nodes.gather(&Vec::from_iter(origins));
    }
    grid
}

/// The arrays that become vertex attributes instead of fields.
#[derive(Default)]
struct Styles {
    node_colours: Option<Array>,
    cell_colours: Option<Array>,
    normals: Option<Array>,
    uvs: Option<Array>,
}

impl Styles {
    fn take(GridFields { on_nodes, on_cells, .. }: &mut GridFields) -> Self {
        let take = |name: Option<String>, components, from: &mut Attributes| from.take(&name?, components);
        Self {
            node_colours: take(on_nodes.colours.take(), 3, on_nodes),
            cell_colours: take(on_cells.colours.take(), 3, on_cells),
            normals: take(on_nodes.normals.take(), 3, on_nodes),
            uvs: take(on_nodes.uvs.take(), 2, on_nodes),
        }
    }
}

/// Makes a vertex of each node that is drawn, and records which node or cell each element came from.
#[derive(Default)]
struct Assembler {
    builder: SurfaceBuilder,
    facets: GridFacets,
    styles: Styles,
    /// This holds each node's index in `corners` plus one, or 0 if it has no vertex yet.
    places: Vec<u32>,
    corners: Vec<Corner>,
    vertex_nodes: Vec<u32>,
    face_cells: Vec<u32>,
    line_cells: Vec<u32>,
    point_cells: Vec<u32>,
    skipped: usize,
}

impl Assembler {
    /// A mesher also lists the boundary's faces as cells, to tag them. Such a face is drawn once, with that cell's
    /// values, and is removed from `loose_faces`.
    fn add_boundary(&mut self, boundary: &Boundary, loose_faces: &mut Vec<Facet>) {
        let in_order = |mut nodes: FacetNodes| {
            nodes.sort_unstable();
            nodes
        };
        let key_of = |face: &Facet| in_order(boundary.with_hanging_nodes(face.nodes.clone()));
        let mut listed: HashMap<_, _> = loose_faces.iter().map(|face| (key_of(face), face.cell)).collect();
        let has_listed = !listed.is_empty();
        for Facet { cell, nodes } in &boundary.facets {
            let own = if has_listed { listed.remove(&in_order(nodes.clone())) } else { None };
            self.add_face(own.unwrap_or(self.facets.original_cell(*cell)), nodes);
        }
        loose_faces.retain(|face| listed.contains_key(&key_of(face)));
    }

    fn add_loose_cells(&mut self, loose: &LooseCells) {
        for Facet { cell, nodes } in &loose.faces {
            self.add_face(*cell, nodes);
        }
        for (cell, nodes) in &loose.lines {
            if let Some(corners) = self.corners_of(*cell, nodes) {
                self.builder.polyline(&corners);
                self.line_cells.push(*cell);
            }
        }
        for &(cell, node) in &loose.points {
            if let Some(corners) = self.corners_of(cell, &[node]) {
                self.builder.point(corners[0]);
                self.point_cells.push(cell);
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
            self.face_cells.push(cell);
        }
    }

    fn corners_of(&mut self, cell: u32, nodes: &[u32]) -> Option<SmallVec<[Corner; 4]>> {
        let of_cell = self.styles.cell_colours.as_ref().filter(|colours| (cell as usize) < colours.len());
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
        let mut corner = Corner::from(self.builder.vertex(self.facets.grid.node(node))?);
        corner.colour = self.styles.node_colours.as_ref().map(|colours| colour_at(colours, node));
        corner.uv = self.styles.uvs.as_ref().map(|uvs| uvs.vector(index).truncate().as_vec2());
        if let Some(normals) = &self.styles.normals {
            corner.normal = PackedNormal::new(normals.vector(index).as_vec3());
        }
        self.corners.push(corner);
        self.places[index] = self.corners.len() as u32;
        self.vertex_nodes.push(node);
        Some(corner)
    }

    fn add_fields(&mut self) {
        let fields = self.facets.grid.fields();
        for array in &fields.on_nodes.arrays {
            self.builder.add_field(Element::Vertex.at(0), array.gathered(&self.vertex_nodes));
        }
        let cells_of =
            [(Element::Face, &self.face_cells), (Element::Line, &self.line_cells), (Element::Point, &self.point_cells)];
        for array in fields.on_cells.arrays.iter().filter(|array| array.len() > 0) {
            for (element, cells) in &cells_of {
                self.builder.add_field(element.at(0), array.gathered(cells));
            }
        }
    }
}

fn colour_at(colours: &Array, index: u32) -> Rgba {
    let [red, green, blue] = [0, 1, 2].map(|channel| colours.get(index as usize, channel) as u8);
    [red, green, blue, 255]
}
