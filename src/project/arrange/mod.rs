//! Finds places for copies, on as few plates as it can.

mod pack;
mod room;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use glam::DVec2;
use rustc_hash::FxHashSet;

use self::pack::{Item, Kind, Load, Order, Packer, Spot};
use self::room::{Freedom, Margins, SPARE_MM, bed_extent};
use super::angles::tidy_degrees;
use super::limits::MAX_PLATES;
use super::{Id, Instance, Plate, Project, ProjectError, Shapes, Stance};
use crate::geometry::Convex;
use crate::geometry::polygon::Extent;
use crate::geometry::polyline::sides;
use crate::model::mesh::counted;
use crate::sort;

/// What lies farther from the bed than this is in nobody's way, and would leave the polygons' grid.
const FAR_MM: f64 = 2_000.0;
/// A lone copy that packing leaves this near the middle is meant to be there. Coarse outlines are out by less.
const CENTRED_WITHIN_MM: f64 = 1.0;
/// The tries at packing, times the square of the number of batches. It allows all tries for a hundred different objects.
const PACKING_BUDGET: usize = 120_000;

/// Copies of one object that have the same turn.
struct Batch {
    /// An index into the project's objects.
    object: usize,
    /// Indices into that object's instances.
    instances: Vec<usize>,
    stance: Arc<Stance>,
    margins: Margins,
}

/// One try at placing some batches.
struct Layout {
    /// One for each batch.
    kinds: Vec<Kind>,
    /// One for each copy, batch after batch.
    spots: Vec<Spot>,
}

impl Layout {
    /// The fewer copies are too large, and then the fewer plates it takes, the better.
    fn cost(&self) -> [usize; 2] {
        let too_large = self.spots.iter().filter(|spot| spot.variant.is_none());
        let plates = self.spots.iter().map(|spot| spot.load + 1).max();
        [too_large.count(), plates.unwrap_or_default()]
    }
}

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
        let layout = self.best_layout(&batches, may_turn)?;
        let layout = self.centred(layout, &batches);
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
            for copy in self.copies_in(&fixed) {
                let load = &mut loads[copy.plate - plate];
                load.rooms.push(room.moved(copy.position).within(near));
                load.has_tall |= fixed.margins.is_tall() && copy.is_printable;
            }
        }
        let layouts = [false, true].into_iter().filter_map(|cuts_skirt| {
            let freedom = Freedom {
                turns: false,
                cuts_skirt,
            };
            self.layout(&batches, freedom, Order::Nearest, loads.clone())
        });
        let layout = cheapest(layouts)?;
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
                    batch.instances.push(index);
                    continue;
                }
                let stance = shapes.stance(object, copy.turn, &self.settings)?;
                batches.push(Batch {
                    object: number,
                    instances: vec![index],
                    margins: Margins::of(object, &stance, &self.settings),
                    stance: Arc::new(stance),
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

    fn copies_in<'a>(&'a self, batch: &'a Batch) -> impl Iterator<Item = &'a Instance> {
        let instances = &self.objects[batch.object].instances;
        batch.instances.iter().map(|&index| &instances[index])
    }

    /// Tries the tidiest ways first, and the others only if those take more than one plate.
    fn best_layout(&self, batches: &[Batch], may_turn: bool) -> Result<Layout, ProjectError> {
        let mut tries = Vec::new();
        for cuts_skirt in [false, true] {
            for turns in [true, false]
                .into_iter()
                .filter(|&turns| may_turn || !turns)
            {
                for order in [Order::Block, Order::Rows, Order::Columns] {
                    tries.push((Freedom { turns, cuts_skirt }, order));
                }
            }
        }
        // The time of one try grows with the square of the number of batches.
        let affordable = (PACKING_BUDGET / batches.len().max(1).pow(2)).max(1);
        let layouts = tries.into_iter().take(affordable);
        cheapest(
            layouts.filter_map(|(freedom, order)| self.layout(batches, freedom, order, Vec::new())),
        )
    }

    fn layout(
        &self,
        batches: &[Batch],
        freedom: Freedom,
        order: Order,
        loads: Vec<Load>,
    ) -> Option<Layout> {
        let kinds: Vec<Kind> = batches
            .iter()
            .map(|batch| room::kind(&batch.stance, batch.margins, freedom, &self.settings))
            .collect();
        let mut items = Vec::new();
        for (kind, batch) in batches.iter().enumerate() {
            let targets = self.copies_in(batch).map(|copy| copy.position);
            items.extend(targets.map(|target| Item { kind, target }));
        }
        let packer = Packer {
            kinds: &kinds,
            bed: bed_extent(&self.settings.machine.bed_shape),
            order,
        };
        let spots = packer.pack(&items, loads)?;
        Some(Layout { kinds, spots })
    }

    /// Moves each plate's copies together, until the box around them is as near the middle as the bed allows.
    fn centred(&self, mut layout: Layout, batches: &[Batch]) -> Layout {
        let bed = &self.settings.machine.bed_shape;
        let batch_numbers: Vec<usize> = batch_of_each_copy(batches).collect();
        for load in 0..layout.cost()[1] {
            let mut outline = Vec::new();
            // The shifts that keep every copy within its margin.
            let mut shifts = Convex::rectangle(bed_extent(bed).grown(FAR_MM));
            for (spot, &batch) in layout.spots.iter().zip(&batch_numbers) {
                let Some(variant) = spot.variant.filter(|_| spot.load == load) else {
                    continue;
                };
                let variant = &layout.kinds[batch].variants[variant];
                let extent = variant.room.extent();
                outline.extend([spot.at + extent.min, spot.at + extent.max]);
                for (a, b) in sides(variant.on_bed.corners()) {
                    let outward = (a - b).perp().normalize();
                    shifts = shifts.behind(outward, (a - spot.at).dot(outward) + SPARE_MM / 2.0);
                }
            }
            let Extent { min, max } = Extent::around(&outline);
            let shift = shifts.nearest(-min.midpoint(max)).unwrap_or_default();
            for spot in &mut layout.spots {
                if spot.load == load && spot.variant.is_some() {
                    spot.at += shift;
                }
            }
        }
        layout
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
        while plates.len() < layout.cost()[1] {
            plates.push(self.plates.len());
            self.plates.push(Plate::default());
        }
        let (mut notes, mut spots) = (Vec::new(), layout.spots.iter());
        for (batch, kind) in batches.iter().zip(&layout.kinds) {
            let object = &mut self.objects[batch.object];
            for (&index, spot) in batch.instances.iter().zip(&mut spots) {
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
        let spilled = layout.spots.iter().filter(|spot| spot.load > 0).count();
        if spilled > 0 {
            let last = plates[layout.cost()[1] - 1];
            notes.push(format!(
                "{} did not fit on plate {}, and went to {}.",
                counted(spilled, "object"),
                plates[0] + 1,
                if layout
                    .spots
                    .iter()
                    .all(|spot| spot.load == 0 || plates[spot.load] == last)
                {
                    format!("plate {}", last + 1)
                } else {
                    "further plates".into()
                }
            ));
        }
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
            for &index in &batch.instances {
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

/// The first of the best. No more are tried once one has everything on one plate.
fn cheapest(layouts: impl Iterator<Item = Layout>) -> Result<Layout, ProjectError> {
    let mut best: Option<Layout> = None;
    for layout in layouts {
        if layout.cost() <= [0, 1] {
            return Ok(layout);
        }
        if best.as_ref().is_none_or(|best| layout.cost() < best.cost()) {
            best = Some(layout);
        }
    }
    best.ok_or(ProjectError::TooMany {
        what: "plates",
        limit: MAX_PLATES,
    })
}

fn batch_of_each_copy(batches: &[Batch]) -> impl Iterator<Item = usize> {
    let numbered = batches.iter().enumerate();
    numbered.flat_map(|(number, batch)| std::iter::repeat_n(number, batch.instances.len()))
}
