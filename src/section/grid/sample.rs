//! Samples the patches that meet one plane, into the voxels just above and just below it.
//!
//! Rows of samples lie half a cell apart in both directions of a patch. Of each row, only the samples that can colour a
//! cell are made: the one where it enters each voxel, and those between the two.

use glam::{DVec2, DVec3, Vec2};

use super::cells::{Lattice, Sample, mark};
use super::decompose::{Tile, TiledFace, within};
use super::patch::{Patch, Row, clipped, shares};
use super::{GridError, Scale};

/// Patches are halved until they are this many cells long. Longer ones have many rows that miss the plane; shorter
/// ones cost more in halving than they save.
const LEAF_CELLS: f64 = 12.0;

/// A patch between the two voxels is level if both of its sides are this many cells long, or if it rises by less than
/// [`LEVEL_RISE`] of the lift. Anything else there is the foot of a curved surface.
const LEVEL_CELLS: f64 = 32.0;
const LEVEL_RISE: f64 = 0.01;

/// Samples of one body in one plane. They take about 150 bytes each, with their cells.
const MAX_SAMPLES: usize = 6_000_000;

/// The rim of a level patch is tested against the face's loops this far inside it, as a share of the patch.
const RIM_INSET: f64 = 1e-5;

pub struct Sampler {
    pub samples: Vec<Sample>,
    lattice: Lattice,
    z: f64,
    lift: f64,
    /// The greatest distance between two rows.
    step: f64,
}

/// A patch that is being sampled.
struct Leaf<'a> {
    face: &'a TiledFace,
    patch: &'a Patch,
    trim: &'a [[DVec2; 2]],
}

impl Leaf<'_> {
    fn covers(&self, shares: DVec2) -> bool {
        self.trim.is_empty() || self.face.domain.contains(self.patch.window.at(shares))
    }

    fn outward(&self, shares: DVec2) -> Vec2 {
        (self.patch.normal(shares).truncate().normalize_or_zero() * self.face.sense).as_vec2()
    }
}

impl Sampler {
    pub fn new(lattice: Lattice, z: f64, scale: Scale) -> Self {
        Self {
            samples: Vec::new(),
            lattice,
            z,
            lift: scale.lift,
            step: 0.499 * lattice.cell,
        }
    }

    pub fn add(&mut self, face: &TiledFace, tile: &Tile) -> Result<(), GridError> {
        self.descend(&Leaf {
            face,
            patch: &tile.patch,
            trim: &tile.trim,
        })
    }

    fn descend(&mut self, leaf: &Leaf) -> Result<(), GridError> {
        let ([low, high], cell) = (
            leaf.patch.heights().map(|height| height - self.z),
            self.lattice.cell,
        );
        if low > self.lift || high < -self.lift {
            return Ok(());
        }
        let lengths = DVec2::from([0, 1].map(|axis| leaf.patch.length(axis)));
        let is_flat =
            high - low < LEVEL_RISE * self.lift || lengths.min_element() > LEVEL_CELLS * cell;
        if self.samples.len() > MAX_SAMPLES || lengths.max_element() > MAX_SAMPLES as f64 * cell {
            return Err(GridError::TooFine { cell });
        } else if is_flat && -self.lift <= low && high <= self.lift {
            self.add_rim(leaf);
        } else if lengths.max_element() > LEAF_CELLS * cell {
            for patch in &leaf.patch.halves(lengths.max_position()) {
                let trim = &within(leaf.trim, patch.window);
                if !trim.is_empty()
                    || leaf.trim.is_empty()
                    || leaf.face.domain.contains(patch.window.centre())
                {
                    self.descend(&Leaf {
                        patch,
                        trim,
                        ..*leaf
                    })?;
                }
            }
        } else {
            (0..2).for_each(|axis| self.add_rows(leaf, axis, lengths[1 - axis]));
            leaf.trim
                .iter()
                .filter_map(|side| clipped(side, leaf.patch.window))
                .for_each(|it| self.add_border(leaf, it));
        }
        Ok(())
    }

    fn push(&mut self, leaf: &Leaf, point: DVec3, outward: Vec2, marks: u8) {
        self.lattice.add(
            &mut self.samples,
            point.truncate(),
            outward,
            leaf.face.face as u32,
            marks,
        );
    }

    fn add_rows(&mut self, leaf: &Leaf, axis: usize, breadth: f64) {
        let (rails, count) = (
            leaf.patch.rails(1 - axis),
            (breadth / self.step).ceil().max(1.0),
        );
        for across in (0..count as usize).map(|index| (index as f64 + 0.5) / count) {
            let row = Row(rails.map(|rail| rail.point(across)));
            let [a, b, c] = row.0.map(|point| point.z - self.z);
            if a.min(b).min(c) <= self.lift && a.max(b).max(c) >= -self.lift {
                self.add_row(leaf, &row, &|along| shares(axis, along, across));
            }
        }
    }

    fn add_row(&mut self, leaf: &Leaf, row: &Row, shares: &dyn Fn(f64) -> DVec2) {
        let [above, below] = [self.lift, -self.lift].map(|offset| row.crossings(self.z + offset));
        let is_steep = match (above, below) {
            ([Some(up), None], [Some(down), None]) => {
                (up - down).abs() * row.speed() < self.step && leaf.covers(shares(down))
            }
            _ => false,
        };
        // On a steep row the two samples share a cell, so that one does for both.
        let voxels = [
            (above, mark::ABOVE | if is_steep { mark::BELOW } else { 0 }),
            (below, mark::BELOW),
        ];
        for (crossings, marks) in voxels.into_iter().take(if is_steep { 1 } else { 2 }) {
            for t in crossings
                .into_iter()
                .flatten()
                .filter(|&t| leaf.covers(shares(t)))
            {
                self.push(leaf, row.point(t), leaf.outward(shares(t)), marks);
            }
        }
        if is_steep {
            return;
        }
        let count = (row.speed() / self.step).ceil().max(1.0);
        let lift = self.lift;
        let evenly = (0..count as usize).map(|index| ((index as f64 + 0.5) / count, lift, 0));
        for (t, band, marks) in evenly.chain(row.crest().map(|t| (t, lift / 4.0, mark::CREST))) {
            if (row.point(t).z - self.z).abs() < band && leaf.covers(shares(t)) {
                self.push(leaf, row.point(t), Vec2::ZERO, marks);
            }
        }
    }

    /// The exact ends of the outline on a stretch of the face's boundary.
    fn add_border(&mut self, leaf: &Leaf, [from, to]: [DVec2; 2]) {
        let row = Row::through([0.0, 0.5, 1.0].map(|t| leaf.patch.point(from.lerp(to, t))));
        for (offset, voxel) in [(self.lift, mark::ABOVE), (-self.lift, mark::BELOW)] {
            for t in row.crossings(self.z + offset).into_iter().flatten() {
                // With the material on its left, an outline enters a face where the face's own loop goes down.
                let corner = if row.direction(t).z * leaf.face.sense < 0.0 {
                    mark::START
                } else {
                    mark::END
                };
                let marks = if voxel == mark::ABOVE {
                    voxel | corner
                } else {
                    voxel
                };
                self.push(leaf, row.point(t), leaf.outward(from.lerp(to, t)), marks);
            }
        }
    }

    /// The outline of a patch that lies in the plane. The cells inside it are planar, and are never stored.
    fn add_rim(&mut self, leaf: &Leaf) {
        let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];
        let own_sides = (0..4).map(|index| ([corners[index], corners[(index + 1) % 4]], false));
        let borders = leaf
            .trim
            .iter()
            .filter_map(|side| Some((clipped(side, leaf.patch.window)?, true)));
        let turn = leaf.patch.normal(DVec2::splat(0.5)).z.signum();
        let lengths = DVec2::from([0, 1].map(|axis| leaf.patch.length(axis)));
        for ([from, to], is_border) in own_sides.chain(borders) {
            let count = (((to - from) * lengths).abs().element_sum() / self.lattice.cell)
                .ceil()
                .max(1.0);
            let at = |index: usize| from.lerp(to, index as f64 / count);
            for index in 0..count as usize {
                let (point, next) = (leaf.patch.point(at(index)), leaf.patch.point(at(index + 1)));
                if is_border || leaf.covers(at(index).lerp(DVec2::splat(0.5), RIM_INSET)) {
                    let outward =
                        ((point - next).truncate().perp().normalize_or_zero() * turn).as_vec2();
                    let corner = if is_border && index == 0 {
                        mark::START
                    } else {
                        0
                    };
                    self.push(leaf, point, outward, mark::LEVEL | corner);
                }
            }
        }
    }
}
