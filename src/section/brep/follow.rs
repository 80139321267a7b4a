//! Puts points on one simple arc of a patch's section, on the true surface and in the plane.

use glam::{DVec2, DVec4};

use super::levels::Level;
use crate::geometry::nurbs::{MAX_DEGREE, Patch, roots};
use crate::geometry::polyline::nearest_on_segment;

/// The share of the tolerance that a chord's measured bow may take. The rest allows for its peak lying off the probe.
const BOW_SHARE: f64 = 0.8;

/// A smooth arc bows four times as far as its halves. Where one bows more than this many times what they may, a half
/// could be an S that crosses its chord at the probe.
const HALVING_GAIN: f64 = 5.0;

/// A probe so near an end that a parabola has only this share of its bow there says nothing about the middle.
const LEAST_REACH: f64 = 0.2;

/// Five points cannot show every wave of a high degree, so an arc is halved once more for this many control points.
const ORDER_PER_HALVING: usize = 7;

/// Halvings of one arc. The finest tolerance takes 16, and weights that crowd the parameter a few more.
const MAX_DEPTH: usize = 24;

/// A value of the parameter that the arc runs along, and the arc's point there.
pub type Station = (f64, DVec2);

/// Follows an arc through a patch whose height only rises, or only falls, along the parameter `axis`.
pub struct Follower<'a> {
    pub patch: &'a Patch,
    pub axis: usize,
    pub level: Level,
    /// How near to the plane is in it.
    pub noise: f64,
}

impl Follower<'_> {
    /// The points to put between the two ends of an arc.
    pub fn between(&self, [from, to]: [Station; 2]) -> Vec<DVec2> {
        let mut points = Vec::new();
        self.refine(from, self.halfway(from, to), to, 0, &mut points);
        points
    }

    fn refine(
        &self,
        from: Station,
        middle: Station,
        to: Station,
        depth: usize,
        points: &mut Vec<DVec2>,
    ) {
        let (early, late) = (self.halfway(from, middle), self.halfway(middle, to));
        let allowed = BOW_SHARE * self.level.tolerance;
        let (whole, halves) = (
            middle_bow(from, middle, to),
            middle_bow(from, early, middle).max(middle_bow(middle, late, to)),
        );
        let straight = [early, late]
            .iter()
            .all(|&probe| bow(from, probe, to) <= allowed)
            && whole <= allowed;
        let is_probed = depth >= self.patch.counts[1 - self.axis] / ORDER_PER_HALVING;
        if (straight && is_probed) || depth == MAX_DEPTH {
            return;
        }
        if is_probed && halves <= allowed && whole <= HALVING_GAIN * allowed {
            return points.push(middle.1);
        }
        self.refine(from, early, middle, depth + 1, points);
        points.push(middle.1);
        self.refine(middle, late, to, depth + 1, points);
    }

    /// The arc's point on the line of the patch that is halfway between two others.
    fn halfway(&self, from: Station, to: Station) -> Station {
        let (t, count) = (from.0.midpoint(to.0), self.patch.counts[self.axis]);
        let mut line = [[0.0; MAX_DEGREE + 1]; 4];
        let controls = (0..count).map(|index| self.patch.iso_point(self.axis, t, index));
        for (index, DVec4 { x, y, z, w }) in controls.enumerate() {
            [
                line[0][index],
                line[1][index],
                line[2][index],
                line[3][index],
            ] = [x, y, z - self.level.z * w, w];
        }
        let [xs, ys, over, weights] = line.each_ref().map(|values| &values[..count]);
        let slack = self.noise * weights.iter().copied().fold(f64::INFINITY, f64::min);
        let s = roots::bracketed(
            &|s| roots::bernstein(over, s),
            [0.0, 1.0],
            [over[0], over[count - 1]],
            slack,
        );
        (
            t,
            DVec2::new(roots::bernstein(xs, s), roots::bernstein(ys, s))
                / roots::bernstein(weights, s),
        )
    }
}

/// How far a parabola through the three points strays from its chord. Parameters can run very unevenly, so the
/// probe may be nowhere near the middle.
fn bow((_, from): Station, (_, probe): Station, (_, to): Station) -> f64 {
    let foot = nearest_on_segment(probe, from, to);
    let share = share_of(from, foot, to);
    let reach = 4.0 * share * (1.0 - share);
    if reach < LEAST_REACH {
        from.distance(to).max(probe.distance(foot))
    } else {
        probe.distance(foot) / reach
    }
}

/// The [`bow`] at the probe that stands for the middle of an arc. The nearer it is to one end, the more sharply the
/// arc may bend at the other unseen, so it counts for up to twice as much.
fn middle_bow(from: Station, probe: Station, to: Station) -> f64 {
    let share = share_of(from.1, nearest_on_segment(probe.1, from.1, to.1), to.1);
    bow(from, probe, to) / (0.5 + share.min(1.0 - share))
}

/// How far along a chord its point `foot` is.
fn share_of(from: DVec2, foot: DVec2, to: DVec2) -> f64 {
    (from.distance_squared(foot) / from.distance_squared(to).max(f64::MIN_POSITIVE)).sqrt()
}
