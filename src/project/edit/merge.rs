//! Makes one object of several copies.
//!
//! They stay where they stand, with one exception. Pieces that were split from one object and have not been moved apart
//! go back up to the heights that they fell from.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::heights::lower_heights;
use super::settle::SAME_HEIGHT_MM;
use super::{Editor, Member};
use crate::project::limits::Limit;
use crate::project::{HeightRange, Id, Instance, Object, ProjectError, Volume, VolumeRole};
use crate::settings::{Holder, Overrides};
use crate::sort;

/// Maps that differ by less than this differ by rounding.
const SAME_MAP: f64 = 1e-6;

/// One of the copies to merge.
struct Piece {
    object: Object,
    copy: Instance,
    /// From its object's own space to the bed, once it is lifted.
    to_bed: DAffine3,
    lift: f64,
    /// Above the bed, before it is lifted.
    height: f64,
}

impl Editor<'_> {
    /// The first in the list gives its place, pose and name.
    pub(super) fn merge(&mut self, ids: &[Id]) -> Result<(), ProjectError> {
        let mut members = ids
            .iter()
            .map(|&id| self.find_copy(id))
            .collect::<Result<Vec<Member>, _>>()?;
        sort::by_key(&mut members, |member| {
            (member.object as u32, member.index as u64)
        });
        members.dedup();
        let pieces = self.pieces(&members)?;
        let [first, _, ..] = &pieces[..] else {
            return Err(ProjectError::NothingToMerge);
        };
        if pieces
            .iter()
            .any(|piece| piece.copy.plate != first.copy.plate)
        {
            return Err(ProjectError::MergeAcrossPlates);
        }

        let mut merged = first.object.clone();
        merged.name = name_of(&pieces);
        merged.settings = self.shared_settings(&pieces);
        merged.volumes = Vec::new();
        for piece in in_order_of_volumes(&pieces) {
            let volumes = volumes_of(piece, first, &merged.settings);
            interleave(&mut merged.volumes, volumes);
            Limit::Volumes.check(merged.volumes.len())?;
        }
        let shape = self.shape(&merged, first.copy.turn)?;
        let shift = first.to_bed.translation;
        let depth = -(shape.bounds.min.z + shift.z);
        merged.sink = if depth > SAME_HEIGHT_MM { depth } else { 0.0 };
        merged.fall = first.object.fall - first.lift;
        merged.instances = vec![Instance {
            position: (shape.bounds.centre() + shift).truncate(),
            is_printable: pieces.iter().any(|piece| piece.copy.is_printable),
            ..first.copy
        }];
        self.join_heights(&mut merged, &pieces, shape.bounds.size().z - depth);

        for member in members.iter().rev() {
            self.project.objects[member.object]
                .instances
                .remove(member.index);
        }
        if !self.project.objects[members[0].object].instances.is_empty() {
            merged.id = Id::NONE;
        }
        self.project.objects.insert(members[0].object, merged);
        self.project
            .objects
            .retain(|object| !object.instances.is_empty());
        self.admit_new_members()
    }

    fn pieces(&mut self, members: &[Member]) -> Result<Vec<Piece>, ProjectError> {
        let mut pieces = Vec::new();
        for member in members {
            let mut object = self.project.objects[member.object].clone();
            let copy = std::mem::take(&mut object.instances)[member.index];
            let shape = self.shape(&object, copy.turn)?;
            pieces.push(Piece {
                object,
                copy,
                to_bed: shape.to_bed(copy.position),
                lift: 0.0,
                height: shape.size.z,
            });
        }
        // Pieces of one object have the same map once their falls are undone.
        let unfallen: Vec<DAffine3> = pieces
            .iter()
            .map(|piece| raised(piece.to_bed, piece.object.fall))
            .collect();
        let falls: Vec<f64> = pieces.iter().map(|piece| piece.object.fall).collect();
        for (piece, own) in pieces.iter_mut().zip(&unfallen) {
            let kin = unfallen
                .iter()
                .zip(&falls)
                .filter(|(other, _)| other.abs_diff_eq(*own, SAME_MAP));
            let kin: Vec<f64> = kin.map(|(_, &fall)| fall).collect();
            // A piece that came up from under the bed goes back there only beside one that stays above it.
            let lowest = kin
                .iter()
                .copied()
                .filter(|&fall| fall >= 0.0)
                .reduce(f64::min);
            piece.lift = lowest.map_or(0.0, |lowest| piece.object.fall - lowest);
            piece.to_bed = raised(piece.to_bed, piece.lift);
        }
        Ok(pieces)
    }

    /// The settings that the merged object has as a whole. Any others can go to each piece's parts.
    fn shared_settings(&mut self, pieces: &[Piece]) -> Overrides {
        let first = &pieces[0].object;
        let mut shared = first.settings.clone();
        let mut keys: Vec<&str> = pieces
            .iter()
            .flat_map(|piece| piece.object.settings.iter())
            .map(|(key, _)| key)
            .collect();
        sort::ascending(&mut keys);
        keys.dedup();
        let mut lost = Vec::new();
        for key in keys {
            if pieces
                .iter()
                .all(|piece| piece.object.settings.get(key) == first.settings.get(key))
            {
                continue;
            }
            if self
                .project
                .settings
                .description(key)
                .is_ok_and(|setting| Holder::Volume.takes(setting))
            {
                shared.remove(key);
            } else {
                lost.push(key);
            }
        }
        if pieces
            .iter()
            .any(|piece| piece.object.is_smoothed != first.is_smoothed)
        {
            lost.push("smoothing");
        }
        if !lost.is_empty() {
            self.notes.push(format!(
                "These are the same for a whole object, and are now as {} had them: {}.",
                first.name,
                lost.join(", ")
            ));
        }
        shared
    }

    /// The lowest piece gives its ranges and its profile, and each higher one what lies above or between those.
    fn join_heights(&mut self, merged: &mut Object, pieces: &[Piece], height: f64) {
        let mut rising: Vec<&Piece> = pieces.iter().collect();
        sort::by_number(&mut rising, |piece| piece.lift);
        (merged.ranges, merged.layer_profile) = (Vec::new(), Vec::new());
        let mut is_lossy = false;
        for piece in &rising {
            let mut lifted = piece.object.clone();
            lower_heights(&mut lifted, 0.0, piece.height);
            for mut range in lifted.ranges {
                range.bottom = (range.bottom + piece.lift).max(0.0);
                range.top += piece.lift;
                match merged
                    .ranges
                    .iter()
                    .find(|known| share_heights(known, &range))
                {
                    Some(known) => {
                        is_lossy |= known.settings != range.settings
                            || known.top < range.top - SAME_HEIGHT_MM
                    }
                    None if range.top > range.bottom => merged.ranges.push(range),
                    None => {}
                }
            }
            let covered = merged
                .layer_profile
                .last()
                .map_or(f64::MIN, |point| point.z);
            for mut point in lifted.layer_profile {
                point.z += piece.lift;
                if point.z >= 0.0 && point.z > covered - SAME_HEIGHT_MM {
                    point.z = point.z.max(covered);
                    merged.layer_profile.push(point);
                }
            }
        }
        lower_heights(merged, 0.0, height);
        let has_heights =
            |object: &Object| !object.ranges.is_empty() || !object.layer_profile.is_empty();
        let spreads = pieces
            .iter()
            .any(|piece| piece.lift == 0.0 && !has_heights(&piece.object));
        if is_lossy || (spreads && has_heights(merged)) {
            self.notes.push(format!(
                "Height ranges and layer heights now hold for all of {}. Check them.",
                merged.name
            ));
        }
    }
}

/// A negative volume takes its space from all the parts before it. So a drilled object goes ahead of the peg that stands
/// in its hole. Pieces of one object keep the order that they had in it.
fn in_order_of_volumes(pieces: &[Piece]) -> Vec<&Piece> {
    let mut ordered: Vec<&Piece> = pieces.iter().collect();
    if !pieces
        .iter()
        .all(|piece| piece.to_bed.abs_diff_eq(pieces[0].to_bed, SAME_MAP))
    {
        sort::by_key(&mut ordered, |piece| {
            let mut volumes = piece.object.volumes.iter();
            let is_whole = volumes.all(|volume| volume.role != VolumeRole::Negative);
            (is_whole.into(), 0)
        });
    }
    ordered
}

fn raised(transform: DAffine3, by: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::Z * by) * transform
}

fn share_heights(a: &HeightRange, b: &HeightRange) -> bool {
    a.top.min(b.top) - a.bottom.max(b.bottom) > SAME_HEIGHT_MM
}

/// The solids of one file get its name back.
fn name_of(pieces: &[Piece]) -> String {
    let mut parts = pieces.iter().flat_map(|piece| piece.object.parts());
    match parts.next() {
        Some(first)
            if parts.all(|part| {
                part.body.solid.is_some() && Arc::ptr_eq(&part.body.asset, &first.body.asset)
            }) =>
        {
            first.body.asset.name.clone()
        }
        _ => pieces[0].object.name.clone(),
    }
}

/// A piece's volumes in the own space of the `first`. Its parts take those of its settings that are not `shared`.
fn volumes_of(piece: &Piece, first: &Piece, shared: &Overrides) -> Vec<Volume> {
    let mut volumes = piece.object.volumes.clone();
    let is_only_part = piece.object.parts().count() == 1;
    for volume in &mut volumes {
        volume.id = Id::NONE;
        if !piece.to_bed.abs_diff_eq(first.to_bed, SAME_MAP) {
            volume.transform = first.to_bed.inverse() * piece.to_bed * volume.transform;
        }
        if volume.role != VolumeRole::Part {
            continue;
        }
        if is_only_part {
            volume.name.clone_from(&piece.object.name);
        }
        for (key, value) in piece.object.settings.iter() {
            if shared.get(key).is_none() && volume.settings.get(key).is_none() {
                // One that only a whole object can have is refused here, and the user has been told of it.
                _ = volume.settings.set(Holder::Volume, key, value);
            }
        }
    }
    volumes
}

/// Adds `more` in their order. A split gives several pieces the same modifier, and that is kept once.
fn interleave(all: &mut Vec<Volume>, more: Vec<Volume>) {
    let mut place = all.len();
    for volume in more.into_iter().rev() {
        match all[..place]
            .iter()
            .position(|other| is_same_modifier(other, &volume))
        {
            Some(twin) => place = twin,
            None => all.insert(place, volume),
        }
    }
}

fn is_same_modifier(a: &Volume, b: &Volume) -> bool {
    a.role != VolumeRole::Part
        && a.role == b.role
        && Arc::ptr_eq(&a.body.geometry, &b.body.geometry)
        && a.transform == b.transform
        && a.cuts == b.cuts
        && a.settings == b.settings
}
