//! A view as it is asked for, before there is a model to apply it to.

use glam::DVec3;

use super::Shot;
use crate::camera::{Camera, Framing, View};
use crate::geometry::{PixelRect, Side};
use crate::scene::{Pose, Scene, Section, printable};
use crate::shade::Look;
use crate::visibility::Options;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Setup {
    pub framing: Framing,
    pub hidden: Vec<String>,
    pub moves: Vec<Move>,
    pub section: Option<SectionAt>,
    pub options: Options,
    pub look: Look,
    pub samples: Option<i32>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Move {
    pub name: String,
    pub by: DVec3,
}

/// A [`Section`] in the file's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SectionAt {
    pub axis: usize,
    pub at: f64,
    pub keeps: Side,
}

#[derive(Debug, thiserror::Error)]
#[error("no object is named `{0}`; `hither info` lists them")]
pub(crate) struct NoSuchObject(String);

impl Setup {
    pub fn unknown_name(&self, scene: &Scene) -> Option<NoSuchObject> {
        let mut names = self.hidden.iter().chain(self.moves.iter().map(|moved| &moved.name));
        names.find(|name| scene.objects_named(name).is_empty()).map(|name| NoSuchObject(printable(name)))
    }

    /// Names that match nothing are ignored.
    pub fn pose(&self, scene: &Scene) -> Pose {
        let families = |name: &str| scene.objects_named(name).into_iter().flat_map(|head| scene.family(head));
        Pose {
            hidden: self.hidden.iter().flat_map(|name| families(name)).collect(),
            moved: self
                .moves
                .iter()
                .flat_map(|Move { name, by }| families(name).map(|object| (object, by.as_vec3())))
                .collect(),
            section: self.section.map(|SectionAt { axis, at, keeps }| Section {
                axis,
                at: (at - scene.origin[axis]) as f32,
                keeps,
            }),
        }
    }

    pub fn shot(&self, scene: &Scene, camera: &Camera, pose: &Pose, size: PixelRect, pixel_aspect: f64) -> Shot {
        Shot {
            view: View::new(camera, scene, pose.bounds(scene), size, pixel_aspect),
            pose: pose.clone(),
            options: self.options.clone(),
            look: self.look,
            samples: self.samples.unwrap_or(Shot::samples_for(size)),
        }
    }
}
