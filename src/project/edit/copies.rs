//! An object's copies.

use std::collections::BTreeMap;

use glam::DVec2;

use super::{Editor, Member, check};
use crate::project::limits::Limit;
use crate::project::{Id, Instance, ProjectError};

impl Editor<'_> {
    /// A copy that goes to another plate without a position takes the free place nearest to the one it had.
    pub(super) fn set_copy(
        &mut self,
        id: Id,
        position: Option<[f64; 2]>,
        turn: Option<f64>,
        plate: Option<usize>,
        is_printable: Option<bool>,
    ) -> Result<(), ProjectError> {
        let Member { object, index } = self.find_copy(id)?;
        let old = self.project.objects[object].instances[index];
        let new = Instance {
            id,
            plate: self.find_plate(plate.unwrap_or(old.plate))?,
            position: match position {
                Some(position) => DVec2::from(check::place("a position", position)?),
                None => old.position,
            },
            turn: turn.map_or(Ok(old.turn), check::angle)?,
            is_printable: is_printable.unwrap_or(old.is_printable),
        };
        self.project.objects[object].instances[index] = new;
        if new.plate != old.plate && position.is_none() {
            let chosen = self.project.clone();
            self.project.find_places(&[id], new.plate, self.shapes)?;
            // The user chose the plate, so the copy stays on it even if it is full.
            if self
                .project
                .instances()
                .any(|copy| copy.id == id && copy.plate != new.plate)
            {
                self.project = chosen;
            }
        }
        Ok(())
    }

    pub(super) fn set_copy_count(&mut self, object: Id, count: usize) -> Result<(), ProjectError> {
        let object = self.find_object(object)?;
        if count == 0 {
            return Err(ProjectError::NoCopy);
        }
        Limit::Instances.check(count)?;
        let copies = &mut self.project.objects[object].instances;
        let (had, first) = (copies.len(), copies.first().copied().unwrap_or_default());
        let added = Instance {
            id: Id::NONE,
            is_printable: true,
            ..first
        };
        copies.resize(count, added);
        if count <= had {
            return Ok(());
        }
        self.admit_new_members()?;
        let copies = &self.project.objects[object].instances;
        let ids: Vec<Id> = copies[had..].iter().map(|copy| copy.id).collect();
        self.find_places(&ids, first.plate)
    }

    pub(super) fn duplicate(&mut self, ids: &[Id]) -> Result<(), ProjectError> {
        Limit::Instances.check(ids.len())?;
        let mut added = Vec::new();
        for &id in ids {
            let Member { object, index } = self.find_copy(id)?;
            let copies = &mut self.project.objects[object].instances;
            copies.push(Instance {
                id: Id::NONE,
                ..copies[index]
            });
            let index = copies.len() - 1;
            added.push(Member { object, index });
        }
        self.admit_new_members()?;
        let mut by_plate: BTreeMap<usize, Vec<Id>> = BTreeMap::new();
        for Member { object, index } in added {
            let copy = self.project.objects[object].instances[index];
            by_plate.entry(copy.plate).or_default().push(copy.id);
        }
        for (plate, ids) in by_plate {
            self.find_places(&ids, plate)?;
        }
        Ok(())
    }

    /// Returns the index of the object that has only this copy.
    pub(super) fn separate_copy(&mut self, id: Id) -> Result<usize, ProjectError> {
        let Member { object, index } = self.find_copy(id)?;
        let source = &mut self.project.objects[object];
        if source.instances.len() == 1 {
            return Ok(object);
        }
        let copy = source.instances.remove(index);
        let mut separate = source.clone();
        separate.forget_ids();
        separate.instances = vec![copy];
        self.project.objects.insert(object + 1, separate);
        self.admit_new_members()?;
        Ok(object + 1)
    }
}
