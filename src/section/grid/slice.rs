//! The steps of the method for one body and one plane.

use glam::DVec2;

use super::body::TiledBody;
use super::cells::{Cells, Sample, mark};
use super::flood::{Flood, Role};
use super::gaps::Bridges;
use super::{GridError, Scale, order, touch, trace};
use crate::geometry::Region;
use crate::geometry::polygon::{Fill, merge, subtract};
use crate::geometry::polyline::simplify_ring;
use crate::geometry::spline::Spline;
use crate::section::{Cut, Touch};
use crate::trace::Trace;

/// What one plane finds of one body.
#[derive(Debug, Default)]
pub struct Slice {
    pub rings: Vec<Vec<DVec2>>,
    /// The rings of the faces that lie in the plane.
    pub level_rings: Vec<Vec<DVec2>>,
    pub touches: Vec<Touch>,
    /// The widest gap that was closed with a straight line, if it is wider than a seam.
    pub gap: Option<f64>,
    /// The length of the contours that enclose nothing, if they are longer than a seam is wide.
    pub open_length: Option<f64>,
    /// How far the plane was raised, if that is more than a cell.
    pub raised: Option<f64>,
}

impl Slice {
    /// Cuts at the `plane`th height. A plane that grazes a seam is raised by up to the seam's width, if that closes it.
    pub fn new(body: &TiledBody, plane: usize, cut: &Cut) -> Result<Self, GridError> {
        let z = cut.heights[plane];
        let first = Self::at(body, plane, z, cut.touches, cut.trace)?;
        let crack = body.crack_at(z);
        let raises = [
            body.scale.cell / 4.0,
            body.scale.seam / 4.0,
            body.scale.seam,
        ]
        .map(|raise| z + raise);
        for raised in crack
            .into_iter()
            .chain(raises)
            .filter(|_| crack.is_some() || !first.is_sound())
        {
            let other = Self::at(body, plane, raised, false, Trace::default())?;
            if other.is_sound() {
                let raised = Some(raised - z).filter(|&raise| raise > body.scale.cell);
                return Ok(Self {
                    level_rings: first.level_rings,
                    touches: first.touches,
                    raised,
                    ..other
                });
            }
        }
        Ok(first)
    }

    fn is_sound(&self) -> bool {
        self.gap.is_none() && self.open_length.is_none()
    }

    fn at(
        body: &TiledBody,
        plane: usize,
        z: f64,
        with_touches: bool,
        trace: Trace,
    ) -> Result<Self, GridError> {
        let (lattice, scale) = (body.lattice, body.scale);
        let grid = Cells::new(lattice, body.sample(plane, z)?);
        let contours = grid.contours();
        let (grazing, crossing): (Vec<_>, Vec<_>) =
            contours.iter().partition(|it| touch::is_grazing(&grid, it));
        let mut slice = Self::default();
        if with_touches {
            slice.touches = grazing
                .iter()
                .map(|contour| touch::shape(&grid, contour))
                .collect();
            slice.level_rings = Outline::of(
                Cells::new(lattice, grid.marked(mark::LEVEL, &crossing)),
                scale,
            )
            .rings;
        }
        trace::cells(trace, body, plane, &grid, &contours, z);

        let mut walls: Vec<Sample> = grid.marked(mark::ABOVE, &crossing);
        drop(grid);
        let bridges = Bridges::across(&walls, &lattice, scale.seam);
        bridges.add_samples(&lattice, &mut walls);
        let outline = Outline::of(Cells::new(lattice, walls), scale);
        trace::outline(trace, &outline, &bridges, z);

        let open_cells = outline
            .flood
            .roles
            .iter()
            .filter(|&&role| role == Role::Open)
            .count();
        slice.open_length =
            Some(open_cells as f64 * scale.cell).filter(|&length| length > 4.0 * scale.seam);
        slice.gap = Some(bridges.widest()).filter(|&gap| gap > scale.seam);
        Ok(Self {
            rings: outline.rings,
            ..slice
        })
    }
}

/// What some walls enclose.
pub struct Outline {
    pub cells: Cells,
    pub flood: Flood,
    pub splines: Vec<Spline>,
    pub rings: Vec<Vec<DVec2>>,
}

impl Outline {
    fn of(mut cells: Cells, scale: Scale) -> Self {
        let mut flood = Flood::new(&cells);
        if flood.inside_out {
            cells.turn_inside_out();
            flood = Flood::new(&cells);
        }
        let simplified = |rings: Vec<Vec<DVec2>>| -> Vec<_> {
            rings
                .iter()
                .map(|ring| simplify_ring(ring, scale.accuracy / 2.0))
                .collect()
        };
        let (rings, slits) = (
            simplified(order::rings(&cells, &flood)),
            simplified(order::slits(&cells, &flood)),
        );
        let regions = if slits.is_empty() {
            merge(&rings, Fill::NonZero, 0.0)
        } else {
            subtract(&rings, &slits)
        };
        let rings = regions
            .into_iter()
            .filter(|region| scale.can_hold(&region.outer))
            .flat_map(Region::into_rings);
        let fit = |ring: Vec<DVec2>| Spline::fit(&ring, true, scale.accuracy);
        let splines: Vec<Spline> = rings.filter(|ring| scale.can_hold(ring)).map(fit).collect();
        let rings = splines
            .iter()
            .map(|spline| spline.flattened(scale.accuracy))
            .collect();
        Self {
            cells,
            flood,
            splines,
            rings,
        }
    }
}
