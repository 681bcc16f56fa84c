//! Which panels the user has asked for, and which of them has the focus. The table in `ui/panels` says how each looks.

use super::message::Message;
use crate::app::model::step::Step;
use crate::scene::Scene;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Panel {
    name: &'static str,
}

/// Only a panel that a key or a lesson opens needs a constant here.
impl Panel {
    pub const BSP: Self = Self::named("bsp");
    pub const DATA: Self = Self::named("data");
    pub const MAP: Self = Self::named("map");
    pub const DEPTH: Self = Self::named("depth");
    pub const OBJECTS: Self = Self::named("objects");
    pub const DEFECTS: Self = Self::named("defects");
    pub const PICK: Self = Self::named("pick");
    pub const LAB: Self = Self::named("lab");
    pub const TABLE: Self = Self::named("table");

    /// The panels of the first screen.
    pub const USUAL: [Self; 3] = [Self::BSP, Self::DEPTH, Self::PICK];

    pub const fn named(name: &'static str) -> Self {
        Self { name }
    }

    pub fn name(self) -> &'static str {
        self.name
    }

    /// Returns whether the panel has nothing to say about points and lines.
    pub fn needs_faces(self) -> bool {
        matches!(self, Self::BSP | Self::MAP | Self::DEFECTS | Self::TABLE)
    }

    /// Returns the list in which the arrow keys move a cursor, if the panel has one.
    pub fn list(self) -> Option<ListKind> {
        match self {
            Self::BSP => Some(ListKind::Tree),
            Self::OBJECTS => Some(ListKind::Objects),
            Self::DEFECTS => Some(ListKind::Defects),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListKind {
    Tree,
    Objects,
    Defects,
}

#[derive(Debug)]
pub(crate) struct Panels {
    /// Every panel that there is, from the top of the screen.
    all: Vec<Panel>,
    /// The panels that the user has asked for, the most recent last.
    shown: Vec<Panel>,
    /// The panels that have nothing to say about the open model. They take no room, and come back with the next model.
    idle: Vec<Panel>,
    /// The panels to bring back after all have been hidden.
    put_away: Vec<Panel>,
    /// The panels that were shown when all had to make way for the pictures.
    made_way: Option<Vec<Panel>>,
    newest: Option<Panel>,
    /// The panel that shows slow motion's data, while slow motion is on.
    of_slow_motion: Option<Panel>,
    /// Whether slow motion opened that panel, and so closes it again.
    is_opened_by_slow_motion: bool,
    /// The panel that the keys go to. With none, they go to the picture.
    focus: Option<Panel>,
    /// Whether the focused panel has the side to itself.
    is_enlarged: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PanelAction {
    Show(Panel),
    Toggle(Panel),
    ToggleAll,
    Focus(Panel),
    MoveFocus(Step),
    ToggleEnlarged,
    /// Gives the keys back to the picture.
    Leave,
}

impl Panels {
    pub(in crate::app::model) fn new(all: Vec<Panel>, shown: &[Panel]) -> Self {
        Self {
            all,
            shown: shown.into(),
            idle: Vec::new(),
            put_away: Panel::USUAL.into(),
            made_way: None,
            newest: None,
            of_slow_motion: None,
            is_opened_by_slow_motion: false,
            focus: None,
            is_enlarged: false,
        }
    }

    pub(in crate::app::model) fn with_only(&self, shown: &[Panel]) -> Self {
        Self::new(self.all.clone(), shown)
    }

    pub fn focus(&self) -> Option<Panel> {
        self.focus
    }

    pub fn is_enlarged(&self) -> bool {
        self.is_enlarged
    }

    /// Returns the panels that ask for room on the screen, from the top.
    pub fn listed(&self) -> Vec<Panel> {
        self.shown_in_order().filter(|&panel| !self.is_enlarged || self.focus == Some(panel)).collect()
    }

    /// Returns the panel that keeps its size when there is not room for all.
    pub fn favourite(&self) -> Panel {
        self.focus.or(self.newest).unwrap_or(Panel::PICK)
    }

    /// Returns which of these panels gives way when there is not room for all.
    pub fn oldest_of(&self, panels: &[Panel]) -> Option<Panel> {
        self.shown.iter().copied().find(|&panel| panels.contains(&panel) && panel != self.favourite())
    }

    pub(in crate::app::model) fn adapt_to(&mut self, scene: &Scene) {
        self.idle =
            self.all.iter().copied().filter(|panel| panel.needs_faces() && scene.triangles.is_empty()).collect();
        if self.focus.is_some_and(|panel| self.idle.contains(&panel)) {
            self.leave();
        }
    }

    /// Shows the panel that slow motion wants. The panel of a method's data replaces the BSP panel.
    pub(in crate::app::model) fn follow_slow_motion(&mut self, wanted: Option<Panel>) {
        if wanted == self.of_slow_motion {
            return;
        }
        if let Some(last) = self.of_slow_motion.filter(|_| self.is_opened_by_slow_motion) {
            self.hide(last);
            self.put_away.retain(|&panel| panel != last);
        }
        self.of_slow_motion = wanted;
        self.is_opened_by_slow_motion = wanted.is_some_and(|panel| !self.shown.contains(&panel));
        if let Some(panel) = wanted {
            self.show(panel);
        }
        if self.focus.is_some_and(|panel| self.is_replaced(panel)) {
            self.leave();
        }
    }

    /// Hides all the panels, once. The user may still open any of them.
    pub(in crate::app::model) fn make_way(&mut self) {
        if self.made_way.is_none() {
            self.leave();
            self.made_way = Some(std::mem::take(&mut self.shown));
        }
    }

    /// Undoes [`Self::make_way`]. Panels that the user has opened meanwhile stay.
    pub(in crate::app::model) fn come_back(&mut self) {
        let Some(mut panels) = self.made_way.take() else { return };
        panels.retain(|panel| !self.shown.contains(panel));
        self.shown.splice(..0, panels);
    }

    fn is_replaced(&self, panel: Panel) -> bool {
        panel == Panel::BSP && self.of_slow_motion == Some(Panel::DATA)
    }

    /// Makes the BSP panel's key toggle the panel that has replaced it, if one has.
    pub(in crate::app::model) fn redirected(&self, action: PanelAction) -> PanelAction {
        match action {
            PanelAction::Toggle(panel) if self.is_replaced(panel) => PanelAction::Toggle(Panel::DATA),
            _ => action,
        }
    }

    pub(in crate::app::model) fn update(&mut self, action: PanelAction) -> Option<Message> {
        match action {
            PanelAction::Show(panel) | PanelAction::Toggle(panel) | PanelAction::Focus(panel)
                if self.idle.contains(&panel) =>
            {
                return Some(Message::NoFaces);
            }
            PanelAction::Show(panel) => self.show(panel),
            PanelAction::Toggle(panel) if self.shown.contains(&panel) => self.hide(panel),
            PanelAction::Toggle(panel) => {
                self.show(panel);
                if self.is_enlarged {
                    self.focus = Some(panel);
                }
            }
            PanelAction::ToggleAll => self.toggle_all(),
            PanelAction::Focus(panel) => self.focus = Some(panel),
            PanelAction::MoveFocus(step) => self.move_focus(step),
            PanelAction::ToggleEnlarged => {
                let first = self.shown_in_order().next();
                self.focus = self.focus.or(first);
                self.is_enlarged = !self.is_enlarged && self.focus.is_some();
            }
            PanelAction::Leave => self.leave(),
        }
        None
    }

    fn shown_in_order(&self) -> impl Iterator<Item = Panel> {
        let is_in_use = |panel: &Panel| !self.idle.contains(panel) && !self.is_replaced(*panel);
        self.all.iter().copied().filter(|panel| self.shown.contains(panel)).filter(is_in_use)
    }

    fn show(&mut self, panel: Panel) {
        self.shown.retain(|&shown| shown != panel);
        self.shown.push(panel);
        self.newest = Some(panel);
    }

    fn hide(&mut self, panel: Panel) {
        self.shown.retain(|&shown| shown != panel);
        if self.focus == Some(panel) {
            self.leave();
        }
    }

    fn leave(&mut self) {
        self.focus = None;
        self.is_enlarged = false;
    }

    fn toggle_all(&mut self) {
        self.leave();
        if self.shown.is_empty() {
            self.shown = if self.put_away.is_empty() { Panel::USUAL.into() } else { self.put_away.clone() };
        } else {
            self.put_away = std::mem::take(&mut self.shown);
        }
    }

    /// Moves the focus through the shown panels and the picture.
    fn move_focus(&mut self, step: Step) {
        let mut stops = vec![None];
        stops.extend(self.shown_in_order().map(Some));
        match step.through(&stops, self.focus) {
            Some(panel) => self.focus = Some(panel),
            None => self.leave(),
        }
    }
}
