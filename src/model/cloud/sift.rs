//! Finds the invalid and duplicate points of a file.

use std::hash::BuildHasher;

use glam::DVec3;
use rustc_hash::FxBuildHasher;

use crate::model::Notes;
use crate::model::mesh::counted;

/// Scanners mark a missed point with NaN or with a huge number. Map coordinates in millimetres stay below this.
const MAX_COORDINATE: f64 = 1e12;

/// For each point, whether it is valid and the first at its place. The others are counted in the notes.
pub fn usable(points: &[DVec3], notes: &mut Notes) -> Vec<bool> {
    let mut usable: Vec<bool> = points
        .iter()
        .map(|point| point.abs().cmplt(DVec3::splat(MAX_COORDINATE)).all())
        .collect();
    // Sorting hashes takes a third of the memory of a set. Adding zero makes -0 and +0 hash alike.
    let hash =
        |index: usize| FxBuildHasher.hash_one((points[index] + 0.0).to_array().map(f64::to_bits));
    let mut hashes: Vec<_> = (0..points.len())
        .filter(|&index| usable[index])
        .map(|index| (hash(index), index))
        .collect();
    hashes.sort_unstable();
    let mut duplicates = 0;
    for pair in hashes
        .windows(2)
        .filter(|pair| pair[0].0 == pair[1].0 && points[pair[0].1] == points[pair[1].1])
    {
        usable[pair[1].1] = false;
        duplicates += 1;
    }
    let invalid = points.len() - hashes.len();
    if invalid > 0 {
        notes
            .warnings
            .push(format!("Dropped {}.", counted(invalid, "invalid point")));
    }
    if duplicates > 0 {
        notes.details.push(format!(
            "Dropped {}.",
            counted(duplicates, "duplicate point")
        ));
    }
    usable
}

/// Keeps the items whose flag is set.
pub fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut flags = kept.iter();
    items.retain(|_| flags.next() == Some(&true));
}
