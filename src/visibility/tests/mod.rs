//! The methods against each other, and against the textbook's worked examples.

mod agreement;
mod strategies;
mod textbook;
mod trace;
mod tuned;

use super::{Detail, Method, disagreements};
use crate::fixtures::draw;
use crate::geometry::Pixel;
use crate::partition::World;
use crate::render::{Frame, FrameRequest};

/// By a method's plain form, with everything counted.
fn draw_by(method: Method, world: &World, request: &FrameRequest) -> Frame {
    draw(world, &request.by(method, Detail::Counts))
}

/// Where a method shows something other than the z-buffer does.
fn wrong_pixels(method: Method, world: &World, request: &FrameRequest) -> Vec<Pixel> {
    let reference = draw(world, request);
    let frame = draw_by(method, world, request);
    disagreements(&request.geometry_stage(world), [(method, &frame.buffer), (Method::ZBuffer, &reference.buffer)])
}
