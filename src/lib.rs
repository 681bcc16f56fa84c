//! A 3D viewer for the terminal, as a library: load a model or make your own, draw it to an image or into a ratatui
//! widget, and ask what is at a pixel.
//!
//! ```
//! use hither::{Model, Renderer};
//!
//! let model = Model::open("models/snowmen.obj")?;
//! let mut renderer = Renderer::new().with_background([20, 24, 32]);
//! let image = renderer.render(&model, &model.camera(320, 200), 320, 200);
//! assert_eq!(image.as_rgba().len(), 320 * 200 * 4);
//!
//! let hit = renderer.pick(160, 130).expect("the model fills the view");
//! println!("face {} of {}", hit.face, hit.names.join("/"));
//! # Ok::<(), hither::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | Load a file, or watch it load | [`Model`], [`Progress`] |
//! | Show your own vertices, faces, colours and fields | [`Mesh`], [`FieldChoice`] |
//! | Ask what a model holds, and what is wrong with it | [`Object`], [`Field`], [`Measures`], [`Defect`] |
//! | Hide, move and cut open | [`Pose`], [`Section`] |
//! | Draw, pick, and read the depth and face buffers | [`Renderer`], [`Camera`], [`Hit`] |
//!
//! Each enum displays as a short name, and is parsed from it. Where the command has a flag for it, that is the flag's value.
//!
//! # Features
//!
//! The default feature, `cli`, builds the `hither` command. A library user turns it off, and names what is needed:
//!
//! | Feature | Adds |
//! |---|---|
//! | `obj`, `stl`, `ply`, `gltf`, `3mf`, `off`, `vtk`, `las`, `pcd`, `npy`, `xyz`, `splat` | that format |
//! | `draco`, `meshopt` | those compressions in glTF, and `.drc` files |
//! | `textures` | PNG, JPEG, WebP, TIFF, TGA and BMP textures |
//! | `gzip` | gzipped files |
//! | `formats` | all of the above |
//! | `svg` | `Renderer::draw`, which makes a vector `Drawing` |
//! | `widget` | `Viewport`, a ratatui widget |

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the build that has every feature uses all the code")
)]

mod colour;
mod geometry;
mod medium;
mod memory;
mod parallel;
mod simd;

mod data;
mod derive;
mod evaluate;
mod inspect;
mod load;
mod scene;

mod camera;
mod partition;
mod raster;
mod visibility;

mod pick;
mod render;
mod shade;

#[cfg(feature = "widget")]
mod cells;

mod api;
#[cfg(feature = "cli")]
mod compose;
mod options;
#[cfg(feature = "cli")]
mod terminal;
#[cfg(feature = "cli")]
mod words;

#[cfg(feature = "cli")]
mod app;
#[cfg(feature = "cli")]
mod cli;

#[cfg(all(test, feature = "cli"))]
mod fixtures;

/// The `hither` command. It is public only so that the binary can reach it, and is no part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as __main;

pub use api::{Axis, Defect, Field, Hit, Measures, Model, Object, Renderer, Section};
#[cfg(feature = "widget")]
pub use api::{Viewport, ViewportState};
pub use camera::{Camera, Fit, Projection};
#[cfg(feature = "widget")]
pub use cells::{ColorDepth, Glyphs};
pub use data::Association;
pub use inspect::DefectKind;
pub use load::{Error, ErrorKind, Mesh, Phase, Progress};
pub use options::ParseError;
pub use raster::Cull;
pub use render::DefectMarks;
#[cfg(feature = "svg")]
pub use render::{Drawing, DrawingError};
pub use scene::{Colormap, FieldChoice, NamedPose as Pose};
pub use shade::{BackFaces, Edges, HiddenEdges, Image, Occlusion, Shading};
pub use visibility::{BlendOrder, DepthBits, Method};
