//! One smooth cubic through a run of points: least squares on fixed knots, with more knots wherever it strays.
//!
//! The curve and the polyline share one parameter and are compared at equal values of it, so a small difference
//! bounds the distance both ways, and between the points too.

use glam::DVec2;

use super::{DEGREE, Spline};

/// Each round halves the spans that stray, so this reaches features a billionth of the run's length.
const MAX_ROUNDS: usize = 30;

/// Gauss-Legendre nodes and weights on [0, 1]. Four of them integrate the product of two cubics exactly.
const QUADRATURE: [(f64, f64); 4] = [
    (0.069_431_844_202_973_7, 0.173_927_422_568_726_9),
    (0.330_009_478_207_571_9, 0.326_072_577_431_273_1),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_1),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_9),
];

/// A straight stretch of the polyline that lies within one knot span.
struct Stretch {
    span: usize,
    parameters: [f64; 2],
    ends: [DVec2; 2],
}

/// A cubic from the first point of `run` to its last, or none if its sides would describe it more briefly.
pub fn fit(run: &[DVec2], tolerance: f64) -> Option<Spline> {
    if run.len() < 3 {
        return None;
    }
    let mut distances = vec![0.0; run.len()];
    for index in 1..run.len() {
        distances[index] = distances[index - 1] + run[index - 1].distance(run[index]);
    }
    let mut knots = [[0.0; DEGREE + 1], [distances[run.len() - 1]; DEGREE + 1]].concat();
    for _ in 0..MAX_ROUNDS {
        let stretches = stretches(run, &distances, &knots);
        let points = nearest_control_points(&stretches, &knots, [run[0], run[run.len() - 1]])?;
        let spline = Spline {
            degree: DEGREE,
            knots,
            points,
        };
        let mut straying: Vec<usize> = stretches
            .iter()
            .filter(|stretch| strays(&spline, stretch, tolerance))
            .map(|it| it.span)
            .collect();
        straying.dedup();
        if straying.is_empty() {
            return Some(spline);
        }
        if spline.points.len() + straying.len() > DEGREE * run.len() {
            return None;
        }
        knots = spline.knots;
        for &span in straying.iter().rev() {
            knots.insert(span + 1, knots[span].midpoint(knots[span + 1]));
        }
    }
    None
}

/// The polyline, cut at every knot.
fn stretches(run: &[DVec2], distances: &[f64], knots: &[f64]) -> Vec<Stretch> {
    let mut stretches = Vec::with_capacity(run.len() + knots.len());
    let mut span = DEGREE;
    for (side, range) in run.windows(2).zip(distances.windows(2)) {
        let at = |t: f64| side[0].lerp(side[1], (t - range[0]) / (range[1] - range[0]));
        let mut from = range[0];
        while from < range[1] {
            while knots[span + 1] <= from {
                span += 1;
            }
            let to = range[1].min(knots[span + 1]);
            stretches.push(Stretch {
                span,
                parameters: [from, to],
                ends: [at(from), at(to)],
            });
            from = to;
        }
    }
    stretches
}

/// The control points that minimise the integral of the squared difference, given the two outer ones.
fn nearest_control_points(
    stretches: &[Stretch],
    knots: &[f64],
    [start, end]: [DVec2; 2],
) -> Option<Vec<DVec2>> {
    let last = knots.len() - DEGREE - 2;
    let mut band = vec![[0.0; DEGREE + 1]; last + 1];
    let mut sums = vec![DVec2::ZERO; last + 1];
    for &Stretch {
        span,
        parameters: [from, to],
        ends,
    } in stretches
    {
        for (share, weight) in QUADRATURE {
            let mut n = basis(knots, span, from + share * (to - from));
            let mut target = ends[0].lerp(ends[1], share) - start;
            if span == DEGREE {
                n[0] = 0.0;
            }
            if span == last {
                target -= std::mem::take(&mut n[DEGREE]) * (end - start);
            }
            for i in 0..=DEGREE {
                let scaled = n[i] * weight * (to - from);
                sums[span - DEGREE + i] += scaled * target;
                (i..=DEGREE).for_each(|j| band[span - DEGREE + i][j - i] += scaled * n[j]);
            }
        }
    }
    solve_banded(&mut band[1..last], &mut sums[1..last]);
    let mut points: Vec<DVec2> = sums.into_iter().map(|offset| start + offset).collect();
    points[last] = end;
    points
        .iter()
        .all(|point| point.is_finite())
        .then_some(points)
}

/// The four cubic basis functions that are not zero in `span` (The NURBS Book, A2.2).
fn basis(knots: &[f64], span: usize, t: f64) -> [f64; DEGREE + 1] {
    let mut n = [1.0, 0.0, 0.0, 0.0];
    for j in 1..=DEGREE {
        let mut saved = 0.0;
        for (r, value) in n.iter_mut().enumerate().take(j) {
            let (left, right) = (t - knots[span + 1 + r - j], knots[span + 1 + r] - t);
            let share = *value / (left + right);
            (*value, saved) = (saved + right * share, left * share);
        }
        n[j] = saved;
    }
    n
}

/// Solves a positive definite system in place. `band[i][k]` is the entry at row `i` and column `i + k`.
fn solve_banded(band: &mut [[f64; DEGREE + 1]], values: &mut [DVec2]) {
    let count = band.len();
    let reach = |row: usize| 1..=DEGREE.min(count - 1 - row);
    for row in 0..count {
        let (pivot, value) = (band[row], values[row]);
        for k in reach(row) {
            let factor = pivot[k] / pivot[0];
            (k..=DEGREE).for_each(|j| band[row + k][j - k] -= factor * pivot[j]);
            values[row + k] -= factor * value;
        }
    }
    for row in (0..count).rev() {
        let known: DVec2 = reach(row).map(|k| band[row][k] * values[row + k]).sum();
        values[row] = (values[row] - known) / band[row][0];
    }
}

/// The difference of a cubic and a line is a cubic, and lies in the hull of its own Bézier points.
fn strays(spline: &Spline, stretch: &Stretch, tolerance: f64) -> bool {
    let (bezier, [from, to]) = (
        spline.bezier(stretch.span, stretch.parameters[0], stretch.parameters[1]),
        stretch.ends,
    );
    let [a, b, c, d]: [DVec2; 4] =
        std::array::from_fn(|i| bezier[i] - from.lerp(to, i as f64 / DEGREE as f64));
    // The hulls of the two halves hug the curve far more closely than the hull of the whole.
    let (left, middle, right) = (a.midpoint(b), b.midpoint(c), c.midpoint(d));
    let halves = [
        a,
        left,
        left.midpoint(middle),
        middle.midpoint(right),
        right,
        d,
    ];
    halves
        .iter()
        .any(|difference| difference.length_squared() > tolerance * tolerance)
}
