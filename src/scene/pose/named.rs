//! A pose that does not depend on one loading of a model: objects go by name, and places by the file's coordinates.

use glam::DVec3;

use super::{Pose, Section};
use crate::geometry::Side;
use crate::scene::{ObjectId, Scene, printable};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct NamedPose {
    pub hidden: Vec<String>,
    pub moves: Vec<Move>,
    pub section: Option<FileSection>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Move {
    pub name: String,
    pub by: DVec3,
}

/// A [`Section`] in the file's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FileSection {
    pub axis: usize,
    pub at: f64,
    pub keeps: Side,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("no object is named `{0}`; `hither info` lists them")]
pub(crate) struct NoSuchObject(String);

impl NamedPose {
    pub fn of(pose: &Pose, scene: &Scene) -> Self {
        let section = pose.section.map(|section| FileSection::of(section, scene));
        Self { hidden: names_of_hidden(pose, scene), moves: moves(pose, scene), section }
    }

    /// A name stands for its object and all below it. One that matches nothing is ignored.
    pub fn resolve(&self, scene: &Scene) -> Pose {
        let mut pose = Pose::default();
        for name in &self.hidden {
            pose.hidden.extend(subtrees_named(name, scene));
        }
        for Move { name, by } in &self.moves {
            for object in subtrees_named(name, scene) {
                pose.moved.insert(object, by.as_vec3());
            }
        }
        if let Some(FileSection { axis, at, keeps }) = self.section {
            pose.section = Some(Section { axis, at: (at - scene.origin[axis]) as f32, keeps });
        }
        pose
    }

    pub fn unknown_name(&self, scene: &Scene) -> Option<NoSuchObject> {
        let mut names = self.hidden.iter().chain(self.moves.iter().map(|moved| &moved.name));
        let unknown = names.find(|name| scene.objects_named(name).is_empty())?;
        Some(NoSuchObject(printable(unknown)))
    }
}

impl FileSection {
    pub fn of(Section { axis, at, keeps }: Section, scene: &Scene) -> Self {
        Self { axis, at: scene.origin[axis] + f64::from(at), keeps }
    }
}

fn subtrees_named(name: &str, scene: &Scene) -> impl Iterator<Item = ObjectId> {
    scene.objects_named(name).into_iter().flat_map(|root| scene.subtree(root))
}

/// The outermost objects of which nothing shows, since a name hides all that is below it too.
fn names_of_hidden(pose: &Pose, scene: &Scene) -> Vec<String> {
    let mut shows_something = vec![false; scene.objects.len()];
    for shown in scene.drawn_objects().filter(|&object| pose.shows(object)) {
        for ancestor in scene.ancestry(shown) {
            shows_something[ancestor.index()] = true;
        }
    }
    let mut names = Vec::new();
    for &object in &pose.hidden {
        let is_outermost = scene.object(object).parent.is_none_or(|parent| shows_something[parent.index()]);
        if is_outermost && !shows_something[object.index()] {
            names.push(unique_name(scene, object));
        }
    }
    names
}

/// The objects that have not simply moved with their parents.
fn moves(pose: &Pose, scene: &Scene) -> Vec<Move> {
    let mut moves = Vec::new();
    for (&object, &offset) in &pose.moved {
        let moved_with_parent = scene.object(object).parent.is_some_and(|parent| pose.offset(parent) == offset);
        if !moved_with_parent {
            moves.push(Move { name: unique_name(scene, object), by: offset.as_dvec3() });
        }
    }
    moves
}

fn unique_name(scene: &Scene, object: ObjectId) -> String {
    let path = scene.path(object).join("/");
    if scene.objects_named(&path) == [object] { path } else { format!("#{}", object.0) }
}
