//! Cuts the exact faces of a CAD model, with no triangle in between.
//!
//! 1. Each height is moved just clear of vertices, level edges and summits ([`levels`]).
//! 2. Each edge is cut, and both of its faces share the crossings ([`edges`]).
//! 3. Each surface is cut whole, in closed form ([`branch`]) or by subdivision ([`subdivide`], [`follow`]).
//! 4. Its branches are trimmed to the face by the crossings ([`trim`]).
//! 5. The pieces are chained into rings ([`solid`]), and the bodies united ([`layer`]).
//!
//! The section of a body that is not closed is joined across its gaps ([`openings`]). A body goes to the grid method
//! only at the heights where one of its faces cannot be made out.

#[cfg(test)]
mod accuracy;
mod branch;
mod edges;
mod face;
mod follow;
mod layer;
mod levels;
#[cfg(test)]
mod open_tests;
mod openings;
mod sides;
mod solid;
mod subdivide;
#[cfg(test)]
mod tests;
mod touch;
mod trace;
mod trim;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use self::edges::Profile;
use self::face::Sheet;
use self::layer::{Layer, cut_layers, union};
use self::levels::{CriticalHeights, Scale};
use self::openings::Openings;
use self::solid::{Solid, Unclear};
use super::{Cut, Section, SectionError, gap_warning, grid, mesh, moved_warning};
use crate::geometry::Region;
use crate::model::brep::Brep;
use crate::model::mesh::{Meshes, Volume, counted};
use crate::parallel;
use crate::progress::Stage;
use crate::trace::Trace;

/// How many planes share one subdivision. More would save little, and leave threads idle on a short part.
const PLANES_PER_BATCH: usize = 16;

/// The share of the progress bar for the exact method. The grid and meshes follow it, and most models need neither.
const EXACT_SHARE: f64 = 0.75;

/// The finest tolerance, as a share of the model's size. A circle then takes 50,000 points.
const FINEST_SHARE: f64 = 1e-9;

/// The points that all the outlines together may have, which take 800 MB.
const MAX_POINTS: u64 = 50_000_000;

/// Why exact faces could not be cut.
#[derive(Debug, thiserror::Error)]
pub enum BrepCutError {
    #[error("a tolerance of {tolerance} mm is too fine for a model {size:.0} mm across; use {:.1e} mm or more", size * FINEST_SHARE * 1.1)]
    TooFine { tolerance: f64, size: f64 },
    #[error("the outlines would have over {} million points; use a coarser tolerance or thicker layers", MAX_POINTS / 1_000_000)]
    TooManyPoints,
}

pub fn cut(
    model: &Brep,
    cut: &Cut,
    warnings: &mut Vec<String>,
) -> Result<Vec<Section>, SectionError> {
    if model.bodies.is_empty() {
        return cut_meshes(model, cut, warnings);
    }
    let (progress, later) = cut.progress.split(EXACT_SHARE);
    let first = Cut { progress, ..*cut };
    // Only the first method to run teaches.
    let [for_grid, for_meshes] = [0, 1].map(|part| Cut {
        progress: later.part(part, 2),
        trace: Trace::default(),
        ..*cut
    });
    let bodies: Vec<usize> = (0..model.bodies.len()).collect();
    let mut sections = if cut.force_grid {
        grid::cut(model, &bodies, &first, warnings)?
    } else {
        let mut layers = cut_exact(model, &bodies, &first, warnings)?;
        fill_in(model, &mut layers, &for_grid, warnings)?;
        layers.into_iter().map(|layer| layer.section).collect()
    };
    if model.meshes.is_empty() {
        later.meter(Stage::Sections, 1).tick()?;
    } else {
        let found = cut_meshes(model, &for_meshes, warnings)?;
        for (section, more) in sections.iter_mut().zip(found) {
            add(section, more, cut.tolerance);
        }
    }
    Ok(sections)
}

fn cut_meshes(
    model: &Brep,
    cut: &Cut,
    warnings: &mut Vec<String>,
) -> Result<Vec<Section>, SectionError> {
    let volumes = model.meshes.iter().map(|mesh| Volume {
        mesh: mesh.clone(),
        object: 0,
        negative: false,
    });
    mesh::cut(
        &Meshes {
            volumes: volumes.collect(),
        },
        cut,
        warnings,
    )
}

fn cut_exact(
    model: &Brep,
    bodies: &[usize],
    cut: &Cut,
    warnings: &mut Vec<String>,
) -> Result<Vec<Layer>, SectionError> {
    let profiles: Vec<Profile> = (0..model.edges.len())
        .map(|edge| Profile::new(model, edge))
        .collect();
    let scale = Scale::new(model.rough_bounds(), cut.tolerance);
    let solids = prepare(model, bodies, &profiles, cut, scale);
    // A surface can swell far beyond its edges.
    let patches = solids
        .iter()
        .flat_map(|solid| &solid.sheets)
        .flat_map(|sheet| &sheet.net)
        .flat_map(|net| &net.grid.patches);
    let size = patches
        .map(|patch| patch.bounds().size().length())
        .fold(scale.size, f64::max);
    if cut.tolerance < FINEST_SHARE * size {
        return Err(BrepCutError::TooFine {
            tolerance: cut.tolerance,
            size,
        }
        .into());
    }
    let (meter, points) = (
        cut.progress.meter(Stage::Sections, cut.heights.len()),
        AtomicU64::new(0),
    );
    let batch = |heights: &[f64]| {
        let layers = cut_layers(&solids, heights, cut, scale);
        for layer in &layers {
            meter.tick()?;
            let count = layer
                .section
                .regions
                .iter()
                .flat_map(Region::rings)
                .map(|ring| ring.len() as u64)
                .sum();
            if points.fetch_add(count, Relaxed) + count > MAX_POINTS {
                return Err(BrepCutError::TooManyPoints.into());
            }
        }
        Ok(layers)
    };
    let batches: Vec<&[f64]> = cut.heights.chunks(PLANES_PER_BATCH).collect();
    let batches =
        parallel::try_map::<_, SectionError>(batches.len(), &|index| batch(batches[index]));
    let layers: Vec<Layer> = batches?.into_iter().flatten().collect();
    let gaps: Vec<Option<f64>> = layers.iter().map(|layer| layer.gap).collect();
    warnings.extend(gap_warning(cut.heights, &gaps));
    let moves: Vec<f64> = layers.iter().map(|layer| layer.moved).collect();
    // Heights within the snap were drawn as one, so that much is no move.
    warnings.extend(moved_warning(
        cut.heights,
        &moves,
        cut.tolerance + 2.0 * scale.snap,
    ));
    if let (true, &[z], [layer]) = (cut.trace.is_on(), cut.heights, &layers[..]) {
        trace::record(cut.trace, &solids, z, cut.tolerance, &layer.section);
    }
    Ok(layers)
}

fn prepare<'a>(
    model: &'a Brep,
    bodies: &[usize],
    profiles: &'a [Profile],
    cut: &Cut,
    scale: Scale,
) -> Vec<Solid<'a>> {
    let faces: Vec<usize> = bodies
        .iter()
        .flat_map(|&body| &model.bodies[body].faces)
        .copied()
        .collect();
    let sheet = |face: usize| {
        let (sheet, mut critical) = (Sheet::new(model, face, profiles), Vec::new());
        sheet.critical_heights(profiles, cut.heights, scale, &mut critical);
        (sheet, critical)
    };
    let mut prepared = parallel::map(faces.len(), &|index| sheet(faces[index])).into_iter();
    let solid = |&body: &usize| {
        let (sheets, critical): (_, Vec<_>) = prepared
            .by_ref()
            .take(model.bodies[body].faces.len())
            .unzip();
        let is_one_shell = model.shell_count(&model.bodies[body].faces) == 1
            && model.is_oriented(&model.bodies[body].faces);
        Solid {
            sheets,
            profiles,
            critical: CriticalHeights::new(critical.concat(), scale),
            scale,
            is_one_shell,
            openings: (!model.bodies[body].closed)
                .then(|| Openings::new(model, &model.bodies[body].faces, profiles)),
        }
    };
    bodies.iter().map(solid).collect()
}

/// Adds by the grid method what the exact one could not make out.
fn fill_in(
    model: &Brep,
    layers: &mut [Layer],
    cut: &Cut,
    warnings: &mut Vec<String>,
) -> Result<(), SectionError> {
    let mut bodies: Vec<usize> = layers
        .iter()
        .flat_map(|layer| &layer.unclear)
        .map(|&(body, _)| body)
        .collect();
    bodies.sort_unstable();
    bodies.dedup();
    for (index, &body) in bodies.iter().enumerate() {
        let progress = cut.progress.part(index, bodies.len());
        fall_back(model, body, layers, &Cut { progress, ..*cut }, warnings)?;
    }
    Ok(())
}

/// Fills in one body by the grid method, in the layers that lack it.
fn fall_back(
    model: &Brep,
    body: usize,
    layers: &mut [Layer],
    cut: &Cut,
    warnings: &mut Vec<String>,
) -> Result<(), SectionError> {
    let blame = |layer: &Layer| {
        layer
            .unclear
            .iter()
            .find(|unclear| unclear.0 == body)
            .map(|unclear| unclear.1)
    };
    let lacking: Vec<_> = layers
        .iter()
        .enumerate()
        .filter_map(|(index, layer)| Some((index, blame(layer)?)))
        .collect();
    let Some(&(first, Unclear(face))) = lacking.first() else {
        return Ok(());
    };
    warnings.push(format!(
        "The exact section of face {} does not close at z = {:.3} mm, so its body is cut by the grid method in {}.",
        model.faces[face].label,
        cut.heights[first],
        counted(lacking.len(), "layer"),
    ));
    let heights: Vec<f64> = lacking
        .iter()
        .map(|&(index, _)| cut.heights[index])
        .collect();
    let found = grid::cut(
        model,
        &[body],
        &Cut {
            heights: &heights,
            ..*cut
        },
        warnings,
    )?;
    lacking
        .iter()
        .zip(found)
        .for_each(|(&(index, _), more)| add(&mut layers[index].section, more, cut.tolerance));
    Ok(())
}

fn add(section: &mut Section, more: Section, tolerance: f64) {
    section.regions = union(
        vec![std::mem::take(&mut section.regions), more.regions],
        tolerance,
    );
    section.circles.extend(more.circles);
    section.touches.extend(more.touches);
}
