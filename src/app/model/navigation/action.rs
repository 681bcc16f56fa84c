//! What can be asked of the camera.

use glam::DVec2;

use crate::app::model::screen::PicturePoint;
use crate::app::model::step::{Direction, Step};
use crate::camera::Viewpoint;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NavigationAction {
    /// The model turns, or slides, the way that the arrow points.
    Orbit(Direction),
    Pan(Direction),
    Zoom(Step),
    /// These three are for flying.
    Look(Direction),
    Walk(Direction),
    Climb(Step),

    /// These two are in heights of the picture, to the right and upwards.
    DragToTurn(DVec2),
    DragToPan(DVec2),
    /// Towards the pixel under the mouse, if it is over the picture.
    Wheel(Step, Option<PicturePoint>),

    LookFrom(Viewpoint),
    Reset,
    FrameSelection,
    CentreOnPick,
    /// The one that is chosen in the list.
    ShowDefect,
    FaceSection,
    ToggleSpin,
    NextUpAxis,

    MoveNearPlane(Step),
    MoveFarPlane(Step),
    ToggleFrozenCulling,

    Enter(Mode),
    Aim(Direction),
    AimFaster(Direction),
}

/// What the arrow keys do in the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Mode {
    #[default]
    Orbit,
    Fly,
    Crosshair,
    /// They move the selected object.
    Move,
}
