//! Which panels the user has asked for, and which of them the keys go to.

use std::collections::BTreeSet;

use super::Panel;
use crate::app::action::Step;

#[derive(Debug, Default)]
pub(in crate::app) struct Panels {
    shown: BTreeSet<Panel>,
    /// What to bring back after all have been hidden.
    put_away: BTreeSet<Panel>,
    newest: Option<Panel>,
    /// The panel that the keys go to. With none, they go to the picture.
    pub focus: Option<Panel>,
    /// Whether the focused panel has the side to itself.
    pub is_enlarged: bool,
}

impl Panels {
    pub fn showing(panels: &[Panel]) -> Self {
        Self { shown: panels.iter().copied().collect(), put_away: Panel::USUAL.into(), ..Self::default() }
    }

    /// Those that get room on the screen, from the top.
    pub fn listed(&self) -> Vec<Panel> {
        self.shown.iter().copied().filter(|&panel| !self.is_enlarged || self.focus == Some(panel)).collect()
    }

    /// The one that keeps its size when there is not room for all.
    pub fn favourite(&self) -> Option<Panel> {
        self.focus.or(self.newest).or(Some(Panel::Pick))
    }

    pub fn show(&mut self, panel: Panel) {
        self.shown.insert(panel);
        self.newest = Some(panel);
    }

    pub fn visit(&mut self, panel: Panel) {
        self.show(panel);
        self.focus = Some(panel);
    }

    pub fn leave(&mut self) {
        (self.focus, self.is_enlarged) = (None, false);
    }

    pub fn toggle(&mut self, panel: Panel) {
        if !self.shown.remove(&panel) {
            self.show(panel);
            self.focus = if self.is_enlarged { Some(panel) } else { self.focus };
        } else if self.focus == Some(panel) {
            self.leave();
        }
    }

    pub fn toggle_all(&mut self) {
        self.leave();
        if self.shown.is_empty() {
            self.shown.clone_from(&self.put_away);
        } else {
            self.put_away = std::mem::take(&mut self.shown);
        }
    }

    pub fn move_focus(&mut self, step: Step) {
        let stops: Vec<_> = std::iter::once(None).chain(self.shown.iter().copied().map(Some)).collect();
        self.focus = step.through(&stops, self.focus);
        self.is_enlarged &= self.focus.is_some();
    }

    pub fn toggle_enlarged(&mut self) {
        self.focus = self.focus.or(self.shown.first().copied());
        self.is_enlarged = !self.is_enlarged && self.focus.is_some();
    }
}
