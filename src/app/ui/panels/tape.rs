//! What the tape reads. It stands in the Pick panel while it is out.

use glam::DVec3;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;

use crate::app::input::keymap::key_for;
use crate::app::model::{Action, Mode, Tape};
use crate::app::ui::text::{LABEL_WIDTH, draw_lines, field, wrapped};
use crate::app::ui::theme;
use crate::geometry::AXIS_NAMES;
use crate::pick::{Feature, Reading, Snap};
use crate::scene::Scene;
use crate::words::{self, shortened};

pub(super) fn draw(scene: &Scene, tape: &Tape, reading: Option<Reading>, area: Rect, buffer: &mut Buffer) {
    let end = |label, snap| field(label, describe(snap, scene, usize::from(area.width).saturating_sub(LABEL_WIDTH)));
    let mut lines = Vec::new();
    if let Some(reading) = reading {
        lines.push(field("tape", words::estimate(reading.length(), scene)).bold());
        for (name, axis) in AXIS_NAMES.into_iter().zip(DVec3::AXES) {
            lines.push(field(&format!("d{name}"), words::estimate(reading.along(axis), scene)));
        }
        lines.extend([end("from", reading.ends[0]), end("to", reading.ends[1])]);
    } else {
        if let Some(start) = tape.start.or(tape.aimed) {
            lines.extend([end("from", start), field("point", words::point(scene, start.point))]);
        }
        let invitation = wrapped(&invitation(tape), area.width.into());
        lines.extend(invitation.into_iter().map(|line| Line::styled(line, theme::LABEL)));
    }
    draw_lines(lines, area, buffer);
}

fn invitation(tape: &Tape) -> String {
    let direction = if tape.start.is_some() { "to" } else { "from" };
    let aim = key_for(Action::ToggleMode(Mode::Crosshair));
    format!("Pick a point to measure {direction}. {aim} aims, and {} stops.", key_for(Action::Escape))
}

fn describe(snap: Snap, scene: &Scene, width: usize) -> String {
    let feature = match snap.feature {
        Feature::Vertex { .. } => "vertex",
        Feature::Edge { .. } => "edge",
        Feature::Face { .. } => "surface",
    };
    if !scene.has_several_parts() {
        return feature.to_owned();
    }
    format!("{feature} of {}", shortened(&scene.object(snap.object).name, width.saturating_sub(feature.len() + 4)))
}
