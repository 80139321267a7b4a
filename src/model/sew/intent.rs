//! Tells the open shells that were meant as solids, however much of their surface is missing.

use rustc_hash::FxHashMap;

use super::enclosure::measure;
use super::rays::Triangle;
use super::rims::{Plane, points_on};
use super::shells::Shell;
use crate::model::brep::Brep;

/// Faces are flat if their volume over their area is less than this share of their size, which is a file's rounding.
const FLAT_SHARE: f64 = 1e-6;

/// What the file says of its faces.
pub struct Declared {
    /// For each face, the solid that it is part of.
    pub solid_of: Vec<Option<usize>>,
    /// Whether it has any solids, closed ones included.
    pub has_solids: bool,
}

/// What is known of an open shell before any ray is cast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    Unknown,
    /// It bounds material, even if rays get out of it.
    Wall,
    /// It also faces outwards, so it needs no rays.
    OutwardWall,
}

impl Declared {
    /// The solid that all the faces of a shell are part of.
    pub fn solid(&self, shell: &Shell) -> Option<usize> {
        let mut solids = shell.faces.iter().map(|&(face, _)| self.solid_of[face]);
        let first = solids.next()??;
        solids.all(|solid| solid == Some(first)).then_some(first)
    }

    /// The shells of a solid that is not flat are walls. So are cups in a file without solids, which are turned
    /// outwards.
    pub fn intents(
        &self,
        brep: &Brep,
        shells: &mut [Shell],
        triangles: &mut [Vec<Triangle>],
    ) -> Vec<Intent> {
        let volumes = self.volumes(shells, triangles);
        let mut intents = vec![Intent::Unknown; shells.len()];
        for (index, shell) in shells.iter_mut().enumerate() {
            if shell.closed {
                continue;
            }
            if let Some(&volume) = self.solid(shell).and_then(|solid| volumes.get(&solid)) {
                let is_outward = volume > 0.0 && shell.is_as_read();
                intents[index] = if is_outward {
                    Intent::OutwardWall
                } else {
                    Intent::Wall
                };
            } else if !self.has_solids
                && let Some(volume) = cup_volume(brep, shell, &triangles[index])
            {
                intents[index] = Intent::Wall;
                if volume < 0.0 {
                    shell.flip();
                    for triangle in &mut triangles[index] {
                        triangle.corners.reverse();
                    }
                }
            }
        }
        intents
    }

    /// The signed volume within the open shells of each solid, unless they are flat.
    fn volumes(&self, shells: &[Shell], triangles: &[Vec<Triangle>]) -> FxHashMap<usize, f64> {
        let mut by_solid: FxHashMap<usize, Vec<Triangle>> = FxHashMap::default();
        for (shell, triangles) in shells.iter().zip(triangles) {
            if let (false, Some(solid)) = (shell.closed, self.solid(shell)) {
                by_solid.entry(solid).or_default().extend(triangles);
            }
        }
        let mut volumes = FxHashMap::default();
        for (solid, triangles) in by_solid {
            let (volume, area) = measure(&triangles);
            if volume.abs() > FLAT_SHARE * area * area.sqrt() {
                volumes.insert(solid, volume);
            }
        }
        volumes
    }
}

/// The signed volume of a shell that one flat face would close, if it has any.
fn cup_volume(brep: &Brep, shell: &Shell, triangles: &[Triangle]) -> Option<f64> {
    let rim = points_on(brep, brep.free_edges(&shell.indices()).into_iter());
    let lid = Plane::through(&rim)?;
    let volume: f64 = triangles
        .iter()
        .map(|triangle| (triangle.corners[0] - lid.origin()).dot(triangle.normal()) / 6.0)
        .sum();
    let (_, area) = measure(triangles);
    let least_depth = 2.0 * lid.deviation + FLAT_SHARE * area.sqrt();
    (volume.abs() > least_depth * area).then_some(volume)
}
