//! Closes the section of a body whose faces don't all join.
//!
//! Each face is cut exactly, as in a closed body. The pieces chain up until they reach an edge that no other face has,
//! and straight lines join those loose ends. Material is wherever the rings then wind around a point, so a wrong line
//! costs only the area beside it and never a whole body.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::edges::{CrossingId, Profile};
use super::layer::seal;
use super::levels::Level;
use super::solid::Outline;
use super::trim::Piece;
use crate::geometry::polygon::{Fill, merge};
use crate::geometry::polyline::length;
use crate::geometry::range_of;
use crate::model::brep::{Brep, by_edge};
use crate::model::mesh::Forest;
use crate::model::sew::seam_gap;
use crate::section::mesh::{Chains, Rings, into_rings, join, nearest_starts, volume_rings};
use crate::sort;

/// A line from one opening to another counts this many times its length. At 1, two bodies whose openings meet at a
/// corner would be joined by a wedge; far higher, and a narrow face with a crack on each side would close on itself.
const OTHER_OPENING_COST: f64 = 3.0;

/// Exchanges of partners that are tried in one plane. That is a few passes over a thousand loose ends.
const MAX_EXCHANGES_TRIED: usize = 4_000_000;

/// Level edges on both sides of a plane, within this many seams of it, may be the two sides of a crack.
const CRACK_SEAMS: f64 = 2.0;

/// Where a body's faces have no neighbour.
pub struct Openings {
    /// For each free edge, a number that it shares with those that it hangs together with.
    of_edge: FxHashMap<usize, u32>,
    /// The lowest and highest points of the free edges that are about level, ascending.
    level_heights: Vec<f64>,
    /// The widest gap that is closed without remark.
    seam: f64,
}

/// Pieces that follow each other, with the body on their left.
struct Chain {
    points: Vec<DVec2>,
    /// The crossings at its first and last point, unless it is a ring.
    loose_ends: Option<[CrossingId; 2]>,
}

/// Where a chain starts or ends.
#[derive(Clone, Copy)]
struct LooseEnd {
    point: DVec2,
    opening: Option<u32>,
}

impl Openings {
    pub fn new(brep: &Brep, faces: &[usize], profiles: &[Profile]) -> Self {
        let free: Vec<usize> = by_edge(&brep.uses(faces))
            .filter(|uses| uses.len() % 2 == 1)
            .map(|uses| uses[0].coedge.edge)
            .collect();
        let seam = seam_gap(brep.size_of(faces));
        let mut rims = Forest::new(free.len());
        let mut first_at_vertex = FxHashMap::default();
        let mut level_heights = Vec::new();
        for (number, &edge) in (0..).zip(&free) {
            for vertex in brep.edges[edge].ends {
                rims.join(
                    number,
                    *first_at_vertex.entry(vertex).or_insert(number),
                    false,
                );
            }
            let [low, high] = range_of(profiles[edge].heights());
            if high - low <= seam {
                level_heights.extend([low, high]);
            }
        }
        sort::numbers(&mut level_heights);
        let of_edge = (0..)
            .zip(free)
            .map(|(number, edge)| (edge, rims.find(number).0));
        Self {
            of_edge: of_edge.collect(),
            level_heights,
            seam,
        }
    }

    /// The heights of the two sides of the level crack that `z` may lie in. A plane there misses faces altogether, so
    /// it has no loose ends to join.
    pub fn crack_around(&self, z: f64) -> Option<[f64; 2]> {
        let (heights, reach) = (&self.level_heights, CRACK_SEAMS * self.seam);
        let rest = &heights[heights.partition_point(|&height| height < z - reach)..];
        let near = &rest[..rest.partition_point(|&height| height <= z + reach)];
        let (&low, &high) = (near.first()?, near.last()?);
        (low < z && z < high).then_some([low, high])
    }

    /// The outline that the pieces of all the body's faces give.
    pub fn close(&self, pieces: Vec<Piece>, level: Level) -> Outline {
        let circles = pieces.iter().filter_map(|piece| piece.arc).collect();
        let (mut chains, mut open) = (Chains::default(), Rings::new());
        let (mut starts, mut ends) = (Vec::new(), Vec::new());
        for Chain { points, loose_ends } in chain(pieces) {
            match (loose_ends, &points[..]) {
                (Some([from, to]), &[first, .., last]) => {
                    starts.push(self.loose_end(first, from));
                    ends.push(self.loose_end(last, to));
                    open.push(points);
                }
                _ => chains.closed.push(points),
            }
        }
        if !open.is_empty() {
            let mut next = nearest_starts(&open);
            exchange_partners(&mut next, &starts, &ends);
            join(open, &next, &mut chains);
        }
        let (widest, seal) = (chains.widest_gap, seal(level.tolerance));
        let mut regions = merge(
            &volume_rings(chains, Fill::NonZero, seal),
            Fill::NonZero,
            seal,
        );
        // Faces that overshoot each other at a corner leave a speck beyond it.
        regions.retain(|region| region.area() > widest.min(self.seam).powi(2));
        Outline {
            z: level.z,
            rings: into_rings(regions),
            fill: Fill::NonZero,
            circles,
            gap: (widest > self.seam).then_some(widest),
        }
    }

    fn loose_end(&self, point: DVec2, (edge, _): CrossingId) -> LooseEnd {
        LooseEnd {
            point,
            opening: self.of_edge.get(&edge).copied(),
        }
    }
}

/// What speaks against a line between two loose ends.
fn cost(from: LooseEnd, to: LooseEnd) -> f64 {
    let factor = if from.opening == to.opening {
        1.0
    } else {
        OTHER_OPENING_COST
    };
    factor * from.point.distance(to.point)
}

/// Lets two ends exchange the starts that they go to, for as long as that costs less.
fn exchange_partners(next: &mut [usize], starts: &[LooseEnd], ends: &[LooseEnd]) {
    let mut tried = 0;
    loop {
        let mut has_improved = false;
        for a in 0..ends.len() {
            for b in 0..a {
                let (after_a, after_b) = (starts[next[a]], starts[next[b]]);
                let now = cost(ends[a], after_a) + cost(ends[b], after_b);
                let exchanged = cost(ends[a], after_b) + cost(ends[b], after_a);
                if exchanged < now * (1.0 - 1e-9) {
                    next.swap(a, b);
                    has_improved = true;
                }
            }
            tried += a;
            if tried > MAX_EXCHANGES_TRIED {
                return;
            }
        }
        if !has_improved {
            return;
        }
    }
}

/// Joins pieces at the crossings that they share. End `2 * i` is the start of piece `i`, and the next number its
/// other end.
fn chain(mut pieces: Vec<Piece>) -> Vec<Chain> {
    let partners = partners(&pieces);
    let loose = (0..partners.len()).filter(|&end| partners[end].is_none());
    let starts = (0..partners.len()).step_by(2);
    let mut chains = Vec::new();
    // What is left after the chains with loose ends is rings, which can start anywhere.
    for first in loose.chain(starts) {
        if !pieces[first / 2].points.is_empty() {
            chains.push(follow(&mut pieces, &partners, first));
        }
    }
    chains
}

/// For each end of a piece, the end that it meets. Where several do, one that arrives goes with one that leaves.
fn partners(pieces: &[Piece]) -> Vec<Option<usize>> {
    let mut ends: Vec<(CrossingId, usize)> = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        if let Some([from, to]) = piece.ends {
            ends.extend([(from, 2 * index), (to, 2 * index + 1)]);
        }
    }
    sort::ascending(&mut ends);
    let mut partners = vec![None; 2 * pieces.len()];
    for meeting in ends.chunk_by_mut(|a, b| a.0 == b.0) {
        sort::by(meeting, |a, b| (a.1 % 2).cmp(&(b.1 % 2)));
        for index in 0..meeting.len() / 2 {
            let (a, b) = (meeting[index].1, meeting[meeting.len() - 1 - index].1);
            (partners[a], partners[b]) = (Some(b), Some(a));
        }
    }
    partners
}

/// Takes the points of the pieces from the end `first` on. The chain runs the way that most of its length does.
fn follow(pieces: &mut [Piece], partners: &[Option<usize>], first: usize) -> Chain {
    let (mut points, mut forwards) = (Vec::new(), 0.0);
    let (mut next, mut last) = (Some(first), first);
    while let Some(end) = next.filter(|&end| !pieces[end / 2].points.is_empty()) {
        let mut more = std::mem::take(&mut pieces[end / 2].points);
        if end % 2 == 0 {
            forwards += length(&more);
        } else {
            forwards -= length(&more);
            more.reverse();
        }
        points.pop();
        points.extend(more);
        last = end ^ 1;
        next = partners[last];
    }
    let mut loose_ends = None;
    if next.is_some() {
        points.pop();
    } else if let (Some(from), Some(to)) = (pieces[first / 2].ends, pieces[last / 2].ends) {
        loose_ends = Some([from[first % 2], to[last % 2]]);
    }
    if forwards < 0.0 {
        points.reverse();
        loose_ends = loose_ends.map(|[from, to]| [to, from]);
    }
    Chain { points, loose_ends }
}
