//! Poses, cameras, buffers and the widget.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use hither::{
    Association, Axis, ColorDepth, Colormap, Cull, DefectKind, ErrorKind, Glyphs, Method, Model, ParseError, Pose,
    Projection, Renderer, Section, Shading, Viewport, ViewportState,
};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::StatefulWidget;
use strum::VariantArray;

use crate::{FRONT, MIDDLE, SIDE, assert_near, cube, draw, from_the_front};

/// From the front, the first hides the second.
fn two_cubes() -> Model {
    Model::from_meshes(&[cube("near", [0.0; 3]), cube("far", [0.0, 0.0, -5.0])]).unwrap()
}

/// The depth in the middle, once the pose has been changed.
fn depth_after(renderer: &mut Renderer, change: impl FnOnce(&mut Pose)) -> f32 {
    change(renderer.pose_mut());
    draw(renderer, &two_cubes());
    let depth = renderer.depths()[(MIDDLE * SIDE + MIDDLE) as usize];
    (depth * 100.0).round() / 100.0
}

#[test]
fn hiding_overrules_showing_until_the_name_is_forgotten() {
    let renderer = &mut Renderer::new();
    assert_eq!(depth_after(renderer, |pose| pose.hide("nothing")), 9.0);
    assert_eq!(depth_after(renderer, |pose| pose.hide("near")), 14.0);
    assert_eq!(depth_after(renderer, |pose| pose.show("#0")), 14.0);
    assert_eq!(depth_after(renderer, |pose| pose.forget("near")), 9.0);
    assert_eq!(depth_after(renderer, |pose| pose.forget("#0")), 9.0);
    assert_eq!(depth_after(renderer, |pose| pose.isolate("far")), 14.0);
    assert_eq!(depth_after(renderer, |pose| pose.hide("far")), f32::INFINITY);
    assert_eq!(depth_after(renderer, Pose::show_all), 9.0);
}

#[test]
fn defect_marks_follow_the_model_that_is_drawn() {
    let open = Model::from_bytes("open.obj", "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    let mut marking = Renderer::new().with_defect_marks(hither::DefectMarks::On);
    let mut plain = Renderer::new();
    for (model, has_defects) in [(&open, true), (&two_cubes(), false), (&open, true)] {
        let camera = model.camera(SIDE, SIDE);
        assert_eq!(marking.render(model, &camera, SIDE, SIDE) != plain.render(model, &camera, SIDE, SIDE), has_defects);
    }
}

#[test]
fn a_cubes_folds_are_creases_only_while_the_crease_angle_is_below_a_right_angle() {
    let model = Model::from_mesh(&cube("cube", [0.0; 3])).unwrap();
    let picture = |degrees| {
        let mut renderer = Renderer::new().with_edges(hither::Edges::Creases).with_crease_angle(degrees);
        renderer.render(&model, &model.camera(64, 64), 64, 64).clone()
    };
    assert!(picture(89.0) == picture(f64::NAN), "a number that is not finite leaves the default of 35°");
    assert!(picture(89.0) != picture(91.0));
    assert!(picture(91.0) == picture(1e9));
}

#[test]
fn a_name_takes_in_all_that_its_object_holds() {
    let text = "v -1 -1 0\nv 1 -1 0\nv 0 1 0\no man\ng hat\nf 1 2 3\n";
    let model = Model::from_bytes("man.obj", text).unwrap();
    let mut renderer = Renderer::new();
    let mut shows_after = |change: fn(&mut Pose)| {
        change(renderer.pose_mut());
        draw(&mut renderer, &model);
        renderer.pick(MIDDLE, MIDDLE).is_some()
    };
    assert!(!shows_after(|pose| pose.hide("man")));
    assert!(shows_after(|pose| pose.show("man/hat")));
    assert!(shows_after(|pose| pose.hide("man")));
    assert!(!shows_after(|pose| pose.forget("man/hat")));
}

#[test]
fn a_renderers_camera_frames_what_its_pose_shows() {
    let mut renderer = Renderer::new();
    assert_eq!(renderer.camera(&two_cubes(), 4, 3), two_cubes().camera(4, 3));
    renderer.pose_mut().isolate("far");
    let [.., z] = renderer.camera(&two_cubes(), 4, 3).target();
    assert!((-6.0..-4.0).contains(&z), "{z}");
}

#[test]
fn moves_add_up_and_unusable_ones_do_nothing() {
    let renderer = &mut Renderer::new();
    assert_eq!(depth_after(renderer, |pose| pose.move_by("near", [0.0, 0.0, 1.0])), 8.0);
    assert_eq!(depth_after(renderer, |pose| pose.move_by("near", [0.0, 0.0, 2.0])), 6.0);
    for odd in [f64::NAN, f64::INFINITY, 1e300] {
        assert_eq!(depth_after(renderer, |pose| pose.move_by("near", [odd, 0.0, 0.0])), 6.0);
        assert_eq!(depth_after(renderer, |pose| pose.set_section(Some(Section::keeping_below(Axis::Z, odd)))), 6.0);
    }
    assert_eq!(depth_after(renderer, |pose| pose.move_by("near", [3.0, 0.0, 0.0])), 14.0);
}

#[test]
fn a_section_has_a_cap_that_is_drawn_and_picked() {
    let renderer = &mut Renderer::new();
    assert_eq!(depth_after(renderer, |pose| pose.set_section(Some(Section::keeping_below(Axis::Z, 0.25)))), 9.75);
    let cap = renderer.pick(MIDDLE, MIDDLE).unwrap();
    assert_eq!((cap.object, cap.normal), (0, Some([0.0, 0.0, 1.0])));
    assert_near(cap.point[2], 0.25);

    let above = Some(Section::keeping_above(Axis::X, 0.5));
    assert_eq!(depth_after(renderer, |pose| pose.set_section(above)), f32::INFINITY);
    assert_eq!(depth_after(renderer, |pose| pose.set_section(None)), 9.0);
}

#[test]
fn the_buffers_say_what_picking_says_at_every_pixel() {
    let model = two_cubes();
    let mut renderer = Renderer::new();
    assert_eq!((renderer.depths(), renderer.faces()), (vec![], vec![]));
    for (shading, samples) in [(Shading::Smooth, 1), (Shading::Smooth, 3), (Shading::Wire, 1)] {
        renderer.set_shading(shading);
        renderer.set_samples(Some(samples));
        renderer.render(&model, &model.camera(30, 20), 30, 20);
        let (depths, faces) = (renderer.depths(), renderer.faces());
        assert_eq!([depths.len(), faces.len()], [600; 2]);
        assert!(faces.contains(&Some(FRONT)) && faces.contains(&None));
        for index in 0..600 {
            let hit = renderer.pick(index as u32 % 30, index as u32 / 30);
            assert_eq!(faces[index], hit.as_ref().map(|hit| hit.face));
            match hit {
                Some(hit) => assert_near(depths[index].into(), hit.depth),
                None => assert_eq!(depths[index], f32::INFINITY),
            }
        }
    }
}

#[test]
fn the_near_and_far_planes_clip() {
    let camera = from_the_front().with_projection(Projection::Perspective);
    let object_seen = |near, far| {
        let mut renderer = Renderer::new();
        renderer.render(&two_cubes(), &camera.with_near(near).with_far(far), SIDE, SIDE);
        renderer.pick(MIDDLE, MIDDLE).map(|hit| hit.object)
    };
    assert_eq!(object_seen(Some(12.0), None), Some(1));
    assert_eq!(object_seen(None, Some(8.0)), None);
    assert_eq!(object_seen(Some(12.0), Some(8.0)), None);
    assert_eq!(object_seen(Some(0.0), Some(-1.0)), Some(0));
    assert_eq!(object_seen(Some(f64::NAN), Some(f64::INFINITY)), Some(0));
}

#[test]
fn up_is_the_meshs_until_the_camera_is_given_another() {
    let camera = Model::from_mesh(&cube("cube", [0.0; 3]).with_up([0.0, 0.0, 3.0])).unwrap().camera(4, 3);
    assert_eq!(camera.up(), [0.0, 0.0, 1.0]);
    assert_eq!(camera.with_up([-2.0, 0.0, 0.0]).up(), [-1.0, 0.0, 0.0]);
    assert_eq!(camera.with_up([0.0; 3]), camera);
}

#[test]
fn a_widgets_shading_changes_while_its_camera_stays() {
    let model = two_cubes();
    let area = Rect::new(0, 0, 30, 12);
    let cells = |state: &mut ViewportState| {
        let mut buffer = Buffer::empty(area);
        Viewport::new(&model).render(area, &mut buffer, state);
        buffer
    };
    let mut state = ViewportState::default();
    let smooth = cells(&mut state);
    state.renderer_mut().set_shading(Shading::Normals);
    assert_ne!(cells(&mut state), smooth);
    assert_eq!(cells(&mut state), cells(&mut ViewportState::new(Renderer::new().with_shading(Shading::Normals))));
}

fn assert_names_are_read_back<T: VariantArray + Display + FromStr<Err = ParseError> + PartialEq + Debug>() {
    for choice in T::VARIANTS {
        assert_eq!(choice.to_string().parse::<T>().as_ref(), Ok(choice));
        assert_eq!(choice.to_string().to_uppercase().parse::<T>().as_ref(), Ok(choice));
    }
    assert!(!"\x1b[2J".parse::<T>().unwrap_err().to_string().contains('\x1b'));
}

#[test]
fn every_enum_is_parsed_from_what_it_displays() {
    assert_names_are_read_back::<Association>();
    assert_names_are_read_back::<Axis>();
    assert_names_are_read_back::<ColorDepth>();
    assert_names_are_read_back::<Colormap>();
    assert_names_are_read_back::<Cull>();
    assert_names_are_read_back::<DefectKind>();
    assert_names_are_read_back::<ErrorKind>();
    assert_names_are_read_back::<Glyphs>();
    assert_names_are_read_back::<Method>();
    assert_names_are_read_back::<Projection>();
    assert_names_are_read_back::<Shading>();
}
