//! Keeps the background of a texture atlas from bleeding into its mipmap.
//!
//! A scan's texture is many small UV islands on a background of any colour. At a terminal's size one
//! texel of the mipmap spans whole islands, and the background between them would tint the model. So the coarser levels
//! are averaged again, from only the texels that faces cover.

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use super::sampler::Wrap;
use super::texture::{LevelMut, Texture, weighted_by_alpha};

/// Faces may share texels, but a texture that they cover this many times over is not treated as an atlas.
const MOST_OVERDRAW: usize = 16;
/// How far a corner may lie outside the image, in texels.
const OVERHANG: f32 = 2.0;
const FULL: u8 = u8::MAX;

/// How much of each texel of one mipmap level is covered by faces, from 0 to [`FULL`].
pub(crate) struct Coverage {
    width: usize,
    height: usize,
    texels: Vec<u8>,
    /// How many more texels and rows may be rasterised before [`MOST_OVERDRAW`] is reached.
    work_left: usize,
}

impl Coverage {
    /// Returns an empty coverage of the texture's finest level.
    pub fn of(texture: &Texture) -> Self {
        let [width, height] = texture.size().to_array().map(|side| side as usize);
        Self { width, height, texels: vec![0; width * height], work_left: MOST_OVERDRAW * width * height }
    }

    /// Covers the texels whose centres are inside a triangle, where (1, 1) is the image's bottom right. Returns `None`
    /// if the triangle shows that the texture is not an atlas.
    pub fn add(&mut self, corners: [Vec2; 3], wrap: [Wrap; 2]) -> Option<()> {
        let size = Vec2::new(self.width as f32, self.height as f32);
        let centroid = corners.iter().sum::<Vec2>() / 3.0;
        let repeat =
            Vec2::from_array([0, 1].map(|axis| if wrap[axis] == Wrap::Repeat { centroid[axis].floor() } else { 0.0 }));
        let mut corners = corners.map(|corner| (corner - repeat) * size);
        let is_within =
            |corner: &Vec2| corner.cmpge(Vec2::splat(-OVERHANG)).all() && corner.cmple(size + OVERHANG).all();
        if !corners.iter().all(is_within) {
            return None;
        }
        // A face may be smaller than a texel.
        let middle = ((centroid - repeat) * size).min(size - 1.0);
        self.texels[middle.y as usize * self.width + middle.x as usize] = FULL;

        corners.sort_unstable_by(|a, b| a.y.total_cmp(&b.y));
        let [top, side, bottom] = corners;
        let first_centre_from = |position: f32, limit: usize| ((position + 0.5) as usize).min(limit);
        for row in first_centre_from(top.y, self.height)..first_centre_from(bottom.y, self.height) {
            let y = row as f32 + 0.5;
            let x_on = |from: Vec2, to: Vec2| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y);
            let long_edge = x_on(top, bottom);
            let short_edge = if y <= side.y { x_on(top, side) } else { x_on(side, bottom) };
            let [left, right] =
                [long_edge.min(short_edge), long_edge.max(short_edge)].map(|x| first_centre_from(x, self.width));
            self.work_left = self.work_left.checked_sub(1 + right - left)?;
            self.texels[row * self.width..][left..right].fill(FULL);
        }
        Some(())
    }

    pub fn is_whole(&self) -> bool {
        !self.texels.contains(&0)
    }

    /// Returns the indices of the four texels that make up texel (`x`, `y`) of the next coarser level.
    #[inline]
    fn four_under(&self, x: usize, y: usize) -> [usize; 4] {
        let [left, right] = [2 * x, (2 * x + 1).min(self.width - 1)];
        let [top, bottom] = [2 * y, (2 * y + 1).min(self.height - 1)].map(|row| row * self.width);
        [top + left, top + right, bottom + left, bottom + right]
    }

    fn halved(&self) -> Self {
        let width = self.width.div_ceil(2);
        let height = self.height.div_ceil(2);
        let mut texels = vec![0; width * height];
        texels.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
            for (x, texel) in row.iter_mut().enumerate() {
                let sum: u32 = self.four_under(x, y).iter().map(|&index| u32::from(self.texels[index])).sum();
                // Rounding must not make a partly covered texel empty or full.
                let is_whole = sum == 4 * u32::from(FULL);
                *texel = if is_whole { FULL } else { (sum.div_ceil(4) as u8).min(FULL - 1) };
            }
        });
        Self { width, height, texels, work_left: 0 }
    }

    /// Returns the index and the coverage of a texel and of each of its neighbours.
    fn around(&self, x: usize, y: usize) -> impl Iterator<Item = (usize, u8)> {
        let columns = x.saturating_sub(1)..self.width.min(x + 2);
        let rows = y.saturating_sub(1)..self.height.min(y + 2);
        let indices = rows.flat_map(move |row| columns.clone().map(move |column| row * self.width + column));
        indices.map(|index| (index, self.texels[index]))
    }
}

impl Texture {
    /// Rebuilds the mipmap from the covered texels alone. The finest level does not change.
    pub fn leave_out_background(&mut self, mut finer: Coverage) {
        for number in 1..self.level_count() {
            let coverage = finer.halved();
            let [above, mut level] = self.two_levels_from(number - 1);
            let under = |x, y| finer.four_under(x, y).map(|index| (index, finer.texels[index]));
            let partly_covered =
                changes(&coverage, |x, y, covered| (covered > 0).then(|| mean(&above, under(x, y)))?);
            level.set(partly_covered);
            // The bilinear filter reaches one texel beyond an island.
            let bordering =
                changes(&coverage, |x, y, covered| (covered == 0).then(|| mean(&level, coverage.around(x, y)))?);
            level.set(bordering);
            finer = coverage;
        }
    }
}

/// Returns the index and new value of each texel that is not fully covered and for which `value` gives one.
fn changes(coverage: &Coverage, value: impl Fn(usize, usize, u8) -> Option<Vec4> + Sync) -> Vec<(usize, Vec4)> {
    let value = &value;
    let rows = coverage.texels.par_chunks(coverage.width).enumerate();
    rows.flat_map_iter(|(y, row)| {
        let not_whole = row.iter().enumerate().filter(|&(_, &covered)| covered < FULL);
        not_whole.filter_map(move |(x, &covered)| Some((y * coverage.width + x, value(x, y, covered)?)))
    })
    .collect()
}

/// Returns the mean of some texels, weighted by their coverage, or `None` if none is covered.
#[inline]
fn mean(level: &LevelMut, texels: impl IntoIterator<Item = (usize, u8)>) -> Option<Vec4> {
    let mut colours = Vec4::ZERO;
    let mut alphas = 0.0;
    let mut total = 0.0;
    for (index, covered) in texels.into_iter().filter(|&(_, covered)| covered > 0) {
        let texel = level.get(index);
        let weight = f32::from(covered);
        colours += weighted_by_alpha(texel) * weight;
        alphas += texel.w * weight;
        total += weight;
    }
    (total > 0.0).then(|| (colours / colours.w).with_w(alphas / total))
}
