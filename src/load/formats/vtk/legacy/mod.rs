//! Reads legacy `.vtk` files, up to version 5.1. They consist of sections that each begin with a keyword.

mod tokens;

use glam::{DAffine3, DMat3, DVec3};
use smart_default::SmartDefault;

use self::tokens::{DataType, Encoding, Tokens};
use super::cell_types::{POLY_LINE, POLY_VERTEX, POLYGON, POLYHEDRON, TRIANGLE_STRIP, Unstructured, point_index};
use super::dataset::{FlawCounts, Geometry, add_array, split_extent};
use crate::data::{Array, Attributes, Grid, GridFields, NodeGrid, Numbers};
use crate::load::common::scalar::Scalar;
use crate::load::damage::{ENDS_IN_ZEROS, SHIFTED};
use crate::load::error::Fault;
use crate::load::source::Source;
use crate::load::text::excerpt;

/// The sections of polygonal data, in the order in which their cells are numbered.
const POLY_SECTIONS: [(&str, u8); 4] =
    [("vertices", POLY_VERTEX), ("lines", POLY_LINE), ("polygons", POLYGON), ("triangle_strips", TRIANGLE_STRIP)];
const INTEGER: DataType = DataType::Number(Scalar::I32);

/// The contents of the geometry sections, which come before the arrays.
#[derive(SmartDefault)]
struct Sections {
    points: Numbers,
    grid: Option<NodeGrid>,
    first: DVec3,
    origin: DVec3,
    #[default(DVec3::ONE)]
    spacing: DVec3,
    direction: DMat3,
    coordinates: [Numbers; 3],
    /// The cells of each of the `POLY_SECTIONS`.
    poly_cells: [Connectivity; 4],
    cells: Connectivity,
    cell_types: Numbers,
}

#[derive(Default)]
struct Connectivity {
    numbers: Numbers,
    /// This holds the range of each cell's nodes in `numbers`.
    ranges: Vec<std::ops::Range<usize>>,
}

pub(super) fn read(bytes: &[u8], flaws: &mut FlawCounts, source: &mut Source) -> Result<Grid, Fault> {
    let mut tokens = Tokens::new(bytes, source.progress);
    tokens.line();
    // Some writers leave the title's line out.
    let title = tokens.line().to_ascii_lowercase();
    let encoding = match (tokens.takes("ascii"), tokens.takes("binary"), &title[..]) {
        (true, ..) | (_, false, b"ascii") => Encoding::Text,
        (_, true, _) | (.., b"binary") => Encoding::Binary,
        _ => return Err(tokens.fault("it says neither ASCII nor BINARY")),
    };
    tokens.set_encoding(encoding);
    if !tokens.takes("dataset") {
        return Err(tokens.fault("it has no DATASET, and so no shape"));
    }
    let kind = tokens.keyword();
    let (sections, keyword) = Sections::read(&mut tokens)?;
    let lacks_cell_types = sections.cell_types.len() == 0 && !sections.cells.ranges.is_empty();
    if keyword.is_empty() && lacks_cell_types {
        return Err(tokens.early_end());
    }
    let geometry = sections.into_geometry(&kind)?;

    let mut fields = GridFields::default();
    match read_attributes(keyword, &mut tokens, &mut fields) {
        Err(fault) if tokens.is_mangled => return Err(fault),
        Err(fault) => source.warn(format_args!("{fault}; skipped the arrays from there on")),
        Ok(()) if tokens.has_spare_zeros() => source.warn(ENDS_IN_ZEROS),
        Ok(()) => {}
    }
    geometry.into_grid(fields, flaws, source)
}

impl Sections {
    /// Reads the geometry sections, and also returns the keyword that follows them.
    fn read(tokens: &mut Tokens) -> Result<(Self, String), Fault> {
        let mut sections = Self::default();
        loop {
            let keyword = tokens.keyword();
            if matches!(keyword.as_str(), "" | "point_data" | "cell_data") {
                return Ok((sections, keyword));
            }
            sections.read_one(&keyword, tokens)?;
        }
    }

    fn read_one(&mut self, keyword: &str, tokens: &mut Tokens) -> Result<(), Fault> {
        let vector =
            |tokens: &mut Tokens| Ok::<_, Fault>(DVec3::new(tokens.number()?, tokens.number()?, tokens.number()?));
        let counted = |tokens: &mut Tokens, components| {
            let count = tokens.count()?;
            let data_type = tokens.data_type()?;
            tokens.array(data_type, count, components)
        };
        match keyword {
            "points" => self.points = counted(tokens, 3)?,
            "x_coordinates" => self.coordinates[0] = counted(tokens, 1)?,
            "y_coordinates" => self.coordinates[1] = counted(tokens, 1)?,
            "z_coordinates" => self.coordinates[2] = counted(tokens, 1)?,
            "dimensions" => self.grid = Some(NodeGrid([tokens.count()?, tokens.count()?, tokens.count()?])),
            "extent" => {
                let [a, b] = [vector(tokens)?, vector(tokens)?];
                let (first, grid) = split_extent([a.x, a.y, a.z, b.x, b.y, b.z]);
                self.first = first;
                self.grid = Some(grid);
            }
            "origin" => self.origin = vector(tokens)?,
            "spacing" | "aspect_ratio" => self.spacing = vector(tokens)?,
            "direction" => {
                self.direction = DMat3::from_cols(vector(tokens)?, vector(tokens)?, vector(tokens)?).transpose()
            }
            "cells" => self.cells = Connectivity::read(tokens)?,
            "cell_types" => {
                let count = tokens.count()?;
                self.cell_types = tokens.array(INTEGER, count, 1)?;
                if tokens.encoding == Encoding::Binary && !matches!(self.cell_types, Numbers::Bytes(_)) {
                    return Err(Fault::damaged(SHIFTED));
                }
            }
            // These arrays describe the whole dataset, such as its time, and are skipped.
            "field" => read_field(tokens, &mut Attributes::default())?,
            _ => match POLY_SECTIONS.iter().position(|&(name, _)| name == keyword) {
                Some(index) => self.poly_cells[index] = Connectivity::read(tokens)?,
                None => return Err(tokens.fault(format_args!("{} is no keyword of VTK's", excerpt(keyword)))),
            },
        }
        Ok(())
    }

    fn into_geometry(self, kind: &str) -> Result<Geometry, Fault> {
        let grid = || self.grid.ok_or(Fault::damaged("it has no DIMENSIONS"));
        match kind {
            "structured_points" => {
                let to_file_space = DAffine3::from_mat3_translation(self.direction, self.origin);
                Ok(Geometry::Image { grid: grid()?, first: self.first, spacing: self.spacing, to_file_space })
            }
            "rectilinear_grid" => Ok(Geometry::Rectilinear(self.coordinates)),
            "structured_grid" => Ok(Geometry::Curvilinear { grid: grid()?, points: self.points }),
            "polydata" => {
                let mut cells = Unstructured::new(self.points);
                for (connectivity, (_, cell_type)) in self.poly_cells.iter().zip(POLY_SECTIONS) {
                    connectivity.add_to(&mut cells, std::iter::repeat(cell_type))?;
                }
                Ok(Geometry::Unstructured(cells))
            }
            "unstructured_grid" if self.cell_types.len() == self.cells.ranges.len() => {
                let mut cells = Unstructured::new(self.points);
                self.cells.add_to(&mut cells, self.cell_types.iter().map(|cell_type| cell_type as u8))?;
                Ok(Geometry::Unstructured(cells))
            }
            "unstructured_grid" => Err(Fault::damaged("it has not as many CELL_TYPES as CELLS")),
            _ => Err(Fault::damaged(format_args!("its DATASET is {}, which hither does not draw", excerpt(kind)))),
        }
    }
}

impl Connectivity {
    /// From version 5 on, a list of offsets comes first. In earlier versions, each cell begins with its number of
    /// nodes.
    fn read(tokens: &mut Tokens) -> Result<Self, Fault> {
        let count = tokens.count()?;
        let size = tokens.count()?;
        let mut cells = Vec::new();
        let numbers;
        if tokens.takes("offsets") {
            let data_type = tokens.data_type()?;
            let offsets = tokens.array(data_type, count, 1)?;
            if !tokens.takes("connectivity") {
                return Err(tokens.fault("its OFFSETS have no CONNECTIVITY"));
            }
            let data_type = tokens.data_type()?;
            numbers = tokens.array(data_type, size, 1)?;
            cells.extend((1..offsets.len()).map(|cell| offsets.get(cell - 1) as usize..offsets.get(cell) as usize));
        } else {
            numbers = tokens.array(INTEGER, size, 1)?;
            let mut start = 0;
            while start < numbers.len() && cells.len() < count {
                cells.push(start + 1..(start + 1).saturating_add(numbers.get(start) as usize));
                start = cells[cells.len() - 1].end;
            }
        }
        if cells.iter().any(|nodes| nodes.start > nodes.end || nodes.end > numbers.len()) {
            return Err(tokens.fault("its cells do not fit their connectivity"));
        }
        Ok(Self { numbers, ranges: cells })
    }

    fn add_to(&self, list: &mut Unstructured, types: impl Iterator<Item = u8>) -> Result<(), Fault> {
        for (places, cell_type) in self.ranges.iter().zip(types) {
            // A polyhedron begins with the number of its faces.
            let places = places.clone().skip(usize::from(cell_type == POLYHEDRON));
            list.push(cell_type, places.map(|place| point_index(self.numbers.get(place))))?;
        }
        Ok(())
    }
}

fn read_attributes(mut keyword: String, tokens: &mut Tokens, fields: &mut GridFields) -> Result<(), Fault> {
    let mut attributes = &mut fields.on_nodes;
    let mut tuples = 0;
    while !keyword.is_empty() {
        match keyword.as_str() {
            "point_data" | "cell_data" => {
                attributes = if keyword == "cell_data" { &mut fields.on_cells } else { &mut fields.on_nodes };
                tuples = tokens.count()?;
            }
            "field" => read_field(tokens, attributes)?,
            "lookup_table" => {
                tokens.name();
                let entries = tokens.count()?;
                tokens.array(DataType::Number(Scalar::U8), entries, 4)?;
            }
            _ => read_attribute(&keyword, tuples, tokens, attributes)?,
        }
        keyword = tokens.keyword();
    }
    Ok(())
}

fn read_attribute(keyword: &str, tuples: usize, tokens: &mut Tokens, attributes: &mut Attributes) -> Result<(), Fault> {
    let name = tokens.name();
    let (components, data_type) = match keyword {
        "scalars" => {
            let data_type = tokens.data_type()?;
            (tokens.optional_count()?.unwrap_or(1), data_type)
        }
        "color_scalars" => (tokens.count()?, DataType::Number(Scalar::U8)),
        "texture_coordinates" => (tokens.count()?, tokens.data_type()?),
        "vectors" | "normals" => (3, tokens.data_type()?),
        "tensors" => (9, tokens.data_type()?),
        "tensors6" => (6, tokens.data_type()?),
        "global_ids" | "pedigree_ids" | "edge_flags" => (1, tokens.data_type()?),
        _ => return Err(tokens.fault(format_args!("{} is no keyword of VTK's", excerpt(keyword)))),
    };
    if keyword == "scalars" && tokens.takes("lookup_table") {
        tokens.name();
    }
    let mut numbers = tokens.array(data_type, tuples, components)?;
    // In a text file, a colour's channels run from 0 to 1.
    if keyword == "color_scalars" && tokens.encoding == Encoding::Text {
        numbers = numbers.iter().map(|channel| (channel * 255.0).round()).collect();
    }
    match keyword {
        "scalars" => _ = attributes.active.get_or_insert(name.clone()),
        "color_scalars" if matches!(components, 3 | 4) => _ = attributes.colours.get_or_insert(name.clone()),
        "normals" => _ = attributes.normals.get_or_insert(name.clone()),
        "texture_coordinates" => _ = attributes.uvs.get_or_insert(name.clone()),
        _ => {}
    }
    add(Array { name, components, numbers }, data_type, attributes);
    Ok(())
}

fn read_field(tokens: &mut Tokens, attributes: &mut Attributes) -> Result<(), Fault> {
    tokens.name();
    for _ in 0..tokens.count()? {
        let name = tokens.name();
        if name == "NULL_ARRAY" {
            continue;
        }
        let components = tokens.count()?;
        let tuples = tokens.count()?;
        let data_type = tokens.data_type()?;
        add(Array { name, components, numbers: tokens.array(data_type, tuples, components)? }, data_type, attributes);
    }
    Ok(())
}

fn add(array: Array, data_type: DataType, attributes: &mut Attributes) {
    match data_type {
        _ if array.components == 0 => {}
        DataType::Number(scalar) => add_array(array, scalar, attributes),
        DataType::Bit => attributes.arrays.push(array),
        DataType::Text => {}
    }
}
