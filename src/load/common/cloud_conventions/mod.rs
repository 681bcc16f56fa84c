//! What holds for a point cloud in any format: a blank colour is none, degrees are no lengths, and a site has z up.

mod degrees;
mod extent;

use glam::{DVec2, DVec3};

use self::degrees::Angles;
use self::extent::Extent;
use crate::load::source::Source;
use crate::scene::AddedCloud;

/// Its size along z, over the lesser of those along x and y.
const FLATTEST_OBJECT: f64 = 1.0 / 3.0;
const LEAST_MAP_COORDINATE: f64 = 10_000.0;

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
        let Some(extent) = Extent::of(&cloud) else { return };
        if let Some(angles) = Angles::of(&extent, source).filter(|_| !cloud.has_faces_or_lines()) {
            let origin = *self.origin.get_or_insert((angles.at(extent.median) * 100.0).round() / 100.0);
            angles.project(&mut cloud, origin, source);
            source.up = Some(DVec3::Z);
        } else if is_a_site(&extent) {
            source.up.get_or_insert(DVec3::Z);
        }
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
fn is_a_site(extent: &Extent) -> bool {
    let size = extent.high - extent.low;
    let place = extent.median.abs();
    let is_flat = size.z < FLATTEST_OBJECT * size.x.min(size.y);
    let is_on_a_map = place.x.min(place.y) > LEAST_MAP_COORDINATE.max(place.z);
    extent.is_of_a_survey && (is_flat || is_on_a_map)
}
