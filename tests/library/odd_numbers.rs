//! The numbers that a program's own faults produce.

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

/// Draws by each method, and checks that the drawn pixels are the ones that can be picked. Returns the fewest drawn.
fn pixels_drawn_and_picked(model: &Model, camera: &Camera) -> usize {
    let mut fewest = usize::MAX;
    for method in METHODS {
        let mut renderer = Renderer::new().with_method(method).with_samples(1);
        let image = renderer.render(model, camera, 20, 10).clone();
        assert_eq!((image.width(), image.height()), (20, 10));
        let mut drawn = 0;
        for y in 0..10 {
            for x in 0..20 {
                let [.., alpha] = image.pixel(x, y).unwrap();
                assert_eq!(renderer.pick(x, y).is_some(), alpha > 0, "{method:?} at {x},{y} from {camera:?}");
                drawn += usize::from(alpha > 0);
            }
        }
        fewest = fewest.min(drawn);
    }
    fewest
}

#[test]
fn any_camera_gives_a_picture_of_the_size_asked_for_in_which_what_shows_can_be_picked() {
    let model = model();
    for odd in NOT_FINITE.into_iter().chain([0.0, 1e-300, 1e-20, -1e17, 1e17, 1e30, 1e300]) {
        for projection in [Projection::Perspective, Projection::Orthographic] {
            let odd_eye = Camera::new([odd, 0.0, 0.0], [0.0; 3], [0.0, 1.0, 0.0]);
            let odd_target = Camera::new([1.0, 2.0, 3.0], [0.0, odd, 0.0], [0.0, 1.0, 0.0]);
            let odd_up = Camera::new([1.0, 2.0, 3.0], [0.0; 3], [0.0, 0.0, odd]);
            pixels_drawn_and_picked(&model, &odd_eye.with_projection(projection));
            pixels_drawn_and_picked(&model, &odd_target.with_projection(projection));
            let sound = model.camera(20, 10).with_projection(projection);
            pixels_drawn_and_picked(&model, &sound.with_near(Some(odd)));
            pixels_drawn_and_picked(&model, &sound.with_far(Some(odd)));
            // An up that has no direction gives way to y, so the model is still seen.
            assert!(pixels_drawn_and_picked(&model, &odd_up.with_projection(projection)) > 5, "{odd}");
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
