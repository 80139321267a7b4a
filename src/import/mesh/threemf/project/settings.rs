//! The settings that hold for a whole project.

use glam::DVec2;
use serde_json::{Map, Value};

use super::read_text;
use crate::import::archive::Archive;
use crate::import::mesh::beds;
use crate::import::mesh::saved::{BedArea, Dialect, SavedProject, Values, value_of};

/// A slicer's whole config has some 100 kB. A much larger one would only cost time.
const MAX_BYTES: usize = 8 << 20;
/// As many as PrusaSlicer 2.9 has.
const PRUSA_BEDS: usize = 9;

/// The objects are whole without these, so damage is only marked.
pub fn read(archive: &mut Archive, project: &mut SavedProject) {
    let paths: &[&str] = match project.dialect {
        Dialect::Bambu => &["Metadata/project_settings.config"],
        Dialect::SuperSlicer => &["Metadata/SuperSlicer.config", "Metadata/Slic3r.config"],
        Dialect::Prusa => &["Metadata/Slic3r_PE.config"],
    };
    let Some(entry) = paths.iter().find_map(|path| archive.find(path)) else {
        return;
    };
    let text = read_text(archive, entry)
        .ok()
        .filter(|text| text.len() <= MAX_BYTES);
    let values = text.and_then(|text| match project.dialect {
        Dialect::Bambu => Some(json_values(&serde_json::from_str(&text).ok()?)),
        Dialect::Prusa | Dialect::SuperSlicer => Some(commented_values(&text)),
    });
    project.has_unreadable_values = values.is_none();
    project.values = values.unwrap_or_default();

    if let Some(first) = value_of(&project.values, "bed_shape").and_then(bed_area) {
        for number in 0..PRUSA_BEDS {
            let offset = beds::offset(number, first.max - first.min);
            project.plate(number).bed = Some(first.shifted(offset));
        }
    }
}

/// From corners such as `0x0,250x0,250x210,0x210`.
fn bed_area(shape: &str) -> Option<BedArea> {
    let mut corners = Vec::new();
    for corner in shape.split(',') {
        let (x, y) = corner.trim().split_once('x')?;
        corners.push(DVec2::new(x.parse().ok()?, y.parse().ok()?));
    }
    BedArea::around(&corners)
}

/// From lines such as `; perimeters = 3`.
fn commented_values(text: &str) -> Values {
    let pairs = text
        .lines()
        .filter_map(|line| line.trim_start_matches(';').split_once('='));
    pairs
        .map(|(key, value)| (key.trim().into(), value.trim().into()))
        .collect()
}

/// Spelled as in a config file. A value that is not set is left out.
pub fn json_values(settings: &Map<String, Value>) -> Values {
    let pairs = settings.iter();
    pairs
        .filter_map(|(key, value)| Some((key.clone(), spelled(value)?)))
        .collect()
}

fn spelled(value: &Value) -> Option<String> {
    match value {
        Value::Null => None,
        Value::Bool(is_on) => Some(u8::from(*is_on).to_string()),
        Value::Number(number) => Some(number.to_string()),
        Value::String(text) => Some(text.clone()),
        Value::Array(for_each_extruder) => spelled(for_each_extruder.first()?),
        Value::Object(fields) => {
            let is_percent = fields.get("is_percent") == Some(&Value::Bool(true));
            Some(spelled(fields.get("value")?)? + if is_percent { "%" } else { "" })
        }
    }
}
