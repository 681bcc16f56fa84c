//! Where most of a cloud lies, from a sample of it.

use glam::DVec3;

use crate::scene::{AddedCloud, means_no_data};

const POSITIONS_SAMPLED: usize = 4096;
const FEWEST_IN_A_SURVEY: usize = 25;

pub(super) struct Extent {
    /// Along each axis these leave out the outer tenths, so that neither a tower nor an outlier counts.
    pub low: DVec3,
    pub high: DVec3,
    pub median: DVec3,
    /// Along z, with nothing left out but the cells that have no data.
    pub whole_height: f64,
    /// Whether it has enough points for its shape to tell anything, and they are not in order of height as a shaft's are.
    pub is_of_a_survey: bool,
}

impl Extent {
    pub fn of(cloud: &AddedCloud) -> Option<Self> {
        let sample = Vec::from_iter(cloud.sample(POSITIONS_SAMPLED).filter(|position| !means_no_data(position.z)));
        let last = sample.len().checked_sub(1)?;
        let sorted = [0, 1, 2].map(|axis| {
            let mut coordinates = Vec::from_iter(sample.iter().map(|position| position[axis]));
            coordinates.sort_unstable_by(f64::total_cmp);
            coordinates
        });
        let at = |place: usize| DVec3::from_array(sorted.each_ref().map(|coordinates| coordinates[place]));
        let heights = || cloud.positions().map(|position| position.z);
        let is_a_shaft = heights().is_sorted_by(|a, b| a < b) || heights().is_sorted_by(|a, b| a > b);
        Some(Self {
            low: at(last / 10),
            high: at(last - last / 10),
            median: at(last / 2),
            whole_height: at(last).z - at(0).z,
            is_of_a_survey: sample.len() >= FEWEST_IN_A_SURVEY && !is_a_shaft,
        })
    }
}
