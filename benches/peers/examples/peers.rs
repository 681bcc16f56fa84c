//! Prints ratatui-3d's median time for a lit frame, in milliseconds: `peers FOLDER WIDTH HEIGHT`.
//!
//! `run.py` fills the folder: `points` and `faces` are raw little-endian arrays, and each line of `views` is an eye,
//! a target, and the near and far distances.

use std::error::Error;
use std::time::Instant;

use ratatui_3d::pipeline::{framebuffer::Framebuffer, render};
use ratatui_3d::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, folder, width, height] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: peers FOLDER WIDTH HEIGHT".into());
    };
    let words = |name: &str| std::fs::read(format!("{folder}/{name}")).map(|bytes| bytes.as_chunks().0.to_vec());
    let vertex = |words: &[[u8; 4]; 3]| Vertex::new(words.map(f32::from_le_bytes).into(), Vec3::ZERO);
    let mut vertices: Vec<_> = words("points")?.as_chunks().0.iter().map(vertex).collect();
    let indices: Vec<_> = words("faces")?.into_iter().map(u32::from_le_bytes).collect();
    ratatui_3d::mesh::compute_normals(&mut vertices, &indices);
    let mut scene = Scene::new();
    scene.add_object(SceneObject::new(Mesh::new(vertices, indices)));
    scene.add_light(Light::directional(Vec3::NEG_ONE, Rgb(255, 255, 255)));

    let (mut pixels, mut times) = (Framebuffer::new(width.parse()?, height.parse()?), Vec::new());
    for view in std::fs::read_to_string(format!("{folder}/views"))?.lines() {
        let numbers = view.split(' ').map(str::parse).collect::<Result<Vec<f32>, _>>()?;
        let projection = Projection::Perspective { fov_y: 45_f32.to_radians(), near: numbers[6], far: numbers[7] };
        let (position, target) = (Vec3::from_slice(&numbers), Vec3::from_slice(&numbers[3..]));
        let start = Instant::now();
        render(&scene, &Camera { position, target, up: Vec3::Y, projection }, &mut pixels);
        times.push(start.elapsed());
        assert!(pixels.color.iter().any(|&colour| colour != scene.background), "nothing was drawn");
    }
    times.sort();
    println!("{}", times[times.len() / 2].as_secs_f64() * 1e3);
    Ok(())
}
