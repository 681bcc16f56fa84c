//! Tests against worked examples whose answers are known.

use glam::{DVec3, dvec3};
use strum::VariantArray;

use super::{draw_by, wrong_pixels};
use crate::camera::{Camera, Projection};
use crate::fixtures::{built_in, draw, frame_request, looking, world_of};
use crate::geometry::Pixel;
use crate::pick::pick_by_id;
use crate::raster::Cull;
use crate::render::FrameRequest;
use crate::visibility::{Count, DepthBits, Method};

#[test]
fn the_painter_is_wrong_on_a_cycle_and_depth_sort_splits_it() {
    let world = built_in("cycle").world;
    let request = frame_request(&world, &looking(DVec3::Z * 6.5, DVec3::ZERO), 80, 80);
    assert!(wrong_pixels(Method::Painter, &world, &request).len() > 20);
    assert_eq!(wrong_pixels(Method::DepthSort, &world, &request), []);
    assert!(draw_by(Method::DepthSort, &world, &request).trace.counts[Count::Splits] > 0);
    assert_eq!(draw_by(Method::Bsp, &world, &request).trace.counts[Count::DepthComparisons], 0);
}

#[test]
fn the_five_by_five_example_is_the_same_in_either_order() {
    let at = |x: f64, y: f64, depth: f64| dvec3(x - 2.5, 2.5 - y, -depth);
    let triangle = vec![[at(5.0, -0.4, 0.1), at(0.6, 4.0, 0.1), at(5.0, 4.0, 0.1)]];
    let rectangle = vec![
        [at(0.0, 2.0, 0.2), at(0.0, 5.0, 0.2), at(3.0, 5.0, 0.2)],
        [at(0.0, 2.0, 0.2), at(3.0, 5.0, 0.2), at(3.0, 2.0, 0.2)],
    ];
    let camera = looking(DVec3::ZERO, DVec3::NEG_Z * 2.5).with_fov(90.0).with_projection(Projection::Orthographic);
    for shapes in [[triangle.clone(), rectangle.clone()], [rectangle, triangle]] {
        let world = world_of(&shapes.concat(), |_| false);
        let buffer = draw_by(Method::ZBuffer, &world, &frame_request(&world, &camera, 5, 5)).buffer;
        let letter = |x, y| match buffer.front(Pixel { x, y }) {
            None => '.',
            Some(fragment) if fragment.depth < 0.15 => 't',
            Some(_) => 'r',
        };
        let rows: Vec<String> = (0..5).map(|y| (0..5).map(|x| letter(x, y)).collect()).collect();
        assert_eq!(rows, ["....t", "...tt", "rrttt", "rtttt", "rrr.."]);
    }
}

#[test]
fn an_integer_depth_stands_for_the_textbooks_distance() {
    // Each row has the bits, the near plane, a stored integer and its distance. The far plane is at 100.
    let table = [
        (DepthBits::Sixteen, 0.01, 1.0, 0.010_000_153),
        (DepthBits::Sixteen, 0.01, 65533.0, 76.619_550_35),
        (DepthBits::Sixteen, 0.01, 65534.0, 86.762_252_76),
        (DepthBits::Sixteen, 0.01, 65535.0, 100.0),
        (DepthBits::Eight, 0.01, 1.0, 0.010_039_366),
        (DepthBits::Eight, 0.01, 253.0, 1.259_072_73),
        (DepthBits::Eight, 0.01, 254.0, 2.486_834_406),
        (DepthBits::Eight, 0.01, 255.0, 100.0),
        (DepthBits::Sixteen, 1.0, 1.0, 1.000_015_107),
        (DepthBits::Sixteen, 1.0, 65533.0, 99.698_781_43),
        (DepthBits::Sixteen, 1.0, 65534.0, 99.849_163_54),
        (DepthBits::Sixteen, 1.0, 65535.0, 100.0),
    ];
    let world = built_in("poster").world;
    for (bits, near, stored, distance) in table {
        let camera = Camera { near: Some(near), far: Some(100.0), ..looking(DVec3::Z, DVec3::ZERO) };
        let view = frame_request(&world, &camera, 4, 4).view;
        let kept = bits.quantiser(&view).unwrap().quantise(view.depth_at(distance * 1.000_003) as f32);
        assert_eq!(bits.stored(kept, &view), Some(stored));
        assert!((view.distance_at(kept) / distance - 1.0).abs() < 2e-7, "{stored}: {}", view.distance_at(kept));
    }
}

#[test]
fn frozen_culling_keeps_only_what_the_frozen_view_faced() {
    let world = built_in("poster").world;
    let front = frame_request(&world, &looking(DVec3::Z * 5.0, DVec3::ZERO), 20, 20);
    let behind = frame_request(&world, &looking(DVec3::Z * -5.0, DVec3::ZERO), 20, 20);
    for method in [Method::ZBuffer, Method::Raycast] {
        let covered = |live: &FrameRequest, frozen: &FrameRequest| {
            let mut request = live.clone();
            request.settings.visibility.method = method;
            request.settings.visibility.cull = Cull::Back;
            request.settings.visibility.frozen = Some(frozen.view.clone());
            draw(&world, &request).buffer.covered().count()
        };
        assert!(covered(&behind, &front) > 100, "{method}");
        assert_eq!(covered(&front, &behind), 0, "{method}");
    }
}

#[test]
fn a_picked_point_lies_on_the_face_however_few_bits_its_depth_has() {
    let world = world_of(&[[dvec3(-9.0, -9.0, 0.0), dvec3(9.0, -9.0, 0.0), dvec3(0.0, 9.0, 0.0)]], |_| false);
    let camera = Camera { near: Some(0.05), far: Some(100.0), ..looking(dvec3(1.0, 2.0, 3.0), DVec3::ZERO) };
    let mut request = frame_request(&world, &camera, 20, 20);
    request.settings.visibility.depth_bits = DepthBits::Eight;
    for &method in Method::VARIANTS {
        let buffer = draw_by(method, &world, &request).buffer;
        let record = pick_by_id(&request.geometry_stage(&world), &buffer, Pixel { x: 6, y: 13 }, 0).unwrap();
        assert!(record.surface.unwrap().point.z.abs() < 1e-5, "{method}: {record:?}");
    }
}
