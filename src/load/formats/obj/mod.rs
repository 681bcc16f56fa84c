//! Wavefront OBJ, parsed by tobj.
//!
//! tobj wants tidy text and gives up at the first fault. So one thread rewrites the file a statement at a time,
//! warning of what it drops, and streams the tidy text to tobj on another.

mod contents;
mod meshes;
mod mtl;
mod pipe;
mod statements;
mod tidy;

use std::collections::HashMap;

use self::contents::{Contents, ElementBatch};
use self::mtl::MaterialLibrary;
use self::pipe::PipeReader;
use crate::load::error::Fault;
use crate::load::source::{FileBytes, Source};
use crate::load::text;
use crate::parallel::thread_builder;
use crate::scene::{Builder, ObjectId};

pub(super) fn read(bytes: FileBytes, source: &mut Source, builder: &mut Builder) -> Result<(), Fault> {
    let text = text::decode_numbers(&bytes, source);
    source.unfinished_line = text::unfinished_line(&text);
    let (contents, models) = parse(&text, source)?;
    drop(text);
    drop(bytes);

    source.progress.begin("Joining faces");
    let mut library = MaterialLibrary::read(&contents, source);
    let mut objects = ObjectsByName::default();
    let mut models = models.into_iter();
    let mut listed_vertices = Vec::new();
    for model in models.by_ref().take(contents.vertex_lists) {
        listed_vertices.extend(meshes::add_vertices(&model.mesh, builder));
    }
    for batch in contents.batches {
        builder.object = objects.owner_of(&batch, &source.stem, builder);
        builder.material = library.material(batch.material.as_ref(), source, builder);
        builder.smoothing = batch.smoothing;
        builder.skip_faces(batch.faces_skipped_before);
        builder.skip_lines(batch.lines_skipped_before);
        if !batch.plain_triangles.is_empty() {
            meshes::add_plain_triangles(&batch.plain_triangles, &listed_vertices, builder);
        } else if let Some(model) = models.next() {
            meshes::add_elements(&model.mesh, batch.kind, builder);
        }
    }
    Ok(())
}

/// Tidies on this thread, while tobj parses on another.
fn parse(text: &str, source: &mut Source) -> Result<(Contents, Vec<tobj::Model>), Fault> {
    let (writer, reader) = pipe::new();
    std::thread::scope(|threads| {
        let thread = thread_builder("obj").ok();
        let Some(Ok(parser)) = thread.map(|thread| thread.spawn_scoped(threads, || parse_tidy_text(reader))) else {
            return parse_on_one_thread(text, source);
        };
        let contents = tidy::rewrite(text, writer, source);
        let models = parser.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        Ok((contents?, models?))
    })
}

/// All the tidy text is kept until tobj's turn comes.
fn parse_on_one_thread(text: &str, source: &mut Source) -> Result<(Contents, Vec<tobj::Model>), Fault> {
    let (writer, reader) = pipe::unbounded();
    let contents = tidy::rewrite(text, writer, source)?;
    Ok((contents, parse_tidy_text(reader)?))
}

fn parse_tidy_text(mut reader: PipeReader) -> Result<Vec<tobj::Model>, Fault> {
    // The tidy text has no `mtllib`.
    let open_no_library = |_: &_| Err(tobj::LoadError::OpenFileFailed);
    match tobj::load_obj_buf(&mut reader, &tobj::LoadOptions::default(), open_no_library) {
        Ok((models, _)) => Ok(models),
        Err(error) => Err(Fault::damaged(error)),
    }
}

/// The objects made so far, by parent and name: a name that comes back continues its object.
#[derive(Default)]
struct ObjectsByName(HashMap<(Option<ObjectId>, String), ObjectId>);

impl ObjectsByName {
    /// A group is a child of its object. Elements with neither take the file's name.
    fn owner_of(&mut self, batch: &ElementBatch, stem: &str, builder: &mut Builder) -> ObjectId {
        match (&batch.object, &batch.group) {
            (Some(object), Some(group)) => {
                let parent = self.find_or_begin(object, None, builder);
                self.find_or_begin_group(group, Some(parent), builder)
            }
            (None, Some(group)) => self.find_or_begin_group(group, None, builder),
            (Some(object), None) => self.find_or_begin(object, None, builder),
            (None, None) => self.find_or_begin(stem, None, builder),
        }
    }

    /// `g a b` is two groups by the format, and one with a space in its name to many exporters. Either name finds it.
    fn find_or_begin_group(&mut self, names: &str, parent: Option<ObjectId>, builder: &mut Builder) -> ObjectId {
        let objects_before = builder.object_count();
        let group = self.find_or_begin(names, parent, builder);
        if group.index() == objects_before {
            for name in names.split_ascii_whitespace().filter(|&name| name != names) {
                builder.add_alias(group, name);
            }
        }
        group
    }

    fn find_or_begin(&mut self, name: &str, parent: Option<ObjectId>, builder: &mut Builder) -> ObjectId {
        *self.0.entry((parent, name.to_owned())).or_insert_with(|| builder.begin_object(name, parent))
    }
}
