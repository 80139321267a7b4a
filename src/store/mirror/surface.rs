//! Closed triangle meshes of volumes, for programs that read nothing else.

use crate::model::Geometry;
use crate::model::mesh::Volume;
use crate::project::PosedVolume;

/// How far triangles may stray from a curved surface. No printer shows less.
const TOLERANCE_MM: f64 = 0.01;
/// A very large model gets a coarser mesh, which bounds the number of its triangles.
const LEAST_RELATIVE_TOLERANCE: f64 = 5e-5;

/// Each mesh has at least one triangle.
pub fn of(posed: &PosedVolume) -> Vec<Volume> {
    let size = posed.bounds.size().max_element();
    let tolerance = TOLERANCE_MM.max(LEAST_RELATIVE_TOLERANCE * size);
    let mut volumes = match &*posed.geometry {
        Geometry::Mesh(meshes) => meshes.volumes.clone(),
        other => vec![Volume {
            mesh: other.display_mesh(tolerance),
            object: 0,
            negative: false,
        }],
    };
    for volume in &mut volumes {
        for cut in &posed.cuts {
            volume.mesh = volume.mesh.clipped(cut);
        }
    }
    volumes.retain(|volume| !volume.mesh.triangles.is_empty());
    volumes
}
