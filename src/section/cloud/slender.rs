//! Keeps the parts that are thinner than their points are far apart, such as ears, tails and fins.
//!
//! Their points enclose nothing, so no contour goes round them, and they would break off. Each such point is joined
//! with its nearest neighbours into a convex lump instead. The plane meets that lump in the hull of the crossings of
//! all edges between those points.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::edges::BAND_SPACINGS;
use super::{Crossing, Level};

/// In spacings, how far a lump reaches for its points. Less leaves gaps; more fills the space between close parts.
const REACH: f64 = 2.0;
/// In spacings, what is added all round, so that a single sheet of points has a thickness.
const PADDING: f64 = 0.3;
/// The upward part of a normal above which a loose crossing is more likely noise on a top or bottom.
const MAX_LEAN: f64 = 0.7;

/// Counter-clockwise rings, which may overlap each other and the contours.
///
/// A `loose` crossing gets a lump too if the plane cuts the surface squarely there: a part passes that no contour
/// found.
pub fn lumps(level: Level, loose: &[Crossing]) -> Vec<Vec<DVec2>> {
    let band = level.surface.band(level.z, REACH + PADDING);
    let slender = band
        .into_iter()
        .filter(|surfel| surfel.is_slender)
        .map(|surfel| (surfel.centre, surfel.spacing, REACH));
    let missed = loose
        .iter()
        .filter(|crossing| crossing.normal.z.abs() < MAX_LEAN)
        .map(|crossing| (crossing.at.extend(level.z), crossing.spacing, BAND_SPACINGS));
    slender
        .chain(missed)
        .filter_map(|(centre, spacing, reach)| {
            lump(level, centre, reach * spacing, PADDING * spacing)
        })
        .collect()
}

/// A ring for a plane that clips the very tip of an object, so that its layer is not empty.
pub fn tip(crossings: &[Crossing]) -> Option<Vec<DVec2>> {
    let crossing = crossings.first()?;
    Some(padded(&[crossing.at], PADDING * crossing.spacing))
}

fn lump(level: Level, centre: DVec3, reach: f64, padding: f64) -> Option<Vec<DVec2>> {
    let points = level.surface.points_within(centre, reach);
    let corners = points
        .iter()
        .flat_map(|&point| [point + padding * DVec3::Z, point - padding * DVec3::Z]);
    let (above, below): (Vec<DVec3>, Vec<DVec3>) = corners.partition(|corner| corner.z > level.z);
    let crossing = |high: DVec3, low: DVec3| {
        low.lerp(high, (level.z - low.z) / (high.z - low.z))
            .truncate()
    };
    let crossings: Vec<DVec2> = above
        .iter()
        .flat_map(|&high| below.iter().map(move |&low| crossing(high, low)))
        .collect();
    (!crossings.is_empty()).then(|| padded(&crossings, padding))
}

/// The hull of `points` grown by `padding`, from its outermost point in each of a few directions.
fn padded(points: &[DVec2], padding: f64) -> Vec<DVec2> {
    const DIRECTIONS: usize = 16;
    let corner = |index: usize| {
        let way = DVec2::from_angle(TAU * index as f64 / DIRECTIONS as f64);
        points
            .iter()
            .max_by(|a, b| a.dot(way).total_cmp(&b.dot(way)))
            .map(|outermost| outermost + padding * way)
    };
    (0..DIRECTIONS).filter_map(corner).collect()
}
