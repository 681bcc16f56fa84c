//! What the user has done to a scene: hidden objects, moved them, or cut it open. The scene itself never changes.
//!
//! A [`Pose`] belongs to one scene. A [`NamedPose`] holds for any, and is what the flags and the library set.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use glam::{DVec3, Vec3};

use super::Scene;
use crate::data::{ObjectId, printable};
use crate::geometry::{Aabb, Plane, Side};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pose {
    pub hidden: BTreeSet<ObjectId>,
    pub moved: BTreeMap<ObjectId, Vec3>,
    pub section: Option<Section>,
}

/// A cut across one axis of scene space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Section {
    pub axis: usize,
    pub at: f32,
    /// The side that is kept. The front is where the coordinate is greater.
    pub keeps: Side,
}

impl Section {
    /// Returns 1 if greater coordinates are kept, and −1 if lesser ones are.
    pub fn sign(self) -> f32 {
        if self.keeps == Side::Front { 1.0 } else { -1.0 }
    }

    /// Returns a point's signed distance from the cut, which is negative where the scene is cut away.
    pub fn height(self, point: Vec3) -> f32 {
        (point[self.axis] - self.at) * self.sign()
    }

    /// Returns the plane of the cut. Its front is the side that is cut away.
    pub fn plane(self) -> Plane {
        let Plane { normal, offset } = Plane::across(self.axis, self.at.into());
        let outwards = -f64::from(self.sign());
        // Adding zero turns −0 into 0.
        Plane { normal: normal * outwards + 0.0, offset: offset * outwards }
    }
}

impl Pose {
    #[inline]
    pub fn offset(&self, object: ObjectId) -> Vec3 {
        self.moved.get(&object).copied().unwrap_or_default()
    }

    pub fn has_moved(&self, object: ObjectId) -> bool {
        self.moved.contains_key(&object)
    }

    pub fn shows(&self, object: ObjectId) -> bool {
        !self.hidden.contains(&object)
    }

    /// Returns the part of a line segment that the section keeps.
    pub fn kept_part(&self, ends: [Vec3; 2]) -> Option<[DVec3; 2]> {
        let [from, to] = ends.map(DVec3::from);
        let Some(section) = self.section else { return Some([from, to]) };
        let [start, end] = [from, to].map(|point| section.plane().height(point));
        let crossing = || from.lerp(to, start / (start - end));
        match (start <= 0.0, end <= 0.0) {
            (true, true) => Some([from, to]),
            (true, false) => Some([from, crossing()]),
            (false, true) => Some([crossing(), to]),
            (false, false) => None,
        }
    }

    /// Returns a box around the visible objects among `objects`, without their outliers.
    pub fn bounds_shown(&self, scene: &Scene, objects: impl Iterator<Item = ObjectId>) -> Aabb {
        let bulk_of = |object| scene.object(object).bounds.intersection(scene.bulk).shifted(self.offset(object));
        let boxes = objects.filter(|&object| self.shows(object)).map(bulk_of);
        boxes.filter(|bounds| bounds.min.cmple(bounds.max).all()).reduce(Aabb::union).unwrap_or(scene.bulk)
    }

    pub fn bounds_of(&self, scene: &Scene, object: ObjectId) -> Aabb {
        scene.object(object).bounds.shifted(self.offset(object))
    }

    /// Returns a box that holds everything, wherever it has been moved.
    pub fn bounds(&self, scene: &Scene) -> Aabb {
        self.moved.keys().map(|&object| self.bounds_of(scene, object)).fold(scene.bounds, Aabb::union)
    }
}

/// What is hidden, what is moved, and where the model is cut open. The model itself never changes.
///
/// Objects go by [name](crate::Model::find), so a pose holds for any model, and for each step of a simulation. A name
/// stands for its object and all its descendants. Where names disagree, the one deepest in the hierarchy decides, and an
/// object that is both hidden and shown is hidden. So the order of the calls never matters, just as the order of the
/// command's `--hide`, `--show` and `--isolate` does not.
///
/// A name that a model lacks does nothing, and neither does a number that is not finite or is 10¹⁸ or more.
///
/// ```
/// let mut renderer = hither::Renderer::new();
/// let pose = renderer.pose_mut();
/// pose.hide("snowman1");
/// pose.show("snowman1/hat");
/// pose.move_by("snowman1/hat", [0.0, 0.5, 0.0]);
///
/// *renderer.pose_mut() = hither::Pose::default();
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NamedPose {
    pub(crate) hidden: Vec<String>,
    /// These objects show although an ancestor is hidden.
    pub(crate) shown: Vec<String>,
    /// These objects show too. If the scene has any of them, whatever is not named is hidden.
    pub(crate) isolated: Vec<String>,
    /// An object's move is added to the moves of its ancestors.
    pub(crate) moves: Vec<Move>,
    pub(crate) section: Option<FileSection>,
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visibility {
    Shown,
    Hidden,
}

type ObjectsByName<'a> = HashMap<&'a str, Vec<ObjectId>>;

impl NamedPose {
    pub(crate) fn of(pose: &Pose, scene: &Scene) -> Self {
        let section = pose.section.map(|section| FileSection::of(section, scene));
        // The viewer calls this for each change of a setting, and a scene may have a million objects.
        if pose.hidden.is_empty() && pose.moved.is_empty() {
            return Self { section, ..Self::default() };
        }
        let at_the_top = usual_visibility(pose, scene);
        let mut hidden = Vec::new();
        let mut shown = Vec::new();
        let mut moved = Vec::new();
        let mut offsets = Vec::new();
        // An object is named only where it differs from its parent.
        for object in scene.object_ids() {
            let parent = scene.object(object).parent;
            let inherited = parent.map_or(at_the_top, |parent| visibility_of(parent, pose));
            match (inherited, visibility_of(object, pose)) {
                (Visibility::Shown, Visibility::Hidden) => hidden.push(object),
                (Visibility::Hidden, Visibility::Shown) => shown.push(object),
                _ => {}
            }
            let own_offset = pose.offset(object) - parent.map_or(Vec3::ZERO, |parent| pose.offset(parent));
            if own_offset != Vec3::ZERO {
                moved.push(object);
                offsets.push(own_offset.as_dvec3());
            }
        }

        let mut named = Self { hidden: unique_names(&hidden, scene), section, ..Self::default() };
        match at_the_top {
            Visibility::Shown => named.shown = unique_names(&shown, scene),
            Visibility::Hidden => named.isolated = unique_names(&shown, scene),
        }
        named.moves =
            unique_names(&moved, scene).into_iter().zip(offsets).map(|(name, by)| Move { name, by }).collect();
        named
    }

    /// Finds the named objects in a scene. A name that matches nothing is ignored.
    pub(crate) fn resolve(&self, scene: &Scene) -> Pose {
        let mut pose = Pose::default();
        // The library resolves for each frame, and a scene may have a million objects.
        if self.names().next().is_some() {
            let objects = scene.objects_named(self.names());
            self.resolve_hidden(&objects, scene, &mut pose);
            self.resolve_moves(&objects, scene, &mut pose);
        }
        if let Some(FileSection { axis, at, keeps }) = self.section {
            pose.section = Some(Section { axis, at: (at - scene.origin[axis]) as f32, keeps });
        }
        pose
    }

    fn resolve_hidden(&self, objects: &ObjectsByName, scene: &Scene, pose: &mut Pose) {
        let matching = |names: &[String]| names.iter().flat_map(|name| &objects[name.as_str()]).copied().collect();
        let [shown, isolated, hidden]: [Vec<ObjectId>; 3] =
            [&self.shown, &self.isolated, &self.hidden].map(|names| matching(names));
        let at_the_top = if isolated.is_empty() { Visibility::Shown } else { Visibility::Hidden };
        let mut given = HashMap::new();
        // A volume may have no faces other than its patches', so isolating it keeps those, unless some are named.
        let patches: Vec<_> = isolated.iter().flat_map(|&object| scene.patches_within(object)).collect();
        if !patches.iter().any(|patch| isolated.contains(patch)) {
            given.extend(patches.into_iter().map(|patch| (patch, Visibility::Shown)));
        }
        given.extend(shown.into_iter().chain(isolated).map(|object| (object, Visibility::Shown)));
        given.extend(hidden.into_iter().map(|object| (object, Visibility::Hidden)));

        for object in scene.object_ids() {
            let inherited = scene.object(object).parent.map_or(at_the_top, |parent| visibility_of(parent, pose));
            if given.get(&object).copied().unwrap_or(inherited) == Visibility::Hidden {
                pose.hidden.insert(object);
            }
        }
    }

    fn resolve_moves(&self, objects: &ObjectsByName, scene: &Scene, pose: &mut Pose) {
        let mut offsets = vec![DVec3::ZERO; scene.objects.len()];
        for Move { name, by } in &self.moves {
            let named = &objects[name.as_str()];
            for &object in named {
                // An object with the same name as an ancestor is moved only once.
                let is_outermost = scene.ancestry(object).skip(1).all(|outer| named.binary_search(&outer).is_err());
                if is_outermost {
                    offsets[object.index()] += *by;
                }
            }
        }
        for object in scene.object_ids() {
            let inherited = scene.object(object).parent.map_or(DVec3::ZERO, |parent| offsets[parent.index()]);
            offsets[object.index()] += inherited;
            if offsets[object.index()] != DVec3::ZERO {
                pose.moved.insert(object, offsets[object.index()].as_vec3());
            }
        }
    }

    pub(crate) fn unknown_name(&self, scene: &Scene) -> Option<NoSuchObject> {
        let objects = scene.objects_named(self.names());
        let unknown = self.names().find(|name| objects[name].is_empty())?;
        Some(NoSuchObject(printable(unknown)))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        let moved = self.moves.iter().map(|moved| &moved.name);
        self.hidden.iter().chain(&self.shown).chain(&self.isolated).chain(moved).map(String::as_str)
    }
}

impl FileSection {
    pub fn of(Section { axis, at, keeps }: Section, scene: &Scene) -> Self {
        Self { axis, at: scene.origin[axis] + f64::from(at), keeps }
    }
}

fn visibility_of(object: ObjectId, pose: &Pose) -> Visibility {
    if pose.shows(object) { Visibility::Shown } else { Visibility::Hidden }
}

/// Returns the visibility of the root objects that are not named. If nearly all are hidden, the others are named.
fn usual_visibility(pose: &Pose, scene: &Scene) -> Visibility {
    let outermost = scene.object_ids().filter(|&object| scene.object(object).parent.is_none());
    let shown = outermost.clone().filter(|&object| pose.shows(object)).count();
    let hidden = outermost.count() - shown;
    let shows_anything = pose.hidden.len() < scene.objects.len();
    if shows_anything && hidden > 2 * shown.max(1) { Visibility::Hidden } else { Visibility::Shown }
}

/// Returns each object's path, or its number if the path would find other objects too.
fn unique_names(objects: &[ObjectId], scene: &Scene) -> Vec<String> {
    let paths: Vec<String> = objects.iter().map(|&object| scene.path(object).join("/")).collect();
    let found = scene.objects_named(paths.iter().map(String::as_str));
    let name_of = |(&object, path): (&ObjectId, &String)| {
        if found[path.as_str()] == [object] { path.clone() } else { format!("#{}", object.0) }
    };
    objects.iter().zip(&paths).map(name_of).collect()
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::Model;
    use crate::fixtures::seeded;

    /// Returns a model of six objects, each with a face of its own and two groups.
    fn nested() -> Model {
        let parts: String = (0..6).map(|i| format!("o p{i}\nf 1 2 3\ng a b\nf 1 2 3\ng b\nf 1 2 3\n")).collect();
        Model::from_bytes("m.obj", format!("v 0 0 0\nv 1 0 0\nv 0 1 0\n{parts}")).unwrap()
    }

    fn moved(name: &str, by: DVec3) -> Move {
        Move { name: name.to_owned(), by }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn any_pose_survives_a_round_trip_through_names(shown in vec(0..18_u32, 0..30), offsets in vec((0..18_u32, 1..4), 0..6)) {
            let model = nested();
            let hidden = model.scene().object_ids().filter(|object| !shown.contains(&object.0)).collect();
            let moved = offsets.iter().map(|&(object, by)| (ObjectId(object), Vec3::X * by as f32)).collect();
            let pose = Pose { hidden, moved, section: None };
            prop_assert_eq!(NamedPose::of(&pose, model.scene()).resolve(model.scene()), pose);
        }
    }

    #[test]
    fn isolating_a_child_needs_only_one_name() {
        let model = nested();
        let named = NamedPose { isolated: vec!["p3/a b".to_owned()], ..NamedPose::default() };
        let pose = named.resolve(model.scene());
        assert_eq!(pose.hidden.len(), 17);
        assert_eq!(NamedPose::of(&pose, model.scene()), named);
    }

    #[test]
    fn moves_add_up_in_any_order() {
        let model = nested();
        let mut moves = vec![moved("p0/a", DVec3::X), moved("p0", DVec3::Y), moved("p0", DVec3::Z)];
        for _ in 0..3 {
            moves.rotate_left(1);
            let pose = NamedPose { moves: moves.clone(), ..NamedPose::default() }.resolve(model.scene());
            let with_parent = Vec3::new(0.0, 1.0, 1.0);
            assert_eq!(Vec::from_iter(pose.moved.into_values()), [with_parent, Vec3::ONE, with_parent]);
        }
    }

    #[test]
    fn each_name_of_a_face_in_two_groups_finds_it() {
        let names = ["a", "b", "a b", "p1/b", "1/b", "#17", "#18"];
        let found = nested().scene().objects_named(names);
        assert_eq!(names.map(|name| found[name].len()), [6, 12, 6, 2, 0, 1, 0]);
    }
}
