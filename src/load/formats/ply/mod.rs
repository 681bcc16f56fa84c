//! PLY: a header that describes tables, and then the tables. Without faces or edges it is a point cloud.

mod body;
mod colours;
mod header;

use glam::{DVec2, Vec4};

use self::body::{Body, Reading, Record};
use self::colours::Colours;
use self::header::{Element, Encoding};
use crate::load::error::Fault;
use crate::load::source::Source;
use crate::load::text::{self, TextLines};
use crate::load::{images, limits};
use crate::scene::colour::Rgba;
use crate::scene::{Builder, Corner, Material, MaterialId, PackedNormal, TextureMap, VertexId};

const INDEX_LISTS: [&str; 2] = ["vertex_indices", "vertex_index"];

pub(super) fn read(bytes: std::borrow::Cow<[u8]>, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let bytes = &*bytes;
    let (header, rest) = header::parse(bytes)?;
    let decoded = if header.encoding == Encoding::Text { text::decode(rest) } else { "".into() };
    let decoded = body::reflowed(&decoded, &header.elements).map_or(decoded, Into::into);
    let mut body = match header.encoding {
        Encoding::Text => Body::Text(TextLines::after(&decoded, header.lines)),
        encoding => Body::Binary { rest, encoding },
    };
    let before = builder.primitive_count();
    builder.begin_object(&source.stem, None);
    let materials: Vec<_> = header.textures.iter().map(|file| textured(file, source, builder)).collect();
    builder.material = materials.first().copied().unwrap_or_default();

    let joins_vertices =
        |element: &Element| ["face", "tristrips", "edge"].contains(&&*element.name) && element.count > 0;
    let is_cloud = !header.elements.iter().any(joins_vertices);
    let total = header.elements.iter().map(|element| element.count as f64).sum();
    let mut reader = Reader {
        source,
        builder,
        vertices: Vec::new(),
        attributes: Vec::new(),
        materials,
        total,
        done: 0,
        bytes: rest.len(),
    };
    // Faces may come before the vertices that they use. Those are passed over, and read last.
    let (mut early, mut has_vertices) = (Vec::new(), false);
    for element in header.elements.iter().filter(|element| !element.properties.is_empty()) {
        if element.name == "vertex" {
            reader.vertices(element, &mut body, is_cloud)?;
            has_vertices = true;
        } else if joins_vertices(element) && has_vertices {
            reader.connections(element, &mut body)?;
        } else {
            early.extend(joins_vertices(element).then(|| (element, body.clone())));
            reader.each(element, &mut body, |_, _| Ok(()))?;
        }
    }
    early.into_iter().try_for_each(|(element, mut body)| reader.connections(element, &mut body))?;
    if !body.is_spent() {
        reader.source.warn("skipped what follows the last record that the header counts");
    }
    // If none of its faces could be read, its vertices still show what it was.
    if reader.builder.primitive_count() == before {
        for index in 0..reader.vertices.len() {
            reader.corner(index as f64, None).into_iter().for_each(|corner| reader.builder.point(corner));
        }
    }
    Ok(())
}

fn textured(file: &str, source: &mut Source, builder: &mut Builder) -> MaterialId {
    match images::open(source, file, None) {
        Ok(picture) => {
            let colour_map = Some(TextureMap::upright(picture.without_alpha().into_texture()));
            builder.add_material(Material {
                name: file.to_owned(),
                colour: Vec4::ONE,
                colour_map,
                ..Material::default()
            })
        }
        Err(fault) => {
            source.warn(fault);
            MaterialId::DEFAULT
        }
    }
}

struct Reader<'a, 's> {
    source: &'a mut Source<'s>,
    builder: &'a mut Builder,
    /// None for a vertex that could not be read.
    vertices: Vec<Option<VertexId>>,
    /// Empty if the vertices have nothing but positions.
    attributes: Vec<Corner>,
    materials: Vec<MaterialId>,
    total: f64,
    done: usize,
    bytes: usize,
}

/// Why one record is left out.
type Skipped = &'static str;

impl Reader<'_, '_> {
    #[inline]
    fn count_record(&mut self) {
        self.done += 1;
        self.source.progress.report(self.done, || self.done as f64 / self.total);
    }

    /// Hands each record of an element to `take`; a broken one as `None`.
    fn each(
        &mut self,
        element: &Element,
        body: &mut Body,
        take: impl FnMut(&mut Self, Option<&Record>) -> Result<(), Skipped>,
    ) -> Result<(), Fault> {
        self.each_from(0, element, body, take)
    }

    /// The same, when so many records have been taken already.
    fn each_from(
        &mut self,
        first: usize,
        element: &Element,
        body: &mut Body,
        mut take: impl FnMut(&mut Self, Option<&Record>) -> Result<(), Skipped>,
    ) -> Result<(), Fault> {
        let mut record = Record::default();
        for index in first..element.count {
            self.count_record();
            let reading = body.read(element, &mut record);
            if reading == Reading::EndOfFile {
                self.source.warn(format_args!(
                    "the file ends after {index} of its {} {} records",
                    element.count, element.name
                ));
                body.abandon();
                break;
            }
            match (take(self, Some(&record).filter(|_| reading == Reading::Whole)), record.line) {
                (Ok(()), _) => limits::PRIMITIVES.check(self.builder.primitive_count())?,
                (Err(why), Some(line)) => {
                    self.source.warn_at(line, format_args!("skipped {} {index}: {why}", element.name))
                }
                (Err(why), None) => self.source.warn(format_args!("skipped {} {index}: {why}", element.name)),
            }
        }
        Ok(())
    }

    fn vertices(&mut self, element: &Element, body: &mut Body, is_cloud: bool) -> Result<(), Fault> {
        let position =
            element.find_all(&[["x", "y", "z"]]).ok_or_else(|| Fault::damaged("its vertices lack x, y or z"))?;
        let normal = element.find_all(&[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]]);
        let uv = element.find_all(&[["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]]);
        let colours = Colours::of(element, body);
        let that_fit = element.count.min(self.bytes / 12);
        limits::VERTICES.check(that_fit)?;
        let has_attributes = normal.is_some() || uv.is_some() || colours.is_some();
        let taken = if is_cloud { 0 } else { self.bare_vertices(element, body) };
        self.each_from(taken, element, body, |reader, record| {
            let corner = record.and_then(|record| {
                Some(Corner {
                    vertex: reader.builder.vertex(record.vector(position))?,
                    normal: normal
                        .map_or(PackedNormal::NONE, |normal| PackedNormal::new(record.vector(normal).as_vec3())),
                    uv: uv.map(|places| DVec2::from_array(places.map(|place| record.scalar(place))).as_vec2()),
                    colour: colours.map(|colours| colours.read(record)),
                })
            });
            match corner {
                Some(corner) if is_cloud => reader.builder.point(corner),
                None if is_cloud => {}
                _ => {
                    reader.vertices.push(corner.map(|corner| corner.vertex));
                    reader.attributes.extend(has_attributes.then(|| corner.unwrap_or_default()));
                }
            }
            corner.map(drop).ok_or("it lacks three usable coordinates")
        })
    }

    fn connections(&mut self, element: &Element, body: &mut Body) -> Result<(), Fault> {
        let any_list = element.properties.iter().position(|property| property.length.is_some());
        match (&*element.name, element.find(&INDEX_LISTS).or(any_list), element.find_all(&[["vertex1", "vertex2"]])) {
            ("face", Some(indices), _) => self.faces(element, body, indices),
            ("tristrips", Some(indices), _) => {
                self.each(element, body, |reader, record| reader.strips(record.ok_or(BROKEN)?.list(indices)))
            }
            ("edge", _, Some(ends)) => {
                let colours = Colours::of(element, body);
                self.each(element, body, |reader, record| {
                    let record = record.ok_or(BROKEN)?;
                    let colour = colours.map(|colours| colours.read(record));
                    let [from, to] = ends.map(|end| reader.corner(record.scalar(end), colour));
                    reader.builder.polyline(&[from?, to?]);
                    Ok(())
                })
            }
            _ => {
                self.source.warn(format_args!("skipped its {} records, which name no vertices", element.name));
                self.each(element, body, |_, _| Ok(()))
            }
        }
    }

    fn faces(&mut self, element: &Element, body: &mut Body, indices: usize) -> Result<(), Fault> {
        let (colours, uvs, texture) =
            (Colours::of(element, body), element.find(&["texcoord"]), element.find(&["texnumber"]));
        let mut corners = Vec::new();
        let mut add = |reader: &mut Self, record: &Record| {
            let colour = colours.map(|colours| colours.read(record));
            corners.clear();
            for &index in record.list(indices) {
                corners.push(reader.corner(index, colour)?);
            }
            if !(3..=limits::FACE_CORNERS.most).contains(&corners.len()) {
                return Err("it has too few corners, or too many");
            }
            for (corner, &uv) in corners.iter_mut().zip(uvs.map_or(&[][..], |uvs| record.list(uvs)).as_chunks().0) {
                corner.uv = Some(DVec2::from_array(uv).as_vec2());
            }
            if let Some(texture) = texture {
                reader.builder.material =
                    reader.materials.get(record.scalar(texture) as usize).copied().unwrap_or_default();
            }
            reader.builder.face(&corners);
            Ok(())
        };
        let taken = self.bare_triangles(element, body);
        self.each_from(taken, element, body, |reader, record| {
            record.ok_or(BROKEN).and_then(|record| add(reader, record)).inspect_err(|_| reader.builder.skip_faces(1))
        })
    }

    /// Triangle strips, parted by −1.
    fn strips(&mut self, indices: &[f64]) -> Result<(), Skipped> {
        for strip in indices.split(|&index| index < 0.0) {
            for (step, three) in strip.windows(3).enumerate() {
                let [a, b, c] = [step % 2, 1 - step % 2, 2].map(|i| self.corner(three[i], None));
                self.builder.face(&[a?, b?, c?]);
            }
        }
        Ok(())
    }

    #[inline]
    fn corner(&self, index: f64, colour: Option<Rgba>) -> Result<Corner, Skipped> {
        let vertex = self.vertices.get(index as usize).filter(|_| index >= 0.0).copied().flatten();
        let corner = vertex.map(|vertex| self.attributes.get(index as usize).copied().unwrap_or(vertex.into()));
        corner
            .map(|corner| Corner { colour: colour.or(corner.colour), ..corner })
            .ok_or("it uses a vertex that is not there")
    }

    /// Takes the sound vertices at the start of a binary element that holds nothing but positions, which is all of most
    /// scans, several times faster than record by record. Returns how many there were.
    fn bare_vertices(&mut self, element: &Element, body: &mut Body) -> usize {
        body.take_positions(element, |position| {
            self.vertices.push(Some(self.builder.vertex(position)?));
            self.count_record();
            Some(())
        })
    }

    /// The same for triangles.
    fn bare_triangles(&mut self, element: &Element, body: &mut Body) -> usize {
        let most = if self.attributes.is_empty() { element.count.min(limits::PRIMITIVES.most) } else { 0 };
        body.take_triangles(element, most, |[a, b, c]| {
            let vertex = |index: u32| *self.vertices.get(index as usize)?;
            self.builder.bare_triangle([vertex(a)?, vertex(b)?, vertex(c)?]);
            self.count_record();
            Some(())
        })
    }
}

const BROKEN: Skipped = "its line has too few numbers";
