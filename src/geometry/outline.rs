//! What a plane cuts from a solid: regions, and the stretches of their outlines that are true circles.

use glam::DVec2;

use super::polyline::signed_area;

/// One connected piece of material in a plane. No ring repeats its first point.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Region {
    /// Runs counter-clockwise.
    pub outer: Vec<DVec2>,
    /// Each runs clockwise.
    pub holes: Vec<Vec<DVec2>>,
}

impl Region {
    pub fn rings(&self) -> impl Iterator<Item = &Vec<DVec2>> {
        std::iter::once(&self.outer).chain(&self.holes)
    }

    pub fn into_rings(self) -> impl Iterator<Item = Vec<DVec2>> {
        std::iter::once(self.outer).chain(self.holes)
    }

    pub fn area(&self) -> f64 {
        self.rings().map(|ring| signed_area(ring)).sum()
    }
}

/// A stretch of a circle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arc {
    pub centre: DVec2,
    pub radius: f64,
    /// The angle of the first point, from the X axis.
    pub start: f64,
    /// Positive counter-clockwise.
    pub sweep: f64,
}

impl Arc {
    /// The point at `share` of the way along.
    pub fn at(&self, share: f64) -> DVec2 {
        self.centre + self.radius * DVec2::from_angle(self.start + share * self.sweep)
    }

    /// The points between the fewest equal chords that stay within `tolerance` of the arc.
    pub fn inner_points(self, tolerance: f64) -> impl Iterator<Item = DVec2> {
        let widest = 4.0 * (tolerance / (2.0 * self.radius)).min(0.5).sqrt().asin();
        let count = (self.sweep.abs() / widest).ceil();
        (1..count as usize).map(move |index| self.at(index as f64 / count))
    }

    /// The point of its circle that lies farthest in the unit `direction`, if the arc passes through it.
    pub fn extreme(&self, direction: DVec2) -> Option<DVec2> {
        let reached = (self.sweep.signum() * (direction.to_angle() - self.start))
            .rem_euclid(std::f64::consts::TAU);
        (reached <= self.sweep.abs()).then(|| self.centre + self.radius * direction)
    }
}

/// The centre of the circle through three points, unless they lie on a line.
pub fn circumcentre(a: DVec2, b: DVec2, c: DVec2) -> Option<DVec2> {
    let (u, v) = (b - a, c - a);
    let centre =
        a + (v * u.length_squared() - u * v.length_squared()).perp() / (2.0 * v.perp_dot(u));
    centre.is_finite().then_some(centre)
}
