//! Faces that add nothing once their edges are joined: doubled ones, slivers, and walls between two bodies.

use glam::DVec2;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Hint;
use super::sides::{domain, settle};
use crate::geometry::nurbs::Projector;
use crate::model::brep::{Brep, by_edge};

/// Points tried along each direction in comparing two faces. A face that none of them hits is too thin to matter.
const PROBES: u32 = 9;

/// The faces that stand for two or more.
#[derive(Default)]
pub struct Doubles(FxHashSet<usize>);

impl Doubles {
    pub fn kept(&self, face: usize) -> bool {
        self.0.contains(&face)
    }

    /// Keeps one of the faces that have the same edges and lie within `reach` of each other, and no slivers.
    pub fn remove(&mut self, brep: &mut Brep, faces: &mut Vec<usize>, hints: &[Hint], reach: f64) {
        let open = faces.iter().filter(|&&face| !brep.is_closed(&[face]));
        let shared: FxHashSet<usize> = open
            .flat_map(|&face| brep.faces[face].coedges())
            .map(|it| it.edge)
            .collect();
        let mut by_edges: FxHashMap<Vec<usize>, Vec<usize>> = FxHashMap::default();
        faces.retain(|&face| {
            let mut edges: Vec<usize> = brep.faces[face]
                .coedges()
                .map(|coedge| coedge.edge)
                .collect();
            edges.sort_unstable();
            // A whole sphere or torus also has each of its edges on both sides, but shares them with no open face.
            let is_sliver =
                brep.is_closed(&[face]) && edges.iter().any(|edge| shared.contains(edge));
            let others = by_edges.entry(edges).or_default();
            let original = others
                .iter()
                .copied()
                .find(|&other| coincide(brep, [face, other], hints, reach));
            others.extend(original.is_none().then_some(face));
            self.0.extend(original);
            original.is_none() && !is_sliver
        });
    }

    /// Removes the doubled faces that have a body on each side, which leaves the two as one.
    pub fn remove_partitions(&self, brep: &Brep, faces: &mut Vec<usize>) {
        let odd_edges = |faces: &[usize]| {
            by_edge(&brep.uses(faces))
                .filter(|uses| uses.len() % 2 == 1)
                .count()
        };
        let all = brep.uses(faces);
        let at_junctions = by_edge(&all)
            .filter(|uses| uses.len() == 3)
            .flatten()
            .map(|it| it.face);
        let mut partitions: FxHashSet<usize> =
            at_junctions.filter(|&face| self.kept(face)).collect();
        let mut known = 0;
        while partitions.len() > std::mem::replace(&mut known, partitions.len()) {
            for uses in by_edge(&all)
                .filter(|uses| uses.len() == 2 && uses.iter().all(|it| self.kept(it.face)))
            {
                if uses.iter().any(|it| partitions.contains(&it.face)) {
                    partitions.extend(uses.iter().map(|it| it.face));
                }
            }
        }
        let rest: Vec<usize> = faces
            .iter()
            .copied()
            .filter(|face| !partitions.contains(face))
            .collect();
        if !partitions.is_empty() && !rest.is_empty() && odd_edges(&rest) < odd_edges(faces) {
            *faces = rest;
        }
    }
}

/// Whether the first face lies on the second. The two halves of a ball have the same edges, and do not.
fn coincide(brep: &mut Brep, faces: [usize; 2], hints: &[Hint], reach: f64) -> bool {
    faces
        .into_iter()
        .for_each(|face| settle(brep, face, hints[face]));
    let ([own, other], [surface, beside]) = (
        faces.map(|face| domain(brep, face)),
        faces.map(|face| &brep.faces[face].surface),
    );
    let projector = Projector::new(beside);
    let shares = (0..PROBES * PROBES)
        .map(|index| DVec2::new(f64::from(index / PROBES), f64::from(index % PROBES)));
    let inside = shares
        .map(|shares| own.window.at((shares + 0.45) / f64::from(PROBES)))
        .filter(|&at| own.contains(at));
    let mut balance = 0;
    for point in inside.map(|at| surface.point(at)) {
        let at = projector.closest(point);
        if beside.point(at).distance(point) > reach {
            return false;
        }
        balance += if other.contains(at) { 1 } else { -1 };
    }
    balance > 0
}
