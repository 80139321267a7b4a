//! The simple surfaces that CAD meshes are mostly made from, and the arcs that lie on them.

use glam::{DVec2, DVec3, DVec4};

use crate::model::steiner::Bend;

/// A vertex that is this much nearer the axis than its neighbours is an apex: its direction is all rounding.
pub const APEX_SHARE: f64 = 1e-3;

/// A line in space.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub origin: DVec3,
    pub direction: DVec3,
}

impl Axis {
    /// A point's place in its meridian, as (along the axis, away from it), and the direction away from it.
    pub fn meridian(&self, point: DVec3) -> (DVec2, DVec3) {
        let along = (point - self.origin).dot(self.direction);
        let (outward, radius) =
            (point - self.origin - self.direction * along).normalize_and_length();
        (DVec2::new(along, radius), outward)
    }

    fn point(&self, place: DVec2, outward: DVec3) -> DVec3 {
        self.origin + self.direction * place.x + outward * place.y
    }

    /// The meridian places of an edge's ends, the direction half way between them and the cosine of half their angle.
    fn span(&self, a: DVec3, b: DVec3) -> ([DVec2; 2], DVec3, f64) {
        let ((from, mut first), (to, mut second)) = (self.meridian(a), self.meridian(b));
        if from.y < APEX_SHARE * to.y {
            first = second;
        } else if to.y < APEX_SHARE * from.y {
            second = first;
        }
        let (outward, cosine) = first.midpoint(second).normalize_and_length();
        ([from, to], outward, cosine)
    }
}

/// A circle in a meridian, or a line if it has no curvature.
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    pub anchor: DVec2,
    /// At the anchor.
    pub normal: DVec2,
    /// Positive if it bends away from the normal.
    pub curvature: f64,
}

impl Profile {
    /// The signed distance, to first order.
    pub fn distance(&self, place: DVec2) -> f64 {
        let offset = place - self.anchor;
        self.normal.dot(offset) + self.curvature / 2.0 * offset.length_squared()
    }

    pub fn gradient(&self, place: DVec2) -> DVec2 {
        self.normal + self.curvature * (place - self.anchor)
    }
}

/// A surface that a group of facets was cut from. Its normal may point either way.
#[derive(Clone, Copy, Debug)]
pub enum Primitive {
    /// A cylinder or a cone.
    Cone(Axis, Profile),
    Torus(Axis, Profile),
    Sphere {
        centre: DVec3,
        radius: f64,
    },
}

impl Primitive {
    /// The signed distance, to first order.
    pub fn distance(&self, point: DVec3) -> f64 {
        match self {
            Self::Cone(axis, profile) | Self::Torus(axis, profile) => {
                profile.distance(axis.meridian(point).0)
            }
            Self::Sphere { centre, radius } => point.distance(*centre) - radius,
        }
    }

    pub fn normal(&self, point: DVec3) -> DVec3 {
        match self {
            Self::Cone(axis, profile) | Self::Torus(axis, profile) => {
                let (place, outward) = axis.meridian(point);
                let gradient = profile.gradient(place);
                (axis.direction * gradient.x + outward * gradient.y).normalize_or_zero()
            }
            Self::Sphere { centre, .. } => (point - *centre).normalize_or_zero(),
        }
    }

    /// The cosine of half the angle that an edge spans, about the axis or in its normals, whichever is more.
    pub fn half_turn_cosine(&self, a: DVec3, b: DVec3) -> f64 {
        let by_normals = || self.normal(a).midpoint(self.normal(b)).length();
        match self {
            Self::Cone(axis, _) => axis.span(a, b).2,
            Self::Torus(axis, _) => axis.span(a, b).2.min(by_normals()),
            Self::Sphere { .. } => by_normals(),
        }
    }

    /// An arc on the surface from `a` to `b`. Ends that miss the surface give an arc that misses it by as much.
    pub fn bend(&self, a: DVec3, b: DVec3) -> Bend {
        let missed = self.distance(a).midpoint(self.distance(b));
        match self {
            Self::Cone(axis, _) => cone_bend(axis, a, b),
            Self::Torus(axis, profile) => {
                let ([from, to], outward, _) = axis.span(a, b);
                let step = |place: DVec2| {
                    let gradient = profile.gradient(place);
                    place
                        - gradient * (profile.distance(place) - missed) / gradient.length_squared()
                };
                Bend::round(a, axis.point(step(step(from.midpoint(to))), outward), b)
            }
            Self::Sphere { centre, radius } => Bend::round(
                a,
                *centre + self.normal(a.midpoint(b)) * (radius + missed),
                b,
            ),
        }
    }

    /// A cone's apex as a homogeneous point, which for a cylinder is at infinity.
    ///
    /// Any multiple of it can be added to an arc's weighted control point, and the arc stays on the cone.
    pub fn apex(&self) -> Option<DVec4> {
        let Self::Cone(axis, Profile { anchor, normal, .. }) = self else {
            return None;
        };
        Some((axis.origin * normal.x + axis.direction * normal.dot(*anchor)).extend(normal.x))
    }
}

/// The conic that makes every patch on a cone exact, whichever three points of it are its corners.
///
/// Seen from the apex, a cone is a circle, whose points are the squares of half-angle vectors. Give each corner the
/// half-angle vector whose square is its offset from the axis. Then the patch is the square of their linear blend if
/// each weighted control point is the product of its two ends' vectors, whose length is the geometric mean of the radii.
pub fn cone_bend(axis: &Axis, a: DVec3, b: DVec3) -> Bend {
    let ([from, to], outward, weight) = axis.span(a, b);
    let (root_from, root_to) = (from.y.sqrt(), to.y.sqrt());
    let along = (from.x * root_to + to.x * root_from) / (root_from + root_to);
    Bend {
        control: axis.point(DVec2::new(along, root_from * root_to / weight), outward),
        weight,
    }
}
