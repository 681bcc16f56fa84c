//! The rules for a point cloud in any file format: a blank colour is no colour, a site has z up, and a survey in
//! degrees of longitude and latitude is turned into metres. Drawn in degrees, it would be a bare vertical line.

use glam::{DVec2, DVec3, Vec2Swizzles};

use super::outliers::{evenly_spread, means_no_data, quantile};
use crate::data::{Array, Element, FieldPiece, FileConventions, Positions, Surface};
use crate::scene::FLAT_SITE_THICKNESS;

const LEAST_MAP_COORDINATE: f64 = 10_000.0;
const POSITIONS_SAMPLED: usize = 4096;
const FEWEST_IN_A_SURVEY: usize = 25;

/// A cloud whose file does not say that it is in degrees must be this many times as high as it is wide to be taken so.
const LEAST_SLENDERNESS: f64 = 400.0;
/// Such a cloud must also lie this many of its own widths from zero.
const LEAST_WIDTHS_FROM_ZERO: f64 = 10.0;

/// The radius of the WGS 84 ellipsoid at the equator, in metres.
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_38;

/// Applies the rules to one file's surface, if most of its primitives are points. `up` is the direction that the file
/// states, if any, and is set if the cloud shows which way is up. The first survey in degrees sets `origin`.
pub(super) fn apply(
    cloud: &mut Surface,
    file: FileConventions,
    up: &mut Option<DVec3>,
    origin: &mut Option<DVec2>,
    warnings: &mut Vec<String>,
) {
    let faces_and_lines = cloud.triangles.len() + cloud.lines.len();
    if cloud.points.len() <= faces_and_lines {
        return;
    }
    forget_blank_colours(cloud);
    let Some(extent) = Extent::of(&cloud.positions) else { return };
    if let Some(angles) = Angles::of(&extent, file).filter(|_| faces_and_lines == 0) {
        let origin = *origin.get_or_insert((angles.at(extent.median) * 100.0).round() / 100.0);
        project(cloud, angles, origin);
        *up = Some(DVec3::Z);
        warnings.push(format!(
            "took x and y for degrees; they are given as metres east and north of longitude {}, latitude {}",
            origin.x, origin.y
        ));
    } else if extent.is_of_a_site() {
        up.get_or_insert(DVec3::Z);
    }
}

/// A scan that was never coloured is all black or all white, and would not show on a terminal of that colour.
fn forget_blank_colours(cloud: &mut Surface) {
    let colours = &mut cloud.points.colours.values;
    let is_all = |is_blank: fn(&u8) -> bool| colours.iter().all(|[colour]| colour[..3].iter().all(is_blank));
    // Fractions that were truncated to bytes leave a few ones.
    if is_all(|&channel| channel <= 1) || is_all(|&channel| channel >= 254) {
        *colours = Vec::new();
    }
}

/// Applies an equirectangular projection that is true to scale at the origin, and keeps the degrees as fields.
fn project(cloud: &mut Surface, angles: Angles, origin: DVec2) {
    for (axis, name) in ["longitude", "latitude"].into_iter().enumerate() {
        let numbers = cloud.positions.iter().map(|position| angles.at(position)[axis]).collect();
        cloud
            .fields
            .push(FieldPiece { first: Element::Vertex.at(0), array: Array { numbers, ..Array::empty(name, 1) } });
    }
    let scale = metres_in_a_degree(origin.y);
    cloud.positions.move_all(|position| {
        let degrees = angles.at(position) - origin;
        // A survey may cross the date line.
        let east = degrees.x - 360.0 * (degrees.x / 360.0).round();
        (degrees.with_x(east) * scale).extend(position.z)
    });
}

/// Where most of a cloud lies, found from a sample of it.
struct Extent {
    /// `low` and `high` leave out the outer tenths along each axis, so that neither a tower nor an outlier counts.
    low: DVec3,
    high: DVec3,
    median: DVec3,
    /// The size along z, with nothing left out but the grid cells that have no data.
    whole_height: f64,
    /// Whether there are enough points to tell the shape, and they are not in order of height, as a borehole's are.
    is_of_a_survey: bool,
}

impl Extent {
    fn of(positions: &Positions) -> Option<Self> {
        let sample = evenly_spread(positions.len(), POSITIONS_SAMPLED).map(|vertex| positions.get(vertex));
        let sample = Vec::from_iter(sample.filter(|position| !means_no_data(position.z)));
        let along = |axis: usize| sample.iter().map(move |position| position[axis]);
        let lowest = along(2).reduce(f64::min)?;
        let highest = along(2).reduce(f64::max)?;
        let at = |fraction: f64| DVec3::from_array([0, 1, 2].map(|axis| quantile(along(axis), fraction)));
        let heights = || positions.iter().map(|position| position.z);
        let is_a_shaft = heights().is_sorted_by(|a, b| a < b) || heights().is_sorted_by(|a, b| a > b);
        Some(Self {
            low: at(0.1),
            high: at(0.9),
            median: at(0.5),
            whole_height: highest - lowest,
            is_of_a_survey: sample.len() >= FEWEST_IN_A_SURVEY && !is_a_shaft,
        })
    }

    /// PLY and the other mesh formats hold both objects, which mostly have y up, and sites: land, streets and
    /// buildings, which have z up. A site is flat, or else has the coordinates of a map.
    fn is_of_a_site(&self) -> bool {
        let size = self.high - self.low;
        let place = self.median.abs();
        let is_flat = size.z < FLAT_SITE_THICKNESS * size.x.min(size.y);
        let is_on_a_map = place.x.min(place.y) > LEAST_MAP_COORDINATE.max(place.z);
        self.is_of_a_survey && (is_flat || is_on_a_map)
    }
}

/// Says which of a cloud's x and y is the longitude.
#[derive(Clone, Copy)]
enum Angles {
    LongitudeFirst,
    /// This order can only be detected from a longitude beyond 90°.
    LatitudeFirst,
}

impl Angles {
    /// Returns `None` unless the cloud is in degrees.
    fn of(extent: &Extent, file: FileConventions) -> Option<Self> {
        let size = (extent.high - extent.low).truncate();
        let is_a_bare_line = extent.is_of_a_survey
            && size.min_element() > 0.0
            && extent.whole_height > LEAST_SLENDERNESS * size.max_element()
            && extent.median.truncate().length() > LEAST_WIDTHS_FROM_ZERO * size.max_element();
        let greatest = extent.low.abs().max(extent.high.abs());
        let is_in_range = |angles: &Self| angles.at(greatest).cmple(DVec2::new(360.0, 90.0)).all();
        let orders = [Self::LongitudeFirst, Self::LatitudeFirst];
        orders.into_iter().find(is_in_range).filter(|_| file.is_geographic || is_a_bare_line)
    }

    /// Returns a position's longitude and latitude.
    fn at(self, position: DVec3) -> DVec2 {
        match self {
            Self::LongitudeFirst => position.truncate(),
            Self::LatitudeFirst => position.truncate().yx(),
        }
    }
}

/// Returns the lengths of a degree of longitude and of latitude, by the ellipsoid's two radii of curvature.
fn metres_in_a_degree(latitude: f64) -> DVec2 {
    let (sine, cosine) = latitude.to_radians().sin_cos();
    let shrinking = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
    let east_west = EQUATORIAL_RADIUS / shrinking.sqrt();
    let north_south = east_west * (1.0 - ECCENTRICITY_SQUARED) / shrinking;
    DVec2::new(east_west * cosine, north_south) * 1_f64.to_radians()
}
