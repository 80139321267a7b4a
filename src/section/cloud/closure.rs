//! Tells a closed scan from one with openings, and those from one that encloses nothing.

use super::contours::Contour;
use super::{CloudCutError, Crossing, Level};
use crate::geometry::Bounds;
use crate::model::cloud::{Enclosure, Surface};
use crate::trace::Trace;

/// Closed scans stay below this [`Enclosure::openness`], even sparse and noisy ones.
const CLOSED: f64 = 0.3;
/// A scan that is more open than this is all but flat, or in shreds, whatever its layers do.
const FLAT: f64 = 0.88;
/// Thin walls and scenes stay below this [`Enclosure::disorder`]. Points that fill a volume do not.
const MAX_DISORDER: f64 = 0.27;
/// Scans whose walls are two spacings thick or more stay below both of these.
const DOUBTFUL_DISORDER: f64 = 0.15;
const DOUBTFUL_SLENDER_SHARE: f64 = 0.05;
/// The planes with which an open scan is tried.
const PROBES: usize = 24;
/// A layer is closed if points back all but this share of its outline.
const MAX_OPEN_SHARE: f64 = 0.15;
/// The share of an open scan's outlines that must be in closed layers. A ragged underside spoils only the lowest ones,
/// where a scan from one side closes only around its highest bumps.
const MIN_CLOSED_SHARE: f64 = 0.6;
/// In spacings, the usual distance between crossings.
const CROSSING_PITCH: f64 = 2.0;

/// How much of a layer's outline the points account for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gaps {
    /// The length that runs along points.
    backed: f64,
    /// The length that bridges openings.
    bridged: f64,
    /// The length of surface that bounds no material.
    loose: f64,
}

impl Gaps {
    pub fn of(contours: &[Contour], loose: &[Crossing]) -> Self {
        let steep = loose.iter().map(|crossing| {
            CROSSING_PITCH * crossing.spacing * crossing.normal.truncate().length()
        });
        let mut gaps = Self {
            loose: steep.sum(),
            ..Self::default()
        };
        for (a, b) in contours.iter().flat_map(Contour::sides) {
            *(if a.is_backed() && b.is_backed() {
                &mut gaps.backed
            } else {
                &mut gaps.bridged
            }) += a.at.distance(b.at);
        }
        gaps
    }

    fn length(&self) -> f64 {
        self.backed + self.bridged + self.loose
    }

    fn is_open(&self) -> bool {
        self.bridged + self.loose > MAX_OPEN_SHARE * self.length()
    }
}

/// Warns of a doubtful scan, and refuses an open one unless its layers close in this pose, as a turntable scan's do.
pub fn check(surface: &Surface, warnings: &mut Vec<String>) -> Result<(), CloudCutError> {
    let Enclosure { openness, disorder } = surface.enclosure();
    if disorder > MAX_DISORDER {
        return Err(CloudCutError::NoSurface);
    }
    let slender = surface
        .surfels()
        .iter()
        .filter(|surfel| surfel.is_slender)
        .count() as f64;
    if disorder > DOUBTFUL_DISORDER
        || slender > DOUBTFUL_SLENDER_SHARE * surface.surfels().len() as f64
    {
        warnings.push(
            "The scan has walls or gaps that are thinner than its points are far apart, and they may \
             fill wrongly. Check the preview, or scan more densely."
                .into(),
        );
    }
    if openness < CLOSED {
        return Ok(());
    }
    let bounds = Bounds::around(surface.surfels().iter().map(|surfel| surfel.centre));
    let probe = |index: usize| {
        let z = bounds.min.z + bounds.size().z * (index as f64 + 0.5) / PROBES as f64;
        let (contours, loose) = Level { surface, z }.contours(Trace::default());
        Gaps::of(&contours, &loose)
    };
    let layers: Vec<Gaps> = (0..PROBES).map(probe).collect();
    let closed: f64 = layers
        .iter()
        .filter(|gaps| !gaps.is_open())
        .map(Gaps::length)
        .sum();
    if openness > FLAT || closed <= MIN_CLOSED_SHARE * layers.iter().map(Gaps::length).sum::<f64>()
    {
        return Err(CloudCutError::EnclosesNothing);
    }
    warnings.push("The scan is not closed. If its underside is missing, cut a flat base above the ragged rim.".into());
    Ok(())
}

/// Names the heights at which much of the outline is a guess.
pub fn gap_warning(heights: &[f64], layers: &[Gaps]) -> Option<String> {
    let open: Vec<f64> = heights
        .iter()
        .zip(layers)
        .filter(|(_, gaps)| gaps.is_open())
        .map(|(&z, _)| z)
        .collect();
    let place = match open[..] {
        [] => return None,
        [z] => format!("at z = {z:.2}"),
        [low, .., high] => format!("in {} layers from z = {low:.2} to {high:.2}", open.len()),
    };
    Some(format!(
        "The scan has openings {place}. They are closed with smooth caps: check the preview, or cut a flat \
         base if it is the underside."
    ))
}
