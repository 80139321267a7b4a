//! Watertight patches from a CAD model, a mesh or other patches.

mod arcs;
mod refine;
#[cfg(test)]
mod tests;

use crate::model::Geometry;
use crate::model::brep::Brep;
use crate::model::mesh::{Mesh, counted};
use crate::model::steiner::{Patch, Steiner, mend};
use crate::model::tessellate::{Tessellation, watertight};

/// Why a model cannot become watertight patches.
#[derive(Debug, thiserror::Error)]
pub enum ConvertError {
    #[error(
        "a point cloud has no surface to convert; slice it as it is, or make a mesh of it first"
    )]
    Cloud,
    #[error(
        "the model has negative volumes, which would become material in a .nurqs file; subtract them first"
    )]
    NegativeVolume,
    #[error("the surface is not watertight: {} without a neighbour. Close it in a modeller, or slice it as it is", counted(*.0, "edge"))]
    Open(usize),
    #[error(
        "the outline of face {0} crosses itself, so its patches would leave an opening; slice the model as it is"
    )]
    Face(String),
    #[error("the model has no surface to convert")]
    Empty,
    #[error("that tolerance would take more than {} million patches; use a coarser one", refine::MAX_PATCHES / 1_000_000)]
    TooManyPatches,
}

/// The first triangles stray by at most this share of the model, or the chords of narrow faces would often cross.
const COARSEST_SHARE: f64 = 0.01;

/// A tessellation whose chords cross is tried again this many times finer, which takes about as many more triangles.
const FINER: f64 = 6.0;
const RETRIES: usize = 3;

/// Watertight patches within `tolerance` of `geometry`. Solids that overlap stay so, and are read as their union.
pub fn convert(
    geometry: &Geometry,
    tolerance: f64,
    warnings: &mut Vec<String>,
) -> Result<Steiner, ConvertError> {
    let patches: Vec<Patch> = match geometry {
        Geometry::Cloud(_) => return Err(ConvertError::Cloud),
        Geometry::Mesh(meshes) if meshes.volumes.iter().any(|volume| volume.negative) => {
            return Err(ConvertError::NegativeVolume);
        }
        Geometry::Steiner(steiner) if steiner.bodies.iter().any(|body| body.negative) => {
            return Err(ConvertError::NegativeVolume);
        }
        Geometry::Mesh(meshes) => meshes
            .volumes
            .iter()
            .flat_map(|volume| flat_patches(&volume.mesh))
            .collect(),
        Geometry::Steiner(steiner) => steiner.patches().copied().collect(),
        Geometry::Brep(brep) => solids(brep, tolerance, warnings)?,
    };
    match mend::open_sides(&patches) {
        0 if patches.is_empty() => Err(ConvertError::Empty),
        0 => Ok(patches.into()),
        open => Err(ConvertError::Open(open)),
    }
}

fn flat_patches(mesh: &Mesh) -> impl Iterator<Item = Patch> {
    mesh.triangles
        .iter()
        .map(|&triangle| Patch::flat(mesh.corners(triangle)))
}

fn solids(
    brep: &Brep,
    tolerance: f64,
    warnings: &mut Vec<String>,
) -> Result<Vec<Patch>, ConvertError> {
    let mut faces = refine::patches(brep, coarse_triangles(brep)?, tolerance, warnings)?;
    let mut patches = Vec::new();
    for body in &brep.bodies {
        let first = patches.len();
        body.faces
            .iter()
            .for_each(|&face| patches.append(&mut faces[face]));
        // Files disagree on which way a void's faces point, and some get single faces wrong.
        mend::orient_by_nesting(&mut patches[first..]);
    }
    patches.extend(brep.meshes.iter().flat_map(flat_patches));
    Ok(patches)
}

/// The coarsest tessellation that closes the model's closed bodies, or else the finest.
fn coarse_triangles(brep: &Brep) -> Result<Tessellation, ConvertError> {
    let mut chord_error = COARSEST_SHARE * brep.bounds().size().max_element();
    let mut tessellation = watertight(brep, chord_error);
    for _ in 0..RETRIES {
        let cannot_close = brep.bodies.iter().any(|body| !body.closed);
        if tessellation.failed.is_empty() && (cannot_close || tessellation.mesh.is_closed()) {
            break;
        }
        chord_error /= FINER;
        tessellation = watertight(brep, chord_error);
    }
    match tessellation.failed.first() {
        Some(&face) => Err(ConvertError::Face(brep.faces[face].label.clone())),
        None => Ok(tessellation),
    }
}
