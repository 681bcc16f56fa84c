//! The plain way down the hierarchy, one box at a time.

use glam::Vec3;

use super::cluster::Link;
use super::node::Nodes;
use crate::geometry::Aabb;
use crate::scene::{Pose, PrimitiveId};

/// A node, and how far its object has been moved.
struct Subtree {
    link: Link,
    offset: Vec3,
}

impl<const N: usize> Nodes<'_, N> {
    /// Visits every primitive whose boxes pass a test.
    pub fn visit_within(&self, pose: &Pose, passes: &dyn Fn(Aabb) -> bool, visit: &mut dyn FnMut(PrimitiveId)) {
        let mut stack = Vec::new();
        if let Some(link) = self.hierarchy.root {
            stack.push(Subtree { link, offset: Vec3::ZERO });
        }
        for part in self.hierarchy.moved_parts(pose) {
            stack.push(Subtree { link: part.root, offset: pose.offset(part.run.object) });
        }

        while let Some(Subtree { link, offset }) = stack.pop() {
            match link {
                Link::Part(index) => {
                    let part = &self.hierarchy.parts[index as usize];
                    if pose.shows(part.run.object) && !pose.has_moved(part.run.object) {
                        stack.push(Subtree { link: part.root, offset });
                    }
                }
                Link::Cluster(index) => {
                    let cluster = self.cluster(index);
                    for lane in cluster.lanes() {
                        if passes(cluster.bounds(lane).shifted(offset)) {
                            stack.push(Subtree { link: cluster.child(lane), offset });
                        }
                    }
                }
                Link::Packet(index) => {
                    for (primitive, _) in self.packet(index).primitives(offset) {
                        visit(primitive);
                    }
                }
            }
        }
    }
}
