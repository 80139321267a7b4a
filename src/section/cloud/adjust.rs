//! Moves points onto the local quadric, and fills the gaps between them (the paper's section 4).
//!
//! Equation 13 moves a point along the normal, which takes it out of the plane. Here it moves within the plane.

use glam::DVec2;

use super::contours::Contour;
use super::{Crossing, Footing, Level};

/// In spacings. Where the plane grazes the surface, a longer move would leave the points that the quadric fits.
const MAX_MOVE: f64 = 1.5;
/// In spacings. A quadric that is farther than this from a chord, noise aside, has been fitted to the wrong points.
const MAX_LIFT: f64 = 0.5;
/// In spacings. A longer side may hide a bend, however well the normals at its ends agree.
const MAX_SIDE: f64 = 2.0;
/// In spacings. The points hold no detail that shorter sides could show.
const MIN_SIDE: f64 = 0.3;

impl Level<'_> {
    /// The crossing on its quadric, or where it was if the quadric does not meet the plane near it.
    pub(super) fn adjusted(self, crossing: Crossing) -> Crossing {
        self.moved(crossing, None, MAX_MOVE * crossing.spacing)
            .unwrap_or(crossing)
    }

    /// The point of the surface halfway from `a` to `b`, which have the material on their left.
    pub(super) fn between(self, a: Crossing, b: Crossing) -> Option<Crossing> {
        let (at, length) = (a.at.midpoint(b.at), a.at.distance(b.at));
        let mut spacing = a.spacing.midpoint(b.spacing);
        if length > 2.0 * MAX_SIDE * spacing {
            spacing = self.surface.support(at.extend(self.z))?.spacing;
        }
        let guess = Crossing {
            at,
            normal: (a.normal + b.normal).normalize_or_zero(),
            spacing,
            footing: Footing::Points,
        };
        self.moved(
            guess,
            Some((a.at - b.at).perp() / length),
            (MAX_MOVE * spacing).min(length / 2.0),
        )
    }

    /// The contour with as many more points on the surface as `tolerance` asks for.
    pub(super) fn fill_gaps(self, contour: &Contour, tolerance: f64) -> Vec<DVec2> {
        let mut ring = Vec::with_capacity(2 * contour.crossings.len());
        let mut pending = Vec::new();
        let contour = Contour {
            crossings: contour
                .crossings
                .iter()
                .filter_map(|&crossing| self.settled(crossing))
                .collect(),
        };
        for side in contour.sides() {
            pending.push(side);
            while let Some((a, b)) = pending.pop() {
                match (a.is_backed() && b.is_backed() && is_gap(a, b, tolerance))
                    .then(|| self.between(a, b))
                    .flatten()
                {
                    Some(middle) => pending.extend([(middle, b), (a, middle)]),
                    None => ring.push(a.at),
                }
            }
        }
        ring
    }

    /// A last look at a traced point that is not on a quadric. On a rough scan the winding number's boundary lies a
    /// little off the quadrics, and the point is moved so that it makes no dent. On a clean scan it is left out if it
    /// is plainly off the surface, as the crossing of an edge through a thin wall is.
    fn settled(self, crossing: Crossing) -> Option<Crossing> {
        if crossing.footing != Footing::Points {
            return Some(crossing);
        }
        if self.surface.roughness() > 0.5 {
            return self
                .moved(crossing, None, MAX_LIFT * crossing.spacing)
                .or(Some(crossing));
        }
        let height = self.surface.sheets(crossing.at.extend(self.z)).height()?;
        (height.abs() < MAX_LIFT / 2.0 * crossing.spacing).then_some(crossing)
    }

    /// Moves a point by up to `reach` along `outward`, or else along the quadric's own slope.
    fn moved(self, crossing: Crossing, outward: Option<DVec2>, reach: f64) -> Option<Crossing> {
        let start = crossing.at.extend(self.z);
        let quadric = self.surface.sheets(start).facing(crossing.normal)?;
        let outward = outward.or_else(|| quadric.normal(start).truncate().try_normalize())?;
        if quadric.height(start).abs() > MAX_LIFT * crossing.spacing + 3.0 * self.surface.noise() {
            return None;
        }
        let along = quadric
            .exit(start, outward.extend(0.0))
            .filter(|along| along.abs() <= reach)?;
        let at = crossing.at + along * outward;
        Some(Crossing {
            at,
            normal: quadric.normal(at.extend(self.z)),
            footing: Footing::Quadric,
            ..crossing
        })
    }
}

fn is_gap(a: Crossing, b: Crossing, tolerance: f64) -> bool {
    let (side, spacing) = (b.at - a.at, a.spacing.min(b.spacing));
    // An arc stands off its chord by a quarter of what its tangent does at the far end.
    let sag = side.dot(a.outward()).abs().max(side.dot(b.outward()).abs()) / 4.0;
    side.length() > MAX_SIDE * spacing || (side.length() > MIN_SIDE * spacing && sag > tolerance)
}
