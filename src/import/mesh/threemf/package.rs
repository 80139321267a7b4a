//! Joins the model parts of a package into one scene. A part is read when something first places an object of it.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::find;
use super::part::{self, Part, Reference, Resource};
use super::project::{Component, Metadata, TriangleRange};
use crate::import::archive::Archive;
use crate::import::mesh::MeshFileError;
use crate::import::mesh::saved::SavedVolume;
use crate::import::mesh::scene::{Item, Object, Placement, Scene, Volume};
use crate::import::{limits, text};
use crate::model::mesh::Mesh;

/// `root` is the entry from which `model` was read.
pub fn read(
    archive: &mut Archive,
    root: usize,
    model: Part,
    mut metadata: Metadata,
) -> Result<Scene, MeshFileError> {
    let mut package = Package::new(archive, model.unit_mm);
    package.add(root, model.objects)?;
    let mut items = Vec::new();
    for item in &model.items {
        items.push(Item {
            placement: package.place(root, item, None)?,
            is_printable: item.is_printable,
            plate: item.plate,
        });
    }
    let (mut objects, mut of_other_parts) = (Vec::new(), Metadata::default());
    // Placing a component may read another part, whose objects join the queue.
    while let Some((part, resource)) = package.queue.pop_front() {
        let metadata = if part == root {
            &mut metadata
        } else {
            &mut of_other_parts
        };
        objects.push(package.object(part, resource, metadata)?);
    }
    Ok(Scene {
        objects,
        items,
        project: metadata.project,
    })
}

/// The model parts that have been read so far. A part is named by its entry in the archive.
struct Package<'a, 'bytes> {
    archive: &'a mut Archive<'bytes>,
    /// The root part's unit, which serves for any part that names none.
    unit_mm: f64,
    parts: FxHashSet<usize>,
    /// The number in the scene of each part's objects.
    numbers: FxHashMap<(usize, u32), usize>,
    object_count: usize,
    component_count: u64,
    triangle_count: u64,
    /// The objects whose components are still to be placed, in the order of their numbers.
    queue: VecDeque<(usize, Resource)>,
}

impl<'a, 'bytes> Package<'a, 'bytes> {
    fn new(archive: &'a mut Archive<'bytes>, unit_mm: f64) -> Self {
        let (parts, numbers, queue) = Default::default();
        Self {
            archive,
            unit_mm,
            parts,
            numbers,
            object_count: 0,
            component_count: 0,
            triangle_count: 0,
            queue,
        }
    }

    fn add(&mut self, part: usize, resources: Vec<Resource>) -> Result<(), MeshFileError> {
        self.parts.insert(part);
        for resource in resources {
            if self
                .numbers
                .insert((part, resource.id), self.object_count)
                .is_some()
            {
                return Err(MeshFileError::Damaged(format!(
                    "two objects have the id {}",
                    resource.id
                )));
            }
            self.object_count += 1;
            self.component_count += resource.components.len() as u64;
            self.triangle_count += resource.mesh.triangles.len() as u64;
            self.queue.push_back((part, resource));
        }
        limits::check_instances(self.component_count.max(self.object_count as u64))?;
        Ok(limits::check_elements(self.triangle_count)?)
    }

    fn place(
        &mut self,
        from: usize,
        reference: &Reference,
        saved: Option<SavedVolume>,
    ) -> Result<Placement, MeshFileError> {
        let part = reference
            .path
            .as_ref()
            .map_or(Ok(from), |path| find(self.archive, path))?;
        if !self.parts.contains(&part) {
            let model = part::read(&text::decode(&self.archive.read(part)?), self.unit_mm)?;
            self.add(part, model.objects)?;
        }
        let missing =
            || MeshFileError::Damaged(format!("it places object {}, which it lacks", reference.id));
        let object = *self
            .numbers
            .get(&(part, reference.id))
            .ok_or_else(missing)?;
        Ok(Placement {
            object,
            transform: reference.transform,
            saved: saved.map(Rc::new),
        })
    }

    fn object(
        &mut self,
        part: usize,
        resource: Resource,
        metadata: &mut Metadata,
    ) -> Result<Object, MeshFileError> {
        let Resource {
            id,
            name,
            mesh,
            mut saved,
            components,
        } = resource;
        let mut object = Object {
            saved: metadata.objects.remove(&id).unwrap_or_default(),
            ..Object::default()
        };
        if object.saved.name.is_empty() {
            object.saved.name = name;
        }
        for component in &components {
            let saved = next_use(metadata, id, component.id);
            object.children.push(self.place(part, component, saved)?);
        }
        if mesh.triangles.is_empty() {
            return Ok(object);
        }
        if let Some(ranges) = metadata.ranges.remove(&id) {
            object.volumes = split(&mesh, &saved, ranges).ok_or_else(|| {
                MeshFileError::Damaged(format!(
                    "the volumes of object {id} do not match its triangles"
                ))
            })?;
            return Ok(object);
        }
        // In Bambu Studio's dialect, an object with a mesh of its own is listed as its own part.
        if let Some(listed) = next_use(metadata, id, id) {
            saved = SavedVolume {
                paint: saved.paint,
                ..listed
            };
        }
        object.volumes.push(Volume {
            mesh,
            saved: Rc::new(saved),
        });
        Ok(object)
    }
}

fn next_use(metadata: &mut Metadata, parent: u32, child: u32) -> Option<SavedVolume> {
    metadata
        .components
        .get_mut(&Component { parent, child })?
        .pop_front()
}

/// The volumes that PrusaSlicer 2 joined in one mesh. Nothing, unless they hold as many triangles as it does.
fn split(mesh: &Mesh, whole: &SavedVolume, ranges: Vec<TriangleRange>) -> Option<Vec<Volume>> {
    let (mut volumes, mut unused) = (Vec::new(), mesh.triangles.len());
    for TriangleRange {
        triangles,
        mut saved,
    } in ranges
    {
        let own = mesh.triangles.get(triangles.clone())?;
        unused = unused.checked_sub(own.len())?;
        saved.paint = whole.paint.on(&triangles);
        volumes.push(Volume {
            mesh: Mesh::from_part(&mesh.vertices, own),
            saved: Rc::new(saved),
        });
    }
    (unused == 0).then_some(volumes)
}
