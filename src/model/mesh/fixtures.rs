//! Meshes for tests to build on.

use glam::DVec3;
use proptest::test_runner::{Config, RngSeed};

use super::Mesh;

/// Its triangles come in pairs: bottom, top, front, back, left, right.
pub fn cuboid(min: [f64; 3], max: [f64; 3]) -> Mesh {
    let corner = |bits: usize| {
        DVec3::from([0, 1, 2].map(|axis| {
            if bits >> axis & 1 == 0 {
                min[axis]
            } else {
                max[axis]
            }
        }))
    };
    let mut mesh = Mesh {
        vertices: (0..8).map(corner).collect(),
        triangles: Vec::new(),
    };
    for face in [
        [0, 2, 3, 1],
        [4, 5, 7, 6],
        [0, 1, 5, 4],
        [2, 6, 7, 3],
        [0, 4, 6, 2],
        [1, 3, 7, 5],
    ] {
        mesh.add_face(&face);
    }
    mesh
}

pub fn inverted(mut mesh: Mesh) -> Mesh {
    mesh.triangles
        .iter_mut()
        .for_each(|triangle| triangle.swap(1, 2));
    mesh
}

pub fn joined(meshes: &[Mesh]) -> Mesh {
    Mesh::joined(meshes.iter())
}

/// The same triangles with no vertex shared, as STL stores them.
pub fn soup(mesh: &Mesh) -> Mesh {
    Mesh {
        vertices: mesh
            .triangles
            .iter()
            .flat_map(|&triangle| mesh.corners(triangle))
            .collect(),
        triangles: (0..mesh.triangles.len() as u32)
            .map(|at| [3 * at, 3 * at + 1, 3 * at + 2])
            .collect(),
    }
}

pub fn volume(mesh: &Mesh) -> f64 {
    mesh.triangles
        .iter()
        .map(|&triangle| mesh.corners(triangle))
        .map(|[a, b, c]| a.dot(b.cross(c)) / 6.0)
        .sum()
}

/// Property tests that run the same cases every time.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
