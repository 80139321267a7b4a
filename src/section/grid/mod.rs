//! The point-based method of Oropallo, Piegl, Rosen and Rajab (2018), which needs no topology.
//!
//! Faces are broken into small patches and binned by plane ([`decompose`], [`body`]). Their samples colour the cells of
//! a grid ([`sample`], [`cells`]). A contour of one colour is a touch ([`touch`]). The others have their gaps closed
//! ([`gaps`]), are thinned by a flood fill ([`flood`]), put in order ([`order`]) and fitted with B-splines ([`slice`]).

mod body;
mod cells;
mod decompose;
mod flood;
mod gaps;
mod order;
mod patch;
mod sample;
mod slice;
#[cfg(test)]
mod tests;
mod touch;
mod trace;

use std::ops::Range;

use glam::DVec2;

use self::body::TiledBody;
use self::slice::{Flaws, Slice};
use super::{Cut, Section, SectionError, Touch, Worst, gap_warning, moved_warning};
use crate::geometry::polygon::{Fill, merge};
use crate::geometry::polyline::signed_area;
use crate::model::brep::Brep;
use crate::model::sew::seam_gap;
use crate::parallel;
use crate::progress::{Meter, Stage};

/// Cells are no finer than this on a body of ordinary size. The outline runs through true points of the surface, so
/// finer cells would only keep narrower slits, at a cost that grows as they shrink.
const FINEST_CELL_MM: f64 = 0.01;

/// The same where the grid only stands in for the exact method. No nozzle can print a slit of two such cells.
const FALLBACK_CELL_MM: f64 = 0.025;

/// The cells across a body's diagonal. With fewer than the least, a part would vanish; a small body gets at least the
/// usual number if the tolerance asks for them; and the most keeps the memory for one plane near 100 MB.
const LEAST_CELLS: f64 = 32.0;
const USUAL_CELLS: f64 = 2000.0;
const MOST_CELLS: f64 = 40_000.0;

/// Patches, trimming and the spline each stay within this share of the tolerance, and together within all of it.
const ACCURACY_SHARE: f64 = 0.125;

/// The voxels start this share of a cell from the plane. A surface between them lies in the plane.
const LIFT_SHARE: f64 = 1.0 / 400.0;

/// Why the grid method gave up.
#[derive(Debug, thiserror::Error)]
pub enum GridError {
    #[error(
        "one plane meets more of this model than a grid of {cell:.4} mm cells can hold; use a larger tolerance"
    )]
    TooFine { cell: f64 },
}

/// The lengths that the method works with on one body.
#[derive(Clone, Copy, Debug)]
struct Scale {
    cell: f64,
    /// How far each approximation may stray.
    accuracy: f64,
    /// How far above the plane the outline is taken, and how near to it a surface must come to touch.
    lift: f64,
    /// The widest gap between faces that is closed without remark.
    seam: f64,
}

impl Scale {
    fn new(cut: &Cut, size: f64) -> Self {
        let finest = if cut.force_grid {
            FINEST_CELL_MM
        } else {
            FALLBACK_CELL_MM
        };
        let tolerance = cut.tolerance.min((size / LEAST_CELLS).max(1e-9));
        let cell = tolerance
            .max(finest.min(size / USUAL_CELLS))
            .max(size / MOST_CELLS);
        let accuracy = ACCURACY_SHARE * tolerance.max(cell / 16.0);
        Self {
            cell,
            accuracy,
            lift: LIFT_SHARE * cell,
            seam: seam_gap(size).max(3.0 * cell),
        }
    }

    /// Which of the ascending `heights` have something between `low` and `high` in their voxels, or over a seam.
    fn planes_meeting(&self, heights: &[f64], [low, high]: [f64; 2]) -> Range<usize> {
        let first = heights.partition_point(|&z| z + self.seam + self.lift < low);
        first
            ..heights
                .partition_point(|&z| z - self.cell <= high)
                .max(first)
    }

    /// Whether a ring is large enough to be more than the noise of the grid.
    fn can_hold(&self, ring: &[DVec2]) -> bool {
        signed_area(ring).abs() > self.cell * self.cell / 2.0
    }
}

/// The union of the `bodies` of a model in each plane.
pub fn cut(
    model: &Brep,
    bodies: &[usize],
    cut: &Cut,
    warnings: &mut Vec<String>,
) -> Result<Vec<Section>, SectionError> {
    let mut heaps: Vec<Vec<usize>> = bodies
        .iter()
        .map(|&body| model.bodies[body].faces.clone())
        .collect();
    if cut.trace.is_on() {
        // A lesson shows all bodies on one grid.
        heaps = vec![heaps.concat()];
    }
    let meter = cut.progress.meter(Stage::Sections, cut.heights.len());
    let tile = |faces: &Vec<usize>| TiledBody::new(model, faces, cut, &meter);
    let bodies: Vec<TiledBody> = heaps.iter().map(tile).collect::<Result<_, _>>()?;
    let cut_plane = |plane: usize| -> Result<(Section, Flaws), SectionError> {
        let cut_through = section(&bodies, plane, cut, &meter)?;
        meter.tick()?;
        Ok(cut_through)
    };
    let planes = parallel::try_map(cut.heights.len(), &cut_plane)?;
    let (sections, flaws): (Vec<Section>, Vec<Flaws>) = planes.into_iter().unzip();
    warn(&bodies, &flaws, cut, warnings);
    Ok(sections)
}

fn section(
    bodies: &[TiledBody],
    plane: usize,
    cut: &Cut,
    meter: &Meter,
) -> Result<(Section, Flaws), SectionError> {
    let (mut whole, mut seal) = (Slice::default(), 0.0_f64);
    for body in bodies {
        let slice = Slice::new(body, plane, cut, meter)?;
        if !whole.rings.is_empty() && !slice.rings.is_empty() || !whole.level_rings.is_empty() {
            // Two bodies that touch have each drawn their common wall with an error of their own.
            seal = seal.max(4.0 * body.scale.accuracy);
        }
        whole.rings.extend(slice.rings);
        whole.level_rings.extend(slice.level_rings);
        whole.touches.extend(slice.touches);
        whole.flaws = whole.flaws.worst(slice.flaws);
    }
    let mut touches = whole.touches;
    touches.extend(
        merge(&whole.level_rings, Fill::NonZero, seal)
            .into_iter()
            .map(Touch::Planar),
    );
    let section = Section {
        regions: merge(&whole.rings, Fill::NonZero, seal),
        circles: Vec::new(),
        touches,
    };
    trace::section(cut.trace, &section, cut.heights[plane]);
    Ok((section, whole.flaws))
}

fn warn(bodies: &[TiledBody], flaws: &[Flaws], cut: &Cut, warnings: &mut Vec<String>) {
    let cell = bodies
        .iter()
        .map(|body| body.scale.cell)
        .fold(0.0, f64::max);
    if cell > cut.tolerance.max(FALLBACK_CELL_MM) {
        warnings.push(format!(
            "The model is so large that the grid has {cell:.3} mm cells; narrower slits are closed."
        ));
    }
    let gaps: Vec<Option<f64>> = flaws.iter().map(|flaws| flaws.gap).collect();
    warnings.extend(gap_warning(cut.heights, &gaps));
    let open: Vec<Option<f64>> = flaws.iter().map(|flaws| flaws.open_length).collect();
    if let Some(Worst {
        sections,
        length,
        z,
    }) = Worst::of(cut.heights, &open)
    {
        warnings.push(format!(
            "Surfaces with no thickness were left out of {sections}; about {length:.1} mm of them at z = {z:.3}."
        ));
    }
    let raises: Vec<f64> = flaws
        .iter()
        .map(|flaws| flaws.raised.unwrap_or(0.0))
        .collect();
    warnings.extend(moved_warning(cut.heights, &raises, cut.tolerance));
}
