//! One model part of a 3MF package: its objects and its build.

use std::borrow::Cow;

use glam::{DAffine3, DVec3};

use super::cura;
use crate::import::mesh::paint::Brush;
use crate::import::mesh::saved::{Role, SavedVolume};
use crate::import::mesh::xml::{self, Tag, Walk};
use crate::import::mesh::{MeshFileError, check_corners};
use crate::import::{limits, text};
use crate::model::mesh::Mesh;

/// A model part, with its lengths in millimetres.
#[derive(Default)]
pub struct Part {
    /// The millimetres in the unit that it was written in.
    pub unit_mm: f64,
    pub objects: Vec<Resource>,
    pub items: Vec<Reference>,
}

/// An object. The specification gives it a mesh or components; Cura gives it both.
#[derive(Default)]
pub struct Resource {
    pub id: u32,
    pub name: String,
    pub mesh: Mesh,
    /// What the object itself says of its mesh.
    pub saved: SavedVolume,
    pub components: Vec<Reference>,
}

/// A component or a build item.
pub struct Reference {
    pub id: u32,
    /// The part that holds the object, where that is not this one.
    pub path: Option<String>,
    pub transform: DAffine3,
    pub is_printable: bool,
    /// Counted from 0. Only Lamella writes it on the item.
    pub plate: Option<usize>,
}

/// The required extensions that leave the shape to the meshes, by a word of their namespace.
const HARMLESS_EXTENSIONS: [&str; 5] = [
    "/core/",
    "/production/",
    "/material/",
    "/trianglesets/",
    "bambulab",
];

pub fn read(text: &str, default_unit_mm: f64) -> Result<Part, MeshFileError> {
    ["<vertex ", "<triangle "]
        .into_iter()
        .try_for_each(|tag| limits::check_occurrences(text, tag))?;
    let mut walk = Walk::new(text);
    let document = walk.level();
    let mut part = Part {
        unit_mm: default_unit_mm,
        ..Part::default()
    };
    while let Some(tag) = walk.next_within(document)? {
        match tag.name() {
            "model" => {
                check_extensions(&tag)?;
                part.unit_mm = tag
                    .get("unit")
                    .map_or(Ok(default_unit_mm), |unit| xml::unit_mm(&unit))?;
            }
            "object" => part
                .objects
                .push(read_object(&mut walk, &tag, part.unit_mm)?),
            "item" => part.items.push(read_reference(&walk, &tag, part.unit_mm)?),
            _ => {}
        }
    }
    Ok(part)
}

fn check_extensions(model: &Tag) -> Result<(), MeshFileError> {
    let required = model.get("requiredextensions").unwrap_or_default();
    for (prefix, namespace) in model.attributes() {
        let is_required = required
            .split_ascii_whitespace()
            .take(64)
            .any(|required| required == prefix);
        if is_required
            && !HARMLESS_EXTENSIONS
                .iter()
                .any(|word| namespace.contains(word))
        {
            let name =
                namespace.trim_start_matches("http://schemas.microsoft.com/3dmanufacturing/");
            return Err(MeshFileError::Unsupported(format!(
                "the 3MF extension \"{}\"",
                text::excerpt(name)
            )));
        }
    }
    Ok(())
}

fn read_object(walk: &mut Walk, tag: &Tag, unit_mm: f64) -> Result<Resource, MeshFileError> {
    let level = walk.level();
    let mut object = Resource {
        id: walk.index_in(tag, "id")?,
        name: text::name(&tag.get("name").unwrap_or_default()),
        ..Resource::default()
    };
    object.saved.name = object.name.clone();
    if let Some("support" | "solidsupport" | "other") = tag.get("type").as_deref() {
        object.saved.role = Role::Other;
    }
    let Mesh {
        vertices,
        triangles,
    } = &mut object.mesh;
    while let Some(tag) = walk.next_within(level)? {
        match tag.name() {
            "vertex" => {
                let [x, y, z] = coordinates(&tag);
                vertices.push(
                    unit_mm * DVec3::new(walk.number(&x)?, walk.number(&y)?, walk.number(&z)?),
                );
                limits::check_elements(vertices.len() as u64)?;
            }
            "triangle" => {
                let mut corners: [Cow<str>; 3] = Default::default();
                for (key, value) in tag.attributes() {
                    if let Some(at) = ["v1", "v2", "v3"].iter().position(|&name| name == key) {
                        corners[at] = value;
                    } else if let Some(brush) = Brush::of_attribute(key) {
                        object.saved.paint.add(triangles.len(), brush, &value)?;
                    }
                }
                let [a, b, c] = corners;
                triangles.push([walk.index(&a)?, walk.index(&b)?, walk.index(&c)?]);
            }
            "component" => object.components.push(read_reference(walk, &tag, unit_mm)?),
            "metadata" => {
                let name = tag.get("name").unwrap_or_default();
                cura::take(&mut object.saved, &name, walk.content());
            }
            // Cura wrote these before it wrote metadata.
            "setting" => {
                let name = format!("cura:{}", tag.get("key").unwrap_or_default());
                cura::take(&mut object.saved, &name, walk.content());
            }
            "beamlattice" => return Err(MeshFileError::Unsupported("3MF beam lattices".into())),
            "booleanshape" => return Err(MeshFileError::Unsupported("3MF boolean shapes".into())),
            _ => {}
        }
    }
    check_corners(triangles.as_flattened(), vertices.len(), 0)?;
    cura::finish(&mut object.saved);
    Ok(object)
}

fn coordinates<'a>(tag: &'a Tag) -> [Cow<'a, str>; 3] {
    let mut values: [Cow<str>; 3] = Default::default();
    for (key, value) in tag.attributes() {
        if let Some(at) = ["x", "y", "z"].iter().position(|&name| name == key) {
            values[at] = value;
        }
    }
    values
}

fn read_reference(walk: &Walk, tag: &Tag, unit_mm: f64) -> Result<Reference, MeshFileError> {
    let mut transform = DAffine3::IDENTITY;
    if let Some(matrix) = tag.get("transform").filter(|matrix| !matrix.is_empty()) {
        let numbers: Option<Vec<f64>> = matrix
            .split_ascii_whitespace()
            .take(13)
            .map(text::number)
            .collect();
        let columns = numbers.and_then(|numbers| <[f64; 12]>::try_from(numbers).ok());
        transform = DAffine3::from_cols_array(
            &columns.ok_or_else(|| walk.expected("12 numbers", &matrix))?,
        );
        transform.translation *= unit_mm;
    }
    Ok(Reference {
        id: walk.index_in(tag, "objectid")?,
        path: tag.get("path").filter(|path| !path.is_empty()),
        transform,
        is_printable: tag
            .get("printable")
            .is_none_or(|printable| xml::is_true(&printable)),
        plate: tag
            .get("plate")
            .and_then(|plate| plate.parse::<usize>().ok()?.checked_sub(1)),
    })
}
