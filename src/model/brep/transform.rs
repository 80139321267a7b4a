//! A model under an affine map. Curves and surfaces stay exact, whatever the map.

use glam::DAffine3;

use super::{Brep, Domain, Edge, Face};
use crate::geometry::affine::is_similarity;
use crate::geometry::nurbs::Window;

/// How closely a face's boundary is followed to find the part of its surface to keep, as a share of its size.
const TRIM_SHARE: f64 = 1e-3;

/// The share of a face's parameters that is kept beyond it on each side, so that sections reach its edges.
const MARGIN_SHARE: f64 = 0.1;

impl Brep {
    /// The model under an invertible map. Outside stays outside under a mirror.
    pub fn transformed(&self, affine: &DAffine3) -> Self {
        let edge = |edge: &Edge| Edge {
            curve: edge.curve.transformed(affine),
            ..*edge
        };
        Self {
            vertices: self
                .vertices
                .iter()
                .map(|&vertex| affine.transform_point3(vertex))
                .collect(),
            edges: self.edges.iter().map(edge).collect(),
            faces: (0..self.faces.len())
                .map(|face| self.transformed_face(face, affine))
                .collect(),
            bodies: self.bodies.clone(),
            names: self.names.clone(),
            meshes: self
                .meshes
                .iter()
                .map(|mesh| mesh.transformed(affine))
                .collect(),
        }
    }

    fn transformed_face(&self, index: usize, affine: &DAffine3) -> Face {
        let face = &self.faces[index];
        let surface = if is_similarity(affine) {
            face.surface.transformed(affine)
        } else {
            // Only a face with no extent makes no spline, and then any surface will do.
            face.surface
                .stretched(affine, &|| self.window_around(index))
                .unwrap_or_else(|_| face.surface.transformed(affine))
        };
        let mut moved = Face {
            surface,
            same_sense: face.same_sense,
            loops: face.loops.clone(),
            label: face.label.clone(),
        };
        if affine.matrix3.determinant() < 0.0 {
            moved.flip();
        }
        moved
    }

    /// The parameters of a face with a margin, or a whole period where the margins would come near each other.
    fn window_around(&self, face: usize) -> Window {
        let surface = &self.faces[face].surface;
        let tolerance = TRIM_SHARE * self.face_size(face);
        let domain = Domain::new(self, face, tolerance);
        let (whole, speeds) = (
            surface.window(),
            surface.derivatives(domain.window.centre()),
        );
        let [u, v] = [0, 1].map(|axis| {
            let [from, to] = domain.window.range(axis);
            let doubt = 4.0 * (tolerance + domain.gap) / speeds[axis + 1].length();
            let margin = MARGIN_SHARE * (to - from) + doubt;
            match surface.periods()[axis] {
                Some(period) if to - from + 3.0 * margin >= period => whole.range(axis),
                Some(_) => [from - margin, to + margin],
                None => [
                    (from - margin).max(whole.min[axis]),
                    (to + margin).min(whole.max[axis]),
                ],
            }
        });
        Window::new(u, v)
    }
}
