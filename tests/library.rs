//! The public API, given the numbers that a program's own faults produce.

use hither::{Camera, Method, Model, Projection, Renderer};

const NOT_FINITE: [f64; 3] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY];
const METHODS: [Method; 7] = [
    Method::ZBuffer,
    Method::Bsp,
    Method::Painter,
    Method::DepthSort,
    Method::Scanline,
    Method::Warnock,
    Method::Raycast,
];

fn model() -> Model {
    Model::from_bytes("odds.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 3 4\nl 2 4\np 3\n").unwrap()
}

#[test]
fn a_change_by_no_finite_amount_leaves_the_camera_alone() {
    let first = model().camera(40, 30);
    for odd in NOT_FINITE {
        let mut camera = first.with_fov(odd);
        camera.orbit(odd, 1.0);
        camera.pan(1.0, odd);
        [odd, 0.0, -1.0].into_iter().for_each(|factor| camera.zoom(factor));
        assert_eq!(camera, first);
    }
}

#[test]
fn any_camera_gives_a_picture_of_the_size_asked_for() {
    let model = model();
    for odd in NOT_FINITE.into_iter().chain([0.0, 1e-300, 1e30, 1e300]) {
        let cameras = [
            Camera::new([odd, 0.0, 0.0], [0.0; 3], [0.0, 1.0, 0.0]),
            Camera::new([1.0, 2.0, 3.0], [0.0, odd, 0.0], [0.0, 1.0, 0.0]),
            Camera::new([1.0, 2.0, 3.0], [0.0; 3], [0.0, 0.0, odd]),
        ];
        for camera in cameras.into_iter().flat_map(|camera| [camera, camera.with_projection(Projection::Orthographic)])
        {
            for method in METHODS {
                let mut renderer = Renderer::new().with_method(method);
                assert_eq!(renderer.render(&model, &camera, 20, 10).as_rgba().len(), 20 * 10 * 4);
                assert!(renderer.pick(10, 5).is_none_or(|hit| hit.names == ["odds"]));
            }
        }
    }
}

#[test]
fn a_picture_may_have_no_pixels() {
    let model = model();
    for (method, [width, height]) in
        METHODS.into_iter().flat_map(|method| [[0, 0], [0, 5], [5, 0]].map(|size| (method, size)))
    {
        let mut renderer = Renderer::new().with_method(method);
        assert!(renderer.render(&model, &model.camera(width, height), width, height).as_rgba().is_empty());
        assert_eq!([renderer.pick(0, 0), renderer.pick(u32::MAX, u32::MAX)], [None, None]);
    }
}
