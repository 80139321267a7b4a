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
    let order = order(items.len(), &|a, b| compare(&items[a], &items[b]));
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
        (group, if number.is_sign_negative() { !bits } else { bits | 1 << 63 })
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
    let packed = |(index, item): (usize, &T)| {
        let (high, low) = key(item);
        u128::from(high) << 96 | u128::from(low) << 32 | index as u128
    };
    let order = order_of_keys(items.iter().enumerate().map(packed).collect());
    permute(order, &mut |a, b| items.swap(a, b));
}

fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<u32> {
    let mut order: Vec<u32> = (0..count as u32).collect();
    order.sort_unstable_by(|&a, &b| compare(a as usize, b as usize).then(a.cmp(&b)));
    order
}

/// Each key ends in its item's index.
fn order_of_keys(mut keys: Vec<u128>) -> Vec<u32> {
    keys.sort_unstable();
    keys.iter().map(|&key| key as u32).collect()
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
        fn agrees_with_the_standard_stable_sort(drawn in prop::collection::vec((0..3u32, -4..4i32), 0..60)) {
            let items: Vec<_> = drawn.iter().zip(0..).map(|(&(group, n), id)| (group, f64::from(n) / 3.0, id)).collect();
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
