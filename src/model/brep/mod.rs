//! Boundary representations: exact surfaces, trimmed by loops of edges into faces, which bound bodies.
//!
//! Everything is in the model's own space and refers to the rest by index. A reader must give valid indices.

mod domain;
mod extent;
#[cfg(test)]
pub mod fixtures;
mod flaws;
mod mend;
mod outline;
mod parity;
#[cfg(test)]
mod tests;
mod transform;
mod uses;

use std::collections::BTreeMap;

use glam::DVec3;

pub use self::domain::Domain;
pub use self::outline::Node;
pub use self::uses::{Use, by_edge};
use super::mesh::Mesh;
use crate::geometry::nurbs::{Curve, Surface};

/// A stretch of a curve between two vertices, which are one for a closed edge.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub curve: Curve,
    /// Ascending. On a spline it lies within the knots; on an ellipse it spans at most one turn.
    pub range: [f64; 2],
    /// The vertices at the two ends of `range`. They may miss the curve by as much as the file is inexact.
    pub ends: [usize; 2],
}

/// One face's use of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Coedge {
    pub edge: usize,
    /// Whether the loop runs the way that the edge's parameter does.
    pub forward: bool,
}

/// Edges that each start where the one before ends, with the face on their left as seen from outside.
pub type Loop = Vec<Coedge>;

/// A trimmed part of a surface.
#[derive(Clone, Debug, PartialEq)]
pub struct Face {
    pub surface: Surface,
    /// Whether the surface's normal points out of the body.
    pub same_sense: bool,
    /// In any order. Seams and poles need no edges, and a face with no loop is its whole surface.
    pub loops: Vec<Loop>,
    /// What the file calls it, such as `#123`, for messages.
    pub label: String,
}

/// The faces of one solid, its voids included, or a heap of loose faces.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Body {
    pub faces: Vec<usize>,
    /// Whether the faces share their edges all round. If not, each section must be closed across the gaps.
    pub closed: bool,
    /// Whether the file calls it a solid, which it then stays however many faces it lacks.
    pub declared_solid: bool,
}

/// A CAD model: the union of its bodies and meshes.
#[derive(Clone, Debug, Default)]
pub struct Brep {
    pub vertices: Vec<DVec3>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    pub bodies: Vec<Body>,
    /// The bodies that the file itself holds as triangles.
    pub meshes: Vec<Mesh>,
    /// What the file calls its bodies, each by the label of one of its faces, which outlasts sewing.
    pub names: BTreeMap<String, String>,
}

impl Edge {
    /// The parameter at `share` of its range.
    pub fn parameter(&self, share: f64) -> f64 {
        self.range[0] + (self.range[1] - self.range[0]) * share
    }
}

/// The same edges, run from the last to the first.
pub fn reversed(coedges: &[Coedge]) -> Loop {
    coedges
        .iter()
        .rev()
        .map(|coedge| coedge.reversed())
        .collect()
}

impl Coedge {
    pub fn reversed(self) -> Self {
        Self {
            forward: !self.forward,
            ..self
        }
    }
}

impl Face {
    pub fn coedges(&self) -> impl Iterator<Item = Coedge> + '_ {
        self.loops.iter().flatten().copied()
    }

    /// Swaps inside and outside.
    pub fn flip(&mut self) {
        self.same_sense = !self.same_sense;
        for coedges in &mut self.loops {
            *coedges = reversed(coedges);
        }
    }
}

impl Brep {
    /// The vertex at which a coedge starts.
    fn start_of(&self, coedge: Coedge) -> usize {
        self.end_of(coedge.reversed())
    }

    fn end_of(&self, coedge: Coedge) -> usize {
        self.edges[coedge.edge].ends[usize::from(coedge.forward)]
    }

    /// Points along a coedge in its direction, from vertex to vertex, whose chords stay within `tolerance` of it.
    pub fn coedge_points(&self, coedge: Coedge, tolerance: f64) -> Vec<DVec3> {
        let Edge { curve, range, ends } = &self.edges[coedge.edge];
        let parameters = curve.flatten(*range, tolerance);
        let inner = parameters[1..parameters.len() - 1]
            .iter()
            .map(|&t| curve.point(t));
        let mut points: Vec<_> = [self.vertices[ends[0]]]
            .into_iter()
            .chain(inner)
            .chain([self.vertices[ends[1]]])
            .collect();
        if !coedge.forward {
            points.reverse();
        }
        points
    }

    /// Adds the bodies of `other`.
    pub fn append(&mut self, mut other: Self) {
        other
            .edges
            .iter_mut()
            .flat_map(|edge| &mut edge.ends)
            .for_each(|end| *end += self.vertices.len());
        let coedges = other
            .faces
            .iter_mut()
            .flat_map(|face| &mut face.loops)
            .flatten();
        coedges.for_each(|coedge| coedge.edge += self.edges.len());
        other
            .bodies
            .iter_mut()
            .flat_map(|body| &mut body.faces)
            .for_each(|face| *face += self.faces.len());
        self.vertices.append(&mut other.vertices);
        self.edges.append(&mut other.edges);
        self.faces.append(&mut other.faces);
        self.bodies.append(&mut other.bodies);
        self.meshes.append(&mut other.meshes);
    }
}
