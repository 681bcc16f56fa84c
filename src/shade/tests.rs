use fearless_simd::Level;
use glam::DVec3;
use proptest::prelude::*;

use super::compose::shade_with;
use super::{BackFaces, Image, ShaderInput};
use crate::fixtures::{built_in, directions, draw, every_level, frame_request, looking, seeded};
use crate::raster::Cull;

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn shading_is_the_same_on_every_instruction_set_and_whether_eight_at_once_or_one_by_one(direction in directions()) {
        for (name, samples) in [("showcase", 1), ("showcase", 2), ("glass", 1), ("rooms", 1)] {
            let world = built_in(name).world;
            let mut request = frame_request(&world, &looking(direction * 6.0, DVec3::Y), 300, 120);
            request.settings.visibility.cull = Cull::Back;
            let buffer = draw(&world, &request).buffer;
            let shaded = |level, back_faces| {
                let mut input = ShaderInput { samples, ..request.shader_input(&world.scene, &buffer) };
                input.settings.back_faces = back_faces;
                let mut image = Image::default();
                shade_with(level, &input, &mut image);
                image
            };
            let expected = shaded(Level::new(), BackFaces::Alike);
            prop_assert!(expected.as_rgba().iter().filter(|&&byte| byte > 0).count() > 2000, "{name}");
            for level in every_level() {
                prop_assert!(shaded(level, BackFaces::Alike) == expected, "{name}, {level:?}");
                // No back shows, but marking them sends every fragment the long way.
                prop_assert!(shaded(level, BackFaces::Marked) == expected, "{name}, {level:?}");
            }
        }
    }
}
