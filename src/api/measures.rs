//! How big a model is, or a part of it.

use crate::inspect;

/// The size of a model or an object, in the model's own units.
///
/// ```
/// use hither::{Mesh, Model};
///
/// let corner = Mesh::new("corner", [[0, 0, 0], [6, 0, 0], [0, 1, 0], [0, 0, 1]])
///     .with_faces([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]);
/// let measures = Model::from_mesh(&corner)?.measures();
/// assert_eq!(measures.dimensions, [6.0, 1.0, 1.0]);
/// assert!(measures.volume.is_some_and(|volume| (volume - 1.0).abs() < 1e-9));
/// # Ok::<(), hither::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// Its extent along each axis.
    pub dimensions: [f64; 3],
    /// How many triangles its faces make.
    pub triangles: usize,
    /// The area of its faces.
    pub area: f64,
    /// What they enclose, with what overlapping shells share counted once. `None` unless they are watertight. It is also
    /// `None` if a slicer's negative volume cuts them, or if too many of them overlap to be measured.
    pub volume: Option<f64>,
}

impl Measures {
    pub(super) fn of(inspect::Measures { size, triangles, area, volume }: inspect::Measures) -> Self {
        Self { dimensions: size.into(), triangles, area, volume: volume.ok() }
    }
}
