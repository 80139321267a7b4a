//! Stable sorts that share one copy of their machinery.
//!
//! The standard library compiles its whole sort again for each type and comparison, about a kilobyte of download each
//! time. These sort integers that stand for the items, and then move each item once.

use std::cmp::Ordering;

/// Up to this many items, moving them one by one beats allocating keys.
const FEW: usize = 12;

pub fn ascending<T: Ord>(items: &mut [T]) {
    by(items, T::cmp);
}

pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut order: Vec<u32> = (0..items.len() as u32).collect();
    sort_indices(&mut order, &|a, b| compare(&items[a], &items[b]));
    permute(order, &mut |a, b| items.swap(a, b));
}

pub fn numbers(numbers: &mut [f64]) {
    by_number(numbers, |&number| number);
}

/// Faster than [`by`]. Numbers are in the order of [`f64::total_cmp`].
pub fn by_number<T>(items: &mut [T], number: impl Fn(&T) -> f64) {
    by_group(items, |item| (0, number(item)));
}

/// By group, and by number within each group.
pub fn by_group<T>(items: &mut [T], place: impl Fn(&T) -> (u32, f64)) {
    by_key(items, |item| {
        let (group, number) = place(item);
        let bits = number.to_bits();
        (
            group,
            if number.is_sign_negative() {
                !bits
            } else {
                bits | 1 << 63
            },
        )
    });
}

pub fn by_key<T>(items: &mut [T], key: impl Fn(&T) -> (u32, u64)) {
    if items.len() <= FEW {
        for next in 1..items.len() {
            let (own, mut at) = (key(&items[next]), next);
            while at > 0 && key(&items[at - 1]) > own {
                items.swap(at - 1, at);
                at -= 1;
            }
        }
        return;
    }
    let order = order_of_keys(&items.iter().map(key).collect::<Vec<_>>());
    permute(order, &mut |a, b| items.swap(a, b));
}

fn sort_indices(indices: &mut [u32], compare: &dyn Fn(usize, usize) -> Ordering) {
    indices.sort_unstable_by(|&a, &b| compare(a as usize, b as usize).then(a.cmp(&b)));
}

/// Sorts words that hold as much of a key as fits beside its index, and then the few keys that those cannot tell apart.
fn order_of_keys(keys: &[(u32, u64)]) -> Vec<u32> {
    let index_mask = u64::MAX >> (keys.len() as u64).leading_zeros();
    // The bits that all groups share are left out.
    let group_bits = u32::BITS
        - keys
            .iter()
            .fold(1, |varying, key| varying | key.0 ^ keys[0].0)
            .leading_zeros();
    let word = |(&(group, rest), index): (&(u32, u64), u64)| {
        (u64::from(group) << (u64::BITS - group_bits) | rest >> group_bits) & !index_mask | index
    };
    let mut words: Vec<u64> = keys.iter().zip(0..).map(word).collect();
    words.sort_unstable();
    let mut order: Vec<u32> = words
        .iter()
        .map(|word| (word & index_mask) as u32)
        .collect();
    let mut start = 0;
    for end in 1..=words.len() {
        if words
            .get(end)
            .is_none_or(|word| word ^ words[start] > index_mask)
        {
            if end - start > 1 {
                sort_indices(&mut order[start..end], &|a, b| keys[a].cmp(&keys[b]));
            }
            start = end;
        }
    }
    order
}

/// Brings the item at `order[place]` to each place.
fn permute(mut order: Vec<u32>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        loop {
            let from = std::mem::replace(&mut order[place], place as u32) as usize;
            if from == start {
                break;
            }
            swap(place, from);
            place = from;
        }
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn agrees_with_the_standard_stable_sort(drawn in prop::collection::vec((6..10u32, -4..4i32, 0..3u64), 0..60)) {
            let near = |n: i32, ulps: u64| f64::from_bits((f64::from(n) / 3.0).to_bits() + ulps);
            let items: Vec<_> = drawn.iter().zip(0..).map(|(&(group, n, ulps), id)| (group, near(n, ulps), id)).collect();
            let compare = |a: &(u32, f64, u32), b: &(u32, f64, u32)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1));
            let (mut expected, mut compared, mut keyed) = (items.clone(), items.clone(), items);
            expected.sort_by(compare);
            super::by(&mut compared, compare);
            super::by_group(&mut keyed, |item| (item.0, item.1));
            prop_assert_eq!(&compared, &expected);
            prop_assert_eq!(&keyed, &expected);
        }
    }
}
