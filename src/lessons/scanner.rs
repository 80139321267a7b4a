//! Stands in for a 3D scanner, so that the lesson on point clouds runs on any surface.

use glam::{DVec2, DVec3};

use crate::model::mesh::Mesh;

/// Enough for a small part's walls, and few enough to see one by one.
const POINTS: usize = 40_000;
/// Steps of this size never repeat, and fill a square evenly (the R2 sequence).
const STRIDE: DVec2 = DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2);

/// Points spread evenly over the triangles.
pub fn scan(mesh: &Mesh) -> Vec<DVec3> {
    let triangles = || {
        mesh.triangles
            .iter()
            .map(|triangle| triangle.map(|corner| mesh.vertices[corner as usize]))
    };
    let area = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).length();
    let area_each = triangles().map(area).sum::<f64>() / POINTS as f64;
    let (mut points, mut covered) = (Vec::with_capacity(POINTS), 0.0);
    for [a, b, c] in triangles() {
        covered += area([a, b, c]);
        while (points.len() as f64 + 0.5) * area_each < covered {
            let square = (STRIDE * points.len() as f64).fract();
            let inside = if square.element_sum() > 1.0 {
                1.0 - square
            } else {
                square
            };
            points.push(a + inside.x * (b - a) + inside.y * (c - a));
        }
    }
    points
}
