//! Height ranges and layer-height profiles. Both name an object by its place in the project, and not by its id.

use rustc_hash::FxHashSet;

use super::{Metadata, read_by_ending};
use crate::import::archive::Archive;
use crate::import::mesh::MeshFileError;
use crate::import::mesh::saved::{Dialect, SavedObject, SavedRange};
use crate::import::mesh::threemf::part::Part;
use crate::import::mesh::xml::Walk;
use crate::import::{limits, text};

pub const RANGES_FILE: &str = "layer_config_ranges.xml";
pub const PROFILE_FILE: &str = "layer_heights_profile.txt";

pub fn read(
    archive: &mut Archive,
    root: &Part,
    dialect: Dialect,
    metadata: &mut Metadata,
) -> Result<(), MeshFileError> {
    let mut objects = Objects {
        ids: ids_in_order(root, dialect),
        metadata,
    };
    if let Some(text) = read_by_ending(archive, dialect, RANGES_FILE)? {
        read_ranges(&text, &mut objects)?;
    }
    if let Some(text) = read_by_ending(archive, dialect, PROFILE_FILE)? {
        // Each point of a profile has two numbers.
        limits::check_settings(text.matches(';').count() as u64 / 2)?;
        for line in text.lines().filter(|line| !line.trim().is_empty()) {
            read_profile(line, &mut objects)?;
        }
    }
    Ok(())
}

/// PrusaSlicer counts the objects that have a mesh. Bambu Studio counts them as the build first uses them.
fn ids_in_order(root: &Part, dialect: Dialect) -> Vec<u32> {
    if dialect == Dialect::Bambu {
        let mut seen = FxHashSet::default();
        return root
            .items
            .iter()
            .map(|item| item.id)
            .filter(|&id| seen.insert(id))
            .collect();
    }
    let meshes = root
        .objects
        .iter()
        .filter(|object| !object.mesh.triangles.is_empty());
    meshes.map(|object| object.id).collect()
}

struct Objects<'a> {
    ids: Vec<u32>,
    metadata: &'a mut Metadata,
}

impl Objects<'_> {
    /// `place` counts from 1.
    fn at(&mut self, place: u32) -> Result<&mut SavedObject, MeshFileError> {
        let id = place
            .checked_sub(1)
            .and_then(|index| self.ids.get(index as usize));
        let id = id.ok_or_else(|| {
            MeshFileError::Damaged(format!(
                "it has layer settings for object {place}, which it lacks"
            ))
        })?;
        Ok(self.metadata.objects.entry(*id).or_default())
    }
}

fn read_ranges(text: &str, objects: &mut Objects) -> Result<(), MeshFileError> {
    let mut walk = Walk::new(text);
    let (document, mut place) = (walk.level(), 0);
    while let Some(tag) = walk.next_within(document)? {
        match tag.name() {
            "object" => place = walk.index_in(&tag, "id")?,
            "range" => {
                let mut range = SavedRange {
                    bottom: walk.finite_in(&tag, "min_z")?,
                    top: walk.finite_in(&tag, "max_z")?,
                    values: Vec::new(),
                };
                let level = walk.level();
                while let Some(option) = walk.next_within(level)? {
                    let key = option.get("opt_key");
                    range
                        .values
                        .extend(key.map(|key| (key, walk.content().into())));
                }
                objects.at(place)?.ranges.push(range);
            }
            _ => {}
        }
    }
    Ok(())
}

/// A line such as `object_id=1|0;0.2;5;0.1`.
fn read_profile(line: &str, objects: &mut Objects) -> Result<(), MeshFileError> {
    let damaged = || {
        let line = text::excerpt(line);
        MeshFileError::Damaged(format!(
            "the layer-height profile \"{line}\" cannot be read"
        ))
    };
    let (name, numbers) = line.trim().split_once('|').ok_or_else(damaged)?;
    let place = name
        .strip_prefix("object_id=")
        .and_then(|place| place.parse().ok());
    let numbers: Option<Vec<f64>> = numbers
        .split_terminator(';')
        .map(|word| text::number(word).filter(|number| number.is_finite()))
        .collect();
    let numbers = numbers.ok_or_else(damaged)?;
    let (points, []) = numbers.as_chunks() else {
        return Err(damaged());
    };
    objects.at(place.ok_or_else(damaged)?)?.layer_profile = points.to_vec();
    Ok(())
}
