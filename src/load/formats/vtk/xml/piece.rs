//! Reads one `Piece` element of an XML file as a grid.

use glam::{DAffine3, DMat3, DVec3};

use super::arrays::ArrayReader;
use super::document::XmlElement;
use crate::data::{Array, Attributes, Grid, GridFields, NodeGrid, Numbers};
use crate::load::error::Fault;
use crate::load::formats::vtk::cell_types::{
    POLY_LINE, POLY_VERTEX, POLYGON, POLYHEDRON, TRIANGLE_STRIP, Unstructured, point_index,
};
use crate::load::formats::vtk::dataset::{FlawCounts, Geometry, add_array, split_extent};
use crate::load::source::Source;
use crate::load::text::excerpt;

/// The sections of polygonal data, in the order in which their cells are numbered.
const POLY_SECTIONS: [(&str, u8); 4] =
    [("Verts", POLY_VERTEX), ("Lines", POLY_LINE), ("Polys", POLYGON), ("Strips", TRIANGLE_STRIP)];

/// Lists of numbers, laid end to end.
struct Lists {
    numbers: Numbers,
    ends: Numbers,
}

/// `parent` is the element that says what kind of dataset it is.
pub(super) fn read(
    piece: XmlElement,
    parent: XmlElement,
    reader: &ArrayReader,
    flaws: &mut FlawCounts,
    source: &mut Source,
) -> Result<Grid, Fault> {
    let geometry = match parent.tag().name() {
        "ImageData" => image(piece, parent)?,
        "RectilinearGrid" => {
            let arrays = piece.child("Coordinates").into_iter().flat_map(XmlElement::arrays);
            let coordinates: Vec<_> = arrays
                .zip(extent(piece, parent)?.1.0)
                .map(|(array, count)| reader.read(array, count))
                .collect::<Result<_, _>>()?;
            Geometry::Rectilinear(
                coordinates.try_into().map_err(|_| Fault::damaged("it lacks three arrays of Coordinates"))?,
            )
        }
        "StructuredGrid" => Geometry::Curvilinear { grid: extent(piece, parent)?.1, points: points(piece, reader)? },
        "PolyData" => Geometry::Unstructured(poly_cells(piece, reader)?),
        "UnstructuredGrid" => Geometry::Unstructured(cells(piece, reader)?),
        other => {
            return Err(Fault::damaged(format_args!("its dataset is {}, which hither does not draw", excerpt(other))));
        }
    };
    let (points, cells) = geometry.counts();
    let on_nodes = attributes(piece.child("PointData"), points, reader, source)?;
    let on_cells = attributes(piece.child("CellData"), cells, reader, source)?;
    geometry.into_grid(GridFields { on_nodes, on_cells, ..GridFields::default() }, flaws, source)
}

fn extent(piece: XmlElement, parent: XmlElement) -> Result<(DVec3, NodeGrid), Fault> {
    let extent = piece.tag().numbers("Extent").or_else(|| parent.tag().numbers("WholeExtent"));
    extent.map(split_extent).ok_or(Fault::damaged("a piece has no Extent"))
}

fn image(piece: XmlElement, parent: XmlElement) -> Result<Geometry, Fault> {
    let (first, grid) = extent(piece, parent)?;
    let tag = parent.tag();
    let direction = tag.numbers("Direction").map_or(DMat3::IDENTITY, |rows| DMat3::from_cols_array(&rows).transpose());
    let to_file_space = DAffine3::from_mat3_translation(direction, tag.numbers("Origin").unwrap_or([0.0; 3]).into());
    Ok(Geometry::Image { grid, first, spacing: tag.numbers("Spacing").unwrap_or([1.0; 3]).into(), to_file_space })
}

fn points(piece: XmlElement, reader: &ArrayReader) -> Result<Numbers, Fault> {
    let claimed = piece.tag().parsed::<usize>("NumberOfPoints");
    let array = piece.child("Points").and_then(|points| points.arrays().next()).filter(|_| claimed != Some(0));
    let most = declared(piece, "Points").saturating_mul(3);
    let mut numbers = array.map_or(Ok(Numbers::default()), |array| reader.read(array, most))?;
    if array.is_some_and(|array| array.tag().parsed("NumberOfComponents") == Some(2)) {
        numbers = (0..numbers.len() / 2)
            .flat_map(|point| [numbers.get(2 * point), numbers.get(2 * point + 1), 0.0])
            .collect();
    }
    match claimed {
        Some(claimed) if claimed.saturating_mul(3) != numbers.len() => {
            Err(Fault::damaged(format_args!("it has {} coordinates for {claimed} points", numbers.len())))
        }
        _ => Ok(numbers),
    }
}

fn poly_cells(piece: XmlElement, reader: &ArrayReader) -> Result<Unstructured, Fault> {
    let mut cells = Unstructured::new(points(piece, reader)?);
    for (name, cell_type) in POLY_SECTIONS {
        let count = declared(piece, name);
        let Some(section) = piece.child(name).filter(|_| count > 0) else { continue };
        let lists = Lists::of_cells(section, count, reader)?;
        for cell in 0..lists.ends.len() {
            cells.push(cell_type, lists.get(cell))?;
        }
    }
    Ok(cells)
}

fn cells(piece: XmlElement, reader: &ArrayReader) -> Result<Unstructured, Fault> {
    let mut cells = Unstructured::new(points(piece, reader)?);
    let count = declared(piece, "Cells");
    let Some(section) = piece.child("Cells").filter(|_| count > 0) else { return Ok(cells) };
    let lists = Lists::of_cells(section, count, reader)?;
    let types = reader.read(section.array_named("types").ok_or(Fault::damaged("its Cells have no types"))?, count)?;
    if types.len() != lists.ends.len() {
        return Err(Fault::damaged("its Cells have not as many types as offsets"));
    }
    // A polyhedron's faces are either in its own list, or in one list that all polyhedra share.
    let streams = Lists::read(section, ["faces", "faceoffsets"], count, reader)?;
    let faces = Lists::read(section, ["face_connectivity", "face_offsets"], usize::MAX, reader)?;
    let faces_of_cells = Lists::read(section, ["polyhedron_to_faces", "polyhedron_offsets"], count, reader)?;
    // No face belongs to more than two cells.
    let mut numbers_left = faces.as_ref().map_or(0, |faces| 2 * (faces.numbers.len() + faces.ends.len()));
    for (cell, cell_type) in types.iter().map(|cell_type| cell_type as u8).enumerate() {
        match (cell_type, &streams, faces.as_ref().zip(faces_of_cells.as_ref())) {
            (POLYHEDRON, Some(streams), _) => cells.push(cell_type, streams.get(cell).skip(1))?,
            (POLYHEDRON, _, Some((faces, faces_of_cells))) => {
                let listed = faces_of_cells.get(cell).map(|face| faces.get(face as usize));
                let stream: Vec<_> = listed
                    .flat_map(|nodes| std::iter::once(nodes.len() as u32).chain(nodes))
                    .take(numbers_left + 1)
                    .collect();
                numbers_left = numbers_left
                    .checked_sub(stream.len())
                    .ok_or(Fault::damaged("its polyhedra share faces too often"))?;
                cells.push(cell_type, stream)?;
            }
            (POLYHEDRON, ..) => return Err(Fault::damaged("its polyhedra have no faces")),
            _ => cells.push(cell_type, lists.get(cell))?,
        }
    }
    Ok(cells)
}

/// Returns the piece's `NumberOf…` attribute, or `usize::MAX` if it has none.
fn declared(piece: XmlElement, kind: &str) -> usize {
    // pyevtk writes `4.0`.
    piece.tag().parsed(&format!("NumberOf{kind}")).map_or(usize::MAX, |count: f64| count as usize)
}

impl Lists {
    /// Reads the nodes of each of a section's cells.
    fn of_cells(section: XmlElement, count: usize, reader: &ArrayReader) -> Result<Self, Fault> {
        let lists = Self::read(section, ["connectivity", "offsets"], count, reader)?;
        lists.ok_or_else(|| Fault::damaged(format_args!("its {} lack a connectivity or offsets", section.tag().name())))
    }

    /// Returns `None` unless both arrays exist.
    fn read(
        section: XmlElement,
        [numbers, ends]: [&str; 2],
        count: usize,
        reader: &ArrayReader,
    ) -> Result<Option<Self>, Fault> {
        let Some((numbers, ends)) = section.array_named(numbers).zip(section.array_named(ends)) else {
            return Ok(None);
        };
        let ends = reader.read(ends, count)?;
        let numbers = reader.read(numbers, ends.iter().fold(0.0, f64::max) as usize)?;
        let mut last = 0.0;
        let mut checked = Numbers::default();
        for end in ends.iter() {
            // −1 stands for a cell that is no polyhedron, and so has an empty list.
            let end = if end == -1.0 { last } else { end };
            if !(last..=numbers.len() as f64).contains(&end) {
                return Err(Fault::damaged("its offsets do not fit their connectivity"));
            }
            checked.push(end);
            last = end;
        }
        Ok(Some(Self { numbers, ends: checked }))
    }

    /// Returns an empty list for an index that is out of range.
    fn get(&self, list: usize) -> impl ExactSizeIterator<Item = u32> {
        let end_of = |list: usize| if list < self.ends.len() { self.ends.get(list) as usize } else { 0 };
        (list.checked_sub(1).map_or(0, end_of)..end_of(list)).map(|place| point_index(self.numbers.get(place)))
    }
}

/// An array that cannot be read is skipped with a warning.
fn attributes(
    section: Option<XmlElement>,
    tuples: usize,
    reader: &ArrayReader,
    source: &mut Source,
) -> Result<Attributes, Fault> {
    let Some(section) = section else { return Ok(Attributes::default()) };
    let role = |name| section.tag().attribute(name).map(String::from);
    let mut attributes =
        Attributes { active: role("Scalars"), normals: role("Normals"), uvs: role("TCoords"), ..Attributes::default() };
    for (number, array) in section.arrays().enumerate() {
        let tag = array.tag();
        let is_later_time = tag.parsed::<usize>("TimeStep").is_some_and(|step| step > 0);
        let Some(scalar) = ArrayReader::type_of(array).filter(|_| !is_later_time) else { continue };
        let name = tag.attribute("Name").map_or_else(|| format!("array{number}"), String::from);
        let components = tag.parsed("NumberOfComponents").unwrap_or(1).max(1);
        match reader.read(array, tuples.saturating_mul(components)) {
            Ok(numbers) => add_array(Array { name, components, numbers }, scalar, &mut attributes),
            Err(fault) if fault.is_fatal() => return Err(fault),
            Err(fault) => source.warn(format_args!("ignored {fault}")),
        }
    }
    Ok(attributes)
}
