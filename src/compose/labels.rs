//! Point-feature label placement: each label in turn takes the nearby place that hides least of the picture.
//!
//! Places are cells of a grid of characters, which is the terminal's own or that of a saved figure's font.

use glam::{DVec2, dvec2};
use unicode_width::UnicodeWidthStr;

use crate::colour::Rgb;
use crate::geometry::{Pixel, PixelRect};
use crate::render::overlay::marks::dimensions;

/// A row is as tall as this many columns are wide. All distances and costs are in columns.
const ROW_HEIGHT: f64 = 2.0;
/// A label looks this far beyond its own size for a better place.
const REACH: i32 = 3;

/// A few characters that name something in a picture.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Label {
    /// The best place for the label's middle, as fractions of the image's width and height.
    pub at: DVec2,
    pub text: String,
    pub colour: Rgb,
    pub style: LabelStyle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LabelStyle {
    /// The text stands on a plate of the label's colour.
    Plate,
    /// The text itself has the colour. Among lines, a plate would look like one more of them.
    Bare,
}

/// Something in a picture that a label should not hide. The later kinds matter more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Obstacle {
    /// A label stays on a large surface, and steps off a small one.
    Surface,
    Line,
    Label,
}

impl Obstacle {
    /// Returns how far a label would go to uncover one cell of this.
    fn cost_of_covering(self) -> f64 {
        match self {
            Self::Surface => 1.3,
            Self::Line => 8.0,
            Self::Label => f64::INFINITY,
        }
    }

    /// Two labels that touch end to end read as one word, and a plate that touches a line looks like a part of it.
    fn cost_of_touching(self, style: LabelStyle) -> f64 {
        match (self, style) {
            (Self::Label, _) => 1.0,
            (Self::Line, LabelStyle::Plate) => 4.0,
            _ => 0.0,
        }
    }
}

/// A picture's labels, and what they should keep clear of.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// An earlier label has the first choice of place.
    labels: Vec<Label>,
    /// Points of the obstacles, as fractions of the image's width and height.
    obstacles: Vec<(DVec2, Obstacle)>,
}

pub(crate) struct PlacedLabel<'a> {
    pub label: &'a Label,
    pub cells: PixelRect,
}

impl Labels {
    pub(super) fn add(&mut self, label: Label) {
        self.labels.push(label);
    }

    pub(super) fn add_obstacle(&mut self, at: DVec2, obstacle: Obstacle) {
        self.obstacles.push((at, obstacle));
    }

    /// Places the labels in a grid, and leaves out any that finds no room. A plate is `padding` columns wider than its
    /// text.
    pub fn place(&self, grid: PixelRect, padding: i32) -> Vec<PlacedLabel<'_>> {
        let mut cells = Cells { grid, obstacles: vec![None; grid.area()] };
        for &(at, obstacle) in &self.obstacles {
            cells.occupy(Pixel::containing(at * dimensions(grid)), obstacle);
        }
        let mut placed = Vec::new();
        for label in &self.labels {
            let width = label.text.width() as i32 + if label.style == LabelStyle::Plate { padding } else { 0 };
            let Some(place) = cells.cheapest_place(label, width) else { continue };
            for cell in place.pixels() {
                cells.occupy(cell, Obstacle::Label);
            }
            placed.push(PlacedLabel { label, cells: place });
        }
        placed
    }
}

/// The obstacle that matters most in each cell of a grid.
struct Cells {
    grid: PixelRect,
    obstacles: Vec<Option<Obstacle>>,
}

impl Cells {
    fn index(&self, cell: Pixel) -> Option<usize> {
        self.grid.contains(cell).then(|| (cell.y * self.grid.width() + cell.x) as usize)
    }

    fn obstacle_in(&self, cell: Pixel) -> Option<Obstacle> {
        self.obstacles[self.index(cell)?]
    }

    fn occupy(&mut self, cell: Pixel, obstacle: Obstacle) {
        if let Some(index) = self.index(cell) {
            self.obstacles[index] = self.obstacles[index].max(Some(obstacle));
        }
    }

    fn cheapest_place(&self, label: &Label, width: i32) -> Option<PixelRect> {
        let ideal_start = label.at * dimensions(self.grid) - dvec2(width.into(), 1.0) / 2.0;
        let reach = dvec2((width + REACH).into(), REACH.into());
        let starts = PixelRect::of_centres_between(ideal_start - reach, ideal_start + reach + 1.0);
        let fitting = starts.intersection(PixelRect { right: self.grid.right - width + 1, ..self.grid });
        let priced = fitting.pixels().map(|Pixel { x, y }| {
            let place = PixelRect { left: x, top: y, right: x + width, bottom: y + 1 };
            let offset = dvec2(x.into(), y.into()) - ideal_start;
            (place, self.cost_of(place, label.style) + offset.x.hypot(offset.y * ROW_HEIGHT))
        });
        let (place, cost) = priced.min_by(|(_, one), (_, other)| one.total_cmp(other))?;
        cost.is_finite().then_some(place)
    }

    fn cost_of(&self, place: PixelRect, style: LabelStyle) -> f64 {
        let covered = place.pixels().filter_map(|cell| self.obstacle_in(cell));
        let touched = [place.left - 1, place.right].map(|x| self.obstacle_in(Pixel { x, y: place.top }));
        let touching = touched.into_iter().flatten().map(|obstacle| obstacle.cost_of_touching(style));
        covered.map(Obstacle::cost_of_covering).chain(touching).sum()
    }
}
