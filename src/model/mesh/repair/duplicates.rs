//! Triangles on the same three vertices. They are either one face stored twice, or a face of each of two bodies.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Repairs;
use super::survey::{Forest, Survey};
use crate::model::mesh::Mesh;
use crate::sort;

/// Removes repeats and the walls between touching bodies, and says whether there were any. `two_sided` gains the
/// vertices of faces that were stored in both directions, whose sense therefore tells nothing.
pub fn remove(
    mesh: &mut Mesh,
    survey: &Survey,
    two_sided: &mut FxHashSet<u32>,
    repairs: &mut Repairs,
) -> bool {
    let sets = find_sets(mesh, survey);
    if sets.is_empty() {
        return false;
    }
    let mut is_removed = vec![false; mesh.triangles.len()];
    for (set, is_repeat) in sets.iter().zip(are_repeats(&sets, survey)) {
        let (front, back): (Vec<u32>, Vec<u32>) = set
            .iter()
            .partition(|&&at| ascends(mesh.triangles[at as usize]));
        let walls = front.len().min(back.len());
        let removed = if is_repeat {
            set[1..].to_vec()
        } else {
            [&front[..walls], &back[..walls]].concat()
        };
        removed
            .iter()
            .for_each(|&triangle| is_removed[triangle as usize] = true);
        *if is_repeat {
            &mut repairs.duplicate_faces
        } else {
            &mut repairs.inner_walls
        } += removed.len();
        if is_repeat && walls > 0 {
            two_sided.extend(mesh.triangles[set[0] as usize]);
        }
    }
    let (before, mut is_removed) = (mesh.triangles.len(), is_removed.into_iter());
    mesh.triangles.retain(|_| is_removed.next() == Some(false));
    mesh.triangles.len() < before
}

/// The sets of two or more triangles on the same vertices. Each has an edge with more than two triangles.
fn find_sets(mesh: &Mesh, survey: &Survey) -> Vec<Vec<u32>> {
    let crowded = survey
        .irregular_edges()
        .filter(|sides| sides.len() > 2)
        .flatten();
    let keyed = crowded.map(|side| {
        let mut vertices = mesh.triangles[side.triangle as usize];
        vertices.sort_unstable();
        (vertices, side.triangle)
    });
    let mut keyed: Vec<([u32; 3], u32)> = keyed.collect();
    sort::ascending(&mut keyed);
    keyed.dedup();
    let sets = keyed
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|set| set.len() > 1);
    sets.map(|set| set.iter().map(|&(_, triangle)| triangle).collect())
        .collect()
}

/// For each set, whether keeping only its first triangle does no harm.
///
/// Neighbouring sets are judged together. Thinning a face that two bodies share would leave three triangles on each
/// edge of its rim, whereas thinning a repeat mends such edges.
fn are_repeats(sets: &[Vec<u32>], survey: &Survey) -> Vec<bool> {
    let set_of: FxHashMap<u32, u32> = sets
        .iter()
        .zip(0..)
        .flat_map(|(set, number)| set.iter().map(move |&at| (at, number)))
        .collect();
    let is_odd_crowd = |triangles: usize| i64::from(triangles > 1 && triangles % 2 == 1);
    let (mut groups, mut harms) = (Forest::new(sets.len()), Vec::new());
    for sides in survey.irregular_edges() {
        let members: Vec<(u32, u32)> = sides
            .iter()
            .filter_map(|side| Some((side.triangle, *set_of.get(&side.triangle)?)))
            .collect();
        let Some(&(_, first_set)) = members.first() else {
            continue;
        };
        for &(_, set) in &members {
            groups.join(first_set, set, false);
        }
        let extras = members
            .iter()
            .filter(|&&(triangle, set)| sets[set as usize][0] != triangle)
            .count();
        harms.push((
            first_set,
            is_odd_crowd(sides.len() - extras) - is_odd_crowd(sides.len()),
        ));
    }
    let mut totals = vec![0; sets.len()];
    harms
        .into_iter()
        .for_each(|(set, harm)| totals[groups.find(set).0 as usize] += harm);
    (0..sets.len() as u32)
        .map(|set| totals[groups.find(set).0 as usize] <= 0)
        .collect()
}

/// Tells the two directions of a triangle apart.
fn ascends([a, b, c]: [u32; 3]) -> bool {
    u8::from(a < b) + u8::from(b < c) + u8::from(c < a) == 2
}
