//! Browsing the hierarchy of objects. Its cursor is the selection itself, so the list and the picture stay in step.

use std::collections::BTreeSet;

use super::list::{ListAction, ListPosition};
use crate::data::{ObjectId, printable};
use crate::scene::Scene;

/// A paste is cut to this many characters.
const LONGEST_PASTE: usize = 200;

pub(crate) struct ObjectBrowser {
    /// Every object that has something to draw in or below it, with each parent just before its children.
    all: Vec<ObjectRow>,
    /// The rows that match the search, or without a search the rows that are not folded away.
    pub rows: Vec<ObjectRow>,
    folded: BTreeSet<ObjectId>,
    pub search: String,
    pub is_typing: bool,
    pub top: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ObjectRow {
    pub object: ObjectId,
    pub depth: usize,
    /// The triangles of the object and all its descendants.
    pub triangles: usize,
    pub has_children: bool,
}

/// An edit of the search among the objects' names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SearchAction {
    Begin,
    Type(char),
    Erase,
    /// Stops typing, and keeps the list to what was found.
    Accept,
    Cancel,
}

impl ObjectBrowser {
    pub(super) fn new(scene: &Scene) -> Self {
        let all = all_rows(scene);
        Self { rows: all.clone(), all, folded: BTreeSet::new(), search: String::new(), is_typing: false, top: 0 }
    }

    pub fn is_folded(&self, object: ObjectId) -> bool {
        self.folded.contains(&object)
    }

    fn list_rows(&mut self, scene: &Scene) {
        self.rows = if self.search.is_empty() { self.unfolded_rows() } else { self.matching_rows(scene) };
    }

    fn matching_rows(&self, scene: &Scene) -> Vec<ObjectRow> {
        let search = self.search.to_lowercase();
        let matches = |row: &ObjectRow| scene.object(row.object).name.to_lowercase().contains(&search);
        self.all.iter().copied().filter(matches).collect()
    }

    fn unfolded_rows(&self) -> Vec<ObjectRow> {
        let mut rows: Vec<ObjectRow> = Vec::new();
        for &row in &self.all {
            let is_folded_away = rows.last().is_some_and(|last| self.is_folded(last.object) && row.depth > last.depth);
            if !is_folded_away {
                rows.push(row);
            }
        }
        rows
    }

    pub(super) fn position(&self, selected: Option<ObjectId>) -> ListPosition {
        let cursor = self.rows.iter().position(|row| Some(row.object) == selected);
        ListPosition { rows: self.rows.len(), cursor, top: self.top }
    }

    /// Returns the object to select, if the cursor has moved.
    pub(super) fn update(&mut self, action: ListAction, scene: &Scene, selected: Option<ObjectId>) -> Option<ObjectId> {
        let position = self.position(selected);
        if let ListAction::Move(distance) = action {
            return Some(self.rows[position.row_after(distance)?].object);
        }
        let row = self.rows[position.cursor?];
        let is_open = row.has_children && !self.is_folded(row.object);
        if action == ListAction::Close && !is_open {
            return scene.object(row.object).parent;
        }
        if action == ListAction::Open || !is_open {
            self.folded.remove(&row.object);
        } else {
            self.folded.insert(row.object);
        }
        self.list_rows(scene);
        None
    }

    pub(super) fn edit_search(&mut self, action: SearchAction, scene: &Scene) {
        match action {
            SearchAction::Begin | SearchAction::Cancel => self.search.clear(),
            SearchAction::Type(character) => self.search.push(character),
            SearchAction::Erase => {
                self.search.pop();
            }
            SearchAction::Accept => {}
        }
        self.is_typing = !matches!(action, SearchAction::Accept | SearchAction::Cancel);
        self.list_rows(scene);
    }

    pub(super) fn paste(&mut self, text: &str, scene: &Scene) {
        let text: String = text.chars().filter(|character| !character.is_control()).take(LONGEST_PASTE).collect();
        self.search += &printable(&text);
        self.list_rows(scene);
    }

    /// Unfolds an object's ancestors.
    pub(super) fn reveal(&mut self, scene: &Scene, object: ObjectId) {
        let folded_before = self.folded.len();
        self.folded.retain(|&folded| folded == object || !scene.is_within(object, folded));
        if self.folded.len() < folded_before {
            self.list_rows(scene);
        }
    }
}

fn all_rows(scene: &Scene) -> Vec<ObjectRow> {
    let mut triangles: Vec<_> = scene.objects.iter().map(|object| object.triangles).collect();
    let mut children = vec![Vec::new(); scene.objects.len()];
    let mut stack = Vec::new();
    // Children come after their parents, so going backwards finishes each before its parent is reached.
    for id in scene.object_ids().rev() {
        let object = scene.object(id);
        if object.bounds.is_empty() && children[id.index()].is_empty() {
            continue;
        }
        match object.parent {
            Some(parent) => {
                triangles[parent.index()] += triangles[id.index()];
                children[parent.index()].push(id);
            }
            None => stack.push((id, 0)),
        }
    }

    let mut rows = Vec::new();
    while let Some((object, depth)) = stack.pop() {
        let below = &children[object.index()];
        rows.push(ObjectRow { object, depth, triangles: triangles[object.index()], has_children: !below.is_empty() });
        stack.extend(below.iter().map(|&child| (child, depth + 1)));
    }
    rows
}
