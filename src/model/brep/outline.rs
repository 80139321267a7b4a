//! Carries a face's loops from space into the parameters of its surface.
//!
//! The curves that files give in parameter space are not used: many files have none, and they can disagree with the
//! edges, which are what neighbouring faces share.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::{Brep, Coedge};
use crate::geometry::nurbs::{Pole, Projector, Surface};

/// Halvings between two samples of an edge. Only an edge that runs over a pole, or off its surface, uses them all.
const MAX_HALVINGS: u32 = 10;

/// A point nearer to a pole than this share of the tolerance has no direction of its own.
const POLE_SHARE: f64 = 0.1;

/// Two edges that meet nearer to a pole than this share of their face's size arrive with parameters of their own. Files
/// miss their poles by up to a tenth of it.
const BESIDE_POLE_SHARE: f64 = 1e-4;

/// A surface that is pinched narrower than this share of its face's size gives points no direction either.
const PINCH_SHARE: f64 = 1e-5;

/// A point of a face's boundary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Node {
    /// The surface's parameters.
    pub at: DVec2,
    /// On the edge's curve, or the vertex at either end of it.
    pub point: DVec3,
    /// The edge along which the boundary goes on from here.
    pub edge: usize,
    /// The parameter of that edge.
    pub parameter: f64,
    /// Whether the face lies on both sides of that edge.
    pub seam: bool,
    /// Whether it is not one of the edge's samples, so that the face across the edge may lack it.
    pub added: bool,
    /// Whether the boundary goes on by a leap between two poles that are one point, which no edge follows.
    pub leaps: bool,
}

pub(super) struct Outliner<'a> {
    brep: &'a Brep,
    surface: &'a Surface,
    projector: Projector<'a>,
    poles: Vec<Pole>,
    /// The face's edges, sorted, each as often as it is used.
    edges: Vec<usize>,
    tolerance: f64,
    face_size: f64,
    /// Two poles that are one point, as on a torus of equal radii.
    pinch: Option<[Pole; 2]>,
    /// Where the face's loops leap between two poles, once one of them has.
    leap: Option<DVec2>,
    /// The farthest from the surface that any point so far has been.
    pub gap: f64,
}

impl<'a> Outliner<'a> {
    pub fn new(brep: &'a Brep, index: usize, tolerance: f64) -> Self {
        let face = &brep.faces[index];
        let (surface, poles) = (&face.surface, face.surface.pole_points());
        let mut edges: Vec<usize> = face.coedges().map(|coedge| coedge.edge).collect();
        edges.sort_unstable();
        let face_size = brep.face_size(index);
        let pinch = <[Pole; 2]>::try_from(&poles[..])
            .ok()
            .filter(|[low, high]| {
                low.axis == high.axis
                    && low.point.distance(high.point) <= BESIDE_POLE_SHARE * face_size
            });
        Self {
            brep,
            surface,
            projector: Projector::new(surface),
            poles,
            edges,
            tolerance,
            face_size,
            pinch,
            leap: None,
            gap: 0.0,
        }
    }

    /// The nodes of one loop, with the first repeated at the end.
    pub fn outline(
        &mut self,
        coedges: &[Coedge],
        samples: &dyn Fn(usize) -> Vec<f64>,
    ) -> Vec<Node> {
        let Some((first, mut guess)) = self.start(coedges) else {
            return Vec::new();
        };
        let mut nodes: Vec<Node> = Vec::new();
        for &coedge in coedges.iter().cycle().skip(first).take(coedges.len()) {
            let along = self.follow(coedge, samples(coedge.edge), guess);
            // A vertex is kept twice only at a pole, where the two edges arrive with different parameters.
            if nodes
                .last()
                .is_some_and(|end| !self.is_beside_pole(end.point))
            {
                nodes.pop();
            }
            nodes.extend(along);
            guess = nodes.last().map_or(guess, |end| end.at);
        }
        let Some(&first) = nodes.first() else {
            return nodes;
        };
        if !self.is_beside_pole(first.point) {
            nodes.pop();
        }
        nodes.push(Node {
            at: self.surface.nearest_period(first.at, guess),
            ..first
        });
        self.with_leaps(nodes)
    }

    /// On a torus of equal radii both poles are one point, so a loop can leave the parameters at one end and come back
    /// at the other. All such loops of a face are led along the poles to one line and leap there. An even number of
    /// leaps then cancel, and what lies between the loops is enclosed.
    fn with_leaps(&mut self, nodes: Vec<Node>) -> Vec<Node> {
        let Some([low, high]) = self.pinch else {
            return nodes;
        };
        let near = BESIDE_POLE_SHARE * self.face_size;
        let (axis, mut routed) = (low.axis, Vec::with_capacity(nodes.len()));
        for side in nodes.windows(2) {
            let (from, to) = (side[0], side[1]);
            routed.push(from);
            let rise = to.at[axis] - from.at[axis];
            let is_at_pinch = from.point.distance(low.point)
                <= from.point.distance(to.point) + near + self.tolerance;
            if !is_at_pinch || rise.abs() <= (high.at - low.at) / 2.0 {
                continue;
            }
            let (leaves, returns) = if rise > 0.0 { (low, high) } else { (high, low) };
            let line = *self.leap.get_or_insert(from.at);
            let line = self.surface.nearest_period(line, from.at);
            let stops = [
                (from.at, leaves, false),
                (line, leaves, true),
                (line, returns, false),
                (to.at, returns, false),
            ];
            for (mut at, pole, leaps) in stops {
                at[axis] = pole.at;
                routed.push(Node {
                    at,
                    leaps,
                    added: true,
                    ..from
                });
            }
        }
        routed.extend(nodes.last());
        routed
    }

    /// The coedge to start at, and the parameters of its start. They are reached from the middle of an ordinary edge,
    /// since a vertex on a seam has two sets and only one is right.
    fn start(&self, coedges: &[Coedge]) -> Option<(usize, DVec2)> {
        let before = (0..coedges.len()).min_by_key(|&index| self.is_seam(coedges[index].edge))?;
        let edge = &self.brep.edges[coedges[before].edge];
        let (middle, end) = (
            edge.range[0].midpoint(edge.range[1]),
            edge.range[usize::from(coedges[before].forward)],
        );
        let start = self.projector.closest(edge.curve.point(middle));
        let step = |guess, share: f64| {
            self.projector.closest_from(
                edge.curve.point(middle + (end - middle) * share),
                guess,
                self.tolerance,
            )
        };
        Some((
            before + 1,
            [0.3, 0.6, 0.9, 1.0].into_iter().fold(start, step),
        ))
    }

    fn is_seam(&self, edge: usize) -> bool {
        self.edges
            .get(self.edges.partition_point(|&other| other < edge) + 1)
            == Some(&edge)
    }

    /// The pole at `point`. If two are there, it is the one nearer to the parameters `from`.
    fn pole_at(&self, point: DVec3, from: DVec2) -> Option<&Pole> {
        let way = |pole: &Pole| (pole.at - from[pole.axis]).abs();
        self.poles
            .iter()
            .filter(|pole| pole.point.distance(point) <= POLE_SHARE * self.tolerance)
            .min_by(|a, b| way(a).total_cmp(&way(b)))
    }

    /// The parameter that goes round the pinch, if the surface is too narrow at `at` for it to mean anything.
    fn pinched_axis(&self, at: DVec2) -> Option<usize> {
        let round = 1 - self.pinch?[0].axis;
        let speed = self.surface.derivatives(at)[round + 1].length();
        (speed * self.surface.window().size()[round] <= TAU * PINCH_SHARE * self.face_size)
            .then_some(round)
    }

    fn is_beside_pole(&self, point: DVec3) -> bool {
        let reach = (POLE_SHARE * self.tolerance).max(BESIDE_POLE_SHARE * self.face_size);
        self.poles
            .iter()
            .any(|pole| pole.point.distance(point) <= reach)
    }

    /// The nodes of one coedge, from vertex to vertex.
    fn follow(&mut self, coedge: Coedge, mut parameters: Vec<f64>, guess: DVec2) -> Vec<Node> {
        let mut ends = self.brep.edges[coedge.edge]
            .ends
            .map(|vertex| self.brep.vertices[vertex]);
        if !coedge.forward {
            parameters.reverse();
            ends.reverse();
        }
        let mut nodes: Vec<Node> = Vec::with_capacity(parameters.len());
        for (index, &parameter) in parameters.iter().enumerate() {
            let mut node = self.node(
                coedge.edge,
                parameter,
                nodes.last().map_or(guess, |last| last.at),
            );
            if index == 0 || index + 1 == parameters.len() {
                node.point = ends[usize::from(index > 0)];
            }
            if let Some(last) = nodes.last_mut() {
                if let Some(pole) = self.pole_at(last.point, node.at).filter(|_| index == 1) {
                    last.at = node.at;
                    last.at[pole.axis] = pole.at;
                } else if let Some(round) = self.pinched_axis(last.at).filter(|_| index == 1) {
                    last.at[round] = node.at[round];
                }
                let last = *last;
                self.refine(last, &mut node, 0, &mut nodes);
            }
            nodes.push(node);
        }
        // A fitted edge is often exact at its knots, which are the samples, so the gap is also measured between two.
        if let Some([from, to, ..]) = nodes.get(nodes.len().saturating_sub(1) / 2..) {
            self.node(coedge.edge, from.parameter.midpoint(to.parameter), from.at);
        }
        nodes
    }

    fn node(&mut self, edge: usize, parameter: f64, guess: DVec2) -> Node {
        let point = self.brep.edges[edge].curve.point(parameter);
        let mut at = guess;
        match self.pole_at(point, guess) {
            Some(pole) => at[pole.axis] = pole.at,
            None => {
                at = self.projector.closest_from(
                    point,
                    guess,
                    0.1 * self.tolerance + 2.0 * self.gap,
                );
                self.gap = self.gap.max(self.surface.point(at).distance(point));
                if let Some(round) = self.pinched_axis(at) {
                    at[round] = guess[round];
                }
            }
        }
        Node {
            at,
            point,
            edge,
            parameter,
            seam: self.is_seam(edge),
            added: false,
            leaps: false,
        }
    }

    /// Adds nodes between `from` and `to` until straight lines in the parameters follow the edge.
    fn refine(&mut self, from: Node, to: &mut Node, depth: u32, nodes: &mut Vec<Node>) {
        if depth == MAX_HALVINGS || matches!(self.surface, Surface::Plane(_)) {
            return;
        }
        let straight = from.at.midpoint(to.at);
        let parameter = from.parameter.midpoint(to.parameter);
        let (point, along) = self.brep.edges[from.edge].curve.derivative(parameter);
        // A miss along the edge is only a difference in pace, unless it is so large that a seam may lie between.
        let miss = self.surface.point(straight) - point;
        let allowed = self.tolerance + 2.0 * self.gap;
        let near = miss.length() <= allowed + 0.2 * from.point.distance(to.point);
        if near
            && miss
                .reject_from_normalized(along.normalize_or_zero())
                .length()
                <= allowed
        {
            return;
        }
        let mut middle = Node {
            added: true,
            ..self.node(from.edge, parameter, from.at)
        };
        self.refine(from, &mut middle, depth + 1, nodes);
        nodes.push(middle);
        to.at = self.surface.nearest_period(to.at, middle.at);
        self.refine(middle, to, depth + 1, nodes);
    }
}
