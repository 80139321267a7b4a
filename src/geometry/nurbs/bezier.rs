//! Rational Bézier curves and patches: the pieces that subdivision works on.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3, DVec4};

use super::roots::{self, blend};
use super::{MAX_DEGREE, Window};
use crate::geometry::Bounds;

pub fn homogeneous(point: DVec3, weight: f64) -> DVec4 {
    (point * weight).extend(weight)
}

pub fn euclidean(point: DVec4) -> DVec3 {
    point.truncate() / point.w
}

/// One polynomial piece of a curve. Its own parameter runs from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier {
    /// The parameters of its ends on the whole curve.
    pub range: [f64; 2],
    pub points: Vec<DVec4>,
}

impl Bezier {
    /// The arc `centre + x cos t + y sin t` over `range`, in pieces of at most a quarter turn.
    pub fn arcs(centre: DVec3, x: DVec3, y: DVec3, [from, to]: [f64; 2]) -> Vec<Self> {
        let count = ((to - from) / FRAC_PI_2 - 1e-9).ceil().clamp(1.0, 8.0);
        let step = (to - from) / count;
        let weight = (step / 2.0).cos();
        let at = |t: f64, weight: f64| (centre * weight + x * t.cos() + y * t.sin()).extend(weight);
        let piece = |index: usize| {
            let [a, b] = [index, index + 1].map(|i| from + step * i as f64);
            Self {
                range: [a, b],
                points: vec![at(a, 1.0), at(a.midpoint(b), weight), at(b, 1.0)],
            }
        };
        (0..count as usize).map(piece).collect()
    }

    pub fn point(&self, t: f64) -> DVec3 {
        euclidean(blend(self.points.len(), |i| self.points[i], t))
    }

    /// The same curve with one more control point.
    pub fn elevated(&self) -> Self {
        let (old, n) = (&self.points, self.points.len());
        let point =
            |i: usize| old[i.min(n - 1)].lerp(old[i.saturating_sub(1)], i as f64 / n as f64);
        Self {
            range: self.range,
            points: (0..=n).map(point).collect(),
        }
    }

    /// Gives pieces that follow each other one degree, and equal weights where they meet.
    pub fn match_up(pieces: &mut [Self]) {
        let count = pieces
            .iter()
            .map(|piece| piece.points.len())
            .max()
            .unwrap_or_default();
        let mut weight = None;
        for piece in pieces {
            let scale = weight.map_or(1.0, |weight| weight / piece.points[0].w);
            piece.points.iter_mut().for_each(|point| *point *= scale);
            while piece.points.len() < count {
                *piece = piece.elevated();
            }
            weight = Some(piece.points[count - 1].w);
        }
    }

    /// Its own parameters, ascending, at which the coordinate `axis` turns back.
    pub fn turning_points(&self, axis: usize) -> Vec<f64> {
        let heights: Vec<f64> = self
            .points
            .iter()
            .map(|point| point[axis] / point.w)
            .collect();
        if heights.is_sorted() || heights.iter().rev().is_sorted() {
            return Vec::new();
        }
        // The numerator of the derivative (Floater, 1992): the sum over i < j of (j - i) Bi Bj wi wj (zj - zi) / t(1 - t).
        let p = heights.len() - 1;
        let (single, double) = (roots::binomials(p), roots::binomials(2 * p - 2));
        let mut slope = vec![0.0; 2 * p - 1];
        for j in 1..=p {
            for i in 0..j {
                let weight =
                    single[i] * single[j] * self.points[i].w * self.points[j].w / double[i + j - 1];
                slope[i + j - 1] += weight * (j - i) as f64 * (heights[j] - heights[i]);
            }
        }
        roots::sign_changes(&slope)
    }
}

/// One polynomial piece of a surface. Its own parameters run from 0 to 1; axis 0 is u and axis 1 is v.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    /// Where it lies in the parameters of the whole surface. That is exact on a B-spline. Angles run unevenly
    /// within a patch, so on a cone or torus it is only a guess once the patch has been split.
    pub window: Window,
    /// The number of control points along u and along v.
    pub counts: [usize; 2],
    /// With v running fastest.
    pub points: Vec<DVec4>,
}

impl Patch {
    /// The box of the control points, which holds the patch.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.points.iter().copied().map(euclidean))
    }

    /// How far apart in `points` neighbours along `axis` are.
    pub fn stride(&self, axis: usize) -> usize {
        if axis == 0 { self.counts[1] } else { 1 }
    }

    /// Each two control points that are neighbours along `axis`.
    pub fn legs(&self, axis: usize) -> impl Iterator<Item = (DVec4, DVec4)> + '_ {
        let (along, across) = (self.stride(axis), self.stride(1 - axis));
        let row = move |row: usize| (1..self.counts[axis]).map(move |i| row * across + i * along);
        (0..self.counts[1 - axis])
            .flat_map(row)
            .map(move |index| (self.points[index - along], self.points[index]))
    }

    /// The least and the greatest rise, from one control point to the next along `axis`, of the polynomial
    /// `w * (p[coordinate] - level)` for `level` anywhere in `levels`. If both have one sign, each curve along `axis`
    /// meets each such level at most once.
    pub fn rises(&self, axis: usize, coordinate: usize, levels: [f64; 2]) -> [f64; 2] {
        self.legs(axis).fold(
            [f64::INFINITY, f64::NEG_INFINITY],
            |[least, most], (a, b)| {
                let [p, q] =
                    levels.map(|level| (b[coordinate] - a[coordinate] - level * (b.w - a.w)) / a.w);
                [least.min(p).min(q), most.max(p).max(q)]
            },
        )
    }

    /// Whether `coordinate` rises or falls by more than `slack` all over the patch, which then holds no summit,
    /// hollow or saddle.
    pub fn slopes_throughout(&self, coordinate: usize, slack: f64) -> bool {
        let Bounds { min, max } = self.bounds();
        let rises = |axis| self.rises(axis, coordinate, [min[coordinate], max[coordinate]]);
        (0..2)
            .map(rises)
            .any(|[least, most]| least > slack || most < -slack)
    }

    /// The axis along which `coordinate` varies more. Splitting it leaves a ridge along the other in one piece.
    pub fn steepest_axis(&self, coordinate: usize) -> usize {
        let [u, v] = [0, 1].map(|axis| {
            let steps = self
                .legs(axis)
                .map(|(a, b)| (b[coordinate] / b.w - a[coordinate] / a.w).abs());
            steps.fold(0.0, f64::max) * (self.counts[axis] - 1) as f64
        });
        usize::from(v > u)
    }

    /// The `index`th control point of the curve along `axis` on which the other parameter is `at`.
    pub fn iso_point(&self, axis: usize, at: f64, index: usize) -> DVec4 {
        let (start, stride) = (index * self.stride(axis), self.stride(1 - axis));
        blend(
            self.counts[1 - axis],
            |i| self.points[start + i * stride],
            at,
        )
    }

    /// The curve along `axis` on which the other parameter is `at`.
    pub fn iso_curve(&self, axis: usize, at: f64) -> Bezier {
        let points = (0..self.counts[axis])
            .map(|index| self.iso_point(axis, at, index))
            .collect();
        Bezier {
            range: self.window.range(axis),
            points,
        }
    }

    pub fn point(&self, at: DVec2) -> DVec3 {
        euclidean(blend(
            self.counts[0],
            |index| self.iso_point(0, at.y, index),
            at.x,
        ))
    }

    /// The halves before and after the middle of `axis`: a knot of full multiplicity, inserted by de Casteljau's steps.
    pub fn split(&self, axis: usize) -> [Self; 2] {
        let (mut low, mut high) = (self.clone(), self.clone());
        let (along, across, count) = (self.stride(axis), self.stride(1 - axis), self.counts[axis]);
        debug_assert!(
            count <= MAX_DEGREE + 1,
            "no knot vector has a higher degree"
        );
        for start in (0..self.counts[1 - axis]).map(|row| row * across) {
            for round in 1..count {
                for index in (0..count - round).map(|i| start + i * along) {
                    high.points[index] = (high.points[index] + high.points[index + along]) * 0.5;
                }
                low.points[start + round * along] = high.points[start];
            }
        }
        [low.window, high.window] = self.window.halves(axis);
        [low, high]
    }
}

/// The patches that make up part of a surface.
#[derive(Clone, Debug)]
pub struct PatchGrid {
    /// The number of patches along u and along v.
    pub counts: [usize; 2],
    /// With v running fastest.
    pub patches: Vec<Patch>,
}

impl PatchGrid {
    /// Sweeps each piece of `profile` along each piece of `path`, which gives u. `combine` makes a control point from
    /// one of the path and one of the profile.
    pub(super) fn swept(
        path: &[Bezier],
        profile: &[Bezier],
        combine: &dyn Fn(DVec4, DVec4) -> DVec4,
    ) -> Self {
        let patch = |u: &Bezier, v: &Bezier| Patch {
            window: Window::new(u.range, v.range),
            counts: [u.points.len(), v.points.len()],
            points: u
                .points
                .iter()
                .flat_map(|&a| v.points.iter().map(move |&b| combine(a, b)))
                .collect(),
        };
        let patches = path
            .iter()
            .flat_map(|u| profile.iter().map(move |v| patch(u, v)))
            .collect();
        Self {
            counts: [path.len(), profile.len()],
            patches,
        }
    }

    /// Turns `profile` about the line through `origin` along the unit vector `axis`, over the angles `sweep`.
    pub(super) fn revolved(
        profile: &[Bezier],
        origin: DVec3,
        axis: DVec3,
        sweep: [f64; 2],
    ) -> Self {
        Self::swept(
            &Bezier::arcs(DVec3::ZERO, DVec3::X, DVec3::Y, sweep),
            profile,
            &|turn, point| {
                let offset = euclidean(point) - origin;
                let foot = axis * offset.dot(axis);
                let turned = (origin + foot) * turn.w
                    + (offset - foot) * turn.x
                    + axis.cross(offset) * turn.y;
                turned.extend(turn.w) * point.w
            },
        )
    }
}
