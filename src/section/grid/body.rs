//! One body, ready to be cut: its patches binned by plane, and its grid.

use glam::DVec2;

use super::cells::{Lattice, Sample};
use super::decompose::{Tile, TiledFace};
use super::sample::Sampler;
use super::{GridError, Scale};
use crate::geometry::Bounds;
use crate::model::brep::Brep;
use crate::parallel;
use crate::progress::Meter;
use crate::section::{Cut, SectionError};

/// How far the grid's origin lies outside the body, in cells. The fraction keeps round coordinates off the borders of
/// cells, where rounding would make a straight wall two cells thick.
const ORIGIN_MARGIN: DVec2 = DVec2::new(4.381_966, 4.414_214);

/// Cells along one side of the grid, which must fit in half a key.
const MAX_SPAN: f64 = (1 << 30) as f64;

#[derive(Debug)]
pub struct TiledBody {
    pub scale: Scale,
    pub lattice: Lattice,
    faces: Vec<TiledFace>,
    /// For each plane, the face and the tile of each patch that it may meet.
    bins: Vec<Vec<[u32; 2]>>,
    /// The heights of the level edges that only one face has.
    free_heights: Vec<f64>,
}

impl TiledBody {
    pub fn new(
        brep: &Brep,
        faces: &[usize],
        cut: &Cut,
        meter: &Meter,
    ) -> Result<Self, SectionError> {
        let (heights, scale) = (cut.heights, Scale::new(cut, brep.size_of(faces)));
        let tiled: Vec<TiledFace> = parallel::try_map(faces.len(), &|index| {
            TiledFace::new(brep, faces[index], heights, scale, meter)
        })?;
        let (mut bins, mut bounds) = (vec![Vec::new(); heights.len()], Bounds::EMPTY);
        for (face, TiledFace { tiles, .. }) in (0..).zip(&tiled) {
            for (tile, Tile { patch, .. }) in (0..).zip(tiles) {
                bins[scale.planes_meeting(heights, patch.heights())]
                    .iter_mut()
                    .for_each(|bin| bin.push([face, tile]));
                bounds = patch.control_points().fold(bounds, Bounds::with);
            }
        }
        if bounds.size().max_element() > MAX_SPAN * scale.cell {
            return Err(GridError::TooFine { cell: scale.cell }.into());
        }
        let origin = ((bounds.min.truncate() / scale.cell).floor() - ORIGIN_MARGIN) * scale.cell;
        let level_height = |edge: usize| {
            let edge = &brep.edges[edge];
            let extent = Bounds::around(
                edge.curve
                    .flatten(edge.range, scale.cell)
                    .into_iter()
                    .map(|t| edge.curve.point(t)),
            );
            (extent.size().z < scale.cell).then_some(extent.max.z)
        };
        let free_heights = brep
            .free_edges(faces)
            .into_iter()
            .filter_map(level_height)
            .collect();
        Ok(Self {
            scale,
            lattice: Lattice {
                origin,
                cell: scale.cell,
            },
            faces: tiled,
            bins,
            free_heights,
        })
    }

    pub fn tiles(&self, plane: usize) -> impl Iterator<Item = (&TiledFace, &Tile)> {
        let tile = |&[face, tile]: &[u32; 2]| {
            (
                &self.faces[face as usize],
                &self.faces[face as usize].tiles[tile as usize],
            )
        };
        self.bins[plane].iter().map(tile)
    }

    /// Samples at `z`, which is the `plane`th height or up to a seam's width above it.
    pub fn sample(&self, plane: usize, z: f64, meter: &Meter) -> Result<Vec<Sample>, SectionError> {
        let mut sampler = Sampler::new(self.lattice, z, self.scale);
        for (face, tile) in self.tiles(plane) {
            let before = sampler.samples.len();
            sampler.add(face, tile)?;
            meter.step(1 + sampler.samples.len() - before)?;
        }
        Ok(sampler.samples)
    }

    /// The height just over a level crack between faces, if `z` lies in one. A plane there would meet nothing at all.
    pub fn crack_at(&self, z: f64) -> Option<f64> {
        let (heights, just_above) = (self.free_heights.iter().copied(), z + self.scale.lift);
        let below = heights
            .clone()
            .filter(|&height| height <= just_above)
            .reduce(f64::max)?;
        let above = heights
            .filter(|&height| height > just_above)
            .reduce(f64::min)?
            + self.scale.cell / 4.0;
        (above - below <= self.scale.seam).then_some(above)
    }
}
