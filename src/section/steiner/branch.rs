//! A stretch of conic between two places, in its class's own parametrisation.
//!
//! An ellipse runs by cosine and sine, a hyperbola by their hyperbolic twins and a parabola by a square. Each is
//! written from the chord and the sag, which stay small, and not from the centre and the axes, which run off to
//! infinity near the boundaries between classes and take every digit with them.

use glam::DVec3;

use super::conic::{Class, Conic};
use crate::model::steiner::form::Form;

/// How a branch runs. An angle is half of the eccentric angle from end to end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Course {
    Line,
    Ellipse(f64),
    Parabola,
    Hyperbola(f64),
    /// Along one of two crossing lines, and on along the other.
    Corner,
}

/// A stretch of conic in parameter space, for a parameter from −1 to 1.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub course: Course,
    middle: DVec3,
    half_chord: DVec3,
    /// From the middle of the chord to where the tangent is parallel to it.
    sag: DVec3,
}

/// Below this the form's curvature along a chord is rounding, and its sign would pick the wrong side.
const LEAST_CURVATURE: f64 = 1e-14;

/// Within this of 0 a branch's shape is a parabola's, and within it of −1 a corner's, to about the same share of the
/// patch. A square root of the rounding gets in near −1, so it cannot be much less.
const SHAPE_MARGIN: f64 = 1e-7;

/// How far outside the triangle rounding may put a branch's shoulder. Beyond it the sag is all noise.
const BORDER_SLACK: f64 = 1e-6;

impl Branch {
    pub fn line(from: DVec3, to: DVec3) -> Self {
        Self {
            course: Course::Line,
            middle: from.midpoint(to),
            half_chord: (to - from) / 2.0,
            sag: DVec3::ZERO,
        }
    }

    /// The stretch of `conic` between two of its places that has the part above the plane on its left.
    pub fn new(conic: &Conic, from: DVec3, to: DVec3) -> Self {
        let line = Self::line(from, to);
        match conic.class {
            Class::SingleLine | Class::ParallelLines | Class::CoincidentLines => line,
            _ => line.bent(&conic.form).unwrap_or(line),
        }
    }

    fn bent(self, form: &Form) -> Option<Self> {
        let along = self.half_chord.try_normalize()?;
        let curvature = form.at(along);
        if curvature.abs() <= LEAST_CURVATURE {
            return None;
        }
        // With this sign the form is negative on the chord, and rises towards the branch.
        let form = form.scaled(curvature.signum());
        let outward = DVec3::ONE.cross(along) * curvature.signum();
        let conjugate = DVec3::ONE.cross(form.polar_line(along)).try_normalize()?;
        let across = conjugate * conjugate.dot(outward).signum();

        let depth = curvature.abs() * self.half_chord.length_squared();
        let (bend, slope) = (form.at(across), form.polar(self.middle, across));
        let root = (slope * slope + bend * depth).max(0.0).sqrt();
        let reach = if slope > 0.0 {
            depth / (slope + root)
        } else {
            (root - slope) / bend
        };
        let sag = across * reach;

        // tan²(θ/2) on an ellipse and −tanh²(θ/2) on a hyperbola.
        let shape = bend * reach * reach / depth;
        let course = match shape {
            _ if shape > SHAPE_MARGIN => Course::Ellipse(2.0 * shape.sqrt().atan()),
            _ if shape >= -SHAPE_MARGIN => Course::Parabola,
            _ if shape > SHAPE_MARGIN - 1.0 => Course::Hyperbola(2.0 * (-shape).sqrt().atanh()),
            _ => Course::Corner,
        };
        let on_patch = (self.middle + sag).cmpge(DVec3::splat(-BORDER_SLACK)).all();
        (reach > 0.0 && shape.is_finite() && on_patch).then_some(Self {
            course,
            sag,
            ..self
        })
    }

    /// The same ends, joined by a line.
    pub fn straightened(self) -> Self {
        Self {
            course: Course::Line,
            sag: DVec3::ZERO,
            ..self
        }
    }

    pub fn at(&self, parameter: f64) -> DVec3 {
        let by = |sine: fn(f64) -> f64, angle: f64| {
            (
                sine(parameter * angle) / sine(angle),
                (sine(parameter * angle / 2.0) / sine(angle / 2.0)).powi(2),
            )
        };
        let (along, drop) = match self.course {
            Course::Ellipse(angle) => by(f64::sin, angle),
            Course::Hyperbola(angle) => by(f64::sinh, angle),
            Course::Parabola => (parameter, parameter * parameter),
            Course::Line | Course::Corner => (parameter, parameter.abs()),
        };
        self.middle + self.half_chord * along + self.sag * (1.0 - drop)
    }

    /// The middle weight of the stretch between two parameters as a rational Bézier curve, if it is one.
    pub fn weight(&self, from: f64, to: f64) -> Option<f64> {
        let half = (to - from) / 2.0;
        match self.course {
            Course::Ellipse(angle) => Some((half * angle).cos()),
            Course::Hyperbola(angle) => Some((half * angle).cosh()),
            Course::Line | Course::Parabola => Some(1.0),
            Course::Corner => (from * to >= 0.0).then_some(1.0),
        }
    }
}
