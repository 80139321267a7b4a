//! Takes a mesh apart into shells, and finds the solid that each cavity belongs to.

use glam::DVec3;
use rstar::AABB;

use super::repair::passes_over;
use super::{Mesh, PointTree, point_tree};
use crate::geometry::Bounds;
use crate::sort;

/// A shell with less volume than this share of its diagonal's cube is a loose sheet. A foil of 0.01 mm has a thousand
/// times as much at the size of a bed.
const LEAST_VOLUME: f64 = 1e-8;

impl Mesh {
    /// The surfaces that each enclose something, in the order of their first triangles.
    pub fn shells(&self) -> Vec<Self> {
        let mut members: Vec<Vec<[u32; 3]>> = Vec::new();
        for (&triangle, shell) in self.triangles.iter().zip(self.shell_of_each_triangle()) {
            members.resize_with(members.len().max(shell as usize + 1), Vec::new);
            members[shell as usize].push(triangle);
        }
        members
            .iter()
            .map(|triangles| Self::from_part(&self.vertices, triangles))
            .collect()
    }

    /// Negative if it faces inwards.
    pub fn volume(&self) -> f64 {
        // Measuring from a point nearby keeps the digits of a small mesh far from the origin.
        let anchor = self.vertices.first().copied().unwrap_or_default();
        let corners = self
            .triangles
            .iter()
            .map(|&triangle| self.corners(triangle));
        corners
            .map(|[a, b, c]| (a - anchor).dot((b - a).cross(c - a)) / 6.0)
            .sum()
    }
}

/// A shell that is no solid by itself: a cavity, or a loose sheet.
struct Dependant {
    shell: usize,
    /// A point on it.
    probe: DVec3,
    owner: Option<usize>,
}

/// The indices of the shells that make each solid, with its outer shell first.
///
/// A cavity goes with the smallest shell around it. A loose sheet that no shell encloses goes with the nearest.
pub fn group_shells(shells: &[Mesh]) -> Vec<Vec<usize>> {
    let bounds: Vec<Bounds> = shells.iter().map(Mesh::bounds).collect();
    let volumes: Vec<f64> = shells.iter().map(Mesh::volume).collect();
    let (mut outers, others): (Vec<usize>, Vec<usize>) = (0..shells.len())
        .partition(|&shell| volumes[shell] > LEAST_VOLUME * bounds[shell].size().length().powi(3));
    if outers.len() < 2 {
        return vec![[outers, others].concat()];
    }
    let mut dependants: Vec<Dependant> = others
        .into_iter()
        .map(|shell| Dependant {
            shell,
            probe: point_on(&shells[shell]),
            owner: None,
        })
        .collect();
    let probes = point_tree(dependants.iter().map(|dependant| dependant.probe));
    sort::by_number(&mut outers, |&shell| volumes[shell]);
    let mut windings = vec![0; dependants.len()];
    for &outer in &outers {
        let candidates: Vec<usize> = probes_in(&probes, bounds[outer])
            .filter(|&index| {
                let Dependant { shell, owner, .. } = dependants[index];
                owner.is_none() && bounds[outer].union(bounds[shell]) == bounds[outer]
            })
            .collect();
        if candidates.is_empty() {
            continue;
        }
        candidates.iter().for_each(|&index| windings[index] = 0);
        wind(&shells[outer], &probes, &mut windings);
        for index in candidates.into_iter().filter(|&index| windings[index] > 0) {
            dependants[index].owner = Some(outer);
        }
    }

    let mut groups = vec![Vec::new(); shells.len()];
    outers.iter().for_each(|&outer| groups[outer].push(outer));
    let centres = point_tree(outers.iter().map(|&outer| bounds[outer].centre()));
    for dependant in dependants {
        let owner = dependant.owner.unwrap_or_else(|| {
            let nearest = centres.nearest_neighbor(dependant.probe.to_array());
            outers[nearest.map_or(0, |found| found.data as usize)]
        });
        groups[owner].push(dependant.shell);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

fn point_on(shell: &Mesh) -> DVec3 {
    let Some(&triangle) = shell.triangles.first() else {
        return DVec3::ZERO;
    };
    let [a, b, c] = shell.corners(triangle);
    // Uneven weights keep the point from lying straight under another shell's edge.
    0.319_37 * a + 0.367_88 * b + 0.312_75 * c
}

fn probes_in(probes: &PointTree, bounds: Bounds) -> impl Iterator<Item = usize> {
    let envelope = AABB::from_corners(bounds.min.into(), bounds.max.into());
    probes
        .locate_in_envelope(envelope)
        .map(|found| found.data as usize)
}

/// Adds how often `shell` winds around each probe in its box, by a ray that goes straight up.
fn wind(shell: &Mesh, probes: &PointTree, windings: &mut [i32]) {
    let floor = shell.bounds().min.z;
    for &triangle in &shell.triangles {
        let [a, b, c] = shell.corners(triangle);
        let (min, max) = (a.min(b).min(c).with_z(floor), a.max(b).max(c));
        for found in probes.locate_in_envelope(AABB::from_corners(min.into(), max.into())) {
            let probe = DVec3::from(*found.geom());
            windings[found.data as usize] += passes_over(a - probe, b - probe, c - probe);
        }
    }
}
