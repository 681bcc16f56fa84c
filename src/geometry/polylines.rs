//! Joins loose segments into polylines, and drops the points that a polyline does not need.

use glam::DVec2;

use super::polygon::nearest_on_segment;

/// Joins segments end to end, into as few open polylines as can be. A closed polyline repeats its first point.
///
/// A segment is reversed only where no other leads on, so loops that are consistently wound keep their winding.
pub(crate) fn join_segments<P: Ord + Copy>(segments: &[[P; 2]]) -> Vec<Vec<P>> {
    let mut graph = Graph::new(segments);
    let mut polylines = Vec::new();
    // A walk from a vertex with an odd number of segments ends at another such vertex. All other walks are loops.
    for start in 0..graph.vertices.len() {
        if graph.vertices[start].unused % 2 == 1 {
            polylines.push(graph.walk_from(start));
        }
    }
    for start in 0..graph.vertices.len() {
        if graph.vertices[start].unused > 0 {
            polylines.push(graph.walk_from(start));
        }
    }
    polylines
}

/// The ends of segment `i` are numbered `2i` and `2i + 1`.
struct Graph<P> {
    vertices: Vec<Vertex<P>>,
    /// The ends at each vertex are adjacent here, and those that start a segment come first.
    ends: Vec<u32>,
    vertex_of_end: Vec<u32>,
    is_used: Vec<bool>,
}

struct Vertex<P> {
    point: P,
    /// The place in `ends` from which to look for an unused segment.
    next: u32,
    unused: u32,
}

impl<P: Ord + Copy> Graph<P> {
    fn new(segments: &[[P; 2]]) -> Self {
        let mut sorted: Vec<(P, u32)> = segments.as_flattened().iter().copied().zip(0..).collect();
        sorted.sort_unstable_by_key(|&(point, end)| (point, end % 2, end));
        let mut vertices = Vec::new();
        let mut vertex_of_end = vec![0; sorted.len()];
        let mut next = 0;
        for meeting in sorted.chunk_by(|one, other| one.0 == other.0) {
            for &(_, end) in meeting {
                vertex_of_end[end as usize] = vertices.len() as u32;
            }
            vertices.push(Vertex { point: meeting[0].0, next, unused: meeting.len() as u32 });
            next += meeting.len() as u32;
        }
        let ends = sorted.into_iter().map(|(_, end)| end).collect();
        Self { vertices, ends, vertex_of_end, is_used: vec![false; segments.len()] }
    }

    fn walk_from(&mut self, mut here: usize) -> Vec<P> {
        let mut points = vec![self.vertices[here].point];
        while self.vertices[here].unused > 0 {
            let end = self.ends[self.vertices[here].next as usize] as usize;
            self.vertices[here].next += 1;
            if !std::mem::replace(&mut self.is_used[end / 2], true) {
                self.vertices[here].unused -= 1;
                here = self.vertex_of_end[end ^ 1] as usize;
                self.vertices[here].unused -= 1;
                points.push(self.vertices[here].point);
            }
        }
        points
    }
}

/// Drops the points that move a polyline by no more than `tolerance`. This is the Douglas–Peucker algorithm (1973).
pub(crate) fn simplified<P: Copy + Into<DVec2>>(points: &[P], tolerance: f64) -> Vec<P> {
    /// The algorithm is quadratic on a zigzag, so a longer stretch is first halved.
    const LONGEST_STRETCH: usize = 512;

    let position = |index: usize| points[index].into().extend(0.0);
    let mut kept = vec![points[0]];
    let mut first = 0;
    let mut ends = vec![points.len() - 1];
    while let Some(&last) = ends.last() {
        if last - first > LONGEST_STRETCH {
            ends.push(first.midpoint(last));
            continue;
        }
        let chord = [position(first), position(last)];
        let error = |index| nearest_on_segment(position(index), chord).distance(position(index));
        let worst = (first + 1..last).map(|index| (index, error(index))).max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((index, _)) = worst.filter(|&(_, error)| error > tolerance) {
            ends.push(index);
        } else {
            kept.push(points[last]);
            first = last;
            ends.pop();
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use glam::dvec2;

    use super::*;

    #[test]
    fn segments_in_any_order_and_direction_make_one_path_and_one_loop() {
        let segments = [[3, 2], [8, 9], [1, 2], [9, 7], [3, 4], [7, 8]];
        assert_eq!(join_segments(&segments), [vec![1, 2, 3, 4], vec![7, 8, 9, 7]]);
    }

    #[test]
    fn a_straight_run_keeps_only_its_ends_and_a_corner_stays() {
        let points = [dvec2(0.0, 0.0), dvec2(5.0, 0.4), dvec2(10.0, 0.0), dvec2(10.0, 5.0), dvec2(10.0, 10.0)];
        assert_eq!(simplified(&points, 0.5), [points[0], points[2], points[4]]);
    }
}
