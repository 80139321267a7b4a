//! Takes a model apart into its solids.
//!
//! Saved projects name a solid by its index, so the order is part of their format: solids come in the order in which
//! their bodies, or the first triangles, patches or points of their outer shells, stand in the file.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Geometry;
use super::brep::{self, Brep};
use super::mesh::{Forest, Mesh, Meshes, Volume, group_shells};
use super::steiner::{self, Patch, Steiner};

/// How closely triangles follow a shell of patches to tell what is inside it, as a share of its size.
const SHELL_TOLERANCE: f64 = 1e-3;

/// One connected piece of a model, with its cavities.
#[derive(Clone, Debug)]
pub struct Solid {
    /// What the file calls it.
    pub name: Option<String>,
    pub geometry: Arc<Geometry>,
}

impl Geometry {
    /// Its solids, where they lie in the model. A model of one piece gives none.
    pub fn solids(&self) -> Vec<Solid> {
        let pieces: Vec<Self> = match self {
            Self::Brep(brep) => return split_brep(brep),
            Self::Mesh(meshes) => split_meshes(meshes).into_iter().map(Self::Mesh).collect(),
            Self::Steiner(all) => split_steiner(all).into_iter().map(Self::Steiner).collect(),
            Self::Cloud(cloud) => cloud.pieces().into_iter().map(Self::Cloud).collect(),
        };
        if pieces.len() < 2 {
            return Vec::new();
        }
        pieces
            .into_iter()
            .map(|geometry| Solid {
                name: None,
                geometry: Arc::new(geometry),
            })
            .collect()
    }
}

fn split_meshes(meshes: &Meshes) -> Vec<Meshes> {
    let mut solids = Vec::new();
    for (index, volume) in meshes.volumes.iter().enumerate() {
        if volume.negative {
            continue;
        }
        let shells = volume.mesh.shells();
        for group in group_shells(&shells) {
            let mesh = Mesh::joined(group.iter().map(|&shell| &shells[shell]));
            let bounds = mesh.bounds();
            let cutters = meshes.volumes[index..]
                .iter()
                .take_while(|other| other.object == volume.object)
                .filter(|other| other.negative && other.mesh.bounds().overlaps(bounds));
            let mut volumes = vec![Volume { mesh, ..*volume }];
            volumes.extend(cutters.cloned());
            solids.push(Meshes { volumes });
        }
    }
    solids
}

fn split_steiner(steiner: &Steiner) -> Vec<Steiner> {
    let mut solids = Vec::new();
    for (index, body) in steiner.bodies.iter().enumerate() {
        if body.negative {
            continue;
        }
        let shells = patch_shells(&body.patches);
        let meshes: Vec<Mesh> = shells
            .iter()
            .map(|shell| shell.display_mesh(SHELL_TOLERANCE * shell.bounds().size().length()))
            .collect();
        for group in group_shells(&meshes) {
            let patches = group.iter().flat_map(|&shell| shells[shell].patches());
            let mut bodies = vec![steiner::Body {
                patches: patches.copied().collect(),
                ..*body
            }];
            let cutters = steiner.bodies[index..]
                .iter()
                .take_while(|other| other.object == body.object)
                .filter(|other| other.negative);
            bodies.extend(cutters.cloned());
            solids.push(Steiner { bodies });
        }
    }
    solids
}

/// The sets of patches that hang together by their corners.
fn patch_shells(patches: &[Patch]) -> Vec<Steiner> {
    let mut forest = Forest::new(patches.len());
    let mut first_at_corner = FxHashMap::default();
    for (patch, number) in patches.iter().zip(0..) {
        for corner in patch.corners {
            // Adding zero makes -0 and +0 the same key.
            let key = (corner + 0.0).to_array().map(f64::to_bits);
            forest.join(number, *first_at_corner.entry(key).or_insert(number), false);
        }
    }
    let mut shells: Vec<Vec<Patch>> = Vec::new();
    for (patch, shell) in patches.iter().zip(forest.into_numbers()) {
        shells.resize_with(shells.len().max(shell as usize + 1), Vec::new);
        shells[shell as usize].push(*patch);
    }
    shells.into_iter().map(Steiner::from).collect()
}

fn split_brep(brep: &Brep) -> Vec<Solid> {
    if brep.bodies.len() + brep.meshes.len() < 2 {
        return Vec::new();
    }
    let bodies = brep.bodies.iter().map(|body| Solid {
        name: body
            .faces
            .iter()
            .find_map(|&face| brep.names.get(&brep.faces[face].label))
            .cloned(),
        geometry: Arc::new(Geometry::Brep(body_alone(brep, body))),
    });
    let meshes = brep.meshes.iter().map(|mesh| Solid {
        name: None,
        geometry: Arc::new(Geometry::Brep(Brep {
            meshes: vec![mesh.clone()],
            ..Brep::default()
        })),
    });
    bodies.chain(meshes).collect()
}

/// One body, with only the faces, edges and vertices that it uses.
fn body_alone(brep: &Brep, body: &brep::Body) -> Brep {
    let mut alone = Brep::default();
    let (mut new_edges, mut new_vertices) = (FxHashMap::default(), FxHashMap::default());
    for &face in &body.faces {
        let mut face = brep.faces[face].clone();
        for coedge in face.loops.iter_mut().flatten() {
            coedge.edge = *new_edges.entry(coedge.edge).or_insert_with(|| {
                alone.edges.push(brep.edges[coedge.edge].clone());
                alone.edges.len() - 1
            });
        }
        alone.faces.push(face);
    }
    for end in alone.edges.iter_mut().flat_map(|edge| &mut edge.ends) {
        *end = *new_vertices.entry(*end).or_insert_with(|| {
            alone.vertices.push(brep.vertices[*end]);
            alone.vertices.len() - 1
        });
    }
    let mut body = body.clone();
    body.faces = (0..alone.faces.len()).collect();
    alone.bodies.push(body);
    alone
}
