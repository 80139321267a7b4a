//! Pauses and colour changes, as PrusaSlicer 2 and Bambu Studio write them.

use super::read_by_ending;
use crate::import::archive::Archive;
use crate::import::mesh::MeshFileError;
use crate::import::mesh::saved::{Dialect, EventKind, SavedEvent, SavedProject};
use crate::import::mesh::xml::{Tag, Walk};

pub const PRUSA_FILE: &str = "custom_gcode_per_print_z.xml";
pub const BAMBU_FILE: &str = "custom_gcode_per_layer.xml";

pub fn read(archive: &mut Archive, project: &mut SavedProject) -> Result<(), MeshFileError> {
    // Some programs write several slicers' files, and not all of each one's.
    let files = match project.dialect {
        Dialect::Bambu => [BAMBU_FILE, PRUSA_FILE],
        Dialect::Prusa | Dialect::SuperSlicer => [PRUSA_FILE, BAMBU_FILE],
    };
    for file in files {
        if let Some(text) = read_by_ending(archive, project.dialect, file)? {
            return read_events(&text, project);
        }
    }
    Ok(())
}

fn read_events(text: &str, project: &mut SavedProject) -> Result<(), MeshFileError> {
    let mut walk = Walk::new(text);
    let (document, mut plate) = (walk.level(), 0);
    while let Some(tag) = walk.next_within(document)? {
        let height_key = match tag.name() {
            "custom_gcodes_per_print_z" if tag.get("bed_idx").is_some() => {
                plate = walk.index_in(&tag, "bed_idx")?;
                continue;
            }
            "plate_info" => {
                plate = walk.index_in(&tag, "id")?.saturating_sub(1);
                continue;
            }
            "code" => "print_z",
            "layer" => "top_z",
            _ => continue,
        };
        let event = read_event(&walk, &tag, height_key)?;
        project.plate(plate as usize).events.push(event);
    }
    Ok(())
}

fn read_event(walk: &Walk, tag: &Tag, height_key: &str) -> Result<SavedEvent, MeshFileError> {
    let mut event = SavedEvent {
        z: walk.finite_in(tag, height_key)?,
        kind: EventKind::Code,
        colour: tag.get("color").unwrap_or_default(),
        extra: tag.get("extra").unwrap_or_default(),
    };
    if tag.get("type").is_some() {
        event.kind = EventKind::numbered(walk.index_in(tag, "type")?);
        return Ok(event);
    }
    // Up to PrusaSlicer 2.2 the code itself told the kind, and a pause had its message where the colour goes.
    match tag.get("gcode").unwrap_or_default().as_str() {
        "M600" => event.kind = EventKind::ColourChange,
        "tool_change" => event.kind = EventKind::ToolChange,
        "M601" => {
            event.kind = EventKind::Pause;
            event.extra = std::mem::take(&mut event.colour);
        }
        code => event.extra = code.into(),
    }
    Ok(event)
}
