//! The Pick panel: what a click found, how the four ways of picking compare, and what the measuring tape reads.

use glam::DVec3;
use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget, Wrap};
use unicode_width::UnicodeWidthStr;

use super::area::Title;
use super::pick_table;
use crate::app::input::keymap::key_for;
use crate::app::model::{Action, Click, Document, LabOptions, Mode, Panel, PanelAction, State, Tape};
use crate::app::ui::text::{LABEL_WIDTH, draw_lines, field, split_first_line, wrapped};
use crate::app::ui::theme;
use crate::geometry::AXIS_NAMES;
use crate::pick::{Feature, FieldValue, HitRecord, Reading, Snap};
use crate::scene::{PassKind, Primitive, Scene};
use crate::words::{self, name_with_parent, shortened};

/// No row holds this many names.
const MOST_NAMES_LISTED: usize = 20;
/// The panel asks for rows for this many field values. The others show when it is enlarged.
const MOST_VALUES_ASKED_FOR: usize = 4;

pub(super) fn title(state: &State) -> Title {
    let selection = state.document().map(|document| &document.selection);
    let has_part = selection.is_some_and(|selection| selection.tape.is_none() && selection.object().is_some());
    let has_figures_elsewhere = has_part && !state.screen.layout.shows(Panel::Objects);
    let key = key_for(Action::Panels(PanelAction::Toggle(Panel::Objects)));
    Title { name: "Pick", note: has_figures_elsewhere.then(|| format!("{key} gives its size")) }
}

pub(super) fn rows(state: &State) -> u16 {
    let fields = state.document().map_or(0, |document| document.scene().fields.all.len());
    rows_without_values(state.lab.options) + fields.min(MOST_VALUES_ASKED_FOR) as u16
}

fn rows_without_values(options: LabOptions) -> u16 {
    if options.compares_picks { 6 + pick_table::ROWS } else { 6 }
}

pub(super) fn draw(state: &State, document: &Document, inner: Rect, buffer: &mut Buffer) {
    let (scene, selection, options) = (document.scene(), &document.selection, state.lab.options);
    if let Some(tape) = &selection.tape {
        return draw_tape(scene, tape, selection.reading(), inner, buffer);
    }
    let Some(object) = selection.object() else {
        return Paragraph::new(click_invitation()).style(theme::LABEL).wrap(Wrap { trim: true }).render(inner, buffer);
    };
    let width = usize::from(inner.width);
    let mut lines = vec![Line::styled(path_to_fit(&scene.path(object), width), theme::ACCENT).bold()];
    if let Some(click) = selection.click() {
        let room = inner.height.saturating_sub(rows_without_values(options)).max(1);
        lines.extend(value_lines(scene, &click.values(state.picked_colouring()), room.into(), width));
        let mut details = describe_surface(scene, click, width);
        let mut rest = vec![describe_others(scene, click, width)];
        if options.compares_picks {
            let rows = usize::from(inner.height).saturating_sub(lines.len() + rest.len());
            rest.extend(pick_table::lines(scene, click, width, rows));
            // The table is what the user asked for, so it takes the rows of the details if it needs them.
            details.truncate(usize::from(inner.height).saturating_sub(lines.len() + rest.len()));
        }
        lines.extend(details);
        lines.extend(rest);
    }
    draw_lines(lines, inner, buffer);
}

fn click_invitation() -> String {
    let aim = key_for(Action::ToggleMode(Mode::Crosshair));
    format!("Click the model, or press {aim} to aim and {} to pick.", key_for(Action::Pick))
}

/// Joins the names in an object's path. The innermost name matters most, so a long path loses its beginning.
fn path_to_fit(names: &[String], width: usize) -> String {
    // No more names fit than there are columns, so the rest of a very deep path is never joined.
    let starts = names.len().saturating_sub(width)..names.len();
    let fitting = starts.map(|start| names[start..].join(" › ")).find_or_last(|path| path.width() <= width);
    shortened(&fitting.unwrap_or_default(), width)
}

fn value_lines(scene: &Scene, values: &[&FieldValue], room: usize, width: usize) -> Vec<Line<'static>> {
    let listed = if values.len() > room { (room - 1).max(1) } else { values.len() };
    let mut lines = Vec::new();
    for FieldValue { field: index, components } in &values[..listed] {
        let of_field = &scene.fields.all[*index];
        let value = words::field_value(of_field, components);
        let name = shortened(&of_field.unique_name, width.saturating_sub(value.len() + 1).max(width / 3));
        lines.extend(numbers_field(&format!("{name} "), &value, width));
    }
    if listed < values.len().min(room) {
        lines.push(Line::styled(format!("{} more, when enlarged", values.len() - listed), theme::LABEL));
    }
    lines
}

fn describe_surface(scene: &Scene, click: &Click, width: usize) -> Vec<Line<'static>> {
    let record = click.record();
    let Some(surface) = record.surface else { return Vec::new() };
    let kind = match scene.primitive(surface.primitive) {
        Primitive::Triangle(_) => "face",
        Primitive::Line(_) => "line",
        Primitive::Point(_) => scene.pass_of(record.object).map_or("vertex", PassKind::noun),
    };
    let material = match scene.material(scene.run_of(surface.primitive).material).name.as_str() {
        "" => String::new(),
        name => format!(", {name}"),
    };
    let mut lines = vec![if surface.is_on_cap {
        field("on", format!("the cut{material}"))
    } else {
        field(kind, format!("{}{material}", scene.face_of(surface.primitive)))
    }];
    lines.extend(numbers_field("point", &words::point(scene, surface.point), width));
    lines.extend(surface.normal.map(|normal| field("normal", words::vector(normal, 10.0))));
    lines.push(field("depth", words::number(record.distance)));
    lines
}

/// Names the objects behind the picked one, or the nearer ones if the picture is wrong there.
fn describe_others(scene: &Scene, click: &Click, width: usize) -> Line<'static> {
    let room = width.saturating_sub(LABEL_WIDTH);
    match click.nearer() {
        [] => field("behind", listed(scene, click.behind(), room)),
        nearer => field("nearer", listed(scene, nearer, room)).style(theme::WARNING),
    }
}

/// A number that is cut short would mislead, so the numbers that do not fit go on a second row.
fn numbers_field(label: &str, numbers: &str, width: usize) -> Vec<Line<'static>> {
    let first_number = numbers.split(' ').next().unwrap_or_default();
    let room = width.saturating_sub(field(label, "").width()).max(first_number.len());
    match split_first_line(numbers, room) {
        (all, "") => vec![field(label, all)],
        (first, rest) => vec![field(label, first), field("", rest)],
    }
}

/// Lists as many whole names as fit, and counts the rest.
fn listed(scene: &Scene, records: &[HitRecord], width: usize) -> String {
    let first = |count: usize| {
        let names = records[..count].iter().map(|record| name_with_parent(scene, record.object, usize::MAX)).join(", ");
        if count < records.len() { format!("{names} +{}", records.len() - count) } else { names }
    };
    let longest_first = (1..=records.len().min(MOST_NAMES_LISTED)).rev().map(first);
    longest_first.find_or_last(|list| list.width() <= width).unwrap_or_else(|| "nothing".to_owned())
}

fn draw_tape(scene: &Scene, tape: &Tape, reading: Option<Reading>, area: Rect, buffer: &mut Buffer) {
    let end =
        |label, snap| field(label, describe_snap(snap, scene, usize::from(area.width).saturating_sub(LABEL_WIDTH)));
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
        let invitation = wrapped(&tape_invitation(tape), area.width.into());
        lines.extend(invitation.into_iter().map(|line| Line::styled(line, theme::LABEL)));
    }
    draw_lines(lines, area, buffer);
}

fn tape_invitation(tape: &Tape) -> String {
    let direction = if tape.start.is_some() { "to" } else { "from" };
    let aim = key_for(Action::ToggleMode(Mode::Crosshair));
    format!("Pick a point to measure {direction}. {aim} aims, and {} stops.", key_for(Action::Escape))
}

fn describe_snap(snap: Snap, scene: &Scene, width: usize) -> String {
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

#[test]
fn a_path_of_any_depth_keeps_its_innermost_names() {
    let names: Vec<_> = (0..200_000).map(|number| format!("n{number}")).collect();
    assert_eq!(path_to_fit(&names, 20), "n199998 › n199999");
    assert_eq!(path_to_fit(&names[..3], 20), "n0 › n1 › n2");
}
