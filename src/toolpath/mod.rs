//! From outlines to ordered paths.

mod adhesion;
mod bridge;
mod check;
mod compensate;
mod error;
mod flow;
mod heights;
mod infill;
mod order;
mod path;
mod plate;
mod run;
mod seam;
mod skins;
mod slice;
mod support;
#[cfg(test)]
mod tests;
mod tour;
mod trace;
mod travel;
mod vase;
mod walls;

pub use error::ToolpathError;
pub use heights::{MAX_LAYERS, plan_layers};
pub use path::{Layer, Path, Role, Travel};

use self::adhesion::Adhesion;
use self::compensate::{Foot, compensate};
use self::flow::Flows;
use self::plate::Plate;
use self::slice::Slice;
use self::walls::Walls;
use crate::geometry::polygon::Area;
use crate::geometry::{Arc, Region};
use crate::parallel;
use crate::progress::{Cancelled, Progress, Stage};
use crate::settings::{MachineSettings, PathSettings};
use crate::sort;
use crate::trace::Trace;

/// The heights that one layer fills. It is cut halfway between them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub bottom: f64,
    pub top: f64,
}

impl Span {
    pub fn height(self) -> f64 {
        self.top - self.bottom
    }
}

/// All the material of one layer, in the bed's coordinates.
#[derive(Clone, Debug)]
pub struct Outline {
    pub span: Span,
    pub regions: Vec<Region>,
    pub circles: Vec<Arc>,
}

/// Lays out and orders every path, with one layer for each outline. `trace` records the layer with the given index.
pub fn generate(
    outlines: &[Outline],
    settings: &PathSettings,
    machine: &MachineSettings,
    progress: Progress,
    trace: (Trace, usize),
    warnings: &mut Vec<String>,
) -> Result<Vec<Layer>, ToolpathError> {
    let settings = &if settings.spiral_vase {
        vase::settings(settings)
    } else {
        settings.clone()
    };
    let (count, nozzle, first_turn) = (
        outlines.len(),
        machine.nozzle_diameter,
        vase::first_turn(settings),
    );
    let (usual, flows) = flows(outlines, settings, nozzle)?;
    check::workload(outlines, settings, usual.sparse.spacing)?;
    let meter = progress.meter(
        Stage::Toolpaths,
        count * if settings.support_material { 6 } else { 4 },
    );
    let bed = Area::new([machine.bed_shape.corners().to_vec()]);

    let slices = parallel::map_metered(count, &meter, &|layer| {
        let foot = Foot {
            shrink: settings.elefant_foot_compensation,
            line_width: flows[layer].external.width,
        };
        let (pieces, circles) =
            compensate(&outlines[layer], settings, (layer == 0).then_some(foot));
        let pieces = if layer >= first_turn {
            vase::without_holes(pieces)
        } else {
            pieces
        };
        Slice::new(outlines[layer].span, flows[layer], pieces, circles)
    })?;
    let lay_walls = |layer: usize| {
        meter.tick().ok()?;
        let mut walls = Walls::new(
            &slices[layer],
            layer.checked_sub(1).map(|below| &slices[below]),
            settings,
            nozzle,
        );
        if layer >= first_turn {
            walls.leave_hollow();
        }
        Some(walls)
    };
    let (mut walls, mut seams) = (Vec::with_capacity(count), Vec::new());
    parallel::stream(count, &lay_walls, &mut |laid| {
        if let Some(mut laid) = laid {
            seams = seam::choose(&mut laid, walls.len(), &seams, settings);
            walls.push(laid);
        }
    });
    if walls.len() < count {
        return Err(Cancelled.into());
    }
    let shells = skins::shells(&slices, &walls, settings, &meter)?;
    let supports = support::plan(&slices, settings, &bed, &meter)?;
    let adhesion = Adhesion::new(&slices, &supports, settings, &bed, warnings);

    let sparse_spacing = usual.sparse.spacing;
    let plate = Plate {
        settings,
        nozzle_diameter: nozzle,
        sparse_spacing,
        slices,
        walls,
        shells,
        supports,
        adhesion,
    };
    let mut layers = plate.layers(machine.bed_shape.extent().0, &meter, trace)?;
    vase::wind(&mut layers, first_turn, warnings);
    warnings.extend(check::thin_parts(
        &plate.slices,
        &plate.walls,
        &layers,
        nozzle,
    )?);
    warnings.extend(check::floating_islands(
        &plate.slices,
        &plate.supports,
        settings,
    ));
    Ok(layers)
}

/// The lines of a layer of the usual height, which is the median, and those of each layer.
fn flows(
    outlines: &[Outline],
    settings: &PathSettings,
    nozzle: f64,
) -> Result<(Flows, Vec<Flows>), ToolpathError> {
    let mut heights: Vec<f64> = outlines
        .iter()
        .map(|outline| outline.span.height())
        .collect();
    sort::numbers(&mut heights);
    let usual = *heights
        .get(heights.len() / 2)
        .ok_or(ToolpathError::NothingToPrint { nozzle })?;
    let (width, max) = (
        settings.min_bead_width.of(nozzle),
        flow::WIDTH_RANGE.1 * nozzle,
    );
    if width > max {
        return Err(ToolpathError::LineWidth {
            key: "min_bead_width",
            width,
            nozzle,
            height: usual,
            min: 0.0,
            max,
        });
    }
    let of_layer = |(layer, outline): (usize, &Outline)| {
        Flows::new(settings, nozzle, outline.span.height(), usual, layer == 0)
    };
    Ok((
        Flows::new(settings, nozzle, usual, usual, false)?,
        outlines
            .iter()
            .enumerate()
            .map(of_layer)
            .collect::<Result<_, _>>()?,
    ))
}
