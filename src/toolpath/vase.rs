//! Spiral vases: one wall that climbs without a seam, on a solid bottom.

use super::{Layer, Path, Role};
use crate::geometry::polygon::Area;
use crate::geometry::polyline::length;
use crate::settings::PathSettings;

/// The first turn swells from nothing to a full line in this many steps.
const RAMP_STEPS: usize = 12;

/// The settings as a vase overrides them, if they ask for one.
pub fn settings(given: &PathSettings) -> PathSettings {
    if !given.spiral_vase {
        return given.clone();
    }
    PathSettings {
        perimeters: 1,
        top_solid_layers: 0,
        bottom_solid_min_thickness: 0.0,
        fill_density: 0.0,
        support_material: false,
        ironing: false,
        overhangs: false,
        ..given.clone()
    }
}

/// The first layer above the bottom. The one on the bed is always level.
pub fn first_turn(settings: &PathSettings) -> usize {
    if settings.spiral_vase {
        settings.bottom_solid_layers.max(1) as usize
    } else {
        usize::MAX
    }
}

/// Only the outside of a vase is printed, so that a hollow model gives the same as a solid one.
pub fn without_holes(pieces: Vec<Area>) -> Vec<Area> {
    Area::new(
        pieces
            .into_iter()
            .filter_map(|piece| piece.into_rings().into_iter().next()),
    )
    .merged()
    .pieces()
}

/// The nozzle cannot climb evenly on one vase while it also visits another.
pub const SHARED_PLATE_WARNING: &str = "Several objects that print together cannot be spirals, so their layers are \
    level, with a seam. Print one object at a time.";

/// Makes a spiral of each layer from `first` on that is one unbroken loop, and warns of the others.
pub fn wind(layers: &mut [Layer], first: usize, warnings: &mut Vec<String>) {
    let (mut is_climbing, mut broken) = (false, Vec::new());
    for layer in layers
        .iter_mut()
        .skip(first)
        .filter(|layer| !layer.paths.is_empty())
    {
        let is_wall = layer
            .paths
            .iter()
            .all(|path| path.role == Role::ExternalPerimeter);
        let (start, end) = (&layer.paths[0], &layer.paths[layer.paths.len() - 1]);
        let is_closed = start.first().distance(end.last()) < start.width / 2.0;
        layer.spiral = is_wall
            && is_closed
            && layer
                .paths
                .windows(2)
                .all(|pair| pair[0].last() == pair[1].first());
        if !layer.spiral {
            broken.push(layer.z);
        } else if !is_climbing {
            layer.paths = ramp(std::mem::take(&mut layer.paths));
        }
        is_climbing = layer.spiral;
    }
    if let Some(z) = broken.first() {
        warnings.push(format!(
            "Layers that are not one single loop cannot be part of the spiral, and are printed level with a seam: {} \
             of them, the first at Z {z:.2} mm.",
            broken.len()
        ));
    }
}

/// The first turn starts on a level layer, so the room under the nozzle grows from nothing to a whole layer.
fn ramp(paths: Vec<Path>) -> Vec<Path> {
    let whole: f64 = paths.iter().map(|path| length(&path.points)).sum();
    let (mut ramped, mut done) = (Vec::new(), 0.0);
    for path in paths {
        let mut rest = Some(path);
        while let Some(mut step) = rest {
            rest = step.split_at(whole / RAMP_STEPS as f64);
            let length = length(&step.points);
            step.mm3_per_mm *= (done + length / 2.0) / whole;
            done += length;
            ramped.push(step);
        }
    }
    ramped
}
