//! Refuses an order of printing one object at a time in which the head or the gantry would hit a finished object.
//!
//! The head is taken to be a cylinder around the nozzle, and the gantry to pass over the whole bed.

use glam::DVec2;

use super::{PlateError, SlicedCopy};
use crate::geometry::polygon::{Area, Extent};
use crate::geometry::polyline::distance_to_ring;
use crate::settings::SequenceSettings;

/// How far a footprint may stray. It spares comparing every corner of two round hulls.
const HULL_TOLERANCE_MM: f64 = 0.01;
/// Covers that, and the rounding of places and heights.
const SLACK_MM: f64 = 0.05;

pub fn check(copies: &[SlicedCopy], settings: &SequenceSettings) -> Result<(), PlateError> {
    let (radius, clearance) = (
        settings.extruder_clearance_radius,
        settings.extruder_clearance_height,
    );
    for pair in copies.windows(2) {
        let layers = &pair[0].paths.toolpaths.layers;
        let top = layers.last().map_or(0.0, |last| last.z);
        if top > clearance + SLACK_MM {
            let (finished, next) = (pair[0].name.clone(), pair[1].name.clone());
            return Err(PlateError::GantryWouldHit {
                finished,
                next,
                top,
                clearance,
            });
        }
    }
    let hulls: Vec<Area> = copies.iter().map(hull).collect();
    let extents: Vec<Extent> = hulls.iter().map(Area::extent).collect();
    for next in 0..copies.len() {
        for finished in 0..next {
            if !extents[next].grown(radius).overlaps(extents[finished]) {
                continue;
            }
            let gap = gap(&hulls[finished], &hulls[next]);
            if gap < radius - SLACK_MM || gap == 0.0 {
                let (finished, next) = (copies[finished].name.clone(), copies[next].name.clone());
                return Err(PlateError::HeadWouldHit {
                    finished,
                    next,
                    gap,
                    radius,
                });
            }
        }
    }
    Ok(())
}

/// Around a copy's outlines and every place at which the nozzle prints for it. Its paths alone may be one straight line.
fn hull(copy: &SlicedCopy) -> Area {
    let layers = copy.paths.toolpaths.layers.iter();
    let hulls = layers.map(|layer| {
        let points = layer.paths.iter().flat_map(|path| &path.points);
        Area::new([points.copied().collect()]).hull()
    });
    let outlines = copy.outlines.layers.iter().map(|layer| layer.area().hull());
    let hull = hulls.chain(outlines).collect::<Area>().hull();
    hull.simplified(HULL_TOLERANCE_MM).shifted(copy.shift)
}

/// The least distance between two convex areas.
fn gap(one: &Area, other: &Area) -> f64 {
    if !one.intersection(other).is_empty() {
        return 0.0;
    }
    let nearest = |corners: &[DVec2], ring: &[DVec2]| {
        let distances = corners.iter().map(|&corner| distance_to_ring(corner, ring));
        distances.fold(f64::INFINITY, f64::min)
    };
    match (one.rings(), other.rings()) {
        ([a], [b]) => nearest(a, b).min(nearest(b, a)),
        _ => 0.0,
    }
}
