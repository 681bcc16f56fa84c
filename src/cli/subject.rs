//! What every command with a view starts from: a model, posed, with a camera before it.

use super::Failure;
use super::output::complain;
use crate::camera::Camera;
use crate::geometry::PixelRect;
use crate::load::{Progress, Request};
use crate::partition::Order;
use crate::render::{Model, Setup, Shot};
use crate::scene::Pose;
use crate::visibility::Method;

/// How many frames a command will draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Frames {
    One,
    Many,
}

pub(super) struct Subject {
    pub model: Model,
    pub camera: Camera,
    setup: Setup,
    pose: Pose,
    size: PixelRect,
    pixel_aspect: f64,
}

impl Subject {
    /// Loads the model, and prints its warnings.
    pub fn load(
        request: &Request,
        setup: Setup,
        size: PixelRect,
        pixel_aspect: f64,
        frames: Frames,
    ) -> Result<Self, Failure> {
        let order =
            if frames == Frames::One && setup.options.method != Method::Raycast { Order::File } else { Order::Spatial };
        let model = Model::load_in(order, request, &Progress::default())?;
        model.warnings().iter().for_each(|warning| complain(&format_args!("warning: {warning}")));
        if let Some(unknown) = setup.unknown_name(model.scene()) {
            return Err(Failure::Usage(unknown.to_string()));
        }
        let pose = setup.pose(model.scene());
        let camera = setup.framing.camera(
            model.scene(),
            &pose,
            f64::from(size.width()) * pixel_aspect / f64::from(size.height()),
        );
        Ok(Self { model, camera, setup, pose, size, pixel_aspect })
    }

    pub fn shot(&self) -> Shot {
        self.shot_from(&self.camera)
    }

    pub fn shot_from(&self, camera: &Camera) -> Shot {
        self.setup.shot(self.model.scene(), camera, &self.pose, self.size, self.pixel_aspect)
    }

    /// Aims at the model's middle, and backs away until it stays in the picture from every side.
    pub fn make_room_to_turn(&mut self) {
        let (scene, aspect) = (self.model.scene(), f64::from(self.size.width()) / f64::from(self.size.height()));
        let centre = self.setup.framing.target.unwrap_or(scene.to_file_space(self.pose.bounds(scene).centre()));
        self.camera.shift(centre - self.camera.target);
        let needed = |mut camera: Camera| {
            camera.fit(scene, &self.pose, aspect, |_| true);
            let (frame, off_centre) = (camera.frame(), centre - camera.target);
            let aside = (off_centre.dot(frame.right).abs() / aspect).max(off_centre.dot(frame.up).abs());
            (centre - camera.eye).dot(frame.forward) + aside / camera.slope()
        };
        let distance = self.circle(12).map(needed).fold(self.camera.distance(), f64::max);
        self.camera.zoom(self.camera.distance() / distance);
    }

    /// Cameras that circle the target about the up axis in equal steps, and end at the given one.
    pub fn circle(&self, steps: u32) -> impl Iterator<Item = Camera> + use<> {
        let last = self.camera;
        (0..steps).rev().map(move |left| {
            let turn =
                glam::DQuat::from_axis_angle(last.up, std::f64::consts::TAU * f64::from(left) / f64::from(steps));
            if left == 0 { last } else { Camera { eye: last.target + turn * (last.eye - last.target), ..last } }
        })
    }
}
