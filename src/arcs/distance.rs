//! How far a piece and a stretch of polyline are from each other, in both directions and between the points too.

use glam::DVec2;

use super::piece::{MAX_SWEEP, Piece};

/// Measures from one piece. It works with curvature and not a centre, so that lines need no case of their own.
pub struct Gauge {
    piece: Piece,
    tangents: (DVec2, DVec2),
    half_curvature: f64,
}

impl Gauge {
    pub fn new(piece: Piece) -> Self {
        Self {
            piece,
            tangents: piece.tangents(),
            half_curvature: piece.sweep.signum() / (2.0 * piece.radius()),
        }
    }

    /// Zero on the piece's circle, and close to the signed distance near it. It is quadratic along any line.
    fn level(&self, point: DVec2) -> f64 {
        let offset = point - self.piece.start;
        self.half_curvature * offset.length_squared() - self.tangents.0.perp_dot(offset)
    }

    fn distance_at(&self, level: f64) -> f64 {
        2.0 * level.abs() / (1.0 + (1.0 + 4.0 * self.half_curvature * level).max(0.0).sqrt())
    }

    /// How far `point` lies beyond the normal at the piece's end.
    pub fn past_end(&self, point: DVec2) -> f64 {
        (point - self.piece.end).dot(self.tangents.1)
    }

    /// The distance to the nearer end, for a point that lies beside no part of the piece.
    fn overshoot(&self, point: DVec2) -> f64 {
        let beside =
            (point - self.piece.start).dot(self.tangents.0) >= 0.0 && self.past_end(point) <= 0.0;
        if beside {
            0.0
        } else {
            point
                .distance(self.piece.start)
                .min(point.distance(self.piece.end))
        }
    }

    pub fn distance_to(&self, point: DVec2) -> f64 {
        self.distance_at(self.level(point))
            .max(self.overshoot(point))
    }

    /// The largest distance between the piece and `line`, which runs from the normal at its start to that at its end;
    /// or nothing as soon as that exceeds `limit`.
    ///
    /// Such a line crosses every normal of the piece, so its own distance from the piece bounds the other one too.
    pub fn deviation(&self, mut line: impl Iterator<Item = DVec2>, limit: f64) -> Option<f64> {
        if !(self.piece.sweep.abs() <= MAX_SWEEP && self.half_curvature.is_finite()) {
            return None;
        }
        let slack = self.half_curvature * limit * limit;
        let allowed = slack - limit..=slack + limit;
        let mut from = line.next()?;
        let mut before = self.level(from);
        let (mut lowest, mut highest, mut overshoot) = (before, before, 0f64);
        for to in line {
            let (after, bow) = (
                self.level(to),
                self.half_curvature * from.distance_squared(to),
            );
            let rise = after - before;
            // Where the side comes nearest to the centre, if that is between its ends.
            let extreme = if rise.abs() < bow.abs() {
                before - (bow - rise).powi(2) / (4.0 * bow)
            } else {
                after
            };
            (lowest, highest) = (
                lowest.min(after).min(extreme),
                highest.max(after).max(extreme),
            );
            overshoot = overshoot.max(self.overshoot(to));
            if !(allowed.contains(&lowest) && allowed.contains(&highest)) || overshoot > limit {
                return None;
            }
            (from, before) = (to, after);
        }
        Some(
            self.distance_at(lowest)
                .max(self.distance_at(highest))
                .max(overshoot),
        )
        .filter(|&worst| worst <= limit)
    }
}

/// Divides `line` where it crosses the normal at the end of `first`: the index of the first point past that normal,
/// and the crossing.
pub fn divide(line: &[DVec2], first: &Gauge) -> Option<(usize, DVec2)> {
    let index = (2..line.len())
        .find(|&index| first.past_end(line[index - 1]) > 0.0)
        .map_or(line.len() - 1, |index| index - 1);
    let (before, after) = (first.past_end(line[index - 1]), first.past_end(line[index]));
    let share = before / (before - after);
    (-1e-9..=1.0 + 1e-9)
        .contains(&share)
        .then(|| (index, line[index - 1].lerp(line[index], share)))
}
