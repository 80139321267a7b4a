//! Checks that patches close up, and mends those that differ by rounding or face the wrong way.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Patch;
use crate::geometry::Bounds;
use crate::geometry::tree::Tree;
use crate::model::mesh::{Forest, Mesh, Welder};

/// Values within this share of the largest were meant to be equal. It covers single precision, and no real detail.
const WELD_SHARE: f64 = 2e-7;

type Key = [u64; 3];

fn key(point: DVec3) -> Key {
    (point + DVec3::ZERO).to_array().map(f64::to_bits)
}

/// How many sides have no neighbour that runs along the same arc the other way.
pub fn open_sides(patches: &[Patch]) -> usize {
    let mut balances = FxHashMap::<(Key, Key, Key, u64), isize>::default();
    for (patch, side) in patches
        .iter()
        .flat_map(|patch| (0..3).map(move |side| (patch, side)))
    {
        let ((a, b), bend) = (patch.ends(side), patch.bends[side]);
        let (a, b) = (key(a), key(b));
        let arc = (a.min(b), a.max(b), key(bend.control), bend.weight.to_bits());
        let balance = balances.entry(arc).or_default();
        *balance += a.cmp(&b) as isize;
        if *balance == 0 {
            balances.remove(&arc);
        }
    }
    balances.into_values().map(isize::unsigned_abs).sum()
}

/// Makes points and weights equal that differ only by rounding.
pub fn weld(patches: &mut [Patch]) {
    let mut points = welded(patches.iter().flat_map(Patch::points).collect());
    let mut weights = welded(
        patches
            .iter()
            .flat_map(|patch| patch.bends.map(|bend| DVec3::X * bend.weight))
            .collect(),
    );
    for patch in patches {
        let controls = patch.bends.iter_mut().map(|bend| &mut bend.control);
        patch
            .corners
            .iter_mut()
            .chain(controls)
            .zip(&mut points)
            .for_each(|(point, shared)| *point = shared);
        patch
            .bends
            .iter_mut()
            .zip(&mut weights)
            .for_each(|(bend, shared)| bend.weight = shared.x);
    }
}

/// Each point, or an earlier one that is as good as the same.
fn welded(points: Vec<DVec3>) -> impl Iterator<Item = DVec3> {
    let reach = WELD_SHARE * Bounds::around(points.iter().copied()).reach();
    let mut seen = FxHashSet::default();
    let distinct: Vec<DVec3> = points
        .iter()
        .copied()
        .filter(|&point| seen.insert(key(point)))
        .collect();
    let (tree, mut leaders, mut found) = (
        Tree::new(distinct.iter().copied()),
        FxHashMap::default(),
        Vec::new(),
    );
    for &point in &distinct {
        if !leaders.contains_key(&key(point)) {
            tree.within(point, reach, &mut found);
            for near in &found {
                leaders.entry(key(tree.point(near.slot))).or_insert(point);
            }
        }
    }
    points
        .into_iter()
        .map(move |point| leaders.get(&key(point)).copied().unwrap_or(point))
}

/// Turns patches to face outwards, as mesh repair would turn triangles in their place, and counts them.
///
/// A shell that faces outwards inside another stays a solid that overlaps it.
pub fn orient(patches: &mut [Patch]) -> usize {
    let mut mesh = quartered(patches);
    let before = mesh.triangles.clone();
    mesh.orient_outward();
    let turned = before
        .iter()
        .zip(&mesh.triangles)
        .step_by(4)
        .map(|(before, after)| before != after);
    patches
        .iter_mut()
        .zip(turned)
        .filter(|&(_, turned)| turned)
        .map(|(patch, _)| *patch = patch.reversed())
        .count()
}

/// Orients the shells of one solid whichever way they faced, so that one inside material is a cavity. Counts cavities.
pub fn orient_by_nesting(patches: &mut [Patch]) -> usize {
    orient(patches);
    let (shells, volumes) = shell_volumes(patches);
    if volumes.len() < 2 {
        return 0;
    }
    // With all but the largest facing inwards, only those that lie in no material are turned back.
    let largest = volumes.values().copied().fold(0.0, f64::max);
    for (patch, shell) in patches.iter_mut().zip(&shells) {
        if volumes[shell] > 0.0 && volumes[shell] < largest {
            *patch = patch.reversed();
        }
    }
    orient(patches);
    shell_volumes(patches)
        .1
        .values()
        .filter(|&&volume| volume < 0.0)
        .count()
}

/// Four flat triangles for each patch, the middle one first. One would confuse two arcs between the same corners.
fn quartered(patches: &[Patch]) -> Mesh {
    let mut welder = Welder::with_capacity(4 * patches.len());
    for patch in patches {
        let [a, b, c] = patch.corners;
        let [ab, bc, ca] = [0, 1, 2].map(|side| patch.shoulder(side));
        [[ab, bc, ca], [a, ab, ca], [b, bc, ab], [c, ca, bc]]
            .into_iter()
            .for_each(|part| welder.add_triangle(part));
    }
    welder.into_mesh()
}

/// Each patch's shell, and about what each shell encloses, which is negative if it faces inwards.
fn shell_volumes(patches: &[Patch]) -> (Vec<u32>, FxHashMap<u32, f64>) {
    let mesh = quartered(patches);
    let mut forest = Forest::new(mesh.vertices.len());
    for &[ab, bc, ca] in mesh.triangles.iter().step_by(4) {
        forest.join(ab, bc, false);
        forest.join(bc, ca, false);
    }
    let shells: Vec<u32> = mesh
        .triangles
        .iter()
        .step_by(4)
        .map(|middle| forest.find(middle[0]).0)
        .collect();
    let mut volumes = FxHashMap::default();
    for (index, &triangle) in mesh.triangles.iter().enumerate() {
        let (shell, [a, b, c]) = (shells[index / 4], mesh.corners(triangle));
        *volumes.entry(shell).or_default() +=
            (a - mesh.vertices[shell as usize]).dot((b - a).cross(c - a)) / 6.0;
    }
    (shells, volumes)
}
