//! Wavefront OBJ, parsed by tobj.
//!
//! tobj wants tidy text and gives up at the first fault. So one thread rewrites the file a statement at a time,
//! warning of what it drops, and streams the tidy text to tobj on another.

mod materials;
mod pipe;
mod scan;
mod statements;
mod tidy;
mod vertices;

use std::borrow::Cow;
use std::collections::HashMap;

use glam::{DVec2, DVec3};

use self::materials::Library;
use self::tidy::{Batch, Element, Outline};
use crate::load::error::Fault;
use crate::load::source::Source;
use crate::load::text;
use crate::scene::{Builder, Corner, ObjectId, PackedNormal, VertexId};

pub(super) fn read(bytes: Cow<[u8]>, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let (writer, mut reader) = pipe::new();
    let (outline, parsed) = std::thread::scope(|threads| {
        let options = tobj::LoadOptions::default();
        let parser =
            threads.spawn(move || tobj::load_obj_buf(&mut reader, &options, |_| Err(tobj::LoadError::OpenFileFailed)));
        (tidy::rewrite(&text::decode(&bytes), writer, source), parser.join())
    });
    drop(bytes);
    let Outline { listings, batches, libraries } = outline?;
    let (models, _) = parsed.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(Fault::damaged)?;

    source.progress.begin("Joining faces");
    let (mut library, mut objects) = (Library::read(&libraries, source), Objects::default());
    let mut models = models.into_iter();
    let scanned_vertices: Vec<_> =
        models.by_ref().take(listings).flat_map(|model| add_vertices(&model.mesh, builder)).collect();
    for batch in batches {
        builder.object = objects.of(&batch, &source.stem, builder);
        builder.material = library.material(batch.material.as_ref(), source, builder);
        builder.smoothing = batch.smoothing;
        builder.skip_faces(batch.faces_skipped_before);
        scan::add_triangles(&batch.scanned, &scanned_vertices, builder);
        if let Some(model) = batch.scanned.is_empty().then(|| models.next()).flatten() {
            add(&model.mesh, batch.element, builder);
        }
    }
    Ok(())
}

/// The objects made so far, by parent and name: a name that comes back continues its object.
#[derive(Default)]
struct Objects(HashMap<(Option<ObjectId>, String), ObjectId>);

impl Objects {
    fn of(&mut self, batch: &Batch, stem: &str, builder: &mut Builder) -> ObjectId {
        let mut child = |parent, name: &str| {
            *self.0.entry((parent, name.to_owned())).or_insert_with(|| builder.begin_object(name, parent))
        };
        let names = batch.object.iter().chain(&batch.group);
        names.fold(None, |parent, name| Some(child(parent, name))).unwrap_or_else(|| child(None, stem))
    }
}

fn add_vertices(mesh: &tobj::Mesh, builder: &mut Builder) -> Vec<Option<VertexId>> {
    mesh.positions.as_chunks().0.iter().map(|&at| builder.vertex(at.into())).collect()
}

fn add(mesh: &tobj::Mesh, element: Element, builder: &mut Builder) {
    let triple = |values: &[f64], index: usize| values.as_chunks().0.get(index).copied().map(DVec3::from_array);
    let vertices = add_vertices(mesh, builder);
    let corner = |i: usize| {
        let vertex = mesh.indices[i] as usize;
        let normal = mesh.normal_indices.get(i).and_then(|&index| triple(&mesh.normals, index as usize));
        let uv = mesh.texcoord_indices.get(i).and_then(|&index| mesh.texcoords.as_chunks().0.get(index as usize));
        let colour = triple(&mesh.vertex_color, vertex).filter(|colour| colour.is_finite());
        Some(Corner {
            vertex: vertices[vertex]?,
            normal: normal.map_or(PackedNormal::NONE, |normal| PackedNormal::new(normal.as_vec3())),
            uv: uv.map(|&uv| DVec2::from_array(uv).as_vec2()).filter(|uv| uv.is_finite()),
            colour: colour.map(|colour| colour.extend(255.0).to_array().map(|channel| channel as u8)),
        })
    };
    // tobj gives no sizes when every face is a triangle.
    let mut sizes = mesh.face_arities.iter().map(|&size| size as usize).chain(std::iter::repeat(3));
    let (mut start, mut corners) = (0, Vec::new());
    while let Some(size) = sizes.next().filter(|_| start < mesh.indices.len()) {
        corners.clear();
        corners.extend((start..start + size).filter_map(corner));
        start += size;
        match element {
            Element::Face | Element::ScannedFace if corners.len() == size => builder.face(&corners),
            Element::Face | Element::ScannedFace => builder.skip_faces(1),
            Element::Line => builder.polyline(if corners.len() == size { &corners } else { &[] }),
            Element::Points => corners.iter().for_each(|&corner| builder.point(corner)),
        }
    }
}
