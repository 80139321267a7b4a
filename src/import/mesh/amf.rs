//! AMF (ISO/ASTM 52915), with the additions of Slic3r and PrusaSlicer.

use glam::{DAffine3, DQuat, DVec3, EulerRot};
use rustc_hash::FxHashMap;

use super::scene::{self, Object, Placement, Role};
use super::xml::{self, Walk};
use super::{MeshFileError, check_corners};
use crate::import::{limits, text};
use crate::model::Notes;
use crate::model::mesh::{Mesh, Meshes};

pub fn recognises(head: &str) -> bool {
    head.trim_start().starts_with('<') && head.contains("<amf")
}

/// The meshes, and whether the file declares their unit.
pub fn read(text: &str, notes: &mut Notes) -> Result<(Meshes, bool), MeshFileError> {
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
                    read_object(&mut walk, &mut notes.warnings)?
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

    let mut is_placed = vec![false; objects.len()];
    for (parent, id, transform) in instances {
        let missing = || {
            MeshFileError::Damaged(format!(
                "it places object {}, which it lacks",
                text::excerpt(&id)
            ))
        };
        let object = *by_id.get(&id).ok_or_else(missing)?;
        is_placed[object] = true;
        objects[parent]
            .children
            .extend(transform.map(|transform| Placement {
                object,
                transform,
                role: None,
            }));
    }
    let to_mm = DAffine3::from_scale(DVec3::splat(unit.unwrap_or(1.0)));
    let mut items = Vec::new();
    for object in (0..objects.len()).filter(|&object| !is_placed[object]) {
        // A constellation's instances are objects of their own: one's negative volume does not cut another.
        match objects[object].children.as_slice() {
            [] => items.push(Placement {
                object,
                transform: to_mm,
                role: None,
            }),
            children => items.extend(children.iter().map(|&child| Placement {
                transform: to_mm * child.transform,
                ..child
            })),
        }
    }
    Ok((scene::flatten(objects, &items, notes)?, unit.is_some()))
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
            "volume" => object.meshes.push(read_volume(walk, &vertices)?),
            "normal" | "edge" if !warnings.iter().any(|warning| warning == CURVED) => {
                warnings.push(CURVED.into())
            }
            _ => {}
        }
    }
    Ok(object)
}

fn read_volume(walk: &mut Walk, vertices: &[DVec3]) -> Result<(Mesh, Role), MeshFileError> {
    let level = walk.level();
    let (mut triangles, mut role) = (Vec::new(), Role::Material);
    while let Some(tag) = walk.next_within(level)? {
        if tag.name() == "triangle" {
            let [a, b, c] = read_three(walk, ["v1", "v2", "v3"])?;
            triangles.push([walk.index(a)?, walk.index(b)?, walk.index(c)?]);
            continue;
        }
        match tag.get("type").as_deref() {
            Some("slic3r.volume_type") => role = Role::named(walk.content()),
            Some("slic3r.modifier") if xml::is_true(walk.content()) && role == Role::Material => {
                role = Role::Helper
            }
            _ => {}
        }
    }
    check_corners(triangles.as_flattened(), vertices.len(), 0)?;
    Ok((Mesh::from_part(vertices, &triangles), role))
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

/// Where the instance goes, or nothing if it is marked unprintable.
fn read_instance(walk: &mut Walk) -> Result<Option<DAffine3>, MeshFileError> {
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
    Ok(is_printable.then(|| DAffine3::from_scale_rotation_translation(scale, rotation, shift)))
}
