//! These tests run the real viewer with keys for input, a buffer for output and a fake clock. Jobs run synchronously.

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
