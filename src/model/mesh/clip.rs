//! Cuts a mesh by a plane.

use super::Mesh;
use crate::geometry::Plane;

impl Mesh {
    /// What lies behind `plane`. A mesh without triangles keeps the points there.
    pub fn clipped(&self, plane: &Plane) -> Self {
        let mut clipped = Self::default();
        if self.triangles.is_empty() {
            let behind = self
                .vertices
                .iter()
                .filter(|&&at| plane.distance(at) <= 0.0);
            clipped.vertices.extend(behind);
        }
        for &triangle in &self.triangles {
            let corners = self.corners(triangle);
            let first = clipped.vertices.len() as u32;
            for index in 0..3 {
                let (from, to) = (corners[index], corners[(index + 1) % 3]);
                let (from_distance, to_distance) = (plane.distance(from), plane.distance(to));
                if from_distance < 0.0 {
                    clipped.vertices.push(from);
                }
                if (from_distance < 0.0) != (to_distance < 0.0) {
                    let share = from_distance / (from_distance - to_distance);
                    clipped.vertices.push(from.lerp(to, share));
                }
            }
            for last in first + 2..clipped.vertices.len() as u32 {
                clipped.triangles.push([first, last - 1, last]);
            }
        }
        clipped
    }
}
