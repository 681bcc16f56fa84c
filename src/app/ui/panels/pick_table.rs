//! The Pick panel's table of what the four ways of picking found, with a row for each object and a column for each way.

use itertools::Itertools;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::app::model::Click;
use crate::app::ui::theme;
use crate::data::ObjectId;
use crate::pick::PickMethod;
use crate::scene::Scene;
use crate::words::name_with_parent;

/// The table asks for rows for its heading, four objects, a key, and the region's depths.
pub(super) const ROWS: u16 = 8;
/// The table asks for columns for its heading, and for a name of 14 characters.
pub(super) const COLUMNS: u16 = 15 + HEADING.len() as u16;
const METHODS: [PickMethod; 4] = [PickMethod::Id, PickMethod::Ray, PickMethod::Bounds, PickMethod::Region];
const HEADING: &str = "id ray bounds region";
const WIDEST_NAME: usize = 24;
const MOST_OBJECTS: usize = 200;

/// Returns the table in at most `rows` rows, unless that is too few for two objects.
pub(super) fn lines(scene: &Scene, click: &Click, columns: usize, rows: usize) -> Vec<Line<'static>> {
    let width = columns.saturating_sub(HEADING.len()).clamp(4, WIDEST_NAME);
    let mut objects = objects_found(click);
    let is_on_the_ray = |object: ObjectId| finds(click, PickMethod::Ray, object);
    let mut footer = region_depths(click);
    if !objects.iter().all(|&object| is_on_the_ray(object)) {
        footer.insert(0, Line::styled("× not on the ray", theme::WARNING));
    }
    let room = rows.saturating_sub(1 + footer.len()).max(2);
    let found = objects.len();
    // The objects that the ways disagree on are the last to be left out.
    while objects.len() > room - usize::from(found > room) {
        let agreed = objects.iter().rposition(|&object| is_on_the_ray(object)).filter(|&index| index > 0);
        objects.remove(agreed.unwrap_or(objects.len() - 1));
    }

    let corner = if width > "found by".len() { "found by" } else { "" };
    let mut lines = vec![Line::styled(format!("{corner:width$}{HEADING}"), theme::LABEL)];
    lines.extend(objects.iter().map(|&object| row(scene, click, object, width)));
    if found > objects.len() {
        lines.push(Line::styled(format!("and {} more", found - objects.len()), theme::LABEL));
    }
    lines.extend(footer);
    lines
}

/// Returns an object's name in `width` columns, and then a sign under the middle of each word of the heading.
fn row(scene: &Scene, click: &Click, object: ObjectId, width: usize) -> Line<'static> {
    let name = name_with_parent(scene, object, width - 1);
    let style = if object == click.record().object { theme::ACCENT } else { theme::TEXT };
    let mut line = Line::from(Span::styled(format!("{name}{}", " ".repeat(width.saturating_sub(name.width()))), style));
    for (method, word) in METHODS.into_iter().zip(HEADING.split_inclusive(' ')) {
        let (sign, style) = match (finds(click, method, object), finds(click, PickMethod::Ray, object)) {
            (true, true) => ('●', theme::TEXT),
            (true, false) => ('×', theme::WARNING),
            (false, _) => ('·', theme::LABEL),
        };
        line.push_span(Span::styled(format!("{sign:^0$}", word.len()), style));
    }
    line
}

fn finds(click: &Click, method: PickMethod, object: ObjectId) -> bool {
    click.found_by(method).iter().any(|record| record.object == object)
}

/// Lists each object once: first the one that shows, then the ones along the ray, then the others.
fn objects_found(click: &Click) -> Vec<ObjectId> {
    let records = METHODS.into_iter().flat_map(|method| click.found_by(method).iter().take(MOST_OBJECTS));
    records.map(|record| record.object).unique().collect()
}

/// Lists the selected object's least and greatest depth in the region, as OpenGL's select mode gives them.
fn region_depths(click: &Click) -> Vec<Line<'static>> {
    let record = click.found_by(PickMethod::Region).iter().find(|record| record.object == click.record().object);
    let Some(depths) = record.and_then(|record| record.window_depths) else { return Vec::new() };
    let [least, most] = depths.map(|depth| f64::from(depth) / f64::from(u32::MAX));
    vec![
        Line::from(vec![Span::styled("z in region ", theme::LABEL), format!("{least:.3} to {most:.3}").into()]),
        Line::styled("(near plane 0, far plane 1)", theme::LABEL),
    ]
}
