//! Point inversion: the parameters at which a curve or surface comes nearest to a point.

use std::sync::OnceLock;

use glam::{DVec2, DVec3};

use super::{Knots, SplineCurve, SplineSurface, Surface};

/// Gauss-Newton steps. Points on the surface need three or four; only those beside a pole need more.
const MAX_STEPS: usize = 30;

/// How many of the nearest samples a search starts from. With one, it can settle on the wrong side of a thin fold.
const STARTS: usize = 4;

/// Samples along one direction of a surface. Many more make the search slower than the cut that it serves.
const MAX_SAMPLES: usize = 256;

/// Parameters spread over every knot span, with no more than about `limit` in all.
fn spread(knots: &Knots, limit: usize) -> Vec<f64> {
    let breaks = knots.breaks(knots.range());
    let spans = breaks.len() - 1;
    let each = (knots.degree() + 1)
        .max(8 / spans)
        .min(limit / spans)
        .max(1);
    let within = |span: &[f64]| {
        let (from, step) = (span[0], (span[1] - span[0]) / each as f64);
        (0..each).map(move |i| from + step * (i as f64 + 0.5))
    };
    breaks.windows(2).flat_map(within).collect()
}

/// The indices of the [`STARTS`] points nearest to `target`.
fn nearest_few(points: &mut dyn Iterator<Item = DVec3>, target: DVec3) -> Vec<usize> {
    let mut best: Vec<(f64, usize)> = Vec::with_capacity(STARTS + 1);
    for (index, point) in points.enumerate() {
        let distance = point.distance_squared(target);
        if best.len() < STARTS || distance < best[STARTS - 1].0 {
            best.insert(
                best.partition_point(|other| other.0 <= distance),
                (distance, index),
            );
            best.truncate(STARTS);
        }
    }
    best.into_iter().map(|(_, index)| index).collect()
}

pub(super) fn closest_on_spline(spline: &SplineCurve, target: DVec3) -> f64 {
    let [start, end] = spline.knots().range();
    let descend = |mut t: f64| {
        let (mut point, mut slope) = spline.derivative(t);
        let mut damping = 1.0;
        for _ in 0..MAX_STEPS {
            let next = (t + damping * (target - point).dot(slope) / slope.length_squared())
                .clamp(start, end);
            if next == t || next.is_nan() {
                break;
            }
            let there = spline.derivative(next);
            if there.0.distance_squared(target) < point.distance_squared(target) {
                (t, (point, slope), damping) = (next, there, 1.0);
            } else if damping < 0.01 {
                break;
            } else {
                damping /= 4.0;
            }
        }
        (t, point.distance_squared(target))
    };
    let samples = spread(spline.knots(), usize::MAX);
    let starts = nearest_few(&mut samples.iter().map(|&t| spline.derivative(t).0), target);
    let ends = [start, end].map(|t| (t, spline.derivative(t).0.distance_squared(target)));
    let found = ends
        .into_iter()
        .chain(starts.into_iter().map(|index| descend(samples[index])));
    found
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(start, |(t, _)| t)
}

/// Finds the parameters of points on or near one surface. Keep it for many points: it samples a spline once.
#[derive(Debug)]
pub struct Projector<'a> {
    surface: &'a Surface,
    samples: OnceLock<Vec<(DVec2, DVec3)>>,
}

impl<'a> Projector<'a> {
    pub fn new(surface: &'a Surface) -> Self {
        Self {
            surface,
            samples: OnceLock::new(),
        }
    }

    /// The parameters of the nearest point of the whole surface.
    pub fn closest(&self, point: DVec3) -> DVec2 {
        let (frame, profile): (_, &dyn Fn(DVec2) -> f64) = match self.surface {
            Surface::Plane(frame) => return frame.local(point).truncate(),
            Surface::Spline(spline) => return self.search(spline, point),
            Surface::Cone {
                frame,
                radius,
                slope,
            } => (frame, &move |at| {
                (at.y + (at.x - radius) * slope) / (1.0 + slope * slope)
            }),
            Surface::Torus { frame, major, .. } => (frame, &move |at| at.y.atan2(at.x - major)),
        };
        let (local, window) = (frame.local(point), self.surface.window());
        let v = profile(DVec2::new(local.truncate().length(), local.z));
        DVec2::new(
            local.y.atan2(local.x),
            v.max(window.min.y).min(window.max.y),
        )
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        self.surface.point(self.closest(point)).distance(point)
    }

    /// As [`Self::closest`], but starting from `guess` and in the period nearest to it. On a spline the whole surface
    /// is searched only if that start leads to no point within `reach`.
    pub fn closest_from(&self, point: DVec3, guess: DVec2, reach: f64) -> DVec2 {
        let found = match self.surface {
            Surface::Spline(spline) => {
                let (near, distance) = descend(spline, point, guess);
                let far = (distance > reach).then(|| self.search(spline, point));
                far.filter(|&far| self.surface.point(far).distance(point) < 0.9 * distance)
                    .unwrap_or(near)
            }
            _ => self.closest(point),
        };
        self.surface.nearest_period(found, guess)
    }

    fn search(&self, spline: &SplineSurface, point: DVec3) -> DVec2 {
        let samples = self.samples.get_or_init(|| {
            let [us, vs] = [0, 1].map(|axis| spread(spline.knots(axis), MAX_SAMPLES));
            let grid = us
                .iter()
                .flat_map(|&u| vs.iter().map(move |&v| DVec2::new(u, v)));
            grid.map(|at| (at, spline.derivatives(at)[0])).collect()
        });
        let starts = nearest_few(&mut samples.iter().map(|sample| sample.1), point);
        let found = starts
            .into_iter()
            .map(|index| descend(spline, point, samples[index].0));
        found
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(spline.window().min, |(at, _)| at)
    }
}

impl Surface {
    /// The sum of the distances of `points` from the surface.
    pub fn miss(&self, points: &[DVec3]) -> f64 {
        let projector = Projector::new(self);
        points.iter().map(|&point| projector.distance(point)).sum()
    }
}

/// Damped Gauss-Newton steps from `at` towards `target`, sliding along the surface's border where they reach it.
/// Gives the parameters and the distance that is left.
fn descend(spline: &SplineSurface, target: DVec3, mut at: DVec2) -> (DVec2, f64) {
    let mut limits = spline.window();
    for axis in (0..2).filter(|&axis| spline.is_closed(axis)) {
        (limits.min[axis], limits.max[axis]) = (
            at[axis] - limits.size()[axis],
            at[axis] + limits.size()[axis],
        );
    }
    let confine = |at: DVec2| at.max(limits.min).min(limits.max);
    at = confine(at);
    let (mut here, mut damping) = (spline.derivatives(at), 1.0);
    for _ in 0..MAX_STEPS {
        let [point, along_u, along_v] = here;
        let miss = target - point;
        let pull = DVec2::new(miss.dot(along_u), miss.dot(along_v));
        // The small excess keeps the system solvable at a pole, where one derivative vanishes.
        let lengths =
            DVec2::new(along_u.length_squared(), along_v.length_squared()) * (1.0 + 1e-12) + 1e-100;
        let skew = along_u.dot(along_v);
        let mut step = DVec2::new(
            pull.x * lengths.y - pull.y * skew,
            pull.y * lengths.x - pull.x * skew,
        ) / (lengths.x * lengths.y - skew * skew);
        if let Some(axis) = (0..2).find(|&axis| confine(at + step)[axis] != (at + step)[axis]) {
            step[axis] = confine(at + step)[axis] - at[axis];
            step[1 - axis] = (pull[1 - axis] - skew * step[axis]) / lengths[1 - axis];
        }
        let step = (confine(at + step) - at) * damping;
        let travel = (along_u * step.x + along_v * step.y).length();
        if travel <= 1e-4 * miss.length() + 1e-14 * target.length() || travel.is_nan() {
            break;
        }
        let there = spline.derivatives(at + step);
        if there[0].distance_squared(target) < miss.length_squared() {
            (at, here, damping) = (at + step, there, 1.0);
        } else {
            damping /= 4.0;
        }
    }
    (at, here[0].distance(target))
}
