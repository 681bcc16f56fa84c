//! Reduces grids to the facets, lines and points that are drawn of them, which still refer to the grids' nodes.

use glam::DVec3;

use super::boundary::{Boundary, Footprint, Patch};
use super::faces::{CurvedPolygon, Facet};
use crate::data::{Array, Attributes, CellList, CellShape, Cells, Ghosts, Grid};
use crate::geometry::Aabb;
use crate::load::{Fault, limits};

#[derive(Default)]
pub(super) struct GridFacets {
    /// Only the visible solid cells are left in the grid's list. Its arrays still have a tuple for every original cell.
    pub grid: Grid,
    /// This holds the original number of each cell that is left. It is `None` if no cell was removed.
    pub solids: Option<Vec<u32>>,
    /// A grid without solid cells has no boundary.
    pub boundary: Option<Boundary>,
    pub loose: LooseCells,
    /// The indices of the other grids that have replaced parts of the boundary.
    pub patches: Vec<usize>,
}

/// The cells of fewer than three dimensions. Each facet, line and point comes with the original number of its cell.
#[derive(Default)]
pub(super) struct LooseCells {
    pub faces: Vec<Facet>,
    pub lines: Vec<(u32, Vec<u32>)>,
    pub points: Vec<(u32, u32)>,
}

/// A grid without solid cells, which may turn out to be a patch.
struct Candidate<'a> {
    index: usize,
    facets: &'a mut GridFacets,
    bounds: Aabb,
    /// The faces that lie on a volume. They are kept out of `facets` until every volume has been tried.
    laid: Vec<Facet>,
}

/// A lattice takes almost no memory until its boundary or its cells are listed, so their number is checked first.
pub(super) fn extract_facets(grid: Grid) -> Result<GridFacets, Fault> {
    if let Grid::Lattice(lattice) = &grid
        && lattice.is_solid_box()
    {
        limits::PRIMITIVES.check(lattice.boundary_triangles())?;
        return Ok(GridFacets { boundary: Some(Boundary::of(&grid)), grid, ..GridFacets::default() });
    }
    limits::CELLS.check(grid.cell_count())?;
    let mut cells = grid.into_cells();
    let (solids, loose) = sort_by_dimension(&cells);
    let solids = (solids.len() < cells.list.len()).then_some(solids);
    if let Some(solids) = &solids {
        cells.list.keep(solids);
    }
    let grid = Grid::Cells(cells);
    let boundary = (grid.cell_count() > 0).then(|| Boundary::of(&grid));
    Ok(GridFacets { grid, solids, boundary, loose, patches: Vec::new() })
}

/// Returns the numbers of the solid cells, and the other cells. Ghosts are left out of both.
fn sort_by_dimension(Cells { nodes, list, fields }: &Cells) -> (Vec<u32>, LooseCells) {
    let mut solids = Vec::new();
    let mut loose = LooseCells::default();
    for cell in (0..list.len()).filter(|&cell| !is_hidden(cell, list, &fields.ghosts)) {
        if list.shape(cell).is_solid() {
            solids.push(cell as u32);
        } else {
            loose.add(cell as u32, list.shape(cell), list.listed(cell));
        }
    }
    if list.len() == 0 {
        loose.points.extend((0..nodes.len() as u32).map(|node| (0, node)));
    }
    (solids, loose)
}

fn is_hidden(cell: usize, list: &CellList, ghosts: &Ghosts) -> bool {
    let mut is_hidden = ghosts.cells.get(cell) == Some(&true);
    if !ghosts.nodes.is_empty() {
        list.visit_nodes(cell, |node| is_hidden |= ghosts.nodes[node as usize]);
    }
    is_hidden
}

impl LooseCells {
    pub fn is_empty(&self) -> bool {
        self.faces.is_empty() && self.lines.is_empty() && self.points.is_empty()
    }

    fn add(&mut self, cell: u32, shape: CellShape, nodes: &[u32]) {
        let mut add_facet = |nodes: &[u32]| self.faces.push(Facet { cell, nodes: nodes.into() });
        match shape {
            CellShape::Points => self.points.extend(nodes.iter().map(|&node| (cell, node))),
            CellShape::Polyline => self.lines.push((cell, nodes.to_vec())),
            CellShape::Polygon => CurvedPolygon::linear(nodes).visit_pieces(add_facet),
            CellShape::QuadraticPolygon => CurvedPolygon::quadratic(nodes).visit_pieces(add_facet),
            CellShape::TriangleStrip => {
                // Every other triangle of a strip is wound the other way.
                for (place, triangle) in nodes.windows(3).enumerate() {
                    let order = if place.is_multiple_of(2) { [0, 1, 2] } else { [1, 0, 2] };
                    add_facet(&order.map(|i| triangle[i]));
                }
            }
            _ => {}
        }
    }
}

impl GridFacets {
    /// Returns the original number of a solid cell, which indexes the arrays.
    pub fn original_cell(&self, solid: u32) -> u32 {
        self.solids.as_ref().map_or(solid, |solids| solids[solid as usize])
    }
}

/// Lays the grids that have no solid cells on the boundaries of the others, wherever they fit.
pub(super) fn lay_patches(grids: &mut [GridFacets]) {
    let (volumes, others): (Vec<_>, Vec<_>) = grids.iter_mut().enumerate().partition(|(_, it)| it.boundary.is_some());
    if volumes.is_empty() || others.is_empty() {
        return;
    }
    let mut candidates = Vec::new();
    for (index, facets) in others {
        let bounds = bounds_of(&facets.loose.faces, &facets.grid);
        candidates.push(Candidate { index, facets, bounds, laid: Vec::new() });
    }

    for (_, volume) in volumes {
        let Some(boundary) = &mut volume.boundary else { continue };
        let bounds = bounds_of(&boundary.facets, &volume.grid);
        let is_near = |it: &&mut Candidate| it.bounds.overlaps(bounds) && !it.facets.loose.faces.is_empty();
        let mut near: Vec<_> = candidates.iter_mut().filter(is_near).collect();
        let mut patches: Vec<_> = near.iter_mut().filter_map(|candidate| candidate.as_patch()).collect();
        if patches.is_empty() {
            continue;
        }
        let footprints = boundary.replace_with(&mut patches, &volume.grid);
        for (candidate, footprint) in near.into_iter().zip(footprints).filter(|(_, it)| !it.facets.is_empty()) {
            volume.patches.push(candidate.index);
            candidate.take(footprint, volume);
        }
    }
    for Candidate { facets, laid, .. } in candidates {
        facets.loose.faces.splice(..0, laid);
    }
}

fn bounds_of(facets: &[Facet], grid: &Grid) -> Aabb {
    let corners = facets.iter().flat_map(|facet| &facet.nodes).map(|&node| grid.node(node));
    Aabb::around(corners.map(DVec3::as_vec3)).grown_by_rounding()
}

impl Candidate<'_> {
    /// A candidate is never a lattice, so this never returns `None`.
    fn as_patch(&mut self) -> Option<Patch<'_>> {
        let Grid::Cells(Cells { nodes, .. }) = &mut self.facets.grid else { return None };
        Some(Patch { nodes, facets: &mut self.facets.loose.faces })
    }

    /// The patch replaces the volume's faces, so it also takes the volume's values for the fields that it lacks.
    fn take(&mut self, footprint: Footprint, volume: &GridFacets) {
        let Footprint { facets, cells, nodes, neighbours_of_added } = footprint;
        let fields = self.facets.grid.fields_mut();
        for array in &mut fields.on_nodes.arrays {
            let added = array.gathered(&neighbours_of_added);
            array.numbers.extend(added.numbers.iter());
        }
        borrow_arrays(&volume.grid.fields().on_nodes, &nodes, &mut fields.on_nodes);

        let loose = &self.facets.loose;
        let of_faces = facets.iter().chain(&loose.faces).chain(&self.laid).map(|facet| facet.cell);
        let of_others = loose.lines.iter().map(|line| line.0).chain(loose.points.iter().map(|point| point.0));
        let mut cells_behind = vec![None; of_faces.chain(of_others).max().map_or(0, |last| last as usize + 1)];
        for (facet, solid) in facets.iter().zip(cells) {
            cells_behind[facet.cell as usize] = Some(volume.original_cell(solid));
        }
        borrow_arrays(&volume.grid.fields().on_cells, &cells_behind, &mut fields.on_cells);
        self.laid.extend(facets);
    }
}

/// Copies the arrays that `borrower` lacks. `origins` holds the lender's index for each of the borrower's nodes or
/// cells.
fn borrow_arrays(lender: &Attributes, origins: &[Option<u32>], borrower: &mut Attributes) {
    for array in &lender.arrays {
        if borrower.arrays.iter().any(|own| own.name == array.name) {
            continue;
        }
        let value =
            |origin: Option<u32>, component| origin.map_or(f64::NAN, |index| array.get(index as usize, component));
        let tuple = |&origin: &Option<u32>| (0..array.components).map(move |component| value(origin, component));
        let numbers = origins.iter().flat_map(tuple).collect();
        borrower.arrays.push(Array { name: array.name.clone(), components: array.components, numbers });
    }
    borrower.colours = borrower.colours.take().or_else(|| lender.colours.clone());
}
