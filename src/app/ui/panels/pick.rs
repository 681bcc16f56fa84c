//! What a click found.

use ratatui::buffer::Buffer;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::area::{PanelArea, Title};
use super::{pick_table, tape};
use crate::app::input::keymap::key_for;
use crate::app::model::{Action, Click, LabOptions, Layout, Mode, Panel, PanelAction, Selection};
use crate::app::ui::text::{draw_lines, field};
use crate::app::ui::theme;
use crate::pick::{FieldValue, HitRecord};
use crate::scene::{Colouring, ObjectId, PassKind, Primitive, Scene};
use crate::words::{self, name_with_parent, shortened};

/// More than a row holds.
const MOST_NAMES_LISTED: usize = 20;
/// The others show when the panel is enlarged.
const MOST_VALUES_ASKED_FOR: usize = 4;

pub(super) fn title(selection: Option<&Selection>, layout: &Layout) -> Title {
    let part = selection.filter(|selection| selection.tape().is_none()).and_then(Selection::object);
    let has_figures_elsewhere = part.is_some() && !layout.shows(Panel::OBJECTS);
    let key = key_for(Action::Panels(PanelAction::Toggle(Panel::OBJECTS)));
    Title { name: "Pick", note: has_figures_elsewhere.then(|| format!("{key} gives its size")) }
}

pub(super) fn rows(scene: Option<&Scene>, options: LabOptions) -> u16 {
    let fields = scene.map_or(0, |scene| scene.fields.all.len());
    rows_without_values(options) + fields.min(MOST_VALUES_ASKED_FOR) as u16
}

fn rows_without_values(options: LabOptions) -> u16 {
    if options.compares_picks { 6 + pick_table::USUAL_ROWS } else { 6 }
}

pub(super) fn draw(
    scene: &Scene,
    selection: &Selection,
    colouring: Option<Colouring>,
    options: LabOptions,
    area: PanelArea,
    buffer: &mut Buffer,
) {
    let inner = area.inner();
    if let Some(tape) = selection.tape() {
        tape::draw(scene, tape, selection.reading(), inner, buffer);
        return;
    }
    let Some(object) = selection.object() else {
        Paragraph::new(invitation()).style(theme::LABEL).wrap(Wrap { trim: true }).render(inner, buffer);
        return;
    };
    let mut lines = vec![Line::styled(path_to_fit(scene, object, inner.width), theme::ACCENT).bold()];
    if let Some(click) = selection.click() {
        let room = inner.height.saturating_sub(rows_without_values(options)).max(1);
        lines.extend(value_lines(scene, &click.values(colouring), room.into(), inner.width.into()));
        lines.extend(describe(scene, click, inner.width.into()));
        if options.compares_picks {
            let rows = usize::from(inner.height).saturating_sub(lines.len());
            lines.extend(pick_table::lines(scene, click, inner.width.into(), rows));
        }
    }
    draw_lines(lines, inner, buffer);
}

fn invitation() -> String {
    let aim = key_for(Action::ToggleMode(Mode::Crosshair));
    format!("Click the model, or press {aim} to aim and {} to pick.", key_for(Action::Pick))
}

/// The innermost name matters most, so a long path loses its beginning.
fn path_to_fit(scene: &Scene, object: ObjectId, width: u16) -> String {
    let mut names = scene.path(object);
    while names.len() > 1 && Line::from(names.join(" › ")).width() > width.into() {
        names.remove(0);
    }
    shortened(&names.join(" › "), width.into())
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

fn describe(scene: &Scene, click: &Click, width: usize) -> Vec<Line<'static>> {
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
    lines.push(match click.nearer() {
        [] => field("behind", listed(scene, click.behind())),
        nearer => field("nearer", listed(scene, nearer)).style(theme::WARNING),
    });
    lines
}

/// A number that is cut short would mislead, so those that do not fit go on to a second row.
fn numbers_field(label: &str, numbers: &str, width: usize) -> Vec<Line<'static>> {
    let fits = |text: &str| field(label, text).width() <= width;
    let mut halves = numbers.rmatch_indices(' ').map(|(space, _)| numbers.split_at(space));
    match halves.find(|(first, _)| fits(first)) {
        Some((first, rest)) if !fits(numbers) => vec![field(label, first), field("", rest.trim_start())],
        _ => vec![field(label, numbers)],
    }
}

fn listed(scene: &Scene, records: &[HitRecord]) -> String {
    let names: Vec<_> = records
        .iter()
        .take(MOST_NAMES_LISTED)
        .map(|record| name_with_parent(scene, record.object, usize::MAX))
        .collect();
    if names.is_empty() { "nothing".to_owned() } else { names.join(", ") }
}
