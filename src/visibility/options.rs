//! The choices that decide what is seen.

use crate::camera::View;

/// A way of removing hidden surfaces. All but [`Painter`](Self::Painter) give the same picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// Keep the nearest fragment at each pixel
    #[default]
    #[strum(serialize = "zbuffer")]
    #[cfg_attr(feature = "cli", value(name = "zbuffer"))]
    ZBuffer,
    /// Walk a BSP tree from far to near
    Bsp,
    /// Sort by depth and paint from far to near, which is sometimes wrong
    Painter,
    /// Newell's painter, which reorders and splits polygons until the order is right
    DepthSort,
    /// Sweep the rows with a list of active edges
    Scanline,
    /// Divide the view into quarters until each is simple
    Warnock,
    /// Cast a ray through each pixel
    Raycast,
}

/// Which faces are dropped before drawing. A face is a front when its corners run counter-clockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Cull {
    /// Back faces, but only where that cannot change the picture
    #[default]
    Auto,
    /// No face
    None,
    /// Faces turned away from the eye
    Back,
    /// Faces turned towards the eye
    Front,
    /// Every face
    Both,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum DepthBits {
    #[default]
    Float,
    #[strum(serialize = "24")]
    TwentyFour,
    #[strum(serialize = "16")]
    Sixteen,
    #[strum(serialize = "8")]
    Eight,
}

/// The order in which translucent surfaces are laid over each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum BlendOrder {
    /// Far to near, which is right
    #[default]
    Depth,
    /// As they come in the file, which shows why order matters
    File,
}

/// How much a method keeps of its own work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    /// Only the picture is wanted, so the z-buffer may take its short cuts.
    #[default]
    Picture,
    /// Every triangle and every write is counted.
    Counts,
    /// Each step is recorded too, for slow motion.
    Steps,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct VisibilitySettings {
    pub method: Method,
    pub cull: Cull,
    pub depth_bits: DepthBits,
    pub blend_order: BlendOrder,
    pub detail: Detail,
    /// A view that does the culling in place of the live one, so that what it keeps can be seen from elsewhere.
    pub frozen: Option<View>,
}

impl VisibilitySettings {
    pub fn allows_tuning(&self) -> bool {
        self.method == Method::ZBuffer
            && self.detail == Detail::Picture
            && self.depth_bits == DepthBits::Float
            && self.frozen.is_none()
    }
}

impl Method {
    pub(crate) const ALL: [Self; 7] =
        [Self::ZBuffer, Self::Bsp, Self::Painter, Self::DepthSort, Self::Scanline, Self::Warnock, Self::Raycast];
}

impl DepthBits {
    /// The greatest integer that the buffer holds: 2ⁿ − 1.
    pub fn greatest(self) -> Option<f64> {
        match self {
            Self::Float => None,
            Self::TwentyFour => Some(16_777_215.0),
            Self::Sixteen => Some(65_535.0),
            Self::Eight => Some(255.0),
        }
    }

    /// The depth that the buffer would give back, after storing this one.
    #[inline]
    pub fn round_trip(self, depth: f32, view: &View) -> f32 {
        self.greatest().map_or(depth, |greatest| {
            let stored = (greatest * view.window_depth(view.distance_at(depth))).floor();
            view.depth_at(view.distance_at_window_depth(stored / greatest)) as f32
        })
    }

    /// The integer that a depth read from the buffer stands for.
    pub fn stored(self, depth: f32, view: &View) -> Option<f64> {
        self.greatest().map(|greatest| (greatest * view.window_depth(view.distance_at(depth))).round())
    }

    /// How much farther a surface must be than this depth for the buffer to tell the two apart.
    pub fn step(self, depth: f32, view: &View) -> f64 {
        match self.stored(depth, view).zip(self.greatest()) {
            Some((stored, greatest)) => {
                let distance = |value: f64| view.distance_at_window_depth(value / greatest);
                let stored = stored.min(greatest - 1.0);
                distance(stored + 1.0) - distance(stored)
            }
            None => view.distance_at(depth.next_up()) - view.distance_at(depth),
        }
    }
}
