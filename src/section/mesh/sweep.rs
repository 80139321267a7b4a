//! Sorts the triangles into the layers that they reach, in time linear in the triangles and their crossings.

use std::ops::Range;

use glam::DVec3;

use super::MeshCutError;
use crate::model::mesh::{Mesh, Meshes};
use crate::parallel;
use crate::section::Cut;

/// Each crossing takes up to 24 bytes, so more would not leave the browser's 4 GB enough for toolpaths.
pub const MAX_CROSSINGS: u64 = 60_000_000;

/// A level plane. A vertex within `snap` of it lies in it, and counts as below: the section is the one just above.
#[derive(Clone, Copy)]
pub struct Plane {
    pub z: f64,
    snap: f64,
}

impl Plane {
    pub fn is_under(self, point: DVec3) -> bool {
        self.z < point.z - self.snap
    }

    pub fn is_over(self, point: DVec3) -> bool {
        self.z > point.z + self.snap
    }
}

/// A triangle that a plane meets.
#[derive(Clone, Copy, Default)]
pub struct Met {
    pub volume: u32,
    pub triangle: u32,
}

/// For each layer, the triangles that its plane meets, in the model's order.
pub struct Sweep<'a> {
    heights: &'a [f64],
    snap: f64,
    /// Where each layer ends in `met`.
    ends: Vec<usize>,
    met: Vec<Met>,
}

impl<'a> Sweep<'a> {
    pub fn new(model: &Meshes, cut: &Cut<'a>) -> Result<Self, MeshCutError> {
        // A face drawn at 0.3 is stored a little higher or lower, and must still count as at 0.3.
        let rounding = model.bounds().reach() * f64::from(f32::EPSILON);
        let mut sweep = Self {
            heights: cut.heights,
            snap: rounding.min(cut.tolerance / 10.0),
            ends: Vec::new(),
            met: Vec::new(),
        };
        let levels: Vec<_> = model
            .volumes
            .iter()
            .map(|volume| sweep.levels(&volume.mesh, cut.touches))
            .collect();
        let each_span = |visit: &mut dyn FnMut(Met, Range<usize>)| {
            for ((volume, levels), number) in model.volumes.iter().zip(&levels).zip(0..) {
                for (&[a, b, c], triangle) in volume.mesh.triangles.iter().zip(0..) {
                    let (a, b, c) = (levels[a as usize], levels[b as usize], levels[c as usize]);
                    let span = a[0].min(b[0]).min(c[0]) as usize..a[1].max(b[1]).max(c[1]) as usize;
                    if !span.is_empty() {
                        visit(
                            Met {
                                volume: number,
                                triangle,
                            },
                            span,
                        );
                    }
                }
            }
        };

        let mut changes = vec![0i64; cut.heights.len() + 1];
        each_span(&mut |_, span| {
            changes[span.start] += 1;
            changes[span.end] -= 1;
        });
        let (mut active, mut total) = (0, 0);
        for change in changes {
            sweep.ends.push(total as usize);
            active += change;
            total += active as u64;
        }
        if total > MAX_CROSSINGS {
            return Err(MeshCutError::TooManyCrossings(total));
        }

        // Each layer's end starts at its beginning and moves up as the layer fills.
        sweep.met = vec![Met::default(); total as usize];
        each_span(&mut |met, span| {
            for end in &mut sweep.ends[span] {
                sweep.met[*end] = met;
                *end += 1;
            }
        });
        Ok(sweep)
    }

    pub fn plane(&self, layer: usize) -> Plane {
        Plane {
            z: self.heights[layer],
            snap: self.snap,
        }
    }

    pub fn met(&self, layer: usize) -> &[Met] {
        &self.met[layer.checked_sub(1).map_or(0, |below| self.ends[below])..self.ends[layer]]
    }

    /// For each vertex, how many planes are under it, and that again with those through it if `touches` are sought.
    fn levels(&self, mesh: &Mesh, touches: bool) -> Vec<[u32; 2]> {
        let plane = |z: f64| Plane { z, snap: self.snap };
        let level = |&vertex: &DVec3| {
            let under = self.heights.partition_point(|&z| plane(z).is_under(vertex));
            let through = self.heights[under..]
                .iter()
                .take_while(|&&z| touches && !plane(z).is_over(vertex))
                .count();
            [under as u32, (under + through) as u32]
        };
        let mut levels = Vec::with_capacity(mesh.vertices.len());
        let of_run = |run: Range<usize>| mesh.vertices[run].iter().map(level).collect::<Vec<_>>();
        parallel::stream_runs(mesh.vertices.len(), &of_run, &mut |run| levels.extend(run));
        levels
    }
}
