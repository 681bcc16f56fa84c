//! Statistics of a field's values: their range, with and without outliers, and their labels.

use std::collections::BTreeSet;

use super::colormap::CATEGORIES;
use crate::data::Array;

/// Percentiles are taken from a sample of about this many values.
const SAMPLE_SIZE: usize = 20_000;
/// At each end, at most one value in this many is an outlier, unless the outliers are all equal.
const RAREST_USUAL: usize = 50;
const FEWEST_WITH_OUTLIERS: usize = 20;
/// A gap separates outliers if it is more than this many times as wide as the range below it.
const WIDEST_GAP: f64 = 4.0;
const MOST_LABELS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ValueRange {
    pub low: f64,
    pub high: f64,
}

/// Says what a long tail of values is likely to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spread {
    /// In a scan, a tail is glints and stray returns.
    Noisy,
    /// In a result, a tail is the very peak that is of interest.
    Smooth,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    /// The range of the finite values, if there are any.
    pub extremes: Option<ValueRange>,
    /// The range without the outliers.
    pub usual: Option<ValueRange>,
    /// Whether some values are NaN or infinite.
    pub has_non_numbers: bool,
    pub is_whole: bool,
    /// The distinct values in ascending order. The list is empty unless they are a few whole numbers.
    pub labels: Vec<Label>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    pub value: i64,
    /// The index of the label's colour in the categorical colour map.
    pub category: usize,
}

impl ValueRange {
    /// Returns where a value lies between the two ends, from 0 to 1. If the ends are equal, their value is at 0.5.
    #[inline]
    pub fn fraction(self, value: f64) -> f64 {
        if self.low == self.high {
            return if value == self.low { 0.5 } else { f64::from(value > self.low) };
        }
        // Everything is halved, so that no difference overflows.
        ((value / 2.0 - self.low / 2.0) / (self.high / 2.0 - self.low / 2.0)).clamp(0.0, 1.0)
    }
}

impl Summary {
    /// Summarises one component, or the tuples' lengths if no component is given.
    pub(super) fn of(arrays: &[&Array], component: Option<usize>, spread: Spread) -> Self {
        let stride = arrays.iter().map(|array| array.len()).sum::<usize>() / SAMPLE_SIZE + 1;
        let mut summary = Self { is_whole: true, ..Self::default() };
        let mut range = ValueRange { low: f64::INFINITY, high: f64::NEG_INFINITY };
        let mut distinct = BTreeSet::new();
        let mut last = f64::NAN;
        let mut sample = Vec::new();
        for array in arrays {
            for value in (0..array.len()).map(|index| array.value(index, component)) {
                if !value.is_finite() {
                    summary.has_non_numbers = true;
                } else if value != last {
                    last = value;
                    range = ValueRange { low: range.low.min(value), high: range.high.max(value) };
                    summary.is_whole &= value as i64 as f64 == value;
                    if summary.is_whole && distinct.len() <= MOST_LABELS {
                        distinct.insert(value as i64);
                    }
                }
            }
            sample.extend(scattered(array.len(), stride).map(|index| array.value(index, component)));
        }
        if summary.is_whole && distinct.len() <= MOST_LABELS {
            summary.labels = labels(distinct);
        }
        if range.low <= range.high {
            summary.extremes = Some(range);
            summary.usual = Some(without_outliers(range, sample, spread));
        }
        summary
    }

    /// Summarises values whose extremes are known. An empty `sample` means that no value counts as an outlier.
    pub fn between(extremes: ValueRange, sample: Vec<f64>) -> Self {
        let usual = without_outliers(extremes, sample, Spread::Noisy);
        Self { extremes: Some(extremes), usual: Some(usual), ..Self::default() }
    }

    pub fn category_of(&self, value: i64) -> usize {
        match self.labels.binary_search_by_key(&value, |label| label.value) {
            Ok(index) => self.labels[index].category,
            Err(_) => own_category(value),
        }
    }
}

/// Returns one index in each stride (stratified sampling). At a fixed offset, all might lie along one edge of a grid.
fn scattered(count: usize, stride: usize) -> impl Iterator<Item = usize> {
    let place = move |number: usize| ((number as u32).wrapping_mul(0x9e37_79b9) >> 8) as usize % stride;
    (0..count.div_ceil(stride)).map(move |number| (number * stride + place(number)).min(count - 1))
}

fn without_outliers(extremes: ValueRange, mut sample: Vec<f64>, spread: Spread) -> ValueRange {
    sample.retain(|value| value.is_finite());
    if sample.len() < FEWEST_WITH_OUTLIERS {
        return extremes;
    }
    sample.sort_unstable_by(f64::total_cmp);
    let last = sample.len() - 1;
    sample[0] = extremes.low;
    sample[last] = extremes.high;
    let high = greatest_usual(&sample, spread);
    let negated: Vec<_> = sample.iter().rev().map(|value| -value).collect();
    let low = -greatest_usual(&negated, spread);
    if low < high { ValueRange { low, high } } else { extremes }
}

/// Returns the greatest of the sorted values that is not an outlier. Outliers lie beyond a wide gap, or else form a
/// tail that is far too long.
fn greatest_usual(sorted: &[f64], spread: Spread) -> f64 {
    let last = sorted.len() - 1;
    let rare = sorted.len().div_ceil(RAREST_USUAL);
    let low = sorted[rare];
    let is_before_gap = |&index: &usize| {
        let width = sorted[index] - low;
        width > 0.0 && sorted[index + 1] - sorted[index] > WIDEST_GAP * width
    };
    // Many copies of one extreme value, such as −9999, stand for missing data.
    let before_greatest = sorted.partition_point(|&value| value < sorted[last]).saturating_sub(1);
    let before_sentinel = Some(before_greatest).filter(|&index| index >= sorted.len() * 2 / 3);
    let end = before_sentinel.into_iter().chain(last - rare..last).filter(is_before_gap).min().unwrap_or(last);

    let percentile = sorted[end.min(last - rare)];
    let longest_tail = if spread == Spread::Noisy { 1.0 } else { 10.0 };
    let has_long_tail = percentile > low && sorted[end] - percentile > longest_tail * (percentile - low);
    if has_long_tail { percentile } else { sorted[end] }
}

/// Gives each label a colour. It is the same in every file, unless a smaller label has taken it and another is free.
fn labels(values: BTreeSet<i64>) -> Vec<Label> {
    let mut is_taken = [false; CATEGORIES];
    let mut labels = Vec::new();
    for value in values {
        let own = own_category(value);
        let mut from_its_own = (own..own + CATEGORIES).map(|category| category % CATEGORIES);
        let category = from_its_own.find(|&category| !is_taken[category]).unwrap_or(own);
        is_taken[category] = true;
        labels.push(Label { value, category });
    }
    labels
}

fn own_category(value: i64) -> usize {
    value.rem_euclid(CATEGORIES as i64) as usize
}
