//! Fits primitives to vertices. Those of a CAD mesh lie on their surface, so a right fit leaves only rounding.

use glam::{DQuat, DVec2, DVec3};

use super::primitive::{APEX_SHARE, Axis, Primitive, Profile};
use crate::geometry::LeastSquares;

/// A right fit converges quadratically and needs about four rounds; a wrong one stalls and is dropped early.
const ROUNDS: usize = 12;

/// A round that leaves more than this share of the squared error has stalled.
const STALLED: f64 = 0.7;

/// Unknowns that the points say nothing of stay at 0. More damping would slow the fit of a short arc to a crawl.
const DAMPING: f64 = 1e-13;

/// The centroid of some points and their distance from it, which put a fit's unknowns on one scale.
fn frame(points: &[DVec3]) -> (DVec3, f64) {
    let centre = points.iter().sum::<DVec3>() / points.len() as f64;
    (
        centre,
        points
            .iter()
            .map(|point| point.distance_squared(centre))
            .fold(0.0, f64::max)
            .sqrt(),
    )
}

pub fn sphere(points: &[DVec3]) -> Option<Primitive> {
    let (middle, size) = frame(points);
    let mut system = LeastSquares::default();
    for point in points {
        let p = (*point - middle) / size;
        system.add(
            [2.0 * p.x, 2.0 * p.y, 2.0 * p.z, 1.0],
            p.length_squared(),
            1.0,
        );
    }
    let [x, y, z, rest] = system.solve([DAMPING; 4])?;
    let centre = DVec3::new(x, y, z);
    Some(Primitive::Sphere {
        centre: middle + centre * size,
        radius: (rest + centre.length_squared()).sqrt() * size,
    })
}

/// The cylinder or cone whose axis is roughly along `direction`.
pub fn cone(points: &[DVec3], direction: DVec3) -> Option<Primitive> {
    let direction = direction.try_normalize()?;
    let ((middle, size), (across, up)) = (frame(points), direction.any_orthonormal_pair());
    // The squared distance from a cone's axis is quadratic along it, which makes the axis's place a linear problem.
    let mut system = LeastSquares::default();
    for point in points {
        let p = (*point - middle) / size;
        let (x, y, t) = (p.dot(across), p.dot(up), p.dot(direction));
        system.add([2.0 * x, 2.0 * y, 1.0, t, t * t], x * x + y * y, 1.0);
    }
    let [x, y, ..] = system.solve([DAMPING; 5])?;
    let axis = Axis {
        origin: middle + (across * x + up * y) * size,
        direction,
    };
    Some(refined(
        Primitive::Cone(axis, line_profile(&axis, points)),
        points,
    ))
}

/// The torus whose axis is roughly `axis`.
pub fn torus(points: &[DVec3], axis: Axis) -> Option<Primitive> {
    let in_meridian: Vec<DVec3> = points
        .iter()
        .map(|&point| axis.meridian(point).0.extend(0.0))
        .collect();
    let Primitive::Sphere { centre, radius } = sphere(&in_meridian)? else {
        return None;
    };
    let normal = (in_meridian.first()? - centre).truncate().try_normalize()?;
    let profile = Profile {
        anchor: centre.truncate() + normal * radius,
        normal,
        curvature: 1.0 / radius,
    };
    Some(refined(Primitive::Torus(axis, profile), points))
}

/// The line that best fits the points in their meridians.
fn line_profile(axis: &Axis, points: &[DVec3]) -> Profile {
    let places = || points.iter().map(|&point| axis.meridian(point).0);
    let anchor = places().sum::<DVec2>() / points.len() as f64;
    // Squaring as complex numbers doubles each angle, so that opposite offsets agree.
    let doubled: DVec2 = places()
        .map(|place| (place - anchor).rotate(place - anchor))
        .sum();
    Profile {
        anchor,
        normal: DVec2::from_angle(doubled.to_angle() / 2.0).perp(),
        curvature: 0.0,
    }
}

/// The same kind of primitive, moved to fit `points` by Gauss and Newton's method.
pub fn refined(mut primitive: Primitive, points: &[DVec3]) -> Primitive {
    let error = |primitive: &Primitive| {
        points
            .iter()
            .map(|&point| primitive.distance(point).powi(2))
            .sum::<f64>()
    };
    let mut least = error(&primitive);
    for _ in 0..ROUNDS {
        let next = match primitive {
            Primitive::Cone(axis, profile) => {
                step(axis, profile, points).map(|(a, p)| Primitive::Cone(a, p))
            }
            Primitive::Torus(axis, profile) => {
                step(axis, profile, points).map(|(a, p)| Primitive::Torus(a, p))
            }
            Primitive::Sphere { .. } => sphere(points),
        };
        let Some((next, left)) = next
            .map(|next| (next, error(&next)))
            .filter(|&(_, left)| left < least)
        else {
            break;
        };
        let stalled = left > STALLED * least;
        (primitive, least) = (next, left);
        if stalled {
            break;
        }
    }
    primitive
}

/// One round for a surface of revolution. A straight profile stays straight.
fn step(axis: Axis, profile: Profile, points: &[DVec3]) -> Option<(Axis, Profile)> {
    let ((middle, size), (across, up)) = (frame(points), axis.direction.any_orthonormal_pair());
    let bends = f64::from(profile.curvature != 0.0);
    let mut system = LeastSquares::default();
    let mut add = |point: DVec3, place: DVec2, outward: DVec3| {
        let (gradient, offset) = (profile.gradient(place), (place - profile.anchor) / size);
        let normal = axis.direction * gradient.x + outward * gradient.y;
        let moment = (point - middle).cross(normal) / size;
        let row = [
            normal.dot(across),
            normal.dot(up),
            moment.dot(across),
            moment.dot(up),
            gradient.dot(profile.normal),
            -profile.normal.perp_dot(offset),
            -bends * offset.length_squared() / 2.0,
        ];
        system.add(row, profile.distance(place) / size, 1.0);
    };
    for &point in points {
        let (place, outward) = axis.meridian(point);
        if place.y >= APEX_SHARE * size {
            add(point, place, outward);
        } else {
            // An apex lies on every meridian, which pins the axis to it.
            for way in [across, -across, up, -up] {
                add(point, place.with_y(place.y * outward.dot(way)), way);
            }
        }
    }
    let [x, y, roll, pitch, lift, lean, bend] = system.solve([DAMPING; 7])?;
    let turn = DQuat::from_scaled_axis(across * roll + up * pitch);
    let axis = Axis {
        origin: middle + turn * (axis.origin - middle) + (across * x + up * y) * size,
        direction: turn * axis.direction,
    };
    let profile = Profile {
        anchor: profile.anchor + profile.normal * lift * size,
        normal: DVec2::from_angle(lean).rotate(profile.normal),
        curvature: profile.curvature + bend / size,
    };
    Some((axis, profile))
}
