//! Draws a model to a PNG: `cargo run --example image -- model.obj out.png`

use hither::{Model, Renderer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let input = arguments.next().unwrap_or("models/showcase.obj".into());
    let output = arguments.next().unwrap_or("out.png".into());

    let model = Model::open(input)?;
    let camera = model.camera(800, 600);
    let mut renderer = Renderer::new();
    let picture = renderer.render(&model, &camera, 800, 600);

    image::save_buffer(output, picture.as_rgba(), picture.width(), picture.height(), image::ColorType::Rgba8)?;
    Ok(())
}
