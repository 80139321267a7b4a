//! Triangles on exact faces. No section is ever cut from them.

mod face;
mod layout;
mod spacing;
mod stitch;
#[cfg(test)]
mod tests;

use glam::DVec2;

use self::face::FaceMesh;
use self::spacing::Fineness;
use super::brep::Brep;
use super::mesh::Mesh;
use crate::parallel;

/// The turn of one side in the 3D view. At twice this a small hole shows its corners.
const DISPLAY_TURN: f64 = 0.26;

/// The turn of one side of any other mesh, which a quadratic can still follow.
const COARSE_TURN: f64 = 0.75;

/// The stretch of an edge that the side of a triangle stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Side {
    pub edge: usize,
    /// The edge's parameters at the side's first and second corner.
    pub parameters: [f64; 2],
}

/// Where on the exact model a triangle lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facet {
    pub face: usize,
    /// The surface's parameters at each corner, with no seam between them.
    pub at: [DVec2; 3],
    /// Side `i` runs from corner `i` to the next.
    pub sides: [Option<Side>; 3],
}

/// Triangles that share their vertices wherever their faces share an edge.
#[derive(Clone, Debug, Default)]
pub struct Tessellation {
    pub mesh: Mesh,
    /// One for each triangle.
    pub facets: Vec<Facet>,
    /// The faces whose loops cross themselves or enclose nothing, so that their triangles may leave an opening.
    pub failed: Vec<usize>,
}

/// Triangles within about `tolerance` of the model. Faces share no vertices, so smooth shading keeps edges sharp.
pub fn display_mesh(brep: &Brep, tolerance: f64) -> Mesh {
    let faces = face_meshes(
        brep,
        &all_faces(brep),
        Fineness {
            tolerance,
            turn: DISPLAY_TURN,
        },
    );
    Mesh::joined(faces.iter().map(|face| &face.mesh).chain(&brep.meshes))
}

/// Outward triangles within about `tolerance` of the faces of all bodies. [`Brep::meshes`] are not among them.
pub fn watertight(brep: &Brep, tolerance: f64) -> Tessellation {
    stitch::stitch(
        brep,
        &face_meshes(
            brep,
            &all_faces(brep),
            Fineness {
                tolerance,
                turn: COARSE_TURN,
            },
        ),
    )
}

/// One mesh for each of `faces`, with few triangles.
pub fn coarse_meshes(brep: &Brep, faces: &[usize], tolerance: f64) -> Vec<Mesh> {
    face_meshes(
        brep,
        faces,
        Fineness {
            tolerance,
            turn: COARSE_TURN,
        },
    )
    .into_iter()
    .map(|face| face.mesh)
    .collect()
}

fn all_faces(brep: &Brep) -> Vec<usize> {
    brep.bodies
        .iter()
        .flat_map(|body| body.faces.iter().copied())
        .collect()
}

fn face_meshes(brep: &Brep, faces: &[usize], fineness: Fineness) -> Vec<FaceMesh> {
    let mut samples = vec![Vec::new(); brep.edges.len()];
    for coedge in faces.iter().flat_map(|&face| brep.faces[face].coedges()) {
        if samples[coedge.edge].is_empty() {
            samples[coedge.edge] = spacing::along_edge(&brep.edges[coedge.edge], fineness);
        }
    }
    parallel::map(faces.len(), &|index| {
        FaceMesh::new(brep, faces[index], &samples, fineness)
    })
}
