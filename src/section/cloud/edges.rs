//! The band of points around the plane, and the virtual edges across it (the paper's section 2).

use super::{Crossing, Footing, Level, ONE_SHEET};
use crate::geometry::tree::Tree;
use crate::model::cloud::Surfel;

/// Half the band's width, in spacings. A narrower band misses edges where points happen to be sparse, and a wider one
/// adds only points that pair with nothing.
pub const BAND_SPACINGS: f64 = 3.0;
/// In spacings. A longer edge would join two walls, or span an opening.
const MAX_EDGE_SPACINGS: f64 = 6.0;

/// The points near the plane. One that lies in the plane counts as below it, since a section is taken just above.
pub struct Band<'a> {
    pub above: Vec<&'a Surfel>,
    pub below: Vec<&'a Surfel>,
}

/// Two points on either side of the plane, each of which is the other's nearest.
#[derive(Clone, Copy)]
pub struct VirtualEdge<'a> {
    pub above: &'a Surfel,
    pub below: &'a Surfel,
}

impl<'a> Band<'a> {
    pub fn around(level: Level<'a>) -> Self {
        let band = level.surface.band(level.z, BAND_SPACINGS);
        let (above, below) = band
            .into_iter()
            .partition(|surfel| surfel.point.z > level.z);
        Self { above, below }
    }

    pub fn virtual_edges(&self) -> Vec<VirtualEdge<'a>> {
        let [upper, lower] = [&self.above, &self.below]
            .map(|side| Tree::new(side.iter().map(|surfel| surfel.point)));
        let edge_from = |slot: usize| {
            let above = self.above[upper.index(slot)];
            let reach = MAX_EDGE_SPACINGS * above.spacing;
            let below = self.below[lower.index(lower.nearest_within(above.point, reach)?)];
            // Two faces that look at each other, or away, have no surface between them, unless they meet at a near rim.
            let spans_gap = above.normal.dot(below.normal) < -ONE_SHEET
                && above.normal.z.abs() > ONE_SHEET
                && above.point.distance(below.point) > BAND_SPACINGS * above.spacing;
            (!spans_gap && upper.nearest_within(below.point, reach) == Some(slot))
                .then_some(VirtualEdge { above, below })
        };
        (0..upper.len()).filter_map(edge_from).collect()
    }
}

impl VirtualEdge<'_> {
    /// Equation 2.
    pub fn crossing(&self, z: f64) -> Crossing {
        let Self { above, below } = self;
        let share = (z - below.point.z) / (above.point.z - below.point.z);
        // An edge between two sheets belongs to the one that the plane cuts more squarely.
        let steeper = if above.normal.z.abs() < below.normal.z.abs() {
            above.normal
        } else {
            below.normal
        };
        let is_one_sheet = above.normal.dot(below.normal) > ONE_SHEET;
        Crossing {
            at: below.point.lerp(above.point, share).truncate(),
            normal: if is_one_sheet {
                below.normal.lerp(above.normal, share).normalize()
            } else {
                steeper
            },
            spacing: above.spacing.midpoint(below.spacing),
            footing: Footing::Points,
        }
    }
}
