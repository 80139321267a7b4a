//! Fits polylines with lines and biarcs, after WO 2020/122895.
//!
//! A path is first divided at its true circles, real corners and straight runs. Each smooth run between them becomes a
//! tangent-continuous chain of arcs.

mod circles;
mod corners;
mod distance;
mod piece;
mod run;
#[cfg(test)]
pub mod shapes;
#[cfg(test)]
mod tests;
pub mod trace;

pub use circles::TrueCircles;
use corners::Survey;
use glam::DVec2;
pub use piece::Piece;
use piece::angle;
use run::{MAX_KINK, Run};

use crate::geometry::Arc;
use crate::geometry::polyline::simplify;
use crate::trace::Trace;

/// Pieces, each starting where the one before ends.
pub type Curve = Vec<Piece>;

/// A piece, and the most that it may be from the true curve.
#[derive(Clone, Copy, Debug)]
pub struct Fitted {
    pub piece: Piece,
    pub error: f64,
}

/// The share of the tolerance spent on dropping points beforehand, which would only slow the fit and blur its tangents.
const THINNING: f64 = 0.04;

/// How to fit.
#[derive(Clone, Copy)]
pub struct Fitting<'a> {
    /// The largest distance between the result and the true curve, in both directions.
    pub tolerance: f64,
    /// How much of that the points have used already.
    pub input_error: f64,
    pub circles: TrueCircles<'a>,
    /// How much of it an arc must leave for being printed.
    pub reserve: &'a (dyn Fn(&Piece) -> f64 + Sync),
    pub trace: Trace<'a>,
}

impl Fitting<'_> {
    pub fn within(tolerance: f64) -> Self {
        Self {
            tolerance,
            input_error: 0.0,
            circles: TrueCircles::default(),
            reserve: &|_| 0.0,
            trace: Trace::default(),
        }
    }

    /// How far a piece may be from the points.
    fn budget(&self) -> f64 {
        self.tolerance - self.input_error
    }

    /// Lines and arcs along `line`.
    pub fn arcs(&self, line: &[DVec2]) -> Vec<Fitted> {
        let thinning = THINNING * self.budget();
        let thinned = Fitting {
            input_error: self.input_error + thinning,
            ..*self
        };
        let fitted = self.between_circles(line, |points, entry, exit, out| {
            let mut points = simplify(points, thinning);
            points.dedup();
            if points.len() > 1 {
                thinned.fit_free(&points, entry, exit, out);
            }
        });
        let fitted = join_lines(fitted, self.tolerance);
        trace::result(self, line, &fitted);
        fitted
    }

    /// Only lines, but for the true circles.
    pub fn lines(&self, line: &[DVec2]) -> Vec<Fitted> {
        self.between_circles(line, |points, _, _, out| {
            let kept = simplify(points, self.budget());
            out.extend(kept.windows(2).map(|side| Fitted {
                piece: Piece::line(side[0], side[1]),
                error: self.tolerance,
            }));
        })
    }

    /// Takes the true circles as they are, and has `fit` fill in between them, given the tangents at either end.
    fn between_circles(
        &self,
        line: &[DVec2],
        fit: impl Fn(&[DVec2], Option<DVec2>, Option<DVec2>, &mut Vec<Fitted>),
    ) -> Vec<Fitted> {
        let (mut out, mut at) = (Vec::<Fitted>::new(), 0);
        let fill = |points: &[DVec2], next: Option<&Piece>, out: &mut Vec<Fitted>| {
            let before = out.last().map(|fitted| fitted.piece);
            let [first, inner @ .., last] = points else {
                return;
            };
            let ends = (
                before.map_or(*first, |piece| piece.end),
                next.map_or(*last, |piece| piece.start),
            );
            let points = [&[ends.0], inner, &[ends.1]].concat();
            fit(
                &points,
                before.map(|piece| piece.tangents().1),
                next.map(|piece| piece.tangents().0),
                out,
            );
        };
        for stretch in self.circles.stretches(line, self.input_error) {
            fill(
                &line[at..=*stretch.points.start()],
                stretch.pieces.first(),
                &mut out,
            );
            out.extend(
                stretch
                    .pieces
                    .iter()
                    .map(|&piece| Fitted { piece, error: 0.0 }),
            );
            at = *stretch.points.end();
        }
        fill(&line[at..], None, &mut out);
        out
    }

    /// Fits points that follow no true circle. `entry` and `exit` are the tangents of what comes before and after.
    fn fit_free(
        &self,
        points: &[DVec2],
        entry: Option<DVec2>,
        exit: Option<DVec2>,
        out: &mut Vec<Fitted>,
    ) {
        let survey = Survey::new(points, self.budget());
        trace::survey(self, points, &survey);
        let last = points.len() - 1;
        let direction = |side: usize| (points[side + 1] - points[side]).normalize();
        // A circle hands its tangent on only where the points carry on in about that direction.
        let smooth = |side: usize| {
            let slack = (4.0 * self.budget() / points[side].distance(points[side + 1]))
                .min(10.0 * MAX_KINK);
            move |tangent: &DVec2| angle(*tangent, direction(side)).abs() < slack
        };
        let (entry, exit) = (entry.filter(smooth(0)), exit.filter(smooth(last - 1)));
        let mut start = 0;
        for end in (1..=last)
            .filter(|&end| survey.corner[end] || survey.straight[end - 1] || survey.straight[end])
        {
            if survey.straight[start] {
                out.push(Fitted {
                    piece: Piece::line(points[start], points[end]),
                    error: self.input_error,
                });
            } else {
                let entry = if start == 0 {
                    entry
                } else {
                    (!survey.corner[start]).then(|| direction(start - 1))
                };
                let exit = if end == last {
                    exit
                } else {
                    (!survey.corner[end]).then(|| direction(end))
                };
                Run::new(self, &points[start..=end], exit).fit(entry, out);
            }
            start = end;
        }
    }
}

/// Makes one line of each two in a row that run the same way.
fn join_lines(mut fitted: Vec<Fitted>, tolerance: f64) -> Vec<Fitted> {
    fitted.dedup_by(|next, kept| {
        let joined = Piece::line(kept.piece.start, next.piece.end);
        let shift = crate::geometry::polyline::distance_to_segment(
            kept.piece.end,
            joined.start,
            joined.end,
        );
        let error = kept.error.max(next.error) + shift;
        let one_way = || {
            angle(kept.piece.end - joined.start, joined.end - kept.piece.end).abs()
                < MAX_KINK / 10.0
        };
        let joins = kept.piece.is_line() && next.piece.is_line() && error <= tolerance && one_way();
        if joins {
            *kept = Fitted {
                piece: joined,
                error,
            };
        }
        joins
    });
    fitted
}

/// Lines and arcs within `tolerance` of a ring that is itself within `tolerance` of its true `circles`.
pub fn fit_ring(ring: &[DVec2], circles: &[Arc], tolerance: f64) -> Curve {
    let circles = TrueCircles {
        circles,
        offset: 0.0,
    };
    let fitting = Fitting {
        input_error: 1.01 * tolerance,
        circles,
        ..Fitting::within(2.0 * tolerance)
    };
    let mut curve: Curve = fitting
        .arcs(&opened(ring))
        .iter()
        .map(|fitted| fitted.piece)
        .collect();
    if let [first, .., last] = &mut curve[..] {
        last.end = first.start;
    }
    curve
}

/// A ring as a closed line that starts after its longest side, or at its sharpest corner, so that no arc is cut in two.
pub fn opened(ring: &[DVec2]) -> Vec<DVec2> {
    let count = ring.len();
    let claim = |at: &usize| {
        let (before, after) = (
            ring[*at] - ring[(at + count - 1) % count],
            ring[(at + 1) % count] - ring[*at],
        );
        angle(before, after).abs() * before.length().max(after.length())
    };
    let start = (0..count).max_by(|a, b| claim(a).total_cmp(&claim(b)));
    start
        .map(|start| [&ring[start..], &ring[..=start]].concat())
        .unwrap_or_default()
}
