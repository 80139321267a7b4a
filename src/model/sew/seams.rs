//! Joins the free edges of faces wherever they run together.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Hint;
use super::doubles::Doubles;
use crate::geometry::Bounds;
use crate::geometry::nurbs::{Curve, euclidean};
use crate::geometry::tree::Tree;
use crate::model::brep::{Brep, Coedge, Edge, Loop, Use, by_edge, reversed};
use crate::model::mesh::Forest;
use crate::sort;

/// The shares of the tolerance at which edges are joined in turn. The best fits go first, so that a face narrower than
/// the tolerance keeps both of its sides if they fit their neighbours well.
const PASSES: [f64; 4] = [0.002, 0.04, 0.25, 1.0];

/// The shares of its parameters at which an edge must lie on another.
const PROBES: [f64; 3] = [0.47, 0.19, 0.83];

/// For each edge that goes, the coedges that take its place, in its direction.
type Replacements = FxHashMap<usize, Loop>;

pub struct Seams<'a> {
    brep: &'a mut Brep,
    hints: &'a [Hint],
    vertices: Forest,
}

impl<'a> Seams<'a> {
    pub fn new(brep: &'a mut Brep, hints: &'a [Hint]) -> Self {
        Self {
            vertices: Forest::new(brep.vertices.len()),
            brep,
            hints,
        }
    }

    /// Joins what lies within `tolerance`, and takes from `faces` those that turn out doubled or to have no width.
    pub fn join(&mut self, faces: &mut Vec<usize>, tolerance: f64) {
        let mut doubles = Doubles::default();
        for reach in PASSES.map(|share| share * tolerance) {
            for step in [
                Self::collapse_short,
                Self::merge_twins,
                Self::split_at_corners,
                Self::merge_twins,
            ] {
                let replacements = step(self, &self.free_edges(faces, &doubles), reach);
                if !replacements.is_empty() {
                    self.replace(faces, &replacements);
                    doubles.remove(self.brep, faces, self.hints, reach);
                }
            }
        }
        doubles.remove_partitions(self.brep, faces);
    }

    /// The edges that wait for another face. Those of a doubled face may lie between two bodies, and wait for two.
    fn free_edges(&self, faces: &[usize], doubles: &Doubles) -> Vec<usize> {
        let waits = |uses: &&[Use]| {
            uses.len() == 1 || (uses.len() == 2 && uses.iter().any(|it| doubles.kept(it.face)))
        };
        by_edge(&self.brep.uses(faces))
            .filter(waits)
            .map(|uses| uses[0].coedge.edge)
            .collect()
    }

    fn weld(&mut self, a: usize, b: usize) {
        self.vertices.join(a as u32, b as u32, false);
    }

    fn collapse_short(&mut self, free: &[usize], reach: f64) -> Replacements {
        let mut replacements = Replacements::default();
        for &index in free {
            let edge = &self.brep.edges[index];
            let points = [0.0, 1.0]
                .into_iter()
                .chain(PROBES)
                .map(|share| edge.curve.point(edge.parameter(share)));
            if Bounds::around(points).size().length() <= reach {
                self.weld(edge.ends[0], edge.ends[1]);
                replacements.insert(index, Vec::new());
            }
        }
        replacements
    }

    /// Makes one edge of those that have the same ends and the same course. Lines and circles are kept over splines.
    fn merge_twins(&mut self, free: &[usize], reach: f64) -> Replacements {
        let middle = |edge: &Edge| {
            self.brep.vertices[edge.ends[0]].midpoint(self.brep.vertices[edge.ends[1]])
        };
        let middles: Vec<DVec3> = free
            .iter()
            .map(|&edge| middle(&self.brep.edges[edge]))
            .collect();
        let (tree, mut replacements) =
            (Tree::new(middles.iter().copied()), Replacements::default());
        let (mut keepers, mut found) = (FxHashSet::default(), Vec::new());
        for (splines, (&kept, middle)) in [false, true]
            .into_iter()
            .flat_map(|pass| std::iter::repeat(pass).zip(free.iter().zip(&middles)))
        {
            if matches!(self.brep.edges[kept].curve, Curve::Spline(_)) != splines
                || replacements.contains_key(&kept)
            {
                continue;
            }
            keepers.insert(kept);
            tree.within(*middle, reach, &mut found);
            for other in found.iter().map(|near| free[tree.index(near.slot)]) {
                let is_taken = keepers.contains(&other) || replacements.contains_key(&other);
                let Some(forward) = (!is_taken)
                    .then(|| self.runs_along(other, kept, reach))
                    .flatten()
                else {
                    continue;
                };
                let (own, theirs) = (self.brep.edges[kept].ends, self.brep.edges[other].ends);
                (0..2).for_each(|end| self.weld(own[end], theirs[end ^ usize::from(!forward)]));
                replacements.insert(
                    other,
                    vec![Coedge {
                        edge: kept,
                        forward,
                    }],
                );
            }
        }
        replacements
    }

    /// Whether `edge` runs forwards or backwards along `other`, if it follows it from end to end.
    fn runs_along(&self, edge: usize, other: usize, reach: f64) -> Option<bool> {
        let (edge, other) = (&self.brep.edges[edge], &self.brep.edges[other]);
        let [[a, b], [c, d]] =
            [edge, other].map(|edge| edge.ends.map(|end| self.brep.vertices[end]));
        let meets = [
            a.distance(d).max(b.distance(c)),
            a.distance(c).max(b.distance(d)),
        ]
        .map(|gap| gap <= reach);
        if meets == [false; 2] {
            return None;
        }
        let mut agreement = 0.0;
        for share in PROBES {
            let (point, tangent) = edge.curve.derivative(edge.parameter(share));
            agreement += other
                .curve
                .derivative(passes(other, point, reach)?)
                .1
                .dot(tangent)
                .signum();
        }
        Some(agreement > 0.0).filter(|&forward| meets[usize::from(forward)])
    }

    /// Splits edges where others end on them, as where one long face lies along two short ones.
    fn split_at_corners(&mut self, free: &[usize], reach: f64) -> Replacements {
        let corners: Vec<usize> = free
            .iter()
            .flat_map(|&edge| self.brep.edges[edge].ends)
            .collect();
        let tree = Tree::new(corners.iter().map(|&corner| self.brep.vertices[corner]));
        let mut replacements = Replacements::default();
        for &index in free {
            let (edge, vertices) = (&self.brep.edges[index], &self.brep.vertices);
            let net = edge
                .curve
                .beziers(edge.range)
                .into_iter()
                .flat_map(|bezier| bezier.points);
            let hull = Bounds::around(net.map(euclidean));
            let around = Bounds {
                min: hull.min - reach,
                max: hull.max + reach,
            };
            let apart = |a: usize, b: usize| vertices[a].distance(vertices[b]) > reach;
            let near = tree
                .inside(around)
                .into_iter()
                .map(|slot| corners[tree.index(slot)]);
            let inner = near.filter(|&corner| edge.ends.iter().all(|&end| apart(corner, end)));
            let mut stops: Vec<_> = inner
                .filter_map(|it| Some((passes(edge, vertices[it], reach)?, it)))
                .collect();
            stops.retain(|stop| edge.range[0] < stop.0 && stop.0 < edge.range[1]);
            sort::by_number(&mut stops, |stop| stop.0);
            stops.dedup_by(|a, b| a.0 == b.0 || !apart(a.1, b.1));
            if !stops.is_empty() {
                replacements.insert(index, self.split(index, &stops));
            }
        }
        replacements
    }

    /// Adds the parts of an edge between `stops`, which are parameters with their vertices.
    fn split(&mut self, edge: usize, stops: &[(f64, usize)]) -> Loop {
        let Edge { curve, range, ends } = self.brep.edges[edge].clone();
        let stops = [&[(range[0], ends[0])], stops, &[(range[1], ends[1])]].concat();
        let first = self.brep.edges.len();
        let part = |pair: &[(f64, usize)]| Edge {
            curve: curve.clone(),
            range: [pair[0].0, pair[1].0],
            ends: [pair[0].1, pair[1].1],
        };
        self.brep.edges.extend(stops.windows(2).map(part));
        (first..self.brep.edges.len())
            .map(|edge| Coedge {
                edge,
                forward: true,
            })
            .collect()
    }

    fn replace(&mut self, faces: &mut Vec<usize>, replacements: &Replacements) {
        let replaced = |&coedge: &Coedge| match replacements.get(&coedge.edge) {
            None => vec![coedge],
            Some(parts) if coedge.forward => parts.clone(),
            Some(parts) => reversed(parts),
        };
        faces.retain(|&face| {
            let loops = &mut self.brep.faces[face].loops;
            let was_whole_surface = loops.is_empty();
            loops
                .iter_mut()
                .for_each(|coedges| *coedges = coedges.iter().flat_map(replaced).collect());
            loops.retain(|coedges| !coedges.is_empty());
            for coedge in loops.iter().flatten() {
                let ends = &mut self.brep.edges[coedge.edge].ends;
                *ends = ends.map(|end| self.vertices.find(end as u32).0 as usize);
            }
            was_whole_surface || !loops.is_empty()
        });
    }
}

/// The parameter at which an edge passes within `reach` of `point`, if it does.
fn passes(edge: &Edge, point: DVec3, reach: f64) -> Option<f64> {
    let ([from, to], mut t) = (edge.range, edge.curve.closest(point));
    if let Curve::Ellipse { .. } = edge.curve {
        t -= ((t - from.midpoint(to)) / std::f64::consts::TAU).round() * std::f64::consts::TAU;
    }
    Some(t.max(from).min(to)).filter(|&t| edge.curve.point(t).distance(point) <= reach)
}
