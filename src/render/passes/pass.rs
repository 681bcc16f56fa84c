//! The trait that every pass implements, and its input.

use fearless_simd::Level;

use crate::parallel::CancelToken;
use crate::render::request::FrameRequest;
use crate::scene::Scene;
use crate::shade::Image;
use crate::visibility::{BufferView, VisibilityBuffer};

pub(in crate::render) struct PassInput<'a> {
    pub scene: &'a Scene,
    pub request: &'a FrameRequest,
    /// The number of samples along each side of a pixel, in `opaque` and in the image that the pass is laid over.
    pub samples: i32,
    /// The surfaces that hide what lies behind them. This is `None` for a wireframe, which hides nothing.
    pub opaque: Option<BufferView<'a>>,
    pub level: Level,
    pub cancel: &'a CancelToken,
}

/// Draws something translucent that has no surface to rasterise. A pass keeps its memory from frame to frame.
pub(super) trait Pass {
    /// Works out what the pass shows in front of the opaque surfaces. The other two methods use the result.
    fn render(&mut self, input: &PassInput);

    /// Composites the result over the shaded samples.
    fn lay_over(&self, image: &mut Image, input: &PassInput);

    /// Stores the fragment that stands for the result in each pixel, for picks and depth maps. The input must have had
    /// one sample in each pixel.
    fn store_in(&self, buffer: &mut VisibilityBuffer);
}
