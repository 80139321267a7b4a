//! Finds the points that lie on no surface: dust, reflections and mismatches.

use super::surfel::{NEIGHBOURS, Neighbours, Surfel, quantile, slots};
use crate::model::mesh::Forest;

/// Points this much sparser than usual must show a sheet to be kept. Less would cut the edges off sparse parts.
const SPARSE: f64 = 2.5;
/// Chance puts under half of the neighbours of a stray in one plane, and a sheet nearly all.
const SHEET_FLATNESS: f64 = 0.8;
/// In spacings, how far a point may stand off its neighbours' discs. Less blunts tips; more keeps warts.
const MAX_STANDOFF: f64 = 0.7;
/// A clump this small is dust, if the cloud is a hundred times larger.
const MAX_DUST_POINTS: usize = 40;

/// For each surfel, whether it is part of a surface.
pub fn on_surface(surfels: &[Surfel], neighbours: &[Neighbours], noise: f64) -> Vec<bool> {
    let usual = quantile(surfels.iter().map(|surfel| surfel.spacing).collect(), 0.5);
    let is_sheet = |slot: usize| surfels[slot].flatness > SHEET_FLATNESS;
    let is_trusted = |slot: usize| {
        surfels[slot].spacing < SPARSE * usual
            || (is_sheet(slot)
                && slots(&neighbours[slot])
                    .filter(|&other| is_sheet(other))
                    .count()
                    >= NEIGHBOURS / 2)
    };
    let trusted: Vec<bool> = (0..surfels.len()).map(is_trusted).collect();
    let is_vouched_for = |(surfel, near): (&Surfel, &Neighbours)| {
        slots(near)
            .filter(|&other| trusted[other] && continues(&surfels[other], surfel, noise))
            .nth(1)
            .is_some()
    };
    let mut kept: Vec<bool> = surfels.iter().zip(neighbours).map(is_vouched_for).collect();
    grow(surfels, neighbours, noise, &mut kept);
    drop_dust(surfels, neighbours, &mut kept);
    kept
}

/// Whether `surfel` lies where the surface at `witness` could go on.
fn continues(witness: &Surfel, surfel: &Surfel, noise: f64) -> bool {
    let offset = surfel.point - witness.centre;
    offset.dot(witness.normal).abs() < MAX_STANDOFF * witness.spacing + 2.0 * noise
        && offset.length() < 4.0 * witness.spacing
}

/// Follows the surface into parts that are both sparse and curved, such as a thin limb far from the scanner. Kept
/// points count such a part among their nearest neighbours, which they hardly ever do a stray.
fn grow(surfels: &[Surfel], neighbours: &[Neighbours], noise: f64, kept: &mut [bool]) {
    const WITNESSES: u8 = 3;
    let mut witnesses = vec![0; surfels.len()];
    let mut front: Vec<usize> = (0..surfels.len()).filter(|&slot| kept[slot]).collect();
    while let Some(slot) = front.pop() {
        for other in slots(&neighbours[slot]) {
            if !kept[other] && continues(&surfels[slot], &surfels[other], noise) {
                witnesses[other] += 1;
                kept[other] = witnesses[other] == WITNESSES;
                front.extend(kept[other].then_some(other));
            }
        }
    }
}

/// Drops the small clumps that no larger part of the cloud has among its neighbours.
fn drop_dust(surfels: &[Surfel], neighbours: &[Neighbours], kept: &mut [bool]) {
    let mut clumps = Forest::new(surfels.len());
    for (slot, near) in neighbours
        .iter()
        .enumerate()
        .filter(|&(slot, _)| kept[slot])
    {
        for other in slots(near).filter(|&other| kept[other]) {
            let reach = 3.0 * surfels[slot].spacing.min(surfels[other].spacing);
            if surfels[slot].point.distance_squared(surfels[other].point) < reach * reach {
                clumps.join(slot as u32, other as u32, false);
            }
        }
    }
    let mut sizes = vec![0; surfels.len()];
    (0..surfels.len() as u32).for_each(|slot| sizes[clumps.find(slot).0 as usize] += 1);
    let dust = MAX_DUST_POINTS.min(surfels.len() / 100);
    for (slot, kept) in kept.iter_mut().enumerate() {
        *kept &= sizes[clumps.find(slot as u32).0 as usize] > dust;
    }
}
