//! Cuts triangles: one sweep sorts them into layers, and in each layer their segments are chained by shared edges.

mod chain;
mod sweep;
#[cfg(test)]
mod tests;
mod touch;
mod trace;

use glam::DVec2;

use self::chain::Chainer;
pub(super) use self::chain::{Chains, bridge, join, nearest_starts};
use self::sweep::{Met, Plane, Sweep};
use super::{Cut, Section, SectionError};
use crate::geometry::Region;
use crate::geometry::polygon::{Extent, Fill, cross_more_than, merge, subtract};
use crate::geometry::polyline::signed_area;
use crate::model::mesh::{Meshes, OVERLAP_WARNING, Volume, counted};
use crate::parallel;
use crate::progress::Stage;

/// Why a mesh could not be cut.
#[derive(Debug, thiserror::Error)]
pub enum MeshCutError {
    #[error(
        "the layers would cross triangles {} million times, and the limit is {} million. \
         Use thicker layers or simplify the model", .0 / 1_000_000, sweep::MAX_CROSSINGS / 1_000_000
    )]
    TooManyCrossings(u64),
    #[error(
        "at z = {z:.3} the surface passes through itself more than a million times, so it is a tangle of triangles \
         and no solid. Export the model again"
    )]
    Tangled { z: f64 },
}

/// Bodies closer than this were drawn touching: it covers the rounding of f32 and of text with four decimals.
/// Ten times more would start to alter real outlines.
pub(super) const SEAL_MM: f64 = 2e-4;
/// Less doubly covered area than this is rounding along a shared face, not an overlap worth a warning.
const LEAST_OVERLAP_MM2: f64 = 0.01;

/// A layer's union takes about a second at this many crossings, and random triangles soon give thousands of times more.
const MOST_SELF_CROSSINGS: usize = 1_000_000;

pub fn cut(
    model: &Meshes,
    cut: &Cut,
    warnings: &mut Vec<String>,
) -> Result<Vec<Section>, SectionError> {
    let sweep = Sweep::new(model, cut)?;
    let meter = cut.progress.meter(Stage::Sections, cut.heights.len());
    let layers = parallel::try_map::<_, SectionError>(cut.heights.len(), &|layer| {
        let layer = cut_layer(model, sweep.met(layer), sweep.plane(layer), cut)?;
        meter.tick()?;
        Ok(layer)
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
            "The surface is open: gaps of up to {widest:.3} mm were closed in {layers}. Check them."
        ));
    }
    if layers.iter().any(|layer| layer.overlaps)
        && !warnings.iter().any(|warning| warning == OVERLAP_WARNING)
    {
        warnings.push(OVERLAP_WARNING.into());
    }
    Ok(layers.into_iter().map(|layer| layer.section).collect())
}

struct Layer {
    section: Section,
    widest_gap: f64,
    overlaps: bool,
}

pub(super) type Rings = Vec<Vec<DVec2>>;

fn cut_layer(model: &Meshes, met: &[Met], plane: Plane, cut: &Cut) -> Result<Layer, MeshCutError> {
    let (seal, mut chainer) = (SEAL_MM.min(cut.tolerance), Chainer::default());
    let volume = |met: &Met| &model.volumes[met.volume as usize];
    let chain = |met: &[Met]| {
        (
            volume(&met[0]),
            chainer.chain(&volume(&met[0]).mesh, met, plane, seal),
        )
    };
    let chained: Vec<(&Volume, Chains)> = met
        .chunk_by(|a, b| a.volume == b.volume)
        .map(chain)
        .collect();
    let all_rings = chained
        .iter()
        .flat_map(|(_, chains)| chains.closed.iter().chain(&chains.bridged));
    if cross_more_than(&all_rings.collect::<Vec<_>>(), MOST_SELF_CROSSINGS) {
        return Err(MeshCutError::Tangled { z: plane.z });
    }
    let widest_gap = chained
        .iter()
        .map(|(_, chains)| chains.widest_gap)
        .fold(0.0, f64::max);
    let rings = material_rings(chained, cut.fill, seal);
    let mut regions = merge(&rings, Fill::NonZero, seal);
    regions.retain(|region| !is_sliver(region, seal));
    let covered: f64 = rings.iter().map(|ring| signed_area(ring)).sum();
    let overlaps = covered - regions.iter().map(Region::area).sum::<f64>() > LEAST_OVERLAP_MM2;
    let touches = if cut.touches {
        touch::find(model, met, plane, seal)
    } else {
        Vec::new()
    };
    if cut.trace.is_on() {
        trace::record(cut.trace, model, met, plane, &regions);
    }
    Ok(Layer {
        section: Section {
            regions,
            touches,
            ..Section::default()
        },
        widest_gap,
        overlaps,
    })
}

/// Rings that wind around each object's material, less its negative volumes.
fn material_rings(mut chained: Vec<(&Volume, Chains)>, fill: Fill, seal: f64) -> Rings {
    let mut rings = Rings::new();
    for object in chained.chunk_by_mut(|(a, _), (b, _)| a.object == b.object) {
        let (mut material, mut cutters) = (Rings::new(), Rings::new());
        for (volume, chains) in object {
            if volume.negative {
                &mut cutters
            } else {
                &mut material
            }
            .extend(volume_rings(std::mem::take(chains), fill, seal));
        }
        rings.extend(if cutters.is_empty() {
            material
        } else {
            into_rings(subtract(&material, &cutters))
        });
    }
    rings
}

/// Whether the region is only what rounding leaves between the two sides of a wall without thickness.
fn is_sliver(region: &Region, seal: f64) -> bool {
    let size = Extent::around(&region.outer).size();
    region.area() < size.max_element() * seal / 10.0
}

/// Rings that wind around one volume's material. The doubtful ones only ever add.
pub(super) fn volume_rings(
    Chains {
        mut closed,
        bridged,
        ..
    }: Chains,
    fill: Fill,
    seal: f64,
) -> Rings {
    if fill == Fill::EvenOdd {
        closed.extend(bridged);
        return into_rings(merge(&closed, fill, seal));
    }
    if bridged.is_empty() {
        return closed;
    }
    [closed, bridged]
        .iter()
        .flat_map(|rings| into_rings(merge(rings, fill, seal)))
        .collect()
}

pub(super) fn into_rings(regions: Vec<Region>) -> Rings {
    regions.into_iter().flat_map(Region::into_rings).collect()
}
