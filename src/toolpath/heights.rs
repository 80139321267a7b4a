//! Divides the height of an object into layers.
//!
//! The wanted layer height is a function of Z: a constant, thinner on shallow slopes, or as given for bands of
//! heights. Counting layers upward by that function gives a scale on which equal steps are the layer boundaries.
//! Snapping rounds the count between two flat faces to a whole number.

use super::{Span, ToolpathError};
use crate::geometry::Region;
use crate::geometry::polygon::{Area, EdgeGrid};
use crate::parallel;
use crate::settings::{LayerSettings, MachineSettings};
use crate::sort;

/// More layers than this take hours to slice and weeks to print.
pub const MAX_LAYERS: usize = 20_000;
/// The finest step of a Z axis.
const THINNEST_LAYER_MM: f64 = 0.01;
/// Thicker layers than this share of the nozzle's diameter are not pressed down enough to bond well.
const THICKEST_PER_NOZZLE: f64 = 0.75;
/// The shares of the wanted height that a snapped layer may have. Flats closer together than this allows are skipped.
const SNAP_STRETCH: (f64, f64) = (0.499, 1.251);
/// The distance between the cuts that measure slopes. A slope lower than two of these is missed.
const PROBE_STEP_MM: f64 = 0.25;
/// The most cuts that measure slopes, which keeps probing cheaper than slicing.
const MAX_PROBES: f64 = 1000.0;
/// How much the adaptive height changes for each millimetre climbed. Quicker changes show as bands.
const HEIGHT_GRADIENT: f64 = 0.1;

/// How a refusal names the layer height of a band.
const BAND_KEY: &str = "a layer height in a range or in the profile";

/// Heights that are to have a layer height of their own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    pub span: Span,
    pub layer_height: f64,
}

/// Divides the height from the bed to `top` into layers, with a boundary on each of `flats` where one fits.
///
/// `bands` ascend and don't overlap. `probe` cuts the object at ascending heights, for adaptive layers.
pub fn plan_layers<E: From<ToolpathError>>(
    top: f64,
    flats: &[f64],
    bands: &[Band],
    settings: &LayerSettings,
    machine: &MachineSettings,
    probe: impl FnOnce(&[f64]) -> Result<Vec<Vec<Region>>, E>,
) -> Result<Vec<Span>, E> {
    let limits = Limits::new(settings, bands, machine)?;
    let scale = if settings.adaptive_layers && top > limits.first {
        let count = (top / PROBE_STEP_MM).ceil().clamp(3.0, MAX_PROBES);
        let heights: Vec<f64> = (0..count as usize)
            .map(|i| (i as f64 + 0.5) * top / count)
            .collect();
        Scale::adaptive(
            &probe(&heights)?,
            top / count,
            settings.adaptive_layer_step,
            &limits,
        )
    } else {
        Scale {
            tops: vec![f64::INFINITY],
            heights: vec![settings.layer_height],
        }
    };
    Ok(divide(top, flats, &scale.with(bands), &limits)?)
}

struct Limits {
    first: f64,
    thinnest: f64,
    thickest: f64,
    nozzle: f64,
}

impl Limits {
    fn new(
        settings: &LayerSettings,
        bands: &[Band],
        machine: &MachineSettings,
    ) -> Result<Self, ToolpathError> {
        let (nozzle, first) = (
            machine.nozzle_diameter,
            settings.first_layer_height.of(settings.layer_height),
        );
        let mut heights = vec![
            ("layer_height", settings.layer_height),
            ("first_layer_height", first),
        ];
        heights.extend(bands.iter().map(|band| (BAND_KEY, band.layer_height)));
        for (key, height) in heights {
            if !(THINNEST_LAYER_MM..=nozzle).contains(&height) {
                return Err(ToolpathError::LayerHeight {
                    key,
                    height,
                    min: THINNEST_LAYER_MM,
                    nozzle,
                });
            }
        }
        let given = settings.max_layer_height;
        let max = if given > 0.0 {
            given.min(nozzle)
        } else {
            THICKEST_PER_NOZZLE * nozzle
        };
        let min = settings.min_layer_height.max(THINNEST_LAYER_MM);
        if settings.adaptive_layers && min > max {
            return Err(ToolpathError::LayerRange { min, max });
        }
        let thickest = if settings.adaptive_layers {
            max
        } else {
            max.max(settings.layer_height)
        };
        Ok(Self {
            first,
            thinnest: min,
            thickest,
            nozzle,
        })
    }
}

/// The wanted layer height in each of a stack of bands.
struct Scale {
    /// Ascending. The last is infinite.
    tops: Vec<f64>,
    heights: Vec<f64>,
}

impl Scale {
    /// Keeps the depth of the stair steps, which is the layer height times the cosine of the slope, to `step_depth`.
    fn adaptive(sections: &[Vec<Region>], band: f64, step_depth: f64, limits: &Limits) -> Self {
        let areas: Vec<Area> = sections
            .iter()
            .map(|regions| regions.iter().map(Area::from).collect())
            .collect();
        let reach = 4.0 * band;
        let shifts = parallel::map(areas.len().saturating_sub(1), &|i| {
            shift(&areas[i], &areas[i + 1], reach)
        });
        let wanted = |i: usize| {
            // A flat face shifts the outline between one pair of cuts, and leaves no steps. A slope goes on.
            let last = shifts.len().saturating_sub(1);
            let pair = [
                i.saturating_sub(1).min(last.saturating_sub(1)),
                i.max(1).min(last),
            ];
            let shift = pair
                .map(|pair| shifts.get(pair).copied().unwrap_or(0.0))
                .into_iter()
                .fold(reach, f64::min);
            (step_depth * shift.hypot(band) / shift).clamp(limits.thinnest, limits.thickest)
        };
        let mut heights: Vec<f64> = (0..areas.len().max(1)).map(wanted).collect();
        for _direction in 0..2 {
            for i in 1..heights.len() {
                heights[i] = heights[i].min(heights[i - 1] + HEIGHT_GRADIENT * band);
            }
            heights.reverse();
        }
        let tops = (1..heights.len()).map(|count| count as f64 * band);
        Self {
            tops: tops.chain([f64::INFINITY]).collect(),
            heights,
        }
    }

    /// The same scale, but with the layer heights of `bands` within them.
    fn with(self, bands: &[Band]) -> Self {
        let mut tops = self.tops.clone();
        tops.extend(
            bands
                .iter()
                .flat_map(|band| [band.span.bottom, band.span.top]),
        );
        sort::numbers(&mut tops);
        tops.dedup();
        let mut heights = Vec::new();
        let mut bottom = f64::NEG_INFINITY;
        for &top in &tops {
            let band = bands.get(bands.partition_point(|band| band.span.top <= bottom));
            heights.push(match band {
                Some(band) if band.span.bottom <= bottom => band.layer_height,
                _ => self.heights[self.tops.partition_point(|&own| own < top)],
            });
            bottom = top;
        }
        Self { tops, heights }
    }

    /// The band that holds `z`: its layer height and its top.
    fn band_at(&self, z: f64) -> (f64, f64) {
        let index = self.index_at(z);
        (self.heights[index], self.tops[index])
    }

    fn index_at(&self, z: f64) -> usize {
        let below = self.tops.partition_point(|&top| top <= z + 1e-10);
        below.min(self.tops.len() - 1)
    }

    /// The number of wanted layers from `bottom` to `top`.
    fn count(&self, mut bottom: f64, top: f64) -> f64 {
        let mut count = 0.0;
        while bottom < top {
            let (height, end) = self.band_at(bottom);
            count += (end.min(top) - bottom) / height;
            bottom = end;
        }
        count
    }

    /// The height that is `count` wanted layers above `z`.
    fn climb(&self, mut z: f64, mut count: f64) -> f64 {
        loop {
            let (height, end) = self.band_at(z);
            if z + count * height <= end {
                return z + count * height;
            }
            count -= (end - z) / height;
            z = end;
        }
    }

    /// A whole number of layers that fills the height from `bottom` to `top`, if one comes close to what is wanted.
    fn fit(&self, bottom: f64, top: f64, limits: &Limits) -> Option<f64> {
        let wanted = self.count(bottom, top);
        let crossed = &self.heights[self.index_at(bottom)..=self.index_at(top.max(bottom))];
        let thickest_wanted = crossed.iter().copied().fold(0.0, f64::max);
        let thickest = limits.thickest.max(thickest_wanted);
        let fits = |&count: &f64| {
            let stretch = wanted / count;
            (SNAP_STRETCH.0..=SNAP_STRETCH.1).contains(&stretch)
                && (THINNEST_LAYER_MM - 1e-9..=thickest + 1e-9).contains(&((top - bottom) / count))
                && stretch * thickest_wanted <= limits.nozzle + 1e-9
        };
        // Half a layer over is one layer more, whatever the rounding.
        [(wanted + 1e-6).round(), wanted.ceil()]
            .into_iter()
            .find(fits)
    }
}

/// How far the outline moves sideways from one cut to the next, up to `reach`.
fn shift(lower: &Area, upper: &Area, reach: f64) -> f64 {
    /// A slope on less of the outline than this is not worth thinning a whole layer for.
    const IGNORED_SHARE: f64 = 0.05;
    let (grid, outline) = (EdgeGrid::new(lower), EdgeGrid::new(upper));
    let distance = |point| {
        grid.nearest(point, reach)
            .map_or(reach, |spot| spot.at.distance(point))
    };
    let shifts: Vec<(f64, f64)> = outline
        .edges()
        .iter()
        .map(|edge| (distance(edge.start.midpoint(edge.end)), edge.length))
        .collect();
    let length_over = |limit: f64| {
        shifts
            .iter()
            .filter(|edge| edge.0 > limit)
            .map(|edge| edge.1)
            .sum::<f64>()
    };
    let (ignored, mut low, mut high) = (IGNORED_SHARE * upper.girth(), 0.0f64, reach);
    for _ in 0..12 {
        let middle = low.midpoint(high);
        if length_over(middle) > ignored {
            low = middle
        } else {
            high = middle
        }
    }
    high
}

fn divide(
    top: f64,
    flats: &[f64],
    scale: &Scale,
    limits: &Limits,
) -> Result<Vec<Span>, ToolpathError> {
    let count = (1.0 + scale.count(limits.first, top)).round() as usize;
    if count > MAX_LAYERS {
        return Err(ToolpathError::TooManyLayers {
            top,
            count,
            limit: MAX_LAYERS,
        });
    }
    let mut flats: Vec<f64> = flats
        .iter()
        .copied()
        .filter(|&flat| flat > 0.0 && flat <= top + 1e-9)
        .collect();
    sort::numbers(&mut flats);
    let highest = flats.last().copied().unwrap_or(top);

    let mut tops = vec![limits.first];
    let mut z = limits.first;
    for flat in flats {
        // The top matters more than a flat just under it.
        let crowds_top = flat < highest - 1e-6 && scale.fit(flat, highest, limits).is_none();
        let Some(count) = scale.fit(z, flat, limits).filter(|_| !crowds_top) else {
            continue;
        };
        let step = scale.count(z, flat) / count;
        tops.extend((1..count as usize).map(|layer| scale.climb(z, layer as f64 * step)));
        tops.push(flat);
        z = flat;
    }
    // A last layer is printed if the model reaches past its middle.
    let rest = (scale.count(z, top) - 1e-6).round() as usize;
    tops.extend((1..=rest).map(|layer| scale.climb(z, layer as f64)));
    if tops.len() > MAX_LAYERS {
        return Err(ToolpathError::TooManyLayers {
            top,
            count: tops.len(),
            limit: MAX_LAYERS,
        });
    }
    let bottoms = std::iter::once(0.0).chain(tops.iter().copied());
    Ok(bottoms
        .zip(&tops)
        .map(|(bottom, &top)| Span { bottom, top })
        .collect())
}
