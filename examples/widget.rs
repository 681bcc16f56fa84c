//! Shows a model in a ratatui program: `cargo run --example widget -- model.obj`
//!
//! The arrows turn it, Enter names what is in the middle, and any other key quits.

use hither::{Model, Viewport, ViewportState};
use ratatui::crossterm::event::{self, KeyCode};
use ratatui::layout::Rect;
use ratatui::widgets::Block;
use ratatui::{DefaultTerminal, Frame};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).unwrap_or("models/showcase.obj".into());
    let model = Model::open(path)?;
    ratatui::run(|terminal| run(terminal, &model))?;
    Ok(())
}

fn run(terminal: &mut DefaultTerminal, model: &Model) -> std::io::Result<()> {
    let mut state = ViewportState::default();
    let mut title = String::new();
    loop {
        let area = terminal.draw(|frame| draw(frame, model, &mut state, &title))?.area;
        let Some(key) = event::read()?.as_key_press_event() else { continue };
        match key.code {
            KeyCode::Left => turn(&mut state, 5.0),
            KeyCode::Right => turn(&mut state, -5.0),
            KeyCode::Enter => title = name_in_middle(&state, area),
            _ => return Ok(()),
        }
    }
}

fn draw(frame: &mut Frame, model: &Model, state: &mut ViewportState, title: &str) {
    let block = Block::bordered().title(title);
    frame.render_stateful_widget(Viewport::new(model), block.inner(frame.area()), state);
    frame.render_widget(block, frame.area());
}

fn turn(state: &mut ViewportState, degrees: f64) {
    if let Some(camera) = state.camera_mut() {
        camera.orbit(degrees, 0.0);
    }
}

fn name_in_middle(state: &ViewportState, area: Rect) -> String {
    match state.pick(area.width / 2, area.height / 2) {
        Some(hit) => hit.names.join("/"),
        None => "nothing".to_owned(),
    }
}
