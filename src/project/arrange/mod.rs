//! Finds places for copies, on as few plates as it can.

mod layout;
mod pack;
mod room;
#[cfg(test)]
mod tests;

use glam::DVec2;
use rustc_hash::FxHashSet;

use self::layout::{Batch, FAR_MM, Layout};
use self::pack::Load;
use self::room::{Margins, bed_extent};
use super::angles::tidy_degrees;
use super::{Id, Instance, Plate, Project, ProjectError, Shapes};
use crate::model::mesh::counted;
use crate::sort;

/// A lone copy that packing leaves this near the middle is meant to be there. Coarse outlines are out by less.
const CENTRED_WITHIN_MM: f64 = 1.0;

impl Project {
    /// Packs one plate's copies, or all of them, and centres each plate's. Returns notes for the user.
    pub(super) fn arrange(
        &mut self,
        plate: Option<usize>,
        may_turn: bool,
        shapes: &mut Shapes,
    ) -> Result<Vec<String>, ProjectError> {
        let batches = self.batches(shapes, |copy| plate.is_none_or(|plate| copy.plate == plate))?;
        let plates: Vec<usize> = match plate {
            None => (0..self.plates.len()).collect(),
            Some(first) => (first..self.plates.len())
                .filter(|&plate| plate == first || self.is_unused(plate))
                .collect(),
        };
        let before = self.clone();
        let layout = Layout::tightest(&batches, may_turn, &self.settings)?;
        let mut notes = self.take_places(&batches, &layout, &plates, shapes)?;
        self.centre_lone_copies(&batches, shapes)?;
        if plate.is_none() {
            while let [_, .., last] = &self.plates[..]
                && last.name.is_empty()
                && self.is_unused(self.plates.len() - 1)
            {
                self.plates.pop();
            }
        }
        let has_left_events = before.instances().zip(self.instances()).any(|(old, new)| {
            let plates = [old.plate, new.plate].map(|plate| before.plates.get(plate));
            old.plate != new.plate
                && plates
                    .iter()
                    .flatten()
                    .any(|plate| !plate.events.is_empty())
        });
        if has_left_events {
            notes.push(
                "Some objects went to another plate. Pauses and colour changes stay with their plate, so check them."
                    .into(),
            );
        }
        notes.extend(self.put_tall_objects_last(shapes)?);
        Ok(notes)
    }

    /// Moves these copies to the free places nearest to where they are, on `plate` or a later one. No other copy moves.
    pub(super) fn find_places(
        &mut self,
        copies: &[Id],
        plate: usize,
        shapes: &mut Shapes,
    ) -> Result<Vec<String>, ProjectError> {
        let copies: FxHashSet<Id> = copies.iter().copied().collect();
        let batches = self.batches(shapes, |copy| copies.contains(&copy.id))?;
        let plates: Vec<usize> = (plate..self.plates.len()).collect();
        let mut loads = vec![Load::default(); plates.len()];
        let near = bed_extent(&self.settings.machine.bed_shape).grown(FAR_MM);
        for fixed in self.batches(shapes, |copy| {
            copy.plate >= plate && !copies.contains(&copy.id)
        })? {
            let room = fixed.margins.room(&fixed.stance.footprint.coarse);
            for (_, copy) in &fixed.copies {
                let load = &mut loads[copy.plate - plate];
                load.rooms.push(room.moved(copy.position).within(near));
                load.has_tall |= fixed.margins.is_tall() && copy.is_printable;
            }
        }
        let layout = Layout::nearest(&batches, &loads, &self.settings)?;
        let mut notes = self.take_places(&batches, &layout, &plates, shapes)?;
        notes.extend(self.put_tall_objects_last(shapes)?);
        Ok(notes)
    }

    /// The wanted copies, the largest first.
    fn batches(
        &self,
        shapes: &mut Shapes,
        is_wanted: impl Fn(&Instance) -> bool,
    ) -> Result<Vec<Batch>, ProjectError> {
        let mut batches: Vec<Batch> = Vec::new();
        for (number, object) in self.objects.iter().enumerate() {
            let first = batches.len();
            for (index, copy) in object.instances.iter().enumerate() {
                if !is_wanted(copy) {
                    continue;
                }
                let own = &mut batches[first..];
                if let Some(batch) = own.iter_mut().find(|batch| batch.stance.turn == copy.turn) {
                    batch.copies.push((index, *copy));
                    continue;
                }
                let stance = shapes.stance(object, copy.turn, &self.settings)?;
                batches.push(Batch {
                    object: number,
                    copies: vec![(index, *copy)],
                    margins: Margins::of(object, &stance, &self.settings),
                    stance,
                });
            }
        }
        // What is too large for the bed comes last, so that the first plate is one that can be printed.
        sort::by_group(&mut batches, |batch| {
            let is_outside = batch.stance.is_outside(DVec2::ZERO, &self.settings.machine);
            (is_outside.into(), -batch.stance.footprint.hull.area())
        });
        Ok(batches)
    }

    /// Puts the copies where `layout` says. Its loads are `plates`, and after those new ones.
    fn take_places(
        &mut self,
        batches: &[Batch],
        layout: &Layout,
        plates: &[usize],
        shapes: &mut Shapes,
    ) -> Result<Vec<String>, ProjectError> {
        let mut plates = plates.to_vec();
        while plates.len() < layout.plate_count() {
            plates.push(self.plates.len());
            self.plates.push(Plate::default());
        }
        let (mut notes, mut spots) = (Vec::new(), layout.spots.iter());
        for (batch, kind) in batches.iter().zip(&layout.kinds) {
            let object = &mut self.objects[batch.object];
            for (&(index, _), spot) in batch.copies.iter().zip(&mut spots) {
                let (mut position, mut turn) = (spot.at, batch.stance.turn);
                let further = spot
                    .variant
                    .map_or(0.0, |variant| kind.variants[variant].turn);
                if further != 0.0 {
                    // The footprint turned about the middle of its old box, and a position is that of the new one.
                    turn = tidy_degrees(turn + further);
                    let old_middle = batch.stance.shape.bounds.centre().truncate();
                    let new_middle = shapes
                        .of(object, turn, &self.settings)?
                        .bounds
                        .centre()
                        .truncate();
                    position += new_middle
                        - DVec2::from_angle((turn - batch.stance.turn).to_radians())
                            .rotate(old_middle);
                }
                let copy = &mut object.instances[index];
                (copy.plate, copy.position, copy.turn) = (plates[spot.load], position, turn);
            }
            if kind.variants.is_empty()
                && batch.stance.is_outside(DVec2::ZERO, &self.settings.machine)
            {
                notes.push(format!(
                    "{} is too large for the printer. Scale it down, turn it or cut it.",
                    object.name
                ));
            }
        }
        notes.extend(spill_note(layout, &plates));
        Ok(notes)
    }

    /// Packing rounds a little, and a copy that is alone belongs exactly where its file would put it.
    fn centre_lone_copies(
        &mut self,
        batches: &[Batch],
        shapes: &mut Shapes,
    ) -> Result<(), ProjectError> {
        let mut counts = vec![0; self.plates.len()];
        self.instances().for_each(|copy| counts[copy.plate] += 1);
        for batch in batches {
            let object = &mut self.objects[batch.object];
            for &(index, _) in &batch.copies {
                let Instance {
                    plate,
                    position,
                    turn,
                    ..
                } = object.instances[index];
                if counts[plate] == 1 && position.length() < CENTRED_WITHIN_MM {
                    let stance = shapes.stance(object, turn, &self.settings)?;
                    if !stance.is_outside(DVec2::ZERO, &self.settings.machine) {
                        object.instances[index].position = DVec2::ZERO;
                    }
                }
            }
        }
        Ok(())
    }

    /// With one object at a time, moves those that the gantry would hit to the end of the list, if any is in the way.
    fn put_tall_objects_last(
        &mut self,
        shapes: &mut Shapes,
    ) -> Result<Option<String>, ProjectError> {
        if !self.settings.sequence.complete_objects {
            return Ok(None);
        }
        let mut tall = FxHashSet::default();
        for batch in self.batches(shapes, |copy| copy.is_printable)? {
            if batch.margins.is_tall() {
                tall.insert(self.objects[batch.object].id);
            }
        }
        let is_in_order = (0..self.plates.len()).all(|plate| {
            let printed = self.printed_on(plate);
            printed.is_sorted_by_key(|(object, _)| tall.contains(&object.id))
        });
        if is_in_order {
            return Ok(None);
        }
        sort::by_key(&mut self.objects, |object| {
            (tall.contains(&object.id).into(), 0)
        });
        Ok(Some(
            "Objects that are taller than the gantry's clearance now print last.".into(),
        ))
    }

    /// Whether a plate has neither a copy nor an event.
    fn is_unused(&self, plate: usize) -> bool {
        self.plates[plate].events.is_empty() && self.instances().all(|copy| copy.plate != plate)
    }
}

fn spill_note(layout: &Layout, plates: &[usize]) -> Option<String> {
    let loads = layout.spots.iter().map(|spot| spot.load);
    let spilled: Vec<usize> = loads.filter(|&load| load > 0).collect();
    let &first = spilled.first()?;
    let mut place = "further plates".to_owned();
    if spilled.iter().all(|&load| load == first) {
        place = format!("plate {}", plates[first] + 1);
    }
    let objects = counted(spilled.len(), "object");
    Some(format!(
        "{objects} did not fit on plate {}, and went to {place}.",
        plates[0] + 1
    ))
}
