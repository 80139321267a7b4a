//! The steps of the method for one body and one plane.

use glam::DVec2;

use super::body::TiledBody;
use super::cells::{Cells, Sample, mark};
use super::flood::{Flood, Role};
use super::gaps::{Bridges, Junctions};
use super::{Scale, order, touch, trace};
use crate::geometry::Region;
use crate::geometry::polygon::{Fill, merge, subtract};
use crate::geometry::polyline::{signed_area, simplify_ring};
use crate::geometry::spline::Spline;
use crate::progress::Meter;
use crate::section::{Cut, SectionError, Touch};
use crate::trace::Trace;

/// What one plane finds of one body.
#[derive(Debug, Default)]
pub struct Slice {
    pub rings: Vec<Vec<DVec2>>,
    /// The rings of the faces that lie in the plane.
    pub level_rings: Vec<Vec<DVec2>>,
    pub touches: Vec<Touch>,
    pub flaws: Flaws,
}

/// What had to be guessed in one plane.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flaws {
    /// The widest gap that was closed with a straight line, if it is wider than a seam.
    pub gap: Option<f64>,
    /// The length of the contours that enclose nothing, if they are longer than a seam is wide.
    pub open_length: Option<f64>,
    /// How far the plane was raised, if that is more than a cell.
    pub raised: Option<f64>,
}

impl Flaws {
    /// The greater of each.
    pub fn worst(self, other: Self) -> Self {
        let greater = |a: Option<f64>, b: Option<f64>| a.into_iter().chain(b).reduce(f64::max);
        Self {
            gap: greater(self.gap, other.gap),
            open_length: greater(self.open_length, other.open_length),
            raised: greater(self.raised, other.raised),
        }
    }

    fn is_sound(self) -> bool {
        self.gap.is_none() && self.open_length.is_none()
    }
}

impl Slice {
    /// Cuts at the `plane`th height. A plane that grazes a seam is raised by up to the seam's width, if that closes it.
    pub fn new(
        body: &TiledBody,
        plane: usize,
        cut: &Cut,
        meter: &Meter,
    ) -> Result<Self, SectionError> {
        let z = cut.heights[plane];
        let first = Self::at(body, plane, z, cut, meter)?;
        let crack = body.crack_at(z);
        if crack.is_none() && first.flaws.is_sound() {
            return Ok(first);
        }
        let raises = [
            body.scale.cell / 4.0,
            body.scale.seam / 4.0,
            body.scale.seam,
        ];
        let outline_only = Cut {
            touches: false,
            trace: Trace::default(),
            ..*cut
        };
        for raised in crack.into_iter().chain(raises.map(|raise| z + raise)) {
            let mut other = Self::at(body, plane, raised, &outline_only, meter)?;
            if other.flaws.is_sound() {
                other.flaws.raised = Some(raised - z).filter(|&raise| raise > body.scale.cell);
                return Ok(Self {
                    level_rings: first.level_rings,
                    touches: first.touches,
                    ..other
                });
            }
        }
        Ok(first)
    }

    fn at(
        body: &TiledBody,
        plane: usize,
        z: f64,
        cut: &Cut,
        meter: &Meter,
    ) -> Result<Self, SectionError> {
        let (lattice, scale) = (body.lattice, body.scale);
        let grid = Cells::new(lattice, body.sample(plane, z, meter)?);
        meter.step(grid.count())?;
        let contours = grid.contours();
        let (grazing, crossing): (Vec<_>, Vec<_>) =
            contours.iter().partition(|it| touch::is_grazing(&grid, it));
        let mut slice = Self::default();
        if cut.touches {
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
        trace::cells(cut.trace, body, plane, &grid, &contours, z);

        let walls: Vec<Sample> = grid.marked(mark::ABOVE, &crossing);
        drop(grid);
        meter.step(walls.len())?;
        let mut closed = Closed::new(&walls, body, Junctions::ToWalls);
        if let Some(length) = closed.flaws.open_length {
            // An end that went to a wall may have left its partner loose, and the flood has then emptied a whole body.
            meter.step(walls.len())?;
            let other = Closed::new(&walls, body, Junctions::ToEnds);
            if other.area() - closed.area() > length * scale.seam {
                closed = other;
            }
        }
        trace::outline(cut.trace, &closed.outline, &closed.bridges, z);
        Ok(Self {
            rings: closed.outline.rings,
            flaws: closed.flaws,
            ..slice
        })
    }
}

/// One way to close the gaps in some walls, and what they then enclose.
struct Closed {
    bridges: Bridges,
    outline: Outline,
    flaws: Flaws,
}

impl Closed {
    fn new(walls: &[Sample], body: &TiledBody, junctions: Junctions) -> Self {
        let (lattice, scale) = (body.lattice, body.scale);
        let bridges = Bridges::across(walls, &lattice, scale.seam, junctions);
        let mut walls = walls.to_vec();
        bridges.add_samples(&lattice, &mut walls);
        let outline = Outline::of(Cells::new(lattice, walls), scale);
        let roles = outline.flood.roles.iter();
        let open_length = roles.filter(|&&role| role == Role::Open).count() as f64 * scale.cell;
        let flaws = Flaws {
            gap: Some(bridges.widest()).filter(|&gap| gap > scale.seam),
            open_length: Some(open_length).filter(|&length| length > 4.0 * scale.seam),
            raised: None,
        };
        Self {
            bridges,
            outline,
            flaws,
        }
    }

    fn area(&self) -> f64 {
        self.outline
            .rings
            .iter()
            .map(|ring| signed_area(ring))
            .sum()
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
