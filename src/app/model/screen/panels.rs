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

    /// Those of the first screen.
    pub const USUAL: [Self; 3] = [Self::BSP, Self::DEPTH, Self::PICK];

    pub const fn named(name: &'static str) -> Self {
        Self { name }
    }

    pub fn name(self) -> &'static str {
        self.name
    }

    /// Whether it has nothing to say of points and lines.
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
    /// The last was asked for most recently.
    shown: Vec<Panel>,
    /// Those that have nothing to say of the open model. They take no room, and come back with the next.
    idle: Vec<Panel>,
    /// What to bring back after all have been hidden.
    put_away: Vec<Panel>,
    /// Those that were shown when all had to make way for the pictures.
    made_way: Option<Vec<Panel>>,
    newest: Option<Panel>,
    /// The one that shows slow motion's data, while that is on.
    of_slow_motion: Option<Panel>,
    /// Whether slow motion opened it, and so closes it again.
    is_borrowed: bool,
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
            is_borrowed: false,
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

    /// Those that ask for room on the screen, from the top.
    pub fn listed(&self) -> Vec<Panel> {
        self.shown_in_order().filter(|&panel| !self.is_enlarged || self.focus == Some(panel)).collect()
    }

    /// The one that keeps its size when there is not room for all.
    pub fn favourite(&self) -> Panel {
        self.focus.or(self.newest).unwrap_or(Panel::PICK)
    }

    /// Of some panels, the one that gives way when there is no room for all.
    pub fn oldest_of(&self, panels: &[Panel]) -> Option<Panel> {
        self.shown.iter().copied().find(|&panel| panels.contains(&panel) && panel != self.favourite())
    }

    pub(in crate::app::model) fn suit(&mut self, scene: &Scene) {
        self.idle =
            self.all.iter().copied().filter(|panel| panel.needs_faces() && scene.triangles.is_empty()).collect();
        if self.focus.is_some_and(|panel| self.idle.contains(&panel)) {
            self.leave();
        }
    }

    /// Shows the panel that slow motion wants. That of a method's data takes the place of the idle tree.
    pub(in crate::app::model) fn follow_slow_motion(&mut self, wanted: Option<Panel>) {
        if wanted == self.of_slow_motion {
            return;
        }
        if let Some(last) = self.of_slow_motion.filter(|_| self.is_borrowed) {
            self.hide(last);
            self.put_away.retain(|&panel| panel != last);
        }
        self.of_slow_motion = wanted;
        self.is_borrowed = wanted.is_some_and(|panel| !self.shown.contains(&panel));
        if let Some(panel) = wanted {
            self.show(panel);
        }
        if self.focus.is_some_and(|panel| self.is_replaced(panel)) {
            self.leave();
        }
    }

    /// Hides them all, once. The user may still ask for any.
    pub(in crate::app::model) fn make_way(&mut self) {
        if self.made_way.is_none() {
            self.leave();
            self.made_way = Some(std::mem::take(&mut self.shown));
        }
    }

    /// Undoes that. Any that the user has asked for meanwhile stay.
    pub(in crate::app::model) fn come_back(&mut self) {
        let Some(mut panels) = self.made_way.take() else { return };
        panels.retain(|panel| !self.shown.contains(panel));
        self.shown.splice(..0, panels);
    }

    fn is_replaced(&self, panel: Panel) -> bool {
        panel == Panel::BSP && self.of_slow_motion == Some(Panel::DATA)
    }

    /// The tree's key works whatever has taken its place.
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
        let has_a_say = |panel: &Panel| !self.idle.contains(panel) && !self.is_replaced(*panel);
        self.all.iter().copied().filter(|panel| self.shown.contains(panel)).filter(has_a_say)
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

    /// The picture is one of the stops.
    fn move_focus(&mut self, step: Step) {
        let mut stops = vec![None];
        stops.extend(self.shown_in_order().map(Some));
        match step.through(&stops, self.focus) {
            Some(panel) => self.focus = Some(panel),
            None => self.leave(),
        }
    }
}
