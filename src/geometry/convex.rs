//! Convex polygons.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::polygon::{Area, Extent};
use super::polyline::{nearest_on_segment, sides, signed_area};

/// Its corners run counter-clockwise. Without area it has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Convex {
    corners: Vec<DVec2>,
}

impl Convex {
    /// The convex hull.
    pub fn around(mut points: Vec<DVec2>) -> Self {
        // Most of a mesh's vertices lie within the polygon of its eight extreme ones, and need not be sorted.
        let extremes = (0..8).filter_map(|eighth| {
            let direction = DVec2::from_angle(f64::from(eighth) * TAU / 8.0);
            let points = points.iter().copied();
            points.max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction)))
        });
        let core = Self::hull(extremes.collect());
        points.retain(|&point| !core.encloses(point));
        Self::hull(points)
    }

    fn hull(points: Vec<DVec2>) -> Self {
        let corners = Area::new([points]).hull().into_rings().pop();
        Self {
            corners: corners.unwrap_or_default(),
        }
    }

    pub fn rectangle(Extent { min, max }: Extent) -> Self {
        Self {
            corners: vec![min, min.with_x(max.x), max, min.with_y(max.y)],
        }
    }

    /// The regular polygon with `count` sides around a circle at the origin. One side faces along X.
    pub fn around_circle(radius: f64, count: u32) -> Self {
        let half_step = PI / f64::from(count);
        let corners = (0..count).map(|corner| {
            DVec2::from_angle(f64::from(2 * corner + 1) * half_step) * radius / half_step.cos()
        });
        Self {
            corners: corners.collect(),
        }
    }

    pub fn corners(&self) -> &[DVec2] {
        &self.corners
    }

    pub fn is_empty(&self) -> bool {
        self.corners.len() < 3
    }

    pub fn area(&self) -> f64 {
        signed_area(&self.corners)
    }

    pub fn extent(&self) -> Extent {
        Extent::around(&self.corners)
    }

    /// How far it reaches along a unit `direction`.
    pub fn reach(&self, direction: DVec2) -> f64 {
        let along = self.corners.iter().map(|corner| corner.dot(direction));
        along.fold(f64::NEG_INFINITY, f64::max)
    }

    /// Whether `point` is inside it, and not on a side.
    pub fn encloses(&self, point: DVec2) -> bool {
        !self.is_empty() && sides(&self.corners).all(|(a, b)| (b - a).perp_dot(point - a) > 0.0)
    }

    /// The point in it that is nearest to `point`.
    pub fn nearest(&self, point: DVec2) -> Option<DVec2> {
        if self.encloses(point) {
            return Some(point);
        }
        sides(&self.corners)
            .map(|(a, b)| nearest_on_segment(point, a, b))
            .min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)))
    }

    /// Whether the two reach into each other by more than `depth`.
    pub fn overlaps(&self, other: &Self, depth: f64) -> bool {
        !self.has_side_clear_of(other, depth) && !other.has_side_clear_of(self, depth)
    }

    fn has_side_clear_of(&self, other: &Self, depth: f64) -> bool {
        sides(&self.corners).any(|(a, b)| {
            let inward = (b - a).perp().normalize();
            other.reach(inward) - a.dot(inward) <= depth
        })
    }

    pub fn moved(&self, shift: DVec2) -> Self {
        Self {
            corners: self.corners.iter().map(|&corner| corner + shift).collect(),
        }
    }

    /// Turned about the origin by the angle of the unit vector `turn`.
    pub fn turned(&self, turn: DVec2) -> Self {
        Self {
            corners: self.corners.iter().map(|&at| turn.rotate(at)).collect(),
        }
    }

    /// The part in which `normal · point` is at most `offset`.
    pub fn behind(&self, normal: DVec2, offset: f64) -> Self {
        let mut corners = Vec::new();
        for (a, b) in sides(&self.corners) {
            let (from, to) = (normal.dot(a) - offset, normal.dot(b) - offset);
            if from <= 0.0 {
                corners.push(a);
            }
            if from * to < 0.0 {
                corners.push(a.lerp(b, from / (from - to)));
            }
        }
        corners.dedup_by(|a, b| a.distance(*b) < SAME_CORNER_MM);
        if matches!(corners[..], [first, .., last] if first.distance(last) < SAME_CORNER_MM) {
            corners.pop();
        }
        if corners.len() < 3 {
            corners.clear();
        }
        Self { corners }
    }

    /// The part inside `extent`.
    pub fn within(&self, Extent { min, max }: Extent) -> Self {
        self.behind(DVec2::X, max.x)
            .behind(DVec2::Y, max.y)
            .behind(DVec2::NEG_X, -min.x)
            .behind(DVec2::NEG_Y, -min.y)
    }

    /// The Minkowski sum: all the sums of a point in each. Its sides are those of both, in the order of their angles.
    pub fn sum(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::default();
        }
        let (first, second) = (self.ring_from_lowest(), other.ring_from_lowest());
        let (first_end, second_end) = (first.len() - 1, second.len() - 1);
        let (mut i, mut j, mut corners) = (0, 0, Vec::new());
        while i < first_end || j < second_end {
            corners.push(first[i] + second[j]);
            if i == first_end {
                j += 1;
            } else if j == second_end {
                i += 1;
            } else {
                let turn = heading(second[j + 1] - second[j]) - heading(first[i + 1] - first[i]);
                i += usize::from(turn >= -PARALLEL_RADIANS);
                j += usize::from(turn <= PARALLEL_RADIANS);
            }
        }
        Self { corners }
    }

    /// Its corners from the lowest one round to that again.
    fn ring_from_lowest(&self) -> Vec<DVec2> {
        let corners = &self.corners;
        let lowest = (0..corners.len())
            .min_by(|&a, &b| corners[a].dot(UP).total_cmp(&corners[b].dot(UP)))
            .unwrap_or_default();
        [&corners[lowest..], &corners[..=lowest]].concat()
    }

    /// A polygon around it with at most `count` corners, which is 4 or more. Sides along its box stay where they are.
    pub fn coarsened(&self, count: usize) -> Self {
        let mut coarse = Self::rectangle(self.extent());
        // Each round cuts off the corner that stands out the most, along one of the true sides.
        for _ in 4..count {
            let cuts = sides(&self.corners).filter_map(|(a, b)| {
                let outward = (a - b).perp().try_normalize()?;
                Some((outward, coarse.reach(outward) - a.dot(outward)))
            });
            match cuts.max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((outward, excess)) if excess > LEAST_CUT_MM => {
                    coarse = coarse.behind(outward, self.reach(outward) + LEAST_CUT_MM / 2.0);
                }
                _ => break,
            }
        }
        coarse
    }
}

/// A side shorter than this is rounding, and has no direction.
const SAME_CORNER_MM: f64 = 1e-7;
/// Sides that differ by less than this in direction become one side of a sum.
const PARALLEL_RADIANS: f64 = 1e-9;
/// A corner that stands out less than this is not worth another side.
const LEAST_CUT_MM: f64 = 0.02;
/// Up, at an angle that no drawn side is square to, so that one corner is clearly the lowest.
const UP: DVec2 = DVec2::new(0.123_456_789, 1.0);

/// From 0 to a full turn, counted from the direction in which a polygon leaves its lowest point.
fn heading(side: DVec2) -> f64 {
    let angle = side.dot(UP).atan2(side.perp_dot(UP));
    if angle < 0.0 { angle + TAU } else { angle }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::mesh::fixtures::seeded;

    fn convex() -> impl Strategy<Value = Convex> {
        prop::collection::vec([-30..30, -30..30], 3..40)
            .prop_map(|points| {
                Convex::around(points.iter().map(|at| at.map(f64::from).into()).collect())
            })
            .prop_filter("has area", |convex| !convex.is_empty())
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn a_sum_reaches_as_far_as_both_together(a in convex(), b in convex(), angle in 0.0..TAU) {
            let direction = DVec2::from_angle(angle);
            let sum = a.sum(&b);
            prop_assert!((sum.reach(direction) - a.reach(direction) - b.reach(direction)).abs() < 1e-9);
            prop_assert!((sum.area() - Convex::around(sum.corners.clone()).area()).abs() < 1e-6);
        }

        #[test]
        fn a_coarse_polygon_holds_the_fine_one(fine in convex(), angle in 0.0..TAU) {
            let (coarse, direction) = (fine.coarsened(6), DVec2::from_angle(angle));
            prop_assert!(coarse.corners.len() <= 6 && coarse.area() <= fine.extent().size().element_product());
            prop_assert!(coarse.reach(direction) >= fine.reach(direction) - 1e-9);
        }
    }
}
