//! Cura's settings by object, some of which make a mesh a helper.

use crate::import::mesh::saved::{Role, SavedVolume, value_of};
use crate::import::mesh::xml::is_true;

/// They say where Cura shows or lists the object.
const BOOKKEEPING: [&str; 4] = [
    "drop_to_buildplate",
    "print_order",
    "infill_mesh_order",
    "node_id",
];

/// Takes one entry of an object's metadata, if it is Cura's.
pub fn take(volume: &mut SavedVolume, name: &str, value: &str) {
    let key = name.trim_start_matches("cura:");
    let role = match key {
        "anti_overhang_mesh" => Role::Blocker,
        "infill_mesh" | "cutting_mesh" => Role::Modifier,
        "support_mesh" => Role::Other,
        _ => Role::Material,
    };
    if role != Role::Material && is_true(value) {
        volume.role = role;
    }
    let is_setting = key != name && role == Role::Material && !BOOKKEEPING.contains(&key);
    if is_setting || key == "infill_mesh" {
        volume.values.push((key.into(), value.into()));
    }
}

/// An infill mesh changes only what is within the infill. Its walls and skins, usually none, are not the part's.
pub fn finish(volume: &mut SavedVolume) {
    let is_infill_mesh = value_of(&volume.values, "infill_mesh").is_some_and(is_true);
    volume.values.retain(|(key, _)| key != "infill_mesh");
    if is_infill_mesh {
        for (key, _) in &mut volume.values {
            if key.starts_with("wall_") || key.starts_with("top_") || key.starts_with("bottom_") {
                key.push_str(" within the infill");
            }
        }
    }
}
