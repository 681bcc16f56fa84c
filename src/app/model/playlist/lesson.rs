//! A lesson: a scene, with the method and the view that make one point, and a text that says what to try.

use glam::DVec2;

use crate::app::jobs::Beside;
use crate::app::model::lab::LabOptions;
use crate::app::model::screen::Panel;
use crate::compose::Rival;
use crate::load::{Request, builtin};
use crate::render::Preset;
use crate::scene::Scene;
use crate::shade::Occlusion;

/// A small terminal has too few pixels to give a model all the room that it needs from its widest side.
const ROOM_TO_TURN: f64 = 0.35;

#[derive(Debug)]
pub(crate) struct Lesson {
    pub name: &'static str,
    pub title: &'static str,
    /// About its own scene. Each key stands between backticks.
    pub(super) text: &'static str,
    /// The same, about a scene of the user's.
    pub(super) general_text: &'static str,
    /// The built-in files that make it.
    pub(super) scene: &'static [&'static str],
    /// From which its own scene is seen: degrees to the right of the front, and above it.
    pub(super) side: Option<DVec2>,
    /// Whether its text asks for the model to be turned.
    pub(super) turns: bool,
    pub(super) arrange: fn(&mut Preset, &Scene),
    pub(in crate::app::model) panels: &'static [Panel],
    pub(in crate::app::model) lab: LabOptions,
}

impl Lesson {
    pub fn own_request(&self) -> Request {
        Request { inputs: self.scene.iter().copied().filter_map(builtin::named).collect(), texture: None }
    }

    pub fn text(&self, request: &Request) -> &'static str {
        if self.is_own(request) { self.text } else { self.general_text }
    }

    /// `scene` is what `request` gave.
    pub fn preset(&self, asked: &Preset, request: &Request, scene: &Scene) -> Preset {
        let mut preset = asked.clone();
        // Its shadows would give away the right order, in a picture that is there to be wrong.
        if preset.settings.shading.occlusion == Occlusion::Auto {
            preset.settings.shading.occlusion = Occlusion::Off;
        }
        preset.framing.side = self.side.filter(|_| self.is_own(request));
        preset.framing.room_to_turn = self.turns.then_some(ROOM_TO_TURN);
        (self.arrange)(&mut preset, scene);
        preset
    }

    pub fn rival(&self) -> Option<Rival> {
        let Beside::Rival(rival) = self.lab.beside? else { return None };
        Some(rival)
    }

    /// The view from outside has as much to say of points and lines.
    pub(in crate::app::model) fn needs_faces(&self) -> bool {
        self.lab.beside != Some(Beside::Outside)
    }

    fn is_own(&self, request: &Request) -> bool {
        *request == self.own_request()
    }
}
