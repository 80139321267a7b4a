//! Turns every normal outward.
//!
//! Passing a sign from neighbour to neighbour is right nearly everywhere, but one slip at a thin wall turns half the
//! object inside out. Lines of sight are wrong here and there, but never for long. So patches grow along the surest
//! links first, pool their votes, and refuse a link that would overrule them.

use glam::DVec3;

use super::plane::closeness;
use super::sight;
use super::surfel::{Neighbours, Surfel, slack, slots};
use crate::model::mesh::Forest;

/// The neighbours to which a sign is passed. Farther ones add time and doubtful links.
const LINKS: usize = 8;
/// A patch with this many votes keeps its side. With fewer, chance would split sheets; with many more, a slip could
/// turn a small part over.
const DECISIVE_VOTES: f64 = 5.0;
/// A surfel that is less flat takes its direction from its neighbours too, and not only its sign.
const SURE_FLATNESS: f64 = 0.5;
const SETTLING_ROUNDS: usize = 4;

pub fn orient(surfels: &mut [Surfel], neighbours: &[Neighbours], noise: f64) {
    let votes = sight::votes(surfels, noise);
    let (mut patches, tallies) = grow_patches(surfels, neighbours, votes, noise);
    for (slot, surfel) in surfels.iter_mut().enumerate() {
        let (root, sign) = signed_root(&mut patches, slot);
        surfel.normal *= sign * tallies[root].signum();
    }
    for _ in 0..SETTLING_ROUNDS {
        settle(surfels, neighbours, noise);
    }
}

/// The normal that `from` suggests for `to`: its own, mirrored in the plane halfway between them. That is exact on a
/// plane, on a sphere, across a symmetric edge and straight through a wall.
fn suggested(from: &Surfel, to: &Surfel, noise: f64) -> DVec3 {
    let offset = to.centre - from.centre;
    let squared = offset.length_squared() + 4.0 * noise * noise + f64::MIN_POSITIVE;
    from.normal - offset * (2.0 * offset.dot(from.normal) / squared)
}

/// The root of a surfel's patch, and the sign that turns the surfel's normal to the same side as the root's.
fn signed_root(patches: &mut Forest, slot: usize) -> (usize, f64) {
    let (root, is_opposite) = patches.find(slot as u32);
    (root as usize, if is_opposite { -1.0 } else { 1.0 })
}

/// The patches, and for each root the votes that its normal points outward.
fn grow_patches(
    surfels: &[Surfel],
    neighbours: &[Neighbours],
    mut tallies: Vec<f64>,
    noise: f64,
) -> (Forest, Vec<f64>) {
    let agreement =
        |a: usize, b: usize| suggested(&surfels[a], &surfels[b], noise).dot(surfels[b].normal);
    let mut links = Vec::with_capacity(LINKS * surfels.len());
    for (a, near) in neighbours.iter().enumerate() {
        for b in slots(&near[..LINKS]) {
            if a < b || !neighbours[b][..LINKS].contains(&(a as u32)) {
                let doubt =
                    2.0 - agreement(a, b).abs() * surfels[a].flatness.min(surfels[b].flatness);
                // Positive floats sort as their bits do.
                links.push((u64::from((doubt as f32).to_bits()) << 32 | a as u64, b));
            }
        }
    }
    links.sort_unstable();
    let mut patches = Forest::new(surfels.len());
    for (a, b) in links.into_iter().map(|(key, b)| (key as u32 as usize, b)) {
        let ((root_a, sign_a), (root_b, sign_b)) =
            (signed_root(&mut patches, a), signed_root(&mut patches, b));
        if root_a == root_b {
            continue;
        }
        let relation = agreement(a, b).signum();
        let (for_a, from_b) = (
            tallies[root_a] * sign_a,
            tallies[root_b] * sign_b * relation,
        );
        if for_a * from_b >= 0.0 || for_a.abs().min(from_b.abs()) < DECISIVE_VOTES {
            patches.join(a as u32, b as u32, relation < 0.0);
            let (root, sign) = signed_root(&mut patches, a);
            tallies[root] = (for_a + from_b) * sign;
        }
    }
    (patches, tallies)
}

/// Turns over the normals that their neighbours contradict, and redirects those that had no clear plane.
fn settle(surfels: &mut [Surfel], neighbours: &[Neighbours], noise: f64) {
    for (slot, near) in neighbours.iter().enumerate() {
        let surfel = surfels[slot];
        let others = || slots(near).map(|other| &surfels[other]);
        if surfel.flatness > SURE_FLATNESS
            && others().all(|other| other.normal.dot(surfel.normal) > 0.0)
        {
            continue;
        }
        let pull = |other: &Surfel| {
            let nearness =
                1.0 / (0.5 + other.centre.distance_squared(surfel.centre) / surfel.spacing.powi(2));
            // Aslant through a wall the suggestion is wrong, so the surfel's own sheet has the most say.
            let standoff =
                (surfel.centre - other.centre).dot(other.normal) / slack(surfel.spacing, noise);
            suggested(other, &surfel, noise)
                * other.flatness
                * nearness
                * nearness
                * (0.05 + closeness(standoff))
        };
        let wanted = others()
            .map(pull)
            .sum::<DVec3>()
            .normalize_or(surfel.normal);
        let own = surfel.normal * wanted.dot(surfel.normal).signum();
        surfels[slot].normal = if surfel.flatness > SURE_FLATNESS {
            own
        } else {
            (own + wanted).normalize_or(own)
        };
    }
}
