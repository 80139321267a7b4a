//! Points along a branch, by bisection until both the spacing and the chord error are met in space.

use glam::{DVec2, DVec3, DVec4};

use super::SteinerCutError;
use super::branch::{Branch, Course};
use super::conic::{BorderPoint, Conic};
use crate::geometry::polyline::distance_to_segment;
use crate::model::steiner::Patch;

/// A straight step of an outline, which ends where the next one starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chord {
    pub start: DVec2,
    /// A point of the true section about half way along.
    pub witness: DVec2,
    /// Where `start` is in parameter space.
    pub place: DVec3,
}

/// The section of one branch.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub chords: Vec<Chord>,
    pub end: DVec2,
}

impl Piece {
    pub fn points(&self) -> impl Iterator<Item = DVec2> + '_ {
        self.chords
            .iter()
            .map(|chord| chord.start)
            .chain([self.end])
    }

    pub fn start(&self) -> DVec2 {
        self.chords.first().map_or(self.end, |chord| chord.start)
    }
}

/// How closely points follow a section.
#[derive(Clone, Copy, Debug)]
pub struct Sampler {
    pub chord_error: f64,
    /// The longest step along a curve. A straight stretch needs no points between its ends.
    pub spacing: f64,
}

/// What counts as straight, as a share of the chord error. More would put points measurably off true circles.
const STRAIGHT_SHARE: f64 = 1e-3;

/// A parameter has no digits left to halve beyond this.
const LEAST_SPAN: f64 = 1e-15;

/// A whole circle at the finest tolerance allowed takes a fifth of this. More means that rounding hides the curve.
const MAX_CHORDS: usize = 500_000;

/// A point of a branch in all three of its spaces.
#[derive(Clone, Copy)]
struct Sample {
    parameter: f64,
    place: DVec3,
    point: DVec2,
}

impl Sampler {
    /// The section of every branch of `conic` on `patch`.
    pub fn pieces(
        &self,
        patch: &Patch,
        conic: &Conic,
        pieces: &mut Vec<Piece>,
    ) -> Result<(), SteinerCutError> {
        for (from, to) in conic.branches() {
            let branch = self.simplest(patch, Branch::new(conic, from.place(), to.place()));
            pieces.push(self.follow(
                patch,
                &branch,
                [from, to].map(|end| border_point(patch, &end)),
            )?);
        }
        if let Some((p, q)) = conic.inner_diameter() {
            for ends in [[p, q], [q, p]] {
                let half = Branch::new(conic, ends[0], ends[1]);
                pieces.push(self.follow(
                    patch,
                    &half,
                    ends.map(|place| patch.at(place).truncate()),
                )?);
            }
        }
        Ok(())
    }

    /// The curve on `patch` over the straight line between two places.
    pub fn line(&self, patch: &Patch, from: DVec3, to: DVec3) -> Result<Piece, SteinerCutError> {
        self.follow(
            patch,
            &Branch::line(from, to),
            [from, to].map(|place| patch.at(place).truncate()),
        )
    }

    /// A conic whose centre or vertex is far off is taken as a line, but only while that moves no point measurably.
    fn simplest(&self, patch: &Patch, branch: Branch) -> Branch {
        if branch.course == Course::Line {
            return branch;
        }
        let line = branch.straightened();
        let moved = patch.at(branch.at(0.0)).distance(patch.at(line.at(0.0)));
        if moved <= STRAIGHT_SHARE * self.chord_error {
            line
        } else {
            branch
        }
    }

    fn follow(
        &self,
        patch: &Patch,
        branch: &Branch,
        [start, end]: [DVec2; 2],
    ) -> Result<Piece, SteinerCutError> {
        let sample = |parameter: f64| {
            let place = branch.at(parameter);
            Sample {
                parameter,
                place,
                point: patch.at(place).truncate(),
            }
        };
        let mut chords = Vec::new();
        let mut from = Sample {
            parameter: -1.0,
            place: branch.at(-1.0),
            point: start,
        };
        let mut ahead = vec![Sample {
            parameter: 1.0,
            place: branch.at(1.0),
            point: end,
        }];
        while let Some(&to) = ahead.last() {
            let middle = sample(from.parameter.midpoint(to.parameter));
            let error = chord_error_bound(patch, branch, [from, middle, to]);
            let close_enough = from.point.distance(to.point) <= self.spacing;
            let allowed = if close_enough {
                self.chord_error
            } else {
                STRAIGHT_SHARE * self.chord_error
            };
            if error <= allowed || to.parameter - from.parameter < LEAST_SPAN {
                chords.push(Chord {
                    start: from.point,
                    witness: middle.point,
                    place: from.place,
                });
                from = to;
                ahead.pop();
            } else if chords.len() < MAX_CHORDS {
                ahead.push(middle);
            } else {
                return Err(SteinerCutError::Unresolved {
                    x: from.point.x,
                    y: from.point.y,
                });
            }
        }
        Ok(Piece { chords, end })
    }
}

/// The point in space, by a sum that is the same from either end of the side.
fn border_point(patch: &Patch, at: &BorderPoint) -> DVec2 {
    let ((start, end), bend, [a, b]) = (patch.ends(at.side), patch.bends[at.side], at.shares);
    let pull = 2.0 * (a * b) * bend.weight;
    (((start * (a * a) + end * (b * b)) + bend.control * pull) / ((a * a + b * b) + pull))
        .truncate()
}

/// No point of the section between `from` and `to` is further than this from their chord.
///
/// A conic on a quadratic patch is a rational quartic, which lies in the hull of its five control points. Testing only
/// the middle would pass an S-bend.
fn chord_error_bound(patch: &Patch, branch: &Branch, [from, middle, to]: [Sample; 3]) -> f64 {
    let Some(weight) = branch.weight(from.parameter, to.parameter) else {
        return f64::INFINITY;
    };
    let (p, q) = (from.place, to.place);
    let apex = middle.place * (1.0 + weight) - p.midpoint(q);
    let controls = [
        patch.blossom(p, apex),
        patch.blossom(p, q) + 2.0 * patch.blossom(apex, apex),
        patch.blossom(apex, q),
    ];
    let off = |control: DVec4| match control.w > 0.0 {
        true => distance_to_segment(
            DVec2::new(control.x, control.y) / control.w,
            from.point,
            to.point,
        ),
        false => f64::INFINITY,
    };
    controls.into_iter().map(off).fold(0.0, f64::max)
}
