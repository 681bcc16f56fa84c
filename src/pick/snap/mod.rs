//! Snapping: finding the vertex or the edge that the user meant, near where they aimed, and measuring between two such.
//!
//! A pixel of a terminal may be a fiftieth of the model, so the point under it is no place to measure from.

mod neighbourhood;
mod reading;
mod search;
#[cfg(test)]
mod tests;

use glam::{DVec2, DVec3};

pub(crate) use reading::{Estimate, Reading};
pub(crate) use search::snap;

use super::record::HitRecord;
use crate::camera::View;
use crate::scene::ObjectId;

/// Where the user pointed. Lengths are in heights of a pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aim {
    pub position: DVec2,
    /// How far off they may be.
    pub error: f64,
    /// How far away a vertex or an edge may be.
    pub reach: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Snap {
    pub object: ObjectId,
    /// In scene space.
    pub point: DVec3,
    pub feature: Feature,
    /// The aim's error and its reach, as lengths in the scene.
    error: f64,
    reach: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Feature {
    /// Others may be too close to be told from it. `spread` is how far they are along each axis.
    Vertex {
        spread: DVec3,
    },
    Edge {
        ends: [DVec3; 2],
    },
    /// The normal is zero if the faces are too small for one to stand for the surface.
    Face {
        normal: DVec3,
    },
}

impl Snap {
    /// On a face, where it was picked.
    pub fn unsnapped(record: &HitRecord, view: &View, aim: Aim) -> Option<Self> {
        let surface = record.surface?;
        let pixel_size = view.pixel_size_at(surface.point);
        Some(Self {
            object: record.object,
            point: surface.point,
            feature: Feature::Face { normal: surface.normal.unwrap_or_default() },
            error: aim.error * pixel_size,
            reach: aim.reach * pixel_size,
        })
    }

    /// For when its object is moved.
    pub fn shift(&mut self, by: DVec3) {
        self.point += by;
        if let Feature::Edge { ends } = &mut self.feature {
            *ends = ends.map(|end| end + by);
        }
    }
}
