//! Fits one smooth run of points with a tangent-continuous chain of arcs.
//!
//! A biarc is tried across all that is left. Where points don't fit, the span ends at the middle of the first group of
//! them, and so on until it fits; the junction then slides forward as far as it still fits. One arc is taken wherever
//! it gets as far for each move as the biarc does.

use glam::DVec2;

use super::distance::{Gauge, divide};
use super::piece::{Knot, Piece, angle, biarc, line_and_arc};
use super::{Fitted, Fitting, corners, trace};

/// Tangents this close count as one, so that noise in the points doesn't turn one arc into two. Rounding to a
/// micrometre bends a short move by as much.
pub const MAX_KINK: f64 = 0.5f64.to_radians();
/// Where the joint of a biarc is tried, from its start to its end.
const JOINTS: [f64; 3] = [0.5, 0.3, 0.7];
/// No biarc is tried across more points than this, which keeps a run's cost linear in its length.
const MAX_SPAN: usize = 4096;

/// One or two pieces that fit up to the point `end`.
struct Span {
    end: usize,
    first: Fitted,
    second: Option<Fitted>,
}

pub struct Run<'a> {
    fitting: &'a Fitting<'a>,
    points: &'a [DVec2],
    tangents: Vec<DVec2>,
    /// The tangent that the run must end with, unless it ends at a corner.
    exit: Option<DVec2>,
}

impl<'a> Run<'a> {
    pub fn new(fitting: &'a Fitting<'a>, points: &'a [DVec2], exit: Option<DVec2>) -> Self {
        let mut tangents = corners::tangents(points);
        tangents[points.len() - 1] = exit.unwrap_or(tangents[points.len() - 1]);
        Self {
            fitting,
            points,
            tangents,
            exit,
        }
    }

    /// Appends the run's pieces. `entry` is the tangent that it must start with, unless it starts at a corner.
    pub fn fit(&self, mut entry: Option<DVec2>, out: &mut Vec<Fitted>) {
        let mut at = 0;
        while at + 1 < self.points.len() {
            // A bend that nothing can round within the tolerance is a corner after all.
            let span = self
                .best_span(at, entry)
                .or_else(|| self.best_span(at, None))
                .unwrap_or_else(|| {
                    let piece = Piece::line(self.points[at], self.points[at + 1]);
                    Span {
                        end: at + 1,
                        first: Fitted {
                            piece,
                            error: self.fitting.input_error,
                        },
                        second: None,
                    }
                });
            at = span.end;
            entry = Some(span.second.unwrap_or(span.first).piece.tangents().1);
            out.extend([span.first].into_iter().chain(span.second));
        }
    }

    fn best_span(&self, at: usize, entry: Option<DVec2>) -> Option<Span> {
        let limit = (at + MAX_SPAN).min(self.points.len() - 1);
        if let Some(whole) = self.single(at, entry, limit) {
            return Some(whole);
        }
        let (mut end, mut too_far) = (limit, limit + 1);
        let double = loop {
            match self.double(at, entry, end) {
                Some(span) => {
                    break Some(farthest(span, too_far, |end| self.double(at, entry, end)));
                }
                None if end == at + 1 => break None,
                None => (end, too_far) = (self.middle_of_misfits(at, entry, end), end),
            }
        };
        let reach = |span: &Span| {
            span.first.piece.length() + span.second.map_or(0.0, |second| second.piece.length())
        };
        let Some(double) = double else {
            return self.single(at, entry, at + 1);
        };
        if double.end + 1 == self.points.len() {
            return Some(double);
        }
        let mut ends = (at + 1..=double.end)
            .rev()
            .step_by((double.end - at).div_ceil(8));
        let single = ends
            .find_map(|end| self.single(at, entry, end))
            .map(|span| farthest(span, limit, |end| self.single(at, entry, end)));
        single
            .filter(|single| reach(single) >= 0.5 * reach(&double))
            .or(Some(double))
    }

    fn knots(&self, at: usize, entry: Option<DVec2>, end: usize) -> (Knot, Knot) {
        let from = Knot {
            point: self.points[at],
            tangent: entry.unwrap_or(self.tangents[at]),
        };
        (
            from,
            Knot {
                point: self.points[end],
                tangent: self.tangents[end],
            },
        )
    }

    /// The middle of the first group of points that the plain biarc from `at` to `end` misses.
    fn middle_of_misfits(&self, at: usize, entry: Option<DVec2>, end: usize) -> usize {
        let (from, to) = self.knots(at, entry, end);
        let pieces = biarc(from, to, JOINTS[0]);
        let gauges = pieces.map(Gauge::new);
        let misfit = |index: &usize| {
            gauges
                .iter()
                .all(|gauge| gauge.distance_to(self.points[*index]) > self.fitting.budget())
        };
        let first = (at + 1..end).find(misfit).unwrap_or(at + 1);
        let after = (first..end)
            .find(|index| !misfit(index))
            .filter(|&after| after > first)
            .unwrap_or(end);
        let middle = first.midpoint(after - 1);
        trace::subdivision(
            self.fitting,
            self.points,
            &pieces,
            &self.points[first..after],
            self.points[middle],
        );
        middle
    }

    /// One line or arc from `at` to `end`.
    fn single(&self, at: usize, entry: Option<DVec2>, end: usize) -> Option<Span> {
        let line = &self.points[at..=end];
        let (start, finish) = (self.points[at], self.points[end]);
        let is_last = end + 1 == self.points.len();
        let exit = self.exit.filter(|_| is_last);
        let arc = match (entry, exit) {
            (Some(entry), Some(exit)) => Piece::turning(
                start,
                finish,
                angle(entry, finish - start) + angle(finish - start, exit),
            ),
            (Some(entry), None) => Piece::leaving(start, entry, finish),
            (None, Some(exit)) => Piece::arriving(start, finish, exit),
            (None, None) => nearest_arc(line),
        };
        let smooth = |piece: &Piece| {
            let (first, last) = piece.tangents();
            let agrees = |wanted: Option<DVec2>, got| {
                wanted.is_none_or(|wanted| angle(wanted, got).abs() <= MAX_KINK)
            };
            // What follows inherits this tangent, and could not get back to the points from one that is far off.
            let recovers = is_last
                || angle(self.tangents[end], last).abs() * piece.length()
                    <= 4.0 * self.fitting.budget();
            agrees(entry, first) && agrees(exit, last) && recovers
        };
        let first = [Piece::line(start, finish), arc]
            .into_iter()
            .filter(smooth)
            .find_map(|piece| self.measure(piece, line.iter().copied()))?;
        Some(Span {
            end,
            first,
            second: None,
        })
    }

    /// A biarc from `at` to `end`.
    fn double(&self, at: usize, entry: Option<DVec2>, end: usize) -> Option<Span> {
        let line = &self.points[at..=end];
        let (from, to) = self.knots(at, entry, end);
        // With a line in it, it may merge with a straight run beside it.
        let mut pairs = line_and_arc(from, to)
            .into_iter()
            .chain(JOINTS.into_iter().map(|share| biarc(from, to, share)));
        pairs.find_map(|[first, second]| {
            let (index, crossing) = divide(line, &Gauge::new(first))?;
            let first = self.measure(first, line[..index].iter().copied().chain([crossing]))?;
            let second = self.measure(
                second,
                [crossing].into_iter().chain(line[index..].iter().copied()),
            )?;
            Some(Span {
                end,
                first,
                second: Some(second),
            })
        })
    }

    fn measure(&self, piece: Piece, line: impl Iterator<Item = DVec2>) -> Option<Fitted> {
        let limit = self.fitting.budget()
            - if piece.is_line() {
                0.0
            } else {
                (self.fitting.reserve)(&piece)
            };
        let deviation = Gauge::new(piece)
            .deviation(line, limit)
            .filter(|_| piece.start != piece.end)?;
        Some(Fitted {
            piece,
            error: self.fitting.input_error + deviation,
        })
    }
}

/// Moves the end of `span` towards `too_far` by bisection, for as long as `attempt` succeeds.
fn farthest(mut span: Span, mut too_far: usize, attempt: impl Fn(usize) -> Option<Span>) -> Span {
    while span.end + 1 < too_far {
        let middle = span.end.midpoint(too_far);
        match attempt(middle) {
            Some(longer) => span = longer,
            None => too_far = middle,
        }
    }
    span
}

/// The arc between the ends of `line` that is nearest to its sides, by least squares.
fn nearest_arc(line: &[DVec2]) -> Piece {
    let (start, end) = (line[0], line[line.len() - 1]);
    // On an arc, cross · cos(sweep / 2) = dot · sin(sweep / 2) for the chords to and from any point.
    let (mut mixed, mut spread) = (0.0, 0.0);
    for side in line.windows(2) {
        for point in [side[0].lerp(side[1], 0.21), side[0].lerp(side[1], 0.79)] {
            let (before, after, weight) = (point - start, end - point, side[0].distance(side[1]));
            let (cross, dot) = (before.perp_dot(after), before.dot(after));
            mixed += weight * 2.0 * cross * dot;
            spread += weight * (dot * dot - cross * cross);
        }
    }
    Piece::turning(start, end, mixed.atan2(spread))
}
