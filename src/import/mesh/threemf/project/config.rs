//! The list of objects, volumes and plates, as PrusaSlicer 2 and Bambu Studio write it.

use super::{Component, Metadata, ObjectCopy, TriangleRange};
use crate::import::mesh::MeshFileError;
use crate::import::mesh::saved::{Role, SavedObject, SavedPlate, SavedProject, SavedVolume};
use crate::import::mesh::xml::{Tag, Walk};

pub fn read(
    text: &str,
    metadata: &mut Metadata,
    project: &mut SavedProject,
) -> Result<(), MeshFileError> {
    let mut walk = Walk::new(text);
    let document = walk.level();
    while let Some(tag) = walk.next_within(document)? {
        match tag.name() {
            "object" => {
                let id = walk.index_in(&tag, "id")?;
                let object = read_object(&mut walk, id, metadata)?;
                metadata.objects.insert(id, object);
            }
            "plate" => {
                let number = project.plates.len();
                *project.plate(number) = read_plate(&mut walk, number, metadata)?;
            }
            _ => {}
        }
    }
    Ok(())
}

fn read_object(
    walk: &mut Walk,
    id: u32,
    metadata: &mut Metadata,
) -> Result<SavedObject, MeshFileError> {
    let (level, mut object) = (walk.level(), SavedObject::default());
    while let Some(tag) = walk.next_within(level)? {
        match tag.name() {
            "metadata" => object.take(attribute(&tag, "key"), attribute(&tag, "value")),
            "volume" => {
                let first = walk.index_in(&tag, "firstid")? as usize;
                let last = walk.index_in(&tag, "lastid")? as usize;
                let range = TriangleRange {
                    triangles: first..=last,
                    saved: read_volume(walk, Role::Material)?,
                };
                metadata.ranges.entry(id).or_default().push(range);
            }
            "part" => {
                let component = Component {
                    parent: id,
                    child: walk.index_in(&tag, "id")?,
                };
                let saved = read_volume(walk, Role::named(&attribute(&tag, "subtype")))?;
                metadata
                    .components
                    .entry(component)
                    .or_default()
                    .push_back(saved);
            }
            _ => {}
        }
    }
    Ok(object)
}

fn read_volume(walk: &mut Walk, role: Role) -> Result<SavedVolume, MeshFileError> {
    let level = walk.level();
    let mut volume = SavedVolume {
        role,
        ..SavedVolume::default()
    };
    while let Some(tag) = walk.next_within(level)? {
        if tag.name() == "metadata" {
            volume.take(attribute(&tag, "key"), attribute(&tag, "value"));
        }
    }
    Ok(volume)
}

fn read_plate(
    walk: &mut Walk,
    number: usize,
    metadata: &mut Metadata,
) -> Result<SavedPlate, MeshFileError> {
    let (level, mut plate) = (walk.level(), SavedPlate::default());
    while let Some(tag) = walk.next_within(level)? {
        if tag.name() == "model_instance" {
            metadata.plates.entry(read_copy(walk)?).or_insert(number);
            continue;
        }
        let (key, value) = (attribute(&tag, "key"), attribute(&tag, "value"));
        match key.as_str() {
            "plater_name" => plate.name = value,
            "print_sequence" | "spiral_mode" => plate.values.push((key, value)),
            _ => {}
        }
    }
    Ok(plate)
}

fn read_copy(walk: &mut Walk) -> Result<ObjectCopy, MeshFileError> {
    let (level, mut copy) = (walk.level(), ObjectCopy::default());
    while let Some(tag) = walk.next_within(level)? {
        match attribute(&tag, "key").as_str() {
            "object_id" => copy.object = walk.index_in(&tag, "value")?,
            "instance_id" => copy.number = walk.index_in(&tag, "value")?,
            _ => {}
        }
    }
    Ok(copy)
}

fn attribute(tag: &Tag, name: &str) -> String {
    tag.get(name).unwrap_or_default()
}
