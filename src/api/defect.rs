//! What is wrong with a model's faces.

use crate::inspect::{self, DefectKind};
use crate::scene::Scene;

/// One place where a mesh is at fault. Edges or faces that are wrong in the same way and hang together are one defect.
///
/// ```
/// use hither::{DefectKind, Model};
///
/// let strip = Model::open("models/mobius.obj")?;
/// let defects = strip.defects();
/// for defect in &defects {
///     println!("{} at {:?}", defect.kind, defect.point);
/// }
/// assert_eq!(defects[0].kind, DefectKind::Hole);
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Defect {
    /// What is wrong.
    pub kind: DefectKind,
    /// The [index](crate::Object::index) of the object that has its first face.
    pub object: usize,
    /// The middle of a hole, and a point on any other defect.
    pub point: [f64; 3],
    /// The faces that are at fault or that border it, by their places in the file.
    pub faces: Vec<usize>,
    /// The segments that mark it: its edges, the line along which its faces cross, or a shell's box.
    pub lines: Vec<[[f64; 3]; 2]>,
}

impl Defect {
    pub(super) fn of(defect: &inspect::Defect, scene: &Scene) -> Self {
        let in_file = |point| scene.to_file_space(point).into();
        Self {
            kind: defect.kind,
            object: defect.object.index(),
            point: in_file(defect.point),
            faces: defect.faces.iter().map(|&face| face as usize).collect(),
            lines: defect.lines.iter().map(|ends| ends.map(in_file)).collect(),
        }
    }
}
