//! Mends the loops of a model as it was read: their order, their directions, and which part of a closed curve an edge is.
//!
//! An arc whose two vertices are exchanged names the rest of its circle. Its loops then meet it the wrong way round,
//! but so do those of an arc that is only listed backwards. The faces decide which it is.

use rustc_hash::FxHashSet;

use super::flaws::{Flaw, Inspection};
use super::{Brep, Coedge, Edge};
use crate::geometry::nurbs::{Curve, Stretch, Surface};

/// Edges that miss their vertices or their surface by this share of the face's size are wrong, and not just inexact.
const MISS_SHARE: f64 = 0.02;

/// The arcs of a face are tried one by one only if it has no more than this many. A wall or a fillet has up to four.
const MAX_TRIED_ARCS: usize = 12;

/// Whether the loops of a face, given by its index, say which of its sides is the outside.
type HasSenses<'a> = &'a dyn Fn(usize) -> bool;

/// How wrong some faces are. A flaw outweighs any number of faces that run backwards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Damage {
    flawed: usize,
    backwards: usize,
}

impl Brep {
    /// Makes each edge of a loop start where the one before ends, on the part of its curve that its faces agree with.
    /// `turned` are edges whose curves the reader found to run against their vertices.
    pub fn mend_loops(&mut self, turned: &[usize], has_senses: HasSenses) {
        let backwards = self.backward_edges();
        for face in 0..self.faces.len() {
            let mut loops = std::mem::take(&mut self.faces[face].loops);
            for coedges in &mut loops {
                self.put_in_order(coedges, &backwards);
            }
            self.faces[face].loops = loops;
        }
        // One program makes one kind of mistake, so all the edges in doubt stand or fall together.
        let doubtful = backwards.into_iter().chain(turned.iter().copied());
        self.try_other_parts(doubtful.collect(), has_senses);
        let blamed = (0..self.faces.len())
            .filter(|&face| has_senses(face))
            .filter_map(|face| self.arc_to_blame(face))
            .collect();
        self.try_other_parts(blamed, has_senses);
    }

    /// Some programs list a loop's edges backwards, or in no order. `backwards` are edges known to run against it.
    pub fn put_in_order(&self, coedges: &mut [Coedge], backwards: &FxHashSet<usize>) {
        for coedge in coedges.iter_mut() {
            coedge.forward ^= backwards.contains(&coedge.edge);
        }
        for next in 1..coedges.len() {
            let end = self.end_of(coedges[next - 1]);
            let follower = coedges[next..]
                .iter()
                .position(|&after| self.start_of(after) == end);
            if let Some(found) = follower {
                coedges[next..=next + found].rotate_right(1);
            } else if self.end_of(coedges[next]) == end {
                coedges[next] = coedges[next].reversed();
            }
        }
    }

    /// The edges that run against the order of their loops, in every loop that shows a direction.
    fn backward_edges(&self) -> FxHashSet<usize> {
        let (mut backwards, mut is_right_somewhere) =
            (FxHashSet::default(), vec![false; self.edges.len()]);
        for coedges in self.faces.iter().flat_map(|face| &face.loops) {
            let Some(runs_on) = self.directions(coedges) else {
                continue;
            };
            // If none runs on, it is the list that is backwards.
            let is_listed_backwards = !runs_on.contains(&true);
            for (coedge, runs_on) in coedges.iter().zip(runs_on) {
                if runs_on || is_listed_backwards {
                    is_right_somewhere[coedge.edge] = true;
                } else {
                    backwards.insert(coedge.edge);
                }
            }
        }
        backwards.retain(|&edge| !is_right_somewhere[edge]);
        backwards
    }

    /// Whether each coedge runs towards the next in the list, if the list is a ring that shows this.
    fn directions(&self, coedges: &[Coedge]) -> Option<Vec<bool>> {
        let count = coedges.len();
        let touches = |index: usize, vertex: usize| {
            self.edges[coedges[index % count].edge]
                .ends
                .contains(&vertex)
        };
        let direction = |index: usize| {
            let (start, end) = (self.start_of(coedges[index]), self.end_of(coedges[index]));
            let (before, after) = (index + count - 1, index + 1);
            let runs_on = touches(before, start) && touches(after, end);
            let runs_back = touches(before, end) && touches(after, start);
            (runs_on != runs_back).then_some(runs_on)
        };
        (0..count).map(direction).collect()
    }

    /// The one arc of a round face that keeps its loops from enclosing anything, if there is exactly one.
    fn arc_to_blame(&mut self, face: usize) -> Option<usize> {
        if !matches!(
            self.faces[face].surface,
            Surface::Cone { .. } | Surface::Torus { .. }
        ) {
            return None;
        }
        let is_arc = |edge: &Edge| {
            matches!(edge.curve, Curve::Ellipse { .. }) && edge.ends[0] != edge.ends[1]
        };
        let mut arcs: Vec<usize> = self.faces[face]
            .coedges()
            .map(|coedge| coedge.edge)
            .filter(|&edge| is_arc(&self.edges[edge]))
            .collect();
        if !(1..=MAX_TRIED_ARCS).contains(&arcs.len())
            || self.inspected(face).flaw != Some(Flaw::Unenclosed)
        {
            return None;
        }
        arcs.retain(|&edge| {
            let Some(other) = self.edges[edge].other_part() else {
                return false;
            };
            let as_read = self.exchange(vec![(edge, other)], &[face]);
            let damage = self.damage(&[face], &|_| true);
            self.exchange(as_read, &[face]);
            damage == Damage::default()
        });
        arcs.pop().filter(|_| arcs.is_empty())
    }

    /// Moves `edges` to the other parts of their curves, if that leaves their faces less damaged.
    fn try_other_parts(&mut self, edges: FxHashSet<usize>, has_senses: HasSenses) {
        let others: Vec<(usize, Edge)> = edges
            .into_iter()
            .filter_map(|edge| Some((edge, self.edges[edge].other_part()?)))
            .collect();
        let edges: FxHashSet<usize> = others.iter().map(|other| other.0).collect();
        let faces: Vec<usize> = (0..self.faces.len())
            .filter(|&face| {
                let mut coedges = self.faces[face].coedges();
                coedges.any(|coedge| edges.contains(&coedge.edge))
            })
            .collect();
        let before = self.damage(&faces, has_senses);
        if before == Damage::default() {
            return;
        }
        let as_read = self.exchange(others, &faces);
        if self.damage(&faces, has_senses) >= before {
            self.exchange(as_read, &faces);
        }
    }

    /// Puts in edges that run the other way, keeps the direction of the loops of `faces`, and returns the old edges.
    fn exchange(&mut self, mut edges: Vec<(usize, Edge)>, faces: &[usize]) -> Vec<(usize, Edge)> {
        let exchanged: FxHashSet<usize> = edges.iter().map(|edge| edge.0).collect();
        for (index, edge) in &mut edges {
            std::mem::swap(&mut self.edges[*index], edge);
        }
        for &face in faces {
            for coedge in self.faces[face].loops.iter_mut().flatten() {
                coedge.forward ^= exchanged.contains(&coedge.edge);
            }
        }
        edges
    }

    fn damage(&self, faces: &[usize], has_senses: HasSenses) -> Damage {
        let mut damage = Damage::default();
        for &face in faces {
            let inspection = self.inspected(face);
            damage.flawed += usize::from(inspection.flaw.is_some());
            damage.backwards += usize::from(inspection.runs_backwards && has_senses(face));
        }
        damage
    }

    fn inspected(&self, face: usize) -> Inspection {
        self.inspect(face, MISS_SHARE * self.face_size(face))
    }
}

impl Edge {
    /// The rest of its curve, from its end round to its start, if the curve is closed and the edge is not.
    fn other_part(&self) -> Option<Self> {
        if self.ends[0] == self.ends[1] {
            return None;
        }
        let [start, end] = self.range.map(|t| self.curve.point(t));
        let Stretch {
            curve,
            range,
            forward,
        } = Stretch::whole(self.curve.clone())
            .between(end, start)
            .ok()?;
        forward.then_some(Self {
            curve,
            range,
            ends: [self.ends[1], self.ends[0]],
        })
    }
}
