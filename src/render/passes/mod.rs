//! A *pass* draws over the shaded picture what no hidden-surface method can, such as Gaussian splats.
//!
//! Passes run before the samples of an anti-aliased picture are averaged. Each sample then hides them by its own depth,
//! so the edge of a face is as smooth against a pass as against another face.
//!
//! To add one, implement [`Pass`], list it in [`Passes`], and give its objects a [`PassKind`](crate::scene::PassKind).

mod pass;
mod splats;

use self::pass::Pass;
pub(super) use self::pass::PassInput;
use self::splats::SplatPass;
use crate::shade::Image;
use crate::visibility::VisibilityBuffer;

#[derive(Default)]
pub(super) struct Passes {
    splats: SplatPass,
}

impl Passes {
    /// Lists the passes in the order in which they are laid over the picture.
    fn all(&mut self) -> [&mut dyn Pass; 1] {
        [&mut self.splats]
    }

    /// Renders every pass, and lays it over the image if there is one.
    pub fn draw(&mut self, input: &PassInput, mut image: Option<&mut Image>) {
        for pass in self.all() {
            pass.render(input);
            if let Some(image) = &mut image {
                pass.lay_over(image, input);
            }
        }
    }

    pub fn store_in(&mut self, buffer: &mut VisibilityBuffer) {
        for pass in self.all() {
            pass.store_in(buffer);
        }
    }
}
