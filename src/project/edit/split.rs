//! Splits an object into its parts, and those into their solids.

use rustc_hash::FxHashMap;

use super::{Editor, SplitInto, check};
use crate::geometry::Bounds;
use crate::project::limits::Limit;
use crate::project::{Body, Id, Object, ProjectError, Volume, VolumeRole};

impl Editor<'_> {
    pub(super) fn split(&mut self, object: Id, into: SplitInto) -> Result<(), ProjectError> {
        let index = self.find_object(object)?;
        let whole = self.project.objects[index].clone();
        let mut parted = whole.clone();
        parted.volumes = Vec::new();
        for volume in &whole.volumes {
            let solids = self.solids_of(&whole, volume)?;
            parted.volumes.extend(solids);
            Limit::Volumes.check(parted.volumes.len())?;
        }
        let parts = parted.parts().count();
        if parts == 1 || (into == SplitInto::Parts && parted.volumes.len() == whole.volumes.len()) {
            let what = if parts == 1 {
                whole.name
            } else {
                format!("Each part of {}", whole.name)
            };
            self.notes.push(format!(
                "{what} is all one piece, so there is nothing to split."
            ));
            return Ok(());
        }
        let mut objects = match into {
            SplitInto::Parts => vec![parted],
            SplitInto::Objects => self.one_for_each_part(&parted)?,
        };
        for object in &mut objects {
            object.fall += self.settle(&whole, object)?;
        }
        self.project.objects.splice(index..=index, objects);
        self.admit_new_members()
    }

    /// A volume for each solid of a part that its cuts leave. Any other volume stays as it is.
    fn solids_of(&mut self, object: &Object, volume: &Volume) -> Result<Vec<Volume>, ProjectError> {
        let Body {
            asset,
            piece,
            solid,
            ..
        } = &volume.body;
        let solids = match asset.pieces.get(*piece) {
            Some(piece) if volume.role == VolumeRole::Part && solid.is_none() => piece.solids(),
            _ => &[],
        };
        Limit::Volumes.check(solids.len())?;
        // The user knows an object of one part by the object's name.
        let whole_name = if object.parts().count() == 1 {
            &object.name
        } else {
            &volume.name
        };
        let names = solids
            .iter()
            .map(|solid| solid.name.as_ref().unwrap_or(whole_name));
        let mut volumes = Vec::new();
        for (index, name) in numbered(names.collect()).into_iter().enumerate() {
            let split = Body::solid(asset, *piece, index).map(|body| Volume {
                id: Id::NONE,
                name,
                body,
                ..volume.clone()
            });
            volumes.extend(split.filter(|split| !self.shapes.unplaced(split).bounds.is_empty()));
        }
        if volumes.len() < 2 {
            return Ok(vec![volume.clone()]);
        }
        Ok(volumes)
    }

    /// Each gets the other volumes whose boxes meet its own. The first also keeps those that meet none.
    fn one_for_each_part(&mut self, whole: &Object) -> Result<Vec<Object>, ProjectError> {
        let count = whole.parts().count();
        Limit::Objects.check(self.project.objects.len() - 1 + count)?;
        Limit::Instances.check(count * whole.instances.len())?;
        let volumes = &whole.volumes;
        let bounds: Vec<Bounds> = volumes
            .iter()
            .map(|volume| {
                self.shapes
                    .placed(whole, volume, &self.project.settings)
                    .bounds
            })
            .collect();
        let (parts, others): (Vec<usize>, Vec<usize>) =
            (0..volumes.len()).partition(|&index| volumes[index].role == VolumeRole::Part);
        let acts_on = |other: usize, part: usize| {
            // A negative volume takes its space only from the parts before it.
            let is_in_order = volumes[other].role != VolumeRole::Negative || other > part;
            is_in_order && bounds[other].overlaps(bounds[part])
        };
        let (mut objects, mut volume_count) = (Vec::new(), 0);
        for &part in &parts {
            let mut kept = vec![part];
            kept.extend(others.iter().filter(|&&other| {
                acts_on(other, part)
                    || (objects.is_empty() && !parts.iter().any(|&part| acts_on(other, part)))
            }));
            kept.sort_unstable();
            volume_count += kept.len();
            Limit::Volumes.check(volume_count)?;
            let mut object = Object {
                name: volumes[part].name.clone(),
                volumes: kept
                    .into_iter()
                    .map(|index| volumes[index].clone())
                    .collect(),
                ..whole.clone()
            };
            if !objects.is_empty() {
                object.forget_ids();
            }
            objects.push(object);
        }
        Ok(objects)
    }
}

/// The names, with a number after each that stands more than once.
fn numbered(names: Vec<&String>) -> Vec<String> {
    let mut totals: FxHashMap<&str, usize> = FxHashMap::default();
    for name in &names {
        *totals.entry(name).or_default() += 1;
    }
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    let mut numbered = Vec::new();
    for name in names {
        let count = counts.entry(name).or_default();
        *count += 1;
        numbered.push(match totals[name.as_str()] {
            1 => check::text(name),
            _ => format!("{} {count}", check::text(name)),
        });
    }
    numbered
}
