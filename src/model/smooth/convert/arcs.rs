//! Lays the sides of triangles on exact curves and surfaces, and measures how far the patches then stray.

use glam::{DVec2, DVec3};

use crate::geometry::nurbs::{Curve, Projector, Surface};
use crate::model::brep::Brep;
use crate::model::smooth::primitive::{Axis, cone_bend};
use crate::model::steiner::form::{CENTRE, CORNERS, on_side};
use crate::model::steiner::{Bend, Patch};
use crate::model::tessellate::Facet;

/// Where a quadratic through the ends and the middle of a cubic strays furthest from it, and half way to the ends.
const SIDE_PROBES: [f64; 4] = [0.08, 0.25, 0.75, 0.92];

/// A parameter that moves a point by less than this share of the side's length over the whole side does not matter.
const POLE_SHARE: f64 = 1e-4;

/// Newton's method starts within a fraction of a side of the nearest point.
const ROUNDS: usize = 4;

/// The arc along one side of a triangle.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub bend: Bend,
    /// The point of the exact model at which to split it.
    pub middle: DVec3,
}

/// How far a patch strays from the exact model, in mm.
#[derive(Clone, Copy, Debug, Default)]
pub struct Strays {
    pub sides: [f64; 3],
    pub inside: f64,
    /// How far the file's own edges and vertices miss the face here, which no patch can make up for.
    pub gap: f64,
}

impl Strays {
    pub fn worst(&self) -> f64 {
        self.sides.into_iter().fold(self.inside, f64::max)
    }
}

/// The exact model that patches must follow.
pub struct Exact<'a> {
    pub brep: &'a Brep,
    projectors: Vec<Projector<'a>>,
    /// For each edge, the axis of a cone that it bounds.
    cones: Vec<Option<Axis>>,
}

fn cone_axis(surface: &Surface) -> Option<Axis> {
    let Surface::Cone { frame, .. } = surface else {
        return None;
    };
    Some(Axis {
        origin: frame.origin,
        direction: frame.z,
    })
}

impl<'a> Exact<'a> {
    pub fn new(brep: &'a Brep) -> Self {
        let mut cones = vec![None; brep.edges.len()];
        for face in brep
            .faces
            .iter()
            .filter(|face| matches!(face.surface, Surface::Cone { slope, .. } if slope != 0.0))
        {
            face.coedges()
                .for_each(|coedge| cones[coedge.edge] = cone_axis(&face.surface));
        }
        Self {
            brep,
            projectors: brep
                .faces
                .iter()
                .map(|face| Projector::new(&face.surface))
                .collect(),
            cones,
        }
    }

    /// The arc from `a` to `b` along a side of `facet`. Lines, conics and all arcs on cones are exact.
    pub fn arc(&self, facet: &Facet, side: usize, (a, b): (DVec3, DVec3)) -> Arc {
        let on_arc = |bend: Bend| Arc {
            bend,
            middle: bend.shoulder(a, b),
        };
        let through = |middle: DVec3| Arc {
            bend: Bend::round(a, middle, b),
            middle,
        };
        if let Some(along) = facet.sides[side] {
            let (curve, [from, to]) = (&self.brep.edges[along.edge].curve, along.parameters);
            let middle = curve.point(from.midpoint(to));
            return match (curve, &self.cones[along.edge]) {
                (Curve::Line { .. }, Some(axis)) => Arc {
                    bend: along_generator(axis, a, b),
                    middle,
                },
                (Curve::Line { .. }, None) => Arc {
                    bend: Bend::straight(a, b),
                    middle,
                },
                (Curve::Ellipse { .. }, _) => Arc {
                    bend: Bend::through(a, middle, b, ((to - from) / 2.0).cos()),
                    middle,
                },
                (Curve::Spline(_), _) => through(middle),
            };
        }
        let surface = &self.brep.faces[facet.face].surface;
        match (surface, cone_axis(surface)) {
            (Surface::Plane(_), _) => on_arc(Bend::straight(a, b)),
            (_, Some(axis)) => on_arc(cone_bend(&axis, a, b)),
            _ => through(surface.point(self.half_way(facet, side, a.distance(b)))),
        }
    }

    /// The parameters half way along a side. At a pole one of them means nothing, and the other end's is taken.
    pub fn half_way(&self, facet: &Facet, side: usize, length: f64) -> DVec2 {
        let ends = [facet.at[side], facet.at[(side + 1) % 3]];
        let mut middle = ends[0].midpoint(ends[1]);
        for end in 0..2 {
            let derivatives = self.brep.faces[facet.face].surface.derivatives(ends[end]);
            for axis in 0..2 {
                if derivatives[1 + axis].length() * (ends[0][axis] - ends[1][axis]).abs()
                    < POLE_SHARE * length
                {
                    middle[axis] = ends[1 - end][axis];
                }
            }
        }
        middle
    }

    /// The parameters of the point of a face that is nearest to `point`, near `guess`.
    pub fn locate(&self, face: usize, point: DVec3, guess: DVec2) -> DVec2 {
        self.projectors[face].closest_from(point, guess, f64::INFINITY)
    }

    pub fn strays(&self, facet: &Facet, patch: &Patch) -> Strays {
        let surface = &self.brep.faces[facet.face].surface;
        let off_face = |place: DVec3| {
            let (point, guess) = (
                patch.at(place),
                facet.at[0] * place.x + facet.at[1] * place.y + facet.at[2] * place.z,
            );
            surface
                .point(self.locate(facet.face, point, guess))
                .distance(point)
        };
        let mut strays = Strays {
            gap: CORNERS.map(off_face).into_iter().fold(0.0, f64::max),
            ..Strays::default()
        };
        for side in 0..3 {
            let Some(along) = facet.sides[side] else {
                strays.sides[side] = SIDE_PROBES
                    .map(|share| off_face(on_side(side, share)))
                    .into_iter()
                    .fold(0.0, f64::max);
                continue;
            };
            let (curve, [from, to]) = (&self.brep.edges[along.edge].curve, along.parameters);
            let off_edge = |share: f64| {
                off_curve(
                    curve,
                    from + share * (to - from),
                    patch.at(on_side(side, share)),
                )
            };
            strays.sides[side] = SIDE_PROBES.map(off_edge).into_iter().fold(0.0, f64::max);
            strays.gap = strays
                .gap
                .max(off_face(on_side(side, 0.5)))
                .max(off_edge(0.0))
                .max(off_edge(1.0));
        }
        let towards = |share: f64| CORNERS.map(|corner| CENTRE.lerp(corner, share));
        strays.inside = towards(0.5)
            .into_iter()
            .chain(towards(-0.3))
            .chain([CENTRE])
            .map(off_face)
            .fold(0.0, f64::max);
        strays
    }
}

/// A straight side that runs at the pace that keeps the patches of a cone exact.
fn along_generator(axis: &Axis, a: DVec3, b: DVec3) -> Bend {
    let [from, to] = [a, b].map(|end| axis.meridian(end).0.y.sqrt());
    Bend {
        control: a.lerp(b, from / (from + to).max(f64::MIN_POSITIVE)),
        weight: 1.0,
    }
}

/// The distance of `point` from the stretch of `curve` around the parameter `guess`.
fn off_curve(curve: &Curve, mut guess: f64, point: DVec3) -> f64 {
    let mut least = f64::INFINITY;
    for _ in 0..ROUNDS {
        let (on_curve, tangent) = curve.derivative(guess);
        least = least.min(on_curve.distance(point));
        guess += (point - on_curve).dot(tangent) / tangent.length_squared().max(f64::MIN_POSITIVE);
        if let Curve::Spline(_) = curve {
            guess = guess.max(curve.range()[0]).min(curve.range()[1]);
        }
    }
    least
}
