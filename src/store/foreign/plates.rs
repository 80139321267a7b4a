//! Puts the copies on their plates, and gives each plate its pauses and colour changes.

use std::collections::BTreeMap;

use super::groups::{Group, Placed};
use super::losses::Losses;
use super::objects::given_name;
use crate::export::one_line;
use crate::geometry::Bounds;
use crate::import::saved::{EventKind, SavedEvent, SavedPlate, SavedProject};
use crate::import::text::excerpt;
use crate::model::mesh::MAX_COORDINATE_MM;
use crate::project::limits::Limit;
use crate::project::{Action, Event, Id, Instance, Plate, ProjectError};

/// Stands for the number of the plate that takes what a file lists on none of its own.
const BESIDE: usize = usize::MAX;
/// For a change that names no colour.
const GREY: [u8; 3] = [0x80; 3];

/// The plates that hold anything.
pub struct Plates<'a> {
    project: Option<&'a SavedProject>,
    /// Whether the file lists each plate's copies. If not, a copy is on the bed that it lies in.
    are_listed: bool,
    /// By their numbers in the file.
    used: BTreeMap<usize, Used>,
}

struct Used {
    /// In the project.
    index: usize,
    printed: Bounds,
    all: Bounds,
}

impl<'a> Plates<'a> {
    pub fn new(project: Option<&'a SavedProject>, groups: &[&Group]) -> Result<Self, ProjectError> {
        let copies = || groups.iter().flat_map(|group| &group.copies);
        Limit::Plates.check(project.map_or(0, |project| project.plates.len()))?;
        let mut plates = Self {
            project,
            are_listed: copies().any(|copy| copy.plate.is_some()),
            used: BTreeMap::new(),
        };
        for copy in copies() {
            let used = plates.used.entry(plates.number_of(copy)).or_insert(Used {
                index: 0,
                printed: Bounds::EMPTY,
                all: Bounds::EMPTY,
            });
            used.all = used.all.union(copy.bounds);
            if copy.is_printable {
                used.printed = used.printed.union(copy.bounds);
            }
        }
        // The first plate is the one that is sliced unasked, so those with nothing to print come last.
        let (idle, printing): (Vec<&mut Used>, Vec<&mut Used>) = plates
            .used
            .values_mut()
            .partition(|used| used.printed.is_empty());
        for (index, used) in printing.into_iter().chain(idle).enumerate() {
            used.index = index;
        }
        Ok(plates)
    }

    /// `copy` must be of the groups that the plates were made for.
    pub fn instance(&self, copy: &Placed) -> Instance {
        let used = &self.used[&self.number_of(copy)];
        let around = if used.printed.is_empty() {
            used.all
        } else {
            used.printed
        };
        Instance {
            id: Id::NONE,
            plate: used.index,
            position: copy.middle() - around.centre().truncate(),
            turn: copy.turn,
            is_printable: copy.is_printable,
        }
    }

    pub fn finish(self, losses: &mut Losses) -> Result<Vec<Plate>, ProjectError> {
        let mut plates = vec![Plate::default(); self.used.len()];
        if let Some(beside) = self.used.get(&BESIDE) {
            plates[beside.index].name = "Beside the plates".into();
        }
        for (number, saved) in self.project.iter().flat_map(|project| &project.plates) {
            Limit::Events.check(saved.events.len())?;
            match self.used.get(number) {
                Some(used) => plates[used.index] = plate(saved, losses),
                None => losses.events_without_objects += saved.events.len(),
            }
        }
        Ok(plates)
    }

    fn number_of(&self, copy: &Placed) -> usize {
        if self.are_listed {
            return copy.plate.unwrap_or(BESIDE);
        }
        let mut plates = self.project.iter().flat_map(|project| &project.plates);
        let under =
            plates.find(|(_, plate)| plate.bed.is_some_and(|bed| bed.contains(copy.middle())));
        under.map_or(0, |(&number, _)| number)
    }
}

fn plate(saved: &SavedPlate, losses: &mut Losses) -> Plate {
    let mut events: Vec<Event> = saved
        .events
        .iter()
        .filter_map(|saved| event(saved, losses))
        .collect();
    crate::sort::by_number(&mut events, |event| event.z);
    Plate {
        name: given_name(&saved.name).unwrap_or_default(),
        events,
    }
}

fn event(saved: &SavedEvent, losses: &mut Losses) -> Option<Event> {
    let z = saved.z.clamp(0.0, MAX_COORDINATE_MM);
    let action = match saved.kind {
        EventKind::Pause => Action::Pause {
            message: given_name(&saved.extra).unwrap_or_default(),
        },
        EventKind::ColourChange | EventKind::ToolChange => {
            losses.tool_changes += usize::from(saved.kind == EventKind::ToolChange);
            Action::ColourChange {
                colour: colour(&saved.colour).unwrap_or(GREY),
            }
        }
        EventKind::Code => {
            let code = one_line(&excerpt(saved.extra.trim()));
            losses.code.push(match code.as_str() {
                "" => format!("the printer's template at {z:.2} mm"),
                code => format!("\"{code}\" at {z:.2} mm"),
            });
            return None;
        }
    };
    Some(Event { z, action })
}

/// From `#RRGGBB`, which may go on with an opacity.
fn colour(text: &str) -> Option<[u8; 3]> {
    let digits = text.strip_prefix('#')?.get(..6)?;
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some([red, green, blue])
}
