//! Tests the BSP tree and the octree.

use glam::{DVec3, dvec3};
use proptest::prelude::*;

use super::*;
use crate::fixtures::{built_in, draw, frame_request, looking, seeded, triangles, world_of};
use crate::geometry::area_vector;
use crate::visibility::{BspVisitor, Method, traverse_far_to_near};

/// Collects the first triangle of each node, in drawing order.
struct FirstTriangles(Vec<u32>);

impl BspVisitor for FirstTriangles {
    fn enters(&mut self, _: &Node, _: &[Branch]) -> bool {
        true
    }

    fn visit(&mut self, division: &Division, _: &[Branch]) {
        self.0.push(division.kept[0].triangle);
    }
}

#[test]
fn the_textbooks_room_is_drawn_in_the_textbooks_order() {
    let world = built_in("walls").world;
    let tree = world.tree(TreeKind::Bsp);
    let view = frame_request(&world, &looking(dvec3(-1.0, 1.0, 8.0), DVec3::ZERO), 8, 8).view;
    let mut drawn = FirstTriangles(Vec::new());
    traverse_far_to_near(&tree, &world.scene, &view, &mut drawn);
    let mut order = Vec::new();
    for triangle in drawn.0 {
        let object = world.scene.triangles.run_of(triangle as usize).object;
        order.push(world.scene.object(object).name.replace("wall ", ""));
    }
    assert_eq!(order, ["5", "6", "4", "1", "2", "3", "6", "7"]);
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn both_trees_keep_all_of_the_area_and_find_every_face(triangles in triangles(1..900, 0.15)) {
        let world = world_of(&triangles, |_| false);
        let scene = &world.scene;
        for kind in [TreeKind::Bsp, TreeKind::Octree] {
            let tree = world.tree(kind);
            tree.grow(scene, || true);
            let nodes = tree.outline(|_, _| true);
            let pieces: Vec<_> = nodes.iter().flat_map(|(_, node)| &node.division().unwrap().kept).collect();
            let area: f64 = pieces.iter().map(|piece| piece.with_outline(scene, area_vector).length()).sum();
            prop_assert!((area - scene.measures().area).abs() <= area * 1e-9, "{kind:?}");
            prop_assert_eq!(Some(tree.stats()), Tree::survey(kind, scene, usize::MAX));
            prop_assert_eq!(tree.stats().polygons_out(), pieces.len());

            for (triangle, corners) in (0..).zip(&triangles) {
                let centroid = corners.iter().sum::<DVec3>() / 3.0 - scene.origin;
                let path = tree.locate(triangle, centroid, scene).unwrap();
                let kept = &tree.node(&path).unwrap().division().unwrap().kept;
                prop_assert!(kept.iter().any(|piece| piece.triangle == triangle));
            }
        }
    }
}

#[test]
fn a_tree_grows_only_where_a_picture_needs_it() {
    let world = built_in("showcase").world;
    assert_eq!(world.tree(TreeKind::Bsp).stats().nodes, 1);
    let mut close_up = frame_request(&world, &looking(dvec3(0.0, 1.0, 8.0), DVec3::Y).with_fov(3.0), 8, 8);
    close_up.settings.visibility.method = Method::Bsp;
    draw(&world, &close_up);
    let grown = world.tree(TreeKind::Bsp).stats().nodes;
    let whole = Tree::survey(TreeKind::Bsp, &world.scene, usize::MAX).unwrap().nodes;
    assert!((2..whole / 4).contains(&grown), "{grown} of {whole}");
}

#[test]
fn a_trees_figures_count_the_files_polygons_and_not_their_triangles() {
    let room = Tree::survey(TreeKind::Bsp, &built_in("walls").world.scene, usize::MAX).unwrap();
    assert_eq!((room.polygons_in, room.splits, room.polygons_out()), (7, 1, 8));
    for kind in [TreeKind::Bsp, TreeKind::Octree] {
        let strip = Tree::survey(kind, &built_in("mobius").world.scene, usize::MAX).unwrap();
        assert_eq!(strip.polygons_in, 64 * 4);
        assert!(strip.is_complete(), "{kind:?}");
    }
}
