//! Browsing the hierarchy of objects. Its cursor is the selection itself, so the list and the picture stay in step.

use std::collections::BTreeSet;

use super::action::ListAction;
use super::list::Place;
use super::selection::Selection;
use super::state::State;
use crate::scene::{Measures, ObjectId, Scene};

#[derive(Default)]
pub(super) struct ObjectBrowser {
    pub search: String,
    pub is_typing: bool,
    pub top: usize,
    pub measures: Option<Measures>,
    /// Every object that has something to draw in or below it, with each parent just before its children.
    all: Vec<Row>,
    folded: BTreeSet<ObjectId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub object: ObjectId,
    pub depth: usize,
    /// With those of all below it.
    pub triangles: usize,
    pub has_children: bool,
}

impl ObjectBrowser {
    pub fn of(scene: &Scene) -> Self {
        let mut triangles: Vec<_> = scene.objects.iter().map(|object| object.triangles).collect();
        // Children come after their parents, so going backwards finishes each before its parent is reached.
        let (mut children, mut roots) = (vec![Vec::new(); scene.objects.len()], Vec::new());
        for id in scene.object_ids().rev() {
            match scene.object(id).parent {
                _ if scene.object(id).bounds.is_empty() && children[id.index()].is_empty() => {}
                Some(parent) => {
                    triangles[parent.index()] += triangles[id.index()];
                    children[parent.index()].push(id);
                }
                None => roots.push((id, 0)),
            }
        }
        let mut all = Vec::new();
        while let Some((object, depth)) = roots.pop() {
            let below = &children[object.index()];
            all.push(Row { object, depth, triangles: triangles[object.index()], has_children: !below.is_empty() });
            roots.extend(below.iter().map(|&child| (child, depth + 1)));
        }
        Self { all, ..Self::default() }
    }

    pub fn is_folded(&self, object: ObjectId) -> bool {
        self.folded.contains(&object)
    }

    pub fn reveal(&mut self, scene: &Scene, object: ObjectId) {
        self.folded.retain(|&folded| folded == object || !scene.is_within(object, folded));
    }

    pub fn rows(&self, scene: &Scene) -> Vec<Row> {
        let search = self.search.to_lowercase();
        let mut folded_depth = usize::MAX;
        let is_listed = |row: &Row| {
            if !search.is_empty() {
                return scene.object(row.object).name.to_lowercase().contains(&search);
            }
            let is_listed = row.depth <= folded_depth;
            if is_listed {
                folded_depth = if self.is_folded(row.object) { row.depth } else { usize::MAX };
            }
            is_listed
        };
        self.all.iter().copied().filter(is_listed).collect()
    }

    pub fn place(&self, scene: &Scene, selected: Option<ObjectId>) -> Place {
        let rows = self.rows(scene);
        Place { rows: rows.len(), cursor: rows.iter().position(|row| Some(row.object) == selected), top: self.top }
    }
}

impl State {
    pub fn browse_objects(&mut self, action: ListAction) {
        let Some(scene) = self.model.as_ref().map(|model| model.scene()) else { return };
        let (rows, place) = (self.objects.rows(scene), self.objects.place(scene, self.selected_object()));
        let row = place.cursor.map(|cursor| rows[cursor]);
        let is_open = row.is_some_and(|row| row.has_children && !self.objects.is_folded(row.object));
        let next = match (action, row) {
            (ListAction::Move(distance), _) => place.row_after(distance).map(|index| rows[index].object),
            (ListAction::Close | ListAction::Toggle, Some(row)) if is_open => {
                self.objects.folded.insert(row.object);
                None
            }
            (ListAction::Close, Some(row)) => scene.object(row.object).parent,
            (_, Some(row)) => {
                self.objects.folded.remove(&row.object);
                None
            }
            (_, None) => None,
        };
        if let Some(object) = next {
            self.selection = Some(Selection { object, click: None });
        }
    }

    pub fn select_first_match(&mut self) {
        let first = self.scene().and_then(|scene| self.objects.rows(scene).first().copied());
        self.selection = first.map(|row| Selection { object: row.object, click: None });
    }
}
