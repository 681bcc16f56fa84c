//! Browsing a model's defects: a row for each kind, and under it one for each place.

use std::collections::BTreeSet;

use strum::VariantArray;

use super::list::{ListAction, ListPosition};
use crate::app::jobs::CheckJob;
use crate::compose::{MarkedDefects, Shared};
use crate::inspect::{Defect, DefectKind, Inspection};
use crate::load::Progress;
use crate::partition::World;

/// With more defects than this, the kinds start folded, so that all the kinds are in sight.
const MOST_DEFECTS_UNFOLDED: usize = 8;
/// More marks than this would hide the model and each other.
const MOST_DEFECTS_MARKED: usize = 40;

#[derive(Default)]
pub(crate) struct DefectBrowser {
    /// There is no inspection until the model has been checked.
    pub inspection: Option<Shared<Inspection>>,
    progress: Shared<Progress>,
    folded: BTreeSet<DefectKind>,
    cursor: usize,
    pub top: usize,
    /// How many rows the user moved the cursor before the check had finished.
    pub early_moves: isize,
}

#[derive(Clone, Copy)]
pub(crate) enum DefectRow<'a> {
    Kind {
        kind: DefectKind,
        is_folded: bool,
    },
    /// One defect. `number` is its index among the defects of its kind.
    Place {
        defect: &'a Defect,
        number: usize,
    },
}

impl DefectBrowser {
    pub fn fraction_checked(&self) -> f64 {
        self.progress.phase().fraction.unwrap_or(0.0)
    }

    pub fn chosen(&self) -> Option<&Defect> {
        match self.row(self.cursor)? {
            DefectRow::Kind { .. } => None,
            DefectRow::Place { defect, .. } => Some(defect),
        }
    }

    /// Returns the defects to mark while the list is shown. If there are many, only the cursor's row is marked.
    pub fn in_focus(&self) -> Option<MarkedDefects> {
        let inspection = self.inspection.clone()?;
        let range = match self.row(self.cursor).filter(|_| inspection.defects.len() > MOST_DEFECTS_MARKED) {
            Some(DefectRow::Kind { kind, .. }) => inspection.range_of(kind),
            Some(DefectRow::Place { defect, number }) => {
                let index = inspection.range_of(defect.kind).start + number;
                index..index + 1
            }
            None => return Some(MarkedDefects::all(inspection)),
        };
        Some(MarkedDefects { inspection, range })
    }

    /// Finds a row by counting, because there may be millions of defects, too many to list.
    pub fn row(&self, mut row: usize) -> Option<DefectRow<'_>> {
        for defects in self.kinds() {
            let kind = defects[0].kind;
            match row.checked_sub(1) {
                None => return Some(DefectRow::Kind { kind, is_folded: self.folded.contains(&kind) }),
                Some(number) if row < self.rows_of(defects) => {
                    return Some(DefectRow::Place { defect: &defects[number], number });
                }
                Some(_) => row -= self.rows_of(defects),
            }
        }
        None
    }

    pub fn position(&self) -> ListPosition {
        let rows = self.kinds().map(|defects| self.rows_of(defects)).sum();
        ListPosition { rows, cursor: (rows > 0).then_some(self.cursor), top: self.top }
    }

    /// Returns a slice of defects for each kind that the model has.
    fn kinds(&self) -> impl Iterator<Item = &[Defect]> {
        let of_kind = |&kind| self.inspection.as_ref().map(|inspection| &inspection.defects[inspection.range_of(kind)]);
        DefectKind::VARIANTS.iter().filter_map(of_kind).filter(|defects| !defects.is_empty())
    }

    fn rows_of(&self, of_one_kind: &[Defect]) -> usize {
        if self.folded.contains(&of_one_kind[0].kind) { 1 } else { 1 + of_one_kind.len() }
    }

    pub fn wanted_check(&self, world: Shared<World>) -> Option<CheckJob> {
        self.inspection.is_none().then(|| CheckJob { world, progress: self.progress.clone() })
    }

    pub(super) fn receive(&mut self, inspection: Shared<Inspection>) {
        let has_many = inspection.defects.len() > MOST_DEFECTS_UNFOLDED;
        self.inspection = Some(inspection);
        if has_many && self.kinds().count() > 1 {
            self.folded.extend(DefectKind::VARIANTS);
        }
    }

    pub(super) fn update(&mut self, action: ListAction) {
        match (action, self.row(self.cursor)) {
            (ListAction::Move(distance), _) if self.inspection.is_none() => self.early_moves += distance,
            (ListAction::Move(distance), _) => self.cursor = self.position().row_after(distance).unwrap_or(0),
            (ListAction::Close, Some(DefectRow::Place { .. })) => self.leave_defect(),
            (ListAction::Open | ListAction::Toggle, Some(DefectRow::Kind { kind, is_folded: true })) => {
                self.folded.remove(&kind);
            }
            (ListAction::Close | ListAction::Toggle, Some(DefectRow::Kind { kind, .. })) => {
                self.folded.insert(kind);
            }
            _ => {}
        }
    }

    /// Moves the cursor from a defect up to the row of its kind.
    pub(super) fn leave_defect(&mut self) {
        if let Some(DefectRow::Place { number, .. }) = self.row(self.cursor) {
            self.cursor -= number + 1;
        }
    }
}
