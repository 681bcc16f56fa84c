//! What holds for a point cloud in any format: a blank colour is none, degrees are no lengths, and a site has z up.

use glam::{DAffine3, DVec2, DVec3};

use crate::load::source::Source;
use crate::scene::{AddedCloud, Array, means_no_data};

/// WGS 84's radius at the equator in metres, and the square of its eccentricity.
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_38;

const POSITIONS_SAMPLED: usize = 4096;
const FEWEST_IN_A_SURVEY: usize = 25;
/// Its size along z, over the lesser of those along x and y.
const FLATTEST_OBJECT: f64 = 0.5;
const LEAST_MAP_COORDINATE: f64 = 10_000.0;
/// A cloud that does not say so is taken to be in degrees only if it is so many times as high as it is wide, and lies
/// so many of its widths from zero.
const LEAST_SLENDERNESS: f64 = 200.0;
const LEAST_WIDTHS_FROM_ZERO: f64 = 10.0;

/// It is kept from one file to the next, so that the tiles of a survey lie side by side.
#[derive(Default)]
pub(in crate::load) struct CloudConventions {
    /// The longitude and the latitude from which metres are counted.
    origin: Option<DVec2>,
}

impl CloudConventions {
    pub fn apply(&mut self, mut cloud: AddedCloud, source: &mut Source) {
        if has_blank_colours(&cloud) {
            cloud.forget_colours();
        }
        if let Some(middle) = middle_in_degrees(&cloud, source) {
            self.project(&mut cloud, middle, source);
            source.up = Some(DVec3::Z);
        } else if is_a_site(&cloud) {
            source.up.get_or_insert(DVec3::Z);
        }
    }

    /// The projection is equirectangular, and true to scale at the origin.
    fn project(&mut self, cloud: &mut AddedCloud, middle: DVec2, source: &mut Source) {
        let origin = *self.origin.get_or_insert((middle * 100.0).round() / 100.0);
        for (axis, name) in ["longitude", "latitude"].into_iter().enumerate() {
            let numbers = cloud.positions().map(|position| position[axis]).collect();
            cloud.add_field(Array { numbers, ..Array::empty(name, 1) });
        }
        let scale = DAffine3::from_scale(metres_in_a_degree(origin.y).extend(1.0));
        cloud.transform(scale * DAffine3::from_translation(-origin.extend(0.0)));
        source.warn(format_args!(
            "took x and y for degrees; they are given as metres east and north of longitude {}, latitude {}",
            origin.x, origin.y
        ));
    }
}

/// A scan that was never coloured is all black or all white, and would not show on a terminal of that colour.
fn has_blank_colours(cloud: &AddedCloud) -> bool {
    let is_all = |is_blank: fn(&u8) -> bool| cloud.colours().iter().all(|colour| colour[..3].iter().all(is_blank));
    // Fractions that were cut down to bytes leave a few ones.
    is_all(|&channel| channel <= 1) || is_all(|&channel| channel >= 254)
}

/// PLY and the other formats of meshes hold both objects, which mostly have y up, and sites: land, streets and
/// buildings, which have z up. A site is flat, or else has the coordinates of a map.
fn is_a_site(cloud: &AddedCloud) -> bool {
    // Without the outer tenths, so that neither a tower nor an outlier counts.
    let [x, y, z] = [0, 1, 2].map(|axis| {
        let mut values = Vec::from_iter(sample_of(cloud).map(|position| position[axis]));
        values.sort_unstable_by(f64::total_cmp);
        let tenth = values.len() / 10;
        values.get(tenth).map_or(0.0..0.0, |&low| low..values[values.len() - 1 - tenth])
    });
    let width = (x.end - x.start).min(y.end - y.start);
    let is_flat = z.end - z.start < FLATTEST_OBJECT * width;
    let is_on_a_map = x.start.abs().min(y.start.abs()) > LEAST_MAP_COORDINATE.max(z.start.abs());
    cloud.positions().len() >= FEWEST_IN_A_SURVEY && (is_flat || is_on_a_map)
}

fn sample_of(cloud: &AddedCloud) -> impl Iterator<Item = DVec3> {
    cloud.sample(POSITIONS_SAMPLED).filter(|position| !means_no_data(position.z))
}

/// The longitude and the latitude of its middle. None unless it is in degrees.
fn middle_in_degrees(cloud: &AddedCloud, source: &Source) -> Option<DVec2> {
    let low = sample_of(cloud).reduce(DVec3::min)?;
    let high = sample_of(cloud).reduce(DVec3::max)?;
    let middle = low.midpoint(high).truncate();
    let size = high - low;

    let are_angles = low.abs().max(high.abs()).truncate().cmple(DVec2::new(360.0, 90.0)).all();
    let width = size.truncate().max_element();
    let is_a_bare_line = cloud.positions().len() >= FEWEST_IN_A_SURVEY
        && size.truncate().min_element() > 0.0
        && size.z > LEAST_SLENDERNESS * width
        && middle.length() > LEAST_WIDTHS_FROM_ZERO * width;
    (are_angles && (source.is_geographic || is_a_bare_line) && !cloud.has_faces_or_lines()).then_some(middle)
}

/// Of longitude and of latitude, by the ellipsoid's two radii of curvature.
fn metres_in_a_degree(latitude: f64) -> DVec2 {
    let (sine, cosine) = latitude.to_radians().sin_cos();
    let shrinking = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
    let east_west = EQUATORIAL_RADIUS / shrinking.sqrt();
    let north_south = east_west * (1.0 - ECCENTRICITY_SQUARED) / shrinking;
    DVec2::new(east_west * cosine, north_south) * 1_f64.to_radians()
}
