//! Knot vectors: basis functions and knot insertion, after Piegl and Tiller, *The NURBS Book*.

use glam::DVec4;

/// The highest degree that CAD kernels write. It sizes the scratch arrays of every evaluation.
pub const MAX_DEGREE: usize = 25;

/// Why some numbers do not make a B-spline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SplineError {
    #[error("its degree is not between 1 and {MAX_DEGREE}")]
    Degree,
    #[error("its knots are too few, out of order or all the same")]
    Knots,
    #[error("its numbers of knots, weights and control points do not agree")]
    Counts,
    #[error("it has a weight that is not positive, or a control point that is not finite")]
    Points,
}

/// A degree with its knots, each repeated by its multiplicity. The ends need not be clamped.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
}

/// The basis functions that are not zero at one parameter.
pub(super) struct Basis {
    /// The control point that the first of them weighs.
    pub first: usize,
    pub values: [f64; MAX_DEGREE + 1],
    pub slopes: [f64; MAX_DEGREE + 1],
}

/// The part of one knot span that lies in some range.
#[derive(Clone, Copy)]
pub(super) struct Span {
    /// The first control point that shapes it.
    pub first: usize,
    pub range: [f64; 2],
}

impl Knots {
    pub fn new(degree: usize, values: Vec<f64>) -> Result<Self, SplineError> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(SplineError::Degree);
        }
        let ordered = values.len() >= 2 * degree + 2
            && values.is_sorted()
            && values.iter().all(|t| t.is_finite());
        let knots = Self { degree, values };
        if ordered && knots.range()[0] < knots.range()[1] {
            Ok(knots)
        } else {
            Err(SplineError::Knots)
        }
    }

    /// The knots of Bézier pieces that meet at `breaks`, which ascend and include both ends.
    pub fn of_pieces(degree: usize, breaks: &[f64]) -> Result<Self, SplineError> {
        let inner = breaks.iter().flat_map(|t| std::iter::repeat_n(t, degree));
        Self::new(
            degree,
            breaks
                .first()
                .into_iter()
                .chain(inner)
                .chain(breaks.last())
                .copied()
                .collect(),
        )
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    /// How many control points go with these knots.
    pub fn count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The parameters over which the spline is defined.
    pub fn range(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.count()]]
    }

    /// The ends of `range` with the distinct knots between them.
    pub fn breaks(&self, range: [f64; 2]) -> Vec<f64> {
        let spans = self.spans(range);
        spans
            .iter()
            .map(|span| span.range[0])
            .chain(spans.last().map(|span| span.range[1]))
            .collect()
    }

    /// The spans that `range` overlaps, cut to it. There is always at least one.
    pub(super) fn spans(&self, range: [f64; 2]) -> Vec<Span> {
        let [start, end] = self.range();
        let [from, to] = range.map(|t| t.clamp(start, end));
        let first = self.first_point(from);
        let cut = |first: usize| {
            let [low, high] = [0, 1].map(|side| self.values[first + self.degree + side]);
            Span {
                first,
                range: [low.max(from), high.min(to)],
            }
        };
        let spans: Vec<_> = (first..=self.first_point(to))
            .map(cut)
            .filter(|s| s.range[0] < s.range[1])
            .collect();
        if spans.is_empty() {
            vec![Span {
                first,
                range: [from, from],
            }]
        } else {
            spans
        }
    }

    /// The first control point of the span that holds `t`, or of the nearest span.
    fn first_point(&self, t: f64) -> usize {
        let [start, end] = self.range();
        let t = t.max(start);
        self.values[self.degree + 1..self.count()].partition_point(|&knot| knot <= t && knot < end)
    }

    /// Algorithm A2.2, with the first derivatives taken from its last round.
    pub(super) fn basis(&self, t: f64) -> Basis {
        let (p, first) = (self.degree, self.first_point(t));
        let knots = &self.values[first + 1..=first + 2 * p];
        let mut basis = Basis {
            first,
            values: [0.0; MAX_DEGREE + 1],
            slopes: [0.0; MAX_DEGREE + 1],
        };
        basis.values[0] = 1.0;
        for j in 1..=p {
            let (mut saved, mut previous) = (0.0, 0.0);
            for r in 0..j {
                let (left, right) = (knots[p + r - j], knots[p + r]);
                let share = basis.values[r] / (right - left);
                basis.values[r] = saved + (right - t) * share;
                basis.slopes[r] = j as f64 * (previous - share);
                (saved, previous) = ((t - left) * share, share);
            }
            (basis.values[j], basis.slopes[j]) = (saved, j as f64 * previous);
        }
        basis
    }

    /// Inserts both ends of `span` until they have full multiplicity, which turns its control points into those of a
    /// Bézier piece. They are every `stride`th of `points`.
    pub(super) fn insert_ends(&self, span: Span, points: &mut [DVec4], stride: usize) {
        let (p, [a, b]) = (self.degree, span.range);
        let knots = &self.values[span.first + 1..=span.first + 2 * p];
        for r in 1..=p {
            for i in 0..=p - r {
                let share = (a - knots[i + r - 1]) / (knots[i + p] - knots[i + r - 1]);
                points[i * stride] = points[i * stride].lerp(points[(i + 1) * stride], share);
            }
        }
        for r in 1..=p {
            for i in (r..=p).rev() {
                let share = (b - a) / (knots[p + i - r] - a).max(f64::MIN_POSITIVE);
                points[i * stride] = points[(i - 1) * stride].lerp(points[i * stride], share);
            }
        }
    }
}
