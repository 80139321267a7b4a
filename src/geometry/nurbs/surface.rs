//! The surfaces that faces lie on.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec2, DVec3};

use super::{Bezier, Curve, PatchGrid, SplineSurface};

/// Radii of a torus that differ by less than this share were drawn equal. Files round to as few as six digits.
const HORN_SHARE: f64 = 2e-6;

/// An origin with three unit axes square to each other. A mirror makes it left-handed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub origin: DVec3,
    pub x: DVec3,
    pub y: DVec3,
    pub z: DVec3,
}

impl Frame {
    /// The right-handed frame with its z along `axis` and its x as near to `reference` as can be.
    pub fn new(origin: DVec3, axis: DVec3, reference: DVec3) -> Self {
        let z = axis.normalize_or(DVec3::Z);
        let y = z.cross(reference);
        let y = if y.length() > 1e-9 * reference.length() {
            y.normalize()
        } else {
            z.any_orthonormal_vector()
        };
        Self {
            origin,
            x: y.cross(z),
            y,
            z,
        }
    }

    pub fn local(&self, point: DVec3) -> DVec3 {
        DVec3::from_array([self.x, self.y, self.z].map(|axis| axis.dot(point - self.origin)))
    }

    /// The transform from this frame's coordinates to the world's.
    pub fn placement(&self) -> DAffine3 {
        DAffine3::from_cols(self.x, self.y, self.z, self.origin)
    }
}

/// A rectangle of surface parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub min: DVec2,
    pub max: DVec2,
}

impl Window {
    pub fn new(u: [f64; 2], v: [f64; 2]) -> Self {
        Self {
            min: DVec2::new(u[0], v[0]),
            max: DVec2::new(u[1], v[1]),
        }
    }

    pub fn range(self, axis: usize) -> [f64; 2] {
        [self.min[axis], self.max[axis]]
    }

    pub fn size(self) -> DVec2 {
        self.max - self.min
    }

    pub fn centre(self) -> DVec2 {
        self.min.midpoint(self.max)
    }

    /// The parts before and after the middle of `axis`.
    pub fn halves(self, axis: usize) -> [Self; 2] {
        let (mut low, mut high) = (self, self);
        (low.max[axis], high.min[axis]) = (self.centre()[axis], self.centre()[axis]);
        [low, high]
    }

    /// The parameters at `shares` of the way across.
    pub fn at(self, shares: DVec2) -> DVec2 {
        self.min + self.size() * shares
    }
}

/// A place where a surface shrinks to a point, as the parameter `axis` reaches `at`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pole {
    pub point: DVec3,
    pub axis: usize,
    pub at: f64,
}

/// A surface with parameters (u, v). Surfaces of revolution and extrusion are exact as splines.
#[derive(Clone, Debug, PartialEq)]
pub enum Surface {
    /// `origin + u x + v y`.
    Plane(Frame),
    /// At height v along z and angle u about it, the radius is `radius + slope * v`. It ends at its apex.
    /// A cylinder has no slope.
    Cone {
        frame: Frame,
        radius: f64,
        slope: f64,
    },
    /// At angle u about z, the radius is `major + minor cos v` and the height `minor sin v`. Only the part with a
    /// positive radius counts: a sphere has no major radius, and a negative one gives the lemon inside a spindle torus.
    Torus {
        frame: Frame,
        major: f64,
        minor: f64,
    },
    Spline(SplineSurface),
}

impl Surface {
    pub fn cylinder(frame: Frame, radius: f64) -> Self {
        Self::Cone {
            frame,
            radius,
            slope: 0.0,
        }
    }

    pub fn sphere(frame: Frame, radius: f64) -> Self {
        Self::Torus {
            frame,
            major: 0.0,
            minor: radius,
        }
    }

    /// A torus with radii from a file. Where they are equal its hole closes to a point, as in the tightest bend of a
    /// wire, and rounding must not decide whether there is a pole.
    pub fn torus(frame: Frame, mut major: f64, minor: f64) -> Self {
        if (major.abs() - minor).abs() <= HORN_SHARE * minor {
            major = minor.copysign(major);
        }
        Self::Torus {
            frame,
            major,
            minor,
        }
    }

    /// All of its parameters, which may be endless. A direction that repeats gives one period.
    pub fn window(&self) -> Window {
        const ENDLESS: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
        match *self {
            Self::Plane(_) => Window::new(ENDLESS, ENDLESS),
            Self::Cone { radius, slope, .. } => {
                let mut heights = ENDLESS;
                if slope != 0.0 {
                    heights[usize::from(slope < 0.0)] = -radius / slope;
                }
                Window::new([-PI, PI], heights)
            }
            Self::Torus { major, minor, .. } => {
                let reach = (-major / minor).clamp(-1.0, 1.0).acos();
                Window::new([-PI, PI], [-reach, reach])
            }
            Self::Spline(ref spline) => spline.window(),
        }
    }

    /// How far along u and along v the surface repeats.
    pub fn periods(&self) -> [Option<f64>; 2] {
        match self {
            Self::Plane(_) => [None; 2],
            Self::Cone { .. } => [Some(TAU), None],
            Self::Torus { major, minor, .. } => [Some(TAU), (major > minor).then_some(TAU)],
            Self::Spline(spline) => {
                [0, 1].map(|axis| spline.is_closed(axis).then(|| spline.window().size()[axis]))
            }
        }
    }

    /// `at`, moved by whole periods to lie as near to `near` as it can.
    pub fn nearest_period(&self, mut at: DVec2, near: DVec2) -> DVec2 {
        for (axis, period) in self.periods().into_iter().enumerate() {
            at[axis] -= period.map_or(0.0, |period| {
                ((at[axis] - near[axis]) / period).round() * period
            });
        }
        at
    }

    /// Whether the surface shrinks to a point at the low and at the high end of the parameter `axis`.
    pub fn poles(&self, axis: usize) -> [bool; 2] {
        match *self {
            Self::Cone { slope, .. } if axis == 1 => [slope > 0.0, slope < 0.0],
            Self::Torus { major, minor, .. } if axis == 1 => [major <= minor; 2],
            Self::Spline(ref spline) => spline.poles(axis),
            _ => [false; 2],
        }
    }

    /// Each of the [`Self::poles`].
    pub fn pole_points(&self) -> Vec<Pole> {
        let pole = |(axis, end): (usize, usize)| {
            let mut at = self.window().min;
            at[axis] = self.window().range(axis)[end];
            Pole {
                point: self.point(at),
                axis,
                at: at[axis],
            }
        };
        [(0, 0), (0, 1), (1, 0), (1, 1)]
            .into_iter()
            .filter(|&(axis, end)| self.poles(axis)[end])
            .map(pole)
            .collect()
    }

    pub fn point(&self, at: DVec2) -> DVec3 {
        self.derivatives(at)[0]
    }

    /// The point and its derivatives along u and v.
    pub fn derivatives(&self, at: DVec2) -> [DVec3; 3] {
        let turned = |frame: &Frame, profile: DVec2, slope: DVec2| {
            let (sin, cos) = at.x.sin_cos();
            let (out, around) = (frame.x * cos + frame.y * sin, frame.y * cos - frame.x * sin);
            [
                frame.origin + out * profile.x + frame.z * profile.y,
                around * profile.x,
                out * slope.x + frame.z * slope.y,
            ]
        };
        match self {
            Self::Plane(frame) => [
                frame.origin + frame.x * at.x + frame.y * at.y,
                frame.x,
                frame.y,
            ],
            Self::Cone {
                frame,
                radius,
                slope,
            } => turned(
                frame,
                DVec2::new(radius + slope * at.y, at.y),
                DVec2::new(*slope, 1.0),
            ),
            Self::Torus {
                frame,
                major,
                minor,
            } => {
                let spoke = DVec2::from_angle(at.y) * *minor;
                turned(frame, spoke + DVec2::X * *major, spoke.perp())
            }
            Self::Spline(spline) => spline.derivatives(at),
        }
    }

    /// The unit vector along the cross product of the two derivatives. At a pole it is taken from just beside it.
    pub fn normal(&self, at: DVec2) -> DVec3 {
        let cross = |at: DVec2| {
            let [_, along_u, along_v] = self.derivatives(at);
            let normal = along_u.cross(along_v);
            (normal.length() > 1e-10 * (along_u.length_squared() + along_v.length_squared()))
                .then(|| normal.normalize())
        };
        let beside = || {
            let inwards = match self {
                Self::Cone { slope, .. } => DVec2::Y * slope.signum(),
                _ => (self.window().centre() - at) * 1e-7,
            };
            let [_, along_u, along_v] = self.derivatives(at + inwards);
            along_u.cross(along_v).normalize_or_zero()
        };
        cross(at).unwrap_or_else(beside)
    }

    /// The part over `window`, which must be finite, as exact rational Bézier patches.
    pub fn patches(&self, window: Window) -> PatchGrid {
        let (u, v) = (window.range(0), window.range(1));
        let revolved = |frame: &Frame, profile: Curve| {
            PatchGrid::revolved(&profile.beziers(v), frame.origin, frame.x.cross(frame.y), u)
        };
        match self {
            Self::Plane(frame) => {
                let line = |origin, direction, range| -> Vec<Bezier> {
                    Curve::Line { origin, direction }.beziers(range)
                };
                let (path, profile) = (
                    line(frame.origin, frame.x, u),
                    line(DVec3::ZERO, frame.y, v),
                );
                PatchGrid::swept(&path, &profile, &|a, b| (a + b).with_w(1.0))
            }
            Self::Cone {
                frame,
                radius,
                slope,
            } => {
                let (origin, direction) =
                    (frame.origin + frame.x * *radius, frame.z + frame.x * *slope);
                revolved(frame, Curve::Line { origin, direction })
            }
            Self::Torus {
                frame,
                major,
                minor,
            } => {
                let centre = frame.origin + frame.x * *major;
                revolved(
                    frame,
                    Curve::Ellipse {
                        centre,
                        x: frame.x * *minor,
                        y: frame.z * *minor,
                    },
                )
            }
            Self::Spline(spline) => spline.patches(window),
        }
    }
}
