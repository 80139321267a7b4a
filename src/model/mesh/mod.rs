//! Triangle meshes.

mod clip;
mod face;
#[cfg(test)]
pub mod fixtures;
mod repair;
mod shells;
mod weld;

use glam::{DAffine3, DVec3};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

pub use self::repair::{Forest, OVERLAP_WARNING, Repairs, counted};
pub use self::shells::group_shells;
pub use self::weld::{Welder, edge_hash};
use super::Notes;
use crate::geometry::Bounds;
use crate::sort;

/// No real coordinate is larger, and products of a few of them stay finite.
pub const MAX_COORDINATE_MM: f64 = 1e15;

/// Triangles that share their vertices. Each runs counter-clockwise seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Some of a larger mesh's triangles, with only the vertices that they use.
    pub fn from_part(vertices: &[DVec3], triangles: &[[u32; 3]]) -> Self {
        let (mut kept, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut renumber = |vertex: u32| {
            *numbers.entry(vertex).or_insert_with(|| {
                kept.push(vertices[vertex as usize]);
                kept.len() as u32 - 1
            })
        };
        let triangles = triangles
            .iter()
            .map(|triangle| triangle.map(&mut renumber))
            .collect();
        Self {
            vertices: kept,
            triangles,
        }
    }

    pub fn joined<'a>(meshes: impl Iterator<Item = &'a Self>) -> Self {
        let mut joined = Self::default();
        for mesh in meshes {
            let first = joined.vertices.len() as u32;
            joined.vertices.extend(&mesh.vertices);
            joined.triangles.extend(
                mesh.triangles
                    .iter()
                    .map(|triangle| triangle.map(|vertex| first + vertex)),
            );
        }
        joined
    }

    #[inline]
    pub fn corners(&self, [a, b, c]: [u32; 3]) -> [DVec3; 3] {
        [
            self.vertices[a as usize],
            self.vertices[b as usize],
            self.vertices[c as usize],
        ]
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.vertices.iter().copied())
    }

    /// The mesh under any affine map. Outside stays outside, also in a mirror.
    pub fn transformed(&self, transform: &DAffine3) -> Self {
        let vertices = self
            .vertices
            .iter()
            .map(|&vertex| transform.transform_point3(vertex))
            .collect();
        let mut triangles = self.triangles.clone();
        if transform.matrix3.determinant() < 0.0 {
            triangles
                .iter_mut()
                .for_each(|triangle| triangle.swap(1, 2));
        }
        Self {
            vertices,
            triangles,
        }
    }
}

/// One mesh of a file.
#[derive(Clone, Debug)]
pub struct Volume {
    pub mesh: Mesh,
    /// Volumes with the same number make one object, and follow each other.
    pub object: u32,
    /// Whether it is taken away from its object, not added.
    pub negative: bool,
}

/// All the meshes of a model.
#[derive(Clone, Debug, Default)]
pub struct Meshes {
    pub volumes: Vec<Volume>,
}

/// A face is level if its corners' heights differ by less than this. It covers the rounding of f32 and of text files.
const LEVEL_WITHIN_MM: f64 = 1e-4;
/// Less level area than this at one height is a facet of a curved surface, not a face that anyone drew.
const SMALLEST_FLAT_MM2: f64 = 0.25;

impl Meshes {
    /// Welds and repairs `mesh`, and warns of the repairs that may show in a print.
    pub fn repaired(mut mesh: Mesh, warnings: &mut Vec<String>) -> Self {
        let (mut repairs, mut notes) = (Repairs::default(), Notes::default());
        mesh.repair(&mut repairs);
        repairs.report(&mut notes);
        warnings.extend(notes.warnings);
        Self::single(mesh)
    }

    /// One object of one volume.
    pub fn single(mesh: Mesh) -> Self {
        Self {
            volumes: vec![Volume {
                mesh,
                object: 0,
                negative: false,
            }],
        }
    }

    pub fn triangle_count(&self) -> usize {
        self.volumes
            .iter()
            .map(|volume| volume.mesh.triangles.len())
            .sum()
    }

    /// The box around the material, before negative volumes are taken away.
    pub fn bounds(&self) -> Bounds {
        self.material()
            .map(Mesh::bounds)
            .fold(Bounds::EMPTY, Bounds::union)
    }

    pub fn transformed(&self, affine: &DAffine3) -> Self {
        let moved = |volume: &Volume| Volume {
            mesh: volume.mesh.transformed(affine),
            ..*volume
        };
        Self {
            volumes: self.volumes.iter().map(moved).collect(),
        }
    }

    /// The heights of the level faces, ascending.
    pub fn flat_heights(&self) -> Vec<f64> {
        let mut flats = Vec::new();
        for Volume { mesh, .. } in &self.volumes {
            for [a, b, c] in mesh
                .triangles
                .iter()
                .map(|&triangle| mesh.corners(triangle))
            {
                if (a.z - b.z).abs().max((a.z - c.z).abs()) < LEVEL_WITHIN_MM {
                    flats.push((a.z, (b - a).cross(c - a).z.abs() / 2.0));
                }
            }
        }
        sort::by_number(&mut flats, |flat| flat.0);
        let faces = flats.chunk_by(|a, b| b.0 - a.0 < LEVEL_WITHIN_MM);
        let drawn = faces
            .filter(|face| face.iter().map(|(_, area)| area).sum::<f64>() >= SMALLEST_FLAT_MM2);
        drawn.map(|face| face[face.len() / 2].0).collect()
    }

    /// All the material as one mesh. Negative volumes show only in the layers.
    pub fn display_mesh(&self) -> Mesh {
        Mesh::joined(self.material())
    }

    fn material(&self) -> impl Iterator<Item = &Mesh> {
        self.volumes
            .iter()
            .filter(|volume| !volume.negative)
            .map(|volume| &volume.mesh)
    }
}

/// Points to search by place. Each carries its number.
pub type PointTree = RTree<GeomWithData<[f64; 3], u32>>;

/// The points must be finite.
pub fn point_tree(points: impl Iterator<Item = DVec3>) -> PointTree {
    RTree::bulk_load(
        points
            .zip(0..)
            .map(|(point, number)| GeomWithData::new(point.to_array(), number))
            .collect(),
    )
}
