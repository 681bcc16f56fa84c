//! What the methods record.

use glam::{DVec3, dvec3};
use strum::VariantArray;

use crate::fixtures::{built_in, draw, frame_request, looking};
use crate::parallel::NEVER_CANCELLED;
use crate::render::Frame;
use crate::visibility::{Detail, Method};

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
