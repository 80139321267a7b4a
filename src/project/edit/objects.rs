//! An object's name, order, pose and settings, and taking things out of the project.

use rustc_hash::FxHashSet;

use super::heights::stretch_profile;
use super::settle::SAME_HEIGHT_MM;
use super::{Editor, Member, Values, check};
use crate::model::Pose;
use crate::project::{Id, ProjectError};
use crate::settings::Holder;

impl Editor<'_> {
    pub(super) fn rename(&mut self, id: Id, name: &str) -> Result<(), ProjectError> {
        let name = check::text(name);
        if name.is_empty() {
            return Err(ProjectError::NoName);
        }
        if let Ok(Member { object, index }) = self.find_volume(id) {
            self.project.objects[object].volumes[index].name = name;
            return Ok(());
        }
        let of_copy = self.find_copy(id).map(|copy| copy.object);
        let object = of_copy.or_else(|_| self.find_object(id))?;
        self.project.objects[object].name = name;
        Ok(())
    }

    pub(super) fn remove(&mut self, ids: &[Id]) -> Result<(), ProjectError> {
        let mut unseen: FxHashSet<Id> = ids.iter().copied().collect();
        for index in (0..self.project.objects.len()).rev() {
            let mut object = self.project.objects[index].clone();
            let volumes_before = object.volumes.len();
            object.volumes.retain(|volume| !unseen.remove(&volume.id));
            object.instances.retain(|copy| !unseen.remove(&copy.id));
            if unseen.remove(&object.id)
                || object.instances.is_empty()
                || object.parts().next().is_none()
            {
                self.project.objects.remove(index);
            } else if object.volumes.len() < volumes_before {
                self.replace_volumes(index, object)?;
            } else {
                self.project.objects[index] = object;
            }
        }
        if !unseen.is_empty() {
            return Err(ProjectError::Missing("object"));
        }
        Ok(())
    }

    pub(super) fn reorder(&mut self, object: Id, index: usize) -> Result<(), ProjectError> {
        let from = self.find_object(object)?;
        let objects = &mut self.project.objects;
        let object = objects.remove(from);
        objects.insert(index.min(objects.len()), object);
        Ok(())
    }

    /// The middle of each copy's box stays where it is.
    pub(super) fn set_object(
        &mut self,
        object: Id,
        pose: Option<Pose>,
        sink: Option<f64>,
        smooth: Option<bool>,
    ) -> Result<(), ProjectError> {
        let index = self.find_object(object)?;
        let old = self.project.objects[index].clone();
        let mut new = old.clone();
        new.pose = pose.unwrap_or(old.pose);
        new.is_smoothed = smooth.unwrap_or(old.is_smoothed);
        for degrees in new.pose.rotate {
            check::angle(degrees)?;
        }
        let turn = new.instances.first().map_or(0.0, |copy| copy.turn);
        let before = self.shape(&old, turn)?;
        let height = self.shape(&new, turn)?.bounds.size().z;
        if let Some(sink) = sink {
            new.sink = check::height("the cut from the base", sink)?;
        } else if old.sink > 0.0 && (new.pose.scale != old.pose.scale || old.sink >= height) {
            new.sink *= height / before.bounds.size().z;
        }
        if new.sink > 0.0 && new.sink > height - SAME_HEIGHT_MM {
            let name = new.name;
            return Err(ProjectError::Sunk { name, height });
        }
        let stretch = (height - new.sink) / before.size.z;
        if stretch.is_finite() {
            stretch_profile(&mut new, stretch);
        }
        if new.pose != old.pose || new.sink != old.sink {
            new.fall = 0.0;
        }
        self.project.objects[index] = new;
        Ok(())
    }

    pub(super) fn set_settings(&mut self, id: Id, values: &Values) -> Result<(), ProjectError> {
        if let Ok(Member { object, index }) = self.find_volume(id) {
            let settings = check::overrides(Holder::Volume, values)?;
            self.project.objects[object].volumes[index].settings = settings;
            return Ok(());
        }
        let object = self.find_object(id)?;
        self.project.objects[object].settings = check::overrides(Holder::Object, values)?;
        Ok(())
    }
}
