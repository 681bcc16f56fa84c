//! A stable sort for code that is seldom run.
//!
//! The standard sorts are compiled anew for each use, and each copy takes as long to build as a small module. An
//! *indirect* sort orders indices, so one copy serves all, for the price of a call in each comparison.

use std::cmp::Ordering;

pub(crate) trait IndirectSort<T> {
    fn sort_indirectly_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn sort_indirectly_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.sort_indirectly_by(|one, other| key(one).cmp(&key(other)));
    }
}

impl<T> IndirectSort<T> for [T] {
    fn sort_indirectly_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let sources = sorted_indices(self.len(), &|one, other| compare(&self[one], &self[other]));
        permute(sources, &mut |one, other| self.swap(one, other));
    }
}

fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices = Vec::from_iter(0..count);
    indices.sort_by(|&one, &other| compare(one, other));
    indices
}

/// Brings to each place the item at its source, one cycle at a time. A place that is done becomes its own source.
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        while sources[place] != start {
            let source = sources[place];
            swap(place, source);
            sources[place] = place;
            place = source;
        }
        sources[place] = place;
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::fixtures::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn it_orders_as_the_standard_sort_does_even_among_equals(mut items in vec((0..9, any::<u8>()), 0..60)) {
            let mut expected = items.clone();
            expected.sort_by_key(|&(key, _)| key);
            items.sort_indirectly_by_key(|&(key, _)| key);
            prop_assert_eq!(items, expected);
        }
    }
}
