//! Generated models: a bumpy ball of any number of triangles, in each format and each kind of material.

use std::f32::consts::{PI, TAU};
use std::fmt::Write;
use std::path::Path;

use hither::Model;

const TEXTURE_SIDE: u16 = 1024;

pub struct Ball {
    vertices: Vec<Vertex>,
    triangles: Vec<[u32; 3]>,
}

struct Vertex {
    position: [f32; 3],
    uv: [f32; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Surface {
    Plain,
    VertexColours,
    Textured,
    CutOut,
    Glass,
}

impl Ball {
    /// Makes a ball with about this many triangles, and a radius of about 1.
    pub fn new(triangles: u32) -> Self {
        let rings = (triangles / 4).isqrt().max(2);
        let around = 2 * rings;
        let mut ball = Self { vertices: Vec::new(), triangles: Vec::new() };
        for ring in 0..=rings {
            for step in 0..=around {
                ball.vertices.push(Vertex::at([step as f32 / around as f32, ring as f32 / rings as f32]));
                if ring < rings && step < around {
                    let here = ring * (around + 1) + step;
                    let below = here + around + 1;
                    ball.triangles.extend([[here, below, below + 1], [here, below + 1, here + 1]]);
                }
            }
        }
        ball
    }

    pub fn ply(&self) -> Vec<u8> {
        let header = format!(
            "ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty float x\nproperty float y\n\
             property float z\nelement face {}\nproperty list uchar uint vertex_indices\nend_header\n",
            self.vertices.len(),
            self.triangles.len()
        );
        let mut bytes = header.into_bytes();
        bytes.extend(self.vertices.iter().flat_map(|vertex| vertex.position).flat_map(f32::to_le_bytes));
        for triangle in &self.triangles {
            bytes.push(3);
            bytes.extend(triangle.iter().flat_map(|index| index.to_le_bytes()));
        }
        bytes
    }

    pub fn stl(&self) -> Vec<u8> {
        let mut bytes = vec![0; 80];
        bytes.extend((self.triangles.len() as u32).to_le_bytes());
        for triangle in &self.triangles {
            bytes.extend([0; 12]);
            let corners = triangle.iter().flat_map(|&index| self.vertices[index as usize].position);
            bytes.extend(corners.flat_map(f32::to_le_bytes));
            bytes.extend([0; 2]);
        }
        bytes
    }

    pub fn obj(&self, surface: Surface) -> Vec<u8> {
        let mut text = String::new();
        for Vertex { position: [x, y, z], uv: [u, v] } in &self.vertices {
            let colour = if surface == Surface::VertexColours { format!(" {u} {v} 0.5") } else { String::new() };
            writeln!(text, "v {x} {y} {z}{colour}\nvt {u} {v}").unwrap();
        }
        for [a, b, c] in self.triangles.iter().map(|triangle| triangle.map(|index| index + 1)) {
            writeln!(text, "f {a}/{a} {b}/{b} {c}/{c}").unwrap();
        }
        text.into_bytes()
    }

    pub fn plain_model(&self) -> Model {
        Model::from_bytes("ball.ply", self.ply()).unwrap()
    }

    /// A material needs files on disk, so they are written to Cargo's temporary folder.
    pub fn model(&self, surface: Surface) -> Model {
        let statements = match surface {
            Surface::Plain | Surface::VertexColours => "",
            Surface::Textured => "map_Kd tiles.tga",
            Surface::CutOut => "map_d tiles.tga",
            Surface::Glass => "d 0.5",
        };
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
        let obj = [&b"mtllib ball.mtl\nusemtl skin\n"[..], &self.obj(surface)].concat();
        std::fs::write(folder.join("ball.obj"), obj).unwrap();
        std::fs::write(folder.join("ball.mtl"), format!("newmtl skin\nKd 0.8 0.7 0.6\n{statements}\n")).unwrap();
        std::fs::write(folder.join("tiles.tga"), tiles()).unwrap();
        Model::open(folder.join("ball.obj")).unwrap()
    }
}

impl Vertex {
    fn at(uv @ [u, v]: [f32; 2]) -> Self {
        let (sine, cosine) = (TAU * u.fract()).sin_cos();
        let (width, y) = (PI * v).sin_cos();
        let radius = 1.0 + 0.05 * width * (9.0 * TAU * u.fract()).sin() * (11.0 * PI * v).sin();
        Self { position: [width * sine, y, width * cosine].map(|coordinate| coordinate * radius), uv }
    }
}

/// Returns a black and white chequerboard, as a TGA file.
fn tiles() -> Vec<u8> {
    let mut bytes = vec![0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    bytes.extend([TEXTURE_SIDE.to_le_bytes(), TEXTURE_SIDE.to_le_bytes(), [24, 0]].as_flattened());
    for y in 0..TEXTURE_SIDE {
        for x in 0..TEXTURE_SIDE {
            bytes.extend([if (x / 16 + y / 16) % 2 == 0 { 255 } else { 0 }; 3]);
        }
    }
    bytes
}
