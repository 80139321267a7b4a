//! The curves that edges run along.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec3};

use super::{Bezier, SplineCurve};
use crate::geometry::affine::longest_radius;

/// Halvings of a knot span after which [`Curve::flatten`] gives up on a cusp.
const MAX_HALVINGS: u32 = 14;

/// More sides than this on one conic would mean a tolerance below a billionth of its radius.
const MAX_SIDES: usize = 100_000;

/// A curve in space. Parabolas, hyperbolas, polylines and composite curves are all exact as splines.
#[derive(Clone, Debug, PartialEq)]
pub enum Curve {
    /// `origin + t * direction`.
    Line {
        origin: DVec3,
        direction: DVec3,
    },
    /// `centre + x cos t + y sin t`, where `x` and `y` may meet at any angle.
    Ellipse {
        centre: DVec3,
        x: DVec3,
        y: DVec3,
    },
    Spline(SplineCurve),
}

impl Curve {
    /// The line that is at `from` for 0 and at `to` for 1.
    pub fn through(from: DVec3, to: DVec3) -> Self {
        Self::Line {
            origin: from,
            direction: to - from,
        }
    }

    /// All of its parameters: endless for a line, one turn for an ellipse.
    pub fn range(&self) -> [f64; 2] {
        match self {
            Self::Line { .. } => [f64::NEG_INFINITY, f64::INFINITY],
            Self::Ellipse { .. } => [0.0, TAU],
            Self::Spline(spline) => spline.knots().range(),
        }
    }

    pub fn point(&self, t: f64) -> DVec3 {
        self.derivative(t).0
    }

    /// The point and the first derivative.
    pub fn derivative(&self, t: f64) -> (DVec3, DVec3) {
        match *self {
            Self::Line { origin, direction } => (origin + direction * t, direction),
            Self::Ellipse { centre, x, y } => {
                let (sin, cos) = t.sin_cos();
                (centre + x * cos + y * sin, y * cos - x * sin)
            }
            Self::Spline(ref spline) => spline.derivative(t),
        }
    }

    /// The parameter, within [`Self::range`], of the point nearest to `point`. On an ellipse that is exact only for
    /// points on it.
    pub fn closest(&self, point: DVec3) -> f64 {
        match *self {
            Self::Line { origin, direction } => {
                (point - origin).dot(direction) / direction.length_squared().max(f64::MIN_POSITIVE)
            }
            Self::Ellipse { centre, x, y } => {
                let (on_x, on_y) = ((point - centre).dot(x), (point - centre).dot(y));
                let cos = on_x * y.length_squared() - on_y * x.dot(y);
                let sin = on_y * x.length_squared() - on_x * x.dot(y);
                sin.atan2(cos).rem_euclid(TAU)
            }
            Self::Spline(ref spline) => super::projection::closest_on_spline(spline, point),
        }
    }

    /// The part over `range` as rational Bézier pieces. On an ellipse they match the angle only at their ends.
    pub fn beziers(&self, range: [f64; 2]) -> Vec<Bezier> {
        match *self {
            Self::Line { .. } => vec![Bezier {
                range,
                points: range.map(|t| self.point(t).extend(1.0)).to_vec(),
            }],
            Self::Ellipse { centre, x, y } => Bezier::arcs(centre, x, y, range),
            Self::Spline(ref spline) => spline.beziers(range),
        }
    }

    /// Ascending parameters strictly inside `range`, between which the coordinate `axis` only rises or only falls.
    pub fn turning_points(&self, range: [f64; 2], axis: usize) -> Vec<f64> {
        let mut turns = match self {
            Self::Line { .. } => Vec::new(),
            Self::Ellipse { x, y, .. } => {
                let first = range[0] + (y[axis].atan2(x[axis]) - range[0]).rem_euclid(PI);
                vec![first, first + PI, first + TAU]
            }
            Self::Spline(spline) => {
                let mut turns = Vec::new();
                for piece in spline.beziers(range) {
                    let [from, to] = piece.range;
                    turns.extend(
                        piece
                            .turning_points(axis)
                            .into_iter()
                            .map(|t| from + (to - from) * t)
                            .chain([to]),
                    );
                }
                turns
            }
        };
        turns.retain(|&t| range[0] < t && t < range[1]);
        turns
    }

    /// Ascending parameters, both ends of `range` among them, whose chords stay within `tolerance` of the curve.
    pub fn flatten(&self, range: [f64; 2], tolerance: f64) -> Vec<f64> {
        let [from, to] = range;
        match self {
            Self::Line { .. } => range.to_vec(),
            Self::Ellipse { x, y, .. } => {
                let step = (8.0 * tolerance / longest_radius(*x, *y))
                    .sqrt()
                    .min(PI / 4.0);
                let sides = (((to - from) / step).ceil() as usize).clamp(1, MAX_SIDES);
                (0..sides)
                    .map(|i| from + (to - from) * i as f64 / sides as f64)
                    .chain([to])
                    .collect()
            }
            Self::Spline(spline) => {
                let mut parameters = vec![from];
                for span in spline.knots().breaks(range).windows(2) {
                    self.flatten_span([span[0], span[1]], tolerance, 0, &mut parameters);
                }
                parameters
            }
        }
    }

    fn flatten_span(
        &self,
        [from, to]: [f64; 2],
        tolerance: f64,
        depth: u32,
        parameters: &mut Vec<f64>,
    ) {
        let (start, chord) = (self.point(from), self.point(to) - self.point(from));
        let strays = |share: &f64| {
            let offset = self.point(from + (to - from) * share) - start;
            let along =
                (offset.dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            offset.distance(chord * along) > 0.8 * tolerance
        };
        if depth < MAX_HALVINGS && [0.5, 0.2, 0.8].iter().any(strays) {
            self.flatten_span([from, from.midpoint(to)], tolerance, depth + 1, parameters);
            self.flatten_span([from.midpoint(to), to], tolerance, depth + 1, parameters);
        } else {
            parameters.push(to);
        }
    }

    /// The curve under `affine`, with the same parameters.
    pub fn transformed(&self, affine: &DAffine3) -> Self {
        let (place, turn) = (
            |p| affine.transform_point3(p),
            |v| affine.transform_vector3(v),
        );
        match *self {
            Self::Line { origin, direction } => Self::Line {
                origin: place(origin),
                direction: turn(direction),
            },
            Self::Ellipse { centre, x, y } => Self::Ellipse {
                centre: place(centre),
                x: turn(x),
                y: turn(y),
            },
            Self::Spline(ref spline) => Self::Spline(spline.transformed(affine)),
        }
    }
}
