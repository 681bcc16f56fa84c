//! `cargo bench`: each benchmark is a frame or a load in which one stage does most of the work.

mod scenes;

use divan::Bencher;
use hither::{Camera, Cull, Edges, Method, Model, Renderer, Shading};
use scenes::{Ball, Surface};

const TERMINAL: [u32; 2] = [200, 100];
const HD: [u32; 2] = [1280, 720];

fn main() {
    divan::main();
}

fn renderer() -> Renderer {
    Renderer::new().with_samples(1).with_cull(Cull::Back)
}

/// Each frame is from a little farther round the ball, which fills the picture's height.
fn time_frames(bencher: Bencher, mut renderer: Renderer, model: &Model, [width, height]: [u32; 2]) {
    let mut angle = 0.0_f64;
    bencher.bench_local(|| {
        angle += 0.25;
        let camera = Camera::new([2.2 * angle.sin(), 0.8, 2.2 * angle.cos()], [0.0; 3], [0.0, 1.0, 0.0]);
        renderer.render(model, &camera, width, height).width()
    });
}

/// Nearly every triangle lies between the pixel centres.
#[divan::bench(args = [10_000, 250_000, 4_000_000])]
fn traversal(bencher: Bencher, triangles: u32) {
    time_frames(bencher, renderer().with_shading(Shading::Unlit), &Ball::new(triangles).plain_model(), TERMINAL);
}

/// The three counts give large, small and tiny triangles.
#[divan::bench(args = [100, 10_000, 250_000])]
fn rasterising(bencher: Bencher, triangles: u32) {
    time_frames(bencher, renderer().with_shading(Shading::Unlit), &Ball::new(triangles).plain_model(), HD);
}

#[divan::bench(args = [Surface::Plain, Surface::VertexColours, Surface::Textured, Surface::CutOut, Surface::Glass])]
fn shading(bencher: Bencher, surface: Surface) {
    time_frames(bencher, renderer(), &Ball::new(2000).model(surface), HD);
}

#[divan::bench(args = [1, 2, 3])]
fn anti_aliasing(bencher: Bencher, samples: u8) {
    time_frames(bencher, renderer().with_samples(samples), &Ball::new(2000).plain_model(), HD);
}

#[divan::bench(args = [
    Method::ZBuffer, Method::Bsp, Method::Painter, Method::DepthSort, Method::Scanline, Method::Warnock, Method::Raycast,
    Method::Fragments,
])]
fn methods(bencher: Bencher, method: Method) {
    time_frames(bencher, renderer().with_method(method), &Ball::new(10_000).plain_model(), TERMINAL);
}

/// Makes an SVG of a ball of a hundred thousand triangles: its faces, and then only its feature lines.
#[divan::bench(args = [Shading::Flat, Shading::HiddenLine], sample_count = 5)]
fn drawing(bencher: Bencher, shading: Shading) {
    let edges = if shading == Shading::Flat { Edges::None } else { Edges::Creases };
    let renderer = Renderer::new().with_shading(shading).with_edges(edges);
    let draw = |model: &mut Model| renderer.draw(model, &model.camera(800, 600), 800, 600).unwrap().to_string();
    bencher.with_inputs(|| Ball::new(100_000).plain_model()).bench_local_refs(draw);
}

/// Loads a million triangles, from bytes in memory to a finished BVH.
#[divan::bench(args = ["ply", "stl", "obj"], sample_count = 5)]
fn opening(bencher: Bencher, format: &str) {
    let ball = Ball::new(1_000_000);
    let bytes = match format {
        "ply" => ball.ply(),
        "stl" => ball.stl(),
        _ => ball.obj(Surface::Plain),
    };
    let name = format!("ball.{format}");
    bencher.with_inputs(|| bytes.clone()).bench_local_values(|bytes| Model::from_bytes(&name, bytes).unwrap());
}
