//! Shows a simulation's own mesh, live, in a ratatui program: `cargo run --release --example simulation`
//!
//! Waves cross a square membrane. A click drops a pebble, the arrows turn it, `s` changes the shading and `q` quits.

use std::error::Error;
use std::io::stdout;
use std::time::{Duration, Instant};

use hither::{Association, Camera, Colormap, FieldChoice, Mesh, Model, Renderer, Shading, Viewport, ViewportState};
use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{self, DisableMouseCapture, EnableMouseCapture, Event, KeyCode, KeyModifiers};
use ratatui::crossterm::execute;
use ratatui::widgets::Block;

/// The number of vertices along each side. They are one unit apart.
const SIDE: usize = 64;
const FRAME_TIME: Duration = Duration::from_millis(33);
const SHADINGS: [Shading; 4] = [Shading::Smooth, Shading::Flat, Shading::Unlit, Shading::Wire];

fn main() -> Result<(), Box<dyn Error>> {
    ratatui::run(|terminal| {
        execute!(stdout(), EnableMouseCapture)?;
        let outcome = run(terminal);
        execute!(stdout(), DisableMouseCapture)?;
        outcome
    })
}

fn run(terminal: &mut DefaultTerminal) -> Result<(), Box<dyn Error>> {
    // With a fixed range, a colour means the same in every frame.
    let choice = FieldChoice::named("height").with_colormap(Colormap::Coolwarm).with_range(-1.5, 1.5);
    let mut view = ViewportState::new(Renderer::new().with_field(choice).with_samples(1));
    let camera = Camera::new([14.0, -42.0, 58.0], [31.0, 27.0, 0.0], [0.0, 0.0, 1.0]).with_fov(38.0);
    view.set_camera(Some(camera));
    let mut shading = 0;
    let mut membrane = Membrane::at_rest();
    membrane.drop_pebble([24.0, 28.0]);

    loop {
        let next_frame = Instant::now() + FRAME_TIME;
        membrane.step();
        // Each step makes a new model. The camera is kept in the widget's state, so it does not move.
        let model = Model::from_mesh(&membrane.mesh())?;
        terminal.draw(|frame| {
            let title = format!(" click: a pebble   arrows: turn   s: {}   q: quit ", SHADINGS[shading]);
            let block = Block::bordered().title(title);
            frame.render_stateful_widget(Viewport::new(&model), block.inner(frame.area()), &mut view);
            frame.render_widget(block, frame.area());
        })?;

        while event::poll(next_frame.saturating_duration_since(Instant::now()))? {
            match event::read()? {
                Event::Mouse(mouse) if mouse.kind.is_down() => {
                    if let Some(hit) = view.pick(mouse.column, mouse.row) {
                        membrane.drop_pebble([hit.point[0], hit.point[1]]);
                    }
                }
                Event::Key(key) if key.is_press() => match key.code {
                    KeyCode::Char('s') => {
                        shading = (shading + 1) % SHADINGS.len();
                        view.renderer_mut().set_shading(SHADINGS[shading]);
                    }
                    KeyCode::Char('c') if key.modifiers == KeyModifiers::CONTROL => return Ok(()),
                    KeyCode::Char('q') => return Ok(()),
                    other => turn(&mut view, other),
                },
                _ => {}
            }
        }
    }
}

fn turn(view: &mut ViewportState, key: KeyCode) {
    let Some(camera) = view.camera_mut() else { return };
    match key {
        KeyCode::Left => camera.orbit(5.0, 0.0),
        KeyCode::Right => camera.orbit(-5.0, 0.0),
        KeyCode::Up => camera.orbit(0.0, -5.0),
        KeyCode::Down => camera.orbit(0.0, 5.0),
        _ => {}
    }
}

/// The wave equation on a grid whose rim is held still. Its vertices are numbered row by row.
struct Membrane {
    heights: Vec<f64>,
    speeds: Vec<f64>,
}

impl Membrane {
    fn at_rest() -> Self {
        Self { heights: vec![0.0; SIDE * SIDE], speeds: vec![0.0; SIDE * SIDE] }
    }

    fn drop_pebble(&mut self, [x, y]: [f64; 2]) {
        for vertex in inner_vertices() {
            let [column, row] = place_of(vertex);
            let distance = (column - x).hypot(row - y);
            self.heights[vertex] += 10.0 * (-(distance / 4.0).powi(2)).exp();
        }
    }

    fn step(&mut self) {
        const STIFFNESS: f64 = 0.1;
        const DAMPING: f64 = 0.998;
        for vertex in inner_vertices() {
            let neighbours = [vertex - 1, vertex + 1, vertex - SIDE, vertex + SIDE];
            let pull: f64 = neighbours.iter().map(|&other| self.heights[other] - self.heights[vertex]).sum();
            self.speeds[vertex] = (self.speeds[vertex] + STIFFNESS * pull) * DAMPING;
        }
        for (height, speed) in self.heights.iter_mut().zip(&self.speeds) {
            *height += speed;
        }
    }

    fn mesh(&self) -> Mesh {
        let positions = self.heights.iter().enumerate().map(|(vertex, &height)| {
            let [x, y] = place_of(vertex);
            [x, y, height]
        });
        let side = SIDE as u32;
        let first_corners = (0..side - 1).flat_map(|row| (0..side - 1).map(move |column| row * side + column));
        Mesh::new("membrane", positions)
            .with_faces(first_corners.map(|first| [first, first + 1, first + side + 1, first + side]))
            .with_field("height", Association::Vertex, self.heights.iter().copied())
    }
}

fn place_of(vertex: usize) -> [f64; 2] {
    [(vertex % SIDE) as f64, (vertex / SIDE) as f64]
}

fn inner_vertices() -> impl Iterator<Item = usize> {
    (1..SIDE - 1).flat_map(|row| (1..SIDE - 1).map(move |column| row * SIDE + column))
}
