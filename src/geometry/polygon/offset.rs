//! Grows and shrinks areas: each ring is moved sideways, and what it then winds around is the result.
//!
//! The polygon library's own offset loops back through every inside corner, which triples the points of a smooth
//! outline and makes it cross itself at each of them. Here such a corner is one point wherever that is safe.

use glam::DVec2;

use super::{Area, Extent};
use crate::geometry::polyline::signed_area;

/// A mitred corner turns by at most this at one point. Right angles stay sharp; much more would grow long spikes.
const MITRE_TURN: f64 = 1.75;
/// A shorter side has no reliable direction.
const SHORTEST_SIDE_MM: f64 = 1e-6;

impl Area {
    /// Moves the outline outward by `distance`, or inward if negative, and keeps its corners sharp.
    pub fn offset(&self, distance: f64) -> Self {
        self.offset_turning(distance, MITRE_TURN)
    }

    /// The true offset, which rounds the corners that it passes around, to within `tolerance`.
    pub fn offset_round(&self, distance: f64, tolerance: f64) -> Self {
        let turn = 2.0 * (distance.abs() / (distance.abs() + tolerance)).acos();
        self.offset_turning(distance, turn.min(MITRE_TURN))
    }

    fn offset_turning(&self, distance: f64, max_turn: f64) -> Self {
        if distance == 0.0 {
            return self.clone();
        }
        let vanishes = |ring: &[DVec2]| {
            Extent::around(ring).size().min_element() <= 2.0 * distance.abs()
                && signed_area(ring) * distance < 0.0
        };
        let shift = Shift {
            distance,
            max_turn,
            min_cosine: max_turn.cos(),
        };
        Self::new(
            self.rings()
                .iter()
                .filter(|ring| !vanishes(ring))
                .map(|ring| shift.ring(ring)),
        )
        .merged()
    }
}

#[derive(Clone, Copy)]
struct Side {
    start: DVec2,
    outward: DVec2,
    length: f64,
}

struct Shift {
    distance: f64,
    max_turn: f64,
    min_cosine: f64,
}

impl Shift {
    fn ring(&self, ring: &[DVec2]) -> Vec<DVec2> {
        let side = |start: DVec2, end: DVec2| {
            let length = start.distance(end);
            (length > SHORTEST_SIDE_MM).then(|| Side {
                start,
                outward: (start - end).perp() / length,
                length,
            })
        };
        let mut sides =
            (0..ring.len()).filter_map(|i| side(ring[i], *ring.get(i + 1).unwrap_or(&ring[0])));
        let Some(last) = sides.next_back() else {
            return Vec::new();
        };
        let (mut moved, mut before) = (Vec::with_capacity(ring.len() + 16), last);
        for after in sides.chain([last]) {
            self.corner(before, after, &mut moved);
            before = after;
        }
        moved
    }

    fn corner(&self, before: Side, after: Side, moved: &mut Vec<DVec2>) {
        let (sine, cosine) = (
            before.outward.perp_dot(after.outward),
            before.outward.dot(after.outward),
        );
        let (corner, distance) = (after.start, self.distance);
        let mitre = || corner + (before.outward + after.outward) * (distance / (1.0 + cosine));
        if sine * distance < 0.0 {
            // The moved sides cross. Their crossing can stand for the corner if it takes at most half of each.
            if 2.0 * (sine * distance).abs() < (1.0 + cosine) * before.length.min(after.length) {
                moved.push(mitre());
            } else {
                moved.extend([
                    corner + before.outward * distance,
                    corner,
                    corner + after.outward * distance,
                ]);
            }
        } else if cosine >= self.min_cosine {
            moved.push(mitre());
        } else {
            // The sides of a polygon that lies around the true arc.
            let turn = sine.abs().atan2(cosine);
            let steps = (turn / self.max_turn).ceil();
            let half_step = DVec2::from_angle((turn / steps / 2.0).copysign(distance));
            let step = half_step.rotate(half_step);
            let mut spoke = half_step.rotate(before.outward) * (distance / half_step.x);
            for _ in 0..steps as usize {
                moved.push(corner + spoke);
                spoke = step.rotate(spoke);
            }
        }
    }
}
