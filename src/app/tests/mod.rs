//! The real viewer, with keys for input, a buffer for output, a made-up clock, and its jobs run on the spot.

mod driver;
mod fields;
mod inspecting;
mod lab;
mod pixels;
mod random;
mod terminals;
mod viewing;
