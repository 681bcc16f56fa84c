//! A splat's *footprint* is its image: a Gaussian in two dimensions (Zwicker and others, 2001).

use glam::{DVec3, Vec2, Vec3};

use crate::camera::ClipTransform;
use crate::colour::Rgb;
use crate::raster::Fragment;
use crate::render::request::FrameRequest;
use crate::scene::{Colouring, PrimitiveId, Scene, Section, SplatCloud};

/// In standard deviations. Beyond this a splat counts for nothing.
pub(super) const REACH: f32 = 3.0;
/// Of the filter that keeps a small splat from falling between the pixels' centres, in square pixels.
const FILTER_VARIANCE: f32 = 0.2;
/// In half pictures from the middle. Further out, the projection's slope would smear a splat over everything.
const STEEPEST_VIEW: f32 = 1.3;
const FAINTEST: f32 = 1.0 / 8192.0;

#[derive(Clone, Copy)]
pub(super) struct Footprint {
    pub centre: Vec2,
    /// The Gaussian's exponent is x·dx² + y·dx·dy + z·dy².
    pub exponent: Vec3,
    /// At its centre.
    pub alpha: f32,
    pub fragment: Fragment,
    pub colour: Rgb,
    /// The first that it covers, and the one after the last.
    pub columns: [u16; 2],
    pub rows: [u16; 2],
}

pub(super) struct Projector<'a> {
    cloud: &'a SplatCloud,
    centres: &'a [Vec3],
    first_id: u32,
    offset: Vec3,
    section: Option<Section>,
    transform: ClipTransform,
    colouring: Option<Colouring>,
    scene: &'a Scene,
}

impl<'a> Projector<'a> {
    pub fn new(cloud: &'a SplatCloud, scene: &'a Scene, request: &FrameRequest) -> Self {
        Self {
            cloud,
            centres: &scene.positions[cloud.first_vertex..],
            first_id: (scene.triangles.len() + scene.lines.len() + cloud.first_point) as u32,
            offset: request.pose.offset(cloud.object),
            section: request.pose.section,
            transform: request.view.transform,
            colouring: request.colouring,
            scene,
        }
    }

    /// None if it shows in no pixel. It is clipped whole, by its centre.
    #[inline(always)]
    pub fn project(&self, index: usize) -> Option<Footprint> {
        let transform = &self.transform;
        let position = self.centres[index] + self.offset;
        let clip = transform.to_clip(position);
        let is_cut_away = self.section.is_some_and(|section| section.height(position) < 0.0);
        if is_cut_away || clip.distance < transform.near || clip.distance > transform.far {
            return None;
        }
        let screen = transform.to_screen(clip);
        let centre = Vec2::new(screen.x, screen.y);

        // The rows of the projection's Jacobian: how fast the image moves as the point does.
        let [mut across, mut down, forward] = transform.rows;
        if transform.is_perspective() {
            let limit = transform.half_size * STEEPEST_VIEW;
            let aside = (centre - transform.half_size).max(-limit).min(limit);
            across = (across - forward * aside.x) * -screen.depth;
            down = (down - forward * aside.y) * -screen.depth;
        }
        let splat = &self.cloud.splats[index];
        let spread_across = splat.times(across);
        let covariance = spread_across.dot(down);
        let own = Vec2::new(spread_across.dot(across), splat.times(down).dot(down));
        let variances = own + FILTER_VARIANCE;
        let own_determinant = (own.element_product() - covariance * covariance).max(0.0);
        let per_determinant = (own_determinant + FILTER_VARIANCE * (own.element_sum() + FILTER_VARIANCE)).recip();

        // The filter spreads a splat, and must not add to it (Yu and others, 2024).
        let [red, green, blue, opacity] = splat.colour;
        let alpha = f32::from(opacity) / 255.0 * (own_determinant * per_determinant).sqrt();
        let radii = variances.map(f32::sqrt) * REACH;
        let columns = centres_within(centre.x, radii.x, 2.0 * transform.half_size.x);
        let rows = centres_within(centre.y, radii.y, 2.0 * transform.half_size.y);
        if !(alpha >= FAINTEST && columns[0] < columns[1] && rows[0] < rows[1]) {
            return None;
        }

        let primitive = PrimitiveId(self.first_id + index as u32);
        Some(Footprint {
            centre,
            exponent: Vec3::new(-0.5 * variances.y, covariance, -0.5 * variances.x) * per_determinant,
            alpha,
            fragment: Fragment { depth: screen.depth, primitive },
            colour: self.colouring.as_ref().map_or([red, green, blue], |by| self.colour_by(by, primitive)),
            columns,
            rows,
        })
    }

    #[inline(never)]
    fn colour_by(&self, colouring: &Colouring, id: PrimitiveId) -> Rgb {
        colouring.colour(colouring.corner_values(id, self.scene).at(DVec3::X), self.scene)
    }
}

/// Along one side of a picture: the first pixel whose centre is within a radius, and the one after the last.
#[inline(always)]
fn centres_within(centre: f32, radius: f32, side: f32) -> [u16; 2] {
    [centre - radius, centre + radius].map(|end| (end + 0.5).min(side) as u16)
}
