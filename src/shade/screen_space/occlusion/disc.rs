//! Where each pixel looks.

use glam::{DVec2, IVec2, Vec2};

use crate::camera::View;
use crate::scene::Scene;

pub(super) const TAPS: usize = 64;
/// The radius is this fraction of the picture's height, or of the model's radius if that is less.
const RADIUS_OF_PICTURE: f64 = 0.11;
const RADIUS_OF_MODEL: f64 = 0.22;
/// In pixels.
const LEAST_RADIUS: f64 = 2.0;

pub(super) struct Disc {
    /// In pixels across and down.
    pub radius: Vec2,
    /// The same in the scene's units; under perspective, at a distance of one.
    pub size: f32,
    pub taps: [IVec2; TAPS],
}

impl Disc {
    /// The taps lie on a golden spiral, and crowd towards the middle, where narrow cavities are.
    pub fn new(view: &View, scene: &Scene) -> Self {
        let of_model = scene.radius() * view.scale_at_bulk(scene) * RADIUS_OF_MODEL;
        let down = (f64::from(view.height) * RADIUS_OF_PICTURE).min(of_model).max(LEAST_RADIUS);
        let across = (down * view.scale.x / view.scale.y).min(view.width.into()).max(LEAST_RADIUS);
        let radius = DVec2::new(across, down);

        let golden_angle = std::f64::consts::PI * (3.0 - 5.0_f64.sqrt());
        let taps = std::array::from_fn(|number| {
            let length = 1.0 + (radius - 1.0) * (number + 1) as f64 / TAPS as f64;
            (DVec2::from_angle(number as f64 * golden_angle) * length).round().as_ivec2()
        });
        Self { radius: radius.as_vec2(), size: (down / view.scale.y) as f32, taps }
    }
}
