//! A camera that goes round its target.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::{Camera, Fit};
use crate::scene::{Pose, Scene};

/// From how many sides a model that will turn is fitted.
const SIDES_FITTED: u32 = 12;

impl Camera {
    /// Cameras that circle the target about the up axis in equal steps, and end at this one.
    pub(crate) fn circle(self, steps: u32) -> impl Iterator<Item = Self> {
        (0..steps).rev().map(move |steps_left| self.turned(TAU * f64::from(steps_left) / f64::from(steps)))
    }

    /// With no angle it stays the same to the last bit.
    fn turned(self, radians: f64) -> Self {
        if radians == 0.0 {
            return self;
        }
        let turn = DQuat::from_axis_angle(self.up, radians);
        Self { eye: self.target + turn * (self.eye - self.target), ..self }
    }

    /// From its target: at least its own, and enough for the model to stay in the picture from every side.
    pub(super) fn distance_to_turn_at(&self, scene: &Scene, pose: &Pose, aspect: f64, fit: Fit) -> f64 {
        let mut distance = self.distance();
        for mut fitted in self.circle(SIDES_FITTED) {
            fitted.fit(scene, pose, aspect, fit, |_| true);
            distance = distance.max(fitted.distance_when_aimed_at(self.target, aspect));
        }
        distance
    }

    /// How far from a point it must be, once it is moved to aim at that, to see all that it sees now.
    fn distance_when_aimed_at(&self, point: DVec3, aspect: f64) -> f64 {
        let basis = self.basis();
        let off_centre = point - self.target;
        let across = off_centre.dot(basis.right).abs() / aspect;
        let upwards = off_centre.dot(basis.up).abs();
        let ahead = (point - self.eye).dot(basis.forward);
        ahead + across.max(upwards) / self.tan_half_fov()
    }
}
