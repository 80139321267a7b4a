//! A k-d tree for nearest points.
//!
//! It is our own because clouds and ray casting hang their own sums and boxes on its halves, and because a scan asks it
//! millions of questions, which must not allocate.

use std::ops::Range;

use glam::DVec3;

use super::Bounds;

/// Smaller leaves spend the time on descending, larger ones on points that are too far.
const LEAF_POINTS: usize = 12;

/// A point that a search found.
#[derive(Clone, Copy, Debug)]
pub struct Near {
    /// Its place in the tree's order.
    pub slot: usize,
    pub distance_squared: f64,
}

/// A run of slots, and its number among all nodes.
#[derive(Clone, Copy)]
pub struct Node {
    pub id: usize,
    start: usize,
    end: usize,
}

impl Node {
    pub fn root(count: usize) -> Self {
        Self {
            id: 1,
            start: 0,
            end: count,
        }
    }

    /// More than the highest id under a root of `count` points.
    pub fn id_limit(count: usize) -> usize {
        2 * count.div_ceil(LEAF_POINTS).next_power_of_two()
    }

    pub fn slots(self) -> Range<usize> {
        self.start..self.end
    }

    /// None for a leaf.
    pub fn halves(self) -> Option<[Self; 2]> {
        let (Self { id, start, end }, middle) = (self, self.start.midpoint(self.end));
        (end - start > LEAF_POINTS).then_some([
            Self {
                id: 2 * id,
                start,
                end: middle,
            },
            Self {
                id: 2 * id + 1,
                start: middle,
                end,
            },
        ])
    }
}

/// Points in an order that keeps near ones together.
#[derive(Debug)]
pub struct Tree {
    /// Each point with its index in the order given.
    entries: Vec<(DVec3, usize)>,
    /// The axis and the coordinate at which each node is halved.
    splits: Vec<(usize, f64)>,
}

impl Tree {
    pub fn new(points: impl IntoIterator<Item = DVec3>) -> Self {
        let entries: Vec<_> = points.into_iter().zip(0..).collect();
        let mut tree = Self {
            splits: vec![(0, 0.0); Node::id_limit(entries.len())],
            entries,
        };
        tree.split(tree.root());
        tree
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn point(&self, slot: usize) -> DVec3 {
        self.entries[slot].0
    }

    /// Where the point in `slot` stood in the order given.
    pub fn index(&self, slot: usize) -> usize {
        self.entries[slot].1
    }

    /// The slot of the point that is nearest to `point`, if one is within `reach`.
    pub fn nearest_within(&self, point: DVec3, reach: f64) -> Option<usize> {
        let mut best = None;
        self.search(
            self.root(),
            point,
            &mut (reach * reach),
            &mut |near, limit| {
                (best, *limit) = (Some(near.slot), near.distance_squared);
            },
        );
        best
    }

    /// Fills `found` with the `count` points that are nearest to `point`, nearest first.
    pub fn nearest(&self, point: DVec3, count: usize, found: &mut Vec<Near>) {
        found.clear();
        self.search(
            self.root(),
            point,
            &mut { f64::INFINITY },
            &mut |near, limit| {
                if found.len() < count {
                    found.push(near);
                }
                let mut place = found.len() - 1;
                while place > 0 && found[place - 1].distance_squared > near.distance_squared {
                    found[place] = found[place - 1];
                    place -= 1;
                }
                found[place] = near;
                if found.len() == count {
                    *limit = found[count - 1].distance_squared;
                }
            },
        );
    }

    /// Fills `found` with the points within `reach` of `point`, in any order.
    pub fn within(&self, point: DVec3, reach: f64, found: &mut Vec<Near>) {
        found.clear();
        self.search(self.root(), point, &mut (reach * reach), &mut |near, _| {
            found.push(near)
        });
    }

    /// The slots of the points in `bounds`, in any order.
    pub fn inside(&self, bounds: Bounds) -> Vec<usize> {
        let (mut found, mut waiting) = (Vec::new(), vec![self.root()]);
        while let Some(node) = waiting.pop() {
            let Some([low, high]) = node.halves() else {
                found.extend(
                    node.slots()
                        .filter(|&slot| bounds.with(self.point(slot)) == bounds),
                );
                continue;
            };
            let (axis, at) = self.splits[node.id];
            waiting.extend((bounds.min[axis] <= at).then_some(low));
            waiting.extend((at <= bounds.max[axis]).then_some(high));
        }
        found
    }

    fn root(&self) -> Node {
        Node::root(self.len())
    }

    fn split(&mut self, node: Node) {
        /// More points would choose the same axis, and reading all of them doubles the time to build.
        const AXIS_SAMPLES: usize = 32;
        let Some([low, high]) = node.halves() else {
            return;
        };
        let entries = &mut self.entries[node.slots()];
        let sample = entries.iter().step_by(entries.len().div_ceil(AXIS_SAMPLES));
        let axis = Bounds::around(sample.map(|entry| entry.0))
            .size()
            .max_position();
        let (_, middle, _) = entries
            .select_nth_unstable_by(low.slots().len(), |a, b| a.0[axis].total_cmp(&b.0[axis]));
        self.splits[node.id] = (axis, middle.0[axis]);
        self.split(low);
        self.split(high);
    }

    /// Offers `take` each point whose squared distance is under `limit`, which `take` may lower.
    fn search(
        &self,
        node: Node,
        point: DVec3,
        limit: &mut f64,
        take: &mut impl FnMut(Near, &mut f64),
    ) {
        let Some([low, high]) = node.halves() else {
            for (slot, entry) in node.slots().zip(&self.entries[node.slots()]) {
                let distance_squared = entry.0.distance_squared(point);
                if distance_squared < *limit {
                    take(
                        Near {
                            slot,
                            distance_squared,
                        },
                        limit,
                    );
                }
            }
            return;
        };
        let (axis, at) = self.splits[node.id];
        let beyond = point[axis] - at;
        let (first, second) = if beyond < 0.0 {
            (low, high)
        } else {
            (high, low)
        };
        self.search(first, point, limit, take);
        if beyond * beyond < *limit {
            self.search(second, point, limit, take);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_find_what_a_look_at_every_point_does() {
        let tree = Tree::new(
            (0..500).map(|at| DVec3::new(f64::from(at % 7), f64::from(at % 11), f64::from(at % 3))),
        );
        let count = |is_in: &dyn Fn(DVec3) -> bool| {
            (0..tree.len())
                .filter(|&slot| is_in(tree.point(slot)))
                .count()
        };
        let (min, max, mut found) = (
            DVec3::new(2.0, 3.0, 1.0),
            DVec3::new(3.0, 8.0, 1.0),
            Vec::new(),
        );
        assert_eq!(
            tree.inside(Bounds { min, max }).len(),
            count(&|point| point.clamp(min, max) == point)
        );
        tree.within(min, 1.5, &mut found);
        assert_eq!(found.len(), count(&|point| point.distance(min) < 1.5));
    }
}
