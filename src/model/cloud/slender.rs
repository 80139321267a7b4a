//! Finds the parts that are too thin for their points to enclose anything.

use glam::DVec3;

use super::surfel::{NEIGHBOURS, Neighbours, Surfel, slots};
use crate::parallel;

/// The winding number that must be reached just behind a surfel. It is near 1 behind a face and 0.7 behind an edge. A
/// clean scan keeps its edges as they are; on a rough one more is asked, or thin limbs would pinch off.
const CLEAN_ENCLOSED: f64 = 0.6;
const ROUGH_ENCLOSED: f64 = 0.85;
/// In spacings. Nearer the surface the winding number is blurred; deeper, the probe leaves a thin wall again.
const PROBE_DEPTH: f64 = 0.6;

/// For each surfel, whether neither the space behind it nor that amid its neighbours is enclosed.
pub fn find(
    surfels: &[Surfel],
    neighbours: &[Neighbours],
    roughness: f64,
    winding: &(dyn Fn(DVec3) -> f64 + Sync),
) -> Vec<bool> {
    let enclosed = CLEAN_ENCLOSED + (ROUGH_ENCLOSED - CLEAN_ENCLOSED) * roughness;
    let is_hollow = |slot: usize| {
        let Surfel {
            centre,
            normal,
            spacing,
            ..
        } = surfels[slot];
        let amid = slots(&neighbours[slot])
            .map(|other| surfels[other].centre)
            .sum::<DVec3>()
            / NEIGHBOURS as f64;
        let behind = PROBE_DEPTH * spacing * normal;
        [centre - behind, amid, amid - behind]
            .into_iter()
            .all(|probe| winding(probe) < enclosed)
    };
    let hollow = parallel::map(surfels.len(), &is_hollow);
    // One such surfel alone is a bad normal or the very corner of something solid.
    hollow
        .iter()
        .zip(neighbours)
        .map(|(&is_hollow, near)| is_hollow && slots(near).any(|other| hollow[other]))
        .collect()
}
