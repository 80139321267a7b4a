//! What slicers add to a 3MF package to say which meshes are the part.
//!
//! PrusaSlicer and SuperSlicer join an object's volumes in one mesh and list their ranges of triangles. Bambu Studio
//! and OrcaSlicer make each volume a component, and list those and the plates.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::import::archive::Archive;
use crate::import::mesh::MeshFileError;
use crate::import::mesh::scene::Role;
use crate::import::mesh::xml::{self, Tag, Walk};
use crate::import::text;

const CONFIG_PATHS: [&str; 3] = [
    "Metadata/model_settings.config",
    "Metadata/Slic3r_PE_model.config",
    "Metadata/Slic3r_model.config",
];

/// Objects are named by their id in the root part.
#[derive(Default)]
pub struct Project {
    /// Whether a slicer saved the package, so that Z = 0 is its bed.
    pub is_present: bool,
    /// Each object's ranges of triangles.
    pub volumes: FxHashMap<u32, Vec<(RangeInclusive<usize>, Role)>>,
    /// By object and component. An object that uses one mesh several times has a role for each use, in order.
    pub components: FxHashMap<(u32, u32), VecDeque<Role>>,
    /// The plates that hold anything.
    pub plates: Vec<Plate>,
}

pub struct Plate {
    pub name: String,
    /// An object, and which of its build items is meant.
    pub instances: Vec<(u32, u32)>,
}

pub fn read(archive: &mut Archive) -> Result<Project, MeshFileError> {
    let mut project = Project::default();
    let Some(entry) = CONFIG_PATHS.iter().find_map(|path| archive.find(path)) else {
        return Ok(project);
    };
    project.is_present = true;
    let bytes = archive.read(entry)?;
    let text = text::decode(&bytes);
    let mut walk = Walk::new(&text);
    let (document, mut object, mut plate_count) = (walk.level(), 0, 0);
    while let Some(tag) = walk.next_within(document)? {
        let index = |name| walk.index(&tag.get(name).unwrap_or_default());
        match tag.name() {
            "object" => object = index("id")?,
            "volume" => {
                let range = index("firstid")? as usize..=index("lastid")? as usize;
                project
                    .volumes
                    .entry(object)
                    .or_default()
                    .push((range, read_volume_role(&mut walk)?));
            }
            "part" => {
                let role = Role::named(&tag.get("subtype").unwrap_or_default());
                project
                    .components
                    .entry((object, index("id")?))
                    .or_default()
                    .push_back(role);
            }
            "plate" => {
                plate_count += 1;
                project.plates.push(read_plate(&mut walk, plate_count)?);
            }
            _ => {}
        }
    }
    project.plates.retain(|plate| !plate.instances.is_empty());
    Ok(project)
}

fn read_volume_role(walk: &mut Walk) -> Result<Role, MeshFileError> {
    let (level, mut role, mut is_modifier) = (walk.level(), None, false);
    while let Some(tag) = walk.next_within(level)? {
        match setting(&tag) {
            (key, value) if key == "volume_type" => role = Some(Role::named(&value)),
            (key, value) if key == "modifier" => is_modifier = xml::is_true(&value),
            _ => {}
        }
    }
    Ok(role.unwrap_or(if is_modifier {
        Role::Helper
    } else {
        Role::Material
    }))
}

fn read_plate(walk: &mut Walk, number: usize) -> Result<Plate, MeshFileError> {
    let level = walk.level();
    let mut plate = Plate {
        name: format!("Plate {number}"),
        instances: Vec::new(),
    };
    while let Some(tag) = walk.next_within(level)? {
        let (key, value) = setting(&tag);
        match (key.as_str(), plate.instances.last_mut()) {
            _ if tag.name() == "model_instance" => plate.instances.push((0, 0)),
            ("plater_name", _) if !value.is_empty() => plate.name = text::excerpt(&value),
            ("object_id", Some((object, _))) => *object = walk.index(&value)?,
            ("instance_id", Some((_, instance))) => *instance = walk.index(&value)?,
            _ => {}
        }
    }
    Ok(plate)
}

fn setting(tag: &Tag) -> (String, String) {
    (
        tag.get("key").unwrap_or_default(),
        tag.get("value").unwrap_or_default(),
    )
}
