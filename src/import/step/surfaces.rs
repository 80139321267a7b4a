//! Surfaces. Those that are endless, or have two sheets, are fitted to the points of the face that lies on them.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DVec2, DVec3};

use super::entity::{Entity, Result};
use super::placement::{Units, frame, vector};
use super::{Problem, curves, splines};
use crate::geometry::nurbs::{
    Curve, Frame, Projector, SplineError, SplineSurface, Stretch, Surface, Window,
};
use crate::geometry::range_of;

/// Directions whose angle is below this many radians are parallel, and lines that pass within this share of their
/// distance meet. Files write directions to twelve digits or more.
const PARALLEL: f64 = 1e-9;

/// How far an endless surface is made to reach beyond the points of its face, as a share of their spread. They are
/// only samples of its edges.
const OVERHANG: f64 = 0.1;

/// Reads the surface of a face whose boundary has the points `near`.
pub fn read(entity: &Entity, units: Units, near: &dyn Fn() -> Vec<DVec3>) -> Result<Surface> {
    let spline = |made: std::result::Result<Surface, SplineError>| {
        made.map_err(|fault| entity.error(fault.into()))
    };
    let axes = || frame(&entity.child(1)?);
    Ok(match entity.kind {
        "PLANE" => Surface::Plane(axes()?),
        "CYLINDRICAL_SURFACE" => Surface::cylinder(axes()?, entity.get(2).positive()?),
        "CONICAL_SURFACE" => {
            let written = entity.get(3).number()?;
            // Some files declare radians and write degrees.
            let angle = if (written * units.radians).abs() < FRAC_PI_2 {
                written * units.radians
            } else {
                written.to_radians()
            };
            nearer_sheet(
                Surface::Cone {
                    frame: axes()?,
                    radius: entity.get(2).number()?,
                    slope: angle.tan(),
                },
                near,
            )
        }
        "SPHERICAL_SURFACE" => Surface::sphere(axes()?, entity.get(2).positive()?),
        "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
            let (frame, major, minor) =
                (axes()?, entity.get(2).number()?, entity.get(3).positive()?);
            match entity.get(4).optional().filter(|_| major.abs() < minor) {
                Some(outer) => {
                    Surface::torus(frame, if outer.flag()? { major } else { -major }, minor)
                }
                None => nearer_sheet(Surface::torus(frame, major, minor), near),
            }
        }
        "SURFACE_OF_LINEAR_EXTRUSION" => {
            let (along, near) = (vector(&entity.child(2)?)?.normalize(), near());
            spline(extruded(
                &curves::read(&entity.child(1)?, units, &near)?,
                along,
                &near,
            ))?
        }
        "SURFACE_OF_REVOLUTION" => {
            let (axis, near) = (frame(&entity.child(2)?)?, near());
            let spokes = |&point: &DVec3| {
                let local = axis.local(point);
                [axis.x, axis.y, -axis.x, -axis.y]
                    .map(|out| axis.origin + axis.z * local.z + out * local.truncate().length())
            };
            let around: Vec<DVec3> = near.iter().flat_map(spokes).collect();
            spline(revolved(
                curves::read(&entity.child(1)?, units, &around)?,
                axis,
                &near,
            ))?
        }
        "OFFSET_SURFACE" => {
            let offset = read(&entity.child(1)?, units, near)?.offset(entity.get(2).number()?);
            nearer_sheet(offset.ok_or_else(|| entity.error(Problem::Offset))?, near)
        }
        "RECTANGULAR_TRIMMED_SURFACE" => {
            let reverses = entity.get(6).flag()? != entity.get(7).flag()?;
            let basis = read(&entity.child(1)?, units, near)?;
            if reverses { basis.reversed() } else { basis }
        }
        "CURVE_BOUNDED_SURFACE" => read(&entity.child(1)?, units, near)?,
        kind if splines::is_spline(kind, "SURFACE") => Surface::Spline(splines::surface(entity)?),
        _ => return Err(entity.unsupported("surface")),
    })
}

/// The parameters that a rectangular trimmed surface keeps of `surface`, which was read from it.
pub fn trimmed_window(entity: &Entity, units: Units, surface: &Surface) -> Result<Window> {
    let basis = entity.child(1)?;
    let swept = basis.kind.starts_with("SURFACE_OF") || basis.kind == "RECTANGULAR_TRIMMED_SURFACE";
    if swept {
        return Err(entity.unsupported("face without edges"));
    }
    let mut ranges = [[0.0; 2]; 2];
    for (axis, range) in ranges.iter_mut().enumerate() {
        let angular = matches!(
            (surface, axis),
            (Surface::Cone { .. }, 0) | (Surface::Torus { .. }, _)
        );
        let unit = if angular { units.radians } else { 1.0 };
        let [a, b] = [
            entity.get(2 + 2 * axis).number()? * unit,
            entity.get(3 + 2 * axis).number()? * unit,
        ];
        let [from, to] = if entity.get(6 + axis).flag()? {
            [a, b]
        } else {
            [b, a]
        };
        *range = match surface.periods()[axis] {
            Some(period) if to <= from => [from, to + period],
            _ => [from.min(to), from.max(to)],
        };
    }
    Ok(Window::new(ranges[0], ranges[1]))
}

/// Of a cone or torus whose formula goes on through the axis, the sheet that the points `near` are on. Where the
/// radius is negative the normal turns over too, as it does in the formula.
fn nearer_sheet(surface: Surface, near: &dyn Fn() -> Vec<DVec3>) -> Surface {
    let other = match surface {
        Surface::Cone {
            frame,
            radius,
            slope,
        } if slope != 0.0 || radius < 0.0 => Surface::Cone {
            frame,
            radius: -radius,
            slope: -slope,
        },
        Surface::Torus {
            frame,
            major,
            minor,
        } if major <= -minor => {
            return Surface::Torus {
                frame,
                major: -major,
                minor,
            }
            .reversed();
        }
        Surface::Torus {
            frame,
            major,
            minor,
        } if major < minor && major != 0.0 => Surface::Torus {
            frame,
            major: -major,
            minor,
        }
        .reversed(),
        _ => return surface,
    };
    let points = near();
    if other.miss(&points) < 0.5 * surface.miss(&points) {
        other
    } else {
        surface
    }
}

fn widened([low, high]: [f64; 2]) -> [f64; 2] {
    [
        low - OVERHANG * (high - low),
        high + OVERHANG * (high - low),
    ]
}

fn extruded(
    profile: &Stretch,
    along: DVec3,
    near: &[DVec3],
) -> std::result::Result<Surface, SplineError> {
    if let Curve::Line { origin, direction } = profile.curve {
        let normal = direction.cross(along) * if profile.forward { 1.0 } else { -1.0 };
        return Ok(Surface::Plane(Frame::new(origin, normal, direction)));
    }
    let pieces = profile.beziers();
    let heights = pieces
        .iter()
        .flat_map(|piece| &piece.points)
        .map(|point| point.truncate().dot(along) / point.w);
    let [low, high] = widened(range_of(heights));
    let range =
        widened(range_of(near.iter().flat_map(|point| {
            [low, high].map(|height| point.dot(along) - height)
        })));
    SplineSurface::extruded(&pieces, along, range).map(Surface::Spline)
}

fn revolved(
    mut profile: Stretch,
    axis: Frame,
    near: &[DVec3],
) -> std::result::Result<Surface, SplineError> {
    if let Some(surface) = elementary(&profile, axis, near) {
        return Ok(surface);
    }
    match profile.curve {
        Curve::Line { origin, direction } if profile.range[0].is_infinite() => {
            let at_height = |point: &DVec3| (*point - origin).dot(axis.z) / direction.dot(axis.z);
            profile.range = widened(range_of(near.iter().map(at_height)));
        }
        // A whole ellipse that crosses the axis would sweep through itself, so only its larger side is kept.
        Curve::Ellipse { centre, x, y } if profile.range[1] - profile.range[0] >= TAU => {
            let out = axis.z.cross(x.cross(y)).normalize_or_zero();
            let (offset, swing) = (
                (centre - axis.origin).dot(out),
                DVec2::new(x.dot(out), y.dot(out)),
            );
            if offset.abs() < swing.length() {
                let (middle, half) = (
                    (swing * offset.signum()).to_angle(),
                    (-offset.abs() / swing.length()).acos(),
                );
                profile.range = [middle - half, middle + half];
            }
        }
        _ => {}
    }
    SplineSurface::revolved(&profile.beziers(), axis.origin, axis.z, [0.0, TAU])
        .map(Surface::Spline)
}

/// The plane, cone or torus that a line or circle sweeps, if it sweeps one.
fn elementary(profile: &Stretch, axis: Frame, near: &[DVec3]) -> Option<Surface> {
    let radial = |point: DVec3| (point - axis.origin).reject_from_normalized(axis.z);
    let at_height = |point: DVec3| Frame {
        origin: point - radial(point),
        ..axis
    };
    let surface = match profile.curve {
        Curve::Line { origin, direction } => {
            let (rise, run) = (
                direction.normalize().dot(axis.z),
                direction.normalize().reject_from_normalized(axis.z),
            );
            if rise.abs() < PARALLEL {
                Surface::Plane(at_height(origin))
            } else if run.length() < PARALLEL {
                Surface::cylinder(axis, radial(origin).length())
            } else if radial(origin).cross(run).length()
                <= PARALLEL * (1.0 + radial(origin).length())
            {
                Surface::Cone {
                    frame: at_height(origin),
                    radius: radial(origin).dot(run.normalize()),
                    slope: run.length() / rise,
                }
            } else {
                return None;
            }
        }
        Curve::Ellipse { centre, x, y } => {
            let (normal, minor) = (x.cross(y).normalize(), x.length());
            let errors = [
                y.length() / minor - 1.0,
                normal.dot(axis.z),
                normal.dot(radial(centre)) / minor,
            ];
            let major = Some(radial(centre).length())
                .filter(|major| *major > PARALLEL * minor)
                .unwrap_or(0.0);
            errors
                .iter()
                .all(|error| error.abs() < PARALLEL)
                .then(|| Surface::torus(at_height(centre), major, minor))?
        }
        Curve::Spline(_) => return None,
    };
    let surface = nearer_sheet(surface, &|| near.to_vec());
    // The normal is that of the profile where it is farthest from the axis among a few points that lie on the sheet.
    let projector = Projector::new(&surface);
    let [from, to] = match profile.curve {
        Curve::Line { .. } if profile.range[0].is_infinite() => {
            let reach = near
                .iter()
                .map(|point| point.distance(profile.curve.point(0.0)))
                .fold(1.0, f64::max);
            [-2.0, 2.1].map(|side| side * reach / profile.curve.derivative(0.0).1.length())
        }
        _ => profile.range,
    };
    let agreement = |step: usize| {
        let (point, tangent) = profile
            .curve
            .derivative(from + (to - from) * step as f64 / 32.0);
        let at = projector.closest(point);
        let on_sheet = surface.point(at).distance(point) <= 1e-6 * radial(point).length();
        if on_sheet {
            axis.z
                .cross(radial(point))
                .cross(tangent)
                .dot(surface.normal(at))
        } else {
            0.0
        }
    };
    let agrees = (0..=32).map(agreement).sum::<f64>() >= 0.0;
    Some(if agrees == profile.forward {
        surface
    } else {
        surface.reversed()
    })
}
