//! 3MF: the core specification, the production extension, and slicers' projects.

mod cura;
mod package;
mod part;
mod project;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use self::part::Reference;
use self::project::{Metadata, ObjectCopy};
use super::MeshFileError;
use super::scene::{Scene, Wanted};
use super::xml::Walk;
use crate::import::archive::{Archive, ArchiveError};
use crate::import::text;
use crate::model::mesh::counted;

pub fn recognises(archive: &Archive) -> bool {
    archive.names.iter().any(|name| has_ending(name, ".model"))
        || (archive.find(RELATIONSHIPS).is_some()
            && archive.names.iter().any(|name| name.starts_with("3D/")))
}

/// What is wanted of the package. For a shape, also the names of the plates where there are several.
pub fn read(
    archive: &mut Archive,
    wanted: Wanted,
    warnings: &mut Vec<String>,
) -> Result<(Scene, Vec<String>), MeshFileError> {
    let root = find_root(archive)?;
    let mut model = part::read(&text::decode(&archive.read(root)?), 1.0)?;
    if model.items.is_empty() {
        let is_sliced = archive.names.iter().any(|name| has_ending(name, ".gcode"));
        return Err(if is_sliced {
            MeshFileError::OnlyGcode
        } else {
            MeshFileError::NoTriangles
        });
    }
    let metadata = project::read(archive, &model, wanted, warnings)?;
    annotate(&mut model.items, &metadata);
    let mut plates = Vec::new();
    if let Wanted::Shape(plate) = wanted {
        keep_printable(&mut model.items, warnings)?;
        plates = plate_names(&model.items, &metadata);
        keep_plate(&mut model.items, &plates, plate, warnings)?;
    }
    let names = plates
        .iter()
        .filter(|_| plates.len() > 1)
        .map(|plate| plate.name.clone());
    Ok((
        package::read(archive, root, model, metadata)?,
        names.collect(),
    ))
}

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

/// Gives the items what a slicer says of them elsewhere.
fn annotate(items: &mut [Reference], metadata: &Metadata) {
    let mut counts = FxHashMap::<u32, u32>::default();
    for (place, item) in items.iter_mut().enumerate() {
        let count = counts.entry(item.id).or_default();
        let copy = ObjectCopy {
            object: item.id,
            number: *count,
        };
        *count += 1;
        item.plate = metadata.plates.get(&copy).copied().or(item.plate);
        item.is_printable &= !metadata.unprintable.contains(&place);
    }
}

fn keep_printable(
    items: &mut Vec<Reference>,
    warnings: &mut Vec<String>,
) -> Result<(), MeshFileError> {
    let before = items.len();
    items.retain(|item| item.is_printable);
    if items.is_empty() {
        return Err(MeshFileError::NothingPrintable);
    }
    if items.len() < before {
        let left_out = counted(before - items.len(), "item");
        warnings.push(format!("Left out {left_out} marked unprintable."));
    }
    Ok(())
}

struct PlateName {
    number: usize,
    name: String,
}

/// Of the plates that hold any of `items`.
fn plate_names(items: &[Reference], metadata: &Metadata) -> Vec<PlateName> {
    let numbers: BTreeSet<usize> = items.iter().filter_map(|item| item.plate).collect();
    let named = numbers.into_iter().map(|number| {
        let saved = metadata
            .project
            .as_ref()
            .and_then(|project| project.plates.get(&number));
        let name = match saved.filter(|plate| !plate.name.is_empty()) {
            Some(plate) => text::excerpt(&plate.name),
            None => format!("Plate {}", number + 1),
        };
        PlateName { number, name }
    });
    named.collect()
}

/// `asked` is an index into `plates`. Without it, all items stay.
fn keep_plate(
    items: &mut Vec<Reference>,
    plates: &[PlateName],
    asked: Option<usize>,
    warnings: &mut Vec<String>,
) -> Result<(), MeshFileError> {
    let count = plates.len().max(1);
    match asked {
        Some(asked) if asked >= count => return Err(MeshFileError::NoSuchPlate { asked, count }),
        Some(asked) if !plates.is_empty() => {
            let (PlateName { number, name }, before) = (&plates[asked], items.len());
            items.retain(|item| item.plate == Some(*number));
            if count > 1 {
                warnings.push(format!(
                    "The project has {count} plates. This is only \"{name}\"."
                ));
            } else if items.len() < before {
                let left_out = counted(before - items.len(), "item");
                warnings.push(format!("Left out {left_out} beside the plate."));
            }
        }
        None if count > 1 => warnings.push(format!(
            "The project has {count} plates, which are printed one at a time."
        )),
        _ => {}
    }
    Ok(())
}
