//! Carries a face's loops from space into the parameters of its surface.
//!
//! The curves that files give in parameter space are not used: many files have none, and they can disagree with the
//! edges, which are what neighbouring faces share.

use glam::{DVec2, DVec3};

use super::{Brep, Coedge, Face};
use crate::geometry::nurbs::{Pole, Projector, Surface};

/// Halvings between two samples of an edge. Only an edge that runs over a pole, or off its surface, uses them all.
const MAX_HALVINGS: u32 = 10;

/// A point nearer to a pole than this share of the tolerance has no direction of its own.
const POLE_SHARE: f64 = 0.1;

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
}

pub(super) struct Outliner<'a> {
    brep: &'a Brep,
    surface: &'a Surface,
    projector: Projector<'a>,
    poles: Vec<Pole>,
    /// The face's edges, sorted, each as often as it is used.
    edges: Vec<usize>,
    tolerance: f64,
    /// The farthest from the surface that any point so far has been.
    pub gap: f64,
}

impl<'a> Outliner<'a> {
    pub fn new(brep: &'a Brep, face: &'a Face, tolerance: f64) -> Self {
        let (surface, poles) = (&face.surface, face.surface.pole_points());
        let mut edges: Vec<usize> = face.coedges().map(|coedge| coedge.edge).collect();
        edges.sort_unstable();
        Self {
            brep,
            surface,
            projector: Projector::new(surface),
            poles,
            edges,
            tolerance,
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
                .is_some_and(|end| self.pole_at(end.point).is_none())
            {
                nodes.pop();
            }
            nodes.extend(along);
            guess = nodes.last().map_or(guess, |end| end.at);
        }
        let Some(&first) = nodes.first() else {
            return nodes;
        };
        if self.pole_at(first.point).is_none() {
            nodes.pop();
        }
        nodes.push(Node {
            at: self.surface.nearest_period(first.at, guess),
            ..first
        });
        nodes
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

    fn pole_at(&self, point: DVec3) -> Option<&Pole> {
        self.poles
            .iter()
            .find(|pole| pole.point.distance(point) <= POLE_SHARE * self.tolerance)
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
                if let Some(pole) = self.pole_at(last.point).filter(|_| index == 1) {
                    last.at[1 - pole.axis] = node.at[1 - pole.axis];
                }
                let last = *last;
                self.refine(last, &mut node, 0, &mut nodes);
            }
            nodes.push(node);
        }
        nodes
    }

    fn node(&mut self, edge: usize, parameter: f64, guess: DVec2) -> Node {
        let point = self.brep.edges[edge].curve.point(parameter);
        let mut at = guess;
        match self.pole_at(point) {
            Some(pole) => at[pole.axis] = pole.at,
            None => {
                at = self.projector.closest_from(
                    point,
                    guess,
                    0.1 * self.tolerance + 2.0 * self.gap,
                );
                self.gap = self.gap.max(self.surface.point(at).distance(point));
            }
        }
        Node {
            at,
            point,
            edge,
            parameter,
            seam: self.is_seam(edge),
            added: false,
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
