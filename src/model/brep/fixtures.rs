//! Solids of revolution for tests, built in each of the ways that files build them.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3};

use super::{Body, Brep, Coedge, Edge, Face, Loop};
use crate::geometry::nurbs::{Curve, Frame, SplineSurface, Surface, Window};

pub const UPRIGHT: Frame = Frame {
    origin: DVec3::ZERO,
    x: DVec3::X,
    y: DVec3::Y,
    z: DVec3::Z,
};

/// A solid about the z axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Of radius 10, from 0 to 20.
    Cylinder,
    /// Of radius 10 at 0, with its apex at 20.
    Cone,
    /// Of radius 10.
    Sphere,
    /// Of radii 10 and 4.
    Torus,
    /// A torus of radii 4 and 10, which has a dimple at each pole.
    Apple,
}

/// How the curved side is made of faces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Build {
    Seamless,
    Seamed,
    Halves,
}

impl Shape {
    pub const ALL: [Self; 5] = [
        Self::Cylinder,
        Self::Cone,
        Self::Sphere,
        Self::Torus,
        Self::Apple,
    ];

    /// Negative inside, and nowhere larger than the distance to the surface, which it equals close by.
    pub fn distance(self, point: DVec3) -> f64 {
        let (radius, z) = (point.truncate().length(), point.z);
        match self {
            Self::Cylinder => (radius - 10.0).max(-z).max(z - 20.0),
            Self::Cone => ((2.0 * radius + z - 20.0) / 5f64.sqrt()).max(-z),
            Self::Sphere => point.length() - 10.0,
            Self::Torus => (radius - 10.0).hypot(z) - 4.0,
            Self::Apple => (radius - 4.0).hypot(z) - 10.0,
        }
    }

    /// The curved side, the curve that sweeps it, and the range of both in v.
    fn side(self) -> (Surface, Curve, [f64; 2]) {
        let straight = |slope: f64| {
            let line = Curve::Line {
                origin: DVec3::X * 10.0,
                direction: DVec3::new(slope, 0.0, 1.0),
            };
            (
                Surface::Cone {
                    frame: UPRIGHT,
                    radius: 10.0,
                    slope,
                },
                line,
                [0.0, 20.0],
            )
        };
        let round = |major: f64, minor: f64, reach: f64| {
            let circle = Curve::Ellipse {
                centre: DVec3::X * major,
                x: DVec3::X * minor,
                y: DVec3::Z * minor,
            };
            (
                Surface::Torus {
                    frame: UPRIGHT,
                    major,
                    minor,
                },
                circle,
                [-reach, reach],
            )
        };
        match self {
            Self::Cylinder => straight(0.0),
            Self::Cone => straight(-0.5),
            Self::Sphere => round(0.0, 10.0, FRAC_PI_2),
            Self::Torus => round(10.0, 4.0, PI),
            Self::Apple => round(4.0, 10.0, (-0.4f64).acos()),
        }
    }

    /// The solid, with its side as an elementary surface or as a B-spline.
    pub fn build(self, build: Build, as_spline: bool) -> Brep {
        let (side, profile, range) = self.side();
        let surface = |sweep: [f64; 2]| match as_spline {
            true => Surface::Spline(
                SplineSurface::from_patches(&side.patches(Window::new(sweep, range))).unwrap(),
            ),
            false => side.clone(),
        };
        let sweeps = if build == Build::Halves {
            vec![[0.0, PI], [PI, TAU]]
        } else {
            vec![[0.0, TAU]]
        };
        let mut brep = Brep::default();
        let mut caps = [Loop::new(), Loop::new()];
        for sweep in sweeps {
            let [left, right] = sweep.map(|angle| {
                let turn = glam::DAffine3::from_rotation_z(angle % TAU);
                (build != Build::Seamless).then(|| brep.edge(profile.transformed(&turn), range))
            });
            let [bottom, top] = range.map(|v| {
                let v = if self == Self::Torus { range[0] } else { v };
                let (radius, centre) = (profile.point(v).x, DVec3::Z * profile.point(v).z);
                let is_rim = radius > 1e-9 && (self != Self::Torus || build != Build::Seamless);
                is_rim.then(|| {
                    brep.edge(
                        Curve::Ellipse {
                            centre,
                            x: DVec3::X * radius,
                            y: DVec3::Y * radius,
                        },
                        sweep,
                    )
                })
            });
            let around = [
                bottom,
                right,
                top.map(Coedge::reversed),
                left.map(Coedge::reversed),
            ]
            .into_iter()
            .flatten();
            let loops = if build == Build::Seamless {
                around.map(|coedge| vec![coedge]).collect()
            } else {
                vec![around.collect()]
            };
            brep.face(surface(sweep), true, loops);
            caps[0].extend(bottom.map(Coedge::reversed));
            caps[1].extend(top);
        }
        for (end, cap) in caps
            .into_iter()
            .enumerate()
            .filter(|(_, cap)| !cap.is_empty() && self != Self::Torus)
        {
            let origin = DVec3::Z * side.point(DVec2::new(0.0, range[end])).z;
            brep.face(
                Surface::Plane(Frame { origin, ..UPRIGHT }),
                end == 1,
                vec![cap],
            );
        }
        brep.bodies.push(Body {
            faces: (0..brep.faces.len()).collect(),
            closed: true,
            declared_solid: false,
        });
        brep
    }
}

/// A bent wire of radius 4 about the z axis, from the angle 0 to `sweep`, with flat ends.
pub struct Bend {
    /// The radius of its middle line.
    pub major: f64,
    pub sweep: f64,
    /// The angle round the wire at which its rims start: 0 is outermost.
    pub start: f64,
    pub has_seam: bool,
}

impl Bend {
    pub fn build(&self) -> Brep {
        let mut brep = Brep::default();
        let [first, last] = [0.0, self.sweep].map(|angle| {
            let out = DVec2::from_angle(angle).extend(0.0);
            let (centre, x, y) = (out * self.major, out * 4.0, DVec3::Z * 4.0);
            let rim = brep.edge(
                Curve::Ellipse { centre, x, y },
                [self.start, self.start + TAU],
            );
            let is_first = angle == 0.0;
            let rim = if is_first { rim } else { rim.reversed() };
            let plane = Surface::Plane(Frame::new(centre, out.cross(DVec3::Z), out));
            brep.face(plane, is_first, vec![vec![rim]]);
            rim.reversed()
        });
        let radius = self.major + 4.0 * self.start.cos();
        let loops = if !self.has_seam {
            vec![vec![first], vec![last]]
        } else if radius < 1e-4 {
            vec![vec![first, last]]
        } else {
            let circle = Curve::Ellipse {
                centre: DVec3::Z * 4.0 * self.start.sin(),
                x: DVec3::X * radius,
                y: DVec3::Y * radius,
            };
            let seam = brep.edge(circle, [0.0, self.sweep]);
            vec![vec![first, seam, last, seam.reversed()]]
        };
        brep.face(Surface::torus(UPRIGHT, self.major, 4.0), true, loops);
        brep.bodies.push(Body {
            faces: vec![0, 1, 2],
            closed: true,
            declared_solid: false,
        });
        brep
    }
}

impl Brep {
    /// Adds an edge, or finds the same one again.
    pub fn edge(&mut self, curve: Curve, range: [f64; 2]) -> Coedge {
        let ends = range.map(|t| {
            let point = curve.point(t);
            self.vertices
                .iter()
                .position(|vertex| vertex.distance(point) < 1e-9)
                .unwrap_or_else(|| {
                    self.vertices.push(point);
                    self.vertices.len() - 1
                })
        });
        let new = Edge { curve, range, ends };
        let edge = self
            .edges
            .iter()
            .position(|edge| *edge == new)
            .unwrap_or_else(|| {
                self.edges.push(new);
                self.edges.len() - 1
            });
        Coedge {
            edge,
            forward: true,
        }
    }

    pub fn face(&mut self, surface: Surface, same_sense: bool, loops: Vec<Loop>) {
        self.faces.push(Face {
            surface,
            same_sense,
            loops,
            label: format!("#{}", self.faces.len()),
        });
    }
}
