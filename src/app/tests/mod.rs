//! The real viewer, with keys for input, a buffer for output, a made-up clock, and its jobs run on the spot.

mod driver;
mod fields;
mod inspecting;
mod lab;
mod lessons;
mod pixels;
mod random;
mod saving;
mod structures;
mod terminals;
mod viewing;
