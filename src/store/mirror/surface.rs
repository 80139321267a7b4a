//! Closed triangle meshes of volumes, for programs that read nothing else.

use glam::DVec3;

use crate::geometry::polyline::simplify_ring;
use crate::geometry::{Bounds, Plane, Region};
use crate::model::Geometry;
use crate::model::mesh::{Mesh, Meshes, Repairs, Volume};
use crate::project::PosedVolume;
use crate::section::{self, Cut};

/// How far triangles may stray from a curved surface. No printer shows less.
const TOLERANCE_MM: f64 = 0.01;
/// A very large model gets a coarser mesh, which bounds the number of its triangles.
const LEAST_RELATIVE_TOLERANCE: f64 = 5e-5;
/// A scan's steps are as high as a usual layer, so they hardly show in a print.
const STEP_MM: f64 = 0.2;
/// A taller scan gets higher steps. Each takes as long as a layer does to cut.
const MOST_STEPS: f64 = 250.0;

/// Each mesh has at least one triangle.
pub fn of(posed: &PosedVolume) -> Vec<Volume> {
    let size = posed.bounds.size().max_element();
    let tolerance = TOLERANCE_MM.max(LEAST_RELATIVE_TOLERANCE * size);
    let geometry = &*posed.geometry;
    let mut meshes = match geometry {
        Geometry::Mesh(meshes) => meshes.clone(),
        Geometry::Cloud(_) => Meshes::single(stacked(geometry, posed.bounds, 2.0 * tolerance)),
        Geometry::Brep(_) | Geometry::Steiner(_) => {
            // Each face has vertices of its own until they are welded.
            let mut mesh = geometry.display_mesh(tolerance);
            mesh.repair(&mut Repairs::default());
            Meshes::single(mesh)
        }
    };
    for volume in &mut meshes.volumes {
        for cut in &posed.cuts {
            volume.mesh = volume.mesh.clipped(cut);
        }
    }
    meshes
        .volumes
        .retain(|volume| !volume.mesh.triangles.is_empty());
    meshes.volumes
}

/// A scan has no triangles, so its sections are stacked as slabs. One that cannot be cut gives an empty mesh.
fn stacked(scan: &Geometry, bounds: Bounds, tolerance: f64) -> Mesh {
    let count = (bounds.size().z / STEP_MM).ceil().clamp(1.0, MOST_STEPS);
    let step = bounds.size().z / count;
    if step == 0.0 {
        return Mesh::default();
    }
    let height = |steps: f64| bounds.min.z + steps * step;
    let middles: Vec<f64> = (0..count as usize)
        .map(|index| height(index as f64 + 0.5))
        .collect();
    let cut = Cut {
        touches: false,
        ..Cut::new(&middles, tolerance)
    };
    let sections = section::cut(scan, &cut, &mut Vec::new()).unwrap_or_default();
    let mut slabs = Vec::new();
    for (index, section) in sections.iter().enumerate() {
        let (bottom, top) = (height(index as f64), height(index as f64 + 1.0));
        slabs.push(slab(&section.regions, bottom, top, tolerance));
    }
    Mesh::joined(slabs.iter())
}

fn slab(regions: &[Region], bottom: f64, top: f64, tolerance: f64) -> Mesh {
    let mut walls = Mesh::default();
    for ring in regions.iter().flat_map(Region::rings) {
        let ring = simplify_ring(ring, tolerance);
        if ring.len() < 3 {
            continue;
        }
        let (first, count) = (walls.vertices.len() as u32, ring.len() as u32);
        walls.vertices.extend(
            ring.iter()
                .flat_map(|point| [point.extend(bottom), point.extend(top)]),
        );
        for corner in 0..count {
            let (from, to) = (first + 2 * corner, first + 2 * ((corner + 1) % count));
            walls
                .triangles
                .extend([[from, to, to + 1], [from, to + 1, from + 1]]);
        }
    }
    // Clipping the walls at their own ends takes nothing away, and caps them.
    walls
        .clipped(&Plane::through(top * DVec3::Z, DVec3::Z))
        .clipped(&Plane::through(bottom * DVec3::Z, DVec3::NEG_Z))
}
