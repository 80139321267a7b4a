//! A 3MF or AMF file with its nesting undone: repaired meshes, and the items that place them.

use std::rc::Rc;

use glam::DAffine3;

use super::MeshFileError;
use super::saved::{Role, SavedObject, SavedProject, SavedVolume, has_settings};
use crate::geometry::Bounds;
use crate::model::Mark;
use crate::model::mesh::{Mesh, Meshes, Volume, counted};

/// Slicers leave off what is under the bed. Less than this is only the rounding of a part that stands on it.
pub const LEAST_SUNK_MM: f64 = 0.05;

pub struct Build {
    /// Repair may have emptied some, and no part uses those.
    pub meshes: Vec<Mesh>,
    pub pieces: Vec<Piece>,
    pub objects: Vec<SavedObject>,
    pub items: Vec<BuildItem>,
    /// If a slicer saved it.
    pub project: Option<SavedProject>,
}

/// A mesh with its paint.
pub struct Piece {
    /// An index into the build's meshes.
    pub mesh: usize,
    pub marks: Vec<Mark>,
    pub has_colours: bool,
}

/// One placed copy of an object.
pub struct BuildItem {
    /// An index into the build's objects. Items with the same one have the same parts, but for their place.
    pub object: usize,
    pub parts: Vec<Part>,
    pub is_printable: bool,
    /// Where the file lists which plate it is on.
    pub plate: Option<usize>,
}

/// One use of a piece.
#[derive(Clone)]
pub struct Part {
    /// An index into the build's pieces.
    pub piece: usize,
    /// From the mesh's coordinates to the file's.
    pub transform: DAffine3,
    /// In the file's coordinates.
    pub bounds: Bounds,
    pub saved: Rc<SavedVolume>,
}

/// The box around those of `parts` that are material.
pub fn material_bounds<'a>(parts: impl IntoIterator<Item = &'a Part>) -> Bounds {
    let material = parts
        .into_iter()
        .filter(|part| part.saved.role == Role::Material);
    material.fold(Bounds::EMPTY, |all, part| all.union(part.bounds))
}

impl Build {
    /// The box around all that is printed.
    pub fn bounds(&self) -> Bounds {
        material_bounds(self.printed().flat_map(|item| &item.parts))
    }

    /// Copies each mesh to all its printed places, and warns of all that a bare shape cannot hold.
    pub fn flatten(&self, warnings: &mut Vec<String>) -> Result<Meshes, MeshFileError> {
        let (mut volumes, mut helpers) = (Vec::new(), 0);
        for (item, object) in self.printed().zip(0..) {
            for part in &item.parts {
                match part.saved.role {
                    Role::Material | Role::Negative => volumes.push(Volume {
                        mesh: self.meshes[self.pieces[part.piece].mesh]
                            .transformed(&part.transform),
                        object,
                        negative: part.saved.role == Role::Negative,
                    }),
                    _ => helpers += 1,
                }
            }
        }
        if volumes.iter().all(|volume| volume.negative) {
            return Err(MeshFileError::NothingPrintable);
        }
        if helpers > 0 {
            let helpers = counted(helpers, "helper volume");
            warnings.push(format!(
                "Left out {helpers}: modifiers and support shapes are not material, and act only when the file is sliced as a project."
            ));
        }
        let sunk = -self.bounds().min.z;
        if self.project.as_ref().is_some_and(|project| project.has_bed) && sunk > LEAST_SUNK_MM {
            warnings.push(format!(
                "The project sinks the model {sunk:.2} mm into the bed. The geometry alone is taken whole."
            ));
        }
        let lost = match (self.has_events(), self.has_own_settings()) {
            (true, true) => "pauses, colour changes and settings by object",
            (true, false) => "pauses and colour changes",
            (false, true) => "settings by object",
            (false, false) => return Ok(Meshes { volumes }),
        };
        warnings.push(format!(
            "This is the geometry alone: the file's {lost} act only when it is sliced as a project."
        ));
        Ok(Meshes { volumes })
    }

    fn printed(&self) -> impl Iterator<Item = &BuildItem> {
        self.items.iter().filter(|item| item.is_printable)
    }

    fn has_events(&self) -> bool {
        let Some(project) = &self.project else {
            return false;
        };
        let has_any = project
            .plates
            .values()
            .any(|plate| !plate.events.is_empty());
        self.printed().any(|item| match item.plate {
            Some(number) => project
                .plates
                .get(&number)
                .is_some_and(|plate| !plate.events.is_empty()),
            None => has_any,
        })
    }

    fn has_own_settings(&self) -> bool {
        self.printed().any(|item| {
            let object = &self.objects[item.object];
            has_settings(&object.values)
                || !object.ranges.is_empty()
                || !object.layer_profile.is_empty()
                || item
                    .parts
                    .iter()
                    .any(|part| has_settings(&part.saved.values))
        })
    }
}
