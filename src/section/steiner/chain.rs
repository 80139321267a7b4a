//! Joins the pieces of a section into rings.
//!
//! Neighbouring patches compute their shared border point to the same bits, so no distance is compared.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::circles::circles;
use super::sample::{Chord, Piece};
use crate::geometry::Arc;
use crate::geometry::polyline::{perimeter, sides, signed_area, simplify_ring};
use crate::section::mesh::{Chains, Rings, bridge};

/// The share of the tolerance spent on dropping points that lie on a straight line. The rest is the chord error.
pub const TIDYING_SHARE: f64 = 0.05;

/// A ring or a spike thinner than this is rounding along a touch or a fold. No printer draws a thousand times as much.
const HAIRLINE_MM: f64 = 5e-5;

/// A key that is the same for equal points, 0 and −0 included.
pub fn point_key(point: DVec2) -> [u64; 2] {
    (point + DVec2::ZERO).to_array().map(f64::to_bits)
}

/// The rings that `pieces` make, and their circular stretches.
pub fn join(pieces: &[Piece], tolerance: f64) -> (Chains, Vec<Arc>) {
    let mut links = Links::new(pieces);
    let (mut chains, mut open, mut arcs, mut chords) =
        (Chains::default(), Rings::new(), Vec::new(), Vec::new());
    for (first, piece) in pieces.iter().enumerate() {
        let Some(end) = links.follow(first, &mut chords) else {
            continue;
        };
        let points = chords.iter().map(|chord| chord.start);
        if end != piece.start() {
            open.push(points.chain([end]).collect());
        } else if let Some(ring) = tidied(points, tolerance) {
            arcs.extend(circles(&chords, tolerance));
            chains.closed.push(ring);
        }
    }
    if !open.is_empty() {
        bridge(open, &mut chains);
    }
    // Patches that only round their shared sides differently still say which way their rings run.
    if chains.widest_gap <= tolerance {
        chains.closed.extend(
            chains
                .bridged
                .drain(..)
                .filter_map(|ring| tidied(ring.into_iter(), tolerance)),
        );
    }
    (chains, arcs)
}

/// Finds the piece that goes on from where another ends.
struct Links<'a> {
    pieces: &'a [Piece],
    starting: FxHashMap<[u64; 2], usize>,
    /// For each piece, another that starts at the same point.
    rivals: Vec<Option<usize>>,
    is_used: Vec<bool>,
}

impl<'a> Links<'a> {
    fn new(pieces: &'a [Piece]) -> Self {
        // A plane through a corner leaves a piece of no length on each patch that only touches it there.
        let is_used: Vec<bool> = pieces
            .iter()
            .map(|piece| piece.points().all(|point| point == piece.end))
            .collect();
        let mut starting = FxHashMap::default();
        let enter = |index: usize| match is_used[index] {
            true => None,
            false => starting.insert(point_key(pieces[index].start()), index),
        };
        let rivals = (0..pieces.len()).map(enter).collect();
        Self {
            pieces,
            starting,
            rivals,
            is_used,
        }
    }

    /// Collects the chords from an unused piece on, until they close or run out, and says where they end.
    fn follow(&mut self, first: usize, chords: &mut Vec<Chord>) -> Option<DVec2> {
        chords.clear();
        let mut current = Some(first).filter(|&first| !self.is_used[first])?;
        loop {
            self.is_used[current] = true;
            let Piece { chords: more, end } = &self.pieces[current];
            chords.extend(more);
            match self.unused_from(*end) {
                Some(next) if *end != self.pieces[first].start() => current = next,
                _ => return Some(*end),
            }
        }
    }

    fn unused_from(&mut self, point: DVec2) -> Option<usize> {
        let candidate = self.starting.get_mut(&point_key(point))?;
        while self.is_used[*candidate] {
            *candidate = self.rivals[*candidate]?;
        }
        Some(*candidate)
    }
}

/// The ring without spikes and needless points, unless it encloses nothing.
///
/// A flat patch folds over when a curved side bows past its far corner. Its section then runs back along itself.
fn tidied(points: impl Iterator<Item = DVec2>, tolerance: f64) -> Option<Vec<DVec2>> {
    let hairline = HAIRLINE_MM.min(TIDYING_SHARE * tolerance);
    let is_spike = |a: DVec2, tip: DVec2, b: DVec2| {
        (a - tip).dot(b - tip) >= 0.0
            && (a - tip).perp_dot(b - tip).abs() <= hairline * a.distance(tip).max(b.distance(tip))
    };
    let mut ring: Vec<DVec2> = Vec::new();
    for point in points {
        while matches!(ring[..], [.., a, tip] if is_spike(a, tip, point)) {
            ring.pop();
        }
        ring.push(point);
    }
    let mut ring = &ring[..];
    while let [first, second, .., before, last] = *ring {
        match (is_spike(before, last, first), is_spike(last, first, second)) {
            (true, _) => ring = &ring[..ring.len() - 1],
            (_, true) => ring = &ring[1..],
            _ => break,
        }
    }
    let ring = simplify_ring(ring, TIDYING_SHARE * tolerance);
    // A figure of eight has no net area, but is not thin.
    let swept: f64 = sides(&ring)
        .map(|(a, b)| signed_area(&[ring[0], a, b]).abs())
        .sum();
    (swept > hairline * perimeter(&ring) / 2.0).then_some(ring)
}
