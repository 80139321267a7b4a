//! Work on many items at once, with results in order. The only user of rayon's iterators, so that the binary holds
//! one copy of their machinery.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rayon::prelude::*;

use crate::progress::{Cancelled, Meter};

/// Small items that go to a thread together. Far fewer cost more in locks than in work; far more leave threads idle.
const RUN: usize = 1024;

/// After this many results a thread waits until they are taken, so that a slow taker does not fill the memory.
const BACKLOG: usize = 64;

/// The result of `work` for each index below `count`.
pub fn map<T: Send + Sync>(count: usize, work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    map_until(count, work, |_| false)
}

/// [`map`] that stops at the first error by index, whatever the number of threads.
pub fn try_map<T: Send + Sync, E: Send + Sync>(
    count: usize,
    work: &(dyn Fn(usize) -> Result<T, E> + Sync),
) -> Result<Vec<T>, E> {
    let mut all = Vec::with_capacity(count);
    for result in map_until(count, work, Result::is_err) {
        all.push(result?);
    }
    Ok(all)
}

/// [`map`] that counts each index as a unit of progress, and skips the rest once cancelled.
pub fn map_metered<T: Send + Sync>(
    count: usize,
    meter: &Meter,
    work: &(dyn Fn(usize) -> T + Sync),
) -> Result<Vec<T>, Cancelled> {
    try_map(count, &|index| meter.tick().map(|()| work(index)))
}

pub fn for_each<T: Send>(items: &mut [T], work: &(dyn Fn(&mut T) + Sync)) {
    let items: Vec<Mutex<&mut T>> = items.iter_mut().map(Mutex::new).collect();
    for_each_until(items.len(), &|index| {
        work(&mut locked(&items[index]));
        false
    });
}

/// Hands `take` the result of `work` for each index in order, while later ones are still being made. So a step that
/// must go in order does not leave the other threads idle. `take` holds a lock, and must not work in parallel itself.
pub fn stream<T: Send>(
    count: usize,
    work: &(dyn Fn(usize) -> T + Sync),
    take: &mut (dyn FnMut(T) + Send),
) {
    let slots: Vec<Mutex<Option<T>>> = (0..count).map(|_| Mutex::new(None)).collect();
    let taker = Mutex::new((0, take));
    let take_ready = |waits: bool| {
        let Some(mut taker) = (if waits {
            Some(locked(&taker))
        } else {
            taker.try_lock().ok()
        }) else {
            return;
        };
        let (next, take) = &mut *taker;
        while let Some(result) = slots.get(*next).and_then(|slot| locked(slot).take()) {
            take(result);
            *next += 1;
        }
    };
    for_each_until(count, &|index| {
        let result = work(index);
        *locked(&slots[index]) = Some(result);
        take_ready(index % BACKLOG == BACKLOG - 1);
        false
    });
    take_ready(true);
}

/// [`stream`] for items too small to hand out singly.
pub fn stream_runs<T: Send>(
    count: usize,
    work: &(dyn Fn(Range<usize>) -> T + Sync),
    take: &mut (dyn FnMut(T) + Send),
) {
    stream(
        count.div_ceil(RUN),
        &|run| work(run * RUN..count.min((run + 1) * RUN)),
        take,
    );
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn map_until<T: Send + Sync>(
    count: usize,
    work: &(dyn Fn(usize) -> T + Sync),
    is_last: fn(&T) -> bool,
) -> Vec<T> {
    let slots: Vec<OnceLock<T>> = (0..count).map(|_| OnceLock::new()).collect();
    for_each_until(count, &|index| {
        is_last(slots[index].get_or_init(|| work(index)))
    });
    let mut results = Vec::with_capacity(count);
    for slot in slots {
        results.extend(slot.into_inner());
    }
    results
}

/// Each thread takes the next index. Layers differ so much in cost that halving the range leaves threads idle.
fn for_each_until(count: usize, is_last: &(dyn Fn(usize) -> bool + Sync)) {
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count);
    (0..rayon::current_num_threads().min(count))
        .into_par_iter()
        .for_each(|_| {
            if std::iter::from_fn(take).any(is_last) {
                next.fetch_max(count, Relaxed);
            }
        });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_and_the_lowest_error_wins() {
        let mut taken = Vec::new();
        stream_runs(50_000, &|run| run, &mut |run| taken.extend(run));
        assert!(taken.into_iter().eq(0..50_000));
        assert_eq!(
            try_map(1000, &|index| if index % 7 == 6 {
                Err(index)
            } else {
                Ok(())
            }),
            Err(6)
        );
    }
}
