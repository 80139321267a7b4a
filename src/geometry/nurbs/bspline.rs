//! Rational B-spline curves and surfaces.

use glam::{DAffine3, DVec2, DVec3, DVec4};

use super::{Bezier, Knots, Patch, PatchGrid, SplineError, Window, euclidean};
use crate::geometry::Bounds;

/// Opposite sides of a surface that are nearer than this share of its size are one seam, and a side that is shorter is
/// a pole. Files round to as few as six digits; far above this, a narrow slit would be taken for a seam.
const SEAM_SHARE: f64 = 1e-5;

fn check(points: &[DVec4], count: Option<usize>) -> Result<(), SplineError> {
    if Some(points.len()) != count {
        return Err(SplineError::Counts);
    }
    let usable =
        |point: &DVec4| point.w > 0.0 && point.is_finite() && euclidean(*point).is_finite();
    if points.iter().all(usable) {
        Ok(())
    } else {
        Err(SplineError::Points)
    }
}

fn transform(points: &[DVec4], by: &DAffine3) -> Vec<DVec4> {
    points
        .iter()
        .map(|p| (by.matrix3 * p.truncate() + by.translation * p.w).extend(p.w))
        .collect()
}

/// The derivative of a rational function, from its homogeneous value and derivative.
fn quotient_rule(value: DVec4, slope: DVec4) -> DVec3 {
    (slope.truncate() - euclidean(value) * slope.w) / value.w
}

/// A NURBS curve.
#[derive(Clone, Debug, PartialEq)]
pub struct SplineCurve {
    knots: Knots,
    points: Vec<DVec4>,
}

impl SplineCurve {
    pub fn new(knots: Knots, points: Vec<DVec4>) -> Result<Self, SplineError> {
        check(&points, Some(knots.count()))?;
        Ok(Self { knots, points })
    }

    /// One curve from pieces of any degrees that follow each other. Piece `i` takes the parameters `i` to `i + 1`.
    pub fn joined(pieces: &[Bezier]) -> Result<Self, SplineError> {
        let mut pieces = pieces.to_vec();
        Bezier::match_up(&mut pieces);
        let count = pieces.first().ok_or(SplineError::Counts)?.points.len();
        let mut points: Vec<DVec4> = Vec::new();
        for piece in &pieces {
            points.pop();
            points.extend(&piece.points);
        }
        let breaks: Vec<f64> = (0..=pieces.len()).map(|i| i as f64).collect();
        Self::new(Knots::of_pieces(count - 1, &breaks)?, points)
    }

    /// Straight lines through `points`.
    pub fn polyline(points: &[DVec3]) -> Result<Self, SplineError> {
        let line = |ends: &[DVec3]| Bezier {
            range: [0.0, 1.0],
            points: ends.iter().map(|p| p.extend(1.0)).collect(),
        };
        Self::joined(&points.windows(2).map(line).collect::<Vec<_>>())
    }

    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// The box of the control points, which holds the curve.
    pub fn control_bounds(&self) -> Bounds {
        Bounds::around(self.points.iter().copied().map(euclidean))
    }

    /// The point and the first derivative.
    pub fn derivative(&self, t: f64) -> (DVec3, DVec3) {
        let basis = self.knots.basis(t);
        let (mut value, mut slope) = (DVec4::ZERO, DVec4::ZERO);
        for (i, &point) in self.points[basis.first..=basis.first + self.knots.degree()]
            .iter()
            .enumerate()
        {
            value += point * basis.values[i];
            slope += point * basis.slopes[i];
        }
        (euclidean(value), quotient_rule(value, slope))
    }

    pub fn beziers(&self, range: [f64; 2]) -> Vec<Bezier> {
        let pieces = self.knots.spans(range).into_iter().map(|span| {
            let mut points = self.points[span.first..=span.first + self.knots.degree()].to_vec();
            self.knots.insert_ends(span, &mut points, 1);
            Bezier {
                range: span.range,
                points,
            }
        });
        pieces.collect()
    }

    pub fn transformed(&self, by: &DAffine3) -> Self {
        Self {
            knots: self.knots.clone(),
            points: transform(&self.points, by),
        }
    }
}

/// A NURBS surface. Axis 0 is u and axis 1 is v.
#[derive(Clone, Debug, PartialEq)]
pub struct SplineSurface {
    knots: [Knots; 2],
    points: Vec<DVec4>,
    closed: [bool; 2],
    poles: [[bool; 2]; 2],
}

impl SplineSurface {
    /// `points` has v running fastest.
    pub fn new(knots: [Knots; 2], points: Vec<DVec4>) -> Result<Self, SplineError> {
        check(&points, knots[0].count().checked_mul(knots[1].count()))?;
        let mut surface = Self {
            knots,
            points,
            closed: [false; 2],
            poles: [[false; 2]; 2],
        };
        let near = SEAM_SHARE * surface.control_bounds().size().length();
        let sides = [0, 1].map(|axis| surface.knots[axis].range().map(|at| surface.side(axis, at)));
        for (axis, [low, high]) in sides.iter().enumerate() {
            let lengths =
                [low, high].map(|side| Bounds::around(side.iter().copied()).size().length());
            let gap = low
                .iter()
                .zip(high)
                .map(|(a, b)| a.distance(*b))
                .fold(0.0, f64::max);
            // A ribbon that is far longer than wide has short sides close together, but neither pole nor seam.
            let across = surface.side(1 - axis, surface.window().centre()[1 - axis]);
            let middle = surface.side(axis, surface.window().centre()[axis]);
            let [across, middle] =
                [across, middle].map(|curve| Bounds::around(curve).size().length());
            surface.poles[axis] = lengths.map(|length| length <= near.min(0.01 * middle));
            surface.closed[axis] =
                gap <= near.min(0.01 * across) && surface.poles[axis] == [false; 2];
        }
        Ok(surface)
    }

    /// Joins a grid of patches that all have the same degrees and share their sides.
    pub fn from_patches(grid: &PatchGrid) -> Result<Self, SplineError> {
        let [p, q] = grid
            .patches
            .first()
            .ok_or(SplineError::Counts)?
            .counts
            .map(|count| count - 1);
        let [columns, rows] = grid.counts;
        let [u, v] = [(0, p, rows), (1, q, 1)].map(|(axis, degree, stride)| {
            let windows = grid
                .patches
                .iter()
                .step_by(stride)
                .take(grid.counts[axis])
                .map(|patch| patch.window);
            let breaks = std::iter::once(grid.patches[0].window.min[axis])
                .chain(windows.map(|w| w.max[axis]));
            Knots::of_pieces(degree, &breaks.collect::<Vec<_>>())
        });
        let point = |i: usize, j: usize| {
            let (column, row) = ((i / p).min(columns - 1), (j / q).min(rows - 1));
            grid.patches[column * rows + row].points[(i - column * p) * (q + 1) + j - row * q]
        };
        let points = (0..=columns * p)
            .flat_map(|i| (0..=rows * q).map(move |j| point(i, j)))
            .collect();
        if grid
            .patches
            .iter()
            .any(|patch| patch.window.size().min_element() <= 0.0)
        {
            return Err(SplineError::Knots);
        }
        Self::new([u?, v?], points)
    }

    /// `profile` turned about the line through `origin` along the unit vector `axis`, exactly. v is the profile's
    /// parameter. u runs over `sweep`, and equals the angle at its knots and halfway between them.
    pub fn revolved(
        profile: &[Bezier],
        origin: DVec3,
        axis: DVec3,
        sweep: [f64; 2],
    ) -> Result<Self, SplineError> {
        Self::from_patches(&PatchGrid::revolved(profile, origin, axis, sweep))
    }

    /// `curve(u) + v * direction` for v in `range`, exactly.
    pub fn extruded(
        curve: &[Bezier],
        direction: DVec3,
        range: [f64; 2],
    ) -> Result<Self, SplineError> {
        let line = Bezier {
            range,
            points: range.map(|v| (direction * v).extend(0.0)).to_vec(),
        };
        Self::from_patches(&PatchGrid::swept(curve, &[line], &|point, shift| {
            point + shift * point.w
        }))
    }

    pub fn knots(&self, axis: usize) -> &Knots {
        &self.knots[axis]
    }

    pub fn window(&self) -> Window {
        Window::new(self.knots[0].range(), self.knots[1].range())
    }

    /// Whether the surface comes back to where it started along `axis`.
    pub fn is_closed(&self, axis: usize) -> bool {
        self.closed[axis]
    }

    /// Whether the surface shrinks to a point at the low and at the high end of `axis`.
    pub fn poles(&self, axis: usize) -> [bool; 2] {
        self.poles[axis]
    }

    /// The box of the control points, which holds the surface.
    pub fn control_bounds(&self) -> Bounds {
        Bounds::around(self.points.iter().copied().map(euclidean))
    }

    /// The control points of the curve on which the parameter `axis` is `at`.
    fn side(&self, axis: usize, at: f64) -> Vec<DVec3> {
        let (basis, rows) = (self.knots[axis].basis(at), self.knots[1].count());
        let (along, across) = if axis == 0 { (rows, 1) } else { (1, rows) };
        let term = |row: usize, i: usize| {
            self.points[row * across + (basis.first + i) * along] * basis.values[i]
        };
        let point =
            |row: usize| euclidean((0..=self.knots[axis].degree()).map(|i| term(row, i)).sum());
        (0..self.knots[1 - axis].count()).map(point).collect()
    }

    /// The point and its derivatives along u and v. A closed direction repeats.
    pub fn derivatives(&self, at: DVec2) -> [DVec3; 3] {
        let [u, v] = [0, 1].map(|axis| {
            let ([start, end], t) = (self.knots[axis].range(), at[axis]);
            let repeats = self.closed[axis] && !(start..=end).contains(&t);
            self.knots[axis].basis(if repeats {
                start + (t - start).rem_euclid(end - start)
            } else {
                t
            })
        });
        let (mut value, mut along_u, mut along_v) = (DVec4::ZERO, DVec4::ZERO, DVec4::ZERO);
        for i in 0..=self.knots[0].degree() {
            let start = (u.first + i) * self.knots[1].count() + v.first;
            let (mut row, mut slope) = (DVec4::ZERO, DVec4::ZERO);
            for (j, &point) in self.points[start..=start + self.knots[1].degree()]
                .iter()
                .enumerate()
            {
                row += point * v.values[j];
                slope += point * v.slopes[j];
            }
            value += row * u.values[i];
            along_u += row * u.slopes[i];
            along_v += slope * u.values[i];
        }
        [
            euclidean(value),
            quotient_rule(value, along_u),
            quotient_rule(value, along_v),
        ]
    }

    /// The Bézier patches over `window`, found by knot insertion. The window may run across a seam.
    pub fn patches(&self, window: Window) -> PatchGrid {
        let [columns, rows] = [0, 1].map(|axis| {
            let ([start, end], [from, to]) = (self.knots[axis].range(), window.range(axis));
            let period = end - start;
            let first = if self.closed[axis] {
                ((from - start) / period).floor() * period
            } else {
                0.0
            };
            let shifts = [first, first + period];
            let overlaps =
                |shift: &f64| (to - shift).min(end) - (from - shift).max(start) > 1e-12 * period;
            let shifts = shifts.into_iter().filter(|shift| {
                if self.closed[axis] {
                    overlaps(shift)
                } else {
                    *shift == 0.0
                }
            });
            let spans = |shift: f64| {
                self.knots[axis]
                    .spans([from - shift, to - shift])
                    .into_iter()
                    .map(move |s| (s, shift))
            };
            shifts.flat_map(spans).collect::<Vec<_>>()
        });
        let counts = [0, 1].map(|axis| self.knots[axis].degree() + 1);
        let mut patches = Vec::with_capacity(columns.len() * rows.len());
        for &(u, u_shift) in &columns {
            for &(v, v_shift) in &rows {
                let row = |i: usize| {
                    &self.points[(u.first + i) * self.knots[1].count() + v.first..][..counts[1]]
                };
                let mut points: Vec<DVec4> = (0..counts[0]).flat_map(row).copied().collect();
                points
                    .chunks_mut(counts[1])
                    .for_each(|row| self.knots[1].insert_ends(v, row, 1));
                (0..counts[1])
                    .for_each(|j| self.knots[0].insert_ends(u, &mut points[j..], counts[1]));
                let window =
                    Window::new(u.range.map(|t| t + u_shift), v.range.map(|t| t + v_shift));
                patches.push(Patch {
                    window,
                    counts,
                    points,
                });
            }
        }
        PatchGrid {
            counts: [columns.len(), rows.len()],
            patches,
        }
    }

    /// The same surface with u and v exchanged.
    pub(super) fn transposed(self) -> Self {
        let Self {
            knots: [u, v],
            points,
            closed,
            poles,
        } = self;
        let points = (0..v.count())
            .flat_map(|j| points[j..].iter().step_by(v.count()))
            .copied()
            .collect();
        Self {
            knots: [v, u],
            points,
            closed: [closed[1], closed[0]],
            poles: [poles[1], poles[0]],
        }
    }

    pub fn transformed(&self, by: &DAffine3) -> Self {
        Self {
            knots: self.knots.clone(),
            points: transform(&self.points, by),
            ..*self
        }
    }
}
