use glam::{DVec3, dvec3};

use super::*;
use crate::fixtures::{built_in, draw, looking, random_triangles, shot, world_of};
use crate::visibility::{Method, Visit, Walk};

#[test]
fn the_textbooks_room_is_drawn_in_the_textbooks_order() {
    let world = built_in("walls").world;
    let (tree, view) =
        (world.tree(TreeKind::Bsp), shot(&world, &looking(dvec3(-1.0, 1.0, 8.0), DVec3::ZERO), 8, 8).view);
    let (mut walk, mut order) = (Walk::new(&tree, &world.scene, &view), Vec::new());
    while let Some(Visit::Own(node)) = walk.next_within(|_| true) {
        let object = world.scene.triangles.run_of(node.division().unwrap().kept[0].triangle as usize).object;
        order.push(world.scene.object(object).name.replace("wall ", ""));
    }
    assert_eq!(order, ["5", "6", "4", "1", "2", "3", "6", "7"]);
}

#[test]
fn both_trees_keep_all_of_the_area_and_find_every_face() {
    let world = world_of(&random_triangles(&mut fastrand::Rng::with_seed(1), 700, 0.15), |_| false);
    let scene = &world.scene;
    let area = |outline: &[DVec3]| {
        (2..outline.len())
            .map(|i| (outline[i - 1] - outline[0]).cross(outline[i] - outline[0]).length() / 2.0)
            .sum::<f64>()
    };
    for kind in [TreeKind::Bsp, TreeKind::Octree] {
        let tree = world.tree(kind);
        tree.grow(scene, || true);
        let pieces: Vec<_> =
            tree.outline(|_, _| true).into_iter().flat_map(|(_, node)| &node.division().unwrap().kept).collect();
        let total: f64 = pieces.iter().map(|piece| piece.with_outline(scene, area)).sum();
        assert!((total / scene.measures().area - 1.0).abs() < 1e-9, "{kind:?}");
        assert_eq!(Some(tree.figures()), Tree::survey(kind, scene, usize::MAX));
        assert_eq!(tree.figures().polygons_out(), pieces.len());
        for triangle in 0..700 {
            let path = tree
                .locate(triangle, scene.triangle(triangle as usize).iter().sum::<glam::Vec3>().as_dvec3() / 3.0, scene)
                .unwrap();
            assert!(tree.node(&path).unwrap().division().unwrap().kept.iter().any(|piece| piece.triangle == triangle));
        }
    }
}

#[test]
fn a_tree_grows_only_where_a_picture_needs_it() {
    let world = built_in("showcase").world;
    assert_eq!(world.tree(TreeKind::Bsp).figures().nodes, 1);
    let mut close_up = shot(&world, &looking(dvec3(0.0, 1.0, 8.0), DVec3::Y).with_fov(3.0), 8, 8);
    close_up.options.method = Method::Bsp;
    draw(&world, &close_up);
    let (grown, whole) = (
        world.tree(TreeKind::Bsp).figures().nodes,
        Tree::survey(TreeKind::Bsp, &world.scene, usize::MAX).unwrap().nodes,
    );
    assert!((2..whole / 4).contains(&grown), "{grown} of {whole}");
}
