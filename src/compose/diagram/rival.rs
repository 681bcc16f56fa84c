//! A rival draws the same view in a second way, and the pixels where the two differ are ringed.

use super::step::Moment;
use crate::colour::Rgb;
use crate::compose::palette::MarkColours;
use crate::compose::pane::{Pane, TitlePart, Tone};
use crate::geometry::{Pixel, PixelRect};
use crate::parallel::CancelToken;
use crate::partition::World;
use crate::render::overlay::{Pen, marks};
use crate::render::{Frame, FrameRequest};
use crate::shade::Image;
use crate::visibility::{BlendOrder, DepthBits, Detail, Method, VisibilitySettings, disagreements};
use crate::words::counted;

/// Two blends whose channels differ by less than this, out of 255, count as the same.
const NOTICED: u8 = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rival {
    Method(Method),
    /// The rival is the same method, with its glass blended from far to near.
    DepthOrder,
}

#[derive(Debug, PartialEq)]
pub(crate) struct RivalFrame {
    rival: Rival,
    image: Image,
    /// The pixels where the rival shows something other than the first frame does.
    differences: Vec<Pixel>,
}

impl Rival {
    fn request(self, first: &FrameRequest) -> FrameRequest {
        let mut request = first.by(first.settings.visibility.method, Detail::Picture);
        match self {
            Self::Method(method) => request.settings.visibility.method = method,
            Self::DepthOrder => request.settings.visibility.blend_order = BlendOrder::Depth,
        }
        request
    }

    /// Draws the rival in the buffers of `second`. `first` is the frame of `request`, with its centres resolved.
    pub fn draw(
        self,
        world: &World,
        request: &FrameRequest,
        first: &Frame,
        second: &mut Frame,
        cancel: &CancelToken,
    ) -> RivalFrame {
        second.draw(world, &self.request(request), cancel);
        let differences = match self {
            _ if cancel.is_cancelled() => Vec::new(),
            Self::Method(method) => {
                let both = [(request.settings.visibility.method, &first.buffer), (method, &second.buffer)];
                disagreements(&request.geometry_stage(world), both)
            }
            Self::DepthOrder => other_colours(&first.image, &second.image),
        };
        RivalFrame { rival: self, image: second.image.clone(), differences }
    }

    /// Names the setting in which a frame and its rival differ.
    fn name_of(self, settings: &VisibilitySettings) -> String {
        match self {
            Self::Method(_) => settings.method.to_string(),
            Self::DepthOrder => format!("{} order", settings.blend_order),
        }
    }

    fn can_be_wrong(self, settings: &VisibilitySettings) -> bool {
        match self {
            Self::Method(_) if settings.method == Method::ZBuffer => settings.depth_bits != DepthBits::Float,
            Self::Method(_) => settings.method == Method::Painter,
            Self::DepthOrder => settings.blend_order == BlendOrder::File,
        }
    }
}

fn other_colours(one: &Image, other: &Image) -> Vec<Pixel> {
    let differs = |&pixel: &Pixel| {
        let [one, other] = [one, other].map(|image| image.get(pixel).unwrap_or_default());
        one.into_iter().zip(other).any(|(one, other)| one.abs_diff(other) >= NOTICED)
    };
    one.rect().pixels().filter(differs).collect()
}

impl RivalFrame {
    /// Draws the rival again with another number of samples, which leaves the differences as they were.
    pub fn refined(&self, world: &World, request: &FrameRequest, second: &mut Frame, cancel: &CancelToken) -> Self {
        second.draw_image(world, &self.rival.request(request), cancel);
        Self { rival: self.rival, image: second.image.clone(), differences: self.differences.clone() }
    }

    /// Returns the rival's pane, and gives the first pane its title. The two are compared once the first is finished.
    pub fn beside(&self, first: &mut Pane, moment: Moment, request: &FrameRequest, pen: Pen) -> Pane {
        let mut second = Pane::of(self.image.clone());
        for (pane, request) in [(&mut *first, request), (&mut second, &self.rival.request(request))] {
            pane.title = vec![TitlePart::new(self.rival.name_of(&request.settings.visibility), Tone::Name)];
        }
        if moment.is_finished() {
            self.judge(first, &mut second, request, pen);
        }
        second
    }

    /// Says in a title whether the two agree. Differences are ringed on the wrong pane if that is known, or else on
    /// both.
    fn judge(&self, first: &mut Pane, second: &mut Pane, request: &FrameRequest, pen: Pen) {
        if self.differences.is_empty() {
            first.title.push(TitlePart::new("(the same)", Tone::Remark));
            return;
        }
        let pixels = counted(self.differences.len(), "pixel");
        // A wrong blend is plain to see, and is spread too widely for a line around it to help.
        let ringed = if self.rival == Rival::DepthOrder { &[] } else { &self.differences[..] };
        let colour = MarkColours::against(&self.image).first;
        let can_be_wrong = |request: &FrameRequest| self.rival.can_be_wrong(&request.settings.visibility);
        let (marked, verdict) = match (can_be_wrong(request), can_be_wrong(&self.rival.request(request))) {
            (true, false) => (first, "wrong"),
            (false, true) => (second, "wrong"),
            _ => {
                encircle(&mut second.image, ringed, pen, colour);
                (first, "differs")
            }
        };
        marked.title.push(TitlePart::new(format!("({verdict} in {pixels})"), Tone::Warning));
        encircle(&mut marked.image, ringed, pen, colour);
    }
}

/// Draws a line around some pixels, with a gap, so that they and what lies just beside them stay in view.
fn encircle(image: &mut Image, pixels: &[Pixel], pen: Pen, colour: Rgb) {
    let (radius, width) = match pen {
        Pen::OnePixel => (2.45, 1.0),
        Pen::Round { width, .. } => (3.0 * width, width),
    };
    let picture = image.rect();
    let index = |pixel: Pixel| (pixel.y * picture.width() + pixel.x) as usize;
    let mut distances = vec![f32::INFINITY; picture.area()];
    for &pixel in pixels {
        distances[index(pixel)] = 0.0;
    }
    for &pixel in pixels {
        if pixel.neighbours().into_iter().all(|next| !picture.contains(next) || distances[index(next)] == 0.0) {
            continue;
        }
        for near in PixelRect::around(pixel, (radius + width) as i32).intersection(picture).pixels() {
            let distance = &mut distances[index(near)];
            *distance = distance.min(near.centre().distance(pixel.centre()) as f32);
        }
    }
    for pixel in picture.pixels() {
        let within_line = width / 2.0 - (f64::from(distances[index(pixel)]) - radius).abs();
        match pen {
            Pen::OnePixel if within_line > 0.0 => marks::plot(image, pixel, colour),
            Pen::Round { .. } if within_line > -0.5 => {
                marks::tint(image, pixel, colour, (within_line as f32 + 0.5).min(1.0))
            }
            _ => {}
        }
    }
}
