//! Stable sorting and grouping that share one compiled sort.
//!
//! The standard library compiles its sort again for each comparison, even inside a `collect` into a
//! `BTreeMap`, and a whole tree for each type of map. Those came to a quarter of this crate's code.
//! Inner loops still call the standard sorts, which are faster.

use std::cmp::Ordering;
use std::collections::BTreeMap;

/// As the slice's own `sort_by`.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let order = sorted_indices(items.len(), &|a, b| compare(&items[a], &items[b]));
    permute(order, &mut |a, b| items.swap(a, b));
}

/// As the slice's own `sort_by_key`.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

/// The distinct items, rising.
pub(crate) fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    sort_by(&mut items, T::cmp);
    items.dedup();
    items
}

/// The distinct keys, rising, each with its values in the order in which they came.
pub(crate) fn grouped<K: Ord, V>(mut pairs: Vec<(K, V)>) -> Vec<(K, Vec<V>)> {
    sort_by(&mut pairs, |a, b| a.0.cmp(&b.0));
    let mut groups: Vec<(K, Vec<V>)> = Vec::new();
    for (key, value) in pairs {
        match groups.last_mut() {
            Some((last, values)) if *last == key => values.push(value),
            _ => groups.push((key, vec![value])),
        }
    }
    groups
}

/// As `collect`, for a type of map whose insertion is compiled anyway.
pub(crate) fn map_of<K: Ord, V>(pairs: impl IntoIterator<Item = (K, V)>) -> BTreeMap<K, V> {
    let mut map = BTreeMap::new();
    map.extend(pairs);
    map
}

#[inline(never)]
fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

/// Brings the item at `sources[place]` to each `place`, one cycle of the permutation at a time.
#[inline(never)]
fn permute(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn they_agree_with_the_standard_library(keys in prop::collection::vec(0..9u8, 0..99)) {
            let pairs: Vec<(u8, usize)> = keys.iter().copied().zip(0..).collect();
            let (mut ours, mut standard) = (pairs.clone(), pairs.clone());
            sort_by_key(&mut ours, |pair| pair.0);
            standard.sort_by_key(|pair| pair.0);
            prop_assert_eq!(ours, standard);

            let mut groups = BTreeMap::<u8, Vec<usize>>::new();
            for &(key, value) in &pairs {
                groups.entry(key).or_default().push(value);
            }
            prop_assert!(distinct(keys).iter().eq(groups.keys()));
            prop_assert_eq!(map_of(pairs.clone()), BTreeMap::from_iter(pairs.clone()));
            prop_assert_eq!(grouped(pairs), Vec::from_iter(groups));
        }
    }
}
