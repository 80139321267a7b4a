//! What an object's ranges of heights and its layer-height profile ask for.

use crate::project::{HeightRange, Object, ProfilePoint};
use crate::sort;
use crate::toolpath::{Band, Span};

/// A slope in the profile is followed in steps this high, which is less than any layer that shows a step.
const PROFILE_STEP_MM: f64 = 0.05;
/// The most steps for one whole profile, so that a wild one takes no unbounded work.
const MAX_PROFILE_STEPS: f64 = 20_000.0;

/// The ranges in ascending order, each cut back to what the lower ones leave.
pub fn apart(ranges: &[HeightRange]) -> Vec<HeightRange> {
    let mut ranges = ranges.to_vec();
    sort::by_number(&mut ranges, |range| range.bottom);
    let mut taken = f64::NEG_INFINITY;
    ranges.retain_mut(|range| {
        range.bottom = range.bottom.max(taken);
        taken = taken.max(range.top);
        range.bottom < range.top
    });
    ranges
}

/// The heights that have a layer height of their own: by the profile if there is one, or else by the ranges.
pub fn bands(object: &Object) -> Vec<Band> {
    if !object.layer_profile.is_empty() {
        return profile_bands(&object.layer_profile);
    }
    let mut bands = Vec::new();
    for range in apart(&object.ranges) {
        let own = range.settings.get("layer_height");
        if let Some(layer_height) = own.and_then(|text| text.parse().ok()) {
            bands.push(band(range.bottom, range.top, layer_height));
        }
    }
    bands
}

/// Below its first point and above its last, a profile keeps their layer heights.
fn profile_bands(profile: &[ProfilePoint]) -> Vec<Band> {
    let (Some(first), Some(last)) = (profile.first(), profile.last()) else {
        return Vec::new();
    };
    let step = PROFILE_STEP_MM.max((last.z - first.z) / MAX_PROFILE_STEPS);
    let mut bands = vec![band(f64::MIN, first.z, first.layer_height)];
    for pair in profile.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let count = ((to.z - from.z) / step).ceil();
        let z_at = |steps: f64| from.z + (to.z - from.z) * steps / count;
        for index in 0..count as usize {
            let steps = index as f64;
            let change = (to.layer_height - from.layer_height) * (steps + 0.5) / count;
            let bottom = bands.last().map_or(from.z, |below| below.span.top);
            bands.push(band(bottom, z_at(steps + 1.0), from.layer_height + change));
        }
    }
    let bottom = bands.last().map_or(last.z, |below| below.span.top);
    bands.push(band(bottom, f64::INFINITY, last.layer_height));
    bands
}

fn band(bottom: f64, top: f64, layer_height: f64) -> Band {
    Band {
        span: Span { bottom, top },
        layer_height,
    }
}
