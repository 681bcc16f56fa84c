//! A survey in degrees of longitude and latitude, with heights in metres, would be a bare vertical line. So it is
//! turned into metres.

use glam::{DVec2, DVec3, Vec2Swizzles};

use super::extent::Extent;
use crate::load::source::Source;
use crate::scene::{AddedCloud, Array};

/// WGS 84's radius at the equator in metres, and the square of its eccentricity.
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_38;

/// A cloud that does not say so is taken to be in degrees only if it is so many times as high as it is wide, and lies
/// so many of its widths from zero.
const LEAST_SLENDERNESS: f64 = 400.0;
const LEAST_WIDTHS_FROM_ZERO: f64 = 10.0;

/// Which of a cloud's x and y is which angle.
#[derive(Clone, Copy)]
pub(super) enum Angles {
    LongitudeFirst,
    /// Only a longitude beyond 90° shows this.
    LatitudeFirst,
}

impl Angles {
    /// None unless the cloud is in degrees.
    pub fn of(extent: &Extent, source: &Source) -> Option<Self> {
        let size = (extent.high - extent.low).truncate();
        let is_a_bare_line = extent.is_of_a_survey
            && size.min_element() > 0.0
            && extent.whole_height > LEAST_SLENDERNESS * size.max_element()
            && extent.median.truncate().length() > LEAST_WIDTHS_FROM_ZERO * size.max_element();
        let greatest = extent.low.abs().max(extent.high.abs());
        let is_in_range = |angles: &Self| angles.at(greatest).cmple(DVec2::new(360.0, 90.0)).all();
        let orders = [Self::LongitudeFirst, Self::LatitudeFirst];
        orders.into_iter().find(is_in_range).filter(|_| source.is_geographic || is_a_bare_line)
    }

    /// The longitude and the latitude.
    pub fn at(self, position: DVec3) -> DVec2 {
        match self {
            Self::LongitudeFirst => position.truncate(),
            Self::LatitudeFirst => position.truncate().yx(),
        }
    }

    /// The projection is equirectangular, and true to scale at the origin.
    pub fn project(self, cloud: &mut AddedCloud, origin: DVec2, source: &mut Source) {
        for (axis, name) in ["longitude", "latitude"].into_iter().enumerate() {
            let numbers = cloud.positions().map(|position| self.at(position)[axis]).collect();
            cloud.add_field(Array { numbers, ..Array::empty(name, 1) });
        }
        let scale = metres_in_a_degree(origin.y);
        cloud.transform(|position| {
            let degrees = self.at(position) - origin;
            // A survey may cross the date line.
            let east = degrees.x - 360.0 * (degrees.x / 360.0).round();
            (degrees.with_x(east) * scale).extend(position.z)
        });
        source.warn(format_args!(
            "took x and y for degrees; they are given as metres east and north of longitude {}, latitude {}",
            origin.x, origin.y
        ));
    }
}

/// Of longitude and of latitude, by the ellipsoid's two radii of curvature.
fn metres_in_a_degree(latitude: f64) -> DVec2 {
    let (sine, cosine) = latitude.to_radians().sin_cos();
    let shrinking = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
    let east_west = EQUATORIAL_RADIUS / shrinking.sqrt();
    let north_south = east_west * (1.0 - ECCENTRICITY_SQUARED) / shrinking;
    DVec2::new(east_west * cosine, north_south) * 1_f64.to_radians()
}
