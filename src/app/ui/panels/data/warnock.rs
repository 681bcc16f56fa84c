//! Warnock's listing: the way down the quadtree.

use ratatui::text::{Line, Span};

use super::listing::Listing;
use crate::app::ui::theme;
use crate::geometry::PixelRect;
use crate::visibility::{AreaVerdict, Event, RecordedStep};
use crate::words::grouped;

const QUARTERS: [&str; 4] = ["NW", "NE", "SW", "SE"];

/// Lists the areas that Warnock's method has divided on its way down to the present one.
pub(super) fn lines(listing: Listing) -> Vec<Line<'static>> {
    let mut examined = listing.moment.steps_played().iter().rev().filter_map(area_of);
    let Some(present) = examined.next() else { return vec![Line::styled("no area is examined yet", theme::LABEL)] };
    let mut way_down = vec![present];
    for (area, verdict) in examined {
        if area.quarters().contains(&way_down[way_down.len() - 1].0) {
            way_down.push((area, verdict));
        }
    }
    way_down.reverse();

    let mut lines = Vec::new();
    for (level, &(area, verdict)) in way_down.iter().enumerate() {
        let parent = level.checked_sub(1).map(|above| way_down[above].0);
        let quarter = parent.and_then(|parent| parent.quarters().iter().position(|&quarter| quarter == area));
        let name = Span::raw(format!("{:level$}{} ", "", quarter.map_or("all", |index| QUARTERS[index])));
        let (what, polygons) = match verdict {
            AreaVerdict::Empty => ("empty", 0),
            AreaVerdict::OnePolygon { .. } => ("drawn", 1),
            AreaVerdict::OnePixel { polygons } => ("nearest", polygons),
            AreaVerdict::Surrounded { others, .. } => ("surrounded", others + 1),
            AreaVerdict::Divided { polygons } => ("divided", polygons),
        };
        let left = Line::from(vec![name, format!("{}×{} {what}", area.width(), area.height()).into()]);
        let style = if level + 1 == way_down.len() { theme::CURSOR } else { theme::TEXT };
        lines.push(listing.spread(left, grouped(polygons)).style(style));
    }
    lines.split_off(lines.len().saturating_sub(listing.rows))
}

fn area_of(step: &RecordedStep) -> Option<(PixelRect, AreaVerdict)> {
    let Event::AreaExamined { area, verdict, .. } = step.event else { return None };
    Some((area, verdict))
}
