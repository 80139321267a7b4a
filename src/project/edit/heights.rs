//! An object's height ranges and its layer-height profile.

use std::ops::RangeInclusive;

use super::settle::SAME_HEIGHT_MM;
use super::{Editor, RangeValues, check};
use crate::project::limits::Limit;
use crate::project::{HeightRange, Id, Object, ProfilePoint, ProjectError};
use crate::settings::Holder;
use crate::sort;

impl Editor<'_> {
    pub(super) fn set_ranges(
        &mut self,
        object: Id,
        ranges: &[RangeValues],
    ) -> Result<(), ProjectError> {
        let object = self.find_object(object)?;
        Limit::Ranges.check(ranges.len())?;
        let mut checked = Vec::new();
        for range in ranges {
            let bottom = check::height("a range's bottom", range.bottom)?;
            let top = check::height("a range's top", range.top)?;
            if top <= bottom {
                return Err(ProjectError::EmptyRange { bottom, top });
            }
            checked.push(HeightRange {
                bottom,
                top,
                settings: check::overrides(Holder::Range, &range.settings)?,
            });
        }
        self.project.objects[object].ranges = checked;
        Ok(())
    }

    pub(super) fn set_layer_profile(
        &mut self,
        object: Id,
        profile: &[[f64; 2]],
    ) -> Result<(), ProjectError> {
        let object = self.find_object(object)?;
        Limit::ProfilePoints.check(profile.len())?;
        let mut points = Vec::new();
        for &[z, layer_height] in profile {
            points.push(ProfilePoint {
                z: check::height("a height in a layer profile", z)?,
                layer_height: check::within("a layer height", layer_height, LAYER_HEIGHTS_MM)?,
            });
        }
        sort::by_number(&mut points, |point| point.z);
        self.project.objects[object].layer_profile = points;
        Ok(())
    }
}

/// Those that the setting `layer_height` takes.
const LAYER_HEIGHTS_MM: RangeInclusive<f64> = 0.01..=2.0;

pub fn stretch_profile(object: &mut Object, factor: f64) {
    for point in &mut object.layer_profile {
        point.z *= factor;
    }
}

/// Keeps the ranges and the profile on the same material when an object falls, and ends the profile at its `height`.
pub fn lower_heights(object: &mut Object, fall: f64, height: f64) {
    for range in &mut object.ranges {
        range.bottom = (range.bottom - fall).max(0.0);
        range.top -= fall;
    }
    object.ranges.retain(|range| range.top > SAME_HEIGHT_MM);

    let profile = &object.layer_profile;
    let Some(last) = profile.last() else {
        return;
    };
    if fall == 0.0 && (last.z - height).abs() < SAME_HEIGHT_MM {
        return;
    }
    let end = |z: f64, read_at: f64| ProfilePoint {
        z,
        layer_height: layer_height_at(profile, fall + read_at),
    };
    let within = profile
        .iter()
        .map(|&point| ProfilePoint {
            z: point.z - fall,
            ..point
        })
        .filter(|point| point.z > SAME_HEIGHT_MM && point.z < height - SAME_HEIGHT_MM);
    // The ends are read from just inside, in case the profile has a step there.
    let mut lowered = vec![end(0.0, SAME_HEIGHT_MM)];
    lowered.extend(within);
    lowered.push(end(height, height - SAME_HEIGHT_MM));
    object.layer_profile = lowered;
}

/// `profile` has at least one point.
fn layer_height_at(profile: &[ProfilePoint], z: f64) -> f64 {
    let next = profile.partition_point(|point| point.z <= z);
    let (below, above) = (
        profile[next.saturating_sub(1)],
        profile[next.min(profile.len() - 1)],
    );
    if above.z <= below.z {
        return below.layer_height;
    }
    let share = (z - below.z) / (above.z - below.z);
    below.layer_height + share * (above.layer_height - below.layer_height)
}
