//! Joins the segments that a plane cuts from triangles into rings.
//!
//! A segment ends on an edge of the mesh, and the next one starts on that same edge, so no distance is ever compared.
//! Only the loose ends of an open surface are joined by nearness.

use glam::{DVec2, DVec3};

use super::Rings;
use super::sweep::{Met, Plane};
use crate::geometry::polyline::{length, perimeter, signed_area};
use crate::model::mesh::{Mesh, edge_hash, point_tree};
use crate::sort;

/// An edge that crosses the plane: its vertex below and its vertex above.
type Edge = (u32, u32);

/// Where a plane cuts a triangle. It runs with the material on its left.
#[derive(Clone, Copy)]
pub struct Segment {
    pub from: Edge,
    pub to: Edge,
}

impl Segment {
    #[inline]
    pub fn across(mesh: &Mesh, triangle: u32, plane: Plane) -> Option<Self> {
        let triangle @ [a, b, c] = mesh.triangles[triangle as usize];
        let [at_a, at_b, at_c] = mesh.corners(triangle);
        let (from, to) = match (
            plane.is_under(at_a),
            plane.is_under(at_b),
            plane.is_under(at_c),
        ) {
            (true, false, false) => ((b, a), (c, a)),
            (false, true, false) => ((c, b), (a, b)),
            (false, false, true) => ((a, c), (b, c)),
            (false, true, true) => ((a, c), (a, b)),
            (true, false, true) => ((b, a), (b, c)),
            (true, true, false) => ((c, b), (c, a)),
            _ => return None,
        };
        Some(Self { from, to })
    }
}

#[inline]
pub fn crossing(mesh: &Mesh, (below, above): Edge, plane: Plane) -> DVec2 {
    let (below, above): (DVec3, DVec3) =
        (mesh.vertices[below as usize], mesh.vertices[above as usize]);
    let share = if plane.z > below.z {
        (plane.z - below.z) / (above.z - below.z)
    } else {
        0.0
    };
    (below + share * (above - below)).truncate()
}

/// The outlines of one mesh in one plane.
#[derive(Default)]
pub struct Chains {
    /// Rings whose sense can be trusted.
    pub closed: Rings,
    /// Clockwise rings that are largely bridges across gaps, and so are too doubtful to make holes.
    pub bridged: Rings,
    pub widest_gap: f64,
}

const NONE: u32 = u32::MAX;

/// Buffers that serve one mesh after another.
#[derive(Default)]
pub struct Chainer {
    segments: Vec<Segment>,
    /// For each edge a segment that starts on it, by open addressing. A map would take three times the cache.
    starting: Vec<u32>,
    /// For each segment, another that starts on the same edge. There is one only where the mesh is not a manifold.
    rivals: Vec<u32>,
    is_used: Vec<bool>,
    points: Vec<DVec2>,
}

impl Chainer {
    pub fn chain(&mut self, mesh: &Mesh, met: &[Met], plane: Plane, seal: f64) -> Chains {
        self.segments.clear();
        self.segments.reserve(met.len());
        self.segments.extend(
            met.iter()
                .filter_map(|met| Segment::across(mesh, met.triangle, plane)),
        );
        self.starting.clear();
        self.starting
            .resize((2 * self.segments.len()).next_power_of_two(), NONE);
        self.rivals.clear();
        for number in 0..self.segments.len() {
            let slot = self.slot(self.segments[number].from);
            self.rivals
                .push(std::mem::replace(&mut self.starting[slot], number as u32));
        }
        self.is_used.clear();
        self.is_used.resize(self.segments.len(), false);

        let (mut chains, mut open) = (Chains::default(), Rings::new());
        for first in 0..self.segments.len() {
            if !self.is_used[first] {
                let is_closed = self.follow(first, mesh, plane);
                if is_closed {
                    chains.closed.push(without_wrinkles(&self.points, seal));
                } else {
                    open.push(self.points.clone());
                }
            }
        }
        if !open.is_empty() {
            bridge(open, &mut chains);
        }
        chains
    }

    /// Collects the points from one segment on, and says whether they came back to it.
    fn follow(&mut self, first: usize, mesh: &Mesh, plane: Plane) -> bool {
        let (start, mut current) = (self.segments[first].from, first);
        self.points.clear();
        self.points.push(crossing(mesh, start, plane));
        loop {
            self.is_used[current] = true;
            let edge = self.segments[current].to;
            if edge == start {
                return true;
            }
            self.points.push(crossing(mesh, edge, plane));
            let slot = self.slot(edge);
            let next = &mut self.starting[slot];
            // The last one stays even when used, since it marks the slot as this edge's.
            while *next != NONE
                && self.is_used[*next as usize]
                && self.rivals[*next as usize] != NONE
            {
                *next = self.rivals[*next as usize];
            }
            if *next == NONE || self.is_used[*next as usize] {
                return false;
            }
            current = *next as usize;
        }
    }

    /// The place in `starting` of the segments that start on `edge`, or the vacant one where they belong.
    #[inline]
    fn slot(&self, edge: Edge) -> usize {
        let mask = self.starting.len() - 1;
        let mut slot = (edge_hash(edge.0, edge.1) >> 32) as usize & mask;
        while self
            .segments
            .get(self.starting[slot] as usize)
            .is_some_and(|segment| segment.from != edge)
        {
            slot = (slot + 1) & mask;
        }
        slot
    }
}

/// Drops the steps and folds narrower than `seal` that sliver triangles leave. They mean nothing, but they would
/// make the ring cross itself and so cost its layer a full union.
fn without_wrinkles(ring: &[DVec2], seal: f64) -> Vec<DVec2> {
    let is_fold = |a: DVec2, b: DVec2, c: DVec2| {
        let longer = a.distance_squared(b).max(b.distance_squared(c));
        (b - a).dot(c - b) < 0.0 && (b - a).perp_dot(c - b).powi(2) < seal * seal * longer
    };
    let is_step = |a: DVec2, b: DVec2| 4.0 * a.distance_squared(b) < seal * seal;
    let mut kept: Vec<DVec2> = Vec::with_capacity(ring.len());
    for &point in ring {
        if kept.last().is_some_and(|&last| is_step(last, point)) {
            continue;
        }
        while matches!(kept[..], [.., a, b] if is_fold(a, b, point)) {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}

/// Each round joins at least the nearest pair, and nearly always all. Ends left after this many are joined in order.
const BRIDGING_ROUNDS: usize = 16;

/// How much of a hole's outline must be real surface: a square that lacks one side still counts. Much less, and a stray
/// curved sheet inside a solid would hollow it.
const TRUSTED_SHARE: f64 = 0.7;

/// Joins each chain's end to the start of a chain, the nearest pairs first.
pub fn bridge(open: Rings, chains: &mut Chains) {
    let next = nearest_starts(&open);
    join(open, &next, chains);
}

/// For each chain, the one whose start its end goes to.
pub fn nearest_starts(open: &Rings) -> Vec<usize> {
    let start = |chain: usize| open[chain][0].extend(0.0);
    let end = |chain: usize| open[chain][open[chain].len() - 1].extend(0.0);
    let (mut next, mut is_taken) = (vec![None; open.len()], vec![false; open.len()]);
    let (mut ends, mut starts): (Vec<usize>, Vec<usize>) =
        (0..open.len()).map(|chain| (chain, chain)).unzip();
    for _ in 0..BRIDGING_ROUNDS {
        let tree = point_tree(starts.iter().map(|&chain| start(chain)));
        let nearest = |&from: &usize| {
            let to = starts[tree.nearest_neighbor(end(from).to_array())?.data as usize];
            Some((end(from).distance_squared(start(to)).to_bits(), from, to))
        };
        let mut pairs: Vec<_> = ends.iter().filter_map(nearest).collect();
        sort::ascending(&mut pairs);
        for (_, from, to) in pairs {
            if !std::mem::replace(&mut is_taken[to], true) {
                next[from] = Some(to);
            }
        }
        ends.retain(|&chain| next[chain].is_none());
        starts.retain(|&chain| !is_taken[chain]);
    }
    ends.into_iter()
        .zip(starts)
        .for_each(|(from, to)| next[from] = Some(to));
    next.into_iter().flatten().collect()
}

/// Makes rings of the chains, with a straight line from each to its `next`.
pub fn join(mut open: Rings, next: &[usize], chains: &mut Chains) {
    let gaps = open
        .iter()
        .zip(next)
        .filter_map(|(from, &to)| Some(from.last()?.distance(*open[to].first()?)));
    chains.widest_gap = gaps.fold(0.0, f64::max);

    let mut next: Vec<Option<usize>> = next.iter().copied().map(Some).collect();
    for mut chain in 0..open.len() {
        let (mut ring, mut drawn) = (Vec::new(), 0.0);
        while let Some(following) = next[chain].take() {
            drawn += length(&open[chain]);
            ring.append(&mut open[chain]);
            chain = following;
        }
        if !ring.is_empty() {
            let is_trusted = signed_area(&ring) > 0.0 || drawn >= TRUSTED_SHARE * perimeter(&ring);
            if is_trusted {
                &mut chains.closed
            } else {
                &mut chains.bridged
            }
            .push(ring);
        }
    }
}
