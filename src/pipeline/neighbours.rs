//! Copies that stand so close that their parts or their support meet.

use std::sync::Arc;

use glam::DVec2;

use super::SlicedCopy;
use super::outlines::Outlines;
use super::paths::Paths;
use crate::cache::Identity;
use crate::geometry::polygon::Area;
use crate::toolpath::Span;

/// Less common area than this in a layer is the rounding of two faces that touch.
const LEAST_OVERLAP_MM2: f64 = 0.05;

/// Another copy, as one copy sees it.
pub struct Neighbour {
    outlines: Arc<Outlines>,
    /// Its toolpaths as they are without neighbours, if its support has the room first.
    paths: Option<Arc<Paths>>,
    /// From the copy to the neighbour.
    shift: DVec2,
}

/// What tells one neighbour from another in a key.
#[derive(Clone, PartialEq)]
pub struct NeighbourInput {
    outlines: Identity<Outlines>,
    paths: Option<Identity<Paths>>,
    shift: DVec2,
}

impl Neighbour {
    fn new(own: &SlicedCopy, other: &SlicedCopy) -> Self {
        Self {
            outlines: other.outlines.clone(),
            paths: None,
            shift: other.shift - own.shift,
        }
    }

    pub fn input(&self) -> NeighbourInput {
        NeighbourInput {
            outlines: Identity::of(&self.outlines),
            paths: self.paths.as_ref().map(Identity::of),
            shift: self.shift,
        }
    }

    /// Its material at any height within `span`.
    pub fn part_beside(&self, span: Span) -> Area {
        let layers = &self.outlines.layers[self.outlines.beside(span)];
        let part = layers
            .iter()
            .fold(Area::default(), |all, layer| all.union(&layer.area()));
        part.shifted(self.shift)
    }

    /// The room that its support takes at any height within `span`.
    pub fn support_beside(&self, span: Span) -> Area {
        let Some(paths) = &self.paths else {
            return Area::default();
        };
        let layers = &paths.toolpaths.support[self.outlines.beside(span)];
        let support = layers
            .iter()
            .fold(Area::default(), |all, layer| all.union(layer));
        support.shifted(self.shift)
    }
}

/// The copies whose parts come within `gap` of the support of the one at `index`, or whose support is in its way. Of two
/// supports, that of the earlier copy stays.
pub fn met_by_support(copies: &[SlicedCopy], index: usize, gap: f64) -> Vec<Neighbour> {
    let own = &copies[index];
    let Some(reach) = own.paths.support_extent else {
        return Vec::new();
    };
    let reach = reach.grown(gap).shifted(own.shift);
    let mut met = Vec::new();
    for (other_index, other) in copies.iter().enumerate() {
        let mut neighbour = Neighbour::new(own, other);
        let other_support = other.paths.support_extent.filter(|_| other_index < index);
        if other_support.is_some_and(|support| support.shifted(other.shift).overlaps(reach)) {
            neighbour.paths = Some(other.paths.clone());
        } else if other_index == index || !other.extent().overlaps(reach) {
            continue;
        }
        let mut layers = own.outlines.layers.iter().zip(&own.paths.toolpaths.support);
        let meets = layers.any(|(layer, support)| {
            !support.is_empty()
                && (overlap(&support.offset(gap), &neighbour.part_beside(layer.span))
                    || overlap(support, &neighbour.support_beside(layer.span)))
        });
        if meets {
            met.push(neighbour);
        }
    }
    met
}

/// The indices of the first two copies whose parts run into each other.
pub fn first_overlap(copies: &[SlicedCopy]) -> Option<(usize, usize)> {
    for (index, own) in copies.iter().enumerate() {
        for (earlier, other) in copies[..index].iter().enumerate() {
            if !own.extent().overlaps(other.extent()) {
                continue;
            }
            let neighbour = Neighbour::new(own, other);
            let is_hit = |layer: &crate::toolpath::Outline| {
                let middle = layer.span.middle();
                // A span this thin picks the one layer of the neighbour at that height.
                let span = Span {
                    bottom: middle,
                    top: middle + 0.001,
                };
                overlap(&layer.area(), &neighbour.part_beside(span))
            };
            if own.outlines.layers.iter().any(is_hit) {
                return Some((earlier, index));
            }
        }
    }
    None
}

fn overlap(one: &Area, other: &Area) -> bool {
    one.intersection(other).size() > LEAST_OVERLAP_MM2
}
