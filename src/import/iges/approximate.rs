//! Cubic splines for the few shapes that IGES defines only point by point.

use glam::{DVec3, DVec4};

use crate::geometry::Bounds;

/// The error allowed, as a share of the shape's size: 0.02 µm on 100 mm. Files rarely hold more digits than that.
const ERROR_SHARE: f64 = 2e-7;

/// Halvings of one span. A smooth span needs about five; one with a kink would never be done.
const MAX_HALVINGS: u32 = 9;

/// The Bézier points of the cubic through four points at even steps of its parameter.
fn through([a, b, c, d]: [DVec3; 4]) -> [DVec3; 4] {
    [
        a,
        (18.0 * b - 9.0 * c + 2.0 * d - 5.0 * a) / 6.0,
        (18.0 * c - 9.0 * b + 2.0 * a - 5.0 * d) / 6.0,
        d,
    ]
}

fn thirds([from, to]: [f64; 2]) -> [f64; 4] {
    [0.0, 1.0, 2.0, 3.0].map(|step| from + (to - from) * step / 3.0)
}

/// `breaks` with enough more between them that cubics follow each of `count` curves. `point` takes a curve's index.
pub fn refined(breaks: &[f64], count: usize, point: &dyn Fn(usize, f64) -> DVec3) -> Vec<f64> {
    let probes = || {
        breaks
            .windows(2)
            .flat_map(|span| thirds([span[0], span[1]]))
    };
    let extent =
        Bounds::around((0..count).flat_map(|curve| probes().map(move |t| point(curve, t))));
    let allowed = ERROR_SHARE * extent.size().length() + 1e-12 * extent.centre().length();
    let strays = |curve: usize, [from, to]: [f64; 2]| {
        let [a, b, c, d] = thirds([from, to]).map(|t| point(curve, t));
        // The cubic's own values at a sixth and at five sixths, near where its error is greatest.
        let guesses = [
            (1.0, 5.0 * a + 15.0 * b - 5.0 * c + d),
            (5.0, a - 5.0 * b + 15.0 * c + 5.0 * d),
        ];
        guesses.iter().any(|(sixths, sum)| {
            point(curve, from + (to - from) * sixths / 6.0).distance(sum / 16.0) > allowed
        })
    };
    let mut refined = breaks[..1].to_vec();
    let mut waiting: Vec<([f64; 2], u32)> = breaks
        .windows(2)
        .rev()
        .map(|span| ([span[0], span[1]], 0))
        .collect();
    while let Some(([from, to], depth)) = waiting.pop() {
        if depth < MAX_HALVINGS && (0..count).any(|curve| strays(curve, [from, to])) {
            waiting.extend([
                ([from.midpoint(to), to], depth + 1),
                ([from, from.midpoint(to)], depth + 1),
            ]);
        } else if to > refined[refined.len() - 1] {
            refined.push(to);
        }
    }
    refined
}

/// The control points of the cubics that follow `point` between `breaks`, sharing their ends.
pub fn cubics(breaks: &[f64], point: &dyn Fn(f64) -> DVec3) -> Vec<DVec4> {
    let inner = breaks.windows(2).flat_map(|span| {
        through(thirds([span[0], span[1]]).map(point))
            .into_iter()
            .skip(1)
    });
    [point(breaks[0])]
        .into_iter()
        .chain(inner)
        .map(|point| point.extend(1.0))
        .collect()
}
