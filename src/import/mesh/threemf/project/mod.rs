//! What slicers add to a 3MF package.
//!
//! PrusaSlicer 2 and SuperSlicer join an object's volumes in one mesh and list their ranges of triangles. Bambu Studio,
//! OrcaSlicer and PrusaSlicer 3 make each volume a component.

mod config;
mod events;
mod heights;
mod prusa3;
mod settings;

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::has_ending;
use super::part::Part;
use crate::import::archive::Archive;
use crate::import::mesh::MeshFileError;
use crate::import::mesh::saved::{Dialect, SavedObject, SavedProject, SavedVolume};
use crate::import::mesh::scene::Wanted;
use crate::import::text;

/// The lists of objects. SuperSlicer also writes PrusaSlicer's, without the settings that only it has.
const CONFIGS: [(&str, Dialect); 4] = [
    ("Metadata/model_settings.config", Dialect::Bambu),
    ("Metadata/SuperSlicer_model.config", Dialect::SuperSlicer),
    ("Metadata/Slic3r_model.config", Dialect::SuperSlicer),
    ("Metadata/Slic3r_PE_model.config", Dialect::Prusa),
];

/// These tell a project that has no list of objects.
const OTHER_SIGNS: [(&str, Dialect); 4] = [
    ("Metadata/project_settings.config", Dialect::Bambu),
    ("Metadata/custom_gcode_per_layer.xml", Dialect::Bambu),
    ("Metadata/Slic3r_PE.config", Dialect::Prusa),
    (
        "Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml",
        Dialect::Prusa,
    ),
];

/// How the names of the entries end that list objects, heights or events.
const LIST_ENDINGS: [&str; 6] = [
    "_model.config",
    "model_settings.config",
    heights::RANGES_FILE,
    heights::PROFILE_FILE,
    events::PRUSA_FILE,
    events::BAMBU_FILE,
];

/// Objects are named by their id in the root part.
#[derive(Default)]
pub struct Metadata {
    /// If a slicer saved the package.
    pub project: Option<SavedProject>,
    pub objects: FxHashMap<u32, SavedObject>,
    /// The volumes within each object's mesh.
    pub ranges: FxHashMap<u32, Vec<TriangleRange>>,
    /// An object that uses one mesh several times has an entry for each use, in order.
    pub components: FxHashMap<Component, VecDeque<SavedVolume>>,
    /// The number of each copy's plate.
    pub plates: FxHashMap<ObjectCopy, usize>,
    /// The places in the build of the items that are not printed, where the items do not say so themselves.
    pub unprintable: FxHashSet<usize>,
}

pub struct TriangleRange {
    pub triangles: RangeInclusive<usize>,
    pub saved: SavedVolume,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Component {
    pub parent: u32,
    pub child: u32,
}

/// One of the build items that place an object.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ObjectCopy {
    pub object: u32,
    /// From 0.
    pub number: u32,
}

pub fn read(
    archive: &mut Archive,
    root: &Part,
    wanted: Wanted,
    warnings: &mut Vec<String>,
) -> Result<Metadata, MeshFileError> {
    warn_of_empty_entries(archive, warnings);
    let mut metadata = Metadata::default();
    let mut project;
    if let Some((entry, dialect)) = find_first(archive, &CONFIGS) {
        project = SavedProject::new(dialect);
        config::read(&read_text(archive, entry)?, &mut metadata, &mut project)?;
    } else if let Some(entry) = archive.find(prusa3::PROJECT) {
        return prusa3::read(archive, entry, root, wanted);
    } else if let Some((_, dialect)) = find_first(archive, &OTHER_SIGNS) {
        project = SavedProject::new(dialect);
    } else {
        return Ok(metadata);
    }

    let by_height = heights::read(archive, root, project.dialect, &mut metadata)
        .and_then(|()| events::read(archive, &mut project));
    match (wanted, by_height) {
        (Wanted::Project, by_height) => {
            by_height?;
            settings::read(archive, &mut project);
        }
        // The shape is whole without them.
        (Wanted::Shape(_), Err(_)) => {
            warnings.push(
                "The project's pauses or height ranges are damaged, and were left out.".into(),
            );
        }
        (Wanted::Shape(_), Ok(())) => {}
    }
    metadata.project = Some(project);
    Ok(metadata)
}

/// A failed export leaves these, and they read as lists of nothing.
fn warn_of_empty_entries(archive: &Archive, warnings: &mut Vec<String>) {
    let is_list = |name: &str| LIST_ENDINGS.iter().any(|ending| has_ending(name, ending));
    let mut names = archive.names.iter().enumerate();
    if let Some((_, name)) = names.find(|&(entry, name)| is_list(name) && archive.is_empty(entry)) {
        let name = text::excerpt(name);
        warnings.push(format!(
            "The project's part \"{name}\" is empty. Modifiers may print as solid parts, and settings or pauses may be lost."
        ));
    }
}

fn find_first(archive: &Archive, paths: &[(&str, Dialect)]) -> Option<(usize, Dialect)> {
    paths
        .iter()
        .find_map(|&(path, dialect)| Some((archive.find(path)?, dialect)))
}

fn read_text(archive: &mut Archive, entry: usize) -> Result<String, MeshFileError> {
    Ok(text::decode(&archive.read(entry)?).into_owned())
}

/// Each slicer puts its own name before a file's, as in `Metadata/Prusa_Slicer_layer_config_ranges.xml`.
/// Where there are several, the one in `dialect` is taken.
fn read_by_ending(
    archive: &mut Archive,
    dialect: Dialect,
    ending: &str,
) -> Result<Option<String>, MeshFileError> {
    let prefixes: &[&str] = match dialect {
        Dialect::Bambu => &[""],
        Dialect::SuperSlicer => &["SuperSlicer_", "Slic3r_"],
        Dialect::Prusa => &["Prusa_Slicer_", "Slic3r_PE_"],
    };
    let own = prefixes
        .iter()
        .find_map(|prefix| archive.find(&format!("Metadata/{prefix}{ending}")));
    let entry = own.or_else(|| {
        archive
            .names
            .iter()
            .position(|name| has_ending(name, ending))
    });
    entry.map(|entry| read_text(archive, entry)).transpose()
}
