//! Objects that place copies of other objects, as 3MF components and AMF constellations do.

use std::rc::Rc;

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::MeshFileError;
use super::build::{Build, BuildItem, Part, Piece};
use super::saved::{Role, SavedObject, SavedProject, SavedVolume};
use crate::geometry::Bounds;
use crate::import::limits::{self, LimitError, MAX_INSTANCES, MAX_MARKS, MAX_NESTING};
use crate::model::Notes;
use crate::model::mesh::{MAX_COORDINATE_MM, Mesh, Repairs};

/// How much of a file is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// What is printed on the plate with this number, from 0, or on all plates.
    Shape(Option<usize>),
    /// Also the paint, and the items that are not printed.
    Project,
}

/// A file as it is written.
pub struct Scene {
    pub objects: Vec<Object>,
    pub items: Vec<Item>,
    /// If a slicer saved it.
    pub project: Option<SavedProject>,
}

#[derive(Default)]
pub struct Object {
    pub saved: SavedObject,
    pub volumes: Vec<Volume>,
    pub children: Vec<Placement>,
}

pub struct Volume {
    pub mesh: Mesh,
    pub saved: Rc<SavedVolume>,
}

/// One use of an object.
#[derive(Clone)]
pub struct Placement {
    pub object: usize,
    pub transform: DAffine3,
    /// Holds for all the meshes that it places, in place of what they say themselves.
    pub saved: Option<Rc<SavedVolume>>,
}

/// A use of an object by the file itself.
pub struct Item {
    pub placement: Placement,
    pub is_printable: bool,
    /// Where the file lists which plate it is on.
    pub plate: Option<usize>,
}

impl Scene {
    /// Finds all the places of each mesh, and repairs it once.
    pub fn into_build(self, wanted: Wanted, notes: &mut Notes) -> Result<Build, MeshFileError> {
        let mut visits = vec![Visit::Ahead; self.objects.len()];
        let placements: Vec<Placement> = self
            .items
            .iter()
            .map(|item| item.placement.clone())
            .collect();
        measure(&self.objects, &placements, 0, &mut visits)?;

        let mut collector = Collector {
            objects: &self.objects,
            wanted,
            room_for_marks: MAX_MARKS,
            meshes: FxHashMap::default(),
            piece_numbers: FxHashMap::default(),
            pieces: Vec::new(),
        };
        let mut items = Vec::new();
        for item in &self.items {
            items.push(BuildItem {
                object: self.original(item.placement.object),
                parts: collector.parts(&item.placement)?,
                is_printable: item.is_printable,
                plate: item.plate,
            });
        }

        let Collector {
            meshes: numbers,
            pieces,
            ..
        } = collector;
        let (mut meshes, mut repairs) = (vec![Mesh::default(); numbers.len()], Repairs::default());
        let mut objects = Vec::new();
        for (index, object) in self.objects.into_iter().enumerate() {
            for (volume, Volume { mut mesh, .. }) in object.volumes.into_iter().enumerate() {
                if let Some(&number) = numbers.get(&MeshKey {
                    object: index,
                    volume,
                }) {
                    mesh.repair(&mut repairs);
                    meshes[number] = mesh;
                }
            }
            objects.push(object.saved);
        }
        for item in &mut items {
            item.parts
                .retain(|part| !meshes[pieces[part.piece].mesh].triangles.is_empty());
            for part in &mut item.parts {
                part.bounds = placed_bounds(&meshes[pieces[part.piece].mesh], &part.transform);
            }
        }
        check_parts(&items, &repairs)?;
        repairs.report(notes);
        Ok(Build {
            meshes,
            pieces,
            objects,
            items,
            project: self.project,
        })
    }

    /// PrusaSlicer 2 writes a further copy as an object with nothing to it but the first as its one component.
    fn original(&self, number: usize) -> usize {
        let Object {
            saved,
            volumes,
            children,
        } = &self.objects[number];
        let is_bare = volumes.is_empty()
            && saved.name.is_empty()
            && saved.values.is_empty()
            && saved.ranges.is_empty()
            && saved.layer_profile.is_empty();
        match children.as_slice() {
            [only] if is_bare && only.saved.is_none() => only.object,
            _ => number,
        }
    }
}

fn placed_bounds(mesh: &Mesh, transform: &DAffine3) -> Bounds {
    Bounds::around(
        mesh.vertices
            .iter()
            .map(|&vertex| transform.transform_point3(vertex)),
    )
}

fn check_parts(items: &[BuildItem], repairs: &Repairs) -> Result<(), MeshFileError> {
    let parts = || items.iter().flat_map(|item| &item.parts);
    let is_near = |part: &Part| {
        part.transform.is_finite()
            && !part.bounds.is_empty()
            && part.bounds.reach() <= MAX_COORDINATE_MM
    };
    if parts().next().is_none() {
        Err(MeshFileError::emptied_by(repairs))
    } else if !parts().any(|part| part.saved.role == Role::Material) {
        Err(MeshFileError::NothingPrintable)
    } else if !parts().all(is_near) {
        Err(MeshFileError::Damaged(
            "a transform puts a part at an impossible distance".into(),
        ))
    } else {
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MeshKey {
    object: usize,
    volume: usize,
}

/// PrusaSlicer 3 can paint one mesh differently in each of its uses.
#[derive(PartialEq, Eq, Hash)]
struct PieceKey {
    mesh: usize,
    painter: *const SavedVolume,
}

/// Numbers the meshes and the pieces in the order of their first use.
struct Collector<'a> {
    objects: &'a [Object],
    wanted: Wanted,
    room_for_marks: usize,
    meshes: FxHashMap<MeshKey, usize>,
    piece_numbers: FxHashMap<PieceKey, usize>,
    pieces: Vec<Piece>,
}

impl Collector<'_> {
    /// Their bounds are left empty, since repair may change those.
    fn parts(&mut self, item: &Placement) -> Result<Vec<Part>, MeshFileError> {
        let (mut parts, mut pending) = (Vec::new(), vec![item.clone()]);
        while let Some(Placement {
            object,
            transform,
            saved,
        }) = pending.pop()
        {
            let Object {
                volumes, children, ..
            } = &self.objects[object];
            for (volume, own) in volumes.iter().enumerate() {
                let saved = saved.as_ref().unwrap_or(&own.saved);
                parts.push(Part {
                    piece: self.piece(MeshKey { object, volume }, own, saved)?,
                    transform,
                    bounds: Bounds::EMPTY,
                    saved: saved.clone(),
                });
            }
            let helper = saved.as_ref().filter(|saved| saved.role != Role::Material);
            pending.extend(children.iter().rev().map(|child| Placement {
                object: child.object,
                transform: transform * child.transform,
                saved: helper.or(child.saved.as_ref()).or(saved.as_ref()).cloned(),
            }));
        }
        Ok(parts)
    }

    fn piece(
        &mut self,
        key: MeshKey,
        own: &Volume,
        saved: &SavedVolume,
    ) -> Result<usize, MeshFileError> {
        let next_mesh = self.meshes.len();
        let mesh = *self.meshes.entry(key).or_insert(next_mesh);
        let painter = if saved.paint.is_empty() {
            &own.saved
        } else {
            saved
        };
        let key = PieceKey { mesh, painter };
        if let Some(&known) = self.piece_numbers.get(&key) {
            return Ok(known);
        }
        let marks = match self.wanted {
            Wanted::Project => painter.paint.marks(&own.mesh, &mut self.room_for_marks)?,
            Wanted::Shape(_) => Vec::new(),
        };
        self.piece_numbers.insert(key, self.pieces.len());
        self.pieces.push(Piece {
            mesh,
            marks,
            has_colours: painter.paint.has_colours,
        });
        Ok(self.pieces.len() - 1)
    }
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
                let Object {
                    volumes, children, ..
                } = &objects[object];
                let mut size = measure(objects, children, depth + 1, visits)?;
                size.triangles += volumes
                    .iter()
                    .map(|volume| volume.mesh.triangles.len() as u64)
                    .sum::<u64>();
                size.instances = size.instances.saturating_add(volumes.len().max(1) as u64);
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
