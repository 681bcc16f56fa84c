//! The rules for a point cloud in any file format: a blank colour is no colour, a site has z up, and a survey in
//! degrees of longitude and latitude is turned into metres. Drawn in degrees, it would be a bare vertical line.

use glam::{DVec2, DVec3, Vec2Swizzles};

use super::outliers::{evenly_spread, means_no_data, quantile};
use crate::data::{Array, Element, FieldPiece, FileConventions, Surface};
use crate::scene::FLAT_SITE_THICKNESS;

const LEAST_MAP_COORDINATE: f64 = 10_000.0;
const POSITIONS_SAMPLED: usize = 4096;
const FEWEST_IN_A_SURVEY: usize = 25;

/// A cloud whose file does not say that it is in degrees must be this many times as high as it is wide to be taken so.
const LEAST_SLENDERNESS: f64 = 400.0;
/// It must also lie this many of its own widths from zero.
const LEAST_WIDTHS_FROM_ZERO: f64 = 10.0;

/// The radius of the WGS 84 ellipsoid at the equator, in metres.
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_38;

/// How much a surface held at some moment.
#[derive(Clone, Copy)]
pub(super) struct Counts {
    vertices: usize,
    points: usize,
    coloured_points: usize,
    faces_and_lines: usize,
}

impl Counts {
    pub fn of(surface: &Surface) -> Self {
        Self {
            vertices: surface.positions.len(),
            points: surface.points.len(),
            coloured_points: surface.points.colours.values.len(),
            faces_and_lines: surface.triangles.len() + surface.lines.len(),
        }
    }

    pub fn primitives(self) -> usize {
        self.points + self.faces_and_lines
    }
}

/// The points that one file has added to a surface.
pub(super) struct AddedCloud<'a> {
    surface: &'a mut Surface,
    start: Counts,
}

impl<'a> AddedCloud<'a> {
    /// Returns `None` unless most of the primitives that were added since `start` are points.
    pub fn since(start: Counts, surface: &'a mut Surface) -> Option<Self> {
        let now = Counts::of(surface);
        (now.points - start.points > now.faces_and_lines - start.faces_and_lines).then_some(Self { surface, start })
    }

    fn has_faces_or_lines(&self) -> bool {
        Counts::of(self.surface).faces_and_lines > self.start.faces_and_lines
    }

    fn positions(&self) -> impl ExactSizeIterator<Item = DVec3> {
        (self.start.vertices..self.surface.positions.len()).map(|vertex| self.surface.positions.get(vertex))
    }

    /// A scan that was never coloured is all black or all white, and would not show on a terminal of that colour.
    fn forget_blank_colours(&mut self) {
        let all_colours = &mut self.surface.points.colours.values;
        let colours = all_colours.get(self.start.points..).unwrap_or_default().as_flattened();
        let is_all = |is_blank: fn(&u8) -> bool| colours.iter().all(|colour| colour[..3].iter().all(is_blank));
        // Fractions that were truncated to bytes leave a few ones.
        if is_all(|&channel| channel <= 1) || is_all(|&channel| channel >= 254) {
            all_colours.truncate(self.start.coloured_points);
        }
    }

    /// Applies an equirectangular projection that is true to scale at the origin, and keeps the degrees as fields.
    fn project(&mut self, angles: Angles, origin: DVec2) {
        let first = Element::Vertex.at(self.start.vertices as u32);
        for (axis, name) in ["longitude", "latitude"].into_iter().enumerate() {
            let numbers = self.positions().map(|position| angles.at(position)[axis]).collect();
            self.surface.fields.push(FieldPiece { first, array: Array { numbers, ..Array::empty(name, 1) } });
        }
        let scale = metres_in_a_degree(origin.y);
        self.surface.positions.move_from(self.start.vertices, |position| {
            let degrees = angles.at(position) - origin;
            // A survey may cross the date line.
            let east = degrees.x - 360.0 * (degrees.x / 360.0).round();
            (degrees.with_x(east) * scale).extend(position.z)
        });
    }
}

/// This state is kept from one file to the next, so that the tiles of a survey lie side by side.
#[derive(Default)]
pub(super) struct CloudConventions {
    /// The longitude and the latitude from which metres are counted.
    origin: Option<DVec2>,
}

impl CloudConventions {
    /// `up` is the direction that the file states, if any. It is set if the cloud shows which way is up.
    pub fn apply(
        &mut self,
        mut cloud: AddedCloud,
        file: FileConventions,
        up: &mut Option<DVec3>,
        warnings: &mut Vec<String>,
    ) {
        cloud.forget_blank_colours();
        let Some(extent) = Extent::of(&cloud) else { return };
        if let Some(angles) = Angles::of(&extent, file).filter(|_| !cloud.has_faces_or_lines()) {
            let origin = *self.origin.get_or_insert((angles.at(extent.median) * 100.0).round() / 100.0);
            cloud.project(angles, origin);
            *up = Some(DVec3::Z);
            warnings.push(format!(
                "took x and y for degrees; they are given as metres east and north of longitude {}, latitude {}",
                origin.x, origin.y
            ));
        } else if extent.is_of_a_site() {
            up.get_or_insert(DVec3::Z);
        }
    }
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
    fn of(cloud: &AddedCloud) -> Option<Self> {
        let sampled = evenly_spread(cloud.positions().len(), POSITIONS_SAMPLED);
        let sample = sampled.map(|index| cloud.surface.positions.get(cloud.start.vertices + index));
        let sample = Vec::from_iter(sample.filter(|position| !means_no_data(position.z)));
        let along = |axis: usize| sample.iter().map(move |position| position[axis]);
        let lowest = along(2).reduce(f64::min)?;
        let highest = along(2).reduce(f64::max)?;
        let at = |fraction: f64| DVec3::from_array([0, 1, 2].map(|axis| quantile(along(axis), fraction)));
        let heights = || cloud.positions().map(|position| position.z);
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
