//! Adds what a file holds to a project.

use glam::{DAffine3, DVec2, DVec3};

use super::Editor;
use crate::project::limits::Limit;
use crate::project::{Id, Object, Plate, Project, ProjectError, Shapes, Volume, VolumeRole};

impl Project {
    /// Adds the objects of `other`, and moves nothing that is here. Returns what the user should know.
    ///
    /// Those of its first plate go to `plate`: as they stand if that is empty, and else into free places, on later
    /// plates if need be. Its further plates are added as they are. Its settings are not taken.
    pub fn add(
        &mut self,
        other: Self,
        plate: usize,
        shapes: &mut Shapes,
    ) -> Result<Vec<String>, ProjectError> {
        self.edit(shapes, |editor| editor.add(other, plate))
    }

    /// Adds the volumes on the first plate of `other` to an object, with its parts in this `role`.
    ///
    /// A file that reaches into the object as both were drawn stays where it was drawn. Any other is put on the bed
    /// in the object's middle.
    pub fn add_volumes(
        &mut self,
        other: &Self,
        object: Id,
        role: VolumeRole,
        shapes: &mut Shapes,
    ) -> Result<Vec<String>, ProjectError> {
        self.edit(shapes, |editor| editor.add_volumes(other, object, role))
    }
}

impl Editor<'_> {
    fn add(&mut self, other: Project, plate: usize) -> Result<(), ProjectError> {
        let mut plate = self.find_plate(plate)?;
        if self.project.objects.is_empty() && other.plates.len() > 1 {
            self.project.plates = vec![Plate::default()];
            plate = 0;
        }
        let is_empty = self.project.instances().all(|copy| copy.plate != plate);
        let first_object = self.project.objects.len();
        let first_new_plate = self.project.plates.len();
        for mut object in other.objects {
            if first_object > 0 {
                object.forget_ids();
            }
            for copy in &mut object.instances {
                copy.plate = match copy.plate {
                    0 => plate,
                    further => first_new_plate + further - 1,
                };
            }
            self.project.objects.push(object);
        }
        let mut plates = other.plates.into_iter();
        self.join_plate(plate, plates.next().unwrap_or_default(), is_empty);
        self.project.plates.extend(plates);
        self.admit_new_members()?;

        let mut arrivals = Vec::new();
        for object in &self.project.objects[first_object..] {
            // An object that has no shape is refused here, and not by every later look at the project.
            self.shapes.stances(object, &self.project.settings)?;
            let on_plate = object.instances.iter().filter(|copy| copy.plate == plate);
            arrivals.extend(on_plate.map(|copy| copy.id));
        }
        if is_empty {
            return Ok(());
        }
        self.find_places(&arrivals, plate)
    }

    /// A pause or a colour change holds for everything on its plate. So only an empty plate takes those of a file, and it
    /// drops any that were meant for objects that are gone.
    fn join_plate(&mut self, plate: usize, other: Plate, is_empty: bool) {
        let own = &mut self.project.plates[plate];
        if is_empty {
            own.events = other.events;
            if !other.name.is_empty() {
                own.name = other.name;
            }
        } else if !other.events.is_empty() {
            self.notes.push(
                "The file's pauses and colour changes were left out, since they would also stop the objects that are \
                 here. Open it on an empty plate to keep them."
                    .into(),
            );
        }
    }

    fn add_volumes(
        &mut self,
        other: &Project,
        object: Id,
        role: VolumeRole,
    ) -> Result<(), ProjectError> {
        let index = self.find_object(object)?;
        let mut host = self.project.objects[index].clone();
        let mut guest = Object::new(host.name.clone(), self.volumes_of_first_plate(other)?);
        guest.forget_ids();
        let drawn = self.shape(&guest, 0.0)?.bounds;
        let mut transform = DAffine3::IDENTITY;
        if !self
            .shapes
            .own_bounds(&host, &self.project.settings)
            .overlaps(drawn)
        {
            let onto_bed = DAffine3::from_translation(-drawn.centre().with_z(drawn.min.z));
            transform = self.shape(&host, 0.0)?.to_bed(DVec2::ZERO).inverse() * onto_bed;
        }
        let count = guest.volumes.len();
        if role != VolumeRole::Part {
            guest
                .volumes
                .retain(|volume| volume.role == VolumeRole::Part);
        }
        if guest.volumes.len() < count {
            self.notes.push(
                "Only the file's parts were added, without its own modifiers and negative volumes."
                    .into(),
            );
        }
        for mut volume in guest.volumes {
            volume.transform = transform * volume.transform;
            if volume.role == VolumeRole::Part {
                volume.role = role;
            }
            host.volumes.push(volume);
        }
        self.replace_volumes(index, host)
    }

    /// As they stand to each other, with the first where its file has it.
    fn volumes_of_first_plate(&mut self, other: &Project) -> Result<Vec<Volume>, ProjectError> {
        let plate = other
            .instances()
            .map(|copy| copy.plate)
            .min()
            .unwrap_or_default();
        if other.instances().any(|copy| copy.plate != plate) {
            self.notes
                .push("Only the file's first plate was added.".into());
        }
        let mut volumes = Vec::new();
        let mut first_shift: Option<DVec3> = None;
        for object in &other.objects {
            for copy in object.instances.iter().filter(|copy| copy.plate == plate) {
                let shape = self.shape(object, copy.turn)?;
                let shift = shape.shift_to(copy.position);
                let from_first = shift - *first_shift.get_or_insert(shift);
                let transform = DAffine3::from_translation(from_first) * shape.transform;
                volumes.extend(object.volumes.iter().map(|volume| Volume {
                    transform: transform * volume.transform,
                    ..volume.clone()
                }));
                Limit::Volumes.check(volumes.len())?;
            }
        }
        Ok(volumes)
    }
}
