//! The curves in which a plane meets a whole surface, before trimming, and their closed forms.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::levels::{Level, Scale};
use crate::geometry::nurbs::{Curve, Frame, Surface};
use crate::geometry::polyline::nearest_on_segment;
use crate::geometry::{Arc, circumcentre};

/// The cosine of the tilt beyond which a cylinder's ellipse is too long for even steps of its angle.
const STEEPEST_ELLIPSE: f64 = 0.2;

/// An axis that leans by less than this many radians is upright or level. A quarter turn leaves about 1e-16.
const TRUE_TILT: f64 = 1e-13;

/// Points that are this near a circle, as a share of their face's size, were drawn as one.
const CIRCLE_SHARE: f64 = 1e-7;

/// With fewer points, a short stretch of any curve would pass for a circle.
const LEAST_CIRCLE_POINTS: usize = 6;

/// One connected curve. It runs with the surface's normal on its right. Places on it are numbers that grow along it.
#[derive(Clone, Debug)]
pub enum Branch {
    /// `origin + place * direction`.
    Line { origin: DVec2, direction: DVec2 },
    /// `centre + x cos place + y sin place`.
    Ellipse { centre: DVec2, x: DVec2, y: DVec2 },
    /// Point `i` is at place `i`. A closed one repeats its first point.
    Traced { points: Vec<DVec2>, closed: bool },
}

/// Whether [`closed_form`] knows the sections of this surface.
pub fn has_closed_form(surface: &Surface) -> bool {
    let upright = |frame: &Frame| frame.z.xy().length() < TRUE_TILT;
    match surface {
        Surface::Plane(_) => true,
        Surface::Cone {
            frame, slope: 0.0, ..
        } => !(TRUE_TILT..STEEPEST_ELLIPSE).contains(&frame.z.z.abs()),
        Surface::Cone { frame, .. } => upright(frame),
        Surface::Torus { frame, major, .. } => *major == 0.0 || upright(frame),
        Surface::Spline(_) => false,
    }
}

/// The branches at height `z` of a surface that [`has_closed_form`].
pub fn closed_form(surface: &Surface, z: f64) -> Vec<Branch> {
    let turn = |frame: &Frame| frame.x.cross(frame.y).dot(frame.z).signum();
    let ellipse = |centre, x: DVec2, across: f64| Branch::Ellipse {
        centre,
        x,
        y: x.normalize().perp() * across,
    };
    let half_chord = |radius: f64, offset: f64| ((radius - offset) * (radius + offset)).sqrt();
    match surface {
        Surface::Plane(frame) => {
            let normal = frame.x.cross(frame.y);
            let uphill =
                normal.xy() * (normal.z * (frame.origin.z - z) / normal.xy().length_squared());
            let origin = frame.origin.xy()
                + if uphill.is_finite() {
                    uphill
                } else {
                    DVec2::ZERO
                };
            vec![Branch::Line {
                origin,
                direction: normal.xy().perp().normalize_or(DVec2::X),
            }]
        }
        Surface::Cone { frame, radius, .. } if frame.z.z.abs() < TRUE_TILT => {
            let reach = half_chord(*radius, z - frame.origin.z);
            let line = |along: DVec2| Branch::Line {
                origin: frame.origin.xy() - along.perp() * reach,
                direction: along * turn(frame),
            };
            if reach > 0.0 {
                vec![line(frame.z.xy()), line(-frame.z.xy())]
            } else {
                Vec::new()
            }
        }
        Surface::Cone {
            frame,
            radius,
            slope,
        } => {
            let v = (z - frame.origin.z) / frame.z.z;
            let (radius, lean) = (radius + slope * v, frame.z.xy());
            let long = if lean.length() < TRUE_TILT {
                DVec2::X
            } else {
                lean.normalize() / frame.z.z.abs()
            };
            Vec::from_iter((radius > 0.0).then(|| {
                ellipse(
                    frame.origin.xy() + lean * v,
                    long * radius,
                    radius * turn(frame),
                )
            }))
        }
        Surface::Torus {
            frame,
            major,
            minor,
        } => {
            let reach = half_chord(*minor, z - frame.origin.z);
            let rings = [(major + reach, 1.0), (major - reach, -1.0)]
                .into_iter()
                .filter(|ring| ring.0 > 0.0);
            rings
                .map(|(radius, side)| {
                    ellipse(
                        frame.origin.xy(),
                        DVec2::X * radius,
                        radius * side * turn(frame),
                    )
                })
                .collect()
        }
        Surface::Spline(_) => Vec::new(),
    }
}

impl Branch {
    /// How far along it a closed branch repeats.
    pub fn period(&self) -> Option<f64> {
        match self {
            Self::Line { .. } => None,
            Self::Ellipse { .. } => Some(TAU),
            Self::Traced { points, closed } => closed.then(|| (points.len() - 1) as f64),
        }
    }

    pub fn point(&self, place: f64) -> DVec2 {
        match self {
            Self::Line { origin, direction } => origin + direction * place,
            Self::Ellipse { centre, x, y } => centre + x * place.cos() + y * place.sin(),
            Self::Traced { points, .. } => {
                let place = self
                    .period()
                    .map_or(place, |period| place.rem_euclid(period));
                let index = (place as usize).min(points.len() - 2);
                points[index].lerp(points[index + 1], place - index as f64)
            }
        }
    }

    /// The way that it runs at `place`, at any length.
    pub fn heading(&self, place: f64) -> DVec2 {
        self.point(place + 1e-3) - self.point(place - 1e-3)
    }

    /// The place nearest to `point`. Of a traced branch, only the sides that run along `heading` count, if any do.
    pub fn locate(&self, point: DVec2, heading: Option<DVec2>) -> f64 {
        match self {
            Self::Line { origin, direction } => (point - origin).dot(*direction),
            Self::Ellipse { centre, x, y } => {
                let [cos, sin] =
                    [x, y].map(|axis| (point - centre).dot(*axis) / axis.length_squared());
                sin.atan2(cos)
            }
            Self::Traced { points, .. } => {
                let mut best = (f64::INFINITY, 0, points[0]);
                for (index, side) in points.windows(2).enumerate() {
                    let foot = nearest_on_segment(point, side[0], side[1]);
                    if foot.distance_squared(point) < best.0
                        && heading.is_none_or(|way| way.dot(side[1] - side[0]) > 0.0)
                    {
                        best = (foot.distance_squared(point), index, foot);
                    }
                }
                let (start, end) = (points[best.1], points[best.1 + 1]);
                best.1 as f64 + start.distance(best.2) / start.distance(end).max(f64::MIN_POSITIVE)
            }
        }
    }

    /// The points strictly between two places that keep an outline from one to the other within the tolerance.
    pub fn between(&self, [from, to]: [f64; 2], level: Level, scale: Scale) -> Vec<DVec2> {
        match self {
            Self::Line { .. } => Vec::new(),
            Self::Ellipse { x, y, .. } => {
                let curve = Curve::Ellipse {
                    centre: DVec3::ZERO,
                    x: x.extend(0.0),
                    y: y.extend(0.0),
                };
                let places = curve.flatten(
                    [from, to],
                    (level.tolerance - scale.snap).max(level.tolerance / 2.0),
                );
                places[1..places.len() - 1]
                    .iter()
                    .map(|&place| self.point(place))
                    .collect()
            }
            Self::Traced { .. } => (from as usize + 1..to.ceil() as usize)
                .map(|index| self.point(index as f64))
                .collect(),
        }
    }

    /// The stretch between two places as an arc, if it is one. `points` lie on it, and `size` is that of its face.
    pub fn arc(&self, [from, to]: [f64; 2], points: &[DVec2], size: f64) -> Option<Arc> {
        match *self {
            Self::Line { .. } => None,
            Self::Ellipse { centre, x, y } => {
                let (radius, start) = (y.length(), (self.point(from) - centre).to_angle());
                let arc = Arc {
                    centre,
                    radius,
                    start,
                    sweep: (to - from) * x.perp_dot(y).signum(),
                };
                (x.length() - radius <= CIRCLE_SHARE * size).then_some(arc)
            }
            Self::Traced { .. } => arc_through(points, CIRCLE_SHARE * size),
        }
    }
}

/// The arc from the first point to the last, if all between are within `slack` of one. Many programs write cylinders
/// and fillets as B-splines.
fn arc_through(points: &[DVec2], slack: f64) -> Option<Arc> {
    let inner = points
        .get(1..points.len().checked_sub(1)?)
        .filter(|inner| inner.len() >= LEAST_CIRCLE_POINTS)?;
    let [a, b, c] = [0, inner.len() / 3, 3 * inner.len() / 4].map(|index| inner[index]);
    let centre = circumcentre(a, b, c)?;
    let radius = centre.distance(a);
    let is_bent = (b - a).perp_dot(c - a).abs() > 100.0 * slack * c.distance(a);
    (is_bent
        && inner
            .iter()
            .all(|point| (point.distance(centre) - radius).abs() <= slack))
    .then(|| {
        let sweep = points
            .windows(2)
            .map(|side| (side[0] - centre).angle_to(side[1] - centre))
            .sum();
        Arc {
            centre,
            radius,
            start: (points[0] - centre).to_angle(),
            sweep,
        }
    })
}
