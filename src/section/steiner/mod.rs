//! Cuts Steiner patches in closed form (patent application PCT/US2020/012422).
//!
//! A plane meets a patch in a conic in the patch's parameter space. Each conic is classed, its border points are
//! paired into branches, each branch is sampled, and the pieces are chained by the border points that they share.

mod branch;
mod chain;
mod circles;
mod conic;
mod sample;
#[cfg(test)]
mod tests;
mod touch;
mod trace;

use self::conic::Conic;
use self::sample::{Piece, Sampler};
use super::mesh::{Rings, SEAL_MM, into_rings, volume_rings};
use super::{Cut, Section, SectionError};
use crate::geometry::Bounds;
use crate::geometry::polygon::{Fill, merge, subtract};
use crate::model::mesh::counted;
use crate::model::steiner::form::Form;
use crate::model::steiner::{Patch, Steiner};
use crate::parallel;
use crate::progress::Stage;

/// Why patches could not be cut.
#[derive(Debug, thiserror::Error)]
pub enum SteinerCutError {
    #[error(
        "a tolerance of {tolerance} mm is too fine for a model that reaches {reach:.0} mm; use at least {least:.0e} mm"
    )]
    TooFine {
        tolerance: f64,
        reach: f64,
        least: f64,
    },
    #[error("the layers would cross patches more than {} million times; use thicker layers", MAX_CROSSINGS / 1_000_000)]
    TooManyCrossings,
    #[error(
        "a patch near x = {x:.3}, y = {y:.3} has weights too extreme to follow; use a coarser tolerance"
    )]
    Unresolved { x: f64, y: f64 },
}

/// The finest tolerance, as a share of the model's reach. At this a circle already takes 70,000 points.
const LEAST_TOLERANCE: f64 = 1e-9;

/// Each crossing keeps a few points, so more would not leave the browser's 4 GB enough for toolpaths.
const MAX_CROSSINGS: usize = 30_000_000;

/// The longest step along a curve. Closer points add nothing to the chord test but size.
const SPACING_MM: f64 = 2.0;

/// Beyond a print bed's size the spacing grows with the model, so that the count of points does not.
const MOST_STEPS_ACROSS: f64 = 200.0;

/// Wider slits stay open however coarse the tolerance, or the clearances of parts that are printed in place would close.
const WIDEST_SEAL_MM: f64 = 0.02;

/// A level plane. A control point within `snap` of it lies in it, so that a face drawn at 0.3 counts as at 0.3.
#[derive(Clone, Copy)]
struct Plane {
    z: f64,
    snap: f64,
}

impl Plane {
    /// The patch's denominator times its height above the plane.
    fn height(self, patch: &Patch) -> Form {
        patch.form(|point| {
            if (point.z - self.z).abs() <= self.snap {
                0.0
            } else {
                point.z - self.z
            }
        })
    }
}

/// A patch that a plane may meet.
#[derive(Clone, Copy)]
struct Met {
    body: u32,
    patch: u32,
}

/// What all the layers of one cut share.
struct Cutter<'a> {
    model: &'a Steiner,
    cut: &'a Cut<'a>,
    sampler: Sampler,
    snap: f64,
    seal: f64,
}

#[derive(Default)]
struct Layer {
    section: Section,
    widest_gap: f64,
}

pub fn cut(
    model: &Steiner,
    cut: &Cut,
    warnings: &mut Vec<String>,
) -> Result<Vec<Section>, SectionError> {
    let cutter = Cutter::new(model, cut)?;
    let met = cutter.sweep()?;
    let meter = cut.progress.meter(Stage::Sections, cut.heights.len());
    let layers = parallel::try_map::<_, SectionError>(cut.heights.len(), &|layer| {
        meter.tick()?;
        Ok(cutter.layer(
            Plane {
                z: cut.heights[layer],
                snap: cutter.snap,
            },
            &met[layer],
        )?)
    })?;

    let gaps = || {
        layers
            .iter()
            .map(|layer| layer.widest_gap)
            .filter(|&gap| gap > cut.tolerance)
    };
    if let Some(widest) = gaps().reduce(f64::max) {
        let layers = counted(gaps().count(), "layer");
        warnings.push(format!(
            "The patches do not join: gaps of up to {widest:.3} mm were closed in {layers}. Check them."
        ));
    }
    Ok(layers.into_iter().map(|layer| layer.section).collect())
}

impl<'a> Cutter<'a> {
    fn new(model: &'a Steiner, cut: &'a Cut<'a>) -> Result<Self, SteinerCutError> {
        let (bounds, tolerance) = (
            model
                .patches()
                .map(Patch::hull)
                .fold(Bounds::EMPTY, Bounds::union),
            cut.tolerance,
        );
        let reach = bounds.reach();
        if tolerance < LEAST_TOLERANCE * reach {
            let least = 10f64.powf((LEAST_TOLERANCE * reach).log10().ceil());
            return Err(SteinerCutError::TooFine {
                tolerance,
                reach,
                least,
            });
        }
        let spacing = SPACING_MM.max(bounds.size().max_element() / MOST_STEPS_ACROSS);
        let sampler = Sampler {
            chord_error: (1.0 - chain::TIDYING_SHARE) * tolerance,
            spacing,
        };
        // Smoothed meshes carry the rounding of single precision.
        let snap = (reach * f64::from(f32::EPSILON)).min(tolerance / 10.0);
        Ok(Self {
            model,
            cut,
            sampler,
            snap,
            seal: SEAL_MM.min(tolerance),
        })
    }

    /// For each layer, the patches whose control points lie on both sides of its plane or in it, in the model's order.
    fn sweep(&self) -> Result<Vec<Vec<Met>>, SteinerCutError> {
        let heights = self.cut.heights;
        let (mut met, mut crossings) = (vec![Vec::new(); heights.len()], 0);
        for (patches, body) in self.model.bodies.iter().map(|body| &body.patches).zip(0..) {
            for (hull, patch) in patches.iter().map(Patch::hull).zip(0..) {
                let first = heights.partition_point(|&z| z < hull.min.z - self.snap);
                let end = heights.partition_point(|&z| z <= hull.max.z + self.snap);
                crossings += end - first;
                if crossings > MAX_CROSSINGS {
                    return Err(SteinerCutError::TooManyCrossings);
                }
                met[first..end]
                    .iter_mut()
                    .for_each(|layer| layer.push(Met { body, patch }));
            }
        }
        Ok(met)
    }

    fn patch(&self, met: &Met) -> &'a Patch {
        &self.model.bodies[met.body as usize].patches[met.patch as usize]
    }

    fn pieces(&self, plane: Plane, met: &[Met]) -> Result<Vec<Piece>, SteinerCutError> {
        let mut pieces = Vec::with_capacity(met.len());
        for patch in met.iter().map(|met| self.patch(met)) {
            self.sampler
                .pieces(patch, &Conic::new(&plane.height(patch)), &mut pieces)?;
        }
        Ok(pieces)
    }

    fn layer(&self, plane: Plane, met: &[Met]) -> Result<Layer, SteinerCutError> {
        let body = |met: &Met| &self.model.bodies[met.body as usize];
        let (mut layer, mut rings) = (Layer::default(), Rings::new());
        for object in met.chunk_by(|a, b| body(a).object == body(b).object) {
            let (mut material, mut cutters) = (Rings::new(), Rings::new());
            for met in object.chunk_by(|a, b| a.body == b.body) {
                let (chains, circles) = chain::join(&self.pieces(plane, met)?, self.cut.tolerance);
                layer.widest_gap = layer.widest_gap.max(chains.widest_gap);
                layer.section.circles.extend(circles);
                let outlines = volume_rings(chains, self.cut.fill, self.seal);
                if body(&met[0]).negative {
                    &mut cutters
                } else {
                    &mut material
                }
                .extend(outlines);
            }
            rings.extend(if cutters.is_empty() {
                material
            } else {
                into_rings(subtract(&material, &cutters))
            });
        }
        // Solids that touch along a curve follow it with different chords, which leave slits up to a tolerance wide.
        layer.section.regions = merge(
            &rings,
            Fill::NonZero,
            self.cut.tolerance.min(WIDEST_SEAL_MM),
        );
        if self.cut.touches {
            let material = met
                .iter()
                .filter(|met| !body(met).negative)
                .map(|met| self.patch(met));
            layer.section.touches = touch::find(material, plane, &self.sampler, &rings, self.seal)?;
        }
        if self.cut.trace.is_on() {
            trace::record(self, plane, met, &layer.section)?;
        }
        Ok(layer)
    }
}
