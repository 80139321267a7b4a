//! Plates, with their pauses and colour changes.

use super::{Editor, EventValues, check};
use crate::project::limits::Limit;
use crate::project::{Action, Event, Plate, ProjectError};
use crate::sort;

impl Editor<'_> {
    pub(super) fn arrange(
        &mut self,
        plate: Option<usize>,
        may_turn: bool,
    ) -> Result<(), ProjectError> {
        let plate = plate.map(|plate| self.find_plate(plate)).transpose()?;
        let notes = self.project.arrange(plate, may_turn, self.shapes)?;
        self.notes.extend(notes);
        Ok(())
    }

    pub(super) fn add_plate(&mut self) -> Result<(), ProjectError> {
        self.project.plates.push(Plate::default());
        Limit::Plates.check(self.project.plates.len())
    }

    pub(super) fn remove_plate(&mut self, plate: usize) -> Result<(), ProjectError> {
        let plate = self.find_plate(plate)?;
        let project = &mut self.project;
        for object in &mut project.objects {
            object.instances.retain(|copy| copy.plate != plate);
            for copy in object
                .instances
                .iter_mut()
                .filter(|copy| copy.plate > plate)
            {
                copy.plate -= 1;
            }
        }
        project
            .objects
            .retain(|object| !object.instances.is_empty());
        project.plates.remove(plate);
        if project.plates.is_empty() {
            project.plates.push(Plate::default());
        }
        Ok(())
    }

    pub(super) fn set_plate(
        &mut self,
        plate: usize,
        name: Option<String>,
        events: Option<Vec<EventValues>>,
    ) -> Result<(), ProjectError> {
        let plate = self.find_plate(plate)?;
        let plate = &mut self.project.plates[plate];
        if let Some(name) = name {
            plate.name = check::text(&name);
        }
        if let Some(events) = events {
            Limit::Events.check(events.len())?;
            plate.events = events.iter().map(event).collect::<Result<_, _>>()?;
            sort::by_number(&mut plate.events, |event| event.z);
        }
        Ok(())
    }
}

fn event(values: &EventValues) -> Result<Event, ProjectError> {
    Ok(match values {
        EventValues::Pause { z, message } => Event {
            z: check::height("the height of a pause", *z)?,
            action: Action::Pause {
                message: check::text(message),
            },
        },
        EventValues::ColourChange { z, colour } => Event {
            z: check::height("the height of a colour change", *z)?,
            action: Action::ColourChange {
                colour: read_colour(colour)
                    .ok_or_else(|| ProjectError::Colour(check::text(colour)))?,
            },
        },
    })
}

fn read_colour(text: &str) -> Option<[u8; 3]> {
    let digits = text.strip_prefix('#')?;
    if digits.len() != 6 || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some([red, green, blue])
}
