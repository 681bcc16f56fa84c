//! Which panels the user has asked for, and which of them has the focus. `ui/panels` draws them.

use strum::VariantArray;

use super::message::Message;
use crate::app::model::step::Step;
use crate::scene::Scene;

/// The panels, in their order from the top of the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Panel {
    Bsp,
    Data,
    Map,
    Depth,
    Precision,
    Objects,
    Defects,
    Pick,
    Lab,
    Table,
}

impl Panel {
    /// The first screen shows these panels.
    pub const USUAL: [Self; 3] = [Self::Bsp, Self::Depth, Self::Pick];

    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Returns whether the panel has nothing to say about points and lines.
    pub fn needs_faces(self) -> bool {
        matches!(self, Self::Bsp | Self::Map | Self::Defects | Self::Table)
    }

    /// Returns whether the panel has a list, in which the arrow keys move a cursor.
    pub fn has_list(self) -> bool {
        matches!(self, Self::Bsp | Self::Objects | Self::Defects)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Panels {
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
    pub focus: Option<Panel>,
    /// Whether the focused panel has the side to itself.
    pub is_enlarged: bool,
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
    pub fn new(shown: &[Panel]) -> Self {
        Self { shown: shown.into(), put_away: Panel::USUAL.into(), ..Self::default() }
    }

    /// Returns the panels that ask for room on the screen, from the top.
    pub fn listed(&self) -> Vec<Panel> {
        self.shown_in_order().filter(|&panel| !self.is_enlarged || self.focus == Some(panel)).collect()
    }

    /// Returns the panel that keeps its size when there is not room for all.
    pub fn favourite(&self) -> Panel {
        self.focus.or(self.newest).unwrap_or(Panel::Pick)
    }

    /// Returns which of these panels gives way when there is not room for all.
    pub fn oldest_of(&self, panels: &[Panel]) -> Option<Panel> {
        self.shown.iter().copied().find(|&panel| panels.contains(&panel) && panel != self.favourite())
    }

    pub fn adapt_to(&mut self, scene: &Scene) {
        let is_idle = |panel: &Panel| panel.needs_faces() && scene.triangles.is_empty();
        self.idle = Panel::VARIANTS.iter().copied().filter(is_idle).collect();
        if self.focus.is_some_and(|panel| self.idle.contains(&panel)) {
            self.leave();
        }
    }

    /// Shows the panel that slow motion wants. The panel of a method's data replaces the BSP panel.
    pub fn follow_slow_motion(&mut self, wanted: Option<Panel>) {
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
    pub fn make_way(&mut self) {
        if self.made_way.is_none() {
            self.leave();
            self.made_way = Some(std::mem::take(&mut self.shown));
        }
    }

    /// Undoes [`Self::make_way`]. Panels that the user has opened meanwhile stay.
    pub fn come_back(&mut self) {
        let Some(mut panels) = self.made_way.take() else { return };
        panels.retain(|panel| !self.shown.contains(panel));
        self.shown.splice(..0, panels);
    }

    fn is_replaced(&self, panel: Panel) -> bool {
        panel == Panel::Bsp && self.of_slow_motion == Some(Panel::Data)
    }

    /// Makes the BSP panel's key toggle the panel that has replaced it, if one has.
    pub fn redirected(&self, action: PanelAction) -> PanelAction {
        match action {
            PanelAction::Toggle(panel) if self.is_replaced(panel) => PanelAction::Toggle(Panel::Data),
            _ => action,
        }
    }

    pub fn update(&mut self, action: PanelAction) -> Option<Message> {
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
        Panel::VARIANTS.iter().copied().filter(|panel| self.shown.contains(panel)).filter(is_in_use)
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
