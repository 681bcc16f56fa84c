//! Isoparametric finite element shape functions, which give the weight of each node of a cell at a point inside it.
//!
//! A cell is the image of a reference cell under a polynomial with one term for each node, and the same polynomial
//! interpolates the nodes' values. So a point is first mapped back to the reference cell, by Newton's method.

use std::sync::LazyLock;

use glam::{DMat3, DVec3};
use smallvec::SmallVec;

use crate::data::CellShape;

const MOST_NODES: usize = 27;
const MOST_ITERATIONS: usize = 12;
const CLOSE_ENOUGH: f64 = 1e-10;

type PerNode<T> = SmallVec<[T; MOST_NODES]>;
/// The powers of the three reference coordinates.
type Term = [usize; 3];

pub(super) struct ShapeFunctions {
    shape: CellShape,
    terms: Vec<Term>,
    /// This holds, for each node, the coefficient of each term.
    coefficients: Vec<Vec<f64>>,
    middle: DVec3,
}

static ALL: LazyLock<[ShapeFunctions; 8]> = LazyLock::new(|| {
    use CellShape::{Hexahedron, Tetrahedron, Wedge};
    [
        ShapeFunctions::new(Tetrahedron, |[i, j, k]| i + j + k <= 2),
        ShapeFunctions::new(Wedge, |[i, j, k]| i + j <= 1 && k <= 1),
        ShapeFunctions::new(Wedge, |[i, j, k]| i + j <= 2 && k <= 1),
        ShapeFunctions::new(Wedge, |[i, j, k]| i + j <= 2 && i + j + k <= 3),
        ShapeFunctions::new(Wedge, |[i, j, _]| i + j <= 2),
        ShapeFunctions::new(Hexahedron, |term| !term.contains(&2)),
        ShapeFunctions::new(Hexahedron, |term| term.iter().filter(|&&power| power == 2).count() <= 1),
        ShapeFunctions::new(Hexahedron, |_| true),
    ]
});

impl ShapeFunctions {
    /// Returns `None` for a pyramid or a polyhedron, which have no polynomial, and for a linear tetrahedron, which
    /// needs none.
    pub fn of(shape: CellShape, nodes: usize) -> Option<&'static Self> {
        ALL.iter().rfind(|functions| functions.shape == shape && functions.terms.len() <= nodes)
    }

    fn new(shape: CellShape, has_term: impl Fn(Term) -> bool) -> Self {
        let terms: Vec<_> = (0..27).map(|n| [n % 3, n / 3 % 3, n / 9]).filter(|&term| has_term(term)).collect();
        let nodes = &reference_nodes(shape)[..terms.len()];
        // Each function is 1 at its own node and 0 at the others.
        let values = terms.iter().map(|&term| nodes.iter().map(|&node| value_and_gradient(term, node).0).collect());
        let middle = nodes.iter().sum::<DVec3>() / nodes.len() as f64;
        Self { shape, coefficients: inverse(values.collect()), terms, middle }
    }

    /// Returns a weight for each of the cell's leading nodes, or `None` if the cell is too distorted for the point to
    /// be found.
    pub fn weights(&self, point: DVec3, nodes: impl Iterator<Item = DVec3>) -> Option<PerNode<f64>> {
        // This polynomial maps the reference cell to offsets from `point`.
        let mut polynomial = PerNode::from_elem(DVec3::ZERO, self.terms.len());
        for (node, coefficients) in nodes.zip(&self.coefficients) {
            for (sum, coefficient) in polynomial.iter_mut().zip(coefficients) {
                *sum += (node - point) * *coefficient;
            }
        }
        let mut place = self.middle;
        for _ in 0..MOST_ITERATIONS {
            let mut miss = DVec3::ZERO;
            let mut jacobian = DMat3::ZERO;
            for (&term, &factor) in self.terms.iter().zip(&polynomial) {
                let (value, gradient) = value_and_gradient(term, place);
                miss += factor * value;
                jacobian += DMat3::from_cols(factor * gradient.x, factor * gradient.y, factor * gradient.z);
            }
            let step = jacobian.inverse() * miss;
            place -= step;
            if step.length() < CLOSE_ENOUGH {
                return (place.distance(self.middle) < 1.0).then(|| self.at(place));
            }
        }
        None
    }

    fn at(&self, place: DVec3) -> PerNode<f64> {
        let values: PerNode<_> = self.terms.iter().map(|&term| value_and_gradient(term, place).0).collect();
        self.coefficients.iter().map(|row| row.iter().zip(&values).map(|(a, b)| a * b).sum()).collect()
    }
}

#[inline]
fn value_and_gradient([i, j, k]: Term, DVec3 { x, y, z }: DVec3) -> (f64, DVec3) {
    let power = |base: f64, exponent: usize| [1.0, base, base * base][exponent];
    let slope = |base: f64, exponent: usize| [0.0, 1.0, 2.0 * base][exponent];
    let [a, b, c] = [power(x, i), power(y, j), power(z, k)];
    (a * b * c, DVec3::new(slope(x, i) * b * c, a * slope(y, j) * c, a * b * slope(z, k)))
}

/// Returns the corners, then the edges' midpoints, then the faces' centres, and last the cell's centre.
fn reference_nodes(shape: CellShape) -> Vec<DVec3> {
    let [origin, x, y, z] = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
    let corners = match shape {
        CellShape::Wedge => vec![origin, x, y, z, x + z, y + z],
        CellShape::Hexahedron => vec![origin, x, x + y, y, z, x + z, x + y + z, y + z],
        _ => vec![origin, x, y, z],
    };
    let mean = |some: &[usize]| some.iter().map(|&corner| corners[corner]).sum::<DVec3>() / some.len() as f64;
    let mut nodes = corners.clone();
    if let Some(reference) = shape.reference() {
        nodes.extend(reference.edges.iter().map(|edge| mean(edge)));
        nodes.extend(reference.faces.iter().map(|face| mean(face)));
    }
    nodes.push(mean(&Vec::from_iter(0..corners.len())));
    nodes
}

/// Inverts a matrix by Gauss-Jordan elimination with partial pivoting.
fn inverse(mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let size = rows.len();
    for (index, row) in rows.iter_mut().enumerate() {
        row.extend((0..size).map(|column| f64::from(column == index)));
    }
    for column in 0..size {
        let greatest = (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()));
        rows.swap(column, greatest.unwrap_or(column));
        let pivot: Vec<_> = rows[column].iter().map(|value| value / rows[column][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(value, of_pivot)| *value -= factor * of_pivot);
        }
        rows[column] = pivot;
    }
    rows.into_iter().map(|row| row[size..].to_vec()).collect()
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn each_kind_of_cell_gives_back_its_own_polynomials() {
        let placed = |place: DVec3| place * dvec3(2.0, 3.0, 1.0) + dvec3(place.y, 0.0, 0.0) + 50.0;
        let within = dvec3(0.2, 0.3, 0.4);
        for functions in ALL.iter() {
            let nodes = reference_nodes(functions.shape);
            let weights = functions.weights(placed(within), nodes.iter().copied().map(placed)).unwrap();
            for &term in &functions.terms {
                let blended: f64 =
                    weights.iter().zip(&nodes).map(|(w, &node)| w * value_and_gradient(term, node).0).sum();
                assert!((blended - value_and_gradient(term, within).0).abs() < 1e-9, "{term:?} of {}", weights.len());
            }
        }
        assert_eq!(ALL.each_ref().map(|functions| functions.terms.len()), [10, 6, 12, 15, 18, 8, 20, 27]);
    }
}
