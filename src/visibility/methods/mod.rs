//! The seven methods, a file each. Each is one function from a [`GeometryStage`] to a [`Canvas`].

pub(super) mod bsp;
mod depth_sort;
mod painter;
pub(super) mod raycast;
mod scanline;
mod warnock;
mod zbuffer;

use super::canvas::Canvas;
use super::{GeometryStage, Method};

pub(super) fn draw(stage: &GeometryStage, canvas: &mut Canvas) {
    match stage.options.method {
        Method::ZBuffer => zbuffer::draw(stage, canvas),
        Method::Bsp => bsp::draw(stage, canvas),
        Method::Painter => painter::draw(stage, canvas),
        Method::DepthSort => depth_sort::draw(stage, canvas),
        Method::Scanline => scanline::draw(stage, canvas),
        Method::Warnock => warnock::draw(stage, canvas),
        Method::Raycast => raycast::draw(stage, canvas),
    }
}
