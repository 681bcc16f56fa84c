//! One frame's visibility, from a cleared buffer to a finished one.

use super::alpha_test::discard_holes;
use super::buffer::VisibilityBuffer;
use super::depth_bits::DepthBits;
use super::methods::{Method, RenderTarget};
use super::trace::{Detail, Trace};
use super::tuned::{self, Faces, Lines, Points, Wireframe};
use crate::camera::View;
use crate::parallel::CancelToken;
use crate::raster::{Cull, GeometryStage};

/// The order in which translucent surfaces are laid over each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum BlendOrder {
    /// Far to near, which is right.
    #[default]
    Depth,
    /// As they come in the file, which shows why order matters.
    File,
}

/// The choices that decide what is seen.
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
    pub fn allows_tuned_z_buffer(&self) -> bool {
        self.method == Method::ZBuffer
            && self.detail == Detail::Picture
            && self.depth_bits == DepthBits::Float
            && self.frozen.is_none()
    }
}

/// Fills `buffer` by the chosen method. If it is cancelled it gives up soon, with the buffer half drawn.
pub(crate) fn resolve(
    stage: &GeometryStage,
    settings: &VisibilitySettings,
    buffer: &mut VisibilityBuffer,
    cancel: &CancelToken,
) -> Trace {
    buffer.clear(stage);
    let mut trace = Trace::new(settings.detail, stage.view.rect());
    let faces = if settings.allows_tuned_z_buffer() {
        tuned::draw(Faces, stage, buffer)
    } else {
        let mut target = RenderTarget::new(buffer.as_band(), stage.view, settings.depth_bits, &mut trace, cancel);
        settings.method.draw(stage, &mut target);
        buffer.extent()
    };
    // Lines and points have no plane to sort or split by, so under every method they are merged in by depth.
    let lines = tuned::draw(Lines, stage, buffer);
    let points = tuned::draw(Points, stage, buffer);
    buffer.narrow_extent_to(faces.union(lines).union(points));

    discard_holes(stage, buffer);
    if settings.blend_order == BlendOrder::File {
        buffer.edit_translucent(|_, fragments| fragments.sort_by_key(|fragment| fragment.primitive));
    }
    trace
}

/// Fills `buffer` with the edges of every face that is not culled, hidden or not.
pub(crate) fn resolve_wireframe(stage: &GeometryStage, buffer: &mut VisibilityBuffer) {
    // Here even a solid's back faces show.
    let cull = if stage.cull == Cull::Auto { Cull::None } else { stage.cull };
    let stage = GeometryStage { cull, ..*stage };
    buffer.clear(&stage);
    tuned::draw(Wireframe, &stage, buffer);
    tuned::draw(Lines, &stage, buffer);
    tuned::draw(Points, &stage, buffer);
}
