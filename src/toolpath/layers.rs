//! Everything that is known of all an object's layers, and the making of each layer's paths from it.

use glam::DVec2;

use super::Layer;
use super::adhesion::Adhesion;
use super::infill;
use super::order::{IslandRuns, Sequence};
use super::skins::Shell;
use super::slice::Slice;
use super::support::Support;
use super::surfaces::Surfaces;
use super::travel::Router;
use super::walls::Walls;
use super::zones::ZoneFinder;
use crate::geometry::polygon::EdgeGrid;
use crate::parallel;
use crate::progress::{Cancelled, Meter};
use crate::settings::PathSettings;
use crate::trace::Trace;

/// Layers are ordered in batches of this many, each of which starts without knowing where the nozzle is. Smaller
/// batches add travel; larger ones leave threads idle.
const BATCH: usize = 12;

/// All layers, up to where only their infill and their order are missing.
pub struct LayerPlan<'a> {
    pub settings: &'a PathSettings,
    pub nozzle_diameter: f64,
    pub slices: Vec<Slice>,
    pub walls: Vec<Walls>,
    pub shells: Vec<Shell>,
    pub supports: Vec<Support>,
    pub adhesion: Adhesion,
}

impl LayerPlan<'_> {
    /// Fills and orders every layer. The nozzle comes from `home`.
    pub fn layers(
        &self,
        home: DVec2,
        meter: &Meter,
        (trace, traced): (Trace, usize),
    ) -> Result<Vec<Layer>, Cancelled> {
        let count = self.slices.len();
        let batches = parallel::map(count.div_ceil(BATCH), &|batch| {
            let mut nozzle = home;
            let indices = batch * BATCH..count.min((batch + 1) * BATCH);
            let layer = |index| {
                meter.tick()?;
                Ok(self.layer(
                    index,
                    &mut nozzle,
                    if index == traced {
                        trace
                    } else {
                        Trace::default()
                    },
                ))
            };
            indices
                .map(layer)
                .collect::<Result<Vec<Layer>, Cancelled>>()
        });
        let mut layers = Vec::with_capacity(count);
        for batch in batches {
            layers.extend(batch?);
        }
        self.join(&mut layers);
        Ok(layers)
    }

    /// Finds the travel to the start of each layer, now that the end of the one before is known.
    fn join(&self, layers: &mut [Layer]) {
        let mut nozzle = None;
        for (layer, slice) in layers.iter_mut().zip(&self.slices) {
            if let (Some(from), Some(first)) = (nozzle, layer.paths.first_mut()) {
                first.approach = self.router(&slice.grid, slice).route(from, first.first());
            }
            nozzle = layer.paths.last().map(|path| path.last()).or(nozzle);
        }
    }

    fn router<'a>(&'a self, grid: &'a EdgeGrid, slice: &Slice) -> Router<'a> {
        Router {
            grid,
            line_width: slice.flows.external.width,
            settings: self.settings,
        }
    }

    fn layer(&self, index: usize, nozzle: &mut DVec2, trace: Trace) -> Layer {
        let (slice, settings) = (&self.slices[index], self.settings);
        let surfaces = Surfaces::new(&self.slices, &self.shells, index);
        let (tops, support_grid) = (
            EdgeGrid::new(&surfaces.top),
            EdgeGrid::new(&self.supports[index].area),
        );

        let mut sequence = Sequence::new(*nozzle, self.router(&support_grid, slice), &tops);
        self.adhesion
            .add_to(&mut sequence, index, slice.flows.perimeter);
        sequence.add_nearest_first(self.supports[index].runs(slice, index, settings));
        sequence.router = self.router(&slice.grid, slice);
        sequence.add_islands(self.islands(index, &surfaces));
        *nozzle = sequence.nozzle;

        let (z, height) = (slice.span.top, slice.span.height());
        let layer = Layer {
            z,
            height,
            paths: sequence.paths,
            circles: slice.circles.clone(),
            spiral: false,
        };
        super::trace::record(trace, slice, &self.walls[index], &surfaces, &layer);
        layer
    }

    fn islands(&self, layer: usize, surfaces: &Surfaces) -> Vec<IslandRuns> {
        let slice = &self.slices[layer];
        let with_walls = |walls: &_| IslandRuns {
            walls: Clone::clone(walls),
            ..IslandRuns::default()
        };
        let mut islands: Vec<IslandRuns> =
            self.walls[layer].islands.iter().map(with_walls).collect();
        for run in infill::infill(slice, layer, surfaces) {
            islands[slice.island_at(run.first()).unwrap_or(0)]
                .infill
                .push(run);
        }
        let above = self.slices.get(layer + 1);
        for run in infill::ironing(slice, layer, surfaces, above, self.nozzle_diameter) {
            islands[slice.island_at(run.first()).unwrap_or(0)]
                .ironing
                .push(run);
        }
        let zones = ZoneFinder::new(&slice.zones);
        for island in &mut islands {
            let runs = island.walls.runs_mut();
            for run in runs.chain(&mut island.infill).chain(&mut island.ironing) {
                zones.mark(run);
            }
        }
        islands
    }
}
