//! Curves, and the stretch of one between two points.

use glam::DVec3;

use super::entity::{Entity, Field, Result};
use super::placement::{Units, frame, point, vector};
use super::syntax::Value;
use super::{Problem, splines};
use crate::geometry::nurbs::{Bezier, Curve, Frame, SplineCurve, SplineError, Stretch};
use crate::geometry::range_of;

/// The stretch of the curve `entity` from `from` to `to`, which runs with the curve if `same_sense`.
pub fn between(
    entity: &Entity,
    units: Units,
    [from, to]: [DVec3; 2],
    same_sense: bool,
) -> Result<Stretch> {
    let whole = read(entity, units, &[from, to])?.directed(same_sense);
    whole
        .between(from, to)
        .map_err(|fault| entity.error(fault.into()))
}

/// Reads a curve. A parabola or hyperbola is made long enough to pass the points `near`.
pub fn read(entity: &Entity, units: Units, near: &[DVec3]) -> Result<Stretch> {
    let spline = |made: std::result::Result<SplineCurve, SplineError>| {
        made.map(Curve::Spline)
            .map_err(|fault| entity.error(fault.into()))
    };
    let curve = match entity.kind {
        "LINE" => Curve::Line {
            origin: point(&entity.child(1)?)?,
            direction: vector(&entity.child(2)?)?,
        },
        "CIRCLE" | "ELLIPSE" => {
            let Frame { origin, x, y, .. } = frame(&entity.child(1)?)?;
            let second = if entity.kind == "CIRCLE" { 2 } else { 3 };
            Curve::Ellipse {
                centre: origin,
                x: x * entity.get(2).positive()?,
                y: y * entity.get(second).positive()?,
            }
        }
        "PARABOLA" | "HYPERBOLA" => {
            spline(SplineCurve::joined(&OpenConic::read(entity)?.passing(near)))?
        }
        "POLYLINE" => {
            let points: Result<Vec<_>> = entity
                .get(1)
                .items()?
                .map(|field| point(&field.entity()?))
                .collect();
            spline(SplineCurve::polyline(&points?))?
        }
        "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
            return read(&entity.child(1)?, units, near);
        }
        "TRIMMED_CURVE" => return trimmed(entity, units),
        "COMPOSITE_CURVE"
        | "COMPOSITE_CURVE_ON_SURFACE"
        | "BOUNDARY_CURVE"
        | "OUTER_BOUNDARY_CURVE" => {
            let pieces: Vec<Bezier> = segments(entity, units)?
                .iter()
                .flat_map(Stretch::beziers)
                .collect();
            spline(SplineCurve::joined(&pieces))?
        }
        kind if splines::is_spline(kind, "CURVE") => Curve::Spline(splines::curve(entity)?),
        _ => return Err(entity.unsupported("curve")),
    };
    Ok(Stretch::whole(curve))
}

/// The segments of a composite curve.
pub fn segments(entity: &Entity, units: Units) -> Result<Vec<Stretch>> {
    let segment = |field: Field| {
        let segment = field.entity()?;
        let stretch = read(&segment.child(2)?, units, &[])?.directed(segment.get(1).flag()?);
        let endless = || {
            segment.error(Problem::Attribute {
                expected: "a curve with two ends",
            })
        };
        if stretch.range[0].is_finite() {
            Ok(stretch)
        } else {
            Err(endless())
        }
    };
    entity.get(1).items()?.map(segment).collect()
}

fn trimmed(entity: &Entity, units: Units) -> Result<Stretch> {
    let basis = entity.child(1)?;
    let end = |index: usize| {
        let choices: Vec<Field> = entity.get(index).items()?.collect();
        match choices
            .iter()
            .find(|choice| matches!(choice.value, Value::Reference(_)))
        {
            Some(cartesian) => point(&cartesian.entity()?),
            None => point_at(
                &basis,
                units,
                choices.first().unwrap_or(&entity.get(index)).number()?,
            ),
        }
    };
    between(&basis, units, [end(2)?, end(3)?], entity.get(4).flag()?)
}

/// The point of a curve at a parameter as the file counts it.
fn point_at(entity: &Entity, units: Units, t: f64) -> Result<DVec3> {
    let point = match entity.kind {
        "PARABOLA" | "HYPERBOLA" => OpenConic::read(entity)?.piece([t, t]).point(0.0),
        kind => match read(entity, units, &[])?.curve {
            curve @ Curve::Ellipse { .. } => curve.point(t * units.radians),
            Curve::Spline(spline) if kind.starts_with("UNIFORM") => {
                spline.derivative(t + spline.knots().range()[0]).0
            }
            curve => curve.point(t.clamp(curve.range()[0], curve.range()[1])),
        },
    };
    if point.is_finite() {
        Ok(point)
    } else {
        Err(entity.error(Problem::OutOfRange))
    }
}

/// `centre + x t² + y t`, or `centre + x cosh t + y sinh t`.
struct OpenConic {
    centre: DVec3,
    x: DVec3,
    y: DVec3,
    hyperbolic: bool,
}

impl OpenConic {
    fn read(entity: &Entity) -> Result<Self> {
        let (axes, a, hyperbolic) = (
            frame(&entity.child(1)?)?,
            entity.get(2).number()?,
            entity.kind == "HYPERBOLA",
        );
        let b = if hyperbolic {
            entity.get(3).positive()?
        } else {
            2.0 * a
        };
        Ok(Self {
            centre: axes.origin,
            x: axes.x * a,
            y: axes.y * b,
            hyperbolic,
        })
    }

    fn piece(&self, range @ [from, to]: [f64; 2]) -> Bezier {
        let blossom = |s: f64, t: f64| {
            let (middle, half) = (s.midpoint(t), (t - s) / 2.0);
            let [x, y, w] = if self.hyperbolic {
                [middle.cosh(), middle.sinh(), half.cosh()]
            } else {
                [s * t, middle, 1.0]
            };
            (self.centre * w + self.x * x + self.y * y).extend(w)
        };
        Bezier {
            range,
            points: vec![blossom(from, from), blossom(from, to), blossom(to, to)],
        }
    }

    /// Pieces that reach as far as `points` do, short enough for their weights to stay near 1.
    fn passing(&self, points: &[DVec3]) -> Vec<Bezier> {
        const PIECES: usize = 8;
        let parameter = |point: &DVec3| {
            let across = (*point - self.centre).dot(self.y) / self.y.length_squared();
            if self.hyperbolic {
                across.asinh()
            } else {
                across
            }
        };
        let [from, to] = range_of(points.iter().map(parameter));
        let at = |index: usize| from + (to - from) * index as f64 / PIECES as f64;
        (0..PIECES)
            .map(|index| self.piece([at(index), at(index + 1)]))
            .collect()
    }
}
