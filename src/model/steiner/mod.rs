//! Steiner patches: curved triangles whose sides are conic arcs.
//!
//! Patches hold no links to each other. Two are neighbours if they repeat a side bit for bit, which every
//! transformation preserves.

pub mod form;
pub mod mend;
mod patch;
#[cfg(test)]
pub mod shapes;

use glam::DAffine3;
pub use patch::{Bend, Patch, lattice_triangles, off_chord};

use super::mesh::Mesh;
use crate::geometry::Bounds;
use crate::sort;

/// All the patches of a model.
#[derive(Clone, Debug, Default)]
pub struct Steiner {
    pub bodies: Vec<Body>,
}

/// Closed surfaces that are added or taken away together.
#[derive(Clone, Debug, Default)]
pub struct Body {
    pub patches: Vec<Patch>,
    /// Bodies with the same number make one object.
    pub object: u32,
    /// Whether it is taken away from its object, not added.
    pub negative: bool,
}

/// A level face may be out by the rounding of single precision; any more, and gentle slopes would count as level.
const LEVEL_MM: f64 = 1e-4;

/// The 3D view gets a coarser tolerance sooner than more triangles than this, which a phone can still turn.
const MAX_DISPLAY_TRIANGLES: usize = 2_000_000;

impl From<Vec<Patch>> for Steiner {
    fn from(patches: Vec<Patch>) -> Self {
        Self {
            bodies: vec![Body {
                patches,
                ..Body::default()
            }],
        }
    }
}

impl Steiner {
    pub fn patches(&self) -> impl Iterator<Item = &Patch> {
        self.bodies.iter().flat_map(|body| &body.patches)
    }

    fn material(&self) -> impl Iterator<Item = &Patch> {
        self.bodies
            .iter()
            .filter(|body| !body.negative)
            .flat_map(|body| &body.patches)
    }

    pub fn bounds(&self) -> Bounds {
        let corners = Bounds::around(self.material().flat_map(|patch| patch.corners));
        let grow = |bounds: Bounds, patch: &Patch| {
            if bounds.union(patch.hull()) == bounds {
                bounds
            } else {
                bounds.union(patch.bounds())
            }
        };
        self.material().fold(corners, grow)
    }

    pub fn transformed(&self, affine: &DAffine3) -> Self {
        let moved = |body: &Body| Body {
            patches: body
                .patches
                .iter()
                .map(|patch| patch.transformed(affine))
                .collect(),
            ..*body
        };
        Self {
            bodies: self.bodies.iter().map(moved).collect(),
        }
    }

    pub fn flat_heights(&self) -> Vec<f64> {
        let is_level = |hull: &Bounds| {
            hull.size().z <= LEVEL_MM && hull.size().truncate().min_element() > LEVEL_MM
        };
        let mut heights: Vec<f64> = self
            .patches()
            .map(Patch::hull)
            .filter(is_level)
            .map(|hull| hull.min.z)
            .collect();
        sort::numbers(&mut heights);
        heights.dedup_by(|next, kept| *next - *kept <= LEVEL_MM);
        heights
    }

    /// Triangles within about `tolerance`. Neighbours may divide a side differently and leave a crack that wide.
    pub fn display_mesh(&self, tolerance: f64) -> Mesh {
        let most_steps = ((MAX_DISPLAY_TRIANGLES / self.material().count().max(1)) as f64)
            .sqrt()
            .max(1.0);
        let mut mesh = Mesh::default();
        for patch in self.material() {
            // Halving the step quarters the sag.
            let steps = ((patch.bulge() / tolerance).sqrt().ceil().min(most_steps) as u32).max(1);
            let first = mesh.vertices.len() as u32;
            mesh.vertices.extend(patch.lattice(steps));
            mesh.triangles.extend(
                lattice_triangles(steps).map(|triangle| triangle.map(|index| first + index)),
            );
        }
        mesh
    }
}
