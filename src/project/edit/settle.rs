//! Keeps what remains of an object from jumping when its box changes.
//!
//! A copy's position is the middle of its box, and the box's bottom lies on the bed. Both move with the parts.

use glam::DVec2;

use super::Editor;
use super::heights::{lower_heights, stretch_profile};
use crate::project::{Object, ProjectError, Volume};

/// Heights that differ by less than this differ by rounding.
pub const SAME_HEIGHT_MM: f64 = 1e-6;

impl Editor<'_> {
    /// Gives `new` the positions, sink and heights that leave its volumes where they were in `old`. It has the same
    /// pose, and its copies are still as they were. If it no longer reaches the bed it falls, and returns how far.
    pub(super) fn settle(&mut self, old: &Object, new: &mut Object) -> Result<f64, ProjectError> {
        self.keep_positions(old, new)?;
        let turn = new.instances.first().map_or(0.0, |copy| copy.turn);
        let bed_z = self.shape(old, turn)?.bed_z();
        let [bottom, top] = self.shape(new, turn)?.bounds.heights();
        let mut fall = 0.0;
        // What was all under the bed comes up, since an object must have something to print.
        if bottom > bed_z + SAME_HEIGHT_MM || top < bed_z + SAME_HEIGHT_MM {
            (new.sink, fall) = (0.0, bottom - bed_z);
        } else if (bed_z - bottom - old.sink).abs() < SAME_HEIGHT_MM {
            new.sink = old.sink;
        } else if bottom < bed_z - SAME_HEIGHT_MM {
            new.sink = bed_z - bottom;
        } else {
            new.sink = 0.0;
        }
        lower_heights(new, fall, top - bottom - new.sink);
        Ok(fall)
    }

    /// The part of [`Self::settle`] that concerns X and Y.
    pub(super) fn keep_positions(
        &mut self,
        old: &Object,
        new: &mut Object,
    ) -> Result<(), ProjectError> {
        let (mut turn, mut shift) = (f64::NAN, DVec2::ZERO);
        for index in 0..new.instances.len() {
            if new.instances[index].turn != turn {
                turn = new.instances[index].turn;
                let [from, to] = [old, &*new].map(|object| self.shape(object, turn));
                shift = (to?.bounds.centre() - from?.bounds.centre()).truncate();
            }
            new.instances[index].position += shift;
        }
        Ok(())
    }

    /// Puts `new`, which has other volumes, in the place of an object.
    pub(super) fn replace_volumes(
        &mut self,
        index: usize,
        mut new: Object,
    ) -> Result<(), ProjectError> {
        let old = self.project.objects[index].clone();
        let is_as_before = |part: &Volume| {
            let mut before = old.parts();
            before.any(|old| old.id == part.id && old.transform == part.transform)
        };
        if new.parts().any(is_as_before) {
            new.fall += self.settle(&old, &mut new)?;
            if new.sink > old.sink {
                self.notes.push(format!(
                    "{} now reaches {:.2} mm below the bed, and that much is cut away. Raise the part, or set \"Cut base\" to 0.",
                    new.name, new.sink
                ));
            }
        } else {
            // Nothing holds it at its height, so it stands on the bed as it did.
            self.keep_positions(&old, &mut new)?;
            self.follow_height(&old, &mut new)?;
        }
        self.project.objects[index] = new;
        Ok(())
    }

    /// Scales the sink and the layer profile as the object's height has been.
    pub(super) fn follow_height(
        &mut self,
        old: &Object,
        new: &mut Object,
    ) -> Result<(), ProjectError> {
        let turn = new.instances.first().map_or(0.0, |copy| copy.turn);
        let old_height = self.shape(old, turn)?.bounds.size().z;
        let new_height = self.shape(new, turn)?.bounds.size().z;
        if (new_height - old_height).abs() > SAME_HEIGHT_MM && old_height > 0.0 {
            new.sink *= new_height / old_height;
            stretch_profile(new, new_height / old_height);
        }
        Ok(())
    }
}
