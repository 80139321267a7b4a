//! 3MF: the core specification, the production extension, and slicers' projects.

mod part;
mod project;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use self::part::{Reference, Resource};
use self::project::{Plate, Project};
use super::MeshFileError;
use super::scene::{self, Object, Placement, Role};
use super::xml::Walk;
use crate::import::archive::{Archive, ArchiveError};
use crate::import::{limits, text};
use crate::model::Notes;
use crate::model::mesh::{Mesh, Meshes, counted};

pub fn recognises(archive: &Archive) -> bool {
    archive.names.iter().any(|name| has_ending(name, ".model"))
        || (archive.find(RELATIONSHIPS).is_some()
            && archive.names.iter().any(|name| name.starts_with("3D/")))
}

/// The meshes on one plate or on all, and the plates' names where there are several.
pub fn read(
    archive: &mut Archive,
    plate: Option<usize>,
    notes: &mut Notes,
) -> Result<(Meshes, Vec<String>), MeshFileError> {
    let root = find_root(archive)?;
    let mut project = project::read(archive)?;
    let model = part::read(&text::decode(&archive.read(root)?), 1.0)?;
    if model.items.is_empty() {
        let is_sliced = archive.names.iter().any(|name| has_ending(name, ".gcode"));
        return Err(if is_sliced {
            MeshFileError::OnlyGcode
        } else {
            MeshFileError::NoTriangles
        });
    }
    let (items, plates) = choose_items(model.items, &project.plates, plate, &mut notes.warnings)?;

    let mut package = Package::new(archive, model.unit_mm);
    package.add(root, model.objects)?;
    let items = items
        .iter()
        .map(|item| package.place(root, item, None))
        .collect::<Result<Vec<_>, _>>()?;
    let mut objects = Vec::new();
    // Placing a component may read another part, whose objects join the queue.
    while let Some((part, resource)) = package.queue.pop_front() {
        let mut other_part = Project::default();
        objects.push(package.object(
            part,
            resource,
            if part == root {
                &mut project
            } else {
                &mut other_part
            },
        )?);
    }
    let meshes = scene::flatten(objects, &items, notes)?;
    let sunk = -meshes.bounds().min.z;
    if project.is_present && sunk > LEAST_SUNK_MM {
        notes.warnings.push(format!(
            "The project sinks the model {sunk:.2} mm into the bed. Here it is printed whole."
        ));
    }
    Ok((meshes, plates))
}

/// Slicers leave off what is under the bed. Less than this is only the rounding of a part that stands on it.
const LEAST_SUNK_MM: f64 = 0.05;

const RELATIONSHIPS: &str = "_rels/.rels";

fn has_ending(name: &str, ending: &str) -> bool {
    name.to_ascii_lowercase().ends_with(ending)
}

/// The entry that the package's relationships name as its model, or failing that the usual one.
fn find_root(archive: &mut Archive) -> Result<usize, MeshFileError> {
    let mut path = String::from("3D/3dmodel.model");
    if let Some(entry) = archive.find(RELATIONSHIPS) {
        let bytes = archive.read(entry)?;
        let text = text::decode(&bytes);
        let mut walk = Walk::new(&text);
        let document = walk.level();
        while let Some(tag) = walk.next_within(document)? {
            if tag
                .get("Type")
                .is_some_and(|kind| has_ending(&kind, "/3dmodel"))
            {
                path = tag.get("Target").unwrap_or(path);
                break;
            }
        }
    }
    find(archive, &path)
}

fn find(archive: &Archive, path: &str) -> Result<usize, MeshFileError> {
    archive
        .find(path)
        .ok_or_else(|| ArchiveError::Missing(text::excerpt(path)).into())
}

/// The printable items on the `asked` plate, and the names of the plates that have any, if there are several.
fn choose_items(
    items: Vec<Reference>,
    plates: &[Plate],
    asked: Option<usize>,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Reference>, Vec<String>), MeshFileError> {
    let (total, mut copies) = (items.len(), FxHashMap::<u32, u32>::default());
    let numbered = items.into_iter().map(|item| {
        let copy = *copies
            .entry(item.id)
            .and_modify(|copy| *copy += 1)
            .or_default();
        ((item.id, copy), item)
    });
    let mut items: Vec<_> = numbered.filter(|(_, item)| item.is_printable).collect();
    if items.is_empty() {
        return Err(MeshFileError::NothingPrintable);
    } else if items.len() < total {
        warnings.push(format!(
            "Left out {} marked unprintable.",
            counted(total - items.len(), "item")
        ));
    }

    let printable: FxHashSet<(u32, u32)> = items.iter().map(|(instance, _)| *instance).collect();
    let plates: Vec<&Plate> = plates
        .iter()
        .filter(|plate| plate.instances.iter().any(|at| printable.contains(at)))
        .collect();
    let count = plates.len().max(1);
    match asked {
        Some(asked) if asked >= count => return Err(MeshFileError::NoSuchPlate { asked, count }),
        Some(asked) if !plates.is_empty() => {
            let chosen: FxHashSet<(u32, u32)> = plates[asked].instances.iter().copied().collect();
            let before = items.len();
            items.retain(|(instance, _)| chosen.contains(instance));
            if count > 1 {
                warnings.push(format!(
                    "The project has {count} plates. This is only \"{}\".",
                    plates[asked].name
                ));
            } else if items.len() < before {
                warnings.push(format!(
                    "Left out {} beside the plate.",
                    counted(before - items.len(), "item")
                ));
            }
        }
        None if count > 1 => warnings.push(format!(
            "The project has {count} plates, which are printed one at a time."
        )),
        _ => {}
    }
    let names = plates
        .iter()
        .filter(|_| count > 1)
        .map(|plate| plate.name.clone())
        .collect();
    Ok((items.into_iter().map(|(_, item)| item).collect(), names))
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
        role: Option<Role>,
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
            role,
        })
    }

    fn object(
        &mut self,
        part: usize,
        resource: Resource,
        project: &mut Project,
    ) -> Result<Object, MeshFileError> {
        let Resource {
            id,
            mesh,
            components,
            is_helper,
        } = resource;
        let mut object = Object::default();
        for component in &components {
            let role = project
                .components
                .get_mut(&(id, component.id))
                .and_then(VecDeque::pop_front);
            object.children.push(self.place(part, component, role)?);
        }
        let Some(volumes) = project
            .volumes
            .remove(&id)
            .filter(|_| !mesh.triangles.is_empty())
        else {
            object.meshes.push((
                mesh,
                if is_helper {
                    Role::Helper
                } else {
                    Role::Material
                },
            ));
            return Ok(object);
        };
        let mut unused = mesh.triangles.len();
        let misfit = || {
            MeshFileError::Damaged(format!(
                "the volumes of object {id} do not match its triangles"
            ))
        };
        for (range, role) in volumes {
            let triangles = mesh.triangles.get(range).ok_or_else(misfit)?;
            unused = unused.checked_sub(triangles.len()).ok_or_else(misfit)?;
            object
                .meshes
                .push((Mesh::from_part(&mesh.vertices, triangles), role));
        }
        if unused == 0 {
            Ok(object)
        } else {
            Err(misfit())
        }
    }
}
