//! A model in a ratatui program: `cargo run --example widget -- model.obj`
//!
//! The arrows turn it, Enter names what is in the middle, and any other key quits.

use hither::{Model, Viewport, ViewportState};
use ratatui::crossterm::event::{self, KeyCode};
use ratatui::widgets::Block;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::open(std::env::args().nth(1).unwrap_or("models/showcase.obj".into()))?;
    let (mut state, mut title) = (ViewportState::default(), String::new());
    ratatui::run(|terminal| {
        loop {
            let drawn = terminal.draw(|frame| {
                let block = Block::bordered().title(title.as_str());
                frame.render_stateful_widget(Viewport::new(&model), block.inner(frame.area()), &mut state);
                frame.render_widget(block, frame.area());
            })?;
            let middle = state.pick(drawn.area.width / 2, drawn.area.height / 2);
            match (event::read()?.as_key_press_event().map(|key| key.code), state.camera_mut()) {
                (Some(KeyCode::Left), Some(camera)) => camera.orbit(5.0, 0.0),
                (Some(KeyCode::Right), Some(camera)) => camera.orbit(-5.0, 0.0),
                (Some(KeyCode::Enter), _) => title = middle.map_or("nothing".into(), |hit| hit.names.join("/")),
                (Some(_), _) => return Ok(()),
                (None, _) => {}
            }
        }
    })
}
