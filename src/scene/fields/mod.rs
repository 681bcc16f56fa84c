//! *Fields* are named numbers on a model's vertices or faces, such as a temperature or a label.
//!
//! A field is made of the arrays that files gave it, and has a `summary` of their values. A `colouring` turns one of
//! its components into colours, through a `colormap`. A `stencil` says how values are interpolated between vertices.

mod colormap;
mod colouring;
mod stencil;
mod summary;
#[cfg(all(test, feature = "cli"))]
mod tests;

use std::collections::HashMap;

pub use colormap::Colormap;
pub use colouring::FieldChoice;
pub(crate) use colouring::{Colouring, CornerValues, FieldName, Variable};
use rayon::prelude::*;
pub(crate) use stencil::Stencil;
pub(crate) use summary::{Spread, Summary, ValueRange};

use super::{Layer, LayerId};
use crate::data::{Array, Association, Element, ElementId, FieldPiece, length_of, printable};
use crate::memory::LargeVec;

/// These words mark the fields that hold labels.
const LABEL_WORDS: &str = "id ids label labels class classification category semantic instance segment cluster \
    region zone domain subdomain block part group material tag tags physical";

/// These words mark the fields that a program keeps for its own use.
const BOOKKEEPING_WORDS: &str = "vtk global batchid feature flags index normal normals tangent gps timestamp longitude \
    latitude confidence geometrical dim";

/// These words mark the fields that people mostly want to see.
const RESULT_WORDS: &str = "temperature pressure stress mises velocity displacement density solution error \
    distance intensity quality u p t";

#[derive(Debug)]
pub(crate) struct Field {
    /// The name that the file gives the field.
    pub name: String,
    /// The name that finds the field. It has a suffix if another field has the same name.
    pub unique_name: String,
    pub on: Association,
    pub components: usize,
    /// The layers that have the field, in ascending order.
    layers: Vec<LayerId>,
    /// The pieces are sorted. They may leave gaps, as when only one of several files has the field.
    pieces: Vec<(FieldPiece, LayerId)>,
    /// There is a summary of each component, and then one of the length if the field is a vector.
    summaries: Vec<Summary>,
    /// This summarises the usual component in the layers without colours of their own, unless those are all its layers.
    uncoloured_summary: Option<Summary>,
}

#[derive(Debug, Default)]
pub(crate) struct Fields {
    pub all: Vec<Field>,
    /// The name of the field that a file asks to have shown first.
    active: Option<String>,
    /// The summaries of the x, y and z coordinates.
    coordinates: [Summary; 3],
    /// The triangles' indices from before welding. They are kept if a field is on vertices, because two vertices at one
    /// position may have different values.
    pub unwelded: Option<LargeVec<[u32; 3]>>,
}

impl Field {
    /// Returns the array that holds an element's tuple, and the tuple's index in it.
    #[inline]
    fn find(&self, id: ElementId) -> Option<(&Array, usize)> {
        let (piece, _) = self.pieces[..self.pieces.partition_point(|(piece, _)| piece.first <= id)].last()?;
        let index = id.index.checked_sub(piece.first.index)? as usize;
        (piece.first.element == id.element && index < piece.array.len()).then_some((&piece.array, index))
    }

    /// Returns the component that is shown by default: a scalar's only one, or `None` for a vector's length.
    pub fn usual_component(&self) -> Option<usize> {
        (self.components == 1).then_some(0)
    }

    /// Returns the summary of a component, or of the length if no component is given.
    pub fn summary(&self, component: Option<usize>) -> &Summary {
        &self.summaries[component.unwrap_or(self.summaries.len() - 1)]
    }

    /// Summarises the values that the field shows when it is chosen automatically, which leaves a layer its own colours.
    fn automatic_summary(&self) -> &Summary {
        self.uncoloured_summary.as_ref().unwrap_or(self.summary(None))
    }

    /// Returns whether the values are categorical labels, which must not be interpolated.
    pub fn holds_labels(&self) -> bool {
        // The last word of a name says what the field is: `cluster_size` is a size.
        let is_named_like_labels = || words_of(&self.name).last().is_some_and(|word| is_among(word, LABEL_WORDS));
        self.components == 1 && self.summaries[0].is_whole && is_named_like_labels()
    }

    fn summarise(&mut self, layers: &[Layer], spread: Spread) {
        self.pieces.sort_by_key(|(piece, _)| piece.first);
        let arrays: Vec<_> = self.pieces.iter().map(|(piece, _)| &piece.array).collect();
        let mut components: Vec<_> = (0..self.components).map(Some).collect();
        if self.components > 1 {
            components.push(None);
        }
        self.summaries = components.into_par_iter().map(|component| Summary::of(&arrays, component, spread)).collect();

        let uncoloured = self.pieces.iter().filter(|(_, layer)| !layers[layer.index()].has_own_colours);
        let uncoloured: Vec<_> = uncoloured.map(|(piece, _)| &piece.array).collect();
        if uncoloured.len() < arrays.len() {
            self.uncoloured_summary = Some(Summary::of(&uncoloured, self.usual_component(), spread));
        }
    }
}

impl Fields {
    /// Joins the pieces of one name and shape into one field. `active` names the field that the file asks to show first.
    pub fn new(pieces: impl Iterator<Item = (FieldPiece, LayerId)>, active: Option<&str>) -> Self {
        let mut all: Vec<Field> = Vec::new();
        let mut by_kind = HashMap::new();
        for (piece, layer) in pieces.filter(|(piece, _)| piece.array.len() > 0) {
            let name = printable(&piece.array.name);
            let on = piece.first.element.association();
            let components = piece.array.components;
            let index = *by_kind.entry((name.clone(), on, components)).or_insert(all.len());
            if index == all.len() {
                all.push(Field {
                    name,
                    unique_name: String::new(),
                    on,
                    components,
                    layers: Vec::new(),
                    pieces: Vec::new(),
                    summaries: Vec::new(),
                    uncoloured_summary: None,
                });
            }
            all[index].pieces.push((piece, layer));
            if all[index].layers.last() != Some(&layer) {
                all[index].layers.push(layer);
            }
        }
        Self { all, active: active.map(printable), ..Self::default() }
    }

    pub fn has_any_on_vertices(&self) -> bool {
        self.all.iter().any(|field| field.on == Association::Vertex)
    }

    pub fn finish(&mut self, coordinates: [Summary; 3], layers: &[Layer], spread: Spread) {
        self.coordinates = coordinates;
        self.all.par_iter_mut().for_each(|field| field.summarise(layers, spread));
        name_uniquely(&mut self.all);
    }

    /// Returns the index of the field that is most worth seeing on the layers without colours of their own. A field that
    /// is the same all over them is never chosen.
    fn likeliest(&self) -> Option<usize> {
        let is_active = |field: &Field| self.active.as_ref() == Some(&field.name);
        let is_worth_seeing = |field: &Field| {
            let varies = field.automatic_summary().extremes.is_some_and(|range| range.low < range.high);
            varies && (is_active(field) || !has_a_word_among(&field.name, BOOKKEEPING_WORDS))
        };
        let rank = |field: &Field| {
            (!is_active(field), !has_a_word_among(&field.name, RESULT_WORDS), field.on == Association::Face)
        };
        let candidates = self.all.iter().enumerate().filter(|(_, field)| is_worth_seeing(field));
        candidates.min_by_key(|(_, field)| rank(field)).map(|(index, _)| index)
    }
}

/// Sets each field's unique name. Among fields of one name, the first on vertices keeps it. The others become
/// `name@face`, or else `name@2`.
fn name_uniquely(fields: &mut [Field]) {
    let mut seen: HashMap<String, usize> = HashMap::new();
    for on in [Association::Vertex, Association::Face] {
        for field in fields.iter_mut().filter(|field| field.on == on) {
            let count = seen.entry(field.name.clone()).or_default();
            *count += 1;
            field.unique_name = match (*count, on) {
                (1, _) => field.name.clone(),
                (2, Association::Face) => format!("{}@face", field.name),
                (count, _) => format!("{}@{count}", field.name),
            };
        }
    }
}

fn has_a_word_among(name: &str, words: &str) -> bool {
    words_of(name).iter().any(|word| is_among(word, words))
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}

/// Splits a name into words, at punctuation and digits, and where a capital follows a small letter.
fn words_of(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_small_letter = false;
    for character in name.chars() {
        if follows_small_letter && character.is_uppercase() {
            spaced.push(' ');
        }
        follows_small_letter = character.is_lowercase();
        spaced.push(if character.is_alphabetic() { character.to_ascii_lowercase() } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}
