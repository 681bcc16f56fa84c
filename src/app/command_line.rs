//! The present view, in a form that outlives the viewer.

use super::state::State;
use crate::camera::Camera;
use crate::cells::Glyphs;
use crate::load::Request;
use crate::render::{Preset, RenderSettings};
use crate::scene::NamedPose;

/// All that it takes to bring a view back.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bookmark {
    pub request: Request,
    pub camera: Camera,
    /// The field of view, if one was asked for.
    pub fov: Option<f64>,
    pub pose: NamedPose,
    pub settings: RenderSettings,
    pub glyphs: Glyphs,
    /// The model's, which says how many digits matter.
    pub radius: f64,
}

impl State {
    pub fn preset_as_it_stands(&self) -> Preset {
        let Some(scene) = self.scene() else { return self.preset.clone() };
        Preset { pose: NamedPose::of(&self.pose, scene), ..self.preset.clone() }
    }

    pub fn command_line(&self) -> Option<String> {
        let Preset { framing, pose, settings } = self.preset_as_it_stands();
        let request = self.shelf.entry().request.clone();
        let radius = self.scene()?.radius();
        let glyphs = self.format.glyphs;
        Some((self.spell)(&Bookmark { request, camera: self.camera, fov: framing.fov, pose, settings, glyphs, radius }))
    }
}
