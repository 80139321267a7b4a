//! Turns the curves of a boundary into a closed loop of edges.

use glam::DVec3;

use super::curve::Piece;
use crate::geometry::Bounds;
use crate::geometry::nurbs::{Bezier, Curve, SplineCurve, Stretch};
use crate::model::brep::{Brep, Coedge, Edge, Loop};

/// A curve shorter than this share of its loop stands for a pole, and is no edge.
const POLE_SHARE: f64 = 1e-6;

/// Ends further apart than this share of their loop get a line between them. Nearer ones share a vertex.
const GAP_SHARE: f64 = 0.01;

/// A curve that ends further than this share of its size from its vertex was not cut off there. Nearer, it is inexact.
const UNSEATED_SHARE: f64 = 1e-4;

/// A spline is split where it turns by more than this at a knot, since a third face is likely to start there.
/// Much lower, and a polyline that stands for a curve would fall into its chords.
const CORNER_TURN: f64 = 0.5;

/// Each part of a split spline holds a copy of it, so one with more corners than this stays whole.
const MAX_CORNERS: usize = 200;

/// A piece as a boundary runs along it.
#[derive(Clone, Debug)]
pub struct Course {
    pub piece: Piece,
    pub forward: bool,
}

impl Course {
    /// The courses along pieces that follow each other, or back along them.
    pub fn along(mut pieces: Vec<Piece>, forward: bool) -> Vec<Self> {
        if !forward {
            pieces.reverse();
        }
        pieces
            .into_iter()
            .map(|piece| Self { piece, forward })
            .collect()
    }

    pub fn start(&self) -> DVec3 {
        self.piece.at(if self.forward { 0.0 } else { 1.0 })
    }

    pub fn end(&self) -> DVec3 {
        self.piece.at(if self.forward { 1.0 } else { 0.0 })
    }

    /// Adds its edge, from the vertex `from` to the vertex `to`.
    pub fn add_edge(self, brep: &mut Brep, from: usize, to: usize) -> Coedge {
        let Self {
            piece: Piece { curve, range },
            forward,
        } = self;
        brep.edges.push(Edge {
            curve,
            range,
            ends: if forward { [from, to] } else { [to, from] },
        });
        Coedge {
            edge: brep.edges.len() - 1,
            forward,
        }
    }

    fn stretch(&self) -> Stretch {
        Stretch {
            curve: self.piece.curve.clone(),
            range: self.piece.range,
            forward: self.forward,
        }
    }

    fn split_at_corners(self) -> Vec<Self> {
        let Piece {
            curve: curve @ Curve::Spline(_),
            range,
        } = &self.piece
        else {
            return vec![self];
        };
        let step = 1e-9 * (range[1] - range[0]);
        let is_corner = |t: f64| {
            curve
                .derivative(t - step)
                .1
                .angle_between(curve.derivative(t + step).1)
                > CORNER_TURN
        };
        let mut corners = self.piece.breaks();
        corners.retain(|t| range.contains(t) || is_corner(*t));
        if corners.len() > MAX_CORNERS {
            return vec![self];
        }
        let pieces = corners.windows(2).map(|span| Piece {
            curve: curve.clone(),
            range: [span[0], span[1]],
        });
        Self::along(pieces.collect(), self.forward)
    }
}

/// The diagonal of the box around some courses.
pub fn size(courses: &[Course]) -> f64 {
    let points = courses
        .iter()
        .flat_map(|course| [0.0, 0.3, 0.6, 1.0].map(|share| course.piece.at(share)));
    Bounds::around(points).size().length()
}

/// The course from one of `ends` to the other, if `courses` pass through both but start or stop elsewhere. Writers leave
/// a closed curve starting wherever it did, whatever its edge's vertex.
pub fn seated(courses: &[Course], ends: [DVec3; 2]) -> Option<Course> {
    let (start, end) = (courses.first()?.start(), courses.last()?.end());
    let miss = start.distance(ends[0]).max(end.distance(ends[1]));
    if miss <= UNSEATED_SHARE * size(courses) {
        return None;
    }
    let whole = match courses {
        [course] if !matches!(course.piece.curve, Curve::Spline(_)) => course.stretch(),
        _ => {
            let pieces: Vec<Bezier> = courses
                .iter()
                .flat_map(|course| course.stretch().beziers())
                .collect();
            Stretch::whole(Curve::Spline(SplineCurve::joined(&pieces).ok()?))
        }
    };
    let Stretch {
        curve,
        range,
        forward,
    } = whole.between(ends[0], ends[1]).ok()?;
    let course = Course {
        piece: Piece { curve, range },
        forward,
    };
    let miss_now = ends[0]
        .distance(course.start())
        .max(ends[1].distance(course.end()));
    (range[0] < range[1] && miss_now < 0.1 * miss).then_some(course)
}

/// The widest gap that is left between courses once they are turned to follow each other.
pub fn widest_gap(courses: &[Course]) -> f64 {
    let courses = with_rings_seated(in_order(courses.to_vec()));
    let gaps = courses
        .iter()
        .zip(courses.iter().cycle().skip(1))
        .map(|(a, b)| a.end().distance(b.start()));
    gaps.fold(0.0, f64::max)
}

/// Adds the edges and vertices of a boundary. One that is only a point gives no loop.
pub fn add_loop(brep: &mut Brep, courses: Vec<Course>) -> Option<Loop> {
    let reach = size(&courses);
    let mut courses: Vec<Course> = with_rings_seated(in_order(courses))
        .into_iter()
        .flat_map(Course::split_at_corners)
        .collect();
    courses.retain(|course| size(std::slice::from_ref(course)) > POLE_SHARE * reach);
    let (mut closed, mut end) = (Vec::new(), courses.last()?.end());
    for course in courses {
        if end.distance(course.start()) > GAP_SHARE * reach {
            closed.push(Course {
                piece: Piece::line(end, course.start()),
                forward: true,
            });
        }
        end = course.end();
        closed.push(course);
    }
    let (first, count) = (brep.vertices.len(), closed.len());
    brep.vertices.extend((0..count).map(|index| {
        closed[(index + count - 1) % count]
            .end()
            .midpoint(closed[index].start())
    }));
    let add = |(index, course): (usize, Course)| {
        course.add_edge(brep, first + index, first + (index + 1) % count)
    };
    Some(closed.into_iter().enumerate().map(add).collect())
}

/// Makes each closed curve start where the curve before it ends.
fn with_rings_seated(mut courses: Vec<Course>) -> Vec<Course> {
    for index in 0..courses.len() {
        let joint = courses[(index + courses.len() - 1) % courses.len()].end();
        let ring = &courses[index..=index];
        let is_closed = ring[0].start().distance(ring[0].end()) <= UNSEATED_SHARE * size(ring);
        if is_closed && let Some(course) = seated(ring, [joint; 2]) {
            courses[index] = course;
        }
    }
    courses
}

/// Turns round the curves that run against their boundary, which some writers leave as they found them.
pub fn in_order(mut courses: Vec<Course>) -> Vec<Course> {
    // Where both ends fit about as well, as on a closed curve, the file is believed.
    let is_backwards = |own: f64, turned: f64, course: &Course| {
        turned < 0.1 * own && own > GAP_SHARE * size(std::slice::from_ref(course))
    };
    if let [first, second, ..] = &mut courses[..] {
        let to_second = |point: DVec3| {
            point
                .distance(second.start())
                .min(point.distance(second.end()))
        };
        first.forward ^= is_backwards(to_second(first.end()), to_second(first.start()), first);
    }
    for index in 1..courses.len() {
        let (end, course) = (courses[index - 1].end(), &mut courses[index]);
        course.forward ^= is_backwards(
            end.distance(course.start()),
            end.distance(course.end()),
            course,
        );
    }
    courses
}
