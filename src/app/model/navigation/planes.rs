//! How far one key moves the near or the far plane.

use crate::app::model::step::Step;
use crate::camera::View;

/// Where the model is, along the view axis.
#[derive(Clone, Copy)]
pub(super) struct ModelSpan {
    pub distance: f64,
    pub radius: f64,
}

/// Neither plane goes more than half way to the other, so they never meet.
pub(super) fn moved_near_plane(view: &View, model: ModelSpan, step: Step) -> f64 {
    moved_plane(view.near, model, step).min(view.far - (view.far - view.near) / 2.0)
}

pub(super) fn moved_far_plane(view: &View, model: ModelSpan, step: Step) -> f64 {
    moved_plane(view.far, model, step).max(view.near + (view.far - view.near) / 2.0)
}

/// Close to the model a plane moves in small steps, to slice it. Far from it, precision goes by ratios.
fn moved_plane(distance: f64, model: ModelSpan, step: Step) -> f64 {
    let radius = model.radius;
    let is_at_the_model = (distance - model.distance).abs() < radius && distance > radius / 5.0;
    if is_at_the_model || distance <= 0.0 {
        distance + step.sign() * radius / 10.0
    } else {
        (distance * 1.5_f64.powf(step.sign())).clamp(radius * 1e-9, radius * 1e9)
    }
}
