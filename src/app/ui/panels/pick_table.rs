//! What each of the four ways of picking found: a row for each object, and a column for each way.

use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::app::model::Click;
use crate::app::ui::theme;
use crate::pick::PickMethod;
use crate::scene::{ObjectId, Scene};
use crate::words::name_with_parent;

/// The heading, three objects, a key, and the region's depths.
pub(super) const USUAL_ROWS: u16 = 8;
const METHODS: [PickMethod; 4] = [PickMethod::Id, PickMethod::Ray, PickMethod::Bounds, PickMethod::Region];
/// Each name begins over its own column of dots.
const WIDE: Heading = Heading { rows: &["id     ray    bounds region"], column_width: 7 };
const NARROW: Heading = Heading { rows: &["id    bounds", "   ray   region"], column_width: 3 };
const NARROWEST_WITH_WIDE_HEADING: usize = 44;
const WIDEST_NAME: usize = 24;
const MOST_OBJECTS: usize = 200;

struct Heading {
    rows: &'static [&'static str],
    column_width: usize,
}

pub(super) fn lines(scene: &Scene, click: &Click, columns: usize, rows: usize) -> Vec<Line<'static>> {
    let heading = if columns >= NARROWEST_WITH_WIDE_HEADING { WIDE } else { NARROW };
    let heading_width = heading.rows.iter().map(|row| row.len()).fold(METHODS.len() * heading.column_width, usize::max);
    let width = columns.saturating_sub(heading_width).clamp(4, WIDEST_NAME);
    let mut objects = objects_found(click);
    let is_on_the_ray = |object: ObjectId| finds(click, PickMethod::Ray, object);
    let mut footer = region_depths(click);
    if !objects.iter().all(|&object| is_on_the_ray(object)) {
        footer.insert(0, Line::styled("× not on the ray", theme::WARNING));
    }
    let room = rows.saturating_sub(heading.rows.len() + footer.len()).max(2);
    let found = objects.len();
    // Those that the ways disagree on are the last to be left out.
    while objects.len() > room - usize::from(found > room) {
        let agreed = objects.iter().rposition(|&object| is_on_the_ray(object)).filter(|&index| index > 0);
        objects.remove(agreed.unwrap_or(objects.len() - 1));
    }

    let mut lines = Vec::new();
    for (left, right) in ["found by", ""].into_iter().zip(heading.rows) {
        lines.push(Line::styled(format!("{left:width$}{right}"), theme::LABEL));
    }
    for &object in &objects {
        let name = name_with_parent(scene, object, width - 1);
        let style = if object == click.record().object { theme::ACCENT } else { theme::TEXT };
        let mut line =
            Line::from(Span::styled(format!("{name}{}", " ".repeat(width.saturating_sub(name.width()))), style));
        for method in METHODS {
            let (sign, style) = match (finds(click, method, object), is_on_the_ray(object)) {
                (true, true) => ('●', theme::TEXT),
                (true, false) => ('×', theme::WARNING),
                (false, _) => ('·', theme::LABEL),
            };
            line.push_span(Span::styled(format!("{sign:0$}", heading.column_width), style));
        }
        lines.push(line);
    }
    if found > objects.len() {
        lines.push(Line::styled(format!("and {} more", found - objects.len()), theme::LABEL));
    }
    lines.extend(footer);
    lines
}

fn finds(click: &Click, method: PickMethod, object: ObjectId) -> bool {
    click.found_by(method).iter().any(|record| record.object == object)
}

/// Each once: what shows, then those along the ray, then the others.
fn objects_found(click: &Click) -> Vec<ObjectId> {
    let mut objects = Vec::new();
    for record in METHODS.into_iter().flat_map(|method| click.found_by(method).iter().take(MOST_OBJECTS)) {
        if !objects.contains(&record.object) {
            objects.push(record.object);
        }
    }
    objects
}

/// The least and the greatest of the selected object, as OpenGL's select mode gives them.
fn region_depths(click: &Click) -> Vec<Line<'static>> {
    let record = click.found_by(PickMethod::Region).iter().find(|record| record.object == click.record().object);
    let Some(depths) = record.and_then(|record| record.window_depths) else { return Vec::new() };
    let [least, most] = depths.map(|depth| f64::from(depth) / f64::from(u32::MAX));
    vec![
        Line::from(vec![Span::styled("z in region ", theme::LABEL), format!("{least:.3} to {most:.3}").into()]),
        Line::styled("(near plane 0, far plane 1)", theme::LABEL),
    ]
}
