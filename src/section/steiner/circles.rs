//! Finds the stretches of an outline that are true circles, such as level cuts of upright cylinders and cones.

use std::f64::consts::TAU;

use glam::DVec2;

use super::sample::Chord;
use crate::geometry::{Arc, circumcentre};

/// How far a point may be from its circle. Smoothed cylinders carry the single-precision rounding of their mesh, which
/// is a tenth of this across a print bed; much more would take gentle ellipses for circles.
const ROUND_MM: f64 = 1e-4;

/// Any smooth curve is a circle over a short enough turn, so less than this proves nothing.
const LEAST_SWEEP: f64 = TAU / 12.5;

/// The circular stretches of a closed outline.
pub fn circles(ring: &[Chord], tolerance: f64) -> Vec<Arc> {
    let ring = Ring {
        chords: ring,
        slack: ROUND_MM.min(tolerance / 2.0),
    };
    let count = ring.chords.len();
    // Starting where a circle ends keeps the one that holds the ring's first point in one piece.
    let origin = ring.longest_arc(0, count).map_or(0, |(length, _)| length);
    let (mut done, mut arcs) = (0, Vec::new());
    while done < count {
        let found = ring.longest_arc(origin + done, count - done);
        arcs.extend(
            found
                .map(|(_, arc)| arc)
                .filter(|arc| arc.sweep.abs() >= LEAST_SWEEP),
        );
        done += found.map_or(1, |(length, _)| length);
    }
    arcs
}

struct Ring<'a> {
    chords: &'a [Chord],
    slack: f64,
}

impl Ring<'_> {
    /// Even indices are the starts of chords and odd ones their witnesses, around and around.
    fn point(&self, index: usize) -> DVec2 {
        let chord = &self.chords[index / 2 % self.chords.len()];
        if index.is_multiple_of(2) {
            chord.start
        } else {
            chord.witness
        }
    }

    /// The most chords from `first`, at least two and up to `most`, that follow one circle: by doubling, then halving.
    fn longest_arc(&self, first: usize, most: usize) -> Option<(usize, Arc)> {
        let (mut best, mut too_long) = (None, most + 1);
        let mut length = 2;
        while length < too_long {
            match self.arc(first, length) {
                Some(arc) => best = Some((length, arc)),
                None => too_long = length,
            }
            let fits = best?.0;
            length = if too_long > most {
                (2 * fits).min(most)
            } else {
                fits.midpoint(too_long)
            }
            .max(fits + 1);
        }
        best
    }

    fn arc(&self, first: usize, length: usize) -> Option<Arc> {
        let steps = 2 * length;
        let point = |step: usize| self.point(2 * first + step);
        // A whole circle ends where it starts, so its end cannot be one of the three.
        let last = if length == self.chords.len() {
            2 * steps / 3
        } else {
            steps
        };
        let centre = circumcentre(point(0), point(last / 2), point(last))?;
        let radius = centre.distance(point(0));
        if (1..=steps).any(|step| (centre.distance(point(step)) - radius).abs() > self.slack) {
            return None;
        }
        let sweep: f64 = (0..length)
            .map(|chord| (point(2 * chord) - centre).angle_to(point(2 * chord + 2) - centre))
            .sum();
        let sweep = if length == self.chords.len() {
            (sweep / TAU).round() * TAU
        } else {
            sweep
        };
        Some(Arc {
            centre,
            radius,
            start: (point(0) - centre).to_angle(),
            sweep,
        })
    }
}
