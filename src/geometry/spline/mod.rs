//! B-splines fitted to outlines.

mod least_squares;
#[cfg(test)]
mod tests;

use std::f64::consts::FRAC_PI_4;

use glam::DVec2;

const DEGREE: usize = 3;

/// A bend sharper than this is a corner however short its sides. Much lower, and small fillets become polygons.
const CORNER_TURN: f64 = FRAC_PI_4;

/// A vertex is also a corner if a smooth curve through it would bulge from a side by this many tolerances. Near 1,
/// a curve flattened at the same tolerance falls apart into its chords; far above, facets cost many knots each.
const CORNER_BULGE: f64 = 2.0;

/// A clamped, non-rational B-spline in a plane.
#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub points: Vec<DVec2>,
}

impl Spline {
    /// Fits a cubic that stays within `tolerance` of `line`, both ways, and keeps its corners.
    ///
    /// The parameter is the distance along `line`. Corners are triple knots; between them the curve is C².
    /// A line without two distinct points gives a spline without points.
    pub fn fit(line: &[DVec2], closed: bool, tolerance: f64) -> Self {
        let line = opened_at_a_corner(line, closed, tolerance);
        let mut spline = Self {
            degree: DEGREE,
            knots: Vec::new(),
            points: Vec::new(),
        };
        let mut first = 0;
        for last in 1..line.len() {
            if line
                .get(last + 1)
                .is_some_and(|&next| !is_corner([line[last - 1], line[last], next], tolerance))
            {
                continue;
            }
            let run = &line[first..=last];
            match least_squares::fit(run, tolerance) {
                Some(smooth) => spline.append(&smooth),
                None => run
                    .windows(2)
                    .for_each(|side| spline.append(&Self::straight(side[0], side[1]))),
            }
            first = last;
        }
        spline
    }

    /// The same curve as cubic Bézier pieces.
    pub fn beziers(&self) -> Vec<[DVec2; 4]> {
        let spans =
            (DEGREE..self.points.len()).filter(|&span| self.knots[span] < self.knots[span + 1]);
        spans
            .map(|span| self.bezier(span, self.knots[span], self.knots[span + 1]))
            .collect()
    }

    /// A polyline within `tolerance` of the curve, with both of its ends.
    pub fn flattened(&self, tolerance: f64) -> Vec<DVec2> {
        let mut line: Vec<DVec2> = self.points.iter().copied().take(1).collect();
        for [a, b, c, d] in self.beziers() {
            // A chord over a share h of the piece strays by at most h²/8 of the second derivative.
            let bend = 6.0 * (a - 2.0 * b + c).length().max((b - 2.0 * c + d).length());
            let chords = (bend / (8.0 * tolerance)).sqrt().ceil() as usize;
            line.extend((1..chords).map(|step| {
                let t = step as f64 / chords as f64;
                let s = 1.0 - t;
                s * s * (s * a + 3.0 * t * b) + t * t * (3.0 * s * c + t * d)
            }));
            line.push(d);
        }
        line
    }

    fn straight(from: DVec2, to: DVec2) -> Self {
        let knots = [[0.0; DEGREE + 1], [from.distance(to); DEGREE + 1]].concat();
        Self {
            degree: DEGREE,
            knots,
            points: vec![from, from.lerp(to, 1.0 / 3.0), from.lerp(to, 2.0 / 3.0), to],
        }
    }

    /// Continues with `next`, which starts where this ends, across a triple knot.
    fn append(&mut self, next: &Self) {
        let Some(end) = self.knots.pop() else {
            return self.clone_from(next);
        };
        self.knots
            .extend(next.knots[DEGREE + 1..].iter().map(|knot| end + knot));
        self.points.extend(&next.points[1..]);
    }

    /// The Bézier points of the stretch from `from` to `to` of one knot span.
    fn bezier(&self, span: usize, from: f64, to: f64) -> [DVec2; 4] {
        [[from; 3], [from, from, to], [from, to, to], [to; 3]]
            .map(|arguments| self.blossom(span, arguments))
    }

    /// De Boor's algorithm with a parameter of its own at each level.
    fn blossom(&self, span: usize, arguments: [f64; DEGREE]) -> DVec2 {
        let first = span - DEGREE;
        let mut d: [DVec2; DEGREE + 1] = std::array::from_fn(|j| self.points[first + j]);
        for (level, t) in arguments.into_iter().enumerate() {
            for j in (level + 1..=DEGREE).rev() {
                let (low, high) = (self.knots[first + j], self.knots[span + j - level]);
                d[j] = d[j - 1].lerp(d[j], (t - low) / (high - low));
            }
        }
        d[DEGREE]
    }
}

fn is_corner([before, at, after]: [DVec2; 3], tolerance: f64) -> bool {
    let (arriving, leaving) = (at - before, after - at);
    let turn = arriving
        .perp_dot(leaving)
        .atan2(arriving.dot(leaving))
        .abs();
    turn > CORNER_TURN
        || turn * arriving.length().max(leaving.length()) / 8.0 > CORNER_BULGE * tolerance
}

/// `line` without repeated points. A ring starts and ends at a corner if it has one, as the ends join with a kink.
fn opened_at_a_corner(line: &[DVec2], closed: bool, tolerance: f64) -> Vec<DVec2> {
    let mut line = line.to_vec();
    line.dedup();
    if closed && line.len() > 1 {
        if line.first() == line.last() {
            line.pop();
        }
        let count = line.len();
        let around = |index: usize| [count - 1, 0, 1].map(|step| line[(index + step) % count]);
        let corner = (0..count).find(|&index| is_corner(around(index), tolerance));
        line.rotate_left(corner.unwrap_or(0));
        line.push(line[0]);
    }
    line
}
