//! Objects that place copies of other objects, as 3MF components and AMF constellations do.

use glam::DAffine3;

use super::MeshFileError;
use crate::import::limits::{self, LimitError, MAX_INSTANCES, MAX_NESTING};
use crate::model::Notes;
use crate::model::mesh::{Mesh, Meshes, Repairs, Volume, counted};

/// What a mesh is there for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Material,
    /// It is taken away from its object.
    Negative,
    /// It steers another slicer, as support blockers and modifiers do, and is not printed.
    Helper,
}

impl Role {
    /// From a volume's type in PrusaSlicer, Bambu Studio and their relatives.
    pub fn named(name: &str) -> Self {
        match name {
            "NegativeVolume" | "negative_part" => Self::Negative,
            "" | "ModelPart" | "normal_part" => Self::Material,
            _ => Self::Helper,
        }
    }
}

#[derive(Default)]
pub struct Object {
    pub meshes: Vec<(Mesh, Role)>,
    pub children: Vec<Placement>,
}

/// One use of an object.
#[derive(Clone, Copy)]
pub struct Placement {
    pub object: usize,
    pub transform: DAffine3,
    /// Overrides the roles of all the meshes that it places.
    pub role: Option<Role>,
}

/// What an object comes to once all its copies are made.
#[derive(Clone, Copy, Default)]
struct Size {
    triangles: u64,
    instances: u64,
    depth: usize,
}

#[derive(Clone, Copy)]
enum Visit {
    Ahead,
    UnderWay,
    Done(Size),
}

/// Repairs each mesh once and copies it to all its places. Each of `items` becomes one object of the model.
pub fn flatten(
    mut objects: Vec<Object>,
    items: &[Placement],
    notes: &mut Notes,
) -> Result<Meshes, MeshFileError> {
    let mut visits = vec![Visit::Ahead; objects.len()];
    measure(&objects, items, 0, &mut visits)?;

    let mut repairs = Repairs::default();
    for (object, _) in objects
        .iter_mut()
        .zip(visits)
        .filter(|(_, visit)| matches!(visit, Visit::Done(_)))
    {
        object
            .meshes
            .iter_mut()
            .for_each(|(mesh, _)| mesh.repair(&mut repairs));
    }

    let (mut volumes, mut helpers) = (Vec::new(), 0);
    for (&item, number) in items.iter().zip(0..) {
        let mut pending = vec![item];
        while let Some(Placement {
            object,
            transform,
            role,
        }) = pending.pop()
        {
            for (mesh, own_role) in objects[object]
                .meshes
                .iter()
                .filter(|(mesh, _)| !mesh.triangles.is_empty())
            {
                match role.unwrap_or(*own_role) {
                    Role::Helper => helpers += 1,
                    role => {
                        let negative = role == Role::Negative;
                        volumes.push(Volume {
                            mesh: mesh.transformed(&transform),
                            object: number,
                            negative,
                        });
                    }
                }
            }
            pending.extend(
                objects[object]
                    .children
                    .iter()
                    .rev()
                    .map(|child| Placement {
                        object: child.object,
                        transform: transform * child.transform,
                        role: role.filter(|&role| role != Role::Material).or(child.role),
                    }),
            );
        }
    }
    if volumes.iter().all(|volume| volume.negative) {
        let is_empty = helpers == 0 && volumes.is_empty();
        return Err(if is_empty {
            MeshFileError::emptied_by(&repairs)
        } else {
            MeshFileError::NothingPrintable
        });
    }
    repairs.report(notes);
    if helpers > 0 {
        let helpers = counted(helpers, "helper volume");
        notes.warnings.push(format!(
            "Left out {helpers}: modifiers and support shapes are not material and have no effect."
        ));
    }
    Ok(Meshes { volumes })
}

/// Checks the limits without making any copy.
fn measure(
    objects: &[Object],
    placements: &[Placement],
    depth: usize,
    visits: &mut [Visit],
) -> Result<Size, MeshFileError> {
    let mut total = Size::default();
    for &Placement { object, .. } in placements {
        let size = match visits[object] {
            Visit::Done(size) => size,
            Visit::UnderWay => {
                return Err(MeshFileError::Damaged(
                    "an object is nested in itself, in a cycle".into(),
                ));
            }
            Visit::Ahead if depth >= MAX_NESTING => return Err(LimitError::Nesting.into()),
            Visit::Ahead => {
                visits[object] = Visit::UnderWay;
                let Object { meshes, children } = &objects[object];
                let mut size = measure(objects, children, depth + 1, visits)?;
                size.triangles += meshes
                    .iter()
                    .map(|(mesh, _)| mesh.triangles.len() as u64)
                    .sum::<u64>();
                size.instances = size.instances.saturating_add(meshes.len().max(1) as u64);
                size.depth += 1;
                visits[object] = Visit::Done(size);
                size
            }
        };
        total.triangles += size.triangles;
        total.instances = total.instances.saturating_add(size.instances);
        total.depth = total.depth.max(size.depth);
        limits::check_elements(total.triangles)?;
    }
    match total {
        Size { depth: below, .. } if depth + below > MAX_NESTING => Err(LimitError::Nesting.into()),
        Size { instances, .. } if depth == 0 && instances > MAX_INSTANCES => {
            Err(LimitError::Instances.into())
        }
        _ => Ok(total),
    }
}
