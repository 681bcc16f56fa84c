//! Draws a model to a PNG: `cargo run --example image -- model.obj out.png`

use hither::{Model, Renderer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let model = Model::open(arguments.next().unwrap_or("models/showcase.obj".into()))?;
    let mut renderer = Renderer::new();
    let picture = renderer.render(&model, &model.camera(800, 600), 800, 600);
    let output = arguments.next().unwrap_or("out.png".into());
    Ok(image::save_buffer(output, picture.as_rgba(), picture.width(), picture.height(), image::ColorType::Rgba8)?)
}
