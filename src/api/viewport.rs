//! A model as a ratatui widget.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::StatefulWidget;

use super::model::Model;
use super::renderer::{Hit, Renderer};
use crate::camera::Camera;
use crate::cells::{CellFormat, ColorDepth, Glyphs};
use crate::geometry::Pixel;

/// A ratatui widget that draws a [`Model`].
///
/// ```
/// use hither::{Model, Viewport, ViewportState};
/// use ratatui::{Terminal, backend::TestBackend};
///
/// let model = Model::open("models/snowmen.obj")?;
/// let mut state = ViewportState::default();
/// let mut terminal = Terminal::new(TestBackend::new(80, 24))?;
/// terminal.draw(|frame| frame.render_stateful_widget(Viewport::new(&model), frame.area(), &mut state))?;
///
/// let hit = state.pick(40, 16).expect("the model fills the view");
/// println!("{} is {} away", hit.names.join("/"), hit.depth);
/// state.camera_mut().expect("the first frame sets it").orbit(15.0, 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Viewport<'a> {
    model: &'a Model,
    format: CellFormat,
}

/// What a [`Viewport`] keeps between frames: its camera, its renderer, and the last picture, to pick from.
///
/// ```
/// use hither::{Renderer, Shading, ViewportState};
///
/// let mut state = ViewportState::new(Renderer::new().with_samples(1));
/// state.renderer_mut().set_shading(Shading::Wire);
/// state.renderer_mut().pose_mut().hide("lid");
/// ```
#[derive(Debug, Default)]
pub struct ViewportState {
    renderer: Renderer,
    camera: Option<Camera>,
    format: CellFormat,
    area: Rect,
}

impl<'a> Viewport<'a> {
    /// Returns a widget that draws in true-colour half blocks, over the terminal's own background.
    pub fn new(model: &'a Model) -> Self {
        Self { model, format: CellFormat::default() }
    }

    /// Sets the characters that the picture is made of.
    #[must_use]
    pub fn glyphs(mut self, glyphs: Glyphs) -> Self {
        self.format.glyphs = glyphs;
        self
    }

    /// Sets how many colours the terminal has.
    #[must_use]
    pub fn color_depth(mut self, depth: ColorDepth) -> Self {
        self.format.colours = depth;
        self
    }
}

impl ViewportState {
    /// Returns a state that draws with this renderer's settings.
    pub fn new(renderer: Renderer) -> Self {
        Self { renderer, ..Self::default() }
    }

    /// Returns the renderer, whose settings and pose may be changed between frames.
    pub fn renderer_mut(&mut self) -> &mut Renderer {
        &mut self.renderer
    }

    /// Returns the camera. Unless one is set, there is none until the first frame has framed what shows.
    pub fn camera_mut(&mut self) -> Option<&mut Camera> {
        self.camera.as_mut()
    }

    /// Sets the camera. With `None`, the next frame chooses one afresh.
    pub fn set_camera(&mut self, camera: Option<Camera>) {
        self.camera = camera;
    }

    /// Returns what the last frame shows in a cell of the terminal, or right beside it. A mouse event gives these
    /// numbers.
    pub fn pick(&self, column: u16, row: u16) -> Option<Hit> {
        let cell = Position::new(column, row);
        if !self.area.contains(cell) {
            return None;
        }
        let first = self.format.pixel_at(cell, self.area);
        let size = self.format.pixels_in_a_cell();
        let pixel = Pixel { x: first.x + (size.width() - 1) / 2, y: first.y + (size.height() - 1) / 2 };
        let radius = size.height() - 1;
        self.renderer.pick_near(pixel, radius)
    }
}

impl StatefulWidget for Viewport<'_> {
    type State = ViewportState;

    fn render(self, area: Rect, buffer: &mut Buffer, state: &mut ViewportState) {
        state.area = area;
        state.format = self.format;
        if area.is_empty() {
            return;
        }
        let aspect = self.format.aspect_of(area.as_size());
        let camera = state.camera.get_or_insert_with(|| state.renderer.camera_of_aspect(self.model, aspect));
        let image = state.renderer.render_grid(self.model, camera, self.format.grid(area.as_size()));
        self.format.paint(image, area, buffer);
    }
}
