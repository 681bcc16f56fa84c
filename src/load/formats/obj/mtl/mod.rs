//! MTL material libraries, parsed by tobj and read as their exporters meant them.

mod material;
mod textures;
mod tidy;

use std::collections::HashMap;
use std::ops::Range;

use self::material::Definition;
use self::textures::TextureCache;
use super::contents::{Contents, Reference};
use crate::load::error::Fault;
use crate::load::source::{Companion, Source};
use crate::load::text::{self, excerpt};
use crate::scene::{Builder, MaterialId};

/// What exporters call the absence of a material.
const PLACEHOLDER_NAMES: [&str; 3] = ["(null)", "none", "default"];

/// The materials of all the files that a model names.
#[derive(Default)]
pub(super) struct MaterialLibrary {
    definitions: Vec<Definition>,
    /// By name in lower case, in the order in which they are searched.
    by_name: HashMap<String, Vec<usize>>,
    /// For each [list](Reference::list), the definitions that each of its statements brought.
    lists: HashMap<usize, Vec<Range<usize>>>,
    /// Only the materials that faces use are made, so only their textures are read.
    made: HashMap<usize, MaterialId>,
    textures: TextureCache,
    /// Whether files were named and all were found. If not, a missing material is no news.
    is_complete: bool,
}

impl MaterialLibrary {
    pub fn read(contents: &Contents, source: &mut Source) -> Self {
        let references = &contents.libraries;
        let mut library = Self { is_complete: !references.is_empty(), ..Self::default() };
        let mut read: HashMap<&str, Range<usize>> = HashMap::new();
        for reference in references {
            let defined = read.entry(&reference.name).or_insert_with(|| library.add_libraries(reference, source));
            library.lists.entry(reference.list).or_default().push(defined.clone());
        }
        let uses_materials = contents.batches.iter().any(|batch| batch.material.is_some());
        if references.is_empty()
            && uses_materials
            && let Ok(file) = source.open(&namesake(source), None)
        {
            library.add_file(&file, source);
        }
        library
    }

    /// Returns the definitions that they hold.
    fn add_libraries(&mut self, reference: &Reference, source: &mut Source) -> Range<usize> {
        let first = self.definitions.len();
        match open_files(&reference.name, source) {
            Ok(files) => files.iter().for_each(|file| self.add_file(file, source)),
            Err(fault) => {
                source.warn_at(reference.line, fault);
                self.is_complete = false;
            }
        }
        first..self.definitions.len()
    }

    fn add_file(&mut self, file: &Companion, source: &mut Source) {
        let tidy_text = tidy::rewrite(file, source);
        match tobj::load_mtl_buf(&mut tidy_text.as_bytes()) {
            Ok((materials, _)) => {
                // Within one file, a later definition replaces an earlier.
                for parsed in materials.into_iter().rev() {
                    self.define(Definition { parsed, file: file.path.clone() });
                }
            }
            Err(error) => source.warn(format_args!("{}: {error}", file.path.display())),
        }
    }

    fn define(&mut self, definition: Definition) {
        self.by_name.entry(definition.parsed.name.to_lowercase()).or_default().push(self.definitions.len());
        self.definitions.push(definition);
    }

    /// The material for the faces after a `usemtl`, or for those before any.
    pub fn material(&mut self, used: Option<&Reference>, source: &mut Source, builder: &mut Builder) -> MaterialId {
        let found = match used {
            Some(reference) => self.find(reference, source),
            None => self.implied(),
        };
        let Some(index) = found else { return MaterialId::DEFAULT };
        if let Some(&id) = self.made.get(&index) {
            return id;
        }
        let id = builder.add_material(self.definitions[index].to_material(&mut self.textures, source));
        self.made.insert(index, id);
        id
    }

    /// The first library that defines it wins, among those that were named last, and then among all.
    fn find(&self, Reference { name, line, list }: &Reference, source: &mut Source) -> Option<usize> {
        let lower_case = name.to_lowercase();
        let candidates = self.by_name.get(&lower_case).map_or(&[][..], Vec::as_slice);
        let named_last = self.lists.get(list).map_or(&[][..], Vec::as_slice);
        let found = candidates.iter().min_by_key(|&index| {
            let differs_in_case = self.definitions[*index].parsed.name != **name;
            let place = named_last.iter().position(|defined| defined.contains(index));
            (differs_in_case, place.unwrap_or(usize::MAX))
        });
        if found.is_none() && self.is_complete && !PLACEHOLDER_NAMES.contains(&lower_case.as_str()) {
            source.warn_at(*line, format_args!("no library defines the material {}", excerpt(name)));
        }
        found.copied()
    }

    /// Scanners often write one textured material, and no `usemtl`.
    fn implied(&self) -> Option<usize> {
        match &self.definitions[..] {
            [only] if only.parsed.diffuse_texture.is_some() => Some(0),
            _ => None,
        }
    }
}

/// `mtllib` takes several names, but exporters also write one name with spaces in it, or the name that the model had
/// before it was renamed.
fn open_files(names: &str, source: &mut Source) -> Result<Vec<Companion>, Fault> {
    let fault = match source.open(names, None) {
        Ok(file) => return Ok(vec![file]),
        Err(fault) => fault,
    };

    let mut found = Vec::new();
    let mut missing = Vec::new();
    for name in text::words(names) {
        match source.open(name, None) {
            Ok(file) => found.push(file),
            Err(fault) => missing.push(fault),
        }
    }
    if !found.is_empty() {
        for fault in missing {
            source.warn(fault);
        }
        return Ok(found);
    }

    let namesake = namesake(source);
    let Ok(file) = source.open(&namesake, None) else { return Err(fault) };
    source.warn(format_args!("{fault}; using {namesake} in its place"));
    Ok(vec![file])
}

/// The library that has the model's own name.
fn namesake(source: &Source) -> String {
    format!("{}.mtl", source.stem)
}
