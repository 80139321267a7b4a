//! The boxes that a rising sweep has met and not yet passed, kept in upright lanes.
//!
//! In one list, each box would be tested against all that reach its height: against a whole row of a sieve's holes.

use super::Extent;

/// A lane is at least this many mean boxes wide, so that few boxes lie in more than one.
const BOXES_ACROSS: f64 = 3.0;
/// Fewer boxes than this for each lane would cost more in lists than they save in tests.
const BOXES_PER_LANE: f64 = 48.0;

#[derive(Clone, Copy)]
struct Entry {
    left: f64,
    right: f64,
    top: f64,
    number: u32,
    first_lane: u32,
}

pub struct Lanes {
    lanes: Vec<Vec<Entry>>,
    left: f64,
    lanes_per_mm: f64,
}

impl Lanes {
    /// Empty lanes that suit these boxes.
    pub fn new(boxes: impl Iterator<Item = Extent>) -> Self {
        let (mut all, mut widths, mut count) = (Extent::around([]), 0.0, 0.0);
        for extent in boxes {
            (all, widths, count) = (
                all.with(extent.min).with(extent.max),
                widths + extent.size().x,
                count + 1.0,
            );
        }
        let lanes = ((all.size().x * count / (BOXES_ACROSS * widths))
            .min(count / BOXES_PER_LANE)
            .min(count.sqrt()) as usize)
            .max(1);
        let lanes_per_mm = lanes as f64 / all.size().x;
        Self {
            lanes: (0..lanes).map(|_| Vec::with_capacity(16)).collect(),
            left: all.min.x,
            lanes_per_mm,
        }
    }

    #[inline]
    pub fn add(&mut self, Extent { min, max }: Extent, number: usize) {
        let (first, last) = self.span(min.x, max.x);
        let entry = Entry {
            left: min.x,
            right: max.x,
            top: max.y,
            number: number as u32,
            first_lane: first as u32,
        };
        self.lanes[first..=last]
            .iter_mut()
            .for_each(|lane| lane.push(entry));
    }

    /// Visits, once each, the boxes that reach `height` somewhere from `left` to `right`. The height never falls.
    #[inline]
    pub fn meet(&mut self, left: f64, right: f64, height: f64, mut visit: impl FnMut(usize)) {
        let (first, last) = self.span(left, right);
        for (lane, index) in self.lanes[first..=last].iter_mut().zip(first as u32..) {
            let mut kept = 0;
            for at in 0..lane.len() {
                // One branch, which is seldom taken, in place of several that cannot be predicted.
                let entry = lane[at];
                let reaches = entry.top >= height;
                lane[kept] = entry;
                kept += usize::from(reaches);
                let is_new = (entry.first_lane == index) | (first as u32 == index);
                if reaches & is_new & (entry.left <= right) & (left <= entry.right) {
                    visit(entry.number as usize);
                }
            }
            lane.truncate(kept);
        }
    }

    /// The first and the last lane from `left` to `right`.
    #[inline]
    fn span(&self, left: f64, right: f64) -> (usize, usize) {
        let lane =
            |x: f64| (((x - self.left) * self.lanes_per_mm) as usize).min(self.lanes.len() - 1);
        (lane(left), lane(right).max(lane(left)))
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec2;

    use super::*;

    #[test]
    fn each_pair_of_overlapping_boxes_meets_once() {
        let extent = |number: u32| {
            let (min, size) = (
                DVec2::new((number * 37 % 101).into(), (number / 20).into()),
                f64::from(number % 4),
            );
            Extent {
                min,
                max: min
                    + DVec2::new(
                        if number.is_multiple_of(97) {
                            60.0
                        } else {
                            size
                        },
                        size,
                    ),
            }
        };
        let boxes: Vec<Extent> = (0..1000).map(extent).collect();
        let mut lanes = Lanes::new(boxes.iter().copied());
        assert!(lanes.lanes.len() > 10);
        for (number, &extent) in boxes.iter().enumerate() {
            let mut met = Vec::new();
            lanes.meet(extent.min.x, extent.max.x, extent.min.y, |other| {
                met.push(other)
            });
            met.sort_unstable();
            assert!(
                met.into_iter()
                    .eq((0..number).filter(|&other| boxes[other].overlaps(extent)))
            );
            lanes.add(extent, number);
        }
    }
}
