//! What a click found.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::lines::{draw_lines, field};
use crate::app::draw::theme;
use crate::app::selection::Click;
use crate::app::state::State;
use crate::pick::{HitRecord, PickMethod};
use crate::scene::{Primitive, Scene};
use crate::words::{self};

pub(super) fn rows(state: &State) -> u16 {
    6 + 2 * u16::from(state.tape.is_some()) + if state.lab.compares_picks { 5 } else { 0 }
}

pub(super) fn draw(state: &State, scene: &Scene, area: Rect, buffer: &mut Buffer) {
    let Some(selection) = &state.selection else {
        let hint = match state.tape {
            Some(_) => "Pick a point to measure to, or press Esc to stop.",
            None => "Click the model, or press x to aim and Enter to pick.",
        };
        return Paragraph::new(hint).style(theme::LABEL).wrap(Wrap { trim: true }).render(area, buffer);
    };
    // The innermost name matters most, so a long path loses its beginning.
    let mut names = scene.path(selection.object);
    while names.len() > 1 && Line::from(names.join(" › ")).width() > area.width.into() {
        names.remove(0);
    }
    let mut lines = vec![Line::styled(names.join(" › "), theme::ACCENT).bold()];
    if let Some(click) = &selection.click {
        lines.extend(describe(state, scene, click));
        if state.lab.compares_picks {
            lines.extend(compare_ways(scene, click));
        }
    }
    draw_lines(lines, area, buffer);
}

fn describe(state: &State, scene: &Scene, click: &Click) -> Vec<Line<'static>> {
    let record = click.record();
    let Some(surface) = record.surface else { return Vec::new() };
    let kind = match scene.primitive(surface.primitive) {
        Primitive::Triangle(_) => "face",
        Primitive::Line(_) => "line",
        Primitive::Point(_) => "vertex",
    };
    let material =
        Some(&*scene.material(scene.run_of(surface.primitive).material).name).filter(|name| !name.is_empty());
    let tape = state.taped().into_iter().flat_map(|span| {
        [field("tape", words::number(span.length())).bold(), field("along", words::vector(span, scene.radius()))]
    });
    let lines = [
        field(kind, format!("{}, {}", scene.face_of(surface.primitive), material.unwrap_or("no material"))),
        field("point", words::point(scene, surface.point)),
        field("normal", surface.normal.map_or("none".to_owned(), |normal| words::vector(normal, 10.0))),
        field("depth", words::number(record.distance)),
        field("behind", listed(scene, &click.stack[click.chosen + 1..])),
    ];
    tape.chain(lines).collect()
}

/// What each way found. A way that found something else than the ray did is marked.
fn compare_ways(scene: &Scene, click: &Click) -> Vec<Line<'static>> {
    let objects =
        |records: &[HitRecord]| records.iter().map(|record| record.object).collect::<std::collections::BTreeSet<_>>();
    let [_, by_ray, _, by_region] = &click.by_way;
    let line = |(way, records): (PickMethod, &Vec<HitRecord>)| {
        let expected = if way == PickMethod::Id { &by_ray[..by_ray.len().min(1)] } else { by_ray };
        let is_odd = objects(records) != objects(expected);
        let text = format!("{}{}: {}", records.len(), if is_odd { ", differs" } else { "" }, listed(scene, records));
        field(&way.to_string(), text).style(if is_odd { theme::WARNING } else { theme::TEXT })
    };
    let depths =
        by_region.iter().find(|record| record.object == click.record().object).and_then(|record| record.window_depths);
    let record = depths.map(|[least, most]| field("z", format!("{least} {most}")));
    <PickMethod as strum::VariantArray>::VARIANTS.iter().copied().zip(&click.by_way).map(line).chain(record).collect()
}

fn listed(scene: &Scene, records: &[HitRecord]) -> String {
    let names: Vec<_> = records.iter().take(20).map(|record| &*scene.object(record.object).name).collect();
    if names.is_empty() { "nothing".to_owned() } else { names.join(", ") }
}
