//! The panels beside the picture, a file each, and the frame around them.

mod bsp;
mod depth;
mod lab;
mod lines;
mod map;
mod objects;
mod pick;
mod shown;
mod table;

use ratatui::buffer::Buffer;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Borders, Widget};

pub(super) use self::shown::Panels;
use super::draw::theme;
use super::layout::{Height, PanelPlace};
use super::state::State;
use crate::partition::TreeKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Panel {
    Bsp,
    Map,
    Depth,
    Objects,
    Pick,
    Lab,
    Table,
}

impl Panel {
    pub const USUAL: [Self; 3] = [Self::Bsp, Self::Depth, Self::Pick];

    pub(super) fn height(self, state: &State, is_boxed: bool) -> Height {
        let frame = 1 + u16::from(is_boxed);
        match self {
            Self::Bsp | Self::Depth | Self::Map | Self::Objects => Height::AtLeast(7 + frame),
            Self::Pick => Height::Exactly(pick::rows(state) + frame),
            Self::Lab => Height::Exactly(lab::ROWS + frame),
            Self::Table => Height::Exactly(table::ROWS + frame),
        }
    }

    fn title(self, state: &State) -> &'static str {
        match self {
            Self::Bsp if state.tree.kind == TreeKind::Octree => "Octree",
            Self::Bsp => "BSP",
            Self::Map => "Map",
            Self::Depth => "Depth",
            Self::Objects => "Objects",
            Self::Pick => "Pick",
            Self::Lab => "Lab",
            Self::Table => "Methods",
        }
    }
}

pub(super) fn draw(state: &State, place: PanelPlace, buffer: &mut Buffer) {
    let has_focus = state.panels.focus == Some(place.panel);
    let title = Line::from(format!(" {} ", place.panel.title(state)))
        .style(if has_focus { theme::ACCENT } else { theme::TEXT })
        .bold();
    let frame = Block::new().border_type(BorderType::Rounded).border_style(if has_focus {
        theme::ACCENT
    } else {
        theme::FRAME
    });
    let mut frame = frame.borders(if place.is_boxed { Borders::ALL } else { Borders::TOP }).title(title);
    let subtitle = match place.panel {
        Panel::Depth => Some(depth::subtitle(state)),
        Panel::Bsp => Some("polygons, ●eye's side".to_owned()),
        _ => None,
    };
    if let Some(subtitle) = subtitle {
        frame = frame.title(Line::styled(format!(" {subtitle} "), theme::LABEL).right_aligned());
    }
    frame.render(place.outer, buffer);
    let Some(scene) = state.scene().filter(|_| !place.inner.is_empty()) else { return };
    match place.panel {
        Panel::Bsp => bsp::draw(state, scene, place, buffer),
        Panel::Map => map::draw(state, scene, place.inner, buffer),
        Panel::Depth => depth::draw(state, place.inner, buffer),
        Panel::Objects => objects::draw(state, scene, place, buffer),
        Panel::Pick => pick::draw(state, scene, place.inner, buffer),
        Panel::Lab => lab::draw(state, place.inner, buffer),
        Panel::Table => table::draw(state, place.inner, buffer),
    }
}
