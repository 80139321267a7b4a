//! Tells a shell that is inside out from a cavity. Both face inwards, but a cavity lies wholly in material.

use glam::DVec3;
use rstar::AABB;
use rustc_hash::FxHashSet;

use super::Repairs;
use crate::geometry::Bounds;
use crate::model::mesh::{Mesh, PointTree, point_tree};

/// Which shell each triangle belongs to.
pub struct Shells {
    of_triangle: Vec<u32>,
    /// For each shell, whether it was left open. Its sense is then taken on trust.
    pub is_sheet: Vec<bool>,
}

#[derive(Clone, Copy)]
struct Shell {
    /// Negative if it faces inwards.
    volume: f64,
    /// A point near it, to measure the volume from without rounding.
    anchor: DVec3,
    /// Its triangles that lie farthest along -X, -Y, -Z, X, Y and Z, with three times how far.
    extremes: [(f64, u32); PROBES],
}

/// A point just within a shell, with how often the larger shells wind around it.
struct Probe {
    point: DVec3,
    as_read: i32,
    as_repaired: i32,
}

const PROBES: usize = 6;
/// How deep in its shell a probe lies, as a share of the shell's size. Much less, and touching shells would seem to
/// overlap by their rounding; much more, and probes would come out of thin walls.
const PROBE_DEPTH: f64 = 1e-4;
/// Probes looked at for each triangle, on average. Only thousands of shells inside one another need more, and the
/// innermost of those stay as they are.
const WORK_PER_TRIANGLE: usize = 200;

impl Shells {
    pub fn new(of_triangle: Vec<u32>) -> Self {
        let count = of_triangle
            .iter()
            .max()
            .map_or(0, |&last| last as usize + 1);
        Self {
            of_triangle,
            is_sheet: vec![false; count],
        }
    }

    pub fn count(&self) -> usize {
        self.is_sheet.len()
    }

    pub fn of(&self, triangle: u32) -> usize {
        self.of_triangle[triangle as usize] as usize
    }

    /// Gives `shell` the next triangles that the mesh gains.
    pub fn grow(&mut self, shell: usize, triangles: usize) {
        self.of_triangle
            .extend(std::iter::repeat_n(shell as u32, triangles));
    }

    /// Turns the shells that are inside out. `two_sided` has the vertices of shells that cannot be cavities.
    pub fn turn_outward(&self, mesh: &mut Mesh, two_sided: &FxHashSet<u32>, repairs: &mut Repairs) {
        let shells = self.measure(mesh);
        let is_turned = match shells[..] {
            [only] => vec![only.volume < 0.0 && !self.is_sheet[0]],
            _ => self.judge(mesh, &shells, two_sided, repairs),
        };
        repairs.inverted_shells += is_turned.iter().filter(|&&is_turned| is_turned).count();
        for (triangle, &shell) in mesh.triangles.iter_mut().zip(&self.of_triangle) {
            if is_turned[shell as usize] {
                triangle.swap(1, 2);
            }
        }
    }

    fn measure(&self, mesh: &Mesh) -> Vec<Shell> {
        let mut shells = Vec::with_capacity(self.count());
        for (&triangle, number) in mesh.triangles.iter().zip(0..) {
            let [a, b, c] = mesh.corners(triangle);
            if self.of(number) == shells.len() {
                shells.push(Shell {
                    volume: 0.0,
                    anchor: a,
                    extremes: [(f64::MIN, number); PROBES],
                });
            }
            let shell = &mut shells[self.of(number)];
            shell.volume += (a - shell.anchor).dot((b - a).cross(c - a)) / 6.0;
            // A lone shell is not probed.
            if self.count() == 1 {
                continue;
            }
            let DVec3 { x, y, z } = a + b + c;
            for (extreme, reach) in shell.extremes.iter_mut().zip([-x, -y, -z, x, y, z]) {
                if reach > extreme.0 {
                    *extreme = (reach, number);
                }
            }
        }
        shells
    }

    /// Whether to turn each shell. They are judged from the largest down, each by those before it.
    fn judge(
        &self,
        mesh: &Mesh,
        shells: &[Shell],
        two_sided: &FxHashSet<u32>,
        repairs: &mut Repairs,
    ) -> Vec<bool> {
        let mut members = vec![Vec::new(); shells.len()];
        self.of_triangle
            .iter()
            .zip(0..)
            .for_each(|(&shell, triangle)| members[shell as usize].push(triangle));
        let size = |shell: usize| {
            if self.is_sheet[shell] {
                f64::INFINITY
            } else {
                shells[shell].volume.abs()
            }
        };
        let mut order: Vec<(u64, usize)> = (0..shells.len())
            .map(|shell| (!size(shell).to_bits(), shell))
            .collect();
        order.sort_unstable();
        let mut probes: Vec<Probe> = order
            .iter()
            .flat_map(|&(_, shell)| shells[shell].probes(mesh))
            .collect();
        let tree = point_tree(probes.iter().map(|probe| probe.point));

        let mut is_turned = vec![false; shells.len()];
        let mut work_left = WORK_PER_TRIANGLE * mesh.triangles.len().clamp(10_000, 5_000_000);
        for (rank, &(_, number)) in order.iter().enumerate() {
            let (shell, own) = (&shells[number], &probes[rank * PROBES..][..PROBES]);
            if !self.is_sheet[number] {
                let corners = shell
                    .extremes
                    .iter()
                    .flat_map(|&(_, triangle)| mesh.triangles[triangle as usize]);
                let may_be_cavity = !corners
                    .into_iter()
                    .all(|vertex| two_sided.contains(&vertex));
                is_turned[number] =
                    if may_be_cavity && own.iter().all(|probe| probe.as_repaired > 0) {
                        own.iter().all(|probe| probe.as_read < 0)
                    } else {
                        shell.volume < 0.0
                    };
                let is_solid = (shell.volume < 0.0) == is_turned[number];
                repairs.overlaps |= is_solid && own.iter().any(|probe| probe.as_repaired > 0);
            }
            let winder = Winder {
                mesh,
                tree: &tree,
                first_probe: (rank + 1) * PROBES,
                is_turned: is_turned[number],
            };
            if winder
                .wind(&members[number], &mut probes, &mut work_left)
                .is_none()
            {
                break;
            }
        }
        is_turned
    }
}

impl Shell {
    fn probes(&self, mesh: &Mesh) -> [Probe; PROBES] {
        let depth = PROBE_DEPTH * self.volume.cbrt();
        self.extremes.map(|(_, triangle)| {
            let [a, b, c] = mesh.corners(mesh.triangles[triangle as usize]);
            // Uneven weights keep the probe from lying straight under another shell's edge.
            let point = 0.319_37 * a + 0.367_88 * b + 0.312_75 * c
                - depth * (b - a).cross(c - a).normalize_or_zero();
            Probe {
                point,
                as_read: 0,
                as_repaired: 0,
            }
        })
    }
}

/// Adds one shell's winding to the probes of the smaller shells, by a ray that goes straight up from each.
struct Winder<'a> {
    mesh: &'a Mesh,
    tree: &'a PointTree,
    first_probe: usize,
    is_turned: bool,
}

impl Winder<'_> {
    /// Nothing if the work ran out.
    fn wind(&self, triangles: &[u32], probes: &mut [Probe], work_left: &mut usize) -> Option<()> {
        let faces = || {
            triangles
                .iter()
                .map(|&triangle| self.mesh.corners(self.mesh.triangles[triangle as usize]))
        };
        let within = |min: DVec3, max: DVec3| {
            self.tree
                .locate_in_envelope(AABB::from_corners(min.into(), max.into()))
        };
        let bounds = faces().fold(Bounds::EMPTY, |bounds, [a, b, c]| {
            bounds.with(a).with(b).with(c)
        });
        let mut wanted = Bounds::EMPTY;
        for found in within(bounds.min, bounds.max) {
            *work_left = work_left.checked_sub(1)?;
            if found.data as usize >= self.first_probe {
                wanted = wanted.with(probes[found.data as usize].point);
            }
        }
        for [a, b, c] in faces() {
            let min = a.min(b).min(c).with_z(f64::MIN).max(wanted.min);
            let max = a.max(b).max(c).min(wanted.max);
            if min.cmpgt(max).any() {
                continue;
            }
            for found in within(min, max) {
                *work_left = work_left.checked_sub(1)?;
                if found.data as usize >= self.first_probe {
                    let probe = &mut probes[found.data as usize];
                    let winding = passes_over(a - probe.point, b - probe.point, c - probe.point);
                    probe.as_read += winding;
                    probe.as_repaired += if self.is_turned { -winding } else { winding };
                }
            }
        }
        Some(())
    }
}

/// 1 if the triangle is straight above the origin and faces up, -1 if it faces down, and 0 if it is elsewhere.
pub fn passes_over(a: DVec3, b: DVec3, c: DVec3) -> i32 {
    let weights = DVec3::new(b.cross(c).z, c.cross(a).z, a.cross(b).z);
    let height = weights.dot(DVec3::new(a.z, b.z, c.z));
    i32::from(weights.min_element() > 0.0 && height > 0.0)
        - i32::from(weights.max_element() < 0.0 && height < 0.0)
}
