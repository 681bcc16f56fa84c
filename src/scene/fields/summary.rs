//! What a field's values come to: their range, with and without outliers, and their labels.

use std::collections::BTreeSet;

use super::array::Array;
use super::colormap::CATEGORIES;

/// Percentiles are taken from about so many values.
const SAMPLE_SIZE: usize = 20_000;
/// At most one in so many values at each end is an outlier.
const RAREST_USUAL: usize = 50;
const FEWEST_WITH_OUTLIERS: usize = 20;
const MOST_LABELS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ValueRange {
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    /// Of the finite values. None if there is none.
    pub extremes: Option<ValueRange>,
    /// The same without outliers.
    pub usual: Option<ValueRange>,
    /// Whether some are NaN or infinite.
    pub has_non_numbers: bool,
    pub is_whole: bool,
    /// Each value that occurs, in order. Empty unless they are few whole numbers.
    pub labels: Vec<Label>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    pub value: i64,
    /// Which of the categorical colours it has.
    pub category: usize,
}

impl ValueRange {
    /// Where a value lies between the two ends, from 0 to 1. If those are the same, that is the middle.
    #[inline]
    pub fn fraction(self, value: f64) -> f64 {
        if self.low == self.high {
            return if value == self.low { 0.5 } else { f64::from(value > self.low) };
        }
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

impl Summary {
    /// Of one component, or else of the lengths.
    pub(super) fn of(arrays: &[&Array], component: Option<usize>) -> Self {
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
            summary.usual = Some(without_outliers(range, sample));
        }
        summary
    }

    /// Of values whose extremes are known. `sample` is empty if none is to count as an outlier.
    pub(in crate::scene) fn between(extremes: ValueRange, sample: Vec<f64>) -> Self {
        Self { extremes: Some(extremes), usual: Some(without_outliers(extremes, sample)), ..Self::default() }
    }

    pub fn category_of(&self, value: i64) -> usize {
        match self.labels.binary_search_by_key(&value, |label| label.value) {
            Ok(index) => self.labels[index].category,
            Err(_) => own_category(value),
        }
    }
}

/// One index in each stride. Their places vary, or all might lie along one edge of a grid.
fn scattered(count: usize, stride: usize) -> impl Iterator<Item = usize> {
    let place = move |number: usize| ((number as u32).wrapping_mul(0x9e37_79b9) >> 8) as usize % stride;
    (0..count.div_ceil(stride)).map(move |number| (number * stride + place(number)).min(count - 1))
}

/// An *outlier* is further beyond the 2nd or the 98th percentile than those two are from each other. An end that has
/// some moves in to its percentile.
fn without_outliers(extremes: ValueRange, mut sample: Vec<f64>) -> ValueRange {
    sample.retain(|value| value.is_finite());
    if sample.len() < FEWEST_WITH_OUTLIERS {
        return extremes;
    }
    sample.sort_unstable_by(f64::total_cmp);
    let rare = sample.len().div_ceil(RAREST_USUAL);
    let low = sample[rare];
    let high = sample[sample.len() - 1 - rare];
    let width = high - low;
    if width == 0.0 {
        return extremes;
    }
    ValueRange {
        low: if low - extremes.low > width { low } else { extremes.low },
        high: if extremes.high - high > width { high } else { extremes.high },
    }
}

/// A label has the same colour in every file, unless a lesser one has taken that and another is free.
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
