//! The part of a curve between two of its points.

use std::f64::consts::TAU;

use glam::DVec3;

use super::{Bezier, Curve, SplineCurve, SplineError};

/// The ends of a spline that are nearer than this share of its size meet. Files round to as few as six digits.
const CLOSED_SHARE: f64 = 1e-5;

/// Ends of an arc that are nearer than this many radians make a whole turn.
const FULL_TURN_SLACK: f64 = 1e-9;

/// A directed part of a curve.
pub struct Stretch {
    pub curve: Curve,
    /// Ascending.
    pub range: [f64; 2],
    /// Whether it runs the way that the parameter does.
    pub forward: bool,
}

impl Stretch {
    pub fn whole(curve: Curve) -> Self {
        Self {
            range: curve.range(),
            curve,
            forward: true,
        }
    }

    /// The same stretch, run backwards unless `keep`.
    pub fn directed(self, keep: bool) -> Self {
        Self {
            forward: self.forward == keep,
            ..self
        }
    }

    /// Its pieces, in its own direction, with ascending parameters.
    pub fn beziers(&self) -> Vec<Bezier> {
        let mut pieces = self.curve.beziers(self.range);
        if !self.forward {
            pieces.reverse();
            for piece in &mut pieces {
                piece.points.reverse();
                piece.range = [-piece.range[1], -piece.range[0]];
            }
        }
        pieces
    }

    /// The part of the whole curve that runs from `from` to `to` in this stretch's direction. Where an open curve has
    /// them the other way round, the file's sense is wrong and the points decide.
    pub fn between(self, from: DVec3, to: DVec3) -> Result<Self, SplineError> {
        let ends = if self.forward { [from, to] } else { [to, from] };
        let Self { curve, forward, .. } = self;
        let [start, end] = curve.range();
        let [mut a, mut b] = match &curve {
            Curve::Spline(_) if ends == [start, end].map(|t| curve.point(t)) => [start, end],
            _ => ends.map(|point| curve.closest(point)),
        };
        match &curve {
            Curve::Ellipse { .. } => {
                let sweep = (b - a).rem_euclid(TAU);
                b = a + if sweep < FULL_TURN_SLACK { TAU } else { sweep };
            }
            Curve::Spline(spline) => {
                let [first, last] = [start, end].map(|t| curve.point(t));
                let miss = curve
                    .point(a)
                    .distance(ends[0])
                    .max(curve.point(b).distance(ends[1]));
                let near = CLOSED_SHARE * spline.control_bounds().size().length() + 2.0 * miss;
                let at_seam = |t: f64| {
                    first
                        .distance(curve.point(t))
                        .min(last.distance(curve.point(t)))
                        <= near
                };
                let loops = first.distance(last) <= near && !at_seam(start.midpoint(end));
                if loops {
                    (a, b) = (
                        if at_seam(a) { start } else { a },
                        if at_seam(b) { end } else { b },
                    );
                }
                if loops && b <= a {
                    // The curve is made to start at `a`. It stays whole, in case its other part was meant.
                    let mut pieces = [curve.beziers([a, end]), curve.beziers([start, b])].concat();
                    let range = [0.0, pieces.len() as f64];
                    if b < a {
                        pieces.extend(curve.beziers([b, a]));
                    }
                    return Ok(Self {
                        curve: Curve::Spline(SplineCurve::joined(&pieces)?),
                        range,
                        forward,
                    });
                }
            }
            Curve::Line { .. } => {}
        }
        Ok(Self {
            curve,
            range: [a.min(b), a.max(b)],
            forward: forward == (a <= b),
        })
    }
}
