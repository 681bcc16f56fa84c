use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3, Vec3A, Vec4, dvec3};

use super::*;
use crate::data::{
    Array, Corner, Dataset, Element, FileConventions, Joint, Material, Node, ObjectId, PackedNormal, Points, Skin,
    Surface, SurfaceBuilder,
};
use crate::scene::{LayerId, PrimitiveId, Scene, Stencil};

/// Makes a unit square that faces +z, with normals and a field that has this value on its one face.
fn square(value: f64) -> SurfaceBuilder {
    let mut builder = SurfaceBuilder::default();
    add_square(&mut builder, value);
    builder
}

fn add_square(builder: &mut SurfaceBuilder, value: f64) {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[x, y]| Corner {
        normal: PackedNormal::new(Vec3::Z),
        ..builder.vertex(dvec3(x, y, 0.0)).unwrap().into()
    });
    let array = Array { numbers: [value].into_iter().collect(), ..Array::empty("p", 1) };
    builder.add_field(builder.next(Element::Face), array);
    builder.face(&corners);
}

fn scene_of(assets: Vec<Asset>) -> Scene {
    evaluate(assets, &Progress::default()).unwrap().draft.into_shape()
}

fn facing(scene: &Scene, triangle: usize) -> Vec3 {
    let [a, b, c] = scene.triangle(triangle);
    (b - a).cross(c - a).normalize()
}

#[test]
fn a_plain_mesh_gives_its_buffers_to_the_scene() {
    let surface = square(0.0).into_surface();
    let Surface { positions: crate::data::Positions::Narrow(positions), triangles, .. } = &surface else { panic!() };
    let addresses = [positions.as_ptr().addr(), triangles.corners.as_ptr().addr()];
    let scene = scene_of(vec![Asset::of("square", Dataset::Surface(surface))]);
    assert_eq!([scene.positions.as_ptr().addr(), scene.triangles.corners.as_ptr().addr()], addresses);
}

#[test]
fn an_asset_that_is_kept_can_be_moved_and_evaluated_again() {
    let mut asset = Asset::of("parent", square(0.0).finish());
    let child = asset.add_node("child", Some(ObjectId(0)));
    asset.node_mut(child).transform = DAffine3::from_translation(DVec3::Z);
    asset.attach(child, asset.nodes[0].instances[0].dataset.clone());
    assert_eq!(scene_of(vec![asset.clone()]).file_bounds, [DVec3::ZERO, DVec3::ONE]);

    asset.node_mut(ObjectId(0)).transform = DAffine3::from_scale(DVec3::splat(2.0));
    let scene = scene_of(vec![asset]);
    assert_eq!(scene.file_bounds, [DVec3::ZERO, DVec3::splat(2.0)]);
    assert_eq!([0, 1, 2, 3].map(|index| scene.triangles.face_of(index)), [0, 0, 1, 1]);
    assert_eq!(scene.triangles.run_of(3).object, child);
}

#[test]
fn a_mirrored_instance_keeps_its_front_its_normals_and_its_edges() {
    let mut asset = Asset::of("square", square(0.0).finish());
    asset.nodes[0].transform = DAffine3::from_scale(dvec3(1.0, 1.0, -3.0));
    let scene = scene_of(vec![asset]);
    for triangle in 0..2 {
        assert_eq!(facing(&scene, triangle), Vec3::NEG_Z);
        assert_eq!(scene.triangles.normals.values[triangle][1].direction().normalize(), Vec3A::NEG_Z);
        assert!(scene.edges(triangle).map(|[from, to]| from.distance(to)).eq([1.0, 1.0]));
    }
}

#[test]
fn each_asset_is_a_layer_with_its_own_materials_fields_and_unit() {
    let asset = |value: f64, unit: f64| {
        let mut asset = Asset { unit: Some(unit), ..Asset::default() };
        let mut builder = SurfaceBuilder::default();
        builder.object = asset.add_node("square", None);
        builder.material = asset.add_material(Material { colour: Vec4::splat(value as f32), ..Material::default() });
        builder.skip_faces(1);
        add_square(&mut builder, value);
        asset.with_shared_dataset(builder.finish())
    };
    let scene = scene_of(vec![asset(0.25, 1.0), asset(0.5, 25.4)]);
    assert_eq!(scene.file_bounds[1], dvec3(25.4, 25.4, 0.0));
    for (triangle, layer, face, value) in [(0, 0, 1, 0.25), (3, 1, 3, 0.5)] {
        let id = PrimitiveId(triangle);
        let run = scene.run_of(id);
        assert_eq!((scene.object(run.object).layer, scene.face_of(id)), (LayerId(layer), face));
        assert_eq!(scene.material(run.material).colour.x, value as f32);
        assert_eq!(Stencil::on_primitive(id, DVec3::ZERO, &scene).values(&scene.fields.all[0]).unwrap()[..], [value]);
    }
}

#[test]
fn a_transform_that_overflows_leaves_its_instance_out_and_says_so() {
    let mut asset = Asset { name: "far.glb".to_owned(), ..Asset::of("square", square(0.0).finish()) };
    asset.nodes[0].transform = DAffine3::from_scale(DVec3::splat(1e30));
    let error = evaluate(vec![asset], &Progress::default()).unwrap_err().to_string();
    assert!(error.starts_with("far.glb: ") && error.contains("left out square"), "{error}");
}

#[test]
fn a_cloud_has_a_point_at_each_vertex_and_each_file_decides_whether_its_colours_are_blank() {
    let cloud = |colour| {
        let mut points = Points::default();
        for position in [DVec3::X, DVec3::Y] {
            points.push(position, PackedNormal::NONE, Some(colour));
        }
        let conventions = Some(FileConventions { usual_up: DVec3::Y, is_geographic: false });
        Asset { conventions, ..Asset::of("cloud", Dataset::Points(points)) }
    };
    let scene = scene_of(vec![cloud([255; 4]), cloud([9, 8, 7, 255])]);
    assert_eq!(*scene.points.corners, [[0], [1], [2], [3]]);
    assert_eq!([1, 3].map(|id| scene.corner_colours(PrimitiveId(id))[0]), [[0; 4], [9, 8, 7, 255]]);
}

#[test]
fn many_nodes_may_share_a_skin_of_many_joints() {
    let skin = Arc::new(Skin { joints: vec![Joint { node: None, inverse_bind: DAffine3::IDENTITY }; 100_000] });
    let mut asset = Asset::of("square", square(0.0).finish());
    asset.nodes.resize(100_000, Node { skin: Some(skin), ..Node::default() });
    assert_eq!(scene_of(vec![asset]).triangles.len(), 2);
}
