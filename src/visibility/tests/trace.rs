//! Tests of the traces that the methods record.

use glam::{DVec3, dvec3};
use strum::VariantArray;

use crate::Model;
use crate::fixtures::{built_in, draw, frame_request, looking};
use crate::parallel::NEVER_CANCELLED;
use crate::render::Frame;
use crate::visibility::{BoxOutcome, Detail, Event, Method, RayPath};

#[test]
fn a_recording_replays_to_the_frame_that_was_drawn() {
    let world = built_in("glass").world;
    let request = frame_request(&world, &looking(dvec3(1.0, 1.0, 4.0), DVec3::ZERO), 40, 30);
    for &method in Method::VARIANTS {
        let request = request.by(method, Detail::Steps);
        let frame = draw(&world, &request);
        let steps = frame.trace.steps().unwrap().len();
        let after = |steps| {
            let mut partial = Frame::default();
            partial.replay(&frame, steps, &world, &request, &NEVER_CANCELLED).unwrap();
            partial
        };
        let covered_after = |steps| after(steps).buffer.covered().count();
        assert_eq!(after(steps).image, frame.image, "{method}");
        assert_eq!(covered_after(0), 0, "{method}");
        assert!((1..covered_after(steps)).contains(&covered_after(steps / 2)), "{method}");
    }
}

#[test]
fn lines_and_points_are_there_at_every_step() {
    let text = "v -1 -1 0\nv 1 -1 0\nv 0 0 0\nv -1 1 0\nv 1 1 0\nv 0 0.5 0\nf 1 2 3\nl 4 5\np 6\n";
    let world = Model::from_bytes("mixed.obj", text).unwrap().world;
    let request = frame_request(&world, &looking(dvec3(0.0, 0.0, 4.0), DVec3::ZERO), 40, 30);
    for &method in Method::VARIANTS {
        let request = request.by(method, Detail::Steps);
        let frame = draw(&world, &request);
        let mut partial = Frame::default();
        partial.replay(&frame, 0, &world, &request, &NEVER_CANCELLED).unwrap();
        let strokes_in = |frame: &Frame| frame.buffer.covered().filter(|(_, it)| it.primitive.index() > 0).count();
        assert!(strokes_in(&frame) > 10);
        assert_eq!(strokes_in(&partial), strokes_in(&frame), "{method}");
    }
}

#[test]
fn a_ray_that_is_cast_again_finds_the_same_hit_within_boxes_that_hold_it() {
    let world = built_in("snowmen").world;
    let request = frame_request(&world, &looking(dvec3(1.0, 2.0, 7.0), DVec3::Y), 40, 30);
    let request = request.by(Method::Raycast, Detail::Steps);
    let mut skipped = 0;
    for step in draw(&world, &request).trace.steps().unwrap() {
        let Event::RayCast { pixel, first_hit: Some(fragment), .. } = step.event else { panic!("{step:?}") };
        let path = RayPath::through(pixel, &request.geometry_stage(&world));
        let distance = path.hit.unwrap();
        assert_eq!(distance, request.view.distance_at(fragment.depth));
        for entered in path.boxes {
            match entered.outcome {
                BoxOutcome::Skipped => {
                    assert!(entered.entry > distance);
                    skipped += 1;
                }
                BoxOutcome::Tested { hit: Some(hit), .. } => {
                    assert!(entered.bounds.grown(1e-4).contains(path.ray.at(hit).as_vec3()));
                }
                _ => {}
            }
        }
    }
    assert!(skipped > 0);
}
