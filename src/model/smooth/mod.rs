//! Turns other models into Steiner patches.
//!
//! Smoothing keeps a mesh's vertices and triangles and bends its edges. It groups coplanar triangles into facets,
//! recognises the cylinders, cones, spheres and tori that they were cut from, treats what is left as flat or freely
//! curved, and lays each edge on the surfaces to both sides of it.

mod convert;
mod edges;
mod facets;
mod fit;
mod freeform;
mod primitive;
mod recognise;
mod seeds;
#[cfg(test)]
mod tests;

pub use self::convert::{ConvertError, convert};
use self::facets::{Facets, Hinge};
use self::seeds::{LEAST_EVIDENCE, UNEVEN};
use super::mesh::{Meshes, Volume};
use super::steiner::{Body, Steiner};

/// A smoothed mesh.
pub struct Smoothed {
    pub steiner: Steiner,
    /// The largest distance between the patches and the triangles that they replace.
    pub moved_mm: f64,
}

/// Facets that turn by more than this are corners, whatever the setting: those of an octagon are meant to show.
const FACETING_RADIANS: f64 = 35f64.to_radians();

/// Facets that stray less than this from their curve are lost in the print's own roughness.
const VISIBLE_SAG_MM: f64 = 0.025;

/// A mesh with more triangles than this was exported finely, and searching it would delay every large file's opening.
const MOST_FACETED_TRIANGLES: usize = 100_000;

/// Patches on the same vertices as `meshes`. Facets that meet at more than `crease_radians` keep their sharp edge.
pub fn smooth(meshes: &Meshes, crease_radians: f64) -> Smoothed {
    // A polygon that turns by exactly the crease angle would otherwise be rounded here and there, as rounding falls.
    let crease_radians = crease_radians * 1.002;
    let mut smoothed = Smoothed {
        steiner: Steiner::default(),
        moved_mm: 0.0,
    };
    for &Volume {
        ref mesh,
        object,
        negative,
    } in &meshes.volumes
    {
        let facets = Facets::new(mesh, crease_radians);
        let patches = edges::patches(&facets);
        smoothed.moved_mm = smoothed.moved_mm.max(edges::moved(&facets, &patches));
        smoothed.steiner.bodies.push(Body {
            patches,
            object,
            negative,
        });
    }
    smoothed
}

/// Whether smoothing would make a difference that shows in a print.
pub fn looks_faceted(meshes: &Meshes) -> bool {
    meshes
        .volumes
        .iter()
        .filter(|volume| volume.mesh.triangles.len() <= MOST_FACETED_TRIANGLES)
        .any(|volume| {
            let facets = Facets::new(&volume.mesh, FACETING_RADIANS);
            let shows =
                |hinge: &&Hinge| hinge.sag() >= VISIBLE_SAG_MM && hinge.unevenness() <= UNEVEN;
            let steps = (0..facets.all.len())
                .filter(|&facet| facets.hinges(facet).iter().filter(shows).count() >= 2);
            steps.count() >= LEAST_EVIDENCE
        })
}
