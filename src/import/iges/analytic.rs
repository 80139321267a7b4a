//! Planes, cylinders, cones, spheres and tori: those that the file names, and those that it spells out as sweeps.
//!
//! Knowing them for what they are lets sections keep their true circles.

use glam::{DAffine3, DMat3, DVec3};

use super::curve::{Chain, Piece};
use super::records::Entity;
use super::surface::{Carrier, Chart};
use super::{Fault, IgesError};
use crate::geometry::nurbs::{Curve, Frame, Surface, euclidean};

/// A shape counts as simple if it is within this share of its size of being so. Files round to about a tenth of it.
const SIMPLE_SHARE: f64 = 1e-7;

/// The radius of a cone may grow by this much for each unit of height. A flatter one is cut better as a spline.
const MAX_SLOPE: f64 = 1e3;

/// The plane (108) and the analytic surfaces of B-rep solids (190 to 198).
pub fn read(entity: &Entity) -> Result<Carrier, IgesError> {
    // The parameter that points to the direction where angles start is there only in form 1.
    let frame = |axis: Option<usize>, reference: usize| -> Result<Frame, IgesError> {
        let own = |index: usize| {
            let child = entity.child_in(index, DAffine3::IDENTITY)?;
            if child.entry.kind == 116 {
                child.point(1)
            } else {
                Ok(child.placement.transform_vector3(child.triple(1)?))
            }
        };
        let reference = if entity.entry.form == 1 {
            own(reference)?
        } else {
            DVec3::X
        };
        Ok(Frame::new(
            own(1)?,
            axis.map_or(Ok(DVec3::Z), own)?,
            reference,
        ))
    };
    let radius = |index: usize| match entity.number(index)? {
        radius if radius > 0.0 => Ok(radius),
        _ => Err(entity.fault(Fault::Parameter(index))),
    };
    let own = match entity.entry.kind {
        108 => {
            let normal = entity.triple(1)?;
            let origin = Some(normal * (entity.number(4)? / normal.length_squared()))
                .filter(|it| it.is_finite());
            Surface::Plane(Frame::new(
                origin.ok_or_else(|| entity.fault(Fault::Parameter(1)))?,
                normal,
                DVec3::X,
            ))
        }
        190 => Surface::Plane(frame(Some(2), 3)?),
        192 => Surface::cylinder(frame(Some(2), 4)?, radius(3)?),
        194 => Surface::Cone {
            frame: frame(Some(2), 5)?,
            radius: entity.number(3)?,
            slope: radius(4)?.to_radians().tan(),
        },
        196 => Surface::sphere(frame((entity.entry.form == 1).then_some(3), 4)?, radius(2)?),
        198 => Surface::torus(frame(Some(2), 5)?, radius(3)?, radius(4)?),
        _ => return Err(entity.fault(Fault::Unsupported("a surface"))),
    };
    let (placement, axes) = (entity.placement, entity.placement.matrix3);
    let squared = axes.x_axis.length_squared();
    if !(axes.transpose() * axes * squared.recip()).abs_diff_eq(DMat3::IDENTITY, 1e-4) {
        return Err(entity.fault(Fault::Shape(
            "its transformation matrix stretches it unevenly",
        )));
    }
    let (surface, window) = (own.transformed(&placement), own.window());
    let chart: Chart = Box::new(move |at| placement.transform_point3(own.point(at)));
    Ok(Carrier {
        surface,
        simple: None,
        chart: (entity.entry.kind == 190).then_some((chart, window)),
    })
}

/// Of a cone or a torus that crosses its own axis, the sheet beyond it, if `points` lie there. OpenCASCADE writes a
/// narrowing cone as the half beyond its apex, and the lemon inside a spindle torus as the torus.
pub fn far_sheet(surface: &Surface, points: &[DVec3]) -> Option<Surface> {
    let other = match *surface {
        Surface::Cone {
            frame,
            radius,
            slope,
        } if slope != 0.0 => Surface::Cone {
            frame,
            radius: -radius,
            slope: -slope,
        },
        Surface::Torus {
            frame,
            major,
            minor,
        } if major.abs() < minor => Surface::Torus {
            frame,
            major: -major,
            minor,
        },
        _ => return None,
    };
    (other.miss(points) < 0.01 * surface.miss(points)).then_some(other)
}

/// The plane that holds all of `points`, if there is exactly one.
pub fn plane_through(points: &[DVec3]) -> Option<Surface> {
    let origin = *points.first()?;
    let farthest = |measure: &dyn Fn(DVec3) -> f64| {
        points
            .iter()
            .map(|&point| point - origin)
            .max_by(|a, b| measure(*a).total_cmp(&measure(*b)))
    };
    let along = farthest(&DVec3::length_squared)?;
    let normal = along
        .cross(farthest(&|offset| offset.cross(along).length_squared())?)
        .try_normalize()?;
    let thickness = farthest(&|offset| offset.dot(normal).abs())?
        .dot(normal)
        .abs();
    (thickness <= SIMPLE_SHARE * along.length())
        .then(|| Surface::Plane(Frame::new(origin, normal, along)))
}

/// The centre, the unit normal and the radius of a chain that is one circular arc.
fn circle(chain: &Chain) -> Option<(DVec3, DVec3, f64)> {
    let [
        Piece {
            curve: Curve::Ellipse { centre, x, y },
            ..
        },
    ] = chain.pieces[..]
    else {
        return None;
    };
    ((x.length() - y.length()).abs() <= SIMPLE_SHARE * x.length()).then_some((
        centre,
        x.cross(y).try_normalize()?,
        x.length(),
    ))
}

pub fn extruded(directrix: &Chain, direction: DVec3) -> Option<Surface> {
    if let Some((centre, normal, radius)) = circle(directrix)
        && normal.cross(direction).length() <= SIMPLE_SHARE * direction.length()
    {
        return Some(Surface::cylinder(
            Frame::new(centre, normal, directrix.at(0.5) - centre),
            radius,
        ));
    }
    let net = directrix
        .beziers()
        .into_iter()
        .flat_map(|bezier| bezier.points)
        .map(euclidean);
    plane_through(
        &net.flat_map(|point| [point, point + direction])
            .collect::<Vec<_>>(),
    )
}

/// What a line or a circular arc sweeps out, if it lies in one half of a plane through the axis.
pub fn revolved(generatrix: &Chain, origin: DVec3, axis: DVec3) -> Option<Surface> {
    let middle = generatrix.at(0.5);
    let frame = Frame::new(
        origin + axis * (middle - origin).dot(axis),
        axis,
        (middle - origin).reject_from(axis),
    );
    let points = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| frame.local(generatrix.at(share)));
    let slack = SIMPLE_SHARE
        * points
            .iter()
            .map(|point| point.length())
            .fold(0.0, f64::max);
    if points
        .iter()
        .any(|point| point.y.abs() > slack || point.x < -slack)
    {
        return None;
    }
    if let Some((centre, _, minor)) = circle(generatrix) {
        let centre = frame.local(centre);
        let major = if centre.x.abs() <= slack {
            0.0
        } else {
            centre.x
        };
        let origin = frame.origin + axis * centre.z;
        return Some(Surface::torus(Frame { origin, ..frame }, major, minor));
    }
    let [
        Piece {
            curve: Curve::Line { .. },
            ..
        },
    ] = generatrix.pieces[..]
    else {
        return None;
    };
    match points[4] - points[0] {
        along if along.z.abs() <= slack => Some(Surface::Plane(frame)),
        along if along.x.abs() <= slack => Some(Surface::cylinder(frame, points[2].x)),
        along => Some(along.x / along.z)
            .filter(|slope| slope.abs() <= MAX_SLOPE)
            .map(|slope| Surface::Cone {
                frame,
                radius: points[2].x,
                slope,
            }),
    }
}
