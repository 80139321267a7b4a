//! B-spline curves and surfaces, with knots that are listed or implied.

use glam::DVec4;

use super::Problem;
use super::entity::{Entity, Field, Result};
use super::placement::point;
use crate::geometry::nurbs::{
    Knots, MAX_DEGREE, SplineCurve, SplineError, SplineSurface, homogeneous,
};

/// Whether an entity's type is one of the B-splines of `shape`, which is `CURVE` or `SURFACE`.
pub fn is_spline(kind: &str, shape: &str) -> bool {
    let family = kind
        .strip_suffix("_WITH_KNOTS")
        .unwrap_or(kind)
        .strip_suffix(shape);
    matches!(
        family,
        Some("B_SPLINE_" | "BEZIER_" | "UNIFORM_" | "QUASI_UNIFORM_")
    )
}

pub fn curve(entity: &Entity) -> Result<SplineCurve> {
    let points = row(
        entity,
        entity.get(2),
        entity.own("RATIONAL_B_SPLINE_CURVE", 6, 0),
    )?;
    let knots = knots(entity, entity.get(1).count()?, points.len(), [6, 7])?;
    SplineCurve::new(knots, points).map_err(|fault| entity.error(fault.into()))
}

pub fn surface(entity: &Entity) -> Result<SplineSurface> {
    let mut weights = entity
        .own("RATIONAL_B_SPLINE_SURFACE", 8, 0)
        .map(Field::items)
        .transpose()?;
    let mut rows = Vec::new();
    for points in entity.get(3).items()? {
        let weights = weights.as_mut().map(|rows| {
            rows.next()
                .ok_or_else(|| entity.error(SplineError::Counts.into()))
        });
        rows.push(row(entity, points, weights.transpose()?)?);
    }
    let length = rows.first().map_or(0, Vec::len);
    if rows.iter().any(|row| row.len() != length) {
        return Err(entity.error(SplineError::Counts.into()));
    }
    let u = knots(entity, entity.get(1).count()?, rows.len(), [8, 10])?;
    let v = knots(entity, entity.get(2).count()?, length, [9, 11])?;
    SplineSurface::new([u, v], rows.concat()).map_err(|fault| entity.error(fault.into()))
}

fn row(entity: &Entity, points: Field, weights: Option<Field>) -> Result<Vec<DVec4>> {
    let points = points.items()?;
    let weights = weights.map_or_else(|| Ok(vec![1.0; points.len()]), Field::numbers)?;
    if weights.len() != points.len() {
        return Err(entity.error(SplineError::Counts.into()));
    }
    points
        .zip(weights)
        .map(|(field, weight)| Ok(homogeneous(point(&field.entity()?)?, weight)))
        .collect()
}

/// The knots for `count` control points. `listed` gives the attributes with their multiplicities and values.
fn knots(entity: &Entity, degree: usize, count: usize, listed: [usize; 2]) -> Result<Knots> {
    let fail = |fault: SplineError| entity.error(Problem::Spline(fault));
    if !(1..=MAX_DEGREE).contains(&degree) {
        return Err(fail(SplineError::Degree));
    }
    let total = count + degree + 1;
    let implied =
        |knot: &dyn Fn(usize) -> usize| (0..total).map(|index| knot(index) as f64).collect();
    let values = match entity.kind.split('_').next() {
        Some("UNIFORM") => implied(&|index| index),
        Some("QUASI") => implied(&|index| index.min(count).saturating_sub(degree)),
        Some("BEZIER") => implied(&|index| index.min(total - 2).saturating_sub(1) / degree),
        _ => {
            let (repeats, distinct) = (
                entity.get(listed[0]).items()?,
                entity.get(listed[1]).numbers()?,
            );
            let mut values = Vec::with_capacity(total);
            if repeats.len() != distinct.len() {
                return Err(fail(SplineError::Counts));
            }
            for (repeats, knot) in repeats.zip(distinct) {
                values.extend(std::iter::repeat_n(
                    knot,
                    repeats.count()?.min(total + 1 - values.len()),
                ));
            }
            values
        }
    };
    if values.len() == total {
        Knots::new(degree, values).map_err(fail)
    } else {
        Err(fail(SplineError::Counts))
    }
}
