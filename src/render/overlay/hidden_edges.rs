//! Dashes the hidden edges of a hidden-line picture. The visibility buffer holds only what shows, so they are found in
//! object space, as for a drawing.

use glam::DVec2;

use super::marks::{Pen, tint};
use crate::colour::Rgb;
use crate::data::Opacity;
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::render::lines::{FoundLine, LineFinder, Paper, Segment, project_all, strokes};
use crate::render::request::FrameRequest;
use crate::shade::{Edges, HiddenEdges, Image, ShadingSettings};
use crate::visibility::{ExactView, Grid, Sight};

/// A middle grey shows on both dark and light backgrounds.
const INK: Rgb = [120; 3];

/// The lengths of a dash and of the gap after it, in pixels.
#[derive(Clone, Copy)]
struct Dashes {
    dash: f64,
    gap: f64,
}

/// `settings` are those that the picture was shaded with, which may have fewer edges than the request's.
pub(in crate::render) fn draw_hidden_edges(
    image: &mut Image,
    settings: ShadingSettings,
    world: &World,
    request: &FrameRequest,
    cancel: &CancelToken,
) {
    if settings.hidden_edges_drawn() == HiddenEdges::None {
        return;
    }
    let stage = request.geometry_stage(world);
    let paper = Paper::over(Grid::of(&request.view));
    let mut triangles = project_all(&stage, &paper.grid);
    // The visible creases were found on the nearest surface alone, so here glass hides what is behind it.
    if settings.edges_drawn() == Edges::Creases {
        triangles.iter_mut().for_each(|triangle| triangle.opacity = Opacity::Opaque);
    }
    let exact = ExactView::new(triangles, paper.grid, world.scene.file_precision, cancel);
    let finder = LineFinder::new(stage, &exact, settings, cancel);
    let lines = [finder.edges(), finder.outline_of_section(), finder.lines_of_file()].concat();
    // So many dashes would only turn the whole picture grey.
    if finder.has_found_too_many() || cancel.is_cancelled() {
        return;
    }
    let on_paper =
        |FoundLine { stretch, .. }| Segment::between(stretch.ends.map(|end| paper.point(end)), stretch.sight);
    let paths = strokes(lines.into_iter().map(on_paper).collect());

    let (pen, dashes) = match Pen::for_frame(request) {
        Pen::OnePixel => (Pen::OnePixel, Dashes { dash: 1.0, gap: 3.5 }),
        Pen::Round { width, cell_height } => {
            let thin = Pen::Round { width: request.view.line_width.into(), cell_height };
            (thin, Dashes { dash: 3.0 * width, gap: 2.5 * width })
        }
    };
    // The dashes go under the picture, so that they never break a visible line.
    let mut under = Image::transparent(image.rect());
    for polyline in paths.iter().filter(|path| path.tag == Sight::Hidden).flat_map(|path| &path.polylines) {
        let points: Vec<_> = polyline.iter().map(|&point| DVec2::from(point) / paper.steps_per_pixel).collect();
        dashes.along(&points, |from, to| pen.line(&mut under, from, to, INK));
    }
    let clear = settings.clear_colour();
    for pixel in image.rect().pixels() {
        if let Some([.., alpha @ 1..=255]) = under.get(pixel)
            && image.get(pixel) == Some(clear)
        {
            tint(image, pixel, INK, f32::from(alpha) / 255.0);
        }
    }
}

impl Dashes {
    /// Calls `draw` for each straight part of each dash. The pattern runs on around the polyline's corners.
    fn along(self, points: &[DVec2], mut draw: impl FnMut(DVec2, DVec2)) {
        let period = self.dash + self.gap;
        let mut start_of_dash = 0.0;
        for (&from, &to) in points.iter().zip(&points[1..]) {
            let length = from.distance(to);
            let at = |distance: f64| from.move_towards(to, distance.clamp(0.0, length));
            while start_of_dash < length {
                draw(at(start_of_dash), at(start_of_dash + self.dash));
                if start_of_dash + self.dash > length {
                    break;
                }
                start_of_dash += period;
            }
            start_of_dash -= length;
        }
    }
}
