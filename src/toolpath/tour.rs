//! Visits things in turn, always the nearest next.

use glam::DVec2;

use crate::sort;

/// Things that are still to be visited, each of which can be entered at some points.
pub struct Tour {
    /// Sorted by x, so that a search can stop early on both sides.
    entries: Vec<(DVec2, usize)>,
    visited: Vec<bool>,
    /// The entries of visited things that searches have stepped over since the last clean-up.
    wasted: usize,
}

impl Tour {
    /// Each entry is a point and the index of its thing, which is under `count`.
    pub fn new(mut entries: Vec<(DVec2, usize)>, count: usize) -> Self {
        sort::by_number(&mut entries, |entry| entry.0.x);
        Self {
            entries,
            visited: vec![false; count],
            wasted: 0,
        }
    }

    /// Visits the thing with the nearest entry to `from`.
    pub fn next(&mut self, from: DVec2) -> Option<usize> {
        if self.wasted > self.entries.len() {
            self.entries.retain(|entry| !self.visited[entry.1]);
            self.wasted = 0;
        }
        let (left, right) = self
            .entries
            .split_at(self.entries.partition_point(|entry| entry.0.x < from.x));
        let (mut best, mut least) = (None, f64::INFINITY);
        for step in 0.. {
            let within = |entry: &&(DVec2, usize)| (entry.0.x - from.x).powi(2) < least;
            let pair =
                [left.iter().nth_back(step), right.get(step)].map(|entry| entry.filter(within));
            if pair == [None, None] {
                break;
            }
            for &(at, thing) in pair.into_iter().flatten() {
                if self.visited[thing] {
                    self.wasted += 1;
                } else if at.distance_squared(from) < least {
                    (best, least) = (Some(thing), at.distance_squared(from));
                }
            }
        }
        self.visited[best?] = true;
        best
    }
}
