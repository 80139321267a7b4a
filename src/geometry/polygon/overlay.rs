//! Boolean operations that only look at where rings cross.
//!
//! A sweep-line library does work at every corner, and the rings of toolpaths have many corners and few crossings.
//! Here the crossings are found between chains of edges that only rise or only fall. The winding numbers are counted
//! at one corner of each ring and carried along it, and the result follows the stretches that have material on one
//! side only.
//!
//! That needs rings in general position, so every corner is shaken by far less than the grid to which the result is
//! rounded. If rounding errors still contradict each other, there is no result and the caller asks the library.

use glam::DVec2;

use super::Extent;
use super::area::{Operation, snap};
use super::lanes::Lanes;
use crate::sort;

/// The most that a corner is shaken: a million times the rounding of `f64`, and a thousandth of the grid.
const SHAKE_MM: f64 = 1e-7;
/// The second area's outline moves by this, more than the grid, to the side on which an edge that it shares with the
/// first leaves neither a sliver nor a slit.
const NUDGE_MM: f64 = 1e-4;
/// Corners of the result that are closer together than this are one.
const SAME_CORNER_MM: f64 = 3e-4;

/// The rings of `first` and `second` combined, where each holds what it winds around counter-clockwise.
pub fn overlay(
    operation: Operation,
    first: &[Vec<DVec2>],
    second: &[&Vec<DVec2>],
) -> Option<Vec<Vec<DVec2>>> {
    let corners = first
        .iter()
        .chain(second.iter().copied())
        .map(|ring| ring.len() + 1)
        .sum();
    let mut overlay = Overlay {
        points: Vec::with_capacity(corners),
        rings: Vec::with_capacity(first.len() + second.len()),
        chains: Vec::with_capacity(corners / 2),
        passages: Vec::with_capacity(corners / 2),
    };
    first.iter().for_each(|ring| overlay.add_ring(ring, None));
    second
        .iter()
        .for_each(|ring| overlay.add_ring(ring, Some(operation)));
    overlay.sweep();
    overlay.trace(operation)
}

/// The winding numbers of the two areas.
type Winding = [i32; 2];

struct Ring {
    /// Its corners in `points`. The last repeats the first.
    first: usize,
    last: usize,
    area: usize,
    /// The edge that leaves its lowest corner, and the winding numbers to the right of that.
    start: Option<(usize, Winding)>,
}

/// Corners of one ring that only rise or only fall.
#[derive(Clone, Copy)]
struct Chain {
    lowest: usize,
    edges: usize,
    rises: bool,
    extent: Extent,
    ring: usize,
}

impl Chain {
    /// The corner `step` above the lowest.
    fn corner(&self, step: usize) -> usize {
        if self.rises {
            self.lowest + step
        } else {
            self.lowest - step
        }
    }

    /// The edge above that corner, named by the corner at which it starts.
    fn edge(&self, step: usize) -> usize {
        if self.rises {
            self.lowest + step
        } else {
            self.lowest - step - 1
        }
    }

    /// The step whose edge spans the height `y`.
    #[inline]
    fn step_at(&self, points: &[DVec2], y: f64) -> usize {
        let (mut low, mut high) = (0, self.edges - 1);
        while low < high {
            let middle = (low + high).div_ceil(2);
            if points[self.corner(middle)].y <= y {
                low = middle
            } else {
                high = middle - 1
            }
        }
        low
    }
}

/// A crossing, as one of its two edges meets it.
#[derive(Clone, Copy)]
struct Passage {
    edge: usize,
    share: f64,
    /// The crossing's number, doubled, plus 0 or 1.
    id: usize,
    /// The area of the other edge, and the change in its winding number.
    area: usize,
    change: i32,
}

/// The stretch of a ring from one passage to the next.
#[derive(Clone, Copy, Default)]
struct Stretch {
    next: usize,
    ring: usize,
    bounds_result: bool,
    is_traced: bool,
}

struct Overlay {
    points: Vec<DVec2>,
    rings: Vec<Ring>,
    chains: Vec<Chain>,
    passages: Vec<Passage>,
}

impl Overlay {
    /// A ring that is taken away is turned round, so that material is always on the left of the result.
    fn add_ring(&mut self, ring: &[DVec2], operation: Option<Operation>) {
        let first = self.points.len();
        match operation {
            None => self.points.extend_from_slice(ring),
            Some(Operation::Intersection) => nudge(ring, NUDGE_MM, &mut self.points),
            Some(Operation::Union | Operation::Difference) => {
                nudge(ring, -NUDGE_MM, &mut self.points)
            }
        }
        if operation == Some(Operation::Difference) {
            self.points[first..].reverse();
        }
        for (index, point) in self.points.iter_mut().enumerate().skip(first) {
            *point += shake(index);
        }
        self.points.push(self.points[first]);
        let last = self.points.len() - 1;

        let mut from = first;
        while from < last {
            let rises = self.points[from + 1].y > self.points[from].y;
            let (mut to, mut extent) = (
                from,
                Extent {
                    min: self.points[from],
                    max: self.points[from],
                },
            );
            while to < last && (self.points[to + 1].y > self.points[to].y) == rises {
                to += 1;
                extent = extent.with(self.points[to]);
            }
            let lowest = if rises { from } else { to };
            self.chains.push(Chain {
                lowest,
                edges: to - from,
                rises,
                extent,
                ring: self.rings.len(),
            });
            from = to;
        }
        self.rings.push(Ring {
            first,
            last,
            area: usize::from(operation.is_some()),
            start: None,
        });
    }

    /// Meets the chains from the lowest up, and tests each against those that reach its height.
    fn sweep(&mut self) {
        let mut chains = std::mem::take(&mut self.chains);
        sort::by_number(&mut chains, |chain| chain.extent.min.y);
        let mut active = Lanes::new(chains.iter().map(|chain| chain.extent));
        for (number, chain) in chains.iter().enumerate() {
            let Extent { min, max } = chain.extent;
            if self.rings[chain.ring].start.is_none() {
                self.rings[chain.ring].start = Some(self.start_of(chain, &chains, &mut active));
            }
            active.meet(min.x, max.x, min.y, |other| {
                if chains[other].extent.max.y > min.y {
                    self.cross(chain, &chains[other]);
                }
            });
            active.add(chain.extent, number);
        }
        sort::by_group(&mut self.passages, |passage| {
            (passage.edge as u32, passage.share)
        });
    }

    /// Counts the windings at the foot of a ring's lowest chain, from the chains to its left.
    fn start_of(&self, chain: &Chain, chains: &[Chain], active: &mut Lanes) -> (usize, Winding) {
        let (ring, points) = (&self.rings[chain.ring], &self.points);
        let corner = if chain.lowest == ring.last {
            ring.first
        } else {
            chain.lowest
        };
        let (at, mut winding) = (points[corner], [0; 2]);
        active.meet(f64::MIN, at.x, at.y, |other| {
            let other = &chains[other];
            let is_left = other.extent.max.x < at.x || {
                let step = other.step_at(points, at.y);
                let (low, high) = (points[other.corner(step)], points[other.corner(step + 1)]);
                (high - low).perp_dot(at - low) < 0.0
            };
            winding[self.rings[other.ring].area] +=
                i32::from(is_left & (other.extent.max.y > at.y)) * if other.rises { -1 } else { 1 };
        });
        let before = points[if corner == ring.first {
            ring.last
        } else {
            corner
        } - 1];
        winding[ring.area] -= i32::from((at - before).perp_dot(points[corner + 1] - at) < 0.0);
        (corner, winding)
    }

    /// Climbs two chains together and records where they cross. `upper` starts no lower than `lower`.
    fn cross(&mut self, upper: &Chain, lower: &Chain) {
        let (mut i, mut j) = (0, lower.step_at(&self.points, upper.extent.min.y));
        let (mut a, mut b) = (self.points[upper.corner(0)], self.points[upper.corner(1)]);
        let (mut c, mut d) = (
            self.points[lower.corner(j)],
            self.points[lower.corner(j + 1)],
        );
        loop {
            // An edge does not cross its neighbour, since their common corner is on neither side.
            let (side_a, side_b) = ((d - c).perp_dot(a - c), (d - c).perp_dot(b - c));
            let (side_c, side_d) = ((b - a).perp_dot(c - a), (b - a).perp_dot(d - a));
            if (side_a * side_b < 0.0) & (side_c * side_d < 0.0) {
                self.pass(upper, i, [side_a, side_b], lower);
                self.pass(lower, j, [side_c, side_d], upper);
            }
            if b.y < d.y {
                i += 1;
                if i == upper.edges {
                    return;
                }
                (a, b) = (b, self.points[upper.corner(i + 1)]);
            } else {
                j += 1;
                if j == lower.edges {
                    return;
                }
                (c, d) = (d, self.points[lower.corner(j + 1)]);
            }
        }
    }

    /// Records that an edge of `chain` crosses `other`, given how far its two ends are left of that, seen from below.
    fn pass(&mut self, chain: &Chain, step: usize, [low, high]: [f64; 2], other: &Chain) {
        let (before, after) = if chain.rises {
            (low, high)
        } else {
            (high, low)
        };
        let change = if (after > 0.0) == other.rises { 1 } else { -1 };
        let (id, area) = (self.passages.len(), self.rings[other.ring].area);
        self.passages.push(Passage {
            edge: chain.edge(step),
            share: before / (before - after),
            id,
            area,
            change,
        });
    }

    fn trace(&self, operation: Operation) -> Option<Vec<Vec<DVec2>>> {
        let mut result = Vec::new();
        let mut stretches = self.classify(operation, &mut result)?;
        let mut places = vec![0; self.passages.len()];
        self.passages
            .iter()
            .enumerate()
            .for_each(|(place, passage)| places[passage.id] = place);

        let mut corners = Vec::with_capacity(self.points.len());
        for first in 0..stretches.len() {
            if !stretches[first].bounds_result || stretches[first].is_traced {
                continue;
            }
            let mut current = first;
            while !std::mem::replace(&mut stretches[current].is_traced, true) {
                let Stretch { next, ring, .. } = stretches[current];
                let (from, to, ring) = (
                    self.passages[current],
                    self.passages[next],
                    &self.rings[ring],
                );
                if next > current {
                    corners.extend_from_slice(&self.points[from.edge + 1..=to.edge]);
                } else {
                    corners.extend_from_slice(&self.points[from.edge + 1..ring.last]);
                    corners.extend_from_slice(&self.points[ring.first..=to.edge]);
                }
                let turn = places[to.id ^ 1];
                current = match (stretches[next].bounds_result, stretches[turn].bounds_result) {
                    (true, false) => next,
                    (false, true) => turn,
                    _ => return None,
                };
                corners.extend(
                    (current == turn)
                        .then(|| self.points[to.edge].lerp(self.points[to.edge + 1], to.share)),
                );
            }
            if current != first {
                return None;
            }
            result.extend(tidy(&corners));
            corners.clear();
        }
        Some(result)
    }

    /// Finds the stretches that bound the result. Rings that do so without any crossing go straight to `result`.
    fn classify(&self, operation: Operation, result: &mut Vec<Vec<DVec2>>) -> Option<Vec<Stretch>> {
        let is_material = |[first, second]: Winding| match operation {
            Operation::Union => first > 0 || second > 0,
            Operation::Intersection => first > 0 && second > 0,
            Operation::Difference => first > 0 && second >= 0,
        };
        let (mut stretches, mut first) = (vec![Stretch::default(); self.passages.len()], 0);
        for (index, ring) in self.rings.iter().enumerate() {
            let bounds_result = |right: Winding| {
                let mut left = right;
                left[ring.area] += 1;
                is_material(left) && !is_material(right)
            };
            let (start_edge, start_winding) = ring.start?;
            let end =
                first + self.passages[first..].partition_point(|passage| passage.edge < ring.last);
            let start = first
                + self.passages[first..end].partition_point(|passage| passage.edge < start_edge);
            let mut winding = start_winding;
            for place in (start..end).chain(first..start) {
                winding[self.passages[place].area] += self.passages[place].change;
                let next = if place + 1 == end { first } else { place + 1 };
                stretches[place] = Stretch {
                    next,
                    ring: index,
                    bounds_result: bounds_result(winding),
                    is_traced: false,
                };
            }
            if winding != start_winding {
                return None;
            }
            if first == end && bounds_result(winding) {
                result.extend(tidy(&self.points[ring.first..ring.last]));
            }
            first = end;
        }
        Some(stretches)
    }
}

/// A small shift that is the same on every run and follows no pattern.
fn shake(index: usize) -> DVec2 {
    let seed = (index as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let bits = (seed ^ (seed >> 32)).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    DVec2::new(
        f64::from((bits >> 32) as i32),
        f64::from((bits >> 8) as i32),
    ) * (SHAKE_MM / f64::from(i32::MAX))
}

/// Adds `ring` to `points`, moved to its left by about `distance`.
fn nudge(ring: &[DVec2], distance: f64, points: &mut Vec<DVec2>) {
    let left = |from: DVec2, to: DVec2| (to - from).perp() / (to.distance(from) + 1e-12);
    let mut before = left(ring[ring.len() - 1], ring[0]);
    points.extend(ring.iter().enumerate().map(|(index, &corner)| {
        let after = left(corner, *ring.get(index + 1).unwrap_or(&ring[0]));
        let mitre = (before + after) * (distance / (1.0 + before.dot(after)).max(0.05));
        before = after;
        corner + mitre
    }));
}

/// The ring on the grid, without the jogs that nudging leaves, unless it is a mere hair.
fn tidy(corners: &[DVec2]) -> Option<Vec<DVec2>> {
    let origin = snap(*corners.last()?);
    let (mut ring, mut last) = (Vec::with_capacity(corners.len()), origin);
    let (mut twice_area, mut girth) = (0.0, 0.0);
    for corner in corners.iter().map(|&corner| snap(corner)) {
        let step = (corner - last).abs().element_sum();
        if step > SAME_CORNER_MM {
            (twice_area, girth) = (
                twice_area + (last - origin).perp_dot(corner - origin),
                girth + step,
            );
            ring.push(corner);
            last = corner;
        }
    }
    (twice_area.abs() > girth * NUDGE_MM).then_some(ring)
}
