//! The frame that is on the screen.

use crate::app::jobs::Picture;
use crate::camera::View;
use crate::geometry::Pixel;
use crate::medium::Medium;
use crate::render::{Frame, FrameRequest};

/// It may be a little behind the camera, so whatever is drawn over it goes by its own request.
#[derive(Clone, Copy)]
pub(crate) struct ShownFrame<'a> {
    pub request: &'a FrameRequest,
    /// In slow motion, as much of it as has been played.
    pub frame: &'a Frame,
    pub picture: &'a Picture,
}

impl<'a> ShownFrame<'a> {
    pub(super) fn of(picture: &'a Picture) -> Self {
        Self { request: &picture.job.drawn.job.request, frame: picture.frame(), picture }
    }

    pub fn medium(self) -> Medium {
        self.request.medium
    }

    pub fn view(self) -> &'a View {
        &self.request.view
    }

    /// Of what shows at a pixel, along the view axis.
    pub fn distance_at(self, pixel: Pixel) -> Option<f64> {
        Some(self.view().distance_at(self.frame.buffer.front(pixel)?.depth))
    }
}
