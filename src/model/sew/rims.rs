//! The rims that missing faces leave, and the one kind of face that they determine: a cylinder or a cone.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{Hint, sides};
use crate::geometry::nurbs::{Frame, Surface};
use crate::geometry::range_of;
use crate::model::brep::{Brep, Coedge, Face, Loop, Use};

/// How far a rim may be from a plane or a circle and still count as one, as a share of its size.
const SHAPE_SHARE: f64 = 1e-3;

/// The plane through three points that lie far apart among some others.
pub struct Plane {
    corners: [DVec3; 3],
    normal: DVec3,
    /// How far the farthest of the others is from it.
    pub deviation: f64,
}

impl Plane {
    /// None if the points lie on a line, or in no plane.
    pub fn through(points: &[DVec3]) -> Option<Self> {
        let a = *points.first()?;
        let b = farthest(points, &|point| point.distance(a))?;
        let c = farthest(points, &|point| (point - a).cross(b - a).length())?;
        let normal = (b - a).cross(c - a).try_normalize()?;
        let [below, above] = range_of(points.iter().map(|point| (point - a).dot(normal)));
        let deviation = above.max(-below);
        (deviation <= SHAPE_SHARE * a.distance(b)).then_some(Self {
            corners: [a, b, c],
            normal,
            deviation,
        })
    }

    pub fn origin(&self) -> DVec3 {
        self.corners[0]
    }
}

fn farthest(points: &[DVec3], distance: &dyn Fn(DVec3) -> f64) -> Option<DVec3> {
    let points = points.iter().copied();
    points.max_by(|&a, &b| distance(a).total_cmp(&distance(b)))
}

/// Points along some edges, enough to tell their shape.
pub fn points_on(brep: &Brep, edges: impl Iterator<Item = usize>) -> Vec<DVec3> {
    let along = |edge: usize| {
        let edge = &brep.edges[edge];
        [0.0, 0.13, 0.3, 0.45, 0.62, 0.8, 1.0].map(|share| edge.curve.point(edge.parameter(share)))
    };
    edges.flat_map(along).collect()
}

/// A closed run of free edges that is a circle.
struct Rim {
    coedges: Loop,
    /// A face that it bounds.
    face: usize,
    centre: DVec3,
    axis: DVec3,
    radius: f64,
}

impl Rim {
    fn new(brep: &Brep, uses: &[Use]) -> Option<Self> {
        let points = points_on(brep, uses.iter().map(|it| it.coedge.edge));
        let plane = Plane::through(&points)?;
        let [a, b, c] = plane.corners;
        let (u, v) = (b - a, c - a);
        let normal = u.cross(v);
        let to_centre = (u.length_squared() * v - v.length_squared() * u).cross(normal)
            / (2.0 * normal.length_squared());
        let (centre, radius) = (a + to_centre, to_centre.length());
        let is_on_circle =
            |point: &DVec3| (point.distance(centre) - radius).abs() <= SHAPE_SHARE * radius;
        points.iter().all(is_on_circle).then_some(Self {
            coedges: uses.iter().map(|it| it.coedge).collect(),
            face: uses.first()?.face,
            centre,
            axis: plane.normal,
            radius,
        })
    }

    /// Whether its face runs from it in the direction `way`.
    fn face_heads(&self, brep: &Brep, way: DVec3) -> bool {
        let edges = brep.faces[self.face].coedges().map(|coedge| coedge.edge);
        let points = points_on(brep, edges);
        points
            .iter()
            .any(|point| (point - self.centre).dot(way) > SHAPE_SHARE * self.radius)
    }
}

/// Adds the cylinder or cone that closes a body, if its `free` edges are two circles on one axis. No line within a
/// layer could stand in for an upright one. Returns the new face.
pub fn rebuild_wall(brep: &mut Brep, free: &[Use]) -> Option<usize> {
    let [first, second] = &closed_runs(brep, free)?[..] else {
        return None;
    };
    let (low, high) = (Rim::new(brep, first)?, Rim::new(brep, second)?);
    let rise = high.centre - low.centre;
    let axis = low.axis * low.axis.dot(rise).signum();
    let (height, slack) = (rise.dot(axis), SHAPE_SHARE * low.radius.max(high.radius));
    let is_coaxial =
        axis.cross(high.axis).length() <= SHAPE_SHARE && axis.cross(rise).length() <= slack;
    // Faces that run towards each other are the wall itself, and what is missing is its two ends.
    let is_tube = low.face_heads(brep, axis) && high.face_heads(brep, -axis);
    if !is_coaxial || height <= slack || is_tube {
        return None;
    }
    let widening = high.radius - low.radius;
    brep.faces.push(Face {
        surface: Surface::Cone {
            frame: Frame::new(low.centre, axis, axis.any_orthonormal_vector()),
            radius: low.radius,
            // A cylinder is cut in closed form at any tilt, so rounding must not make it a cone.
            slope: if widening.abs() > 1e-3 * slack {
                widening / height
            } else {
                0.0
            },
        },
        same_sense: true,
        loops: vec![low.coedges, high.coedges],
        label: brep.faces[low.face].label.clone(),
    });
    let face = brep.faces.len() - 1;
    sides::settle(brep, face, Hint::Senses);
    Some(face)
}

/// The edges in order round each opening, whichever way their faces run. None if they branch or end.
fn closed_runs(brep: &Brep, free: &[Use]) -> Option<Vec<Vec<Use>>> {
    let end_of = |coedge: Coedge| brep.edges[coedge.edge].ends[usize::from(coedge.forward)];
    let mut leaving: FxHashMap<usize, Vec<Coedge>> = FxHashMap::default();
    let mut waiting: FxHashMap<usize, Use> = FxHashMap::default();
    for &each in free {
        waiting.insert(each.coedge.edge, each);
        for coedge in [each.coedge, each.coedge.reversed()] {
            leaving
                .entry(end_of(coedge.reversed()))
                .or_default()
                .push(coedge);
        }
    }
    let mut runs = Vec::new();
    for first in free {
        let (mut run, mut coedge) = (Vec::new(), first.coedge);
        while let Some(mut each) = waiting.remove(&coedge.edge) {
            each.coedge = coedge;
            run.push(each);
            let &[a, b] = &leaving.get(&end_of(coedge))?[..] else {
                return None;
            };
            coedge = if a == coedge.reversed() { b } else { a };
        }
        runs.extend((!run.is_empty()).then_some(run));
    }
    Some(runs)
}
