//! Finds the sides of outlines that pass near a point.

use glam::DVec2;

use crate::geometry::polyline::distance_to_segment;

/// A side and the number of the line that it is in.
pub type Side = (DVec2, DVec2, usize);

/// Sides under one box. Fewer would make more boxes to test than sides.
const FAN: usize = 8;

/// Sides in the order of their lines, under nested boxes. Neighbours in that order are neighbours in the plane, so
/// the boxes are tight with no sorting.
pub struct Sides {
    sides: Vec<Side>,
    /// The boxes of single sides, then those of [`FAN`] boxes each, and so on up to one.
    tiers: Vec<Vec<[DVec2; 2]>>,
}

impl Sides {
    pub fn new(sides: Vec<Side>) -> Self {
        let mut tiers = vec![
            sides
                .iter()
                .map(|&(a, b, _)| [a.min(b), a.max(b)])
                .collect::<Vec<_>>(),
        ];
        while let Some(tier) = tiers.last().filter(|tier| tier.len() > 1) {
            let around = |boxes: &[[DVec2; 2]]| {
                boxes
                    .iter()
                    .fold(boxes[0], |a, b| [a[0].min(b[0]), a[1].max(b[1])])
            };
            tiers.push(tier.chunks(FAN).map(around).collect());
        }
        Self { sides, tiers }
    }

    /// Whether any side passes within `reach` of `point`.
    pub fn pass(&self, point: DVec2, reach: f64) -> bool {
        self.any(point, reach, &mut |_| true)
    }

    /// Offers `accept` the line of each side that passes within `reach` of `point`, until it accepts one.
    pub fn any(&self, point: DVec2, reach: f64, accept: &mut dyn FnMut(usize) -> bool) -> bool {
        self.search(self.tiers.len() - 1, 0, (point, reach), accept)
    }

    fn search(
        &self,
        tier: usize,
        first: usize,
        near: (DVec2, f64),
        accept: &mut dyn FnMut(usize) -> bool,
    ) -> bool {
        let (point, reach) = near;
        let boxes = &self.tiers[tier];
        (first..boxes.len().min(first + FAN)).any(|index| {
            let [min, max] = boxes[index];
            (min - point).max(point - max).max_element() <= reach
                && match (tier, self.sides[index]) {
                    (0, (a, b, line)) => distance_to_segment(point, a, b) <= reach && accept(line),
                    _ => self.search(tier - 1, index * FAN, near, accept),
                }
        })
    }
}
