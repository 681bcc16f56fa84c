//! What is asked of a picture, before there is a model to apply it to.

use crate::camera::Framing;
use crate::scene::{FieldChoice, NamedPose};
use crate::shade::ShadingSettings;
use crate::visibility::VisibilitySettings;

/// How any model is drawn, from any camera.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RenderSettings {
    pub visibility: VisibilitySettings,
    pub shading: ShadingSettings,
    pub field: FieldChoice,
    /// Along each side of a pixel. Unless it is given, it follows the picture's size.
    pub samples: Option<i32>,
}

impl RenderSettings {
    pub const MOST_SAMPLES: i32 = 8;
}

/// All that flags or a lesson can say of a picture: where the camera starts, what is hidden, and how it is drawn.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Preset {
    pub framing: Framing,
    pub pose: NamedPose,
    pub settings: RenderSettings,
    pub defects: DefectMarks,
}

/// Whether holes, flipped faces and other defects are marked on the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumMessage, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum DefectMarks {
    /// Defects are not marked.
    #[default]
    Off,
    /// Every defect is marked, hidden or not.
    On,
}
