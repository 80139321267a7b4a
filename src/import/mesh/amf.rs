//! AMF (ISO/ASTM 52915), with the additions of Slic3r and PrusaSlicer.

use std::rc::Rc;

use glam::{DAffine3, DQuat, DVec3, EulerRot};
use rustc_hash::FxHashMap;

use super::saved::{Dialect, SavedProject, SavedVolume};
use super::scene::{Item, Object, Placement, Scene, Volume};
use super::xml::{self, Tag, Walk};
use super::{MeshFileError, check_corners};
use crate::import::{limits, text};
use crate::model::mesh::Mesh;

pub fn recognises(head: &str) -> bool {
    head.trim_start().starts_with('<') && head.contains("<amf")
}

/// The scene, and whether the file declares its unit.
pub fn read(text: &str, warnings: &mut Vec<String>) -> Result<(Scene, bool), MeshFileError> {
    limits::check_occurrences(text, "<triangle>")?;
    let mut walk = Walk::new(text);
    let document = walk.level();
    let (mut unit, mut objects, mut by_id, mut instances) =
        (None, Vec::new(), FxHashMap::default(), Vec::new());
    while let Some(tag) = walk.next_within(document)? {
        match tag.name() {
            "amf" => {
                unit = tag
                    .get("unit")
                    .or_else(|| tag.get("units"))
                    .as_deref()
                    .map(xml::unit_mm)
                    .transpose()?
            }
            "object" | "constellation" => {
                // PrusaSlicer gives its constellation the id of an object.
                by_id
                    .entry(tag.get("id").unwrap_or_default())
                    .or_insert(objects.len());
                objects.push(if tag.name() == "object" {
                    read_object(&mut walk, warnings)?
                } else {
                    Object::default()
                });
            }
            "instance" if !objects.is_empty() => {
                instances.push((
                    objects.len() - 1,
                    tag.get("objectid").unwrap_or_default(),
                    read_instance(&mut walk)?,
                ));
            }
            _ => {}
        }
    }

    let mut copies: Vec<Vec<Item>> = objects.iter().map(|_| Vec::new()).collect();
    let mut is_placed = vec![false; objects.len()];
    for (parent, id, instance) in instances {
        let object = *by_id.get(&id).ok_or_else(|| {
            let id = text::excerpt(&id);
            MeshFileError::Damaged(format!("it places object {id}, which it lacks"))
        })?;
        is_placed[object] = true;
        let item = item(object, instance);
        if item.is_printable {
            objects[parent].children.push(item.placement.clone());
        }
        copies[parent].push(item);
    }
    let to_mm = DAffine3::from_scale(DVec3::splat(unit.unwrap_or(1.0)));
    let mut items = Vec::new();
    for (object, copies) in copies
        .into_iter()
        .enumerate()
        .filter(|&(object, _)| !is_placed[object])
    {
        if copies.is_empty() {
            items.push(item(
                object,
                Instance {
                    transform: to_mm,
                    is_printable: true,
                },
            ));
        }
        // A constellation's instances are objects of their own: one's negative volume does not cut another.
        for mut copy in copies {
            copy.placement.transform = to_mm * copy.placement.transform;
            items.push(copy);
        }
    }
    // Slic3r dropped every object onto the bed, wherever the file has it.
    let project = text.contains("slic3r.").then(|| SavedProject {
        has_bed: false,
        ..SavedProject::new(Dialect::Prusa)
    });
    Ok((
        Scene {
            objects,
            items,
            project,
        },
        unit.is_some(),
    ))
}

struct Instance {
    transform: DAffine3,
    is_printable: bool,
}

fn item(object: usize, instance: Instance) -> Item {
    Item {
        placement: Placement {
            object,
            transform: instance.transform,
            saved: None,
        },
        is_printable: instance.is_printable,
        plate: None,
    }
}

/// The key of an entry of metadata that holds a name, or one of Slic3r's values.
fn metadata_key(tag: &Tag) -> Option<String> {
    let kind = tag.get("type")?;
    match kind.strip_prefix("slic3r.") {
        Some(key) => Some(key.into()),
        None => kind.eq_ignore_ascii_case("name").then(|| "name".into()),
    }
}

fn read_object(walk: &mut Walk, warnings: &mut Vec<String>) -> Result<Object, MeshFileError> {
    const CURVED: &str = "The file's curved triangles were read as flat ones.";
    let level = walk.level();
    let (mut vertices, mut object) = (Vec::new(), Object::default());
    while let Some(tag) = walk.next_within(level)? {
        match tag.name() {
            "coordinates" => {
                let [x, y, z] = read_three(walk, ["x", "y", "z"])?;
                vertices.push(DVec3::new(
                    walk.number(x)?,
                    walk.number(y)?,
                    walk.number(z)?,
                ));
                limits::check_elements(vertices.len() as u64)?;
            }
            "volume" => object.volumes.push(read_volume(walk, &vertices)?),
            "metadata" => {
                if let Some(key) = metadata_key(&tag) {
                    object.saved.take(key, walk.text());
                }
            }
            "normal" | "edge" if !warnings.iter().any(|warning| warning == CURVED) => {
                warnings.push(CURVED.into())
            }
            _ => {}
        }
    }
    Ok(object)
}

fn read_volume(walk: &mut Walk, vertices: &[DVec3]) -> Result<Volume, MeshFileError> {
    let level = walk.level();
    let (mut triangles, mut saved) = (Vec::new(), SavedVolume::default());
    while let Some(tag) = walk.next_within(level)? {
        if tag.name() == "triangle" {
            let [a, b, c] = read_three(walk, ["v1", "v2", "v3"])?;
            triangles.push([walk.index(a)?, walk.index(b)?, walk.index(c)?]);
            continue;
        }
        if let Some(key) = metadata_key(&tag) {
            saved.take(key, walk.text());
        }
    }
    check_corners(triangles.as_flattened(), vertices.len(), 0)?;
    Ok(Volume {
        mesh: Mesh::from_part(vertices, &triangles),
        saved: Rc::new(saved),
    })
}

/// The text of three named children.
fn read_three<'a>(walk: &mut Walk<'a>, names: [&str; 3]) -> Result<[&'a str; 3], MeshFileError> {
    let (level, mut contents) = (walk.level(), [""; 3]);
    while let Some(tag) = walk.next_within(level)? {
        if let Some(at) = names.iter().position(|&name| name == tag.name()) {
            contents[at] = walk.content();
        }
    }
    Ok(contents)
}

fn read_instance(walk: &mut Walk) -> Result<Instance, MeshFileError> {
    let level = walk.level();
    let (mut shift, mut turn, mut scale) = (DVec3::ZERO, DVec3::ZERO, DVec3::ONE);
    // The standard has degrees and no scale. Slic3r and its heirs write a scale, and radians.
    let (mut is_in_radians, mut is_printable) = (false, true);
    while let Some(tag) = walk.next_within(level)? {
        let (name, content) = (tag.name(), walk.content());
        let axis = ['x', 'y', 'z']
            .iter()
            .position(|&axis| name.ends_with(axis));
        is_in_radians |= name.starts_with("scale");
        match (name.trim_end_matches(['x', 'y', 'z']), axis) {
            ("delta", Some(axis)) => shift[axis] = walk.number(content)?,
            ("r", Some(axis)) => turn[axis] = walk.number(content)?,
            ("scale" | "mirror", Some(axis)) => scale[axis] *= walk.number(content)?,
            ("scale", None) => scale *= walk.number(content)?,
            ("printable", None) => is_printable = xml::is_true(content),
            _ => {}
        }
    }
    let turn = if is_in_radians {
        turn
    } else {
        turn.map(f64::to_radians)
    };
    let rotation = DQuat::from_euler(EulerRot::ZYX, turn.z, turn.y, turn.x);
    Ok(Instance {
        transform: DAffine3::from_scale_rotation_translation(scale, rotation, shift),
        is_printable,
    })
}
