//! Small Bézier patches that stand in for a face near the planes.
//!
//! They are biquadratic, so the height along a row of samples is a parabola and its crossings have a closed form.

use glam::{DVec2, DVec3};

use crate::geometry::nurbs::{Surface, Window};
use crate::geometry::range_of;

/// Where the error of a parabola through the ends and the middle of a smooth curve is greatest.
const ERROR_PROBES: [f64; 2] = [0.211, 0.789];

/// A quadratic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub struct Row(pub [DVec3; 3]);

impl Row {
    /// The parabola that passes `points` at 0, ½ and 1.
    pub fn through([start, middle, end]: [DVec3; 3]) -> Self {
        Self([start, 2.0 * middle - start.midpoint(end), end])
    }

    pub fn point(&self, t: f64) -> DVec3 {
        let [a, b, c] = self.0;
        a + t * (2.0 * (b - a) + t * (a - 2.0 * b + c))
    }

    /// Half of the derivative.
    pub fn direction(&self, t: f64) -> DVec3 {
        let [a, b, c] = self.0;
        (b - a) + t * (a - 2.0 * b + c)
    }

    /// The greatest speed along it, which bounds its length.
    pub fn speed(&self) -> f64 {
        let [a, b, c] = self.0;
        2.0 * a.distance_squared(b).max(b.distance_squared(c)).sqrt()
    }

    /// Where between 0 and 1 it levels out. A crest on the side of a patch can fall just outside, and is brought in.
    pub fn crest(&self) -> Option<f64> {
        let [a, b, c] = self.0.map(|point| point.z);
        Some((a - b) / (a - 2.0 * b + c))
            .filter(|t| (-0.5..=1.5).contains(t))
            .map(|t| t.clamp(0.0, 1.0))
    }

    /// Where between 0 and 1 it passes the height `z`.
    pub fn crossings(&self, z: f64) -> [Option<f64>; 2] {
        let [start, middle, end] = self.0.map(|point| point.z - z);
        let (a, half_b) = (start - 2.0 * middle + end, middle - start);
        // This form of the roots loses no digits when the row is nearly straight.
        let q = -half_b - (half_b * half_b - a * start).sqrt().copysign(half_b);
        [start / q, q / a].map(|t| Some(t).filter(|t| (0.0..=1.0).contains(t)))
    }

    fn halves(&self) -> [Self; 2] {
        let [a, b, c] = self.0;
        let (left, right) = (a.midpoint(b), b.midpoint(c));
        [
            Self([a, left, left.midpoint(right)]),
            Self([left.midpoint(right), right, c]),
        ]
    }
}

/// A biquadratic Bézier patch over a window of a surface's parameters.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub window: Window,
    /// The control points, as three curves along v.
    net: [Row; 3],
}

fn transposed(net: [Row; 3]) -> [Row; 3] {
    [0, 1, 2].map(|index| Row(net.map(|row| row.0[index])))
}

/// The shares that are `along` on `axis` and `across` on the other.
pub fn shares(axis: usize, along: f64, across: f64) -> DVec2 {
    if axis == 0 {
        DVec2::new(along, across)
    } else {
        DVec2::new(across, along)
    }
}

impl Patch {
    /// The patch through nine points of the surface.
    pub fn on(surface: &Surface, window: Window) -> Self {
        let along_v = |u: f64| {
            Row::through([0.0, 0.5, 1.0].map(|v| surface.point(window.at(DVec2::new(u, v)))))
        };
        let along_u = transposed([0.0, 0.5, 1.0].map(along_v)).map(|points| Row::through(points.0));
        Self {
            window,
            net: transposed(along_u),
        }
    }

    /// The control points, as three curves along `axis`.
    pub fn rails(&self, axis: usize) -> [Row; 3] {
        if axis == 0 {
            transposed(self.net)
        } else {
            self.net
        }
    }

    pub fn control_points(&self) -> impl Iterator<Item = DVec3> + '_ {
        self.net.iter().flat_map(|row| row.0)
    }

    pub fn point(&self, shares: DVec2) -> DVec3 {
        Row(self.net.map(|row| row.point(shares.y))).point(shares.x)
    }

    /// Along the surface's own normal, and of any length.
    pub fn normal(&self, shares: DVec2) -> DVec3 {
        let along_u = Row(self.net.map(|row| row.point(shares.y))).direction(shares.x);
        along_u.cross(Row(self.net.map(|row| row.direction(shares.y))).point(shares.x))
    }

    /// The lowest and the highest that it can be.
    pub fn heights(&self) -> [f64; 2] {
        range_of(self.control_points().map(|point| point.z))
    }

    /// No curve along `axis` is longer than this.
    pub fn length(&self, axis: usize) -> f64 {
        self.rails(axis).iter().map(Row::speed).fold(0.0, f64::max)
    }

    /// A slope that it has everywhere. It is zero if the patch may be level somewhere.
    pub fn least_slope(&self) -> f64 {
        let along = |axis: usize| {
            let legs = self
                .rails(axis)
                .into_iter()
                .flat_map(|Row([a, b, c])| [b - a, c - b]);
            let slopes = legs.filter_map(DVec3::try_normalize).map(|leg| leg.z);
            let (low, high) = slopes.fold((1.0_f64, -1.0_f64), |(low, high), slope| {
                (low.min(slope), high.max(slope))
            });
            low.max(-high)
        };
        along(0).max(along(1)).max(0.0)
    }

    /// How far it strays from `surface` on each coordinate, through bending along `axis`.
    pub fn error(&self, surface: &Surface, axis: usize) -> DVec3 {
        let probes = ERROR_PROBES
            .into_iter()
            .flat_map(|along| [0.0, 0.5, 1.0].map(|across| shares(axis, along, across)));
        probes
            .map(|at| (self.point(at) - surface.point(self.window.at(at))).abs())
            .fold(DVec3::ZERO, DVec3::max)
    }

    pub fn halves(&self, axis: usize) -> [Self; 2] {
        let (rails, windows) = (
            self.rails(axis).map(|rail| rail.halves()),
            self.window.halves(axis),
        );
        [0, 1].map(|half| {
            let rails = rails.map(|halves| halves[half]);
            Self {
                window: windows[half],
                net: if axis == 0 { transposed(rails) } else { rails },
            }
        })
    }
}

/// The part of a segment that is in `window`, as shares of the window. One along its very side counts as in it.
pub fn clipped(segment: &[DVec2; 2], window: Window) -> Option<[DVec2; 2]> {
    const MARGIN: f64 = 1e-6;
    let [from, to] = segment.map(|end| (end - window.min) / window.size());
    if from.max(to).min_element() < -MARGIN || from.min(to).max_element() > 1.0 + MARGIN {
        return None;
    }
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for axis in (0..2).filter(|&axis| from[axis] != to[axis]) {
        let [a, b] =
            [-MARGIN, 1.0 + MARGIN].map(|side| (side - from[axis]) / (to[axis] - from[axis]));
        (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
    }
    (enters < leaves).then(|| [from.lerp(to, enters), from.lerp(to, leaves)])
}
