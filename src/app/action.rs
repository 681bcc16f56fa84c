//! Everything that a key can ask for.

use glam::DVec2;

use super::Panel;
use crate::camera::Viewpoint;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    Camera(CameraAction),
    Inspect(InspectAction),
    Lab(LabAction),
    Playback(PlaybackAction),
    List(ListAction),
    /// Enters a mode, or leaves it if it is on.
    Mode(Mode),
    Toggle(Panel),
    ToggleAllPanels,
    Focus(Step),
    Enlarge,
    Shading(Step),
    Glyphs,
    Colours,
    Gizmo,
    Model(Step),
    Reload,
    SavePicture,
    CommandLine,
    Warnings,
    Help,
    Page(Step),
    /// Closes or deselects one thing.
    Back,
    Redraw,
    Suspend,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum CameraAction {
    Orbit(Direction),
    Pan(Direction),
    Zoom(Step),
    Look(Direction),
    Walk(Direction),
    Climb(Step),
    From(Viewpoint),
    Reset,
    Spin,
    Projection,
    UpAxis,
    FrameSelection,
    CentreOnPick,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum InspectAction {
    Aim(Direction),
    AimFaster(Direction),
    Pick,
    Measure,
    Hide,
    Isolate,
    ShowAll,
    Search,
    Nudge(Direction),
    Push(Step),
    PutBack,
    Section,
    FlipSection,
    Slide(Step),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LabAction {
    SwitchMethod,
    NextMethod,
    Rival,
    SlowMotion,
    Heatmap,
    TreeKind,
    DepthBits,
    Near(Step),
    Far(Step),
    Cull,
    MarkBackFaces,
    Freeze,
    BlendOrder,
    Quadtree,
    PickWays,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PlaybackAction {
    PlayOrPause,
    Step(Step),
    Speed(Step),
    Jump(Step),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ListAction {
    Move(isize),
    Open,
    Close,
    Toggle,
}

/// What the arrow keys do in the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    #[default]
    Orbit,
    Fly,
    Crosshair,
    Move,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Left,
    Right,
    Up,
    Down,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Back,
    On,
}

impl Direction {
    /// To the right and upwards.
    pub fn vector(self) -> DVec2 {
        match self {
            Self::Left => DVec2::NEG_X,
            Self::Right => DVec2::X,
            Self::Up => DVec2::Y,
            Self::Down => DVec2::NEG_Y,
        }
    }
}

impl Step {
    pub fn sign(self) -> f64 {
        if self == Self::On { 1.0 } else { -1.0 }
    }

    /// The neighbour of a place in a ring of `count`.
    pub fn around(self, index: usize, count: usize) -> usize {
        (if self == Self::On { index + 1 } else { index + count - 1 }) % count
    }

    /// The neighbour of one choice among all of them.
    pub fn through<T: Copy + PartialEq>(self, choices: &[T], current: T) -> T {
        choices
            [choices.iter().position(|&choice| choice == current).map_or(0, |index| self.around(index, choices.len()))]
    }
}
