//! The tree that a scene's objects form, and the paths that name them.

use super::{ObjectId, Scene};

impl Scene {
    /// An object, its parent, and so on outwards.
    pub fn ancestry(&self, id: ObjectId) -> impl Iterator<Item = ObjectId> {
        std::iter::successors(Some(id), |&id| self.object(id).parent)
    }

    /// The path to an object, outermost name first.
    pub fn path(&self, id: ObjectId) -> Vec<String> {
        let mut names: Vec<_> = self.ancestry(id).map(|id| self.object(id).name.clone()).collect();
        names.reverse();
        names
    }
}

/// Only the command lists objects and looks them up.
#[cfg(feature = "cli")]
impl Scene {
    pub fn object_ids(&self) -> impl DoubleEndedIterator<Item = ObjectId> + Clone + use<> {
        (0..self.objects.len() as u32).map(ObjectId)
    }

    /// The objects that have primitives of their own.
    pub fn drawn_objects(&self) -> impl Iterator<Item = ObjectId> {
        self.object_ids().filter(|&id| !self.object(id).bounds.is_empty())
    }

    /// Whether an object is `root`, or below it.
    pub fn is_within(&self, object: ObjectId, root: ObjectId) -> bool {
        self.ancestry(object).any(|ancestor| ancestor == root)
    }

    /// An object and all that is below it.
    pub fn subtree(&self, root: ObjectId) -> impl Iterator<Item = ObjectId> + Clone {
        self.object_ids().skip(root.index()).filter(move |&id| self.is_within(id, root))
    }

    /// The objects that `name` stands for: a path such as `snowman/head`, the end of one, or `#` and a number.
    pub fn objects_named(&self, name: &str) -> Vec<ObjectId> {
        let numbered = object_numbered(name);
        self.object_ids().filter(|&id| Some(id) == numbered || self.path_ends_with(id, name)).collect()
    }

    /// Only whole names count: `snowman/head` ends with `head`, but not with `man/head`.
    fn path_ends_with(&self, id: ObjectId, end: &str) -> bool {
        // Most objects are ruled out before their paths are built.
        if !end.ends_with(&self.object(id).name) {
            return false;
        }
        let path = format!("/{}", self.path(id).join("/"));
        path.strip_suffix(end).is_some_and(|start| start.ends_with('/'))
    }
}

/// The object that `#3` stands for.
#[cfg(feature = "cli")]
fn object_numbered(name: &str) -> Option<ObjectId> {
    let number = name.strip_prefix('#')?.parse().ok()?;
    Some(ObjectId(number))
}
